//! Random `match` expressions.

use std::fmt::Write;

use fastrand::Rng;

use super::domain::{Domain, Scalar};
use super::{Case, one_in, pick, tuning, weights};

/// What sort of patterns a `match` has.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    Literals,
    /// They cover the type, with no `_`.
    Exhaustive,
    /// Some are named constants.
    Mixed,
    /// Ascending constants, under `ordered`.
    Ordered,
    /// Variants without fields, under `ordered` or not.
    Variants,
    /// Each stands in a tuple.
    Tuples,
    IgnoreCase,
    /// Each stands in `Some(…)`.
    Wrapped,
}

struct Writer<'a> {
    rng: &'a mut Rng,
    domain: &'a Domain,
    style: Style,
    has_suffixes: bool,
    has_ranges: bool,
    /// Whether arms run code. The others give constants.
    has_code: bool,
    /// Whether constants are computed, under `values`.
    has_claim: bool,
    /// Whether arms have guards, bindings and `#[cfg]`.
    has_extras: bool,
}

pub fn random(rng: &mut Rng, domain: &Domain) -> Case {
    use Style::*;
    let styles: &[_] = match domain.is_string() {
        true => &[
            Literals, Literals, Literals, IgnoreCase, IgnoreCase, Mixed, Tuples, Wrapped,
        ],
        false => &[
            Literals, Literals, Literals, Literals, Exhaustive, Exhaustive, Mixed, Ordered,
            Variants, Tuples, Wrapped,
        ],
    };
    let writer = Writer {
        style: pick(rng, styles),
        has_suffixes: one_in(rng, 3),
        has_ranges: rng.bool() && !domain.is_string(),
        has_code: rng.bool(),
        has_claim: one_in(rng, 3),
        has_extras: rng.bool(),
        rng,
        domain,
    };
    writer.case()
}

