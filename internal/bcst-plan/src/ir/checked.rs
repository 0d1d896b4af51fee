//! A table in which every query has exactly one class.

use super::row::Row;
use super::strings::Strings;
use crate::model::{
    ArmId, Bodies, ClassId, Constants, KeyInfo, KeyType, Matcher, Options, PerArm, PerClass, Scale,
};

#[derive(Clone)]
pub struct Checked {
    pub key_info: KeyInfo,
    pub key_type: KeyType,
    pub keys: Keys,
    /// Numbered in the order of their first keys, so reordering the arms does not change the ids.
    pub classes: PerClass<Class>,
    pub arms: PerArm<WeighedArm>,
    pub bodies: Bodies,
    pub constants: Option<Constants>,
    pub can_keep_match: bool,
    pub options: Options,
    pub scale: Scale,
    pub order: QueryOrder,
}

/// What is known of the order in which the queries come.
#[derive(Clone, Copy, PartialEq)]
pub enum QueryOrder {
    Unknown,
    /// The misprediction rate relative to a random order, from 0 to 1.
    Counted(f64),
    /// The fixed rates of the older cost model in `plan/compat.rs`.
    Typical,
}

#[derive(Clone)]
pub enum Keys {
    Row(Row),
    Strings(Strings),
    /// The generator cannot see the keys' values; only rustc can. Each arm is a class of its own.
    Hidden,
}

/// What happens to a query. Queries of one class need not be told apart.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// The arms to try in turn. All but the last fall through; for a miss there are none.
    Arms(Vec<ArmId>),
    /// A miss in the full variant, after this many keys.
    Gap(usize),
}

#[derive(Clone, Copy)]
pub struct WeighedArm {
    /// The weight of the queries that the arm may take. Counts by key do not say how often a
    /// guard holds, so a query counts for every arm that it may reach.
    pub weight: u128,
    pub matcher: Matcher,
    pub falls_through: bool,
    pub may_be_cold: bool,
}

impl Class {
    pub const MISS: Self = Self::Arms(Vec::new());

    pub fn arms(&self) -> &[ArmId] {
        match self {
            Self::Arms(arms) => arms,
            Self::Gap(_) => &[],
        }
    }
}

impl Checked {
    /// The weight of the queries of each class.
    pub fn class_weights(&self) -> PerClass<u128> {
        let mut weights = PerClass::from(vec![0; self.classes.len()]);
        match &self.keys {
            Keys::Row(row) => {
                for segment in &row.segments {
                    weights[segment.class] += segment.weight;
                }
            }
            Keys::Strings(strings) => {
                for key in &strings.keys {
                    weights[key.class] += key.weight;
                }
                if let Some(miss) = strings.miss {
                    weights[miss] += strings.miss_weight();
                }
            }
            Keys::Hidden => return self.arms.iter().map(|arm| arm.weight).collect(),
        }
        weights
    }

    /// The class of the queries that no pattern matches, if they can come.
    pub fn miss(&self) -> Option<ClassId> {
        let mut classes = self.classes.ids();
        classes.find(|class| self.classes[*class] == Class::MISS)
    }

    /// The weight of all queries.
    pub fn weight(&self) -> u128 {
        self.class_weights().iter().sum()
    }
}
