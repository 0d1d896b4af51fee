//! A copy of a pattern that only tests: `Move { x, .. }` becomes `Move { x: _, .. }`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Pat, PatIdent};

use super::pattern::seems_catch_all;
use super::tokens::quiet;

/// A pattern that binds nothing, and matches about what `pattern` does.
pub fn without_bindings(pattern: &Pat) -> Option<TokenStream> {
    copy(pattern, false)
}

/// A pattern that matches exactly what `pattern` does, and triggers no lints. It keeps the names,
/// since one in lower case may still be a constant.
pub fn quiet_copy(pattern: &Pat) -> Option<TokenStream> {
    copy(pattern, true)
}

fn copy(pattern: &Pat, keeps_names: bool) -> Option<TokenStream> {
    let without_bindings = |pattern: &Pat| copy(pattern, keeps_names);
    let all = |patterns: &mut dyn Iterator<Item = &Pat>| {
        patterns.map(without_bindings).collect::<Option<Vec<_>>>()
    };
    Some(match pattern {
        Pat::Ident(
            binding @ PatIdent {
                subpat: Some((_, below)),
                ..
            },
        ) => {
            // Keep the name if possible, since all alternatives must bind the same names, and another
            // one may bind this name without an `@`.
            let is_kept = keeps_names && binding.by_ref.is_none() && binding.mutability.is_none();
            let (name, below) = (
                is_kept.then(|| with_quiet_span(&binding.ident)).into_iter(),
                without_bindings(below)?,
            );
            quote!(#(#name @)* #below)
        }
        Pat::Ident(binding) if binding.by_ref.is_some() || binding.mutability.is_some() => {
            quote!(_)
        }
        Pat::Wild(_) => quote!(_),
        _ if seems_catch_all(pattern) && !keeps_names => quote!(_),
        // Most likely a constant. If it is a binding after all, it goes unused here.
        Pat::Ident(name) => with_quiet_span(&name.ident),
        Pat::Lit(_) | Pat::Path(_) | Pat::Range(_) | Pat::Rest(_) => pattern.to_token_stream(),
        Pat::Paren(paren) => {
            let inner = without_bindings(&paren.pat)?;
            quote!((#inner))
        }
        Pat::Or(or) => {
            let cases = all(&mut or.cases.iter())?;
            quote!(#(#cases)|*)
        }
        Pat::Reference(reference) => {
            let (mutability, inner) = (&reference.mutability, without_bindings(&reference.pat)?);
            quote!(& #mutability (#inner))
        }
        Pat::Tuple(tuple) => {
            let elements = all(&mut tuple.elems.iter())?;
            quote!((#(#elements,)*))
        }
        Pat::Slice(slice) => {
            let elements = all(&mut slice.elems.iter())?;
            quote!([#(#elements),*])
        }
        Pat::TupleStruct(variant) if variant.qself.is_none() => {
            let (path, fields) = (&variant.path, all(&mut variant.elems.iter())?);
            quote!(#path(#(#fields),*))
        }
        Pat::Struct(variant) if variant.qself.is_none() => {
            let fields = variant.fields.iter().filter(|field| field.attrs.is_empty());
            let members = fields.clone().map(|field| with_quiet_span(&field.member));
            let (path, patterns) = (&variant.path, all(&mut fields.map(|field| &*field.pat))?);
            // The pattern of a union has exactly one field, and no `..`.
            let is_whole = variant.rest.is_none() && patterns.len() == variant.fields.len();
            let rest = (!is_whole).then(|| quote!(..));
            quote!(#path { #(#members: #patterns,)* #rest })
        }
        _ => return None,
    })
}

/// The name, with a span at which lints do not fire.
fn with_quiet_span(name: &impl ToTokens) -> TokenStream {
    let tokens = name.to_token_stream().into_iter().map(|mut token| {
        token.set_span(quiet(token.span()));
        token
    });
    tokens.collect()
}
