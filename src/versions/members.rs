//! Whether an earlier version can show whatever a later one stores.

use std::mem::discriminant;

use serde_json::{Map, Value};

use super::side::{Side, placed_address};
use super::union::Union;
use super::{Fallback, Obstacles, patterns};
use crate::diff::{Change, Kind, Parts};
use crate::document::{FALLBACK, Node, Schema};
use crate::model::resources::{
    Field, FieldKind, Form, ResourceId, ViewId, enum_values, fallback_key, members,
};

/// The keywords by which a later version can allow fewer values.
const BOUNDS: [&str; 13] = [
    "enum",
    "exclusiveMaximum",
    "exclusiveMinimum",
    "format",
    "maxItems",
    "maxLength",
    "maximum",
    "minItems",
    "minLength",
    "minimum",
    "multipleOf",
    "pattern",
    "uniqueItems",
];

#[derive(Default)]
pub(super) struct Kept {
    pub fallbacks: Vec<Fallback>,
    pub bounds: Vec<(String, Value)>,
}

pub(super) fn check<'d>(
    union: &Union<'d>,
    side: &Side<'d>,
    later: &[Side<'d>],
    obstacles: &mut Obstacles,
) -> Kept {
    let mut kept = Kept::default();
    for other in later {
        let mut pair = Pair {
            side,
            other,
            later,
            parts: Parts::new(side.document, other.document),
            obstacles,
            kept: &mut kept,
        };
        (0..side.places.len()).for_each(|index| pair.resource(ResourceId(index)));
    }
    check_promises(union, side, later, obstacles);
    kept
}

/// An earlier version and one after it.
struct Pair<'a, 'd> {
    side: &'a Side<'d>,
    other: &'a Side<'d>,
    later: &'a [Side<'d>],
    parts: Parts<'d>,
    obstacles: &'a mut Obstacles,
    kept: &'a mut Kept,
}

