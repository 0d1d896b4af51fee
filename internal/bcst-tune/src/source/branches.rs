//! The part of the scan that notes branches and their branches.

use std::ops::Range;

use proc_macro2::Span;
use syn::visit::{self, Visit};
use syn::{Block, Expr, Stmt};

use super::constant::is_constant;
use super::scan::{Declared, Scan, bytes, is_named};
use super::sites::{Body, Branch, Conditional};

const PANICKING: [&str; 4] = ["panic", "unreachable", "unimplemented", "todo"];

impl Scan<'_> {
    pub(super) fn enter_if(&mut self, first: &syn::ExprIf) {
        let (mut tests, mut last) = (vec![first], None);
        while let Some((_, next)) = &tests[tests.len() - 1].else_branch {
            match &**next {
                Expr::If(next) => tests.push(next),
                Expr::Block(block) => {
                    last = Some(&block.block);
                    break;
                }
                _ => return visit::visit_expr_if(self, first),
            }
        }
        let mut branches = Vec::from_iter(
            tests
                .iter()
                .map(|test| self.block_branch(&test.then_branch)),
        );
        let end = tests[tests.len() - 1].then_branch.brace_token.span.join();
        let range = first.if_token.span.byte_range().start..end.byte_range().end;
        branches.push(match last {
            Some(block) => self.block_branch(block),
            None => self.is_whole(range.clone()).then(|| {
                self.branch(
                    end,
                    Body::NoElse {
                        close: range.end - 1,
                    },
                )
            }),
        });
        let conditional = self.add_conditional(first.if_token.span, branches);
        tests.iter().for_each(|test| self.visit_expr(&test.cond));
        for (branch, block) in tests
            .iter()
            .map(|test| &test.then_branch)
            .chain(last)
            .enumerate()
        {
            self.along(conditional, branch, |scan| scan.visit_block(block));
        }
    }

    pub(super) fn enter_let(&mut self, local: &syn::Local) {
        let Some(value) = &local.init else {
            return;
        };
        let declared = self.around.declared.len();
        if let (syn::Pat::Type(typed), Expr::Match(inner)) = (&local.pat, &*value.expr) {
            self.around.declared.push(Declared {
                at: inner.match_token.span.byte_range().start,
                result_type: self.text[bytes(&typed.ty)].into(),
                parameters: Vec::new(),
                open: None,
            });
        }
        self.visit_expr(&value.expr);
        self.around.declared.truncate(declared);
        if let Some(Expr::Block(block)) = value.diverge.as_ref().map(|(_, it)| &**it) {
            let end = local.semi_token.span;
            let rest = self.branch(
                end,
                Body::Rest {
                    semicolon: end.byte_range().start,
                },
            );
            let conditional = self.add_conditional(
                local.let_token.span,
                vec![self.block_branch(&block.block), Some(rest)],
            );
            self.along(conditional, 0, |scan| scan.visit_block(&block.block));
        }
    }

    /// The branch that is this block, unless it is a macro's `$block`.
    pub(super) fn block_branch(&self, block: &Block) -> Option<Branch> {
        let Range { start: open, end } = block.brace_token.span.join().byte_range();
        let is_value = matches!(&block.stmts[..], [Stmt::Expr(only, None)] if is_value(only));
        self.text[open..].starts_with('{').then(|| Branch {
            line: block.brace_token.span.join().start().line,
            body: Body::Block {
                open,
                close: end - 1,
            },
            is_cold: block.stmts.iter().any(is_cold),
            is_value,
        })
    }

    pub(super) fn branch(&self, span: Span, body: Body) -> Branch {
        let line = span.end().line;
        Branch {
            line,
            body,
            is_cold: false,
            is_value: false,
        }
    }

    /// Adds a branch, if all its branches can be edited.
    pub(super) fn add_conditional(
        &mut self,
        span: Span,
        branches: Vec<Option<Branch>>,
    ) -> Option<usize> {
        let (first, place) = (self.sites.branches.len(), self.place(span));
        self.sites
            .branches
            .extend(branches.into_iter().collect::<Option<Vec<_>>>()?);
        let branches = first..self.sites.branches.len();
        self.sites
            .conditionals
            .push(Conditional { place, branches });
        Some(self.sites.conditionals.len() - 1)
    }

    /// Walks what lies on one branch of a branch.
    pub(super) fn along(
        &mut self,
        conditional: Option<usize>,
        branch: usize,
        walk: impl FnOnce(&mut Self),
    ) {
        let outer = self.around.branch;
        self.around.branch = conditional
            .map(|it| self.sites.conditionals[it].branches.start + branch)
            .or(outer);
        walk(self);
        self.around.branch = outer;
    }
}

/// Whether an expression only hands on a constant or a variable.
pub(super) fn is_value(expression: &Expr) -> bool {
    matches!(expression, Expr::Path(_) | Expr::Field(_)) || is_constant(expression, &[])
}

pub(super) fn is_statement(expression: &Expr) -> bool {
    matches!(
        expression,
        Expr::Return(_) | Expr::Break(_) | Expr::Continue(_) | Expr::Assign(_)
    )
}

/// Whether a statement panics, or is a mark of a rare path.
fn is_cold(statement: &Stmt) -> bool {
    match statement {
        Stmt::Macro(call) => is_named(&call.mac.path, &PANICKING),
        Stmt::Expr(expression, _) => is_cold_expression(expression),
        _ => false,
    }
}

pub(super) fn is_cold_expression(expression: &Expr) -> bool {
    match expression {
        Expr::Macro(call) => is_named(&call.mac.path, &PANICKING),
        Expr::Unsafe(block) => block.block.stmts.iter().any(is_cold),
        Expr::Call(call) => matches!(&*call.func, Expr::Path(function)
        if function.path.segments.last().is_some_and(|last| {
            let name = last.ident.to_string();
            name.starts_with("cold_path") || name == "unreachable_unchecked"
        })),
        _ => false,
    }
}
