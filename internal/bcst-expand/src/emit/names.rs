//! The names that generated code declares.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::format_ident;

use crate::source::tokens::quiet;

/// Makes names that cannot clash with the user's. Macro hygiene covers neither items nor generated
/// files, so every name begins with `__`. If the user's code contains `__` too, the names also get a
/// suffix that does not occur in that code.
pub struct Names {
    ending: String,
    /// The span of all generated functions. Coverage tools skip a function whose tokens all point
    /// at one word, so those that never run do not count as uncovered lines of the user's.
    pub anchor: Span,
}

impl Names {
    pub fn avoiding(users_code: &str) -> Self {
        let mut ending = String::new();

        if users_code.contains("__") {
            while users_code.contains(&ending) {
                ending.push('7');
            }
        }
        Self {
            ending,
            anchor: Span::call_site(),
        }
    }

    /// The names for a call of the macro.
    pub fn for_input(input: &TokenStream) -> Self {
        let mut tokens = input.clone().into_iter();
        let word =
            tokens.find(|token| matches!(token, TokenTree::Ident(_) | TokenTree::Literal(_)));
        Self {
            anchor: word.map_or_else(Span::call_site, |word| quiet(word.span())),
            ..Self::avoiding(&input.to_string())
        }
    }

    /// Gives every token of `functions` the span [`anchor`](Self::anchor).
    pub fn anchored(&self, functions: TokenStream) -> TokenStream {
        let moved = functions.into_iter().map(|mut token| {
            if let TokenTree::Group(group) = &token {
                token = Group::new(group.delimiter(), self.anchored(group.stream())).into();
            }
            token.set_span(self.anchor);
            token
        });
        moved.collect()
    }

    pub fn get(&self, name: &str) -> Ident {
        format_ident!("__{}{}", name, self.ending)
    }

    /// The value being dispatched on.
    pub fn key(&self) -> Ident {
        self.get("key")
    }

    /// The enum with a variant for each class.
    pub fn classes(&self) -> Ident {
        self.get("Class")
    }
}
