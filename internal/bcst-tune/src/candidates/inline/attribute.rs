//! The four attributes that tune can put on a function.

use std::collections::BTreeMap;

use crate::candidates::extract::ALWAYS;
use crate::source::FunctionId;

pub type Hints = BTreeMap<FunctionId, Attribute>;

/// From the least inlining to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Attribute {
    Never,
    Cold,
    Inline,
    Always,
}

impl Attribute {
    pub fn inlines(self) -> bool {
        self >= Self::Inline
    }

    /// As the report shows it.
    pub fn short(self) -> &'static str {
        match self {
            Self::Never => "#[inline(never)]",
            Self::Cold => "#[cold]",
            Self::Inline => "#[inline]",
            Self::Always => "#[inline(always)]",
        }
    }

    /// As the patch has it.
    pub fn text(self) -> &'static str {
        match self {
            Self::Always => ALWAYS,
            _ => self.short(),
        }
    }
}
