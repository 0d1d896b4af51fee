//! Prices the tree and every shape that fits a table.

use bcst_core::Effort;

use super::cost::{self, Cost, LOAD};
use super::offer::{Offer, QUICK};
use super::tree::Level;
use super::{hints, hot, misprediction, result_table, shapes, words};
use crate::ir::{Checked, Estimate, Keys, Proof, QueryOrder, ResultTable, Step};
use crate::model::{Bodies, Place, ShapeName, Strategy, TableError, sort_by};

/// An estimate must be this many times another before the difference is trusted.
const SURE_GAIN: f64 = 1.1;

/// A `match` of up to this many cases becomes tests, and no table.
const FEW_CASES: usize = 3;

pub(super) struct Candidate {
    pub step: Step,
    pub estimate: Estimate,
    pub cost: Cost,
}

/// The candidates for the table's strategy, best first. The tree among them is built with the small
/// `QUICK` budget, so it may not be optimal.
pub(super) fn all(table: &Checked) -> Result<Vec<Candidate>, TableError> {
    let name = match table.options.strategy {
        Strategy::Shape(ShapeName::Cold) if table.key_type.is_string() => ShapeName::Hash,
        Strategy::Shape(ShapeName::Cold) => ShapeName::Match,
        Strategy::Shape(name) => name,
        _ if shapes::is_large(table) => ShapeName::Hash,
        _ => return weighed(table),
    };
    let offer = shapes::offer(name, table).map_err(|reason| {
        let name = Strategy::Shape(name).name();
        let message =
            format!("the shape \"{name}\" does not fit this table: {reason}; use \"fastest\"");
        TableError::new(Place::Option("strategy"), message)
    })?;
    Ok(vec![complete(name, offer, table)])
}

fn weighed(table: &Checked) -> Result<Vec<Candidate>, TableError> {
    let tree = comparisons(table, QUICK).map(|(tree, _)| tree);
    // `max_table_bytes` exists to save space, so it must not rule out a table that is smaller than
    // the tree's code. Only a limit of 0 forbids tables altogether.
    let mut table = table.clone();
    if table.options.max_table_bytes > 0 {
        let code = tree.as_ref().map_or(usize::MAX, cost::code_bytes);
        table.options.max_table_bytes = table.options.max_table_bytes.max(code);
    }
    let offer = |name| Some(complete(name, shapes::offer(name, &table).ok()?, &table));
    let mut candidates: Vec<_> = shapes::ALL.into_iter().filter_map(offer).collect();
    match tree {
        Ok(step) => {
            let cost = Cost::tree(&step, step.weight());
            candidates.insert(0, priced(Strategy::Tree, step, cost, 0, &table));
        }
        Err(error) if candidates.is_empty() || !table.key_type.is_string() => return Err(error),
        Err(_) => {}
    }
    let costs: Vec<_> = candidates.iter().map(|candidate| candidate.cost).collect();
    let losses = misprediction::worst_losses(&costs, &table);
    let rank =
        |(loss, candidate): (f64, Candidate)| (loss * penalty(&candidate, &table), candidate);
    let mut ranked: Vec<_> = losses.into_iter().zip(candidates).map(rank).collect();
    sort_by(&mut ranked, |one, other| one.0.total_cmp(&other.0));
    let mut ranked: Vec<_> = ranked.into_iter().map(|(_, candidate)| candidate).collect();
    prefer_the_jump(&mut ranked, &table);
    Ok(ranked)
}

