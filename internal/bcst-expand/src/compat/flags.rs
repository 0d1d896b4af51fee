//! Variables that say which arms' patterns have matched, so that the guards can run later.
//!
//! A variable holds the number of the arm that matched, or 0. Arms share variables, since LLVM takes
//! minutes if each of 400 arms has its own. All arms without a guard share one, because only the first
//! of them to match counts. Arms with guards share one if no key can match two of them.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::emit::Emitter;
use crate::emit::{number, primitive};
use crate::model::{ArmId, Id, Pattern, PerArm};
use crate::source::{KeyPattern, Match, Role};

pub(super) struct Flags<'a> {
    source: &'a Match,
    emitter: &'a Emitter<'a>,
    roles: &'a PerArm<Role>,
    variables: Vec<Variable>,
    /// The variable of each arm that has been tested.
    by_arm: PerArm<usize>,
}

struct Variable {
    /// The keys of the arms that share this variable. `None` if those arms have no guard.
    residues: Option<Residues>,
    arms: usize,
}

/// The set of an arm's keys, modulo 256. Two arms whose sets are disjoint share no key, even if a
/// key overflows its type, as `257` does under `#[allow(overflowing_literals)]`.
type Residues = [bool; 256];

impl<'a> Flags<'a> {
    pub fn new(source: &'a Match, roles: &'a PerArm<Role>, emitter: &'a Emitter<'a>) -> Self {
        Self {
            source,
            emitter,
            roles,
            variables: Vec::new(),
            by_arm: PerArm::from(vec![0; roles.len()]),
        }
    }

    /// Returns a `match` arm that sets the flag of the arm `id` if `pattern` matches. If `id` has no
    /// guard, the new arm has type `()`. Otherwise it is never taken, and so fits into a `match` of any
    /// type.
    pub fn test(&mut self, id: ArmId, pattern: &TokenStream) -> TokenStream {
        let arm = &self.source.arms[id];
        self.by_arm[id] = self.share(arm.guard.as_ref().map(|_| residues(self.roles[id].keys())));
        let (attributes, variable, number) = (
            arm.copied_attributes(),
            self.name(self.by_arm[id]),
            number(id.index() + 1),
        );
        match arm.guard {
            Some(_) => quote!(#attributes #pattern if { #variable = #number; false } => loop {},),
            None => quote!(#attributes #pattern => #variable = #number,),
        }
    }

    /// The condition that the [test](Self::test) of an arm has matched.
    pub fn has_matched(&self, id: ArmId) -> TokenStream {
        let (variable, number) = (self.name(self.by_arm[id]), number(id.index() + 1));
        quote!(#variable == #number)
    }

    /// The statements that follow the tests, ahead of the first [condition](Self::has_matched).
    pub fn after_tests(&self) -> TokenStream {
        let statement = |(at, variable): (usize, &Variable)| {
            let name = self.name(at);
            let late = self.emitter.for_guards(&name, variable.arms)?;
            Some(quote!(#name = #late;))
        };
        self.variables
            .iter()
            .enumerate()
            .filter_map(statement)
            .collect()
    }

    /// The `let` statements that declare the variables. Empty if no arm was tested.
    pub fn declarations(&self) -> TokenStream {
        let (names, u32) = (
            (0..self.variables.len()).map(|at| self.name(at)),
            primitive("u32"),
        );
        quote!(#(let mut #names: #u32 = 0;)*)
    }

    /// Adds an arm to the first variable that can take it.
    fn share(&mut self, residues: Option<Residues>) -> usize {
        let can_share = |variable: &Variable| match (&variable.residues, &residues) {
            (Some(old), Some(new)) => !old.iter().zip(new).any(|(old, new)| *old && *new),
            (old, new) => old.is_none() && new.is_none(),
        };
        let Some(at) = self.variables.iter().position(can_share) else {
            self.variables.push(Variable { residues, arms: 1 });
            return self.variables.len() - 1;
        };
        let variable = &mut self.variables[at];
        variable.arms += 1;
        for (old, new) in variable
            .residues
            .iter_mut()
            .flatten()
            .zip(residues.iter().flatten())
        {
            *old |= new;
        }
        at
    }

    fn name(&self, variable: usize) -> Ident {
        format_ident!("{}_{variable}", self.emitter.names.get("matched"))
    }
}

/// The set of `keys`, modulo 256. An empty list means that the macro cannot see the arm's keys, so the
/// set is then full.
fn residues(keys: &[KeyPattern]) -> Residues {
    let mut residues = [keys.is_empty(); 256];
    for key in keys {
        let (first, more) = match &key.pattern {
            Pattern::Bytes(bytes) => {
                let mix = |sum: u8, byte: &u8| sum.wrapping_mul(31).wrapping_add(*byte);
                (bytes.iter().fold(0, mix), 0)
            }
            Pattern::Range(Some(from), Some(to)) => (
                from.bits() as u8,
                to.bits().wrapping_sub(from.bits()).min(255) as u8,
            ),
            Pattern::Range(..) => (0, 255),
        };
        for step in 0..=more {
            residues[usize::from(first.wrapping_add(step))] = true;
        }
    }
    residues
}
