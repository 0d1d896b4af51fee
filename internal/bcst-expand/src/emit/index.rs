//! Writes a lookup in which the key is the index.
//!
//! For a window of the keys 0 to 255:
//!
//! ```text
//! const __TABLE: &[__Class; 256] = &__spread([__Class::C0, __Class::C1], [0, 0, 0, 1, …]);
//! let __index = __key as u128;
//! if __index < 256 { __TABLE[__index as usize] } else { __Class::C0 }
//! ```

use bcst_files::Int;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::emitter::Emitter;
use super::literals::{integer, number, primitive};
use crate::ir::{Index, Outside, ResultTable, Storage, spread};

/// Writes the lookup. `outside` is the code for keys outside the table's range. It is `None` if such
/// keys are clamped to an extra last entry.
pub(super) fn emit(
    table: &Index,
    outside: Option<&TokenStream>,
    emitter: &Emitter<'_>,
) -> TokenStream {
    let (key, index) = (emitter.names.key(), emitter.names.get("index"));
    let (u128, usize, length) = (primitive("u128"), primitive("usize"), number(table.length));
    let (declare, inside) = storage(&table.storage, emitter);
    // A `u128` can hold a key of any type, and LLVM narrows it again.
    let first = integer(Int::from(table.first.bits()));
    let offset = match table.first {
        Int::ZERO => quote!(let #index = #key as #u128;),
        _ => quote!(let #index = (#key as #u128).wrapping_sub(#first);),
    };
    let lookup = match &table.outside {
        Outside::Clamped(_) => quote! {
            let #index = if #index < #length { #index as #usize } else { #length };
            #inside
        },
        Outside::Tested(side) => {
            let hint = emitter.hint(side.hint);
            quote! {
                if #index < #length { let #index = #index as #usize; #inside } else { #hint #outside }
            }
        }
    };
    quote!(#declare #offset #lookup)
}

/// The table's declaration, and an expression for its entry at `__index`.
fn storage(storage: &Storage, emitter: &Emitter<'_>) -> (TokenStream, TokenStream) {
    let index = emitter.names.get("index");
    match storage {
        Storage::Bits { mask, classes } => {
            let (mask, [unset, set]) = (
                Literal::u64_suffixed(*mask),
                classes.map(|class| emitter.class(class)),
            );
            (
                TokenStream::new(),
                quote!(if (#mask >> #index) & 1 == 1 { #set } else { #unset }),
            )
        }
        // The results themselves are stored by key, so the plan's code only has to yield the index.
        Storage::Flat { .. } if emitter.result_table == ResultTable::ByKey => {
            (TokenStream::new(), quote!(#index))
        }
        Storage::Flat { runs, entries } => {
            let name = emitter.names.get("TABLE");
            let declare = emitter.class_table(&name, &spread(runs, *entries));
            (declare, quote!(#name[#index]))
        }
        Storage::Paged {
            bits,
            numbers,
            pages,
        } => {
            let (name, usize) = (emitter.names.get("PAGES"), primitive("usize"));
            let classes = pages
                .iter()
                .flat_map(|page| spread(page, 1 << bits).to_vec());
            let declare = emitter.class_table(&name, &classes.collect::<Vec<_>>());
            let numbers = Literal::byte_string(numbers);
            let (bits, mask) = (number(*bits), number((1 << bits) - 1));
            let page = quote!((#numbers[#index >> #bits] as #usize));
            (declare, quote!(#name[#page << #bits | #index & #mask]))
        }
    }
}
