//! Writes a `match` without a plan, so that its guards may still do [what a plan lets them](guard).
//!
//! Nothing here borrows the scrutinee, so rustc takes whatever it takes in the plain `match`.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::arm::rewritten;
use crate::emit::literals::number;
use crate::emit::names::Names;
use crate::model::{ArmId, Id, PerArm};
use crate::source::guard::{self, Freeing};
use crate::source::tokens::is_variable;
use crate::source::{Match, Role, outline};

/// `None` if the plain `match` takes all that a plan would.
pub(super) fn emit(
    freeing: Freeing,
    source: &Match,
    roles: &PerArm<Role>,
    names: &Names,
) -> Option<TokenStream> {
    match freeing {
        Freeing::AfterPatterns => Some(after_all_patterns(source, roles, names)),
        Freeing::MatchingTwice => Some(matching_twice(source, roles, names)),
        Freeing::EachOnce => each_once(source, roles, names),
    }
}

/// Says that the pattern of an arm has matched.
fn flag(arm: ArmId, names: &Names) -> Ident {
    format_ident!("{}_{}", names.get("matches"), arm.index())
}

/// Runs the guards when the scrutinee is no longer needed, so that they may change it:
///
/// ```text
/// match match key { Some(1) if { __matches_0 = true; false } => 0, Some(2) => 1, _ => 2 } {
///     _ if __matches_0 && (advance()) => one(),
///     1 => two(),
///     2 => other(),
///     _ => unreachable!(),
/// }
/// ```
fn after_all_patterns(source: &Match, roles: &PerArm<Role>, names: &Names) -> TokenStream {
    let [mut flags, mut tests, mut arms] = [(); 3].map(|()| TokenStream::new());
    for (id, arm) in source.arms.entries() {
        let (pattern, flag, number) = (&arm.pattern, flag(id, names), number(id.index()));
        let attributes = arm.copied_attributes();
        arms.extend(match (&roles[id], &arm.guard) {
            (Role::Wildcard, Some(_)) => arm.to_token_stream(),
            (_, Some(_)) => {
                flags.extend(quote!(let mut #flag = false;));
                tests.extend(quote!(#attributes #pattern if { #flag = true; false } => #number,));
                rewritten(arm, &quote!(_), Some(quote!(#flag)))
            }
            (_, None) => {
                tests.extend(quote!(#attributes #pattern => #number,));
                rewritten(arm, &quote!(#number), None)
            }
        });
    }
    let first_sure = source.with_arms(&tests);
    quote!(#flags match #first_sure { #arms _ => ::core::unreachable!() })
}

/// The same where patterns bind names. A scrutinee that is no variable is first copied into one.
///
/// ```text
/// match key { 1 if { __matches_0 = true; false } => {} 2 => __matches_1 = true, _ => {} };
/// match key {
///     _ if __matches_0 && (advance()) => one(),
///     n if __matches_1 => two(n),
///     other => rest(other),
///     _ => unreachable!(),
/// }
/// ```
fn matching_twice(source: &Match, roles: &PerArm<Role>, names: &Names) -> TokenStream {
    let [mut flags, mut tests, mut last_tests, mut arms] = [(); 4].map(|()| TokenStream::new());
    for (id, arm) in source.arms.entries() {
        let attributes = arm.copied_attributes();
        if let Role::Keyed { bindings, bare, .. } = &roles[id] {
            let (flag, pattern) = (
                flag(id, names),
                bindings.clone().unwrap_or_else(|| quote!(_)),
            );
            flags.extend(quote!(let mut #flag = false;));
            tests.extend(match arm.guard {
                Some(_) => quote!(#attributes #bare if { #flag = true; false } => {}),
                None => quote!(#attributes #bare => #flag = true,),
            });
            arms.extend(rewritten(arm, &pattern, Some(quote!(#flag))));
            continue;
        }
        // These are only for rustc to find missing cases. What seems a binding may be a constant
        // in lower case, and so its outline `_` must not stand before an arm with keys.
        let list = if guard::is_constant(arm) {
            &mut tests
        } else {
            &mut last_tests
        };
        let (pattern, guard) = (
            arm.parsed.as_ref().and_then(outline),
            arm.guard.as_ref().map(|_| quote!(if false)),
        );
        list.extend(quote!(#attributes #pattern #guard => {}));
        arms.extend(rewritten(arm, &arm.pattern, None));
    }
    tests.extend(last_tests);
    let twice = |key: &dyn ToTokens| {
        let keyword = &source.keyword;
        quote!(#flags #keyword #key { #tests }; #keyword #key { #arms _ => ::core::unreachable!() })
    };
    if is_variable(source.scrutinee.clone()) {
        return twice(&source.scrutinee);
    }
    let copy = names.get("copy");
    let both = twice(&copy);
    source.with_arms(&quote!(#copy => { #both }))
}

/// Takes each guard out from under its `|`, so that it may move a value:
///
/// ```text
/// Some(1 | 2) if { __matches_0 = true; false } => loop {},
/// _ if __matches_0 && (consume(value)) => low(),
/// ```
fn each_once(source: &Match, roles: &PerArm<Role>, names: &Names) -> Option<TokenStream> {
    let (mut flags, mut arms) = (TokenStream::new(), TokenStream::new());
    for (id, arm) in source.arms.entries() {
        match &roles[id] {
            role @ Role::Keyed { bindings, bare, .. } if guard::may_move(arm, role) => {
                let (flag, bindings) = (flag(id, names), bindings.clone());
                flags.extend(quote!(let mut #flag = false;));
                arms.extend(quote!(#bare if { #flag = true; false } => loop {},));
                let pattern = bindings.unwrap_or_else(|| quote!(_));
                arms.extend(rewritten(arm, &pattern, Some(quote!(#flag))));
            }
            _ => arm.to_tokens(&mut arms),
        }
    }
    let expression = source.with_arms(&arms);
    (!flags.is_empty()).then(|| quote!(#flags #expression))
}
