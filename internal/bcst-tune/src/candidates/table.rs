//! Looks hot keys up in tables that the compiler fills from the user's own code.
//!
//! ```text
//! fn kind(c: char) -> Kind {
//!     const TABLE: &[Kind; 128] = &{ … kind_by_match(key) … };
//!     match c {
//!         '\0'..='\u{7f}' => TABLE[c as usize],
//!         _ => kind_by_match(c),
//!     }
//! }
//! ```
//!
//! Where the hot keys lie far apart, each group gets a table, and a tree chooses among them.
//!
//! This is right under every feature, target and profile because:
//!
//! - The text shows the key's type, and the new functions name it. A table is indexed only by keys
//!   that a test has found in its range, or by a `u8` if it has 256 entries.
//! - The arms are constants, or arithmetic that cannot overflow, so the compiler gets the results
//!   that a run would. They name no static and do no float arithmetic, which old compilers refuse.
//! - The results' type is `Copy` under all features, and is written as the user wrote it.
//! - The patch holds none of the results. After an edit of an arm the table follows, or the build fails.

use cargo_metadata::semver::Version;

use super::candidate::{Candidate, Candidates, Slot};
use super::decision::{Decision, Leaf, Span, weight_of};
use super::extract::{Extraction, Front, indent};
use super::heat::{Heat, percent, times};
use super::keys::{KeyedMatch, literal, number};
use super::match_tree::{LARGE, TREE_ATTRIBUTES};
use crate::kind::Kind;
use crate::source::values_of;

/// Code whose tests come to a smaller share of all calls and branches gets no table.
const MIN_SHARE: f64 = 0.02;
const LENGTHS: [i128; 8] = [128, 256, 512, 1024, 2048, 4096, 8192, 16384];
/// The compiler fills a table by trying the patterns on each key, about a million in a second.
const MAX_TRIES: i128 = 1 << 21;
/// Before Rust 1.72, it gives up on a constant after a million steps.
const MAX_TRIES_WHEN_LIMITED: i128 = 1 << 17;
/// The most tables for one `match`, and the most wide ranges that the tree finds without a table.
const MAX_TABLES: usize = 4;
const MAX_RANGES: usize = 3;
/// The share of the runs that all tables must serve, and that each table or range must.
const MIN_SERVED: f64 = 0.5;
const MIN_EACH: f64 = 0.02;
/// In comparing layouts, so many entries are taken to cost as much as one more test in each query.
const ENTRIES_A_TEST: f64 = 16384.0;
/// The Rust versions that allow `match`, `while` and `is_ascii_digit` in a `const fn`, that allow
/// `char::from_u32` there, and that have no limit on its steps.
const CONST_LOOPS: Version = Version::new(1, 47, 0);
const CONST_FROM_U32: Version = Version::new(1, 67, 0);
const UNLIMITED_STEPS: Version = Version::new(1, 72, 0);

/// Tables of one length, and wide ranges that need none.
#[derive(Default)]
pub(super) struct Layout {
    pub tables: Vec<Span>,
    pub ranges: Vec<Span>,
}

pub fn offer(heat: &Heat, candidates: &mut Candidates) {
    offer_for_matches(heat, candidates);
    offer_for_predicates(heat, candidates);
}

fn allows(extraction: &Extraction, version: &Version) -> bool {
    extraction
        .sources
        .crate_of(extraction.place)
        .allows(version)
}

/// The keys of a chain of tests are not counted. It mostly tests for ASCII, so the table holds that.
fn offer_for_predicates(heat: &Heat, candidates: &mut Candidates) {
    for (id, site) in heat.sources.sites.predicates.entries() {
        let (place, runs) = (site.place, heat.runs_at(site.place.function, site.branch));
        let share = heat.share(runs as f64 * (site.tests as f64 - 1.0).sqrt());
        let extraction = Extraction::new(heat.sources, place, &site.lookup, true);
        let Some(extraction) =
            extraction.filter(|it| share >= MIN_SHARE && allows(it, &CONST_LOOPS))
        else {
            continue;
        };
        let last = if site.lookup.key_type == "u8" {
            255
        } else {
            127
        };
        let mut candidate = Candidate {
            what: format!("a table of {} results", last + 1),
            reason: format!(
                "in place of up to {} tests, in code that ran {}",
                site.tests,
                times(runs)
            ),
            ..Candidate::new(Kind::Table, place, Slot::Predicate(id), runs)
        };
        if extraction
            .write(&one_table(&extraction, &(0..=last), false), &mut candidate)
            .is_some()
        {
            candidates.alternatives(heat.sources, vec![candidate], share, false);
        }
    }
}

