//! The numbers in the schema of a decimal, with all the digits that their author wrote.

use serde_json::Value;

use super::{Document, Node, Role, Schema};
use crate::validation::{exact, is_decimal};

/// The keywords that hold a value of the schema, or a limit for one.
const NUMERIC: [&str; 9] = [
    "const",
    "default",
    "enum",
    "example",
    "exclusiveMaximum",
    "exclusiveMinimum",
    "maximum",
    "minimum",
    "multipleOf",
];

impl Document {
    /// [`to_json`](Self::to_json), in which the numbers of decimals are carried whole.
    pub(crate) fn to_exact_json(&self) -> Value {
        self.with_digits(self.to_json())
    }

    /// The same as text.
    pub(crate) fn to_exact_text(&self) -> String {
        exact::unmarked(format!("{:#}\n", self.to_exact_json()))
    }

    /// The public document as the text that a service serves.
    pub(crate) fn to_public_text(&self) -> String {
        exact::unmarked(format!("{:#}\n", self.with_digits(self.to_public_json())))
    }

    /// Gives a copy of the document, or of parts of it, the digits that its doubles lack.
    pub(crate) fn with_digits(&self, mut copy: Value) -> Value {
        let decimals = self
            .objects_of(Role::Schema)
            .filter(|it| it.has_decimal_format());
        for number in decimals.flat_map(Node::long_numbers) {
            if let Some(rounded) = copy.pointer_mut(&number.pointer()) {
                *rounded = number.to_exact_json();
            }
        }
        copy
    }
}

impl Node<'_> {
    /// Whether this schema object itself says `format: decimal` or `format: bigint`.
    pub(crate) fn has_decimal_format(self) -> bool {
        self.text("format").is_some_and(is_decimal)
    }

    /// The numbers in the keywords of this schema object that a double would change.
    pub(crate) fn long_numbers(self) -> impl Iterator<Item = Self> {
        let values = NUMERIC.into_iter().filter_map(move |it| self.get(it));
        let numbers = values.flat_map(|value| value.items().chain([value]));
        numbers.filter(|number| number.carried().is_some())
    }

    /// [`to_json`](Self::to_json), but a number is carried whole.
    pub(crate) fn to_exact_json(self) -> Value {
        self.carried().unwrap_or_else(|| self.to_json())
    }

    fn carried(self) -> Option<Value> {
        self.as_f64()?;
        let written = self.written();
        let text = written
            .source()
            .text()
            .get(written.slot().place.value.range())?;
        // An anchor or a tag may come first.
        let text = text.split_whitespace().next_back()?;
        exact::number(text.trim_start_matches('+')).filter(exact::is_in)
    }
}

impl Schema<'_> {
    /// Whether any part of it says `format: decimal` or `format: bigint`.
    pub(crate) fn is_decimal(&self) -> bool {
        self.parts().iter().any(|part| part.has_decimal_format())
    }
}
