//! What every part of the generated code shares: its names, its classes and its helpers.
//!
//! A table with three classes declares:
//!
//! ```text
//! enum __Class { C0, C1, C2 }
//! ```

use std::cell::RefCell;

use bcst_files::Int;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::compiler::has_const_black_box;
use super::helpers::Helper;
use super::literals::{integer, number, position_type, primitive};
use super::names::Names;
use crate::ir::{Checked, Compiled, Hint, Pick, ResultTable, Step, Storage};
use crate::model::{ArmId, ClassId, Id, Map, PerClass, SlotId, sort_by};

/// The longest table that the `Spread` helper may build at compile time. rustc rejects a constant whose
/// loops run two million iterations.
const MAX_SPREAD: usize = 1 << 20;

/// Up to this many guards on one value, LLVM's jump threading is quick. See
/// [`Emitter::for_guards`].
const MAX_GUARDS_FOLLOWED: usize = 48;

/// The shared state for writing one table's code. The code that picks a class reads the key from
/// [`Names::key`], which holds an integer, a `char` or a `&[u8]`.
pub(crate) struct Emitter<'a> {
    pub names: &'a Names,
    pub table: &'a Checked,
    /// Under `ordered`, the expression to write for each key, such as `(Op::Load as i128)`.
    pub spellings: Option<&'a Map<Int, TokenStream>>,
    /// If set, a leaf of the tree evaluates to its class's entry here (the arm's position), instead of
    /// to the class itself.
    pub leaves: Option<&'a PerClass<TokenStream>>,
    pub result_table: ResultTable,
    found: Found,
    helpers: RefCell<Map<Helper, ()>>,
}

impl<'a> Emitter<'a> {
    pub fn new(compiled: &'a Compiled, names: &'a Names) -> Self {
        let result_table = compiled.plan.result_table;
        Self {
            names,
            table: &compiled.table,
            result_table,
            found: match &compiled.plan.pick {
                Pick::Class(root) => Found::by(root, result_table),
                Pick::Match(_) => Found::Variant,
            },
            spellings: None,
            leaves: None,
            helpers: RefCell::default(),
        }
    }

