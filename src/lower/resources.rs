//! The resources, with their fields and views.

use std::collections::HashMap;

use anyhow::{Context as _, Result};
use eads_model::mapping::Column;
use eads_model::resource::{
    Address, Attribute, Field, FieldKind, Legacy, Link, Mapping, Member, Resource, ToMany, ToOne,
    Unique, ValueType, View,
};
use eads_model::search::{self, Search};

use super::knot::{Knot, PENDING};
use super::{Input, mapping, slice, texts};
use crate::document::{Node, Schema};
use crate::model::intern;
use crate::model::resources::{self as found, Indexing, ResourceId};

pub(super) struct Tables {
    pub resources: Vec<&'static Resource>,
    pub views: Vec<&'static View>,
}

pub(super) fn lower(input: Input<'_, '_>) -> Result<Tables> {
    let count = input.resources.resources.len();
    let mut builder = Builder {
        input,
        knot: Knot::new(count),
        fields: HashMap::new(),
        views: Vec::new(),
    };
    // A view is numbered after those that are nested in it.
    for view in &input.resources.views {
        let view = builder.view(view)?;
        builder.views.push(view);
    }
    let resources = (0..count).map(|index| builder.resource(ResourceId(index)));
    let resources = resources.collect::<Result<_>>()?;
    Ok(Tables {
        // SAFETY: the builder only stores the tables that it makes, and never looks into them.
        resources: unsafe { builder.knot.tie(resources) },
        views: builder.views,
    })
}

/// It must not follow a table that it has made to a resource: ask `input` instead.
struct Builder<'a, 'd> {
    input: Input<'a, 'd>,
    knot: Knot,
    /// By their resource and their name on the wire, so that each is made once.
    fields: HashMap<(ResourceId, &'a str), &'static Field>,
    views: Vec<&'static View>,
}

impl<'a, 'd> Builder<'a, 'd> {
    fn resource(&mut self, id: ResourceId) -> Result<Resource> {
        let Input {
            document,
            resources,
            stored,
            ..
        } = self.input;
        let resource = &resources[id];
        let (mut fields, mut aliases) = (Vec::new(), Vec::new());
        for field in &resource.fields {
            let own = self.field(id, field, &field.name)?;
            fields.push(own);
            if let Some(alias) = &field.alias {
                aliases.push((self.field(id, field, alias)?, own));
            }
        }
        let (table, mapping) = match &resource.table {
            Some(table) => (Some(&*table.name), mapping::mapping(resource, table)),
            None => (stored.table(&resource.collection), managed(resource)),
        };
        let unique = resource.unique_together().map(|index| {
            let names = Vec::from_iter(index.members.iter().map(|&it| &*resource.fields[it].name));
            let label = stored.index_label(&resource.collection, &names);
            Unique {
                label: intern(&label.unwrap_or_default()),
                members: slice(index.members.iter().map(|&it| fields[it])),
            }
        });
        Ok(Resource {
            unique: slice(unique),
            address: Address {
                parent: resource.address.parent.map(|it| fields[it]),
                attribute: resource.address.attribute.map(|it| fields[it]),
                parameter: (resource.address.parameter.as_deref())
                    .map_or(Address::ID.parameter, intern),
            },
            name: intern(&resource.name),
            collection: intern(&resource.collection),
            path: intern(&format!("{}{}", document.base_path(), resource.route)),
            table: intern(table.with_context(|| unplanned(resource))?),
            mapping,
            access: super::access::lower(resource),
            ids: resource.ids,
            fields: fields.leak(),
            aliases: aliases.leak(),
            searches: slice(resource.searches.iter().map(|fields| Search {
                path: intern(&search::path(fields)),
                fields: texts(fields),
            })),
            detail: self.views[resource.detail.0],
            summary: self.views[resource.summary.0],
            legacy: Legacy {
                members: texts(&resource.legacy.members),
                views: slice(resource.legacy.views.iter().map(|it| self.views[it.0])),
            },
        })
    }

    /// A field under its own name, or under its alias.
    fn field(
        &mut self,
        id: ResourceId,
        field: &'a found::Field<'d>,
        name: &'a str,
    ) -> Result<&'static Field> {
        if let Some(made) = self.fields.get(&(id, name)) {
            return Ok(made);
        }
        let made = Box::leak(Box::new(Field {
            name: intern(name),
            kind: self.kind(id, field)?,
        }));
        if let FieldKind::ToOne(ToOne { target, .. }) | FieldKind::ToMany(ToMany { target, .. }) =
            &mut made.kind
            && let Some(to) = field.kind.target()
        {
            self.knot.refer(target, to);
        }
        let made = &*made;
        self.fields.insert((id, name), made);
        Ok(made)
    }

