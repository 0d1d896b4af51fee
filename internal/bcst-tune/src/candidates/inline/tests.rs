//! Which functions get a hint, in programs that are really counted and compiled.

use std::process::Command;

use super::attribute::Attribute;
use super::objection::Objection;
use super::plan::Plan;
use super::program::Program;
use crate::candidates::tests::compiled::{CONFIGURATIONS, output};
use crate::candidates::tests::with_edits;
use crate::candidates::{Candidates, Heat, Set, Slot};
use crate::machine_code::{MachineCode, remarks};
use crate::profile::tests::count;
use crate::source::{CrateId, Place, Sources};

/// A body that LLVM finds too costly to inline. `steps!(x)` has about 400 bytes of machine code.
const PRELUDE: &str = "
use std::hint::black_box;
macro_rules! ten { ($e:expr) => { $e; $e; $e; $e; $e; $e; $e; $e; $e; $e; } }
macro_rules! steps { ($x:expr) => {{ let mut y = $x; ten!(y = black_box(y ^ 7) + black_box(3)); ten!(y = black_box(y / 3)); y }} }
";

/// Builds with optimisation, and reads what LLVM did.
fn compile(text: &str) -> MachineCode {
    let folder = tempfile::tempdir().unwrap();
    let (record, program) = (folder.path().join("record"), folder.path().join("main"));
    std::fs::write(folder.path().join("main.rs"), text).unwrap();
    let mut rustc = Command::new("rustc");
    rustc.args([
        "--edition=2024",
        "--cap-lints=allow",
        "--error-format=json",
        "-O",
        "-Ccodegen-units=1",
        "main.rs",
    ]);
    let status = remarks::run_rustc(rustc.current_dir(&folder), "main", &record).unwrap();
    assert!(status.success());
    let program = program.with_extension(std::env::consts::EXE_EXTENSION);
    MachineCode::new(crate::machine_code::functions_in([&*program]), &[record])
}

/// The sources of a binary with these items, whose `main` makes each of `calls` twice in a loop.
fn sources(items: &str, calls: &[&str]) -> Sources {
    let calls = String::from_iter(
        calls
            .iter()
            .map(|it| format!("black_box({it}); black_box({it});\n")),
    );
    let mut sources = Sources::of_text(&format!(
        "{PRELUDE}{items}\nfn main() {{ for x in 0..black_box(1000_u32) {{ {calls} }} }}"
    ));
    sources.crates[CrateId::FIRST].name = "main".into();
    sources.crates[CrateId::FIRST].is_linked = true;
    sources
}

fn with_heat<T>(sources: &Sources, use_it: impl FnOnce(&Heat) -> T) -> T {
    let machine_code = compile(&sources.files.iter().next().unwrap().text);
    use_it(&Heat::new(sources, &count(sources), &machine_code))
}

/// For each of `names`: `Ok` if it gets a hint, or why it does not.
fn outcomes(sources: &Sources, names: &[&str]) -> Vec<Result<(), Objection>> {
    with_heat(sources, |heat| {
        let program = Program::new(heat);
        let plan = Plan::new(&program);
        let outcome = |name: &&str| {
            let id = heat.namesakes(name)[0];
            let left = plan.rejected.iter().find(|it| it.0 == id).map(|it| it.1);
            assert_eq!(
                plan.all.contains_key(&id),
                left.or(program.objections[id]).is_none(),
                "{name}"
            );
            left.or(program.objections[id]).map_or(Ok(()), Err)
        };
        names.iter().map(outcome).collect()
    })
}

