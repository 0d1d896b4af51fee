//! Walks the syntax of a file, and notes its calls. Other files add to the walk what it does at a
//! function, a branch and a `match`.
//!
//! The bodies and the arguments of macros are walked too, as far as they can be read as Rust.

use std::ops::Range;

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{Block, Expr, Token};

use super::macros::{self, is_mark};
use super::sites::{Call, Callee, Place, Sites, Within};

/// Macros whose arguments are text or tokens, and do not run.
const QUOTING: [&str; 5] = [
    "stringify",
    "quote",
    "quote_spanned",
    "parse_quote",
    "concat",
];

pub struct Scan<'a> {
    pub sites: &'a mut Sites,
    pub file: usize,
    pub text: &'a str,
    /// The name by which the package knows bcst.
    pub bcst: Option<&'a str>,
    /// Whether the package has a `dispatch!` of its own, so that only `bcst::dispatch!` is ours.
    pub has_own_dispatch: bool,
    pub(super) around: Around,
}

/// What surrounds the syntax that is being walked.
#[derive(Clone, Default)]
pub(super) struct Around {
    pub within: Within,
    pub function: Option<usize>,
    pub branch: Option<usize>,
    /// The name of the function or macro.
    pub name: String,
    /// The name of the type or trait whose items these are.
    pub owner: Option<String>,
    pub is_of_trait: bool,
    /// Whether it is a plain `impl Type`, without parameters.
    pub is_plain_impl: bool,
    pub is_generic: bool,
    /// Whether code of the function may move into a closure. That of a `const fn` may not, and that
    /// of a `#[track_caller]` one would report another line.
    pub allows_closures: bool,
    /// Whether the function's `self` is known to be `Copy`, as it is in `&self`.
    pub has_shared_self: bool,
    pub declared: Vec<Declared>,
}

/// What a signature or a `let` says of the expression that starts at the byte `at`.
#[derive(Clone)]
pub(super) struct Declared {
    pub at: usize,
    pub result_type: String,
    /// If the expression is a function's whole body: the names and types of the parameters.
    pub parameters: Vec<(String, String)>,
    /// That function's `{`, if it can have a twin.
    pub open: Option<usize>,
}

pub(super) fn bytes(syntax: &impl Spanned) -> Range<usize> {
    syntax.span().byte_range()
}

impl<'a> Scan<'a> {
    pub fn new(sites: &'a mut Sites, file: usize, text: &'a str) -> Self {
        let around = Around::default();
        Self {
            sites,
            file,
            text,
            bcst: None,
            has_own_dispatch: false,
            around,
        }
    }

    /// Finds nothing if the text is not made of Rust's tokens.
    pub fn read(mut self) {
        // Spaces in place of a byte-order mark or a `#!` line keep every offset.
        let is_script = self.text.starts_with("#!/");
        let skipped = match self.text.strip_prefix('\u{feff}') {
            Some(rest) => self.text.len() - rest.len(),
            None => self.text.find('\n').filter(|_| is_script).unwrap_or(0),
        };
        if let Ok(tokens) = (" ".repeat(skipped) + &self.text[skipped..]).parse() {
            self.tokens(tokens);
        }
    }

    /// Walks tokens as whatever they can be parsed as, or else piece by piece.
    pub(super) fn tokens(&mut self, tokens: TokenStream) {
        let statements = |input: ParseStream| {
            input.call(syn::Attribute::parse_inner)?;
            Block::parse_within(input)
        };
        if let Ok(statements) = statements.parse2(tokens.clone()) {
            return statements.iter().for_each(|it| self.visit_stmt(it));
        }
        if let Ok(list) = Punctuated::<Expr, Token![,]>::parse_terminated.parse2(tokens.clone()) {
            return list.iter().for_each(|it| self.visit_expr(it));
        }
        if let Ok(method) = syn::parse2::<syn::ImplItemFn>(tokens.clone()) {
            return self.visit_impl_item_fn(&method);
        }
        let tokens = Vec::from_iter(tokens);
        let ends_item = |token: &TokenTree| {
            is_mark(token, ";")
                || matches!(token, TokenTree::Group(it) if it.delimiter() == Delimiter::Brace)
        };
        match &Vec::from_iter(tokens.split_inclusive(ends_item))[..] {
            [only] => {
                // Nothing is known of what these tokens are to the syntax around them.
                let is_macro = only.iter().any(|token| is_mark(token, "!"));
                let within = if is_macro {
                    Within::Arguments
                } else {
                    Within::Code
                };
                for token in *only {
                    if let TokenTree::Group(group) = token {
                        self.inside(within, |scan| scan.tokens(group.stream()));
                    }
                }
            }
            pieces => pieces
                .iter()
                .for_each(|it| self.tokens(it.iter().cloned().collect())),
        }
    }

    /// Walks with other surroundings, which `walk` may change further.
    pub(super) fn inside(&mut self, within: Within, walk: impl FnOnce(&mut Self)) {
        let outer = self.around.clone();
        self.around.within = within.max(outer.within);
        walk(self);
        self.around = outer;
    }

    pub(super) fn place(&self, span: Span) -> Place {
        let Around {
            within, function, ..
        } = self.around;
        Place {
            file: self.file,
            line: span.start().line,
            within,
            function,
        }
    }

    /// A name for a new function beside the present one, such as `kind_by_match`.
    pub(super) fn name_with(&self, ending: &str) -> String {
        match &*self.around.name {
            "" => format!("value_{ending}"),
            name => format!("{name}_{ending}"),
        }
    }

