//! The Rust source of each contender: one crate, with the same loop around its own dispatch.

use crate::contender::{Contender, Row};
use crate::counts;
use crate::options::Arms;
use crate::units::Unit;
use crate::workload::{Pattern, Workload};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The empty `asm!`s emit nothing. But they differ from arm to arm and count as side effects, so
/// the addition between them cannot be merged with another arm's, hoisted, or made conditional.
const CODE_ARM: &str = r#"#[inline(always)]
fn add<const N: u64>(mut sum: u64) -> u64 {
    unsafe { asm!("/* arm {1} {0} */", inout(reg) sum, const N, options(nomem, nostack, preserves_flags)) };
    sum = sum.wrapping_add(N);
    unsafe { asm!("/* end {1} {0} */", inout(reg) sum, const N, options(nomem, nostack, preserves_flags)) };
    sum
}
"#;

/// Keeps the loop from being vectorised, which a real caller's loop seldom is.
const BARRIER: &str =
    r#"unsafe { asm!("/* {0} */", inout(reg) sum, options(nomem, nostack, preserves_flags)) };"#;

/// The crate of one contender. Its function gives the sum of the constants of the arms taken.
pub fn unit(row: Row, contender: &Contender) -> Unit {
    let Row { workload, arms } = row;
    let symbol = row.symbol(contender);
    let key = match contender {
        Contender::Floor => "u16",
        _ => rust_type(workload),
    };
    let writer = Writer {
        workload,
        arms,
        values: workload.values(),
        profile: format!("{symbol}.toml"),
    };
    let body = writer.dispatch(contender);
    let (signature, step, items) = match arms {
        Arms::Value => (
            format!("(key: {key}) -> u16"),
            format!("sum = sum.wrapping_add(u64::from(dispatch(key)));\n        {BARRIER}"),
            "",
        ),
        Arms::Code => (
            format!("(key: {key}, sum: u64) -> u64"),
            "sum = dispatch(key, sum);".to_owned(),
            CODE_ARM,
        ),
    };
    let source = format!(
        "#![no_std]
use core::arch::asm;

{items}
#[inline(always)]
fn dispatch{signature} {{
{body}
}}

#[unsafe(no_mangle)]
#[inline(never)]
pub fn {symbol}(keys: &[{key}]) -> u64 {{
    let mut sum = 0u64;
    for &key in keys {{
        {step}
    }}
    sum
}}
"
    );
    let counts = match contender {
        Contender::Tree | Contender::Unordered => Some((counts::observed(workload), None)),
        Contender::Fastest | Contender::Shape(_) => {
            Some((counts::observed(workload), counts::order(workload)))
        }
        Contender::Reversed => Some((counts::reversed(workload), None)),
        _ => None,
    };
    Unit {
        dependencies: contender.dependency().into_iter().map(Into::into).collect(),
        counts: counts.map(|(counts, order)| counts::file(workload, &counts, order)),
        ..Unit::library(symbol, source)
    }
}

pub fn rust_type(workload: &Workload) -> &str {
    if workload.has_strings() {
        "&str"
    } else {
        &workload.key_type
    }
}

/// An arm's number and its patterns.
type Arm<'a> = (usize, Vec<&'a Pattern>);

struct Writer<'a> {
    workload: &'a Workload,
    arms: Arms,
    values: Vec<usize>,
    profile: String,
}

