//! Reads the demangled names of functions, in both of rustc's mangling schemes.

const STANDARD_CRATES: [&str; 3] = ["core", "alloc", "std"];

/// A function's path, without generic arguments and closures.
///
/// `<lexer::Cursor<T> as core::iter::Iterator>::next::{{closure}}` has the name `next`, and the
/// scope `lexer`, `Cursor`, `core`, `iter`, `Iterator`.
#[derive(Debug, Default, PartialEq)]
pub struct SymbolPath<'a> {
    pub name: &'a str,
    pub scope: Vec<&'a str>,
    /// The first segment of each path in it: `lexer` and `core`.
    crates: Vec<&'a str>,
    /// Whether it belongs to a type or a trait.
    pub is_method: bool,
    /// Whether the symbol is a closure inside the function.
    pub is_closure: bool,
}

impl<'a> SymbolPath<'a> {
    pub fn parse(symbol: &'a str) -> Self {
        let mut path = Self::default();
        // For each open `<`, whether it begins generic arguments, and not a `<Type as Trait>`.
        let mut open = Vec::new();
        let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
        let mut at = 0;
        while let Some(letter) = symbol[at..].chars().next() {
            let (before, rest) = symbol.split_at(at);
            let mut length = letter.len_utf8();
            let is_argument = open.contains(&true);
            match letter {
                '<' => {
                    let is_qualified = !before.ends_with(is_word)
                        && (!before.ends_with("::") || rest.starts_with("<impl "));
                    path.is_method |= is_qualified && open.is_empty();
                    open.push(!is_qualified);
                }
                '>' if !before.ends_with('-') => drop(open.pop()),
                '{' => {
                    path.is_closure |= open.is_empty();
                    length = rest.find('}').unwrap_or(rest.len());
                }
                _ if is_word(letter) => {
                    length = rest.find(|it| !is_word(it)).unwrap_or(rest.len());
                    let (word, after) = rest.split_at(length);
                    if !is_argument && !["as", "impl", "for", "dyn", "mut"].contains(&word) {
                        if after.starts_with("::") && !before.ends_with("::") {
                            path.crates.push(word);
                        }
                        path.scope.push(word);
                        // What follows a closure is a function that is defined inside it.
                        path.is_closure &= !open.is_empty();
                    }
                }
                _ => {}
            }
            at += length;
        }
        path.name = path.scope.pop().unwrap_or_default();
        let is_type = |word: &&str| word.starts_with(char::is_uppercase);
        path.is_method |= path.scope.last().is_some_and(is_type);
        path
    }

    /// The crate whose source has the function. It is `None` for a name from C.
    ///
    /// In `<alloc::vec::Vec<u8> as lexer::Source>::read` it is `lexer`, since the standard library
    /// implements no other crate's traits.
    pub fn krate(&self) -> Option<&'a str> {
        let mut crates = self.crates.iter();
        let other = crates.find(|name| !STANDARD_CRATES.contains(name));
        other.or(self.crates.first()).copied()
    }

    pub fn is_standard(&self) -> bool {
        self.krate().is_some_and(|it| STANDARD_CRATES.contains(&it))
    }
}

#[test]
fn paths_are_read_in_both_mangling_schemes() {
    let read = |symbol| {
        let path = SymbolPath::parse(symbol);
        let kind = [(path.is_method, " method"), (path.is_closure, " closure")];
        let kind = String::from_iter(kind.iter().filter(|it| it.0).map(|it| it.1));
        let (krate, scope) = (path.krate().unwrap_or("C"), path.scope.join(" "));
        format!("{krate}: [{scope}] {}{kind}", path.name)
    };
    for (symbol, expected) in [
        ("malloc", "C: [] malloc"),
        ("a::m::f", "a: [a m] f"),
        ("a::f::<b::T, fn() -> u8>::{closure#0}", "a: [a] f closure"),
        ("a::T<R>::f::{{closure}}", "a: [a T] f method closure"),
        ("<a::T<b::U>>::f", "a: [a T] f method"),
        ("a::m::<impl a::T<&[u8]>>::f", "a: [a m a T] f method"),
        ("<&[u8] as a::S<()>>::f", "a: [u8 a S] f method"),
        ("<std::X as a::S>::f", "a: [std X a S] f method"),
        ("core::ptr::drop<a::T>", "core: [core ptr] drop"),
    ] {
        assert_eq!(read(symbol), expected);
    }
}
