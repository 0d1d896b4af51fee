//! Finds the sites and the `const fn`s of a file.
//!
//! It reads tokens and not syntax, since the body of a `macro_rules!` and the arguments of a
//! macro have no other form. A wrong guess does no harm: that site fails to build, and is dropped.

use std::collections::BTreeSet;
use std::ops::Range;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use super::site::{ConstFn, Form, Setting, Site};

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
        let arms = Vec::from_iter(arms.stream());
        let alternatives = arms.iter().filter(|token| is(token, "|")).count();
        self.sites.push(Site {
            file: self.file,
            line: keyword.span().start().line,
            range,
            form,
            owner: around.owner.clone(),
            patterns: arms
                .windows(2)
                .filter(|pair| has_arrow(pair))
                .count()
                .max(2)
                + alternatives,
            const_fn: around.const_fn,
            in_exported_macro: around.in_exported_macro,
        });
    }
}

/// The `match` or `matches!` whose keyword is at `at`, with its range and the group of its arms.
fn plain_site(tokens: &[TokenTree], at: usize) -> Option<(Form, Range<usize>, &Group)> {
    let (form, first, arms) = match &tokens[at..] {
        _ if at > 0 && is(&tokens[at - 1], "$") => return None,
        [word, rest @ ..] if is(word, "match") => {
            (Form::Match, lints_start(tokens, at), arms_in(rest)?)
        }
        [word, bang, TokenTree::Group(arms), ..] if is(word, "matches") && is(bang, "!") => {
            (Form::Matches, path_start(tokens, at), arms)
        }
        _ => return None,
    };
    Some((
        form,
        range_of(&tokens[first]).start..arms.span().byte_range().end,
        arms,
    ))
}

/// Finds the arms in what follows a `match`. The scrutinee may have braces too, as in
/// `match unsafe { *p } { … }` and `match match a { … } { … }`.
fn arms_in(tokens: &[TokenTree]) -> Option<&Group> {
    let (mut inner_matches, mut blocks_due) = (0, 0);
    for (at, token) in tokens
        .iter()
        .enumerate()
        .take_while(|(_, token)| !is(token, ";"))
    {
        inner_matches += usize::from(is(token, "match"));
        blocks_due += usize::from(
            ["if", "unsafe", "const", "loop"]
                .iter()
                .any(|word| is(token, word)),
        );
        let Some(group) = braces(token).filter(|_| at > 0 && !is(&tokens[at - 1], "!")) else {
            continue;
        };
        let arms = Vec::from_iter(group.stream());
        // In a macro, the arms may all be in a `$(…)*`.
        let may_be_arms =
            has_arrow(&arms) || (blocks_due == 0 && arms.iter().any(|token| is(token, "$")));
        match (may_be_arms, inner_matches) {
            (true, 0) => return Some(group),
            (true, _) => inner_matches -= 1,
            (false, _) if arms.is_empty() => return None,
            (false, _) => blocks_due = blocks_due.saturating_sub(1),
        }
    }
    None
}

/// Where the attributes such as `#[allow(…)]` before `at` begin. They must stay on the `match`,
/// since rustc ignores them on a call of a macro.
fn lints_start(tokens: &[TokenTree], mut at: usize) -> usize {
    while let [.., hash, TokenTree::Group(attribute)] = &tokens[..at]
        && is(hash, "#")
        && let Some(name) = attribute.stream().into_iter().next()
        && ["allow", "expect", "warn", "deny", "forbid"]
            .iter()
            .any(|word| is(&name, word))
    {
        at -= 2;
    }
    at
}

/// Where the path begins whose last name is at `at`.
fn path_start(tokens: &[TokenTree], mut at: usize) -> usize {
    while let [before @ .., TokenTree::Punct(first), second] = &tokens[..at]
        && first.as_char() == ':'
        && first.spacing() == proc_macro2::Spacing::Joint
        && is(second, ":")
    {
        // A keyword, as in `if ::core::matches!(…)`, does not touch the colons.
        let touches = |name: &TokenTree| range_of(name).end == first.span().byte_range().start;
        let has_name = matches!(before.last(), Some(name @ TokenTree::Ident(_)) if touches(name));
        at -= 2 + usize::from(has_name);
    }
    at
}

/// The options in the `#[bcst(…)]` attributes with which `tokens` begin.
fn settings(tokens: &[TokenTree]) -> Vec<Setting> {
    let mut settings = Vec::new();
    for pair in tokens.chunks(2).take_while(|pair| is(&pair[0], "#")) {
        if let [_, TokenTree::Group(attribute)] = pair
            && let [name, TokenTree::Group(list)] = &Vec::from_iter(attribute.stream())[..]
            && is(name, "bcst")
        {
            settings.extend(Setting::list(list.stream()));
        }
    }
    settings
}

fn words(tokens: &[TokenTree]) -> BTreeSet<String> {
    let (mut words, mut waiting) = (BTreeSet::new(), tokens.to_vec());
    while let Some(token) = waiting.pop() {
        match token {
            TokenTree::Ident(word) => drop(words.insert(word.to_string())),
            TokenTree::Group(group) => waiting.extend(group.stream()),
            _ => {}
        }
    }
    words
}

/// Whether the token is this word or this mark.
fn is(token: &TokenTree, text: &str) -> bool {
    match token {
        TokenTree::Ident(word) => word == text,
        TokenTree::Punct(mark) => text.chars().eq([mark.as_char()]),
        _ => false,
    }
}

fn has_arrow(tokens: &[TokenTree]) -> bool {
    tokens
        .windows(2)
        .any(|pair| is(&pair[0], "=") && is(&pair[1], ">"))
}

fn braces(token: &TokenTree) -> Option<&Group> {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => Some(group),
        _ => None,
    }
}

fn range_of(token: &TokenTree) -> Range<usize> {
    token.span().byte_range()
}
