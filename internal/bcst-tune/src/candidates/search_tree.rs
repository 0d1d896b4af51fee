//! Puts a tree for the most frequent outcomes before a binary search of a constant table.
//!
//! ```text
//! TABLE.binary_search_by(compare)        lookup_search(TABLE, compare)
//!
//! fn lookup_search(table, compare) {
//!     let range = if table.len() <= 40 { 0..table.len() }
//!     else if compare(&table[17]) == Equal { return Ok(17) }
//!     else if compare(&table[40]) == Greater { 0..40 } else { 40..table.len() };
//!     …search that range…
//! }
//! ```
//!
//! The user's comparator makes every decision, and the tree only chooses the entries to ask it
//! about. A sorted table without equal entries has one right answer for each key, so the tree and
//! the standard library agree on it, whatever the table holds later. A table that has become too
//! short for the tree is searched whole.
//!
//! The text shows that the slice is a constant table which no feature changes, and that the
//! comparator has no effects. The counted run shows that the table is sorted, with no equal entries.
//! Where a function gets several tables, the tree tells them apart by their lengths.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::candidate::{Candidate, Candidates, Slot};
use super::decision::{Decision, Leaf, Span, Test, Weights};
use super::extract::{add_after, indent};
use super::heat::Heat;
use super::match_tree::worth;
use super::search_function::function;
use crate::kind::Kind;
use crate::source::{Edit, Method, Search, SearchId, Sources};

/// The comparisons of a search must come to this share of all calls and branches, and a tree for it
/// is in the first build if they come to the second. It is also there if the search's function takes that
/// share of the time, since one comparison of strings costs as much as many branches.
const MIN_SHARE: f64 = 0.005;
const LIKELY_SHARE: f64 = 0.05;
/// The numbers of hot outcomes to try, and the least share of the searches that one must have.
const HOT_OUTCOMES: [usize; 6] = [24, 20, 16, 12, 8, 4];
const MIN_HOT_SHARE: f64 = 0.003;
/// A shorter table takes few comparisons as it is.
const SHORTEST: usize = 8;

/// The outcomes of the searches in the tables of one length.
///
/// `Err(i)` is the key `2 * i` and `Ok(i)` is `2 * i + 1`, so that the keys are in the table's order.
/// The result `i` of `partition_point` is like `Err(i)`.
pub(super) struct Outcomes {
    pub length: usize,
    pub weights: Weights,
}

pub fn offer(heat: &Heat, candidates: &mut Candidates) {
    for (id, search) in heat.sources.sites.searches.entries() {
        let Some(tables) = outcomes(heat, id, search) else {
            continue;
        };
        let all = tables.iter().enumerate();
        let mut hot = Vec::from_iter(all.flat_map(|(at, it)| {
            it.weights
                .iter()
                .map(move |(key, times)| (*times, at, *key))
        }));
        let runs: u64 = hot.iter().map(|(times, ..)| times).sum();
        let share = heat.share(tables.iter().map(Outcomes::comparisons).sum::<u64>() as f64);
        // The gap after the last entry moves when the table grows, so it is never a leaf of its own.
        hot.retain(|(times, at, key)| {
            *times as f64 >= MIN_HOT_SHARE * runs as f64
                && tables[*at].length >= SHORTEST
                && *key <= 2 * tables[*at].length as i128
        });
        hot.sort_by_key(|(times, ..)| Reverse(*times));
        let mut sizes = Vec::from(HOT_OUTCOMES.map(|size| size.min(hot.len())));
        sizes.dedup();
        let trees = sizes
            .into_iter()
            .filter(|_| share >= MIN_SHARE)
            .filter_map(|size| {
                let of_table = |table| {
                    Vec::from_iter(hot[..size].iter().filter(|it| it.1 == table).map(|it| it.2))
                };
                let hot = Vec::from_iter((0..tables.len()).map(of_table));
                tree(heat.sources, id, &tables, &hot)
            });
        let function = search.place.function;
        let takes_time = function.is_some_and(|it| heat.time_in(it) >= LIKELY_SHARE);
        let share = share.max(if takes_time { LIKELY_SHARE } else { 0.0 });
        candidates.alternatives(heat.sources, trees.collect(), share, share >= LIKELY_SHARE);
    }
}

