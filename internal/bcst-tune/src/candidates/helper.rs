//! Adds a small function to a crate, for the edits that call it.
//!
//! It goes into the crate's root, unless another target may compile the calling file too, under
//! any features. Such a file gets a function of its own, which is then wherever the file is.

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
        // Another target that has the file would not have this crate's root.
        let home = if file.is_shared { place.file } else { root? };
        let path = match (place.within, file.is_shared) {
            // Any module may expand a macro, and no path leads from all of them to this file.
            (Within::Macro, true) => return None,
            (_, true) => "super::".repeat(place.module_depth),
            // A path that is not needed would trip the lint `unused_qualifications`.
            (Within::Code, _) if home == place.file && place.module_depth == 0 => String::new(),
            (Within::Macro, _) if home == place.file && !file.text.contains("mod ") => {
                String::new()
            }
            _ => "crate::".into(),
        };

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
