//! Rewrites the body of a `macro_rules!` as plain Rust that syn can parse. Each token keeps its span.
//!
//! ```text
//! $vis fn $name() { match x { $($key => $value,)* } }
//!  pub fn __name() { match x {   __key => __value,  } }
//! ```

use std::collections::BTreeMap;

use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, TokenStream, TokenTree};

const VARIABLE: &str = "__variable_";

/// Whether the name stands for a `$variable`.
pub fn is_variable(name: &Ident) -> bool {
    name.to_string().starts_with(VARIABLE)
}

/// The body of each rule.
pub fn bodies(rules: TokenStream) -> Vec<TokenStream> {
    let tokens = Vec::from_iter(rules);
    let body = |rule: &[TokenTree]| match rule {
        [TokenTree::Group(matcher), _, arrow, TokenTree::Group(body)] if is_punct(arrow, ">") => {
            let mut kinds = BTreeMap::new();
            read_kinds(matcher.stream(), &mut kinds);
            Some(plain(body.stream(), &kinds))
        }
        _ => None,
    };
    tokens.windows(4).filter_map(body).collect()
}

/// Whether the token is one of the punctuation characters in `marks`.
pub fn is_punct(token: &TokenTree, marks: &str) -> bool {
    matches!(token, TokenTree::Punct(mark) if marks.contains(mark.as_char()))
}

/// Records the fragment specifier of each `$name:kind`.
fn read_kinds(matcher: TokenStream, kinds: &mut BTreeMap<String, String>) {
    let tokens = Vec::from_iter(matcher);
    for at in 0..tokens.len() {
        match &tokens[at..] {
            [TokenTree::Group(group), ..] => read_kinds(group.stream(), kinds),
            [dollar, name, colon, kind, ..] if is_punct(dollar, "$") && is_punct(colon, ":") => {
                kinds.insert(name.to_string(), kind.to_string());
            }
            _ => {}
        }
    }
}

fn plain(body: TokenStream, kinds: &BTreeMap<String, String>) -> TokenStream {
    let (tokens, mut out) = (Vec::from_iter(body), Vec::<TokenTree>::new());
    let mut rest = &tokens[..];
    loop {
        rest = match rest {
            [] => return out.into_iter().collect(),
            [dollar, TokenTree::Ident(name), after @ ..] if is_punct(dollar, "$") => {
                let (text, span) = (name.to_string(), dollar.span().join(name.span()));
                let word = |word: &str| TokenTree::from(Ident::new(word, name.span()));
                let variable = word(&format!("{VARIABLE}{}", text.trim_start_matches("r#")));
                let replacement = match kinds.get(&text).map(String::as_str) {
                    None if text == "crate" => vec![word("crate")],
                    Some("vis") => vec![word("pub")],
                    Some("item") => Vec::new(),
                    Some("block") => vec![Group::new(Delimiter::Brace, variable.into()).into()],
                    Some("lifetime") => vec![Punct::new('\'', Spacing::Joint).into(), variable],
                    _ => vec![variable],
                };
                for mut token in replacement {
                    token.set_span(span.unwrap_or(name.span()));
                    out.push(token);
                }
                after
            }
            [dollar, TokenTree::Group(repeated), after @ ..] if is_punct(dollar, "$") => {
                out.extend(plain(repeated.stream(), kinds));
                // A separator of up to two characters, such as `=>`, may come before the `*`, `+` or `?`.
                let end = after
                    .iter()
                    .take(3)
                    .position(|token| is_punct(token, "*+?"));
                &after[end.map_or(0, |end| end + 1)..]
            }
            [TokenTree::Group(group), after @ ..] => {
                let mut new = Group::new(group.delimiter(), plain(group.stream(), kinds));
                new.set_span(group.span());
                out.push(new.into());
                after
            }
            [token, after @ ..] => {
                out.push(token.clone());
                after
            }
        };
    }
}
