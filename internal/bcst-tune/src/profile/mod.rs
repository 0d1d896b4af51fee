//! One counted run, which gives the [`Profile`].
//!
//! Each function, branch and key of the copy is made to call a small crate, the probe. rustc builds
//! that directly and is handed it by the wrapper, so no manifest and no lock file changes.

mod constness;
mod counts;
mod instrument;
mod probe_crate;
mod representatives;
mod run;
mod scope;

pub use counts::{Counted, Keys, Profile};
pub use run::count;
pub use scope::narrow;

/// The surroundings that `probe.rs` has in its own crate, so that it is linted here.
#[cfg(test)]
#[allow(dead_code)]
#[path = "."]
mod linted {
    use bcst_files::probe::{self as counter, self as sync};

    mod probe;
    mod probe_search;

    mod sites {
        pub const FOLDER: &str = "";
        pub const FUNCTIONS: usize = 1;
        pub const BRANCHES: usize = 1;
        pub const SITES: usize = 1;
        pub static LISTINGS: [super::counter::Listing; SITES] =
            [super::counter::Listing::Arms(&[])];
    }
}

#[cfg(test)]
pub mod tests;
