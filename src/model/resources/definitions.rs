//! What a document says of its resources: what is stored, how it is shown, and which operations
//! work on it. These types keep their places in the document; `lower` makes the service's from them.

use std::ops::Index;

pub use eads_model::api::{Action, Edition, Limit};
pub use eads_model::paging::{Interval, Paging};
pub use eads_model::resource::{IdKind, OnDelete, Shape, ValueType};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::mapping;
use crate::diagnostic::Diagnostic;
use crate::document::{Node, Operation, Schema};

/// All that was recognised in a document.
#[derive(Clone, Default)]
pub struct Resources<'d> {
    /// The edition under which the document was read.
    pub edition: Edition,
    pub resources: Vec<Resource<'d>>,
    pub views: Vec<View<'d>>,
    /// The operations that storage covers. Every other one is plain.
    pub operations: Vec<StoredOperation<'d>>,
    /// The operations that have no handler: batches, and those that the wire style answers by itself.
    pub answered: Vec<Operation<'d>>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ResourceId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ViewId(pub usize);

/// A collection with its items.
#[derive(Clone)]
pub struct Resource<'d> {
    /// The name of the detailed schema, which is `meta.resourceType`.
    pub name: String,
    /// The literal segments of the collection's route. It identifies the resource in stored data.
    pub collection: String,
    /// The collection's route. It is empty where the base path is the collection.
    pub route: String,
    pub address: Address,
    /// An earlier `name` or `collection`.
    pub renamed_from: Option<String>,
    pub ids: IdKind,
    /// Whether such ids fit its schema. Where no kind does, clients and imports supply them.
    pub ids_fit: bool,
    pub fields: Vec<Field<'d>>,
    pub indexes: Vec<CompoundIndex>,
    /// The attributes of each search in it.
    pub searches: Vec<Vec<String>>,
    pub detail: ViewId,
    pub summary: ViewId,
    /// The detailed schema.
    pub schema: Schema<'d>,
    /// Its table, where that exists already.
    pub table: Option<mapping::Table<'d>>,
    pub access: super::access::Access<'d>,
    pub(crate) legacy: Legacy,
}

/// What a resource holds for earlier versions alone.
#[derive(Clone, Default)]
pub(crate) struct Legacy {
    pub members: Vec<String>,
    pub views: Vec<ViewId>,
}

/// The fields that the URL of an item is made from, if its id is not all.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Address {
    /// The to-one under whose target it is.
    pub parent: Option<usize>,
    /// The attribute that ends its URL.
    pub attribute: Option<usize>,
    /// What the document calls that last parameter.
    pub parameter: Option<String>,
}

/// An index over several attributes and to-ones, each given by its place among the fields.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CompoundIndex {
    pub members: Vec<usize>,
    pub unique: bool,
    /// The members that are too long for an entry of PostgreSQL's B-tree, which holds their hashes.
    pub hashed: Vec<usize>,
}

/// A member of a resource, in any of its representations or requests.
#[derive(Clone)]
pub struct Field<'d> {
    /// The name on the wire.
    pub name: String,
    pub kind: FieldKind,
    /// For a relationship, a second member that holds just its ids: `ownerId` beside `owner`.
    pub alias: Option<String>,
    pub renamed_from: Option<String>,
    /// Whether the request of a replacement can carry it.
    pub replaceable: bool,
    /// Where it is declared, for findings.
    pub node: Node<'d>,
    /// Its columns in an existing table.
    pub columns: Vec<mapping::Column<'d>>,
    pub through: Option<mapping::Through<'d>>,
    /// Each of its declarations, those of responses first.
    pub(super) schemas: Vec<Schema<'d>>,
    /// The value of its `x-eads-inverse`.
    pub(super) declared_inverse: Option<Node<'d>>,
    pub(super) declared_on_delete: Option<Node<'d>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum FieldKind {
    Id,
    Href,
    CreatedAt,
    UpdatedAt,
    /// A member that the wire style works out, and that is not stored.
    Computed(Shape),
    Attribute(Attribute),
    ToOne(ToOne),
    ToMany(ToMany),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Attribute {
    pub value: ValueType,
    /// Whether every resource has a value: a create requires or defaults it, and nothing clears it.
    pub required: bool,
    pub default: Option<Value>,
    /// The values of an enum, without null.
    pub choices: Option<Vec<Value>>,
    pub index: Indexing,
    /// The JSON pointers of the schemas of which imported values must fit one.
    pub schemas: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Indexing {
    None,
    Indexed,
    Unique,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ToOne {
    pub target: ResourceId,
    pub required: bool,
    pub on_delete: OnDelete,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ToMany {
    pub target: ResourceId,
    /// The last segment of the relationship's URL.
    pub segment: String,
    /// The index of the target's field that points back: a to-one shares its foreign key, and
    /// another to-many its join table. Without one, the relationship has a join table to itself.
    pub inverse: Option<usize>,
}

/// One representation of a resource.
#[derive(Clone)]
pub struct View<'d> {
    pub resource: ResourceId,
    pub members: Vec<Member>,
    pub schema: Schema<'d>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    /// An index into the resource's fields.
    pub field: usize,
    /// Whether it is shown under the field's alias.
    pub aliased: bool,
    pub nullable: bool,
    pub form: Form,
}

/// How a member is shown.
pub type Form = eads_model::resource::Form<ViewId>;

/// An operation that has a default body, which works on storage.
#[derive(Clone)]
pub struct StoredOperation<'d> {
    pub operation: Operation<'d>,
    pub action: Action,
    /// The resource that the first segments of the route name.
    pub resource: ResourceId,
    /// On a relationship URL, an index into the resource's fields.
    pub relationship: Option<usize>,
    /// The schema of the request's data, inside its envelope.
    pub input: Option<Schema<'d>>,
    /// The member of the request's body that holds the data. `None` when the body is the data.
    pub wrapper: Option<&'static str>,
    pub status: u16,
    /// The representation of each resource in a success. `None` when that has no body.
    pub view: Option<ViewId>,
    /// The declared members of a success around its data, as dotted paths such as `meta.date`.
    pub envelope: Vec<String>,
    /// The page size, where the operation declares one.
    pub limit: Option<Limit>,
    pub paging: Paging,
    /// For a create, the operations that run it for each of several resources.
    pub batches: Vec<Batch<'d>>,
}

/// A POST of several new resources, which answers 207.
#[derive(Clone)]
pub struct Batch<'d> {
    pub operation: Operation<'d>,
    /// The member of the request's body that holds the parts. `None` when the body is their array.
    pub wrapper: Option<&'d str>,
}

