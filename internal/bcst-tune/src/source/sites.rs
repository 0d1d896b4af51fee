//! What a scan finds. All ranges are bytes of a file, and a site is known by its position here.

use std::ops::Range;

use proc_macro2::{TokenStream, TokenTree};

use super::pattern::Pattern;

#[derive(Default)]
pub struct Sites {
    pub functions: Vec<Function>,
    pub conditionals: Vec<Conditional>,
    pub branches: Vec<Branch>,
    pub matches: Vec<Match>,
    pub predicates: Vec<Predicate>,
    pub messages: Vec<Message>,
    /// What constants, statics and types call at compile time.
    pub constant_calls: Vec<Callee>,
}

/// What surrounds a site. A later one allows fewer edits.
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
    pub file: usize,
    pub line: usize,
    pub within: Within,
    /// The innermost function around it.
    pub function: Option<usize>,
}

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
    pub hint: Hint,
    /// Whether other crates may call it.
    pub is_public: bool,
    /// Whether it has parameters of its own or of its `impl`, so that each crate compiles it anew.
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
    pub branch: Option<usize>,
}

/// The name of a called function. Without types, it may fit several.
#[derive(Clone)]
pub struct Callee {
    pub name: String,
    /// `Lexer` in `Lexer::new`.
    pub owner: Option<String>,
    pub is_method: bool,
}

/// An `if` with all its `else`s, a `let … else`, a `match` or a `matches!`.
pub struct Conditional {
    pub place: Place,
    pub branches: Range<usize>,
}

/// One of the branches that a branch can go.
pub struct Branch {
    pub line: usize,
    pub body: Body,
    /// Whether the compiler already takes it for rare, as it panics or has a mark.
    pub is_cold: bool,
    /// Whether it only gives a value, so that the compiler may need no jump for it.
    pub is_value: bool,
}

pub enum Body {
    /// A block, by its `{` and its `}`.
    Block { open: usize, close: usize },
    /// An arm without braces.
    Expression {
        range: Range<usize>,
        comma: Option<usize>,
        /// Whether it is a jump or an assignment, which in a block is followed by `;`.
        is_statement: bool,
    },
    /// The `else` that an `if` lacks, by the `}` that it would follow.
    NoElse { close: usize },
    /// What follows a `let … else`, by its `;`.
    Rest { semicolon: usize },
    /// A `matches!` that is true.
    True { range: Range<usize> },
    /// That `matches!` when it is false.
    False,
}

/// A `match`, a `matches!`, or a call of `dispatch!`.
pub struct Match {
    pub place: Place,
    pub range: Range<usize>,
    pub form: Form,
    /// The name of the function or macro in which it stands.
    pub owner: String,
    pub key: Key,
    pub arms: Vec<Arm>,
    /// Its branch, whose branches are its arms. The table form of `dispatch!` has none.
    pub conditional: Option<usize>,
    /// What is needed to call it as a function of the key, if its results depend on nothing else.
    pub constant: Option<Constant>,
}

/// Where a `match` gets its key.
pub enum Key {
    Scrutinee(Range<usize>),
    /// The table form of `dispatch!` as a closure.
    Closure,
    /// The table form with a signature, by the bytes of that and of the function's name.
    Parameter {
        signature: Range<usize>,
        name: Range<usize>,
        parameter: String,
    },
}

/// Tests of one character or byte that are joined by `||`, as in `c.is_ascii_digit() || c == '_'`.
pub struct Predicate {
    pub place: Place,
    /// The innermost branch around it.
    pub branch: Option<usize>,
    pub key_type: &'static str,
    /// How many keys and ranges it compares with.
    pub tests: usize,
    pub constant: Constant,
}

/// A `panic!` with arguments, or an `Err(…)` with a `format!`, that could stand in a closure.
pub struct Message {
    pub place: Place,
    pub range: Range<usize>,
    pub panics: bool,
}

/// An expression that is a function of its key alone.
pub struct Constant {
    pub range: Range<usize>,
    /// The scrutinee, or the first mention of the variable.
    pub key: Range<usize>,
    /// A name for that function.
    pub name: String,
    /// The scrutinee, if it is a variable.
    pub variable: Option<String>,
    /// The type that the variable is declared with.
    pub key_type: Option<String>,
    pub result_type: String,
    /// Set if the `match` is the whole body of a function that can have a twin beside it.
    pub twin: Option<Twin>,
}

pub struct Twin {
    /// The `{` of the function.
    pub open: usize,
    /// What goes before the twin's name in a call, such as `Token::`.
    pub prefix: String,
}

pub enum Form {
    Match,
    Matches,
    Call {
        /// The first token inside the brackets.
        inside: Range<usize>,
        settings: Vec<Setting>,
    },
}

pub struct Arm {
    /// With its attributes and its comma.
    pub range: Range<usize>,
    pub lacks_comma: bool,
    pub pattern: Pattern,
    /// The tokens of its pattern and of its guard.
    pub pattern_text: String,
    pub guard_text: Option<String>,
}

/// One option in a `#[bcst(…)]`.
pub struct Setting {
    pub name: String,
    /// Its value, if that is a string.
    pub text: Option<String>,
    pub range: Range<usize>,
}

impl Function {
    /// Whether a call by this name may be of this function.
    pub fn answers_to(&self, callee: &Callee) -> bool {
        self.name.as_ref() == Some(&callee.name)
            && match &callee.owner {
                Some(owner) if self.owner.as_ref() == Some(owner) => true,
                // One letter may be a parameter, through which any trait's method can be called.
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

impl Match {
    /// The string that a present call of `dispatch!` gives this option.
    pub fn option(&self, name: &str) -> Option<&str> {
        self.setting(name)?.text.as_deref()
    }

    pub fn setting(&self, name: &str) -> Option<&Setting> {
        let Form::Call { settings, .. } = &self.form else {
            return None;
        };
        settings.iter().find(|setting| setting.name == name)
    }

    /// The ranges and strings of all its arms.
    pub fn literals(&self) -> impl Iterator<Item = &Pattern> {
        let leaves = self.arms.iter().flat_map(|arm| arm.pattern.alternatives());
        leaves.filter(|leaf| matches!(leaf, Pattern::Numbers(..) | Pattern::Bytes(_)))
    }
}

impl Setting {
    /// Reads a list such as `name = "op", values`.
    pub fn list(tokens: TokenStream) -> Vec<Self> {
        let tokens = Vec::from_iter(tokens);
        let is_comma =
            |token: &TokenTree| matches!(token, TokenTree::Punct(mark) if mark.as_char() == ',');
        let read = |option: &[TokenTree]| {
            let (first, last) = (option.first()?, option.last()?);
            let text = syn::parse2::<syn::LitStr>(last.clone().into());
            Some(Self {
                name: first.to_string(),
                text: text.ok().map(|text| text.value()),
                range: first.span().byte_range().start..last.span().byte_range().end,
            })
        };
        tokens.split(is_comma).filter_map(read).collect()
    }
}
