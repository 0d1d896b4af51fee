//! The signature that may open the table form, as in `fn find(key: u8) -> Option<usize>;`.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{Attribute, FnArg, Pat, Signature, Type, Visibility};

use crate::model::{IntType, KeyType};

pub(super) struct Function {
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub signature: Signature,
}

impl Function {
    pub fn parameter_type(&self) -> Option<&Type> {
        match self.signature.inputs.first()? {
            FnArg::Typed(parameter) => Some(&parameter.ty),
            FnArg::Receiver(_) => None,
        }
    }

    /// The type of the key, if the signature names it plainly.
    pub fn key_type(&self) -> Option<KeyType> {
        key_type(self.parameter_type()?)
    }
}

/// The `*`s that remove every reference from the type `written`: `**` for `&&[u8; 4]`. The caller then
/// borrows once, since `&[u8; 4]` coerces to `&[u8]` but `&&[u8; 4]` does not. Empty for a slice, which
/// needs no such help. Any other type may be an alias of an array.
pub(super) fn stars_to_array(mut written: &Type) -> TokenStream {
    let mut stars = TokenStream::new();
    loop {
        written = match written {
            Type::Group(group) => &group.elem,
            Type::Paren(paren) => &paren.elem,
            Type::Reference(reference) => {
                stars.extend(quote!(*));
                &reference.elem
            }
            Type::Slice(_) => return TokenStream::new(),
            _ => return stars,
        };
    }
}

fn key_type(written: &Type) -> Option<KeyType> {
    match written {
        Type::Group(group) => key_type(&group.elem),
        Type::Reference(reference) => key_type(&reference.elem),
        Type::Slice(_) => Some(KeyType::Bytes),
        Type::Path(path) => match path.path.segments.last()?.ident.to_string().as_str() {
            "char" => Some(KeyType::Char),
            "str" => Some(KeyType::Str),
            name => IntType::named(name).map(|int| KeyType::Int(Some(int))),
        },
        _ => None,
    }
}

pub(super) fn parameter_name(parameter: &FnArg) -> Option<&Ident> {
    match parameter {
        FnArg::Typed(parameter) => match &*parameter.pat {
            Pat::Ident(name) => Some(&name.ident),
            _ => None,
        },
        FnArg::Receiver(_) => None,
    }
}
