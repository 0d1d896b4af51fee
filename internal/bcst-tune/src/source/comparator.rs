//! Reads the closure of a binary search, if it is sure to have no effects.
//!
//! In `|&(low, high, _)| if c < low { Greater } else if high < c { Less } else { Equal }`, the
//! fields are `low` and `high`, and `c` is captured. The closure may only compare such values and
//! call a few methods. The counting build proves that they are numbers or strings, so that those
//! operators and methods are the standard library's.
//!
//! No key may equal two different entries, even a key that the run did not have. So the closure has
//! one key, and not the two ends of an interval, and it compares more than a length or a prefix.

use std::collections::BTreeSet;

use syn::visit::{self, Visit};
use syn::{BinOp, Expr, Stmt, UnOp};

use super::context::{Context, is_named};
use super::declarations::Declarations;
use super::lookups::variable;

/// Methods of numbers, strings, iterators and `Ordering` that neither panic nor change anything.
const PURE_METHODS: [&str; 29] = [
    "as_bytes",
    "as_ref",
    "as_str",
    "bytes",
    "chars",
    "clone",
    "cloned",
    "cmp",
    "contains",
    "copied",
    "end",
    "is_eq",
    "is_ge",
    "is_gt",
    "is_le",
    "is_lt",
    "is_ne",
    "iter",
    "len",
    "map",
    "partial_cmp",
    "rev",
    "reverse",
    "start",
    "then",
    "then_with",
    "to_ascii_lowercase",
    "to_ascii_uppercase",
    "zip",
];

#[derive(Clone, Default)]
pub struct Comparator {
    /// The closure's parameter, and a first statement that takes it apart, as in `let &(a, b) = e;`.
    pub parameter: String,
    pub prelude: String,
    /// What it reads of an entry, such as `low`, `e.0` and `e >> 8`.
    pub fields: Vec<String>,
    /// What else must be a number or a string: `c`, `self.key`, and the `e` of `u32::from(e)`.
    pub operands: Vec<String>,
    /// The fields that must be ranges, such as the `e.0` of `e.0.contains(&c)`.
    pub ranges: Vec<String>,
    /// Whether it compares lengths, and whether it reads strings from their ends.
    pub has_length: bool,
    pub is_backwards: bool,
    /// The function by which it folds the case of letters, if any.
    pub folding: Option<&'static str>,
}

struct Reader<'a> {
    context: &'a Context<'a>,
    comparator: Comparator,
    /// The variables that hold parts of the entry, and the closure's other variables.
    entry: BTreeSet<String>,
    locals: BTreeSet<String>,
    /// What it compares entries with: captured values, constants and literals.
    keys: BTreeSet<String>,
    methods: BTreeSet<String>,
    /// How often it reads the entry other than for a length.
    content_reads: isize,
    is_pure: bool,
}

impl Comparator {
    /// That of `binary_search`, which compares whole entries.
    pub(super) fn of_whole_entries() -> Self {
        Self {
            parameter: "entry".into(),
            fields: vec!["entry".into()],
            ..Self::default()
        }
    }

    pub(super) fn read(
        closure: &Expr,
        context: &Context,
        declarations: &Declarations,
    ) -> Option<Self> {
        let Expr::Closure(closure) = closure else {
            return None;
        };
        let parameter = closure.inputs.first()?;
        let mut reader = Reader {
            context,
            comparator: Self {
                parameter: context.source(parameter).into(),
                ..Self::default()
            },
            entry: BTreeSet::new(),
            locals: BTreeSet::new(),
            keys: BTreeSet::new(),
            methods: BTreeSet::new(),
            content_reads: 0,
            is_pure: true,
        };
        reader.visit_pat(parameter);
        reader.entry = std::mem::take(&mut reader.locals);
        if let Expr::Block(block) = &*closure.body
            && let [Stmt::Local(first), rest @ ..] = &block.block.stmts[..]
            && first.attrs.is_empty()
            && let Some(value) = &first.init
            && value.diverge.is_none()
            && reader.is_of_entry(&value.expr)
        {
            reader.comparator.prelude = context.source(first).into();
            reader.read_operands(&value.expr);
            reader.visit_pat(&first.pat);
            reader.entry.append(&mut reader.locals);
            rest.iter()
                .for_each(|statement| reader.visit_stmt(statement));
        } else {
            reader.visit_expr(&closure.body);
        }
        let calls = |name: &str| reader.methods.contains(name);
        let is_exact =
            reader.keys.len() <= 1 && reader.content_reads > 0 && (calls("len") || !calls("zip"));
        let is_pure =
            reader.is_pure && !reader.methods.iter().any(|it| declarations.is_in_trait(it));
        (is_exact && is_pure).then(|| Self {
            has_length: calls("len"),
            is_backwards: calls("rev"),
            folding: ["to_ascii_lowercase", "to_ascii_uppercase"]
                .into_iter()
                .find(|it| calls(it)),
            ..reader.comparator
        })
    }
}

