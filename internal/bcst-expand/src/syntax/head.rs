//! The `#[bcst(…)]` options at the start of either form, and the `#[weight(…)]` of an arm.

use std::io::Write;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::quote;
use syn::spanned::Spanned;
use syn::{Attribute, Lit};

use super::context::Context;
use super::tokens::{Errors, compact, is_punct, unwrapped};
use crate::emit::record::Recorder;
use crate::model::{
    KeyType, Options, Place, Profile, Setting, TableError, Weight, read_profile, unknown,
};
use crate::recording;
use crate::source::CallSite;

/// The options that only the macro has.
const OWN_OPTIONS: [&str; 5] = ["name", "profile", "ordered", "record", "unwrap"];

#[derive(Clone, Default)]
pub(super) struct Head {
    pub options: Options,
    pub name: Option<String>,
    pub ordered: bool,
    pub unwrap: bool,
    profile: Option<PathBuf>,
    never_record: bool,
    /// The options that were given, and where.
    spans: Vec<(String, Span)>,
}

impl Head {
    /// Takes the `#[bcst]` attributes out of `attributes`.
    pub fn take(attributes: &mut Vec<Attribute>, errors: &mut Errors) -> Self {
        let mut head = Self::default();
        for attribute in take_named(attributes, "bcst") {
            let Ok(list) = attribute.meta.require_list() else {
                errors.add(
                    attribute.meta.span(),
                    "write the options as in `#[bcst(strategy = \"fastest\")]`",
                );
                continue;
            };
            for option in split_at_commas(list.tokens.clone()) {
                errors.keep(head.set(option));
            }
        }
        head
    }

    fn set(&mut self, option: TokenStream) -> syn::Result<()> {
        let tokens = unwrapped(option);
        let (name, setting, span) = match &tokens[..] {
            [name @ TokenTree::Ident(_)] => (name, Setting::Flag(true), name.span()),
            [name, equals, value @ ..] if is_punct(equals, '=') && !value.is_empty() => (
                name,
                setting(value.iter().cloned().collect()),
                value[0].span(),
            ),
            _ => {
                let span = tokens.first().map_or_else(Span::call_site, TokenTree::span);
                return Err(syn::Error::new(span, "write an option as `name = value`"));
            }
        };
        let (name, name_span) = (compact(name), name.span());
        let known = [&OWN_OPTIONS[..], &Options::NAMES].concat();
        if !known.contains(&name.as_str()) {
            return Err(syn::Error::new(name_span, unknown("option", &name, &known)));
        }
        if self.spans.iter().any(|(given, _)| *given == name) {
            return Err(syn::Error::new(
                name_span,
                format!("`{name}` is given twice; remove one"),
            ));
        }
        self.spans.push((name.clone(), span));
        let set = match name.as_str() {
            "name" => setting
                .text(&name)
                .map(|text| self.name = Some(text.into())),
            "profile" => setting
                .text(&name)
                .map(|text| self.profile = Some(text.into())),
            "ordered" => setting.flag(&name).map(|flag| self.ordered = flag),
            "unwrap" => setting.flag(&name).map(|flag| self.unwrap = flag),
            "record" => setting.flag(&name).map(|flag| self.never_record = !flag),
            _ => self.options.set(&name, &setting),
        };
        set.map_err(|message| syn::Error::new(span, message))
    }

    /// Where an option was given.
    pub fn span(&self, option: &str) -> Span {
        let given = self.spans.iter().find(|(given, _)| given == option);
        given.map_or_else(Span::call_site, |(_, span)| *span)
    }

    pub fn error(&self, option: &str, message: impl std::fmt::Display) -> syn::Error {
        syn::Error::new(self.span(option), message)
    }

    /// Combines `errors` into one `syn::Error`. The callback `pattern` gives the span of each pattern.
    pub fn report(&self, errors: &[TableError], pattern: impl Fn(Place) -> Span) -> syn::Error {
        let span = |place| match place {
            Place::Table => Span::call_site(),
            Place::Option(option) => self.span(option),
            Place::Pattern { .. } => pattern(place),
        };
        let messages = errors.iter().flat_map(TableError::messages);
        let errors = messages.map(|(place, message)| syn::Error::new(span(place), message));
        let all = errors.reduce(|mut all, error| {
            all.combine(error);
            all
        });
        all.unwrap_or_else(|| syn::Error::new(Span::call_site(), "the table is not valid"))
    }

    /// The counts that `profile` names, read as keys of `key_type`.
    pub fn counts(&self, key_type: KeyType, context: &Context) -> syn::Result<Option<Profile>> {
        let Some(profile) = &self.profile else {
            return Ok(None);
        };
        let name = self.name.as_deref().ok_or_else(|| {
            self.error(
                "profile",
                "counts are kept under the table's name; add `name = \"…\"`",
            )
        })?;
        let recording = context.runtime.is_some();
        read_profile(&context.package.join(profile), name, key_type, recording)
            .map_err(|error| self.error("profile", error))
    }

