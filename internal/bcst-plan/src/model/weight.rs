//! Weights as written, and their exact conversion to integers.

use bcst_files::Int;

/// The most digits that a scaled weight has: enough for `u64::MAX`, and few enough that the
/// sum of a whole table stays far below the solver's limit.
const PRECISION: i32 = 20;

/// The non-negative decimal `digits * 10^exponent`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Weight {
    digits: u128,
    exponent: i32,
}

impl Weight {
    pub const ZERO: Self = Self::whole(0);
    pub const ONE: Self = Self::whole(1);

    const fn whole(digits: u128) -> Self {
        Self {
            digits,
            exponent: 0,
        }
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let weight = match Int::parse(unsigned) {
            Some(int) if !unsigned.starts_with(['-', '+']) => Some(Self::whole(int.bits())),
            _ => Self::parse_decimal(&unsigned.replace('_', "")),
        };
        match weight {
            Some(weight) if weight.digits == 0 || !text.starts_with('-') => Ok(weight),
            Some(_) => {
                Err("a weight cannot be negative; write 0 for a key that never comes".into())
            }
            None => Err(format!(
                "`{}` is not a weight; write a non-negative number such as 900 or 0.25",
                text.escape_debug()
            )),
        }
    }

    fn parse_decimal(text: &str) -> Option<Self> {
        let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let mut weight = Self::ZERO;
        weight.exponent = i32::from(exponent.parse::<i16>().ok()?);
        weight.exponent -= i32::from(u16::try_from(fraction.len()).ok()?);
        for digit in whole.chars().chain(fraction.chars()) {
            let digit = u128::from(digit.to_digit(10)?);
            if weight.digits < u128::MAX / 100 {
                weight.digits = weight.digits * 10 + digit;
            } else {
                weight.exponent += 1;
            }
        }
        (whole.len() + fraction.len() > 0).then_some(weight)
    }

    /// The sum, to the precision that a table keeps.
    pub fn plus(self, other: Self) -> Self {
        let scale = Scale::fitting([self, other]);
        Self {
            digits: scale.apply(self) + scale.apply(other),
            exponent: scale.exponent,
        }
    }
}

impl From<u64> for Weight {
    fn from(count: u64) -> Self {
        Self::whole(count.into())
    }
}

/// The conversion between the user's weights and the integers that the solver sees.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    exponent: i32,
    /// An extra factor on every weight, so that a weight can be divided evenly among several keys.
    pub parts: u128,
}

impl Scale {
    /// Picks a power of ten as the unit: small enough to make every weight whole, unless the
    /// heaviest would then have more than `PRECISION` digits.
    pub fn fitting(weights: impl IntoIterator<Item = Weight>) -> Self {
        let (mut finest, mut widest) = (i32::MAX, i32::MIN);
        for weight in weights.into_iter().filter(|weight| weight.digits > 0) {
            finest = finest.min(weight.exponent);
            widest = widest.max(weight.exponent + weight.digits.ilog10() as i32 + 1);
        }
        let exponent = if finest == i32::MAX {
            0
        } else {
            finest.max(widest - PRECISION)
        };
        Self { exponent, parts: 1 }
    }

    /// `weight` in whole units, rounded down. It must be one that the scale was fitted to.
    pub fn apply(self, weight: Weight) -> u128 {
        let shift = weight.exponent - self.exponent;
        match 10u128.checked_pow(shift.unsigned_abs()) {
            Some(power) if shift >= 0 => weight.digits * power,
            Some(power) => weight.digits / power,
            None => 0,
        }
    }

    /// A scaled weight or cost in the user's units.
    pub fn restore(self, amount: u128) -> f64 {
        let units = (amount / self.parts) as f64 + (amount % self.parts) as f64 / self.parts as f64;
        // Scale by parsing text, since multiplying rounds badly: `280.0 * 0.01 != 2.8`.
        let restored = format!("{units}e{}", self.exponent).parse();
        restored.map_or(units, |value: f64| value.min(f64::MAX))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scaled(texts: &[&str]) -> Vec<u128> {
        let weights: Vec<_> = texts.iter().map(|t| Weight::parse(t).unwrap()).collect();
        let scale = Scale::fitting(weights.iter().copied());
        weights.iter().map(|weight| scale.apply(*weight)).collect()
    }

    #[test]
    fn decimals_scale_exactly() {
        assert_eq!(
            scaled(&["0.9", ".08", "2e-2", "1_0", "0x10", "-0.0"]),
            [90, 8, 2, 1000, 1600, 0]
        );
    }

    #[test]
    fn the_largest_count_stays_exact() {
        assert_eq!(
            scaled(&["18446744073709551615", "1"]),
            [u128::from(u64::MAX), 1]
        );
    }

    #[test]
    fn weights_far_apart_round_to_twenty_digits() {
        assert_eq!(
            scaled(&["1e300", "1e-300", "1e290"]),
            [10u128.pow(19), 0, 10u128.pow(9)]
        );
    }

    #[test]
    fn other_text_is_refused() {
        for text in [
            "", ".", "-1", "-0.5", "nan", "inf", "1e", "1e99999", "1.2.3", "--1", "1,5",
        ] {
            assert!(Weight::parse(text).is_err(), "{text}");
        }
    }
}
