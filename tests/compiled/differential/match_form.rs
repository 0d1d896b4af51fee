//! Random `match` and `matches!` expressions.

use fastrand::Rng;

use super::choices::Choice::*;
use super::choices::Choices;
use super::domain::{Domain, Scalar};
use super::{Case, one_in, pick, results, weights};

struct Writer<'a> {
    rng: &'a mut Rng,
    choices: &'a Choices,
    domain: &'a Domain,
    has_suffixes: bool,
    has_ranges: bool,
}

/// What an arm is there for.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    /// The `match` is complete without it, so it may have a guard or a `#[cfg]`.
    Optional,
    Needed,
    Default,
}

pub fn random(rng: &mut Rng, choices: &Choices, domain: &Domain) -> Case {
    let mut writer = Writer {
        has_suffixes: one_in(rng, 3),
        has_ranges: rng.bool() && !domain.is_string(),
        rng,
        choices,
        domain,
    };
    let patterns = writer.patterns();
    let (scrutinee, weight) = (writer.scrutinee(), weights(writer.rng, choices));
    let (mut native, mut weighted) = (String::new(), String::new());
    for (number, (pattern, need)) in patterns.iter().enumerate() {
        let arm = writer.arm(number, pattern, *need);
        native += &match choices.has(IgnoreCase) {
            true => arm.replace(pattern, &in_lower_case(pattern)),
            false => arm.clone(),
        };
        weighted.extend(weight(writer.rng).map(|weight| format!("#[weight({weight})] ")));
        weighted += &arm;
    }
    let whole = |key: &str, arms: &str| {
        let scrutinee = match choices.among(&[KeyFromMacro, KeyInVariable]) {
            Some(KeyFromMacro) => format!("same!({})", scrutinee.replace("KEY", key)),
            Some(_) => "held".into(),
            None => scrutinee.replace("KEY", key),
        };
        match choices.has(Matches) {
            true => format!("matches!({scrutinee}, {arms})"),
            false => format!("match {scrutinee} {{\n{arms}}}"),
        }
    };
    let folded = match choices.has(IgnoreCase) {
        true => "&x.to_ascii_lowercase()[..]",
        false => "x",
    };
    let around = match results::rust_type(choices) {
        "u64" => "let value: u64 = 'block: { CALL + 1 }; value * 2".into(),
        other => format!("digest::<{other}>(CALL)"),
    };
    let around = |key| match choices.among(&[CallInMacro, KeyInVariable]) {
        Some(CallInMacro) => around.replace("CALL", "same!(CALL)"),
        Some(_) => format!(
            "match {} {{ held => {{ {around} }} }}",
            scrutinee.replace("KEY", key)
        ),
        None => around.clone(),
    };
    let is_ordered = choices.has(Ordered) || (choices.has(Variants) && writer.rng.bool());
    let has_labels = choices.wrapper().is_some() || choices.has(Variants);
    Case {
        items: writer.items(),
        native: around(folded).replace("CALL", &format!("({})", whole(folded, &native))),
        around: around("x"),
        options: vec![format!("ordered = {is_ordered}")],
        input: whole("x", &weighted),
        labels: patterns
            .into_iter()
            .map(|(pattern, _)| pattern)
            .filter(|_| has_labels)
            .collect(),
    }
}

/// A pattern with its strings in lower case, and its wrappers as they were.
fn in_lower_case(pattern: &str) -> String {
    match pattern.split_once('"') {
        Some((wrappers, rest)) => format!("{wrappers}\"{}", rest.to_ascii_lowercase()),
        None => pattern.into(),
    }
}

