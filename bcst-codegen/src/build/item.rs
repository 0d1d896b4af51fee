//! Writes a whole function.
//!
//! For a `[[dispatch]]` called `opcode`, on `u8`, that returns `Op`:
//!
//! ```text
//! /// Gives the value of the arm that has `key`.
//! #[inline]
//! pub fn opcode(key: u8) -> Op { … }
//! ```

use bcst_expand::driver::compile;
use bcst_expand::emit::{Names, Results, bind_key, function_body, position_type};
use bcst_files::check_memory;
use bcst_plan::model::{KeyType, Pattern, Table};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::parse::Parse;
use syn::punctuated::Punctuated;
use syn::{Pat, PatType, Token, Type, Visibility};

use super::error::Error;
use super::function::Function;
use super::record::Recording;

impl Function {
    /// The function's item. While `recording`, it counts its queries.
    pub(super) fn item(&self, recording: Option<&Recording>) -> Result<TokenStream, Error> {
        let (table, results) = self.table(recording.is_some())?;
        self.check_room_to_write(&table)?;
        let compiled = compile(&table).map_err(|errors| self.report(&errors))?;
        let has_misses = compiled
            .table
            .classes
            .iter()
            .any(|class| class.arms().is_empty());
        if has_misses && matches!(results, Results::Expressions { miss: None, .. }) {
            let cause = "some keys have no arm; add `default = \"…\"` for them";
            return Err(self.error("returns", cause));
        }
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

        let texts = self
            .fields
            .values()
            .chain(self.arms.iter().flat_map(|arm| &arm.value));
        let texts: Vec<_> = texts.filter_map(|text| text.value.text("").ok()).collect();
        let names = Names::avoiding(&texts.join(" "));
        let mut prelude = bind_key(&table, &quote!(&key), &|_| Span::call_site(), &names);
        let recorder = self.recorder(recording, constant)?;
        prelude.extend(recorder.map(|recorder| recorder.key(&compiled.table, &names)));
        let body = function_body(&compiled, &results, &prelude, &names);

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
            #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
            #[inline]
            #visibility #constant fn #name(key: #key_type, #parameters) -> #returns { #body }
        })
    }

    /// Checks that there is memory for the string keys and the doc comment as formatted Rust.
    fn check_room_to_write(&self, table: &Table) -> Result<(), Error> {
        const EACH_BYTE: u64 = 45;
        const EACH_DOC_LINE: u64 = 1200;
        let keys = table.patterns().map(|(_, pattern)| match pattern {
            Pattern::Bytes(bytes) => bytes.len() as u64,
            Pattern::Range(..) => 0,
        });
        let doc = self.get("doc")?.unwrap_or_default();
        let bytes = (keys.sum::<u64>() + doc.len() as u64) * EACH_BYTE
            + doc.lines().count() as u64 * EACH_DOC_LINE;
        check_memory(bytes).map_err(|cause| self.error("name", cause))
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
}
