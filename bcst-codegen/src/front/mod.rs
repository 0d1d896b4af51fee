//! The front ends. Each reads a table from what the user wrote, has the driver compile it, and
//! shows its faults at their places.

#[cfg(feature = "build")]
pub(crate) mod build;
#[cfg(feature = "cli")]
pub(crate) mod described;
mod recording;
pub(crate) mod syntax;