impl Writer<'_> {
    fn case(mut self) -> Case {
        let (mut native, mut weighted) = (String::new(), String::new());
        let weight = weights(self.rng);
        for (number, (pattern, is_needed)) in self.patterns().into_iter().enumerate() {
            let arm = self.arm(number, &pattern, is_needed);
            if let Some(weight) = weight(self.rng) {
                write!(weighted, "#[weight({weight})] ").unwrap();
            }
            native += &match self.style {
                Style::IgnoreCase => arm.replace(&pattern, &pattern.to_ascii_lowercase()),
                _ => arm.clone(),
            };
            weighted += &arm;
        }
        let mut options = tuning(self.rng);
        options.extend(self.claims_values().then(|| "values".into()));
        let scrutinee = self.scrutinee();
        let mut folded = scrutinee.clone();
        match self.style {
            Style::IgnoreCase => {
                options.push("ignore_case".into());
                folded = format!("&({scrutinee}).to_ascii_lowercase()[..]");
            }
            Style::Ordered => options.push("ordered".into()),
            Style::Variants => options.push(format!("ordered = {}", self.rng.bool())),
            _ => {}
        }
        let around = "let value: u64 = 'block: { CALL + 1 }; value * 2";
        Case {
            items: self.items(),
            native: around.replace("CALL", &format!("(match {folded} {{\n{native}}})")),
            around: around.into(),
            options,
            input: format!("match {scrutinee} {{\n{weighted}}}"),
        }
    }

    fn claims_values(&self) -> bool {
        self.has_claim && !self.has_code && !self.has_extras
    }

    fn items(&mut self) -> String {
        let (key, all) = (self.domain.rust_type(), 0..self.domain.len());
        match self.style {
            Style::Mixed | Style::Ordered => all
                .map(|at| format!("const K{at}: {key} = {};\n", self.literal(at)))
                .collect(),
            Style::Variants => {
                let variant = |at| format!("K{at} = {}, ", at as i32 * 7 - self.rng.i32(20..27));
                let variants: String = all.clone().map(variant).collect();
                let list: String = all.map(|at| format!("E::K{at}, ")).collect();
                format!(
                    "#[derive(Clone, Copy, Hash)] enum E {{ {variants} }} const ALL: &[E] = &[{list}];"
                )
            }
            _ => String::new(),
        }
    }

    fn scrutinee(&mut self) -> String {
        let value = match self.style {
            Style::Variants => "ALL[x as usize % ALL.len()]",
            Style::Tuples => "(x, log.guard(0))",
            Style::Wrapped => "(log.guard(0) || log.guard(0)).then_some(x)",
            _ => "x",
        };
        let takes_reference = !self.domain.is_string()
            && matches!(
                self.style,
                Style::Literals | Style::Exhaustive | Style::Variants
            );
        match self.rng.u8(..5) {
            0 if takes_reference => format!("&{value}"),
            1 if !matches!(self.style, Style::Tuples | Style::Wrapped) => {
                format!("log.pass({value})")
            }
            2 => format!("({value},).0"),
            _ => value.into(),
        }
    }

    /// Each arm's pattern, and whether the `match` would be incomplete without that arm.
    fn patterns(&mut self) -> Vec<(String, bool)> {
        let count = self.domain.len();
        let mut leaves: Vec<_> = match (self.style, self.domain) {
            (Style::Exhaustive, Domain::Scalars(scalar, values)) => self.cover(*scalar, values),
            (Style::Variants, _) => (0..count).map(|at| format!("E::K{at}")).collect(),
            (Style::Ordered, _) => self.ascending(),
            (Style::IgnoreCase, _) => (0..count).map(|at| self.literal(at)).collect(),
            _ => (0..count).map(|_| self.leaf()).collect(),
        };
        let is_complete =
            self.style == Style::Exhaustive || (self.style == Style::Variants && self.rng.bool());
        let mut patterns = Vec::new();
        while !leaves.is_empty() {
            let taken = leaves.len().min(pick(self.rng, &[1, 1, 1, 2, 4]));
            let mut pattern = leaves.drain(..taken).collect::<Vec<_>>().join(" | ");
            if self.style == Style::Tuples {
                pattern = format!(
                    "({pattern}, {})",
                    pick(self.rng, &["_", "true", "..", "flag"])
                );
            }
            if self.style == Style::Wrapped {
                pattern = format!("Some({pattern})");
                patterns.extend(one_in(self.rng, 12).then(|| ("None".into(), false)));
            }
            if self.has_extras && one_in(self.rng, 12) {
                patterns.push(("_".into(), false));
            }
            if self.has_extras && one_in(self.rng, 6) {
                patterns.push((pattern.clone(), false));
            }
            patterns.push((pattern, is_complete));
        }
        if !is_complete {
            patterns.push((pick(self.rng, &["_", "_", "rest"]).into(), true));
        }
        patterns
    }

    fn literal(&mut self, at: usize) -> String {
        let suffix = self.has_suffixes && self.rng.bool();
        self.domain.spell(self.rng, at, suffix)
    }

    /// A key or a range, which may overlap any other.
    fn leaf(&mut self) -> String {
        let count = self.domain.len();
        let from = self.rng.usize(..count);
        let to = (from + self.rng.usize(1..4)).min(count - 1);
        let [low, high] = [from, to].map(|at| match self.style {
            Style::Mixed if one_in(self.rng, 4) => format!("K{at}"),
            _ => self.literal(at),
        });
        match self.rng.u8(..12) {
            _ if !self.has_ranges => low,
            0..3 => format!("{low}..={high}"),
            3 if from < to => format!("{low}..{high}"),
            4 if from < 2 => format!("..={low}"),
            5 if from < 2 && from < to => format!("..{high}"),
            6 if to + 2 > count => format!("{high}.."),
            _ => low,
        }
    }

    /// Ranges that cover the type, in any order.
    fn cover(&mut self, scalar: Scalar, starts: &[u128]) -> Vec<String> {
        let mut spell = |at| scalar.spell(self.rng, at, self.has_suffixes);
        let mut ranges = vec![format!("{}..", spell(starts[starts.len() - 1]))];
        ranges.extend((starts[0] > 0).then(|| format!("..{}", spell(starts[0]))));
        if starts[0] == 0 && matches!(scalar, Scalar::Int("isize", _)) {
            ranges.push(format!("..={}", spell(0)));
        }
        for pair in starts.windows(2) {
            ranges.push(format!("{}..={}", spell(pair[0]), spell(pair[1] - 1)));
        }
        self.rng.shuffle(&mut ranges);
        ranges
    }

    fn ascending(&mut self) -> Vec<String> {
        // `ordered` compares as `i128`, which takes the upper half of `u128` for negative.
        let count = match self.domain {
            Domain::Scalars(Scalar::Int("u128", _), values) => {
                values.partition_point(|value| *value <= i128::MAX as u128)
            }
            domain => domain.len(),
        };
        let (mut leaves, mut all) = (Vec::new(), 0..count);
        while let Some(at) = all.next() {
            leaves.push(match self.rng.u8(..8) {
                0 => self.literal(at),
                1 if let Some(to) = all.next() => format!("K{at}..=K{to}"),
                2 if let Some(to) = all.next() => format!("K{at}..{}", self.literal(to)),
                _ => format!("K{at}"),
            });
        }
        leaves
    }

    fn arm(&mut self, number: usize, pattern: &str, is_needed: bool) -> String {
        let (mut attribute, mut guard) = ("", String::new());
        if self.has_extras && !is_needed {
            match self.rng.u8(..10) {
                0 => attribute = "#[cfg(false)] ",
                1 if pattern != "_" => attribute = "#[cfg(true)] ",
                2 => guard = format!(" if let Some(_) = log.guard({number}).then_some(0)"),
                3 => guard = format!(" if log.guard({number}) || log.guard(0)"),
                4..6 => guard = format!(" if log.guard({number})"),
                _ if pattern == "_" => guard = format!(" if log.guard({number})"),
                _ => {}
            }
        }
        let may_bind = self.has_extras && self.style != Style::IgnoreCase && pattern != "rest";
        if may_bind && one_in(self.rng, 5) {
            let mode = pick(self.rng, &["", "", "ref ", "mut "]);
            let body = format!("{{ log.pass(n); {number} }}");
            return format!("{attribute}{mode}n @ ({pattern}){guard} => {body}\n");
        }
        let body = match self.rng.u8(..6) {
            _ if self.claims_values() => format!("u64::pow({number}, 2)"),
            _ if !self.has_code => number.to_string(),
            0 => format!("return log.note({number})"),
            1 => format!("break 'block log.note({number})"),
            _ => format!("log.note({number})"),
        };
        // With every arm leaving, the sum around the `match` would have no type.
        let body = if is_needed && self.has_code {
            format!("log.note({number})")
        } else {
            body
        };
        format!("{attribute}{pattern}{guard} => {body},\n")
    }
}
