//! `pages`: the key's high bits pick a page of classes, and equal pages are kept once.

use super::window::Window;
use crate::ir::{Checked, Row, Run, Storage};
use crate::model::Map;
use crate::plan::cost::{Cost, LOAD};
use crate::plan::offer::{Offer, TOO_LARGE, Unfit, cheapest, class_bytes};

/// A page's number is a byte.
const MAX_PAGES: usize = 256;

/// The layouts to try, as (most keys covered, log2 of the entries per page). The first suits
/// Unicode's Basic Multilingual Plane, and the second all of Unicode.
const SIZES: [(usize, usize); 2] = [(1 << 16, 6), (1 << 21, 8)];

pub(super) fn offer(table: &Checked, row: &Row) -> Result<Offer, Unfit> {
    let offers = SIZES.map(|(longest, bits)| {
        let window = Window::heaviest(table, row, longest, 1 << bits)?;
        let (numbers, pages) =
            paginate(&window, row, bits).ok_or("it would have more than 256 different pages")?;
        let bytes = numbers.len() + (pages.len() << bits) * class_bytes(table);
        if bytes > table.options.max_table_bytes {
            return Err(TOO_LARGE);
        }
        let storage = Storage::Paged {
            bits,
            numbers,
            pages,
        };
        Ok(window.offer(storage, Cost::straight(7, 2 * LOAD + 3), bytes))
    });
    cheapest(offers.into(), table)
}

/// Splits the window into pages. Returns each page's index among the distinct pages, and those pages.
fn paginate(window: &Window, row: &Row, bits: usize) -> Option<(Vec<u8>, Vec<Vec<Run>>)> {
    let (runs, entries) = window.runs(row);
    let (mut numbers, mut pages, mut known) = (Vec::new(), Vec::new(), Map::default());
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
        let number = *known.entry(page.clone(), pages.len());
        if number == pages.len() {
            pages.push(page);
        }
        if number >= MAX_PAGES {
            return None;
        }
        numbers.push(number as u8);
    }
    Some((numbers, pages))
}
