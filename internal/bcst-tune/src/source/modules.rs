//! Finds the files that a crate may have under any features, by following `mod` and `include!`.
//!
//! rustc lists only the files of one build. This ignores every `#[cfg]`, and may find too many.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::tokens::tokenize;

/// The name under which the top module of a crate is known.
pub const ROOT: &str = "crate";

/// A way in which one file brings in another.
#[derive(Clone)]
struct Link {
    /// The inline modules around it.
    folders: PathBuf,
    /// `lexer` for `mod lexer;`. An `include!` has none.
    module: Option<String>,
    /// The strings of its `#[path]` attributes, or of the `include!`.
    paths: Vec<String>,
}

/// Reads each file once.
#[derive(Default)]
pub struct ModuleTrees(BTreeMap<PathBuf, Vec<Link>>);

impl ModuleTrees {
    /// The files that `root` leads to, each with the name of its module.
    pub fn files(&mut self, root: &Path, package: &Path) -> BTreeMap<PathBuf, String> {
        let (mut found, mut waiting) = (BTreeMap::new(), vec![(root.to_owned(), ROOT.to_owned())]);
        while let Some((path, module)) = waiting.pop() {
            let Ok(file) = dunce::canonicalize(&path) else {
                continue;
            };
            if found.contains_key(&file) {
                continue;
            }
            let links = self.0.entry(file.clone()).or_insert_with(|| {
                let (text, mut links) = (std::fs::read_to_string(&file), Vec::new());
                read_links(
                    tokenize(&text.unwrap_or_default()),
                    Path::new(""),
                    &mut links,
                );
                links
            });
            for link in links {
                let name = link.module.as_ref().unwrap_or(&module);
                let targets = link.targets(&path, package);
                waiting.extend(targets.into_iter().map(|target| (target, name.clone())));
            }
            found.insert(file, module);
        }
        found
    }
}

impl Link {
    /// The existing files that it may mean, if it stands in `file`.
    fn targets(&self, file: &Path, package: &Path) -> Vec<PathBuf> {
        let beside = file.parent().unwrap_or(file);
        // The modules of `a.rs` are in `a/`, but those of a crate's root or a `mod.rs` are beside it.
        let bases = [file.with_extension(""), beside.into()].map(|it| it.join(&self.folders));
        let mut targets = Vec::new();
        for path in &self.paths {
            let bases = bases.iter().map(PathBuf::as_path).chain([beside, package]);
            targets.extend(bases.map(|base| base.join(path.trim_start_matches('/'))));
        }
        if let Some(name) = &self.module {
            let name = name.trim_start_matches("r#");
            let of = |base: &PathBuf| {
                [format!("{name}.rs"), format!("{name}/mod.rs")].map(|it| base.join(it))
            };
            targets.extend(bases.iter().flat_map(of).find(|it| it.is_file()));
        }
        targets.retain(|target| target.is_file());
        targets
    }
}

fn read_links(tokens: TokenStream, folders: &Path, links: &mut Vec<Link>) {
    let (tokens, mut paths) = (Vec::from_iter(tokens), Vec::new());
    let mut rest = &tokens[..];
    while let [first, after @ ..] = rest {
        let link = |module, paths| Link {
            folders: folders.into(),
            module,
            paths,
        };
        rest = match (first, after) {
            (TokenTree::Ident(word), [TokenTree::Ident(name), end, after @ ..])
                if word == "mod" =>
            {
                let paths = std::mem::take(&mut paths);
                match end {
                    TokenTree::Group(body) => {
                        let folder = paths.into_iter().next().unwrap_or(name.to_string());
                        read_links(body.stream(), &folders.join(folder), links);
                    }
                    _ => links.push(link(Some(name.to_string()), paths)),
                }
                after
            }
            (TokenTree::Ident(word), [_, TokenTree::Group(arguments), after @ ..])
                if word == "include" =>
            {
                links.push(link(None, strings(arguments.stream(), None)));
                after
            }
            (TokenTree::Punct(mark), [TokenTree::Group(attribute), after @ ..])
                if mark.as_char() == '#' && attribute.delimiter() == Delimiter::Bracket =>
            {
                paths.extend(strings(attribute.stream(), Some("path")));
                after
            }
            (TokenTree::Group(group), _) => {
                read_links(group.stream(), folders, links);
                after
            }
            _ => after,
        };
    }
}

/// The string literals among these tokens. With a `key`, only those in `key = "…"`.
fn strings(tokens: TokenStream, key: Option<&str>) -> Vec<String> {
    let (tokens, mut found) = (Vec::from_iter(tokens), Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        let has_key = |key| at >= 2 && tokens[at - 2].to_string() == key;
        match token {
            TokenTree::Group(group) => found.extend(strings(group.stream(), key)),
            TokenTree::Literal(_) if key.is_none_or(has_key) => {
                let text = syn::parse2::<syn::LitStr>(token.clone().into());
                found.extend(text.map(|text| text.value()));
            }
            _ => {}
        }
    }
    found
}

#[test]
fn modules_are_followed_under_any_cfg() {
    let folder = tempfile::tempdir().unwrap();
    let top = dunce::canonicalize(folder.path()).unwrap();
    let root = r#"#[cfg(any())] mod a; mod b { mod c; }
        #[cfg_attr(windows, path = "../d.rs")] mod e;
        cfg_if! { if #[cfg(x)] { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/f.rs")); } }"#;
    let files = [
        ("d.rs", "", "e"),
        ("f.rs", "", ROOT),
        ("src/a/g.rs", "", "g"),
        ("src/a.rs", "mod g;", "a"),
        ("src/b/c/mod.rs", "", "c"),
        ("src/e.rs", "", "e"),
        ("src/lib.rs", root, ROOT),
    ];
    for (path, text, _) in files.into_iter().chain([("src/g.rs", "", "")]) {
        std::fs::create_dir_all(top.join(path).parent().unwrap()).unwrap();
        std::fs::write(top.join(path), text).unwrap();
    }
    let expected = files.map(|(path, _, module)| (top.join(path), module.to_owned()));
    let found = ModuleTrees::default().files(&top.join("src/lib.rs"), &top);
    assert_eq!(found, expected.into());
}
