//! What the text of the item and the function around a site shows.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{AttrStyle, Attribute, Expr, FnArg, Pat, ReturnType, Stmt, Type};

use super::context::{Context, bytes, is_generic, is_named};
use super::functions::{Syntax, WholeBody};
use super::words::words;

/// Attributes that a function which is added beside their item needs too.
const INHERITED: [&str; 2] = ["cfg", "allow"];
/// Attributes that leave the meaning of a function's body as it is.
const INERT: [&str; 8] = [
    "doc",
    "inline",
    "must_use",
    "cold",
    "skip",
    "warn",
    "deny",
    "deprecated",
];
/// Macros that declare no variable.
const BINDING_NOTHING: [&str; 8] = [
    "assert",
    "assert_eq",
    "debug_assert",
    "debug_assert_eq",
    "panic",
    "unreachable",
    "println",
    "eprintln",
];

/// An item of a module, such as a function or an `impl`, after which functions can be added.
#[derive(Clone)]
pub struct Item {
    /// The offsets of its first token, and of its closing `}`.
    pub start: usize,
    pub close: usize,
    /// The `#[cfg]` and `#[allow]` attributes of the item, and of the method around the site.
    pub attributes: Vec<String>,
}

/// The function around a site.
pub struct Enclosing {
    /// It is `None` in a nested function, or if an attribute macro may rewrite the code.
    item: Option<Item>,
    /// The statements, arms and expressions that have a `#[cfg]`.
    optional: Vec<Range<usize>>,
    /// The written type of each variable whose name is bound only once in the function.
    types: BTreeMap<String, String>,
    /// The names that mean something else outside the function. `*` stands for a glob import.
    local_names: BTreeSet<String>,
    /// The name and the type of each parameter that is a plain name, with `self` as the first.
    pub parameters: Vec<Option<(String, String)>>,
    /// Where the `match` or macro call that ends the body starts, and the return type.
    pub tail: Option<(usize, String)>,
    /// Set if the body can move to another function.
    pub forwardable: Option<WholeBody>,
    /// Set if it can, and is only its last statement, apart from imports.
    pub whole_body: Option<WholeBody>,
}

impl Item {
    pub(super) fn read(item: &syn::Item, context: &Context) -> Option<Self> {
        (!context.is_under_attribute_macro).then_some(())?;
        let (attributes, braces) = match item {
            syn::Item::Fn(function) => (&[][..], &function.block.brace_token),
            syn::Item::Impl(block) => (&block.attrs[..], &block.brace_token),
            syn::Item::Trait(block) => (&block.attrs[..], &block.brace_token),
            _ => return None,
        };
        Some(Self {
            start: bytes(item).start,
            close: braces.span.close().byte_range().start,
            attributes: inherited(attributes, context)?,
        })
    }
}

