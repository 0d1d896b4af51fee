//! The settings of Cargo's configuration that name a path in the workspace, or a program that
//! tune's wrappers replace. Cargo applies all others itself.
//!
//! They are read from the files, since `cargo config get` is unstable.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

use cargo_metadata::cargo_platform::{Cfg, Platform};
use toml_edit::{DocumentMut, Item, Key, Value};

use super::manifest::without_dots;

/// The values of `--config` and the configuration files, the highest precedence first.
pub struct Config(Vec<Layer>);

struct Layer {
    document: DocumentMut,
    /// The folder to which its paths are relative.
    base: PathBuf,
    /// Whether it comes from `--config`. Environment variables rank below that, and above files.
    is_flag: bool,
}

/// A setting whose value is a path.
pub struct PathSetting {
    /// Such as `patch.crates-io.lexer.path`.
    pub key: String,
    /// The folder to which the value is relative.
    pub base: PathBuf,
    pub value: String,
}

impl PathSetting {
    /// The absolute path, without `..`.
    pub fn path(&self) -> PathBuf {
        without_dots(&self.base.join(&self.value))
    }
}

impl Config {
    /// Skips what cannot be read, since `cargo metadata` has already reported it.
    pub fn read(flags: &[String], here: &Path) -> Self {
        let mut config = Self(Vec::new());
        for flag in flags.iter().rev() {
            if here.join(flag).is_file() {
                config.add_file(&here.join(flag), true, &mut BTreeSet::new());
            } else if let Ok(document) = flag.parse() {
                let layer = Layer {
                    document,
                    base: here.into(),
                    is_flag: true,
                };
                config.add(layer, here, &mut BTreeSet::new());
            }
        }
        let home = env::var_os("CARGO_HOME").filter(|it| !it.is_empty());
        let home = home.map(|it| here.join(it));
        let home = home.or_else(|| Some(env::home_dir()?.join(".cargo")));
        for folder in here.ancestors().map(|it| it.join(".cargo")).chain(home) {
            let files = ["config", "config.toml"].map(|name| folder.join(name));
            if let Some(file) = files.iter().find(|it| it.is_file()) {
                config.add_file(file, false, &mut BTreeSet::new());
            }
        }
        config
    }

    /// `seen` holds the files that were read so far, and so ends a cycle of includes.
    fn add_file(&mut self, file: &Path, is_flag: bool, seen: &mut BTreeSet<PathBuf>) -> Option<()> {
        let layer = Layer {
            document: fs::read_to_string(file).ok()?.parse().ok()?,
            base: file.ancestors().take(3).last()?.into(),
            is_flag,
        };
        if seen.insert(dunce::canonicalize(file).ok()?) {
            self.add(layer, file.parent()?, seen);
        }
        Some(())
    }

    /// Adds a layer and, below it, the files in its `include` list, which are relative to `folder`.
    fn add(&mut self, layer: Layer, folder: &Path, seen: &mut BTreeSet<PathBuf>) {
        let list = layer.document.get("include").cloned();
        let list = list.and_then(|it| it.into_value().ok());
        let is_flag = layer.is_flag;
        self.0.push(layer);
        let list = Vec::from_iter(list.iter().filter_map(Value::as_array).flatten());
        for entry in list.into_iter().rev() {
            let in_table = || entry.as_inline_table()?.get("path")?.as_str();
            if let Some(path) = entry.as_str().or_else(in_table) {
                self.add_file(&folder.join(path), is_flag, seen);
            }
        }
    }

    /// The packages that `[patch]` names by path.
    pub fn patches(&self) -> Vec<PathSetting> {
        let registries = self.keys(&["patch"]).into_iter();
        let patches = registries.flat_map(|registry| {
            let names = self.keys(&["patch", registry]).into_iter();
            names.filter_map(move |name| self.path_setting(&["patch", registry, name, "path"]))
        });
        patches.collect()
    }

    /// The variables of `[env]` that have `relative = true`.
    pub fn relative_variables(&self) -> Vec<PathSetting> {
        let is_relative = |name: &&str| {
            let relative = self.in_layers(&["env", name, "relative"]).next();
            relative.is_some_and(|(item, _)| item.as_bool() == Some(true))
        };
        let names = self.keys(&["env"]).into_iter().filter(is_relative);
        let settings = names.filter_map(|name| self.path_setting(&["env", name, "value"]));
        settings.collect()
    }

    /// The folders in `paths`. The packages in and under them override dependencies.
    pub fn overrides(&self) -> Vec<PathBuf> {
        let folders = self.in_layers(&["paths"]).flat_map(|(list, layer)| {
            strings(list).map(|path| without_dots(&layer.base.join(path)))
        });
        folders.collect()
    }

    /// Whether `build.build-dir` keeps intermediate files outside the target folder.
    pub fn has_build_dir(&self) -> bool {
        self.get(&["build", "build-dir"]).is_some()
    }

    /// The user's `build.rustc-wrapper`, such as sccache.
    pub fn rustc_wrapper(&self) -> Option<String> {
        let (value, base) = match env::var("RUSTC_WRAPPER") {
            Ok(value) => (toml_edit::value(value), env::current_dir().ok()?),
            Err(_) => self.get(&["build", "rustc-wrapper"])?,
        };
        let name = value.as_str().filter(|name| !name.is_empty())?;
        Some(program(name, &base))
    }

