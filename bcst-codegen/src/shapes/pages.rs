//! `pages`: the key's high bits pick a page of classes, and equal pages are kept once.

use std::collections::BTreeMap;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::table::spread;
use super::window::{Run, Window};
use super::{Offer, Shape, TOO_LARGE, Unfit, class_bytes};
use crate::check::{Checked, Row};
use crate::emit::{Emitter, number, primitive};
use crate::plan::cost::{self, Cost, LOAD};

/// A page's number is a byte.
const MOST_PAGES: usize = 256;

struct Pages {
    window: Window,
    /// A page has `2^bits` entries.
    bits: usize,
    numbers: Vec<u8>,
    pages: Vec<Vec<Run>>,
}

pub(super) fn offer(table: &Checked, row: &Row) -> Result<Offer, Unfit> {
    // Unicode's basic plane, and the whole of it.
    let offers = [(1 << 16, 6), (1 << 21, 8)]
        .into_iter()
        .map(|(longest, bits)| {
            let window = Window::heaviest(table, row, longest, 1 << bits)?;
            let pages = Pages::new(window, row, bits)
                .ok_or("it would have more than 256 different pages")?;
            let bytes = pages.numbers.len() + (pages.pages.len() << bits) * class_bytes(table);
            if bytes > table.options.max_table_bytes {
                return Err(TOO_LARGE);
            }
            let cost = pages.window.cost + Cost::straight(7, 2 * LOAD + 3) + Cost::LOADED_CLASS;
            Ok(Offer::new(pages, cost, bytes))
        });
    cost::cheapest(offers).unwrap_or(Err(TOO_LARGE))
}

impl Pages {
    fn new(window: Window, row: &Row, bits: usize) -> Option<Self> {
        let (runs, entries) = window.runs(row);
        let (mut numbers, mut pages, mut known) = (Vec::new(), Vec::new(), BTreeMap::new());
        let mut rest = &runs[..];
        for start in (0..entries).step_by(1 << bits) {
            while rest.get(1).is_some_and(|(next, _)| *next <= start) {
                rest = &rest[1..];
            }
            let within = rest
                .iter()
                .take_while(|(from, _)| *from < start + (1 << bits));
            let page: Vec<_> = within
                .map(|(from, class)| (from.saturating_sub(start), *class))
                .collect();
            let number = *known.entry(page).or_insert_with_key(|page| {
                pages.push(page.clone());
                pages.len() - 1
            });
            if number >= MOST_PAGES {
                return None;
            }
            numbers.push(number as u8);
        }
        Some(Self {
            window,
            bits,
            numbers,
            pages,
        })
    }
}

impl Shape for Pages {
    #[cfg(any(test, feature = "cli"))]
    fn run(&self, query: &crate::model::Query) -> usize {
        self.window.run(query, |index| {
            let page = &self.pages[usize::from(self.numbers[index >> self.bits])];
            spread(page, 1 << self.bits)[index % (1 << self.bits)]
        })
    }

    fn emit(&self, emitter: &Emitter<'_>) -> TokenStream {
        let (name, index) = (emitter.names.get("PAGES"), emitter.names.get("index"));
        let classes: Vec<_> = self
            .pages
            .iter()
            .flat_map(|page| spread(page, 1 << self.bits))
            .collect();
        let table = emitter.class_table(&name, &classes);
        let (numbers, usize) = (Literal::byte_string(&self.numbers), primitive("usize"));
        let (bits, mask) = (number(self.bits), number((1 << self.bits) - 1));
        let inside = quote!(#name[(#numbers[#index >> #bits] as #usize) << #bits | #index & #mask]);
        let lookup = self.window.emit(&inside, emitter);
        quote!(#table #lookup)
    }
}
