//! `strategy = "fastest"`: prices every shape that fits, and takes the cheapest.

use super::cost::{Cost, LOAD};
use super::{Bodies, Step, Test, comparisons};
use crate::check::{Checked, Keys, Segment};
use crate::model::{Fault, KeyType, Place, ShapeName, Strategy};
use crate::shapes::{self, HotClasses, Offer};

/// The most keys, and the most classes, that are tested one by one.
const MOST_HOT: usize = 6;

pub(crate) struct Candidate {
    pub step: Step,
    pub strategy: Strategy,
    /// The estimate for a query.
    pub cycles: f64,
    #[cfg_attr(
        not(feature = "cli"),
        allow(dead_code, reason = "only reports read it")
    )]
    pub table_bytes: usize,
}

/// The plan for a table whose strategy is `"fastest"` or a shape.
pub(crate) fn choose(table: &Checked, bodies: Bodies) -> Result<Candidate, Fault> {
    if let Strategy::Shape(name) = table.options.strategy {
        let table = &table.smoothed();
        let offer = shapes::offer(name, table, bodies).map_err(|reason| {
            let name = table.options.strategy.name();
            let message =
                format!("the shape \"{name}\" does not fit this table: {reason}; use \"fastest\"");
            Fault::new(Place::Option("strategy"), message)
        })?;
        return Ok(candidate(name, offer, table, bodies));
    }
    let mut best = candidates(table, bodies)?.swap_remove(0);
    if best.strategy == Strategy::Tree {
        best.step = comparisons(&table.smoothed(), table.options.effort)?;
    }
    Ok(best)
}

/// The tree and every shape that fits, cheapest first. The tree is only a quick one.
pub(crate) fn candidates(table: &Checked, bodies: Bodies) -> Result<Vec<Candidate>, Fault> {
    let table = &table.smoothed();
    let tree = comparisons(table, shapes::QUICK)?;
    let mut candidates = vec![Candidate {
        cycles: Cost::tree(&tree, tree.weight()).cycles(0),
        step: tree,
        strategy: Strategy::Tree,
        table_bytes: 0,
    }];
    for name in shapes::ALL {
        let offer = shapes::offer(name, table, bodies).ok();
        candidates.extend(offer.map(|offer| candidate(name, offer, table, bodies)));
    }
    candidates.sort_by(|one, other| one.cycles.total_cmp(&other.cycles));
    Ok(candidates)
}

/// Completes a shape with the way from its class to the arm.
fn candidate(name: ShapeName, offer: Offer, table: &Checked, bodies: Bodies) -> Candidate {
    let table_bytes = offer.table_bytes;
    let (step, cost) = match (offer.cost.is_loaded, bodies) {
        (false, _) => (offer.step, offer.cost),
        (true, Bodies::Values) => (offer.step, offer.cost + Cost::straight(1, LOAD)),
        // Only rustc sees the classes of a plain `match`.
        (true, Bodies::Code) => with_hot_tests(offer, table, name != ShapeName::Match),
    };
    Candidate {
        step,
        strategy: Strategy::Shape(name),
        cycles: cost.cycles(table_bytes),
        table_bytes,
    }
}

/// Tests as many of the hottest keys ahead of a shape as pay, and as many of the hottest
/// classes after it. Only the rest take the jump.
fn with_hot_tests(offer: Offer, table: &Checked, may_test_classes: bool) -> (Step, Cost) {
    let mut keys = hottest(table);
    let mut classes = table.class_weights();
    let total: u128 = classes.iter().sum();
    let most_classes = if may_test_classes { MOST_HOT } else { 0 };
    let (mut tests, mut left) = (Cost::default(), total);
    let mut choices = Vec::new();
    for tested in 0..=keys.len() {
        let (hot, branches) = hot_classes(&classes, most_classes, table.key_type);
        choices.push((
            tested,
            hot,
            tests + offer.cost.then(branches).on(left, total),
        ));
        if let Some(key) = keys.get(tested) {
            left -= key.weight;
            classes[key.class] -= key.weight;
            tests = tests + Cost::test(key.weight, left, total);
        }
    }
    choices.sort_by(|one, other| one.2.cycles(0).total_cmp(&other.2.cycles(0)));
    let (tested, hot, cost) = choices.swap_remove(0);

    keys.truncate(tested);
    let mut step = offer.step;
    if !hot.is_empty() {
        step = Step::Shape(Box::new(HotClasses { load: step, hot }));
    }
    let mut left = total - keys.iter().map(|key| key.weight).sum::<u128>();
    for key in keys.iter().rev() {
        step = Step::branch(
            Test::Equal(key.from),
            (Step::Class(key.class), key.weight),
            (step, left),
        );
        left += key.weight;
    }
    (step, cost)
}

/// The classes worth testing ahead of the jump, and the cost of those tests and the jump.
fn hot_classes(
    weights: &[u128],
    most: usize,
    key_type: KeyType,
) -> (Vec<(usize, u128, u128)>, Cost) {
    let mut order: Vec<_> = (0..weights.len()).collect();
    order.sort_by_key(|class| std::cmp::Reverse(weights[*class]));
    let sorted: Vec<_> = order.iter().map(|class| weights[*class]).collect();
    let total = sorted.iter().sum();
    let (mut hot, mut tests, mut left) = (Vec::new(), Cost::default(), total);
    let mut best = (0, Cost::jump(&sorted, total, key_type));
    for (class, weight) in order
        .into_iter()
        .zip(&sorted)
        .take(most.min(weights.len() - 1))
    {
        left -= weight;
        hot.push((class, *weight, left));
        let test = Cost::test(*weight, left, total);
        tests = tests
            + if key_type.is_string() {
                test.on_string()
            } else {
                test
            };
        let cost = tests + Cost::jump(&sorted[hot.len()..], total, key_type);
        if cost.cycles(0) < best.1.cycles(0) {
            best = (hot.len(), cost);
        }
    }
    hot.truncate(best.0);
    (hot, best.1)
}

fn hottest(table: &Checked) -> Vec<Segment> {
    let Keys::Row(row) = &table.keys else {
        return Vec::new();
    };
    let keys = row
        .segments
        .iter()
        .filter(|segment| segment.from == segment.to);
    let mut keys: Vec<_> = keys.copied().collect();
    keys.sort_by_key(|key| std::cmp::Reverse(key.weight));
    keys.truncate(MOST_HOT);
    keys
}
