//! Gives the user's `match` a function of its own, and puts a table or a tree before it.
//!
//! If the `match` is a function's whole body, its lines stay where they are:
//!
//! ```text
//! fn kind(c: char) -> Kind {        fn kind(c: char) -> Kind {
//!                                       …the table or the tree…
//!                                   }
//!
//!                                   fn kind_by_match(c: char) -> Kind {
//!     match c { … }                     match c { … }
//! }                                 }
//! ```
//!
//! The new function has the same signature, module and `impl`, so each name in the body means what
//! it did. It inherits no `#[track_caller]`: trait methods and unknown attributes are left alone.
//!
//! Any other `match` moves to a new function after the item that had it, and only if its arms are
//! constants whose names mean the same there. A call takes its place, and evaluates the scrutinee
//! once, with temporaries that live as long as before.

use super::candidate::{Candidate, Slot};
use crate::source::{Edit, Hint, Item, Lookup, Piece, Place, Sources, WholeBody, layout};

/// Forces inlining only in optimised builds, since it would swell the stack frames of the others.
pub const ALWAYS: &str = "#[cfg_attr(not(debug_assertions), inline(always))]";

/// The code that stands before the user's.
pub struct Front {
    pub body: String,
    pub attributes: Vec<&'static str>,
    /// Whether the compiler calls the user's code to fill a table.
    pub is_filled: bool,
    /// Whether the user's code is inlined at hot leaves, and called through `rare` at the others.
    pub has_leaves: bool,
    /// Whether it is so much shorter than the user's code that it should be `#[inline]`.
    pub is_inline: bool,
}

/// A lookup, and the names of the functions that it gets.
pub struct Extraction<'a> {
    pub sources: &'a Sources,
    pub place: Place,
    pub lookup: &'a Lookup,
    whole_body: Option<&'a WholeBody>,
    name: String,
    rare_name: String,
    front_name: String,
}

impl<'a> Extraction<'a> {
    /// `is_filled` asks for a `const fn` of the key alone. It is `None` if there can be none.
    pub fn new(
        sources: &'a Sources,
        place: Place,
        lookup: &'a Lookup,
        is_filled: bool,
    ) -> Option<Self> {
        // A constant inside a method cannot name `Self`.
        let fits = |body: &&WholeBody| {
            !is_filled || (body.arguments.len() == 1 && body.prefix != "Self::")
        };
        let whole_body = lookup.whole_body.as_ref().filter(fits);
        (whole_body.is_some() || lookup.movable.is_some()).then_some(())?;
        (!is_filled || lookup.constant_type.is_some()).then_some(())?;
        let stem = match whole_body {
            Some(_) => lookup.stem.clone(),
            None => sources.stem_for(place, &lookup.stem, lookup.movable.as_ref()?.range.start),
        };
        let name = |ending: &str| {
            sources.free_name(sources.files[place.file].krate, &format!("{stem}{ending}"))
        };
        Some(Self {
            sources,
            place,
            lookup,
            whole_body,
            name: name(lookup.ending),
            rare_name: name("_rare"),
            front_name: name(if is_filled { "_by_table" } else { "_by_tree" }),
        })
    }

    /// The name of the function that has the user's code.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The path of that function.
    pub fn path(&self) -> String {
        format!(
            "{}{}",
            self.whole_body.map_or("", |it| &it.prefix),
            self.name
        )
    }

    /// A call of that function.
    pub fn call(&self) -> String {
        self.call_of(&self.name)
    }

    /// A call of that function which is not inlined.
    pub fn rare_call(&self) -> String {
        self.call_of(&self.rare_name)
    }

    fn call_of(&self, name: &str) -> String {
        match self.whole_body {
            Some(body) => format!("{}{name}({})", body.prefix, body.arguments.join(", ")),
            None => format!("{name}({})", self.lookup.variable),
        }
    }

