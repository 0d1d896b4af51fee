//! Functions, their inlining attributes, and the names that they call.

use std::ops::Range;

use syn::punctuated::Punctuated;
use syn::{AttrStyle, Attribute, Block, Meta, Signature, Token, Visibility};

use super::context::{Context, Place, Within, bytes, is_generic};
use super::macros::is_variable;
use super::words::words;

/// Attributes that are not macros, and do not affect where or how a function is compiled.
const HARMLESS: [&str; 16] = [
    "allow",
    "automatically_derived",
    "cfg",
    "clippy",
    "deny",
    "deprecated",
    "diagnostic",
    "doc",
    "expect",
    "forbid",
    "macro_use",
    "must_use",
    "path",
    "rustfmt",
    "track_caller",
    "warn",
];

/// A function or a method with a body.
pub struct Function {
    pub place: Place,
    /// It is `None` in a macro that gets the name as an argument.
    pub name: Option<String>,
    /// The type or the trait whose method it is.
    pub owner: Option<String>,
    /// From its first token after the attributes, to its end.
    pub range: Range<usize>,
    pub first_token: Range<usize>,
    /// The token after which its first statement goes.
    pub opening: Range<usize>,
    pub const_keyword: Option<Range<usize>>,
    pub is_async: bool,
    pub hint: Hint,
    pub inlining: Inlining,
    /// The trait that it implements, or whose default method it is.
    pub trait_name: Option<String>,
    /// Whether other crates may call it.
    pub is_public: bool,
    /// Whether it or its `impl` has type parameters, so that each crate compiles it anew.
    pub is_generic: bool,
    /// The functions that its body names.
    pub calls: Vec<Callee>,
    /// Its `self` parameter as it is written, such as `&mut self`.
    pub receiver: Option<String>,
    /// Set if it could pass its arguments on to a new function that has its body.
    pub forwardable: Option<WholeBody>,
}

/// A function whose body can move to a new function with the same signature.
#[derive(Clone)]
pub struct WholeBody {
    /// The offsets of its first token after the attributes, and of its `{`.
    pub start: usize,
    pub open: usize,
    pub is_const: bool,
    pub has_inline: bool,
    /// The signature after the name, such as `(&self, c: char) -> Kind`.
    pub signature: String,
    /// Its `#[cfg]` and `#[allow]` attributes.
    pub attributes: Vec<String>,
    /// What goes before the new function's name in a call: nothing, `Token::` or `Self::`.
    pub prefix: String,
    pub arguments: Vec<String>,
}

/// What the attributes of a function say of inlining.
#[derive(Clone, Debug, PartialEq)]
pub enum Hint {
    None,
    /// `#[inline]`, at these bytes.
    Inline(Range<usize>),
    /// No hint may be added: the author has chosen one, or there is an attribute that a hint could
    /// conflict with, such as `link_section`, `target_feature` or any macro.
    Forbidden,
}

/// The most inlining that the attributes of a function ask for, under any `cfg_attr`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Inlining {
    Unasked,
    Hinted,
    Always,
}

/// The name of a called function. Without types, it may fit several.
#[derive(Clone)]
pub struct Callee {
    pub name: String,
    /// `Lexer` in `Lexer::new`.
    pub owner: Option<String>,
    pub is_method: bool,
    /// It is `None` in a macro, and for a method whose receiver is not `self`.
    pub written: Option<WrittenCall>,
}

/// The text of a call, up to its arguments.
#[derive(Clone)]
pub struct WrittenCall {
    /// What comes before the name: nothing, `self.`, or a path such as `Self::`.
    pub prefix: String,
    /// The bytes of the name.
    pub name: Range<usize>,
}

/// The parts that free functions, methods and default methods of traits have in common.
pub(super) struct Syntax<'a> {
    pub attributes: &'a [Attribute],
    pub visibility: &'a Visibility,
    pub signature: &'a Signature,
    pub block: &'a Block,
}

impl Syntax<'_> {
    /// The offset of the first token after the attributes.
    pub fn start(&self) -> usize {
        match self.visibility {
            Visibility::Inherited => bytes(self.signature).start,
            visibility => bytes(visibility).start,
        }
    }
}

impl Function {
    /// It is `None` if the function cannot be edited, as in the macro `$($vis)? fn f() $body`.
    pub(super) fn read(syntax: &Syntax, context: &Context) -> Option<Self> {
        let (signature, start) = (syntax.signature, syntax.start());
        let body = syntax.block.brace_token.span.join().byte_range();
        if !context.is_balanced(start..body.end) || !context.text[body.start..].starts_with('{') {
            return None;
        }
        let is_inner = |attribute: &&Attribute| matches!(attribute.style, AttrStyle::Inner(_));
        let last_inner = syntax.attributes.iter().rfind(is_inner);
        let name = Some(&signature.ident).filter(|name| !is_variable(name));
        let owner = context.owner.as_ref();
        Some(Self {
            place: context.place(signature.fn_token.span),
            name: name.map(ToString::to_string),
            owner: owner.map(|owner| owner.name.clone()),
            range: start..body.end,
            first_token: start..start + 1,
            opening: last_inner.map_or(body.start..body.start + 1, bytes),
            const_keyword: signature.constness.as_ref().map(bytes),
            is_async: signature.asyncness.is_some(),
            hint: hint(syntax, context),
            inlining: inlining(syntax, context),
            trait_name: owner.and_then(|owner| owner.trait_name.clone()),
            is_public: matches!(syntax.visibility, Visibility::Public(_))
                || owner.is_some_and(|owner| owner.is_trait),
            is_generic: is_generic(&signature.generics)
                || owner.is_some_and(|owner| {
                    owner.is_generic || owner.trait_name.as_ref() == Some(&owner.name)
                })
                || words(context.source(&signature.inputs)).any(|word| word == "impl"),
            calls: Vec::new(),
            receiver: signature.receiver().map(|it| context.source(it).into()),
            forwardable: None,
        })
    }

