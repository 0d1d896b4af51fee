//! Writes a `match` whose arms a plan picks.
//!
//! `match op { 3 => load(), _ => illegal() }` becomes:
//!
//! ```text
//! match op {
//!     ref __scrutinee => match { /* the plan */ } {
//!         __Class::C1 => load(),
//!         __Class::C0 => illegal(),
//!     },
//! }
//! ```
//!
//! The scrutinee stays the scrutinee of a real `match`, so its temporaries, moves and borrows
//! are those of the original. The plan gives a class, and each arm lists the classes that reach
//! it. The arms keep their order, so guards run as they would have. No body stands in a closure
//! or a labelled block, so `break`, `return` and `.await` mean what they did.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::arm::rewritten;
use crate::emit::emitter::Emitter;
use crate::model::{ArmId, ClassId, PerArm, PerClass};
use crate::source::tokens::is_variable;
use crate::source::{Match, Role};

pub(super) struct ByClass<'a> {
    pub source: &'a Match,
    pub roles: &'a PerArm<Role>,
    pub emitter: &'a Emitter<'a>,
    /// The name of the reference to the scrutinee, which the plan reads.
    pub reference: &'a Ident,
    /// The expression that loads the result, if a lookup table stores those of all arms with keys.
    pub const_results: Option<TokenStream>,
}

