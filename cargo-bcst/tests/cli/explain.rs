use serde_json::{Value, json};

use crate::Folder;

const TABLE: &str = "[[dispatch]]\nname = 'op'\ntype = 'u8'\narms = [{ key = 1, weight = 1 }, { key = 3, weight = 9 }]\n";

fn json(folder: &Folder, args: &str) -> Value {
    serde_json::from_str(&folder.ok(&format!("explain {args} --format json"))).unwrap()
}

#[test]
fn json_is_the_same_for_toml_and_for_rust() {
    let rust = "dispatch! { fn op(key: u8) -> Option<usize>; 1 => 1, 3 => 9 }";
    let folder = Folder::new()
        .with("d.toml", TABLE)
        .with("a.rs", rust)
        .with("stdin", rust);
    let expected = json!({
        "name": "op", "weight": 10, "cost": 11, "optimal": true, "lower_bound": 11, "depth": 2,
        "tree": {
            "test": "==", "key": 3, "weights": [9, 1],
            "yes": {"arm": 1},
            "no": {"test": "==", "key": 1, "weights": [1, 0], "yes": {"arm": 0}, "no": {"arm": null}},
        },
    });
    for file in ["d.toml", "a.rs", "-"] {
        let reports = json(&folder, file);
        for (field, value) in expected.as_object().unwrap() {
            assert_eq!(&reports[0][field], value, "{field} of {file}");
        }
    }
    folder.fails("explain d.toml --name opp", "did you mean `op`?");
    folder.fails("explain a.rs -o a.rs", "would replace an input file");
}

#[test]
fn newer_counts_show_the_loss() {
    let folder = Folder::new()
        .with("d.toml", TABLE)
        .with("new.toml", "[counts.op]\n1 = 5\n");
    let newer = json!({"weight": 5, "cost": 10, "rebuilt": 5});
    assert_eq!(json(&folder, "d.toml -c new.toml")[0]["newer"], newer);
    for format in ["text", "dot", "svg"] {
        let report = folder.ok(&format!("explain d.toml -c new.toml -f {format}"));
        assert!(
            report.contains("2.000 tests a query, 100% more than a rebuilt tree's 1.000"),
            "{report}"
        );
    }
}

