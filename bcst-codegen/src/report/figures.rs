//! Works out the figures of a report.

use std::collections::BTreeMap;

use bcst_core::yardstick;

use super::{Described, Newer, Report};
use crate::check::{Checked, Keys, Row, Strings, check};
use crate::model::{Fault, Query, Strategy, Table};
use crate::plan::tree::Level;
use crate::plan::{Step, comparisons, fastest};

/// `fastest` is worth a hint where it is estimated to be this many times as quick.
const WORTH_A_HINT: f64 = 1.25;

/// A tree, with what is known of its cost.
struct Priced {
    tree: Step,
    optimal: bool,
    lower_bound: f64,
    yardsticks: Vec<(&'static str, f64)>,
}

impl Described {
    pub(crate) fn report(&self) -> Result<Report, Vec<Fault>> {
        let table = check(&self.table)?;
        let priced = match &table.keys {
            Keys::Row(row) => price_row(&table, row),
            Keys::Strings(strings) => price_strings(&table, strings),
        };
        let Priced {
            tree,
            optimal,
            lower_bound,
            yardsticks,
        } = priced.map_err(|fault| vec![fault])?;
        let mut notes = self.notes.clone();
        let (shape, why) = self
            .shape(&table, &mut notes)
            .map_err(|fault| vec![fault])?;
        if table.key_type.is_string() && !optimal {
            notes.push("Each search, among lengths or among words, is solved on its own, so the whole tree is not proved optimal.".into());
        }
        let weight = queries(&table).iter().map(|(_, weight)| weight).sum();
        let root = self.node(&table, &tree, None, weight);
        Ok(Report {
            name: self.name.clone(),
            weight: root.weight,
            cost: table.scale.restore(cost(&tree)),
            optimal,
            lower_bound,
            depth: root.depth(),
            yardsticks,
            shape,
            why,
            notes,
            newer: None,
            arms: self.arm_texts(),
            tree: root,
        })
    }

    /// Prices the present tree, and a new one, under the weights that `reweigh` gives the table.
    pub(crate) fn under(&mut self, reweigh: impl FnOnce(&mut Table)) -> Result<Newer, Vec<Fault>> {
        let grow =
            |table: &Checked| comparisons(table, table.options.effort).map_err(|fault| vec![fault]);
        let present = grow(&check(&self.table)?)?;
        reweigh(&mut self.table);
        let table = check(&self.table)?;
        let queries = queries(&table);
        let price = |tree: &Step| {
            let costs = queries
                .iter()
                .map(|(query, weight)| weight * tree.run(query).1 as u128);
            table.scale.restore(costs.sum())
        };
        let cost = price(&present);
        Ok(Newer {
            weight: table
                .scale
                .restore(queries.iter().map(|(_, weight)| weight).sum()),
            cost,
            rebuilt: price(&grow(&table)?),
        })
    }