    /// Whether these bytes are all of what was parsed there. In a macro they may be only the inside
    /// of a `$(…)*`, around which nothing can be written.
    pub(super) fn is_whole(&self, range: Range<usize>) -> bool {
        self.around.within == Within::Code
            || self
                .text
                .get(range)
                .is_some_and(|text| text.parse::<TokenStream>().is_ok())
    }

    fn add_call(&mut self, name: &syn::Ident, owner: Option<String>, is_method: bool) {
        let callee = Callee {
            name: name.to_string(),
            owner,
            is_method,
        };
        match (self.around.within, self.around.function) {
            (Within::Constant, _) => self.sites.constant_calls.push(callee),
            (_, Some(function)) => {
                let branch = self.around.branch;
                self.sites.functions[function]
                    .calls
                    .push(Call { callee, branch });
            }
            _ => {}
        }
    }
}

pub(super) fn is_named(path: &syn::Path, names: &[&str]) -> bool {
    let last = path.segments.last();
    last.is_some_and(|last| names.iter().any(|name| last.ident == name))
}

/// Methods of `Visit` for syntax whose expressions run at compile time.
macro_rules! constant {
    ($($method:ident: $syntax:ident),*) => {$(
        fn $method(&mut self, syntax: &syn::$syntax) {
            self.inside(Within::Constant, |scan| visit::$method(scan, syntax));
        }
    )*};
}

impl Visit<'_> for Scan<'_> {
    constant!(visit_item_const: ItemConst, visit_item_static: ItemStatic, visit_variant: Variant,
        visit_impl_item_const: ImplItemConst, visit_trait_item_const: TraitItemConst,
        visit_expr_const: ExprConst, visit_type_array: TypeArray, visit_generic_argument: GenericArgument);

    fn visit_attribute(&mut self, _: &syn::Attribute) {}

    fn visit_expr_repeat(&mut self, array: &syn::ExprRepeat) {
        self.visit_expr(&array.expr);
        self.inside(Within::Constant, |scan| scan.visit_expr(&array.len));
    }

    fn visit_item_impl(&mut self, block: &syn::ItemImpl) {
        self.enter_impl(block);
    }

    fn visit_item_trait(&mut self, block: &syn::ItemTrait) {
        self.inside(Within::Code, |scan| {
            scan.around.owner = Some(block.ident.to_string());
            (scan.around.is_of_trait, scan.around.is_plain_impl) = (true, false);
            visit::visit_item_trait(scan, block);
        });
    }

    fn visit_item_fn(&mut self, function: &syn::ItemFn) {
        self.inside(Within::Code, |scan| {
            // In a macro, a method may stand without its `impl`.
            scan.around.owner = function.sig.receiver().map(|_| "Self".into());
            (scan.around.is_of_trait, scan.around.is_plain_impl) = (false, false);
            scan.enter_function(
                &function.attrs,
                &function.vis,
                &function.sig,
                &function.block,
            );
        });
    }

    fn visit_impl_item_fn(&mut self, method: &syn::ImplItemFn) {
        self.enter_function(&method.attrs, &method.vis, &method.sig, &method.block);
    }

    fn visit_trait_item_fn(&mut self, method: &syn::TraitItemFn) {
        if let Some(block) = &method.default {
            self.enter_function(
                &method.attrs,
                &syn::Visibility::Inherited,
                &method.sig,
                block,
            );
        }
    }

    fn visit_expr_if(&mut self, first: &syn::ExprIf) {
        self.enter_if(first);
    }

    fn visit_local(&mut self, local: &syn::Local) {
        self.enter_let(local);
    }

    fn visit_expr_match(&mut self, syntax: &syn::ExprMatch) {
        self.enter_match(syntax);
    }

    fn visit_item_macro(&mut self, item: &syn::ItemMacro) {
        let Some(name) = &item.ident else {
            return self.visit_macro(&item.mac);
        };
        let is_exported = item
            .attrs
            .iter()
            .any(|it| self.text[bytes(it)].contains("macro_export"));
        let within = if is_exported {
            Within::ExportedMacro
        } else {
            Within::Macro
        };
        self.inside(within, |scan| {
            scan.around = Around {
                within: scan.around.within,
                name: name.to_string(),
                ..Around::default()
            };
            macros::bodies(item.mac.tokens.clone())
                .into_iter()
                .for_each(|body| scan.tokens(body));
        });
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.note_panic(call);
        if !is_named(&call.path, &QUOTING)
            && !self.enter_matches(call)
            && !self.enter_dispatch(call)
        {
            self.inside(Within::Arguments, |scan| scan.tokens(call.tokens.clone()));
        }
    }

    fn visit_expr_binary(&mut self, chain: &syn::ExprBinary) {
        self.enter_binary(chain);
    }

    fn visit_expr_call(&mut self, call: &syn::ExprCall) {
        self.enter_call(call);
    }

    fn visit_expr_path(&mut self, path: &syn::ExprPath) {
        let names = Vec::from_iter(path.path.segments.iter().map(|it| &it.ident));
        let owner = match &names[..] {
            [.., owner, _] if *owner == "Self" => self.around.owner.clone(),
            [.., owner, _] => {
                Some(owner.to_string()).filter(|it| it.starts_with(char::is_uppercase))
            }
            _ => None,
        };
        if let Some(name) = names.last() {
            self.add_call(name, owner, path.qself.is_some());
        }
        visit::visit_expr_path(self, path);
    }

    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        self.add_call(&call.method, None, true);
        visit::visit_expr_method_call(self, call);
    }
}
