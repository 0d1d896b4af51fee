//! One counted run, which gives the [`Profile`].
//!
//! Each function, branch and `match` key in the copy is instrumented to call a small crate, the probe.
//! Tune builds that with rustc directly, and its rustc wrapper adds the `--extern`, so no manifest or
//! lock file changes.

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

/// Compiles `probe.rs` with a stub of its generated `sites` module, so that it is linted here.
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
