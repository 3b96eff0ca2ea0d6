//! How each type of the shared model is printed. A field that is not named here does not compile.

use eads_model::access::{Access, MemberAccess};
use eads_model::api::{Action, Api, Edition, Limit, Migration, Operation, Stored, Versions};
use eads_model::mapping::{Column, ColumnType, Counting, Existing, Table};
use eads_model::paging::{Interval, Paging};
use eads_model::resource::{
    Address, Attribute, Field, FieldKind, Form, IdKind, Legacy, Link, Mapping, Member, OnDelete,
    Resource, Shape, ToMany, ToOne, Unique, ValueType, View,
};
use eads_model::search::Search;
use eads_model::version::{Crossing, Embedded, Fallback, Version};
use eads_runtime::http::{Method, StatusCode};

use super::{Print, Scope, record};
use crate::names::string_literal;
use crate::render::service::{statuses, tables};

/// Notes that a file needs a type from a module of the runtime, and gives the type's name.
macro_rules! import {
    ($scope:ident, $module:ident::$name:ident) => {{
        let name = stringify!($name);
        $scope.import(concat!("eads_runtime::", stringify!($module)), name);
        name
    }};
}

/// Structs, each by the module of the runtime that has it. `field = function` prints a field in
/// a way of its own, and `..CONSTANT` leaves out the fields that are as in that constant.
macro_rules! structs {
    ($($module:ident::$name:ident { $($field:ident $(= $own:ident)?),* } $(..$base:ident)?;)*) => {$(
        impl Print for $name {
            fn print(&self, scope: &mut Scope<'_>) -> String {
                let Self { $($field: _),* } = self;
                let mut fields = |it: &Self| {
                    [$((stringify!($field), structs!(@value scope, it, $field $(, $own)?))),*]
                };
                let base = None$(.or(Some((
                    stringify!($base),
                    fields(&Self::$base).map(|(_, value)| value).to_vec(),
                ))))?;
                let fields = fields(self);
                record(import!(scope, $module::$name), &fields, base)
            }
        }
    )*};
    (@value $scope:ident, $it:ident, $field:ident) => { $scope.print(&$it.$field) };
    (@value $scope:ident, $it:ident, $field:ident, $own:ident) => { $own($it, stringify!($field), $scope) };
}

/// Enums whose variants hold nothing.
macro_rules! enums {
    ($($module:ident::$name:ident),*) => {$(
        impl Print for $name {
            fn print(&self, scope: &mut Scope<'_>) -> String {
                format!("{}::{self:?}", import!(scope, $module::$name))
            }
        }
    )*};
}

/// The types that are statics of their own, to which others refer by name.
macro_rules! statics {
    ($($name:ident),*) => {$(
        impl Print for &'static $name {
            fn print(&self, scope: &mut Scope<'_>) -> String {
                scope.reference::<$name>(self)
            }
        }
    )*};
}

structs! {
    api::Api { name, edition, base_path, document = document_file, resources, migrations, versions };
    api::Migration { number, name, sqlite = script_file, postgres = script_file };
    api::Operation { id, method, route, pointer, stored };
    api::Stored {
        action, resource, relationship, status, view, envelope = shared_envelope, wrapper, paging, limit
    };
    api::Limit { default, maximum } ..FALLBACK;
    wire::Paging {
        size, offset, stop, number, page_size, cursor, first_number, interval, counted
    } ..NONE;
    wire::Interval { from, to, member, always };
    resource::Resource {
        name, collection, path, address, table, mapping, access, ids, fields, aliases, searches,
        unique, detail, summary, legacy
    };
    resource::Legacy { members, views } ..NONE;
    api::Versions { name, earlier } ..ONE;
    version::Version { api, deprecated, sunset, crossings, fallbacks };
    version::Crossing { operation, successor, handed, stored, closed, added, embedded };
    version::Embedded { path, view, successor };
    version::Fallback { field, values };
    resource::Mapping {
        schema, key, order, created_at, updated_at, managed, columns, counting
    } ..MANAGED;
    mapping::Existing { name, kind, zone, identifies, quotes_numbers, scale } ..PLAIN;
    mapping::Table { schema, name };
    access::Access { read, create, update, delete, members } ..OPEN;
    access::MemberAccess { member, read, write, set };
    mapping::Column { name, value };
    resource::Address { parent, attribute, parameter } ..ID;
    resource::Unique { label, members };
    resource::Search { path, fields };
    resource::Field { name, kind };
    resource::Attribute { column, value, required, unique, abridged, replaceable, default, choices, schemas };
    resource::ToOne { column, more_columns, target, required, replaceable, on_delete };
    resource::ToMany { target, segment, link };
    resource::View { resource, members };
}