fn offer_for_matches(heat: &Heat, candidates: &mut Candidates) {
    for keyed in KeyedMatch::all(heat) {
        let tests = (keyed.runs as f64 * (keyed.patterns as f64 - 1.0).sqrt())
            .max(keyed.tests_outside(&[]) as f64);
        let share = heat.share(tests);
        let extraction = Extraction::new(heat.sources, keyed.site.place, keyed.lookup, true);
        let Some(extraction) =
            extraction.filter(|it| share >= MIN_SHARE && allows(it, &CONST_LOOPS))
        else {
            continue;
        };
        let layouts = layouts(&keyed, &extraction);
        let tables = layouts
            .iter()
            .filter_map(|layout| table(&keyed, &extraction, layout));
        // rustc makes a table or a mask of a few patterns by itself, so that is less sure to gain.
        candidates.alternatives(heat.sources, tables.collect(), share, keyed.patterns > 8);
    }
}

/// The layout with the fewest estimated tests, and the best with one table alone if that is another.
fn layouts(keyed: &KeyedMatch, extraction: &Extraction) -> Vec<Layout> {
    let greatest = match keyed.lookup.key_type {
        "u8" => {
            return vec![Layout {
                tables: vec![0..=255],
                ranges: Vec::new(),
            }];
        }
        "char" if !allows(extraction, &CONST_FROM_U32) => 255,
        // A test for the end of a table names the key after it.
        _ => (keyed.literal_values().end() - 1).min(i32::MAX.into()),
    };
    let most_tries = if allows(extraction, &UNLIMITED_STEPS) {
        MAX_TRIES
    } else {
        MAX_TRIES_WHEN_LIMITED
    };
    let mut all = Vec::new();
    for length in LENGTHS {
        let most = (most_tries / (length * keyed.patterns as i128)) as usize;
        let tables = hot_tables(keyed, length, greatest);
        for count in 1..=tables.len().min(most) {
            let tables = tables[..count].to_vec();
            let hot = keyed.hot_spans(&tables).into_iter().take(MAX_RANGES);
            let ranges = hot.filter(|(_, weight)| *weight as f64 >= MIN_EACH * keyed.runs as f64);
            all.push(Layout {
                tables: tables.clone(),
                ranges: ranges.map(|(span, _)| span).collect(),
            });
            all.push(Layout {
                tables,
                ranges: Vec::new(),
            });
        }
    }
    let cost = |layout: &Layout| {
        let served: u64 = layout
            .tables
            .iter()
            .map(|it| weight_of(&keyed.weights, it))
            .sum();
        (served as f64 >= MIN_SERVED * keyed.runs as f64).then_some(())?;
        let tests = layout.decision(keyed)?.tests + keyed.tests_outside(&layout.spans());
        // Each part adds lines to the patch, and so must save a little.
        let parts = layout.spans().len() as f64;
        Some(
            tests as f64 / keyed.runs as f64
                + layout.entries() as f64 / ENTRIES_A_TEST
                + parts / 10.0,
        )
    };
    let mut all = Vec::from_iter(all.into_iter().filter_map(|it| Some((cost(&it)?, it))));
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    let single = all.iter().position(|(_, layout)| layout.spans().len() == 1);
    let chosen = all
        .into_iter()
        .enumerate()
        .filter(|(at, _)| *at == 0 || Some(*at) == single);
    chosen.map(|(_, (_, layout))| layout).collect()
}

