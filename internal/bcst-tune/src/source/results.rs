//! Tells whether the compiler can evaluate an arm for every key, with the same result as at run time.
//!
//! That must hold under any profile, and with Rust 1.47. So an arm may have literals, constants,
//! constructors, and integer arithmetic on the key that cannot overflow:
//!
//! ```text
//! b'0'..=b'9' => Some(b - b'0'),    yes
//! _ => b + 1,                       no: it overflows for 255, where overflow is checked
//! _ => &WIDE,                       no, if WIDE is a static: that needs Rust 1.83
//! _ => 1.0 / 3.0,                   no: that needs Rust 1.82
//! ```

use std::ops::RangeInclusive;

use syn::{BinOp, Expr, Lit, Stmt, UnOp};

use super::declarations::Declarations;
use super::pattern::KEY_TYPES;

/// What is known of the value of an expression.
#[derive(Clone)]
enum Value {
    /// An integer or a character: its type, unless that is inferred, and its bounds.
    Number(Option<&'static str>, RangeInclusive<i128>),
    Bool,
    /// Anything else. No operator may be applied to it, since a trait may define that.
    Other,
}

/// One arm of a `match` on an integer or a character.
pub struct ArmScope<'a> {
    pub declarations: &'a Declarations,
    /// The variables that hold the key.
    pub names: Vec<String>,
    pub key_type: &'static str,
    /// The keys that can reach the arm lie within these.
    pub keys: RangeInclusive<i128>,
}

/// The values of an integer type or of `char`, on the target where it is widest.
/// Those of `u128` end at `i128::MAX`.
pub fn values_of(key_type: &str) -> RangeInclusive<i128> {
    let bits = key_type[1..].parse().unwrap_or(64);
    match key_type.as_bytes()[0] {
        b'c' => 0..=u32::from(char::MAX).into(),
        b'i' => i128::MIN >> (128 - bits)..=i128::MAX >> (128 - bits),
        _ => 0..=i128::MAX >> 127_u32.saturating_sub(bits),
    }
}

/// The values that the type has on every target. A `usize` may have only 16 bits.
pub fn portable_values_of(key_type: &str) -> RangeInclusive<i128> {
    values_of(&key_type.replace("size", "16"))
}

/// The integer type or `char` that `written` names.
pub fn key_type(written: &str) -> Option<&'static str> {
    KEY_TYPES.into_iter().find(|name| *name == written)
}

/// The type that a literal has by its spelling, as `b'a'`, `'a'` and `3u8` do.
pub fn type_of_literal(literal: &Lit) -> Option<&'static str> {
    match literal {
        Lit::Byte(_) => Some("u8"),
        Lit::Char(_) => Some("char"),
        Lit::Int(number) => key_type(number.suffix()),
        _ => None,
    }
}

impl ArmScope<'_> {
    pub fn is_constant(&self, expression: &Expr) -> bool {
        self.value(expression).is_some()
    }

    fn value(&self, expression: &Expr) -> Option<Value> {
        let all = |parts: Vec<&Expr>| {
            parts
                .iter()
                .all(|it| self.is_constant(it))
                .then_some(Value::Other)
        };
        match expression {
            Expr::Lit(literal) => Some(of_literal(&literal.lit)),
            Expr::Path(path) if self.names.iter().any(|name| path.path.is_ident(name)) => {
                Some(Value::Number(Some(self.key_type), self.keys.clone()))
            }
            Expr::Path(path) => self.is_constant_path(&path.path).then_some(Value::Other),
            Expr::Call(call) => {
                let Expr::Path(function) = &*call.func else {
                    return None;
                };
                // A constructor is named as a constant is, and a function in lower case.
                let name = function.path.segments.last()?.ident.to_string();
                self.declarations.is_constant(&name).then_some(())?;
                all(call.args.iter().collect())
            }
            Expr::Struct(value) if value.rest.is_none() => {
                all(value.fields.iter().map(|it| &it.expr).collect())
            }
            Expr::Tuple(tuple) => all(tuple.elems.iter().collect()),
            Expr::Array(array) => all(array.elems.iter().collect()),
            Expr::Reference(inner) if inner.mutability.is_none() => all(vec![&inner.expr]),
            Expr::Paren(inner) => self.value(&inner.expr),
            Expr::Block(block) => match &block.block.stmts[..] {
                [Stmt::Expr(only, None)] => self.value(only),
                _ => None,
            },
            Expr::Unary(unary) => match (&unary.op, &*unary.expr) {
                (UnOp::Neg(_), Expr::Lit(literal)) if !matches!(literal.lit, Lit::Float(_)) => {
                    Some(Value::Other)
                }
                (UnOp::Not(_), inner) => self.value(inner).filter(|it| matches!(it, Value::Bool)),
                _ => None,
            },
            Expr::Cast(cast) => {
                let syn::Type::Path(target) = &*cast.ty else {
                    return None;
                };
                let target = key_type(&target.path.get_ident()?.to_string())?;
                match self.value(&cast.expr)? {
                    Value::Number(_, bounds) if fits(&bounds, target) => {
                        Some(Value::Number(Some(target), bounds))
                    }
                    Value::Other => None,
                    _ => Some(any_value_of(Some(target))),
                }
            }
            Expr::Binary(pair) => {
                binary(self.value(&pair.left)?, &pair.op, self.value(&pair.right)?)
            }
            _ => None,
        }
    }

    fn is_constant_path(&self, path: &syn::Path) -> bool {
        let names = Vec::from_iter(path.segments.iter().map(|it| it.ident.to_string()));
        match &names[..] {
            // A type has no statics.
            [.., owner, name]
                if owner.starts_with(char::is_uppercase)
                    || key_type(owner).is_some()
                    || ["f32", "f64"].contains(&&**owner) =>
            {
                name.starts_with(char::is_uppercase)
            }
            [.., name] => self.declarations.is_constant(name),
            [] => false,
        }
    }
}

