//! Puts tests for the hottest keys and classes around a lookup whose arms run code.

use super::cost::Cost;
use super::offer::Offer;
use super::{hints, misprediction};
use crate::ir::{Checked, HotTest, Keys, Segment, Step, Test};
use crate::model::{ClassId, PerClass, sort_by_key};

/// The most keys, and the most classes, that are tested one by one.
const MAX_HOT: usize = 6;

/// The overhead, in instructions, of dispatching twice: first loading the arm's number from a
/// table, then testing or jumping on that number. The figure is for whole programs.
const SECOND_DISPATCH: u32 = 6;

/// Adds `==` tests for the hottest keys before the lookup, and for the hottest classes after it, as
/// many as lower the estimated cost. Only the remaining queries take the indirect jump.
pub(super) fn with_tests(offer: Offer, table: &Checked) -> (Step, Cost) {
    let mut keys = hottest(table);
    let mut classes = table.class_weights();
    let total: u128 = classes.iter().sum();
    // A plain `match` produces no class value, so there are no classes to test after it.
    let is_rustcs = matches!(offer.step, Step::Switch(_));
    let most_classes = if is_rustcs { 0 } else { MAX_HOT };
    let (mut tests, mut left) = (Cost::default(), total);
    let lookup = offer.cost + Cost::straight(if is_rustcs { 0 } else { SECOND_DISPATCH }, 0);
    let (mut choices, mut costs) = (Vec::new(), Vec::new());
    for tested in 0..=keys.len() {
        let (hot, branches) = hot_classes(&classes, most_classes);
        for (count, branches) in branches.into_iter().enumerate() {
            choices.push((tested, hot[..count].to_vec()));
            costs.push(tests + lookup.then(branches).on(left, total));
        }
        if let Some(key) = keys.get(tested) {
            left -= key.weight;
            classes[key.class] -= key.weight;
            tests = tests + Cost::test(key.weight, left, total);
        }
    }
    let best = misprediction::safest(&costs, table);
    let ((tested, hot), cost) = (choices.swap_remove(best), costs[best]);

    keys.truncate(tested);
    let mut step = offer.step;
    if !hot.is_empty() {
        step = Step::HotClasses(Box::new(step), hot);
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

/// The cost of a lookup that gives one of two classes, and of a branch on which it is.
pub(super) fn with_branch(lookup: Cost, table: &Checked) -> Cost {
    let weights = &*table.class_weights();
    let branch = Cost::test(weights[0], weights[1], weights[0] + weights[1]);
    (lookup + Cost::straight(SECOND_DISPATCH, 0)).then(branch)
}

/// Returns tests for the hottest classes, and a list of costs. Cost `n` is that of making the first
/// `n` tests and an indirect jump for the other classes.
fn hot_classes(weights: &PerClass<u128>, most: usize) -> (Vec<HotTest<ClassId>>, Vec<Cost>) {
    let mut order: Vec<_> = weights.ids().collect();
    sort_by_key(&mut order, |class| std::cmp::Reverse(weights[*class]));
    let sorted: Vec<_> = order.iter().map(|class| weights[*class]).collect();
    let total = sorted.iter().sum();
    let (mut hot, mut tests, mut left) = (Vec::new(), Cost::default(), total);
    let mut costs = vec![Cost::jump(&sorted, total)];
    for (class, weight) in order
        .into_iter()
        .zip(&sorted)
        .take(most.min(weights.len() - 1))
    {
        left -= weight;
        let otherwise = hints::with_barrier(left, *weight);
        hot.push(HotTest {
            target: class,
            otherwise,
        });
        tests = tests + Cost::test(*weight, left, total);
        costs.push(tests + Cost::jump(&sorted[hot.len()..], total));
    }
    (hot, costs)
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
    sort_by_key(&mut keys, |key| std::cmp::Reverse(key.weight));
    keys.truncate(MAX_HOT);
    keys
}
