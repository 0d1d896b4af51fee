//! Settles which functions lose their `const` in the copy, since a `const fn` cannot count.
//!
//! At first, each that has a site loses it, and so does each that seems to call one of those.
//! Where rustc then finds a call at compile time, the called function gets its `const` back.

use std::collections::BTreeSet;

use crate::tune::source::Sources;

/// The positions of the functions that lose their `const`.
pub struct Demoted(pub BTreeSet<usize>);

impl Demoted {
    pub fn new(sources: &Sources) -> Self {
        let mut waiting = Vec::from_iter(sources.sites.iter().filter_map(|site| site.const_fn));
        let mut demoted = BTreeSet::new();
        while let Some(function) = waiting.pop() {
            if demoted.insert(function) {
                let name = &sources.const_fns[function].name;
                let calls_it =
                    |caller: &usize| sources.const_fns[*caller].body_words.contains(name);
                waiting.extend((0..sources.const_fns.len()).filter(calls_it));
            }
        }
        Self(demoted)
    }

    /// The functions that an error may mean, if it is such as "cannot call non-const associated
    /// function `Name::<T>::parse` in constants".
    pub fn named_in(&self, message: &str, sources: &Sources) -> Vec<usize> {
        let path = message
            .split('`')
            .nth(1)
            .filter(|_| message.contains("non-const"));
        let words = path
            .unwrap_or_default()
            .split(|c: char| !c.is_alphanumeric() && c != '_');
        let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
        let (by_name, is_of_type) = (
            |function: &usize| words.contains(&sources.const_fns[*function].name.as_str()),
            |function: &usize| {
                let impl_words = &sources.const_fns[*function].impl_words;
                words.iter().any(|word| impl_words.contains(*word))
            },
        );
        let mut named = Vec::from_iter(self.0.iter().copied().filter(by_name));
        if named.iter().any(is_of_type) {
            named.retain(is_of_type);
        }
        named
    }
}