#[test]
fn text_stays_text() {
    let rust = "dispatch!(#[bcst(name = \"</svg>\\\"\\\\&\\0\\n\")] match c { '\"'\n  | '<' => 1, _ => 0 })";
    let folder = Folder::new().with("a.rs", rust);
    assert_eq!(json(&folder, "a.rs")[0]["name"], "</svg>\"\\&\0\n");
    assert!(folder.ok("explain a.rs").contains("=> arm 0: '\"' | '<'\n"));
    assert!(
        folder
            .ok("explain a.rs -f svg")
            .contains(r#">&lt;/svg&gt;"\&amp;\0</text>"#)
    );
    assert!(
        folder
            .ok("explain a.rs -f dot")
            .contains(r#"label="</svg>\"\\&amp;\\0\n"#)
    );
}

#[test]
fn five_hundred_keys_fold_to_a_page_that_shows_the_hot_one() {
    let arms: String = (0..500)
        .map(|key| format!("{key} => {},", if key == 321 { 300 } else { 1 }))
        .collect();
    let folder = Folder::new().with("a.rs", format!("dispatch! {{ {arms} }}"));
    folder.ok("explain a.rs -o tree.svg");
    let svg = folder.read("tree.svg");
    assert!(svg.contains(">arm 321: 321<") && svg.contains("leaves, folded"));
    assert_eq!(svg.matches(">after ").count(), 24);

    let leaves = folder.ok("explain a.rs").matches(" => ").count();
    assert!(leaves > 500);
    assert!(
        folder
            .ok("explain a.rs --leaves 1")
            .contains(&format!("100%  => {leaves} leaves, folded"))
    );
}

#[test]
fn a_table_without_weight_claims_no_mean() {
    let folder = Folder::new()
        .with("d.toml", format!("{TABLE}profile = 'c.toml'"))
        .with("c.toml", "[counts.op]");
    let report = folder.ok("explain d.toml");
    assert!(
        report.starts_with("op: no query has any weight") && !report.contains("NaN"),
        "{report}"
    );
}

#[test]
fn newer_counts_may_lack_a_table() {
    let folder = Folder::new()
        .with("d.toml", TABLE)
        .with("new.toml", "[counts.other]\n1 = 5\n");
    assert!(json(&folder, "d.toml -c new.toml")[0]["newer"].is_null());
}

#[test]
fn only_tables_are_explained_and_endless_ones_refused() {
    let endless = format!("dispatch!(match x {{ _ => {}1 }})", "-".repeat(30_000));
    let folder = Folder::new()
        .with("a.rs", "other::dispatch!(a, b); bcst::dispatch!(1, 2);")
        .with("b.rs", &endless);
    assert_eq!(json(&folder, "a.rs").as_array().unwrap().len(), 1);
    folder.fails("explain b.rs", "operators in a row");
}

#[test]
fn a_leaf_names_every_arm_that_is_tried() {
    let rust = "dispatch!(match c { b'a'..=b'z' => 1, c if blank(c) => 2, b'(' if open => 3, b')' => 4, _ => 0 })";
    let folder = Folder::new().with("a.rs", rust);
    let report = folder.ok("explain a.rs");
    for line in [
        "=> arm 0: b'a'..=b'z'\n",
        "key == b'(' => try arms 1, 2, then default\n",
        "=> try arm 1, then arm 3: b')'\n",
        "=> try arm 1, then default\n",
    ] {
        assert!(report.contains(line), "{report}");
    }
    let tree = json(&folder, "a.rs")[0]["tree"].to_string();
    assert!(tree.contains(r#"{"arm":3,"tried":[1]}"#) && tree.contains(r#""key":40"#));
}

#[test]
fn counts_stay_with_their_arm_when_its_names_change() {
    let counts = r#"[counts.f]
'Op::Jump(t)' = 1
'Op::Dup' = 10
'Op::Text(" ")' = 100
'Op::Text( "" )' = 1000
Halt = 10000
'Op::Gone' = 100000"#;
    let rust = r#"dispatch!(#[bcst(name = "f", profile = "c.toml")] match op {
        Op::Jump(ref target) => 0, self::Op::Dup => 1, Op::Text("") => 2, Op::Text(" ") => 3,
        Op::Halt { code } => 4,
    })"#;
    let folder = Folder::new()
        .with("Cargo.toml", "")
        .with("c.toml", counts)
        .with("a.rs", rust);
    let report = &json(&folder, "a.rs")[0];
    assert!(!report["notes"].to_string().contains("ordered"));
    let mut node = &report["tree"];
    for (arm, weights) in [
        (4, [10000, 1111]),
        (2, [1000, 111]),
        (3, [100, 11]),
        (1, [10, 1]),
    ] {
        assert_eq!(
            (&node["yes"]["arm"], &node["weights"]),
            (&json!(arm), &json!(weights))
        );
        node = &node["no"];
    }
}

#[test]
fn a_picture_format_that_is_not_drawn_is_refused() {
    let folder = Folder::new().with("d.toml", TABLE);
    folder.fails("explain d.toml -o tree.PNG", "ends in .svg or .dot");
}

#[test]
fn a_match_that_is_left_alone_says_so_first() {
    let arms = "match op { #[weight(3)] Op::A => 1, #[weight(2)] Op::B => 2 }";
    let ordered = format!("dispatch!(#[bcst(ordered, strategy = \"fastest\")] {arms})");
    let folder = Folder::new()
        .with("a.rs", ordered)
        .with("b.rs", "dispatch!(match op { Op::A(x) => x, Op::B => 2 })");
    let report = folder.ok("explain a.rs");
    assert!(report.starts_with("line 1: no tree, and the `match` is left just as it was; "));
    for wrong in ["ordered", "tested first", "tests a query"] {
        assert!(!report.contains(wrong), "{report}");
    }
    let report = folder.ok("explain b.rs");
    assert!(
        report
            .lines()
            .next()
            .unwrap()
            .ends_with("record a `profile`")
    );
}

#[test]
fn the_tree_that_is_drawn_is_the_one_that_is_generated() {
    // `fastest` prices a tree in which the keys without weight get a little.
    let arms = (0..30).map(|at| at * at * 1000);
    let arms = arms.map(|key| format!("{{ key = {key}, value = 'f({key})' }},"));
    let counts = "counts.f = { 0 = 9000, 1000 = 700 }\norder.f = { foreseen = 9, watched = 9 }";
    let head = "[[dispatch]]\nname = 'f'\ntype = 'u32'\nreturns = 'u8'\ndefault = 'g()'";
    let file = format!(
        "{head}\nstrategy = 'fastest'\nprofile = 'c.toml'\narms = [{}]",
        arms.collect::<String>()
    );
    let folder = Folder::new().with("d.toml", file).with("c.toml", counts);
    let keys_tested = |text: String, start: &str| {
        let tests = text.lines().filter(|line| line.contains(start));
        let keys = tests.filter_map(|line| {
            line.split(start)
                .nth(1)?
                .split(' ')
                .find_map(|word| word.parse::<u32>().ok())
        });
        let mut keys: Vec<_> = keys.collect();
        keys.sort_unstable();
        keys
    };
    let drawn = keys_tested(folder.ok("explain d.toml"), "if ");
    assert!(drawn.len() >= 30);
    assert_eq!(drawn, keys_tested(folder.ok("generate d.toml"), "if "));
}

#[test]
fn a_folder_is_searched_and_calls_in_macros_are_explained_or_listed() {
    let macros = "macro_rules! one { ($e:expr) => { dispatch!(match $e { 1 => $e, _ => 0 }) } }
        macro_rules! all { ($($k:pat),*) => { dispatch!(match x { $($k => 1,)* _ => 0 }) } }";
    let folder = Folder::new()
        .with("p/Cargo.toml", "[package]")
        .with("p/d.toml", TABLE)
        .with("p/src/a.rs", macros)
        .with("p/target/b.rs", "dispatch!(1 => 2)");
    let reports = json(&folder, "p");
    let names: Vec<_> = reports
        .as_array()
        .unwrap()
        .iter()
        .map(|report| &report["name"])
        .collect();
    assert_eq!(names, ["op", "line 1"]);
    assert_eq!(reports, json(&folder, "p/d.toml p/src/a.rs"));
    assert!(
        folder
            .ok("explain p")
            .contains("a.rs:2:56: this call in `macro_rules!` is not explained")
    );
}

#[test]
fn counts_that_fit_no_arm_are_listed() {
    let rust = r#"dispatch!(#[bcst(name = "f", profile = "c.toml")] match op { Op::A => a(), Op::B => b() })"#;
    let folder = Folder::new()
        .with("Cargo.toml", "")
        .with("c.toml", "[counts.f]\nA = 5\n'Op::Gone' = 7")
        .with("a.rs", rust);
    assert!(
        folder
            .ok("explain a.rs")
            .contains("fit no arm, and are ignored: Op::Gone (7).")
    );
    assert_eq!(
        json(&folder, "a.rs")[0]["unmatched"],
        json!([{"key": "Op::Gone", "count": 7}])
    );
}

#[test]
fn wrapped_keys_take_counts_by_pattern_or_by_key() {
    let rust = r#"dispatch!(#[bcst(name = "f", profile = "c.toml")] match x { Some(1) => 1, Some(7) => 2, _ => 0 })"#;
    for counts in ["'Some(7)' = 9\n'Some(1)' = 1", "7 = 9\n1 = 1"] {
        let folder = Folder::new()
            .with("Cargo.toml", "")
            .with("c.toml", format!("[counts.f]\n{counts}"))
            .with("a.rs", rust);
        let tree = &json(&folder, "a.rs")[0]["tree"];
        assert_eq!(
            (&tree["key"], &tree["weights"]),
            (&json!("Some(7)"), &json!([9, 1]))
        );
    }
}

#[test]
fn a_key_that_a_float_would_round_is_also_spelled_out() {
    let folder = Folder::new().with(
        "a.rs",
        "dispatch!(0xffff_ffff_ffff_ffff_ffff => 9, -9007199254740993 => 3, 5 => 1)",
    );
    let tree = &json(&folder, "a.rs")[0]["tree"];
    assert_eq!(tree["key"].to_string(), "1208925819614629174706175");
    assert_eq!(tree["exact"], "1208925819614629174706175");
    assert_eq!(tree["no"]["exact"], "-9007199254740993");
    assert!(tree["no"]["no"]["exact"].is_null());
}

#[test]
fn an_enum_gets_no_tree_but_each_arm_with_its_share() {
    let call = |strategy| {
        format!(
            "dispatch!(#[bcst(name = \"op\", profile = \"c.toml\", strategy = \"{strategy}\")] match op {{
                Op::Halt => halt(), Op::Load(at) => load(at), Op::Add {{ by }} => add(by),
            }})"
        )
    };
    let folder = Folder::new()
        .with("tree.rs", call("tree"))
        .with("fastest.rs", call("fastest"))
        .with("c.toml", "[counts.op]\nHalt = 1\nLoad = 299\nAdd = 700\n");
    let expected = "\
op: no tree; the plain `match` picks among 3 arms, with 0 tested first and 1 marked cold

   70.0%  arm 2: Op::Add { by }
   29.9%  arm 1: Op::Load(at)
    0.1%  arm 0: Op::Halt (cold)
";
    let report = folder.ok("explain fastest.rs");
    assert!(
        report.starts_with(expected) && report.contains("`cargo bcst tune`"),
        "{report}"
    );
    let folded = folder.ok("explain tree.rs --leaves 1");
    assert!(
        folded.contains("Op::Add { by } (tested first)\n   30.0%  2 more, folded\n"),
        "{folded}"
    );
    let report = &json(&folder, "fastest.rs")[0];
    assert_eq!(
        (&report["arm_weights"], &report["cold"]),
        (&json!([1, 299, 700]), &json!([0]))
    );
}

#[test]
fn the_cold_arms_of_a_lookup_are_named_by_their_patterns() {
    let rust = "dispatch!(#[bcst(strategy = \"table\")] match key {
        #[weight(999)] 1 => one(), #[weight(500)] 2 => two(), 5..=9 => few(), _ => rest(),
    })";
    let report = Folder::new().with("a.rs", rust).ok("explain a.rs");
    assert!(
        report.contains("The arms marked cold: `5..=9`, `_`."),
        "{report}"
    );
}
