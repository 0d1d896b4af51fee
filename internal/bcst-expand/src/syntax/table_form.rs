//! The table form: `key => weight`, as a closure or as a named function.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Pat, Signature, Token};

use super::context::Context;
use super::fragments::regroup_pattern;
use super::head::{Head, weight};
use super::match_form;
use super::signature::{Function, parameter_name, stars_to_array};
use super::tokens::{Errors, take_until};
use crate::driver::compile;
use crate::emit::{Names, Results, bind_key, function_body, number, position_type, primitive};
use crate::model::{IntType, KeyType, Misses, PerArm, Place, Table, TableArm, Variant, Weight};
use crate::source::tokens::{compact, is_fat_arrow, is_punct, is_word, quiet};
use crate::source::value::BodyInfo;
use crate::source::{Alternatives, CallSite, KeyPattern, Match, MatchArm};

pub(super) struct TableForm {
    function: Option<Function>,
    /// The keys, as the arms of a `match` that gives their positions.
    arms: Vec<MatchArm>,
    misses: Misses,
}

/// A table of literal keys, with the span of each.
pub(super) struct Literals {
    pub table: Table,
    spans: PerArm<Vec<Span>>,
}

impl TableForm {
    pub fn parse(
        attributes: Vec<Attribute>,
        tokens: &[TokenTree],
        head: &mut Head,
        errors: &mut Errors,
    ) -> Self {
        let mut form = Self {
            function: None,
            arms: Vec::new(),
            misses: Misses::Implied,
        };
        let parse = |input: ParseStream<'_>| {
            if tokens
                .iter()
                .any(|token| is_punct(token, ';') || is_word(token, "fn"))
            {
                let (visibility, signature) = (input.parse()?, input.parse::<Signature>()?);
                if input.peek(syn::token::Brace) {
                    return Err(
                        input.error("`dispatch!` goes around the `match`, not around its function")
                    );
                }
                input.parse::<Token![;]>()?;
                errors.keep(refuse_other_integers(&signature.output));
                // rustfmt puts a comma after the `;` if the macro is called with parentheses.
                input.parse::<Option<Token![,]>>()?;
                head.name
                    .get_or_insert_with(|| syn::ext::IdentExt::unraw(&signature.ident).to_string());
                form.function = Some(Function {
                    attributes,
                    visibility,
                    signature,
                });
            } else if let Some(attribute) = attributes.first() {
                errors.push(syn::Error::new_spanned(attribute, NO_ATTRIBUTES));
            }
            while !input.is_empty() {
                form.parse_entry(input, errors)?;
            }
            Ok(())
        };
        let parsed = parse.parse2(tokens.iter().cloned().collect());
        errors.keep(parsed);
        form
    }

    fn parse_entry(&mut self, input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<()> {
        if let Some(attribute) = input.call(Attribute::parse_outer)?.first() {
            errors.push(syn::Error::new_spanned(attribute, NO_ATTRIBUTES));
        }
        let key = take_until(input, |token, next| {
            is_punct(token, ',') || is_fat_arrow(token, next)
        })?;
        if key.is_empty() {
            return Err(input.error("expected a key, as in `\"GET\" => 900`"));
        }
        let mut given = None;
        if let Some(arrow) = input.parse::<Option<Token![=>]>>()? {
            let tokens = take_until(input, |token, _| is_punct(token, ','))?;
            if tokens.is_empty() {
                return Err(syn::Error::new_spanned(
                    arrow,
                    "expected a weight after `=>`",
                ));
            }
            given = errors.keep(entry_weight(&tokens));
        }
        input.parse::<Option<Token![,]>>()?;
        let position = number(self.arms.len());
        let body = quote!(::core::option::Option::Some(#position));
        let arm = MatchArm::new(
            Vec::new(),
            given,
            regroup_pattern(&key),
            None,
            (body, BodyInfo::LITERAL),
        );
        match (&arm.parsed, self.misses) {
            (Some(Pat::Wild(_)), Misses::Implied) => self.misses = Misses::Arm(given),
            (Some(Pat::Wild(_)), _) => errors.add(key[0].span(), "`_` is listed twice; remove one"),
            (Some(_), _) => self.arms.push(arm),
            (None, _) if matches!(key.last(), Some(TokenTree::Group(arms)) if arms.to_string().contains("=>")) =>
            {
                return Err(syn::Error::new(
                    key[0].span(),
                    "expected `match` before the value",
                ));
            }
            (None, _) => errors.push(syn::Error::new_spanned(&arm.pattern, NOT_A_KEY)),
        }
        Ok(())
    }

    /// The table, if every key is a literal or a range of literals.
    pub fn literals(&self, head: &Head, context: &Context) -> syn::Result<Option<Literals>> {
        let mut keys = Vec::new();
        for arm in &self.arms {
            let alternatives = arm.parsed.as_ref().and_then(Alternatives::of);
            let read = |all: Alternatives<'_>| {
                all.leaves
                    .into_iter()
                    .map(KeyPattern::of)
                    .collect::<Option<Vec<_>>>()
            };
            let Some(read) = alternatives.and_then(read) else {
                return Ok(None);
            };
            keys.push(read);
        }
        let mut errors = Errors::default();
        let mut key_type = self.function.as_ref().and_then(Function::key_type);
        for key in keys.iter().flatten() {
            let expected = key_type.unwrap_or(key.key_type);
            key_type = expected.unify(key.key_type).or_else(|| {
                let (found, name) = (key.key_type.name(), expected.name());
                errors.add(key.span, format!("this key is of type `{found}`, but the table's keys are of type `{name}`; give all keys one type"));
                Some(expected)
            });
        }
        errors.check()?;
        let key_type = key_type.unwrap_or(KeyType::Int(None));
        let arm = |(arm, keys): (&MatchArm, &Vec<KeyPattern>)| {
            TableArm::of(
                keys.iter().map(|key| key.pattern.clone()).collect(),
                arm.weight,
            )
        };
        let arms = self.arms.iter().zip(&keys).map(arm).collect();
        let table = Table {
            constants: Results::Positions.constants(),
            counts: head.counts(key_type, context)?.map(Into::into),
            ..Table::of_function(key_type, arms, self.misses, head.options.clone())
        };
        let spans = keys
            .iter()
            .map(|keys| keys.iter().map(|key| key.span).collect());
        Ok(Some(Literals {
            table,
            spans: spans.collect(),
        }))
    }

    /// Converts the table to a `match` that gives positions. That is needed where keys are named
    /// constants.
    pub fn take_match(&mut self, head: &Head, names: &Names) -> syn::Result<Match> {
        if head.options.variant != Variant::Match {
            return Err(head.error(
                "variant",
                "this variant needs to see the keys; write each as a literal",
            ));
        }
        let weight = self.misses.weight();
        let mut arms = std::mem::take(&mut self.arms);
        let none = quote!(::core::option::Option::None);
        arms.push(MatchArm::new(
            Vec::new(),
            weight,
            quote!(_),
            None,
            (none, BodyInfo::LITERAL),
        ));
        Ok(Match {
            attributes: Vec::new(),
            keyword: Ident::new("match", Span::call_site()).into(),
            scrutinee: self.parameter(names)?.into_token_stream(),
            arms: arms.into(),
            braces: Span::call_site(),
        })
    }

    /// Statements that fail to compile if a key's name is not a constant. In a pattern, such a name
    /// would silently match everything. In `let (name | _) = …`, it is a binding that one alternative
    /// lacks.
    fn require_constants(&self, parameter: &Ident) -> TokenStream {
        let patterns = self.arms.iter().flat_map(|arm| &arm.parsed);
        let leaves = patterns
            .filter_map(Alternatives::of)
            .flat_map(|all| all.leaves);
        let names = leaves.filter_map(|leaf| match leaf {
            Pat::Ident(name) => Some(&name.ident),
            _ => None,
        });
        names
            .map(|name| quote_spanned!(quiet(name.span())=> let (#name | _) = #parameter;))
            .collect()
    }

    fn is_const(&self) -> bool {
        let function = self.function.as_ref();
        function.is_some_and(|function| function.signature.constness.is_some())
    }

    pub fn expand(
        &mut self,
        head: &Head,
        context: &Context,
        names: &Names,
    ) -> syn::Result<TokenStream> {
        let parameter = self.parameter(names)?;
        let call_site = CallSite::OwnFunction {
            is_const: self.is_const(),
        };
        let Some(literals) = self.literals(head, context)? else {
            let constants = self.require_constants(&parameter);
            let mut source = self.take_match(head, names)?;
            let body = match_form::expand(&mut source, head, context, &call_site, names)?;
            return Ok(self.wrap(head, &parameter, None, &quote!(#constants #body)));
        };
        let table = &literals.table;
        let span_of = |place| literals.span_of(place);
        let compiled = compile(table).map_err(|errors| head.report(&errors, span_of))?;
        // With no keys and no signature, any type will do.
        let key_type = Some(table.key_type).filter(|key_type| *key_type != KeyType::Int(None));
        let mut prelude = quote!(let _ = #parameter;);
        if key_type.is_some() || !table.arms.is_empty() {
            let stars = match (&self.function, table.key_type) {
                (Some(function), KeyType::Bytes) => function.parameter_type().map(stars_to_array),
                _ => None,
            };
            prelude = bind_key(table, &quote!(&#stars #parameter), &span_of, names);
            let recorder = head.recorder(context, &call_site);
            prelude.extend(recorder.map(|recorder| recorder.key(&compiled.table, names)));
        }
        let track = head.track_profile(context);
        let body = function_body(&compiled, &Results::Positions, &prelude, names);
        Ok(self.wrap(head, &parameter, key_type, &quote!(#track #body)))
    }

    /// The errors, and a function or closure of the right type, so that its callers raise no
    /// further errors.
    pub fn placeholder(&self, head: &Head, errors: &TokenStream) -> TokenStream {
        let result = position_type(head.options.variant);
        let Some(Function {
            visibility,
            signature,
            ..
        }) = &self.function
        else {
            return quote!({ #errors |_| -> #result { loop {} } });
        };
        let parameters = signature.inputs.iter().filter_map(parameter_name);
        quote!(#errors #visibility #signature { #(let _ = #parameters;)* loop {} })
    }

    fn wrap(
        &self,
        head: &Head,
        parameter: &Ident,
        key_type: Option<KeyType>,
        body: &TokenStream,
    ) -> TokenStream {
        if let Some(Function {
            attributes,
            visibility,
            signature,
        }) = &self.function
        {
            let inline = (!attributes
                .iter()
                .any(|attribute| attribute.path().is_ident("inline")))
            .then(|| quote!(#[inline]));
            // The return type may be an alias for a narrower integer. Fix the body's type, so that such
            // an alias is a type error and no position is truncated.
            let result = position_type(head.options.variant);
            let body = match compact(&signature.output).as_str() {
                "->Option<usize>" | "->Result<usize,usize>" | "->usize" => body.clone(),
                _ => quote!(::core::convert::identity::<#result>({ #body })),
            };
            return quote!(#(#attributes)* #inline #visibility #signature { #body });
        }
        let annotation = key_type.map(|key_type| match key_type {
            KeyType::Str => quote!(&::core::primitive::str),
            KeyType::Bytes => quote!(&[::core::primitive::u8]),
            scalar => primitive(scalar.name()),
        });
        let (annotation, result) = (annotation.iter(), position_type(head.options.variant));
        quote!(|#parameter #(: #annotation)*| -> #result { #body })
    }

    fn parameter(&self, names: &Names) -> syn::Result<Ident> {
        let Some(Function { signature, .. }) = &self.function else {
            return Ok(names.get("query"));
        };
        let mut inputs = signature.inputs.iter();
        match (inputs.next().and_then(parameter_name), inputs.next()) {
            (Some(name), None) if !matches!(signature.output, syn::ReturnType::Default) => {
                Ok(name.clone())
            }
            _ => Err(syn::Error::new_spanned(
                signature,
                "the function takes the key and returns its position, as in `fn find(key: u8) -> Option<usize>`",
            )),
        }
    }
}

const NO_ATTRIBUTES: &str =
    "a key of the table form takes no attributes; for `#[cfg]`, use `dispatch!(match …)`";
const NOT_A_KEY: &str = "expected a key: a literal, a range, a constant, or several joined by `|`";
const FOR_VALUES: &str = "For results of your own, use `dispatch!(match …)`";

fn entry_weight(tokens: &[TokenTree]) -> syn::Result<Weight> {
    let written: TokenStream = tokens.iter().cloned().collect();
    weight(written.clone()).map_err(|error| match tokens[0] {
        TokenTree::Ident(_) => syn::Error::new_spanned(written, format!("{error}. {FOR_VALUES}")),
        _ => error,
    })
}

/// Rejects a return type with any integer but `usize`. Its author most likely mistook the weights for
/// return values.
fn refuse_other_integers(output: &syn::ReturnType) -> syn::Result<()> {
    let text = compact(output);
    let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    if words.any(|word| word != "usize" && IntType::named(word).is_some()) {
        let message = format!(
            "the result is the key's position, as a `usize`; the numbers after `=>` are weights. {FOR_VALUES}"
        );
        return Err(syn::Error::new_spanned(output, message));
    }
    Ok(())
}

impl Literals {
    pub fn span_of(&self, place: Place) -> Span {
        match place {
            Place::Pattern { arm, index } => self.spans[arm][index],
            _ => Span::call_site(),
        }
    }
}
