//! Every strategy against a plain search of the patterns, on seeded random tables.

use std::collections::BTreeSet;

use bcst_files::Int;
use fastrand::Rng;

use super::compile;
use crate::ir::{Pick, Step};
use crate::model::{
    Bodies, Id, IntType, KeyType, Misses, Options, Overlap, Pattern, Query, Setting, Strategy,
    Table, TableArm, Weight,
};

fn table(rng: &mut Rng, key_type: KeyType, patterns: Vec<Pattern>) -> Table {
    let weight = |rng: &mut Rng| Some(Weight::from(rng.u64(..4) << rng.u32(..20)));
    let mut arms: Vec<TableArm> = Vec::new();
    for pattern in patterns {
        let shared = rng.usize(..4 * arms.len() + 1);
        match arms.get_mut(shared) {
            Some(arm) => arm.patterns.push(pattern),
            None => arms.push(TableArm::of(vec![pattern], weight(rng))),
        }
    }
    let mut options = Options::default();
    options.ignore_case = key_type.is_string() && rng.bool();
    options.max_table_bytes = [0, 300, 1 << 16, 1 << 16][rng.usize(..4)];
    Table {
        overlap: Overlap::FirstWins,
        ..Table::of_function(key_type, arms, Misses::Arm(weight(rng)), options)
    }
}

/// Checks every strategy that fits, and gives their names.
fn agreeing(mut table: Table, bodies: Bodies, queries: &[Query]) -> Vec<&'static str> {
    table.bodies = bodies;
    let ignore_case = table.options.ignore_case;
    let matches = |pattern: &Pattern, query: &Query| match (pattern, query) {
        (Pattern::Range(from, to), Query::Int(key)) => {
            (from.unwrap_or(Int::MIN)..=to.unwrap_or(Int::MAX)).contains(key)
        }
        (Pattern::Bytes(key), Query::Bytes(bytes)) => {
            key == bytes || (ignore_case && key.eq_ignore_ascii_case(bytes))
        }
        _ => false,
    };
    let arm_of = |query| {
        table
            .arms
            .iter()
            .position(|arm| arm.patterns.iter().any(|pattern| matches(pattern, query)))
    };
    let expected: Vec<_> = queries.iter().map(arm_of).collect();
    let agrees = |strategy: &&str| {
        table
            .options
            .set("strategy", &Setting::Text((*strategy).into()))
            .unwrap();
        let Ok(compiled) = compile(&table) else {
            assert!(
                !["tree", "fastest"].contains(strategy),
                "{strategy} fits every table"
            );
            return false;
        };
        let Pick::Class(root) = &compiled.plan.pick else {
            panic!("{strategy} has no steps")
        };
        for (query, expected) in queries.iter().zip(&expected) {
            let folded = match query {
                Query::Bytes(bytes) if ignore_case => Query::Bytes(bytes.to_ascii_lowercase()),
                other => other.clone(),
            };
            let arm = compiled.table.classes[root.eval(&folded, &mut |_| ())]
                .arms()
                .first()
                .map(|arm| arm.index());
            assert_eq!(arm, *expected, "{strategy} on {query:?}");
        }
        true
    };
    Strategy::all().map(Strategy::name).filter(agrees).collect()
}

fn bodies(rng: &mut Rng) -> Bodies {
    if rng.bool() {
        Bodies::Values
    } else {
        Bodies::Code
    }
}

#[test]
fn every_shape_finds_the_arm_of_an_integer() {
    let mut seen = BTreeSet::new();
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let int = IntType::all().nth(rng.usize(..12));
        let true_type = if rng.u8(..8) == 0 {
            KeyType::Char
        } else {
            KeyType::Int(int)
        };
        let (least, greatest) = true_type.bounds();
        let step = |from: Int, by: i128| {
            let bits = from.bits().wrapping_add_signed(by);
            true_type
                .admit(Int::new(least.is_negative() && bits >> 127 == 1, bits))
                .ok()
        };
        let centres = [
            least,
            greatest,
            Int::ZERO,
            Int::ZERO,
            step(Int::ZERO, 0xD7FF).unwrap_or(least),
        ];
        let centres = [(); 2].map(|()| centres[rng.usize(..5)]);
        let (spread, widest) = (1 << rng.u32(3..14), [1, 4, 500][rng.usize(..3)]);
        let mut patterns = Vec::new();
        let mut queries = vec![least, greatest, Int::ZERO];
        for _ in 0..rng.usize(1..40) {
            let Some(from) = step(centres[rng.usize(..2)], rng.i128(-spread..spread)) else {
                continue;
            };
            let to = step(from, rng.i128(0..widest)).unwrap_or(from).max(from);
            let mut end = |end| Some(end).filter(|_| widest == 1 || rng.u8(..60) > 0);
            patterns.push(Pattern::Range(
                end(from),
                end(to).or(Some(to).filter(|_| seed % 2 == 0)),
            ));
            let near = [-256, -1, 0, 1, 64, 256, 1 << 64].into_iter();
            queries.extend(near.flat_map(|by| [step(from, by), step(to, by)]).flatten());
        }
        patterns.retain(|pattern| *pattern != Pattern::Range(None, None));
        let told = if true_type != KeyType::Char && rng.bool() {
            KeyType::Int(None)
        } else {
            true_type
        };
        let queries: Vec<_> = queries.into_iter().map(Query::Int).collect();
        seen.extend(agreeing(table(rng, told, patterns), bodies(rng), &queries));
    }
    assert_eq!(
        Vec::from_iter(seen),
        ["cold", "fastest", "hash", "match", "pages", "table", "tree"]
    );
}

