//! What a scan finds in a file. All ranges are bytes of that file.

use std::collections::BTreeSet;
use std::ops::Range;

use proc_macro2::{TokenStream, TokenTree};

/// A `match`, a `matches!`, or a call of `dispatch!`.
#[derive(Debug)]
pub struct Site {
    /// The file's position among the sources.
    pub file: usize,
    pub line: usize,
    pub range: Range<usize>,
    pub form: Form,
    /// The name of the function or macro in which it stands.
    pub owner: String,
    /// About how many patterns it tells apart.
    pub patterns: usize,
    /// The position of its function among the `const fn`s, if that is one.
    pub const_fn: Option<usize>,
    pub in_exported_macro: bool,
}

#[derive(Debug)]
pub enum Form {
    Match,
    Matches,
    Call {
        /// Where the first token inside the brackets is.
        inside: usize,
        settings: Vec<Setting>,
    },
}

/// One option in a `#[bcst(…)]`.
#[derive(Debug)]
pub struct Setting {
    pub name: String,
    /// Its value, if that is a string.
    pub text: Option<String>,
    pub range: Range<usize>,
}

#[derive(Debug)]
pub struct ConstFn {
    pub file: usize,
    pub name: String,
    /// Where the word `const` is.
    pub keyword: Range<usize>,
    /// The words at the head of its `impl`, among which is the name of its type.
    pub impl_words: BTreeSet<String>,
    /// The words in its body, among which are the names of the functions that it calls.
    pub body_words: BTreeSet<String>,
}

impl Site {
    /// The string that a present call of `dispatch!` gives this option.
    pub fn option(&self, name: &str) -> Option<&str> {
        let Form::Call { settings, .. } = &self.form else {
            return None;
        };
        let setting = settings.iter().find(|setting| setting.name == name)?;
        setting.text.as_deref()
    }
}

impl Setting {
    /// Reads a list such as `name = "op", values`.
    pub fn list(tokens: TokenStream) -> Vec<Self> {
        let tokens = Vec::from_iter(tokens);
        let is_comma =
            |token: &TokenTree| matches!(token, TokenTree::Punct(mark) if mark.as_char() == ',');
        let read = |option: &[TokenTree]| {
            let (first, last) = (option.first()?, option.last()?);
            let text = syn::parse2::<syn::LitStr>(last.clone().into());
            Some(Self {
                name: first.to_string(),
                text: text.ok().map(|text| text.value()),
                range: first.span().byte_range().start..last.span().byte_range().end,
            })
        };
        tokens.split(is_comma).filter_map(read).collect()
    }
}
