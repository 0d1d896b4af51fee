//! Finds the list of arms that each key can reach (its class), and gives each distinct list an id.

use crate::ir::Class;
use crate::model::{ArmId, ClassId, Id, Overlap, PerClass, Place, Table, TableError};

/// Gives equal classes one number.
#[derive(Default)]
pub(super) struct Classes {
    list: PerClass<Class>,
    /// Entry `i + 1` lists the classes whose first arm is arm `i`. Entry 0 is for the class with no
    /// arms.
    by_first_arm: Vec<Vec<ClassId>>,
}

impl Classes {
    pub fn number(&mut self, class: Class) -> ClassId {
        // Each `Class::Gap` is added only once, so only `Class::Arms` needs deduplicating.
        if let Class::Arms(arms) = &class {
            let first = arms.first().map_or(0, |arm| arm.index() + 1);
            if self.by_first_arm.len() <= first {
                self.by_first_arm.resize(first + 1, Vec::new());
            }
            let alike = &mut self.by_first_arm[first];
            if let Some(number) = alike.iter().find(|number| self.list[**number] == class) {
                return *number;
            }
            alike.push(ClassId::new(self.list.len()));
        }
        self.list.push(class)
    }

    pub fn into_list(self) -> PerClass<Class> {
        self.list
    }
}

/// A pattern's arm, and its position in that arm.
pub(super) type PatternId = (ArmId, usize);

/// Takes the patterns that match one key, in source order, and returns the first of each arm, up to
/// the first arm that cannot fall through. With `Overlap::Refused`, any later pattern is an error.
pub(super) fn reached(
    table: &Table,
    matching: impl IntoIterator<Item = PatternId>,
    show_key: impl Fn() -> String,
    errors: &mut Vec<TableError>,
) -> Vec<PatternId> {
    let place = |(arm, index)| Place::Pattern { arm, index };
    let mut matching = matching.into_iter();
    let mut reached: Vec<PatternId> = Vec::new();
    for pattern in matching.by_ref() {
        if reached.last().is_none_or(|last| last.0 != pattern.0) {
            reached.push(pattern);
        }
        if !table.arms[pattern.0].falls_through {
            break;
        }
    }
    if table.overlap == Overlap::Refused {
        for again in matching.take(MAX_FAULTS.saturating_sub(errors.len())) {
            if errors.iter().all(|error| error.place != place(again)) {
                let message = format!("the key {} is listed twice; remove one", show_key());
                errors.push(TableError {
                    other: Some(place(reached[0])),
                    ..TableError::new(place(again), message)
                });
            }
        }
    }
    reached
}

/// The most duplicate keys that are reported. More errors would only scroll the first ones off screen.
const MAX_FAULTS: usize = 50;
