//! The values that go into statements and come out of columns.

use std::borrow::Cow;

use base64::prelude::{BASE64_STANDARD, Engine};
use jiff::civil::{Date, DateTime};
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};
use serde_json::Value;

use crate::resource::{ValueType, unsigned_text};
use crate::schema::{Digits, exact};
use crate::types::escapes::write_string;
use crate::types::{Base64, Decimal, DecimalString};

#[derive(Clone, Debug, PartialEq)]
pub enum SqlValue<'a> {
    Null,
    Boolean(bool),
    Integer(i64),
    Number(f64),
    Text(Cow<'a, str>),
    /// Stored to the second.
    Timestamp(Timestamp),
    /// Only a parameter: see [`Dialect::in_list`](super::Dialect::in_list).
    List(Cow<'a, [String]>),
    /// The digits of an exact number, such as `-12.50`. SQLite gives them back as text.
    Decimal(Cow<'a, str>),
    Bytes(Cow<'a, [u8]>),
}

impl<'a> SqlValue<'a> {
    /// The stored form of a JSON value. An error reads on from the member's name: "must be …".
    pub fn from_json(value_type: ValueType, value: &'a Value) -> Result<Self, &'static str> {
        if value.is_null() {
            return Ok(Self::Null);
        }
        if !matches!(value_type, ValueType::Decimal | ValueType::Json)
            && let Some(digits) = exact::carried(value)
        {
            let double = digits.parse::<f64>().map(Value::from).unwrap_or_default();
            let rounded = double
                .is_number()
                .then_some(&double)
                .ok_or("is too large")?;
            return SqlValue::from_json(value_type, rounded).map(SqlValue::into_owned);
        }
        match value_type {
            ValueType::Text => match value.as_str() {
                Some(text) if text.contains('\0') => Err("must not hold the character U+0000"),
                text => text.map(Self::from).ok_or("must be a string"),
            },
            ValueType::Uuid => Ok(match Self::from_json(ValueType::Text, value)? {
                Self::Text(Cow::Borrowed(text)) => Self::Text(folded_uuid(text)),
                other => other,
            }),
            ValueType::Integer => whole_number(value)
                .map(Self::Integer)
                .ok_or("must be an integer that fits in 64 bits"),
            ValueType::Unsigned => (value.as_u64())
                .or_else(|| whole_number(value)?.try_into().ok())
                .map(|number| unsigned_text(number).into())
                .ok_or("must be an integer from 0 to 18446744073709551615"),
            // Adding zero turns -0 into 0, as SQLite does and PostgreSQL does not.
            ValueType::Number => (value.as_f64())
                .map(|number| Self::Number(number + 0.0))
                .ok_or("must be a number"),
            ValueType::Boolean => (value.as_bool())
                .map(Self::Boolean)
                .ok_or("must be true or false"),
            ValueType::Date => (value.as_str())
                .filter(|text| text.parse().is_ok_and(|day: Date| day.to_string() == *text))
                .map(Self::from)
                .ok_or("must be a date, such as 2030-01-31"),
            ValueType::Timestamp | ValueType::TimestampMillis | ValueType::TimestampMicros => {
                (value.as_str().and_then(utc_time))
                    .and_then(|time| Self::instant(time, value_type))
                    .ok_or("must be a date and time with an offset, such as 2030-01-31T09:30:00Z")
            }
            ValueType::Decimal => exact::digits(value)
                .and_then(|digits| Self::decimal(&digits, value_type))
                .ok_or("must be a number with at most 400 digits on either side of the point"),
            ValueType::DecimalString => (value.as_str())
                .and_then(|text| Self::decimal(text, value_type))
                .ok_or(r#"must be a string such as "12.50", with at most 400 digits on either side of the point"#),
            ValueType::Bytes => (value.as_str().and_then(from_base64))
                .map(Self::from)
                .ok_or("must be Base64, such as aGk="),
            ValueType::Json => Ok(exact::to_string(value).into()),
        }
    }

    fn decimal(text: &str, value_type: ValueType) -> Option<Self> {
        let digits = match (Digits::bounded(text)?, value_type) {
            (digits, ValueType::Decimal) => digits.trimmed(),
            (digits, _) => digits,
        };
        Some(Self::Decimal(digits.to_string().into()))
    }

    /// A time in UTC, less the digits that its type does not keep.
    pub(crate) fn instant(time: DateTime, value_type: ValueType) -> Option<Self> {
        Some(match value_type.second_places()? {
            0 => Self::from_utc(time.with().subsec_nanosecond(0).build().ok()?),
            places => utc_text(time, places).into(),
        })
    }

    /// The last day of 9999, which often stands for "never", is beyond [`Timestamp`]. Both
    /// databases take it as text.
    pub(super) fn from_utc(time: DateTime) -> Self {
        match Offset::UTC.to_timestamp(time) {
            Ok(timestamp) => Self::Timestamp(timestamp),
            Err(_) => full_text(time).into(),
        }
    }

    #[inline]
    pub(crate) fn write_json(
        &self,
        value_type: ValueType,
        out: &mut Vec<u8>,
    ) -> serde_json::Result<()> {
        match (self, value_type) {
            (Self::Null, _) => out.extend_from_slice(b"null"),
            (Self::Text(json), ValueType::Json) => out.extend_from_slice(json.as_bytes()),
            (Self::Text(text), ValueType::Unsigned) => match text.parse::<u64>() {
                Ok(number) => serde_json::to_writer(out, &number)?,
                // A column that was of any JSON keeps what it had.
                Err(_) => out.extend_from_slice(text.as_bytes()),
            },
            (_, ValueType::Decimal | ValueType::DecimalString) => {
                self.write_decimal(value_type, out)?;
            }
            (Self::Text(text), ValueType::Bytes) => {
                serde_json::to_writer(out, &BASE64_STANDARD.encode(text.as_bytes()))?;
            }
            // The last day of 9999, as PostgreSQL gives it.
            (Self::Text(text), _)
                if let Some(places) = value_type.second_places()
                    && text.starts_with("9999-12-3")
                    && let Some(time) = utc_time(text) =>
            {
                serde_json::to_writer(out, &utc_text(time, places))?;
            }
            (Self::Text(text), _) => write_string(out, text),
            (Self::Integer(flag), ValueType::Boolean) => serde_json::to_writer(out, &(*flag != 0))?,
            (Self::Integer(integer), _) => serde_json::to_writer(out, integer)?,
            (Self::Boolean(flag), _) => serde_json::to_writer(out, flag)?,
            (Self::Number(number), _) => match exact_integer(*number) {
                Some(whole) => serde_json::to_writer(out, &whole)?,
                None => serde_json::to_writer(out, number)?,
            },
            (Self::Timestamp(time), _) => {
                let places = value_type.second_places().unwrap_or(0);
                serde_json::to_writer(out, &utc_text(Offset::UTC.to_datetime(*time), places))?;
            }
            (Self::Decimal(_), _) => self.write_decimal(value_type, out)?,
            (Self::Bytes(bytes), ValueType::Bytes) => {
                serde_json::to_writer(out, &BASE64_STANDARD.encode(bytes))?;
            }
            (Self::Bytes(bytes), _) => {
                SqlValue::Text(String::from_utf8_lossy(bytes)).write_json(value_type, out)?;
            }
            (Self::List(list), _) => serde_json::to_writer(out, list)?,
        }
        Ok(())
    }

    /// What is no finite number is null.
    fn write_decimal(&self, value_type: ValueType, out: &mut Vec<u8>) -> serde_json::Result<()> {
        let text = self.borrowed().into_text();
        let plain = match (Digits::bounded(&text), self) {
            (Some(digits), _) => digits.to_string().into(),
            (None, Self::Decimal(_)) if Digits::parse(&text).is_some() => text,
            (None, _) => return serde_json::to_writer(out, &()),
        };
        match value_type {
            ValueType::DecimalString | ValueType::Text => serde_json::to_writer(out, &plain)?,
            _ => out.extend_from_slice(plain.as_bytes()),
        }
        Ok(())
    }

    /// The value as it stands in an id or in a cursor.
    #[inline]
    pub(crate) fn into_text(self) -> Cow<'a, str> {
        match self {
            Self::Text(text) | Self::Decimal(text) => text,
            Self::Null | Self::List(_) => Cow::Borrowed(""),
            Self::Boolean(flag) => u8::from(flag).to_string().into(),
            Self::Integer(integer) => integer.to_string().into(),
            Self::Number(number) => format!("{number:e}").into(),
            Self::Timestamp(time) => full_text(Offset::UTC.to_datetime(time)).into(),
            Self::Bytes(bytes) => BASE64_STANDARD.encode(bytes).into(),
        }
    }

    /// The value as it stands in a list, which both databases read back as its type.
    pub(crate) fn into_item(self) -> String {
        match self {
            Self::Bytes(bytes) => escaped_bytes(&bytes),
            other => other.into_text().into_owned(),
        }
    }

    /// Values of one type as one parameter.
    pub(crate) fn list(items: impl Iterator<Item = Self>) -> SqlValue<'static> {
        SqlValue::List(items.map(Self::into_item).collect())
    }

    /// The same value, without a copy of its text.
    pub fn borrowed(&self) -> SqlValue<'_> {
        match self {
            Self::Text(text) => SqlValue::Text(Cow::Borrowed(text)),
            Self::List(list) => SqlValue::List(Cow::Borrowed(list)),
            Self::Decimal(digits) => SqlValue::Decimal(Cow::Borrowed(digits)),
            Self::Bytes(bytes) => SqlValue::Bytes(Cow::Borrowed(bytes)),
            other => other.clone(),
        }
    }

    pub fn into_owned(self) -> SqlValue<'static> {
        match self {
            Self::Null => SqlValue::Null,
            Self::Boolean(flag) => SqlValue::Boolean(flag),
            Self::Integer(integer) => SqlValue::Integer(integer),
            Self::Number(number) => SqlValue::Number(number),
            Self::Text(text) => SqlValue::Text(text.into_owned().into()),
            Self::Timestamp(timestamp) => SqlValue::Timestamp(timestamp),
            Self::List(list) => SqlValue::List(list.into_owned().into()),
            Self::Decimal(digits) => SqlValue::Decimal(digits.into_owned().into()),
            Self::Bytes(bytes) => SqlValue::Bytes(bytes.into_owned().into()),
        }
    }
}

/// A UUID in lower case. Any other text stays as it is.
pub(crate) fn folded_uuid(text: &str) -> Cow<'_, str> {
    let has_upper_case = text.bytes().any(|byte| byte.is_ascii_uppercase());
    match has_upper_case && text.parse::<uuid::fmt::Hyphenated>().is_ok() {
        true => text.to_ascii_lowercase().into(),
        false => text.into(),
    }
}