/// Moves to the front the first candidate that is either the plain `match` or beats it on CPUs with
/// both slow and fast indirect jumps. If there is none, puts the plain `match` in front. This
/// applies only where rustc would compile the `match` to a jump table.
fn prefer_the_jump(ranked: &mut Vec<Candidate>, table: &Checked) {
    let is_plain = |candidate: &Candidate| matches!(candidate.step, Step::Switch(_));
    if table.bodies != Bodies::Code || table.order == QueryOrder::Typical || is_plain(&ranked[0]) {
        return;
    }
    let offer = shapes::offer(ShapeName::Match, table).ok();
    let Some(offer) = offer.filter(|offer| offer.cost.is_loaded) else {
        return;
    };
    let (weights, shape) = (table.class_weights(), Strategy::Shape(ShapeName::Match));
    let cost = offer.cost.then(Cost::jump(&weights, table.weight()));
    let plain = priced(shape, offer.step, cost, 0, table);
    let wins_on_both = |candidate: &Candidate| {
        let losses = misprediction::worst_losses(&[candidate.cost, plain.cost], table);
        losses[0] <= losses[1]
            && misprediction::holds_with_fast_jumps(candidate.cost, plain.cost, table)
    };
    let at = ranked
        .iter()
        .position(|it| is_plain(it) || wins_on_both(it));
    let mut first = match at {
        Some(0) => return,
        Some(at) => ranked.remove(at),
        None => {
            // The plain `match` replaces the candidate that tests hot keys before its `match`.
            ranked.retain(|candidate| candidate.estimate.shape != shape);
            plain
        }
    };
    first.estimate.is_hedge = true;
    ranked.insert(0, first);
}

/// A factor on a candidate's estimate. The estimates are rough, so the plainer plan wins a near
/// tie: first the `match` as it is, then the tree, and last the shapes. For strings none is plainer
/// than another.
fn penalty(candidate: &Candidate, table: &Checked) -> f64 {
    match &candidate.step {
        // rustc compiles a small `match` to comparisons like a tree's, but without knowing the weights.
        Step::Switch(switch) if table.bodies == Bodies::Code && switch.cases.len() <= FEW_CASES => {
            SURE_GAIN
        }
        Step::Switch(_) => 1.0 / SURE_GAIN,
        _ if candidate.estimate.shape == Strategy::Tree || table.key_type.is_string() => 1.0,
        _ => SURE_GAIN,
    }
}

/// The tree of comparisons with the least expected number of tests that `effort` finds.
pub(super) fn comparisons(
    table: &Checked,
    effort: Effort,
) -> Result<(Step, Option<Proof>), TableError> {
    match &table.keys {
        Keys::Row(row) => {
            let (tree, proof) = Level::of(row, &table.options).prove(effort)?;
            Ok((tree, Some(proof)))
        }
        Keys::Strings(strings) => Ok((words::grow(strings, table.options.tests(), effort)?, None)),
        Keys::Hidden => Err(TableError::new(
            Place::Table,
            "a tree needs to see the keys",
        )),
    }
}

/// Turns an offer into a candidate, by adding the steps and the cost of getting from a class to its arm.
fn complete(name: ShapeName, offer: Offer, table: &Checked) -> Candidate {
    let table_bytes = offer.table_bytes;
    let result_table = result_table::of(&offer.step, table);
    let (step, cost) = match (offer.cost.is_loaded, table.bodies) {
        (false, _) => (offer.step, offer.cost),
        // The caller will almost certainly branch on a `bool` result. A tree's last test doubles as
        // that branch, but a lookup must pay for it separately.
        _ if is_flag(table) => (offer.step, hot::with_branch(offer.cost, table)),
        _ if result_table == ResultTable::ByKey => (offer.step, offer.cost),
        (true, Bodies::Values) => (offer.step, offer.cost + Cost::straight(1, LOAD)),
        (true, Bodies::Code) => hot::with_tests(offer, table),
    };
    priced(Strategy::Shape(name), step, cost, table_bytes, table)
}

fn is_flag(table: &Checked) -> bool {
    table.classes.len() == 2
        && table
            .constants
            .is_some_and(|results| !results.are_integers && results.bytes == 1)
}

fn priced(
    shape: Strategy,
    mut step: Step,
    mut cost: Cost,
    table_bytes: usize,
    table: &Checked,
) -> Candidate {
    hints::add(&mut step, table);
    cost = cost + Cost::barriers(&step, table.weight());
    cost = cost.with_bytes(table_bytes + cost::code_bytes(&step));
    let estimate = Estimate {
        shape,
        cycles: misprediction::cycles(cost, table),
        table_bytes,
        is_hedge: false,
    };
    Candidate {
        step,
        estimate,
        cost,
    }
}