    fn kind(&mut self, id: ResourceId, field: &found::Field<'d>) -> Result<FieldKind> {
        let (resource, stored) = (&self.input.resources[id], self.input.stored);
        let column = || {
            let existing = field.columns.first().map(|it| &*it.name);
            let column = existing.or_else(|| stored.column(&resource.collection, &field.name));
            column.map(intern).with_context(|| unplanned(resource))
        };
        Ok(match &field.kind {
            found::FieldKind::Id => FieldKind::Id,
            found::FieldKind::Href => FieldKind::Href,
            found::FieldKind::CreatedAt => FieldKind::CreatedAt,
            found::FieldKind::UpdatedAt => FieldKind::UpdatedAt,
            found::FieldKind::Computed(shape) => FieldKind::Computed(*shape),
            found::FieldKind::Attribute(attribute) => FieldKind::Attribute(Attribute {
                column: column()?,
                value: match attribute.value {
                    _ if let [column] = &field.columns[..] => mapping::value(field, column),
                    ValueType::Text if is_uuid(field) => ValueType::Uuid,
                    other => other,
                },
                required: attribute.required,
                unique: attribute.index == Indexing::Unique,
                abridged: field.columns.is_empty()
                    && stored.is_abridged(&resource.collection, &field.name),
                replaceable: field.replaceable,
                default: (attribute.default.as_ref())
                    .map(|it| intern(&crate::validation::exact::to_string(it))),
                choices: slice(
                    (attribute.choices.iter().flatten())
                        .map(|it| intern(&crate::validation::exact::to_string(it))),
                ),
                schemas: texts(&attribute.schemas),
            }),
            found::FieldKind::ToOne(to_one) => FieldKind::ToOne(ToOne {
                column: column()?,
                more_columns: slice(Vec::from_iter(
                    field.columns.iter().skip(1).map(|it| intern(&it.name)),
                )),
                target: &PENDING,
                required: to_one.required,
                replaceable: field.replaceable,
                on_delete: to_one.on_delete,
            }),
            found::FieldKind::ToMany(to_many) => FieldKind::ToMany(ToMany {
                target: &PENDING,
                segment: intern(&to_many.segment),
                link: self.link(resource, field, to_many)?,
            }),
        })
    }

    fn link(
        &mut self,
        owner: &found::Resource<'d>,
        field: &found::Field<'d>,
        to_many: &found::ToMany,
    ) -> Result<Link> {
        let target = &self.input.resources[to_many.target];
        if let Some(inverse) = to_many.inverse.map(|index| &target.fields[index])
            && matches!(inverse.kind, found::FieldKind::ToOne(_))
        {
            let key = self.field(to_many.target, inverse, &inverse.name)?;
            return Ok(Link::ForeignKey(key));
        }
        if let Some(through) = &field.through {
            return Ok(mapping::link(through, owner, target));
        }
        let join = self.input.stored.join(&owner.collection, &field.name);
        let join = join.with_context(|| unplanned(owner))?;
        Ok(Link::JoinTable {
            table: intern(join.table),
            owner_column: intern(join.owner_column),
            target_column: intern(join.target_column),
        })
    }

    fn view(&mut self, view: &found::View<'d>) -> Result<&'static View> {
        let fields = &self.input.resources[view.resource].fields;
        let members = view.members.iter().map(|member| {
            let field = &fields[member.field];
            Ok(Member {
                field: self.field(view.resource, field, field.name_in(member))?,
                nullable: member.nullable,
                form: member.form.map(|nested| self.views[nested.0]),
            })
        });
        let made = Box::leak(Box::new(View {
            resource: &PENDING,
            members: slice(members.collect::<Result<Vec<_>>>()?),
        }));
        self.knot.refer(&mut made.resource, view.resource);
        Ok(made)
    }
}

fn managed(resource: &found::Resource<'_>) -> Mapping {
    const UUID: Column = Column {
        value: ValueType::Uuid,
        ..Mapping::MANAGED.key[0]
    };
    let mut fields = resource.fields.iter();
    match fields.any(|field| field.kind == found::FieldKind::Id && is_uuid(field)) {
        true => Mapping {
            key: &[UUID],
            ..Mapping::MANAGED
        },
        false => Mapping::MANAGED,
    }
}

/// A `pattern` or an `enum` may ask for one case, which is then kept.
fn is_uuid(field: &found::Field<'_>) -> bool {
    let schema = Schema::new(field.node);
    schema.keyword("format").and_then(Node::as_str) == Some("uuid")
        && ["pattern", "enum", "const"]
            .iter()
            .all(|it| schema.keyword(it).is_none())
}

fn unplanned(resource: &found::Resource<'_>) -> String {
    format!("the stored model lacks a part of `{}`", resource.collection)
}