/// The outcomes for each length of table, without the lengths that a table has which is not known
/// to be sorted.
fn outcomes(heat: &Heat, id: SearchId, search: &Search) -> Option<Vec<Outcomes>> {
    let seen = heat.profile.searches.get(&id)?;
    let mut by_length = BTreeMap::<_, Vec<_>>::new();
    for table in seen.values() {
        by_length.entry(table.length).or_default().push(table);
    }
    (search.tables.len() > 1 || seen.len() == 1).then_some(())?;
    by_length.retain(|length, seen| {
        let declared = search
            .tables
            .iter()
            .filter(|it| it.length.is_none_or(|own| own == *length));
        declared.count() == seen.len() && seen.iter().all(|table| table.disorders == 0)
    });
    let merged = by_length.into_iter().map(|(length, tables)| {
        let mut weights = Weights::new();
        for (key, times) in tables.iter().flat_map(|table| &table.outcomes) {
            *weights.entry(*key as i128).or_default() += times;
        }
        Outcomes { length, weights }
    });
    Some(merged.collect())
}

impl Outcomes {
    fn runs(&self) -> u64 {
        self.weights.values().sum()
    }

    fn comparisons(&self) -> u64 {
        self.runs() * comparisons(self.length)
    }
}

/// How many comparisons the standard library makes in a slice of this length.
fn comparisons(length: usize) -> u64 {
    match length {
        0 => 0,
        _ => u64::from(length.next_power_of_two().ilog2()) + 1,
    }
}

/// `hot` has the hot keys of each of `tables`.
pub(super) fn tree(
    sources: &Sources,
    id: SearchId,
    tables: &[Outcomes],
    hot: &[Vec<i128>],
) -> Option<Candidate> {
    let search = &sources.sites.searches[id];
    let (mut after, mut in_tree, mut branches) = (0, 0, Vec::new());
    for (table, hot) in tables.iter().zip(hot) {
        if hot.is_empty() {
            after += table.comparisons();
            continue;
        }
        let writer = TreeWriter {
            method: search.method,
            length: table.length,
            last_probed: Cell::new(0),
        };
        let decision = writer.solve(&table.weights, hot)?;
        after += decision.tests;
        for leaf in decision.leaves() {
            match leaf.hot {
                Some(_) => in_tree += leaf.weight,
                None => after += leaf.weight * comparisons(writer.entries(leaf).len()),
            }
        }
        let tree = decision.write(&|test| writer.test(test), &|leaf| writer.leaf(leaf));
        branches.push((table.length, writer.last_probed.get(), tree));
    }
    let whole = "0..table.len()";
    let range = match &branches[..] {
        [] => return None,
        [(_, last, tree)] if search.tables.len() == 1 && *last == 0 => {
            format!("if table.is_empty() {{ {whole} }}\nelse {tree}")
        }
        [(_, last, tree)] if search.tables.len() == 1 => {
            format!("if table.len() <= {last} {{ {whole} }}\nelse {tree}")
        }
        [(length, _, tree)] => format!("if table.len() != {length} {{ {whole} }}\nelse {tree}"),
        _ => {
            let branch = |(length, _, tree): &(_, _, String)| {
                format!(
                    "if table.len() == {length} {{\n    {}\n}} else ",
                    indent(tree)
                )
            };
            format!(
                "{}{{ {whole} }}",
                String::from_iter(branches.iter().map(branch))
            )
        }
    };
    let is_treed =
        |length: Option<usize>| length.is_none_or(|own| branches.iter().any(|it| it.0 == own));
    let names = search
        .tables
        .iter()
        .filter(|it| is_treed(it.length))
        .map(|it| format!("`{}`", it.name));
    let names = Vec::from_iter(names).join(" and ");
    let stem = sources.stem_for(search.place, &search.stem, search.head.start);
    let name = sources.free_name(
        sources.files[search.place.file].krate,
        &format!("{stem}_search"),
    );
    let comment = format!(
        "/// `{}`, with a tree that first tries the most frequent outcomes in {names}.\n\
         /// The indices only affect speed: the result stays right when the sorted table changes.",
        search.method.name()
    );
    let function = function(sources, search, &name, &range)?;
    let (runs, before) = (
        tables.iter().map(Outcomes::runs).sum(),
        tables.iter().map(Outcomes::comparisons).sum::<u64>(),
    );
    Some(Candidate {
        what: format!(
            "a tree for the {} most frequent outcomes in {names}",
            hot.concat().len()
        ),
        reason: worth("search", runs, before, after, in_tree),
        edits: vec![
            Edit::replace(search.head.clone(), format!("{name}({}, ", search.slice)),
            add_after(
                &search.item,
                sources.text(search.place),
                &comment,
                &function,
            ),
        ],
        ..Candidate::new(
            Kind::Tree,
            search.place,
            Slot::Search(id),
            before.saturating_sub(after),
        )
    })
}