impl Reader<'_> {
    fn is_of_entry(&self, expression: &Expr) -> bool {
        root(expression).is_some_and(|it| self.entry.contains(&it) && !self.locals.contains(&it))
    }

    /// Notes an expression such as `*e.start as u32`, which starts at the variable `root`.
    fn read_value(&mut self, expression: &Expr, root: &str) {
        let value = without_borrows(expression);
        let text = self.context.source(value).to_owned();
        if self.locals.contains(root) {
            // The run checks nothing of a local, so none of its bits may be dropped.
            self.is_pure &= !matches!(without_conversions(value), Expr::Binary(_));
            return;
        }
        self.read_operands(value);
        if !self.is_of_entry(value) {
            return self.read_key(value);
        }
        self.content_reads += 1;
        if !self.comparator.fields.contains(&text) {
            self.comparator.fields.push(text);
        }
    }

    fn read_key(&mut self, value: &Expr) {
        self.comparator
            .operands
            .push(self.context.source(value).into());
        self.keys
            .insert(self.context.source(without_conversions(value)).into());
    }

    /// Notes what `from`, `>>` and `&` are applied to, since any type may define those.
    fn read_operands(&mut self, value: &Expr) {
        let operand = match without_borrows(value) {
            Expr::Binary(pair) => &pair.left,
            Expr::Call(call) => &call.args[0],
            Expr::Cast(cast) => return self.read_operands(&cast.expr),
            Expr::Field(field) => return self.read_operands(&field.base),
            _ => return,
        };
        self.comparator
            .operands
            .push(self.context.source(operand).into());
        self.read_operands(operand);
    }

    /// Whether the call is allowed.
    fn read_call(&mut self, call: &syn::ExprMethodCall) -> bool {
        let (name, receiver) = (call.method.to_string(), without_borrows(&call.receiver));
        self.methods.insert(name.clone());
        match &*name {
            // On numbers and strings, `partial_cmp` is never `None`.
            "unwrap" => {
                return matches!(receiver, Expr::MethodCall(it) if it.method == "partial_cmp");
            }
            "len" => self.content_reads -= isize::from(self.is_of_entry(first_receiver(receiver))),
            "contains" | "start" | "end" if !matches!(receiver, Expr::Range(_)) => {
                self.comparator
                    .ranges
                    .push(self.context.source(receiver).into());
                return self.is_of_entry(receiver);
            }
            _ => {}
        }
        PURE_METHODS.contains(&&*name)
    }

    /// Walks code whose variables end with it.
    fn scope(&mut self, walk: impl FnOnce(&mut Self)) {
        let outer = self.locals.clone();
        walk(self);
        self.locals = outer;
    }
}

impl Visit<'_> for Reader<'_> {
    fn visit_pat_ident(&mut self, name: &syn::PatIdent) {
        self.is_pure &= name.mutability.is_none();
        self.locals.insert(name.ident.to_string());
        visit::visit_pat_ident(self, name);
    }

    // A variable is in scope only after its value.
    fn visit_local(&mut self, local: &syn::Local) {
        local.init.iter().for_each(|it| self.visit_local_init(it));
        self.visit_pat(&local.pat);
    }

    fn visit_block(&mut self, block: &syn::Block) {
        self.scope(|reader| visit::visit_block(reader, block));
    }

    fn visit_arm(&mut self, arm: &syn::Arm) {
        self.scope(|reader| visit::visit_arm(reader, arm));
    }

    fn visit_expr_closure(&mut self, closure: &syn::ExprClosure) {
        self.scope(|reader| visit::visit_expr_closure(reader, closure));
    }

