//! In these texts, `«` and `»` mark the sites that a scan must find.

use super::{Edit, Edited, FunctionId, Hint, Piece, Sources, Within};

fn edited(text: &str, edits: &[Edit]) -> Result<Edited<usize>, [usize; 2]> {
    Edited::new(text, 0..text.len(), edits.iter().enumerate().collect())
}

#[test]
fn matches_are_found_with_their_whole_extent() {
    for marked in [
        "\u{feff}// é match a { b => c }\r\nfn f() { «match a { b => «match c { _ => 1 }» }».g() }",
        "#!/usr/bin/env run 'x\nfn f() { «match «match a { _ => b }» { _ => 1 }» }",
        "fn f() { «match unsafe { *p } { _ => 1 }» «match m! { a => b } { _ => 1 }» }",
        "fn f() { if «::core::matches!(a, 1 | 2)» && !«matches!(b, 3 if c,)» {} }",
        "fn f() { #[cfg(a)] «#[allow(b)] match a { _ => 1 }» }",
        "macro_rules! m { (match $a:tt { $b:pat => 1 }) => { «match $a { $($b => 1,)* }» } }",
        "fn f() { println!(\"match a { b => c }\", «match a { _ => 1 }»); stringify!(match a { _ => 1 }) }",
        "fn f() { «bcst::dispatch!(#[bcst(name = \"a\")] match a { #[weight(2)] _ => «match b { _ => 1 }» })» }",
        "«dispatch! { const fn f(a: u8) -> Option<usize>; 1 => 2, 3 => 4 }» dispatch!(other);",
        "trait Old { fn unnamed(u8); } fn f() { let dyn = 1; «match a { _ => 1 }» }",
        "cfg_if! { if #[cfg(a)] { fn f() { «match a { _ => 1 }» } } else {} }",
    ] {
        let text = marked.replace(['«', '»'], "");
        let sites = Sources::of_text(&text).sites.matches;
        let edits = Vec::from_iter(
            sites
                .iter()
                .map(|site| Edit::around(site.range.clone(), "«", "»")),
        );
        assert_eq!(edited(&text, &edits).ok().unwrap().text, marked);
    }
}

#[test]
fn a_site_knows_what_is_around_it() {
    let sources = Sources::of_text(
        "impl<const N: usize> A<N> { pub const unsafe fn f() { matches!(a, 1); } }
        const C: bool = matches!(g(), 1);
        #[macro_export]
        macro_rules! m { () => { matches!(a, 1) } }
        macro_rules! n { () => { matches!(a, 1) } }
        fn h() { assert!(matches!(a, 1)); }",
    );
    let found = sources
        .sites
        .matches
        .iter()
        .map(|site| (site.place.line, &*site.owner, site.place.within));
    let expected = [
        (1, "f", Within::Code),
        (2, "", Within::Constant),
        (4, "m", Within::ExportedMacro),
        (5, "n", Within::Macro),
        (6, "h", Within::Arguments),
    ];
    assert_eq!(Vec::from_iter(found), expected);
    assert!(
        sources
            .sites
            .constant_calls
            .iter()
            .any(|callee| callee.name == "g")
    );
}

#[test]
fn the_authors_hints_are_left_alone() {
    let settled = [
        "#[inline(never)] fn",
        "#[inline(always)] fn",
        "#[cfg_attr(not(debug_assertions), inline(always))] fn",
        "#[cold] fn",
        "#[unsafe(no_mangle)] fn",
        "#[target_feature(enable = \"avx2\")] fn",
        "async fn",
    ];
    let hint = |head| {
        Sources::of_text(&format!("{head} f() {{}}"))
            .sites
            .functions[FunctionId::FIRST]
            .hint
            .clone()
    };
    for head in settled {
        assert_eq!(hint(head), Hint::Forbidden, "{head}");
    }
    assert_eq!(
        hint("/// Not inline.\n#[cfg(not(test))] pub fn"),
        Hint::None
    );
    assert_eq!(hint("#[inline] fn"), Hint::Inline(0..9));
}

#[test]
fn nothing_is_written_around_a_part_of_a_repetition() {
    let conditionals = |body| {
        Sources::of_text(&format!("macro_rules! m {{ ($b:block) => {{ {body} }} }}"))
            .sites
            .conditionals
            .len()
    };
    assert_eq!(conditionals("match a { $($key => $value),* }"), 1);
    assert_eq!(conditionals("match a { _ => $($tokens)* }"), 0);
    assert_eq!(conditionals("if a {} $(else if $c {})*"), 0);
    assert_eq!(conditionals("if a $b else {}"), 0);
}

#[test]
fn edits_nest_and_lead_back() {
    let swap = Edit::new(0..4, vec![Piece::Source(2..4), Piece::Source(0..2)]);
    let edits = [
        Edit::around(0..1, "(", ")"),
        swap.clone(),
        Edit::around(0..1, "[", "]").outer(),
    ];
    let new = edited("abcde", &edits).ok().unwrap();
    assert_eq!(new.text, "cd[(a)]be");
    assert_eq!(
        [0, 2, 4, 8].map(|at| new.origin(at)),
        [(2, Some(1)), (0, Some(2)), (0, Some(0)), (4, None)]
    );
    for crossing in [1..3, 3..5] {
        assert_eq!(
            edited("abcde", &[swap.clone(), Edit::replace(crossing, "")]).err(),
            Some([0, 1])
        );
    }
}
