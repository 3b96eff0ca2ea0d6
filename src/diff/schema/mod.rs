//! Compares schemas by the values that they allow.
//!
//! A schema is read as a list of [`Shape`]s, one for each of the [`Ways`] through its `oneOf` and
//! `anyOf`. Shapes are paired by their tags or by likeness, and each pair is compared keyword by keyword.

mod children;
mod discriminator;
mod limits;
mod null;
mod pairing;
mod sets;
mod shape;
mod types;
mod unions;
mod ways;

use indexmap::IndexSet;

pub use discriminator::Discriminators;
pub use null::Nulls;

use super::change::{Direction, Effect, Kind, some_of, transition};
use super::tree::canonical;
use super::walk::{Anchor, At, Walk};
use crate::document::{FALLBACK, Node};
use shape::{Shape, UNJUDGED};
use types::Types;
use ways::Ways;

/// Whether a value of this schema can be an array or an object.
pub fn may_be_composite(schema: Node<'_>) -> bool {
    let shapes = Ways::through(&Shape::of(&[schema], schema)).shapes;
    shapes
        .iter()
        .any(|shape| shape.types.meets(Types::ARRAY.or(Types::OBJECT)))
}

/// An old and a new shape that stand for each other.
#[derive(Clone, Copy)]
struct Pair<'s, 'd> {
    at: At,
    old: &'s Shape<'d>,
    new: &'s Shape<'d>,
}

impl<'d> Pair<'_, 'd> {
    /// The node that has `keyword`, or had it.
    fn anchor(self, keyword: &str) -> Anchor<'d> {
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
    pub(super) fn schema_pair(&mut self, at: At, old: &[Node<'d>], new: &[Node<'d>]) {
        let (before, after) = (Shape::of(old, self.old), Shape::of(new, self.new));
        let whole = Pair {
            at,
            old: &before,
            new: &after,
        };
        self.annotations(whole);

        let variants = (
            self.discriminators[0].of(&before),
            self.discriminators[1].of(&after),
        );
        let (old_ways, new_ways) = match variants {
            (Some(was), Some(is)) if was.mirrors(&is) => {
                self.variants(whole, [old, new], [&was, &is]);
                (was.untagged(&before), is.untagged(&after))
            }
            variants => {
                match variants {
                    (Some(was), None) => self.lone_discriminator(whole, &was, false),
                    (None, Some(is)) => self.lone_discriminator(whole, &is, true),
                    _ => {}
                }
                (Ways::through(&before), Ways::through(&after))
            }
        };
        self.inner_discriminators(at, &old_ways.discriminated, &new_ways.discriminated);

        let any = |shapes: &[Shape]| {
            shapes
                .iter()
                .fold(Types::NONE, |types, shape| types.or(shape.types))
        };
        let (was, is) = (self.nulls.allowed_by(old), self.nulls.allowed_by(new));
        // Where anything was or is allowed, the change of type says it all.
        if was != is && any(&old_ways.shapes) != Types::ALL && any(&new_ways.shapes) != Types::ALL {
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
        match (&old_ways.shapes[..], &new_ways.shapes[..]) {
            ([old], [new]) => self.shapes(Pair { at, old, new }),
            _ => self.alternatives(at, &old_ways.by_type(), &new_ways.by_type()),
        }
    }

    fn annotations(&mut self, pair: Pair<'_, 'd>) {
        // Any `date-time` may have a fraction, so clients must expect one.
        const PRECISION: &str = "x-eads-precision";
        let [old, new] = [pair.old, pair.new].map(|it| it.schema.keyword(PRECISION).map(canonical));
        if old != new {
            let message = transition("the precision", old, new);
            let anchor = pair.anchor(PRECISION);
            self.note(pair.at, anchor, Kind::Format, Effect::Harmless, message);
        }
        let [old, new] = [pair.old, pair.new].map(|it| it.schema.keyword(FALLBACK).map(canonical));
        if old != new {
            let message = transition(FALLBACK, old, new);
            self.note(
                pair.at,
                pair.anchor(FALLBACK),
                Kind::Enum,
                Effect::Harmless,
                message,
            );
        }
        let anchor = pair.new.holder("deprecated").unwrap_or(pair.new.node);
        self.deprecation(
            pair.at,
            anchor,
            pair.old.flag("deprecated"),
            pair.new.flag("deprecated"),
        );
        let [old, new] =
            [pair.old, pair.new].map(|shape| shape.schema.keyword("default").map(canonical));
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
        anchor: Anchor<'d>,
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
        let keywords = UNJUDGED.map(|it| (it, pair.old.all(it), pair.new.all(it)));
        let choices = ("oneOf", pair.old.choices.clone(), pair.new.choices.clone());
        for (keyword, old, new) in keywords.into_iter().chain([choices]) {
            if !self.equivalence.holds_for_all(&old, &new) {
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
