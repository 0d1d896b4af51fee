//! The body of a generated function. The table form, the TOML file and the builder all end here.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, Names, number};
use crate::check::{Checked, Class};
use crate::model::Variant;
use crate::plan::{Bodies, Step};

/// What a function returns for each arm.
pub(crate) enum Results {
    /// The arm's position, in the form that the variant prescribes.
    Positions,
    /// The user's expressions, one for each arm and one for misses.
    #[cfg(feature = "build")]
    Expressions(Vec<TokenStream>, Option<TokenStream>),
}

/// The type that [`Results::Positions`] gives.
pub(crate) fn position_type(variant: Variant) -> TokenStream {
    let usize = super::primitive("usize");
    match variant {
        Variant::Match => quote!(::core::option::Option<#usize>),
        Variant::Full => quote!(::core::result::Result<#usize, #usize>),
        Variant::Successful => usize,
    }
}

/// The statements and the final expression of the body. `bind_key` declares [`Names::key`].
pub(crate) fn body(
    table: &Checked,
    plan: &Step,
    (results, bodies): (&Results, Bodies),
    bind_key: &TokenStream,
    names: &Names,
) -> TokenStream {
    let result = |class: &Class| match results {
        Results::Positions => position(table.options.variant, class),
        #[cfg(feature = "build")]
        Results::Expressions(arms, miss) => match class.arms() {
            [arm, ..] => arms[*arm].clone(),
            [] => quote!(#miss),
        },
    };
    let values: Vec<_> = table.classes.iter().map(result).collect();
    let mut emitter = Emitter::new(table, bodies, names);
    // A position may stand at many leaves. The user's own expressions are written only once.
    if matches!(results, Results::Positions) && plan.is_tree() {
        emitter.leaves = Some(&values);
        let tree = emitter.plan(plan);
        return quote!(#bind_key #tree);
    }
    let declare = emitter.declare_classes(|class| (crate::value::integer(&values[class]), 0));
    let select = emitter.plan(plan);
    let classes = (0..values.len()).map(|class| emitter.class(class));
    let class = names.get("class");
    quote! {
        #declare
        let #class = { #bind_key #select };
        match #class { #(#classes => #values,)* }
    }
}

fn position(variant: Variant, class: &Class) -> TokenStream {
    match (variant, class, class.arms().first().copied().map(number)) {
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
