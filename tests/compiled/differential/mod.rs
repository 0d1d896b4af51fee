//! Random tables, compiled as a native `match` and under every strategy that fits them.
//!
//! `BCST_SEED=n` gives other tables, and `BCST_OPTIMISE=1` compiles them with optimisation.

mod choices;
mod domain;
mod file;
mod match_form;
mod results;
mod table_form;

use std::collections::BTreeSet;
use std::fmt::Write;

use bcst_codegen::Builder;
use bcst_files::Source;
use fastrand::Rng;

use self::choices::Choice::*;
use self::choices::{Choice, Choices, Missing, STRATEGIES};
use self::domain::Domain;
use crate::package::Package;

const PROGRAMS: usize = 4;

/// This many tables are drawn freely. More are then drawn for the pairs of choices that they missed.
const FREE_TABLES: usize = 400;
const MAX_DRAWS: usize = 2000;

/// One table, as the body of a `fn(x: Key, log: &mut Log) -> u64`.
struct Case {
    /// The constants and types that it names.
    items: String,
    native: String,
    /// The body with `CALL` in place of the macro's call, or of the function `t` of a file.
    around: String,
    options: Vec<String>,
    input: String,
    /// The patterns under which counts may be kept, in place of the keys.
    labels: Vec<String>,
}

/// A table with its code under each strategy that fits it.
struct Table {
    domain: Domain,
    case: Case,
    calls: Vec<(&'static str, String)>,
}

impl Case {
    fn random(rng: &mut Rng, choices: &Choices, domain: &Domain, package: &Package) -> Self {
        let mut case = match choices.among(&[TableForm, Toml]) {
            Some(TableForm) => table_form::random(rng, choices, domain),
            Some(_) => file::random(rng, choices, domain),
            None => match_form::random(rng, choices, domain),
        };
        case.options.extend(tuning(rng));
        case.options.push("name = \"t\"".into());
        for (choice, option) in [
            (Values, "values"),
            (Unwrap, "unwrap"),
            (IgnoreCase, "ignore_case"),
        ] {
            case.options
                .extend(choices.has(choice).then(|| format!("{option} = true")));
        }
        if choices.has(Counts) {
            let counts = if case.labels.is_empty() || rng.bool() {
                domain.counts(rng, "t")
            } else {
                let count = |label| format!("counts.t.{label:?} = {}\n", 1u64 << rng.u32(..20));
                BTreeSet::from_iter(&case.labels)
                    .into_iter()
                    .map(count)
                    .collect()
            };
            let file = format!("counts/{}.toml", rng.u64(..));
            package.write(&file, &format!("version = 1\n{counts}"));
            case.options
                .push(format!("profile = {:?}", package.path(&file)));
        }
        case
    }

    /// What stands for `CALL` under a strategy, or why that does not fit.
    fn call(&self, choices: &Choices, strategy: &str) -> Result<String, String> {
        let mut options = self.options.clone();
        options.push(format!("strategy = {strategy:?}"));
        if choices.has(Toml) {
            let file = format!("[[dispatch]]\n{}\n{}", options.join("\n"), self.input);
            let builder = Builder::new().toml_source(&Source::new("t.toml", file.into()).unwrap());
            return builder
                .unwrap()
                .generate()
                .map_err(|error| error.to_string());
        }
        let input = format!("#[bcst({})] {}", options.join(", "), self.input);
        let expansion = bcst_codegen::expand(input.parse().unwrap(), |_| None).to_string();
        if expansion.contains("compile_error") {
            return Err(expansion);
        }
        Ok(format!("bcst::dispatch!({input})"))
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
fn weights(rng: &mut Rng, choices: &Choices) -> fn(&mut Rng) -> Option<String> {
    if !choices.has(Weights) {
        return |_| None;
    }
    let ways: [fn(&mut Rng) -> _; 4] = [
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

/// Tables in which every pair of choices meets.
fn tables(rng: &mut Rng, package: &Package) -> Vec<Table> {
    let (mut tables, mut missing) = (Vec::new(), Missing::all());
    println!("{} pairs of choices", missing.0.len());
    for _ in 0..MAX_DRAWS {
        let is_free = tables.len() < FREE_TABLES;
        let wanted: Vec<Choice> = match Vec::from_iter(&missing.0) {
            _ if is_free => Vec::new(),
            pairs if pairs.is_empty() => break,
            pairs => <[_; 2]>::from(*pick(rng, &pairs)).into(),
        };
        let choices = Choices::random(rng, &wanted);
        let domain = Domain::random(rng, &choices);
        let case = Case::random(rng, &choices, &domain, package);
        let mut calls = Vec::new();
        for choice in STRATEGIES {
            let Strategy(strategy) = choice else { continue };
            match case.call(&choices, strategy) {
                Ok(call) if missing.note(&choices, choice) || is_free => {
                    calls.push((strategy, call))
                }
                Err(error) if matches!(strategy, "tree" | "fastest") => {
                    panic!("{}\n{error}", case.input)
                }
                _ => {}
            }
        }
        tables.extend((!calls.is_empty()).then_some(Table {
            domain,
            case,
            calls,
        }));
    }
    assert!(missing.0.is_empty(), "never compiled: {:?}", missing.0);
    tables
}

/// The source of a program that checks some tables, and prints how many answers it compared.
fn program<'a>(tables: impl Iterator<Item = &'a Table>) -> String {
    let mut source = format!(
        "#![allow(warnings)]\n{}\nmod inputs {{\n{}}}\n",
        include_str!("runner.rs"),
        include_str!("../../behaviour/inputs.rs"),
    );
    let mut main = String::new();
    for (
        number,
        Table {
            domain,
            case,
            calls,
        },
    ) in tables.enumerate()
    {
        let key = domain.rust_type();
        let function = |name: &str, body: &str| {
            format!("({name:?}, |x: {key}, log: &mut Log| -> u64 {{ {body} }}),\n")
        };
        let mut functions = function("native", &case.native);
        for (strategy, call) in calls {
            functions += &function(strategy, &case.around.replace("CALL", call));
        }
        let (items, inputs) = (&case.items, domain.inputs());
        writeln!(
            source,
            "fn case_{number}() -> usize {{ {items}\ncompare({inputs}, &[\n{functions}]) }}"
        )
        .unwrap();
        writeln!(main, "answers += case_{number}();").unwrap();
    }
    format!("{source}fn main() {{\nlet mut answers = 0;\n{main}print!(\"{{answers}}\");\n}}\n")
}

#[test]
fn random_tables_agree_with_match() {
    let seed = std::env::var("BCST_SEED").map_or(1, |seed| seed.parse().unwrap());
    let level = std::env::var_os("BCST_OPTIMISE").map_or(0, |_| 3);
    let package = Package::new("differential", 2024);
    let tables = tables(&mut Rng::with_seed(seed), &package);
    for number in 0..PROGRAMS {
        let program = program(tables.iter().skip(number).step_by(PROGRAMS));
        package.write(&format!("src/bin/random{number}.rs"), &program);
    }
    package.cargo(&format!(
        "build --config profile.dev.package.differential.opt-level={level}"
    ));
    let answers = (0..PROGRAMS).map(|number| package.run(&format!("random{number}")));
    let answers: usize = answers.map(|count| count.parse::<usize>().unwrap()).sum();
    let calls: usize = tables.iter().map(|table| table.calls.len()).sum();
    println!(
        "seed {seed}: {} tables, {calls} expansions, {answers} queries",
        tables.len()
    );
}
