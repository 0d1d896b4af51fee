//! In these texts, `«` and `»` mark the sites that a scan must find.

use super::scan::Scan;
use super::{Edits, wrap};

fn scan(text: &str) -> Scan {
    let mut scan = Scan {
        bcst: "bcst".into(),
        ..Scan::default()
    };
    scan.read(text).unwrap();
    scan
}

fn wrapped(text: &str, options: &str) -> String {
    let mut edits = Edits::default();
    for site in scan(text).sites {
        wrap(&site, text, "bcst", options, None, &mut edits);
    }
    edits.apply(text)
}

#[test]
fn sites_are_found_with_their_whole_extent() {
    for marked in [
        "\u{feff}// é match a { b => c }\r\nfn f() { «match a { b => «match c { _ => 1 }» }».g() }",
        "«match «match a { _ => b }» { _ => 1 }»",
        "«match unsafe { *p } { _ => 1 }» «match { a } { _ => 1 }» «match m! { a => b } { _ => 1 }»",
        "«match if a { b } else { c } { _ => 1 }» match never {} if a { m! { b => c } }",
        "if «::core::matches!(a, 1 | 2)» && !«matches!(b, 3)» { S { a: «std::matches!(c, 4)» } }",
        "#[cfg(a)] «#[allow(b)] match a { _ => 1 }»",
        "macro_rules! m { (match $a:tt { $b:pat => 1 }) => { «match $a { $($b => 1,)* }» } }",
        "println!(\"match a { b => c }\", «match a { _ => 1 }»); stringify!(match a { _ => 1 })",
        "«bcst::dispatch!(#[bcst(name = \"a\")] match a { _ => «match b { _ => 1 }» })»",
        "«dispatch! { const fn f(a: u8) -> Option<usize>; 1 => 2 }» dispatch!(other)",
    ] {
        let text = marked.replace(['«', '»'], "");
        let mut edits = Edits::default();
        for site in scan(&text).sites {
            edits.insert(site.range.start, "«");
            edits.insert(site.range.end, "»");
        }
        assert_eq!(edits.apply(&text), marked);
    }
}

#[test]
fn a_site_knows_what_is_around_it() {
    let scan = scan(
        "impl<const N: usize> A<N> { pub const unsafe fn f(g: fn()) { h(matches!(a, 1)) } }
        fn g<const N: usize>(p: *const u8) { matches!(a, 1 | 2) }
        /// Docs.
        #[macro_export]
        macro_rules! m { () => { matches!(a, 1) } }
        macro_rules! n { () => { matches!(a, 1) } }",
    );
    let found = scan.sites.iter().map(|site| {
        (
            site.line,
            &*site.owner,
            site.const_fn,
            site.in_exported_macro,
        )
    });
    let expected = [
        (1, "f", Some(0), false),
        (2, "g", None, false),
        (5, "m", None, true),
        (6, "n", None, false),
    ];
    assert_eq!(Vec::from_iter(found), expected);
    let [function] = &scan.const_fns[..] else {
        panic!("{:?}", scan.const_fns)
    };
    assert!(function.impl_words.contains("A") && function.body_words.contains("h"));
}

#[test]
fn wrapping_only_inserts_and_keeps_line_ends() {
    assert_eq!(
        wrapped("\tmatch a { // b\r\n\t\t_ => 1,\r\n\t}\r\n", "values"),
        "\tbcst::dispatch! {\r\n\t#[bcst(values)]\r\n\tmatch a { // b\r\n\t\t_ => 1,\r\n\t}}\r\n"
    );
    assert_eq!(
        wrapped("matches!(a, 1) && b", "values"),
        "bcst::dispatch!(\n    #[bcst(values)]\n    matches!(a, 1)\n) && b"
    );
}

#[test]
fn a_present_call_gets_new_options_and_keeps_its_others() {
    let call = |options| format!("dispatch!(#[bcst({options})] match a {{ #[weight(9)] _ => 1 }})");
    assert_eq!(
        wrapped(
            &call("strategy = \"tree\", tests = [\"==\", \"<\"],"),
            "strategy = \"cold\", values"
        ),
        call("strategy = \"cold\", tests = [\"==\", \"<\"], values,")
    );
    let twice = wrapped(
        &wrapped("match a { _ => 1 }", "name = \"a\""),
        "name = \"b\"",
    );
    assert_eq!(twice, wrapped("match a { _ => 1 }", "name = \"b\""));
}

#[test]
fn an_offset_in_the_edited_text_leads_back() {
    let mut edits = Edits::default();
    edits.replace(0..2, "");
    edits.insert(3, "xy");
    assert_eq!(edits.apply("01234"), "2xy34");
    assert_eq!(
        [0, 1, 2, 3, 4].map(|offset| edits.origin(offset)),
        [2, 3, 3, 3, 4]
    );
}
