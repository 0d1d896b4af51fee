//! What `bcst tune` will time for a site.

use bcst_files::Source;

/// The candidates for a table of 40 ranges, where `result` gives the body of each arm.
fn candidates(result: impl Fn(u32) -> String) -> Vec<String> {
    let arm = |n: u32| format!("#[weight(1)] {}..={} => {},", n * 16, n * 16 + 9, result(n));
    let arms: String = (0..40).map(arm).collect();
    let call =
        format!("bcst::dispatch!(#[bcst(name = \"site\")] match key {{ {arms} _ => None }})");
    let source = Source::new("site.rs", call.into_bytes()).unwrap();
    bcst_codegen::report::candidates(&source, "site").unwrap()
}

#[test]
fn results_that_look_like_constants_are_first_tried_in_a_table() {
    let results = [
        "Some(BLOCK_N)",
        "Some(Kind::VN)",
        "Some(Span { end: N })",
        "Some([N, 0])",
    ];
    for result in results {
        let all = candidates(|n| result.replace('N', &n.to_string()));
        assert!(all[0].ends_with(", values"), "{result}: {all:?}");
        assert!(!all[1].ends_with(", values"), "{result}: {all:?}");
    }
}

#[test]
fn code_and_proved_constants_get_no_claim() {
    for result in ["Some(run(N))", "Some(key + N)", "Some(N)"] {
        let all = candidates(|n| result.replace('N', &n.to_string()));
        assert!(all.contains(&"strategy = \"tree\"".to_owned()), "{all:?}");
        assert!(!all.concat().contains("values"), "{result}: {all:?}");
    }
}

#[test]
fn wrapped_keys_are_tried_with_and_without_their_wrapper() {
    let call = "bcst::dispatch!(#[bcst(name = \"site\")] match next {
        #[weight(999)] Some(3) => load(), #[weight(1)] Some(5) => store(), _ => illegal() })";
    let source = Source::new("site.rs", call.into()).unwrap();
    let all = bcst_codegen::report::candidates(&source, "site").unwrap();
    for wanted in [
        "strategy = \"cold\"",
        "strategy = \"tree\", unwrap",
        "strategy = \"table\", unwrap",
    ] {
        assert!(all.iter().any(|options| options == wanted), "{all:?}");
    }
}
