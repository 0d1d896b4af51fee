#![deny(unused_crate_dependencies)]

use bcst as _;

pub mod classify;
