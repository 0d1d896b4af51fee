//! The front end for `dispatch!`.

#[cfg(feature = "cli")]
mod calls;
mod const_context;
mod context;
#[cfg(feature = "cli")]
pub(crate) mod describe;
mod form;
mod fragments;
mod head;
mod match_form;
mod table_form;
mod tokens;

use proc_macro2::TokenStream;
use quote::quote;

use self::context::{Caller, Context, Locate};
use self::form::{Form, parse};
use self::tokens::Errors;
use crate::emit::Names;

/// Expands a call of `dispatch!`.
pub fn expand(input: TokenStream, locate: Locate) -> TokenStream {
    let names = Names::avoiding(&input.to_string());
    let (context, input) = Context::of_call(input, locate);
    let mut errors = Errors::default();
    match parse(input, &mut errors) {
        Ok((head, Form::Match(mut source))) => {
            let caller = Caller::Around(source.keyword.span());
            let expanded = errors
                .check()
                .and_then(|()| match_form::expand(&mut source, &head, &context, caller, &names));
            let block = expanded.unwrap_or_else(|error| {
                let (error, plain) = (error.into_compile_error(), source.plain());
                quote!(#error #plain)
            });
            match &source.attributes[..] {
                [] => quote!({ #block }),
                // An expression takes attributes only in a few places, and this is one.
                attributes => quote!({ #(#attributes)* { #block } }),
            }
        }
        Ok((head, Form::Table(mut form))) => {
            let expanded = errors
                .check()
                .and_then(|()| form.expand(&head, &context, &names));
            expanded.unwrap_or_else(|error| form.stand_in(&head, &error.into_compile_error()))
        }
        Err(error) => {
            errors.push(error);
            let errors = errors.check().err().map(syn::Error::into_compile_error);
            quote!({ #errors })
        }
    }
}
