//! Finds the functions that may have a large value on the stack, under any feature or target.
//!
//! ```text
//! #[cfg(feature = "big")] const SIZE: usize = 4096;
//! #[cfg(not(feature = "big"))] const SIZE: usize = 8;
//! struct Scratch([u8; SIZE]);              // holds a buffer
//! fn fill() { let it = Scratch::new(); }   // so this does
//! fn atom() { fill() }                     // and this, once `fill` is inlined
//! fn peek(it: &Scratch) {}                 // but not this
//! ```
//!
//! The compiler reports the frame sizes of this build. So this module matters mostly for a buffer whose
//! size [depends on a `#[cfg]`](Buffer::Varying), like `Scratch`.

use proc_macro2::{Delimiter, Ident, TokenTree};

use super::outline::{
    Definition, Item, Outline, before, end_of_arguments, has_cfg, has_colons, is_group,
    is_labelled, is_punct, is_word, qualifier,
};

/// An array of more bytes than this counts as a buffer, and so does one whose length is unknown.
const LARGEST_ARRAY: u64 = 256;
/// The assumed size in bytes of an element whose type is not a primitive.
const USUAL_ELEMENT: u64 = 16;
/// Types that do not store their type argument inline, such as `Box<[u8; 4096]>`.
const POINTERS: [&str; 13] = [
    "Box",
    "Vec",
    "VecDeque",
    "Rc",
    "Arc",
    "Weak",
    "NonNull",
    "PhantomData",
    "HashMap",
    "HashSet",
    "BTreeMap",
    "BTreeSet",
    "Iter",
];

/// What a function or a type may hold, from the least risk to the most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Buffer {
    #[default]
    None,
    /// The same buffer in every build.
    Fixed,
    /// One whose length is a generic argument, which a dependant may choose.
    Generic,
    /// One that a `#[cfg]` may add or enlarge.
    Varying,
}

pub struct Buffers<'a> {
    outline: &'a Outline,
    /// What each definition holds.
    holds: Vec<Buffer>,
}

impl Buffer {
    fn varying_if(self, is_conditional: bool) -> Self {
        match self {
            Self::Fixed | Self::Generic if is_conditional => Self::Varying,
            _ => self,
        }
    }
}

/// What some tokens may put on the stack.
#[derive(Default)]
struct Contents {
    array: Buffer,
    /// The indices of the definitions that the tokens use by value, or call.
    uses: Vec<usize>,
}

/// What surrounds some tokens.
#[derive(Clone, Copy)]
struct Context<'a> {
    owner: Option<&'a str>,
    /// Whether the tokens may be expressions. `&[0; 4096]` makes an array, but the type `&[u8; 4096]`
    /// does not.
    is_code: bool,
    /// Whether the tokens have a `#[cfg]`. If not, method calls are skipped, since LLVM's remarks list
    /// them.
    is_conditional: bool,
}

impl<'a> Buffers<'a> {
    pub fn new(outline: &'a Outline) -> Self {
        let count = outline.definitions.len();
        let mut buffers = Self {
            outline,
            holds: vec![Buffer::None; count],
        };
        let (mut users, mut waiting) = (vec![Vec::new(); count], Vec::new());
        for (at, definition) in outline.definitions.iter().enumerate() {
            if definition.item == Item::Trait || definition.is_never_inlined {
                continue;
            }
            let is_code = matches!(definition.item, Item::Function | Item::Macro);
            let mut tokens = &definition.tokens[..];
            if definition.item == Item::Constant {
                tokens = tokens
                    .split(|it| is_punct(Some(it), '='))
                    .next()
                    .unwrap_or(tokens);
            }
            let mut contents = Contents::default();
            buffers.read(
                tokens,
                Context {
                    owner: definition.owner.as_deref(),
                    is_code,
                    is_conditional: definition.is_conditional,
                },
                &mut contents,
            );
            contents
                .uses
                .into_iter()
                .for_each(|used| users[used].push(at));
            waiting.push((at, contents.array));
        }
        while let Some((at, buffer)) = waiting.pop() {
            let buffer = buffer.varying_if(outline.definitions[at].is_conditional);
            if buffer > buffers.holds[at] {
                buffers.holds[at] = buffer;
                waiting.extend(users[at].iter().map(|user| (*user, buffer)));
            }
        }
        buffers
    }

    /// The riskiest buffer that a function with these tokens may hold. That includes those of the
    /// functions that it calls by path, and of the methods that it calls if it has a `#[cfg]`.
    pub fn of(&self, tokens: &[TokenTree], owner: Option<&str>) -> Buffer {
        let mut contents = Contents::default();
        self.read(
            tokens,
            Context {
                owner,
                is_code: true,
                is_conditional: has_cfg(tokens),
            },
            &mut contents,
        );
        let used = contents.uses.iter().map(|at| self.holds[*at]);
        used.fold(contents.array, Buffer::max)
            .varying_if(has_cfg(tokens))
    }

