//! A scrutinee that names memory, such as `self.next`, and what a guard may do to that memory.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use syn::{Expr, UnOp};

use super::mentions::{Mentions, is_member};
use crate::source::tokens::{compact, is_punct};
use crate::source::value::may_be_place;

/// For `self.stack[top].tag`, the root is `self` and the fields are `stack` and `tag`.
#[derive(Default)]
pub struct PlaceExpression {
    /// The variable that the expression starts from. `None` if a macro hides it.
    root: Option<Ident>,
    pub fields: Vec<String>,
}

/// The most that a guard may do to a place, as far as its tokens show.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    Reads,
    Moves,
    Writes,
}

impl PlaceExpression {
    /// `None` if the scrutinee is a temporary or a part of one, which no guard can name.
    pub fn of(scrutinee: &TokenStream) -> Option<Self> {
        syn::parse2(scrutinee.clone()).map_or(Some(Self::default()), |it| Self::read(&it))
    }

    fn read(expression: &Expr) -> Option<Self> {
        match expression {
            Expr::Group(group) => Self::read(&group.expr),
            Expr::Paren(paren) => Self::read(&paren.expr),
            Expr::Index(index) => Self::read(&index.expr),
            Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => Self::read(&unary.expr),
            Expr::Field(field) => {
                let mut place = Self::read(&field.base)?;
                place.fields.push(compact(&field.member));
                Some(place)
            }
            Expr::Path(path) => Some(Self {
                root: Some(path.path.get_ident()?.clone()),
                fields: Vec::new(),
            }),
            _ => may_be_place(expression).then(Self::default),
        }
    }

    /// Each field's name, paired with whether it is a direct field of `self`. For `self.a.b`, that is
    /// `(true, "a")` and `(false, "b")`.
    pub fn owned_fields(&self) -> impl Iterator<Item = (bool, &str)> {
        let is_self = self.root.as_ref().is_some_and(|root| root == "self");
        let fields = self.fields.iter().enumerate();
        fields.map(move |(at, field)| (is_self && at == 0, field.as_str()))
    }

    pub fn access_by(&self, guard: &TokenStream) -> Access {
        let mentions = Mentions::of(guard);
        if mentions.has_macro || (self.root.is_none() && mentions.has_brackets) {
            return Access::Writes;
        }
        self.access_within(guard.clone())
    }

    fn access_within(&self, tokens: TokenStream) -> Access {
        let tokens = without_invisible_groups(tokens);
        let access = |(at, token): (usize, &TokenTree)| match token {
            TokenTree::Group(group) => self.access_within(group.stream()),
            TokenTree::Ident(name)
                if self.root.as_ref() == Some(name) && !is_member(&tokens[..at]) =>
            {
                self.access_at(&tokens[..at], &tokens[at + 1..])
            }
            _ => Access::Reads,
        };
        let all = tokens.iter().enumerate().map(access);
        all.max().unwrap_or(Access::Reads)
    }

    /// What one mention of the root variable may do to the place, given the tokens `before` and `after`
    /// that mention.
    fn access_at(&self, before: &[TokenTree], after: &[TokenTree]) -> Access {
        let (fields, method) = members(after);
        let mut pairs = fields.iter().zip(&self.fields);
        let prefix = before.iter().rfind(|token| !is_punct(token, '*'));
        let is_shared = prefix.is_some_and(|token| is_punct(token, '&'));
        match method {
            _ if pairs.any(|(used, own)| used != own) => Access::Reads,
            Some(name) if fields.len() >= self.fields.len() && is_reading(&name) => Access::Moves,
            None if is_shared => Access::Reads,
            _ => Access::Writes,
        }
    }
}

/// The tokens, with the contents of each `macro_rules` fragment in its place.
fn without_invisible_groups(tokens: TokenStream) -> Vec<TokenTree> {
    let open = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            without_invisible_groups(group.stream())
        }
        _ => vec![token],
    };
    tokens.into_iter().flat_map(open).collect()
}

/// The fields with which the tokens begin, and the method that is called on them. For
/// `.stack[top].tag.take()`, these are `stack` and `tag`, and `take`.
fn members(mut tokens: &[TokenTree]) -> (Vec<String>, Option<String>) {
    let mut fields = Vec::new();
    loop {
        tokens = match tokens {
            [TokenTree::Group(index), rest @ ..] if index.delimiter() == Delimiter::Bracket => rest,
            [dot, name, rest @ ..] if is_punct(dot, '.') && !is_punct(name, '.') => {
                let is_call = rest.first().is_some_and(|next| match next {
                    TokenTree::Group(group) => group.delimiter() == Delimiter::Parenthesis,
                    _ => is_punct(next, ':'),
                });
                if is_call {
                    return (fields, Some(name.to_string()));
                }
                // The `0.1` of `pair.0.1` is one token.
                fields.extend(name.to_string().split('.').map(String::from));
                rest
            }
            _ => return (fields, None),
        };
    }
}

/// Whether the standard library's method of this name only reads or consumes its receiver, and never
/// mutates it.
fn is_reading(method: &str) -> bool {
    const NAMES: &str = "as_deref as_ref contains ends_with eq is_empty is_err is_err_and is_none \
        is_none_or is_ok is_ok_and is_some is_some_and len starts_with unwrap unwrap_or";
    NAMES.split(' ').any(|name| name == method)
}