impl Enclosing {
    /// `item` is the item of a module that the function is, or is a method of.
    pub(super) fn read(syntax: &Syntax, item: Option<&Item>, context: &Context) -> Self {
        let attributes = inherited(syntax.attributes, context);
        let item = item.zip(attributes.as_ref()).map(|(item, own)| Item {
            attributes: [&item.attributes[..], own].concat(),
            ..item.clone()
        });
        let mut names = Names {
            context,
            types: BTreeMap::new(),
            items: BTreeSet::new(),
            cfgs: 0,
            optional: Vec::new(),
        };
        names.visit_signature(syntax.signature);
        names.visit_block(syntax.block);
        let Names {
            types,
            items: mut local_names,
            optional,
            ..
        } = names;
        // The parameters of a generic `impl` are not known here.
        let owner = context.owner.as_ref();
        local_names.extend(owner.is_some_and(|it| it.is_generic).then(|| "*".into()));
        local_names.extend(
            owner
                .is_some_and(|it| it.name == "Self")
                .then(|| "Self".into()),
        );

        let parameter = |input: &FnArg| match input {
            FnArg::Receiver(receiver) => {
                let is_plain = ["self", "&self", "&mut self"].contains(&context.source(receiver));
                is_plain.then(|| ("self".into(), "Self".into()))
            }
            FnArg::Typed(typed) => {
                let is_name =
                    matches!(&*typed.pat, Pat::Ident(it) if it.ident == context.source(it));
                (is_name && typed.attrs.is_empty()).then(|| {
                    (
                        context.source(&typed.pat).into(),
                        context.source(&typed.ty).into(),
                    )
                })
            }
        };
        let start = match syntax.block.stmts.last() {
            Some(Stmt::Expr(Expr::Match(last), None)) => Some(bytes(&last.match_token).start),
            Some(Stmt::Expr(Expr::Macro(last), None)) => Some(bytes(&last.mac.path).start),
            _ => None,
        };
        let result = match &syntax.signature.output {
            ReturnType::Type(_, result) => context.source(result),
            ReturnType::Default => "()",
        };
        let mut enclosing = Self {
            item,
            types: types
                .into_iter()
                .filter_map(|(name, it)| Some((name, it?)))
                .collect(),
            local_names,
            optional,
            parameters: syntax.signature.inputs.iter().map(parameter).collect(),
            tail: start.map(|start| (start, result.into())),
            forwardable: None,
            whole_body: None,
        };
        enclosing.forwardable =
            attributes.and_then(|it| enclosing.forwardable(syntax, it, context));
        let is_import = |statement: &Stmt| matches!(statement, Stmt::Item(syn::Item::Use(_)));
        let is_one_statement = (syntax.block.stmts.split_last())
            .is_some_and(|(_, before)| before.iter().all(is_import));
        enclosing.whole_body = enclosing.forwardable.clone().filter(|_| is_one_statement);
        enclosing
    }

    fn forwardable(
        &self,
        syntax: &Syntax,
        attributes: Vec<String>,
        context: &Context,
    ) -> Option<WholeBody> {
        let signature = syntax.signature;
        let keywords = &context.text[bytes(signature).start..bytes(&signature.ident).start];
        let after_name = &context.text[bytes(&signature.ident).end..bytes(signature).end];
        // A trait has no room for another method, and may give this one `#[track_caller]`.
        let is_movable = self.item.is_some()
            && context.owner.as_ref().is_none_or(|owner| !owner.is_trait)
            && words(keywords).all(|word| ["", "const", "fn"].contains(&word))
            && !is_generic(&signature.generics)
            && !words(after_name).any(|word| word == "impl");
        is_movable.then_some(())?;
        let names = self
            .parameters
            .iter()
            .map(|it| Some(it.as_ref()?.0.clone()));
        let is_inline =
            |it: &Attribute| !it.path().is_ident("doc") && context.source(it).contains("inline");
        Some(WholeBody {
            start: syntax.start(),
            open: syntax.block.brace_token.span.open().byte_range().start,
            is_const: signature.constness.is_some(),
            has_inline: syntax.attributes.iter().any(is_inline),
            signature: after_name.into(),
            attributes,
            prefix: match &context.owner {
                None => String::new(),
                Some(owner) if owner.is_plain => format!("{}::", owner.name),
                Some(_) => "Self::".into(),
            },
            arguments: names.collect::<Option<_>>()?,
        })
    }

    /// The item after which a function for the code at `offset` can be added. There is none if some
    /// builds lack that code, since they would still compile the function.
    pub fn item_for(&self, offset: usize) -> Option<Item> {
        let is_optional = self.optional.iter().any(|it| it.contains(&offset));
        self.item.clone().filter(|_| !is_optional)
    }

    /// The type of a variable as it is written, if no other variable has its name.
    pub fn type_of(&self, variable: &str) -> Option<&str> {
        self.types.get(variable).map(String::as_str)
    }

    /// Whether the types and constants in `code` are the same ones outside the function.
    pub fn means_the_same_outside(&self, code: &str) -> bool {
        let has_glob = self.local_names.contains("*");
        let is_local = |name: &String| {
            self.local_names.contains(name) || (has_glob && name.starts_with(char::is_uppercase))
        };
        !identifiers(code.parse().unwrap_or_default())
            .iter()
            .any(is_local)
    }
}

pub(super) fn identifiers(tokens: proc_macro2::TokenStream) -> Vec<String> {
    let of = |token| match token {
        proc_macro2::TokenTree::Group(group) => identifiers(group.stream()),
        proc_macro2::TokenTree::Ident(name) => vec![name.to_string()],
        _ => Vec::new(),
    };
    tokens.into_iter().flat_map(of).collect()
}