impl<'d> Pair<'_, 'd> {
    fn resource(&mut self, id: ResourceId) {
        let (side, other) = (self.side, self.other);
        let (own, place) = (&side.resources[id], &side.places[id.0]);
        let Some(successor) = other.resource(place.resource) else {
            return;
        };
        let (theirs, name) = (&other.resources[successor], format!("`{}`", own.name));
        let addresses = [
            (&own.address, place),
            (&theirs.address, &other.places[successor.0]),
        ];
        let [was, is] = addresses.map(|(address, place)| placed_address(address, place));
        let keys = [own, theirs].map(|it| Vec::from_iter(it.key().iter().map(|it| &it.name)));
        if own.ids != theirs.ids || keys[0] != keys[1] {
            self.obstacles.add(
                side,
                &name,
                format!("{} has another kind of id", other.name),
            );
        }
        if (was.parent, was.attribute) != (is.parent, is.attribute) {
            let what = format!("{} makes the URL of an item from other members", other.name);
            self.obstacles.add(side, &name, what);
        }
        for search in own
            .searches
            .iter()
            .flatten()
            .filter_map(|it| own.position(it))
        {
            if other.hides(place.resource, place.fields[search]) {
                let what = format!(
                    "a search looks in `{}`, which {} hides",
                    own.fields[search].name, other.name
                );
                self.obstacles.add(side, &name, what);
            }
        }
        for (index, field) in own.fields.iter().enumerate() {
            let at = (place.resource, place.fields[index]);
            if let Some((_, theirs)) = other
                .field(at.0, at.1)
                .map(|(_, it)| (it, &theirs.fields[it]))
            {
                let is_shown =
                    !side.hides(at.0, at.1) && self.later.iter().all(|it| !it.hides(at.0, at.1));
                for what in self.field(at, [field, theirs], is_shown) {
                    self.obstacles
                        .add(side, format!("`{}.{}`", own.name, field.name), what);
                }
            }
        }
        self.forms([own.detail, theirs.detail]);
    }

    fn field(
        &mut self,
        at: (ResourceId, usize),
        [own, theirs]: [&Field<'d>; 2],
        is_shown: bool,
    ) -> Vec<String> {
        let (name, other) = (&self.side.name, &self.other.name);
        let columns =
            [own, theirs].map(|it| Vec::from_iter(it.columns.iter().map(|it| (it.kind, &it.zone))));
        let is_retyped = match (&own.kind, &theirs.kind) {
            (FieldKind::Attribute(was), FieldKind::Attribute(is)) => was.value != is.value,
            (FieldKind::Id, _) => false,
            _ => return Vec::new(),
        };
        if is_retyped || columns[0] != columns[1] {
            return vec![format!(
                "{other} stores it as another type; give the new member another name"
            )];
        }
        let [was, is] = [own, theirs].map(|it| Schema::new(it.node));
        let bounds = BOUNDS.iter().filter_map(|&keyword| {
            let [was, is] = [&was, &is].map(|it| it.keyword(keyword).map(Node::to_json));
            Some((
                keyword.to_owned(),
                is.filter(|is| Some(is) != was.as_ref())?,
            ))
        });
        let bounds = Map::from_iter(bounds);
        let pointers = own.declarations().iter().map(|it| it.node().pointer());
        if !bounds.is_empty() {
            (self.kept.bounds).extend(pointers.map(|it| (it, bounds.clone().into())));
        }
        if !is_shown {
            return Vec::new();
        }
        let mut found = Vec::new();
        let values = choices(&was).zip(choices(&is));
        let is_settled = |change: &Change| match (change.kind, change.location.as_str()) {
            // Its own view says how an unset member is shown.
            (Kind::Nullable, "") => true,
            (Kind::Enum, "" | "[]") => values.is_some(),
            (Kind::Pattern, "") => is_as_tight(&is, &was),
            (Kind::Pattern, "[]") => is
                .items()
                .zip(was.items())
                .is_some_and(|(is, was)| is_as_tight(&is, &was)),
            _ => false,
        };
        for change in self
            .parts
            .shown(own.node, theirs.node)
            .iter()
            .filter(|it| !is_settled(it))
        {
            found.push(format!(
                "in {other}, {change}, so {name} could not show every value"
            ));
        }
        let (known, all) = values.unwrap_or_default();
        for gained in all.into_iter().filter(|it| !known.contains(it)) {
            match self.fallback(at, &gained, &known) {
                Some(shown) => self.note_fallback(at, gained, shown),
                None => {
                    let [key, example] =
                        [&gained, known.first().unwrap_or(&gained)].map(fallback_key);
                    found.push(format!(
                        "the enum gained {gained} in {other}; say what {name} shows for it, as in `{FALLBACK}: {{{key}: {example}}}`"
                    ));
                }
            }
        }
        found
    }

    /// Follows fallbacks, the newest first, until one is `known`.
    fn fallback(&self, at: (ResourceId, usize), value: &Value, known: &[Value]) -> Option<Value> {
        let fields = self.later.iter().rev().filter_map(|side| {
            let (resource, field) = side.field(at.0, at.1)?;
            Some(&side.resources[resource].fields[field])
        });
        let schemas = fields
            .flat_map(Field::declarations)
            .flat_map(|it| [Some(it.clone()), it.items()])
            .flatten();
        let declared = Vec::from_iter(schemas.filter_map(|it| it.keyword(FALLBACK)));
        let mut reached = vec![value.clone()];
        let mut index = 0;
        while let Some(value) = reached.get(index).map(fallback_key) {
            let next = declared.iter().filter_map(|it| {
                if it.is_map() {
                    it.get(&value)
                } else {
                    Some(*it)
                }
            });
            for next in next.map(Node::to_json) {
                if known.contains(&next) {
                    return Some(next);
                } else if !reached.contains(&next) {
                    reached.push(next);
                }
            }
            index += 1;
        }
        None
    }

    fn note_fallback(
        &mut self,
        (resource, field): (ResourceId, usize),
        stored: Value,
        shown: Value,
    ) {
        let all = &mut self.kept.fallbacks;
        match all
            .iter_mut()
            .find(|it| (it.resource, it.field) == (resource, field))
        {
            Some(known) if known.values.iter().any(|it| it.0 == stored) => {}
            Some(known) => known.values.push((stored, shown)),
            None => all.push(Fallback {
                resource,
                field,
                values: vec![(stored, shown)],
            }),
        }
    }

    /// A query must mean the same by a path in both versions.
    fn forms(&mut self, [own, theirs]: [ViewId; 2]) {
        let (side, other) = (self.side, self.other);
        let (own, theirs) = (&side.resources[own], &other.resources[theirs]);
        let resource = &side.resources[own.resource];
        for member in &own.members {
            let at = side.places[own.resource.0].fields[member.field];
            let mut candidates = theirs
                .members
                .iter()
                .filter(|it| it.aliased == member.aliased);
            let Some(same) =
                candidates.find(|it| other.places[theirs.resource.0].fields[it.field] == at)
            else {
                continue;
            };
            let is_plain = |form: Form| matches!(form, Form::Value | Form::Url | Form::Urls);
            if let (Form::Nested(own), Form::Nested(theirs)) = (member.form, same.form) {
                self.forms([own, theirs]);
            } else if is_plain(member.form)
                && is_plain(same.form)
                && discriminant(&member.form) != discriminant(&same.form)
            {
                let place = format!("`{}.{}`", resource.name, resource.fields[member.field].name);
                let what = format!(
                    "one of it and {} shows ids here, and the other URLs",
                    other.name
                );
                self.obstacles.add(side, place, what);
            }
        }
    }
}

