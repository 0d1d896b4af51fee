//! What a crate declares under each name, under any features.
//!
//! Names are not resolved. Each answer holds for all declarations of a name, whichever is meant.
//! They are read from tokens, so that those in macros and under a false `#[cfg]` count too.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::punctuated::Punctuated;
use syn::{Expr, GenericArgument, PathArguments, Token, Type};

use super::enclosing::identifiers;
use super::macros::is_punct;
use super::modules::ROOT;
use super::pattern::KEY_TYPES;
use super::words::words;

/// How many aliases of aliases are followed.
const MAX_ALIASES: usize = 8;

#[derive(Default)]
pub struct Declarations {
    files: Vec<TokenStream>,
    values: BTreeMap<String, Vec<Value>>,
    types: BTreeMap<String, Vec<TypeKind>>,
    variants: BTreeSet<String>,
    functions: BTreeSet<String>,
    /// The functions and constants of traits, which any type or crate may define.
    trait_items: BTreeSet<String>,
    /// The names that a `use … as` introduces.
    renamed: BTreeSet<String>,
    /// The names in a `use` that has a `#[cfg]`.
    conditional_imports: BTreeSet<String>,
    /// For each name in a `use`, the first word of that `use`: a crate, a module or such as `self`.
    origins: BTreeMap<String, BTreeSet<String>>,
    modules: BTreeSet<String>,
    /// For each module, the modules and functions that it makes `pub`.
    exports: BTreeMap<String, BTreeSet<String>>,
}

/// A `const` or a `static`.
struct Value {
    is_static: bool,
    /// Whether another build may lack it.
    is_conditional: bool,
    array: Option<Array>,
    /// The identifiers in its type and its value.
    names: BTreeSet<String>,
}

/// An immutable value that is written as `[…]` or `&[…]`.
#[derive(Clone, Copy)]
pub struct Array {
    pub is_reference: bool,
    /// The number of entries, unless a macro repeats some.
    pub length: Option<usize>,
}

enum TypeKind {
    DerivesCopy,
    Alias(Box<Type>),
    Other,
}

impl Declarations {
    /// Reads a file of the module `module`. `is_compiled` tells whether the tuned build has it.
    pub fn add(&mut self, tokens: TokenStream, module: &str, is_compiled: bool) {
        self.read(tokens.clone(), module, !is_compiled);
        self.files.push(tokens);
    }

    fn read(&mut self, tokens: TokenStream, module: &str, is_conditional: bool) {
        let tokens = Vec::from_iter(tokens);
        // What has been seen of the current item.
        let (mut has_cfg, mut derives_copy, mut is_public) = (false, false, false);
        let mut inner_module = None;
        for (at, token) in tokens.iter().enumerate() {
            let rest = &tokens[at + 1..];
            let mut ends_item = is_punct(token, ";");
            match token {
                TokenTree::Group(group) if at > 0 && is_punct(&tokens[at - 1], "#") => {
                    let text = group.stream().to_string();
                    has_cfg |= text.starts_with("cfg");
                    derives_copy |=
                        text.starts_with("derive") && words(&text).any(|it| it == "Copy");
                }
                TokenTree::Group(group) => {
                    let module = inner_module.take().unwrap_or(module.to_owned());
                    self.read(group.stream(), &module, is_conditional || has_cfg);
                    ends_item = group.delimiter() == Delimiter::Brace;
                }
                TokenTree::Ident(word) => match (&*word.to_string(), rest) {
                    // `pub(crate)` is followed by a group.
                    ("pub", [TokenTree::Ident(_), ..]) => is_public = true,
                    ("use", _) => {
                        self.read_origins(until_semicolon(rest));
                        self.read_use(until_semicolon(rest), module, is_public, has_cfg);
                    }
                    ("trait", _) => self.read_trait(rest),
                    ("const" | "static", _) if at == 0 || !is_punct(&tokens[at - 1], "'*") => {
                        self.read_value(word == "static", rest, is_conditional || has_cfg);
                    }
                    (keyword @ ("fn" | "mod"), [TokenTree::Ident(name), ..]) => {
                        match keyword {
                            "fn" => drop(self.functions.insert(name.to_string())),
                            _ => {
                                self.modules.insert(name.to_string());
                                inner_module = Some(name.to_string());
                            }
                        }
                        let exports = self.exports.entry(module.into()).or_default();
                        exports.extend(is_public.then(|| name.to_string()));
                    }
                    (
                        keyword @ ("struct" | "enum" | "union" | "type"),
                        [TokenTree::Ident(name), rest @ ..],
                    ) => {
                        let kind = self.read_type(keyword, rest, derives_copy);
                        self.types.entry(name.to_string()).or_default().push(kind);
                    }
                    _ => {}
                },
                _ => {}
            }
            if ends_item {
                (has_cfg, derives_copy, is_public, inner_module) = (false, false, false, None);
            }
        }
    }

