//! The tables through which generated code describes its API.

use http::{Method, StatusCode};
use serde::{Deserialize, Serialize};

pub use crate::edition::Edition;
use crate::paging::Paging;
use crate::resource::{Field, FieldKind, Resource, View};
pub use crate::version::Versions;

/// One version of an API.
#[derive(Debug)]
pub struct Api {
    /// The name of the package and of its binary.
    pub name: &'static str,
    pub edition: Edition,
    /// What every route starts with, such as `/v1`. May be empty.
    pub base_path: &'static str,
    /// The OpenAPI 3 document, as JSON. Requests are checked against it.
    pub document: &'static str,
    pub resources: &'static [&'static Resource],
    /// In the order in which they apply.
    pub migrations: &'static [Migration],
    pub versions: Versions,
}

impl Api {
    /// Whether the service makes its tables. Either all of them exist already, or none does.
    pub fn owns_database(&self) -> bool {
        self.resources.first().is_none_or(|it| it.mapping.managed)
    }

    /// The base path, less the part of it that the document's own paths begin with.
    pub fn server_path(&self, operations: &[&Operation]) -> &'static str {
        let by_operation = operations.iter().find_map(|operation| {
            let declared = operation
                .pointer
                .strip_prefix("/paths/")?
                .split('/')
                .next()?;
            let declared = declared.replace("~1", "/").replace("~0", "~");
            self.base_path
                .strip_suffix(declared.strip_suffix(operation.route)?)
        });
        by_operation.unwrap_or(self.base_path)
    }
}

/// One step of the database's history.
#[derive(Debug)]
pub struct Migration {
    /// Counts from 1.
    pub number: u32,
    pub name: &'static str,
    pub sqlite: &'static str,
    pub postgres: &'static str,
}

/// One method on one path. Its parameters, bodies and security are those of the document.
#[derive(Debug)]
pub struct Operation {
    /// The `operationId`, or the handler's name where the document gives none.
    pub id: &'static str,
    pub method: Method,
    /// The path template that follows the base path, such as `/things/{id}`.
    pub route: &'static str,
    /// The JSON pointer of the operation in the document.
    pub pointer: &'static str,
    /// Set when the resource model covers the operation.
    pub stored: Option<Stored>,
}

/// How an operation maps to storage.
#[derive(Debug)]
pub struct Stored {
    pub action: Action,
    /// The resource that the first segments of the route name.
    pub resource: &'static Resource,
    /// The relationship that the last segment names, on a relationship URL.
    pub relationship: Option<&'static Field>,
    /// The member of the request's body that holds the data. `None` when the body is the data.
    pub wrapper: Option<&'static str>,
    /// The declared status of a success.
    pub status: StatusCode,
    /// The representation of each resource in a success. `None` when that has no body.
    pub view: Option<&'static View>,
    /// The declared members of a success around its data, as dotted paths such as `meta.date`.
    pub envelope: &'static [&'static str],
    /// Applies where the answer is a page.
    pub limit: Limit,
    pub paging: Paging,
}

impl Stored {
    /// For a batch whose parts are in the member `wrapper`, or are the body.
    pub const fn batch(resource: &'static Resource, wrapper: Option<&'static str>) -> Self {
        Self {
            action: Action::CreateEach,
            resource,
            relationship: None,
            wrapper,
            status: StatusCode::MULTI_STATUS,
            view: None,
            envelope: &[],
            limit: Limit::FALLBACK,
            paging: Paging::NONE,
        }
    }

    /// The resource that the operation's bodies hold: on a relationship URL, the target.
    pub fn subject(&self) -> &'static Resource {
        match self.relationship.map(|field| &field.kind) {
            Some(FieldKind::ToOne(to_one)) => to_one.target,
            Some(FieldKind::ToMany(to_many)) => to_many.target,
            _ => self.resource,
        }
    }
}

/// What a stored operation does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
    /// A POST of several new resources, each of which goes through the resource's `Create`.
    CreateEach,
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

/// The size of a page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Limit {
    pub default: u32,
    pub maximum: u32,
}

impl Limit {
    /// For an operation that declares no page size.
    pub const FALLBACK: Self = Self {
        default: 20,
        maximum: 100,
    };
}
