//! Code that is a function of one integer or character, so that a table or a tree can stand before it.
//!
//! The key's type is always one that the text shows: by a parameter or a `let` with that type, by a
//! cast, or by a literal such as `b'a'` in a pattern. An alias may mean another type in another build.

use std::ops::Range;

use syn::visit::{self, Visit};
use syn::{Expr, Lit, Pat};

use super::context::{Context, Within, bytes};
use super::declarations::Declarations;
use super::enclosing::{Enclosing, Item};
use super::functions::WholeBody;
use super::pattern::Pattern;
use super::results::{ArmScope, key_type, portable_values_of, type_of_literal, values_of};
use super::words::words;

/// How the names of the functions end to which a patch moves the user's code.
pub const BY_MATCH: &str = "_by_match";
pub const BY_TESTS: &str = "_by_tests";

pub struct Lookup {
    /// The variable that holds the key, or a name for it.
    pub variable: String,
    pub key_type: &'static str,
    /// The name of the function around it, and one of the two endings above.
    pub stem: String,
    pub ending: &'static str,
    /// Set if the code is all of a function's body.
    pub whole_body: Option<WholeBody>,
    /// Set if the code can move to a function of the key alone.
    pub movable: Option<Movable>,
    /// The type of the results, if they are `Copy` and the compiler can work out each.
    pub constant_type: Option<String>,
}

pub struct Movable {
    pub range: Range<usize>,
    /// The scrutinee, or the first mention of the variable.
    pub key: Range<usize>,
    /// The code with the variable as its scrutinee, and a type's name in place of `Self`.
    pub code: String,
    pub item: Item,
}

/// A `match` or a `matches!`.
pub(super) struct MatchSyntax<'a> {
    pub range: Range<usize>,
    pub scrutinee: &'a Expr,
    /// Each arm's pattern, guard and result. The result of a `matches!` is not written.
    pub arms: Vec<(&'a Pat, Option<&'a Expr>, Option<&'a Expr>)>,
    /// The type of the `let` whose value it is.
    pub let_type: Option<&'a str>,
}

/// All that is known of the place of a site.
pub(super) struct Surroundings<'a> {
    pub context: &'a Context<'a>,
    pub function: &'a Enclosing,
    pub declarations: &'a Declarations,
}

impl Surroundings<'_> {
    /// Whether the code runs at run time, and is not behind the table or tree of an earlier patch.
    fn is_editable(&self) -> bool {
        let name = &self.context.name;
        self.context.within == Within::Code && !name.contains(BY_MATCH) && !name.contains(BY_TESTS)
    }

    fn without_self(&self, code: &str) -> Option<String> {
        if !words(code).any(|word| word == "Self") {
            return Some(code.into());
        }
        // In a string or a longer name, the word must stay.
        let is_safe =
            !code.contains('"') && words(code).all(|it| it == "Self" || !it.contains("Self"));
        let owner = self
            .context
            .owner
            .as_ref()
            .filter(|it| is_safe && it.is_whole_name)?;
        Some(code.replace("Self", &owner.name))
    }

    fn movable(&self, range: Range<usize>, key: Range<usize>, variable: &str) -> Option<Movable> {
        let text = self.context.text;
        let code = [
            &text[range.start..key.start],
            variable,
            &text[key.end..range.end],
        ]
        .concat();
        let code = self.without_self(&code)?;
        let item = self.function.item_for(range.start)?;
        let is_same = self.function.means_the_same_outside(&code);
        is_same.then_some(Movable {
            range,
            key,
            code,
            item,
        })
    }
}

impl Lookup {
    pub(super) fn of_match(syntax: &MatchSyntax, around: &Surroundings) -> Option<Self> {
        let Surroundings {
            context,
            function,
            declarations,
        } = around;
        around.is_editable().then_some(())?;
        let tail = function
            .tail
            .as_ref()
            .filter(|(start, _)| *start == syntax.range.start);
        let parameter = tail
            .and(function.whole_body.as_ref())
            .and_then(|_| parameter(syntax.scrutinee, around));
        let variable = variable(syntax.scrutinee);
        let mut patterns = Patterns::default();
        syntax
            .arms
            .iter()
            .for_each(|(pattern, ..)| patterns.visit_pat(pattern));
        let written = match syntax.scrutinee {
            Expr::Cast(cast) => key_type(context.source(&cast.ty)),
            _ => variable
                .as_ref()
                .and_then(|it| key_type(function.type_of(it)?)),
        };
        let matched_type = match (&parameter, written) {
            (Some((_, own)), None) => *own,
            _ => written.or(patterns.shown_type)?,
        };
        // A byte in `Some(b'a')` or `&b'a'` does not make the scrutinee a byte.
        (!patterns.has_structure).then_some(())?;

        let is_constant = syntax.arms.iter().all(|(pattern, guard, result)| {
            let mut names = Patterns::default();
            names.visit_pat(pattern);
            names
                .bindings
                .retain(|name| !declarations.is_constant(name));
            let scope = ArmScope {
                declarations,
                names: names.bindings.into_iter().chain(variable.clone()).collect(),
                key_type: matched_type,
                keys: hull(&Pattern::of(pattern)).unwrap_or(values_of(matched_type)),
            };
            guard.iter().chain(result).all(|it| scope.is_constant(it))
        });
        let shown = || {
            syntax
                .arms
                .iter()
                .find_map(|(.., result)| shown_type(*result, around))
        };
        let written = syntax.let_type.or(tail.map(|(_, result)| &**result));
        let constant_type = written
            .map(String::from)
            .or_else(shown)
            .filter(|_| is_constant);
        let constant_type = constant_type.and_then(|it| around.without_self(&it));
        let constant_type =
            constant_type.filter(|it| syn::parse_str(it).is_ok_and(|it| declarations.is_copy(&it)));

        let is_cast = variable.is_none() && parameter.is_some();
        let whole_body = function.whole_body.clone().filter(|_| parameter.is_some());
        let (variable, key_type) =
            parameter.unwrap_or((variable.unwrap_or("key".into()), matched_type));
        let is_movable = !is_cast
            && constant_type
                .as_ref()
                .is_some_and(|it| function.means_the_same_outside(it));
        let movable = around.movable(syntax.range.clone(), bytes(syntax.scrutinee), &variable);
        Some(Self {
            variable,
            key_type,
            stem: context.name.clone(),
            ending: BY_MATCH,
            whole_body,
            movable: movable.filter(|_| is_movable),
            constant_type,
        })
    }

