//! What `dispatch!` does at run time, with native `match` as the oracle.

#![recursion_limit = "1024"]
// The inputs are awkward on purpose. tests/compiled checks that ordinary ones draw no lint.
#![allow(clippy::all)]

#[macro_use]
mod oracle;

mod attributes;
mod bindings;
mod const_fn;
mod constants;
mod control_flow;
mod guards;
mod hygiene;
mod inputs;
mod macro_input;
mod patterns;
mod scrutinee;
mod strings;
mod table_form;
mod temporaries;
mod values;
mod wrappers;