#[test]
fn no_hint_goes_where_it_could_be_seen() {
    let items = r#"
        fn plain(x: u32) -> u32 { steps!(x) }
        fn mapped(x: u32) -> u32 { steps!(x + 1) }
        #[cfg_attr(target_os = "none", unsafe(link_section = ".ram"))] fn placed(x: u32) -> u32 { steps!(x + 2) }
        #[cfg_attr(wide, target_feature(enable = "avx2"))] fn vector(x: u32) -> u32 { steps!(x + 3) }
        struct S;
        #[cfg_attr(wide, multiversion)] impl S { fn rewritten(x: u32) -> u32 { steps!(x + 4) } }
        fn compared(x: u32) -> u32 { steps!(x + 5) }
        #[cfg(wide)] fn is_it(f: fn(u32) -> u32) -> bool { f as usize == compared as usize }
        fn large(x: u32) -> u32 { black_box(&mut [0_u8; 4096]); steps!(x + 6) }
        #[cfg(wide)] const SIZE: usize = 4096;
        #[cfg(not(wide))] const SIZE: usize = 8;
        struct Scratch([u8; SIZE]);
        impl Scratch { fn new() -> Self { Self([0; SIZE]) } }
        fn grows(x: u32) -> u32 { black_box(&mut Scratch::new()); steps!(x + 7) }
        impl S { fn fill(&self) { #[cfg(wide)] black_box(&mut [0_u8; 4096]); } }
        fn calls_growing(x: u32) -> u32 { S.fill(); steps!(x + 8) }
        fn small_array(x: u32) -> u32 { black_box(&mut [x; 70]); steps!(x + 9) }
        fn asserts(x: u32) -> u32 { if cfg!(debug_assertions) { black_box([x; 70]); } steps!(x + 10) }
        impl S { const FEW: usize = 15; }
        fn few(x: u32) -> u32 { #[cfg(wide)] black_box([0_u8; S::FEW]); steps!(x + 11) }
    "#;
    let cases = [
        ("plain", "plain(x)", Ok(())),
        ("mapped", "Some(x).map(mapped)", Ok(())),
        ("placed", "placed(x)", Err(Objection::Attributes)),
        ("vector", "vector(x)", Err(Objection::Attributes)),
        ("rewritten", "S::rewritten(x)", Err(Objection::Attributes)),
        ("compared", "compared(x)", Err(Objection::Address)),
        ("large", "large(x)", Err(Objection::Frame)),
        ("grows", "grows(x)", Err(Objection::Buffer)),
        ("calls_growing", "calls_growing(x)", Err(Objection::Buffer)),
        ("small_array", "small_array(x)", Ok(())),
        ("asserts", "asserts(x)", Ok(())),
        ("few", "few(x)", Ok(())),
    ];
    let sources = sources(items, &cases.map(|it| it.1));
    assert_eq!(
        outcomes(&sources, &cases.map(|it| it.0)),
        cases.map(|it| it.2)
    );
}

#[test]
fn no_large_body_is_copied_into_each_call_of_a_dependant() {
    let items = "
        pub fn entry(x: u32) -> u32 { let mut x = x; ten!(x = steps!(x)); x }
        #[inline] pub fn wrapper(x: u32) -> u32 { hidden(x) }
        fn hidden(x: u32) -> u32 { let mut x = x + 1; ten!(x = steps!(x)); x }
        #[inline(never)] pub fn outer(x: u32) -> u32 { inner(x) + inner(x + 1) }
        fn inner(x: u32) -> u32 { let mut x = x + 2; ten!(x = steps!(x)); x }
    ";
    let mut sources = sources(items, &["entry(x)", "wrapper(x)", "outer(x)"]);
    let forced = |sources: &Sources| {
        with_heat(sources, |heat| {
            let program = Program::new(heat);
            let hints = Plan::new(&program).all;
            let is_forced = |name| hints.get(&heat.namesakes(name)[0]) == Some(&Attribute::Always);
            ["entry", "hidden", "inner"].map(is_forced)
        })
    };
    assert_eq!(forced(&sources), [true; 3]);
    sources.crates[CrateId::FIRST].is_linked = false;
    assert_eq!(forced(&sources), [false, false, true]);
}

#[test]
fn a_build_is_refused_if_a_recursive_frame_grows() {
    let items = "
        fn leaf(x: u32) -> u32 { black_box(&mut [x; 60]); steps!(x) }
        fn nest(depth: u32) -> u32 { if depth == 0 { leaf(1) } else { black_box(nest(depth - 1)) + leaf(depth) } }
    ";
    let sources = sources(items, &["nest(x % 4)"]);
    with_heat(&sources, |heat| {
        let mut candidates = Candidates::default();
        super::offer(heat, &mut candidates);
        let slot = Slot::Function(heat.namesakes("leaf")[0]);
        let members = candidates.groups.iter().flat_map(|it| &it.members);
        let hint = Set::from_iter(members.copied().find(|id| candidates[*id].slots == [slot]));
        assert_eq!(
            candidates.grown_frame(&hint, &heat.machine_code.frames),
            None
        );
        let edited = compile(&with_edits(&sources, &candidates, &hint));
        let (message, blamed) = candidates.grown_frame(&hint, &edited.frames).unwrap();
        assert!(
            message.starts_with("the stack frame of `main::nest` grows from"),
            "{message}"
        );
        assert_eq!(blamed, hint);
    });
}

#[test]
fn a_twin_is_inlined_only_where_the_text_shows_the_callee() {
    let function = |head: &str, seed| {
        format!(
            "pub fn {head} -> u32 {{\n    let mut y = x + {seed};\n{}    y\n}}\n",
            "    y = black_box(y / 3) ^ black_box(7);\n".repeat(90)
        )
    };
    let items = [
        function("free(x: u32)", 1),
        function("shadowed(x: u32)", 2),
        function("spare(x: u32)", 7),
        format!("#[cfg(not(wide))] {}#[cfg(wide)] pub use self::spare as chosen;\n", function("chosen(x: u32)", 3)),
        function("named(x: u32)", 4).replace("    y\n", "    steps!(y)\n"),
        format!("pub struct S;\nimpl S {{\n{}{}", function("method(&self, x: u32)", 5), function("by_value(self, x: u32)", 6)),
        "#[inline(never)] pub fn hot(&self, x: u32) -> u32 {
            #[cfg(wide)] let shadowed = |x: u32| x + 1;
            let all = [free(x), shadowed(x), chosen(x), named(x), self.method(x), S.by_value(x)];
            let again = [free(x + 1), shadowed(x + 1), chosen(x + 1), named(x + 1), Self::method(self, x + 1), S.by_value(x + 1)];
            if std::env::args().len() > 1 { println!(\"{all:?} {again:?}\") }
            all[0]
        }}".into(),
    ];
    let mut sources = sources(&items.concat(), &["S.hot(x)"]);
    sources.crates[CrateId::FIRST].is_linked = false;
    let edited = with_heat(&sources, |heat| {
        let (program, mut candidates) = (Program::new(heat), Candidates::default());
        let twins = super::twin::candidates(&program, &Plan::new(&program));
        let set = Set::from_iter(
            twins
                .into_iter()
                .map(|it| candidates.add(it, heat.sources.text(Place::FIRST))),
        );
        with_edits(&sources, &candidates, &set)
    });
    let count = |name| edited.matches(&format!("{name}_inlined(")).count();
    let names = ["free", "method", "shadowed", "chosen", "named", "by_value"];
    assert_eq!(names.map(count), [4, 4, 0, 0, 0, 0], "{edited}");
    for flags in CONFIGURATIONS {
        assert_eq!(
            output(&edited, flags),
            output(sources.text(Place::FIRST), flags)
        );
    }
}
