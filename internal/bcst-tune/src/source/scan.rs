//! Walks the syntax of a file, and collects its sites. Each kind of site is read by its own module.
//!
//! The bodies and the arguments of macros are walked too, as far as they can be parsed as Rust.

use std::rc::Rc;

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{Block, Expr, Token};

use super::branches::{Body, Branch, Conditional, IfChain};
use super::context::{Context, Owner, Within, bytes, is_named};
use super::declarations::Declarations;
use super::enclosing::{Enclosing, Item};
use super::functions::{Callee, Function, Syntax, is_harmless};
use super::heap::GlobalAllocator;
use super::ids::{ConditionalId, MatchId};
use super::lookups::{Lookup, MatchSyntax, Surroundings};
use super::macros::{self, is_punct};
use super::matches::{DispatchCall, Match, MatchesCall, split_guard};
use super::predicates::{self, Predicate};
use super::searches::Search;
use super::sites::Sites;

/// Macros whose arguments are text or tokens, and do not run.
const QUOTING: [&str; 5] = [
    "stringify",
    "quote",
    "quote_spanned",
    "parse_quote",
    "concat",
];

/// What the scans of all files of one crate share.
pub struct CrateFacts {
    pub declarations: Declarations,
    /// The name by which the crate knows bcst.
    pub bcst: Option<String>,
    /// Whether the crate has a `dispatch!` of its own, so that only `bcst::dispatch!` is ours.
    pub has_own_dispatch: bool,
}

struct Scan<'a> {
    sites: &'a mut Sites,
    krate: &'a CrateFacts,
    context: Context<'a>,
    /// The module-level item that is being walked. It is `None` inside a function's body.
    item: Option<Item>,
    function: Option<Rc<Enclosing>>,
}

/// Adds the sites of a file.
pub fn scan(tokens: TokenStream, context: Context, krate: &CrateFacts, sites: &mut Sites) {
    let mut scan = Scan {
        sites,
        krate,
        context,
        item: None,
        function: None,
    };
    scan.tokens(tokens);
}

