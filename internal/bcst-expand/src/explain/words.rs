//! The sentences of a report.

use bcst_files::shorten;

use super::labels::Labels;
use crate::ir::{Checked, Compiled, Estimate, Keys, Pick, ResultTable, Step};
use crate::model::{
    Bodies, Count, KeyInfo, Matcher, Misses, Query, ShapeName, Strategy, Table, Variant,
};

/// The report suggests `fastest` if it is estimated to beat the tree by more than this factor.
const WORTH_A_HINT: f64 = 1.25;

/// How many arms or counts a note lists.
const MAX_LISTED: usize = 10;

const TRY_TUNE: &str = "Hints on such a `match` seldom gain much, and can lose. Time the program, or let \
    `cargo bcst tune` find the edits that do speed it up.";

const TRY_ORDERED: &str =
    "for constants or fieldless variants in ascending order, `#[bcst(ordered)]` gives a whole tree";

/// Why the plan has its shape.
pub(super) fn why(compiled: &Compiled) -> String {
    let Compiled { table, choice, .. } = compiled;
    let show = |estimate: &Estimate| {
        let (name, cycles) = (estimate.shape.name(), estimate.cycles);
        match estimate.table_bytes {
            0 => format!("{name} {cycles:.1}"),
            bytes => format!("{name} {cycles:.1} ({bytes} table bytes)"),
        }
    };
    match (table.options.strategy, table.key_info) {
        (Strategy::Shape(_), _) => "`strategy` names it".into(),
        (Strategy::Fastest, KeyInfo::Literals) if choice.estimates.is_empty() => {
            "rustc reads byte strings a byte at a time, which is quicker where they were just \
             written; `bcst tune` can tell whether a shape gains"
                .into()
        }
        (Strategy::Fastest, KeyInfo::Literals) => {
            let is_close = choice
                .estimates
                .iter()
                .any(|other| other.cycles < choice.estimates[0].cycles);
            let tie = if is_close && choice.estimates[0].is_hedge {
                ", but those that look cheaper would lose to the jump on a newer processor; \
                 `bcst tune` can measure them"
            } else if is_close {
                ", and the plainer shape wins a near tie"
            } else {
                ""
            };
            let estimates: Vec<_> = choice.estimates.iter().map(show).collect();
            format!(
                "the estimated cycles a query are {}{tie}",
                estimates.join(", ")
            )
        }
        (Strategy::Fastest, _) if table.bodies == Bodies::Values => {
            "the arms give constants, of which rustc makes a table by itself".into()
        }
        (_, KeyInfo::Hidden) => {
            "a tree needs the values of the keys, and only rustc can see those of enum variants, \
             constants and other patterns that are not plain literals"
                .into()
        }
        (_, KeyInfo::Order) => {
            "the keys are named constants, which only comparisons can search".into()
        }
        (_, KeyInfo::Literals) if choice.shape != Strategy::Tree => {
            "a tree of these strings would take too long to compile".into()
        }
        (_, KeyInfo::Literals) => "it is the default".into(),
    }
}

/// What picks the arm after the tests. `None` if the tests alone pick it.
pub(super) fn after_tests(compiled: &Compiled) -> Option<&'static str> {
    fn ends_in_switch(step: &Step) -> bool {
        match step {
            Step::Branch(branch) => ends_in_switch(&branch.no.step),
            _ => matches!(step, Step::Switch(_)),
        }
    }
    match &compiled.plan.pick {
        Pick::Class(root) if root.is_tree() => None,
        Pick::Class(root) if !ends_in_switch(root) => Some("a lookup"),
        _ => Some("a `match`"),
    }
}

/// Advice on what to try, if the plan leaves the `match` unchanged.
pub(super) fn unchanged(compiled: &Compiled, labels: &Labels) -> Option<String> {
    let (table, strategy) = (&compiled.table, compiled.table.options.strategy);
    if !compiled.plan.changes_nothing() {
        return None;
    }
    let help = match strategy {
        Strategy::Shape(ShapeName::Match) => "`strategy = \"fastest\"` would weigh other shapes",
        _ if table.arms.iter().all(|arm| arm.weight == 0) => {
            "give its arms weights, or record a `profile`"
        }
        Strategy::Shape(_) => "no arm is rare enough to be cold, so try `strategy = \"fastest\"`",
        Strategy::Fastest if table.bodies == Bodies::Values => {
            "nothing is likely to beat what rustc makes of its constants"
        }
        Strategy::Fastest => "no shape is sure to gain, but `bcst tune` can measure them",
        _ if labels.may_be_ordered => TRY_ORDERED,
        _ => "no arm is hot enough to be tested first, so try `strategy = \"cold\"`",
    };
    Some(help.into())
}

