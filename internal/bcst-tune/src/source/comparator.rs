//! Reads the closure of a binary search, if it is sure to have no effects.
//!
//! In `|&(low, high, _)| if c < low { Greater } else if high < c { Less } else { Equal }`, the
//! fields are `low` and `high`, and `c` is captured. The closure may only compare such values and
//! call a few methods. The counting build proves that they are numbers or strings, so that those
//! operators and methods are the standard library's.

use std::collections::BTreeSet;

use syn::visit::{self, Visit};
use syn::{BinOp, Expr, Stmt, UnOp};

use super::context::Context;
use super::lookups::variable;

/// Methods of numbers, strings, iterators and `Ordering` that neither panic nor change anything.
const PURE_METHODS: [&str; 28] = [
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
    /// What it reads from outside, such as `c` and `self.key`.
    pub captured: Vec<String>,
    /// The function by which it folds the case of letters, if any.
    pub folding: Option<&'static str>,
}

struct Reader<'a> {
    context: &'a Context<'a>,
    comparator: Comparator,
    /// The variables that hold parts of the entry, and the closure's other variables.
    entry: BTreeSet<String>,
    locals: BTreeSet<String>,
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

    pub(super) fn read(closure: &Expr, context: &Context) -> Option<Self> {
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
            is_pure: true,
        };
        reader.visit_pat(parameter);
        reader.entry = std::mem::take(&mut reader.locals);
        if let Expr::Block(block) = &*closure.body
            && let [Stmt::Local(first), rest @ ..] = &block.block.stmts[..]
            && first
                .init
                .as_ref()
                .is_some_and(|it| it.diverge.is_none() && reader.is_of_entry(&it.expr))
        {
            reader.comparator.prelude = context.source(first).into();
            reader.visit_pat(&first.pat);
            reader.entry.append(&mut reader.locals);
            rest.iter()
                .for_each(|statement| reader.visit_stmt(statement));
        } else {
            reader.visit_expr(&closure.body);
        }
        (reader.is_pure && !reader.comparator.fields.is_empty()).then_some(reader.comparator)
    }
}

impl Reader<'_> {
    fn is_of_entry(&self, expression: &Expr) -> bool {
        root(expression).is_some_and(|it| self.entry.contains(&it) && !self.locals.contains(&it))
    }

    /// Notes an expression such as `*e.start as u32`, which starts at the variable `root`.
    fn read_value(&mut self, expression: &Expr, root: &str) {
        let list = match self.is_of_entry(expression) {
            true => &mut self.comparator.fields,
            false if self.locals.contains(root) => return,
            false => &mut self.comparator.captured,
        };
        let text = self.context.source(without_borrows(expression));
        if list.iter().all(|known| known != text) {
            list.push(text.into());
        }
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
        self.is_pure &= match expression {
            Expr::Binary(pair) => matches!(
                pair.op,
                And(_) | Or(_) | Eq(_) | Ne(_) | Lt(_) | Le(_) | Gt(_) | Ge(_)
            ),
            Expr::MethodCall(call) => {
                let name = call.method.to_string();
                let folding = ["to_ascii_lowercase", "to_ascii_uppercase"]
                    .into_iter()
                    .find(|it| *it == name);
                self.comparator.folding = self.comparator.folding.or(folding);
                // On numbers and strings, `partial_cmp` is never `None`.
                let is_ordering =
                    matches!(&*call.receiver, Expr::MethodCall(it) if it.method == "partial_cmp");
                PURE_METHODS.contains(&&*name)
                    || name == "then_with"
                    || (name == "unwrap" && is_ordering)
            }
            // Variants and constants. A path such as `Type::method` might be passed to `map`.
            Expr::Path(path) => {
                let last = path.path.segments.last();
                last.is_some_and(|it| it.ident.to_string().starts_with(char::is_uppercase))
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
            | Expr::Lit(_)
            | Expr::Match(_)
            | Expr::Paren(_)
            | Expr::Range(_)
            | Expr::Return(_)
            | Expr::Tuple(_) => true,
            _ => false,
        };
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

fn without_borrows(expression: &Expr) -> &Expr {
    match expression {
        Expr::Paren(inner) => without_borrows(&inner.expr),
        Expr::Reference(inner) => without_borrows(&inner.expr),
        Expr::Unary(inner) => without_borrows(&inner.expr),
        other => other,
    }
}
