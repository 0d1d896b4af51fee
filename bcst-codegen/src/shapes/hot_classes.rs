//! Tests a class that was loaded against the likeliest ones, ahead of the jump to its arm.
//!
//! Processors predict a few tests better than one jump with many targets.

use proc_macro2::TokenStream;
use quote::quote;

use super::Shape;
use crate::emit::{Emitter, keep_apart};
use crate::plan::Step;

pub(crate) struct HotClasses {
    pub load: Step,
    /// Each class with its weight, and the weight that is left after it.
    pub hot: Vec<(usize, u128, u128)>,
}

impl Shape for HotClasses {
    #[cfg(any(test, feature = "cli"))]
    fn run(&self, query: &crate::model::Query) -> usize {
        self.load.run(query).0
    }

    fn emit(&self, emitter: &Emitter<'_>) -> TokenStream {
        let (load, loaded) = (emitter.step(&self.load), emitter.names.get("loaded"));
        let tests = self
            .hot
            .iter()
            .rev()
            .fold(quote!(#loaded), |rest, (class, weight, left)| {
                let (class, hint) = (emitter.class(*class), keep_apart(*left, *weight));
                quote!(if let #class = #loaded { #class } else { #hint #rest })
            });
        quote!(let #loaded = { #load }; #tests)
    }
}