    fn read(&self, tokens: &[TokenTree], context: Context, contents: &mut Contents) {
        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            let next = tokens.get(at + 1);
            if is_word(Some(token), &POINTERS) && is_punct(next, '<') {
                at = end_of_arguments(tokens, at + 1);
            } else if is_punct(Some(token), '#') && is_group(next, Delimiter::Bracket) {
                at += 1;
            } else if is_word(Some(token), &["const", "static"])
                && is_punct(tokens.get(at + 2), ':')
                && !"'<,".chars().any(|it| is_punct(before(tokens, at, 1), it))
            {
                // A constant in a function is a definition of its own.
                at += tokens[at..]
                    .iter()
                    .position(|it| is_punct(Some(it), ';'))
                    .unwrap_or(0);
            } else if let TokenTree::Group(group) = token {
                let inside = Vec::from_iter(group.stream());
                let is_type = !context.is_code || primitive_size(inside.first()).is_some();
                let is_on_heap = is_word(before(tokens, at, 2), &["vec"]);
                if !(is_type && is_borrowed(tokens, at)) {
                    if !is_on_heap && self.array_size(token).is_some_and(|it| it > LARGEST_ARRAY) {
                        let length = inside.rsplit(|it| is_punct(Some(it), ';')).next();
                        contents.array = contents
                            .array
                            .max(self.buffer_of(length.unwrap_or_default(), 0));
                    }
                    self.read(&inside, context, contents);
                }
            } else {
                if self.is_large_argument(tokens, at) {
                    contents.array = contents.array.max(self.buffer_of(&tokens[at..=at], 0));
                }
                if let TokenTree::Ident(name) = token {
                    self.read_name(&name.to_string(), tokens, at, context, contents);
                }
            }
            at += 1;
        }
    }

    /// Notes the definitions that the name at `at` may put on the stack.
    fn read_name(
        &self,
        name: &str,
        tokens: &[TokenTree],
        at: usize,
        context: Context,
        contents: &mut Contents,
    ) {
        let resolved = |name| {
            if name == "Self" {
                context.owner.unwrap_or(name)
            } else {
                name
            }
        };
        let (previous, next) = (before(tokens, at, 1), tokens.get(at + 1));
        if is_word(previous, &["fn"]) || is_labelled(tokens, at) {
            return;
        }
        let follows_dot = is_punct(previous, '.') && !is_punct(before(tokens, at, 2), '.');
        let is_called = is_group(next, Delimiter::Parenthesis)
            || (has_colons(tokens, at + 1) && is_punct(tokens.get(at + 3), '<'));
        let is_built = context.is_code
            && (is_called || has_colons(tokens, at + 1) || is_group(next, Delimiter::Brace));
        // `table[0]` and `table.len()` read a buffer where it is.
        let is_copied = !is_group(next, Delimiter::Bracket)
            && !is_borrowed(tokens, at)
            && (!is_punct(next, '.')
                || is_word(
                    tokens.get(at + 2),
                    &["clone", "map", "to_owned", "into_iter", "take"],
                ));
        let qualifier = qualifier(tokens, at);
        let may_be_meant = |it: &Definition| match it.item {
            Item::Type => !follows_dot && (is_built || !is_borrowed(tokens, at)),
            Item::Field => follows_dot && !is_called && is_copied,
            Item::Constant => is_copied,
            Item::Macro => is_punct(next, '!'),
            Item::Trait | Item::Parameter => false,
            Item::Function => {
                context.is_code
                    && (context.is_conditional || !follows_dot)
                    && match qualifier.as_deref().map(resolved) {
                        Some(owner) if it.owner.as_deref() == Some(owner) => true,
                        Some(module) if module.starts_with(char::is_lowercase) => {
                            it.owner.is_none()
                        }
                        // `T::f`, `Trait::f` and `<…>::f` may mean the `f` of any type.
                        Some(owner) => {
                            it.owner.is_some()
                                && context.is_conditional
                                && (owner.len() == 1
                                    || self.outline.named(owner, Item::Trait).next().is_some())
                        }
                        None => {
                            is_called
                                && (it.owner.is_some() || !follows_dot)
                                && (it.owner.is_none()
                                    || follows_dot
                                    || it.owner.as_deref() == context.owner)
                        }
                    }
            }
        };
        let is_receiver = name == "self" && is_punct(previous, '*');
        let all = self
            .outline
            .positions(resolved(if is_receiver { "Self" } else { name }));
        contents.uses.extend(
            all.iter()
                .filter(|at| may_be_meant(&self.outline.definitions[**at])),
        );
    }

    /// The most bytes that `[element; length]` may have. It is `None` for other tokens.
    fn array_size(&self, token: &TokenTree) -> Option<u64> {
        let TokenTree::Group(group) = token else {
            return None;
        };
        let inside = Vec::from_iter(group.stream());
        let semicolon = inside.iter().position(|it| is_punct(Some(it), ';'));
        let (element, length) =
            inside.split_at(semicolon.filter(|_| group.delimiter() == Delimiter::Bracket)?);
        let is_wrapped =
            is_word(element.first(), &["MaybeUninit"]) && is_punct(element.get(1), '<');
        let element = if is_wrapped { &element[2..] } else { element };
        let element = primitive_size(element.first()).or_else(|| self.array_size(element.first()?));
        Some(
            self.largest_value(&length[1..], 0)
                .saturating_mul(element.unwrap_or(USUAL_ELEMENT)),
        )
    }

    /// Whether the token at `at` is a large number that ends generic arguments, as in `ArrayVec<u8, 4096>`.
    fn is_large_argument(&self, tokens: &[TokenTree], at: usize) -> bool {
        let previous = before(tokens, at, 1);
        if !(is_punct(previous, '<') || is_punct(previous, ','))
            || !is_punct(tokens.get(at + 1), '>')
        {
            return false;
        }
        let is_number = match &tokens[at] {
            TokenTree::Ident(name) => self
                .outline
                .named(&name.to_string(), Item::Constant)
                .next()
                .is_some(),
            other => matches!(other, TokenTree::Literal(_)),
        };
        is_number && self.largest_value(&tokens[at..=at], 0) > LARGEST_ARRAY / USUAL_ELEMENT
    }

    /// The kind of buffer that an array of this `length` is. `depth` stops at cycles among constants.
    fn buffer_of(&self, length: &[TokenTree], depth: usize) -> Buffer {
        let of_definition = |it: &Definition| match it.item {
            Item::Parameter => Some(Buffer::Generic),
            Item::Constant if depth < 4 => Some(
                self.buffer_of(&it.tokens, depth + 1)
                    .varying_if(it.is_conditional),
            ),
            _ => None,
        };
        let of_token = |(at, token): (usize, &TokenTree)| match token {
            TokenTree::Group(group) => self.buffer_of(&Vec::from_iter(group.stream()), depth),
            TokenTree::Ident(name)
                if primitive_size(Some(token)).is_none()
                    && name != "as"
                    && !has_colons(length, at + 1) =>
            {
                let all = self.outline.positions(&name.to_string()).iter();
                let known = all.filter_map(|at| of_definition(&self.outline.definitions[*at]));
                known.max().unwrap_or(Buffer::Varying)
            }
            _ => Buffer::Fixed,
        };
        length
            .iter()
            .enumerate()
            .map(of_token)
            .fold(Buffer::Fixed, Buffer::max)
    }

    /// The value of a literal, or the largest among a constant's definitions. Anything else gives
    /// `u64::MAX`.
    fn largest_value(&self, tokens: &[TokenTree], depth: usize) -> u64 {
        // Names are not resolved, so constants of one name in several modules can form a cycle.
        // `depth` stops it.
        let of_constant = |name: &Ident, owner: Option<String>| {
            let name = name.to_string();
            let constants = self.outline.named(&name, Item::Constant);
            let meant = constants.filter(|it| depth < 4 && (owner.is_none() || it.owner == owner));
            let values = meant.map(|it| {
                let mut parts = it
                    .tokens
                    .split(|it| is_punct(Some(it), '=') || is_punct(Some(it), ';'));
                self.largest_value(parts.nth(1).unwrap_or_default(), depth + 1)
            });
            values.max()
        };
        let value = match tokens {
            [TokenTree::Literal(number)] => match syn::Lit::new(number.clone()) {
                syn::Lit::Int(number) => number.base10_parse().ok(),
                _ => None,
            },
            [TokenTree::Ident(name)] => of_constant(name, None),
            [TokenTree::Ident(owner), _, _, TokenTree::Ident(name)] if has_colons(tokens, 1) => {
                of_constant(name, Some(owner.to_string()))
            }
            _ => None,
        };
        value.unwrap_or(u64::MAX)
    }
}

/// The size of a primitive type.
fn primitive_size(token: Option<&TokenTree>) -> Option<u64> {
    let sizes: [(&[&str], u64); 4] = [
        (&["u8", "i8", "bool"], 1),
        (&["u16", "i16"], 2),
        (&["u32", "i32", "f32", "char"], 4),
        (&["u64", "i64", "f64", "usize", "isize"], 8),
    ];
    sizes
        .iter()
        .find(|(names, _)| is_word(token, names))
        .map(|(_, size)| *size)
}

/// Whether the token at `at` follows `&`, `&'a mut`, `*const` or the like.
fn is_borrowed(tokens: &[TokenTree], at: usize) -> bool {
    let mut start = at - usize::from(is_word(before(tokens, at, 1), &["mut", "const"]));
    let is_pointer = start < at && is_punct(before(tokens, start, 1), '*');
    if is_punct(before(tokens, start, 2), '\'') {
        start -= 2;
    }
    is_pointer || is_punct(before(tokens, start, 1), '&')
}
