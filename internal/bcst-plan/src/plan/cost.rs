//! The cost model by which `fastest` picks a shape. docs/reference.md explains its figures.
//!
//! It uses only `+`, `*` and `/` on floats, which give the same result on every machine.

use std::ops::Add;

use crate::ir::{Outside, Part, Side, Step, Test};

/// The latency of a load, in cycles.
pub(super) const LOAD: u32 = 4;
/// Cycles for one instruction among others, and for a branch that is predicted right.
const INSTRUCTION: f64 = 0.3;
const TEST: f64 = 0.9;
/// Cycles lost to a wrong prediction, besides those spent working out the right answer.
const MISPREDICTION: f64 = 20.0;
/// Cycles lost around a barrier, since values that were in registers must be loaded again.
const BARRIER: f64 = 0.1;
/// The penalty, in cycles per query, for each byte of tables and code. Size crowds the cache and
/// slows the build.
const BYTE: f64 = 1.0 / 65536.0;
/// Bytes of code for a comparison and its jump, for reading a word and the constant that it is
/// compared with, and for a case of a `match`.
const TEST_BYTES: usize = 12;
const WORD_BYTES: usize = 12;
const CASE_BYTES: usize = 6;

/// What a plan or a part of it costs, averaged over all queries.
#[derive(Clone, Copy, Default)]
pub(super) struct Cost {
    cycles: f64,
    /// How many indirect jumps a query makes.
    jumps: f64,
    /// The cycles lost at tests and at indirect jumps, if the queries come in a random order.
    test_loss: f64,
    jump_loss: f64,
    /// The cycles from the key to the result. They show only after a misprediction.
    latency: f64,
    /// Whether the class is a value loaded from a table. Otherwise each leaf jumps straight to its arm.
    pub is_loaded: bool,
}

/// How well one processor predicts one order of queries.
#[derive(Clone, Copy)]
pub(super) struct Rates {
    /// The misprediction rates of tests and of indirect jumps, relative to those in a random order.
    pub tests: f64,
    pub jumps: f64,
    /// The cycles for an indirect jump that is predicted right.
    pub jump_cycles: f64,
}

impl Cost {
    pub const LOADED_CLASS: Self = Self {
        cycles: 0.0,
        jumps: 0.0,
        test_loss: 0.0,
        jump_loss: 0.0,
        latency: 0.0,
        is_loaded: true,
    };

    /// Code without a branch.
    pub fn straight(instructions: u32, latency: u32) -> Self {
        Self {
            cycles: f64::from(instructions) * INSTRUCTION,
            latency: f64::from(latency),
            ..Self::default()
        }
    }

    /// The cost of a branch whose sides weigh `yes` and `no`. Here and below, `total` is the weight
    /// of all queries.
    pub fn test(yes: u128, no: u128, total: u128) -> Self {
        Self {
            cycles: share(yes + no, total) * TEST,
            test_loss: share(yes.min(no), total) * MISPREDICTION,
            ..Self::default()
        }
    }

    /// The cost of the `black_box` barriers in `step`, whose hints must already be set.
    pub fn barriers(step: &Step, total: u128) -> Self {
        let side = |side: &Side| {
            let passing = if side.hint.has_barrier {
                side.weight
            } else {
                0
            };
            let cycles = share(passing, total) * BARRIER;
            Self {
                cycles,
                ..Self::default()
            } + Self::barriers(&side.step, total)
        };
        match step {
            Step::Branch(branch) => side(&branch.yes) + side(&branch.no),
            Step::Read(_, then) => Self::barriers(then, total),
            _ => Self::default(),
        }
    }

    /// The cost of an indirect jump whose targets have these weights.
    pub fn jump(targets: &[u128], total: u128) -> Self {
        let all: u128 = targets.iter().sum();
        let likeliest = targets.iter().copied().max().unwrap_or(0);
        Self {
            jumps: share(all, total),
            jump_loss: share(all - likeliest, total) * MISPREDICTION,
            ..Self::default()
        }
    }