enums!(
    api::Action,
    api::Edition,
    http::Method,
    mapping::ColumnType,
    mapping::Counting,
    resource::IdKind,
    resource::OnDelete,
    resource::Shape,
    resource::ValueType
);

statics!(Field, Resource, Version, View);

/// The types that stand in the one place that refers to them.
macro_rules! borrowed {
    ($($name:ident),*) => {$(
        impl Print for &'static $name {
            fn print(&self, scope: &mut Scope<'_>) -> String {
                format!("&{}", scope.print::<$name>(self))
            }
        }
    )*};
}

borrowed!(Api, Operation);

fn shared_envelope(stored: &Stored, _: &str, scope: &mut Scope<'_>) -> String {
    match scope.tables.envelopes.get_index_of(stored.envelope) {
        Some(index) => scope.path("api", &tables::envelope_name(index)),
        None => scope.print(&stored.envelope),
    }
}

fn document_file(api: &Api, _: &str, _: &mut Scope<'_>) -> String {
    let name = match api.versions {
        Versions { name, earlier: [] } if !name.is_empty() => name,
        _ => "openapi",
    };
    format!("include_str!({})", string_literal(&format!("{name}.json")))
}

fn script_file(
    Migration { number, name, .. }: &Migration,
    dialect: &str,
    _: &mut Scope<'_>,
) -> String {
    let path = format!("../../migrations/{number:04}_{name}.{dialect}.sql");
    format!("include_str!({})", string_literal(&path))
}

impl Print for StatusCode {
    fn print(&self, scope: &mut Scope<'_>) -> String {
        import!(scope, http::StatusCode);
        let expression = statuses::expression(self.as_u16());
        match expression.strip_suffix('?') {
            // A static has nowhere to return an error to.
            Some(result) => format!("match {result} {{ Ok(it) => it, Err(_) => unreachable!() }}"),
            None => expression,
        }
    }
}

impl Print for FieldKind {
    fn print(&self, scope: &mut Scope<'_>) -> String {
        let variant = match self {
            Self::Id | Self::Href | Self::CreatedAt | Self::UpdatedAt => format!("{self:?}"),
            Self::Computed(shape) => format!("Computed({})", scope.print(shape)),
            Self::Attribute(attribute) => format!("Attribute({})", scope.print(attribute)),
            Self::ToOne(to_one) => format!("ToOne({})", scope.print(to_one)),
            Self::ToMany(to_many) => format!("ToMany({})", scope.print(to_many)),
        };
        format!("{}::{variant}", import!(scope, resource::FieldKind))
    }
}

impl Print for Link {
    fn print(&self, scope: &mut Scope<'_>) -> String {
        let variant = match self {
            Self::ForeignKey(field) => format!("ForeignKey({})", scope.print(field)),
            Self::JoinTable {
                table,
                owner_column,
                target_column,
            } => {
                let fields = [
                    ("table", scope.print(table)),
                    ("owner_column", scope.print(owner_column)),
                    ("target_column", scope.print(target_column)),
                ];
                record("JoinTable", &fields, None)
            }
            Self::Through {
                table,
                owner,
                member,
            } => {
                let fields = [
                    ("table", scope.print(table)),
                    ("owner", scope.print(owner)),
                    ("member", scope.print(member)),
                ];
                record("Through", &fields, None)
            }
        };
        format!("{}::{variant}", import!(scope, resource::Link))
    }
}

impl Print for Member {
    fn print(&self, scope: &mut Scope<'_>) -> String {
        let Self {
            field,
            nullable,
            form,
        } = self;
        let (field, form) = (scope.print(field), scope.print(form));
        let nullable = if *nullable { ".nullable()" } else { "" };
        let name = import!(scope, resource::Member);
        format!("{name}::new({field}, {form}){nullable}")
    }
}

impl Print for Form {
    fn print(&self, scope: &mut Scope<'_>) -> String {
        let variant = match self {
            Self::Nested(view) => format!("Nested({})", scope.print(view)),
            plain => format!("{plain:?}"),
        };
        format!("{}::{variant}", import!(scope, resource::Form))
    }
}
