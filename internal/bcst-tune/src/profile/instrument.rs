//! Inserts counters into the copy of the source, and removes those that fail to build.
//!
//! ```text
//! fn kind(b: u8) -> Kind {        fn kind(b: u8) -> Kind { let _call = bcst_probe::enter(0);
//!     match b {                       match *bcst_probe::seen(0, &(b)) {
//!         b' ' => Space,                  b' ' => { bcst_probe::hit(1); Space },
//!         _ => Other,                     _ => { bcst_probe::hit(2); Other },
//! ```

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::constness::{KeptConst, const_fns};
use super::counts::Profile;
use super::probe_crate::PROBE;
use crate::cargo::Diagnostic;
use crate::source::{
    Body, BranchId, ConditionalId, Edit, Edited, FileId, FunctionId, Id, Key, MatchId, Piece,
    Place, SearchId, Sources, Within,
};

const EXPORTED: &str = "it is in an exported macro, which other crates expand too";
const CONSTANT: &str = "it runs at compile time too, where nothing can be counted";
/// How rustc may name the probe's functions in an error.
const PROBE_CALLS: [&str; 6] = [
    PROBE,
    "`enter`",
    "`hit`",
    "`either`",
    "`seen::",
    "`seeing::",
];

/// What is put into the copy for one site.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Counter {
    Calls(FunctionId),
    Branches(ConditionalId),
    Keys(MatchId),
    Search(SearchId),
    /// Removes `const` from a function, so that it can call the probe.
    NotConst(FunctionId),
    /// Wraps the global allocator with this index.
    Allocator(usize),
}

pub struct Instrumented<'a> {
    sources: &'a Sources,
    staying: KeptConst,
    /// The counters that did not build, and why.
    failed: BTreeMap<Counter, String>,
    /// The files as they now are.
    edited: BTreeMap<FileId, Edited<Counter>>,
}

impl<'a> Instrumented<'a> {
    pub fn new(sources: &'a Sources) -> Self {
        let staying = KeptConst::new(&sources.sites);
        Self {
            sources,
            staying,
            failed: BTreeMap::new(),
            edited: BTreeMap::new(),
        }
    }

