//! Walks over the tokens of a Rust file, and says what surrounds each.
//!
//! In `const fn f() { m!(x) }`, it tells the visitor that `x` has to be a constant expression.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use super::tokens::{is_punct, is_transparent_macro, is_word};

/// Attributes of the language and its tools, which leave their item as it is.
const INERT_ATTRIBUTES: &str = "allow bcst cfg clippy cold deny deprecated doc expect forbid inline \
    must_use no_mangle rustfmt target_feature test track_caller unsafe warn";

#[derive(Clone, Copy, Default)]
pub struct Surroundings {
    /// Whether the nearest function or item allows only constant expressions.
    pub is_const: bool,
    /// Whether some function or item stands around this.
    pub is_in_item: bool,
    /// Whether this code is the input of a macro, which may move it or make its function `const`.
    pub is_in_macro: bool,
    /// Whether this is in a `macro_rules!`, where `$name` may take the place of any part.
    pub is_in_macro_rules: bool,
    /// How many brackets are open.
    pub depth: usize,
}

/// A callback that takes the tokens between one pair of brackets, the index of the current token, and
/// its surroundings.
pub type Visit<'a> = dyn FnMut(&[TokenTree], usize, Surroundings) -> syn::Result<()> + 'a;

/// Visits every token in the order written, and a group before its contents.
pub fn scan(file: TokenStream, visit: &mut Visit<'_>) -> syn::Result<()> {
    scan_within(file, Surroundings::default(), Delimiter::None, visit)
}

/// Scans the contents of one group. `brackets` is its delimiter, or `Delimiter::None` for a macro's
/// input.
fn scan_within(
    tokens: TokenStream,
    mut outside: Surroundings,
    brackets: Delimiter,
    visit: &mut Visit<'_>,
) -> syn::Result<()> {
    let tokens = Vec::from_iter(tokens);
    let mut header = Header::default();
    for (at, token) in tokens.iter().enumerate() {
        let (before, here) = (&tokens[..at], header.applied_to(outside));
        visit(&tokens, at, here)?;
        if let TokenTree::Group(group) = token {
            let is_argument = header.is_generic_argument(before, group);
            let is_macro = before.last().is_some_and(|last| is_punct(last, '!'));
            let brackets = if is_macro {
                Delimiter::None
            } else {
                group.delimiter()
            };
            let inside = here.inside(before, is_argument);
            scan_within(group.stream(), inside, brackets, visit)?;
            if group.delimiter() == Delimiter::Brace && !is_argument && !header.is_value() {
                header = Header::default();
                continue;
            }
        } else if is_punct(token, ';') {
            // In `[value; length]`, what follows the `;` is a constant expression.
            outside.is_const |= brackets == Delimiter::Bracket;
            header = Header::default();
            continue;
        }
        // A closure passed as an argument, as in `LazyLock::new(|| …)`, is not a constant context.
        let starts_argument = before.iter().all(|token| is_word(token, "move"));
        if brackets == Delimiter::Parenthesis && starts_argument && is_punct(token, '|') {
            header.item = Item::Closure;
        }
        // A comma after the closure's `|…|` ends the closure, and starts the next argument.
        let bars = || before.iter().filter(|token| is_punct(token, '|')).count();
        if brackets == Delimiter::Parenthesis
            && header.item == Item::Closure
            && is_punct(token, ',')
            && bars() >= 2
        {
            header = Header::default();
        }
        header.add(before.last(), token);
    }
    Ok(())
}

impl Surroundings {
    /// Whether it cannot be ruled out that the code must be a constant expression.
    pub fn may_be_const(self) -> bool {
        self.is_const || self.is_in_macro || !self.is_in_item
    }

