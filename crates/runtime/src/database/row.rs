//! One row of a result, read alike on both databases and without copying.

use std::borrow::Cow;

use jiff::Timestamp;

use super::value::{SqlValue, timestamp_text};
use crate::resource::ValueType;
use crate::types::{Base64, Decimal, DecimalString};
use crate::{Error, Result};

/// What receives the rows of a statement.
pub(super) type Sink<'s> = dyn FnMut(&Row<'_>) -> Result<()> + Send + 's;

/// Its columns count from 0.
pub struct Row<'r>(pub(super) Source<'r>);

pub(super) enum Source<'r> {
    #[cfg(feature = "sqlite")]
    Sqlite(&'r rusqlite::Row<'r>),
    #[cfg(feature = "postgres")]
    Postgres(&'r tokio_postgres::Row),
}

impl<'r> Row<'r> {
    /// A column as the database has it. SQLite has booleans as integers and timestamps as text.
    #[inline]
    pub fn value(&self, index: usize) -> Result<SqlValue<'r>> {
        match self.0 {
            #[cfg(feature = "sqlite")]
            Source::Sqlite(row) => super::sqlite::column(row, index),
            #[cfg(feature = "postgres")]
            Source::Postgres(row) => super::postgres::column(row, index),
        }
    }

    /// A column as a Rust type. Ask for an `Option` where it may be `NULL`.
    #[inline]
    pub fn get<T: FromColumn<'r>>(&self, index: usize) -> Result<T> {
        T::from_column(self.value(index)?).ok_or_else(|| mismatch::<T>(index))
    }

    pub fn is_null(&self, index: usize) -> Result<bool> {
        Ok(self.value(index)? == SqlValue::Null)
    }

    /// Appends a column as JSON: the same bytes from either database.
    pub fn write_json(&self, index: usize, value_type: ValueType, out: &mut Vec<u8>) -> Result<()> {
        Ok(self.value(index)?.write_json(value_type, out)?)
    }
}

#[cold]
fn mismatch<T>(index: usize) -> Error {
    let wanted = std::any::type_name::<T>();
    Error::internal(format!("column {index} cannot be read as `{wanted}`"))
}

/// A type that [`Row::get`] can give.
pub trait FromColumn<'r>: Sized {
    /// `None` when the value is of another type.
    fn from_column(value: SqlValue<'r>) -> Option<Self>;
}

impl<'r, T: FromColumn<'r>> FromColumn<'r> for Option<T> {
    fn from_column(value: SqlValue<'r>) -> Option<Self> {
        match value {
            SqlValue::Null => Some(None),
            value => T::from_column(value).map(Some),
        }
    }
}

macro_rules! from_column {
    ($($target:ty { $($pattern:pat => $result:expr),+ $(,)? })*) => {$(
        impl<'r> FromColumn<'r> for $target {
            #[inline]
            fn from_column(value: SqlValue<'r>) -> Option<Self> {
                match value {
                    $($pattern => $result,)+
                    _ => None,
                }
            }
        }
    )*};
}

from_column! {
    &'r str {
        SqlValue::Text(Cow::Borrowed(text)) => Some(text),
        SqlValue::Bytes(Cow::Borrowed(bytes)) => str::from_utf8(bytes).ok(),
    }
    &'r [u8] { SqlValue::Bytes(Cow::Borrowed(bytes)) => Some(bytes) }
    Vec<u8> { SqlValue::Bytes(bytes) => Some(bytes.into_owned()) }
    String {
        SqlValue::Text(text) | SqlValue::Decimal(text) => Some(text.into_owned()),
        SqlValue::Bytes(bytes) => String::from_utf8(bytes.into_owned()).ok(),
        SqlValue::Timestamp(time) => Some(timestamp_text(time)),
    }
    Base64 { SqlValue::Bytes(bytes) => Some(Base64(bytes.into_owned())) }
    Decimal {
        value @ (SqlValue::Decimal(_) | SqlValue::Text(_) | SqlValue::Integer(_) | SqlValue::Number(_)) =>
            value.into_text().parse().ok(),
    }
    DecimalString {
        value @ (SqlValue::Decimal(_) | SqlValue::Text(_) | SqlValue::Integer(_) | SqlValue::Number(_)) =>
            value.into_text().parse().ok(),
    }
    i64 { SqlValue::Integer(integer) => Some(integer) }
    u64 { SqlValue::Integer(integer) => integer.try_into().ok() }
    f64 {
        SqlValue::Number(number) => Some(number),
        SqlValue::Integer(integer) => Some(integer as f64),
        SqlValue::Decimal(digits) => digits.parse().ok(),
    }
    bool {
        SqlValue::Boolean(flag) => Some(flag),
        SqlValue::Integer(flag) => Some(flag != 0),
    }
    Timestamp {
        SqlValue::Timestamp(time) => Some(time),
        SqlValue::Text(text) => text.parse().ok(),
    }
}
