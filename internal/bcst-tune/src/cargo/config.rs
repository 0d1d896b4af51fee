//! The few things of Cargo's configuration that the copy changes, or that a wrapper replaces.

use std::path::{Path, PathBuf};
use std::{env, fs};

use cargo_metadata::cargo_platform::{Cfg, Platform};
use toml_edit::{DocumentMut, Item, Key, Value};

use super::manifest::without_dots;

/// The values of `--config` and the configuration files, in the order in which they win.
pub struct Config(Vec<Layer>);

struct Layer {
    document: DocumentMut,
    /// The folder to which its paths are relative.
    base: PathBuf,
    /// The environment ranks below flags, and above files.
    is_flag: bool,
}

/// A setting whose value is a path.
pub struct PathSetting {
    /// Such as `patch.crates-io.lexer.path`.
    pub key: String,
    pub path: PathBuf,
}

impl Config {
    /// What cannot be read is left out. Cargo has already complained of it.
    pub fn read(flags: &[String], here: &Path) -> Self {
        let of_file = |file: &Path, is_flag| {
            Some(Layer {
                document: fs::read_to_string(file).ok()?.parse().ok()?,
                base: file.ancestors().nth(2).unwrap_or(here).into(),
                is_flag,
            })
        };
        let of_flag = |flag: &String| {
            of_file(&here.join(flag), true).or_else(|| {
                Some(Layer {
                    document: flag.parse().ok()?,
                    base: here.into(),
                    is_flag: true,
                })
            })
        };
        let home = env::var_os("CARGO_HOME").map(PathBuf::from);
        let home = home.or_else(|| Some(env::home_dir()?.join(".cargo")));
        let folders = here.ancestors().map(|it| it.join(".cargo")).chain(home);
        let files = folders.filter_map(|folder| {
            let names = ["config", "config.toml"];
            names.iter().find_map(|it| of_file(&folder.join(it), false))
        });
        Self(Vec::from_iter(
            flags.iter().rev().filter_map(of_flag).chain(files),
        ))
    }

    /// The packages that `[patch]` names by path.
    pub fn patches(&self) -> Vec<PathSetting> {
        self.paths(|layer, found| {
            for (registry, patches) in entries(layer.document.get("patch")) {
                for (name, patch) in entries(Some(patches)) {
                    let key = format!("patch.{}.{}.path", Key::new(registry), Key::new(name));
                    found(key, patch.get("path"));
                }
            }
        })
    }

    /// The variables of `[env]` that have `relative = true`.
    pub fn relative_variables(&self) -> Vec<PathSetting> {
        self.paths(|layer, found| {
            for (name, variable) in entries(layer.document.get("env")) {
                let is_relative = variable.get("relative").and_then(Item::as_bool) == Some(true);
                let key = format!("env.{}.value", Key::new(name));
                found(key, variable.get("value").filter(|_| is_relative));
            }
        })
    }

    /// For each key that `find` names, the path that the first layer with that key gives it.
    fn paths(
        &self,
        find: impl Fn(&Layer, &mut dyn FnMut(String, Option<&Item>)),
    ) -> Vec<PathSetting> {
        let (mut seen, mut settings) = (Vec::new(), Vec::new());
        for layer in &self.0 {
            find(layer, &mut |key, value| {
                if let Some(path) = value
                    .and_then(Item::as_str)
                    .filter(|_| !seen.contains(&key))
                {
                    let (key, path) = (key.clone(), without_dots(&layer.base.join(path)));
                    settings.push(PathSetting { key, path });
                }
                seen.push(key);
            });
        }
        settings
    }

    /// The user's `build.rustc-wrapper`, such as sccache.
    pub fn rustc_wrapper(&self) -> Option<String> {
        let configured = || {
            let (value, base) = self.get(&["build", "rustc-wrapper"])?;
            Some(program(value.as_str()?, &base))
        };
        let wrapper = env::var("RUSTC_WRAPPER").ok().or_else(configured);
        wrapper.filter(|wrapper| !wrapper.is_empty())
    }

