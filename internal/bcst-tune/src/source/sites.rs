//! All that a scan finds. Every range in a site is in bytes of its file.

use super::branches::{Branch, Conditional};
use super::functions::{Callee, Function};
use super::heap::GlobalAllocator;
use super::ids::{BranchId, ConditionalId, FunctionId, MatchId, Per, PredicateId, SearchId};
use super::matches::Match;
use super::predicates::Predicate;
use super::searches::Search;

#[derive(Default)]
pub struct Sites {
    pub functions: Per<FunctionId, Function>,
    pub conditionals: Per<ConditionalId, Conditional>,
    pub branches: Per<BranchId, Branch>,
    pub matches: Per<MatchId, Match>,
    pub predicates: Per<PredicateId, Predicate>,
    pub searches: Per<SearchId, Search>,
    pub allocators: Vec<GlobalAllocator>,
    /// The functions that constants, statics and types call at compile time.
    pub constant_calls: Vec<Callee>,
}
