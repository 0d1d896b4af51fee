//! The definitions in a program's source, under every `#[cfg]` at once.
//!
//! It reads tokens, so it sees into macros too, and it reads the files that this build left out. It
//! resolves no names: a name may mean any definition with that name.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use proc_macro2::{Delimiter, TokenTree};

use crate::source::{Sources, tokenize};

#[derive(Clone, Copy, PartialEq)]
pub enum Item {
    /// A struct, an enum, a union, an alias, or a name that `use … as` gives.
    Type,
    Trait,
    Field,
    /// A `const` or a `static`.
    Constant,
    /// The `N` of `<const N: usize>`.
    Parameter,
    Function,
    Macro,
}

pub struct Definition {
    pub item: Item,
    pub name: String,
    /// The type or the trait whose `impl` or `trait` block contains it.
    pub owner: Option<String>,
    /// Whether it is `pub` without a restriction.
    pub is_public: bool,
    /// Whether it has `#[inline(never)]`.
    pub is_never_inlined: bool,
    /// Whether a `#[cfg]` on it, around it or in it may change it.
    pub is_conditional: bool,
    /// All that follows its name.
    pub tokens: Vec<TokenTree>,
}

#[derive(Default)]
pub struct Outline {
    pub definitions: Vec<Definition>,
    by_name: BTreeMap<String, Vec<usize>>,
    /// The path segments after each `dyn`, such as `io` and `Read` for `dyn io::Read`.
    after_dyn: BTreeSet<String>,
    /// Whether the tokens that are being read are under a `#[cfg]`.
    is_conditional: bool,
    /// The tokens of each file.
    pub files: Vec<Vec<TokenTree>>,
}

impl Outline {
    pub fn new(sources: &Sources) -> Self {
        let mut outline = Self::default();
        let left_out = texts_left_out(sources);
        let built = sources.files.iter().map(|it| (&it.text, false));
        for (text, is_conditional) in built.chain(left_out.iter().map(|it| (it, true))) {
            outline.is_conditional = is_conditional;
            let tokens = tokens_of(text);
            outline.read(&tokens, None);
            outline.files.push(tokens);
        }
        outline.add_supertraits();
        outline
    }

    /// The indices in `definitions` of all definitions of `name`.
    pub fn positions(&self, name: &str) -> &[usize] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn named(&self, name: &str, item: Item) -> impl Iterator<Item = &Definition> + Clone {
        let all = self.positions(name).iter().map(|at| &self.definitions[*at]);
        all.filter(move |it| it.item == item)
    }

    /// Whether `name` is a type or a trait of the program that no other crate can name.
    pub fn is_private(&self, name: &str) -> bool {
        let mut all = self
            .named(name, Item::Type)
            .chain(self.named(name, Item::Trait));
        all.clone().next().is_some() && !all.any(|it| it.is_public)
    }

    /// Whether the program has `dyn` of this trait, or of one that names it as a supertrait.
    pub fn may_be_dyn(&self, name: &str) -> bool {
        self.after_dyn.contains(name)
    }

    /// Adds the supertraits of the traits that follow a `dyn`.
    fn add_supertraits(&mut self) {
        let mut waiting = Vec::from_iter(self.after_dyn.iter().cloned());
        while let Some(name) = waiting.pop() {
            let bounds = self.named(&name, Item::Trait).flat_map(|it| &it.tokens);
            let bounds = Vec::from_iter(
                bounds
                    .filter(|it| matches!(it, TokenTree::Ident(_)))
                    .map(ToString::to_string),
            );
            waiting.extend(
                bounds
                    .into_iter()
                    .filter(|it| self.after_dyn.insert(it.clone())),
            );
        }
    }

    fn read(&mut self, tokens: &[TokenTree], owner: Option<&str>) {
        // Where the present item or statement began, with its attributes.
        let mut start = 0;
        for (at, token) in tokens.iter().enumerate() {
            let head = &tokens[start..at];
            match token {
                TokenTree::Group(group) => {
                    let is_block = group.delimiter() == Delimiter::Brace;
                    let new_owner = is_block.then(|| owner_in(head)).flatten();
                    let inside = Vec::from_iter(group.stream());
                    let outer = self.is_conditional;
                    self.is_conditional |= has_cfg(head);
                    if is_block && has_word(head, &["struct", "union"]) {
                        self.read_fields(&inside);
                    }
                    self.read(&inside, new_owner.as_deref().or(owner));
                    self.is_conditional = outer;
                    start = if is_block { at + 1 } else { start };
                }
                TokenTree::Ident(keyword) => {
                    self.define(&keyword.to_string(), head, &tokens[at + 1..], owner);
                }
                _ if is_punct(Some(token), ';') => start = at + 1,
                _ => {}
            }
        }
    }

