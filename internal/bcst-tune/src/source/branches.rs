//! The part of the scan that notes branches and their ways.

use std::ops::Range;

use proc_macro2::Span;
use syn::visit::{self, Visit};
use syn::{Block, Expr, Stmt};

use super::constant::is_constant;
use super::scan::{Declared, Scan, bytes, is_named};
use super::sites::{Body, Branch, Way};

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
        let mut ways = Vec::from_iter(tests.iter().map(|test| self.block_way(&test.then_branch)));
        let end = tests[tests.len() - 1].then_branch.brace_token.span.join();
        let range = first.if_token.span.byte_range().start..end.byte_range().end;
        ways.push(match last {
            Some(block) => self.block_way(block),
            None => self.is_whole(range.clone()).then(|| {
                self.way(
                    end,
                    Body::NoElse {
                        close: range.end - 1,
                    },
                )
            }),
        });
        let branch = self.add_branch(first.if_token.span, ways);
        tests.iter().for_each(|test| self.visit_expr(&test.cond));
        for (way, block) in tests
            .iter()
            .map(|test| &test.then_branch)
            .chain(last)
            .enumerate()
        {
            self.along(branch, way, |scan| scan.visit_block(block));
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
            let rest = self.way(
                end,
                Body::Rest {
                    semicolon: end.byte_range().start,
                },
            );
            let branch = self.add_branch(
                local.let_token.span,
                vec![self.block_way(&block.block), Some(rest)],
            );
            self.along(branch, 0, |scan| scan.visit_block(&block.block));
        }
    }

    /// The way that is this block, unless it is a macro's `$block`.
    pub(super) fn block_way(&self, block: &Block) -> Option<Way> {
        let Range { start: open, end } = block.brace_token.span.join().byte_range();
        let is_value = matches!(&block.stmts[..], [Stmt::Expr(only, None)] if is_value(only));
        self.text[open..].starts_with('{').then(|| Way {
            line: block.brace_token.span.join().start().line,
            body: Body::Block {
                open,
                close: end - 1,
            },
            is_cold: block.stmts.iter().any(is_cold),
            is_value,
        })
    }

    pub(super) fn way(&self, span: Span, body: Body) -> Way {
        let line = span.end().line;
        Way {
            line,
            body,
            is_cold: false,
            is_value: false,
        }
    }

    /// Adds a branch, if all its ways can be edited.
    pub(super) fn add_branch(&mut self, span: Span, ways: Vec<Option<Way>>) -> Option<usize> {
        let (first, place) = (self.sites.ways.len(), self.place(span));
        self.sites
            .ways
            .extend(ways.into_iter().collect::<Option<Vec<_>>>()?);
        let ways = first..self.sites.ways.len();
        self.sites.branches.push(Branch { place, ways });
        Some(self.sites.branches.len() - 1)
    }

    /// Walks what lies on one way of a branch.
    pub(super) fn along(
        &mut self,
        branch: Option<usize>,
        way: usize,
        walk: impl FnOnce(&mut Self),
    ) {
        let outer = self.around.way;
        self.around.way = branch
            .map(|it| self.sites.branches[it].ways.start + way)
            .or(outer);
        walk(self);
        self.around.way = outer;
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
