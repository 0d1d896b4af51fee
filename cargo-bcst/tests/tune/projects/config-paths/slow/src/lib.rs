//! The fork takes the place of this crate.