    /// Gives `candidate` the edits, and the slots of all that they change.
    pub fn write(&self, front: &Front, candidate: &mut Candidate) -> Option<()> {
        let Some(body) = self.whole_body else {
            candidate.edits = self.move_out(front)?;
            // No other edit can follow the arms to their new place.
            if let Slot::Lookup(id) = candidate.slots[0] {
                let sites = &self.sources.sites;
                let branches = sites.matches[id]
                    .conditional
                    .iter()
                    .flat_map(|it| &sites.conditionals[*it].branches);
                candidate
                    .slots
                    .extend(branches.map(|it| Slot::Branch(*it)).chain([Slot::Arms(id)]));
            }
            return Some(());
        };
        let text = self.sources.text(self.place);
        let lines = |lines: &str| layout::lines_at(text, body.start, lines);
        let function = self.place.function?;
        let is_inline = front.is_inline
            && !body.has_inline
            && self.sources.sites.functions[function].hint == Hint::None;
        candidate
            .slots
            .extend(is_inline.then_some(Slot::Function(function)));
        let attributes = is_inline
            .then_some("#[inline]")
            .into_iter()
            .chain(front.attributes.iter().copied());
        let attributes = String::from_iter(attributes.map(|it| format!("{it}\n")));
        let added = self.functions(front, body.is_const, &body.signature, &body.attributes);
        let new_body = format!("\n    {}\n}}\n\n{added}", indent(&front.body));
        candidate.edits = vec![Edit::after(body.open, lines(&new_body))];
        if !attributes.is_empty() {
            candidate.edits.push(Edit::around(
                body.start..body.start + 1,
                lines(&attributes),
                "",
            ));
        }
        Some(())
    }

    /// The function for rare keys if there is one, and the head of the function for the user's code.
    fn functions(
        &self,
        front: &Front,
        is_const: bool,
        signature: &str,
        attributes: &[String],
    ) -> String {
        let attributes = String::from_iter(attributes.iter().map(|it| format!("{it}\n")));
        let keyword = |is_const| if is_const { "const fn" } else { "fn" };
        let head = format!(
            "{} {}{signature} {{",
            keyword(is_const || front.is_filled),
            self.name
        );
        match front.has_leaves {
            false => format!("{attributes}{head}"),
            true => format!(
                "{attributes}#[inline(never)]\n{} {}{signature} {{\n    {}\n}}\n\n{attributes}{ALWAYS}\n{head}",
                keyword(is_const),
                self.rare_name,
                self.call()
            ),
        }
    }

    fn move_out(&self, front: &Front) -> Option<Vec<Edit>> {
        let (movable, text) = (self.lookup.movable.as_ref()?, self.sources.text(self.place));
        let is_const = self.sources.sites.functions[self.place.function?]
            .const_keyword
            .is_some();
        let Lookup {
            variable,
            key_type,
            constant_type,
            ..
        } = self.lookup;
        let signature = format!("({variable}: {key_type}) -> {}", constant_type.as_ref()?);
        let inherited = &movable.item.attributes;
        let attributes = inherited
            .iter()
            .map(String::as_str)
            .chain(["#[inline]"])
            .chain(front.attributes.iter().copied());
        let head = format!(
            "{}{}fn {}{signature} {{\n    {}\n}}\n\n{}\n    ",
            String::from_iter(attributes.map(|it| format!("{it}\n"))),
            if is_const { "const " } else { "" },
            self.front_name,
            indent(&front.body),
            self.functions(front, is_const, &signature, inherited),
        );
        let lines = |lines: &str| layout::lines_at(text, movable.item.start, lines);
        let code = layout::moved(
            &movable.code,
            &layout::new_line(text, movable.range.start),
            &lines("\n    "),
        );
        let added = [lines(&format!("\n\n{head}")), code, lines("\n}")].concat();
        // As an arm, a `match` needs no comma after it, but a call does.
        let (before, after) = (
            text[..movable.range.start].trim_end(),
            text[movable.range.end..].trim_start(),
        );
        let needs_comma = before.ends_with("=>")
            && text[..movable.range.end].ends_with('}')
            && !after.starts_with([',', '.', '?']);
        let call = vec![
            format!("{}(", self.front_name).into(),
            Piece::Source(movable.key.clone()),
            if needs_comma { ")," } else { ")" }.to_owned().into(),
        ];
        Some(vec![
            Edit::new(movable.range.clone(), call),
            Edit::after(movable.item.close, added),
        ])
    }
}

/// The edit that adds a function after an item, with the item's `#[cfg]`s after the doc comment.
pub fn add_after(item: &Item, text: &str, comment: &str, function: &str) -> Edit {
    let attributes = String::from_iter(item.attributes.iter().map(|it| format!("{it}\n")));
    let lines = format!("\n\n{comment}\n{attributes}{function}");
    Edit::after(item.close, layout::lines_at(text, item.start, &lines))
}

/// Indents all lines but the first.
pub fn indent(lines: &str) -> String {
    lines.replace('\n', "\n    ")
}
