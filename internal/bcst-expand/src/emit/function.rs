//! The body of a generated function. The table form, the TOML file and the builder all end here.
//!
//! For the table form `3 => 900, 5 => 90`:
//!
//! ```text
//! let __key = …;
//! if __key == 3 { Some(0) } else if __key == 5 { Some(1) } else { None }
//! ```

use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::Emitter;
use super::literals::number;
use super::names::Names;
use super::steps::select;
use super::values;
use crate::ir::{Class, Compiled, Pick, ResultTable};
use crate::model::{ArmId, Constants, Id, PerArm, PerClass, Variant};
use crate::source::{ConstResults, value};

/// What a function returns for each arm.
pub enum Results {
    /// The arm's position, in the form that the variant prescribes.
    Positions,
    /// The user's expressions.
    Expressions {
        arms: PerArm<TokenStream>,
        miss: Option<TokenStream>,
        const_results: Option<ConstResults>,
    },
}

impl Results {
    /// What the planner needs to know, if a table may hold the results.
    pub fn constants(&self) -> Option<Constants> {
        match self {
            Self::Positions => Some(Constants {
                bytes: size_of::<Option<u64>>(),
                are_integers: true,
                are_all: true,
            }),
            Self::Expressions { const_results, .. } => {
                const_results.as_ref().map(ConstResults::constants)
            }
        }
    }
}

/// The statements and the final expression of the body. `bind_key` declares [`Names::key`].
pub fn function_body(
    compiled: &Compiled,
    results: &Results,
    bind_key: &TokenStream,
    names: &Names,
) -> TokenStream {
    let (table, plan) = (&compiled.table, &compiled.plan);
    let Pick::Class(root) = &plan.pick else {
        unreachable!("a function has no `match` of the user's to leave its keys to")
    };
    let (const_results, is_claimed) = match results {
        Results::Positions => (None, false),
        Results::Expressions { const_results, .. } => {
            (const_results.as_ref(), table.options.values)
        }
    };
    let result = |class: &Class| match (results, class.arms()) {
        (Results::Positions, _) => position(table.options.variant, class),
        (Results::Expressions { arms, .. }, [arm, ..]) => arms[*arm].clone(),
        (Results::Expressions { miss, .. }, []) => quote!(#miss),
    };
    let results_by_class: PerClass<_> = table.classes.iter().map(result).collect();
    let mut emitter = Emitter::new(compiled, names);
    // A position is a small constant, so the tree's leaves can return it directly, even if that repeats
    // it. The user's own expressions must be written only once.
    if matches!(results, Results::Positions) && root.is_tree() {
        emitter.leaves = Some(&results_by_class);
        let tree = select(root, &emitter);
        let helpers = emitter.declare_helpers();
        return quote!(#helpers #bind_key #tree);
    }
    let declare =
        emitter.declare_classes(&|class| (value::integer(&results_by_class[class]), ArmId::FIRST));
    let (select, class) = (select(root, &emitter), names.get("class"));
    let answer = if plan.result_table == ResultTable::None {
        let arms = table.classes.entries().zip(results_by_class.iter());
        let arms = arms.map(|((id, class), result)| {
            let is_cold = class.arms().first().is_some_and(|arm| plan.is_cold(*arm));
            let result =
                match is_claimed && !(class.arms().is_empty() && value::may_diverge(result)) {
                    true => values::assert_const(result, &emitter),
                    false => result.clone(),
                };
            let (class, result) = (emitter.class_pattern(id), emitter.marked(result, is_cold));
            quote!(#class => #result,)
        });
        let rest = (!emitter.has_enum()).then(|| quote!(_ => ::core::unreachable!(),));
        let arms: TokenStream = arms.collect();
        quote!(match #class { #arms #rest })
    } else {
        match const_results {
            None => values::load_from(&results_by_class, None, root, &class, &emitter),
            Some(const_results) => {
                let load = values::load(const_results, root, &class, &emitter);
                match table.miss().filter(|_| !const_results.is_whole) {
                    None => load,
                    Some(miss) => {
                        let (is_miss, miss) =
                            (emitter.class_pattern(miss), &results_by_class[miss]);
                        quote!(match #class { #is_miss => #miss, _ => #load })
                    }
                }
            }
        }
    };
    let helpers = emitter.declare_helpers();
    quote! {
        #declare
        #helpers
        let #class = { #bind_key #select };
        #answer
    }
}

fn position(variant: Variant, class: &Class) -> TokenStream {
    match (
        variant,
        class,
        class.arms().first().map(|arm| number(arm.index())),
    ) {
        (_, Class::Gap(gap), _) => {
            let gap = number(*gap);
            quote!(::core::result::Result::Err(#gap))
        }
        (_, _, None) => quote!(::core::option::Option::None),
        (Variant::Match, _, arm) => quote!(::core::option::Option::Some(#arm)),
        (Variant::Full, _, arm) => quote!(::core::result::Result::Ok(#arm)),
        (Variant::Successful, _, arm) => quote!(#arm),
    }
}
