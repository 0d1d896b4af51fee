//! Finds the program that the flags name.

use std::fmt;

use anyhow::{Context, Result, bail};
use cargo_metadata::{Metadata, Package, Target, TargetKind};

use crate::args::Args;

/// The kind of Cargo target that the program is. It is displayed as the flag that selects it.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Bin,
    Example,
    Bench,
    Test,
    /// The library, built with the test harness for its own benchmarks or tests.
    Lib,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Bin => "--bin",
            Self::Example => "--example",
            Self::Bench => "--bench",
            Self::Test => "--test",
            Self::Lib => "--lib",
        })
    }
}

pub fn choose<'a>(args: &Args, workspace: &'a Metadata) -> Result<(&'a Package, &'a Target, Role)> {
    let kinds = [
        (Role::Bin, TargetKind::Bin, &args.bin),
        (Role::Example, TargetKind::Example, &args.example),
        (Role::Bench, TargetKind::Bench, &args.bench),
        (Role::Test, TargetKind::Test, &args.test),
    ];
    let packages = packages_to_search(args, workspace)?;
    let mut all = Vec::new();
    for package in packages {
        let libraries = package
            .targets
            .iter()
            .filter(|it| args.lib && is_library(it));
        all.extend(libraries.map(|target| (package, target, Role::Lib)));
        for (flag, kind, _) in &kinds {
            let targets = package
                .targets
                .iter()
                .filter(|target| target.kind.contains(kind));
            all.extend(targets.map(|target| (package, target, *flag)));
        }
    }
    let named = kinds
        .iter()
        .find_map(|(flag, _, name)| Some((*flag, name.as_ref()?)));
    let mut fitting = all.clone();
    fitting.retain(|(package, target, flag)| match named {
        Some(named) => named == (*flag, &target.name),
        None if args.lib => *flag == Role::Lib,
        None => *flag == Role::Bin && package.default_run.iter().all(|name| *name == target.name),
    });
    let defaults = &workspace.workspace_default_members;
    let is_default = |package: &Package| defaults.is_available() && defaults.contains(&package.id);
    if fitting.iter().any(|(package, ..)| is_default(package)) {
        fitting.retain(|(package, ..)| is_default(package));
    }
    let (problem, choices) = match (&fitting[..], named) {
        ([only], _) => return Ok(*only),
        _ if all.is_empty() => {
            bail!(
                "there is no program to run; add a binary, an example, a benchmark or a test \
                 that gives the code typical work, or pass --lib for those inside the library"
            );
        }
        ([], Some((flag, name))) => (format!("there is no `{flag} {name}`"), all),
        ([], None) if args.lib => ("there is no library".into(), all),
        ([], None) => ("there is no binary".into(), all),
        _ => ("it is not clear which program to run".into(), fitting),
    };
    let choices = choices.iter().map(|(package, target, flag)| match flag {
        Role::Lib => format!("\n  -p {} {flag}", package.name),
        _ => format!("\n  -p {} {flag} {}", package.name, target.name),
    });
    bail!(
        "{problem}; name one of these:{}",
        String::from_iter(choices)
    )
}

fn is_library(target: &Target) -> bool {
    use TargetKind::{Bench, Bin, CustomBuild, Example, Test};
    !target
        .kind
        .iter()
        .any(|kind| matches!(kind, Bench | Bin | CustomBuild | Example | Test))
}

fn packages_to_search<'a>(args: &Args, workspace: &'a Metadata) -> Result<Vec<&'a Package>> {
    let members = workspace.workspace_packages();
    let Some(wanted) = &args.package else {
        return Ok(members);
    };
    let is_wanted = |package: &&&Package| *package.name == *wanted || spec(package) == *wanted;
    let found = members.iter().find(is_wanted).with_context(|| {
        let names = Vec::from_iter(members.iter().map(|package| package.name.as_str()));
        format!(
            "the workspace has no package `{wanted}`; it has {}",
            names.join(", ")
        )
    })?;
    Ok(vec![found])
}

/// How to name a package to Cargo, even if a dependency has the same name.
fn spec(package: &Package) -> String {
    format!("{}@{}", package.name, package.version)
}
