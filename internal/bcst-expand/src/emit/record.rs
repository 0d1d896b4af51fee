//! The statement that counts a query while the feature `record` is on.
//!
//! For the table `method` with the keys `"GET"` and `"PUT"`, it is:
//!
//! ```text
//! bcst::__if_recording! {
//!     static __SITE: bcst::record::Site =
//!         bcst::record::Site::strings("/app/counts.toml", "method", &[b"GET", b"PUT"], false);
//!     __SITE.string(__key);
//! }
//! ```

use std::path::PathBuf;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::names::Names;
use crate::ir::{Checked, Keys};
use crate::model::KeyType;

/// Where a table's queries are counted.
pub struct Recorder {
    /// The path of the crate `bcst`.
    pub runtime: TokenStream,
    pub file: PathBuf,
    pub name: String,
    /// The name and version of the table's package, if its files are not the user's to write.
    pub dependency: Option<String>,
}

impl Recorder {
    /// Counts the value of [`Names::key`].
    pub fn key(&self, table: &Checked, names: &Names) -> TokenStream {
        let key = names.key();
        match &table.keys {
            Keys::Hidden => TokenStream::new(),
            Keys::Strings(strings) => {
                let keys = strings
                    .keys
                    .iter()
                    .map(|key| Literal::byte_string(&key.bytes));
                let ignore_case = strings.ignore_case;
                let details = quote!(&[#(#keys),*], #ignore_case);
                self.site(&quote!(strings), &details, &quote!(string(#key)), names)
            }
            Keys::Row(row) => {
                let starts = row.segments.iter().map(|segment| {
                    let (negative, bits) = (segment.from.is_negative(), segment.from.bits());
                    quote!((#negative, #bits))
                });
                let (kind, call) = match table.key_type {
                    KeyType::Char => (quote!(chars), quote!(char(#key))),
                    _ => (quote!(integers), quote!(integer(#key))),
                };
                self.site(&kind, &quote!(&[#(#starts),*]), &call, names)
            }
        }
    }

    /// Counts under `label`, for tables whose keys the macro cannot see.
    pub fn label(&self, label: &str, names: &Names) -> TokenStream {
        self.site(&quote!(arms), &quote!(&[#label]), &quote!(arm(0)), names)
    }

    fn site(
        &self,
        kind: &TokenStream,
        details: &TokenStream,
        call: &TokenStream,
        names: &Names,
    ) -> TokenStream {
        let Self { runtime, name, .. } = self;
        let (site, file) = (names.get("SITE"), self.file.to_string_lossy());
        let dependency = self.dependency.iter();
        quote!({
            #runtime::__if_recording! {
                static #site: #runtime::record::Site =
                    #runtime::record::Site::#kind(#file, #name, #details)
                        #(.of_dependency(#dependency))*;
                #site.#call;
            }
        })
    }
}