impl Writer<'_> {
    fn dispatch(&self, contender: &Contender) -> String {
        match contender {
            Contender::Floor => self.floor(),
            Contender::Match | Contender::Pgo => self.native(&self.as_written(), false),
            Contender::Sorted => self.native(&self.hottest_first(), false),
            Contender::Bytes => self.native(&self.as_written(), true),
            Contender::Search => self.binary_search(),
            Contender::Phf => self.phf(),
            Contender::Hashify => self.hashify(),
            Contender::Tree => self.bcst("tree", true),
            Contender::Fastest | Contender::Unordered | Contender::Reversed => {
                self.bcst("fastest", true)
            }
            Contender::Uniform => self.bcst("fastest", false),
            Contender::Shape(shape) => self.bcst(shape, true),
        }
    }

    fn body(&self, arm: usize) -> String {
        match self.arms {
            Arms::Value => self.values[arm].to_string(),
            Arms::Code => format!("add::<{}>(sum)", self.values[arm]),
        }
    }

    fn default_body(&self) -> String {
        self.body(self.workload.default_arm)
    }

    fn as_written(&self) -> Vec<Arm<'_>> {
        let mut arms: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for (pattern, &arm) in &self.workload.table {
            arms.entry(arm).or_default().push(pattern);
        }
        arms.into_iter().collect()
    }

    fn hottest_first(&self) -> Vec<Arm<'_>> {
        let mut weights = BTreeMap::new();
        for (query, count) in counts::observed(self.workload) {
            if let Some((pattern, _)) = self.workload.find(&query) {
                *weights.entry(pattern).or_insert(0) += count;
            }
        }
        let weight = |pattern: &&Pattern| weights.get(pattern).copied().unwrap_or(0);
        let mut arms = self.as_written();
        for (_, patterns) in &mut arms {
            patterns.sort_by_key(|pattern| Reverse(weight(pattern)));
        }
        arms.sort_by_key(|(_, patterns)| Reverse(patterns.iter().map(weight).sum::<u64>()));
        arms
    }

    fn literal(&self, key: i128) -> String {
        match self.workload.key_type.as_str() {
            "char" => format!("'\\u{{{key:x}}}'"),
            _ => key.to_string(),
        }
    }

    fn match_on(&self, scrutinee: &str, arms: &[Arm], as_bytes: bool) -> String {
        let spell = |pattern: &&Pattern| match pattern {
            Pattern::Range(low, high) if low == high => self.literal(*low),
            Pattern::Range(low, high) => {
                format!("{}..={}", self.literal(*low), self.literal(*high))
            }
            Pattern::Text(text) if as_bytes => format!("b\"{}\"", text.as_bytes().escape_ascii()),
            Pattern::Text(text) => format!("{text:?}"),
        };
        let mut text = format!("match {scrutinee} {{\n");
        for (arm, patterns) in arms {
            let patterns: Vec<_> = patterns.iter().map(spell).collect();
            text += &format!("    {} => {},\n", patterns.join(" | "), self.body(*arm));
        }
        text + &format!("    _ => {},\n}}", self.default_body())
    }

    fn native(&self, arms: &[Arm], as_bytes: bool) -> String {
        let scrutinee = if as_bytes { "key.as_bytes()" } else { "key" };
        self.fold_case() + &self.match_on(scrutinee, arms, as_bytes)
    }

    /// Lowers the key's case on the stack, for rivals that cannot ignore it.
    fn fold_case(&self) -> String {
        if !self.workload.ignore_case {
            return String::new();
        }
        let lengths = self.workload.table.keys().map(|key| key.first_key().len());
        format!(
            "let mut buffer = [0u8; {}];
let Some(lower) = buffer.get_mut(..key.len()) else {{ return {} }};
for (to, from) in lower.iter_mut().zip(key.bytes()) {{ *to = from.to_ascii_lowercase(); }}
let key = unsafe {{ core::str::from_utf8_unchecked(lower) }};
",
            lengths.max().unwrap_or(0),
            self.default_body()
        )
    }

    fn bcst(&self, strategy: &str, weighted: bool) -> String {
        let mut options = format!("strategy = {strategy:?}");
        if weighted {
            options += &format!(", name = \"table\", profile = {:?}", self.profile);
        }
        if self.workload.ignore_case {
            options += ", ignore_case = true";
        }
        let native = self.match_on("key", &self.as_written(), false);
        format!("bcst::dispatch!(#[bcst({options})] {native})")
    }

    fn floor(&self) -> String {
        match self.arms {
            // A `match` would branch to the default arm, and mispredict.
            Arms::Value => format!("(const {{ &{:?} }})[usize::from(key)]", self.values),
            Arms::Code => self.numbered_arms("key"),
        }
    }

    fn numbered_arms(&self, number: &str) -> String {
        let line = |arm| format!("    {arm} => {},\n", self.body(arm));
        let arms: String = (0..self.workload.default_arm).map(line).collect();
        let default = self.default_body();
        format!("match {number} {{\n{arms}    _ => {default},\n}}")
    }

    /// What a rival's table holds for an arm: its constant if it is one, else its number.
    fn entry(&self, arm: usize) -> usize {
        match self.arms {
            Arms::Value => self.values[arm],
            Arms::Code => arm,
        }
    }

    fn take_arm(&self, entry: &str) -> String {
        match self.arms {
            Arms::Value => entry.to_owned(),
            Arms::Code => self.numbered_arms(entry),
        }
    }

    /// Gaps are ranges too, so that one search over the starts needs no further test.
    fn binary_search(&self) -> String {
        let (mut starts, miss) = (BTreeMap::new(), self.entry(self.workload.default_arm));
        for (pattern, &arm) in &self.workload.table {
            if let Pattern::Range(low, high) = *pattern {
                starts.insert(low, self.entry(arm));
                starts.insert(high + 1, miss);
            }
        }
        let integer = self.integer_type();
        let bits: u32 = integer[1..].parse().unwrap_or(usize::BITS);
        let unused_bits = 128 - bits - u32::from(integer.starts_with('u'));
        starts.retain(|start, _| *start <= i128::MAX >> unused_bits);
        let entries: Vec<_> = [miss].into_iter().chain(starts.values().copied()).collect();
        let (starts, count) = (Vec::from_iter(starts.keys()), starts.len());
        format!(
            "static STARTS: [{integer}; {count}] = {starts:?};
static ENTRIES: [u16; {count} + 1] = {entries:?};
{}",
            self.take_arm("ENTRIES[STARTS.partition_point(|&start| start <= key as _)]")
        )
    }

    fn integer_type(&self) -> &str {
        match self.workload.key_type.as_str() {
            "char" => "u32",
            other => other,
        }
    }

    /// A `key => value,` line for every single key.
    fn pairs(&self, value: impl Fn(usize) -> String) -> String {
        let mut text = String::new();
        for (pattern, &arm) in &self.workload.table {
            let keys = match pattern {
                Pattern::Range(low, high) => (*low..=*high)
                    .map(|key| format!("{key}{}", self.integer_type()))
                    .collect(),
                Pattern::Text(text) => vec![format!("{text:?}")],
            };
            for key in keys {
                text += &format!("    {key} => {},\n", value(arm));
            }
        }
        text
    }

    fn phf(&self) -> String {
        let (key_type, key) = if self.workload.has_strings() {
            ("&str", "key".to_owned())
        } else {
            let integer = self.integer_type();
            (integer, format!("&(key as {integer})"))
        };
        let miss = self.entry(self.workload.default_arm);
        format!(
            "static MAP: phf::Map<{key_type}, u16> = phf::phf_map! {{\n{}}};\n{}{}",
            self.pairs(|arm| self.entry(arm).to_string()),
            self.fold_case(),
            self.take_arm(&format!("MAP.get({key}).copied().unwrap_or({miss})"))
        )
    }

    fn hashify(&self) -> String {
        let key = if self.workload.has_strings() {
            "key.as_bytes()".to_owned()
        } else {
            format!("(key as {}).to_be_bytes()", self.integer_type())
        };
        let case = if self.workload.ignore_case {
            "_ignore_case"
        } else {
            ""
        };
        let (pairs, default) = (self.pairs(|arm| self.body(arm)), self.default_body());
        let lookup = match self.arms {
            Arms::Value => format!("map{case}!(key, u16,\n{pairs}).copied().unwrap_or({default})"),
            Arms::Code => format!("fnc_map{case}!(key,\n{pairs}    _ => {default},\n)"),
        };
        format!("let key = {key};\nhashify::{lookup}")
    }
}
