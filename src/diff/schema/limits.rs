//! Keywords that restrict a value of some type: bounds, multiples, patterns and formats.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::fmt;

use serde_json::{Number, Value};

use super::Pair;
use super::shape::Shape;
use super::types::Types;
use crate::diff::change::{Effect, Kind, some_of, transition};
use crate::diff::walk::Walk;

/// A keyword that bounds values of some types, from above or below.
struct Limit {
    keyword: &'static str,
    exclusive: Option<&'static str>,
    types: Types,
    /// How a stricter bound compares to a laxer one.
    stricter: Ordering,
}

const fn limit(
    keyword: &'static str,
    exclusive: Option<&'static str>,
    types: Types,
    stricter: Ordering,
) -> Limit {
    Limit {
        keyword,
        exclusive,
        types,
        stricter,
    }
}

const LIMITS: [Limit; 8] = [
    limit(
        "minimum",
        Some("exclusiveMinimum"),
        Types::NUMBER,
        Ordering::Greater,
    ),
    limit(
        "maximum",
        Some("exclusiveMaximum"),
        Types::NUMBER,
        Ordering::Less,
    ),
    limit("minLength", None, Types::STRING, Ordering::Greater),
    limit("maxLength", None, Types::STRING, Ordering::Less),
    limit("minItems", None, Types::ARRAY, Ordering::Greater),
    limit("maxItems", None, Types::ARRAY, Ordering::Less),
    limit("minProperties", None, Types::OBJECT, Ordering::Greater),
    limit("maxProperties", None, Types::OBJECT, Ordering::Less),
];

/// Pairs of formats where every value of the first is one of the second.
const WIDER_FORMATS: [(&str, &str); 8] = [
    ("int32", "int64"),
    ("int32", "double"),
    ("float", "double"),
    ("uri", "uri-reference"),
    ("uri", "iri"),
    ("iri", "iri-reference"),
    ("email", "idn-email"),
    ("hostname", "idn-hostname"),
];

/// A format that only tells a form how to show the value.
const DISPLAY_HINT: &str = "password";

struct Bound {
    value: Number,
    exclusive: bool,
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}",
            self.value,
            if self.exclusive { " (exclusive)" } else { "" }
        )
    }
}

impl Limit {
    /// `Greater` if `first` allows less than `second`.
    fn strictness(&self, first: &Bound, second: &Bound) -> Ordering {
        let by_value = match (first.value.as_i128(), second.value.as_i128()) {
            (Some(first), Some(second)) => first.cmp(&second),
            _ => first
                .value
                .as_f64()
                .partial_cmp(&second.value.as_f64())
                .unwrap_or(Ordering::Equal),
        };
        let by_value = if self.stricter == Ordering::Greater {
            by_value
        } else {
            by_value.reverse()
        };
        by_value.then(first.exclusive.cmp(&second.exclusive))
    }

    /// The strictest bound in `shape`, in the spelling of OpenAPI 3.0 or of 3.1.
    fn read(&self, shape: &Shape<'_>) -> Option<Bound> {
        let bounds = shape.parts.iter().flat_map(|part| {
            let marker = self
                .exclusive
                .map_or(&Value::Null, |keyword| &part[keyword]);
            [(&part[self.keyword], *marker == true), (marker, true)]
        });
        let bounds = bounds.filter_map(|(value, exclusive)| {
            Some(self.bound(shape, value.as_number()?, exclusive))
        });
        let strictest = bounds.max_by(|first, second| self.strictness(first, second))?;
        let is_least_count = self.exclusive.is_none() && self.stricter == Ordering::Greater;
        (!is_least_count || strictest.value.as_f64() != Some(0.0)).then_some(strictest)
    }

    /// For integers, more than 0 is the same as at least 1.
    fn bound(&self, shape: &Shape<'_>, value: &Number, exclusive: bool) -> Bound {
        let whole = value
            .as_i128()
            .filter(|_| exclusive && shape.types == Types::INTEGER);
        match whole.and_then(|whole| Number::from_i128(whole + self.stricter as i128)) {
            Some(value) => Bound {
                value,
                exclusive: false,
            },
            None => Bound {
                value: value.clone(),
                exclusive,
            },
        }
    }
}

impl<'d> Walk<'d> {
    pub(super) fn limits(&mut self, pair: Pair<'_, 'd>) {
        for limit in LIMITS.iter().filter(|limit| pair.both_allow(limit.types)) {
            self.bound(pair, limit);
        }
        self.restriction(pair, "format", Kind::Format, |narrow, wide| {
            WIDER_FORMATS
                .iter()
                .any(|(first, second)| narrow == first && wide == second)
        });
        if pair.both_allow(Types::STRING) {
            self.restriction(pair, "pattern", Kind::Pattern, |_, _| false);
        }
        if pair.both_allow(Types::NUMBER) {
            self.restriction(pair, "multipleOf", Kind::Bound, is_multiple);
        }
        if pair.both_allow(Types::ARRAY) {
            self.restriction(pair, "uniqueItems", Kind::Constraint, |_, _| false);
        }
    }

    fn bound(&mut self, pair: Pair<'_, 'd>, limit: &Limit) {
        let (old, new) = (limit.read(pair.old), limit.read(pair.new));
        let strictness = match (&old, &new) {
            (Some(old), Some(new)) => limit.strictness(new, old),
            _ => new.is_some().cmp(&old.is_some()),
        };
        if strictness.is_ne() {
            let effect = Effect::of_restriction(strictness.is_gt());
            let message = transition(limit.keyword, old, new);
            self.note(
                pair.at,
                pair.anchor(limit.keyword),
                Kind::Bound,
                effect,
                message,
            );
        }
    }

    /// Compares a keyword of which each use restricts. `implies` tells whether what fits its first
    /// value fits its second.
    fn restriction(
        &mut self,
        pair: Pair<'_, 'd>,
        keyword: &str,
        kind: Kind,
        implies: fn(&Value, &Value) -> bool,
    ) {
        let [old, new] = [pair.old, pair.new].map(|shape| {
            let restricts = |value: &&Value| {
                **value != false && !(kind == Kind::Format && **value == DISPLAY_HINT)
            };
            shape
                .values_of(keyword)
                .filter(restricts)
                .collect::<Vec<_>>()
        });
        let adds_to = |known: &[&Value], other: &[&Value]| {
            other.iter().any(|value| {
                !known
                    .iter()
                    .any(|known| known == value || implies(known, value))
            })
        };
        let effect = Effect::of_sets(adds_to(&old, &new), adds_to(&new, &old));
        if effect != Effect::Harmless {
            let shown = |values: Vec<&Value>| {
                let texts: BTreeSet<_> = values.iter().map(ToString::to_string).collect();
                (!texts.is_empty()).then(|| some_of(texts))
            };
            self.note(
                pair.at,
                pair.anchor(keyword),
                kind,
                effect,
                transition(keyword, shown(old), shown(new)),
            );
        }
    }
}

fn is_multiple(multiple: &Value, divisor: &Value) -> bool {
    // Decimal steps such as 0.1 are not exact in binary.
    const TOLERANCE: f64 = 1e-9;
    let ratio = multiple
        .as_f64()
        .zip(divisor.as_f64())
        .map(|(multiple, divisor)| multiple / divisor);
    ratio.is_some_and(|ratio| ratio.round() >= 1.0 && (ratio - ratio.round()).abs() < TOLERANCE)
}
