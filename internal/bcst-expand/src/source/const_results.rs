//! The results of arms that are constants. A lookup table can store them, so that a query is a load
//! and needs no jump to an arm.

use proc_macro2::TokenStream;

use super::literal::LiteralType;
use super::value;
use crate::model::Constants;

/// The size that is assumed for a result under `values`, whose type is unknown: that of a `&str`.
const CLAIMED_BYTES: usize = 16;

pub struct ConstResults {
    /// The result of each arm. `None` for an arm that has no keys.
    pub arms: Vec<Option<TokenStream>>,
    /// The result for a miss, unless that runs code.
    pub miss: Option<TokenStream>,
    /// Whether every arm, the one for misses included, has its result here.
    pub is_whole: bool,
    /// The results' type, if their tokens prove that they are constants. `None` if only the option
    /// `values` says so.
    pub proof: Option<LiteralType>,
}

impl ConstResults {
    /// `None` unless the results are proved to be constants of a `Copy` type, or `is_claimed`.
    pub fn of(
        arms: Vec<Option<TokenStream>>,
        miss: Option<TokenStream>,
        is_claimed: bool,
    ) -> Option<Self> {
        let keyed = || arms.iter().flatten();
        keyed().next()?;
        let has_miss = miss.is_some();
        let with_miss = LiteralType::of_all(keyed().chain(&miss));
        let (proof, miss) = match with_miss {
            None if is_claimed => (None, miss.filter(|miss| !value::may_diverge(miss))),
            None => (Some(LiteralType::of_all(keyed())?), None),
            proof => (proof, miss),
        };
        let is_whole = arms.iter().all(Option::is_some) && has_miss == miss.is_some();
        Some(Self {
            arms,
            miss,
            is_whole,
            proof,
        })
    }

    /// What the planner needs to know.
    pub fn constants(&self) -> Constants {
        let mut results = self.arms.iter().flatten();
        let bytes = self.proof.as_ref().and_then(LiteralType::bytes);
        Constants {
            bytes: bytes.unwrap_or(CLAIMED_BYTES),
            are_integers: results.all(|result| value::integer(result).is_some()),
            are_all: self.is_whole,
        }
    }
}