    /// The shape that is generated, and why.
    fn shape(
        &self,
        table: &Checked,
        notes: &mut Vec<String>,
    ) -> Result<(&'static str, String), Fault> {
        let strategy = table.options.strategy;
        if !self.labels.is_empty() {
            return Ok((
                "tree",
                "the keys are named constants, which only comparisons can search".into(),
            ));
        }
        let candidates = fastest::candidates(table, self.bodies)?;
        let chosen = match strategy {
            Strategy::Tree => Strategy::Tree,
            _ => fastest::choose(table, self.bodies)?.strategy,
        };
        let tree = candidates
            .iter()
            .find(|candidate| candidate.strategy == Strategy::Tree);
        if let (Strategy::Tree, Some(tree), Some(best)) = (strategy, tree, candidates.first())
            && tree.cycles > best.cycles * WORTH_A_HINT
        {
            notes.push(format!(
                "`strategy = \"fastest\"` should be quicker: it would use the shape \"{}\", at an estimated {:.1} cycles a query against {:.1}.",
                best.strategy.name(), best.cycles, tree.cycles
            ));
        }
        let estimates = candidates.iter().map(|candidate| {
            let bytes = match candidate.table_bytes {
                0 => String::new(),
                bytes => format!(" ({bytes} table bytes)"),
            };
            format!(
                "{} {:.1}{bytes}",
                candidate.strategy.name(),
                candidate.cycles
            )
        });
        let why = match strategy {
            Strategy::Fastest => format!(
                "it has the fewest estimated cycles a query: {}",
                estimates.collect::<Vec<_>>().join(", ")
            ),
            Strategy::Tree => "it is the default".into(),
            Strategy::Shape(_) => "`strategy` names it".into(),
        };
        Ok((chosen.name(), why))
    }
}

fn price_row(table: &Checked, row: &Row) -> Result<Priced, Fault> {
    let level = Level::of(row, &table.options);
    let (problem, solution) = (level.problem()?, level.solve(table.options.effort)?);
    let mut in_source: Vec<_> = (0..row.segments.len())
        .filter(|at| !row.segments[*at].is_gap)
        .collect();
    in_source.sort_by_key(|at| table.classes[row.segments[*at].class].arms().first());
    let costs = [
        (
            "source order",
            yardstick::source_order(&problem, &in_source),
        ),
        ("binary search", Some(yardstick::binary_search(&problem))),
        ("greedy", Some(yardstick::greedy(&problem))),
        ("optimum with < only", yardstick::less_only(&problem)),
        ("three-way optimum", yardstick::three_way(&problem)),
    ];
    let costs = costs
        .into_iter()
        .filter_map(|(name, cost)| Some((name, table.scale.restore(cost?))));
    let entropy = table.scale.restore(1) * yardstick::entropy(&problem);
    Ok(Priced {
        tree: level.spell(solution.tree())?,
        optimal: solution.is_optimal(),
        lower_bound: table.scale.restore(solution.lower_bound()),
        yardsticks: costs.chain([("entropy bound", entropy)]).collect(),
    })
}

/// Any tree of two-way tests is a code for the classes, so their entropy bounds its cost.
fn price_strings(table: &Checked, strings: &Strings) -> Result<Priced, Fault> {
    let tree = comparisons(table, table.options.effort)?;
    let weights = table.class_weights();
    let total: u128 = weights.iter().sum();
    let segments = weights
        .iter()
        .enumerate()
        .map(|(class, weight)| bcst_core::Segment::key(*weight, class));
    let problem = bcst_core::Problem::new(segments.collect());
    let entropy =
        table.scale.restore(1) * problem.map_or(0.0, |problem| yardstick::entropy(&problem));
    let one_test = if weights.len() > 1 { total } else { 0 };

    let source_order = table.scale.restore(1) * in_source_order(table, strings);
    Ok(Priced {
        optimal: cost(&tree) == one_test,
        tree,
        lower_bound: entropy.max(table.scale.restore(one_test)),
        yardsticks: vec![("source order", source_order), ("entropy bound", entropy)],
    })
}

/// The tests that comparing with each string in turn takes: one for its length, and if that is
/// right, one for a word that differs or one for each word.
fn in_source_order(table: &Checked, strings: &Strings) -> f64 {
    let mut keys: Vec<_> = strings.keys.iter().collect();
    keys.sort_by_key(|key| table.classes[key.class].arms().first());
    let (mut as_long, mut cost) = (BTreeMap::<usize, usize>::new(), 0.0);
    for (before, key) in keys.iter().enumerate() {
        let as_long = as_long.entry(key.bytes.len()).or_default();
        cost += key.weight as f64 * (before + *as_long + 1 + key.bytes.len().div_ceil(8)) as f64;
        *as_long += 1;
    }
    let misses = strings.misses_by_length().into_iter();
    let tests = |length| keys.len() + as_long.get(&length).unwrap_or(&0);
    cost + misses
        .map(|(length, weight)| weight as f64 * tests(length) as f64)
        .sum::<f64>()
}

fn cost(step: &Step) -> u128 {
    match step {
        Step::Class(_) | Step::Shape(_) => 0,
        Step::Read(_, then) => cost(then),
        Step::Branch(branch) => {
            branch.yes_weight + branch.no_weight + cost(&branch.yes) + cost(&branch.no)
        }
    }
}

/// A query for each thing that has a weight.
fn queries(table: &Checked) -> Vec<(Query, u128)> {
    match &table.keys {
        Keys::Row(row) => {
            let segments = row.segments.iter();
            segments
                .map(|segment| (Query::Int(segment.from), segment.weight))
                .collect()
        }
        Keys::Strings(strings) => {
            let keys = strings.keys.iter().map(|key| (&key.bytes, key.weight));
            let missed = strings
                .missed
                .iter()
                .map(|(bytes, weight)| (bytes, *weight));
            let known = keys
                .chain(missed)
                .map(|(bytes, weight)| (Query::Bytes(bytes.clone()), weight));
            let lengths = strings.missed_lengths.iter();
            known
                .chain(lengths.map(|(length, weight)| (Query::Length(*length), *weight)))
                .collect()
        }
    }
}
