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

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::spanned::Spanned;

use crate::emit::emitter::Emitter;
use crate::emit::names::Names;
use crate::source::tokens::{has_token, is_capitalised, is_punct, is_word, quiet};
use crate::source::{Match, MatchArm, Role, lenient, value};

pub(super) struct ByClass<'a> {
    pub source: &'a Match,
    pub roles: &'a [Role],
    pub emitter: &'a Emitter<'a>,
}

/// The name of a reference to the scrutinee, for the plan to read.
pub(super) fn reference(source: &Match, names: &Names) -> Ident {
    let mut name = names.get("scrutinee");
    name.set_span(quiet(source.scrutinee.span()));
    name
}

impl ByClass<'_> {
    /// `select` is a block that gives the class.
    pub fn emit(&self, select: &TokenStream) -> TokenStream {
        let names = self.emitter.names;
        let (reference, class) = (reference(self.source, names), names.get("class"));
        let declare = self.emitter.declare_classes(|class| self.rank(class));

        let arms = &self.source.arms;
        let classes = self.classes_by_arm();
        let is_plain =
            |role: &Role| matches!(role, Role::Keyed { bindings: None, .. } | Role::Wildcard);
        if self.roles.iter().all(is_plain) {
            let inner = self.by_class(&classes, arms.len());
            let outer = self.with_arms(&quote!(ref #reference => match #select { #inner }));
            return quote!(#declare #outer);
        }

        // Arms that need the scrutinee go in the outer `match`, and so must all after them.
        let stays_inside = |(arm, role): (&MatchArm, &Role)| {
            matches!(role, Role::Keyed { bindings: None, .. }) && !arm.falls_through()
        };
        let inside = arms
            .iter()
            .zip(self.roles)
            .take_while(|pair| stays_inside(*pair))
            .count();
        let is_inside = self.is_one_of(&classes[..inside].concat());
        let inner = self.by_class(&classes, inside);
        let outside = (inside..arms.len()).map(|at| self.by_scrutinee(at, &classes[at]));
        let outer = self.with_arms(&quote! {
            ref #reference if { #class = #select; #is_inside } => match #class { #inner },
            #(#outside)*
            _ => ::core::unreachable!(),
        });
        let any = self.emitter.class(0);
        quote!(#declare let mut #class = #any; #outer)
    }

    /// The `match` with other arms, which may borrow what they match.
    ///
    /// A field may be packed and a static mutable, and then only a copy can be borrowed. A variable
    /// may hold a `&mut`, which cannot be copied, and the user's `ref` must reach the original.
    fn with_arms(&self, arms: &TokenStream) -> TokenStream {
        let source = self.source;
        let mut patterns = source.arms.iter().map(|arm| arm.pattern.clone());
        if is_variable(source.scrutinee.clone()) || patterns.any(may_borrow) {
            return source.with_arms(arms);
        }
        let copy = self.emitter.names.get("copy");
        source.with_arms(&quote!(#copy => match #copy { #arms }))
    }

    /// Orders classes by their arms' numbers, or else as the arms are written, which for the
    /// variants of an enum is most often their own order.
    fn rank(&self, class: usize) -> (Option<bcst_files::Int>, usize) {
        let arms = &self.source.arms;
        let arm = self.emitter.table.classes[class]
            .arms()
            .first()
            .map_or(arms.len() - 1, |arm| *arm);
        (value::integer(&arms[arm].body), arm)
    }

    fn classes_by_arm(&self) -> Vec<Vec<usize>> {
        let mut classes = vec![Vec::new(); self.source.arms.len()];
        for (number, class) in self.emitter.table.classes.iter().enumerate() {
            for arm in class.arms() {
                classes[*arm].push(number);
            }
        }
        classes
    }

    /// The first `count` arms, as arms of a `match` on the class.
    fn by_class(&self, classes: &[Vec<usize>], count: usize) -> TokenStream {
        let mut is_open = vec![true; self.emitter.table.classes.len()];
        let mut tokens = TokenStream::new();
        for (at, arm) in self.source.arms[..count].iter().enumerate() {
            let open: Vec<_>;
            let reaching = match self.roles[at] {
                // Listed in full, since LLVM would test for `_` apart from the rest.
                Role::Wildcard => {
                    open = (0..is_open.len()).filter(|class| is_open[*class]).collect();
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
        if is_open.contains(&true) {
            tokens.extend(quote!(_ => ::core::unreachable!(),));
        }
        tokens
    }

    /// An arm of the `match` on the scrutinee.
    fn by_scrutinee(&self, at: usize, classes: &[usize]) -> TokenStream {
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

    fn pattern_for(&self, classes: &[usize]) -> Option<TokenStream> {
        let names = classes.iter().map(|class| self.emitter.class(*class));
        (!classes.is_empty()).then(|| quote!(#(#names)|*))
    }

    fn is_one_of(&self, classes: &[usize]) -> TokenStream {
        let class = self.emitter.names.get("class");
        match self.pattern_for(classes) {
            Some(pattern) => quote!((match #class { #pattern => true, _ => false })),
            None => quote!(false),
        }
    }
}

fn is_variable(expression: TokenStream) -> bool {
    match &expression.into_iter().collect::<Vec<_>>()[..] {
        [TokenTree::Ident(name)] => !is_capitalised(name),
        [TokenTree::Group(group)] => is_variable(group.stream()),
        _ => false,
    }
}

/// Whether a pattern has a `ref`, or a macro that might hide one.
fn may_borrow(pattern: TokenStream) -> bool {
    has_token(pattern, |token| {
        is_word(token, "ref") || is_punct(token, '!')
    })
}

/// The arm under another pattern, and with `condition` ahead of its guard.
fn rewritten(arm: &MatchArm, pattern: &TokenStream, condition: Option<TokenStream>) -> TokenStream {
    let guard = match (condition, &arm.guard) {
        // `let` cannot stand in parentheses, nor beside `||`, so it needs none.
        (Some(condition), Some(guard)) if starts_let(guard) => Some(quote!(#condition && #guard)),
        (Some(condition), Some(guard)) => Some(quote!(#condition && (#guard))),
        (condition, guard) => condition.or_else(|| guard.clone()),
    };
    let (attributes, guard, body) = (arm.attributes.iter().map(lenient), guard.iter(), &arm.body);
    quote!(#(#attributes)* #pattern #(if #guard)* => #body,)
}

/// Whether a guard has a `let` of its own, and not merely one of an `if let` within it.
fn starts_let(guard: &TokenStream) -> bool {
    fn has_let(guard: &syn::Expr) -> bool {
        match guard {
            syn::Expr::Binary(chain) => has_let(&chain.left) || has_let(&chain.right),
            _ => matches!(guard, syn::Expr::Let(_)),
        }
    }
    let has = |word| guard.clone().into_iter().any(|token| is_word(&token, word));
    has("let")
        && syn::parse2(guard.clone())
            .map_or_else(|_| !has("if") && !has("while"), |guard| has_let(&guard))
}
