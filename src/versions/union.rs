//! The resources of all versions as one list.

use std::mem::discriminant;

use super::naming::{free_name, has_member};
use super::side::{Mark, Place, Side, placed_address};
use super::{Obstacles, rules};
use crate::model::resources::access::Access;
use crate::model::resources::{
    Address, CompoundIndex, Field, FieldKind, Resource, ResourceId, Resources, ViewId,
};
use crate::storage::StoredModel;

pub(super) struct Union<'d> {
    pub resources: Resources<'d>,
    marks: Vec<(Option<Mark>, Vec<Option<Mark>>)>,
}

impl<'d> Union<'d> {
    /// Places the resources of every side. The last is the newest, and of what that lacks, the
    /// latest version that has it says what it is.
    pub fn of(
        sides: &mut [Side<'d>],
        previous: Option<&StoredModel>,
        obstacles: &mut Obstacles,
    ) -> Self {
        let (newest, earlier) = sides.split_last_mut().expect("there is a newest version");
        let own = &newest.resources.resources;
        let marks = own.iter().map(|resource| {
            let fields = resource
                .fields
                .iter()
                .map(|it| newest.field_mark(resource, it));
            (newest.mark(resource), fields.collect())
        });
        let mut union = Self {
            marks: marks.collect(),
            resources: newest.resources.clone(),
        };
        newest.places = Vec::from_iter(own.iter().enumerate().map(|(index, it)| Place {
            resource: ResourceId(index),
            fields: Vec::from_iter(0..it.fields.len()),
        }));
        for side in earlier.iter_mut().rev() {
            let before = Vec::from_iter(union.resources.resources.iter().map(|it| it.fields.len()));
            union.place_resources(side, previous, obstacles);
            // A to-many is known by its other end too, so that comes first.
            for is_many in [false, true] {
                union.place_fields(side, is_many, previous, obstacles);
            }
            union.link(side, &before, obstacles);
        }
        union
    }

    fn place_resources(
        &mut self,
        side: &mut Side<'d>,
        previous: Option<&StoredModel>,
        obstacles: &mut Obstacles,
    ) {
        for resource in &side.resources.resources {
            let mark = side.mark(resource);
            if mark.is_none() {
                obstacles.add(
                    side,
                    format!("`{}`", resource.name),
                    "no table was ever made for it",
                );
            }
            let all = &mut self.resources.resources;
            let free = (0..all.len())
                .filter(|it| self.marks[*it].0 == mark && side.resource(ResourceId(*it)).is_none());
            let found = free.min_by_key(|it| all[*it].collection != resource.collection);
            let index = found.unwrap_or_else(|| {
                let is_taken = |name: &str| {
                    all.iter()
                        .any(|it| it.collection == name || it.name == name)
                };
                let (collection, renamed_from) =
                    kept_name(&resource.collection, &mark, previous, is_taken);
                let is_routed = all.iter().any(|it| it.route == resource.route);
                all.push(Resource {
                    name: free_name(&resource.name, is_taken),
                    route: if is_routed {
                        format!("/{collection}")
                    } else {
                        resource.route.clone()
                    },
                    collection,
                    renamed_from,
                    address: Address::default(),
                    fields: Vec::new(),
                    indexes: Vec::new(),
                    searches: Vec::new(),
                    access: Access::default(),
                    ..resource.clone()
                });
                self.marks.push((mark, Vec::new()));
                all.len() - 1
            });
            side.places.push(Place {
                resource: ResourceId(index),
                fields: vec![usize::MAX; resource.fields.len()],
            });
        }
    }

    fn place_fields(
        &mut self,
        side: &mut Side<'d>,
        is_many: bool,
        previous: Option<&StoredModel>,
        obstacles: &mut Obstacles,
    ) {
        for (own, resource) in side.resources.resources.iter().enumerate() {
            let at = side.places[own].resource.0;
            let fields = resource.fields.iter().enumerate();
            for (index, field) in
                fields.filter(|it| matches!(it.1.kind, FieldKind::ToMany(_)) == is_many)
            {
                let mark = side.field_mark(resource, field);
                if mark.is_none() {
                    let place = format!("`{}.{}`", resource.name, field.name);
                    obstacles.add(side, place, "no column was ever made for it");
                }
                let (target, marks) = (&mut self.resources.resources[at], &mut self.marks[at].1);
                let free = (0..marks.len()).filter(|it| !side.places[own].fields.contains(it));
                let same = free.clone().filter(|it| marks[*it] == mark);
                let found = same
                    .min_by_key(|it| target.fields[*it].name != field.name)
                    .or_else(|| {
                        let end = other_end(side, &field.kind)?;
                        let mut ends = free.filter_map(|it| match &target.fields[it].kind {
                            FieldKind::ToMany(to_many) => {
                                Some((it, (to_many.target, to_many.inverse?)))
                            }
                            _ => None,
                        });
                        ends.find(|it| it.1 == end).map(|it| it.0)
                    });
                let found = found.unwrap_or_else(|| {
                    let (name, renamed_from) =
                        kept_name(&field.name, &mark, previous, |it| has_member(target, it));
                    target.legacy.members.push(name.clone());
                    target.fields.push(field.kept(name, renamed_from));
                    marks.push(mark);
                    marks.len() - 1
                });
                if let (Some(alias), None) = (&field.alias, &target.fields[found].alias) {
                    let alias = free_name(alias, |it| has_member(target, it));
                    target.legacy.members.push(alias.clone());
                    target.fields[found].alias = Some(alias);
                }
                side.places[own].fields[index] = found;
            }
        }
    }

    /// Gives what a side has added the places of the union. `before` has the number of fields that
    /// each resource had without it.
    fn link(&mut self, side: &Side<'d>, before: &[usize], obstacles: &mut Obstacles) {
        for (own, (resource, place)) in side
            .resources
            .resources
            .iter()
            .zip(&side.places)
            .enumerate()
        {
            let known = before.get(place.resource.0).copied();
            let is_added = |field: usize| place.fields[field] >= known.unwrap_or(0);
            for (index, field) in resource.fields.iter().enumerate() {
                let at = (place.resource, place.fields[index]);
                let name = format!("`{}.{}`", resource.name, field.name);
                if is_added(index) {
                    self.field_mut(at).kind = kept_kind(side, &field.kind, known.is_some());
                } else if discriminant(&self.field_mut(at).kind) != discriminant(&field.kind) {
                    obstacles.add(
                        side,
                        name,
                        "it is another kind of relationship now; give the new one another name",
                    );
                }
            }
            let respelled = rules::respell(
                &resource.access,
                (&side.resources, ResourceId(own)),
                |resource, field| {
                    let place = &side.places[resource.0];
                    &self.resources[place.resource].fields[place.fields[field]]
                },
            );
            let target = &mut self.resources.resources[place.resource.0];
            for mut rules in respelled
                .members
                .into_iter()
                .filter(|it| is_added(it.field))
            {
                rules.field = place.fields[rules.field];
                target.access.members.push(rules);
            }
            if known.is_none() {
                target.access.rows = respelled.rows;
                target.address = placed_address(&resource.address, place);
            }
            let added = resource
                .indexes
                .iter()
                .filter(|it| it.members.iter().any(|it| is_added(*it)));
            target.indexes.extend(added.map(|it| CompoundIndex {
                members: Vec::from_iter(it.members.iter().map(|it| place.fields[*it])),
                hashed: Vec::from_iter(it.hashed.iter().map(|it| place.fields[*it])),
                unique: it.unique,
            }));
            for search in &resource.searches {
                let fields = search.iter().filter_map(|name| resource.position(name));
                let mut names =
                    Vec::from_iter(fields.map(|it| target.fields[place.fields[it]].name.clone()));
                names.sort();
                let path = eads_model::search::path(&names);
                if target
                    .searches
                    .iter()
                    .all(|it| eads_model::search::path(it) != path)
                {
                    target.searches.push(names);
                }
            }
        }
        self.pair_ends(side, before, obstacles);
    }

    /// Where one end of a relationship has gone and the other stays, both must keep the same links.
    fn pair_ends(&mut self, side: &Side<'d>, before: &[usize], obstacles: &mut Obstacles) {
        let is_added = |(resource, field): (ResourceId, usize)| {
            before.get(resource.0).is_none_or(|it| field >= *it)
        };
        for (resource, place) in side.resources.resources.iter().zip(&side.places) {
            for (field, &index) in resource.fields.iter().zip(&place.fields) {
                let (at, Some(end)) = ((place.resource, index), other_end(side, &field.kind))
                else {
                    continue;
                };
                if is_added(at) || !is_added(end) {
                    continue;
                }
                let guards = |(resource, field): (ResourceId, usize)| {
                    self.resources[resource].access.of_field(field).is_some()
                };
                let is_open_end = guards(at) && !guards(end);
                let is_many = matches!(self.field_mut(end).kind, FieldKind::ToMany(_));
                let gone = self.field_mut(end).name.clone();
                let why = match &mut self.field_mut(at).kind {
                    _ if is_open_end => "would be a way round its access rule",
                    FieldKind::ToMany(it) if is_many && it.inverse.is_none() => {
                        it.inverse = Some(end.1);
                        continue;
                    }
                    _ => "held its links",
                };
                let what =
                    format!("its other end `{gone}` was removed, and {why}; keep or remove both");
                obstacles.add(side, format!("`{}.{}`", resource.name, field.name), what);
            }
        }
    }

    fn field_mut(&mut self, (resource, field): (ResourceId, usize)) -> &mut Field<'d> {
        &mut self.resources.resources[resource.0].fields[field]
    }

