//! Reads a count or a version, however it is spelt.

use toml::de::DeValue;

use crate::int::Int;

/// The value of an integer, bare or quoted, or of a float that is surely one.
pub(crate) fn whole_number(value: &DeValue<'_>) -> Option<u64> {
    match value {
        // TOML's integers end at `i64::MAX`, and other readers refuse a larger one.
        DeValue::Integer(n) => i64::from_str_radix(n.as_str(), n.radix())
            .ok()?
            .try_into()
            .ok(),
        DeValue::String(text) => parse_u64(text.trim()),
        DeValue::Float(x) => {
            // `1.000` is a thousand in much of the world.
            let grouped = x
                .as_str()
                .split_once('.')
                .is_some_and(|(_, rest)| rest == "000");
            let x: f64 = x.as_str().parse().ok()?;
            let exact = (0.0..(1u64 << f64::MANTISSA_DIGITS) as f64).contains(&x);
            (exact && x.fract() == 0.0 && !grouped).then_some(x as u64)
        }
        _ => None,
    }
}

pub(crate) fn parse_u64(text: &str) -> Option<u64> {
    Int::parse(text)
        .filter(|n| !n.is_negative())?
        .bits()
        .try_into()
        .ok()
}
