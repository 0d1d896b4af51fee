//! Splits a `match` into its scrutinee and arms.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Expr, Pat, Token};

use crate::front::syntax::fragments::{regroup, regroup_pattern};
use crate::front::syntax::head::take_weight;
use crate::front::syntax::tokens::{
    Errors, capture, is_fat_arrow, is_punct, is_word, take_until, unwrapped,
};
use crate::model::Weight;
use crate::plan::Bodies;

pub(in crate::front::syntax) struct Match {
    /// Those on the whole `match`.
    pub attributes: Vec<Attribute>,
    pub keyword: TokenTree,
    pub scrutinee: TokenStream,
    pub arms: Vec<Arm>,
}

pub(in crate::front::syntax) struct Arm {
    pub attributes: Vec<Attribute>,
    pub weight: Option<Weight>,
    pub pattern: TokenStream,
    /// `None` for a pattern that syn cannot read. rustc has the last word on it.
    pub parsed: Option<Pat>,
    pub guard: Option<TokenStream>,
    pub body: TokenStream,
    pub is_value: bool,
}

impl Match {
    /// `tokens` begins with the keyword.
    pub fn parse(
        mut attributes: Vec<Attribute>,
        tokens: &[TokenTree],
        errors: &mut Errors,
    ) -> syn::Result<Self> {
        let tokens = match tokens {
            [tokens @ .., comma] if is_punct(comma, ',') => tokens,
            _ => tokens,
        };
        let (keyword, scrutinee, block) = match tokens {
            [keyword, scrutinee @ .., TokenTree::Group(block)]
                if block.delimiter() == Delimiter::Brace && !scrutinee.is_empty() =>
            {
                (keyword, scrutinee, block)
            }
            _ => {
                let message = "expected one `match value { … }`, with nothing after it";
                return Err(syn::Error::new(tokens[tokens.len() - 1].span(), message));
            }
        };
        let arms = |input: ParseStream<'_>| {
            for mut inner in input.call(Attribute::parse_inner)? {
                inner.style = syn::AttrStyle::Outer;
                attributes.push(inner);
            }
            let mut arms = Vec::new();
            while !input.is_empty() {
                arms.push(Arm::parse(input, errors)?);
            }
            Ok(arms)
        };
        Ok(Self {
            arms: arms.parse2(block.stream())?,
            attributes,
            keyword: keyword.clone(),
            scrutinee: regroup(scrutinee),
        })
    }

    pub fn bodies(&self) -> Bodies {
        Bodies::of(
            self.arms
                .iter()
                .map(|arm| arm.is_value && arm.guard.is_none()),
        )
    }

    /// The `match` with other arms.
    pub fn with_arms(&self, arms: &TokenStream) -> TokenStream {
        let (keyword, scrutinee) = (&self.keyword, &self.scrutinee);
        quote!(#keyword #scrutinee { #arms })
    }

    /// The `match` as it was written, without what only the macro reads.
    pub fn plain(&self) -> TokenStream {
        let arms = &self.arms;
        self.with_arms(&quote!(#(#arms)*))
    }
}

impl Arm {
    fn parse(input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<Self> {
        let mut attributes = input.call(Attribute::parse_outer)?;
        let weight = take_weight(&mut attributes, errors);
        let pattern = take_until(input, |token, next| {
            is_word(token, "if") || is_fat_arrow(token, next)
        })?;
        if pattern.is_empty() {
            return Err(input.error("expected a pattern"));
        }
        let guard = match input.parse::<Option<Token![if]>>()? {
            Some(_) => Some(regroup(&take_until(input, is_fat_arrow)?)),
            None => None,
        };
        input.parse::<Token![=>]>()?;
        let (is_value, body) = capture(input, parse_body)?;
        input.parse::<Option<Token![,]>>()?;
        Ok(Self::new(
            attributes,
            weight,
            regroup_pattern(&pattern),
            guard,
            (regroup(&body), is_value),
        ))
    }

    pub fn new(
        attributes: Vec<Attribute>,
        weight: Option<Weight>,
        pattern: TokenStream,
        guard: Option<TokenStream>,
        (body, is_value): (TokenStream, bool),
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
            is_value,
        }
    }

    /// Whether a `#[cfg]` may remove the arm.
    pub fn is_conditional(&self) -> bool {
        let mut paths = self.attributes.iter().map(Attribute::path);
        paths.any(|path| path.is_ident("cfg") || path.is_ident("cfg_attr"))
    }

    /// Whether an attribute may let the pattern name a deprecated constant.
    pub fn excuses_deprecation(&self) -> bool {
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
        kept.map(lenient).collect()
    }

    /// Whether a key that the pattern matches may still go on to later arms.
    pub fn falls_through(&self) -> bool {
        self.guard.is_some() || self.is_conditional()
    }
}

impl ToTokens for Arm {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let (attributes, pattern, body) = (&self.attributes, &self.pattern, &self.body);
        let guard = self.guard.iter();
        tokens.extend(quote!(#(#attributes)* #pattern #(if #guard)* => #body,));
    }
}

/// An arm stands twice, and an `#[expect]` is met in only one place, so it becomes `#[allow]`.
pub(super) fn lenient(attribute: &Attribute) -> TokenStream {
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

/// Passes over an arm's body, and says whether it is a constant.
fn parse_body(input: ParseStream<'_>) -> syn::Result<bool> {
    // A block is left unread: that is quicker, and its mistakes are rustc's to report.
    if let Some((TokenTree::Group(block), rest)) = input.cursor().token_tree()
        && block.delimiter() == Delimiter::Brace
        && rest
            .token_tree()
            .is_none_or(|(next, _)| !is_punct(&next, '.') && !is_punct(&next, '?'))
    {
        return input.parse::<Group>().map(|_| false);
    }
    let ahead = input.fork();
    let body = match Expr::parse_with_earlier_boundary_rule(&ahead) {
        Ok(body) => body,
        // rustc takes more than syn, such as `dyn` as a name in edition 2015, or the fragment
        // `Vec<u8>::new` as an expression.
        Err(error) => return skip_body(input).map(|()| false).map_err(|_| error),
    };
    input.advance_to(&ahead);
    if !input.is_empty() && !input.peek(Token![,]) && !ends_in_block(&body) {
        return Err(input.error("expected `,` after the arm"));
    }
    Ok(crate::value::is_constant(&body))
}

/// Goes on to the comma before the next arm, or to the end.
fn skip_body(input: ParseStream<'_>) -> syn::Result<()> {
    loop {
        let skipped = take_until(input, |token, next| {
            is_punct(token, ',') || is_fat_arrow(token, next)
        })?;
        if skipped.is_empty() {
            return Err(input.error("expected an expression"));
        }
        if input.is_empty() {
            return Ok(());
        }
        let ahead = input.fork();
        ahead.parse::<Token![,]>()?;
        if ahead.is_empty() || starts_arm(&ahead) {
            return Ok(());
        }
        input.advance_to(&ahead);
    }
}

fn starts_arm(input: ParseStream<'_>) -> bool {
    let ahead = input.fork();
    ahead.peek(Token![#])
        || (Pat::parse_multi_with_leading_vert(&ahead).is_ok()
            && (ahead.peek(Token![if]) || ahead.peek(Token![=>])))
}

fn ends_in_block(body: &Expr) -> bool {
    match body {
        Expr::Group(group) => ends_in_block(&group.expr),
        Expr::If(_) | Expr::Match(_) | Expr::Block(_) | Expr::Unsafe(_) | Expr::Const(_) => true,
        Expr::While(_) | Expr::Loop(_) | Expr::ForLoop(_) | Expr::TryBlock(_) => true,
        _ => false,
    }
}
