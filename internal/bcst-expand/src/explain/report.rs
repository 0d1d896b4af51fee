//! What `bcst explain` says of a table, as plain data.

use bcst_files::Int;

/// One table. Weights and costs are in the units of the user's weights.
pub struct Report {
    /// The table's name, or where it is if it has none.
    pub name: String,
    /// The file that it is in, where a report has several.
    pub file: Option<String>,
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
    /// What picks the arm after the tests, such as "a lookup". `None` if the tests alone pick it.
    pub then: Option<&'static str>,
    /// Advice on what to try, if the plan leaves the `match` unchanged.
    pub unchanged: Option<String>,
    /// The counts that fit no arm of a table whose counts are kept by pattern.
    pub unmatched: Vec<(String, u64)>,
    /// Hints and caveats, as sentences.
    pub notes: Vec<String>,
    /// How the tree fares under newer counts, if some were given.
    pub newer: Option<Newer>,
    /// The patterns of each arm, as text.
    pub arms: Vec<String>,
    /// How often each arm is taken, and how the plan treats it.
    pub arm_uses: Vec<ArmUse>,
    /// Whether there is no tree or lookup, and the user's own `match` picks the arm.
    pub keeps_match: bool,
    /// The plan that is generated.
    pub tree: Node,
}

/// One arm's part in a plan.
pub struct ArmUse {
    /// The weight of the queries that may reach the arm.
    pub weight: f64,
    /// Whether its pattern is tested ahead of a `match` that is kept.
    pub is_tested_first: bool,
    /// Whether it is marked as rarely taken.
    pub is_cold: bool,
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
        /// `==`, `<`, `<=`, `in` for a range, or `is` for a pattern whose value the macro cannot see.
        test: &'static str,
        /// What it is compared with.
        key: Value,
        /// Where the queries that pass go.
        yes: Box<Node>,
        /// Where the others go.
        no: Box<Node>,
    },
    /// A leaf that picks an arm.
    Arm {
        /// The arms that may take the query first, by a guard or a pattern that is not in the tree.
        tried: Vec<usize>,
        /// The arm that takes it otherwise, or `None` for the default.
        arm: Option<usize>,
    },
    /// A lookup that gives the arm.
    Lookup {
        /// Such as "a table of 256 entries".
        what: String,
        /// The hot arms, which the lookup's result is compared with before the jump to an arm. `None`
        /// stands for the default arm.
        hot: Vec<Option<usize>>,
    },
    /// A miss under `variant = "full"`, with the index of the gap between keys that it falls in.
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

impl Node {
    /// The most tests on the way to a leaf.
    pub fn depth(&self) -> usize {
        match &self.kind {
            Kind::Test { yes, no, .. } => 1 + yes.depth().max(no.depth()),
            _ => 0,
        }
    }
}
