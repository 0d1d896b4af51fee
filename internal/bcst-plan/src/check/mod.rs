//! Turns a table into disjoint, weighted keys, or says what is wrong with it.

mod arms;
mod classes;
mod row;
mod rules;
mod shares;
mod strings;

use self::classes::Classes;
use self::shares::Shares;
use crate::ir::{Checked, Class, Keys, QueryOrder};
use crate::model::{KeyInfo, PerArm, Table, TableError};

pub fn check(table: &Table) -> Result<Checked, Vec<TableError>> {
    let mut errors = rules::errors(table);
    if !errors.is_empty() {
        return Err(errors);
    }
    let (mut classes, mut shares) = (Classes::default(), Shares::new(table));
    let (keys, scale) = if table.key_info == KeyInfo::Hidden {
        for arm in table.arms.ids() {
            classes.number(Class::Arms(vec![arm]));
        }
        (Keys::Hidden, arms::scale(table))
    } else if table.key_type.is_string() {
        let mut strings = strings::list(table, &mut classes, &mut shares, &mut errors);
        let scale = strings::weigh(&mut strings, table, shares);
        (Keys::Strings(strings), scale)
    } else {
        let mut row = row::cut(table, &mut classes, &mut shares, &mut errors);
        let scale = row::weigh(&mut row, table, shares);
        (Keys::Row(row), scale)
    };
    if !errors.is_empty() {
        return Err(errors);
    }
    if table.is_wrapped {
        classes.number(Class::MISS);
    }
    let misprediction = table
        .counts
        .as_ref()
        .and_then(|counts| counts.misprediction_rate());
    let mut checked = Checked {
        key_info: table.key_info,
        key_type: table.key_type,
        keys,
        classes: classes.into_list(),
        arms: PerArm::default(),
        bodies: table.bodies,
        constants: table.constants,
        can_keep_match: table.can_keep_match,
        options: table.options.clone(),
        scale,
        order: misprediction.map_or(QueryOrder::Unknown, QueryOrder::Counted),
    };
    checked.arms = arms::weigh(table, &checked);
    Ok(checked)
}
