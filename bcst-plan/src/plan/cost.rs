//! The cost model by which `fastest` picks a shape. docs/shapes.md explains its figures.
//!
//! It uses only `+`, `*` and `/` on floats, which give the same result on every machine.

use std::ops::Add;

use crate::ir::{Outside, Part, Side, Step, Test};
use crate::model::KeyType;

/// The latency of a load, in cycles.
pub(super) const LOAD: u32 = 4;
/// Cycles for one instruction among others, and for a branch that is predicted right.
const INSTRUCTION: f64 = 0.3;
const TEST: f64 = 0.9;
const JUMP: f64 = 8.0;
/// Cycles lost to a wrong prediction, besides those spent working out the right answer.
const MISPREDICTION: f64 = 20.0;
/// Real queries follow patterns, which the processor learns. It gets wrong this share of the
/// branches that it would get wrong if queries came at random. Strings are mostly written by
/// people, and numbers by programs.
const NUMBER_TEST_SURPRISE: f64 = 0.15;
const STRING_TEST_SURPRISE: f64 = 0.9;
const NUMBER_JUMP_SURPRISE: f64 = 0.3;
const STRING_JUMP_SURPRISE: f64 = 0.8;
/// Strings that nearly always have an arm are mostly written by programs too, as the headers of a
/// protocol are. Their surprises count for this much of the usual.
const PROTOCOL_SURPRISE: f64 = 0.3;
/// Cycles lost around a barrier, since values that were in registers must be loaded again.
const BARRIER: f64 = 0.1;
/// Cycles a query for each byte of tables and code, which crowd the cache and slow the build.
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
    mispredictions: f64,
    /// The cycles from the key to the result. They show only after a misprediction.
    latency: f64,
    /// Whether the class comes as data. Otherwise each leaf goes straight to its arm.
    pub is_loaded: bool,
}

impl Cost {
    pub const LOADED_CLASS: Self = Self {
        cycles: 0.0,
        mispredictions: 0.0,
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

    /// A branch whose sides have these weights, of `total`.
    pub fn test(yes: u128, no: u128, total: u128) -> Self {
        Self {
            cycles: share(yes + no, total) * TEST,
            mispredictions: share(yes.min(no), total) * NUMBER_TEST_SURPRISE,
            ..Self::default()
        }
    }

    /// The same tests, made on a string.
    pub fn on_string(mut self) -> Self {
        self.mispredictions *= STRING_TEST_SURPRISE / NUMBER_TEST_SURPRISE;
        self
    }

    /// The same, for a table of strings whose misses have this weight, of `total`. With half of
    /// them or more, the queries are taken to be free text.
    pub fn with_misses(mut self, misses: u128, total: u128) -> Self {
        let text = (2.0 * share(misses, total)).min(1.0);
        self.mispredictions *= PROTOCOL_SURPRISE + (1.0 - PROTOCOL_SURPRISE) * text;
        self
    }

    /// The barriers of a plan that has its hints, and whose weights are of `total`.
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

    /// An indirect jump whose targets have these weights, of `total`.
    pub fn jump(targets: &[u128], total: u128, key_type: KeyType) -> Self {
        let surprise = if key_type.is_string() {
            STRING_JUMP_SURPRISE
        } else {
            NUMBER_JUMP_SURPRISE
        };
        let all: u128 = targets.iter().sum();
        let likeliest = targets.iter().copied().max().unwrap_or(0);
        Self {
            cycles: share(all, total) * JUMP,
            mispredictions: share(all - likeliest, total) * surprise,
            ..Self::default()
        }
    }

    /// The comparisons of a plan, whose weights are of `total`.
    pub fn tree(step: &Step, total: u128) -> Self {
        match step {
            Step::Read(Part::Length, then) => Self::tree(then, total).on_string(),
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

    /// This, and then branches that have to wait for it.
    pub fn then(self, branches: Self) -> Self {
        let mut both = self + branches;
        both.cycles += branches.mispredictions * self.latency;
        both
    }

    /// This, for only the queries that have `weight` of `total`.
    pub fn on(self, weight: u128, total: u128) -> Self {
        Self {
            cycles: self.cycles * share(weight, total),
            mispredictions: self.mispredictions * share(weight, total),
            ..self
        }
    }

    /// The estimated cycles for a query.
    pub fn cycles(self, bytes: usize) -> f64 {
        self.cycles + self.mispredictions * MISPREDICTION + bytes as f64 * BYTE
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            cycles: self.cycles + other.cycles,
            mispredictions: self.mispredictions + other.mispredictions,
            latency: self.latency + other.latency,
            is_loaded: self.is_loaded || other.is_loaded,
        }
    }
}

fn share(weight: u128, total: u128) -> f64 {
    weight as f64 / total.max(1) as f64
}

/// An estimate for sending keys of these weights, of `total`, to a tree of their own.
pub(super) fn detour(weights: &[u128], total: u128) -> Cost {
    let (Some(depth), weight) = (weights.len().checked_ilog2(), weights.iter().sum()) else {
        return Cost::default();
    };
    let (turn, level) = (
        Cost::test(weight, total - weight, total),
        Cost::test(weight / 2, weight / 2, total),
    );
    (0..depth).fold(turn.on_string(), |cost, _| cost + level)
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