/// A member that an answer must have can no longer be counted on.
fn check_promises(
    union: &Union<'_>,
    side: &Side<'_>,
    later: &[Side<'_>],
    obstacles: &mut Obstacles,
) {
    for view in &side.resources.views {
        let (own, place) = (
            &side.resources[view.resource],
            &side.places[view.resource.0],
        );
        let (resource, declared) = (&union.resources[place.resource], members(&view.schema));
        for member in &view.members {
            let (field, at) = (&own.fields[member.field], place.fields[member.field]);
            let name = field.name_in(member);
            if !declared.get(name).is_some_and(|it| it.required) {
                continue;
            }
            let [was_guarded, is_guarded] = [
                (&side.resources, own, member.field),
                (&union.resources, resource, at),
            ]
            .map(|(model, resource, field)| {
                let is_ruled = resource
                    .access
                    .of_field(field)
                    .is_some_and(|it| it.read.is_some());
                let target = match &resource.fields[field].kind {
                    FieldKind::ToOne(it) => model[it.target].access.read(),
                    _ => None,
                };
                is_ruled || target.is_some_and(|it| !it.allows_all())
            });
            let [was_set, is_set] = [field, &resource.fields[at]].map(|it| match &it.kind {
                FieldKind::Attribute(it) => it.required,
                FieldKind::ToOne(it) => it.required,
                _ => true,
            });
            let why = if later.iter().any(|it| it.hides(place.resource, at)) {
                "a later version hides it"
            } else if member.nullable {
                continue;
            } else if is_guarded && !was_guarded {
                "an access rule can hide it now"
            } else if was_set && !is_set {
                "a later version can store a resource without it, and it has no `default`"
            } else {
                continue;
            };
            obstacles.add(
                side,
                format!("`{}.{name}`", own.name),
                format!("answers require it, and {why}"),
            );
        }
    }
}

/// An enum's values but for null, if all are text or whole numbers.
fn choices(schema: &Schema<'_>) -> Option<Vec<Value>> {
    let mut values = enum_values(schema)?;
    values.retain(|it| !it.is_null());
    (values.iter().all(|it| it.is_string() || it.is_i64())).then_some(values)
}

fn is_as_tight(tight: &Schema<'_>, wide: &Schema<'_>) -> bool {
    let [tight, wide] =
        [tight, wide].map(|it| Vec::from_iter(it.keywords("pattern").filter_map(Node::as_str)));
    (wide.iter()).all(|wide| tight.iter().any(|tight| patterns::implies(tight, wide)))
}