    /// The newest version's resources, whose queries reach all that an earlier one's do.
    pub fn finish(mut self, sides: &[Side<'d>]) -> Resources<'d> {
        let count = sides.last().map_or(0, |it| it.places.len());
        for (index, side) in sides.iter().enumerate().rev().skip(1) {
            let first = self.resources.views.len();
            self.resources
                .views
                .extend(side.views(&sides[index + 1..], first));
            for (own, place) in side.resources.resources.iter().zip(&side.places) {
                let (resource, view) = (
                    &mut self.resources.resources[place.resource.0],
                    ViewId(first + own.detail.0),
                );
                if place.resource.0 >= count && resource.legacy.views.is_empty() {
                    (resource.detail, resource.summary) = (view, view);
                }
                resource.legacy.views.push(view);
            }
        }
        self.resources
    }
}

/// The place in the union of the inverse of a to-many.
fn other_end(side: &Side<'_>, kind: &FieldKind) -> Option<(ResourceId, usize)> {
    let FieldKind::ToMany(to_many) = kind else {
        return None;
    };
    let place = &side.places[to_many.target.0];
    Some((place.resource, place.fields[to_many.inverse?]))
}

/// With `is_outlived`, a later version creates its resource without it.
fn kept_kind(side: &Side<'_>, own: &FieldKind, is_outlived: bool) -> FieldKind {
    let mut kind = own.clone();
    match &mut kind {
        FieldKind::Attribute(it) => {
            it.required &= !is_outlived || it.default.is_some();
            it.schemas.clear();
        }
        FieldKind::ToOne(it) => {
            it.required &= !is_outlived;
            it.target = side.places[it.target.0].resource;
        }
        FieldKind::ToMany(it) => {
            it.inverse = other_end(side, own).map(|end| end.1);
            it.target = side.places[it.target.0].resource;
        }
        _ => {}
    }
    kind
}

/// A free name for what is kept, and what tells the next stored model that it is the same thing.
fn kept_name(
    own: &str,
    mark: &Option<Mark>,
    previous: Option<&StoredModel>,
    is_taken: impl Fn(&str) -> bool,
) -> (String, Option<String>) {
    let known = match mark {
        Some(Mark::Stored(key)) => previous.and_then(|it| it.known(*key)),
        _ => None,
    };
    let name = free_name(known.as_ref().map_or(own, |it| it.name), is_taken);
    let renamed_from = known.and_then(|it| {
        if it.name == name {
            it.renamed_from
        } else {
            Some(it.name)
        }
    });
    (name, renamed_from.map(str::to_owned))
}