    /// The surroundings within the brackets that follow the tokens `before`.
    fn inside(mut self, before: &[TokenTree], is_generic_argument: bool) -> Self {
        self.depth += 1;
        self.is_const |= is_generic_argument;
        match before {
            [.., rules, bang, _] if is_word(rules, "macro_rules") && is_punct(bang, '!') => {
                (self.is_in_macro_rules, self.is_in_macro) = (true, true);
            }
            [path @ .., TokenTree::Ident(name), bang] if is_punct(bang, '!') => {
                // `checks::assert!` is not the standard macro.
                let has_path = path.last().is_some_and(|last| is_punct(last, ':'));
                self.is_in_macro |= !is_transparent_macro(name) || (has_path && name != "dispatch");
            }
            [.., last] if is_word(last, "const") => self.is_const = true,
            _ => {}
        }
        self
    }
}

/// What is known so far of the item or statement that is being scanned.
#[derive(Default)]
struct Header {
    item: Item,
    /// The number of identifiers and keywords so far, not counting `pub`.
    words: usize,
    has_const: bool,
    /// Whether an attribute may be a macro.
    has_macro: bool,
    open_angle_brackets: isize,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Item {
    #[default]
    Other,
    /// A `const` or a `static`.
    Value,
    /// A value that is a closure, whose body runs later.
    Closure,
    Function {
        is_const: bool,
    },
    Enum,
}

impl Header {
    fn add(&mut self, last: Option<&TokenTree>, token: &TokenTree) {
        let follows_word = |word| last.is_some_and(|last| is_word(last, word));
        let follows = |wanted| last.is_some_and(|last| is_punct(last, wanted));
        let is_group = matches!(token, TokenTree::Group(_));
        match token {
            // `fn name` starts a function, whereas `fn(…)` is a pointer type.
            _ if self.item == Item::Other && follows_word("fn") && !is_group => {
                self.item = Item::Function {
                    is_const: self.has_const,
                };
            }
            TokenTree::Ident(word) if word == "enum" => self.item = Item::Enum,
            TokenTree::Ident(word) if word != "pub" => {
                let is_qualifier = ["fn", "unsafe", "extern"].iter().any(|other| word == other);
                let follows_keyword = follows_word("const") || follows_word("static");
                if self.words == 1 && follows_keyword && !is_qualifier {
                    self.item = Item::Value;
                }
                self.words += 1;
                self.has_const |= word == "const";
            }
            TokenTree::Group(attribute) if follows('#') => {
                let name = attribute.stream().into_iter().next();
                let is_named = |known| name.as_ref().is_some_and(|name| is_word(name, known));
                self.has_macro |= !INERT_ATTRIBUTES.split(' ').any(is_named);
            }
            TokenTree::Punct(punct) => match punct.as_char() {
                '|' if follows('=') && self.item == Item::Value => self.item = Item::Closure,
                '<' => self.open_angle_brackets += 1,
                '>' if !follows('-') => self.open_angle_brackets -= 1,
                _ => {}
            },
            _ => {}
        }
    }

    fn is_value(&self) -> bool {
        matches!(self.item, Item::Value | Item::Closure)
    }

    /// Whether `group` is a const generic argument, like the `{ N }` of `f::<1, { N }>`.
    fn is_generic_argument(&self, before: &[TokenTree], group: &Group) -> bool {
        let follows = |wanted| before.last().is_some_and(|last| is_punct(last, wanted));
        group.delimiter() == Delimiter::Brace
            && (follows('<') || ((follows(',') || follows('=')) && self.open_angle_brackets > 0))
    }

    /// The surroundings of the code after the header.
    fn applied_to(&self, outside: Surroundings) -> Surroundings {
        let is_const = match self.item {
            Item::Other => outside.is_const,
            Item::Value | Item::Enum => true,
            Item::Closure => false,
            Item::Function { is_const } => is_const,
        };
        Surroundings {
            is_const,
            is_in_item: outside.is_in_item || self.item != Item::Other,
            is_in_macro: outside.is_in_macro || self.has_macro,
            ..outside
        }
    }
}
