//! The steps from a key to its class: comparisons, and lookups in tables.

use bcst_files::Int;

use super::packed::Packed;
use super::part::Part;
use super::perfect::Perfect;
use super::signature::Layout;
use crate::model::{ClassId, PerSlot};

#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    Class(ClassId),
    Branch(Box<Branch>),
    /// Reads a part of a string. The comparisons below are made on that part.
    Read(Part, Box<Step>),
    Switch(Box<Switch>),
    Index(Box<Index>),
    IntHash(Box<IntHash>),
    StringHash(Box<StringHash>),
    Packed(Box<Packed>),
    Fingerprint(Box<Fingerprint>),
    /// Runs a lookup, then compares the class that it returns with the likeliest classes before
    /// jumping to the arm. CPUs predict a few tests better than one jump with many targets.
    HotClasses(Box<Step>, Vec<HotTest<ClassId>>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Branch {
    pub test: Test,
    pub yes: Side,
    pub no: Side,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Test {
    Equal(Int),
    Less(Int),
    Greater(Int),
    /// The whole string is this one.
    Is(Vec<u8>),
}

/// One branch of a test.
#[derive(Clone, Debug, PartialEq)]
pub struct Side {
    pub step: Step,
    /// The weight of the queries that take this branch.
    pub weight: u128,
    pub hint: Hint,
}

/// The hints for the compiler in one branch of a test.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Hint {
    /// The branch is rare, and calls an empty `#[cold]` function.
    pub is_cold: bool,
    /// A `black_box(())` keeps LLVM from merging the test with the next into a jump table.
    pub has_barrier: bool,
    /// The branch's subtree is outlined into a function. All its keys fit an `i64`.
    pub is_function: bool,
}

/// A test for one hot class or arm, ahead of the jump that picks among all.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HotTest<T> {
    pub target: T,
    /// The hint for the queries that fail the test.
    pub otherwise: Hint,
}

/// A plain `match` on the key, which rustc may turn into a jump table.
#[derive(Clone, Debug, PartialEq)]
pub struct Switch {
    /// The first key, the last key and the class of each arm.
    pub cases: Vec<(Int, Int, ClassId)>,
    pub otherwise: ClassId,
    pub otherwise_hint: Hint,
    /// As [`Row::written`](super::Row::written).
    pub written: (Int, Int),
}

/// A table lookup at index `key - first`. The table's window is the `length` keys from `first` up.
#[derive(Clone, Debug, PartialEq)]
pub struct Index {
    pub first: Int,
    pub length: usize,
    pub storage: Storage,
    pub outside: Outside,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Storage {
    /// A bitmask: the class is `classes[mask >> offset & 1]`.
    Bits { mask: u64, classes: [ClassId; 2] },
    /// One entry for each offset.
    Flat { runs: Vec<Run>, entries: usize },
    /// Two levels: `numbers[offset >> bits]` picks a page, and the offset's low `bits` bits index it.
    Paged {
        bits: usize,
        numbers: Vec<u8>,
        pages: Vec<Vec<Run>>,
    },
}

/// One run of a run-length-encoded table: its first offset, and the class of all its entries.
pub type Run = (usize, ClassId);

/// What happens to the keys outside a window.
#[derive(Clone, Debug, PartialEq)]
pub enum Outside {
    /// They all have this class. The index is clamped to `length`, where one extra entry holds the
    /// class.
    Clamped(ClassId),
    /// A bounds test sends them to this branch.
    Tested(Side),
}

/// A perfect hash table of integers: hashes the query, and compares it with the key in that slot.
#[derive(Clone, Debug, PartialEq)]
pub struct IntHash {
    pub hash: Perfect,
    /// A key and its class. A free slot repeats a key that belongs elsewhere, and so never matches.
    pub slots: PerSlot<(Int, ClassId)>,
    pub otherwise: ClassId,
}

/// A perfect hash table of strings: hashes the query's signature, and compares it with that slot's.
#[derive(Clone, Debug, PartialEq)]
pub struct StringHash {
    pub layout: Layout,
    pub hash: Perfect,
    pub slots: PerSlot<Option<Slot>>,
    /// The tree for the keys that are too long for a signature to cover.
    pub long: Option<Step>,
    pub miss: ClassId,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Slot {
    pub signature: Vec<u64>,
    /// `None` if the signature does not cover the whole key, so that `StringHash::long` must decide.
    pub class: Option<ClassId>,
}

/// Jumps on the string's [fingerprint](super::fingerprint), to a tree for the keys that have it.
#[derive(Clone, Debug, PartialEq)]
pub struct Fingerprint {
    pub hash: Perfect,
    pub groups: Vec<(u32, Step)>,
    pub miss: ClassId,
    pub ignore_case: bool,
}

impl Step {
    /// A test with no hints, from the step and the weight of each side.
    pub fn branch(test: Test, yes: (Self, u128), no: (Self, u128)) -> Self {
        let [yes, no] = [yes, no].map(|(step, weight)| Side {
            step,
            weight,
            hint: Hint::default(),
        });
        Self::Branch(Box::new(Branch { test, yes, no }))
    }

    /// The weight of the queries that come to the step's first comparison.
    pub fn weight(&self) -> u128 {
        match self {
            Self::Branch(branch) => branch.yes.weight + branch.no.weight,
            Self::Read(_, then) => then.weight(),
            _ => 0,
        }
    }

    /// Whether the step and all after it are comparisons.
    pub fn is_tree(&self) -> bool {
        match self {
            Self::Class(_) => true,
            Self::Branch(branch) => branch.yes.step.is_tree() && branch.no.step.is_tree(),
            Self::Read(_, then) => then.is_tree(),
            _ => false,
        }
    }
}

impl Fingerprint {
    /// The index into `groups` for each slot. A free slot holds group 0, whose fingerprint hashes
    /// to another slot and so never matches.
    pub fn slots(&self) -> PerSlot<usize> {
        let mut slots = PerSlot::from(vec![0; self.hash.slots()]);
        for (group, (print, _)) in self.groups.iter().enumerate() {
            slots[self.hash.slot(u64::from(*print))] = group;
        }
        slots
    }
}

/// Expands `runs` into a table with one class for each of `entries` offsets.
pub fn spread(runs: &[Run], entries: usize) -> PerSlot<ClassId> {
    let mut classes = Vec::with_capacity(entries);
    for (at, (_, class)) in runs.iter().enumerate() {
        classes.resize(runs.get(at + 1).map_or(entries, |(next, _)| *next), *class);
    }
    classes.into()
}
