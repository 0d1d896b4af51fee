//! Imports point one way: down the list of layers, and never in a ring of files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use syn::visit::Visit;

/// A module may use those in later rows, and none of the others in its own.
type Layers = &'static [&'static [&'static str]];

const GENERATOR: Layers = &[
    &["cli"],
    &["report"],
    &["syntax", "build"],
    &["compat", "described", "memory", "recording", "stack"],
    &["driver"],
    &["check", "plan", "emit", "explain"],
    &["ir", "source"],
    &["model"],
];

const TUNE: Layers = &[
    &["output", "lab"],
    &["search"],
    &["candidates"],
    &["profile"],
    &["sampling"],
    &["program", "source"],
    &["cargo"],
    &["args", "progress", "signals", "store"],
    &["kind", "machine_code"],
];

/// Packages that are checked as one, since `bcst-expand` names the modules of `bcst-plan` as its own.
const PACKAGES: [(&[&str], Layers); 3] = [
    (&["internal/bcst-plan", "internal/bcst-expand"], GENERATOR),
    (&["bcst-codegen"], GENERATOR),
    (&["internal/bcst-tune"], TUNE),
];

type Module = Vec<String>;

/// Every path in a file that begins with `crate`, `super` or `self`.
#[derive(Default)]
struct Paths(Vec<Vec<String>>);

impl Paths {
    fn add_tree(&mut self, mut path: Vec<String>, tree: &syn::UseTree) {
        match tree {
            syn::UseTree::Path(step) => {
                path.push(step.ident.to_string());
                self.add_tree(path, &step.tree);
            }
            syn::UseTree::Group(group) => {
                for item in &group.items {
                    self.add_tree(path.clone(), item);
                }
            }
            syn::UseTree::Name(name) => self.0.push([path, vec![name.ident.to_string()]].concat()),
            _ => self.0.push(path),
        }
    }
}

impl Visit<'_> for Paths {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_tree(Vec::new(), &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let names = path.segments.iter().map(|step| step.ident.to_string());
        self.0
            .extend((path.segments.len() > 1).then(|| names.collect()));
        syn::visit::visit_path(self, path);
    }

    // Tests inside a file may use what they like.
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}

    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}

fn files(folder: &Path, module: &[String], found: &mut BTreeMap<Module, PathBuf>) {
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let inner = [module, &[name.to_owned()]].concat();
        match name {
            "bin" | "tests" => {}
            _ if path.is_dir() => files(&path, &inner, found),
            "mod" | "lib" => drop(found.insert(module.into(), path)),
            _ => drop(found.insert(inner, path)),
        }
    }
}

/// The modules that each module names.
fn imports(packages: &[&str]) -> BTreeMap<Module, BTreeSet<Module>> {
    let mut modules = BTreeMap::new();
    for package in packages {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(package);
        files(&folder.join("src"), &[], &mut modules);
    }
    let of = |(module, file): (&Module, &PathBuf)| {
        let mut paths = Paths::default();
        paths.visit_file(&syn::parse_file(&std::fs::read_to_string(file).unwrap()).unwrap());
        let resolve = |path: &Vec<String>| {
            let mut target = module.clone();
            for name in path {
                let inner = [&target[..], std::slice::from_ref(name)].concat();
                match name.as_str() {
                    "crate" => target.clear(),
                    "super" => drop(target.pop()),
                    "self" => {}
                    _ if modules.contains_key(&inner) => target = inner,
                    _ => break,
                }
            }
            target
        };
        let used = paths.0.iter().map(resolve).filter(|used| used != module);
        (module.clone(), used.collect())
    };
    modules.iter().map(of).collect()
}

#[test]
fn each_layer_uses_only_those_below_it() {
    for (packages, layers) in PACKAGES {
        let row = |name: &str| {
            layers
                .iter()
                .position(|row| row.contains(&name))
                .expect(name)
        };
        for (module, used) in imports(packages) {
            for other in used {
                if let (Some(from), Some(to)) = (module.first(), other.first()) {
                    assert!(
                        from == to || row(from) < row(to),
                        "{module:?} uses {other:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn no_files_use_each_other_in_a_ring() {
    for (packages, _) in PACKAGES {
        assert_no_ring(imports(packages));
    }
}

fn assert_no_ring(mut left: BTreeMap<Module, BTreeSet<Module>>) {
    assert!(left.len() > 10);
    loop {
        let before = left.clone();
        let is_used = |module: &Module| before.values().any(|used| used.contains(module));
        left.retain(|module, used| {
            used.retain(|other| before.contains_key(other));
            is_used(module) && !used.is_empty()
        });
        if left == before {
            break;
        }
    }
    assert!(left.is_empty(), "{left:?}");
}