    fn visit_expr_for_loop(&mut self, each: &syn::ExprForLoop) {
        self.is_pure &= each.attrs.is_empty();
        self.visit_expr(&each.expr);
        self.scope(|reader| {
            reader.visit_pat(&each.pat);
            reader.visit_block(&each.body);
        });
    }

    fn visit_item(&mut self, item: &syn::Item) {
        self.is_pure &= matches!(item, syn::Item::Use(_));
    }

    fn visit_macro(&mut self, _: &syn::Macro) {
        self.is_pure = false;
    }

    fn visit_attribute(&mut self, _: &syn::Attribute) {
        self.is_pure = false;
    }

    fn visit_expr(&mut self, expression: &Expr) {
        use BinOp::{And, Eq, Ge, Gt, Le, Lt, Ne, Or};
        if let Some(root) = root(expression) {
            return self.read_value(expression, &root);
        }
        let is_allowed = match expression {
            Expr::Binary(pair) => matches!(
                pair.op,
                And(_) | Or(_) | Eq(_) | Ne(_) | Lt(_) | Le(_) | Gt(_) | Ge(_)
            ),
            Expr::MethodCall(call) => self.read_call(call),
            Expr::Path(path) if is_named(&path.path, &["Less", "Equal", "Greater"]) => true,
            // A constant or a static is like a captured value. A function is no number or string.
            Expr::Path(_) | Expr::Lit(_) => {
                self.read_key(expression);
                true
            }
            Expr::Unary(unary) => {
                !matches!(unary.op, UnOp::Neg(_)) || matches!(*unary.expr, Expr::Lit(_))
            }
            Expr::Reference(inner) => inner.mutability.is_none(),
            Expr::Block(_)
            | Expr::Cast(_)
            | Expr::Closure(_)
            | Expr::ForLoop(_)
            | Expr::If(_)
            | Expr::Match(_)
            | Expr::Paren(_)
            | Expr::Range(_)
            | Expr::Return(_)
            | Expr::Tuple(_) => true,
            _ => false,
        };
        self.is_pure &= is_allowed;
        visit::visit_expr(self, expression);
    }
}

/// The variable at which an expression starts, if it only takes fields and bits of that, or converts it.
fn root(expression: &Expr) -> Option<String> {
    match expression {
        Expr::Path(path) if path.path.is_ident("self") => Some("self".into()),
        Expr::Field(field) => root(&field.base),
        Expr::Paren(inner) => root(&inner.expr),
        Expr::Cast(inner) => root(&inner.expr),
        Expr::Reference(inner) if inner.mutability.is_none() => root(&inner.expr),
        Expr::Unary(inner) if matches!(inner.op, UnOp::Deref(_)) => root(&inner.expr),
        Expr::Binary(pair)
            if matches!(
                (&pair.op, &*pair.right),
                (BinOp::Shr(_) | BinOp::BitAnd(_), Expr::Lit(_))
            ) =>
        {
            root(&pair.left)
        }
        Expr::Call(call) if call.args.len() == 1 && is_widening(&call.func) => root(&call.args[0]),
        other => variable(other),
    }
}

/// Whether a function is such as `u32::from`.
fn is_widening(function: &Expr) -> bool {
    let Expr::Path(path) = function else {
        return false;
    };
    let names = Vec::from_iter(path.path.segments.iter().map(|it| it.ident.to_string()));
    matches!(&names[..], [owner, name] if name == "from" && super::results::key_type(owner).is_some())
}

/// The `e.0` of `e.0.as_bytes()`.
fn first_receiver(expression: &Expr) -> &Expr {
    match expression {
        Expr::MethodCall(call) => first_receiver(&call.receiver),
        other => other,
    }
}

/// The `c` of `c as u32` and of `u32::from(c)`.
fn without_conversions(value: &Expr) -> &Expr {
    match without_borrows(value) {
        Expr::Cast(cast) => without_conversions(&cast.expr),
        Expr::Call(call) => without_conversions(&call.args[0]),
        other => other,
    }
}

fn without_borrows(expression: &Expr) -> &Expr {
    match expression {
        Expr::Paren(inner) => without_borrows(&inner.expr),
        Expr::Reference(inner) => without_borrows(&inner.expr),
        Expr::Unary(inner) => without_borrows(&inner.expr),
        other => other,
    }
}
