//! The front end for `dispatch!`.

mod const_context;
mod context;
#[cfg(feature = "cli")]
pub(crate) mod describe;
mod fragments;
mod head;
mod match_form;
mod pattern;
mod table_form;
mod tokens;

use proc_macro2::TokenStream;
use quote::quote;
use syn::Attribute;
use syn::parse::{ParseStream, Parser};

use self::context::{Caller, Context, Locate};
use self::head::Head;
use self::match_form::Match;
use self::table_form::TableForm;
use self::tokens::{Errors, is_word, unwrapped};
use crate::emit::Names;

enum Form {
    Match(Match),
    Table(Box<TableForm>),
}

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

/// Fails only where nothing can be made of the input. Other mistakes go to `errors`.
fn parse(input: TokenStream, errors: &mut Errors) -> syn::Result<(Head, Form)> {
    let split = |input: ParseStream<'_>| Ok((input.call(Attribute::parse_outer)?, input.parse()?));
    let (mut attributes, rest) = split.parse2(unwrapped(input).into_iter().collect())?;
    let mut head = Head::take(&mut attributes, errors);
    let tokens = unwrapped(rest);
    let form = if tokens.first().is_some_and(|first| is_word(first, "match")) {
        Form::Match(Match::parse(attributes, &tokens, errors)?)
    } else {
        let form = TableForm::parse(attributes, &tokens, &mut head, errors);
        Form::Table(Box::new(form))
    };
    Ok((head, form))
}