impl Writer<'_> {
    fn has_guards(&self) -> bool {
        self.choices.among(&[Guards, GuardsAndBindings]).is_some()
    }

    fn has_bindings(&self) -> bool {
        self.choices.among(&[Bindings, GuardsAndBindings]).is_some()
    }

    fn items(&mut self) -> String {
        let (key, all) = (self.domain.rust_type(), 0..self.domain.len());
        match self.choices.among(&[Mixed, Ordered, Variants]) {
            Some(Mixed | Ordered) => all
                .map(|at| format!("const K{at}: {key} = {};\n", self.literal(at)))
                .collect(),
            Some(_) => {
                let variant = |at| format!("K{at} = {}, ", at as i32 * 7 - self.rng.i32(20..27));
                let variants: String = all.clone().map(variant).collect();
                let list: String = all.map(|at| format!("E::K{at}, ")).collect();
                format!(
                    "#[derive(Clone, Copy, Hash)] enum E {{ {variants} }} const ALL: &[E] = &[{list}];"
                )
            }
            None => String::new(),
        }
    }

    /// The scrutinee, with `KEY` in place of the key.
    fn scrutinee(&mut self) -> String {
        let value = match self
            .choices
            .wrapper()
            .or(self.choices.among(&[Variants, Pairs]))
        {
            Some(Variants) => "ALL[KEY as usize % ALL.len()]",
            Some(Pairs) => "(KEY, log.guard(0))",
            Some(InSome) => "log.mostly().then_some(KEY)",
            Some(InVariant) => "log.mostly().then_some(KEY).map_or(Token::End, Token::Key)",
            Some(InSlice) => "&[KEY; 2][usize::from(log.mostly())..]",
            Some(InTuple) => "(KEY,)",
            Some(_) => "log.mostly().then_some(log.mostly().then_some(KEY)).ok_or(())",
            None => "KEY",
        };
        let is_whole = self.choices.has(Bare) && !self.choices.has(Pairs);
        let has_constants = self.choices.among(&[Mixed, Ordered]).is_some();
        match self.rng.u8(..5) {
            0 if is_whole && !self.domain.is_string() && !has_constants => format!("&{value}"),
            1 if is_whole && !self.choices.has(IgnoreCase) => format!("log.pass({value})"),
            2 => format!("({value},).0"),
            _ => value.into(),
        }
    }

    /// The pattern for some keys, and the one for the values that have no key.
    fn wrapped(&mut self, keys: &str) -> (String, Option<&'static str>) {
        match self.choices.wrapper().or(self.choices.among(&[Pairs])) {
            Some(Pairs) => {
                let flag = pick(self.rng, &["_", "true", "..", "flag"]);
                (format!("({keys}, {flag})"), None)
            }
            Some(InSome) => (format!("Some({keys})"), Some("None")),
            Some(InVariant) => (format!("Token::Key({keys})"), Some("Token::End")),
            Some(InSlice) => (format!("[({keys})]"), Some("[] | [_, _, ..]")),
            Some(InTuple) => (format!("({keys},)"), None),
            Some(_) => (format!("Ok(Some({keys}))"), Some("Ok(None) | Err(_)")),
            None => (keys.into(), None),
        }
    }

    fn patterns(&mut self) -> Vec<(String, Need)> {
        let (count, choices) = (self.domain.len(), self.choices);
        let mut leaves: Vec<_> = match self.domain {
            _ if choices.has(Variants) => (0..count).map(|at| format!("E::K{at}")).collect(),
            Domain::Scalars(scalar, values) if choices.has(NoDefault) => {
                self.cover(*scalar, values)
            }
            _ if choices.has(Ordered) => self.ascending(),
            _ if choices.has(IgnoreCase) => (0..count).map(|at| self.literal(at)).collect(),
            _ => (0..count).map(|_| self.leaf()).collect(),
        };
        if leaves.is_empty() {
            leaves.push(self.literal(0));
        }
        let need = if choices.has(NoDefault) {
            Need::Needed
        } else {
            Need::Optional
        };
        let has_others = choices.has(ManyArms);
        // The macro ignores the case only where it sees all that might be a key.
        let may_list_keyless = has_others && !choices.has(IgnoreCase);
        let mut patterns = Vec::new();
        while !leaves.is_empty() {
            let most = if has_others {
                pick(self.rng, &[1, 1, 1, 2, 4])
            } else {
                usize::MAX
            };
            let keys = Vec::from_iter(leaves.drain(..most.min(leaves.len()))).join(" | ");
            let (pattern, keyless) = self.wrapped(&keys);
            let extras = [
                keyless.filter(|_| may_list_keyless && one_in(self.rng, 12)),
                Some("_").filter(|_| has_others && self.has_guards() && one_in(self.rng, 12)),
                Some(&pattern[..])
                    .filter(|_| has_others && self.has_guards() && one_in(self.rng, 4)),
            ];
            patterns.extend(
                extras
                    .into_iter()
                    .flatten()
                    .map(|extra| (extra.into(), Need::Optional)),
            );
            patterns.push((pattern, need));
        }
        let last = match choices.among(&[Matches, NoDefault, NamedDefault]) {
            Some(Matches) => None,
            Some(NoDefault) => self.wrapped("").1,
            Some(_) => Some("rest"),
            None => Some("_"),
        };
        patterns.extend(last.map(|last| (last.into(), Need::Default)));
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
        let [low, high] = [from, to].map(|at| match self.choices.has(Mixed) {
            true if one_in(self.rng, 4) => format!("K{at}"),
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

    /// An attribute and a guard.
    fn conditions(&mut self, number: usize, pattern: &str) -> (&'static str, String) {
        let is_match = self.choices.has(Match);
        // A `#[cfg]` hides wrapped keys, which `ignore_case` has to see.
        let takes_cfg = is_match && (self.choices.has(Bare) || !self.choices.has(IgnoreCase));
        let guard = match self.rng.u8(..10) {
            0 if takes_cfg && number > 0 => return ("#[cfg(false)] ", String::new()),
            1 if takes_cfg && pattern != "_" => return ("#[cfg(true)] ", String::new()),
            2 if is_match => format!(" if let Some(_) = log.guard({number}).then_some(0)"),
            3 => format!(" if log.guard({number}) || log.guard(0)"),
            7.. if pattern != "_" && self.choices.has(ManyArms) => String::new(),
            _ => format!(" if log.guard({number})"),
        };
        ("", guard)
    }

    fn arm(&mut self, number: usize, pattern: &str, need: Need) -> String {
        let choices = self.choices;
        let (attribute, mut guard) = match need {
            Need::Optional if self.has_guards() => self.conditions(number, pattern),
            _ => ("", String::new()),
        };
        let mut body = match self.rng.u8(..6) {
            _ if need == Need::Default && choices.has(LeavingDefault) => {
                "return log.note(999)".into()
            }
            _ if need == Need::Default => results::of_default(choices),
            // With every arm leaving, the sum around the `match` would have no type.
            _ if !choices.has(Code) || need == Need::Needed || number == 0 => {
                results::of_arm(choices, number)
            }
            0 if !choices.has(LeavingDefault) => format!("return log.note({number})"),
            1 if !choices.has(LeavingDefault) => format!("break 'block log.note({number})"),
            _ => results::of_arm(choices, number),
        };
        let mut pattern = pattern.to_owned();
        if self.has_bindings() && need != Need::Default && (number == 0 || one_in(self.rng, 4)) {
            pattern = match pattern.strip_prefix("Some(") {
                Some(keys) if self.rng.bool() => format!("Some(n @ ({keys})"),
                _ => format!(
                    "{}n @ ({pattern})",
                    pick(self.rng, &["", "", "ref ", "mut "])
                ),
            };
            if choices.has(Match) && choices.has(NoValues) {
                body = format!("{{ log.pass(n); {body} }}");
            } else if !guard.is_empty() {
                guard += " && log.guard(digest(&n))";
            }
        }
        match choices.has(Matches) {
            true => format!("{pattern}{guard}"),
            false => format!("{attribute}{pattern}{guard} => {body},\n"),
        }
    }
}