    /// Where to count this table's queries, if they are to be counted in this build.
    pub fn recorder(&self, context: &Context, call_site: &CallSite) -> Option<Recorder> {
        // This constant lets rustc drop the rest of the function when the feature is off.
        if !recording::IS_ON {
            return None;
        }
        let runtime = context.runtime.clone().filter(|_| !self.never_record)?;
        let (name, file) = (self.name.clone()?, context.absolute(self.profile.as_ref()?));
        let dependency = recording::dependency(&context.absolute(Path::new(".")), &file);
        if !call_site.surroundings().is_const {
            return Some(Recorder {
                runtime,
                file,
                name,
                dependency,
            });
        }
        if dependency.is_none() {
            // Cargo shows a macro's standard error. A warning would fail under `deny(warnings)`.
            let notice = recording::constant_notice(&name, &file);
            let _ = std::io::stderr().write_all(format!("note: bcst: {notice}\n").as_bytes());
        }
        None
    }

    /// An item that makes Cargo rebuild when the counts file changes.
    pub fn track_profile(&self, context: &Context) -> Option<TokenStream> {
        let profile = self
            .profile
            .as_ref()
            .filter(|_| context.runtime.is_none())?;
        // `include_bytes!` would look for a relative path beside the source file.
        let path = if profile.is_relative() && context.package.is_absolute() {
            let profile = profile.to_string_lossy();
            quote!(::core::concat!(::core::env!("CARGO_MANIFEST_DIR"), "/", #profile))
        } else {
            let profile = context.absolute(profile);
            let profile = profile.to_string_lossy();
            quote!(#profile)
        };
        Some(quote!(
            const _: &[::core::primitive::u8] = ::core::include_bytes!(#path);
        ))
    }
}

/// Takes the attributes called `name` out of `attributes`.
fn take_named(attributes: &mut Vec<Attribute>, name: &str) -> Vec<Attribute> {
    let all = std::mem::take(attributes).into_iter();
    let (named, others) = all.partition(|attribute| attribute.path().is_ident(name));
    *attributes = others;
    named
}

/// Takes the `#[weight]` out of an arm's attributes.
pub(super) fn take_weight(attributes: &mut Vec<Attribute>, errors: &mut Errors) -> Option<Weight> {
    let mut found = None;
    let given = take_named(attributes, "weight").into_iter();
    for (earlier, attribute) in given.enumerate() {
        let span = attribute.meta.span();
        match attribute.meta.require_list() {
            _ if earlier > 0 => errors.add(span, "this arm has two weights; remove one"),
            Ok(list) if !list.tokens.is_empty() => found = errors.keep(weight(list.tokens.clone())),
            _ => errors.add(span, "write a weight as in `#[weight(900)]`"),
        }
    }
    for attribute in take_named(attributes, "bcst") {
        let message = if compact(&attribute.meta).starts_with("bcst(weight") {
            "write a weight as in `#[weight(900)]`"
        } else {
            "options belong to the whole table; move them before `match`"
        };
        errors.add(attribute.meta.span(), message);
    }
    found
}

pub(super) fn weight(tokens: TokenStream) -> syn::Result<Weight> {
    let weight = setting(tokens.clone()).weight();
    weight.map_err(|message| syn::Error::new_spanned(tokens, message))
}

/// Reads an option's value. Anything but a literal or a list is passed on as a malformed number,
/// for the option's own parser to reject.
fn setting(tokens: TokenStream) -> Setting {
    if let [TokenTree::Group(list)] = &unwrapped(tokens.clone())[..] {
        if list.delimiter() == Delimiter::Bracket {
            return Setting::List(split_at_commas(list.stream()).map(setting).collect());
        }
    }
    match syn::parse2(tokens.clone()) {
        Ok(Lit::Str(text)) => Setting::Text(text.value()),
        Ok(Lit::Bool(flag)) => Setting::Flag(flag.value),
        Ok(Lit::Int(number)) => Setting::Number(number.base10_digits().into()),
        Ok(Lit::Float(number)) => Setting::Number(number.base10_digits().into()),
        _ => Setting::Number(tokens.to_string().replace(" :: ", "::")),
    }
}

fn split_at_commas(list: TokenStream) -> impl Iterator<Item = TokenStream> {
    let tokens: Vec<_> = list.into_iter().collect();
    let items = tokens.split(|token| is_punct(token, ','));
    let items = items.filter(|item| !item.is_empty());
    let items: Vec<_> = items.map(|item| item.iter().cloned().collect()).collect();
    items.into_iter()
}
