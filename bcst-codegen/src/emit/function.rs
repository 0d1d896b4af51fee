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
use super::literals::{number, primitive};
use super::names::Names;
use super::steps::select;
use crate::ir::{Class, Compiled, Pick};
use crate::model::Variant;
use crate::source::value;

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
    let usize = primitive("usize");
    match variant {
        Variant::Match => quote!(::core::option::Option<#usize>),
        Variant::Full => quote!(::core::result::Result<#usize, #usize>),
        Variant::Successful => usize,
    }
}

/// The statements and the final expression of the body. `bind_key` declares [`Names::key`].
pub(crate) fn function_body(
    compiled: &Compiled,
    results: &Results,
    bind_key: &TokenStream,
    names: &Names,
) -> TokenStream {
    let (table, Pick::Class(root)) = (&compiled.table, &compiled.plan.pick) else {
        unreachable!("a function has no `match` of the user's to leave its keys to")
    };
    let result = |class: &Class| match results {
        Results::Positions => position(table.options.variant, class),
        #[cfg(feature = "build")]
        Results::Expressions(arms, miss) => match class.arms() {
            [arm, ..] => arms[*arm].clone(),
            [] => quote!(#miss),
        },
    };
    let values: Vec<_> = table.classes.iter().map(result).collect();
    let mut emitter = Emitter::new(table, names);
    // A position may stand at many leaves. The user's own expressions are written only once.
    if matches!(results, Results::Positions) && root.is_tree() {
        emitter.leaves = Some(&values);
        let tree = select(root, &emitter);
        return quote!(#bind_key #tree);
    }
    let declare = emitter.declare_classes(|class| (value::integer(&values[class]), 0));
    let select = select(root, &emitter);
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
