//! Each `match`, `matches!` and call of `dispatch!`.

use std::ops::Range;

use proc_macro2::{Span, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Expr, Meta, Pat, Token};

use super::context::{Context, Place, Within, bytes, is_named};
use super::ids::ConditionalId;
use super::lookups::Lookup;
use super::macros::is_punct;
use super::pattern::Pattern;

/// These must stay on a `match` that is wrapped, since rustc ignores them on a call of a macro.
const LINT_LEVELS: [&str; 5] = ["allow", "expect", "warn", "deny", "forbid"];

/// A `match`, a `matches!`, or a call of `dispatch!`.
pub struct Match {
    pub place: Place,
    pub range: Range<usize>,
    pub form: Form,
    /// The name of the enclosing function or macro.
    pub owner: String,
    pub key: Key,
    pub arms: Vec<Arm>,
    /// The conditional whose branches are its arms. The table form of `dispatch!` has none.
    pub conditional: Option<ConditionalId>,
    /// Set if the key is an integer or a `char`, and the source text shows its type.
    pub lookup: Option<Lookup>,
}

/// Where a `match` gets its key.
pub enum Key {
    Scrutinee(Range<usize>),
    /// The table form of `dispatch!` as a closure.
    Closure,
    /// The table form with a signature: the bytes of the signature and of the function's name.
    Parameter {
        signature: Range<usize>,
        name: Range<usize>,
        parameter: String,
    },
}

pub enum Form {
    Match,
    Matches,
    /// A call of `dispatch!`.
    Call {
        /// The first token inside the brackets.
        inside: Range<usize>,
        settings: Vec<Setting>,
    },
}

pub struct Arm {
    /// With its attributes and its comma.
    pub range: Range<usize>,
    pub lacks_comma: bool,
    pub pattern: Pattern,
    /// Its pattern and its guard as written, each on one line.
    pub pattern_text: String,
    pub guard_text: Option<String>,
}

/// One option in a `#[bcst(…)]`.
pub struct Setting {
    pub name: String,
    /// Its value, if that is a string.
    pub text: Option<String>,
    pub range: Range<usize>,
}

/// The arguments of a `matches!`.
pub(super) struct MatchesCall {
    pub key: Expr,
    pub pattern: Pat,
    pub guard: Option<Expr>,
}

/// The arguments of a `dispatch!`.
pub(super) struct DispatchCall {
    pub form: Form,
    /// All that follows the attributes.
    pub body: TokenStream,
}

/// The pattern of an arm, and its guard.
pub(super) fn split_guard(arm: &syn::Arm) -> (&Pat, Option<&Expr>) {
    match &arm.pat {
        Pat::Guard(guarded) => (&guarded.pat, Some(&guarded.guard)),
        pattern => (pattern, None),
    }
}

impl Match {
    fn new(span: Span, range: Range<usize>, key: Key, context: &Context) -> Self {
        Self {
            place: context.place(span),
            range,
            form: Form::Match,
            owner: context.name.clone(),
            key,
            arms: Vec::new(),
            conditional: None,
            lookup: None,
        }
    }

    pub(super) fn of_match(syntax: &syn::ExprMatch, context: &Context) -> Self {
        let (keyword, attributes) = (syntax.match_token.span, syntax.attrs.iter().rev());
        let lints = attributes.take_while(|it| is_named(it.path(), &LINT_LEVELS));
        let start = lints.fold(keyword.byte_range().start, |start, lint| {
            start.min(bytes(lint).start)
        });
        let range = start..syntax.brace_token.span.join().byte_range().end;
        let arm = |arm: &syn::Arm| {
            let (pattern, guard) = split_guard(arm);
            Arm {
                range: bytes(arm),
                lacks_comma: arm.comma.is_none()
                    && !matches!(&*arm.body, Expr::Block(it) if it.label.is_none()),
                ..Arm::new(pattern, guard, context)
            }
        };
        let key = Key::Scrutinee(bytes(&syntax.expr));
        Self {
            arms: syntax.arms.iter().map(arm).collect(),
            ..Self::new(keyword, range, key, context)
        }
    }

    pub(super) fn of_matches(call: &syn::Macro, parts: &MatchesCall, context: &Context) -> Self {
        let other = Arm {
            pattern_text: "_".into(),
            ..Arm::new(&Pat::Verbatim(TokenStream::new()), None, context)
        };
        let first = Arm::new(&parts.pattern, parts.guard.as_ref(), context);
        let key = Key::Scrutinee(bytes(&parts.key));
        Self {
            form: Form::Matches,
            arms: vec![first, other],
            ..Self::new(call.path.span(), bytes(call), key, context)
        }
    }

