//! What a report calls a table's arms and keys.

use bcst_files::Int;

use crate::model::{Map, Pattern, PerArm, Table, TableArm};

/// What a front end knows of a table, beyond its keys and weights.
#[derive(Default)]
pub struct Labels {
    pub name: String,
    /// The patterns of each arm, as text.
    pub arms: PerArm<String>,
    /// Whether keys are written as in `b'a'`.
    pub has_byte_literals: bool,
    /// Under `ordered`, the name of the constant that each placeholder key stands for.
    pub keys: Map<Int, String>,
    /// Whether adding `ordered` might give the table a tree.
    pub may_be_ordered: bool,
    /// The counts that fit no arm, by their keys.
    pub unmatched: Vec<(String, u64)>,
}

impl Labels {
    /// The labels of a table whose keys are all in its patterns.
    pub fn of(name: &str, table: &Table) -> Self {
        let key_type = table.key_type;
        let end = |end: &Option<Int>| end.map(|end| key_type.show(end)).unwrap_or_default();
        let show = |pattern: &Pattern| match pattern {
            Pattern::Bytes(bytes) => key_type.show_bytes(bytes),
            Pattern::Range(from, to) if from == to => end(from),
            Pattern::Range(from, None) => format!("{}..", end(from)),
            Pattern::Range(from, to) => format!("{}..={}", end(from), end(to)),
        };
        let text = |arm: &TableArm| Vec::from_iter(arm.patterns.iter().map(show)).join(" | ");
        Self {
            name: name.into(),
            arms: table.arms.iter().map(text).collect(),
            ..Self::default()
        }
    }
}
