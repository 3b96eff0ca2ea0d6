//! Turns the resources that a handler gives into an earlier representation.
//!
//! A member that the handler's representation has comes from the handler alone, so what that hides
//! or changes stays hidden or changed. The others take one more read, under the same access rules.

use std::collections::HashMap;
use std::mem::discriminant;
use std::ptr;

use serde_json::{Map, Value};

use super::Bridge;
use crate::context::Context;
use crate::error::Result;
use crate::query::path::HREF;
use crate::query::{Condition, Filter, ListQuery, Paging, Start, Total};
use crate::resource::{Field, FieldKind, Form, Member, Resource, View};
use crate::store::{self, Selection, referenced_id};
use crate::version::Lens;

/// Resources as the store shows them in the earlier version, by their ids.
pub(super) type Rows = HashMap<String, Value>;

pub(super) struct Projection<'b> {
    bridge: &'b Bridge,
    view: &'static View,
    selection: Selection<'static>,
    slots: Vec<Slot<'b>>,
}

struct Slot<'b> {
    member: &'static Member,
    /// The member that the handler gives for it.
    source: Option<&'static Member>,
    /// Whether the value comes from there. In another form, it only tells whether there is one.
    is_copied: bool,
    nested: Option<Projection<'b>>,
}

/// The member of a view of the newest version that shows the same field.
pub(super) fn counterpart(
    lens: Lens,
    view: &View,
    member: &Member,
    newest: &View,
) -> Option<&'static Member> {
    // Its URLs and names are those of the version that worked it out.
    if matches!(member.field.kind, FieldKind::Computed(_)) {
        return None;
    }
    let field = lens.field(view.resource, member.field);
    let stands_for = |field: &Field| newest.resource.named(field.name).map(ptr::from_ref);
    let mut members = newest.members.iter();
    let same = members.clone().find(|it| ptr::eq(it.field, field));
    same.or_else(|| members.find(|it| stands_for(it.field) == stands_for(field)))
}

