//! The shapes other than the tree. Each module plans its shape, prices it, runs it and writes it.

mod chain;
mod fingerprint;
mod hot_classes;
mod int_hash;
mod native;
mod pages;
mod perfect;
mod string_hash;
mod table;
mod window;

pub(crate) use hot_classes::HotClasses;

use bcst_core::Effort;
use proc_macro2::TokenStream;

use crate::check::{Checked, Keys, Strings};
use crate::emit::Emitter;
use crate::model::{ShapeName, Tests};
use crate::plan::cost::Cost;
use crate::plan::{Bodies, Step, words};

/// A way from a key to its class that is not a comparison.
pub(crate) trait Shape {
    /// The class of a query, as the generated code finds it.
    #[cfg(any(test, feature = "cli"))]
    fn run(&self, query: &crate::model::Query) -> usize;

    /// The contents of a block that gives the class.
    fn emit(&self, emitter: &Emitter<'_>) -> TokenStream;
}

/// A shape that fits a table.
pub(crate) struct Offer {
    pub step: Step,
    pub cost: Cost,
    pub table_bytes: usize,
}

impl Offer {
    fn new(shape: impl Shape + 'static, cost: Cost, table_bytes: usize) -> Self {
        Self {
            step: Step::Shape(Box::new(shape)),
            cost,
            table_bytes,
        }
    }
}

/// Why a shape does not fit a table.
pub(crate) type Unfit = &'static str;

const TOO_LARGE: Unfit = "its tables would take more than `max_table_bytes`";

/// The effort for trees that are only priced, or that few queries reach.
pub(crate) const QUICK: Effort = Effort::Budget(20_000);

/// Where estimates tie, the earlier shape wins.
pub(crate) const ALL: [ShapeName; 6] = [
    ShapeName::Match,
    ShapeName::Table,
    ShapeName::Pages,
    ShapeName::Hash,
    ShapeName::Fingerprint,
    ShapeName::Chain,
];

pub(crate) fn offer(name: ShapeName, table: &Checked, bodies: Bodies) -> Result<Offer, Unfit> {
    if table.classes.iter().all(|class| class.arms().is_empty()) {
        return Err("there are no keys");
    }
    match (name, &table.keys) {
        (ShapeName::Match, Keys::Row(row)) => native::offer(row, bodies),
        (ShapeName::Table, Keys::Row(row)) => table::offer(table, row),
        (ShapeName::Pages, Keys::Row(row)) => pages::offer(table, row),
        (ShapeName::Hash, Keys::Row(row)) => int_hash::offer(table, row),
        (ShapeName::Hash, Keys::Strings(strings)) => string_hash::offer(table, strings),
        (ShapeName::Fingerprint, Keys::Strings(strings)) => fingerprint::offer(table, strings),
        (ShapeName::Chain, Keys::Strings(strings)) => chain::offer(strings),
        (_, Keys::Row(_)) => Err("it is for strings"),
        (_, Keys::Strings(_)) => Err("it is for integers and `char`s"),
    }
}

/// A tree for some of a table's strings.
fn string_tree(strings: &Strings) -> Result<Step, Unfit> {
    words::grow(strings, Tests::ALL, QUICK).map_err(|_| "some of its keys fit no tree")
}

/// The size of the enum of classes.
fn class_bytes(table: &Checked) -> usize {
    match table.classes.len() {
        ..=0x100 => 1,
        0x101..=0x1_0000 => 2,
        _ => 4,
    }
}
