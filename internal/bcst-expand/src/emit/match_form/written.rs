//! Writes a `match` as the user did, with tests for its hot arms ahead of the others.
//!
//! With `Move { x, .. }` as the hot arm:
//!
//! ```text
//! let mut __hot = false;
//! match message {
//!     Move { x: _, .. } if { __hot = true; false } => loop {},
//!     _ if { if !__hot { black_box(()); } false } => loop {},
//!     Quit => quit(),
//!     Move { x, .. } => go(x),
//! }
//! ```
//!
//! The added arms are never taken, so the user's arms alone decide the result. The optimiser sees
//! that the second test of a pattern must agree with the first, and jumps from the first straight
//! to the arm.

use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::emitter::Emitter;
use crate::ir::HotTest;
use crate::model::ArmId;
use crate::source::{Match, MatchArm, without_bindings};

pub(super) fn emit(source: &Match, hot: &[HotTest<ArmId>], emitter: &Emitter<'_>) -> TokenStream {
    if hot.is_empty() {
        return source.plain();
    }
    let found = emitter.names.get("hot");
    let tests = hot.iter().map(|test| {
        let arm = &source.arms[test.target];
        let attributes = arm.copied_attributes();
        let pattern = arm.parsed.as_ref().and_then(without_bindings);
        let hint = emitter.hint(test.otherwise);
        let earlier = arms_that_infer_the_type(source, test.target);
        quote! {
            #earlier
            #attributes #pattern if { #found = true; false } => loop {},
            _ if { if !#found { #hint } false } => loop {},
        }
    });
    let arms = source.arms.iter();
    let expression = source.with_arms(&quote!(#(#tests)* #(#arms)*));
    quote!(let mut #found = false; #expression)
}

/// Never-taken copies of the arms above `hot`, for type inference. A slice pattern needs the
/// scrutinee's type to be known already, and an earlier arm may be what determines it, as `EMPTY` does
/// in `match x.as_ref() { EMPTY => …, [first, ..] => … }`.
fn arms_that_infer_the_type(source: &Match, hot: ArmId) -> TokenStream {
    let has_slice = |arm: &MatchArm| arm.pattern.to_string().contains('[');
    if !has_slice(&source.arms[hot]) {
        return TokenStream::new();
    }
    let earlier = source.arms.entries().take_while(|(id, _)| *id != hot);
    let copies = earlier
        .filter(|(_, arm)| !has_slice(arm))
        .filter_map(|(_, arm)| {
            let (attributes, pattern) = (
                arm.copied_attributes(),
                without_bindings(arm.parsed.as_ref()?)?,
            );
            Some(quote!(#attributes #pattern if false => loop {},))
        });
    copies.collect()
}
