//! What a value holds: the properties of an object, and the items of an array.

use indexmap::IndexMap;
use serde_json::Value;

use super::Pair;
use super::reader::Reader;
use super::shape::Shape;
use super::types::Types;
use crate::diff::change::{Direction, Effect, Kind};
use crate::diff::graph::Step;
use crate::diff::members::{Member, Openness};
use crate::diff::tree::items;
use crate::diff::walk::Walk;

/// A property's name and schemas.
type Property<'d> = Member<'d, (&'d str, Vec<&'d Value>)>;

impl<'d> Walk<'d> {
    pub(super) fn children(&mut self, pair: Pair<'_, 'd>) {
        // What is inside a value that may be anything is not worth a list.
        if pair.old.types == Types::ALL && pair.new.types != Types::ALL {
            return;
        }
        if pair.both_allow(Types::OBJECT) {
            self.properties(pair);
            self.other_properties(pair);
        }
        if pair.both_allow(Types::ARRAY) {
            self.items(pair);
        }
    }

    fn properties(&mut self, pair: Pair<'_, 'd>) {
        let old = properties(&self.old, pair.old, pair.at.direction);
        let new = properties(&self.new, pair.new, pair.at.direction);
        for (old, new) in self.members(pair.at, (Kind::Property, openness(pair.old)), &old, &new) {
            self.child(
                pair,
                Step::Property(new.content.0),
                &old.content.1,
                &new.content.1,
            );
        }
    }

    fn other_properties(&mut self, pair: Pair<'_, 'd>) {
        let (effect, message) = match (openness(pair.old), openness(pair.new)) {
            (Openness::Open, Openness::Closed) => {
                (Effect::Narrower, "other properties are no longer allowed")
            }
            (Openness::Closed, Openness::Open) => {
                (Effect::Wider, "other properties are now allowed")
            }
            _ => {
                return self.child(
                    pair,
                    Step::OtherProperty,
                    &other_schemas(pair.old),
                    &other_schemas(pair.new),
                );
            }
        };
        self.note(
            pair.at,
            pair.anchor("additionalProperties"),
            Kind::Property,
            effect,
            message,
        );
    }

    fn items(&mut self, pair: Pair<'_, 'd>) {
        let shapes = [pair.old, pair.new];
        let prefixes = shapes
            .iter()
            .flat_map(|shape| shape.values_of("prefixItems"));
        for index in 0..prefixes
            .map(|prefix| items(prefix).len())
            .max()
            .unwrap_or(0)
        {
            let [old, new] = shapes.map(|shape| {
                let at_index =
                    |part: &&'d Value| part["prefixItems"].get(index).or_else(|| part.get("items"));
                shape.parts.iter().filter_map(at_index).collect::<Vec<_>>()
            });
            self.child(pair, Step::ItemAt(index), &old, &new);
        }
        let [old, new] = shapes.map(|shape| shape.values_of("items").collect::<Vec<_>>());
        self.child(pair, Step::Item, &old, &new);
    }

    fn child(&mut self, pair: Pair<'_, 'd>, step: Step<'d>, old: &[&'d Value], new: &[&'d Value]) {
        if !(old.is_empty() && new.is_empty()) {
            let at = self.enter(pair.at, step);
            self.schemas(at, old, new);
        }
    }
}

/// The properties that travel in `direction`, and those that are required without a schema.
fn properties<'d>(
    reader: &Reader<'d>,
    shape: &Shape<'d>,
    direction: Direction,
) -> IndexMap<&'d str, Property<'d>> {
    let hidden_by = match direction {
        Direction::FromClient => "readOnly",
        Direction::ToClient => "writeOnly",
    };
    let (mut declared, required) = (shape.properties(), shape.required());
    for name in &required {
        declared.entry(name).or_default();
    }
    let property = |(name, schemas): (&'d str, Vec<&'d Value>)| {
        let node = schemas.first().copied().unwrap_or(shape.node);
        let label = format!("property `{name}`");
        (
            name,
            Member {
                label,
                required: required.contains(name),
                node,
                content: (name, schemas),
            },
        )
    };
    let visible = declared
        .into_iter()
        .filter(|(_, schemas)| !reader.shape_of(schemas).flag(hidden_by));
    visible.map(property).collect()
}

/// The schemas for properties that are not declared.
fn other_schemas<'d>(shape: &Shape<'d>) -> Vec<&'d Value> {
    let declared = shape
        .values_of("additionalProperties")
        .chain(shape.values_of("unevaluatedProperties"));
    declared.filter(|schema| **schema != true).collect()
}

fn openness(shape: &Shape<'_>) -> Openness {
    if other_schemas(shape).iter().any(|schema| **schema == false) {
        Openness::Closed
    } else {
        Openness::Open
    }
}
