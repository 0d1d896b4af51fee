//! The analysis of a `match`, which the front end hands to the emitter.

use proc_macro2::Span;

use crate::model::{KeyType, PerArm, Place, Table};
use crate::source::{ConstResults, Order, Role, Wrapper};

/// The table of a `match`, and what the emitter must know of its arms.
pub struct Analysis {
    pub table: Table,
    pub roles: PerArm<Role>,
    /// Present where the table's keys are the positions of named constants.
    pub order: Option<Order>,
    /// Present where a table may hold the results.
    pub const_results: Option<ConstResults>,
    /// The type of the keys, if they are left inside wrappers such as `Some(…)` for rustc to test.
    pub wrapped_keys: Option<KeyType>,
    /// The type of the keys, if the counts are kept by key and not by the label of an arm.
    #[cfg_attr(not(feature = "explain"), expect(dead_code))]
    pub key_counts: Option<KeyType>,
}

impl Analysis {
    pub fn span_of(&self, place: Place) -> Span {
        match place {
            Place::Pattern { arm, index } => self.roles[arm].keys()[index].span,
            _ => Span::call_site(),
        }
    }

    /// The wrappers around each key, such as `Some(…)`, outermost first.
    pub fn wrappers(&self) -> &[Wrapper] {
        let mut all = self.roles.iter().map(Role::wrappers);
        all.find(|wrappers| !wrappers.is_empty())
            .unwrap_or_default()
    }
}
