//! Decides which functions stay `const` in the instrumented copy. The others lose the keyword, since a
//! `const fn` cannot call a counter.
//!
//! A function stays `const` if a constant seems to call it, directly or not. If rustc reports a
//! compile-time call that the scan missed, that function is added.

use std::collections::BTreeSet;

use crate::source::{Callee, FunctionId, Sites, words};

/// The functions that stay `const`.
pub struct KeptConst(pub BTreeSet<FunctionId>);

impl KeptConst {
    pub fn new(sites: &Sites) -> Self {
        let mut staying = Self(BTreeSet::new());
        staying.add(sites, sites.constant_calls.iter().collect());
        staying
    }

    /// Adds the function named in an error such as "cannot call non-const associated function
    /// `Name::<T>::parse` in constants". Returns whether any was added.
    pub fn add_named_in(&mut self, message: &str, sites: &Sites) -> bool {
        let path = message
            .split('`')
            .nth(1)
            .filter(|_| message.contains("non-const"));
        let words = Vec::from_iter(words(path.unwrap_or_default()));
        let Some(name) = words.iter().rfind(|word| is_const_fn(sites, word)) else {
            return false;
        };
        let callee = |owner: Option<&str>, is_method| Callee {
            name: (*name).into(),
            owner: owner.map(Into::into),
            is_method,
            written: None,
        };
        let of_types = words.iter().map(|owner| callee(Some(owner), true));
        let mut callees = Vec::from_iter(of_types);
        if !callees.iter().any(|it| {
            sites
                .functions
                .iter()
                .any(|function| function.answers_to(it))
        }) {
            callees = vec![callee(None, false), callee(None, true)];
        }
        let before = self.0.len();
        self.add(sites, callees.iter().collect());
        self.0.len() > before
    }

    /// Leaves every `const fn` as it is. Gives whether any was added.
    pub fn add_all(&mut self, sites: &Sites) -> bool {
        let before = self.0.len();
        self.0.extend(const_fns(sites));
        self.0.len() > before
    }

    fn add<'a>(&mut self, sites: &'a Sites, mut called: Vec<&'a Callee>) {
        let const_functions = Vec::from_iter(const_fns(sites));
        while let Some(callee) = called.pop() {
            for &at in &const_functions {
                if sites.functions[at].answers_to(callee) && self.0.insert(at) {
                    called.extend(sites.functions[at].calls.iter());
                }
            }
        }
    }
}

pub fn const_fns(sites: &Sites) -> impl Iterator<Item = FunctionId> {
    sites
        .functions
        .ids()
        .filter(|at| sites.functions[*at].const_keyword.is_some())
}

fn is_const_fn(sites: &Sites, name: &str) -> bool {
    const_fns(sites).any(|at| sites.functions[at].name.as_deref() == Some(name))
}

#[cfg(test)]
mod tests {
    use super::KeptConst;
    use crate::source::{FunctionId, Id, Sources};

    #[test]
    fn only_what_a_constant_reaches_stays_const() {
        let sources = Sources::of_text(
            "impl A { const fn f() { g() } }
            impl B { const fn f() {} }
            const fn g() {}
            const K: () = A::f();",
        );
        let mut staying = KeptConst::new(&sources.sites);
        assert_eq!(staying.0, [0, 2].map(FunctionId::new).into());
        let error = "cannot call non-const associated function `B::<T>::f` in constants";
        assert!(staying.add_named_in(error, &sources.sites));
        assert_eq!(staying.0, [0, 1, 2].map(FunctionId::new).into());
    }
}