    /// `tokens` follow the word `const` or `static`.
    fn read_value(&mut self, is_static: bool, tokens: &[TokenTree], is_conditional: bool) {
        let (name, is_immutable) = match tokens {
            [TokenTree::Ident(name), colon, ..] if is_punct(colon, ":") => (name, true),
            // `static mut NAME`, and lazy_static's `static ref NAME`.
            [TokenTree::Ident(_), TokenTree::Ident(name), ..] if is_static => (name, false),
            _ => return,
        };
        let array = match until_semicolon(tokens) {
            [.., equals, TokenTree::Group(list)] if is_punct(equals, "=") => {
                Array::read(list, false)
            }
            [.., equals, borrow, TokenTree::Group(list)]
                if is_punct(equals, "=") && is_punct(borrow, "&") =>
            {
                Array::read(list, true)
            }
            _ => None,
        };
        self.values
            .entry(name.to_string())
            .or_default()
            .push(Value {
                is_static,
                is_conditional,
                array: array.filter(|_| is_immutable),
                names: identifiers(until_semicolon(tokens).iter().skip(1).cloned().collect())
                    .into_iter()
                    .collect(),
            });
    }

    /// `tokens` follow the word `trait`.
    fn read_trait(&mut self, tokens: &[TokenTree]) {
        let body = tokens.iter().find_map(|it| group(it, Delimiter::Brace));
        let body = Vec::from_iter(body.into_iter().flat_map(Group::stream));
        for pair in body.windows(2) {
            if matches!(&pair[0], TokenTree::Ident(it) if it == "fn" || it == "const") {
                self.trait_items.insert(pair[1].to_string());
            }
        }
    }

    /// `tokens` follow the type's name.
    fn read_type(&mut self, keyword: &str, tokens: &[TokenTree], derives_copy: bool) -> TypeKind {
        if keyword == "enum"
            && let Some(body) = tokens.iter().find_map(|it| group(it, Delimiter::Brace))
        {
            let names = body.stream().into_iter();
            let names = names.filter(|it| matches!(it, TokenTree::Ident(_)));
            self.variants.extend(names.map(|name| name.to_string()));
        }
        match until_semicolon(tokens) {
            [equals, target @ ..] if keyword == "type" && is_punct(equals, "=") => {
                syn::parse2(target.iter().cloned().collect())
                    .map_or(TypeKind::Other, TypeKind::Alias)
            }
            _ if derives_copy => TypeKind::DerivesCopy,
            _ => TypeKind::Other,
        }
    }

    /// `tokens` follow the word `use`.
    fn read_origins(&mut self, tokens: &[TokenTree]) {
        let names = identifiers(tokens.iter().cloned().collect());
        for name in names.iter().skip(1) {
            self.origins
                .entry(name.clone())
                .or_default()
                .insert(names[0].clone());
        }
    }