    /// The user's runner for a target and its arguments. It is empty if there is none.
    pub fn runner(&self, triple: &str, cfg: &[Cfg]) -> Vec<String> {
        let mut matching = self.keys(&["target"]).into_iter().filter(|name| {
            let platform = name.parse::<Platform>();
            platform.is_ok_and(|platform| platform.matches(triple, cfg))
        });
        let of = |target| self.get(&["target", target, "runner"]);
        let Some((runner, base)) = of(triple).or_else(|| matching.find_map(of)) else {
            return Vec::new();
        };
        let words = match runner.as_str() {
            Some(line) => Vec::from_iter(line.split_whitespace()),
            None => Vec::from_iter(strings(&runner)),
        };
        let Some((first, rest)) = words.split_first() else {
            return Vec::new();
        };
        let rest = rest.iter().map(|word| (*word).to_owned());
        [program(first, &base)].into_iter().chain(rest).collect()
    }

    /// The value for `--config` that makes `name` the runner. It is `None` if the environment
    /// variable is enough, which is when no other `--config` sets the runner of this triple.
    pub fn runner_flag(&self, triple: &str, name: &str) -> Option<String> {
        let key = ["target", triple, "runner"];
        let (runner, _) = self.in_layers(&key).find(|(_, layer)| layer.is_flag)?;
        // Cargo refuses to merge a string with an array.
        Some(match runner.is_array() {
            true => format!("{}=[{name:?}]", dotted(&key)),
            false => format!("{}={name:?}", dotted(&key)),
        })
    }

    /// The value that wins, and the folder to which it is relative.
    fn get(&self, key: &[&str]) -> Option<(Item, PathBuf)> {
        let first = self.in_layers(key).next();
        match env::var(variable(key)) {
            Ok(value) if first.is_none_or(|(_, layer)| !layer.is_flag) => {
                Some((toml_edit::value(value), env::current_dir().ok()?))
            }
            _ => first.map(|(item, layer)| (item.clone(), layer.base.clone())),
        }
    }

    fn path_setting(&self, key: &[&str]) -> Option<PathSetting> {
        let (item, layer) = self.in_layers(key).next()?;
        Some(PathSetting {
            key: dotted(key),
            base: layer.base.clone(),
            value: item.as_str()?.into(),
        })
    }

    /// The value of `key` in each layer that has it.
    fn in_layers<'a>(&'a self, key: &[&str]) -> impl Iterator<Item = (&'a Item, &'a Layer)> {
        self.0.iter().filter_map(move |layer| {
            let top = layer.document.as_item();
            let item = key.iter().try_fold(top, |table, name| table.get(name))?;
            Some((item, layer))
        })
    }

    /// The keys that the table at `key` has in any layer.
    fn keys(&self, key: &[&str]) -> BTreeSet<&str> {
        let tables = self.in_layers(key).filter_map(|it| it.0.as_table_like());
        tables.flat_map(|it| it.iter()).map(|it| it.0).collect()
    }
}

/// The environment variable for a key, such as `CARGO_BUILD_RUSTC_WRAPPER`.
pub fn variable(key: &[&str]) -> String {
    format!("CARGO_{}", key.join("_").replace(['-', '.'], "_")).to_uppercase()
}

/// A key as TOML has it, such as `target."cfg(unix)".runner`.
fn dotted(key: &[&str]) -> String {
    Vec::from_iter(key.iter().map(|part| Key::new(*part).to_string())).join(".")
}

/// A name with a slash is a path, and any other is looked for in `PATH`.
fn program(name: &str, base: &Path) -> String {
    match name.contains(['/', '\\']) {
        true => base.join(name).to_string_lossy().into(),
        false => name.into(),
    }
}

fn strings(list: &Item) -> impl Iterator<Item = &str> {
    let values = list.as_array().into_iter().flatten();
    values.filter_map(Value::as_str)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn pairs(settings: Vec<PathSetting>) -> Vec<(String, PathBuf)> {
        Vec::from_iter(settings.iter().map(|it| (it.key.clone(), it.path())))
    }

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
        let patches = pairs(config.patches());
        assert!(patches.contains(&("patch.crates-io.a.path".into(), top.join("a"))));
        assert!(patches.contains(&("patch.crates-io.b.path".into(), here.join("own"))));
        let variables = pairs(config.relative_variables());
        assert!(variables.contains(&("env.X.value".into(), top.join("x"))));
        let runner = config.runner("odd-none", &["odd".parse().unwrap()]);
        assert_eq!(runner, [top.join("bin/emulate").to_str().unwrap(), "-q"]);
        assert!(config.runner("even-none", &[]).is_empty());
    }

    #[test]
    fn a_file_wins_over_its_includes_and_a_later_include_over_an_earlier() {
        let folder = tempfile::tempdir().unwrap();
        let top = folder.path();
        fs::create_dir_all(top.join(".cargo/more")).unwrap();
        for (name, text) in [
            (
                "config.toml",
                "include = ['a.toml', { path = 'more/b.toml' }, { path = 'no.toml', optional = true }]
                 target.one.runner = 'own'",
            ),
            ("a.toml", "target = { two.runner = 'a', three.runner = 'a' }"),
            (
                "more/b.toml",
                "target = { one.runner = 'b', two.runner = 'b' }\n[[include]]\npath = 'c.toml'",
            ),
            ("more/c.toml", "include = ['../config.toml']\npaths = ['c']"),
        ] {
            fs::write(top.join(".cargo").join(name), text).unwrap();
        }
        let config = Config::read(&[], top);
        let runners = ["one", "two", "three"].map(|it| config.runner(it, &[]).concat());
        assert_eq!(runners, ["own", "b", "a"]);
        assert_eq!(config.overrides()[0], top.join(".cargo/c"));
    }
}
