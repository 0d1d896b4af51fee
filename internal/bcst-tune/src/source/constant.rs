//! Tells whether the results of a `match` look like a function of its key alone.
//!
//! This only spares builds. A wrong yes does no harm, since the `match` then goes into a
//! `const fn` that has the key and nothing else, and rustc refuses it.

use std::ops::Range;

use syn::visit::Visit;
use syn::{AttrStyle, Attribute, Expr, FnArg, Lit, Pat, ReturnType, Stmt};

use super::context::{Context, bytes, is_named};
use super::functions::Syntax;
use super::macros::is_variable;

/// An expression that is a function of its key alone.
pub struct Constant {
    pub range: Range<usize>,
    /// The scrutinee, or the first mention of the variable.
    pub key: Range<usize>,
    /// A name for that function.
    pub name: String,
    /// The scrutinee, if it is a variable.
    pub variable: Option<String>,
    /// The type that the variable is declared with.
    pub key_type: Option<String>,
    pub result_type: String,
    /// Set if the `match` is the whole body of a function that can have a twin beside it.
    pub twin: Option<Twin>,
}

pub struct Twin {
    /// The `{` of the function.
    pub open: usize,
    /// What goes before the twin's name in a call, such as `Token::`.
    pub prefix: String,
}

/// What a signature or a `let` says of the expression that starts at the byte `at`.
#[derive(Clone)]
pub struct Declared {
    pub at: usize,
    result_type: String,
    /// If the expression is a function's whole body: the names and types of the parameters.
    parameters: Vec<(String, String)>,
    /// That function's `{`, if it can have a twin.
    open: Option<usize>,
}

/// A pattern, its guard, and its result. That of a `matches!` is not written.
type Case<'a> = (&'a Pat, Option<&'a Expr>, Option<&'a Expr>);

impl Declared {
    pub(super) fn by_let(local: &syn::Local, context: &Context) -> Option<Self> {
        let (Pat::Type(typed), Expr::Match(inner)) = (&local.pat, &*local.init.as_ref()?.expr)
        else {
            return None;
        };
        Some(Self {
            at: bytes(&inner.match_token).start,
            result_type: context.source(&typed.ty).into(),
            parameters: Vec::new(),
            open: None,
        })
    }

    /// What the signature says of a `match` or a `matches!` that ends the body.
    pub(super) fn by_function(syntax: &Syntax, context: &Context) -> Option<Self> {
        let Syntax {
            attributes,
            signature,
            block,
            ..
        } = syntax;
        let at = match block.stmts.last()? {
            Stmt::Expr(Expr::Match(last), None) => last.match_token.span.byte_range().start,
            Stmt::Expr(Expr::Macro(last), None) => bytes(&last.mac.path).start,
            _ => return None,
        };
        let ReturnType::Type(_, result) = &signature.output else {
            return None;
        };
        let parameter = |input: &FnArg| match input {
            FnArg::Typed(typed) => match &*typed.pat {
                Pat::Ident(name) => {
                    Some((name.ident.to_string(), context.source(&typed.ty).to_owned()))
                }
                _ => None,
            },
            FnArg::Receiver(_) => None,
        };
        let is_whole_body = block.stmts.len() == 1;
        // Any other attribute, such as a `cfg` or an `allow`, might be needed on the twin too.
        let is_harmless = |it: &Attribute| {
            matches!(it.style, AttrStyle::Outer)
                && is_named(it.path(), &["doc", "inline", "must_use"])
        };
        let may_have_twin = is_whole_body
            && context.owner.as_ref().is_none_or(|owner| owner.is_plain)
            && signature.inputs.len() == 1
            && signature.generics.params.is_empty()
            && attributes.iter().all(is_harmless);
        let parameters = signature.inputs.iter().filter(|_| is_whole_body);
        Some(Self {
            at,
            result_type: context.source(result).into(),
            parameters: parameters.filter_map(parameter).collect(),
            open: may_have_twin.then(|| block.brace_token.span.join().byte_range().start),
        })
    }
}

impl Constant {
    /// What a table for a `match` needs, if it can have one.
    pub(super) fn read(
        range: Range<usize>,
        key: &Expr,
        cases: &[Case],
        declared: Option<&Declared>,
        context: &Context,
    ) -> Option<Self> {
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
        let shown = || {
            cases
                .iter()
                .find_map(|(.., result)| result.map_or(Some("bool".into()), type_shown_by))
        };
        let mut parameters = declared.into_iter().flat_map(|it| &it.parameters);
        let parameter = parameters.find(|(name, _)| Some(name) == variable.as_ref());
        let owner = context.owner.as_ref().map(|owner| &*owner.name);
        let result_type = declared.map(|it| it.result_type.clone()).or_else(shown)?;
        let twin = declared
            .and_then(|it| it.open)
            .filter(|_| parameter.is_some());
        Some(Self {
            range,
            key: bytes(key),
            name: format!("{}_by_match", context.name),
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
