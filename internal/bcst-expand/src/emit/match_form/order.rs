//! Writes what `ordered` needs: the key as a number, and a check that the claim is true.
//!
//! For the arms `Op::Load` and `Op::Halt`:
//!
//! ```text
//! const _: () = { assert!((Op::Load as i128) < (Op::Halt as i128), "…"); };
//! let __key = *__scrutinee as i128;
//! ```
//!
//! The tree then compares `__key` with `(Op::Load as i128)` and the like.

use bcst_files::Int;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use crate::emit::literals::primitive;
use crate::emit::names::Names;
use crate::model::Map;
use crate::source::tokens::quiet;
use crate::source::{End, Order, Rank};

/// Maps each placeholder key in the table to the user's constant, such as `(Op::Load as i128)`.
pub(super) fn spellings(order: &Order) -> Map<Int, TokenStream> {
    let mut spellings = Map::default();
    for (position, rank) in order.ranks.iter().enumerate() {
        spellings.entry(Order::value(position, 0), number(order, &rank.from));
        if rank.to.is_some() {
            spellings.entry(Order::value(position, 1), last(order, rank));
        }
    }
    spellings
}

/// Asserts the order, and binds the key as an `i128`. If it cannot be cast, the error points at
/// `ordered`.
pub(super) fn bind_key(order: &Order, reference: &Ident, names: &Names) -> TokenStream {
    let ascending = order.ranks.windows(2).map(|pair| {
        let (last, first) = (last(order, &pair[0]), number(order, &pair[1].from));
        let message = format!(
            "`ordered` needs ascending patterns, but `{}` is not above `{}`; \
                 move it up, or remove `ordered`",
            pair[1].text, pair[0].text
        );
        assert(&quote!(#last < #first), &message, pair[1].span)
    });
    let ranges = order.ranks.iter().filter(|rank| rank.to.is_some());
    let forwards = ranges.map(|range| {
        let (first, last) = (number(order, &range.from), last(order, range));
        let message = format!(
            "`ordered` cannot order the ends of `{}`; remove it",
            range.text
        );
        assert(&quote!(#first <= #last), &message, range.span)
    });
    let assertions = quote!({ #(#ascending)* #(#forwards)* });
    // `cargo check` evaluates `const` items but not inline `const` blocks. An item cannot name `Self`,
    // so the block is the fallback.
    let assertions = match assertions.to_string().contains("Self") {
        true => quote!(const #assertions),
        false => quote!(const _: () = #assertions;),
    };
    let (key, sample, span) = (names.key(), &order.sample, quiet(order.option));
    let [whole, refuse] = ["Whole", "ordered_takes_no_floats"]
        .map(|name| Ident::new(&names.get(name).to_string(), span));
    // Rejects float keys, which `as i128` would round. Every type implements `Whole<()>`, and `f32` and
    // `f64` have a second impl. So for a float, rustc cannot infer the type parameter `M`, and the call
    // of `ordered_takes_no_floats` fails to compile.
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

fn last(order: &Order, rank: &Rank) -> TokenStream {
    match &rank.to {
        None => number(order, &rank.from),
        Some((to, false)) => number(order, to),
        Some((to, true)) => {
            let to = number(order, to);
            quote!((#to - 1))
        }
    }
}

fn number(order: &Order, End { tokens, is_literal }: &End) -> TokenStream {
    let (sample, i128) = (&order.sample, primitive("i128"));
    if *is_literal {
        quote!(([#tokens, #sample][0] as #i128))
    } else {
        quote!((#tokens as #i128))
    }
}

fn assert(condition: &TokenStream, message: &str, span: Span) -> TokenStream {
    quote_spanned!(quiet(span)=> ::core::assert!(#condition, "{}", #message);)
}
