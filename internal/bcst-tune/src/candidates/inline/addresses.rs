//! Finds the functions whose address the program may take, and so may compare with another.
//!
//! ```text
//! if handler as usize == halt as usize {}   // `halt`
//! register(Machine::step);                  // `Machine::step`
//! bytes.map(to_lower);                      // none: `map` takes a closure, and makes no pointer
//! ```

use std::collections::BTreeSet;

use proc_macro2::{Delimiter, TokenTree};

use super::outline::{
    Item, Outline, before, end_of_arguments, has_colons, has_word, is_group, is_labelled, is_punct,
    is_word, qualifier,
};
use crate::source::{Function, words};

/// Methods of the standard library whose argument is only ever called.
const ADAPTERS: [&str; 22] = [
    "all",
    "and_then",
    "any",
    "filter",
    "filter_map",
    "find",
    "find_map",
    "flat_map",
    "for_each",
    "is_none_or",
    "is_ok_and",
    "is_some_and",
    "map",
    "map_err",
    "map_while",
    "ok_or_else",
    "or_else",
    "position",
    "retain",
    "skip_while",
    "take_while",
    "unwrap_or_else",
];

/// Each function name that is used as a value, with its qualifier: `("step", Some("Machine"))`.
pub struct Addresses(BTreeSet<(String, Option<String>)>);

impl Addresses {
    pub fn new(outline: &Outline) -> Self {
        let mut addresses = Self(BTreeSet::new());
        for tokens in &outline.files {
            addresses.read(outline, tokens, &BTreeSet::new(), false);
        }
        addresses
    }

    pub fn may_be_taken(&self, function: &Function) -> bool {
        // Its name comes from a macro and is unknown, so assume the worst.
        let Some(name) = &function.name else {
            return true;
        };
        let mut uses = self
            .0
            .range((name.clone(), None)..)
            .take_while(|it| it.0 == *name);
        uses.any(|(_, qualifier)| {
            let is_type = qualifier
                .as_ref()
                .is_some_and(|it| !it.starts_with(char::is_lowercase));
            is_type == function.owner.is_some()
                || (function.owner.is_some() && *qualifier == function.owner)
        })
    }

    /// `variables` are the locals of the enclosing function. `takes_closure` says that the tokens are
    /// the arguments of a function such as `map`, which only calls what it is given.
    fn read(
        &mut self,
        outline: &Outline,
        tokens: &[TokenTree],
        variables: &BTreeSet<String>,
        takes_closure: bool,
    ) {
        // Where the present item or statement began.
        let mut start = 0;
        for (at, token) in tokens.iter().enumerate() {
            let (head, next) = (&tokens[start..at], tokens.get(at + 1));
            let is_import = || has_word(&head[..head.len().min(8)], &["use"]);
            match token {
                TokenTree::Group(_) if is_punct(before(tokens, at, 1), '#') => start = at + 1,
                TokenTree::Group(group) => {
                    let inside = Vec::from_iter(group.stream());
                    let is_block = group.delimiter() == Delimiter::Brace;
                    if is_import() {
                        self.read_import(&inside);
                    } else if is_block && has_word(head, &["fn"]) {
                        let mut own = BTreeSet::new();
                        add_variables(&tokens[start..=at], false, &mut own);
                        self.read(outline, &inside, &own, false);
                    } else {
                        self.read(
                            outline,
                            &inside,
                            variables,
                            !is_block && only_calls(outline, tokens, at),
                        );
                    }
                    start = if is_block { at + 1 } else { start };
                }
                TokenTree::Ident(name) => {
                    let name = name.to_string();
                    if outline.named(&name, Item::Function).next().is_none() {
                        continue;
                    }
                    let (previous, qualifier) = (before(tokens, at, 1), qualifier(tokens, at));
                    let after = tokens.get(end_of_turbofish(tokens, at));
                    let is_other = is_group(after, Delimiter::Parenthesis)
                        || is_punct(after, ':')
                        || (is_punct(next, '!') && !is_punct(tokens.get(at + 2), '='))
                        || (is_punct(previous, '.') && !is_punct(before(tokens, at, 2), '.'))
                        || is_punct(previous, '$')
                        || is_word(previous, &["fn", "mod"])
                        || (qualifier.is_none() && variables.contains(&name))
                        || (is_import() && !is_word(next, &["as"]));
                    let is_argument = takes_closure && (after.is_none() || is_punct(after, ','));
                    if !is_other && !is_argument {
                        self.0.insert((name, qualifier));
                    }
                }
                _ if is_punct(Some(token), ';') => start = at + 1,
                _ => {}
            }
        }
    }

    /// Uses of a function renamed by `use … as` are not tracked, so assume that its address is taken.
    fn read_import(&mut self, tokens: &[TokenTree]) {
        for (at, token) in tokens.iter().enumerate() {
            if let TokenTree::Group(group) = token {
                self.read_import(&Vec::from_iter(group.stream()));
            } else if is_word(tokens.get(at + 1), &["as"]) {
                self.0.insert((token.to_string(), None));
            }
        }
    }
}

/// The position after the name at `at` and its `::<…>`, if it has one.
fn end_of_turbofish(tokens: &[TokenTree], at: usize) -> usize {
    match has_colons(tokens, at + 1) && is_punct(tokens.get(at + 3), '<') {
        true => end_of_arguments(tokens, at + 3) + 1,
        false => at + 1,
    }
}

/// Whether the group at `at` holds the arguments of a function that takes a closure and no pointer.
fn only_calls(outline: &Outline, tokens: &[TokenTree], at: usize) -> bool {
    let Some(TokenTree::Ident(callee)) = before(tokens, at, 1) else {
        return false;
    };
    let callee = callee.to_string();
    let is_adapter = ADAPTERS.contains(&&*callee) && is_punct(before(tokens, at, 2), '.');
    let mut definitions = outline.named(&callee, Item::Function).peekable();
    (is_adapter || definitions.peek().is_some())
        && definitions.all(|it| {
            let signature = &it.tokens[..it.tokens.len().saturating_sub(1)];
            let text = String::from_iter(signature.iter().map(|it| format!("{it} ")));
            let has = |names: &[&str]| words(&text).any(|it| names.contains(&it));
            has(&["Fn", "FnMut", "FnOnce"]) && !has(&["fn", "dyn"])
        })
}

/// Adds the names that a function binds as parameters or by `let`. `is_pattern` says that the
/// tokens are inside a pattern.
fn add_variables(tokens: &[TokenTree], is_pattern: bool, variables: &mut BTreeSet<String>) {
    let mut in_let = false;
    for (at, token) in tokens.iter().enumerate() {
        in_let = is_word(Some(token), &["let", "for"])
            || (in_let
                && !is_punct(Some(token), '=')
                && !is_punct(Some(token), ';')
                && !is_word(Some(token), &["in"]));
        match token {
            TokenTree::Ident(name) if is_pattern || in_let => {
                variables.insert(name.to_string());
            }
            TokenTree::Group(group) => {
                let inside = Vec::from_iter(group.stream());
                if group.delimiter() == Delimiter::Parenthesis {
                    let parameters = (0..inside.len()).filter(|at| is_labelled(&inside, *at));
                    variables.extend(parameters.map(|at| inside[at].to_string()));
                }
                let is_arm = is_punct(tokens.get(at + 1), '=') && is_punct(tokens.get(at + 2), '>');
                add_variables(
                    &inside,
                    is_pattern
                        || in_let
                        || (is_arm && !has_word(&tokens[at.saturating_sub(6)..at], &["if"])),
                    variables,
                );
            }
            _ => {}
        }
    }
}