    /// Whether a call by this name may be of this function.
    pub fn answers_to(&self, callee: &Callee) -> bool {
        self.name.as_ref() == Some(&callee.name)
            && match &callee.owner {
                Some(owner) if self.owner.as_ref() == Some(owner) => true,
                // A one-letter owner, as in `T::next`, may be a type parameter, and so mean any trait's
                // method.
                Some(owner) => {
                    owner.len() == 1 && self.owner.is_some() && self.const_keyword.is_none()
                }
                None => self.owner.is_some() == callee.is_method,
            }
    }

    /// Whether each crate that calls it may compile a copy of its own.
    pub fn is_compiled_by_callers(&self) -> bool {
        self.is_generic || self.is_async || self.inlining != Inlining::Unasked
    }

    /// Such as `Lexer::next`.
    pub fn title(&self) -> String {
        let name = self.name.as_deref().unwrap_or("$name");
        let owner = self.owner.as_ref().filter(|it| *it != "Self");
        match owner.or(self.trait_name.as_ref()).or(self.owner.as_ref()) {
            Some(owner) => format!("{owner}::{name}"),
            None => name.into(),
        }
    }
}

impl Callee {
    /// The function that a path such as `Self::next` may name.
    pub(super) fn of_path(path: &syn::ExprPath, context: &Context) -> Option<Self> {
        let names = Vec::from_iter(path.path.segments.iter().map(|it| &it.ident));
        let owner = match &names[..] {
            [.., owner, _] if *owner == "Self" => context.owner.as_ref().map(|it| it.name.clone()),
            [.., owner, _] => {
                Some(owner.to_string()).filter(|it| it.starts_with(char::is_uppercase))
            }
            _ => None,
        };
        let name = bytes(names.last()?);
        let written = (context.within == Within::Code).then(|| WrittenCall {
            prefix: context.text[bytes(path).start..name.start].into(),
            name,
        });
        Some(Self {
            name: names.last()?.to_string(),
            owner,
            is_method: path.qself.is_some(),
            written,
        })
    }

    pub(super) fn of_method(call: &syn::ExprMethodCall, context: &Context) -> Self {
        let is_on_self = matches!(&*call.receiver, syn::Expr::Path(it) if it.path.is_ident("self"));
        let written = (is_on_self && context.within == Within::Code).then(|| WrittenCall {
            prefix: "self.".into(),
            name: bytes(&call.method),
        });
        Self {
            name: call.method.to_string(),
            owner: None,
            is_method: true,
            written,
        }
    }
}

/// Whether an attribute is one of [`HARMLESS`], or a `cfg_attr` that expands only to those.
pub(super) fn is_harmless(attribute: &Meta) -> bool {
    let path = attribute.path();
    if let Meta::List(list) = attribute
        && path.is_ident("cfg_attr")
    {
        let parts = list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated);
        return parts.is_ok_and(|parts| parts.iter().skip(1).all(is_harmless));
    }
    let first = path.segments.first();
    first.is_some_and(|first| HARMLESS.iter().any(|name| first.ident == name))
}

fn inlining(syntax: &Syntax, context: &Context) -> Inlining {
    let of_attribute = |attribute: &Attribute| {
        let words =
            Vec::from_iter(words(context.source(attribute)).filter(|word| !word.is_empty()));
        let after = words
            .iter()
            .enumerate()
            .filter(|(_, word)| **word == "inline");
        let asked = after.map(|(at, _)| match words.get(at + 1) {
            Some(&"always") => Inlining::Always,
            Some(&"never") => Inlining::Unasked,
            _ => Inlining::Hinted,
        });
        asked.max()
    };
    let others = syntax.attributes.iter().filter(|it| !is_harmless(&it.meta));
    others
        .filter_map(of_attribute)
        .max()
        .unwrap_or(Inlining::Unasked)
}

fn hint(syntax: &Syntax, context: &Context) -> Hint {
    let settles = |attribute: &&Attribute| !is_harmless(&attribute.meta);
    let is_plain_inline = |attribute: &Attribute| {
        matches!(attribute.style, AttrStyle::Outer)
            && matches!(&attribute.meta, Meta::Path(path) if path.is_ident("inline"))
    };
    let signature = syntax.signature;
    match &Vec::from_iter(syntax.attributes.iter().filter(settles))[..] {
        // A hint on an `async fn` is for the code that makes the future, and not for its work.
        _ if signature.asyncness.is_some() || signature.ident == "main" => Hint::Forbidden,
        _ if context.is_under_attribute_macro => Hint::Forbidden,
        [] => Hint::None,
        [only] if is_plain_inline(only) => Hint::Inline(bytes(only)),
        _ => Hint::Forbidden,
    }
}
