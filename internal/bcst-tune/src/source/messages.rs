//! The part of the scan that notes where errors and panics are formatted.

use std::ops::Range;

use proc_macro2::{Span, TokenStream, TokenTree};
use syn::spanned::Spanned;
use syn::{Expr, MacroDelimiter, visit};

use super::macros::is_mark;
use super::scan::{Scan, bytes};
use super::sites::{Message, Within};
use super::words::words;

/// Words that would mean something else in a closure.
const JUMPS: [&str; 6] = ["return", "break", "continue", "await", "yield", "unsafe"];

impl Scan<'_> {
    pub(super) fn enter_call(&mut self, call: &syn::ExprCall) {
        let allowed = self.around.allows_closures;
        let name = match &*call.func {
            Expr::Path(function) => function.path.segments.last().map(|it| it.ident.to_string()),
            _ => None,
        };
        match name.as_deref() {
            Some("Err") if call.args.len() == 1 && self.formats(&call.args[0]) > Some(0) => {
                self.add_message(call.func.span(), bytes(call), false);
            }
            // An earlier run has moved what is in it.
            Some(name) if name.starts_with("rarely") => self.around.allows_closures = false,
            _ => {}
        }
        visit::visit_expr_call(self, call);
        self.around.allows_closures = allowed;
    }

    pub(super) fn note_panic(&mut self, call: &syn::Macro) {
        let tokens = Vec::from_iter(call.tokens.clone());
        let has_arguments = tokens.len() > 2
            || tokens
                .first()
                .is_some_and(|it| it.to_string().contains('{'));
        if has_arguments
            && ["panic", "unreachable"]
                .iter()
                .any(|name| self.is_movable(call, name))
        {
            self.add_message(call.path.span(), bytes(call), true);
        }
    }

    fn add_message(&mut self, span: Span, range: Range<usize>, panics: bool) {
        if self.around.within != Within::Code || !self.around.allows_closures {
            return;
        }
        let names_self = words(&self.text[range.clone()]).any(|word| word == "self");
        if self.around.has_shared_self || !names_self {
            let place = self.place(span);
            self.sites.messages.push(Message {
                place,
                range,
                panics,
            });
        }
    }

    /// How often an expression calls `format!`. It is `None` if it may jump, or may leave a
    /// temporary, which a closure would drop sooner.
    fn formats(&self, expression: &Expr) -> Option<usize> {
        match expression {
            Expr::Macro(call) => self.is_movable(&call.mac, "format").then_some(1),
            Expr::Call(call) if matches!(*call.func, Expr::Path(_)) => {
                call.args.iter().map(|it| self.formats(it)).sum()
            }
            Expr::MethodCall(call) if call.method == "into" => self.formats(&call.receiver),
            Expr::Struct(value) if value.rest.is_none() => {
                value.fields.iter().map(|it| self.formats(&it.expr)).sum()
            }
            Expr::Field(field) if matches!(*field.base, Expr::Path(_)) => Some(0),
            Expr::Lit(_) | Expr::Path(_) => Some(0),
            _ => None,
        }
    }

    /// Whether `call` is of the standard macro `name`, and means the same in a closure.
    fn is_movable(&self, call: &syn::Macro, name: &str) -> bool {
        call.path.is_ident(name)
            && matches!(call.delimiter, MacroDelimiter::Paren(_))
            && !self.text.contains(&format!("macro_rules! {name} "))
            && !may_jump(call.tokens.clone())
    }
}

/// A macro among the tokens may hide a jump.
fn may_jump(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|token| match &token {
        TokenTree::Group(group) => may_jump(group.stream()),
        TokenTree::Ident(word) => JUMPS.iter().any(|jump| word == jump),
        _ => is_mark(&token, "?!"),
    })
}
