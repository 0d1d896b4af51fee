//! The rules that each pattern and option must keep on its own.

use crate::model::{Pattern, Place, Table, TableError, Variant};

const MAX_PATTERNS: usize = 100_000;

pub(super) fn errors(table: &Table) -> Vec<TableError> {
    let patterns = table.patterns().count();
    if patterns > MAX_PATTERNS {
        let message = format!(
            "{patterns} patterns are more than the limit of 100,000; split the table, \
             or join neighbouring keys into ranges"
        );
        return vec![TableError::new(Place::Table, message)];
    }
    let mut errors = Vec::new();
    for (place, pattern) in table.patterns() {
        if let Err(message) = check_pattern(table, pattern) {
            errors.push(TableError::new(place, message));
        }
    }
    check_options(table, &mut errors);
    if errors.is_empty() && table.options.variant == Variant::Full {
        errors.extend(check_ascending(table));
    }
    errors
}

fn check_pattern(table: &Table, pattern: &Pattern) -> Result<(), String> {
    let key_type = table.key_type;
    let Pattern::Range(from, to) = *pattern else {
        return Ok(());
    };
    for end in [from, to].into_iter().flatten() {
        key_type.admit(end)?;
    }
    match from.zip(to) {
        Some((from, to)) if to < from => {
            Err("this range holds no key; put its lower end first, or remove it".into())
        }
        _ => Ok(()),
    }
}

fn check_options(table: &Table, errors: &mut Vec<TableError>) {
    let options = &table.options;
    let strings = table.key_type.is_string();
    let full = options.variant == Variant::Full;
    let mut refuse = |broken: bool, option, message: &str| {
        if broken {
            errors.push(TableError::new(Place::Option(option), message));
        }
    };
    refuse(
        options.ignore_case && !strings,
        "ignore_case",
        "`ignore_case` is for string and byte string keys; list both cases of each key",
    );
    refuse(
        full && strings,
        "variant",
        "the full variant orders keys with `<`, which is slow on strings; \
         use the variant \"match\" or \"successful\"",
    );
    refuse(
        options.variant == Variant::Successful && table.patterns().next().is_none(),
        "variant",
        "the successful variant returns the position of a key, so it needs at least one",
    );
    refuse(
        options.variant == Variant::Successful && table.misses.weight().is_some(),
        "variant",
        "the successful variant has no misses; remove their weight",
    );
    let Some(gaps) = &options.gaps else { return };
    let (given, keys) = (gaps.len(), table.arms.len());
    refuse(
        !full,
        "gaps",
        "`gaps` weighs the misses of the full variant; add `variant = \"full\"`",
    );
    refuse(
        full && given != keys + 1,
        "gaps",
        &format!(
            "{keys} keys have {} gaps, but {given} weights are given",
            keys + 1
        ),
    );
    refuse(
        full && table.misses.weight().is_some(),
        "gaps",
        "misses are weighed twice, by `gaps` and by the default's weight; remove one",
    );
}

/// Checks that each arm has one pattern and that the patterns ascend. The full variant needs this,
/// because it returns positions in a sorted list.
fn check_ascending(table: &Table) -> Option<TableError> {
    let mut last = None;
    for (place, pattern) in table.patterns() {
        if matches!(place, Place::Pattern { index: 1.., .. }) {
            let message = "the full variant takes one key or range for each position; \
                           list this one on its own";
            return Some(TableError::new(place, message));
        }
        if last.is_some_and(|last| pattern < last) {
            let message = "the full variant needs its keys in ascending order, as \
                           `binary_search` does; move this one up";
            return Some(TableError::new(place, message));
        }
        last = Some(pattern);
    }
    None
}
