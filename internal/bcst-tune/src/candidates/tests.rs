//! What each kind of candidate writes.

mod answers;
pub(super) mod compiled;
mod lookups;
mod searches;

use super::change::edits_by_file;
use super::wrap::wrap;
use super::{Candidates, Heat, Set, Use, cold, inline, order};
use crate::profile::Profile;
use crate::source::{CrateId, Edit, Edited, FileId, Sources};

fn apply(text: &str, edits: &[Edit]) -> String {
    Edited::new(text, 0..text.len(), edits.iter().enumerate().collect())
        .ok()
        .unwrap()
        .text
}

/// The candidates of these kinds, if each function and branch ran as often as given.
fn offered(
    sources: &Sources,
    calls: &[u64],
    branches: &[u64],
    kinds: &[super::Offer],
) -> Candidates {
    let (sites, mut profile) = (&sources.sites, Profile::default());
    profile
        .calls
        .extend(sites.functions.ids().zip(calls.iter().copied()));
    profile
        .branches
        .extend(sites.branches.ids().zip(branches.iter().copied()));
    let mut candidates = Candidates::default();
    for offer in kinds {
        offer(
            &Heat::new(sources, &profile, &Default::default()),
            &mut candidates,
        );
    }
    candidates
}

pub(super) fn with_edits(sources: &Sources, candidates: &Candidates, set: &Set) -> String {
    let (text, edits) = (
        &sources.files[FileId::FIRST].text,
        edits_by_file(candidates, set).remove(&FileId::FIRST),
    );
    Edited::new(text, 0..text.len(), edits.unwrap_or_default())
        .ok()
        .unwrap()
        .text
}

/// The text with the likeliest edits of these kinds.
fn tuned(sources: &Sources, calls: &[u64], branches: &[u64], kinds: &[super::Offer]) -> String {
    let candidates = offered(sources, calls, branches, kinds);
    let base = candidates
        .groups
        .iter()
        .find(|group| group.usage == Use::Base);
    let groups = candidates
        .groups
        .iter()
        .filter(|group| group.usage == Use::Initial || group.name.ends_with("in hot code"))
        .chain(base);
    with_edits(
        sources,
        &candidates,
        &groups.flat_map(|group| group.members.clone()).collect(),
    )
}

const BEFORE: &str = "\
#[inline]
fn step(op: u8) -> Option<u8> {
    let Some(n) = next() else {
        return None;
    };
    match op {
        // Rare.
        0..=9 => halt(
            n,
        ),
        10..=19 => unreachable!(),
        20..=29 => run(n) // Hot.
    }
}

#[cfg(test)]
mod tests {}
";

const AFTER: &str = "\
#[cfg_attr(not(debug_assertions), inline(always))]
fn step(op: u8) -> Option<u8> {
    let Some(n) = next() else {
        cold_path();
        return None;
    };
    match op {
        20..=29 => run(n), // Hot.
        // Rare.
        0..=9 => {
            cold_path();
            halt(
                n,
            )
        }
        10..=19 => unreachable!(),
    }
}

/// Tells the compiler that the branch which calls it is rare.
#[cold]
const fn cold_path() {}

#[cfg(test)]
mod tests {}
";

#[test]
fn edits_nest_keep_the_layout_and_are_not_made_twice() {
    let kinds = [inline::offer, cold::offer, order::offer];
    let layouts: [fn(&str) -> String; 3] = [
        str::to_owned,
        |it| it.replace('\n', "\r\n"),
        |it| it.replace("    ", "\t"),
    ];
    for layout in layouts {
        let (before, after) = (
            Sources::of_text(&layout(BEFORE)),
            Sources::of_text(&layout(AFTER)),
        );
        assert_eq!(
            tuned(&before, &[1000], &[1, 999, 1, 0, 998], &kinds),
            layout(AFTER)
        );
        assert_eq!(
            tuned(&after, &[1000, 2], &[1, 999, 998, 1, 0], &kinds),
            layout(AFTER)
        );
    }
}

#[test]
fn the_mark_follows_the_rust_version() {
    let marked = |text: &str, minor| {
        let mut sources = Sources::of_text(text);
        sources.crates[CrateId::FIRST].rust_version =
            Some(cargo_metadata::semver::Version::new(1, minor, 0));
        tuned(&sources, &[], &[1, 999], &[cold::offer])
    };
    let text = "fn f() { if a { b() } }\n";
    assert_eq!(
        marked(text, 95),
        "fn f() { if a { std::hint::cold_path(); b() } }\n"
    );
    assert!(marked(&format!("#![no_std] {text}"), 95).contains("{ core::hint::cold_path(); b() }"));
    assert!(marked(text, 94).starts_with("fn f() { if a { cold_path(); b() } }\n\n///"));
    let arms = marked("fn f() { match a { 1 => return 0, _ => b() } }", 95);
    assert!(arms.contains("cold_path();\n    return 0;\n}"), "{arms}");
    // Only another module, or a macro that it may call, needs the path.
    for (before, after, call) in [
        ("mod m;\n", "", "{ cold_path();"),
        ("mod m {\n", "}", "{ crate::cold_path();"),
        (
            "mod m;\nmacro_rules! n { () => {\n",
            "} }",
            "{ crate::cold_path();",
        ),
    ] {
        let tuned = marked(&format!("{before}{text}{after}"), 94);
        assert!(tuned.contains(call), "{tuned}");
    }
    // The name is taken, and a macro may print its arguments.
    assert!(marked("fn cold_path() { if a { b() } }", 94).contains("cold_path_2(); b()"));
    assert!(!marked("fn f() { assert!(if a { b() } else { c() }) }", 95).contains("cold"));
}

#[test]
fn only_code_that_the_build_has_is_marked() {
    let text = "fn f() { match a { #[cfg(b)] 1 => c(), #[cfg(d)] 2 => e(), _ => g() } #[cfg(b)] if a { b() } }";
    let tuned = tuned(
        &Sources::of_text(text),
        &[],
        &[0, 1, 999, 0, 0],
        &[cold::offer],
    );
    assert!(
        tuned.contains("1 => c(),")
            && tuned.contains("cold_path();\n    e()")
            && tuned.contains("if a { b() }"),
        "{tuned}"
    );
}

#[test]
fn a_file_that_two_targets_share_gets_its_own_helper() {
    let text = "mod inner { fn f() { if a { b() } } }\nmacro_rules! m { () => { if a { c() } } }\n";
    let mut sources = Sources::of_text(text);
    sources.files[FileId::FIRST].is_shared = true;
    let tuned = tuned(&sources, &[], &[1, 999, 1, 999], &[cold::offer]);
    assert!(
        tuned.contains("{ super::cold_path(); b() }") && tuned.contains("{ c() }"),
        "{tuned}"
    );
    assert!(tuned.ends_with("const fn cold_path() {}\n"));
}

#[test]
fn a_second_patch_calls_the_helper_of_the_first() {
    let sources = Sources::of_text("fn f() { if a { b() } }\n#[cold]\nconst fn cold_path() {}\n");
    let expected = "fn f() { if a { cold_path(); b() } }\n#[cold]\nconst fn cold_path() {}\n";
    assert_eq!(tuned(&sources, &[], &[1, 999], &[cold::offer]), expected);
}

fn wrapped(text: &str, options: &str) -> String {
    let sites = Sources::of_text(text).sites.matches;
    apply(
        text,
        &Vec::from_iter(sites.iter().map(|site| wrap(site, text, "bcst", options))),
    )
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
