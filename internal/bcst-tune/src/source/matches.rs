//! The part of the scan that notes each `match`, `matches!` and call of `dispatch!`.

use std::ops::Range;

use proc_macro2::{Span, TokenStream};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::visit::Visit;
use syn::{Attribute, Expr, Meta, Pat, Token};

use super::branches::{is_cold_expression, is_statement, is_value};
use super::constant::{bindings, is_constant, type_shown_by};
use super::pattern::Pattern;
use super::scan::{Scan, bytes, is_named};
use super::sites::{Arm, Body, Branch, Constant, Form, Key, Match, Setting, Twin, Within};

/// They must stay on a `match` that is wrapped, since rustc ignores them on a call of a macro.
const LINT_LEVELS: [&str; 5] = ["allow", "expect", "warn", "deny", "forbid"];

/// A pattern, its guard, and its result. That of a `matches!` is not written.
type Case<'a> = (&'a Pat, Option<&'a Expr>, Option<&'a Expr>);

impl Scan<'_> {
    pub(super) fn enter_match(&mut self, syntax: &syn::ExprMatch) {
        let keyword = syntax.match_token.span;
        let lints = syntax
            .attrs
            .iter()
            .rev()
            .take_while(|it| is_named(it.path(), &LINT_LEVELS));
        let starts = lints
            .map(|it| bytes(it).start)
            .chain([keyword.byte_range().start]);
        let range =
            starts.min().unwrap_or_default()..syntax.brace_token.span.join().byte_range().end;
        let branches = syntax.arms.iter().map(|arm| self.arm_branch(arm)).collect();
        let conditional = self.add_conditional(keyword, branches);
        let cases = Vec::from_iter(syntax.arms.iter().map(|arm| match &arm.pat {
            Pat::Guard(guarded) => (&*guarded.pat, Some(&*guarded.guard), Some(&*arm.body)),
            pattern => (pattern, None, Some(&*arm.body)),
        }));
        let arms = syntax
            .arms
            .iter()
            .zip(&cases)
            .map(|(arm, (pattern, guard, _))| Arm {
                range: bytes(arm),
                lacks_comma: arm.comma.is_none()
                    && !matches!(&*arm.body, Expr::Block(it) if it.label.is_none()),
                ..self.arm(pattern, *guard)
            });
        let site = Match {
            arms: arms.collect(),
            conditional,
            constant: self.constant(
                keyword.byte_range().start,
                range.clone(),
                &syntax.expr,
                &cases,
            ),
            ..self.site(keyword, range, Key::Scrutinee(bytes(&syntax.expr)))
        };
        self.sites.matches.push(site);
        self.visit_expr(&syntax.expr);
        for (branch, (arm, (_, guard, _))) in syntax.arms.iter().zip(cases).enumerate() {
            guard.into_iter().for_each(|guard| self.visit_expr(guard));
            self.along(conditional, branch, |scan| scan.visit_expr(&arm.body));
        }
    }

    /// Gives whether `call` is a `matches!`.
    pub(super) fn enter_matches(&mut self, call: &syn::Macro) -> bool {
        let parts = |input: ParseStream| {
            let (key, _) = (input.parse::<Expr>()?, input.parse::<Token![,]>()?);
            let pattern = Pat::parse_multi_with_leading_vert(input)?;
            let guard = input
                .parse::<Option<Token![if]>>()?
                .map(|_| input.parse::<Expr>())
                .transpose()?;
            input.parse::<Option<Token![,]>>()?;
            Ok((key, pattern, guard))
        };
        let parts = is_named(&call.path, &["matches"]).then(|| parts.parse2(call.tokens.clone()));
        let Some(Ok((key, pattern, guard))) = parts else {
            return false;
        };
        let (span, range) = (call.path.span(), bytes(call));
        let bodies = [
            Body::True {
                range: range.clone(),
            },
            Body::False,
        ];
        let conditional = self.add_conditional(
            span,
            bodies.map(|body| Some(self.branch(span, body))).into(),
        );
        let rest = Pat::Verbatim(TokenStream::new());
        let other = Arm {
            pattern_text: "_".into(),
            ..self.arm(&rest, None)
        };
        let site = Match {
            form: Form::Matches,
            arms: vec![self.arm(&pattern, guard.as_ref()), other],
            conditional,
            constant: self.constant(
                range.start,
                range.clone(),
                &key,
                &[(&pattern, guard.as_ref(), None)],
            ),
            ..self.site(span, range, Key::Scrutinee(bytes(&key)))
        };
        self.sites.matches.push(site);
        guard
            .iter()
            .chain([&key])
            .for_each(|part| self.visit_expr(part));
        true
    }

    /// Gives whether `call` is a call of bcst's `dispatch!`.
    pub(super) fn enter_dispatch(&mut self, call: &syn::Macro) -> bool {
        let is_named_ours = matches!(call.path.segments.first(), Some(first) if self.bcst.is_some_and(|it| first.ident == it));
        let may_be_ours = self.bcst.is_some() && (is_named_ours || !self.has_own_dispatch);
        let head = |input: ParseStream| {
            Ok((
                input.call(Attribute::parse_outer)?,
                input.parse::<TokenStream>()?,
            ))
        };
        let head = (may_be_ours && is_named(&call.path, &["dispatch"]))
            .then(|| head.parse2(call.tokens.clone()));
        let (Some(Ok((attributes, rest))), Some(first)) =
            (head, call.tokens.clone().into_iter().next())
        else {
            return false;
        };
        let (position, range) = (self.sites.matches.len(), bytes(call));
        match syn::parse2(rest.clone()) {
            Ok(Expr::Match(inner)) => self.enter_match(&inner),
            Ok(Expr::Macro(inner)) if self.enter_matches(&inner.mac) => {}
            _ => match self.table_form(call.path.span(), rest) {
                Some(site) => self.sites.matches.push(site),
                None => return false,
            },
        }
        let options = attributes
            .iter()
            .filter_map(|attribute| match &attribute.meta {
                Meta::List(list) if list.path.is_ident("bcst") => {
                    Some(Setting::list(list.tokens.clone()))
                }
                _ => None,
            });
        let (inside, settings) = (first.span().byte_range(), options.flatten().collect());
        let site = &mut self.sites.matches[position];
        (site.range, site.form, site.constant) = (range, Form::Call { inside, settings }, None);
        site.place.line = call.path.span().start().line;
        // Its arms are the macro's to arrange.
        if let Some(conditional) = site.conditional {
            let within = &mut self.sites.conditionals[conditional].place.within;
            *within = Within::Arguments.max(*within);
        }
        true
    }

    /// Reads `key => weight, …`, perhaps after a signature.
    fn table_form(&self, span: Span, tokens: TokenStream) -> Option<Match> {
        let signature = |input: ParseStream| {
            let (visibility, signature) = (
                input.parse::<syn::Visibility>()?,
                input.parse::<syn::Signature>()?,
            );
            input.parse::<Token![;]>()?;
            Ok((visibility, signature, input.parse::<TokenStream>()?))
        };
        let entry = |input: ParseStream| {
            let pattern = Pat::parse_multi_with_leading_vert(input)?;
            if input.parse::<Option<Token![=>]>>()?.is_some() {
                input.parse::<syn::Lit>()?;
            }
            Ok(pattern)
        };
        let entries =
            |input: ParseStream| Punctuated::<Pat, Token![,]>::parse_terminated_with(input, entry);
        let mut site = self.site(span, 0..0, Key::Closure);
        let mut list = tokens.clone();
        if let Ok((visibility, signature, rest)) = signature.parse2(tokens) {
            let syn::FnArg::Typed(parameter) = signature.inputs.first()? else {
                return None;
            };
            let start = match visibility {
                syn::Visibility::Inherited => bytes(&signature).start,
                _ => bytes(&visibility).start,
            };
            site.key = Key::Parameter {
                signature: start..bytes(&signature).end,
                name: bytes(&signature.ident),
                parameter: self.text[bytes(&parameter.pat)].into(),
            };
            // Its function has no body in which to count, and may be called at compile time.
            if signature.constness.is_some() {
                site.place.within = Within::Constant;
            }
            (site.owner, list) = (signature.ident.to_string(), rest);
        }
        site.arms = entries
            .parse2(list)
            .ok()?
            .iter()
            .map(|it| self.arm(it, None))
            .collect();
        (site.arms.len() > 1).then_some(site)
    }

    fn site(&self, span: Span, range: Range<usize>, key: Key) -> Match {
        Match {
            place: self.place(span),
            range,
            form: Form::Match,
            owner: self.around.name.clone(),
            key,
            arms: Vec::new(),
            conditional: None,
            constant: None,
        }
    }

    fn arm(&self, pattern: &Pat, guard: Option<&Expr>) -> Arm {
        let text = |range| {
            Vec::from_iter(self.text.get(range).unwrap_or("").lines().map(str::trim)).join(" ")
        };
        Arm {
            range: 0..0,
            lacks_comma: false,
            pattern: Pattern::of(pattern),
            pattern_text: text(bytes(pattern)),
            guard_text: guard.map(|guard| text(bytes(guard))),
        }
    }

    fn arm_branch(&self, arm: &syn::Arm) -> Option<Branch> {
        let range = bytes(&arm.body);
        if let Expr::Block(block) = &*arm.body
            && block.attrs.is_empty()
            && let Some(branch) = self.block_branch(&block.block)
        {
            return Some(branch);
        }
        let comma = arm
            .comma
            .as_ref()
            .map(|comma| comma.span.byte_range().start);
        // In a macro, the comma may be beyond the end of a `$(…)*`.
        let comma = comma.filter(|at| {
            self.text
                .get(range.end..*at)
                .is_some_and(|gap| gap.trim().is_empty())
        });
        self.is_whole(bytes(&arm.fat_arrow_token).end..range.end)
            .then(|| Branch {
                line: arm.fat_arrow_token.span().start().line,
                body: Body::Expression {
                    range,
                    comma,
                    is_statement: is_statement(&arm.body),
                },
                is_cold: is_cold_expression(&arm.body),
                is_value: is_value(&arm.body),
            })
    }

    /// What a table for the `match` that starts at the byte `at` needs, if it can have one.
    fn constant(
        &self,
        at: usize,
        range: Range<usize>,
        key: &Expr,
        cases: &[Case],
    ) -> Option<Constant> {
        let variable = match key {
            Expr::Path(path) => path.path.get_ident().map(ToString::to_string),
            _ => None,
        };
        let variable = variable.filter(|name| name != "self");
        for (pattern, guard, result) in cases {
            let mut names = bindings(pattern);
            names.extend(variable.clone());
            guard
                .iter()
                .chain(result)
                .all(|it| is_constant(it, &names))
                .then_some(())?;
        }
        let declared = self
            .around
            .declared
            .iter()
            .find(|declared| declared.at == at);
        let shown = || {
            cases
                .iter()
                .find_map(|(.., result)| result.map_or(Some("bool".into()), type_shown_by))
        };
        let mut parameters = declared.into_iter().flat_map(|it| &it.parameters);
        let parameter = parameters.find(|(name, _)| Some(name) == variable.as_ref());
        let owner = self.around.owner.as_deref();
        let result_type = declared.map(|it| it.result_type.clone()).or_else(shown)?;
        let twin = declared
            .and_then(|it| it.open)
            .filter(|_| parameter.is_some());
        Some(Constant {
            range,
            key: bytes(key),
            name: self.name_with("by_match"),
            key_type: parameter.map(|(_, key_type)| key_type.clone()),
            // An item inside a method cannot say `Self`.
            result_type: owner.map_or(result_type.clone(), |owner| {
                result_type.replace("Self", owner)
            }),
            twin: twin.map(|open| Twin {
                open,
                prefix: owner.map(|it| format!("{it}::")).unwrap_or_default(),
            }),
            variable,
        })
    }
}
