//! Writes the steps of a plan as nested `if`s, with its lookups at their leaves.
//!
//! For the keys `3` (hot) and `5`, with classes 1 and 2:
//!
//! ```text
//! if __key == 3 {
//!     __Class::C1
//! } else {
//!     __cold();
//!     if __key == 5 { __Class::C2 } else { __Class::C0 }
//! }
//! ```

use bcst_files::Int;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

use super::emitter::Emitter;
use super::helpers::Helper;
use super::literals::{hex, integer, number, primitive};
use super::{hashes, index, packed, string_hash, switch};
use crate::ir::{Branch, HotTest, Outside, Part, Step, Test, case_bits};
use crate::model::ClassId;

/// With more classes than this, rustc is slow to thread the jump from each leaf of a tree to its arm.
const MANY_CLASSES: usize = 100;

/// What the comparisons are made on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Subject {
    Key,
    /// The key as an `i64`, in a subtree that has been outlined into a function.
    WideKey,
    Length,
    Word,
    /// A word of the string under `ignore_case`, not yet converted to lower case. For `==`, masking the
    /// case bits is quicker than converting.
    MixedCaseWord,
}

/// The statements and the final expression that carry out a plan's steps.
pub(super) fn select(root: &Step, emitter: &Emitter<'_>) -> TokenStream {
    let mut expression = step(root, Subject::Key, emitter);
    if emitter.leaves.is_none() && root.is_tree() && emitter.table.classes.len() > MANY_CLASSES {
        // rustc would thread the jump from each leaf to its arm, in quadratic time. Reading the class
        // through a reference prevents that. LLVM sees through the reference, and threads far faster.
        let class = emitter.names.get("picked");
        expression = quote!(let #class = { #expression }; *[&#class][0]);
    }
    expression
}

/// The contents of a block that carries out `next`.
fn step(next: &Step, subject: Subject, emitter: &Emitter<'_>) -> TokenStream {
    let below = |next| step(next, Subject::Key, emitter);
    match next {
        Step::Class(class) => emitter.class(*class),
        Step::Branch(test) => branch(test, subject, emitter),
        Step::Read(part, then) => read(*part, then, emitter),
        Step::Switch(cases) => switch::emit(cases, emitter),
        Step::Index(table) => {
            let outside = match &table.outside {
                Outside::Tested(outside) => Some(below(&outside.step)),
                Outside::Clamped(_) => None,
            };
            index::emit(table, outside.as_ref(), emitter)
        }
        Step::IntHash(table) => hashes::of_integer(table, emitter),
        Step::StringHash(table) => {
            string_hash::emit(table, table.long.as_ref().map(below), emitter)
        }
        Step::Packed(table) => packed::emit(table, emitter),
        Step::Fingerprint(table) => {
            let trees: Vec<_> = table.groups.iter().map(|(_, tree)| below(tree)).collect();
            hashes::of_fingerprint(table, &trees, emitter)
        }
        Step::HotClasses(load, hot) => hot_classes(&below(load), hot, emitter),
    }
}

fn read(part: Part, then: &Step, emitter: &Emitter<'_>) -> TokenStream {
    let key = emitter.names.key();
    let (subject, value) = match part {
        Part::Length => (Subject::Length, quote!(#key.len())),
        Part::Word { at, width } => {
            let (subject, read) = if emitter.ignores_case() && only_equalities(then) {
                (Subject::MixedCaseWord, emitter.helper(Helper::Load))
            } else {
                (Subject::Word, emitter.helper(Helper::Word))
            };
            let (at, width) = (number(at), number(width));
            (subject, quote!(#read::<#width>(#key, #at)))
        }
    };
    let (name, then) = (name_of(subject, emitter), step(then, subject, emitter));
    quote!(let #name = #value; #then)
}

fn branch(branch: &Branch, subject: Subject, emitter: &Emitter<'_>) -> TokenStream {
    let test = test(&branch.test, subject, emitter);
    let [yes_hint, no_hint] = [&branch.yes, &branch.no].map(|side| emitter.hint(side.hint));
    let [yes, no] = [&branch.yes, &branch.no].map(|side| match side.hint.is_function {
        true => outlined_call(&side.step, emitter),
        false => step(&side.step, subject, emitter),
    });
    if no_hint.is_empty()
        && !branch.no.hint.is_function
        && matches!(branch.no.step, Step::Branch(_))
    {
        quote!(if #test { #yes_hint #yes } else #no)
    } else {
        quote!(if #test { #yes_hint #yes } else { #no_hint #no })
    }
}

/// Declares a function for an outlined subtree, and calls it.
fn outlined_call(tree: &Step, emitter: &Emitter<'_>) -> TokenStream {
    let (name, key, i64) = (
        emitter.names.get("piece"),
        emitter.names.key(),
        primitive("i64"),
    );
    let (class, tests) = (emitter.class_type(), step(tree, Subject::WideKey, emitter));
    let function = quote!(#[inline(never)] const fn #name(#key: #i64) -> #class { #tests });
    let function = emitter.names.anchored(function);
    quote!(#function #name(#key as #i64))
}

fn test(test: &Test, subject: Subject, emitter: &Emitter<'_>) -> TokenStream {
    let name = name_of(subject, emitter).into_token_stream();
    let constant = |value: &Int| match subject {
        Subject::Key => emitter.key(*value),
        Subject::WideKey | Subject::Length => integer(*value),
        Subject::Word | Subject::MixedCaseWord => hex(value.bits() as u64).into_token_stream(),
    };
    let (left, operator, right) = match test {
        Test::Equal(value) if subject == Subject::MixedCaseWord => {
            let mask = hex(case_bits(value.bits() as u64));
            (quote!((#name | #mask)), quote!(==), constant(value))
        }
        Test::Equal(value) => (name, quote!(==), constant(value)),
        Test::Less(value) => (name, quote!(<), constant(value)),
        Test::Greater(value) => (constant(value), quote!(<), name),
        Test::Is(string) => {
            let (same, key) = (emitter.helper(Helper::Same), emitter.names.key());
            let string = Literal::byte_string(string);
            return quote!(#same(#key, #string));
        }
    };
    quote!(#left #operator #right)
}

/// Tests the class that `load` yields against each hot class. Each test yields its class as a constant,
/// so that LLVM jumps from the test straight to the arm.
fn hot_classes(load: &TokenStream, hot: &[HotTest<ClassId>], emitter: &Emitter<'_>) -> TokenStream {
    let loaded = emitter.names.get("loaded");
    let tests = hot.iter().rev().fold(quote!(#loaded), |rest, test| {
        let (class, hint) = (
            emitter.class_pattern(test.target),
            emitter.hint(test.otherwise),
        );
        quote!(if let #class = #loaded { #class } else { #hint #rest })
    });
    quote!(let #loaded = { #load }; #tests)
}

fn name_of(subject: Subject, emitter: &Emitter<'_>) -> Ident {
    match subject {
        Subject::Key | Subject::WideKey => emitter.names.key(),
        Subject::Length => emitter.names.get("length"),
        Subject::Word | Subject::MixedCaseWord => emitter.names.get("word"),
    }
}

/// Whether `step` tests only with `==` until it reads another part of the string.
fn only_equalities(step: &Step) -> bool {
    let Step::Branch(branch) = step else {
        return true;
    };
    matches!(branch.test, Test::Equal(_) | Test::Is(_))
        && only_equalities(&branch.yes.step)
        && only_equalities(&branch.no.step)
}
