//! Finds a `#[global_allocator]` static, so that the probe can avoid allocating through it.

use std::ops::Range;

use super::context::{Context, Place, bytes, is_named};
use super::words::words;

pub struct GlobalAllocator {
    pub place: Place,
    pub name: String,
    /// `#[global_allocator]`, or the `#[cfg_attr]` that has it.
    pub attribute: Range<usize>,
    /// The text of the static's `#[cfg]` attributes.
    pub cfgs: String,
    pub semicolon: usize,
}

impl GlobalAllocator {
    pub(super) fn read(item: &syn::ItemStatic, context: &Context) -> Option<Self> {
        let attribute = item.attrs.iter().find(|attribute| {
            is_named(attribute.path(), &["global_allocator", "cfg_attr"])
                && words(context.source(attribute)).any(|word| word == "global_allocator")
        })?;
        let cfgs = item.attrs.iter().filter(|it| it.path().is_ident("cfg"));
        Some(Self {
            place: context.place(item.ident.span()),
            name: context.source(&item.ident).into(),
            attribute: bytes(attribute),
            cfgs: cfgs.map(|cfg| context.source(cfg)).collect(),
            semicolon: bytes(&item.semi_token).start,
        })
    }
}