/// JSON Schema counts `1.0` as an integer.
fn whole_number(value: &Value) -> Option<i64> {
    value.as_i64().or_else(|| exact_integer(value.as_f64()?))
}

/// The integer that a float stands for, in the range where floats leave none out.
fn exact_integer(number: f64) -> Option<i64> {
    const LIMIT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    (number.fract() == 0.0 && number.abs() <= LIMIT).then_some(number as i64)
}

fn utc_time(text: &str) -> Option<DateTime> {
    let pieces = Pieces::parse(text).ok()?;
    let offset = SignedDuration::from_secs(pieces.to_numeric_offset()?.seconds().into());
    let local = pieces.date().to_datetime(pieces.time()?);
    let utc = local.checked_sub(offset).ok()?;
    (utc.year() >= 0).then_some(utc)
}

/// Any further digits of the second are cut off.
fn utc_text(time: DateTime, places: usize) -> String {
    format!("{time:.places$}Z")
}

/// With all that PostgreSQL keeps of a second, if there is a fraction.
fn full_text(time: DateTime) -> String {
    utc_text(time, if time.subsec_nanosecond() == 0 { 0 } else { 6 })
}

/// In either alphabet.
fn from_base64(text: &str) -> Option<Vec<u8>> {
    Some(text.parse::<Base64>().ok()?.0)
}

