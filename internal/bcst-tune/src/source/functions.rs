//! Functions, their inlining attributes, and the names that they call.

use std::ops::Range;

use syn::{AttrStyle, Attribute, Block, Meta, Signature, Visibility};

use super::context::{Context, Place, bytes, is_generic, is_named};
use super::ids::BranchId;
use super::macros::is_variable;
use super::words::words;

/// Attributes that say how to inline a function, or beside which rustc refuses or ignores a hint.
const SETTLING: [&str; 8] = [
    "inline",
    "cold",
    "no_mangle",
    "export_name",
    "target_feature",
    "naked",
    "test",
    "bench",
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
    /// Whether other crates may call it.
    pub is_public: bool,
    /// Whether it or its `impl` has type parameters, so that each crate compiles it anew.
    pub is_generic: bool,
    pub calls: Vec<Call>,
}

/// What the attributes of a function say of inlining.
#[derive(Clone, Debug, PartialEq)]
pub enum Hint {
    None,
    /// `#[inline]`, at these bytes.
    Inline(Range<usize>),
    /// The author has decided, or the function can take no hint.
    Settled,
}

/// A place in a function's body that names another function.
pub struct Call {
    pub callee: Callee,
    /// The innermost branch around it.
    pub branch: Option<BranchId>,
}

/// The name of a called function. Without types, it may fit several.
#[derive(Clone)]
pub struct Callee {
    pub name: String,
    /// `Lexer` in `Lexer::new`.
    pub owner: Option<String>,
    pub is_method: bool,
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
            is_public: matches!(syntax.visibility, Visibility::Public(_))
                || owner.is_some_and(|owner| owner.is_trait),
            is_generic: is_generic(&signature.generics)
                || owner.is_some_and(|owner| owner.is_generic),
            calls: Vec::new(),
        })
    }

    /// Whether a call by this name may be of this function.
    pub fn answers_to(&self, callee: &Callee) -> bool {
        self.name.as_ref() == Some(&callee.name)
            && match &callee.owner {
                Some(owner) if self.owner.as_ref() == Some(owner) => true,
                // One letter may be a type parameter, through which any trait's method can be called.
                Some(owner) => {
                    owner.len() == 1 && self.owner.is_some() && self.const_keyword.is_none()
                }
                None => self.owner.is_some() == callee.is_method,
            }
    }

    /// Such as `Lexer::next`.
    pub fn title(&self) -> String {
        let name = self.name.as_deref().unwrap_or("$name");
        match &self.owner {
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
        Some(Self {
            name: names.last()?.to_string(),
            owner,
            is_method: path.qself.is_some(),
        })
    }

    pub(super) fn of_method(call: &syn::ExprMethodCall) -> Self {
        Self {
            name: call.method.to_string(),
            owner: None,
            is_method: true,
        }
    }
}

fn hint(syntax: &Syntax, context: &Context) -> Hint {
    // The word may be anywhere, as in `cfg_attr(…, inline(always))` and `unsafe(no_mangle)`.
    let settles = |attribute: &&Attribute| {
        let mut words = words(context.source(attribute));
        let is_wrapper = is_named(attribute.path(), &["cfg_attr", "unsafe"]);
        is_named(attribute.path(), &SETTLING)
            || (is_wrapper && words.any(|it| it != "test" && SETTLING.contains(&it)))
    };
    let is_plain_inline = |attribute: &Attribute| {
        matches!(attribute.style, AttrStyle::Outer)
            && matches!(&attribute.meta, Meta::Path(path) if path.is_ident("inline"))
    };
    let signature = syntax.signature;
    match &Vec::from_iter(syntax.attributes.iter().filter(settles))[..] {
        // A hint on an `async fn` is for the code that makes the future, and not for its work.
        _ if signature.asyncness.is_some() || signature.ident == "main" => Hint::Settled,
        [] => Hint::None,
        [only] if is_plain_inline(only) => Hint::Inline(bytes(only)),
        _ => Hint::Settled,
    }
}