struct TreeWriter {
    method: Method,
    length: usize,
    /// The highest index that a test has used.
    last_probed: Cell<usize>,
}

impl TreeWriter {
    /// `partition_point` has no `Ok`, so its keys are halved, and no test is spent on a gap between two.
    fn scale(&self) -> i128 {
        if self.method == Method::PartitionPoint {
            2
        } else {
            1
        }
    }

    fn solve(&self, weights: &Weights, hot: &[i128]) -> Option<Decision> {
        let scale = self.scale();
        let weights = weights
            .iter()
            .map(|(key, times)| (key / scale, *times))
            .collect();
        let hot: Vec<Span> = hot.iter().map(|key| key / scale..=key / scale).collect();
        let is_entry: fn(i128) -> bool = if scale == 1 {
            |key| key % 2 == 1
        } else {
            |_| false
        };
        Decision::solve(
            0..=2 * self.length as i128 / scale,
            &weights,
            &hot,
            is_entry,
        )
    }

    /// The entries among which a leaf's answer lies.
    fn entries(&self, leaf: &Leaf) -> std::ops::Range<usize> {
        let (first, last) = (
            leaf.keys.start() * self.scale(),
            leaf.keys.end() * self.scale(),
        );
        first as usize / 2..(last as usize).div_ceil(2)
    }

    fn test(&self, test: Test) -> String {
        let (Test::Equal(key) | Test::Less(key) | Test::AtLeast(key)) = test;
        let index = (key * self.scale() - 1) as usize / 2;
        self.last_probed.set(self.last_probed.get().max(index));
        let outcome = match (test, self.method, key % 2 == 1) {
            (Test::Less(_), Method::PartitionPoint, _) => {
                return format!("!is_before(&table[{index}])");
            }
            (_, Method::PartitionPoint, _) => return format!("is_before(&table[{index}])"),
            (Test::Equal(_), ..) => "== Equal",
            (Test::Less(_), _, true) => "== Greater",
            (Test::Less(_), _, false) => "!= Less",
            (Test::AtLeast(_), _, true) => "!= Greater",
            (Test::AtLeast(_), _, false) => "== Less",
        };
        format!("compare(&table[{index}]) {outcome}")
    }

    fn leaf(&self, leaf: &Leaf) -> String {
        let entries = self.entries(leaf);
        // What follows the last entry that was tested is searched, since the table may have grown.
        if leaf.keys.end() * self.scale() == 2 * self.length as i128 {
            return format!("{}..table.len()", entries.start);
        }
        // Entries at the ends of a hot gap have been tested for equality on the way.
        let gap = (leaf.keys.start() + 1) / 2;
        match (leaf.hot, self.method) {
            (None, _) if !entries.is_empty() => format!("{entries:?}"),
            (_, Method::PartitionPoint) => format!("return {}", entries.start),
            _ if leaf.keys.start() == leaf.keys.end() && leaf.keys.start() % 2 == 1 => {
                format!("return Ok({})", entries.start)
            }
            _ => format!("return Err({gap})"),
        }
    }
}
