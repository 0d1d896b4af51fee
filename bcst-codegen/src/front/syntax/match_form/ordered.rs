//! `ordered`: tables of named constants, planned by their positions in the order written.
//!
//! The tree compares with the constants themselves, and a const assertion checks their order.

use std::collections::BTreeMap;

use bcst_files::Int;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, Pat, RangeLimits};

use crate::emit::{Names, primitive};
use crate::front::syntax::pattern::{Key, scalar};
use crate::front::syntax::tokens::{compact, is_capitalised, quiet};
use crate::model::{KeyType, Pattern};

/// Positions are this far apart, so that the gap between two is never a single value. Only
/// values that were written can be compared with.
const STRIDE: usize = 4;

#[derive(Default)]
pub(in crate::front::syntax) struct Order {
    entries: Vec<Entry>,
    positions: BTreeMap<String, usize>,
    /// A named constant, from which the key gets its type.
    sample: Option<TokenStream>,
}

struct Entry {
    from: End,
    /// The upper end of a range, and whether it is left out.
    to: Option<(End, bool)>,
    text: String,
    span: Span,
}

struct End {
    tokens: TokenStream,
    is_literal: bool,
}

impl Order {
    /// Gives a constant, a literal or a closed range of them the next position.
    pub fn key(&mut self, leaf: &Pat) -> Option<Key> {
        let whole = |is_literal| End {
            tokens: leaf.to_token_stream(),
            is_literal,
        };
        let (from, to) = match leaf {
            Pat::Ident(name)
                if is_capitalised(&name.ident)
                    && name.by_ref.is_none()
                    && name.mutability.is_none() =>
            {
                (whole(false), None)
            }
            Pat::Path(_) => (whole(false), None),
            Pat::Lit(literal) if scalar(&literal.lit).is_some() => (whole(true), None),
            Pat::Range(range) => {
                let end = |end: &Expr| End {
                    tokens: end.to_token_stream(),
                    is_literal: matches!(end, Expr::Lit(_)),
                };
                let is_open = matches!(range.limits, RangeLimits::HalfOpen(_));
                (
                    end(range.start.as_ref()?),
                    Some((end(range.end.as_ref()?), is_open)),
                )
            }
            _ => return None,
        };
        let ends = [Some(&from), to.as_ref().map(|(to, _)| to)];
        if let (None, Some(named)) = (
            &self.sample,
            ends.into_iter().flatten().find(|end| !end.is_literal),
        ) {
            self.sample = Some(named.tokens.clone());
        }
        let (text, span, width) = (compact(leaf), leaf.span(), usize::from(to.is_some()));
        let position = *self
            .positions
            .entry(text.clone())
            .or_insert(self.entries.len());
        if position == self.entries.len() {
            self.entries.push(Entry {
                from,
                to,
                text,
                span,
            });
        }
        Some(Key {
            key_type: KeyType::Int(None),
            pattern: Pattern::Range(Some(value(position, 0)), Some(value(position, width))),
            span,
        })
    }

    pub fn has_names(&self) -> bool {
        self.sample.is_some()
    }

    /// The expression for each value of the table.
    pub fn spellings(&self) -> BTreeMap<Int, TokenStream> {
        let mut spellings = BTreeMap::new();
        for (position, entry) in self.entries.iter().enumerate() {
            spellings.insert(value(position, 0), self.number(&entry.from));
            if entry.to.is_some() {
                spellings.insert(value(position, 1), self.last(entry));
            }
        }
        spellings
    }

    /// Each value of the table as the user wrote it.
    #[cfg(feature = "cli")]
    pub fn labels(&self) -> BTreeMap<Int, String> {
        let mut labels = BTreeMap::new();
        for (position, entry) in self.entries.iter().enumerate() {
            labels.insert(value(position, 0), compact(&entry.from.tokens));
            if let Some((to, is_open)) = &entry.to {
                let less = if *is_open { " - 1" } else { "" };
                labels.insert(value(position, 1), compact(&to.tokens) + less);
            }
        }
        labels
    }

    /// Checks the order, and binds the key as a number. A type that is none is blamed on `option`.
    pub fn bind_key(&self, reference: &Ident, option: Span, names: &Names) -> TokenStream {
        let ascending = self.entries.windows(2).map(|pair| {
            let (last, first) = (self.last(&pair[0]), self.number(&pair[1].from));
            let message = format!(
                "`ordered` needs ascending patterns, but `{}` is not above `{}`; \
                 move it up, or remove `ordered`",
                pair[1].text, pair[0].text
            );
            assert(&quote!(#last < #first), &message, pair[1].span)
        });
        let ranges = self.entries.iter().filter(|entry| entry.to.is_some());
        let forwards = ranges.map(|range| {
            let (first, last) = (self.number(&range.from), self.last(range));
            let message = format!(
                "`ordered` cannot order the ends of `{}`; remove it",
                range.text
            );
            assert(&quote!(#first <= #last), &message, range.span)
        });
        let assertions = quote!({ #(#ascending)* #(#forwards)* });
        // `cargo check` evaluates only items, and those cannot name `Self`.
        let assertions = match assertions.to_string().contains("Self") {
            true => quote!(const #assertions),
            false => quote!(const _: () = #assertions;),
        };
        let (key, sample, span) = (names.key(), &self.sample, quiet(option));
        let [whole, refuse] = ["Whole", "ordered_takes_no_floats"]
            .map(|name| Ident::new(&names.get(name).to_string(), span));
        // A cast would round a float. For those alone, `M` is ambiguous and the call fails.
        quote_spanned! {span=>
            #assertions
            trait #whole<M> {}
            impl<T> #whole<()> for T {}
            impl #whole<[(); 32]> for ::core::primitive::f32 {}
            impl #whole<[(); 64]> for ::core::primitive::f64 {}
            const fn #refuse<T: #whole<M>, M>(#key: T) -> T { #key }
            let #key = #refuse(*[&#sample, #reference][1]) as ::core::primitive::i128;
        }
    }

    fn last(&self, entry: &Entry) -> TokenStream {
        match &entry.to {
            None => self.number(&entry.from),
            Some((to, false)) => self.number(to),
            Some((to, true)) => {
                let to = self.number(to);
                quote!((#to - 1))
            }
        }
    }

    fn number(&self, End { tokens, is_literal }: &End) -> TokenStream {
        let (sample, i128) = (&self.sample, primitive("i128"));
        if *is_literal {
            quote!(([#tokens, #sample][0] as #i128))
        } else {
            quote!((#tokens as #i128))
        }
    }
}

fn value(position: usize, offset: usize) -> Int {
    Int::from((position + 1) * STRIDE + offset)
}

fn assert(condition: &TokenStream, message: &str, span: Span) -> TokenStream {
    quote_spanned!(quiet(span)=> ::core::assert!(#condition, "{}", #message);)
}