/// Hints and caveats. `fastest` is the table's plan under that strategy.
pub(super) fn notes(
    compiled: &Compiled,
    is_optimal: bool,
    fastest: Option<&Compiled>,
    labels: &Labels,
) -> Vec<String> {
    let table = &compiled.table;
    let mut notes = Vec::new();
    match &compiled.plan.pick {
        Pick::Match(hot) if hot.is_empty() => {}
        Pick::Match(_) => {
            notes.push(
                "Testing an arm first changes no result: guards still run, and an earlier arm \
                 that matches too still wins."
                    .into(),
            );
            notes.extend(
                labels
                    .may_be_ordered
                    .then(|| format!("Hint: {TRY_ORDERED}.")),
            );
        }
        Pick::Class(root) => {
            let is_unseen = |matcher| matches!(matcher, Matcher::Testable | Matcher::Opaque);
            if table.arms.iter().any(|arm| is_unseen(arm.matcher)) {
                notes.push(
                    "The plan cannot see the keys of some arms. `match` tries them in their turn, \
                     which the cost leaves out."
                        .into(),
                );
            }
            if table.key_type.is_string() && root.is_tree() && !is_optimal {
                notes.push(
                    "Each search, among lengths or among words, is solved on its own, so the \
                     whole tree is not proved optimal."
                        .into(),
                );
            }
        }
    }
    if table.key_info == KeyInfo::Hidden {
        notes.push(TRY_TUNE.into());
    }
    // A `match` that is kept gets a list of all its arms, which shows the cold ones.
    if matches!(compiled.plan.pick, Pick::Class(_)) && !compiled.plan.cold.is_empty() {
        let cold = compiled.plan.cold.iter();
        let patterns = Vec::from_iter(cold.map(|arm| format!("`{}`", labels.arms[*arm])));
        notes.push(format!("The arms marked cold: {}.", list(&patterns)));
    }
    if compiled.plan.result_table != ResultTable::None {
        notes.push("A table holds the results, so there is no jump to an arm.".into());
    }
    notes.extend(fastest.and_then(|fastest| fastest_hint(&fastest.choice.estimates)));
    notes
}

fn fastest_hint(estimates: &[Estimate]) -> Option<String> {
    let tree = estimates
        .iter()
        .find(|estimate| estimate.shape == Strategy::Tree)?;
    let best = estimates.first()?;
    (tree.cycles > best.cycles * WORTH_A_HINT).then(|| {
        format!(
            "`strategy = \"fastest\"` should be quicker: it would use the shape \"{}\", at an \
             estimated {:.1} cycles a query against {:.1}.",
            best.shape.name(),
            best.cycles,
            tree.cycles
        )
    })
}

/// Lists the counts that no arm names, heaviest first.
pub(super) fn stray_counts(source: &Table, table: &Checked, labels: &Labels) -> Option<String> {
    let counts = source.counts.iter().flat_map(|counts| counts.iter());
    let missed = counts.filter_map(|count| Some((missed_key(count, table)?, count.times)));
    let mut strays: Vec<_> = missed.chain(labels.unmatched.iter().cloned()).collect();
    strays.retain(|(_, times)| *times > 0);
    strays.sort_by_key(|(_, times)| std::cmp::Reverse(*times));
    let listed = Vec::from_iter(strays.iter().map(|(key, times)| format!("{key} ({times})")));
    let has_default = table.key_info == KeyInfo::Literals
        && !matches!(source.misses, Misses::Never)
        && table.options.variant != Variant::Successful;
    let lead = if has_default {
        "Counts that fit no arm with keys, and go to the others"
    } else {
        "Counts that fit no arm, and are ignored"
    };
    (!strays.is_empty()).then(|| format!("{lead}: {}.", list(&listed)))
}

/// The first few items, and how many more there are.
fn list(items: &[String]) -> String {
    let (listed, rest) = items.split_at(items.len().min(MAX_LISTED));
    let listed = shorten(listed.join(", "));
    match rest.len() {
        0 => listed,
        more => format!("{listed}, and {more} more"),
    }
}

/// The key of `count` as text, or `None` if some arm's pattern matches that key.
fn missed_key(count: &Count, table: &Checked) -> Option<String> {
    match (&count.query, &table.keys) {
        (Query::Int(key), Keys::Row(row)) => {
            let is_missed = row.find(*key).is_none_or(|at| row.segments[at].is_gap);
            is_missed.then(|| table.key_type.show(*key))
        }
        (Query::Bytes(bytes), Keys::Strings(strings)) => {
            let folded = strings.fold(bytes);
            let found = strings.keys.binary_search_by(|key| key.bytes.cmp(&folded));
            found.is_err().then(|| table.key_type.show_bytes(bytes))
        }
        _ => None,
    }
}
