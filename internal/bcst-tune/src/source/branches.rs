//! Conditionals, and the branches that they choose between.

use std::ops::Range;

use syn::{Block, Expr, Stmt};

use super::context::{Context, Place, bytes, is_named};
use super::ids::BranchId;

const PANICKING: [&str; 4] = ["panic", "unreachable", "unimplemented", "todo"];

/// An `if` with all its `else`s, a `let … else`, a `match` or a `matches!`.
pub struct Conditional {
    pub place: Place,
    pub branches: Vec<BranchId>,
}

/// One of the branches of a conditional, such as an arm.
pub struct Branch {
    pub line: usize,
    pub body: Body,
    /// Whether the compiler already treats it as cold, because it panics or calls `cold_path()`.
    pub is_cold: bool,
    /// Whether it only gives a value, so that the compiler may need no jump for it.
    pub is_value: bool,
    /// Whether it is an arm with a `#[cfg]`, so that this build may lack it.
    pub has_cfg: bool,
}

pub enum Body {
    /// A block, with the offsets of its `{` and its `}`.
    Block { open: usize, close: usize },
    /// An arm without braces.
    Expression {
        range: Range<usize>,
        comma: Option<usize>,
        /// Whether it is a jump or an assignment, which in a block is followed by `;`.
        is_statement: bool,
    },
    /// The missing `else` of an `if`, with the offset of the `}` that it would follow.
    NoElse { close: usize },
    /// The code after a `let … else`, with the offset of its `;`.
    Rest { semicolon: usize },
    /// A `matches!` that is true.
    True { range: Range<usize> },
    /// That `matches!` when it is false.
    False,
}

/// `if a { … } else if b { … } else { … }`
pub(super) struct IfChain<'a> {
    pub tests: Vec<&'a syn::ExprIf>,
    last: Option<&'a Block>,
}

impl Branch {
    pub(super) fn new(line: usize, body: Body) -> Self {
        Self {
            line,
            body,
            is_cold: false,
            is_value: false,
            has_cfg: false,
        }
    }

    /// It is `None` if the block is a macro's `$block`.
    pub(super) fn of_block(block: &Block, context: &Context) -> Option<Self> {
        let span = block.brace_token.span.join();
        let (open, close) = (span.byte_range().start, span.byte_range().end - 1);
        context.text[open..].starts_with('{').then(|| Self {
            is_cold: block.stmts.iter().any(is_cold),
            is_value: matches!(&block.stmts[..], [Stmt::Expr(only, None)] if is_value(only)),
            ..Self::new(span.start().line, Body::Block { open, close })
        })
    }

    pub(super) fn of_arm(arm: &syn::Arm, context: &Context) -> Option<Self> {
        let mut attributes = arm.attrs.iter();
        let has_cfg = attributes.any(|it| is_named(it.path(), &["cfg", "cfg_attr"]));
        if let Expr::Block(block) = &*arm.body
            && block.attrs.is_empty()
            && let Some(branch) = Self::of_block(&block.block, context)
        {
            return Some(Self { has_cfg, ..branch });
        }
        let range = bytes(&arm.body);
        // In a macro, the comma may be beyond the end of a `$(…)*`.
        let is_next = |at: &usize| {
            let gap = context.text.get(range.end..*at);
            gap.is_some_and(|gap| gap.trim().is_empty())
        };
        let comma = arm.comma.as_ref().map(|comma| bytes(comma).start);
        let comma = comma.filter(is_next);
        let arrow = &arm.fat_arrow_token;
        let is_balanced = context.is_balanced(bytes(arrow).end..range.end);
        is_balanced.then(|| Self {
            line: arrow.spans[0].start().line,
            body: Body::Expression {
                range,
                comma,
                is_statement: matches!(
                    *arm.body,
                    Expr::Return(_) | Expr::Break(_) | Expr::Continue(_) | Expr::Assign(_)
                ),
            },
            is_cold: is_cold_expression(&arm.body),
            is_value: is_value(&arm.body),
            has_cfg,
        })
    }
}

impl<'a> IfChain<'a> {
    pub fn read(first: &'a syn::ExprIf) -> Option<Self> {
        let mut tests = vec![first];
        loop {
            let last = match tests.last()?.else_branch.as_ref().map(|(_, it)| &**it) {
                Some(Expr::If(next)) => {
                    tests.push(next);
                    continue;
                }
                Some(Expr::Block(block)) => Some(&block.block),
                Some(_) => return None,
                None => None,
            };
            return Some(Self { tests, last });
        }
    }

    pub fn blocks(&self) -> impl Iterator<Item = &'a Block> {
        let blocks = self.tests.iter().map(|test| &test.then_branch);
        blocks.chain(self.last)
    }

    /// A branch for each block, and one for the missing `else`. It is `None` if one cannot be edited.
    pub fn branches(&self, context: &Context) -> Option<Vec<Branch>> {
        let blocks = self.blocks().map(|block| Branch::of_block(block, context));
        let mut branches: Vec<_> = blocks.collect::<Option<_>>()?;
        if self.last.is_none() {
            let block = self.tests.last()?.then_branch.brace_token.span.join();
            let (start, end) = (bytes(&self.tests[0].if_token).start, block.byte_range().end);
            context.is_balanced(start..end).then_some(())?;
            let body = Body::NoElse { close: end - 1 };
            branches.push(Branch::new(block.end().line, body));
        }
        Some(branches)
    }
}

/// Whether an expression is just a constant or a variable, such as `3`, `Some(A)` or `self.count`.
fn is_value(expression: &Expr) -> bool {
    let is_constructor = |path: &syn::Path| {
        let last = path.segments.last();
        last.is_some_and(|it| it.ident.to_string().starts_with(char::is_uppercase))
    };
    match expression {
        Expr::Lit(_) | Expr::Path(_) | Expr::Field(_) => true,
        Expr::Unary(inner) => matches!(*inner.expr, Expr::Lit(_)),
        Expr::Tuple(tuple) => tuple.elems.iter().all(is_value),
        Expr::Call(call) => {
            matches!(&*call.func, Expr::Path(it) if is_constructor(&it.path))
                && call.args.iter().all(|it| {
                    matches!(it, Expr::Lit(_))
                        || matches!(it, Expr::Path(it) if is_constructor(&it.path))
                })
        }
        _ => false,
    }
}

/// Whether a statement panics, or marks a rare path.
fn is_cold(statement: &Stmt) -> bool {
    match statement {
        Stmt::Macro(call) => is_named(&call.mac.path, &PANICKING),
        Stmt::Expr(expression, _) => is_cold_expression(expression),
        _ => false,
    }
}

fn is_cold_expression(expression: &Expr) -> bool {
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
