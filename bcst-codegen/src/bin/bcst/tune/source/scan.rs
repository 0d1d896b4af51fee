//! Finds the sites and the `const fn`s of a file.
//!
//! It reads tokens and not syntax, since the body of a `macro_rules!` and the arguments of a
//! macro have no other form. A wrong guess does no harm: that site fails to build, and is dropped.

use std::collections::BTreeSet;
use std::ops::Range;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use super::parts::{path_start, patterns, plain_site, settings};
use super::site::{ConstFn, Form, Site};
use super::tokens::{braces, has_arrow, is, range_of, words};

/// Macros whose arguments are text or tokens, and do not run.
const QUOTING: [&str; 5] = [
    "stringify",
    "quote",
    "quote_spanned",
    "parse_quote",
    "concat",
];
/// Deeper brackets are not entered, so that the stack holds.
const DEEPEST: usize = 200;

#[derive(Default)]
pub struct Scan {
    pub sites: Vec<Site>,
    pub const_fns: Vec<ConstFn>,
    /// The position of the file that is being read.
    pub file: usize,
    /// Whether the package has a `dispatch!` of its own, so that only `bcst::dispatch!` is ours.
    pub has_own_dispatch: bool,
    /// The name by which the package knows bcst.
    pub bcst: String,
}

/// What surrounds some tokens.
#[derive(Clone, Default)]
struct Around {
    owner: String,
    const_fn: Option<usize>,
    impl_words: BTreeSet<String>,
    in_exported_macro: bool,
    depth: usize,
}

impl Scan {
    /// Gives `None` if the text is not made of Rust's tokens.
    pub fn read(&mut self, text: &str) -> Option<()> {
        // Spaces in place of a byte-order mark keep every offset.
        let tokens: TokenStream = match text.strip_prefix('\u{feff}') {
            Some(rest) => format!("   {rest}").parse().ok()?,
            None => text.parse().ok()?,
        };
        self.walk(&Vec::from_iter(tokens), &Around::default(), false);
        Some(())
    }

    /// With `is_wrapped`, the tokens are those of a call of `dispatch!`.
    fn walk(&mut self, tokens: &[TokenTree], around: &Around, mut is_wrapped: bool) {
        // Where the present item or statement begins.
        let mut start = 0;
        for (at, token) in tokens.iter().enumerate() {
            if let Some((form, range, arms)) = plain_site(tokens, at)
                && !std::mem::take(&mut is_wrapped)
            {
                self.add(form, token, range, arms, around);
            }
            if let TokenTree::Group(group) = token
                && around.depth < DEEPEST
            {
                self.enter(&tokens[start..at], group, around);
            }
            if is(token, ";") || braces(token).is_some() {
                start = at + 1;
            }
        }
    }

    /// Reads a group, which follows `head` in its item or statement.
    fn enter(&mut self, head: &[TokenTree], group: &Group, around: &Around) {
        let inner = Vec::from_iter(group.stream());
        let mut around = around.clone();
        around.depth += 1;
        match head {
            [.., hash] if is(hash, "#") => {}
            [.., name, bang] if is(bang, "!") && QUOTING.iter().any(|word| is(name, word)) => {}
            [attributes @ .., rules, bang, name] if is(rules, "macro_rules") && is(bang, "!") => {
                around.owner = name.to_string();
                around.in_exported_macro |= words(attributes).contains("macro_export");
                for rule in inner.windows(2) {
                    if let (true, TokenTree::Group(body)) = (is(&rule[0], ">"), &rule[1]) {
                        self.walk(&Vec::from_iter(body.stream()), &around, false);
                    }
                }
            }
            [path @ .., name, bang] if is(bang, "!") && self.is_dispatch(path, name, &inner) => {
                // The table form may have a signature, which ends at a `;`.
                if let Some(end) = inner.iter().position(|token| is(token, ";")) {
                    self.enter_function(&inner[..end], &[], &mut around);
                }
                let form = Form::Call {
                    inside: range_of(&inner[0]).start,
                    settings: settings(&inner),
                };
                let range = range_of(&head[path_start(head, path.len())]).start
                    ..group.span().byte_range().end;
                let arms = inner.last().and_then(braces).unwrap_or(group);
                self.add(form, name, range, arms, &around);
                self.walk(&inner, &around, true);
            }
            _ => {
                if group.delimiter() == Delimiter::Brace
                    && !self.enter_function(head, &inner, &mut around)
                    && head.iter().any(|token| is(token, "impl"))
                {
                    around.impl_words = words(head);
                }
                self.walk(&inner, &around, false);
            }
        }
    }

    fn is_dispatch(&self, path: &[TokenTree], name: &TokenTree, inner: &[TokenTree]) -> bool {
        let is_named = matches!(path, [.., krate, _, _] if is(krate, &self.bcst));
        let could_be = |token| is(token, "match") || is(token, "matches");
        is(name, "dispatch")
            && (is_named || !self.has_own_dispatch)
            && (inner.iter().any(could_be) || has_arrow(inner))
    }

    /// If `head` is that of a function, makes it the one that is `around`.
    fn enter_function(
        &mut self,
        head: &[TokenTree],
        body: &[TokenTree],
        around: &mut Around,
    ) -> bool {
        let is_definition =
            |pair: &[TokenTree]| is(&pair[0], "fn") && !matches!(pair[1], TokenTree::Group(_));
        let Some(at) = head.windows(2).position(is_definition) else {
            return false;
        };
        // In a macro, `fn $name` has none.
        if let TokenTree::Ident(name) = &head[at + 1] {
            around.owner = name.to_string().trim_start_matches("r#").into();
        }
        let keyword = head[..at].iter().find(|token| is(token, "const"));
        around.const_fn = keyword.map(|_| self.const_fns.len());
        self.const_fns.extend(keyword.map(|keyword| ConstFn {
            file: self.file,
            name: around.owner.clone(),
            keyword: range_of(keyword),
            impl_words: around.impl_words.clone(),
            body_words: words(body),
        }));
        true
    }

    fn add(
        &mut self,
        form: Form,
        keyword: &TokenTree,
        range: Range<usize>,
        arms: &Group,
        around: &Around,
    ) {
        self.sites.push(Site {
            file: self.file,
            line: keyword.span().start().line,
            range,
            form,
            owner: around.owner.clone(),
            patterns: patterns(arms),
            const_fn: around.const_fn,
            in_exported_macro: around.in_exported_macro,
        });
    }
}