impl<'b> Projection<'b> {
    /// `given` is the view that the handler's resources have.
    pub fn new(
        bridge: &'b Bridge,
        view: &'static View,
        selection: Selection<'static>,
        given: Option<&'static View>,
    ) -> Self {
        let slot = |member: &'static Member| {
            let inner = selection.within(member)?;
            let source = given.and_then(|it| counterpart(bridge.lens, view, member, it));
            let kind = |form: Form| match form {
                Form::Redacted => discriminant(&Form::Value),
                other => discriminant(&other),
            };
            let copied = source.filter(|it| kind(it.form) == kind(member.form));
            let nested = |it: &Member| match it.form {
                Form::Nested(view) => Some(view),
                _ => None,
            };
            Some(Slot {
                member,
                source,
                is_copied: copied.is_some(),
                nested: nested(member)
                    .map(|it| Self::new(bridge, it, inner, copied.and_then(nested))),
            })
        };
        Self {
            bridge,
            view,
            slots: view.members.iter().filter_map(slot).collect(),
            selection,
        }
    }

    /// Puts the earlier representation in the place of each resource. `rows` may have been read already.
    pub async fn apply(
        &self,
        cx: &mut Context,
        resources: Vec<&mut Value>,
        rows: Option<Rows>,
    ) -> Result<()> {
        let newest = self.bridge.lens.resource(self.view.resource);
        let ids = Vec::from_iter(resources.iter().map(|it| referenced_id(newest, it)));
        let rows = match rows {
            Some(rows) => rows,
            None => {
                self.read(cx, ids.iter().flatten().cloned().collect())
                    .await?
            }
        };
        for (resource, id) in resources.into_iter().zip(ids) {
            *resource = self.resource(cx, Some(resource), id.and_then(|id| rows.get(&id)));
        }
        Ok(())
    }

    /// In one query, and in none where the handler gives every member.
    pub async fn read(&self, cx: &mut Context, ids: Vec<String>) -> Result<Rows> {
        let resource = self.view.resource;
        let find =
            |is_it: fn(&FieldKind) -> bool| resource.fields.iter().find(|it| is_it(&it.kind));
        let by_id = find(|kind| matches!(kind, FieldKind::Id));
        let field = by_id.or_else(|| find(|kind| matches!(kind, FieldKind::Href)));
        // A handler may have made up an id that no row can have.
        let ids = ids.into_iter().filter(|id| store::may_be_id(resource, id));
        let values = Vec::from_iter(ids.map(|id| match by_id {
            Some(_) => id.into(),
            None => store::url(cx, resource, &id).into(),
        }));
        let Some(field) = field.filter(|_| !self.is_copied() && !values.is_empty()) else {
            return Ok(Rows::new());
        };
        let query = ListQuery {
            fields: match &self.selection {
                Selection::Only(fields) => Some(fields.clone()),
                Selection::All => None,
            },
            paging: Paging {
                limit: u32::try_from(values.len())?,
                start: Start::Offset(0),
                total: Total::Skip,
            },
            filters: vec![Filter {
                field: field.name,
                condition: Condition::OneOf(values),
            }],
            ..ListQuery::default()
        };
        let page = store::list_by_paths::<Value>(cx, self.view, None, query).await?;
        let rows = match page.shown()? {
            Value::Array(rows) => rows,
            _ => Vec::new(),
        };
        let keyed =
            (rows.into_iter()).filter_map(|row| Some((referenced_id(resource, &row)?, row)));
        Ok(keyed.collect())
    }

    fn is_copied(&self) -> bool {
        (self.slots.iter()).all(|it| it.is_copied && it.nested.as_ref().is_none_or(Self::is_copied))
    }

    fn resource(&self, cx: &Context, given: Option<&Value>, row: Option<&Value>) -> Value {
        let mut members = Map::new();
        for slot in &self.slots {
            let stored = set(row, slot.member);
            let value = match slot.source.map(|source| set(given, source)) {
                Some(None) => None,
                Some(given) if slot.is_copied => self.member(cx, slot, given, stored),
                _ => self.member(cx, slot, None, stored),
            };
            if value.is_some() || slot.member.nullable {
                members.insert(slot.member.field.name.to_owned(), value.into());
            }
        }
        members.into()
    }

    fn member(
        &self,
        cx: &Context,
        slot: &Slot<'_>,
        given: Option<&Value>,
        stored: Option<&Value>,
    ) -> Option<Value> {
        if let Some(nested) = &slot.nested {
            return nested.related(cx, given, stored);
        }
        let (field, mut value) = (slot.member.field, given.or(stored)?.clone());
        let (lens, resource) = (self.bridge.lens, self.view.resource);
        let newest = lens.field(resource, field);
        match (&field.kind, &newest.kind, slot.member.form) {
            (FieldKind::Attribute(own), FieldKind::Attribute(later), _) => {
                fall_back(self.bridge.fallbacks(field), &mut value);
                if value.is_object() || value.is_array() {
                    let contracts = [(cx.contract(), own), (&self.bridge.newest.contract, later)];
                    for (contract, attribute) in contracts {
                        for schema in attribute.schemas {
                            contract.validator(schema).withhold(&mut value);
                        }
                    }
                }
            }
            _ if given.is_none() => {}
            (FieldKind::Href, ..) => self.relocate(&mut value, resource, None),
            (FieldKind::ToOne(it), _, Form::Url) => self.relocate(&mut value, it.target, None),
            (FieldKind::ToMany(it), _, Form::Urls) => {
                let urls = value.as_array_mut().into_iter().flatten();
                urls.for_each(|url| self.relocate(url, it.target, None));
            }
            (
                FieldKind::ToMany(own),
                FieldKind::ToMany(later),
                form @ (Form::Url | Form::Counted),
            ) => {
                let url = match form {
                    Form::Counted => value.get_mut(HREF)?,
                    _ => &mut value,
                };
                self.relocate(url, resource, Some((later.segment, own.segment)));
            }
            _ => {}
        }
        Some(value)
    }

    /// The target of a to-one, or the members of a to-many.
    fn related(
        &self,
        cx: &Context,
        given: Option<&Value>,
        stored: Option<&Value>,
    ) -> Option<Value> {
        let (own, newest) = (
            self.view.resource,
            self.bridge.lens.resource(self.view.resource),
        );
        let rows = stored.into_iter().flat_map(|it| {
            it.as_array()
                .map_or(std::slice::from_ref(it), Vec::as_slice)
        });
        let rows: HashMap<_, _> = rows.map(|row| (referenced_id(own, row), row)).collect();
        // The handler may have put another resource in the place of the stored one.
        let one = |it: &Value| match given {
            Some(_) => self.resource(cx, Some(it), rows.get(&referenced_id(newest, it)).copied()),
            None => self.resource(cx, None, Some(it)),
        };
        match given.or(stored)? {
            Value::Array(members) => Some(members.iter().map(one).collect()),
            target => target.is_object().then(|| one(target)),
        }
    }

    /// A URL that a handler has pointed elsewhere stays as it is.
    fn relocate(&self, url: &mut Value, resource: &Resource, segments: Option<(&str, &str)>) {
        let (from, to) = segments.unzip();
        let newest = self.bridge.lens.resource(resource);
        let moved =
            (url.as_str()).and_then(|it| store::url::moved(it, (newest, from), (resource, to)));
        if let Some(moved) = moved {
            *url = moved.into();
        }
    }
}

fn set<'v>(resource: Option<&'v Value>, member: &Member) -> Option<&'v Value> {
    resource?.get(member.field.name).filter(|it| !it.is_null())
}

/// Puts its fallback in the place of a value, or of each item.
pub(super) fn fall_back(fallbacks: &[(Value, Value)], value: &mut Value) {
    let shown = |value: &Value| fallbacks.iter().find(|it| it.0 == *value).map(|it| &it.1);
    if let Value::Array(items) = value {
        // The items may have to be unique.
        for index in (0..items.len()).rev() {
            match shown(&items[index]) {
                Some(other) if items.contains(other) => _ = items.remove(index),
                Some(other) => items[index] = other.clone(),
                None => {}
            }
        }
    } else if let Some(other) = shown(value) {
        *value = other.clone();
    }
}
