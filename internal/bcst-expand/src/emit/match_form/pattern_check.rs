//! A copy of the user's patterns, which keeps rustc's checks after a plan has replaced them.
//!
//! For `3 => load(), n @ 5..=9 if ready() => short(n), _ => illegal()`:
//!
//! ```text
//! let _ = || match __conjure(__scrutinee) { 3 => (), 5..=9 if true => (), _ => () };
//! ```

use proc_macro2::{Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Lit, Pat};

use crate::emit::emitter::Emitter;
use crate::emit::names::Names;
use crate::ir::{Checked, Keys};
use crate::model::{Map, Pattern};
use crate::source::tokens::{has_token, is_capitalised, is_variable, quiet};
use crate::source::value::may_be_place;
use crate::source::{KeyPattern, Match, Role, Wrapper, quiet_copy, without_bindings};

/// Up to this many arms, every pattern is copied.
const MAX_COPIED: usize = 200;

/// The name of a reference to the scrutinee.
pub(crate) fn reference(source: &Match, names: &Names) -> Ident {
    let mut reference = names.get("scrutinee");
    reference.set_span(quiet(source.scrutinee.span()));
    reference
}

/// A `match` on the user's patterns that never runs, for rustc to check their types and to
/// find missing cases and dead arms. It is in a closure, since a `const fn` cannot match strings.
pub(crate) fn emit(
    source: &Match,
    roles: &[Role],
    reference: &Ident,
    emitter: &Emitter<'_>,
) -> TokenStream {
    let mut wrappers = roles.iter().flat_map(Role::wrappers).peekable();
    let is_wrapped = wrappers.peek().is_some();
    // A slice is unsized, so it is matched in place, where no name may be bound. Anything else is
    // matched by value, since rustc then lets the patterns leave out an uninhabited variant.
    let is_in_place = wrappers.find(|wrapper| **wrapper != Wrapper::Tuple) == Some(&Wrapper::Slice)
        && !is_variable(source.scrutinee.clone())
        && syn::parse2(source.scrutinee.clone()).map_or(true, |it| may_be_place(&it));
    let arms = source
        .arms
        .iter()
        .zip(roles)
        .zip(worth_copying(roles, emitter.table));
    let arms = arms
        .filter(|(_, is_copied)| *is_copied)
        .map(|((arm, role), _)| {
            let attributes = arm.copied_attributes();
            let guard = arm.guard.as_ref().map(|_| quote!(if true));
            let (pattern, uses) = match role {
                Role::Keyed { bare, .. } if emitter.ignores_case() => {
                    (in_lower_case(bare.clone()), Some(TokenStream::new()))
                }
                Role::Keyed { bare, .. } => (bare.clone(), Some(TokenStream::new())),
                _ if is_wrapped => {
                    let pattern = arm.parsed.as_ref().and_then(if is_in_place {
                        without_bindings
                    } else {
                        quiet_copy
                    });
                    (pattern.unwrap_or_default(), Some(TokenStream::new()))
                }
                _ => (arm.pattern.clone(), arm.parsed.as_ref().and_then(uses)),
            };
            // Only as a last resort, since `#[allow]` is an error under `#[forbid]`.
            let allow = uses
                .is_none()
                .then(|| quote!(#[allow(unused_variables, unused_mut)]));
            // Give the copy's body the span of the original's last token, since rustc suggests adding a
            // missing arm after the last body.
            let end = arm.body.clone().into_iter().last();
            let end = end.map_or_else(Span::call_site, |end| end.span());
            let body = match uses.filter(|uses| !uses.is_empty()) {
                Some(uses) => quote!({ #uses }),
                None => quote_spanned!(end=> ()),
            };
            quote!(#attributes #allow #pattern #guard => #body,)
        });
    if is_in_place {
        let value = quote_spanned!(reference.span()=> *#reference);
        return quote_spanned!(emitter.names.anchor=> let _ = || match #value { #(#arms)* };);
    }
    let mut conjure = emitter.names.get("conjure");
    conjure.set_span(reference.span());
    let value = quote_spanned!(reference.span()=> #conjure(#reference));
    let declare = emitter
        .names
        .anchored(quote!(fn #conjure<T>(_: &T) -> T { loop {} }));
    quote_spanned!(emitter.names.anchor=> #declare let _ = || match #value { #(#arms)* };)
}

/// For each arm, whether to copy its pattern. rustc's checks take quadratic time, so a long list of
/// strings is thinned out. String literals are never exhaustive, so rustc only needs the first arm,
/// arms that share a key with another or have no keys, and all arms from the first catch-all on.
fn worth_copying(roles: &[Role], table: &Checked) -> Vec<bool> {
    let strings = match &table.keys {
        Keys::Strings(strings) if roles.len() > MAX_COPIED => strings,
        _ => return vec![true; roles.len()],
    };
    let folded = |key: &KeyPattern| match &key.pattern {
        Pattern::Bytes(bytes) => strings.fold(bytes),
        Pattern::Range(..) => Vec::new(),
    };
    let keys = roles.iter().flat_map(Role::keys);
    let times = Map::grouping(keys.map(|key| (folded(key), ())).collect());
    let is_open = |role: &&Role| !matches!(role, Role::Wildcard | Role::Name);
    let before_catch_all = roles.iter().take_while(is_open).count();
    let is_needed = |(at, role): (usize, &Role)| {
        let is_shared = |key| times.get(&folded(key)).is_some_and(|all| all.len() > 1);
        at == 0
            || at >= before_catch_all
            || role.keys().is_empty()
            || role.keys().iter().any(is_shared)
    };
    roles.iter().enumerate().map(is_needed).collect()
}

/// Statements that use each name in a pattern, so that none draws a warning. `None` if the names
/// cannot be seen.
fn uses(pattern: &Pat) -> Option<TokenStream> {
    match pattern {
        Pat::Ident(binding) => {
            let name = &binding.ident;
            let is_mutable = binding.by_ref.is_none() && binding.mutability.is_some();
            let borrow = is_mutable.then(|| quote!(&mut));
            let below = binding.subpat.iter().map(|(_, below)| uses(below));
            let below: TokenStream = below.collect::<Option<_>>()?;
            Some(quote!(let _ = #borrow #name; #below))
        }
        Pat::Or(or) => or.cases.iter().map(uses).collect(),
        Pat::Slice(slice) => slice.elems.iter().map(uses).collect(),
        Pat::Paren(paren) => uses(&paren.pat),
        Pat::Reference(reference) => uses(&reference.pat),
        Pat::Macro(call) => (!may_bind(call.mac.tokens.clone())).then(TokenStream::new),
        Pat::Lit(_) | Pat::Path(_) | Pat::Range(_) | Pat::Rest(_) | Pat::Wild(_) => {
            Some(TokenStream::new())
        }
        _ => None,
    }
}

/// Whether a macro's input has an identifier that is not capitalised, and so may be a binding.
fn may_bind(input: TokenStream) -> bool {
    has_token(
        input,
        |token| matches!(token, TokenTree::Ident(name) if !is_capitalised(name)),
    )
}

/// The pattern with its string literals in lower case, so that rustc reports the arms that
/// `ignore_case` makes unreachable.
fn in_lower_case(pattern: TokenStream) -> TokenStream {
    let fold = |token: TokenTree| {
        let mut folded: TokenTree = match (&token, syn::parse2(token.to_token_stream())) {
            (TokenTree::Group(group), _) => {
                Group::new(group.delimiter(), in_lower_case(group.stream())).into()
            }
            (_, Ok(Lit::Str(text))) => Literal::string(&text.value().to_ascii_lowercase()).into(),
            (_, Ok(Lit::ByteStr(bytes))) => {
                Literal::byte_string(&bytes.value().to_ascii_lowercase()).into()
            }
            _ => return token,
        };
        folded.set_span(token.span());
        folded
    };
    pattern.into_iter().map(fold).collect()
}
