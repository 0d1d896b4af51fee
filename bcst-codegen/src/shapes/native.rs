//! `match`: a plain `match` on the key, for the tables on which rustc already does best.

use bcst_files::Int;
use proc_macro2::TokenStream;
use quote::quote;

use super::window::distance;
use super::{Offer, Shape, Unfit};
use crate::check::{Row, Segment};
use crate::emit::{Emitter, mark_cold};
use crate::plan::Bodies;
use crate::plan::cost::Cost;

struct Native {
    /// The segments that are not of the class `otherwise`.
    cases: Vec<Segment>,
    otherwise: usize,
    written: (Int, Int),
    /// The weights of the class `otherwise` and of the cases.
    weights: (u128, u128),
}

pub(super) fn offer(row: &Row, bodies: Bodies) -> Result<Offer, Unfit> {
    let last = row.segments.last().ok_or("there are no keys")?;
    let otherwise = row
        .segments
        .iter()
        .find(|segment| segment.is_gap)
        .unwrap_or(last)
        .class;
    let is_case = |segment: &&Segment| segment.class != otherwise;
    let cases: Vec<_> = row.segments.iter().filter(is_case).copied().collect();
    let cost = cost(row, &cases, bodies);
    let listed: u128 = cases.iter().map(|case| case.weight).sum();
    let weights = (row.weight() - listed, listed);
    Ok(Offer::new(
        Native {
            cases,
            otherwise,
            written: row.written,
            weights,
        },
        cost,
        0,
    ))
}

/// rustc makes one switch of the single keys, and then tests the ranges in turn. LLVM makes a
/// table of a switch that is dense enough, and else searches it by halves.
fn cost(row: &Row, cases: &[Segment], bodies: Bodies) -> Cost {
    let (keys, ranges): (Vec<&Segment>, Vec<_>) =
        cases.iter().partition(|case| case.from == case.to);
    let total = row.weight();
    let mut cost = Cost::LOADED_CLASS;
    let mut left = total;
    if let (Some(first), Some(last)) = (keys.first(), keys.last()) {
        let spanned = row
            .segments
            .iter()
            .filter(|segment| first.from <= segment.from && segment.to <= last.to);
        let inside: u128 = spanned.map(|segment| segment.weight).sum();
        cost = cost + Cost::test(inside, total - inside, total);
        let least_percent = if bodies == Bodies::Values { 40 } else { 10 };
        if distance(first.from, last.to) > keys.len() as u128 * 100 / least_percent {
            cost = cost + by_halves(&keys, total);
        }
        left -= keys.iter().map(|key| key.weight).sum::<u128>();
    }
    for range in ranges {
        left -= range.weight;
        cost = cost + Cost::test(range.weight, left, total);
    }
    cost
}

fn by_halves(keys: &[&Segment], total: u128) -> Cost {
    if keys.len() < 2 {
        return Cost::default();
    }
    let (low, high) = keys.split_at(keys.len() / 2);
    let weight = |keys: &[&Segment]| keys.iter().map(|key| key.weight).sum();
    Cost::test(weight(low), weight(high), total) + by_halves(low, total) + by_halves(high, total)
}

impl Shape for Native {
    #[cfg(any(test, feature = "cli"))]
    fn run(&self, query: &crate::model::Query) -> usize {
        let case = self
            .cases
            .iter()
            .find(|case| (case.from..=case.to).contains(&query.int()));
        case.map_or(self.otherwise, |case| case.class)
    }

    fn emit(&self, emitter: &Emitter<'_>) -> TokenStream {
        let (least, greatest) = self.written;
        let arms = self.cases.iter().map(|case| {
            let class = emitter.class(case.class);
            // The keys beyond those written need not fit the type, so they are not spelled.
            let pattern = if case.to < least {
                let least = emitter.key(least);
                let key = emitter.names.key();
                quote!(_ if #key < #least)
            } else if greatest < case.from {
                let greatest = emitter.key(greatest);
                let key = emitter.names.key();
                quote!(_ if #greatest < #key)
            } else if case.from == case.to {
                emitter.key(case.from)
            } else {
                let from = (least <= case.from).then(|| emitter.key(case.from));
                match (from, (case.to <= greatest).then(|| emitter.key(case.to))) {
                    (from, Some(to)) => quote!(#from..=#to),
                    (Some(from), None) => quote!(#from..),
                    (None, None) => quote!(_),
                }
            };
            quote!(#pattern => #class,)
        });
        let (key, otherwise) = (emitter.names.key(), emitter.class(self.otherwise));
        let cold = mark_cold(self.weights.0, self.weights.1);
        quote!(match #key { #(#arms)* _ => { #cold #otherwise } })
    }
}
