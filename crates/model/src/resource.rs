//! The tables through which generated code describes what is stored, and how it is shown.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::access::{Access, MemberAccess};
pub use crate::address::Address;
pub use crate::mapping::Mapping;
use crate::mapping::{Existing, Pairs, Table};
pub use crate::search::Search;
pub use crate::version::Legacy;

/// A kind of thing that is kept in one table.
pub struct Resource {
    /// The name of the type, such as `Thing`.
    pub name: &'static str,
    /// The key of the resource in `import` and `export`, such as `things`.
    pub collection: &'static str,
    /// The path of the collection with the base path, such as `/v1/things` or `/v1/things/{id}/parts`.
    pub path: &'static str,
    pub address: Address,
    pub table: &'static str,
    pub mapping: Mapping,
    pub access: Access,
    pub ids: IdKind,
    pub fields: &'static [&'static Field],
    /// Members such as `ownerId` that hold just the ids of one of the fields, each with that field.
    pub aliases: &'static [(&'static Field, &'static Field)],
    pub unique: &'static [Unique],
    pub searches: &'static [Search],
    /// The representation that `fields`, `sort` and `filters` reach.
    pub detail: &'static View,
    pub summary: &'static View,
    pub legacy: Legacy,
}

impl Resource {
    /// The field with this name on the wire.
    pub fn field(&self, name: &str) -> Option<&'static Field> {
        self.fields.iter().copied().find(|field| field.name == name)
    }

    /// As [`field`](Self::field), where an alias stands for its field.
    pub fn named(&self, name: &str) -> Option<&'static Field> {
        let mut aliases = self.aliases.iter();
        let aliased = aliases.find(|(alias, _)| alias.name == name);
        aliased
            .map(|(_, field)| *field)
            .or_else(|| self.field(name))
    }

    /// The rules of a field or of its alias, if it has any of its own.
    pub fn rules_of(&self, field: &Field) -> Option<&'static MemberAccess> {
        let mut rules = self.access.members.iter();
        rules.find(|it| {
            self.named(field.name)
                .is_some_and(|own| own.name == it.member)
        })
    }

    /// The column of an attribute or of a timestamp.
    pub fn column_of(&self, field: &Field) -> Option<&'static str> {
        match &field.kind {
            FieldKind::Attribute(attribute) => Some(attribute.column),
            FieldKind::CreatedAt => self.mapping.created_at,
            FieldKind::UpdatedAt => self.mapping.updated_at,
            _ => None,
        }
    }

    /// The column of an attribute, in a table that eads-gen did not make.
    pub fn existing(&self, field: &Field) -> Option<&'static Existing> {
        self.mapping.column(self.column_of(field)?)
    }

    /// The table, with its schema.
    pub fn location(&self) -> Table {
        Table {
            schema: self.mapping.schema,
            name: self.table,
        }
    }

    /// The names of the columns of the id.
    pub fn key(&self) -> Vec<&'static str> {
        self.mapping.key.iter().map(|column| column.name).collect()
    }
}

/// Attributes and to-ones in which no two resources agree, unless one of them is unset.
#[derive(Debug)]
pub struct Unique {
    /// What stands for the columns in the name of the index.
    pub label: &'static str,
    pub members: &'static [&'static Field],
}

impl fmt::Display for Unique {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = Vec::from_iter(self.members.iter().map(|field| field.name));
        write!(formatter, "`{}`", names.join("` and `"))
    }
}

/// How the service makes the id of a new resource. Every kind is stored as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum IdKind {
    /// `"1"`, `"2"` and so on.
    Counter,
    /// `1`, `2` and so on, as JSON numbers.
    Integer,
    /// A random UUID with dashes.
    Uuid,
    /// A random UUID as 32 hexadecimal digits.
    UuidSimple,
}

/// A member of a resource.
#[derive(Debug)]
pub struct Field {
    /// The name on the wire.
    pub name: &'static str,
    pub kind: FieldKind,
}

#[derive(Debug)]
pub enum FieldKind {
    Id,
    /// The resource's own URL.
    Href,
    CreatedAt,
    UpdatedAt,
    /// A member that the wire style works out, and that is not stored.
    Computed(Shape),
    Attribute(Attribute),
    ToOne(ToOne),
    ToMany(ToMany),
}

/// The JSON that the document declares for a computed member.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shape {
    Text,
    /// An object with `href`.
    Object,
    /// Any other object.
    Map,
    List,
}

/// A value in a column. SQL's `NULL` stands for unset and for JSON's `null` alike.
#[derive(Debug)]
pub struct Attribute {
    pub column: &'static str,
    pub value: ValueType,
    /// Whether every resource has a value.
    pub required: bool,
    pub unique: bool,
    /// Whether it is text of any length, which PostgreSQL sorts by an index of its start.
    pub abridged: bool,
    /// Whether the request of a replacement can carry it; any other keeps its value then.
    pub replaceable: bool,
    /// JSON text of the value that a new resource takes when it is given none.
    pub default: Option<&'static str>,
    /// JSON text of each value of its enum. Empty where it has none.
    pub choices: &'static [&'static str],
    /// The JSON pointers of its schemas: one for each alternative of the resource that declares it.
    pub schemas: &'static [&'static str],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ValueType {
    Text,
    /// Text that is the same in either case, and is stored in lower case.
    Uuid,
    /// A signed integer of 64 bits.
    Integer,
    Number,
    Boolean,
    /// `YYYY-MM-DD`.
    Date,
    /// An instant, to the second.
    Timestamp,
    /// An object, an array, or a value of several possible types.
    Json,
    /// An unsigned integer of 64 bits, which neither database has. It is kept as [`unsigned_text`].
    Unsigned,
    /// An exact decimal that is a number in JSON.
    Decimal,
    /// An exact decimal that is a string in JSON, and keeps the zeros that end it.
    DecimalString,
    /// Base64 in JSON.
    Bytes,
    /// An instant, to the millisecond.
    TimestampMillis,
    /// An instant, to the microsecond.
    TimestampMicros,
}