/// The attributes that an added function needs too. It is `None` if one may change what the code
/// means, as `#[track_caller]` and attribute macros do.
fn inherited(attributes: &[Attribute], context: &Context) -> Option<Vec<String>> {
    let mut copied = Vec::new();
    for attribute in attributes {
        let text = context.source(attribute);
        let last = text.split_once(',').map_or("", |(_, rest)| rest.trim());
        let is_inline_hint = attribute.path().is_ident("cfg_attr")
            && ["inline)]", "inline(always))]"].contains(&last);
        match attribute.style {
            AttrStyle::Outer if is_named(attribute.path(), &INHERITED) => copied.push(text.into()),
            AttrStyle::Outer if is_named(attribute.path(), &INERT) || is_inline_hint => {}
            _ => return None,
        }
    }
    Some(copied)
}

/// Collects the variables, generic parameters and items that a function declares.
struct Names<'a> {
    context: &'a Context<'a>,
    /// A variable has no type here if none is written, or if its name is bound more than once.
    types: BTreeMap<String, Option<String>>,
    items: BTreeSet<String>,
    /// The number of `#[cfg]`s so far, and the bytes of what they stand on.
    cfgs: usize,
    optional: Vec<Range<usize>>,
}

impl Names<'_> {
    /// Walks `syntax`, and notes it if it starts with attributes, and has a `#[cfg]`.
    fn attributed<S: Spanned>(&mut self, syntax: &S, walk: fn(&mut Self, &S)) {
        let before = self.cfgs;
        walk(self, syntax);
        if self.cfgs > before && self.context.source(syntax).starts_with('#') {
            self.optional.push(bytes(syntax));
        }
    }

    fn bind(&mut self, name: &syn::Ident, written: Option<&Type>) {
        let written = written.map(|it| self.context.source(it).to_owned());
        let entry = self.types.entry(name.to_string());
        entry.and_modify(|known| *known = None).or_insert(written);
    }
}

impl Visit<'_> for Names<'_> {
    fn visit_attribute(&mut self, attribute: &Attribute) {
        self.cfgs += usize::from(is_named(attribute.path(), &["cfg", "cfg_attr"]));
    }

    fn visit_stmt(&mut self, statement: &Stmt) {
        self.attributed(statement, |names, it| visit::visit_stmt(names, it));
    }

    fn visit_arm(&mut self, arm: &syn::Arm) {
        self.attributed(arm, |names, it| visit::visit_arm(names, it));
    }

    fn visit_field_value(&mut self, field: &syn::FieldValue) {
        self.attributed(field, |names, it| visit::visit_field_value(names, it));
    }

    fn visit_expr(&mut self, expression: &Expr) {
        self.attributed(expression, |names, it| visit::visit_expr(names, it));
    }

    fn visit_pat_type(&mut self, typed: &syn::PatType) {
        match &*typed.pat {
            Pat::Ident(name) if name.by_ref.is_none() => self.bind(&name.ident, Some(&typed.ty)),
            other => self.visit_pat(other),
        }
    }

    fn visit_pat_ident(&mut self, name: &syn::PatIdent) {
        self.bind(&name.ident, None);
        visit::visit_pat_ident(self, name);
    }

    fn visit_stmt_macro(&mut self, call: &syn::StmtMacro) {
        if !is_named(&call.mac.path, &BINDING_NOTHING) {
            for name in identifiers(call.mac.tokens.clone()) {
                self.types.insert(name, None);
            }
        }
    }

    fn visit_generic_param(&mut self, parameter: &syn::GenericParam) {
        match parameter {
            syn::GenericParam::Type(it) => drop(self.items.insert(it.ident.to_string())),
            syn::GenericParam::Const(it) => drop(self.items.insert(it.ident.to_string())),
            _ => {}
        }
    }

    fn visit_item(&mut self, item: &syn::Item) {
        let text = self.context.source(item);
        let is_glob = matches!(item, syn::Item::Use(_)) && text.contains('*');
        self.items.extend(is_glob.then(|| "*".into()));
        self.items.extend(words(text).map(String::from));
    }
}
