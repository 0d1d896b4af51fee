//! Writes an arm under another pattern.
//!
//! `n @ 5..=9 if ready() => short(n)` becomes `n if /* the class is right */ && (ready()) => short(n)`.

use proc_macro2::{Delimiter, Group, TokenStream};
use quote::quote;

use crate::source::tokens::{is_word, quiet};
use crate::source::{MatchArm, expect_as_allow};

/// The arm under another pattern, and with `condition` ahead of its guard.
pub fn rewritten(
    arm: &MatchArm,
    pattern: &TokenStream,
    condition: Option<TokenStream>,
) -> TokenStream {
    let guard = match (condition, &arm.guard) {
        // A `let` guard cannot be parenthesised. It needs no parentheses, since it cannot be an operand
        // of `||`.
        (Some(condition), Some(guard)) if starts_let(guard) => Some(quote!(#condition && #guard)),
        (Some(condition), Some(guard)) => {
            let mut whole = Group::new(Delimiter::Parenthesis, guard.clone());
            whole.set_span(quiet(arm.arrow));
            Some(quote!(#condition && #whole))
        }
        (condition, guard) => condition.or_else(|| guard.clone()),
    };
    let attributes = arm.attributes.iter().map(expect_as_allow);
    let rest = arm.after_pattern(guard.as_ref());
    quote!(#(#attributes)* #pattern #rest)
}

/// Whether a guard has a `let` of its own, and not merely one of an `if let` within it.
fn starts_let(guard: &TokenStream) -> bool {
    fn has_let(guard: &syn::Expr) -> bool {
        match guard {
            syn::Expr::Binary(chain) => has_let(&chain.left) || has_let(&chain.right),
            _ => matches!(guard, syn::Expr::Let(_)),
        }
    }
    let has = |word| guard.clone().into_iter().any(|token| is_word(&token, word));
    has("let")
        && syn::parse2(guard.clone())
            .map_or_else(|_| !has("if") && !has("while"), |guard| has_let(&guard))
}