impl ValueType {
    pub fn is_decimal(self) -> bool {
        matches!(self, Self::Decimal | Self::DecimalString)
    }

    /// How many digits of a second's fraction an instant has. `None` for any other type.
    pub fn second_places(self) -> Option<usize> {
        match self {
            Self::Timestamp => Some(0),
            Self::TimestampMillis => Some(3),
            Self::TimestampMicros => Some(6),
            _ => None,
        }
    }
}

/// Twenty digits, which sort as text in the order of their numbers.
pub fn unsigned_text(number: u64) -> String {
    format!("{number:020}")
}

/// A foreign key that holds the target's `id`.
#[derive(Debug)]
pub struct ToOne {
    pub column: &'static str,
    /// Those after `column`, where the target's key has several.
    pub more_columns: &'static [&'static str],
    pub target: &'static Resource,
    pub required: bool,
    /// Whether the request of a replacement can carry it; any other keeps its value then.
    pub replaceable: bool,
    pub on_delete: OnDelete,
}

impl ToOne {
    /// The columns that pair with those of the target's key.
    pub fn columns(&self) -> Vec<&'static str> {
        [&[self.column], self.more_columns].concat()
    }
}

/// What happens to a resource when the target of its to-one is deleted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum OnDelete {
    Restrict,
    Clear,
    Cascade,
}

#[derive(Debug)]
pub struct ToMany {
    pub target: &'static Resource,
    /// The segment that follows the resource's URL in the relationship's.
    pub segment: &'static str,
    pub link: Link,
}

impl ToMany {
    pub fn pairs(&self) -> Pairs {
        match self.link {
            Link::ForeignKey(inverse) => Pairs {
                table: self.target.location(),
                owner: match &inverse.kind {
                    FieldKind::ToOne(to_one) => to_one.columns(),
                    _ => unreachable!("eads-gen links a to-many only to a to-one"),
                },
                member: self.target.key(),
            },
            Link::JoinTable {
                table,
                owner_column,
                target_column,
            } => Pairs {
                table: Table {
                    schema: self.target.mapping.schema,
                    name: table,
                },
                owner: vec![owner_column],
                member: vec![target_column],
            },
            Link::Through {
                table,
                owner,
                member,
            } => Pairs {
                table,
                owner: owner.iter().map(|column| column.name).collect(),
                member: member.iter().map(|column| column.name).collect(),
            },
        }
    }
}

/// Where the members of a to-many are recorded.
#[derive(Debug)]
pub enum Link {
    /// In this to-one of the target.
    ForeignKey(&'static Field),
    /// In a table of pairs of ids.
    JoinTable {
        table: &'static str,
        owner_column: &'static str,
        target_column: &'static str,
    },
    /// In an existing table of pairs of keys.
    Through {
        table: Table,
        owner: &'static [Existing],
        member: &'static [Existing],
    },
}

/// One representation of a resource: the members that it shows, in order.
#[derive(Debug)]
pub struct View {
    pub resource: &'static Resource,
    pub members: &'static [Member],
}

#[derive(Debug)]
pub struct Member {
    pub field: &'static Field,
    /// Whether an unset member is shown as `null`. Otherwise it is left out.
    pub nullable: bool,
    pub form: Form,
}

impl Member {
    /// A member that is left out when it is unset.
    pub const fn new(field: &'static Field, form: Form) -> Self {
        Self {
            field,
            nullable: false,
            form,
        }
    }

    /// The same member, shown as `null` when it is unset.
    #[must_use]
    pub const fn nullable(mut self) -> Self {
        self.nullable = true;
        self
    }
}

/// How a member is shown. Views never nest in a cycle.
///
/// `V` stands for a view: the generator numbers them while it is still finding them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form<V = &'static View> {
    /// The value itself; for a to-one, the target's id, and for a to-many, an array of ids.
    Value,
    /// A JSON value, less the `writeOnly` members inside it.
    Redacted,
    /// The target of a to-one as an object, or those of a to-many as an array.
    Nested(V),
    /// A to-many as `{href, totalCount}`.
    Counted,
    /// The URL of a to-one's target, or of a to-many.
    Url,
    /// A to-many as an array of its targets' URLs.
    Urls,
}

impl<V> Form<V> {
    /// The same form, with a nested view named in another way.
    pub fn map<W>(self, convert: impl FnOnce(V) -> W) -> Form<W> {
        match self {
            Self::Value => Form::Value,
            Self::Redacted => Form::Redacted,
            Self::Nested(view) => Form::Nested(convert(view)),
            Self::Counted => Form::Counted,
            Self::Url => Form::Url,
            Self::Urls => Form::Urls,
        }
    }
}

// Resources refer to each other in cycles, which a derived `Debug` would follow for ever.
impl fmt::Debug for Resource {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name)
    }
}
