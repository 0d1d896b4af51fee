//! Writes a `match` without a plan, so that its guards may still [move values and change the
//! scrutinee](super::guards).
//!
//! [`Lowering::Borrowing`] borrows the scrutinee, and an arm that gains a guard borrows what it binds.
//! Nothing else here does.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse::Parser;

use super::flags::Flags;
use super::lowering::{self, Lowering};
use super::{bytes, guards};
use crate::emit::{Emitter, number, pattern_check, rewritten};
use crate::model::{ArmId, Id, PerArm};
use crate::source::tokens::{is_variable, is_word};
use crate::source::{Match, Role, quiet_copy, without_bindings};

/// Writes the `match` as `lowering` prescribes. Returns `None` if no arm needs rewriting.
pub(super) fn emit(
    source: &Match,
    roles: &PerArm<Role>,
    lowering: Lowering,
    compares_bytes: bool,
    emitter: &Emitter<'_>,
) -> Option<TokenStream> {
    let mut flags = Flags::new(source, roles, emitter);
    let tests = match compares_bytes {
        true => bytes::testing_arm(roles, &mut flags, emitter.names),
        false => TokenStream::new(),
    };
    let mut writer = Writer {
        source,
        roles,
        emitter,
        flags,
        compares_bytes,
    };
    let expression = match lowering {
        Lowering::AfterPatterns => writer.after_all_patterns(tests),
        Lowering::MatchingTwice => writer.matching_twice(tests),
        Lowering::Borrowing => writer.borrowing(tests),
        Lowering::EachOnce => writer.each_once(tests)?,
    };
    let declarations = writer.flags.declarations();
    Some(quote!(#declarations #expression))
}

/// Has a method for each [`Lowering`]. Each method's argument is the arm to put first in the `match`
/// that tests the patterns: the one from [`bytes::testing_arm`], or an empty stream.
struct Writer<'a> {
    source: &'a Match,
    roles: &'a PerArm<Role>,
    emitter: &'a Emitter<'a>,
    flags: Flags<'a>,
    /// Whether the arm from `bytes::testing_arm` sets the flags of all arms with keys.
    compares_bytes: bool,
}

impl Writer<'_> {
    /// Runs the guards when the scrutinee is no longer needed, so that they may change it:
    ///
    /// ```text
    /// match match key { Some(1) if { __matched_0 = 1; false } => loop {}, Some(2) => 1, _ => 2 } {
    ///     _ if __matched_0 == 1 && (advance()) => one(),
    ///     1 => two(),
    ///     2 => other(),
    ///     _ => unreachable!(),
    /// }
    /// ```
    fn after_all_patterns(&mut self, mut tests: TokenStream) -> TokenStream {
        let mut arms = TokenStream::new();
        for (id, arm) in self.source.arms.entries() {
            arms.extend(match (&self.roles[id], &arm.guard) {
                (Role::Keyed { .. }, _) if self.compares_bytes => self.flagged(id, &quote!(_)),
                (Role::Wildcard, Some(_)) => arm.to_token_stream(),
                (_, Some(_)) => {
                    tests.extend(self.flags.test(id, &arm.pattern));
                    self.flagged(id, &quote!(_))
                }
                (_, None) => {
                    let (attributes, pattern) = (arm.copied_attributes(), &arm.pattern);
                    let number = number(id.index());
                    tests.extend(quote!(#attributes #pattern => #number,));
                    rewritten(arm, &quote!(#number), None)
                }
            });
        }
        let (mut first_sure, after) = (self.source.with_arms(&tests), self.flags.after_tests());
        if !after.is_empty() {
            first_sure = quote!((#first_sure, { #after }).0);
        }
        quote!(match #first_sure { #arms _ => ::core::unreachable!() })
    }

    /// Tests the patterns in one `match`, and runs the guards and binds the names in a second. A
    /// scrutinee that is not a variable is first copied into one.
    ///
    /// ```text
    /// match key { 1 if { __matched_0 = 1; false } => loop {}, 2 => __matched_1 = 2, _ => {} };
    /// match key {
    ///     _ if __matched_0 == 1 && (advance()) => one(),
    ///     n if __matched_1 == 2 => two(n),
    ///     other => rest(other),
    ///     _ => unreachable!(),
    /// }
    /// ```
    fn matching_twice(&mut self, mut tests: TokenStream) -> TokenStream {
        let (source, mut last_tests) = (self.source, TokenStream::new());
        for (id, arm) in source.arms.entries() {
            if let Role::Keyed { .. } = &self.roles[id] {
                tests.extend(self.test_of_keys(id));
                continue;
            }
            let (attributes, pattern, guard) = (
                arm.copied_attributes(),
                arm.parsed.as_ref().and_then(quiet_copy),
                arm.guard.as_ref().map(|_| quote!(if false)),
            );
            // Patterns without keys are copied only for rustc's exhaustiveness check. A pattern that
            // may bind a name goes after `_ if true`, where it is never reached and so moves nothing.
            match lowering::is_constant(arm) {
                true => tests.extend(quote!(#attributes #pattern #guard => {})),
                false => last_tests.extend(quote!(#attributes #pattern #guard => loop {},)),
            }
        }
        let (keyword, after, arms) = (
            &source.keyword,
            self.flags.after_tests(),
            self.arms_by_flag(),
        );
        let check = self.reject_repeated_drop();
        let twice = |key: &dyn ToTokens| {
            quote! {
                #keyword #key { #tests _ if true => {} #last_tests };
                #check
                #after
                #keyword #key { #arms }
            }
        };
        if is_variable(source.scrutinee.clone()) {
            return twice(&source.scrutinee);
        }
        let copy = self.emitter.names.get("copy");
        let both = twice(&copy);
        source.with_arms(&quote!(#copy => { #both }))
    }

    /// Tests the patterns through a reference, inside the guard of an arm that is never taken:
    ///
    /// ```text
    /// match self.next { ref __scrutinee if { match *__scrutinee { … }; false } => loop {}, … }
    /// ```
    fn borrowing(&mut self, mut tests: TokenStream) -> TokenStream {
        tests.extend(self.roles.ids().map(|id| self.test_of_keys(id)));
        let reference = pattern_check::reference(self.source, self.emitter.names);
        let pattern_check = pattern_check::emit(self.source, self.roles, &reference, self.emitter);
        let (after, arms) = (self.flags.after_tests(), self.arms_by_flag());
        self.source.with_arms(&quote! {
            ref #reference if { #pattern_check match *#reference { #tests _ => {} }; #after false } => loop {},
            #arms
        })
    }

    /// The arm that sets the flag of the arm `id`. Empty if `id` has no keys, or if the keys are
    /// compared as bytes.
    fn test_of_keys(&mut self, id: ArmId) -> TokenStream {
        match &self.roles[id] {
            Role::Keyed { bare, .. } if !self.compares_bytes => self.flags.test(id, bare),
            _ => TokenStream::new(),
        }
    }

    /// All the user's arms. An arm with keys tests its flag instead of those keys.
    fn arms_by_flag(&self) -> TokenStream {
        let arms = self
            .source
            .arms
            .entries()
            .map(|(id, arm)| match self.roles[id] {
                Role::Keyed { .. } => self.flagged(id, &quote!(_)),
                _ => rewritten(arm, &arm.pattern, None),
            });
        quote!(#(#arms)* _ => ::core::unreachable!())
    }

    /// Takes each guard out from under its `|`, so that it may move a value:
    ///
    /// ```text
    /// Some(1 | 2) if { __matched_0 = 1; false } => loop {},
    /// _ if __matched_0 == 1 && (consume(value)) => low(),
    /// ```
    fn each_once(&mut self, mut arms: TokenStream) -> Option<TokenStream> {
        for (id, arm) in self.source.arms.entries() {
            match &self.roles[id] {
                role @ Role::Keyed { .. } if self.compares_bytes => {
                    arms.extend(self.flagged(id, &bytes::any_key(role)));
                }
                role if guards::may_move(arm, role) => {
                    arms.extend(self.test_of_keys(id));
                    arms.extend(self.flagged(id, &quote!(_)));
                }
                _ => arm.to_tokens(&mut arms),
            }
        }
        let mut all = self.source.arms.iter().zip(self.roles.iter());
        let is_named_twice = self.compares_bytes
            && all.any(|(arm, role)| role.binds_key() && lowering::binds_inside(self.source, arm));
        let check = is_named_twice.then(|| self.reject_repeated_drop());
        let expression = self.source.with_arms(&arms);
        (!self.flags.declarations().is_empty()).then(|| quote!(#check #expression))
    }

    /// A statement that fails to compile if naming the scrutinee twice would run a destructor twice.
    ///
    /// A name in lower case is taken for a variable, but may be a constant, and each use of a
    /// constant makes a new value. So this borrows the key, and uses the borrow a statement later:
    ///
    /// ```text
    /// if false { let __key = match name { Token::Byte(ref __key) => __key, _ => loop {} }; let _used = __key; loop {} }
    /// ```
    ///
    /// The borrow compiles for a variable or a static, and for a constant without a destructor, which
    /// rustc promotes to a static. The branch ends in `loop {}`, so the borrow reaches no `.await`. An
    /// enclosing closure captures no more for this statement than for the user's own patterns.
    fn reject_repeated_drop(&self) -> TokenStream {
        let scrutinee = &self.source.scrutinee;
        let wrappers = self
            .roles
            .iter()
            .map(Role::wrappers)
            .find(|all| !all.is_empty());
        let is_self = scrutinee
            .clone()
            .into_iter()
            .any(|token| is_word(&token, "self"));
        // A key without a wrapper is a number or a reference, and has no destructor.
        let Some(wrappers) = wrappers.filter(|_| is_variable(scrutinee.clone()) && !is_self) else {
            return TokenStream::new();
        };
        let (key, used) = (self.emitter.names.key(), self.emitter.names.get("used"));
        let pattern = wrappers
            .iter()
            .rfold(quote!(ref #key), |field, wrapper| wrapper.around(&field));
        quote!(if false {
            let #key = match #scrutinee { #pattern => #key, _ => loop {} };
            let #used = #key;
            loop {}
        })
    }

    /// The arm `id`, with a test of its flag as the guard. Its pattern becomes `unbound`, or its
    /// bindings if it has any.
    fn flagged(&self, id: ArmId, unbound: &TokenStream) -> TokenStream {
        let (source, arm) = (self.source, &self.source.arms[id]);
        let flag = self.flags.has_matched(id);
        let Role::Keyed {
            bindings: Some(bindings),
            ..
        } = &self.roles[id]
        else {
            return rewritten(arm, unbound, Some(flag));
        };
        // The outer pattern still tests the variant, so that no earlier guard may change it.
        let tested = lowering::binds_inside(source, arm)
            .then(|| without_bindings(&syn::Pat::parse_single.parse2(bindings.clone()).ok()?));
        let Some(tested) = tested.flatten() else {
            return rewritten(arm, bindings, Some(flag));
        };
        let (attributes, rest) = (arm.copied_attributes(), arm.after_pattern(None));
        let inner = source.with_arms(&quote!(#bindings #rest _ => ::core::unreachable!()));
        quote!(#attributes #tested if #flag => #inner,)
    }
}