    /// The words of the user's runner for a target, which may be none.
    pub fn runner(&self, triple: &str, cfg: &[Cfg]) -> Vec<String> {
        let targets = self
            .0
            .iter()
            .flat_map(|it| entries(it.document.get("target")));
        let mut fitting = targets.map(|(name, _)| name).filter(|name| {
            let platform = name.parse::<Platform>();
            platform.is_ok_and(|platform| platform.matches(triple, cfg))
        });
        let of = |target| self.get(&["target", target, "runner"]);
        let Some((runner, base)) = of(triple).or_else(|| fitting.find_map(of)) else {
            return Vec::new();
        };
        let words = match (runner.as_str(), runner.as_array()) {
            (Some(line), _) => Vec::from_iter(line.split_whitespace()),
            (_, list) => Vec::from_iter(list.into_iter().flatten().filter_map(Value::as_str)),
        };
        let Some((first, rest)) = words.split_first() else {
            return Vec::new();
        };
        let rest = rest.iter().map(|word| (*word).to_owned());
        [program(first, &base)].into_iter().chain(rest).collect()
    }

    /// The value that wins, and the folder to which it is relative.
    fn get(&self, key: &[&str]) -> Option<(Item, PathBuf)> {
        let of_layers = |is_flag| {
            let mut layers = self.0.iter().filter(|layer| layer.is_flag == is_flag);
            layers.find_map(|layer| {
                let top = layer.document.as_item();
                let item = key.iter().try_fold(top, |table, name| table.get(name))?;
                Some((item.clone(), layer.base.clone()))
            })
        };
        let of_environment = || {
            let value = env::var(variable(key)).ok()?;
            Some((toml_edit::value(value), env::current_dir().ok()?))
        };
        of_layers(true)
            .or_else(of_environment)
            .or_else(|| of_layers(false))
    }
}

/// The environment variable for a key, such as `CARGO_BUILD_RUSTC_WRAPPER`.
pub fn variable(key: &[&str]) -> String {
    format!("CARGO_{}", key.join("_").replace(['-', '.'], "_")).to_uppercase()
}

/// A name with a slash is a path, and any other is looked for in `PATH`.
fn program(name: &str, base: &Path) -> String {
    match name.contains(['/', '\\']) {
        true => base.join(name).to_string_lossy().into(),
        false => name.into(),
    }
}

fn entries(table: Option<&Item>) -> impl Iterator<Item = (&str, &Item)> {
    let table = table.and_then(Item::as_table_like);
    table.into_iter().flat_map(|table| table.iter())
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn flags_win_over_files_and_paths_start_at_their_layer() {
        let folder = tempfile::tempdir().unwrap();
        let (top, here) = (folder.path(), folder.path().join("member"));
        fs::create_dir(top.join(".cargo")).unwrap();
        let file = "patch.crates-io = { a.path = 'a', b.path = 'b' }
            env = { X = { value = 'x', relative = true }, Y = 'y' }
            target.'cfg(odd)'.runner = 'bin/emulate -q'";
        fs::write(top.join(".cargo/config.toml"), file).unwrap();
        let config = Config::read(&["patch.crates-io.b.path = 'own'".into()], &here);
        let pairs =
            |all: Vec<PathSetting>| Vec::from_iter(all.into_iter().map(|it| (it.key, it.path)));
        let patches = [
            ("patch.crates-io.b.path".to_owned(), here.join("own")),
            ("patch.crates-io.a.path".to_owned(), top.join("a")),
        ];
        assert_eq!(pairs(config.patches())[..2], patches);
        assert_eq!(
            pairs(config.relative_variables())[0],
            ("env.X.value".into(), top.join("x"))
        );
        let runner = config.runner("odd-none", &["odd".parse().unwrap()]);
        assert_eq!(runner, [top.join("bin/emulate").to_str().unwrap(), "-q"]);
        assert!(config.runner("even-none", &[]).is_empty());
    }
}
