//! Where a piece of syntax is, and what surrounds it.

use std::ops::Range;

use proc_macro2::{Span, TokenStream};
use syn::spanned::Spanned;

use super::ids::{BranchId, FileId, FunctionId};

/// What kind of code a site is in. Each variant allows fewer edits than the one before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Within {
    #[default]
    Code,
    /// The body of a `macro_rules!`.
    Macro,
    /// The arguments of a macro, which may print them, or read them as another language.
    Arguments,
    /// The body of a `#[macro_export]` macro, which other crates expand too.
    ExportedMacro,
    /// A constant, a static or a type.
    Constant,
}

/// Where a site is.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub file: FileId,
    pub line: usize,
    pub within: Within,
    /// The innermost function around it.
    pub function: Option<FunctionId>,
    /// How many `mod name { … }` blocks of the file are around it.
    pub module_depth: usize,
}

/// What surrounds the syntax that is being read.
#[derive(Clone)]
pub struct Context<'a> {
    pub file: FileId,
    /// The text of that file.
    pub text: &'a str,
    pub within: Within,
    pub module_depth: usize,
    /// The innermost function and the innermost branch.
    pub function: Option<FunctionId>,
    pub branch: Option<BranchId>,
    /// The name of the innermost function or macro.
    pub name: String,
    /// The `impl` or `trait` block, if any.
    pub owner: Option<Owner>,
    /// Whether an item around it has an attribute that may be a macro, and so rewrite it.
    pub is_under_attribute_macro: bool,
}

/// An `impl` or `trait` block.
#[derive(Clone)]
pub struct Owner {
    /// The name of the type or the trait, or `Self` if it has no simple name.
    pub name: String,
    /// Whether that name is all of the type, unlike the `Kind` of `other::Kind` or `Kind<u8>`.
    pub is_whole_name: bool,
    /// Whether it is a `trait`, or an `impl Trait for`.
    pub is_trait: bool,
    pub trait_name: Option<String>,
    /// Whether it is `impl Type`, without a trait or generic parameters.
    pub is_plain: bool,
    pub is_generic: bool,
}

impl Place {
    /// A place at the top level of the first file.
    #[cfg(test)]
    pub const FIRST: Self = Self {
        file: FileId::FIRST,
        line: 1,
        within: Within::Code,
        function: None,
        module_depth: 0,
    };
}

impl<'a> Context<'a> {
    /// The top level of a file.
    pub fn new(file: FileId, text: &'a str) -> Self {
        Self {
            file,
            text,
            within: Within::Code,
            module_depth: 0,
            function: None,
            branch: None,
            name: String::new(),
            owner: None,
            is_under_attribute_macro: false,
        }
    }

    pub fn place(&self, span: Span) -> Place {
        Place {
            file: self.file,
            line: span.start().line,
            within: self.within,
            function: self.function,
            module_depth: self.module_depth,
        }
    }

    /// The source text of `syntax`.
    pub fn source(&self, syntax: &impl Spanned) -> &'a str {
        self.text.get(bytes(syntax)).unwrap_or_default()
    }

    /// Whether text can be put around these bytes. In a macro they may start inside a `$(…)*` and
    /// end outside it.
    pub fn is_balanced(&self, range: Range<usize>) -> bool {
        let parses = |text: &str| text.parse::<TokenStream>().is_ok();
        self.within == Within::Code || self.text.get(range).is_some_and(parses)
    }
}

impl Owner {
    pub fn of_impl(block: &syn::ItemImpl, context: &Context) -> Self {
        let mut self_type = &*block.self_ty;
        while let syn::Type::Reference(reference) = self_type {
            self_type = &reference.elem;
        }
        let name = match self_type {
            syn::Type::Path(path) => path.path.segments.last().map(|last| &last.ident),
            _ => None,
        };
        let name = name.filter(|name| !super::macros::is_variable(name));
        let name = name.map_or("Self".into(), ToString::to_string);
        Self {
            is_whole_name: name == context.source(&block.self_ty),
            is_trait: block.trait_.is_some(),
            trait_name: block
                .trait_
                .as_ref()
                .and_then(|(path, _)| Some(path.segments.last()?.ident.to_string())),
            is_plain: name == context.source(&block.self_ty)
                && block.trait_.is_none()
                && block.generics.params.is_empty(),
            is_generic: is_generic(&block.generics),
            name,
        }
    }

    pub fn of_trait(block: &syn::ItemTrait) -> Self {
        Self {
            name: block.ident.to_string(),
            is_whole_name: false,
            is_trait: true,
            trait_name: Some(block.ident.to_string()),
            is_plain: false,
            is_generic: false,
        }
    }

    /// The owner of a method that is defined in a macro, where its `impl` is not visible.
    pub fn unknown() -> Self {
        Self {
            name: "Self".into(),
            is_whole_name: false,
            is_trait: false,
            trait_name: None,
            is_plain: false,
            is_generic: false,
        }
    }
}

pub fn bytes(syntax: &impl Spanned) -> Range<usize> {
    syntax.span().byte_range()
}

/// Whether the last segment of `path` is one of `names`.
pub fn is_named(path: &syn::Path, names: &[&str]) -> bool {
    let last = path.segments.last();
    last.is_some_and(|last| names.iter().any(|name| last.ident == name))
}

/// Whether there is a type or const parameter.
pub fn is_generic(generics: &syn::Generics) -> bool {
    generics.params.len() > generics.lifetimes().count()
}
