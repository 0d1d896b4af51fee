//! Reads the fields of a function that are Rust, and writes the function.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::parse::{Parse, ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Expr, Pat, PatType, Token, Type, Visibility};

use super::Error;
use super::function::{Function, Located};
use super::record::Recording;
use crate::check::{Checked, check};
use crate::emit::function::{self, Results, position_type};
use crate::emit::{Names, key};
use crate::model::{KeyType, Setting, Variant};
use crate::plan::{Bodies, plan};

/// The parser recurses on nested Rust. With fields this short, it stays within its stack.
const LONGEST_FIELD: usize = 8 << 10;

impl Function {
    /// The function's item. While `recording`, it counts its queries.
    pub(super) fn item(&self, recording: Option<&Recording>) -> Result<TokenStream, Error> {
        let table = self.table(recording.is_some())?;
        let checked = check(&table).map_err(|faults| self.report(&faults))?;
        let name = self.rust("name", "a function's name", Ident::parse)?;
        let visibility = self.rust("visibility", "a visibility", Visibility::parse)?;
        let returns = self.rust("returns", "a type", Type::parse)?;
        let parameters = self.rust(
            "params",
            "a list of parameters",
            Punctuated::<PatType, Token![,]>::parse_terminated,
        )?;
        let is_key = |parameter: &PatType| matches!(&*parameter.pat, Pat::Ident(name) if name.ident == "key");
        if parameters.iter().flatten().any(is_key) {
            let cause = "`key` is the name of the first parameter; list only those after it";
            return Err(self.error("params", cause));
        }
        let constant = self
            .fields
            .get("const")
            .map(|constant| constant.value.flag("const"));
        let constant = constant
            .transpose()
            .map_err(|cause| self.error("const", cause))?
            == Some(true);
        let (results, bodies) = self.results(&checked)?;
        let plan = plan(&checked, bodies).map_err(|fault| self.report(&[fault]))?;

        let texts = self
            .fields
            .values()
            .chain(self.arms.iter().flat_map(|arm| &arm.value));
        let texts: Vec<_> = texts.filter_map(|text| text.value.text("").ok()).collect();
        let names = Names::avoiding(&texts.join(" "));
        let mut bind_key = key::bind(&table, &quote!(&key), |_| Span::call_site(), &names);
        let recorder = self.recorder(recording, constant)?;
        bind_key.extend(recorder.map(|recorder| recorder.key(&checked, &names)));
        let body = function::body(&checked, &plan, (&results, bodies), &bind_key, &names);

        let docs = self.docs(returns.is_some())?;
        let visibility = visibility.map_or_else(|| quote!(pub), ToTokens::into_token_stream);
        let constant = constant.then(|| quote!(const));
        let key_type = match table.key_type {
            KeyType::Str => quote!(&str),
            KeyType::Bytes => quote!(&[u8]),
            scalar => format_ident!("{}", scalar.name()).into_token_stream(),
        };
        let returns = returns.map_or_else(
            || position_type(table.options.variant),
            ToTokens::into_token_stream,
        );
        Ok(quote! {
            #(#[doc = #docs])*
            #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
            #[inline]
            #visibility #constant fn #name(key: #key_type, #parameters) -> #returns { #body }
        })
    }

    /// What the arms give, and whether they are constants.
    pub(crate) fn results(&self, table: &Checked) -> Result<(Results, Bodies), Error> {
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
        if table.options.variant == Variant::Full {
            return Err(self.error(
                "returns",
                "the full variant returns `Result<usize, usize>`; remove `returns` and the values",
            ));
        }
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
        if default.is_none() && table.classes.iter().any(|class| class.arms().is_empty()) {
            return Err(self.error(
                "returns",
                "some keys have no arm; add `default = \"…\"` for them",
            ));
        }
        let bodies = Bodies::of(values.iter().chain(&default).map(crate::value::is_constant));
        // As an arm, `{ 2 } - 1` would end at its block. The group keeps it whole.
        let whole = |value: Expr| Group::new(Delimiter::None, quote!(#value)).into_token_stream();
        let values = values.into_iter().map(whole).collect();
        Ok((Results::Expressions(values, default.map(whole)), bodies))
    }

    /// The lines of the doc comment, with nothing that could end or disguise it.
    fn docs(&self, has_values: bool) -> Result<Vec<String>, Error> {
        let usual = if has_values {
            "Gives the value of the arm that has `key`."
        } else {
            "Gives the position of the arm that has `key`."
        };
        let is_hidden = |c: char| {
            c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
        };
        let lines = self.get("doc")?.unwrap_or(usual).lines();
        Ok(lines
            .map(|line| format!(" {}", line.replace(is_hidden, " ")))
            .collect())
    }

    fn rust<T>(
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
