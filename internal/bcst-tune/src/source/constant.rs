//! Tells whether the results of a `match` look like a function of its key alone.
//!
//! This only spares builds. A wrong yes does no harm, since the `match` then goes into a
//! `const fn` that has the key and nothing else, and rustc refuses it.

use syn::visit::Visit;
use syn::{Expr, Lit, Pat, Stmt};

use super::macros::is_variable;

/// Whether `expression` is made of literals, constants, constructors, operators and these `names`.
pub fn is_constant(expression: &Expr, names: &[String]) -> bool {
    let all = |all: Vec<&Expr>| all.into_iter().all(|part| is_constant(part, names));
    match expression {
        Expr::Lit(_) => true,
        Expr::Path(path) => path.path.segments.last().is_some_and(|last| {
            let name = last.ident.to_string();
            name.starts_with(char::is_uppercase)
                || (path.path.segments.len() == 1 && names.contains(&name))
        }),
        Expr::Call(call) => all(call.args.iter().chain([&*call.func]).collect()),
        Expr::Struct(value) => {
            value.rest.is_none() && all(value.fields.iter().map(|it| &it.expr).collect())
        }
        Expr::Tuple(tuple) => all(tuple.elems.iter().collect()),
        Expr::Array(array) => all(array.elems.iter().collect()),
        Expr::Binary(binary) => all(vec![&binary.left, &binary.right]),
        Expr::Unary(inner) => is_constant(&inner.expr, names),
        Expr::Paren(inner) => is_constant(&inner.expr, names),
        Expr::Cast(inner) => is_constant(&inner.expr, names),
        Expr::Reference(inner) => inner.mutability.is_none() && is_constant(&inner.expr, &[]),
        Expr::Block(block) => {
            matches!(&block.block.stmts[..], [Stmt::Expr(only, None)] if is_constant(only, names))
        }
        _ => false,
    }
}

/// The names that a pattern binds, or that are constants in lower case.
pub fn bindings(pattern: &Pat) -> Vec<String> {
    struct Names(Vec<String>);
    impl Visit<'_> for Names {
        fn visit_pat_ident(&mut self, name: &syn::PatIdent) {
            self.0
                .extend((!is_variable(&name.ident)).then(|| name.ident.to_string()));
            syn::visit::visit_pat_ident(self, name);
        }
    }
    let mut names = Names(Vec::new());
    names.visit_pat(pattern);
    names.0
}

/// The type that a result shows by its spelling, as `true`, `3u8` and `Kind::Digit` do.
pub fn type_shown_by(result: &Expr) -> Option<String> {
    match result {
        Expr::Lit(literal) => Some(match &literal.lit {
            Lit::Bool(_) => "bool".into(),
            Lit::Char(_) => "char".into(),
            Lit::Byte(_) => "u8".into(),
            Lit::Str(_) => "&'static str".into(),
            Lit::Int(number) if !number.suffix().is_empty() => number.suffix().into(),
            _ => return None,
        }),
        Expr::Path(path) => {
            let names = Vec::from_iter(path.path.segments.iter().map(|it| it.ident.to_string()));
            let [.., owner, variant] = &names[..] else {
                return None;
            };
            let is_variant =
                owner.starts_with(char::is_uppercase) && variant.contains(char::is_lowercase);
            is_variant.then(|| names[..names.len() - 1].join("::"))
        }
        _ => None,
    }
}