    fn read_use(&mut self, tokens: &[TokenTree], module: &str, is_public: bool, has_cfg: bool) {
        let takes_all = |list: &Group| {
            let mut items = list.stream().into_iter();
            items.any(|item| is_punct(&item, "*") || item.to_string() == "self")
        };
        for (at, token) in tokens.iter().enumerate() {
            if let TokenTree::Group(list) = token {
                self.read_use(&Vec::from_iter(list.stream()), module, is_public, has_cfg);
            }
            let TokenTree::Ident(name) = token else {
                continue;
            };
            // In `a::b::*`, the items of `b` are imported, but not those of `a`.
            let is_imported = match &tokens[at + 1..] {
                [colon, _, TokenTree::Ident(_), ..] if is_punct(colon, ":") => false,
                [colon, _, TokenTree::Group(list), ..] if is_punct(colon, ":") => takes_all(list),
                _ => true,
            };
            let name = || is_imported.then(|| name.to_string());
            let is_new_name = at > 0 && tokens[at - 1].to_string() == "as";
            self.renamed.extend(name().filter(|_| is_new_name));
            self.conditional_imports.extend(name().filter(|_| has_cfg));
            let exports = self.exports.entry(module.into()).or_default();
            exports.extend(name().filter(|_| is_public));
        }
    }

    /// Whether the name surely means a constant or a variant, and no static or function.
    pub fn is_constant(&self, name: &str) -> bool {
        let values = self.values.get(name).map_or(&[][..], Vec::as_slice);
        // A name such as `Some` or `Less` is a variant, also where another crate declares it.
        let is_camel_case =
            name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase);
        (is_camel_case || !values.is_empty() || self.variants.contains(name))
            && values.iter().all(|value| !value.is_static)
            && !self.functions.contains(name)
            && !self.renamed.contains(name)
    }

    /// Whether `owner::variant` surely is a variant of an enum, and no associated constant.
    pub fn is_variant_of(&self, variant: &str, owner: &str) -> bool {
        self.variants.contains(variant)
            && !self.values.contains_key(variant)
            && self.types.contains_key(owner)
    }

    /// Whether a trait of the crate has a function or a constant of this name.
    pub fn is_in_trait(&self, name: &str) -> bool {
        self.trait_items.contains(name)
    }

    /// Whether some `use` may bring the name in from another crate.
    fn may_be_foreign(&self, name: &str) -> bool {
        let is_own =
            |it: &String| ["crate", "self", "super"].contains(&&**it) || self.modules.contains(it);
        !self.origins.get(name).into_iter().flatten().all(is_own)
    }

    /// Whether a `cfg` may choose the value of this name, or of one that it is made from.
    fn may_vary(&self, name: &str) -> bool {
        let (mut seen, mut waiting) = (BTreeSet::new(), vec![name]);
        while let Some(name) = waiting.pop() {
            let values = self.values.get(name).map_or(&[][..], Vec::as_slice);
            let is_chosen = values.iter().any(|it| it.is_conditional)
                || self.conditional_imports.contains(name);
            let has_rivals = match values.len() {
                0 => false,
                1 => self.may_be_foreign(name),
                _ => is_chosen || self.may_be_foreign(name),
            };
            if has_rivals || name == "cfg" || name == "cfg_attr" {
                return true;
            }
            let names = values.iter().flat_map(|it| &it.names).map(String::as_str);
            waiting.extend(names.filter(|it| seen.insert(*it)));
        }
        false
    }

    /// The array that the name means, if it is the same one under all features.
    pub fn array(&self, name: &str) -> Option<Array> {
        let values = self.values.get(name)?;
        (!self.renamed.contains(name) && !self.is_in_trait(name) && !self.may_vary(name))
            .then_some(())?;
        let first = values.first()?.array?;
        if values.len() == 1 {
            return Some(first);
        }
        let is_like_first = |value: &Value| {
            value
                .array
                .is_some_and(|it| it.is_reference == first.is_reference)
        };
        values.iter().all(is_like_first).then_some(Array {
            length: None,
            ..first
        })
    }

    /// Whether a type is `Copy` and borrows nothing but `'static` data, under all features.
    pub fn is_copy(&self, written: &Type) -> bool {
        self.is_copy_within(written, MAX_ALIASES)
    }

    fn is_copy_within(&self, written: &Type, aliases: usize) -> bool {
        let is_copy = |inner| self.is_copy_within(inner, aliases);
        let last = match written {
            Type::Paren(inner) => return is_copy(&inner.elem),
            Type::Array(array) => return is_copy(&array.elem),
            Type::Tuple(tuple) => return tuple.elems.iter().all(is_copy),
            Type::Reference(reference) => {
                let is_static = reference
                    .lifetime
                    .as_ref()
                    .is_some_and(|it| it.ident == "static");
                return is_static && reference.mutability.is_none();
            }
            Type::Path(path) if path.qself.is_none() => path.path.segments.last(),
            _ => None,
        };
        let Some(last) = last else {
            return false;
        };
        let are_arguments_copy = match &last.arguments {
            PathArguments::None => true,
            PathArguments::AngleBracketed(list) => {
                list.args.iter().all(|argument| match argument {
                    GenericArgument::Type(inner) => is_copy(inner),
                    GenericArgument::Lifetime(lifetime) => lifetime.ident == "static",
                    _ => false,
                })
            }
            _ => false,
        };
        let name = last.ident.to_string();
        let is_builtin =
            KEY_TYPES.contains(&&*name) || ["bool", "f32", "f64", "Option"].contains(&&*name);
        let is_kind_copy = |kind: &TypeKind| match kind {
            TypeKind::DerivesCopy => true,
            TypeKind::Alias(target) => aliases > 0 && self.is_copy_within(target, aliases - 1),
            TypeKind::Other => false,
        };
        are_arguments_copy
            && !self.renamed.contains(&name)
            && self
                .types
                .get(&name)
                .map_or(is_builtin, |kinds| kinds.iter().all(is_kind_copy))
    }

    /// The arguments of every call of a function. It is `None` if it may have other callers: another
    /// crate, a function pointer, or a macro whose arguments are not plain Rust.
    pub fn calls_of(&self, function: &str) -> Option<Vec<Vec<Expr>>> {
        let (mut exported, mut waiting) = (BTreeSet::new(), vec![ROOT]);
        while let Some(module) = waiting.pop() {
            let names = self.exports.get(module).into_iter().flatten();
            waiting.extend(names.map(String::as_str).filter(|it| exported.insert(*it)));
        }
        (!exported.contains(function)).then_some(())?;
        let mut calls = Vec::new();
        for file in &self.files {
            find_calls(file.clone(), function, &mut calls)?;
        }
        Some(calls)
    }
}