#[test]
fn every_shape_finds_the_arm_of_a_string() {
    const BYTES: &[u8] = b"aAbz@`[{\0 \xc1\xe1";
    let mut seen = BTreeSet::new();
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let (shortest, longest) = [(0, 4), (0, 10), (3, 30), (38, 45)][rng.usize(..4)];
        let (mut patterns, mut queries) = (Vec::new(), vec![Vec::new()]);
        for _ in 0..rng.usize(1..30) {
            let mut key = vec![b'a'; rng.usize(shortest..longest)];
            for _ in 0..key.len().min(3) {
                let at = rng.usize(..key.len());
                key[at] = BYTES[rng.usize(..BYTES.len())];
            }
            for at in 0..key.len() {
                let mut flipped = key.clone();
                flipped[at] ^= [1, 0x20][rng.usize(..2)];
                queries.extend([flipped, key[..at].to_vec()]);
            }
            queries.extend([
                key.clone(),
                [&key[..], b"\0"].concat(),
                [&key[..], &[b'a'; 256]].concat(),
            ]);
            patterns.push(Pattern::Bytes(key));
        }
        let queries: Vec<_> = queries.into_iter().map(Query::Bytes).collect();
        seen.extend(agreeing(
            table(rng, KeyType::Bytes, patterns),
            bodies(rng),
            &queries,
        ));
    }
    assert_eq!(
        Vec::from_iter(seen),
        ["chain", "cold", "fastest", "fingerprint", "hash", "tree"]
    );
}

#[test]
fn large_tables_get_a_displaced_hash() {
    let rng = &mut Rng::with_seed(1);
    let keys: Vec<_> = (0..900).map(|_| Int::from(rng.u64(..))).collect();
    let mut table = table(
        rng,
        KeyType::Int(None),
        keys.iter().copied().map(Pattern::single).collect(),
    );
    table.options.max_table_bytes = 1 << 16;
    table.options.effort = bcst_core::Effort::Budget(0);
    let queries = keys.iter().flat_map(|key| [*key, key.next().unwrap()]);
    let queries: Vec<_> = queries.map(Query::Int).collect();
    assert!(agreeing(table, Bodies::Values, &queries).contains(&"hash"));
}

#[test]
fn a_hash_parts_keys_whose_differences_could_cancel() {
    let keys = ["a", "aa", "aAa", "aaa"].map(|key| key.as_bytes().to_vec());
    let patterns = keys.iter().cloned().map(Pattern::Bytes).collect();
    let mut table = table(&mut Rng::with_seed(1), KeyType::Str, patterns);
    table.options = Options::default();
    assert!(agreeing(table, Bodies::Values, &keys.map(Query::Bytes)).contains(&"hash"));
}

#[test]
fn thousands_of_strings_are_packed_under_any_cap() {
    let rng = &mut Rng::with_seed(1);
    let key = |rng: &mut Rng| {
        (0..rng.usize(..60))
            .map(|_| rng.choice(*b"aAb\0").unwrap())
            .collect()
    };
    let keys: Vec<Vec<u8>> = (0..1500).map(|_| key(rng)).collect();
    let mut queries = Vec::new();
    for key in keys.iter().filter(|key| !key.is_empty()).take(300) {
        let mut flipped = key.clone();
        flipped[rng.usize(..key.len())] ^= 1;
        queries.extend([key.clone(), flipped, key[1..].to_vec()].map(Query::Bytes));
    }
    for ignore_case in [false, true] {
        let patterns = keys.iter().cloned().map(Pattern::Bytes).collect();
        let mut table = table(rng, KeyType::Bytes, patterns);
        (table.options.ignore_case, table.options.max_table_bytes) = (ignore_case, 100);
        let pick = compile(&table).unwrap().plan.pick;
        assert!(matches!(
            pick,
            Pick::Class(Step::Packed(_) | Step::HotClasses(..))
        ));
        assert!(agreeing(table, Bodies::Values, &queries).contains(&"hash"));
    }
}