    /// Notes the definition that `keyword` begins, if it begins one.
    fn define(
        &mut self,
        keyword: &str,
        head: &[TokenTree],
        rest: &[TokenTree],
        owner: Option<&str>,
    ) {
        let (item, rest) = match keyword {
            "struct" | "enum" | "union" | "type" => (Item::Type, rest),
            "trait" => (Item::Trait, rest),
            "const" if "<,".chars().any(|it| is_punct(head.last(), it)) && !rest.is_empty() => {
                return self.add_plain(Item::Parameter, &rest[0], &[]);
            }
            "const" | "static" if is_punct(rest.get(1), ':') => (Item::Constant, rest),
            "fn" => (Item::Function, rest),
            "macro_rules" => (Item::Macro, rest.get(1..).unwrap_or_default()),
            "dyn" => {
                let path = rest
                    .iter()
                    .take_while(|it| matches!(it, TokenTree::Ident(_)) || is_punct(Some(it), ':'));
                return self.after_dyn.extend(path.map(ToString::to_string));
            }
            "use" => {
                let end = rest.iter().position(|it| is_punct(Some(it), ';'));
                return self.read_renames(&rest[..end.unwrap_or(0)]);
            }
            _ => return,
        };
        let [TokenTree::Ident(name), rest @ ..] = rest else {
            return;
        };
        let is_last = |it: &TokenTree| {
            is_punct(Some(it), ';')
                || (item != Item::Constant && is_group(Some(it), Delimiter::Brace))
        };
        let end = rest
            .iter()
            .position(is_last)
            .map_or(rest.len(), |last| last + 1);
        // A `$` may be a macro's `$visibility`, so assume that it is `pub`.
        let is_public = (0..head.len()).any(|at| {
            let is_restricted = is_group(head.get(at + 1), Delimiter::Parenthesis);
            is_punct(head.get(at), '$') || (is_word(head.get(at), &["pub"]) && !is_restricted)
        });
        self.add(Definition {
            item,
            name: name.to_string(),
            owner: owner.map(String::from),
            is_public,
            is_never_inlined: item == Item::Function
                && head
                    .iter()
                    .any(|it| it.to_string().replace(' ', "") == "[inline(never)]"),
            is_conditional: self.is_conditional || has_cfg(head) || has_cfg(&rest[..end]),
            tokens: rest[..end].into(),
        });
    }

    /// Reads `name: Type, …`.
    fn read_fields(&mut self, tokens: &[TokenTree]) {
        let starts = Vec::from_iter((0..tokens.len()).filter(|at| is_labelled(tokens, *at)));
        for (index, &at) in starts.iter().enumerate() {
            let end = starts.get(index + 1).map_or(tokens.len(), |next| *next);
            self.add_plain(Item::Field, &tokens[at], &tokens[at + 1..end]);
        }
    }

    /// Reads each `Old as New` in a `use`.
    fn read_renames(&mut self, tokens: &[TokenTree]) {
        for (at, token) in tokens.iter().enumerate() {
            if let TokenTree::Group(group) = token {
                self.read_renames(&Vec::from_iter(group.stream()));
            } else if is_word(tokens.get(at + 1), &["as"]) && at + 2 < tokens.len() {
                self.add_plain(Item::Type, &tokens[at + 2], &tokens[at..=at]);
            }
        }
    }

    fn add_plain(&mut self, item: Item, name: &TokenTree, tokens: &[TokenTree]) {
        self.add(Definition {
            item,
            name: name.to_string(),
            owner: None,
            is_public: true,
            is_never_inlined: false,
            is_conditional: self.is_conditional || item == Item::Type || has_cfg(tokens),
            tokens: tokens.into(),
        });
    }

    fn add(&mut self, definition: Definition) {
        let namesakes = self.by_name.entry(definition.name.clone()).or_default();
        namesakes.push(self.definitions.len());
        self.definitions.push(definition);
    }
}

/// The other Rust files in the folders of the crates' roots, such as a `mod` under a false `#[cfg]`.
fn texts_left_out(sources: &Sources) -> Vec<String> {
    let libraries = sources.crates.iter().filter(|it| !it.is_harness);
    let roots = libraries.filter_map(|it| sources.files[it.root?].path.parent());
    let walks = BTreeSet::from_iter(roots).into_iter().flat_map(|folder| {
        let is_build_folder = |entry: &ignore::DirEntry| entry.path().join("CACHEDIR.TAG").exists();
        ignore::WalkBuilder::new(folder)
            .filter_entry(move |it| !is_build_folder(it))
            .build()
    });
    let mut paths = BTreeSet::from_iter(walks.flatten().map(ignore::DirEntry::into_path));
    for file in sources.files.iter() {
        paths.remove(&file.path);
    }
    paths.retain(|path| path.extension().is_some_and(|it| it == "rs"));
    Vec::from_iter(paths.iter().flat_map(fs::read_to_string))
}

