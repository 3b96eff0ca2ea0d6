//! The resource model: what is stored, how it is shown, and which operations work on it.

use std::ops::Index;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::diagnostic::Diagnostic;
use crate::document::{Node, Operation, Schema};

/// All that was recognised in a document.
#[derive(Default)]
pub struct Resources<'d> {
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
pub struct Resource<'d> {
    /// The name of the detailed schema, which is `meta.resourceType`.
    pub name: String,
    /// The collection's route without its first slash. It identifies the resource in stored data.
    pub collection: String,
    /// The collection's route. It is empty where the base path is the collection.
    pub route: String,
    /// An earlier `name` or `collection`.
    pub renamed_from: Option<String>,
    pub ids: IdKind,
    /// Whether such ids fit its schema. Where no kind does, clients and imports supply them.
    pub ids_fit: bool,
    pub fields: Vec<Field<'d>>,
    pub detail: ViewId,
    pub summary: ViewId,
    /// The detailed schema.
    pub schema: Schema<'d>,
}

/// How the service makes the id of a new resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum IdKind {
    Counter,
    Integer,
    Uuid,
    UuidSimple,
}

/// A member of a resource, in any of its representations or requests.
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
    /// The value of its `x-eads-inverse`.
    pub(super) declared_inverse: Option<Node<'d>>,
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

/// The JSON that the document declares for a computed member.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Shape {
    Text,
    /// An object with `href`.
    Object,
    /// An object with `self`.
    Map,
    /// An array of objects with `href`.
    List,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ValueType {
    Text,
    Integer,
    Number,
    Boolean,
    Date,
    Timestamp,
    Json,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum OnDelete {
    Restrict,
    Clear,
    Cascade,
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

/// How a member is shown. Views never nest in a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// The value itself; for a to-one, the target's id, and for a to-many, an array of ids.
    Value,
    /// A JSON value, less the `writeOnly` members inside it.
    Redacted,
    /// The target of a to-one as an object, or those of a to-many as an array.
    Nested(ViewId),
    /// A to-many as `{href, totalCount}`.
    Counted,
    /// The URL of a to-one's target, or of a to-many.
    Url,
    /// A to-many as an array of its targets' URLs.
    Urls,
}

/// An operation that has a default body, which works on storage.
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
pub struct Batch<'d> {
    pub operation: Operation<'d>,
    /// The member of the request's body that holds the parts. `None` when the body is their array.
    pub wrapper: Option<&'d str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Action {
    List,
    Create,
    Get,
    Update,
    Replace,
    Delete,
    GetToOne,
    SetToOne,
    ClearToOne,
    ListToMany,
    AddToMany,
    ReplaceToMany,
    RemoveFromToMany,
    /// A POST of a new resource to a to-many URL, which creates it as a member.
    CreateInToMany,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Limit {
    pub default: u32,
    pub maximum: u32,
}

/// The query parameters that page an answer, as the support code's `wire::Paging` explains them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Paging {
    pub size: Option<&'static str>,
    pub offset: Option<&'static str>,
    pub stop: Option<&'static str>,
    pub number: Option<&'static str>,
    pub first_number: u64,
    pub page_size: Option<&'static str>,
    pub cursor: Option<&'static str>,
    pub interval: Option<Interval>,
    pub counted: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Interval {
    pub from: &'static str,
    pub to: &'static str,
    /// The date or timestamp member that they bound.
    pub member: String,
    /// Whether no other kind of range is declared.
    pub always: bool,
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
    /// The index of the field with this name on the wire.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name)
    }
}

impl Field<'_> {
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

impl Action {
    /// Whether its success, if that has data, holds a page and not one resource.
    pub fn answers_with_page(self) -> bool {
        use Action::*;
        matches!(
            self,
            List | ListToMany | AddToMany | ReplaceToMany | RemoveFromToMany
        )
    }
}

impl StoredOperation<'_> {
    /// Whether the support code acts on this query parameter. Any other is the handler's.
    pub fn reads(&self, parameter: &str) -> bool {
        let Paging {
            size,
            offset,
            stop,
            number,
            page_size,
            cursor,
            ..
        } = self.paging;
        let mut bounds = self.paging.interval.iter().flat_map(|it| [it.from, it.to]);
        ["fields", "sort", "filters"].contains(&parameter)
            || [size, offset, stop, number, page_size, cursor].contains(&Some(parameter))
            || bounds.any(|bound| bound == parameter)
    }
}

impl Resources<'_> {
    /// The resource that an operation's bodies hold: on a relationship URL, the target.
    pub fn subject(&self, operation: &StoredOperation<'_>) -> ResourceId {
        let fields = &self[operation.resource].fields;
        let target = operation
            .relationship
            .and_then(|field| fields[field].kind.target());
        target.unwrap_or(operation.resource)
    }
}