impl Array {
    fn read(list: &Group, is_reference: bool) -> Option<Self> {
        (list.delimiter() == Delimiter::Bracket).then_some(())?;
        let tokens = Vec::from_iter(list.stream());
        let entries = tokens.split(|token| is_punct(token, ","));
        let length = entries.filter(|entry| !entry.is_empty()).count();
        // A comma in `f::<A, B>()` or `|a, b| a` separates no entries.
        let is_counted = !tokens.iter().any(|token| is_punct(token, "$;<|"));
        Some(Self {
            is_reference,
            length: is_counted.then_some(length),
        })
    }
}

fn find_calls(tokens: TokenStream, function: &str, calls: &mut Vec<Vec<Expr>>) -> Option<()> {
    let (tokens, mut is_in_use) = (Vec::from_iter(tokens), false);
    for (at, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Ident(word) if word == "use" => {
                let text =
                    TokenStream::from_iter(until_semicolon(&tokens[at..]).to_vec()).to_string();
                (!text.contains(&format!("{function} as "))).then_some(())?;
                is_in_use = true;
            }
            _ if is_in_use => is_in_use = !is_punct(token, ";"),
            TokenTree::Group(group) => find_calls(group.stream(), function, calls)?,
            TokenTree::Ident(word)
                if word == function && (at == 0 || tokens[at - 1].to_string() != "fn") =>
            {
                let arguments = group(tokens.get(at + 1)?, Delimiter::Parenthesis)?.stream();
                let list = syn::parse::Parser::parse2(
                    Punctuated::<Expr, Token![,]>::parse_terminated,
                    arguments,
                );
                calls.push(list.ok()?.into_iter().collect());
            }
            _ => {}
        }
    }
    Some(())
}

fn group(token: &TokenTree, delimiter: Delimiter) -> Option<&Group> {
    match token {
        TokenTree::Group(group) if group.delimiter() == delimiter => Some(group),
        _ => None,
    }
}

fn until_semicolon(tokens: &[TokenTree]) -> &[TokenTree] {
    let end = tokens.iter().position(|token| is_punct(token, ";"));
    &tokens[..end.unwrap_or(tokens.len())]
}