/// `Lexer` in `impl<T> Iterator for crate::Lexer<T> where …`, or the name in `trait Name`.
fn owner_in(head: &[TokenTree]) -> Option<String> {
    let at = head
        .iter()
        .position(|it| is_word(Some(it), &["impl", "trait", "fn"]))?;
    if !is_word(head.get(at), &["impl"]) {
        return head
            .get(at + 1)
            .filter(|_| is_word(head.get(at), &["trait"]))
            .map(ToString::to_string);
    }
    let (mut depth, mut last) = (0, None);
    for token in head[at + 1..]
        .iter()
        .take_while(|it| !is_word(Some(it), &["where"]))
    {
        depth += i32::from(is_punct(Some(token), '<')) - i32::from(is_punct(Some(token), '>'));
        if depth <= 0 && matches!(token, TokenTree::Ident(_)) {
            last = Some(token.to_string());
        }
    }
    last
}

/// Whether the tokens have `cfg(…)`, `cfg!`, `cfg_if!` or `cfg_select!`, at any depth. `cfg(test)`
/// and `cfg(debug_assertions)` do not count, since those builds force no inlining.
pub fn has_cfg(tokens: &[TokenTree]) -> bool {
    let is_test = |at: usize| {
        let predicate = at + 1 + usize::from(is_punct(tokens.get(at + 1), '!'));
        tokens
            .get(predicate)
            .is_some_and(|it| ["(test)", "(debug_assertions)"].contains(&&*it.to_string()))
    };
    tokens.iter().enumerate().any(|(at, token)| match token {
        TokenTree::Group(group) => has_cfg(&Vec::from_iter(group.stream())),
        _ => is_word(Some(token), &["cfg", "cfg_if", "cfg_select"]) && !is_test(at),
    })
}

/// The tokens of `text`, or none if it cannot be tokenised.
pub fn tokens_of(text: &str) -> Vec<TokenTree> {
    Vec::from_iter(tokenize(text))
}

pub fn is_punct(token: Option<&TokenTree>, mark: char) -> bool {
    matches!(token, Some(TokenTree::Punct(it)) if it.as_char() == mark)
}

pub fn is_word(token: Option<&TokenTree>, words: &[&str]) -> bool {
    matches!(token, Some(TokenTree::Ident(it)) if words.iter().any(|word| it == word))
}

pub fn is_group(token: Option<&TokenTree>, delimiter: Delimiter) -> bool {
    matches!(token, Some(TokenTree::Group(it)) if it.delimiter() == delimiter)
}

/// Whether one of `words` is among the tokens, and not inside brackets.
pub fn has_word(tokens: &[TokenTree], words: &[&str]) -> bool {
    tokens.iter().any(|it| is_word(Some(it), words))
}

/// Whether `::` begins at `at`.
pub fn has_colons(tokens: &[TokenTree], at: usize) -> bool {
    is_punct(tokens.get(at), ':') && is_punct(tokens.get(at + 1), ':')
}

/// Whether the token at `at` is a name with a single colon after it, as a field or a parameter has.
pub fn is_labelled(tokens: &[TokenTree], at: usize) -> bool {
    matches!(tokens[at], TokenTree::Ident(_))
        && is_punct(tokens.get(at + 1), ':')
        && !has_colons(tokens, at + 1)
}

/// The token that is `back` places before `at`.
pub fn before(tokens: &[TokenTree], at: usize, back: usize) -> Option<&TokenTree> {
    tokens.get(at.checked_sub(back)?)
}

/// The path segment before the name at `at`: `Lexer` in `Lexer::new`, and `>` in `Lexer::<T>::new`.
pub fn qualifier(tokens: &[TokenTree], at: usize) -> Option<String> {
    let token = before(tokens, at, 3).filter(|_| has_colons(tokens, at - 2))?;
    Some(token.to_string())
}

/// The position of the `>` that closes the `<` at `open`, or `open` if there is none.
pub fn end_of_arguments(tokens: &[TokenTree], open: usize) -> usize {
    let mut depth = 0;
    let closes = |at: &usize| {
        let is_arrow = is_punct(before(tokens, *at, 1), '-');
        depth += i32::from(is_punct(tokens.get(*at), '<'))
            - i32::from(is_punct(tokens.get(*at), '>') && !is_arrow);
        depth == 0
    };
    (open..tokens.len()).find(closes).unwrap_or(open)
}