impl Scan<'_> {
    /// It is `None` outside a function.
    fn surroundings(&self) -> Option<Surroundings<'_>> {
        Some(Surroundings {
            context: &self.context,
            function: self.function.as_ref()?,
            declarations: &self.krate.declarations,
        })
    }

    fn lookup(&self, syntax: &MatchSyntax) -> Option<Lookup> {
        Lookup::of_match(syntax, &self.surroundings()?)
    }

    /// Walks tokens as statements, expressions or a method. If none of those parses, it walks each item
    /// separately.
    fn tokens(&mut self, tokens: TokenStream) {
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
            is_punct(token, ";")
                || matches!(token, TokenTree::Group(it) if it.delimiter() == Delimiter::Brace)
        };
        match &Vec::from_iter(tokens.split_inclusive(ends_item))[..] {
            [only] => {
                // The item does not parse. If it has a `!`, its groups may be a macro's arguments.
                let within = match only.iter().any(|token| is_punct(token, "!")) {
                    true => Within::Arguments,
                    false => Within::Code,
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

    /// Runs `walk`, and then undoes its changes to the context.
    fn inside(&mut self, within: Within, walk: impl FnOnce(&mut Self)) {
        let outer = (
            self.context.clone(),
            self.item.clone(),
            self.function.clone(),
        );
        self.context.within = within.max(self.context.within);
        walk(self);
        (self.context, self.item, self.function) = outer;
    }

    /// Walks what lies in one branch of a conditional.
    fn in_branch(&mut self, id: Option<ConditionalId>, at: usize, walk: impl FnOnce(&mut Self)) {
        let outer = self.context.branch;
        let branch = id.map(|id| self.sites.conditionals[id].branches[at]);
        self.context.branch = branch.or(outer);
        walk(self);
        self.context.branch = outer;
    }

    fn function(&mut self, syntax: &Syntax) {
        let Some(function) = Function::read(syntax, &self.context) else {
            return self.inside(Within::Code, |scan| scan.visit_block(syntax.block));
        };
        let name = function.name.clone();
        let id = self.sites.functions.push(function);
        self.inside(Within::Code, |scan| {
            scan.visit_signature(syntax.signature);
            let item = scan.item.take();
            let enclosing = Enclosing::read(syntax, item.as_ref(), &scan.context);
            scan.sites.functions[id].forwardable = enclosing.forwardable.clone();
            scan.function = Some(enclosing.into());
            (scan.context.function, scan.context.branch) = (Some(id), None);
            if let Some(name) = name {
                scan.context.name = name.trim_start_matches("r#").into();
            }
            scan.visit_block(syntax.block);
        });
    }

    /// `branches` is `None` if one of them cannot be edited, and nothing is added then.
    fn conditional(&mut self, span: Span, branches: Option<Vec<Branch>>) -> Option<ConditionalId> {
        let branches = branches?.into_iter();
        let conditional = Conditional {
            place: self.context.place(span),
            branches: branches.map(|it| self.sites.branches.push(it)).collect(),
        };
        Some(self.sites.conditionals.push(conditional))
    }

    /// `let_type` is the `T` in `let x: T = match …`.
    fn match_expression(&mut self, syntax: &syn::ExprMatch, let_type: Option<&str>) -> MatchId {
        let arms = syntax.arms.iter();
        let branches = arms.map(|it| Branch::of_arm(it, &self.context)).collect();
        let conditional = self.conditional(syntax.match_token.span, branches);
        let mut site = Match::of_match(syntax, &self.context);
        let arms = syntax.arms.iter().map(|arm| {
            let (pattern, guard) = split_guard(arm);
            (pattern, guard, Some(&*arm.body))
        });
        site.lookup = self
            .lookup(&MatchSyntax {
                range: site.range.clone(),
                scrutinee: &syntax.expr,
                arms: arms.collect(),
                let_type,
            })
            .filter(|_| syntax.attrs.is_empty());
        site.conditional = conditional;
        let id = self.sites.matches.push(site);
        self.visit_expr(&syntax.expr);
        for (at, arm) in syntax.arms.iter().enumerate() {
            if let (_, Some(guard)) = split_guard(arm) {
                self.visit_expr(guard);
            }
            self.in_branch(conditional, at, |scan| scan.visit_expr(&arm.body));
        }
        id
    }

    /// It is `None` if `call` is not a `matches!`.
    fn matches_call(&mut self, call: &syn::Macro) -> Option<MatchId> {
        let (parts, span, range) = (MatchesCall::read(call)?, call.path.span(), bytes(call));
        let mut site = Match::of_matches(call, &parts, &self.context);
        site.lookup = self.lookup(&MatchSyntax {
            range: range.clone(),
            scrutinee: &parts.key,
            arms: vec![(&parts.pattern, parts.guard.as_ref(), None)],
            let_type: None,
        });
        let bodies = [Body::True { range }, Body::False];
        let branches = bodies.map(|body| Branch::new(span.end().line, body));
        site.conditional = self.conditional(span, Some(branches.into()));
        let id = self.sites.matches.push(site);
        let expressions = parts.guard.iter().chain([&parts.key]);
        expressions.for_each(|part| self.visit_expr(part));
        Some(id)
    }

    /// It is `None` if `call` is not of bcst's `dispatch!`.
    fn dispatch_call(&mut self, call: &syn::Macro) -> Option<MatchId> {
        let names_bcst = call.path.segments.first()?.ident == self.krate.bcst.as_ref()?;
        let is_ours = names_bcst || !self.krate.has_own_dispatch;
        let DispatchCall { form, body } = DispatchCall::read(call).filter(|_| is_ours)?;
        let id = match syn::parse2(body.clone()) {
            Ok(Expr::Match(inner)) => self.match_expression(&inner, None),
            Ok(Expr::Macro(inner)) => self.matches_call(&inner.mac)?,
            _ => {
                let table = Match::of_table(call.path.span(), body, &self.context)?;
                self.sites.matches.push(table)
            }
        };
        let site = &mut self.sites.matches[id];
        (site.range, site.form, site.lookup) = (bytes(call), form, None);
        site.place.line = call.path.span().start().line;
        // The macro arranges the arms, so no other edit may touch them.
        if let Some(conditional) = site.conditional {
            let within = &mut self.sites.conditionals[conditional].place.within;
            *within = Within::Arguments.max(*within);
        }
        Some(id)
    }

    fn call(&mut self, callee: Callee) {
        match (self.context.within, self.context.function) {
            (Within::Constant, _) => self.sites.constant_calls.push(callee),
            (_, Some(id)) => self.sites.functions[id].calls.push(callee),
            _ => {}
        }
    }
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
    constant!(visit_item_const: ItemConst, visit_variant: Variant,
        visit_impl_item_const: ImplItemConst, visit_trait_item_const: TraitItemConst,
        visit_expr_const: ExprConst, visit_type_array: TypeArray, visit_generic_argument: GenericArgument);

    fn visit_attribute(&mut self, _: &syn::Attribute) {}

    fn visit_item(&mut self, item: &syn::Item) {
        let attributes = match item {
            syn::Item::Impl(block) => &block.attrs[..],
            syn::Item::Mod(module) => &module.attrs,
            syn::Item::Trait(block) => &block.attrs,
            _ => &[],
        };
        let outer = self.context.is_under_attribute_macro;
        self.context.is_under_attribute_macro |= !attributes.iter().all(|it| is_harmless(&it.meta));
        self.inside(Within::Code, |scan| {
            let is_in_module = scan.function.is_none() && scan.context.within == Within::Code;
            scan.item = is_in_module
                .then(|| Item::read(item, &scan.context))
                .flatten();
            visit::visit_item(scan, item);
        });
        self.context.is_under_attribute_macro = outer;
    }

    fn visit_item_static(&mut self, item: &syn::ItemStatic) {
        let allocator = GlobalAllocator::read(item, &self.context);
        self.sites.allocators.extend(allocator);
        self.inside(Within::Constant, |it| visit::visit_item_static(it, item));
    }

    fn visit_expr_repeat(&mut self, array: &syn::ExprRepeat) {
        self.visit_expr(&array.expr);
        self.inside(Within::Constant, |scan| scan.visit_expr(&array.len));
    }

    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        self.context.module_depth += 1;
        visit::visit_item_mod(self, module);
        self.context.module_depth -= 1;
    }

    fn visit_item_impl(&mut self, block: &syn::ItemImpl) {
        self.inside(Within::Code, |scan| {
            scan.context.owner = Some(Owner::of_impl(block, &scan.context));
            visit::visit_item_impl(scan, block);
        });
    }

    fn visit_item_trait(&mut self, block: &syn::ItemTrait) {
        self.inside(Within::Code, |scan| {
            scan.context.owner = Some(Owner::of_trait(block));
            visit::visit_item_trait(scan, block);
        });
    }

    fn visit_item_fn(&mut self, function: &syn::ItemFn) {
        self.inside(Within::Code, |scan| {
            scan.context.owner = function.sig.receiver().map(|_| Owner::unknown());
            scan.function(&Syntax {
                attributes: &function.attrs,
                visibility: &function.vis,
                signature: &function.sig,
                block: &function.block,
            });
        });
    }

    fn visit_impl_item_fn(&mut self, method: &syn::ImplItemFn) {
        self.function(&Syntax {
            attributes: &method.attrs,
            visibility: &method.vis,
            signature: &method.sig,
            block: &method.block,
        });
    }

    fn visit_trait_item_fn(&mut self, method: &syn::TraitItemFn) {
        if let Some(block) = &method.default {
            self.function(&Syntax {
                attributes: &method.attrs,
                visibility: &syn::Visibility::Inherited,
                signature: &method.sig,
                block,
            });
        }
    }

    fn visit_expr_if(&mut self, first: &syn::ExprIf) {
        let Some(chain) = IfChain::read(first) else {
            return visit::visit_expr_if(self, first);
        };
        let conditional = self.conditional(first.if_token.span, chain.branches(&self.context));
        chain.tests.iter().for_each(|it| self.visit_expr(&it.cond));
        for (at, block) in chain.blocks().enumerate() {
            self.in_branch(conditional, at, |scan| scan.visit_block(block));
        }
    }

    fn visit_local(&mut self, local: &syn::Local) {
        let Some(value) = &local.init else {
            return;
        };
        match (&local.pat, &*value.expr) {
            (syn::Pat::Type(typed), Expr::Match(inner)) => {
                self.match_expression(inner, Some(self.context.source(&typed.ty)));
            }
            (_, other) => self.visit_expr(other),
        }
        if let Some(Expr::Block(block)) = value.diverge.as_ref().map(|(_, it)| &**it) {
            let end = local.semi_token.span;
            let semicolon = end.byte_range().start;
            let rest = Branch::new(end.end().line, Body::Rest { semicolon });
            let branches = Branch::of_block(&block.block, &self.context).map(|it| vec![it, rest]);
            let conditional = self.conditional(local.let_token.span, branches);
            self.in_branch(conditional, 0, |scan| scan.visit_block(&block.block));
        }
    }

    fn visit_expr_match(&mut self, syntax: &syn::ExprMatch) {
        self.match_expression(syntax, None);
    }

    fn visit_item_macro(&mut self, item: &syn::ItemMacro) {
        let Some(name) = &item.ident else {
            return self.visit_macro(&item.mac);
        };
        let mut attributes = item.attrs.iter().map(|it| self.context.source(it));
        let within = match attributes.any(|it| it.contains("macro_export")) {
            true => Within::ExportedMacro,
            false => Within::Macro,
        };
        self.inside(within, |scan| {
            scan.context = Context {
                within: scan.context.within,
                name: name.to_string(),
                ..Context::new(scan.context.file, scan.context.text)
            };
            for body in macros::bodies(item.mac.tokens.clone()) {
                scan.tokens(body);
            }
        });
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        if !is_named(&call.path, &QUOTING)
            && self.matches_call(call).is_none()
            && self.dispatch_call(call).is_none()
        {
            self.inside(Within::Arguments, |scan| scan.tokens(call.tokens.clone()));
        }
    }

    fn visit_expr_binary(&mut self, chain: &syn::ExprBinary) {
        let Some(runs) = predicates::runs_of_tests(chain) else {
            return visit::visit_expr_binary(self, chain);
        };
        for run in runs {
            match self
                .surroundings()
                .and_then(|it| Predicate::read(&run, &it))
            {
                Some(predicate) => drop(self.sites.predicates.push(predicate)),
                None => run.iter().for_each(|part| self.visit_expr(part)),
            }
        }
    }

    fn visit_expr_path(&mut self, path: &syn::ExprPath) {
        if let Some(callee) = Callee::of_path(path, &self.context) {
            self.call(callee);
        }
        visit::visit_expr_path(self, path);
    }

    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        self.call(Callee::of_method(call, &self.context));
        if let Some(search) = self.surroundings().and_then(|it| Search::read(call, &it)) {
            self.sites.searches.push(search);
        }
        visit::visit_expr_method_call(self, call);
    }
}