    /// The text of each instrumented file, with all counters that have not failed.
    pub fn texts(&mut self) -> BTreeMap<PathBuf, String> {
        let files = &self.sources.files;
        'anew: loop {
            let mut edits = BTreeMap::<FileId, Vec<_>>::new();
            for counter in self.counters() {
                let of_file = edits.entry(self.place(counter).file).or_default();
                of_file.extend(self.edits(counter).into_iter().map(|edit| (counter, edit)));
            }
            self.edited.clear();
            for (file, edits) in &edits {
                let (text, edits) = (
                    &files[*file].text,
                    edits.iter().map(|(owner, edit)| (*owner, edit)),
                );
                match Edited::new(text, 0..text.len(), edits.collect()) {
                    Ok(edited) => drop(self.edited.insert(*file, edited)),
                    Err([_, inner]) => {
                        self.failed
                            .insert(inner, "its counter overlaps another".into());
                        continue 'anew;
                    }
                }
            }
            let texts = self
                .edited
                .iter()
                .map(|(file, it)| (files[*file].path.clone(), it.text.clone()));
            return texts.collect();
        }
    }

    /// An empty profile: 0 calls for each instrumented function, and the reason for each `match` that
    /// could not be instrumented.
    pub fn start_profile(&self) -> Profile {
        let (sites, mut profile) = (&self.sources.sites, Profile::default());
        let functions = sites.functions.ids();
        let counted = functions.filter(|id| self.why_left_out(Counter::Calls(*id)).is_none());
        profile.calls.extend(counted.map(|id| (id, 0)));
        for (at, site) in sites.matches.entries() {
            let keys = self.has_keys(at).then_some(Counter::Keys(at));
            let why_left_outs = site
                .conditional
                .map(Counter::Branches)
                .into_iter()
                .chain(keys)
                .map(|it| self.why_left_out(it));
            let reason = why_left_outs
                .collect::<Option<Vec<_>>>()
                .and_then(|all| all.into_iter().next());
            profile
                .skipped
                .extend(reason.map(|reason| (at, reason.to_owned())));
        }
        profile
    }

    /// Removes the counters that caused these errors, or restores a `const`. Returns whether anything
    /// changed.
    pub fn remove_failed(&mut self, errors: &[Diagnostic]) -> bool {
        let (sites, before) = (
            &self.sources.sites,
            (self.failed.len(), self.staying.0.len()),
        );
        for error in errors {
            let owner = error.places.iter().find_map(|place| self.origin(place)?.2);
            let is_of_probe = PROBE_CALLS.iter().any(|call| error.message.contains(call));
            if error.message.contains("non-const") && !is_of_probe {
                self.staying.add_named_in(&error.message, sites);
            } else if let Some(owner) = owner {
                self.failed
                    .insert(owner, reason(error, "it does not build with a counter"));
            }
        }
        if (self.failed.len(), self.staying.0.len()) != before {
            return true;
        }
        // No error points into a counter. Remove those in the same function, and failing that in the
        // same file.
        for is_wide in [false, true] {
            for error in errors {
                let reason = reason(error, "it is near an error of the counting build");
                let suspects = self.suspects(error, is_wide);
                self.failed
                    .extend(suspects.into_iter().map(|it| (it, reason.clone())));
            }
            if self.failed.len() > before.0 || self.staying.add_all(sites) {
                return true;
            }
        }
        false
    }

    fn suspects(&self, error: &Diagnostic, is_wide: bool) -> Vec<Counter> {
        let Some((file, offset, owner)) = error.places.iter().find_map(|place| self.origin(place))
        else {
            return Vec::new();
        };
        let functions = &self.sources.sites.functions;
        let is_near = |counter: &Counter| {
            let place = self.place(*counter);
            let is_in_function = || {
                place
                    .function
                    .is_some_and(|it| functions[it].range.contains(&offset))
            };
            !matches!(counter, Counter::NotConst(_))
                && place.file == file
                && (is_wide || is_in_function())
        };
        match owner.filter(|it| !self.failed.contains_key(it)) {
            Some(owner) => vec![owner],
            None => self.counters().filter(is_near).collect(),
        }
    }

    /// Maps a position in an instrumented file to the file, the original offset, and the counter there.
    fn origin(
        &self,
        (path, offset): &(PathBuf, usize),
    ) -> Option<(FileId, usize, Option<Counter>)> {
        let (file, edited) = self
            .edited
            .iter()
            .find(|(file, _)| self.sources.files[**file].path == *path)?;
        let (offset, owner) = edited.origin(*offset);
        Some((*file, offset, owner))
    }

    fn counters(&self) -> impl Iterator<Item = Counter> {
        let sites = &self.sources.sites;
        let all = sites
            .functions
            .ids()
            .map(Counter::Calls)
            .chain(sites.conditionals.ids().map(Counter::Branches))
            .chain(
                sites
                    .matches
                    .ids()
                    .filter(|at| self.has_keys(*at))
                    .map(Counter::Keys),
            )
            .chain((0..sites.allocators.len()).map(Counter::Allocator))
            .chain(sites.searches.ids().map(Counter::Search))
            .chain(const_fns(sites).map(Counter::NotConst));
        all.filter(|counter| self.why_left_out(*counter).is_none())
    }

    /// Whether a `match` is surely on numbers, characters or strings.
    fn has_keys(&self, site: MatchId) -> bool {
        let site = &self.sources.sites.matches[site];
        site.literals().next().is_some() || site.lookup.is_some()
    }

    /// Why a counter is left out.
    fn why_left_out(&self, counter: Counter) -> Option<&str> {
        let place = self.place(counter);
        match place.within {
            Within::ExportedMacro => Some(EXPORTED),
            Within::Constant => Some(CONSTANT),
            _ if place
                .function
                .is_some_and(|it| self.staying.0.contains(&it)) =>
            {
                Some(CONSTANT)
            }
            _ => self.failed.get(&counter).map(String::as_str),
        }
    }

    fn place(&self, counter: Counter) -> Place {
        let sites = &self.sources.sites;
        match counter {
            Counter::Calls(at) | Counter::NotConst(at) => Place {
                function: Some(at),
                ..sites.functions[at].place
            },
            Counter::Branches(at) => sites.conditionals[at].place,
            Counter::Keys(at) => sites.matches[at].place,
            Counter::Search(at) => sites.searches[at].place,
            Counter::Allocator(at) => sites.allocators[at].place,
        }
    }

    fn edits(&self, counter: Counter) -> Vec<Edit> {
        let sites = &self.sources.sites;
        match counter {
            Counter::Calls(at) => {
                let call = match sites.functions[at].is_async {
                    true => "called",
                    false => "enter",
                };
                let statement = format!(" let _{PROBE} = {PROBE}::{call}({});", at.index());
                vec![Edit::around(
                    sites.functions[at].opening.clone(),
                    "",
                    statement,
                )]
            }
            Counter::Allocator(at) => {
                let site = &sites.allocators[at];
                let attribute = &self.sources.text(site.place)[site.attribute.clone()];
                let wrapper = format!(
                    " {} {attribute} static BCST_HEAP_{at}: {PROBE}::Heap = {PROBE}::Heap(&{});",
                    site.cfgs, site.name
                );
                vec![
                    Edit::replace(site.attribute.clone(), ""),
                    Edit::after(site.semicolon, wrapper),
                ]
            }
            Counter::NotConst(at) => Vec::from_iter(
                sites.functions[at]
                    .const_keyword
                    .clone()
                    .map(|it| Edit::replace(it, "")),
            ),
            Counter::Branches(at) => {
                let edit = |id: &BranchId| count_branch(&sites.branches[*id].body, id.index());
                sites.conditionals[at]
                    .branches
                    .iter()
                    .filter_map(edit)
                    .collect()
            }
            Counter::Keys(at) => vec![self.count_keys(at)],
            Counter::Search(at) => vec![self.count_search(at)],
        }
    }

    /// Replaces the slice's search method with the probe's, and passes it the fields that the
    /// comparator reads.
    fn count_search(&self, at: SearchId) -> Edit {
        let site = &self.sources.sites.searches[at];
        let comparator = &site.comparator;
        let fields = comparator
            .fields
            .iter()
            .map(|it| format!("{PROBE}::Plain::add_to(&({it}), {PROBE}_fields);"));
        let ranges = comparator
            .ranges
            .iter()
            .map(|it| format!("{PROBE}::range(&({it}));"));
        let operands = comparator
            .operands
            .iter()
            .map(|it| format!("{PROBE}::plain(&({it}));"));
        let call = format!(
            "{PROBE}::{}({}, {}, |{}, {PROBE}_fields| {{ {} {} }}, ({}, {}, {}), ",
            site.method.name(),
            at.index(),
            site.slice,
            comparator.parameter,
            comparator.prelude,
            String::from_iter(fields.chain(operands).chain(ranges)),
            comparator
                .folding
                .map_or("None".into(), |it| format!("Some(<[u8]>::{it})")),
            comparator.has_length,
            comparator.is_backwards,
        );
        Edit::replace(site.head.clone(), call)
    }

    fn count_keys(&self, at: MatchId) -> Edit {
        let site = &self.sources.sites.matches[at];
        let (range, seen) = (
            site.range.clone(),
            format!("*{PROBE}::seen({}, &(", at.index()),
        );
        match &site.key {
            Key::Scrutinee(key) => Edit::around(key.clone(), seen, "))").outer(),
            Key::Closure => Edit::around(range, format!("{PROBE}::seeing({}, ", at.index()), ")"),
            // Renames the generated function, and adds a wrapper under the old name that counts the key.
            Key::Parameter {
                signature,
                name,
                parameter,
            } => {
                let text = self.sources.text(site.place);
                let inner = format!("counted_{}", site.owner.trim_start_matches("r#"));
                let is_named = site.setting("name").is_some();
                let option = if is_named {
                    String::new()
                } else {
                    format!("#[bcst(name = {:?})] ", site.owner)
                };
                let outer = format!(
                    "{} {{ {inner}({seen}{parameter}))) }} ",
                    &text[signature.clone()]
                );
                Edit::new(
                    range.clone(),
                    vec![
                        outer.into(),
                        Piece::Source(range.start..signature.start),
                        option.into(),
                        Piece::Source(signature.start..name.start),
                        inner.into(),
                        Piece::Source(name.end..range.end),
                    ],
                )
            }
        }
    }
}

fn reason(error: &Diagnostic, cause: &str) -> String {
    match error.message.contains("non-const") {
        true => CONSTANT.into(),
        false => format!("{cause}: {}", error.message),
    }
}

fn hit(counter: usize) -> String {
    format!(" {PROBE}::hit({counter});")
}

fn count_branch(body: &Body, counter: usize) -> Option<Edit> {
    Some(match body {
        Body::Block { open: at, .. } | Body::Rest { semicolon: at } => {
            Edit::after(*at, hit(counter))
        }
        Body::Expression { range, .. } => {
            Edit::around(range.clone(), format!("{{{} ", hit(counter)), " }").outer()
        }
        Body::NoElse { close } => Edit::after(*close, format!(" else {{{} }}", hit(counter))),
        Body::True { range } => {
            Edit::around(range.clone(), format!("{PROBE}::either({counter}, "), ")")
        }
        Body::False => return None,
    })
}
