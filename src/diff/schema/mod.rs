//! Compares schemas by the values that they allow.
//!
//! A [`Schema`] is read as a list of [`Shape`]s, one for each way through its `oneOf` and `anyOf`.
//! Shapes are paired by likeness, and each pair is compared keyword by keyword.

mod children;
mod limits;
mod pairing;
mod reader;
mod shape;
mod types;

use indexmap::IndexSet;

pub use reader::{Reader, Schema};

use super::change::{Direction, Effect, Kind, some_of, transition};
use super::tree::{canonical, equivalent};
use super::walk::{Anchor, At, Walk};
use shape::Shape;
use types::Types;

/// Keywords whose effect is not worked out. A change in one counts as breaking.
const UNJUDGED: [&str; 13] = [
    "not",
    "if",
    "then",
    "else",
    "contains",
    "minContains",
    "maxContains",
    "patternProperties",
    "propertyNames",
    "dependentRequired",
    "dependentSchemas",
    "contentEncoding",
    "contentMediaType",
];

/// An old and a new shape that stand for each other.
#[derive(Clone, Copy)]
struct Pair<'s, 'd> {
    at: At,
    old: &'s Shape<'d>,
    new: &'s Shape<'d>,
}

impl Pair<'_, '_> {
    /// The node that has `keyword`, or had it.
    fn anchor(self, keyword: &str) -> Anchor {
        match (self.old.holder(keyword), self.new.holder(keyword)) {
            (_, Some(node)) => Anchor::after(node),
            (Some(node), None) => Anchor::before(node),
            (None, None) => Anchor::after(self.new.node),
        }
    }

    /// Whether values of these types are allowed before and after.
    fn both_allow(self, types: Types) -> bool {
        self.old.types.meets(types) && self.new.types.meets(types)
    }
}

impl<'d> Walk<'d> {
    pub(super) fn schema_pair(&mut self, at: At, old: &Schema<'d>, new: &Schema<'d>) {
        let (before, after) = (self.old.shape(old), self.new.shape(new));
        let whole = Pair {
            at,
            old: &before,
            new: &after,
        };
        self.annotations(whole);
        self.discriminator(whole);

        let (old_shapes, new_shapes) = (
            self.old.alternatives(&before),
            self.new.alternatives(&after),
        );
        let any = |shapes: &[Shape]| {
            shapes
                .iter()
                .fold(Types::NONE, |types, shape| types.or(shape.types))
        };
        let (was, is) = (self.old.allows_null(old), self.new.allows_null(new));
        // Where anything was or is allowed, the change of type says it all.
        if was != is && any(&old_shapes) != Types::ALL && any(&new_shapes) != Types::ALL {
            let message = if is {
                "it may now be null"
            } else {
                "it may no longer be null"
            };
            self.note(
                at,
                Anchor::after(after.node),
                Kind::Nullable,
                Effect::of_restriction(was),
                message,
            );
        }
        match (old_shapes.as_slice(), new_shapes.as_slice()) {
            ([old], [new]) => self.shapes(Pair { at, old, new }),
            _ => self.alternatives(at, old_shapes, new_shapes),
        }
    }

    fn annotations(&mut self, pair: Pair<'_, 'd>) {
        let anchor = pair.new.holder("deprecated").unwrap_or(pair.new.node);
        self.deprecation(
            pair.at,
            anchor,
            pair.old.flag("deprecated"),
            pair.new.flag("deprecated"),
        );
        let [old, new] =
            [pair.old, pair.new].map(|shape| shape.values_of("default").next().map(canonical));
        if old != new && pair.at.direction == Direction::FromClient {
            let message = transition("the default", old, new);
            self.note(
                pair.at,
                pair.anchor("default"),
                Kind::Default,
                Effect::Harmless,
                message,
            );
        }
    }

    /// A discriminator puts the names of components on the wire, unless it maps them.
    fn discriminator(&mut self, pair: Pair<'_, 'd>) {
        let (Some((old_name, old)), Some((new_name, new))) = (pair.old.tags(), pair.new.tags())
        else {
            return;
        };
        let anchor = pair.anchor("discriminator");
        if old_name != new_name {
            let message = transition("the discriminator", Some(old_name), Some(new_name));
            self.note(
                pair.at,
                anchor,
                Kind::Alternative,
                Effect::Incompatible,
                message,
            );
        }
        self.value_sets(pair.at, anchor, "the discriminator", &old, &new);
    }