    /// Declares the enum of classes. Unlike a number, it tells the compiler that a class loaded
    /// from a table is in range, so the `match` on it needs no check.
    ///
    /// For each class, `rank` gives the value of its arm if that is an integer literal, and the arm's
    /// position. The variants are sorted by rank. If their discriminants can then equal the arms'
    /// values, the compiler needs no table to map a class to its value.
    pub fn declare_classes(
        &self,
        rank: &dyn Fn(ClassId) -> (Option<Int>, ArmId),
    ) -> Option<TokenStream> {
        if !self.has_enum() {
            return None;
        }
        // A table of results is indexed by the class's own number, so the classes keep their order.
        let rank = |class| (self.result_table == ResultTable::None).then(|| rank(class));
        let name = self.names.classes();
        let classes = self.table.classes.ids();
        let mut classes: Vec<_> = classes.map(|class| (rank(class), class)).collect();
        sort_by(&mut classes, Ord::cmp);
        // Start the discriminants at the first arm's value only if that does not make the enum larger.
        let count = classes.len() as u128;
        let values = if count <= 1 << 8 {
            1 << 8
        } else {
            count.max(1 << 16)
        };
        let first = classes[0].0.and_then(|(first, _)| first);
        let first = first.filter(|first| (1..=values - count).contains(&first.bits()));
        let mut first = first.map(integer);
        let variants = classes.into_iter().map(|(_, class)| {
            let (variant, number) = (variant(class), first.take().into_iter());
            quote!(#variant #(= #number)*)
        });
        // `#[derive]` is a macro that the user may have replaced, and takes longer.
        Some(quote! {
            enum #name { #(#variants),* }
            impl ::core::marker::Copy for #name {}
            #[automatically_derived]
            impl ::core::clone::Clone for #name { fn clone(&self) -> Self { *self } }
        })
    }

    pub fn has_enum(&self) -> bool {
        self.found == Found::Variant
    }

    /// The type that the plan's code evaluates to.
    pub fn class_type(&self) -> TokenStream {
        match self.found {
            _ if self.leaves.is_some() => position_type(self.table.options.variant),
            Found::Number | Found::Slot { .. } => primitive("usize"),
            Found::Variant => self.names.classes().into_token_stream(),
        }
    }

    /// Declares the helper functions that have been named so far.
    pub fn declare_helpers(&self) -> TokenStream {
        let helpers = self.helpers.take().into_entries().into_iter();
        helpers
            .map(|(helper, ())| helper.declare(self.names, self.ignores_case()))
            .collect()
    }

    /// The statements for a hint. They cost nothing in an optimised build.
    pub fn hint(&self, hint: Hint) -> TokenStream {
        let cold = hint.is_cold.then(|| self.helper(Helper::Cold)).into_iter();
        // The code may be in a `const fn`, and on Rust 1.85 a macro cannot tell whether it is. So
        // `black_box` is used only if the compiler allows it there.
        let barrier = (hint.has_barrier && has_const_black_box())
            .then(|| quote!(::core::hint::black_box(());));
        quote!(#(#cold();)* #barrier)
    }

    /// Adds a call of the cold marker before `body` if `is_cold`. The wrapper is a `match`, so that
    /// `body` is still the body of an arm: it keeps its meaning and triggers no new lints.
    pub fn marked(&self, body: TokenStream, is_cold: bool) -> TokenStream {
        if !is_cold {
            return body;
        }
        let cold = self.helper(Helper::Cold);
        quote!(match #cold() { () => #body })
    }

    /// Passes `value` through an identity function that LLVM removes only late, if over
    /// [`MAX_GUARDS_FOLLOWED`] guards will test it in turn. Otherwise LLVM threads each possible
    /// constant through all the guards, which takes 14 seconds for 200. `None` for fewer guards.
    pub fn for_guards(&self, value: &impl ToTokens, guards: usize) -> Option<TokenStream> {
        (guards > MAX_GUARDS_FOLLOWED).then(|| {
            let late = self.helper(Helper::Late);
            quote!(#late(#value))
        })
    }

    /// The expression that the plan's code evaluates to for `class`.
    pub fn class(&self, class: ClassId) -> TokenStream {
        if let Some(leaves) = self.leaves {
            return leaves[class].clone();
        }
        match self.found {
            Found::Variant => {
                let (name, variant) = (self.names.classes(), variant(class));
                quote!(#name::#variant)
            }
            Found::Number => number(class.index()).into_token_stream(),
            Found::Slot { first_class } => {
                number(first_class.index() + class.index()).into_token_stream()
            }
        }
    }

    /// A pattern that matches the value of the plan's code exactly when the key is in `class`.
    pub fn class_pattern(&self, class: ClassId) -> TokenStream {
        assert!(
            !matches!(self.found, Found::Slot { .. }),
            "a slot does not show its class, so a table by key must hold every result"
        );
        self.class(class)
    }

    /// Declares the constant `name`, a table of classes. The entries are written as class numbers,
    /// which compile faster than variant names and take fewer lines.
    pub fn class_table(&self, name: &Ident, classes: &[ClassId]) -> TokenStream {
        let (enum_name, length) = (self.names.classes(), number(classes.len()));
        let table = if classes.len() <= MAX_SPREAD {
            let all = self.table.classes.ids().map(|class| self.class(class));
            self.spread(&quote!([#(#all),*]), classes)
        } else {
            let entries = classes.iter().map(|class| self.class(*class));
            quote!([#(#entries),*])
        };
        quote!(const #name: &[#enum_name; #length] = &#table;)
    }

    /// A constant expression for an array with the entry of `by_class` for each of `classes`.
    pub fn spread(&self, by_class: &TokenStream, classes: &[ClassId]) -> TokenStream {
        let spread = self.helper(Helper::Spread);
        let numbers = classes.iter().map(|class| number(class.index()));
        quote!(#spread(#by_class, [#(#numbers),*]))
    }

    /// An integer or `char` key.
    pub fn key(&self, key: Int) -> TokenStream {
        if let Some(spelling) = self.spellings.and_then(|spellings| spellings.get(&key)) {
            return spelling.clone();
        }
        match self.table.key_type.char_of(key) {
            Some(key) => Literal::character(key).into_token_stream(),
            None => integer(key),
        }
    }

    /// Returns the name of a helper function, and notes that the helper must be declared.
    pub(super) fn helper(&self, helper: Helper) -> Ident {
        let plain = |helper: Helper| helper.where_case(self.ignores_case());
        let (helper, mut helpers) = (plain(helper), self.helpers.borrow_mut());
        for needed in [helper].iter().chain(helper.needs()) {
            helpers.entry(plain(*needed), ());
        }
        helper.name(self.names)
    }

    pub fn ignores_case(&self) -> bool {
        self.table.options.ignore_case
    }
}

/// The kind of value that the plan's code evaluates to.
#[derive(Clone, Copy, PartialEq)]
enum Found {
    /// The class, as a variant of an enum.
    Variant,
    /// The class, as its number. An enum of thousands of variants is slow to compile.
    Number,
    /// An index into a table of results. That table has a slot for each key in the range that it
    /// covers, followed by a slot for each class, for the keys outside that range.
    Slot { first_class: SlotId },
}

impl Found {
    fn by(root: &Step, result_table: ResultTable) -> Self {
        match root {
            Step::Packed(_) => Self::Number,
            Step::HotClasses(load, _) => Self::by(load, result_table),
            Step::Index(index) if result_table == ResultTable::ByKey => match index.storage {
                Storage::Flat { entries, .. } => Self::Slot {
                    first_class: SlotId::new(entries),
                },
                _ => Self::Variant,
            },
            _ => Self::Variant,
        }
    }
}

fn variant(class: ClassId) -> Ident {
    format_ident!("C{}", class.index())
}