impl ByClass<'_> {
    /// Writes the expression for a lookup table that holds every result, including that of a miss, so
    /// that no arms remain. `select` may then evaluate to an index into that table instead of a class.
    pub fn emit_without_arms(&self, select: &TokenStream) -> TokenStream {
        let (reference, found) = (self.reference, self.emitter.names.get("class"));
        let load = &self.const_results;
        self.with_arms(&quote!(ref #reference => match #select { #found => #load }))
    }

    /// Writes the `match` with the user's arms. `select` is a block that evaluates to the class.
    pub fn emit(&self, select: &TokenStream) -> TokenStream {
        let (reference, class) = (self.reference, self.emitter.names.get("class"));
        let (all, classes) = (Vec::from_iter(self.roles.ids()), self.classes_by_arm());
        if self.roles.iter().all(Role::is_bare)
            && !self.is_wrapped()
            && self.has_only_last_wildcard()
        {
            let inner = match &self.const_results {
                None => self.by_class(&classes, &all),
                Some(load) => {
                    let is_keyed = self.is_one_of(&classes.concat());
                    let miss = self
                        .source
                        .arms
                        .last()
                        .map(|arm| rewritten(arm, &quote!(_), None));
                    quote!(#class if #is_keyed => #load, #miss)
                }
            };
            return self.with_arms(&quote!(ref #reference => match #select { #inner }));
        }

        // An arm that needs the scrutinee goes in the outer `match`, and so must all later arms. In an
        // inner `match`, their results would not be coerced to the type of an earlier arm's result.
        let (mut is_in_first, mut in_first) = (quote!(false), quote!(loop {}));
        let (mut outside, mut rest) = (Vec::new(), &all[..]);
        while let [arm, later @ ..] = rest {
            let is_first = *arm == ArmId::FIRST;
            let decided = rest
                .iter()
                .take_while(|arm| self.is_decided_by_class(**arm));
            if !self.is_decided_by_class(*arm) || (!is_first && self.const_results.is_none()) {
                outside.push(self.by_scrutinee(*arm, &classes[*arm]));
                rest = later;
                continue;
            }
            let (run, later) = rest.split_at(decided.count());
            let (is_in_run, in_run) = self.run(&classes, run);
            // The first arm's body runs with `ref __scrutinee` bound, so wrapped keys do not use it: a
            // reference to a whole `Result`, held across an `.await`, may make the future not `Send`.
            if is_first && !self.is_wrapped() {
                (is_in_first, in_first) = (is_in_run, in_run);
            } else {
                outside.push(quote!(_ if #is_in_run => #in_run,));
            }
            rest = later;
        }
        let late = self.emitter.for_guards(select, outside.len());
        let select = late.as_ref().unwrap_or(select);
        let outer = self.with_arms(&quote! {
            ref #reference if { #class = #select; #is_in_first } => #in_first,
            #(#outside)*
            _ => ::core::unreachable!(),
        });
        let any = self.emitter.class(ClassId::FIRST);
        quote!(let mut #class = #any; #outer)
    }

    /// Whether the `_` arms, if any, allow a single `match` on the class. If results come from a table,
    /// the arms with keys are merged into one, and no `_` could be tried between them. The only `_`
    /// must then be the last arm, without a guard or `#[cfg]`.
    fn has_only_last_wildcard(&self) -> bool {
        let arms = self.source.arms.iter().zip(self.roles.iter()).enumerate();
        let mut wildcards = arms.filter(|(_, (_, role))| matches!(role, Role::Wildcard));
        self.const_results.is_none()
            || wildcards.all(|(at, (arm, _))| at + 1 == self.roles.len() && !arm.falls_through())
    }

    fn is_decided_by_class(&self, arm: ArmId) -> bool {
        matches!(self.roles[arm], Role::Keyed { bindings: None, .. })
            && !self.source.arms[arm].falls_through()
    }

    /// For the consecutive arms `run`, returns two expressions: a test of whether the class belongs to
    /// one of them, and the result if it does.
    fn run(&self, classes: &PerArm<Vec<ClassId>>, run: &[ArmId]) -> (TokenStream, TokenStream) {
        let class = self.emitter.names.get("class");
        let reaching = run.iter().flat_map(|arm| &classes[*arm]);
        let is_in_run = self.is_one_of(&Vec::from_iter(reaching.copied()));
        match &self.const_results {
            Some(load) => (is_in_run, load.clone()),
            None => {
                let inner = self.by_class(classes, run);
                (is_in_run, quote!(match #class { #inner }))
            }
        }
    }

    /// `match <scrutinee> { arms }`, for arms that borrow the scrutinee. It matches on a copy if it
    /// can.
    ///
    /// A packed field or a `static mut` cannot be borrowed, but a copy of it can. No copy is made of a
    /// variable (it may hold a `&mut`) or of a wrapper such as `Option`, since neither need be `Copy`.
    /// Nor is one made if a pattern has `ref`, which must refer to the original.
    fn with_arms(&self, arms: &TokenStream) -> TokenStream {
        let source = self.source;
        if is_variable(source.scrutinee.clone()) || self.is_wrapped() || source.may_borrow() {
            return source.with_arms(arms);
        }
        let copy = self.emitter.names.get("copy");
        source.with_arms(&quote!(#copy => match #copy { #arms }))
    }

    fn is_wrapped(&self) -> bool {
        self.roles.iter().any(|role| !role.wrappers().is_empty())
    }

    fn classes_by_arm(&self) -> PerArm<Vec<ClassId>> {
        let mut classes = PerArm::from(vec![Vec::new(); self.source.arms.len()]);
        for (number, class) in self.emitter.table.classes.entries() {
            for arm in class.arms() {
                classes[*arm].push(number);
            }
        }
        classes
    }

    /// Some arms, as arms of a `match` on the class.
    fn by_class(&self, classes: &PerArm<Vec<ClassId>>, arms: &[ArmId]) -> TokenStream {
        let mut is_open = PerClass::from(vec![true; self.emitter.table.classes.len()]);
        let mut tokens = TokenStream::new();
        for &at in arms {
            let arm = &self.source.arms[at];
            let open: Vec<_>;
            let reaching = match self.roles[at] {
                // List the remaining classes, since LLVM would give a `_` a separate test.
                Role::Wildcard => {
                    open = is_open.ids().filter(|class| is_open[*class]).collect();
                    &open
                }
                _ => &classes[at],
            };
            tokens.extend(match self.pattern_for(reaching) {
                // rustc runs a guard once for each alternative, so it refuses a guard that moves:
                //     match class { C1 | C2 if consume(value) => … }
                // The user's pattern may have had no `|`, so the classes go into the guard.
                Some(_) if arm.guard.is_some() && reaching.len() > 1 => {
                    let class = self.emitter.names.get("class").into_token_stream();
                    rewritten(arm, &class, Some(self.is_one_of(reaching)))
                }
                Some(pattern) => rewritten(arm, &pattern, None),
                None => rewritten(arm, &quote!(_), Some(quote!(false))),
            });
            for class in reaching {
                is_open[*class] &= arm.falls_through();
            }
        }
        if is_open.contains(&true) || !self.emitter.has_enum() {
            tokens.extend(quote!(_ => ::core::unreachable!(),));
        }
        tokens
    }

    /// An arm of the `match` on the scrutinee.
    fn by_scrutinee(&self, at: ArmId, classes: &[ClassId]) -> TokenStream {
        let arm = &self.source.arms[at];
        match &self.roles[at] {
            Role::Keyed { bindings, .. } => {
                let pattern = bindings.clone().unwrap_or_else(|| quote!(_));
                rewritten(arm, &pattern, Some(self.is_one_of(classes)))
            }
            Role::Wildcard => rewritten(arm, &quote!(_), None),
            Role::Name | Role::Opaque => rewritten(arm, &arm.pattern, None),
        }
    }

    fn pattern_for(&self, classes: &[ClassId]) -> Option<TokenStream> {
        let names = classes
            .iter()
            .map(|class| self.emitter.class_pattern(*class));
        (!classes.is_empty()).then(|| quote!(#(#names)|*))
    }

    /// An expression that tests whether the class is one of `classes`. Its pattern lists either
    /// `classes` or all the others, whichever is shorter.
    fn is_one_of(&self, classes: &[ClassId]) -> TokenStream {
        let (class, all) = (
            self.emitter.names.get("class"),
            self.emitter.table.classes.len(),
        );
        let is_listed = 2 * classes.len() <= all;
        let pattern = if is_listed {
            self.pattern_for(classes)
        } else {
            let mut is_wanted = PerClass::from(vec![false; all]);
            for class in classes {
                is_wanted[*class] = true;
            }
            self.pattern_for(&Vec::from_iter(
                is_wanted.ids().filter(|class| !is_wanted[*class]),
            ))
        };
        let otherwise = !is_listed;
        match pattern {
            Some(pattern) => quote!((match #class { #pattern => #is_listed, _ => #otherwise })),
            None => quote!(#otherwise),
        }
    }
}
