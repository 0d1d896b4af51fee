//! Limits on stack frame sizes. Each build is checked against them, in case a hint grows a frame more
//! than was predicted.

use std::collections::BTreeMap;

use crate::machine_code::remarks::Frames;
use crate::source::FunctionId;

/// The limits, by symbol. A symbol that is not in the untouched program has none.
#[derive(Default)]
pub struct FrameLimits(pub(super) BTreeMap<String, Limit>);

pub(super) struct Limit {
    pub untouched: u64,
    pub most: u64,
    /// The functions whose frames a hint may put into this one, the largest first.
    pub suspects: Vec<FunctionId>,
}

impl FrameLimits {
    /// Finds a frame that is over its limit. It returns a message, such as "the stack frame of
    /// `parse` grows from 56 to 4152 bytes", and the functions that may be the cause.
    pub(super) fn exceeded(&self, frames: &Frames) -> Option<(String, &[FunctionId])> {
        frames.iter().find_map(|(symbol, bytes)| {
            let limit = self.0.get(symbol).filter(|it| *bytes > it.most)?;
            let message = format!(
                "the stack frame of `{symbol}` grows from {} to {bytes} bytes",
                limit.untouched
            );
            Some((message, &limit.suspects[..]))
        })
    }
}
