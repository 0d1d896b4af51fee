//! Makes generated functions count their queries.

use quote::{format_ident, quote};

use super::Error;
use super::function::Function;
use crate::emit::record::Recorder;

/// Says that this build records.
pub(super) struct Recording {
    /// The name under which the package depends on `bcst`.
    pub runtime: String,
}

impl Function {
    /// Where to count the function's queries, if they are to be counted in this build.
    pub(super) fn recorder(
        &self,
        recording: Option<&Recording>,
        is_const: bool,
    ) -> Result<Option<Recorder>, Error> {
        let (Some(recording), Some(file), false) = (recording, self.profile_path()?, is_const)
        else {
            return Ok(None);
        };
        let runtime = format_ident!("r#{}", recording.runtime);
        Ok(Some(Recorder {
            runtime: quote!(::#runtime),
            file: std::path::absolute(&file).unwrap_or(file),
            name: self.require("name")?.into(),
        }))
    }
}