/// Disjoint spans of `length` keys up to `greatest`, the hottest first.
fn hot_tables(keyed: &KeyedMatch, length: i128, greatest: i128) -> Vec<Span> {
    let mut firsts = Vec::from_iter(
        keyed
            .weights
            .range(0..=greatest)
            .map(|(key, _)| key - key % (length / 2)),
    );
    firsts.dedup();
    let spans = firsts
        .into_iter()
        .map(|first| first..=first + length - 1)
        .filter(|it| *it.end() <= greatest);
    let mut spans = Vec::from_iter(spans.map(|span| (weight_of(&keyed.weights, &span), span)));
    spans.sort_by_key(|(weight, _)| std::cmp::Reverse(*weight));
    let mut tables = Vec::<Span>::new();
    for (weight, span) in spans {
        let is_free = tables
            .iter()
            .all(|it| it.end() < span.start() || span.end() < it.start());
        // A surrogate could not be the end of a pattern.
        let has_literals = keyed.lookup.key_type != "char"
            || [span.start(), span.end()]
                .iter()
                .all(|it| char::from_u32(**it as u32).is_some());
        if is_free
            && has_literals
            && weight as f64 >= MIN_EACH * keyed.runs as f64
            && tables.len() < MAX_TABLES
        {
            tables.push(span);
        }
    }
    tables
}

impl Layout {
    fn spans(&self) -> Vec<Span> {
        [&self.tables[..], &self.ranges].concat()
    }

    fn entries(&self) -> i128 {
        self.tables.iter().map(|it| it.end() - it.start() + 1).sum()
    }

    fn decision(&self, keyed: &KeyedMatch) -> Option<Decision> {
        Decision::solve(
            values_of(keyed.lookup.key_type),
            &keyed.weights,
            &self.spans(),
            |_| true,
        )
    }
}

pub(super) fn table(
    keyed: &KeyedMatch,
    extraction: &Extraction,
    layout: &Layout,
) -> Option<Candidate> {
    let (spans, is_inline) = (layout.spans(), keyed.patterns >= LARGE);
    let served: u64 = spans.iter().map(|it| weight_of(&keyed.weights, it)).sum();
    let (front, what) = match &spans[..] {
        [only] => (one_table(extraction, only, is_inline), "a table of"),
        _ => (
            tables_in_tree(keyed, extraction, layout, is_inline)?,
            "a tree over tables of",
        ),
    };
    let mut candidate = Candidate {
        what: format!("{what} {} results", layout.entries()),
        reason: format!(
            "ran {}, {} of them with a key that is looked up at once",
            times(keyed.runs),
            percent(served, keyed.runs)
        ),
        ..Candidate::new(
            Kind::Table,
            keyed.site.place,
            Slot::Lookup(keyed.id),
            keyed.tests_outside(&[]),
        )
    };
    extraction.write(&front, &mut candidate)?;
    Some(candidate)
}

fn one_table(extraction: &Extraction, keys: &Span, is_inline: bool) -> Front {
    let (lookup, name) = (extraction.lookup, free_name(extraction, "TABLE"));
    let (key_type, first, last) = (lookup.key_type, *keys.start(), *keys.end());
    let entry = entry(extraction, &name, keys);
    let body = format!(
        "{}\nconst {name}: &{} = &{{\n    {}\n}};\n{}",
        comment(extraction, "this table"),
        array_type(extraction, keys).replace("&'static ", "&"),
        indent(&fill(extraction, keys, None)),
        match key_type {
            "u8" => entry,
            _ => format!(
                "match {} {{\n    {}..={} => {entry},\n    _ => {},\n}}",
                lookup.variable,
                literal(key_type, first),
                literal(key_type, last),
                extraction.call()
            ),
        }
    );
    Front {
        body,
        attributes: Vec::new(),
        is_filled: true,
        has_leaves: false,
        is_inline,
    }
}

