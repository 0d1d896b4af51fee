//! `table`: the key is an index into a table of classes.

use proc_macro2::TokenStream;
use quote::quote;

use super::window::{Run, Window};
use super::{Offer, Shape, TOO_LARGE, Unfit, class_bytes};
use crate::check::{Checked, Row};
use crate::emit::Emitter;
use crate::plan::cost::{self, Cost, LOAD};

struct Direct {
    window: Window,
    runs: Vec<Run>,
    entries: usize,
}

pub(super) fn offer(table: &Checked, row: &Row) -> Result<Offer, Unfit> {
    let most = (table.options.max_table_bytes / class_bytes(table)).saturating_sub(1);
    let offers = [1 << 8, 1 << 12, most]
        .into_iter()
        .filter(|longest| (1..=most).contains(longest));
    let offers = offers.map(|longest| {
        let window = Window::heaviest(table, row, longest, 1)?;
        let (runs, entries) = window.runs(row);
        let cost = window.cost + Cost::straight(1, LOAD) + Cost::LOADED_CLASS;
        Ok(Offer::new(
            Direct {
                window,
                runs,
                entries,
            },
            cost,
            entries * class_bytes(table),
        ))
    });
    cost::cheapest(offers).unwrap_or(Err(TOO_LARGE))
}

/// The class of each of the first `entries` offsets.
pub(super) fn spread(runs: &[Run], entries: usize) -> Vec<usize> {
    let mut classes = Vec::with_capacity(entries);
    for (at, (_, class)) in runs.iter().enumerate() {
        classes.resize(runs.get(at + 1).map_or(entries, |(next, _)| *next), *class);
    }
    classes
}

impl Shape for Direct {
    #[cfg(any(test, feature = "cli"))]
    fn run(&self, query: &crate::model::Query) -> usize {
        self.window
            .run(query, |index| spread(&self.runs, self.entries)[index])
    }

    fn emit(&self, emitter: &Emitter<'_>) -> TokenStream {
        let (name, index) = (emitter.names.get("TABLE"), emitter.names.get("index"));
        let table = emitter.class_table(&name, &spread(&self.runs, self.entries));
        let lookup = self.window.emit(&quote!(#name[#index]), emitter);
        quote!(#table #lookup)
    }
}
