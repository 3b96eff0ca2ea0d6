//! Types unquoted scalars by YAML 1.2's core schema, so `no`, `on` and dates are strings.

use crate::document::tree::Value;

/// The value of an unquoted YAML scalar, or nothing if it is a string.
pub(super) fn plain(text: &str) -> Option<Value> {
    match text {
        "" | "~" | "null" | "Null" | "NULL" => Some(Value::Null),
        "true" | "True" | "TRUE" => Some(Value::Bool(true)),
        "false" | "False" | "FALSE" => Some(Value::Bool(false)),
        _ => in_radix(text, "0x", 16)
            .or_else(|| in_radix(text, "0o", 8))
            .or_else(|| number(text)),
    }
}

fn in_radix(text: &str, prefix: &str, radix: u32) -> Option<Value> {
    let digits = text
        .strip_prefix(prefix)
        .filter(|digits| !digits.starts_with(['+', '-']))?;
    i64::from_str_radix(digits, radix).ok().map(Value::Int)
}

/// A decimal number that JSON can hold. One with a leading zero, such as a postcode, is not a number.
pub(super) fn number(text: &str) -> Option<Value> {
    match text.strip_prefix(['+', '-']).unwrap_or(text).as_bytes() {
        [b'0', b'0'..=b'9', ..] => return None,
        [b'0'..=b'9' | b'.', ..] => {}
        _ => return None,
    }
    let integer = text
        .parse()
        .map(Value::Int)
        .or_else(|_| text.parse().map(Value::Unsigned));
    integer.ok().or_else(|| {
        text.parse()
            .ok()
            .filter(|float: &f64| float.is_finite())
            .map(Value::Float)
    })
}
