//! Plans: how to get from a key to its class, as plain data.

pub(crate) mod cost;
pub(crate) mod fastest;
#[cfg(any(test, feature = "cli"))]
mod run;
#[cfg(test)]
mod tests;
pub(crate) mod tree;
pub(crate) mod words;

use bcst_core::Effort;
use bcst_files::Int;

use crate::check::{Checked, Keys};
use crate::model::{Fault, Strategy};
use crate::shapes::Shape;

/// One step on the way from a key to its class.
pub(crate) enum Step {
    Class(usize),
    Branch(Box<Branch>),
    /// Reads a part of a string. The comparisons below are made on that part.
    Read(Part, Box<Step>),
    Shape(Box<dyn Shape>),
}

pub(crate) struct Branch {
    pub test: Test,
    pub yes: Step,
    pub no: Step,
    /// The weight of the queries that go each way.
    pub yes_weight: u128,
    pub no_weight: u128,
}

pub(crate) enum Test {
    Equal(Int),
    Less(Int),
    Greater(Int),
    /// The whole string is this one.
    Is(Vec<u8>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Length,
    /// Up to eight bytes, as a little-endian number.
    Word {
        at: usize,
        width: usize,
    },
}

/// What the arms do, which decides what a class costs once it is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bodies {
    /// Constants, which the compiler loads from a table.
    Values,
    /// Anything else, to which it has to jump.
    Code,
}

impl Bodies {
    /// From whether each arm is a constant. One arm that runs code, such as the error for a
    /// miss, still leaves the others to a table.
    pub fn of(constants: impl Iterator<Item = bool>) -> Self {
        let (values, code): (Vec<_>, Vec<_>) = constants.partition(|is_constant| *is_constant);
        if code.len() <= usize::from(values.len() > 3) {
            Self::Values
        } else {
            Self::Code
        }
    }
}

impl Step {
    pub fn branch(test: Test, yes: (Self, u128), no: (Self, u128)) -> Self {
        Self::Branch(Box::new(Branch {
            test,
            yes: yes.0,
            no: no.0,
            yes_weight: yes.1,
            no_weight: no.1,
        }))
    }

    /// The weight of the queries that come to the plan's first comparison.
    pub fn weight(&self) -> u128 {
        match self {
            Self::Branch(branch) => branch.yes_weight + branch.no_weight,
            Self::Read(_, then) => then.weight(),
            Self::Class(_) | Self::Shape(_) => 0,
        }
    }

    /// Whether the plan is made of comparisons alone.
    pub fn is_tree(&self) -> bool {
        match self {
            Self::Class(_) => true,
            Self::Branch(branch) => branch.yes.is_tree() && branch.no.is_tree(),
            Self::Read(_, then) => then.is_tree(),
            Self::Shape(_) => false,
        }
    }
}

impl Part {
    /// The part's value. A word that the string is too short for is 0.
    pub fn of(self, string: &[u8]) -> u64 {
        let Self::Word { at, width } = self else {
            return string.len() as u64;
        };
        let mut word = [0; 8];
        if let Some(bytes) = string.get(at..at + width) {
            word[..width].copy_from_slice(bytes);
        }
        u64::from_le_bytes(word)
    }
}

/// Plans a table by the strategy that its options name.
pub(crate) fn plan(table: &Checked, bodies: Bodies) -> Result<Step, Fault> {
    match table.options.strategy {
        Strategy::Tree => comparisons(table, table.options.effort),
        Strategy::Fastest | Strategy::Shape(_) => Ok(fastest::choose(table, bodies)?.step),
    }
}

/// The tree of comparisons with the least expected number of tests that `effort` finds.
pub(crate) fn comparisons(table: &Checked, effort: Effort) -> Result<Step, Fault> {
    match &table.keys {
        Keys::Row(row) => tree::Level::of(row, &table.options).grow(effort),
        Keys::Strings(strings) => words::grow(strings, table.options.tests(), effort),
    }
}
