//! Tells the two forms of the macro apart.

use proc_macro2::TokenStream;
use syn::Attribute;
use syn::parse::{ParseStream, Parser};

use super::head::Head;
use super::match_form;
use super::plain::matches_input;
use super::table_form::TableForm;
use super::tokens::Errors;
use crate::source::Match;
use crate::source::tokens::{is_word, unwrapped};

pub(super) enum Form {
    Match(Match),
    Table(Box<TableForm>),
}

/// Parses the macro's input. Returns `Err` only if parsing cannot go on, and adds other errors to
/// `errors`.
pub(super) fn parse(input: TokenStream, errors: &mut Errors) -> syn::Result<(Head, Form)> {
    let split = |input: ParseStream<'_>| Ok((input.call(Attribute::parse_outer)?, input.parse()?));
    let (mut attributes, rest) = split.parse2(unwrapped(input).into_iter().collect())?;
    let mut head = Head::take(&mut attributes, errors);
    let tokens = unwrapped(rest);
    let form = if tokens.first().is_some_and(|first| is_word(first, "match")) {
        Form::Match(match_form::parse(attributes, &tokens, errors)?)
    } else if let Some(input) = matches_input(&tokens) {
        Form::Match(match_form::parse_matches(attributes, &tokens[0], input)?)
    } else {
        let form = TableForm::parse(attributes, &tokens, &mut head, errors);
        Form::Table(Box::new(form))
    };
    Ok((head, form))
}
