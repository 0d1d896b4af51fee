//! Numbers and primitive types, as generated code spells them.

use bcst_files::Int;
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use crate::model::Variant;

/// An integer without a suffix, so that it takes the type of the key.
pub fn integer(value: Int) -> TokenStream {
    if value.is_negative() {
        let magnitude = Literal::u128_unsuffixed(value.bits().wrapping_neg());
        quote!(-#magnitude)
    } else {
        Literal::u128_unsuffixed(value.bits()).into_token_stream()
    }
}

pub fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

pub fn hex(value: u64) -> Literal {
    let spelled = format!("{value:#x}").parse();
    spelled.unwrap_or_else(|_| Literal::u64_unsuffixed(value))
}

/// A primitive type, by a path that no name of the user's can shadow.
pub fn primitive(name: &str) -> TokenStream {
    let name = format_ident!("{}", name);
    quote!(::core::primitive::#name)
}

/// The type in which a table gives the position of an arm.
pub fn position_type(variant: Variant) -> TokenStream {
    let usize = primitive("usize");
    match variant {
        Variant::Match => quote!(::core::option::Option<#usize>),
        Variant::Full => quote!(::core::result::Result<#usize, #usize>),
        Variant::Successful => usize,
    }
}
