//! Tools that study a crate find in a wrapped `match` what they would in a plain one.

use crate::package::Package;

#[test]
fn clippy_sees_the_users_match() {
    let arms = |key: &dyn Fn(u32) -> String| -> String {
        (0..60)
            .map(|at| format!("#[weight({})] {} => run({at}),\n", at * at, key(at * 7)))
            .collect()
    };
    let (numbers, strings) = (
        arms(&|key| key.to_string()),
        arms(&|key| format!("\"{key}\"")),
    );
    let source = format!(
        "#![warn(clippy::cognitive_complexity, clippy::match_same_arms)]
        const fn run(arm: u32) -> u32 {{ arm }}
        pub fn number(x: u32) -> u32 {{ bcst::dispatch!(match x {{ {numbers} _ => 99 }}) }}
        pub const fn string(x: &str) -> u32 {{ bcst::dispatch!(match x {{ {strings} _ => 99 }}) }}
        pub fn lax(x: u8, s: String) -> u8 {{ bcst::dispatch!(match x {{ 1 | 2 if s.into_bytes().is_empty() => 7, _ => 0 }}) }}
        pub fn twice(x: u8) -> u8 {{ bcst::dispatch!(match x {{ 1 => 5, #[weight(9)] 2 => 6, 3 => 5, _ => 0 }}) }}"
    );
    let package = Package::new("clippy_sees", 2024);
    // A minimal toolchain lacks clippy.
    if package
        .write("src/lib.rs", &source)
        .try_cargo("clippy --version")
        .is_ok()
    {
        let output = package.cargo("clippy");
        assert!(
            output.contains("match_same_arms") && output.contains("generated 1 warning"),
            "{output}"
        );
    }
}

#[test]
fn coverage_counts_no_function_but_the_users() {
    let arms = r#""a" => 1, #[weight(99)] "a much longer key" => 2, _ => 0"#;
    let source = format!(
        r#"pub fn user_a(x: &str) -> u8 {{ bcst::dispatch!(match x {{ {arms} }}) }}
        pub fn user_b(x: &str) -> u8 {{ bcst::dispatch! {{ #[bcst(strategy = "hash")] match x {{ {arms} }} }} }}
        bcst::dispatch! {{ #[bcst(strategy = "table")] pub fn user_c(x: u8) -> Option<usize>; 1, 2, 9 }}"#
    );
    let package = Package::new("covered", 2024);
    package
        .write("src/lib.rs", &source)
        .cargo("rustc --lib -- -Cinstrument-coverage -Ccodegen-units=1 --emit=llvm-ir=covered.ll");
    let code = std::fs::read_to_string(package.path("covered.ll")).unwrap();
    // Each function that a report would list has one record.
    assert_eq!(
        code.lines()
            .filter(|line| line.starts_with("@__covrec_"))
            .count(),
        3
    );
}
