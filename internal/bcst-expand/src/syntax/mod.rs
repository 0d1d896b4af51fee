//! The front end for `dispatch!`.

#[cfg(feature = "explain")]
mod calls;
mod context;
#[cfg(feature = "explain")]
pub mod describe;
mod form;
mod fragments;
mod head;
mod host;
mod match_form;
mod plain;
mod signature;
mod table_form;
mod tokens;

use proc_macro2::TokenStream;
use quote::quote;

use self::context::{Context, Locate};
use self::form::Form;
use self::host::Host;
use self::plain::plain;
use self::tokens::Errors;
use crate::emit::Names;
use crate::source::tokens::{has_token, is_word};

/// Expands a call of `dispatch!`.
pub fn expand(input: TokenStream, locate: Locate) -> TokenStream {
    let (context, input) = Context::of_call(input, locate);
    if let Some(plain) = (Host::current() == Host::Editor)
        // The braces of a `match` may not have been typed yet.
        .then(|| plain(input.clone()).or_else(|| plain(quote!(#input {}))))
        .flatten()
    {
        return quote!({ #plain });
    }
    let names = Names::for_input(&input);
    let is_ignore_case = |token: &_| is_word(token, "ignore_case");
    let mut errors = Errors::default();
    let expanded = match form::parse(input.clone(), &mut errors) {
        Ok((head, Form::Match(mut source))) => errors.check().and_then(|()| {
            let call_site = context.call_site(source.keyword.span());
            let block = match_form::expand(&mut source, &head, &context, &call_site, &names)?;
            Ok(match &source.attributes[..] {
                [] => quote!({ #block }),
                // An expression may have attributes only in a few places. The tail of a block is one of
                // them.
                attributes => quote!({ #(#attributes)* { #block } }),
            })
        }),
        Ok((head, Form::Table(mut form))) => {
            let expanded = errors
                .check()
                .and_then(|()| form.expand(&head, &context, &names));
            Ok(expanded
                .unwrap_or_else(|error| form.placeholder(&head, &error.into_compile_error())))
        }
        // For a syntax error, emit the plain `match`, since rustc reports errors better than syn. If
        // rustc accepts it, the plain `match` behaves correctly, except under `ignore_case`.
        Err(_) if plain(input.clone()).is_some() && !has_token(input.clone(), is_ignore_case) => {
            let errors = errors.check().err().map(syn::Error::into_compile_error);
            let plain = plain(input.clone());
            Ok(quote!({ #errors #plain }))
        }
        Err(error) => {
            errors.push(error);
            errors.check().map(|()| TokenStream::new())
        }
    };
    // Emit the user's plain `match` along with the error, so that rustc still checks names and types.
    expanded.unwrap_or_else(|error| {
        let plain = plain(input.clone());
        let error = error.into_compile_error();
        quote!({ #error #plain })
    })
}
