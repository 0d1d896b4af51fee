//! Tells arms that give a constant from arms that run code.

use bcst_files::Int;
use proc_macro2::{TokenStream, TokenTree};
use syn::{Expr, LitInt, Path, UnOp};

use super::tokens::{self, has_token, is_punct, is_transparent_macro, is_word};

/// The value of an expression that is just an integer.
pub fn integer(expression: &TokenStream) -> Option<Int> {
    // Only a sign and a literal are read, so that a long body costs nothing.
    let is_plain = |token: &TokenTree| !matches!(token, TokenTree::Group(_));
    let start = expression.clone().into_iter().take(3).take_while(is_plain);
    Int::parse(syn::parse2::<LitInt>(start.collect()).ok()?.base10_digits())
}

/// Whether an expression looks like a constant that LLVM can put in a table of its own. This steers
/// the choice of a shape, never a result.
pub fn is_constant(expression: &Expr) -> bool {
    is_made_of(expression, is_small)
}

/// Whether an expression looks like a constant of any size, such as `Some(LATIN)`.
#[cfg(feature = "explain")]
pub fn may_be_constant(expression: &Expr) -> bool {
    match expression {
        Expr::Array(array) => array.elems.iter().all(may_be_constant),
        Expr::Struct(value) => value
            .fields
            .iter()
            .all(|field| may_be_constant(&field.expr)),
        _ => is_made_of(expression, may_be_constant),
    }
}

/// Whether an expression looks like a constant, where `is_field` judges the parts of tuples and variants.
fn is_made_of(expression: &Expr, is_field: fn(&Expr) -> bool) -> bool {
    let is_constant = |part| is_made_of(part, is_field);
    match expression {
        Expr::Lit(_) | Expr::Const(_) => true,
        Expr::Path(path) => path.path.segments.len() > 1 || is_capitalised(&path.path),
        Expr::Group(group) => is_constant(&group.expr),
        Expr::Paren(paren) => is_constant(&paren.expr),
        Expr::Unary(unary) => is_constant(&unary.expr),
        Expr::Cast(cast) => is_constant(&cast.expr),
        Expr::Reference(reference) => is_constant(&reference.expr),
        Expr::Binary(binary) => is_constant(&binary.left) && is_constant(&binary.right),
        Expr::Tuple(tuple) => tuple.elems.iter().all(is_field),
        Expr::Call(call) => {
            matches!(&*call.func, Expr::Path(constructor) if is_capitalised(&constructor.path))
                && call.args.iter().all(is_field)
        }
        _ => false,
    }
}

/// Whether a field of a variant or tuple looks like a constant that LLVM can put in a table. A named
/// constant there, as in `Some(LATIN)`, is usually a struct. LLVM makes no table of structs, and
/// instead jumps to code that builds each one.
fn is_small(field: &Expr) -> bool {
    let Expr::Path(name) = field else {
        return is_constant(field);
    };
    let last = name.path.segments.last().map(|last| last.ident.to_string());
    is_constant(field)
        && last.is_some_and(|last| last.len() < 3 || last.contains(char::is_lowercase))
}

/// Whether an expression may return, break, continue or panic, and so need not have a value.
pub fn may_diverge(expression: &TokenStream) -> bool {
    const WAYS_OUT: &str = "return break continue panic unreachable unimplemented todo";
    has_token(expression.clone(), |token| {
        is_punct(token, '?') || WAYS_OUT.split(' ').any(|word| is_word(token, word))
    })
}

/// What is known of an arm's body from its syntax.
#[derive(Clone, Copy)]
pub struct BodyInfo {
    /// Whether it looks like a constant.
    pub is_value: bool,
    /// Whether the body may be a place expression: a variable, a field or an element. If the place
    /// holds a `&mut`, a plain arm reborrows it, but wrapping the body in other code would move it.
    pub may_be_place: bool,
}

impl BodyInfo {
    pub const LITERAL: Self = Self {
        is_value: true,
        may_be_place: false,
    };
    pub const BLOCK: Self = Self {
        is_value: false,
        may_be_place: false,
    };
    pub const UNKNOWN: Self = Self {
        is_value: false,
        may_be_place: true,
    };

    pub fn of(body: &Expr) -> Self {
        Self {
            is_value: is_constant(body),
            may_be_place: may_be_place(body),
        }
    }
}

pub fn may_be_place(expression: &Expr) -> bool {
    match expression {
        Expr::Group(group) => may_be_place(&group.expr),
        Expr::Paren(paren) => may_be_place(&paren.expr),
        Expr::Unary(unary) => matches!(unary.op, UnOp::Deref(_)),
        // A path such as `Op::Add` is a variant or an associated constant.
        Expr::Path(path) => {
            let parent = path.path.segments.iter().rev().nth(1);
            !path.path.is_ident("None")
                && !parent.is_some_and(|parent| tokens::is_capitalised(&parent.ident))
        }
        Expr::Macro(call) => !call
            .mac
            .path
            .segments
            .last()
            .is_some_and(|name| is_transparent_macro(&name.ident)),
        _ => matches!(
            expression,
            Expr::Field(_) | Expr::Index(_) | Expr::Verbatim(_)
        ),
    }
}

fn is_capitalised(path: &Path) -> bool {
    let last = path.segments.last();
    last.is_some_and(|last| last.ident.to_string().starts_with(char::is_uppercase))
}
