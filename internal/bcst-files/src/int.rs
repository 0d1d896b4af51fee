//! One type for the values of every integer type.

use std::fmt;

/// Any integer in `i128::MIN..=u128::MAX`.
// The derived order is the numeric one: negative values come first, and two's complement keeps
// their order among themselves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Int {
    non_negative: bool,
    bits: u128,
}

impl Int {
    /// `i128::MIN`.
    pub const MIN: Self = Self::new(true, i128::MIN as u128);
    /// `u128::MAX`.
    pub const MAX: Self = Self::new(false, u128::MAX);
    /// Zero.
    pub const ZERO: Self = Self::new(false, 0);

    /// The integer with this sign and these bits, in two's complement as `x as u128` gives them.
    pub const fn new(negative: bool, bits: u128) -> Self {
        Self {
            non_negative: !negative,
            bits,
        }
    }

    /// Whether it is below zero.
    pub const fn is_negative(self) -> bool {
        !self.non_negative
    }

    /// Its bits, in two's complement.
    pub const fn bits(self) -> u128 {
        self.bits
    }

    /// Reads an integer with an optional sign, a `0x`, `0o` or `0b` prefix, and underscores.
    pub fn parse(text: &str) -> Option<Self> {
        let negative = text.starts_with('-');
        let text = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (radix, digits) = match text.as_bytes() {
            [b'0', b'x' | b'X', digits @ ..] => (16, digits),
            [b'0', b'o' | b'O', digits @ ..] => (8, digits),
            [b'0', b'b' | b'B', digits @ ..] => (2, digits),
            [b'_', ..] => return None,
            digits => (10, digits),
        };
        let mut digits = digits.iter().filter(|&&byte| byte != b'_').peekable();
        digits.peek()?;
        let magnitude = digits.try_fold(0u128, |value, &byte| {
            let digit = char::from(byte).to_digit(radix)?;
            value.checked_mul(radix.into())?.checked_add(digit.into())
        })?;
        if negative {
            0i128.checked_sub_unsigned(magnitude).map(Self::from)
        } else {
            Some(magnitude.into())
        }
    }

    /// The integer one above, unless this is [`Int::MAX`].
    pub fn next(self) -> Option<Self> {
        let bits = self.bits.wrapping_add(1);
        (self != Self::MAX).then_some(Self::new(self.is_negative() && bits != 0, bits))
    }

    /// The integer one below, unless this is [`Int::MIN`].
    pub fn previous(self) -> Option<Self> {
        (self != Self::MIN).then_some(Self::new(self <= Self::ZERO, self.bits.wrapping_sub(1)))
    }
}

macro_rules! from {
    ($($unsigned:ty, $signed:ty;)*) => {$(
        impl From<$unsigned> for Int {
            fn from(value: $unsigned) -> Self {
                Self::new(false, value as u128)
            }
        }

        impl From<$signed> for Int {
            fn from(value: $signed) -> Self {
                Self::new(value < 0, value as u128)
            }
        }
    )*};
}

from!(u8, i8; u16, i16; u32, i32; u64, i64; u128, i128; usize, isize;);

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_negative() {
            (self.bits as i128).fmt(f)
        } else {
            self.bits.fmt(f)
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
