//! Adds a small function to a crate, for the edits that call it.

use crate::source::{Edit, FileId, Place, Sources, Within, layout};

/// The function's name, which gets a number if it is taken, and what stands around it.
pub struct Helper {
    pub comment: &'static str,
    pub before: &'static str,
    pub name: &'static str,
    pub after: &'static str,
}

/// The edit that adds a helper to a file.
#[derive(Clone)]
pub struct Definition {
    pub name: &'static str,
    pub file: FileId,
    pub edit: Edit,
}

impl Helper {
    /// The path by which `place` can call it, and its definition unless an earlier run has added that.
    pub fn at(&self, sources: &Sources, place: Place) -> Option<(String, Option<Definition>)> {
        let (file, root) = (&sources.files[place.file], sources.crate_of(place).root);
        // Another crate that has the file would not have this crate's root.
        let home = if file.is_shared { place.file } else { root? };
        // A path that is not needed would trip the lint `unused_qualifications`.
        let is_beside =
            file.is_shared || (home == place.file && is_in_top_module(&file.text, place));
        let path = if is_beside { "" } else { "crate::" };

        let text = &sources.files[home].text;
        let item = |name: &str| format!("{}{name}{}", self.before, self.after);
        let numbered = (2..10).map(|number| format!("{}_{number}", self.name));
        let mut earlier = [self.name.into()].into_iter().chain(numbered);
        let present = text.replace('\r', "").replace(layout::step(text), "    ");
        if let Some(name) = earlier.find(|name| present.contains(&format!("\n{}", item(name)))) {
            return Some((format!("{path}{name}"), None));
        }

        let name = sources.free_name(file.krate, self.name);
        let mut own_files = sources.files.iter().filter(|it| it.krate == file.krate);
        let may_be_unused = own_files.any(|it| it.text.replace("cfg(test)", "").contains("cfg("));
        let allow = if may_be_unused {
            "#[allow(dead_code)]\n"
        } else {
            ""
        };
        let item = format!("/// {}\n{allow}{}\n", self.comment, item(&name));
        let definition = Definition {
            name: self.name,
            file: home,
            edit: append(text, &item.replace("    ", layout::step(text)))?,
        };
        Some((format!("{path}{name}"), Some(definition)))
    }
}

/// Whether a place in the root file of a crate is surely in no other module.
fn is_in_top_module(text: &str, place: Place) -> bool {
    let may_open_module = |line: &str| {
        let code = line.trim();
        code.contains("mod ")
            && !code.starts_with("//")
            && (code.contains('{') || !code.ends_with(';'))
    };
    match place.within {
        Within::Code => !text.lines().take(place.line).any(may_open_module),
        // Any module may expand a macro.
        _ => !text.contains("mod "),
    }
}

/// The edit that adds an item to a file: at its end, or before the tests there.
fn append(text: &str, item: &str) -> Option<Edit> {
    let line = layout::new_line(text, 0);
    let line = line.trim_end_matches([' ', '\t']);
    let (item, tests) = (
        item.replace('\n', line),
        format!("{line}{line}#[cfg(test)]{line}mod "),
    );
    Some(match text.rfind(&tests) {
        Some(at) => Edit::after(at + 2 * line.len() - 1, item + line),
        None => {
            let last = text.char_indices().next_back()?.0;
            let gap = line.repeat(if text.ends_with('\n') { 1 } else { 2 });
            Edit::around(last..text.len(), "", gap + &item)
        }
    })
}
