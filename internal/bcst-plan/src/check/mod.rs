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
use crate::model::{Fault, PerArm, Sight, Table};

pub fn check(table: &Table) -> Result<Checked, Vec<Fault>> {
    let mut faults = rules::faults(table);
    if !faults.is_empty() {
        return Err(faults);
    }
    let (mut classes, mut shares) = (Classes::default(), Shares::new(table));
    let (keys, scale) = if table.sight == Sight::Hidden {
        for arm in table.arms.ids() {
            classes.number(Class::Arms(vec![arm]));
        }
        (Keys::Hidden, arms::scale(table))
    } else if table.key_type.is_string() {
        let mut strings = strings::list(table, &mut classes, &mut shares, &mut faults);
        let scale = strings::weigh(&mut strings, table, shares);
        (Keys::Strings(strings), scale)
    } else {
        let mut row = row::cut(table, &mut classes, &mut shares, &mut faults);
        let scale = row::weigh(&mut row, table, shares);
        (Keys::Row(row), scale)
    };
    if !faults.is_empty() {
        return Err(faults);
    }
    if table.is_wrapped {
        classes.number(Class::MISS);
    }
    let surprise = table.counts.as_ref().and_then(|counts| counts.surprise());
    let mut checked = Checked {
        sight: table.sight,
        key_type: table.key_type,
        keys,
        classes: classes.into_list(),
        arms: PerArm::default(),
        bodies: table.bodies,
        constants: table.constants,
        may_stay: table.may_stay,
        options: table.options.clone(),
        scale,
        order: surprise.map_or(QueryOrder::Unknown, QueryOrder::Counted),
    };
    checked.arms = arms::weigh(table, &checked);
    Ok(checked)
}
