//! A `match`, split into its scrutinee and arms. The user's tokens are passed on as they came,
//! never printed back from a syntax tree.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::Parser;
use syn::{Attribute, Pat};

use super::pattern::{Alternatives, KeyPattern, seems_catch_all};
use super::tokens::{has_token, is_punct, is_word, unwrapped};
use super::value::BodyInfo;
use super::wrapper::Wrapper;
use crate::model::{PerArm, Weight};

pub struct Match {
    /// The attributes on the whole `match`.
    pub attributes: Vec<Attribute>,
    pub keyword: TokenTree,
    pub scrutinee: TokenStream,
    pub arms: PerArm<MatchArm>,
    pub braces: Span,
}

pub struct MatchArm {
    pub attributes: Vec<Attribute>,
    pub weight: Option<Weight>,
    pub pattern: TokenStream,
    /// `None` for a pattern that syn cannot read. rustc has the last word on it.
    pub parsed: Option<Pat>,
    pub guard: Option<TokenStream>,
    pub body: TokenStream,
    pub body_info: BodyInfo,
    /// Where the `=>` is, and the `,` or whatever else ends the arm. rustc points at these when
    /// the guard or the body before them is cut short.
    pub arrow: Span,
    pub end: Span,
}

/// How an arm takes part in a planned `match`.
pub enum Role {
    /// Its keys are literals, so the plan picks it. For `n @ (1 | 2)`, `bindings` is `n`, and
    /// `bare` is `(1 | 2)`.
    Keyed {
        keys: Vec<KeyPattern>,
        bindings: Option<TokenStream>,
        bare: TokenStream,
        /// The wrappers around each key, such as `Some(…)`, outermost first.
        wrappers: Vec<Wrapper>,
    },
    /// `_`.
    Wildcard,
    /// A lower-case name, which probably matches everything. Only rustc knows whether it is a constant.
    Name,
    /// Any other pattern, which rustc tests in its turn.
    Opaque,
}

impl Role {
    /// Whether the arm binds no name and leaves no test to rustc, so that the key alone picks it.
    pub fn is_bare(&self) -> bool {
        matches!(self, Self::Keyed { bindings: None, .. } | Self::Wildcard)
    }

    /// Whether the arm has keys, and binds a name too.
    pub fn binds_key(&self) -> bool {
        matches!(self, Self::Keyed { bindings, .. } if bindings.is_some())
    }

    pub fn wrappers(&self) -> &[Wrapper] {
        match self {
            Self::Keyed { wrappers, .. } => wrappers,
            _ => &[],
        }
    }

    pub fn keys(&self) -> &[KeyPattern] {
        match self {
            Self::Keyed { keys, .. } => keys,
            _ => &[],
        }
    }
}

