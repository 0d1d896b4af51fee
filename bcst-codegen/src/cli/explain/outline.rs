//! A tree as it is shown: labelled, and with its cold subtrees folded.

use crate::report::{Kind, Node, Report, Value};

use super::wording::{ratio, short};

pub struct Outline {
    pub label: String,
    /// The share of all queries that come here.
    pub share: f64,
    /// How many tests they have passed.
    pub depth: usize,
    pub role: Role,
}

pub enum Role {
    /// With the branches for yes and no.
    Test(Box<[Outline; 2]>),
    Arm,
    Miss,
    Folded,
}

impl Outline {
    /// Shows the hottest tests, as many as leave at most `leaves` leaves.
    pub fn new(report: &Report, leaves: usize) -> Self {
        let mut heat = Vec::new();
        list_tests(&report.tree, 0, &mut heat);
        // A test is no hotter than its parent and lies deeper, so it never comes before it.
        let mut order: Vec<_> = (0..heat.len()).collect();
        order.sort_by(|&a, &b| {
            heat[b]
                .0
                .total_cmp(&heat[a].0)
                .then(heat[a].1.cmp(&heat[b].1))
        });
        let mut shown = vec![false; heat.len()];
        for &test in order.iter().take(leaves - 1) {
            shown[test] = true;
        }
        Self::of(report, &report.tree, 0, &mut shown.into_iter())
    }

    /// `shown` has a flag for each test from `node` on, in the order of [`list_tests`].
    fn of(
        report: &Report,
        node: &Node,
        depth: usize,
        shown: &mut impl Iterator<Item = bool>,
    ) -> Self {
        let (label, role) = match &node.kind {
            Kind::Test {
                on,
                test,
                key,
                yes,
                no,
            } if shown.next() == Some(true) => {
                let key = match key {
                    Value::Int(key) => key.to_string(),
                    Value::Byte(key) => format!("b'{}'", key.escape_ascii()),
                    Value::Char(key) => format!("{key:?}"),
                    Value::Text(key) => short(key),
                };
                let branches = [yes, no].map(|branch| Self::of(report, branch, depth + 1, shown));
                (format!("{on} {test} {key}"), Role::Test(Box::new(branches)))
            }
            Kind::Test { .. } => {
                let mut folded = Vec::new();
                list_tests(node, 0, &mut folded);
                shown.take(folded.len() - 1).for_each(drop);
                (format!("{} leaves, folded", folded.len() + 1), Role::Folded)
            }
            Kind::Arm { tried, arm } => {
                let is_miss = tried.is_empty() && arm.is_none();
                let role = if is_miss { Role::Miss } else { Role::Arm };
                (leaf(report, tried, *arm), role)
            }
            Kind::Lookup { what, hot } => (lookup(what, hot), Role::Arm),
            Kind::Gap(gap) => (format!("gap {gap}"), Role::Miss),
            Kind::Rest => ("the plain match".into(), Role::Miss),
        };
        Self {
            label,
            share: ratio(node.weight, report.weight),
            depth,
            role,
        }
    }

    /// The colours of the node's inside and its border.
    pub fn colours(&self) -> (&'static str, &'static str) {
        match self.role {
            Role::Test(_) => ("#e3eefc", "#3b6fb6"),
            Role::Arm => ("#e2f4e4", "#3a8a48"),
            Role::Miss => ("#eeeeee", "#808080"),
            Role::Folded => ("#fdf3dc", "#b08420"),
        }
    }
}

fn leaf(report: &Report, tried: &[usize], arm: Option<usize>) -> String {
    let last = arm.map_or("default".into(), |arm| {
        let patterns = report.arms.get(arm).map_or("", String::as_str);
        format!("arm {arm}: {}", short(patterns))
    });
    let tried: Vec<_> = tried.iter().map(usize::to_string).collect();
    match &tried[..] {
        [] => last,
        [one] => format!("try arm {one}, then {last}"),
        all => format!("try arms {}, then {last}", short(&all.join(", "))),
    }
}

fn lookup(what: &str, hot: &[Option<usize>]) -> String {
    let name = |arm: &Option<usize>| arm.map_or("default".into(), |arm| format!("arm {arm}"));
    match hot {
        [] => what.into(),
        _ => format!(
            "{what}, then tests for {}",
            Vec::from_iter(hot.iter().map(name)).join(", ")
        ),
    }
}

/// Lists the weight and the depth of each test, parents first.
fn list_tests(node: &Node, depth: usize, list: &mut Vec<(f64, usize)>) {
    if let Kind::Test { yes, no, .. } = &node.kind {
        list.push((node.weight, depth));
        list_tests(yes, depth + 1, list);
        list_tests(no, depth + 1, list);
    }
}
