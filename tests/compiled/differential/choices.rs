//! What a random table is made of. Bugs hide where two features meet, so every pair of choices
//! that can meet has to be compiled.

use std::collections::BTreeSet;

use fastrand::Rng;

use self::Choice::*;
use super::pick;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Choice {
    Match,
    Matches,
    TableForm,
    Toml,

    Byte,
    Unsigned,
    Signed,
    Char,
    Str,
    Bytes,

    Bare,
    InSome,
    InVariant,
    InSlice,
    InTuple,
    InOkSome,

    /// The option `unwrap`.
    Unwrap,
    NoUnwrap,

    Literals,
    /// Some keys are named constants.
    Mixed,
    /// Ascending constants, under `ordered`.
    Ordered,
    /// Variants without fields, under `ordered` or not.
    Variants,
    /// Each key stands in a pair with a flag.
    Pairs,
    IgnoreCase,

    OneArm,
    ManyArms,

    Positions,
    Integers,
    Bools,
    Options,
    Tuples,
    /// Constants that only `values` can tell from code.
    Computed,
    Code,

    ConstantDefault,
    LeavingDefault,
    NamedDefault,
    NoDefault,

    /// The option `values`.
    Values,
    NoValues,

    /// Guards and `#[cfg]`.
    Guards,
    Bindings,
    GuardsAndBindings,
    PlainArms,

    /// The call stands in another macro's, and so might be in a constant.
    CallInMacro,
    /// A macro gives the scrutinee, so any guard might change it.
    KeyFromMacro,
    KeyInVariable,
    AsItComes,

    Weights,
    Counts,
    Unweighted,

    Strategy(&'static str),
}

pub const STRATEGIES: [Choice; 9] = [
    Strategy("tree"),
    Strategy("fastest"),
    Strategy("match"),
    Strategy("cold"),
    Strategy("table"),
    Strategy("pages"),
    Strategy("hash"),
    Strategy("fingerprint"),
    Strategy("chain"),
];

const FUNCTIONS: &[Choice] = &[TableForm, Toml, Positions];
const SCALARS: &[Choice] = &[Byte, Unsigned, Signed, Char];
const STRINGS: &[Choice] = &[Str, Bytes];
const WRAPPERS: &[Choice] = &[InSome, InVariant, InSlice, InTuple, InOkSome];
const UNSEEN: &[Choice] = &[Ordered, Variants, Pairs];
const EXTRAS: &[Choice] = &[Guards, Bindings, GuardsAndBindings];
const FOR_SCALARS: &[Choice] = &[Strategy("table"), Strategy("pages")];
const FOR_STRINGS: &[Choice] = &[Strategy("fingerprint"), Strategy("chain")];

/// A table has one choice from each list, and is compiled under every strategy that fits it. A
/// choice that is listed twice is drawn twice as often.
#[rustfmt::skip]
const DIMENSIONS: [&[Choice]; 12] = [
    &[Match, Match, Match, Match, Matches, TableForm, Toml],
    &[Byte, Unsigned, Signed, Char, Str, Bytes],
    &[Bare, Bare, Bare, Bare, InSome, InVariant, InSlice, InTuple, InOkSome],
    &[Unwrap, NoUnwrap],
    &[Literals, Literals, Literals, Literals, Mixed, Ordered, Variants, Pairs, IgnoreCase],
    &[OneArm, ManyArms, ManyArms, ManyArms],
    &[Positions, Integers, Bools, Options, Tuples, Computed, Code, Code],
    &[ConstantDefault, ConstantDefault, LeavingDefault, NamedDefault, NoDefault],
    &[Values, NoValues, NoValues],
    &[Guards, Bindings, GuardsAndBindings, PlainArms, PlainArms, PlainArms],
    &[CallInMacro, KeyFromMacro, KeyInVariable, AsItComes, AsItComes],
    &[Weights, Weights, Counts, Unweighted],
];

/// No choice on the left can meet one on the right.
#[rustfmt::skip]
const CLASHES: &[(&[Choice], &[Choice])] = &[
    (&[Match, Matches], &[Positions]),
    (&[Matches], &[ManyArms, Weights, LeavingDefault, NamedDefault, NoDefault]),
    (&[Matches, TableForm], &[Integers, Options, Tuples, Computed, Code]),
    (&[TableForm], &[Bools]),
    (&[TableForm, Positions], &[LeavingDefault]),
    (FUNCTIONS, WRAPPERS),
    (FUNCTIONS, EXTRAS),
    (FUNCTIONS, UNSEEN),
    (FUNCTIONS, &[CallInMacro, KeyFromMacro, KeyInVariable]),
    (FUNCTIONS, &[Unwrap, Mixed, NamedDefault, NoDefault]),
    (UNSEEN, WRAPPERS),
    (UNSEEN, FOR_SCALARS),
    (UNSEEN, FOR_STRINGS),
    (UNSEEN, &[Unwrap, Strategy("hash")]),
    (&[Bare], &[Unwrap]),
    (SCALARS, FOR_STRINGS),
    (SCALARS, &[IgnoreCase]),
    (STRINGS, FOR_SCALARS),
    (STRINGS, &[Ordered, Variants, NoDefault]),
    (&[IgnoreCase], FOR_SCALARS),
    (&[IgnoreCase], &[Bindings, GuardsAndBindings, Strategy("match")]),
    (&[NoDefault], FOR_STRINGS),
    (&[NoDefault], &[Mixed, Ordered, Pairs, IgnoreCase]),
    (&[Values], &[Code]),
];

type Pair = (Choice, Choice);

fn can_meet((one, other): Pair) -> bool {
    let clash = |one, other| {
        let mut clashes = CLASHES.iter();
        clashes.any(|(left, right)| left.contains(&one) && right.contains(&other))
    };
    !clash(one, other) && !clash(other, one)
}

fn pairs(choices: &[Choice]) -> impl Iterator<Item = Pair> {
    let after = |(at, one): (usize, &Choice)| {
        let one = *one;
        choices[at + 1..].iter().map(move |other| (one, *other))
    };
    choices.iter().enumerate().flat_map(after)
}

pub struct Choices(Vec<Choice>);

impl Choices {
    /// Choices that can all meet, and include `wanted`.
    pub fn random(rng: &mut Rng, wanted: &[Choice]) -> Self {
        let (strategies, fixed): (Vec<Choice>, Vec<_>) =
            wanted.iter().partition(|it| matches!(it, Strategy(_)));
        for _ in 0..10_000 {
            let mut chosen = Vec::new();
            for dimension in DIMENSIONS {
                let is_wanted = |choice: &Choice| {
                    fixed.contains(choice) || !dimension.iter().any(|it| fixed.contains(it))
                };
                let fits = |choice: &&Choice| {
                    let mut others = chosen.iter().chain(&fixed).chain(&strategies);
                    is_wanted(choice) && others.all(|other| can_meet((**choice, *other)))
                };
                let open = Vec::from_iter(dimension.iter().filter(fits).copied());
                chosen.extend((!open.is_empty()).then(|| pick(rng, &open)));
            }
            if chosen.len() == DIMENSIONS.len() {
                return Self(chosen);
            }
        }
        panic!("no table has {wanted:?}; list them among the clashes");
    }

    pub fn has(&self, choice: Choice) -> bool {
        self.0.contains(&choice)
    }

    /// The choice that was made among some.
    pub fn among(&self, choices: &[Choice]) -> Option<Choice> {
        choices.iter().copied().find(|choice| self.has(*choice))
    }

    pub fn wrapper(&self) -> Option<Choice> {
        self.among(WRAPPERS)
    }
}

/// The pairs of choices that have not been compiled yet.
pub struct Missing(pub BTreeSet<Pair>);

impl Missing {
    pub fn all() -> Self {
        let dimensions = Vec::from_iter(DIMENSIONS.into_iter().chain([&STRATEGIES[..]]));
        let mut all = BTreeSet::new();
        for (at, dimension) in dimensions.iter().enumerate() {
            for one in *dimension {
                let others = dimensions[at + 1..].iter().copied().flatten();
                all.extend(others.map(|other| (*one, *other)));
            }
        }
        all.retain(|pair| can_meet(*pair));
        Self(all)
    }

    /// Notes that a table was compiled under a strategy, and says whether that was news.
    pub fn note(&mut self, choices: &Choices, strategy: Choice) -> bool {
        let before = self.0.len();
        for pair in pairs(&[&choices.0[..], &[strategy]].concat()) {
            self.0.remove(&pair);
        }
        self.0.len() < before
    }
}
