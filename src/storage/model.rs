//! The stored model: all that decides a database's schema. A project keeps the latest one.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::names::{OWNER_COLUMN, TARGET_COLUMN};
use crate::model::resources::{IdKind, Indexing, OnDelete};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StoredModel {
    pub(super) version: Version,
    /// In the order of their keys, as are their members, so that the order of a spec is no change.
    pub(super) tables: Vec<Table>,
}

/// The version of this format. Reading any other fails.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
pub(super) struct Version;

const VERSION: u32 = 1;

/// What makes a table or a member the same one in two successive models. None is used twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct Key(pub(super) u32);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Table {
    pub(super) key: Key,
    pub(super) collection: String,
    /// The name of the resource's schema.
    pub(super) resource: String,
    /// The name in SQL.
    pub(super) name: String,
    /// The `x-eads-renamed-from` that has been acted on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) renamed_from: Option<String>,
    pub(super) ids: IdKind,
    pub(super) members: Vec<Member>,
    /// Sorted, so that the order of a spec is no change.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) indexes: Vec<CompoundIndex>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct CompoundIndex {
    pub(super) members: Vec<Key>,
    pub(super) unique: bool,
    /// The members that PostgreSQL indexes by their hashes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) hashed: Vec<Key>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Member {
    pub(super) key: Key,
    /// The name on the wire.
    pub(super) field: String,
    /// The name of its column or join table. An inverse has neither.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(super) name: String,
    /// The `x-eads-renamed-from` that has been acted on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) renamed_from: Option<String>,
    #[serde(flatten)]
    pub(super) kind: Kind,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind")]
pub(super) enum Kind {
    Attribute(Attribute),
    ToOne {
        target: Key,
        required: bool,
        on_delete: OnDelete,
    },
    /// A to-many that has a join table.
    Join {
        target: Key,
    },
    /// A to-many that reads a to-one or a join table of its target backwards.
    Inverse {
        target: Key,
        of: Key,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Attribute {
    pub(super) value: ColumnType,
    pub(super) required: bool,
    /// What existing rows take when the attribute is added, or comes to be required.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) default: Option<Value>,
    /// The values of an enum, sorted. Empty when any value will do.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) choices: Vec<Value>,
    pub(super) index: Indexing,
    /// Whether it is indexed, and a value may be too long for an entry of PostgreSQL's B-tree.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) long: bool,
    /// Whether it is long text, of which PostgreSQL indexes the start to sort by.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) abridged: bool,
    /// Whether some `x-eads-search` names it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) searched: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum ColumnType {
    Text,
    Integer,
    /// Text of twenty digits.
    Unsigned,
    Number,
    Boolean,
    Date,
    Timestamp,
    TimestampMillis,
    TimestampMicros,
    /// A number in JSON.
    Decimal,
    DecimalString,
    Bytes,
    Array,
    Object,
    /// JSON of any type.
    Json,
}

/// The join table of a to-many, as seen from its owner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct JoinColumns<'m> {
    pub table: &'m str,
    pub owner_column: &'m str,
    pub target_column: &'m str,
}

impl StoredModel {
    /// The SQL name of a resource's table.
    pub fn table(&self, collection: &str) -> Option<&str> {
        Some(&self.find(collection)?.name)
    }

    /// The SQL name of the column of an attribute or a to-one.
    pub fn column(&self, collection: &str, field: &str) -> Option<&str> {
        let member = self.find(collection)?.find(field)?;
        member.kind.is_column().then_some(&member.name)
    }

    /// Whether PostgreSQL sorts an attribute by an index of the start of its text.
    pub(crate) fn is_abridged(&self, collection: &str, field: &str) -> bool {
        let member = self.find(collection).and_then(|table| table.find(field));
        member.is_some_and(|it| it.kind.is_abridged())
    }

    /// What stands for these fields in the name of the index over them.
    pub(crate) fn index_label(&self, collection: &str, fields: &[&str]) -> Option<String> {
        let columns = fields.iter().map(|field| self.column(collection, field));
        Some(super::names::label(&columns.collect::<Option<Vec<_>>>()?))
    }

    /// The join table of a to-many. `None` where its target's to-one records it.
    pub fn join(&self, collection: &str, field: &str) -> Option<JoinColumns<'_>> {
        let member = self.find(collection)?.find(field)?;
        let (holder, owner_column, target_column) = match member.kind {
            Kind::Inverse { target, of } => {
                let holder = self.get(target)?.get(of)?;
                (holder, TARGET_COLUMN, OWNER_COLUMN)
            }
            _ => (member, OWNER_COLUMN, TARGET_COLUMN),
        };
        matches!(holder.kind, Kind::Join { .. }).then_some(JoinColumns {
            table: &holder.name,
            owner_column,
            target_column,
        })
    }

    pub(super) fn get(&self, key: Key) -> Option<&Table> {
        let found = self.tables.binary_search_by_key(&key, |table| table.key);
        self.tables.get(found.ok()?)
    }

    fn find(&self, collection: &str) -> Option<&Table> {
        (self.tables.iter()).find(|table| table.collection == collection)
    }
}

impl Table {
    pub(super) fn get(&self, key: Key) -> Option<&Member> {
        self.members.iter().find(|member| member.key == key)
    }

    fn find(&self, field: &str) -> Option<&Member> {
        self.members.iter().find(|member| member.field == field)
    }
}

impl Kind {
    pub(super) fn is_column(&self) -> bool {
        matches!(self, Self::Attribute(_) | Self::ToOne { .. })
    }

    pub(super) fn is_abridged(&self) -> bool {
        matches!(self, Self::Attribute(it) if it.abridged)
    }

    /// The table at the other end, for a relationship.
    pub(super) fn target(&self) -> Option<Key> {
        match *self {
            Self::Attribute(_) => None,
            Self::ToOne { target, .. } | Self::Join { target } | Self::Inverse { target, .. } => {
                Some(target)
            }
        }
    }
}

impl Attribute {
    /// Whether a value that `earlier` allowed may be none of the choices now.
    pub(super) fn narrows(&self, earlier: &Self) -> bool {
        let dropped = |choice| !self.choices.contains(choice);
        !self.choices.is_empty()
            && (self.value != earlier.value
                || earlier.choices.is_empty()
                || earlier.choices.iter().any(dropped))
    }
}

impl ColumnType {
    pub(super) fn is_json(self) -> bool {
        matches!(self, Self::Array | Self::Object | Self::Json)
    }

    /// How many digits of a second's fraction an instant has. `None` for any other type.
    pub(super) fn second_places(self) -> Option<usize> {
        match self {
            Self::Timestamp => Some(0),
            Self::TimestampMillis => Some(3),
            Self::TimestampMicros => Some(6),
            _ => None,
        }
    }

    /// For a sentence.
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Integer => "integer",
            Self::Unsigned => "uint64",
            Self::Number => "number",
            Self::Boolean => "boolean",
            Self::Date => "date",
            Self::Timestamp => "date-time",
            Self::TimestampMillis => "date-time in milliseconds",
            Self::TimestampMicros => "date-time in microseconds",
            Self::Decimal => "decimal",
            Self::DecimalString => "decimal string",
            Self::Bytes => "bytes",
            Self::Array => "array",
            Self::Object => "object",
            Self::Json => "any JSON",
        }
    }
}

impl From<Version> for u32 {
    fn from(_: Version) -> Self {
        VERSION
    }
}

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(found: u32) -> Result<Self, String> {
        (found == VERSION).then_some(Self).ok_or_else(|| {
            format!("the stored model has version {found}, and this eads-gen reads {VERSION}")
        })
    }
}
