//! Earlier versions of an API, which are served beside the newest from the same tables.
//!
//! The tables of all versions list the same resources, fields and searches in the same order, each
//! under its own names and with the newest access rules. So a position is all that pairs them.

use std::ptr;

use crate::api::{Api, Operation};
use crate::resource::{Field, Form, Member, Resource, View};

/// The versions that a service has. Nothing is set where it has just one.
#[derive(Clone, Copy, Debug)]
pub struct Versions {
    /// That of these tables, such as `v2`.
    pub name: &'static str,
    /// The oldest first. Only the newest version lists any.
    pub earlier: &'static [&'static Version],
}

impl Versions {
    pub const ONE: Self = Self {
        name: "",
        earlier: &[],
    };
}

/// An earlier version.
#[derive(Debug)]
pub struct Version {
    pub api: &'static Api,
    /// When the next version came, in seconds since 1970.
    pub deprecated: i64,
    /// When it is to go, likewise.
    pub sunset: Option<i64>,
    pub crossings: &'static [Crossing],
    pub fallbacks: &'static [Fallback],
}

/// How an operation of an earlier version reaches the newest.
#[derive(Debug)]
pub struct Crossing {
    pub operation: &'static Operation,
    /// The JSON pointer of the same operation in the newest document. Without one, no handler runs.
    pub successor: Option<&'static str>,
    /// The members of its data that go to the handler.
    pub handed: &'static [&'static str],
    /// Those that the handler's type lacks, which go straight to the store.
    pub stored: &'static [&'static str],
    /// Those that the newest version lets no client write.
    pub closed: &'static [&'static str],
    /// What the successor's data takes, and this one's does not, by the newest names. With each,
    /// whether it is required.
    pub added: &'static [(&'static str, bool)],
    /// The resources in the answers of an operation that storage does not cover.
    pub embedded: &'static [Embedded],
}

/// A place in an answer where a resource stands, or an array of them.
#[derive(Debug)]
pub struct Embedded {
    /// The members that lead there, through any arrays.
    pub path: &'static [&'static str],
    pub view: &'static View,
    /// What the newest version has there.
    pub successor: &'static View,
}

/// The values of an enum that an earlier version lacks.
#[derive(Debug)]
pub struct Fallback {
    pub field: &'static Field,
    /// Each with the value that is shown in its place, both as JSON text.
    pub values: &'static [(&'static str, &'static str)],
}

/// What a resource of the newest version holds for earlier ones alone.
#[derive(Clone, Copy, Debug)]
pub struct Legacy {
    /// The names of the members that it has dropped.
    pub members: &'static [&'static str],
    /// Their detailed representations, by the newest names. Their queries reach into these.
    pub views: &'static [&'static View],
}

impl Legacy {
    pub const NONE: Self = Self {
        members: &[],
        views: &[],
    };
}

/// Finds in one version what stands for a part of another.
#[derive(Clone, Copy)]
pub struct Lens {
    pub from: &'static Api,
    pub to: &'static Api,
}

impl Lens {
    #[must_use]
    pub fn reversed(self) -> Self {
        Self {
            from: self.to,
            to: self.from,
        }
    }

    /// # Panics
    /// If the resource is not one of `from`.
    pub fn resource(self, resource: &Resource) -> &'static Resource {
        let position = (self.from.resources.iter()).position(|it| ptr::eq(*it, resource));
        self.to.resources[position.expect("the resource is of this version")]
    }

    /// An alias stands for the alias, where there is one.
    ///
    /// # Panics
    /// If the field is not one of the resource.
    pub fn field(self, resource: &Resource, field: &Field) -> &'static Field {
        let other = self.resource(resource);
        let aliased = resource.aliases.iter().find(|it| ptr::eq(it.0, field));
        let own = aliased.map_or(field, |it| it.1);
        let position = resource.fields.iter().position(|it| ptr::eq(*it, own));
        let found = other.fields[position.expect("the field is of this resource")];
        let alias = other.aliases.iter().find(|it| ptr::eq(it.1, found));
        aliased.and(alias).map_or(found, |it| it.0)
    }

    /// The path of a query, such as `owner.name`, that leads through these members of a view.
    pub fn path<'m>(self, view: &View, members: impl IntoIterator<Item = &'m Member>) -> String {
        let (mut resource, mut names) = (view.resource, Vec::new());
        for member in members {
            names.push(self.field(resource, member.field).name);
            if let Form::Nested(nested) = member.form {
                resource = nested.resource;
            }
        }
        names.join(".")
    }
}
