//! bcst under other tools and dependencies than those that build these tests.
//!
//! `BCST_TOOLCHAIN` names a folder with `bin/cargo`, `bin/rustc` and `bin/rust-analyzer`.
//! `.ci/run` unpacks such folders from Debian's packages.

mod completion;
mod oldest_dependencies;
mod oldest_rust;
mod package;
mod server;
