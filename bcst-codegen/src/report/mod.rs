//! What `bcst explain` says of a table, as plain data. Only the command uses this.

mod figures;
mod nodes;

use std::collections::BTreeMap;

use bcst_files::{Int, Source};

use crate::check::check;
use crate::front::build::on_large_stack;
use crate::model::{Table, counts_of};
use crate::plan::Bodies;
use crate::{Builder, Error};

/// One table. Weights and costs are in the units of the user's weights.
pub struct Report {
    /// The table's name, or where it is if it has none.
    pub name: String,
    /// The weight of all queries.
    pub weight: f64,
    /// The sum over all queries of their weight times the tests that the tree makes for them.
    pub cost: f64,
    /// Whether it is proved that no tree costs less.
    pub optimal: bool,
    /// No tree costs less than this.
    pub lower_bound: f64,
    /// The most tests that any query takes.
    pub depth: usize,
    /// The costs of other ways to search, by name.
    pub yardsticks: Vec<(&'static str, f64)>,
    /// The shape that is generated.
    pub shape: &'static str,
    /// Why that shape.
    pub why: String,
    /// Hints and caveats, as sentences.
    pub notes: Vec<String>,
    /// How the tree fares under newer counts, if some were given.
    pub newer: Option<Newer>,
    /// The patterns of each arm, as text.
    pub arms: Vec<String>,
    /// The tree of comparisons.
    pub tree: Node,
}

/// Costs in the units of newer counts.
pub struct Newer {
    /// The sum of the newer counts.
    pub weight: f64,
    /// What the present tree costs.
    pub cost: f64,
    /// What a tree built for the newer counts would cost.
    pub rebuilt: f64,
}

/// A test or a leaf.
pub struct Node {
    /// The weight of the queries that come here.
    pub weight: f64,
    /// What happens to them.
    pub kind: Kind,
}

/// What a node does.
pub enum Kind {
    /// A comparison.
    Test {
        /// What is compared: `key`, or for strings `len` or a slice such as `key[0..8]`.
        on: String,
        /// `==`, `<`, `<=`, or `is` for a pattern whose value the macro cannot see.
        test: &'static str,
        /// What it is compared with.
        key: Value,
        /// Where the queries that pass go.
        yes: Box<Node>,
        /// Where the others go.
        no: Box<Node>,
    },
    /// The way to an arm.
    Arm {
        /// The arms that may take the query first, by a guard or a pattern that is not in the tree.
        tried: Vec<usize>,
        /// The arm that takes it otherwise, or `None` for the default.
        arm: Option<usize>,
    },
    /// A gap in the full variant.
    Gap(usize),
    /// The other arms, which are left to `match`.
    Rest,
}

/// What a test compares with.
pub enum Value {
    /// An integer or a length.
    Int(Int),
    /// An integer of a table that is written in byte literals.
    Byte(u8),
    /// A character.
    Char(char),
    /// Rust source: a string literal, a constant or a pattern.
    Text(String),
}

/// A table that a front end has read.
pub(crate) struct Described {
    pub name: String,
    pub table: Table,
    pub bodies: Bodies,
    /// The patterns of each arm, if the table's own are only positions.
    pub arms: Option<Vec<String>>,
    /// The arms that are not in the tree and may still take a query.
    pub unseen: Vec<usize>,
    /// What each key stands for, if the keys are only positions.
    pub labels: BTreeMap<Int, String>,
    pub notes: Vec<String>,
}

/// Reports on the tables of a TOML file, or with `rust` on the `dispatch!` calls of a Rust file.
///
/// # Errors
///
/// If a table has mistakes, or none is called `name`.
pub fn explain(
    source: &Source,
    rust: bool,
    name: Option<&str>,
    newer_counts: Option<&Source>,
) -> Result<Vec<Report>, Error> {
    let mut names = Vec::new();
    let reports = on_large_stack(|| {
        let mut is_wanted = |found: &str| {
            names.push(found.to_owned());
            name.is_none_or(|name| name == found)
        };
        if rust {
            return crate::front::syntax::describe::explain(source, &mut is_wanted, newer_counts);
        }
        let functions = Builder::new().toml_source(source)?.functions;
        let reports = functions.iter().map(|function| {
            let name = function.require("name")?;
            if !is_wanted(name) {
                return Ok(None);
            }
            let table = function.table(false)?;
            let checked = check(&table).map_err(|faults| function.report(&faults))?;
            let mut described = Described::new(name.into(), table, function.results(&checked)?.1);
            let mut report = described
                .report()
                .map_err(|faults| function.report(&faults))?;
            if let Some(newer) = newer_counts
                && let Some(counts) = counts_of(newer, name, described.table.key_type, true)?
            {
                let newer = described.under(|table| table.counts = Some(counts));
                report.newer = Some(newer.map_err(|faults| function.report(&faults))?);
            }
            Ok(Some(report))
        });
        Ok(Error::gather(reports)?.into_iter().flatten().collect())
    })?;
    match name {
        Some(name) if reports.is_empty() && !names.is_empty() => {
            let hint = bcst_files::did_you_mean(
                name,
                &names.iter().map(String::as_str).collect::<Vec<_>>(),
            );
            Err(bcst_files::Error::new(
                source.path(),
                format!("no table is called {name:?}; {hint}"),
            )
            .into())
        }
        _ if names.is_empty() => {
            Err(bcst_files::Error::new(source.path(), "the file has no table to explain").into())
        }
        _ => Ok(reports),
    }
}

impl Described {
    pub fn new(name: String, table: Table, bodies: Bodies) -> Self {
        Self {
            name,
            table,
            bodies,
            arms: None,
            unseen: Vec::new(),
            labels: BTreeMap::new(),
            notes: Vec::new(),
        }
    }
}
