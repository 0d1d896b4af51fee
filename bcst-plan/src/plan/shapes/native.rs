//! `match`: a plain `match` on the key, for the tables on which rustc already does best.

use crate::ir::{Row, Segment, Step, Switch, distance};
use crate::model::Bodies;
use crate::plan::cost::Cost;
use crate::plan::hints;
use crate::plan::offer::{Offer, Unfit};

/// With fewer keys, LLVM tests them one by one.
const LEAST_FOR_A_TABLE: usize = 4;

pub(super) fn offer(row: &Row, bodies: Bodies) -> Result<Offer, Unfit> {
    let last = row.segments.last().ok_or("there are no keys")?;
    let otherwise = row
        .segments
        .iter()
        .find(|segment| segment.is_gap)
        .unwrap_or(last)
        .class;
    let is_case = |segment: &&Segment| segment.class != otherwise;
    let cases: Vec<_> = row.segments.iter().filter(is_case).copied().collect();
    let cost = cost(row, &cases, bodies);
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

/// rustc makes one switch of the single keys, and then tests the ranges in turn. LLVM makes a
/// table of a switch that is dense enough, and else searches it by halves.
fn cost(row: &Row, cases: &[Segment], bodies: Bodies) -> Cost {
    let (keys, ranges): (Vec<&Segment>, Vec<_>) =
        cases.iter().partition(|case| case.from == case.to);
    let total = row.weight();
    let is_table = keys.len() >= LEAST_FOR_A_TABLE;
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
        let least_percent = if bodies == Bodies::Values { 40 } else { 10 };
        if distance(first.from, last.to) > keys.len() as u128 * 100 / least_percent {
            cost = cost + by_halves(&keys, total);
        }
        left -= keys.iter().map(|key| key.weight).sum::<u128>();
    }
    let one_by_one = keys.iter().filter(|_| !is_table).chain(&ranges);
    for case in one_by_one {
        left -= case.weight;
        cost = cost + Cost::test(case.weight, left, total);
    }
    cost
}

fn by_halves(keys: &[&Segment], total: u128) -> Cost {
    if keys.len() < 2 {
        return Cost::default();
    }
    let (low, high) = keys.split_at(keys.len() / 2);
    let weight = |keys: &[&Segment]| keys.iter().map(|key| key.weight).sum();
    Cost::test(weight(low), weight(high), total) + by_halves(low, total) + by_halves(high, total)
}