    /// For tests of the variable `key` that are joined by `||`, at `range`.
    pub(super) fn of_tests(
        range: Range<usize>,
        key: &syn::Ident,
        around: &Surroundings,
    ) -> Option<Self> {
        let variable = key.to_string();
        let key_type = key_type(around.function.type_of(&variable)?)?;
        (around.is_editable() && ["u8", "char"].contains(&key_type)).then_some(())?;
        Some(Self {
            movable: Some(around.movable(range, bytes(key), &variable)?),
            variable,
            key_type,
            stem: around.context.name.clone(),
            ending: BY_TESTS,
            whole_body: None,
            constant_type: Some("bool".into()),
        })
    }
}

pub(super) fn variable(expression: &Expr) -> Option<String> {
    let Expr::Path(path) = expression else {
        return None;
    };
    let name = path.path.get_ident()?.to_string();
    (name != "self" && !name.starts_with(char::is_uppercase)).then_some(name)
}

/// The name and type of the parameter that the scrutinee is, perhaps under a cast such as
/// `c as u32` that keeps every value.
fn parameter(scrutinee: &Expr, around: &Surroundings) -> Option<(String, &'static str)> {
    let (inner, target) = match scrutinee {
        Expr::Cast(cast) => (
            &*cast.expr,
            Some(key_type(around.context.source(&cast.ty))?),
        ),
        other => (other, None),
    };
    let (name, mut parameters) = (
        variable(inner)?,
        around.function.parameters.iter().flatten(),
    );
    let own = key_type(&parameters.find(|(it, _)| *it == name)?.1)?;
    let keeps_values = target.is_none_or(|target| {
        let (wide, narrow) = (portable_values_of(target), values_of(own));
        wide.contains(narrow.start()) && wide.contains(narrow.end())
    });
    keeps_values.then_some((name, own))
}

/// The least and the greatest key that a pattern matches, if all of it is literals.
fn hull(pattern: &Pattern) -> Option<std::ops::RangeInclusive<i128>> {
    let bounds = pattern.alternatives().into_iter().map(|it| match it {
        Pattern::Numbers(first, last) => Some((*first, *last)),
        _ => None,
    });
    let bounds = bounds.collect::<Option<Vec<_>>>()?;
    Some(bounds.iter().map(|it| it.0).min()?..=bounds.iter().map(|it| it.1).max()?)
}

/// The type that a result shows by its spelling, as `true`, `3u8` and `Kind::Digit` do.
fn shown_type(result: Option<&Expr>, around: &Surroundings) -> Option<String> {
    match result {
        None
        | Some(Expr::Lit(syn::ExprLit {
            lit: Lit::Bool(_), ..
        })) => Some("bool".into()),
        Some(Expr::Lit(syn::ExprLit {
            lit: Lit::Str(_), ..
        })) => Some("&'static str".into()),
        Some(Expr::Lit(literal)) => type_of_literal(&literal.lit).map(String::from),
        Some(Expr::Path(path)) => {
            let (owner, variant) = around.context.source(path).rsplit_once("::")?;
            let name = owner.rsplit("::").next()?;
            around
                .declarations
                .is_variant_of(variant, name)
                .then(|| owner.into())
        }
        _ => None,
    }
}

#[derive(Default)]
struct Patterns {
    bindings: Vec<String>,
    /// The type of a literal such as `b'a'`.
    shown_type: Option<&'static str>,
    /// Whether one is more than literals, ranges, names and `|`.
    has_structure: bool,
}

impl Visit<'_> for Patterns {
    fn visit_pat(&mut self, pattern: &Pat) {
        match pattern {
            Pat::Ident(name) if name.by_ref.is_none() => self.bindings.push(name.ident.to_string()),
            Pat::Lit(_)
            | Pat::Range(_)
            | Pat::Or(_)
            | Pat::Paren(_)
            | Pat::Path(_)
            | Pat::Wild(_) => {}
            _ => self.has_structure = true,
        }
        visit::visit_pat(self, pattern);
    }

    fn visit_lit(&mut self, literal: &Lit) {
        self.shown_type = self.shown_type.or(type_of_literal(literal));
    }
}
