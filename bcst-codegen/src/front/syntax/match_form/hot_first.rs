//! Tables whose keys the macro cannot see: the hot arms are tested first.
//!
//! The user's arms stay as written, so they alone decide the result. Ahead of them go arms that
//! test the hot patterns and are never taken. The optimiser sees that the second test of a
//! pattern must agree with the first, and jumps from the first straight to the arm.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Pat;

use super::parse::Match;
use crate::emit::Names;
use crate::front::syntax::pattern::seems_catch_all;
use crate::front::syntax::tokens::quiet;
use crate::model::{Scale, Weight};

/// An arm is tested first if it takes one in this many of the queries still left.
const HOT: u128 = 5;
const MOST_HOT: usize = 4;

/// The weight of each arm, in whole units.
pub(in crate::front::syntax) fn weights(source: &Match) -> (Vec<u128>, Scale) {
    let weights = source
        .arms
        .iter()
        .map(|arm| arm.weight.unwrap_or(Weight::ZERO));
    let scale = Scale::fitting(weights.clone());
    (weights.map(|weight| scale.apply(weight)).collect(), scale)
}

/// The arms to test first, hottest first.
pub(in crate::front::syntax) fn choose(source: &Match) -> Vec<usize> {
    let (weights, _) = weights(source);
    let mut arms: Vec<_> = (0..weights.len()).collect();
    arms.sort_by_key(|arm| std::cmp::Reverse(weights[*arm]));
    let mut left: u128 = weights.iter().sum();
    let is_hot = |arm: &usize| {
        let is_hot = weights[*arm] > 0 && weights[*arm] * HOT >= left;
        left -= weights[*arm];
        is_hot
    };
    let is_testable = |arm: &usize| {
        let pattern = source.arms[*arm].parsed.as_ref();
        pattern.is_some_and(|pattern| outline(pattern).is_some() && !seems_catch_all(pattern))
    };
    let hot = arms.into_iter().take_while(is_hot).filter(is_testable);
    hot.take(MOST_HOT).collect()
}

pub(super) fn expand(source: &Match, hot: &[usize], names: &Names) -> TokenStream {
    if hot.is_empty() {
        return source.plain();
    }
    let (weights, _) = weights(source);
    let total: u128 = weights.iter().sum();
    let mut left = total;
    let found = names.get("hot");
    let tests = hot.iter().map(|at| {
        let arm = &source.arms[*at];
        let attributes = arm.copied_attributes();
        let pattern = arm.parsed.as_ref().and_then(outline);
        left -= weights[*at];
        let hint = crate::emit::keep_apart(left, weights[*at]);
        quote! {
            #attributes #pattern if { #found = true; false } => loop {},
            _ if { if !#found { #hint } false } => loop {},
        }
    });
    let arms = &source.arms;
    let expression = source.with_arms(&quote!(#(#tests)* #(#arms)*));
    quote!(let mut #found = false; #expression)
}

/// A pattern that binds nothing, and matches about what `pattern` does.
fn outline(pattern: &Pat) -> Option<TokenStream> {
    fn all<'a>(patterns: impl IntoIterator<Item = &'a Pat>) -> Option<Vec<TokenStream>> {
        patterns.into_iter().map(outline).collect()
    }
    Some(match pattern {
        Pat::Ident(binding) if let Some((_, below)) = &binding.subpat => outline(below)?,
        Pat::Ident(binding) if binding.by_ref.is_some() || binding.mutability.is_some() => {
            quote!(_)
        }
        _ if seems_catch_all(pattern) => quote!(_),
        // Most likely a constant. If it is a binding after all, it goes unused here.
        Pat::Ident(name) => quietly(&name.ident),
        Pat::Lit(_) | Pat::Path(_) | Pat::Range(_) | Pat::Rest(_) => pattern.to_token_stream(),
        Pat::Paren(paren) => {
            let inner = outline(&paren.pat)?;
            quote!((#inner))
        }
        Pat::Or(or) => {
            let cases = all(&or.cases)?;
            quote!(#(#cases)|*)
        }
        Pat::Reference(reference) => {
            let (mutability, inner) = (&reference.mutability, outline(&reference.pat)?);
            quote!(& #mutability (#inner))
        }
        Pat::Tuple(tuple) => {
            let elements = all(&tuple.elems)?;
            quote!((#(#elements,)*))
        }
        Pat::Slice(slice) => {
            let elements = all(&slice.elems)?;
            quote!([#(#elements),*])
        }
        Pat::TupleStruct(variant) if variant.qself.is_none() => {
            let (path, fields) = (&variant.path, all(&variant.elems)?);
            quote!(#path(#(#fields),*))
        }
        Pat::Struct(variant) if variant.qself.is_none() => {
            let fields = variant.fields.iter().filter(|field| field.attrs.is_empty());
            let members = fields.clone().map(|field| quietly(&field.member));
            let (path, patterns) = (&variant.path, all(fields.map(|field| &*field.pat))?);
            // The pattern of a union has exactly one field, and no `..`.
            let is_whole = variant.rest.is_none() && patterns.len() == variant.fields.len();
            let rest = (!is_whole).then(|| quote!(..));
            quote!(#path { #(#members: #patterns,)* #rest })
        }
        _ => return None,
    })
}

/// A name about which lints keep quiet.
fn quietly(name: &impl ToTokens) -> TokenStream {
    let tokens = name.to_token_stream().into_iter().map(|mut token| {
        token.set_span(quiet(token.span()));
        token
    });
    tokens.collect()
}