impl Match {
    /// `match <the user's scrutinee> { arms }`.
    pub fn with_arms(&self, arms: &TokenStream) -> TokenStream {
        let (keyword, scrutinee) = (&self.keyword, &self.scrutinee);
        quote!(#keyword #scrutinee { #arms })
    }

    /// Whether a pattern has a `ref`, or a macro that might hide one.
    pub fn may_borrow(&self) -> bool {
        let borrows = |token: &TokenTree| is_word(token, "ref") || is_punct(token, '!');
        self.arms
            .iter()
            .any(|arm| has_token(arm.pattern.clone(), borrows))
    }

    /// Whether an arm has an `.await`.
    pub fn awaits(&self) -> bool {
        let mut bodies = self.arms.iter().map(|arm| arm.body.clone());
        bodies.any(|body| has_token(body, |token| is_word(token, "await")))
    }

    /// The `match` as it was written, without `#[bcst]` and `#[weight]`.
    pub fn plain(&self) -> TokenStream {
        let (keyword, scrutinee, arms) = (&self.keyword, &self.scrutinee, self.arms.iter());
        let arms = quote!(#(#arms)*);
        quote_spanned!(self.braces=> #keyword #scrutinee { #arms })
    }
}

impl MatchArm {
    pub fn new(
        attributes: Vec<Attribute>,
        weight: Option<Weight>,
        pattern: TokenStream,
        guard: Option<TokenStream>,
        (body, body_info): (TokenStream, BodyInfo),
    ) -> Self {
        Self {
            attributes,
            weight,
            parsed: Pat::parse_multi_with_leading_vert
                .parse2(pattern.clone())
                .ok(),
            pattern,
            guard,
            body,
            body_info,
            arrow: Span::call_site(),
            end: Span::call_site(),
        }
    }

    /// Whether the pattern destructures a variant, a struct, a tuple or a slice.
    pub fn has_fields(&self) -> bool {
        let alternatives = self.parsed.as_ref().and_then(Alternatives::of);
        let mut leaves = alternatives.into_iter().flat_map(|all| all.leaves);
        leaves.any(|leaf| {
            matches!(
                leaf,
                Pat::TupleStruct(_) | Pat::Struct(_) | Pat::Tuple(_) | Pat::Slice(_)
            )
        })
    }

    /// Whether the pattern tests more than which variant or constant the value is.
    pub fn looks_into_fields(&self) -> bool {
        let is_name = |field: &Pat| seems_catch_all(field) || matches!(field, Pat::Rest(_));
        let alternatives = self.parsed.as_ref().and_then(Alternatives::of);
        let mut leaves = alternatives.into_iter().flat_map(|all| all.leaves);
        leaves.any(|leaf| match leaf {
            Pat::TupleStruct(variant) => !variant.elems.iter().all(is_name),
            Pat::Struct(variant) => !variant.fields.iter().all(|field| is_name(&field.pat)),
            _ => matches!(leaf, Pat::Tuple(_) | Pat::Slice(_)),
        })
    }

    /// Whether a `#[cfg]` may remove the arm.
    pub fn is_conditional(&self) -> bool {
        let mut paths = self.attributes.iter().map(Attribute::path);
        paths.any(|path| path.is_ident("cfg") || path.is_ident("cfg_attr"))
    }

    /// Whether an attribute may let the pattern name a deprecated constant.
    pub fn allows_deprecated(&self) -> bool {
        let mut attributes = self.attributes.iter();
        attributes.any(|attribute| {
            let text = attribute.to_token_stream().to_string();
            let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
            !attribute.path().is_ident("doc")
                && words.any(|word| word == "deprecated" || word == "warnings")
        })
    }

    /// The attributes for a second copy of the pattern.
    pub fn copied_attributes(&self) -> TokenStream {
        let attributes = self.attributes.iter();
        let kept = attributes.filter(|attribute| !attribute.path().is_ident("doc"));
        kept.map(expect_as_allow).collect()
    }

    /// `if guard => body,`: all of the arm that follows its pattern.
    pub fn after_pattern(&self, guard: Option<&TokenStream>) -> TokenStream {
        let (guard, body) = (guard.into_iter(), &self.body);
        let (arrow, comma) = (
            quote_spanned!(self.arrow=> =>),
            quote_spanned!(self.end=> ,),
        );
        quote!(#(if #guard)* #arrow #body #comma)
    }

    /// Whether a key that the pattern matches may still go on to later arms.
    pub fn falls_through(&self) -> bool {
        self.guard.is_some() || self.is_conditional()
    }
}

impl ToTokens for MatchArm {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let (attributes, pattern) = (&self.attributes, &self.pattern);
        let rest = self.after_pattern(self.guard.as_ref());
        tokens.extend(quote!(#(#attributes)* #pattern #rest));
    }
}

/// Turns `#[expect(lint)]` into `#[allow(lint)]`. An arm's attributes are written twice, and the
/// lint fires in only one of the copies.
pub fn expect_as_allow(attribute: &Attribute) -> TokenStream {
    match attribute.meta.require_list() {
        Ok(list) if list.path.is_ident("expect") => {
            let lints = &list.tokens;
            quote!(#[allow(#lints)])
        }
        Ok(list) if list.path.is_ident("cfg_attr") => {
            let contents = allowing(list.tokens.clone());
            quote!(#[cfg_attr(#contents)])
        }
        _ => attribute.to_token_stream(),
    }
}

/// The contents of a `#[cfg_attr]`, with `allow(…)` for each `expect(…)`.
fn allowing(contents: TokenStream) -> TokenStream {
    let mut tokens = unwrapped(contents);
    for at in 1..tokens.len() {
        let TokenTree::Group(group) = &tokens[at] else {
            continue;
        };
        if is_word(&tokens[at - 1], "expect") {
            tokens[at - 1] = Ident::new("allow", Span::call_site()).into();
        } else if group.delimiter() == Delimiter::None || is_word(&tokens[at - 1], "cfg_attr") {
            tokens[at] = Group::new(group.delimiter(), allowing(group.stream())).into();
        }
    }
    tokens.into_iter().collect()
}
