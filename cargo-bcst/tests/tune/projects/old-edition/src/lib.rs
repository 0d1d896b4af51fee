#![forbid(unsafe_code)]
#![deny(warnings)]

pub mod classify;
