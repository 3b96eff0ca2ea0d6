//! The types that generated DTOs are made of.

mod base64;
mod binary;
pub(crate) mod cell;
mod decimal;
pub(crate) mod escapes;
mod patch;
mod schemas;
mod timestamp;
mod union;
mod value;

pub use bigdecimal::{self, BigDecimal};
pub use jiff::civil::Date;
pub use serde_json::{Number, Value};
pub use uuid::Uuid;

pub use self::base64::Base64;
pub use self::binary::Binary;
pub use self::decimal::{Decimal, DecimalError, DecimalString, to_value};
pub(crate) use self::decimal::{from_slice, to_vec};
pub use self::patch::Patch;
pub use self::schemas::ApiSchemas;
pub(crate) use self::schemas::schemas_of;
pub use self::timestamp::{Timestamp, TimestampError};
pub use self::union::{Branch, write_tagged};
pub use self::value::{from_default, from_value};

/// A JSON object whose member names are data.
pub type Map<T> = std::collections::BTreeMap<String, T>;

/// Implements serde's traits through `Display` and `FromStr`.
macro_rules! serde_as_text {
    ($name:ty) => {
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let text = String::deserialize(deserializer)?;
                text.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}
use serde_as_text;