/// `\x` and two hexadecimal digits for each byte, as PostgreSQL reads them.
pub(super) fn escaped_bytes(bytes: &[u8]) -> String {
    let halves = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    let digits = halves.filter_map(|half| char::from_digit(half.into(), 16));
    r"\x".chars().chain(digits).collect()
}

/// `YYYY-MM-DDTHH:MM:SSZ`, which sorts as text in the order of time.
pub(super) fn timestamp_text(timestamp: Timestamp) -> String {
    utc_text(Offset::UTC.to_datetime(timestamp), 0)
}

macro_rules! convert {
    ($($source:ty => $variant:ident),* $(,)?) => {$(
        impl<'a> From<$source> for SqlValue<'a> {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

convert! {
    bool => Boolean,
    i32 => Integer,
    u32 => Integer,
    i64 => Integer,
    f64 => Number,
    &'a str => Text,
    &'a String => Text,
    String => Text,
    Timestamp => Timestamp,
    &'a [String] => List,
    Vec<String> => List,
    &'a [u8] => Bytes,
    &'a Vec<u8> => Bytes,
    Vec<u8> => Bytes,
}

impl From<&Decimal> for SqlValue<'_> {
    fn from(number: &Decimal) -> Self {
        Self::Decimal(number.to_string().into())
    }
}

impl From<&DecimalString> for SqlValue<'_> {
    fn from(number: &DecimalString) -> Self {
        Self::Decimal(number.to_string().into())
    }
}

impl<'a> From<&'a Base64> for SqlValue<'a> {
    fn from(bytes: &'a Base64) -> Self {
        bytes.0.as_slice().into()
    }
}

impl<'a, T: Into<SqlValue<'a>>> From<Option<T>> for SqlValue<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn stored_time(text: &str) -> Option<String> {
        match SqlValue::from_json(ValueType::Timestamp, &json!(text)).ok()? {
            SqlValue::Timestamp(timestamp) => Some(timestamp_text(timestamp)),
            SqlValue::Text(text) => Some(text.into_owned()),
            other => panic!("{other:?} is no time"),
        }
    }

    #[test]
    fn times_are_stored_in_utc_to_the_second() {
        for (given, stored) in [
            ("2030-01-01T00:30:00.9+01:00", Some("2029-12-31T23:30:00Z")),
            ("1969-12-31T23:59:59.5Z", Some("1969-12-31T23:59:59Z")),
            ("0000-01-01T00:00:00Z", Some("0000-01-01T00:00:00Z")),
            ("9999-12-31T23:59:59Z", Some("9999-12-31T23:59:59Z")),
            ("9999-12-31T23:59:59-01:00", None),
            ("0000-01-01T00:00:00+01:00", None),
            ("2030-01-01T00:00:00", None),
            ("2030-01-01", None),
        ] {
            assert_eq!(stored_time(given).as_deref(), stored, "{given}");
        }
    }

    #[test]
    fn text_is_written_as_serde_writes_it() {
        for letter in ('\0'..='\u{80}').chain(['é', '\u{2028}']) {
            let (text, mut out) = (format!("a{letter}b"), Vec::new());
            let written = SqlValue::from(&text).write_json(ValueType::Text, &mut out);
            assert!(
                written.is_ok() && out == serde_json::to_vec(&text).unwrap(),
                "{text:?}"
            );
        }
    }

    #[test]
    fn values_of_another_type_are_refused() {
        for (value_type, value) in [
            (ValueType::Text, json!("a\0b")),
            (ValueType::Text, json!(1)),
            (ValueType::Integer, json!(1.5)),
            (ValueType::Integer, json!(u64::MAX)),
            (ValueType::Boolean, json!(0)),
            (ValueType::Date, json!("2030-02-30")),
            (ValueType::Date, json!("20300101")),
        ] {
            assert!(SqlValue::from_json(value_type, &value).is_err(), "{value}");
        }
        let whole = json!(7.0);
        let stored = SqlValue::from_json(ValueType::Integer, &whole);
        assert_eq!(stored, Ok(SqlValue::Integer(7)));
    }
}
