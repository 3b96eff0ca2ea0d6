//! Candidates for a number.

use serde_json::Value;

use super::Wish;
use super::text::words_of;
use crate::document::{Kind, Node, Schema};

/// Words of a name, with the range that is plausible for it.
const HINTS: [(&[&str], f64, f64); 6] = [
    (&["year"], 1996.0, 2024.0),
    (&["age"], 18.0, 70.0),
    (&["lat", "latitude"], -60.0, 60.0),
    (&["lon", "lng", "longitude"], -170.0, 170.0),
    (&["rating", "stars", "priority", "level"], 1.0, 5.0),
    (&["count", "total", "size", "length"], 40.0, 480.0),
];
const USUAL: (f64, f64) = (1.0, 97.0);

/// The most plausible first.
pub fn candidates(schema: &Schema<'_>, kind: Kind, wish: Wish<'_>) -> Vec<Value> {
    let limits = |keywords: [&'static str; 2]| {
        keywords
            .into_iter()
            .flat_map(|keyword| schema.keywords(keyword))
            .filter_map(Node::as_f64)
    };
    let min = limits(["minimum", "exclusiveMinimum"]).fold(f64::NEG_INFINITY, f64::max);
    let max = limits(["maximum", "exclusiveMaximum"]).fold(f64::INFINITY, f64::min);
    let declared_step = schema
        .keyword("multipleOf")
        .and_then(Node::as_f64)
        .filter(|step| *step > 0.0);
    // Quarters are exact in a float of any width.
    let step = declared_step.unwrap_or(if kind == Kind::Integer { 1.0 } else { 0.25 });

    let (low, high) = plausible(wish.name);
    let span = (high - low).max(step * 20.0 * f64::from(declared_step.is_some()));
    let low = low.min(max - span).max(min);
    let (first, last) = ((low / step).ceil(), ((low + span).min(max) / step).floor());
    let count = (last - first + 1.0).clamp(1.0, 1000.0) as usize;
    let on_grid = (0..8).map(|attempt| (first + wish.varied(attempt).pick(count) as f64) * step);
    let between = min + (max - min) / (2 + wish.variant) as f64;
    (on_grid.chain([between, min, max]))
        .filter(|number| number.is_finite())
        .map(|number| {
            // Multiplying by a step such as 0.1 leaves noise in the last digits.
            let number: f64 = format!("{number:.12e}").parse().unwrap_or(number);
            let is_whole = number.fract() == 0.0 && number.abs() < i64::MAX as f64;
            if is_whole {
                Value::from(number as i64)
            } else {
                Value::from(number)
            }
        })
        .chain(schema.keyword("minimum").map(Node::to_json))
        .collect()
}

pub fn plausible(name: &str) -> (f64, f64) {
    let words = words_of(name);
    let hint = HINTS
        .iter()
        .find(|(hints, ..)| words.iter().any(|word| hints.contains(&word.as_str())));
    hint.map_or(USUAL, |(_, low, high)| (*low, *high))
}
