//! The small functions that generated code calls. All are `const`.
//!
//! For example, `__load::<2>(b"abc", 1)` is `0x6362`: the bytes `b` and `c` as one number.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::literals::primitive;
use super::names::Names;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Helper {
    /// `(key, at)`: `N` bytes as a little-endian number, or 0 if the key is too short.
    Load,
    /// `(key, at)`: like `Load`, but in lower case under `ignore_case`.
    Word,
    /// `(key, other)`: whether two strings are equal, as the table compares them.
    Same,
    /// `(key, zeros)`: the key, or `zeros` if the key is shorter than they are.
    Padded,
    /// `(key)`: the first, middle and last byte as a little-endian number, or 0 if there are none.
    Bytes,
    /// `(key, end)`: the eight bytes before `end`, or before the key's own end if that comes first.
    Ending,
    /// `()`: marks its caller's path as rare. rustc treats the call of any `#[cold]` function as
    /// it does `core::hint::cold_path`, which needs Rust 1.95.
    Cold,
    /// `(key)`: returns `key`. LLVM finds that out only after it has merged the tests on the result
    /// into one `switch`.
    Late,
    /// `(results, at)`: a copy of one of the results.
    Result,
    /// `(results, classes)`: the result of each of the classes. It runs at compile time.
    Spread,
}

impl Helper {
    pub(super) fn name(self, names: &Names) -> Ident {
        names.get(match self {
            Self::Load => "load",
            Self::Word => "word_at",
            Self::Same => "same",
            Self::Padded => "padded",
            Self::Bytes => "three_bytes",
            Self::Ending => "ending",
            Self::Cold => "cold",
            Self::Late => "late",
            Self::Result => "result",
            Self::Spread => "spread",
        })
    }

    /// `Word` is replaced by `Load` unless case is ignored, since they then do the same.
    pub(super) fn where_case(self, is_ignored: bool) -> Self {
        match self {
            Self::Word if !is_ignored => Self::Load,
            other => other,
        }
    }

    /// The helpers that this one calls.
    pub(super) fn needs(self) -> &'static [Self] {
        match self {
            Self::Word => &[Self::Load],
            Self::Same => &[Self::Load, Self::Word],
            _ => &[],
        }
    }

    pub(super) fn declare(self, names: &Names, ignore_case: bool) -> TokenStream {
        let name = self.name(names);
        let [u8, u64, usize, bool] = ["u8", "u64", "usize", "bool"].map(primitive);
        let [key, at, word, other] = ["key", "at", "word", "other"].map(|name| names.get(name));
        let width = names.get("N");
        let signature =
            quote!(const fn #name<const #width: #usize>(#key: &[#u8], #at: #usize) -> #u64);
        let [results, classes, value, length] =
            ["results", "classes", "T", "M"].map(|name| names.get(name));
        let function = match self {
            Self::Cold => quote!(#[cold] const fn #name() {}),
            Self::Late => quote!(const fn #name<#value>(#key: #value) -> #value { #key }),
            Self::Result => quote! {
                const fn #name<#value: ::core::marker::Copy, const #width: #usize>(
                    #results: &[#value; #width],
                    #at: #usize,
                ) -> #value {
                    #results[#at]
                }
            },
            Self::Spread => quote! {
                const fn #name<#value: ::core::marker::Copy, const #width: #usize, const #length: #usize>(
                    #results: [#value; #width],
                    #classes: [#usize; #length],
                ) -> [#value; #length] {
                    let (mut #other, mut #at) = ([#results[0]; #length], 0);
                    while #at < #length {
                        #other[#at] = #results[#classes[#at]];
                        #at += 1;
                    }
                    #other
                }
            },
            Self::Word => {
                let load = Self::Load.name(names);
                // Lowercases eight bytes at once. With each byte masked to 7 bits, the first sum sets
                // its top bit if it is >= 'A', and the second if it is > 'Z'. So their XOR marks the
                // capitals, and that bit, shifted down to 0x20, makes them lower case.
                quote! {
                    #signature {
                        let #word = #load::<#width>(#key, #at);
                        let #other = #word & 0x7f7f_7f7f_7f7f_7f7f;
                        let #other = (#other + 0x3f3f_3f3f_3f3f_3f3f) ^ (#other + 0x2525_2525_2525_2525);
                        #word | ((#other & !#word & 0x8080_8080_8080_8080) >> 2)
                    }
                }
            }
            Self::Padded => quote! {
                const fn #name<'a>(#key: &'a [#u8], #other: &'a [#u8]) -> &'a [#u8] {
                    if #key.len() < #other.len() { #other } else { #key }
                }
            },
            Self::Ending => quote! {
                const fn #name(#key: &[#u8], #at: #usize) -> #u64 {
                    let #at = if #key.len() < #at { #key.len() } else { #at };
                    match #key.split_at(#at).0.last_chunk() {
                        ::core::option::Option::Some(#word) => #u64::from_le_bytes(*#word),
                        ::core::option::Option::None => 0,
                    }
                }
            },
            Self::Bytes => quote! {
                const fn #name(#key: &[#u8]) -> #u64 {
                    if #key.is_empty() {
                        return 0;
                    }
                    #key[0] as #u64 | (#key[#key.len() / 2] as #u64) << 8 | (#key[#key.len() - 1] as #u64) << 16
                }
            },
            Self::Load => quote! {
                #signature {
                    let mut #word = [0; 8];
                    if let ::core::option::Option::Some((_, #key)) = #key.split_at_checked(#at) {
                        if let (::core::option::Option::Some(#other), ::core::option::Option::Some(#key)) =
                            (#word.first_chunk_mut::<#width>(), #key.first_chunk::<#width>())
                        {
                            *#other = *#key;
                        }
                    }
                    #u64::from_le_bytes(#word)
                }
            },
            Self::Same => {
                let read = Self::Word.where_case(ignore_case).name(names);
                quote! {
                    const fn #name(#key: &[#u8], #other: &[#u8]) -> #bool {
                        if #key.len() != #other.len() {
                            return false;
                        }
                        let mut #at = 0;
                        while #at + 8 < #other.len() {
                            if #read::<8>(#key, #at) != #read::<8>(#other, #at) {
                                return false;
                            }
                            #at += 8;
                        }
                        #read::<8>(#key, #other.len() - 8) == #read::<8>(#other, #other.len() - 8)
                    }
                }
            }
        };
        let inline = match self {
            Self::Late => quote!(never),
            _ => quote!(always),
        };
        names.anchored(quote!(#[inline(#inline)] #function))
    }
}
