//! Chains of tests on one character or byte.
//!
//! In `c.is_ascii_alphabetic() || c == '_' || is_wide(c)`, the first two tests are such a chain.

use syn::spanned::Spanned;
use syn::{BinOp, Expr, Ident, Lit};

use super::context::{Place, bytes};
use super::ids::BranchId;
use super::lookups::{Lookup, Surroundings};

/// With fewer tests, a table cannot gain.
const MIN_TESTS: usize = 3;
/// Methods of both `char` and `u8` that are `const`, and how many tests each makes.
const METHODS: [(&str, usize); 10] = [
    ("is_ascii", 1),
    ("is_ascii_alphabetic", 2),
    ("is_ascii_alphanumeric", 3),
    ("is_ascii_control", 2),
    ("is_ascii_digit", 1),
    ("is_ascii_hexdigit", 3),
    ("is_ascii_lowercase", 1),
    ("is_ascii_punctuation", 4),
    ("is_ascii_uppercase", 1),
    ("is_ascii_whitespace", 2),
];

/// What an expression tests.
#[derive(Clone, Copy)]
struct Tests<'a> {
    key: &'a Ident,
    count: usize,
}

/// Tests of one character or byte that are joined by `||`, as in `c.is_ascii_digit() || c == '_'`.
pub struct Predicate {
    pub place: Place,
    /// The innermost branch around it.
    pub branch: Option<BranchId>,
    /// How many keys and ranges it compares with.
    pub tests: usize,
    pub lookup: Lookup,
}

/// Splits `a || b || c` into its operands, and groups the neighbours that test the same variable.
pub(super) fn runs_of_tests(chain: &syn::ExprBinary) -> Option<Vec<Vec<&Expr>>> {
    matches!(chain.op, BinOp::Or(_)).then_some(())?;
    let (mut parts, mut first) = (vec![&*chain.right], &*chain.left);
    while let Expr::Binary(inner) = first
        && matches!(inner.op, BinOp::Or(_))
    {
        parts.push(&inner.right);
        first = &inner.left;
    }
    parts.push(first);
    parts.reverse();
    let is_of_same_key = |one: &&Expr, next: &&Expr| both(tests(one), tests(next)).is_some();
    Some(parts.chunk_by(is_of_same_key).map(Vec::from).collect())
}

impl Predicate {
    pub(super) fn read(run: &[&Expr], around: &Surroundings) -> Option<Self> {
        let all = run.iter().map(|part| tests(part)).reduce(both)??;
        let range = bytes(run[0]).start..bytes(run[run.len() - 1]).end;
        (run.len() > 1 && all.count >= MIN_TESTS).then_some(())?;
        Some(Self {
            place: around.context.place(run[0].span()),
            branch: around.context.branch,
            tests: all.count,
            lookup: Lookup::of_tests(range, all.key, around)?,
        })
    }
}

fn both<'a>(one: Option<Tests<'a>>, other: Option<Tests<'a>>) -> Option<Tests<'a>> {
    let (one, other) = one.zip(other).filter(|(one, other)| one.key == other.key)?;
    Some(Tests {
        key: one.key,
        count: one.count + other.count,
    })
}

fn tests(expression: &Expr) -> Option<Tests<'_>> {
    use BinOp::{And, Eq, Ge, Gt, Le, Lt, Ne, Or};
    match expression {
        Expr::Paren(inner) => tests(&inner.expr),
        Expr::Binary(pair) => match pair.op {
            Or(_) => both(tests(&pair.left), tests(&pair.right)),
            // The two ends of a range are one test.
            And(_) => both(tests(&pair.left), tests(&pair.right)).map(|all| Tests {
                count: all.count - 1,
                ..all
            }),
            Eq(_) | Ne(_) | Lt(_) | Le(_) | Gt(_) | Ge(_) => {
                comparison(&pair.left, &pair.right).or(comparison(&pair.right, &pair.left))
            }
            _ => None,
        },
        Expr::MethodCall(call) if call.args.is_empty() => Some(Tests {
            key: variable(&call.receiver)?,
            count: METHODS.iter().find(|(name, _)| call.method == name)?.1,
        }),
        _ => None,
    }
}

fn comparison<'a>(key: &'a Expr, literal: &Expr) -> Option<Tests<'a>> {
    matches!(literal, Expr::Lit(it) if matches!(it.lit, Lit::Char(_) | Lit::Byte(_)))
        .then_some(())?;
    Some(Tests {
        key: variable(key)?,
        count: 1,
    })
}

fn variable(expression: &Expr) -> Option<&Ident> {
    let Expr::Path(path) = expression else {
        return None;
    };
    let name = path.path.get_ident();
    name.filter(|name| *name != "self" && name.to_string().starts_with(char::is_lowercase))
}
