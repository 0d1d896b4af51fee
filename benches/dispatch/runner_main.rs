//! The part of the generated program that checks and times the contenders of one row.
//!
//! The program takes a row's number, a trace file, and `time` or `train`. A line of the file is
//! `ARM VALUE QUERY`. To time, it reads a contender's index from each line of standard input, and
//! answers with the nanoseconds a query. To train a profile, it only runs the trace once.

use std::hint::black_box;
use std::ops::Range;
use std::time::Instant;

/// A shorter trace is looped up to this length, so that the clock's own time does not count.
const QUERIES_A_PASS: usize = 100_000;

pub trait Key: Sized {
    fn parse(text: &'static str) -> Option<Self>;
}

impl Key for &str {
    fn parse(text: &'static str) -> Option<Self> {
        Some(text)
    }
}

impl Key for char {
    fn parse(text: &'static str) -> Option<Self> {
        Self::from_u32(text.parse().ok()?)
    }
}

macro_rules! integer_keys {
    ($($integer:ty)*) => {$(
        impl Key for $integer {
            fn parse(text: &'static str) -> Option<Self> {
                text.parse().ok()
            }
        }
    )*};
}
integer_keys!(u8 u16 u32 u64 usize i8 i16 i32 i64 i128 isize);

/// A contender's name, and its loop.
pub type Entry<K> = (&'static str, fn(&[K]) -> u64);

/// A contender's name, and its loop over a part of the trace.
type Bound<'a> = (&'static str, Box<dyn Fn(Range<usize>) -> u64 + 'a>);

struct Trace {
    arms: Vec<u16>,
    values: Vec<u64>,
    queries: Vec<&'static str>,
}

pub fn run<K: Key>(floor: Option<Entry<u16>>, entries: &[Entry<K>]) -> Result<(), String> {
    let argument = |index| std::env::args().nth(index).unwrap_or_default();
    let trace = read(&argument(2)).ok_or("cannot read the trace")?;
    let parse = |query: &&'static str| {
        K::parse(query).ok_or_else(|| format!("the query {query} does not fit the key type"))
    };
    let keys: Vec<K> = trace.queries.iter().map(parse).collect::<Result<_, _>>()?;
    let floor = floor.iter().map(|entry| bind(entry, &trace.arms));
    let others = entries.iter().map(|entry| bind(entry, &keys));
    let contenders = Vec::from_iter(floor.chain(others));
    measure(&trace, &contenders, argument(3) == "train")
}

fn bind<'a, K>(&(name, run): &Entry<K>, keys: &'a [K]) -> Bound<'a> {
    (name, Box::new(move |part| run(black_box(&keys[part]))))
}

fn read(path: &str) -> Option<Trace> {
    let (mut arms, mut values, mut lengths) = (Vec::new(), Vec::new(), Vec::new());
    // The queries lie side by side in memory, as the tokens of a text do.
    let mut joined = String::new();
    for line in std::fs::read_to_string(path).ok()?.lines() {
        let (arm, rest) = line.split_once(' ')?;
        let (value, query) = rest.split_once(' ')?;
        arms.push(arm.parse().ok()?);
        values.push(value.parse().ok()?);
        lengths.push(query.len());
        joined += query;
    }
    let mut rest: &'static str = joined.leak();
    let cut = |length| {
        let query;
        (query, rest) = rest.split_at(length);
        query
    };
    let queries = lengths.into_iter().map(cut).collect();
    Some(Trace {
        arms,
        values,
        queries,
    })
}

fn measure(trace: &Trace, contenders: &[Bound], is_training: bool) -> Result<(), String> {
    let (length, sum) = (trace.values.len(), trace.values.iter().sum::<u64>());
    let pass = |(name, run): &Bound, loops: usize| {
        let start = Instant::now();
        if (0..loops).any(|_| run(0..length) != sum) {
            return Err(format!("{name} gives a wrong sum for the whole trace"));
        }
        Ok(start.elapsed().as_secs_f64() * 1e9 / (loops * length) as f64)
    };
    if is_training {
        return contenders.iter().try_for_each(|one| pass(one, 1).map(drop));
    }
    for (name, run) in contenders {
        if let Some(at) = (0..length).find(|&at| run(at..at + 1) != trace.values[at]) {
            return Err(format!(
                "{name} takes a wrong arm for `{}`",
                trace.queries[at]
            ));
        }
    }
    let loops = QUERIES_A_PASS.div_ceil(length);
    for line in std::io::stdin().lines().map_while(Result::ok) {
        let contender = line.parse().ok().and_then(|at: usize| contenders.get(at));
        let contender = contender.ok_or("expected the index of a contender")?;
        // The first pass may find the caches cold, since this process has slept.
        println!("{}", pass(contender, loops)?.min(pass(contender, loops)?));
    }
    Ok(())
}
