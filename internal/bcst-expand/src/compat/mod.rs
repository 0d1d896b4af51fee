//! Keeps programs building that an earlier release of the macro accepted, though a plain `match`
//! rejects them. No ordinary `match` needs any of this, and `tests/released` has the programs.
//!
//! A plan reads the key once, before any guard runs, and compares strings as bytes. So a `match`
//! that has a plan accepts three things that rustc's own does not:
//!
//! ```text
//! // 1. A guard that moves a value under `|`. rustc might run it once for each alternative.
//! match op { 1 | 2 if consume(value) => …, _ => … }
//!
//! // 2. A guard that changes the scrutinee, or what it borrows from.
//! match self.next { Some(1) if self.step() => …, other => … }
//!
//! // 3. A `str` in a `const fn`.
//! const fn f(tag: Option<&str>) -> u8 { dispatch!(match tag { Some("a") => 1, _ => 0 }) }
//! ```
//!
//! These must also build when the planner leaves the patterns to rustc. The ordinary path makes two
//! calls for that: [`Rewrite::choose`] before planning, and [`Rewrite::emit`] if there is no plan.
//!
//! | file | job |
//! | --- | --- |
//! | `guards`, `mentions`, `place` | Guess from tokens whether a guard is of kind 1 or 2. |
//! | `lowering` | Picks one of four ways to run such a guard after the patterns are tested. |
//! | `packed` | Finds packed fields, which one of those ways must not borrow. |
//! | `write`, `flags`, `bytes` | Write the rewritten `match`. `bytes` is for kind 3. |
//!
//! The reverse case, a program that builds only without a plan, is in `plan/compat.rs` of `bcst-plan`.

mod bytes;
mod flags;
mod guards;
mod lowering;
mod mentions;
mod packed;
mod place;
mod write;

use proc_macro2::TokenStream;

use self::lowering::Lowering;
use crate::emit::{Analysis, Emitter};
use crate::model::{KeyInfo, KeyType, PerArm, ShapeName, Strategy, Table};
use crate::source::{CallSite, Match, Role};

/// How to write a `match` that gets no plan, so that it still accepts what a plan would.
pub struct Rewrite {
    lowering: Lowering,
    /// Whether wrapped `str` keys are compared as bytes, which a `const fn` can do.
    compares_bytes: bool,
}

impl Rewrite {
    /// Chooses the rewrite, or returns `None` if the `match` needs none. If only a plan can accept the
    /// guards, this clears the table's `can_keep_match`, so that the planner must make one.
    pub fn choose(source: &Match, analysis: &mut Analysis, call_site: &CallSite) -> Option<Self> {
        let (roles, table) = (&analysis.roles, &mut analysis.table);
        let mut lowering = None;
        if analysis.wrapped_keys.is_some() {
            lowering = lowering::for_wrapped_keys(source, roles);
        } else if table.can_keep_match
            && can_have_plan(table)
            && guards::any_needs_lowering(source, roles)
        {
            lowering = lowering::for_bare_keys(source, roles);
            table.can_keep_match = lowering.is_some();
        }

        let is_packed = || packed::is_packed_field(&source.scrutinee, call_site);
        if lowering == Some(Lowering::Borrowing) && !lowering::shows_borrow(source) && is_packed() {
            lowering = Some(Lowering::EachOnce);
        }

        // Comparing bytes gives each arm a guard, and an arm with a guard borrows what it binds.
        let rejects_borrow =
            || roles.iter().any(Role::binds_key) && (is_packed() || source.awaits());
        let has_shape = matches!(table.options.strategy, Strategy::Shape(_));
        let compares_bytes = analysis.wrapped_keys == Some(KeyType::Str) && !has_shape && {
            let around = call_site.surroundings();
            around.is_const || (around.may_be_const() && !rejects_borrow())
        };
        Some(Self {
            lowering: lowering.or(compares_bytes.then_some(Lowering::EachOnce))?,
            compares_bytes,
        })
    }

    /// The rewritten `match`, or `None` if no arm turns out to need it.
    pub fn emit(
        &self,
        source: &Match,
        roles: &PerArm<Role>,
        emitter: &Emitter<'_>,
    ) -> Option<TokenStream> {
        write::emit(source, roles, self.lowering, self.compares_bytes, emitter)
    }
}

/// Whether the keys and the strategy allow a plan at all. If not, no earlier release accepted guards
/// that rustc rejects, so there is nothing to stay compatible with.
fn can_have_plan(table: &Table) -> bool {
    match table.options.strategy {
        Strategy::Shape(ShapeName::Cold) => false,
        Strategy::Shape(ShapeName::Match) if table.key_type.is_string() => false,
        _ => table.key_info == KeyInfo::Literals,
    }
}