    /// The cost of the comparisons in `step`.
    pub fn tree(step: &Step, total: u128) -> Self {
        match step {
            Step::Read(Part::Length, then) => Self::tree(then, total),
            Step::Read(_, then) => {
                Self::tree(then, total) + Self::straight(3, 0).on(then.weight(), total)
            }
            Step::Branch(branch) => {
                let words = match &branch.test {
                    Test::Is(string) => string.len().div_ceil(8) as u32,
                    _ => 0,
                };
                Self::test(branch.yes.weight, branch.no.weight, total)
                    + Self::straight(4 * words, 0).on(branch.yes.weight, total)
                    + Self::tree(&branch.yes.step, total)
                    + Self::tree(&branch.no.step, total)
            }
            _ => Self::default(),
        }
    }

    /// This cost, followed by branches that depend on its result, so that each misprediction lasts
    /// longer.
    pub fn then(self, branches: Self) -> Self {
        let longer = (MISPREDICTION + self.latency) / MISPREDICTION;
        self + Self {
            test_loss: branches.test_loss * longer,
            jump_loss: branches.jump_loss * longer,
            ..branches
        }
    }

    /// This cost, when only `weight / total` of the queries pay it.
    pub fn on(self, weight: u128, total: u128) -> Self {
        Self {
            cycles: self.cycles * share(weight, total),
            jumps: self.jumps * share(weight, total),
            test_loss: self.test_loss * share(weight, total),
            jump_loss: self.jump_loss * share(weight, total),
            ..self
        }
    }

    /// This cost, plus the penalty for so many bytes of tables and code.
    pub fn with_bytes(mut self, bytes: usize) -> Self {
        self.cycles += bytes as f64 * BYTE;
        self
    }

    /// The estimated cycles for a query.
    pub fn cycles(self, rates: Rates) -> f64 {
        self.cycles
            + self.jumps * rates.jump_cycles
            + self.test_loss * rates.tests
            + self.jump_loss * rates.jumps
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            cycles: self.cycles + other.cycles,
            jumps: self.jumps + other.jumps,
            test_loss: self.test_loss + other.test_loss,
            jump_loss: self.jump_loss + other.jump_loss,
            latency: self.latency + other.latency,
            is_loaded: self.is_loaded || other.is_loaded,
        }
    }
}

fn share(weight: u128, total: u128) -> f64 {
    weight as f64 / total.max(1) as f64
}

/// The estimated cost of handling the keys with these weights separately: one test to divert them,
/// then a balanced tree.
pub(super) fn detour(weights: &[u128], total: u128) -> Cost {
    let (Some(depth), weight) = (weights.len().checked_ilog2(), weights.iter().sum()) else {
        return Cost::default();
    };
    let (turn, level) = (
        Cost::test(weight, total - weight, total),
        Cost::test(weight / 2, weight / 2, total),
    );
    (0..depth).fold(turn, |cost, _| cost + level)
}

/// About how much machine code the comparisons of a plan become.
pub(super) fn code_bytes(step: &Step) -> usize {
    match step {
        Step::Branch(branch) => {
            TEST_BYTES + code_bytes(&branch.yes.step) + code_bytes(&branch.no.step)
        }
        Step::Read(_, then) => WORD_BYTES + code_bytes(then),
        Step::HotClasses(load, hot) => hot.len() * TEST_BYTES + code_bytes(load),
        Step::Switch(switch) => switch.cases.len() * CASE_BYTES,
        Step::Index(index) => match &index.outside {
            Outside::Tested(outside) => code_bytes(&outside.step),
            Outside::Clamped(_) => 0,
        },
        Step::StringHash(table) => table.long.as_ref().map_or(0, code_bytes),
        Step::Fingerprint(table) => table.groups.iter().map(|(_, tree)| code_bytes(tree)).sum(),
        Step::Class(_) | Step::IntHash(_) | Step::Packed(_) => 0,
    }
}