    /// Reads the table form of `dispatch!`: `key => weight, …`, perhaps after a signature.
    pub(super) fn of_table(span: Span, tokens: TokenStream, context: &Context) -> Option<Self> {
        let head = |input: ParseStream| {
            let visibility = input.parse::<syn::Visibility>()?;
            let signature = input.parse::<syn::Signature>()?;
            input.parse::<Token![;]>()?;
            Ok((visibility, signature, input.parse::<TokenStream>()?))
        };
        let entry = |input: ParseStream| {
            let pattern = Pat::parse_multi_with_leading_vert(input)?;
            if input.parse::<Option<Token![=>]>>()?.is_some() {
                input.parse::<syn::Lit>()?;
            }
            Ok(pattern)
        };
        let entries =
            |input: ParseStream| Punctuated::<Pat, Token![,]>::parse_terminated_with(input, entry);
        let (mut site, mut list) = (Self::new(span, 0..0, Key::Closure, context), tokens.clone());
        if let Ok((visibility, signature, rest)) = head.parse2(tokens) {
            let syn::FnArg::Typed(parameter) = signature.inputs.first()? else {
                return None;
            };
            let start = match visibility {
                syn::Visibility::Inherited => bytes(&signature).start,
                _ => bytes(&visibility).start,
            };
            site.key = Key::Parameter {
                signature: start..bytes(&signature).end,
                name: bytes(&signature.ident),
                parameter: context.source(&parameter.pat).into(),
            };
            // Its function has no body in which to count, and may be called at compile time.
            if signature.constness.is_some() {
                site.place.within = Within::Constant;
            }
            (site.owner, list) = (signature.ident.to_string(), rest);
        }
        let patterns = entries.parse2(list).ok()?;
        site.arms = Vec::from_iter(patterns.iter().map(|it| Arm::new(it, None, context)));
        (site.arms.len() > 1).then_some(site)
    }

    /// The string that an existing call of `dispatch!` gives this option.
    pub fn option(&self, name: &str) -> Option<&str> {
        self.setting(name)?.text.as_deref()
    }

    pub fn setting(&self, name: &str) -> Option<&Setting> {
        let Form::Call { settings, .. } = &self.form else {
            return None;
        };
        settings.iter().find(|setting| setting.name == name)
    }

    /// The ranges and strings of all its arms.
    pub fn literals(&self) -> impl Iterator<Item = &Pattern> {
        let leaves = self.arms.iter().flat_map(|arm| arm.pattern.alternatives());
        leaves.filter(|leaf| matches!(leaf, Pattern::Numbers(..) | Pattern::Bytes(_)))
    }
}

impl Arm {
    fn new(pattern: &Pat, guard: Option<&Expr>, context: &Context) -> Self {
        let one_line = |text: &str| Vec::from_iter(text.lines().map(str::trim)).join(" ");
        Self {
            range: 0..0,
            lacks_comma: false,
            pattern: Pattern::of(pattern),
            pattern_text: one_line(context.source(pattern)),
            guard_text: guard.map(|guard| one_line(context.source(guard))),
        }
    }
}

impl Setting {
    /// Reads a list such as `name = "op", values`.
    pub fn list(tokens: TokenStream) -> Vec<Self> {
        let tokens = Vec::from_iter(tokens);
        let read = |option: &[TokenTree]| {
            let (first, last) = (option.first()?, option.last()?);
            let text = syn::parse2::<syn::LitStr>(last.clone().into());
            Some(Self {
                name: first.to_string(),
                text: text.ok().map(|text| text.value()),
                range: first.span().byte_range().start..last.span().byte_range().end,
            })
        };
        let options = tokens.split(|token| is_punct(token, ","));
        options.filter_map(read).collect()
    }
}

impl MatchesCall {
    pub fn read(call: &syn::Macro) -> Option<Self> {
        let parts = |input: ParseStream| {
            let (key, _) = (input.parse()?, input.parse::<Token![,]>()?);
            let pattern = Pat::parse_multi_with_leading_vert(input)?;
            let keyword = input.parse::<Option<Token![if]>>()?;
            let guard = keyword.map(|_| input.parse()).transpose()?;
            input.parse::<Option<Token![,]>>()?;
            Ok(Self {
                key,
                pattern,
                guard,
            })
        };
        is_named(&call.path, &["matches"]).then(|| parts.parse2(call.tokens.clone()).ok())?
    }
}

impl DispatchCall {
    pub fn read(call: &syn::Macro) -> Option<Self> {
        let parts = |input: ParseStream| {
            let attributes = input.call(Attribute::parse_outer)?;
            Ok((attributes, input.parse::<TokenStream>()?))
        };
        is_named(&call.path, &["dispatch"]).then_some(())?;
        let (attributes, body) = parts.parse2(call.tokens.clone()).ok()?;
        let settings = |attribute: &Attribute| match &attribute.meta {
            Meta::List(list) if list.path.is_ident("bcst") => Setting::list(list.tokens.clone()),
            _ => Vec::new(),
        };
        let form = Form::Call {
            inside: call.tokens.clone().into_iter().next()?.span().byte_range(),
            settings: attributes.iter().flat_map(settings).collect(),
        };
        Some(Self { form, body })
    }
}