    fn alternatives(&mut self, at: At, old: Vec<Shape<'d>>, new: Vec<Shape<'d>>) {
        let (old, new) = (pairing::by_type(old), pairing::by_type(new));
        let partners = pairing::partners((&self.old, &old), (&self.new, &new));
        for (before, partner) in old.iter().zip(&partners) {
            if let Some(index) = partner {
                self.shapes(Pair {
                    at,
                    old: before,
                    new: &new[*index],
                });
            } else {
                let message = format!("the alternative {} was removed", before.label());
                self.note(
                    at,
                    Anchor::before(before.node),
                    Kind::Alternative,
                    Effect::Narrower,
                    message,
                );
            }
        }
        for (_, added) in new
            .iter()
            .enumerate()
            .filter(|(index, _)| !partners.contains(&Some(*index)))
        {
            let message = format!("the alternative {} was added", added.label());
            self.note(
                at,
                Anchor::after(added.node),
                Kind::Alternative,
                Effect::Wider,
                message,
            );
        }
    }

    fn shapes(&mut self, pair: Pair<'_, 'd>) {
        let (old, new) = (pair.old.types, pair.new.types);
        if old != new {
            let effect = Effect::of_sets(!new.includes(old), !old.includes(new));
            let message = transition("the type", Some(old), Some(new));
            self.note(pair.at, pair.anchor("type"), Kind::Type, effect, message);
        }
        if old.meets(new) {
            self.enumeration(pair);
            self.limits(pair);
            self.children(pair);
            self.unjudged(pair);
        }
    }

    fn enumeration(&mut self, pair: Pair<'_, 'd>) {
        let anchor = pair.anchor("enum");
        match (&pair.old.values, &pair.new.values) {
            (Some(old), Some(new)) => self.value_sets(pair.at, anchor, "the enum", old, new),
            (None, Some(new)) => {
                let message = format!("it is now limited to {}", some_of(new));
                self.note(pair.at, anchor, Kind::Enum, Effect::Narrower, message);
            }
            (Some(old), None) => {
                let message = format!("it is no longer limited to {}", some_of(old));
                self.note(pair.at, anchor, Kind::Enum, Effect::Wider, message);
            }
            (None, None) => {}
        }
    }

    fn value_sets(
        &mut self,
        at: At,
        anchor: Anchor,
        owner: &str,
        old: &IndexSet<String>,
        new: &IndexSet<String>,
    ) {
        for (from, to, effect, verb) in [
            (old, new, Effect::Narrower, "lost"),
            (new, old, Effect::Wider, "gained"),
        ] {
            if !from.is_subset(to) {
                let message = format!("{owner} {verb} {}", some_of(from.difference(to)));
                self.note(at, anchor, Kind::Enum, effect, message);
            }
        }
    }

    fn unjudged(&mut self, pair: Pair<'_, 'd>) {
        let keywords = UNJUDGED.map(|keyword| {
            let [old, new] =
                [pair.old, pair.new].map(|shape| shape.values_of(keyword).collect::<Vec<_>>());
            (keyword, old, new)
        });
        let choices = ("oneOf", pair.old.choices.clone(), pair.new.choices.clone());
        for (keyword, old, new) in keywords.into_iter().chain([choices]) {
            let same = |(old, new): (_, _)| equivalent((self.old.tree, old), (self.new.tree, new));
            if old.len() != new.len() || !old.iter().copied().zip(new.iter().copied()).all(same) {
                let (effect, fate) = match (old.is_empty(), new.is_empty()) {
                    (true, _) => (Effect::Narrower, "was added"),
                    (_, true) => (Effect::Wider, "was removed"),
                    _ => (
                        Effect::Incompatible,
                        "changed, in a way that may be narrower or wider",
                    ),
                };
                self.note(
                    pair.at,
                    pair.anchor(keyword),
                    Kind::Constraint,
                    effect,
                    format!("`{keyword}` {fate}"),
                );
            }
        }
    }
}
