//! Reads the fields of a function that are Rust.

use bcst_expand::emit::Results;
use bcst_expand::memory::check_room_to_parse;
use bcst_expand::source::ConstResults;
use bcst_expand::source::value::is_constant;
use bcst_plan::model::{Bodies, Options, Setting, Variant};
use proc_macro2::{Delimiter, Group};
use quote::{ToTokens, quote};
use syn::Expr;
use syn::parse::{Parse, ParseStream, Parser};

use super::error::Error;
use super::function::{Function, Located};

/// The parser recurses on nested Rust. With fields this short, it stays within its stack.
const LONGEST_FIELD: usize = 8 << 10;

impl Function {
    /// What the arms give, and whether they are constants.
    pub(super) fn results(&self, options: &Options) -> Result<(Results, Bodies), Error> {
        if !self.fields.contains_key("returns") {
            let mut values = self
                .arms
                .iter()
                .flat_map(|arm| &arm.value)
                .chain(self.fields.get("default"));
            return match values.next() {
                Some(value) => Err(self.error_at(
                    value.offset,
                    None,
                    "values need a type; add `returns = \"…\"` to the function",
                )),
                None => Ok((Results::Positions, Bodies::Values)),
            };
        }
        if options.variant == Variant::Full {
            return Err(self.error(
                "returns",
                "the full variant returns `Result<usize, usize>`; remove `returns` and the values",
            ));
        }
        let values = self.arms.iter().flat_map(|arm| &arm.value);
        check_room_to_parse(values.filter_map(|value| value.value.text("value").ok()))
            .map_err(|cause| self.error("returns", cause))?;
        let values = Error::gather(self.arms.iter().enumerate().map(
            |(at, arm)| match &arm.value {
                Some(value) => self.parse(value, Some(at), ("value", "an expression"), Expr::parse),
                None => Err(self.error_at(
                    arm.keys[0].offset,
                    Some(at),
                    "this arm has no `value`; with `returns`, each needs one",
                )),
            },
        ))?;
        let default = self.rust("default", "an expression", Expr::parse)?;
        let bodies = Bodies::of(values.iter().chain(&default).map(is_constant));
        // As an arm, `{ 2 } - 1` would end at its block. The group keeps it whole.
        let whole = |value: Expr| Group::new(Delimiter::None, quote!(#value)).into_token_stream();
        let arms: Vec<_> = values.into_iter().map(whole).collect();
        let miss = default.map(whole);
        let const_results = ConstResults::of(
            arms.iter().cloned().map(Some).collect(),
            miss.clone(),
            options.values,
        );
        let bodies = if const_results.is_some() {
            Bodies::Values
        } else {
            bodies
        };
        Ok((
            Results::Expressions {
                arms: arms.into(),
                miss,
                const_results,
            },
            bodies,
        ))
    }

    pub(super) fn rust<T>(
        &self,
        field: &str,
        what: &str,
        parser: fn(ParseStream<'_>) -> syn::Result<T>,
    ) -> Result<Option<T>, Error> {
        let text = self.fields.get(field);
        text.map(|text| self.parse(text, None, (field, what), parser))
            .transpose()
    }

    fn parse<T>(
        &self,
        text: &Located<Setting>,
        arm: Option<usize>,
        (field, what): (&str, &str),
        parser: fn(ParseStream<'_>) -> syn::Result<T>,
    ) -> Result<T, Error> {
        let parsed = match &text.value {
            Setting::Text(text) if text.len() > LONGEST_FIELD => Err(format!(
                "`{field}` is longer than the limit of {LONGEST_FIELD} bytes; move the code into a function, and call that"
            )),
            // `value = 3` and `value = true` mean the same in Rust.
            Setting::Text(text) | Setting::Number(text) => {
                parser.parse_str(text).map_err(|error| {
                    format!("`{field}` is read as Rust, and {text:?} is not {what}: {error}")
                })
            }
            Setting::Flag(flag) => parser
                .parse_str(&flag.to_string())
                .map_err(|_| format!("`{field}` takes {what} in quotes")),
            Setting::List(_) => Err(format!("`{field}` takes {what} in quotes")),
        };
        parsed.map_err(|cause| self.error_at(text.offset, arm, cause))
    }
}