fn tables_in_tree(
    keyed: &KeyedMatch,
    extraction: &Extraction,
    layout: &Layout,
    is_inline: bool,
) -> Option<Front> {
    let (decision, function) = (layout.decision(keyed)?, free_name(extraction, "fill"));
    let has_leaves =
        !layout.ranges.is_empty() && decision.leaves().iter().any(|leaf| leaf.hot.is_none());
    let name = |keys: &Span| free_name(extraction, &format!("FROM_{:X}", keys.start()));
    let highest = layout.tables.iter().max_by_key(|it| *it.end())?;
    let array = array_type(extraction, highest);
    let constant = |keys: &Span| {
        format!(
            "const {}: &{} = &{function}({});\n",
            name(keys),
            array.replace("&'static ", "&"),
            number(*keys.start())
        )
    };
    let leaf = |leaf: &Leaf| match leaf.hot.map(|at| layout.tables.get(at)) {
        Some(Some(keys)) => entry(extraction, &name(keys), keys),
        None if has_leaves => extraction.rare_call(),
        _ => extraction.call(),
    };
    let body = format!(
        "{}\nconst fn {function}(first: {}) -> {array} {{\n    {}\n}}\n{}{}",
        comment(extraction, "these tables"),
        counter_type(extraction, highest),
        indent(&fill(extraction, highest, Some("first"))),
        String::from_iter(layout.tables.iter().map(constant)),
        decision.write(&|test| keyed.test(test), &leaf)
    );
    Some(Front {
        body,
        attributes: TREE_ATTRIBUTES.into(),
        is_filled: true,
        has_leaves,
        is_inline,
    })
}

fn comment(extraction: &Extraction, tables: &str) -> String {
    format!(
        "// The compiler fills {tables} from `{}`, and follows any change to it.",
        extraction.name()
    )
}

fn free_name(extraction: &Extraction, wanted: &str) -> String {
    let sources = extraction.sources;
    sources.free_name(sources.files[extraction.place.file].krate, wanted)
}

fn array_type(extraction: &Extraction, keys: &Span) -> String {
    let result = extraction
        .lookup
        .constant_type
        .as_deref()
        .unwrap_or_default();
    format!("[{result}; {}]", keys.end() - keys.start() + 1)
}

/// The type in which the keys are counted through, since a `char` has no arithmetic.
fn counter_type(extraction: &Extraction, keys: &Span) -> &'static str {
    match extraction.lookup.key_type {
        "char" if *keys.end() <= 255 => "u8",
        "char" => "u32",
        other => other,
    }
}

/// The body that gives a table as long as `keys`, which starts at the variable `first` if one is named.
/// It counts down, so that the counter never passes the last value of its type.
fn fill(extraction: &Extraction, keys: &Span, first: Option<&str>) -> String {
    let (function, counter) = (extraction.path(), counter_type(extraction, keys));
    let (length, key_type) = (keys.end() - keys.start() + 1, extraction.lookup.key_type);
    let (start, end) = match first {
        Some(first) => (first.to_owned(), format!("{first} + {}", length - 1)),
        None => (number(*keys.start()), number(*keys.end())),
    };
    let index = match (&*start, counter) {
        ("0", "usize") => "key".into(),
        ("0", _) => "key as usize".into(),
        (_, "usize") => format!("key - {start}"),
        _ => format!("(key - {start}) as usize"),
    };
    let store = |key: &str| format!("table[{index}] = {function}({key});");
    let (seed, store) = match (key_type, counter) {
        ("char", "u8") if first.is_some() => (format!("{start} as char"), store("key as char")),
        ("char", "u8") => (literal("char", *keys.start()), store("key as char")),
        ("char", _) => {
            let store = format!(
                "if let Some(c) = char::from_u32(key) {{\n    {}\n}}",
                store("c")
            );
            // `char::from_u32(first)` could not be unwrapped in a constant, so this counts up.
            return format!(
                "let mut table = [{function}('\\0'); {length}];\nlet mut key = {start};\nwhile key <= {end} {{\n    {}\n    key += 1;\n}}\ntable",
                indent(&store)
            );
        }
        _ => (start.clone(), store("key")),
    };
    format!(
        "let mut table = [{function}({seed}); {length}];\nlet mut key: {counter} = {end};\nwhile key > {start} {{\n    {store}\n    key -= 1;\n}}\ntable"
    )
}

/// The entry for the key, in the table `name` that holds `keys`.
fn entry(extraction: &Extraction, name: &str, keys: &Span) -> String {
    let key = &extraction.lookup.variable;
    match (*keys.start(), extraction.lookup.key_type) {
        (0, "usize") => format!("{name}[{key}]"),
        (0, _) => format!("{name}[{key} as usize]"),
        (first, "usize") => format!("{name}[{key} - {}]", number(first)),
        (first, "char") => format!("{name}[({key} as u32 - {}) as usize]", number(first)),
        (first, _) => format!("{name}[({key} - {}) as usize]", number(first)),
    }
}