impl<'d> Index<ResourceId> for Resources<'d> {
    type Output = Resource<'d>;

    fn index(&self, id: ResourceId) -> &Resource<'d> {
        &self.resources[id.0]
    }
}

impl<'d> Index<ViewId> for Resources<'d> {
    type Output = View<'d>;

    fn index(&self, id: ViewId) -> &View<'d> {
        &self.views[id.0]
    }
}

impl Resource<'_> {
    /// The resource under whose items it is.
    pub fn parent(&self) -> Option<ResourceId> {
        self.fields[self.address.parent?].kind.target()
    }

    /// The groups of members in which no two resources agree.
    pub fn unique_together(&self) -> impl Iterator<Item = &CompoundIndex> {
        self.indexes.iter().filter(|index| index.unique)
    }

    /// The index of the field with this name on the wire.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name)
    }
}

impl<'d> Field<'d> {
    /// A relationship that no schema has, and only a URL shows.
    pub(super) fn unlisted(name: String, kind: FieldKind, node: Node<'d>) -> Self {
        Self {
            name,
            kind,
            node,
            alias: None,
            renamed_from: None,
            replaceable: false,
            columns: Vec::new(),
            through: None,
            schemas: Vec::new(),
            declared_inverse: None,
            declared_on_delete: None,
        }
    }

    /// The same field for a later version, which lacks it: none of its requests can carry it.
    pub(crate) fn kept(&self, name: String, renamed_from: Option<String>) -> Self {
        Self {
            name,
            renamed_from,
            alias: None,
            replaceable: false,
            ..self.clone()
        }
    }

    pub(crate) fn declarations(&self) -> &[Schema<'d>] {
        &self.schemas
    }

    /// Whether a member of this name stands for it.
    pub fn answers_to(&self, name: &str) -> bool {
        self.name == name || self.alias.as_deref() == Some(name)
    }

    /// What one of its members is called.
    pub fn name_in(&self, member: &Member) -> &str {
        let alias = self.alias.as_deref().filter(|_| member.aliased);
        alias.unwrap_or(&self.name)
    }
}

impl FieldKind {
    /// The resource at the other end, for a relationship.
    pub fn target(&self) -> Option<ResourceId> {
        match self {
            Self::ToOne(ToOne { target, .. }) | Self::ToMany(ToMany { target, .. }) => {
                Some(*target)
            }
            _ => None,
        }
    }
}

impl StoredOperation<'_> {
    /// Whether the support code acts on this query parameter. Any other is the handler's.
    pub fn reads(&self, parameter: &str) -> bool {
        let declared = self.operation.parameter("query", parameter);
        self.reserves(parameter) || declared.is_some_and(|it| self.narrows_by(it))
    }

    /// Whether the name alone gives this query parameter a meaning.
    pub(super) fn reserves(&self, parameter: &str) -> bool {
        ["fields", "sort", "filters"].contains(&parameter)
            || self.paging.parameters().any(|name| name == parameter)
    }
}

impl<'d> Resources<'d> {
    /// Whether the service makes its tables. Either all of them exist already, or none does.
    pub fn owns_database(&self) -> bool {
        self.resources.iter().all(|it| it.table.is_none())
    }

    /// The schemas of the path parameter that ends the URL of a resource's items.
    pub(crate) fn address_schemas(&self, id: ResourceId) -> impl Iterator<Item = Schema<'d>> {
        let own = self.operations.iter().filter(move |it| it.resource == id);
        own.flat_map(|it| super::routes::address_schemas(&it.operation))
    }

    /// The resource that an operation's bodies hold: on a relationship URL, the target.
    pub fn subject(&self, operation: &StoredOperation<'_>) -> ResourceId {
        let fields = &self[operation.resource].fields;
        let target = operation
            .relationship
            .and_then(|field| fields[field].kind.target());
        target.unwrap_or(operation.resource)
    }
}
