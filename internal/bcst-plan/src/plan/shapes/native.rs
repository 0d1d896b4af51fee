//! `match`: a plain `match` on the key, for the tables on which rustc already does best.

use crate::ir::{Checked, QueryOrder, Row, Segment, Step, Switch, distance};
use crate::model::Bodies;
use crate::plan::cost::Cost;
use crate::plan::hints;
use crate::plan::offer::{Offer, Unfit};

/// With fewer keys, LLVM tests them one by one.
const MIN_FOR_A_TABLE: usize = 4;

pub(super) fn offer(table: &Checked, row: &Row) -> Result<Offer, Unfit> {
    let last = row.segments.last().ok_or("there are no keys")?;
    let otherwise = row
        .segments
        .iter()
        .find(|segment| segment.is_gap)
        .unwrap_or(last)
        .class;
    let is_case = |segment: &&Segment| segment.class != otherwise;
    let cases: Vec<_> = row.segments.iter().filter(is_case).copied().collect();
    let cost = cost(table, row, &cases);
    let listed: u128 = cases.iter().map(|case| case.weight).sum();
    let switch = Switch {
        cases: cases
            .iter()
            .map(|case| (case.from, case.to, case.class))
            .collect(),
        otherwise,
        otherwise_hint: hints::by_weight(row.weight() - listed, listed),
        written: row.written,
    };
    Ok(Offer::new(Step::Switch(Box::new(switch)), cost, 0))
}

/// Estimates the cost of rustc's code for a plain `match`: one LLVM `switch` for the single keys,
/// then a test for each range. LLVM turns a dense `switch` into a table, and a sparse one into a
/// binary search over its dense runs.
fn cost(table: &Checked, row: &Row, cases: &[Segment]) -> Cost {
    let (keys, ranges): (Vec<&Segment>, Vec<_>) =
        cases.iter().partition(|case| case.from == case.to);
    let total = row.weight();
    let is_table = keys.len() >= MIN_FOR_A_TABLE;
    let mut cost = if is_table {
        Cost::LOADED_CLASS
    } else {
        Cost::default()
    };
    let mut left = total;
    if let (true, Some(first), Some(last)) = (is_table, keys.first(), keys.last()) {
        let spanned = row
            .segments
            .iter()
            .filter(|segment| first.from <= segment.from && segment.to <= last.to);
        let inside: u128 = spanned.map(|segment| segment.weight).sum();
        cost = cost + Cost::test(inside, total - inside, total);
        let clusters = clusters(&keys, table);
        cost = cost + by_halves(&clusters, total);
        left -= keys.iter().map(|key| key.weight).sum::<u128>();
    }
    let one_by_one = keys.iter().filter(|_| !is_table).chain(&ranges);
    for case in one_by_one {
        left -= case.weight;
        cost = cost + Cost::test(case.weight, left, total);
    }
    cost
}

/// The weight of each run of keys that LLVM turns into a table, and of each key outside such runs.
/// With constant arms LLVM builds one table or none. Otherwise each dense run gets a jump table.
fn clusters(keys: &[&Segment], table: &Checked) -> Vec<u128> {
    let least_percent = if table.bodies == Bodies::Values {
        40
    } else {
        10
    };
    let has_runs = table.bodies == Bodies::Code && table.order != QueryOrder::Typical;
    let is_dense = |run: &[&Segment]| {
        distance(run[0].from, run[run.len() - 1].to) <= run.len() as u128 * 100 / least_percent
    };
    let weight = |run: &[&Segment]| run.iter().map(|key| key.weight).sum();
    if is_dense(keys) {
        return vec![weight(keys)];
    }
    let (mut clusters, mut rest) = (Vec::new(), keys);
    while !rest.is_empty() {
        let mut length = 1;
        while has_runs && length < rest.len() && is_dense(&rest[..=length]) {
            length += 1;
        }
        let (run, after) = rest.split_at(if length < MIN_FOR_A_TABLE { 1 } else { length });
        clusters.push(weight(run));
        rest = after;
    }
    clusters
}

fn by_halves(weights: &[u128], total: u128) -> Cost {
    if weights.len() < 2 {
        return Cost::default();
    }
    let (low, high) = weights.split_at(weights.len() / 2);
    let test = Cost::test(low.iter().sum(), high.iter().sum(), total);
    test + by_halves(low, total) + by_halves(high, total)
}