fn of_literal(literal: &Lit) -> Value {
    let number = match literal {
        Lit::Bool(_) => return Value::Bool,
        Lit::Byte(byte) => Some(byte.value().into()),
        Lit::Char(character) => Some(u32::from(character.value()).into()),
        Lit::Int(number) if !number.suffix().starts_with('f') => number.base10_parse().ok(),
        _ => None,
    };
    number.map_or(Value::Other, |it| {
        Value::Number(type_of_literal(literal), it..=it)
    })
}

fn any_value_of(number_type: Option<&'static str>) -> Value {
    // The upper half of `u128` is beyond what the bounds can hold.
    let known = number_type.filter(|it| *it != "u128");
    known.map_or(Value::Other, |it| Value::Number(number_type, values_of(it)))
}

fn fits(bounds: &RangeInclusive<i128>, number_type: &str) -> bool {
    let all = portable_values_of(number_type);
    all.contains(bounds.start()) && all.contains(bounds.end()) && *bounds.end() < i128::MAX
}

fn binary(left: Value, operator: &BinOp, right: Value) -> Option<Value> {
    use BinOp::{
        Add, And, BitAnd, BitOr, BitXor, Div, Eq, Ge, Gt, Le, Lt, Mul, Ne, Or, Rem, Shl, Shr, Sub,
    };
    let (left_type, left, right_type, right) = match (left, right) {
        (Value::Bool, Value::Bool) if matches!(operator, And(_) | Or(_)) => {
            return Some(Value::Bool);
        }
        (Value::Number(a, left), Value::Number(b, right)) => {
            (a, left.into_inner(), b, right.into_inner())
        }
        _ => return None,
    };
    let (number_type, is_unsigned) = (left_type.or(right_type), left.0 >= 0 && right.0 >= 0);
    let bounds = match operator {
        Eq(_) | Ne(_) | Lt(_) | Le(_) | Gt(_) | Ge(_) => return Some(Value::Bool),
        // Every type has at least 8 bits.
        Shl(_) | Shr(_) if right.0 >= 0 && right.1 < 8 => return Some(any_value_of(left_type)),
        BitAnd(_) if is_unsigned => 0..=left.1.min(right.1),
        BitAnd(_) | BitOr(_) | BitXor(_) => return Some(any_value_of(number_type)),
        Add(_) => left.0.checked_add(right.0)?..=left.1.checked_add(right.1)?,
        Sub(_) => left.0.checked_sub(right.1)?..=left.1.checked_sub(right.0)?,
        Mul(_) if is_unsigned => left.0.checked_mul(right.0)?..=left.1.checked_mul(right.1)?,
        Div(_) if is_unsigned && right.0 > 0 => 0..=left.1 / right.0,
        Rem(_) if is_unsigned && right.0 > 0 => 0..=right.1 - 1,
        _ => return None,
    };
    // An inferred type may be any, and all of them hold 0 to 127.
    let does_fit = number_type.map_or(fits(&bounds, "u8") && fits(&bounds, "i8"), |it| {
        fits(&bounds, it)
    });
    does_fit.then_some(Value::Number(number_type, bounds))
}
