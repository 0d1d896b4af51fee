//! The order of a log's keys, from `bcst count` through `bcst merge` to the shape of `fastest`.

use serde_json::Value;

use crate::Folder;

/// A loop of 300 opcodes, some far commoner than others, that runs 50 times.
fn opcodes() -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    let body: Vec<_> = (0..300).map(|_| random.u8(..8) * random.u8(..8)).collect();
    body.repeat(50)
}

fn log(keys: &[u8]) -> String {
    keys.iter().map(|key| format!("{key}\n")).collect()
}

fn shape_for(keys: &[u8]) -> Value {
    report_for(keys)["shape"].take()
}

fn report_for(keys: &[u8]) -> Value {
    let arms: String = (0..60).map(|key| format!("{key} => run({key}),")).collect();
    let options = "strategy = \"fastest\", name = \"op\", profile = \"counts.toml\"";
    let call = format!("dispatch!(#[bcst({options})] match key {{ {arms} _ => stop() }})");
    let folder = Folder::new().with("a.rs", call).with("stdin", log(keys));
    folder.ok("count - -n op -o one.toml");
    folder.ok("merge one.toml one.toml -o counts.toml");
    assert!(folder.read("counts.toml").ends_with("watched = 30000\n"));
    serde_json::from_str::<Value>(&folder.ok("explain a.rs -f json")).unwrap()[0].take()
}

#[test]
fn a_few_hot_keys_get_a_tree_in_a_pattern_and_one_jump_when_shuffled() {
    let mut keys = [7, 7, 21, 40, 7, 33, 21, 7, 40, 21].repeat(1500);
    assert_eq!(shape_for(&keys), "tree");
    fastrand::Rng::with_seed(2).shuffle(&mut keys);
    assert_ne!(shape_for(&keys), "tree");
}

#[test]
fn the_jump_stays_where_a_tree_would_win_only_on_a_processor_with_slow_jumps() {
    let report = report_for(&opcodes());
    assert_eq!(report["shape"], "cold");
    assert!(
        report["why"].to_string().contains("on a newer processor"),
        "{report}"
    );
}

#[test]
fn only_a_log_of_single_queries_that_is_not_sorted_has_an_order() {
    let mut keys = opcodes();
    let rows: String = keys.iter().map(|key| format!("{key},1\n")).collect();
    let (unsorted, csv) = (log(&keys), format!("op,count\n{rows}"));
    keys.sort_unstable();
    let folder = Folder::new()
        .with("ops.log", unsorted)
        .with("sorted.log", log(&keys))
        .with("ops.csv", csv);
    for (log, has_order) in [
        ("ops.log", true),
        ("sorted.log", false),
        ("ops.csv --column op --count-column count", false),
    ] {
        let counts = folder.ok(&format!("count -n op {log}"));
        assert_eq!(counts.contains("[order.op]"), has_order, "{log}");
    }
}
