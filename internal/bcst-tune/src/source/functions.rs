//! The part of the scan that notes functions.

use syn::visit::{self, Visit};
use syn::{
    AttrStyle, Attribute, Block, Expr, FnArg, Meta, Pat, ReturnType, Signature, Stmt, Type,
    Visibility,
};

use super::macros::is_variable;
use super::scan::{Declared, Scan, bytes, is_named};
use super::sites::{Function, Hint, Within};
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

impl Scan<'_> {
    pub(super) fn enter_impl(&mut self, block: &syn::ItemImpl) {
        let mut self_type = &*block.self_ty;
        while let Type::Reference(reference) = self_type {
            self_type = &reference.elem;
        }
        let name = match self_type {
            Type::Path(path) => path.path.segments.last().map(|last| &last.ident),
            _ => None,
        };
        let name = name
            .filter(|name| !is_variable(name))
            .map(ToString::to_string);
        let is_bare = name.as_deref() == Some(&self.text[bytes(&block.self_ty)]);
        self.inside(Within::Code, |scan| {
            scan.around.owner = name.or(Some("Self".into()));
            scan.around.is_of_trait = block.trait_.is_some();
            scan.around.is_plain_impl =
                is_bare && block.trait_.is_none() && block.generics.params.is_empty();
            scan.around.is_generic = is_generic(&block.generics);
            visit::visit_item_impl(scan, block);
        });
    }

    pub(super) fn enter_function(
        &mut self,
        attributes: &[Attribute],
        visibility: &Visibility,
        signature: &Signature,
        block: &Block,
    ) {
        let body = block.brace_token.span.join().byte_range();
        let start = match visibility {
            Visibility::Inherited => bytes(signature).start,
            _ => bytes(visibility).start,
        };
        // As in `$(#[$doc])* $($vis)? fn`, where an attribute at `start` would be inside the `$(…)?`.
        if !self.is_whole(start..body.end) || !self.text[body.start..].starts_with('{') {
            return self.inside(Within::Code, |scan| scan.visit_block(block));
        }
        let is_inner = |attribute: &&Attribute| matches!(attribute.style, AttrStyle::Inner(_));
        let name = Some(&signature.ident).filter(|name| !is_variable(name));
        let position = self.sites.functions.len();
        self.sites.functions.push(Function {
            place: self.place(signature.fn_token.span),
            name: name.map(ToString::to_string),
            owner: self.around.owner.clone(),
            range: start..body.end,
            first_token: start..start + 1,
            opening: attributes
                .iter()
                .rfind(is_inner)
                .map_or(body.start..body.start + 1, bytes),
            const_keyword: signature
                .constness
                .as_ref()
                .map(|word| word.span.byte_range()),
            hint: self.hint(attributes, signature),
            is_public: matches!(visibility, Visibility::Public(_)) || self.around.is_of_trait,
            is_generic: self.around.is_generic || is_generic(&signature.generics),
            calls: Vec::new(),
        });
        let declared = self.declared(attributes, signature, block);
        let tracks_caller = attributes
            .iter()
            .any(|it| self.text[bytes(it)].contains("track_caller"));
        let receiver = signature
            .receiver()
            .and_then(|it| self.text.get(bytes(it)))
            .unwrap_or("");
        let has_shared_self = receiver.starts_with('&') && !receiver.contains("mut ");
        self.inside(Within::Code, |scan| {
            scan.visit_signature(signature);
            (scan.around.function, scan.around.branch) = (Some(position), None);
            scan.around.declared = Vec::from_iter(declared);
            scan.around.allows_closures = signature.constness.is_none() && !tracks_caller;
            scan.around.has_shared_self = has_shared_self;
            if let Some(name) = name {
                scan.around.name = name.to_string().trim_start_matches("r#").into();
            }
            scan.visit_block(block);
        });
    }

    fn hint(&self, attributes: &[Attribute], signature: &Signature) -> Hint {
        // The word may be anywhere, as in `cfg_attr(…, inline(always))` and `unsafe(no_mangle)`.
        let settles = |attribute: &&Attribute| {
            let mut words = words(&self.text[bytes(attribute)]);
            let is_wrapper = is_named(attribute.path(), &["cfg_attr", "unsafe"]);
            is_named(attribute.path(), &SETTLING)
                || (is_wrapper && words.any(|it| it != "test" && SETTLING.contains(&it)))
        };
        match &Vec::from_iter(attributes.iter().filter(settles))[..] {
            // The hint would be for the function that makes the future, and not for its work.
            _ if signature.asyncness.is_some() || signature.ident == "main" => Hint::Settled,
            [] => Hint::None,
            [only] if matches!((&only.style, &only.meta), (AttrStyle::Outer, Meta::Path(path)) if path.is_ident("inline")) => {
                Hint::Inline(bytes(only))
            }
            _ => Hint::Settled,
        }
    }

    /// What the signature says of a `match` or a `matches!` that ends the body.
    fn declared(
        &self,
        attributes: &[Attribute],
        signature: &Signature,
        block: &Block,
    ) -> Option<Declared> {
        let at = match block.stmts.last()? {
            Stmt::Expr(Expr::Match(last), None) => last.match_token.span.byte_range().start,
            Stmt::Expr(Expr::Macro(last), None) => bytes(&last.mac.path).start,
            _ => return None,
        };
        let ReturnType::Type(_, result) = &signature.output else {
            return None;
        };
        let parameter = |input: &FnArg| match input {
            FnArg::Typed(typed) => match &*typed.pat {
                Pat::Ident(name) => Some((
                    name.ident.to_string(),
                    self.text[bytes(&typed.ty)].to_owned(),
                )),
                _ => None,
            },
            FnArg::Receiver(_) => None,
        };
        let is_whole_body = block.stmts.len() == 1;
        // Any other attribute, such as a `cfg` or an `allow`, might be needed on the twin too.
        let is_harmless = |it: &Attribute| {
            matches!(it.style, AttrStyle::Outer)
                && is_named(it.path(), &["doc", "inline", "must_use"])
        };
        let may_have_twin = is_whole_body
            && (self.around.owner.is_none() || self.around.is_plain_impl)
            && signature.inputs.len() == 1
            && signature.generics.params.is_empty()
            && attributes.iter().all(is_harmless);
        let parameters = signature.inputs.iter().filter(|_| is_whole_body);
        Some(Declared {
            at,
            result_type: self.text[bytes(result)].into(),
            parameters: parameters.filter_map(parameter).collect(),
            open: may_have_twin.then(|| block.brace_token.span.join().byte_range().start),
        })
    }
}

fn is_generic(generics: &syn::Generics) -> bool {
    generics.params.len() > generics.lifetimes().count()
}
