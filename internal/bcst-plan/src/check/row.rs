//! Cuts the patterns of integers or `char`s into a row of disjoint segments, and weighs those.

use bcst_files::Int;

use super::classes::{Classes, reached};
use super::shares::Shares;
use crate::ir::{Class, Row, Segment};
use crate::model::{
    Id, IntType, KeyType, Misses, Pattern, Query, Scale, Table, TableError, Variant, sort_by,
};

pub(super) fn cut(
    table: &Table,
    classes: &mut Classes,
    shares: &mut Shares,
    errors: &mut Vec<TableError>,
) -> Row {
    let key_type = table.key_type;
    let (least, greatest) = key_type.bounds();
    // Where each pattern starts to match, and where it stops.
    let mut events = Vec::new();
    let mut written: Option<(Int, Int)> = None;
    for (id, pattern) in table.numbered_patterns() {
        if let Pattern::Range(from, to) = *pattern {
            for end in [from, to].into_iter().flatten() {
                let (first, last) = written.unwrap_or((end, end));
                written = Some((first.min(end), last.max(end)));
            }
            events.push((from.unwrap_or(least), id));
            events.extend(to.and_then(|to| key_type.next(to)).map(|end| (end, id)));
        }
    }
    sort_by(&mut events, Ord::cmp);

    let variant = table.options.variant;
    let has_gaps = variant != Variant::Successful && !matches!(table.misses, Misses::Never);
    let mut events = events.into_iter().peekable();
    let mut matching = Vec::new();
    let mut segments = Vec::new();
    let mut keys_before = 0;
    let mut next = Some(least);
    while let Some(from) = next {
        while let Some((_, pattern)) = events.next_if(|(at, _)| *at == from) {
            match matching.binary_search(&pattern) {
                Ok(at) => drop(matching.remove(at)),
                Err(at) => matching.insert(at, pattern),
            }
        }
        next = events.peek().map(|(at, _)| *at);
        let to = next.and_then(|next| key_type.previous(next));
        let patterns = reached(
            table,
            matching.iter().copied(),
            || key_type.show(from),
            errors,
        );
        let is_gap = patterns.is_empty();
        if is_gap && !has_gaps {
            continue;
        }
        let class = if is_gap && variant == Variant::Full {
            Class::Gap(keys_before)
        } else {
            Class::Arms(patterns.iter().map(|(arm, _)| *arm).collect())
        };
        if let (Class::Gap(gap), Some(weights)) = (&class, &table.options.gaps) {
            shares.give(segments.len(), weights[*gap]);
        }
        keys_before = patterns
            .first()
            .map_or(keys_before, |(arm, _)| arm.index() + 1);
        shares.reach(segments.len(), &patterns);
        segments.push(Segment {
            from,
            to: to.unwrap_or(greatest),
            class: classes.number(class),
            weight: 0,
            is_gap,
        });
    }
    Row {
        segments,
        written: written.unwrap_or((Int::ZERO, Int::ZERO)),
    }
}

pub(super) fn weigh(row: &mut Row, table: &Table, mut shares: Shares) -> Scale {
    if let Some(counts) = &table.counts {
        for count in counts.iter() {
            let Query::Int(key) = count.query else {
                continue;
            };
            if let Some(segment) = row.find(key) {
                row.segments[segment].weight += u128::from(count.times);
            }
        }
        return Scale::fitting([]);
    }
    let mut gaps: Vec<_> = (0..row.segments.len())
        .filter(|at| row.segments[*at].is_gap)
        .collect();
    let doubtful = |at: &usize| may_be_empty(table.key_type, &row.segments[*at]);
    if !gaps.iter().all(doubtful) {
        gaps.retain(|at| !doubtful(at));
    }
    shares.miss(&gaps);
    let (weights, scale) = shares.resolve(row.segments.len(), 1);
    for (segment, weight) in row.segments.iter_mut().zip(weights) {
        segment.weight = weight;
    }
    scale
}

/// Whether the key's integer type is unknown and `gap` lies wholly outside some type that it could
/// be. For example, the gap from 256 up holds no value if the key is a `u8`.
fn may_be_empty(key_type: KeyType, gap: &Segment) -> bool {
    key_type == KeyType::Int(None)
        && IntType::all()
            .map(IntType::bounds)
            .any(|(least, greatest)| {
                (gap.from == Int::MIN && gap.to.next() == Some(least))
                    || (gap.to == Int::MAX && greatest.next() == Some(gap.from))
            })
}
