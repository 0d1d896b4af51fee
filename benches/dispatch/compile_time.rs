//! Release compile time of 500-key tables, with dependencies built.

use crate::contender::{Contender, Row};
use crate::markdown::{figure, print_table, ratio};
use crate::options::Options;
use crate::process::lower_quartile;
use crate::source;
use crate::units::Units;
use crate::workload::{Pattern, Workload};
use anyhow::Result;
use fastrand::Rng;
use std::collections::BTreeSet;

const KEYS: usize = 500;

pub fn run(options: &Options) -> Result<()> {
    let compiler = Units::new()?;
    if options.build_only {
        return Ok(());
    }
    let integer = |rng: &mut Rng| {
        let key = rng.i128(0..4 * KEYS as i128);
        Pattern::Range(key, key)
    };
    let word =
        |rng: &mut Rng| Pattern::Text((0..rng.u8(3..=14)).map(|_| rng.lowercase()).collect());
    let mut workloads = vec![
        zipf("integers", "u32", integer),
        zipf("strings", "str", word),
    ];
    workloads.retain(|workload| options.selects(&workload.name));

    let mut lines = Vec::new();
    for row in Row::all(&workloads, options) {
        let contenders = [Contender::Match, Contender::Tree, Contender::Fastest];
        let mut units = contenders.map(|contender| (source::unit(row, &contender), Vec::new()));
        for _ in 0..options.rounds() {
            for (unit, times) in &mut units {
                // Leave the number of codegen units as Cargo does.
                unit.flags.clear();
                times.push(compiler.compile(unit)?);
            }
        }
        let [native, tree, fastest] = units.map(|(_, times)| lower_quartile(times));
        let mut line = vec![row.workload.name.clone(), row.arms.to_string()];
        line.extend([native, tree, fastest].map(figure));
        line.extend([tree / native, fastest / native].map(ratio));
        lines.push(line);
    }
    let header = [
        "keys",
        "arms",
        "match",
        "tree",
        "fastest",
        "tree / match",
        "fastest / match",
    ];
    print_table("Seconds to compile a table of 500 keys", 2, &header, &lines);
    Ok(())
}

/// A table of random keys, each with an arm of its own, whose counts fall off as 1 / rank.
fn zipf(name: &str, key_type: &str, draw: impl Fn(&mut Rng) -> Pattern) -> Workload {
    let (mut rng, mut keys) = (Rng::with_seed(4), BTreeSet::new());
    while keys.len() < KEYS {
        keys.insert(draw(&mut rng));
    }
    let mut ranks: Vec<usize> = (1..=KEYS).collect();
    rng.shuffle(&mut ranks);
    let queries = |(key, rank): (&Pattern, usize)| (key.first_key() + "\n").repeat(100_000 / rank);
    Workload {
        name: name.to_owned(),
        key_type: key_type.to_owned(),
        ignore_case: false,
        sampled: true,
        train: keys.iter().zip(ranks).map(queries).collect(),
        test: String::new(),
        table: keys.into_iter().zip(0..).collect(),
        default_arm: KEYS,
    }
}
