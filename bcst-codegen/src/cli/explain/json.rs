//! Reports as JSON.

use crate::report::{Kind, Node, Report, Value};
use serde_json::{Value as Json, json};

/// JavaScript and jq read every number as a float, which holds integers up to this exactly.
const LARGEST_EXACT: u128 = 1 << f64::MANTISSA_DIGITS;

pub fn render(reports: &[Report]) -> serde_json::Result<String> {
    let objects: Vec<_> = reports.iter().map(object).collect();
    Ok(serde_json::to_string_pretty(&objects)? + "\n")
}

fn object(report: &Report) -> Json {
    let yardsticks = report.yardsticks.iter();
    let yardsticks: Json = yardsticks
        .map(|&(name, cost)| (name, number(cost)))
        .collect();
    let newer = report.newer.as_ref().map(|newer| {
        let [weight, cost, rebuilt] = [newer.weight, newer.cost, newer.rebuilt].map(number);
        json!({ "weight": weight, "cost": cost, "rebuilt": rebuilt })
    });
    let unmatched = report.unmatched.iter();
    let unmatched = unmatched.map(|(key, count)| json!({ "key": key, "count": count }));
    let uses = || report.arm_uses.iter();
    let cold = uses().enumerate().filter(|(_, arm)| arm.is_cold);
    let mut object = json!({
        "name": report.name,
        "weight": number(report.weight),
        "cost": number(report.cost),
        "optimal": report.optimal,
        "lower_bound": number(report.lower_bound),
        "depth": report.depth,
        "yardsticks": yardsticks,
        "shape": report.shape,
        "why": report.why,
        "unchanged": report.unchanged,
        "notes": report.notes,
        "unmatched": unmatched.collect::<Json>(),
        "newer": newer,
        "arms": report.arms,
        "arm_weights": uses().map(|arm| number(arm.weight)).collect::<Json>(),
        "cold": cold.map(|(at, _)| at).collect::<Json>(),
    });
    if let Some(file) = &report.file {
        object["file"] = json!(file);
    }
    object["tree"] = tree(&report.tree);
    object
}

fn tree(node: &Node) -> Json {
    match &node.kind {
        Kind::Test {
            on,
            test,
            key,
            yes,
            no,
        } => {
            let mut object = json!({ "test": test });
            add_key(&mut object, key);
            if on != "key" {
                object["on"] = json!(on);
            }
            object["weights"] = json!([number(yes.weight), number(no.weight)]);
            object["yes"] = tree(yes);
            object["no"] = tree(no);
            object
        }
        Kind::Arm { tried, arm } if tried.is_empty() => json!({ "arm": arm }),
        Kind::Arm { tried, arm } => json!({ "arm": arm, "tried": tried }),
        Kind::Lookup { what, hot } => json!({ "lookup": what, "hot": hot }),
        Kind::Gap(gap) => json!({ "gap": gap }),
        Kind::Rest => json!({ "rest": true }),
    }
}

fn add_key(object: &mut Json, key: &Value) {
    object["key"] = match key {
        // With `arbitrary_precision`, every digit is kept.
        Value::Int(key) => key.to_string().parse().unwrap_or_default(),
        Value::Byte(key) => json!(key),
        Value::Char(key) => json!(key),
        Value::Text(key) => json!(key),
    };
    if let Value::Int(key) = key {
        let size = if key.is_negative() {
            key.bits().wrapping_neg()
        } else {
            key.bits()
        };
        if size >= LARGEST_EXACT {
            object["exact"] = json!(key.to_string());
        }
    }
}

/// A whole number has no `.0`, so that readers may take it as an integer.
fn number(value: f64) -> Json {
    value.to_string().parse().unwrap_or_default()
}
