//! Random tables, compiled as a native `match` and under every strategy that fits them.
//!
//! `BCST_SEED=n` gives other tables, and `BCST_OPTIMISE=1` compiles them with optimisation.

mod domain;
mod match_form;
mod table_form;

use std::collections::BTreeMap;
use std::fmt::Write;

use fastrand::Rng;

use self::domain::Domain;
use crate::package::Package;

const PROGRAMS: usize = 4;
const CASES_EACH: usize = 80;
const SHAPES: [&str; 7] = [
    "match",
    "cold",
    "table",
    "pages",
    "hash",
    "fingerprint",
    "chain",
];

/// One table, as the body of a `fn(x: Key, log: &mut Log) -> u64`.
struct Case {
    /// The constants and types that it names.
    items: String,
    native: String,
    /// The body with `CALL` in place of the macro's call.
    around: String,
    options: Vec<String>,
    input: String,
}

impl Case {
    fn input_under(&self, strategy: &str) -> String {
        let options = self.options.join(", ");
        format!("#[bcst(strategy = {strategy:?}, {options})] {}", self.input)
    }

    fn fits(&self, shape: &str) -> bool {
        let expansion = bcst_codegen::expand(self.input_under(shape).parse().unwrap(), |_| None);
        !expansion.to_string().contains("compile_error")
    }
}

/// Options that change the plan and never a result.
fn tuning(rng: &mut Rng) -> Vec<String> {
    let tests = [
        r#""<""#,
        r#""<=""#,
        r#""==", "<""#,
        r#""==", "<=""#,
        r#""<", "<=""#,
    ];
    let bytes = [0, 16, 100, 300, 600, 1500, 1500, 5000];
    let mut options = vec![format!("max_table_bytes = {}", pick(rng, &bytes))];
    if one_in(rng, 30) {
        options.clear();
    }
    options.extend(one_in(rng, 4).then(|| format!("tests = [{}]", pick(rng, &tests))));
    options
}

/// A way to draw the weights of one table: none, all alike, or skewed.
fn weights(rng: &mut Rng) -> fn(&mut Rng) -> Option<String> {
    let ways: [fn(&mut Rng) -> _; 5] = [
        |_| None,
        |rng| Some(rng.u8(..3).to_string()),
        |rng| Some((1u64 << rng.u32(..16)).to_string()),
        |rng| one_in(rng, 4).then(|| (u64::MAX >> rng.u32(..64)).to_string()),
        |rng| Some(format!("{:.3}", rng.f64())),
    ];
    pick(rng, &ways)
}

fn one_in(rng: &mut Rng, n: usize) -> bool {
    rng.usize(..n) == 0
}

fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}

/// The source of a program that checks its cases. `uses` counts the calls under each strategy.
fn program(rng: &mut Rng, package: &Package, uses: &mut BTreeMap<&str, usize>) -> String {
    let mut source = format!(
        "#![allow(warnings)]\n{}\nmod inputs {{\n{}}}\n",
        include_str!("runner.rs"),
        include_str!("../../behaviour/inputs.rs"),
    );
    let mut main = String::new();
    for number in 0..CASES_EACH {
        let domain = Domain::random(rng);
        let mut case = match one_in(rng, 4) {
            true => table_form::random(rng, &domain),
            false => match_form::random(rng, &domain),
        };
        if one_in(rng, 5) {
            let file = format!("counts/{}.toml", rng.u64(..));
            package.write(&file, &format!("version = 1\n{}", domain.counts(rng, "t")));
            case.options
                .push(format!("name = \"t\", profile = {:?}", package.path(&file)));
        }
        let key = domain.rust_type();
        let function = |name: &str, body: &str| {
            format!("({name:?}, |x: {key}, log: &mut Log| -> u64 {{ {body} }}),\n")
        };
        let mut functions = function("native", &case.native);
        let shapes = SHAPES.into_iter().filter(|shape| case.fits(shape));
        for strategy in ["tree", "fastest"].into_iter().chain(shapes) {
            *uses.entry(strategy).or_default() += 1;
            let call = format!("bcst::dispatch!({})", case.input_under(strategy));
            functions += &function(strategy, &case.around.replace("CALL", &call));
        }
        let (items, inputs) = (&case.items, domain.inputs());
        writeln!(
            source,
            "fn case_{number}() {{ {items}\ncompare({inputs}, &[\n{functions}]); }}"
        )
        .unwrap();
        writeln!(main, "case_{number}();").unwrap();
    }
    format!("{source}fn main() {{\n{main}}}\n")
}

#[test]
fn random_tables_agree_with_match() {
    let seed = std::env::var("BCST_SEED").map_or(1, |seed| seed.parse().unwrap());
    let level = std::env::var_os("BCST_OPTIMISE").map_or(0, |_| 3);
    let (mut rng, mut uses) = (Rng::with_seed(seed), BTreeMap::new());
    let package = Package::new("differential", 2024);
    for number in 0..PROGRAMS {
        package.write(
            &format!("src/bin/random{number}.rs"),
            &program(&mut rng, &package, &mut uses),
        );
    }
    println!("seed {seed}: {uses:?}");
    for shape in SHAPES {
        assert!(uses.get(shape) >= Some(&10), "few tables fit {shape:?}");
    }
    let config = format!("--config profile.dev.package.differential.opt-level={level}");
    package.cargo(&format!("build {config}"));
    for number in 0..PROGRAMS {
        package.cargo(&format!("run {config} --bin random{number}"));
    }
}
