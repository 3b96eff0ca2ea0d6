//! A schema with its references and `allOf` flattened into a list of parts that all apply.

use indexmap::{IndexMap, IndexSet};
use serde_json::Value;

use super::types::Types;
use crate::diff::change::some_of;
use crate::diff::tree::{canonical, items, members};

#[derive(Clone)]
pub struct Shape<'d> {
    /// Where it is written: the schema, or the alternative that was taken last.
    pub node: &'d Value,
    pub parts: Vec<&'d Value>,
    /// The lists of `oneOf` and `anyOf` from which no alternative has been taken.
    pub choices: Vec<&'d Value>,
    pub types: Types,
    /// The only values that it allows apart from null, as canonical JSON.
    pub values: Option<IndexSet<String>>,
}

impl<'d> Shape<'d> {
    pub fn new(node: &'d Value, parts: Vec<&'d Value>, choices: Vec<&'d Value>) -> Self {
        let mut shape = Self {
            node,
            parts,
            choices,
            types: Types::ALL,
            values: None,
        };
        let lists = shape.values_of("enum").map(items);
        let lists: Vec<_> = lists
            .chain(shape.values_of("const").map(std::slice::from_ref))
            .collect();
        shape.types = shape.read_types(lists.first().copied());
        let texts = |list: &[Value]| {
            list.iter()
                .filter(|value| !value.is_null())
                .map(canonical)
                .collect()
        };
        shape.values = lists
            .into_iter()
            .map(texts)
            .reduce(|all: IndexSet<_>, next| &all & &next);
        shape
    }

    /// Without `type`, other keywords tell what the author meant.
    fn read_types(&self, listed: Option<&[Value]>) -> Types {
        if self.parts.iter().any(|part| **part == false) {
            return Types::NONE;
        }
        let declared = self.values_of("type").map(Types::named).reduce(Types::and);
        declared.unwrap_or_else(|| match listed {
            Some(values) => values.iter().map(Types::of).fold(Types::NONE, Types::or),
            None if self.holder("properties").is_some() => Types::OBJECT,
            None if self.holder("items").is_some() => Types::ARRAY,
            None => Types::ALL,
        })
    }

    /// The value of `keyword` in each part that has it.
    pub fn values_of(&self, keyword: &str) -> impl Iterator<Item = &'d Value> {
        self.parts.iter().filter_map(move |part| part.get(keyword))
    }

    /// The first part that has `keyword`.
    pub fn holder(&self, keyword: &str) -> Option<&'d Value> {
        self.parts
            .iter()
            .copied()
            .find(|part| part.get(keyword).is_some())
    }

    pub fn flag(&self, keyword: &str) -> bool {
        self.values_of(keyword).any(|value| *value == true)
    }

    /// Each property, with the schemas that the parts give it.
    pub fn properties(&self) -> IndexMap<&'d str, Vec<&'d Value>> {
        let mut properties = IndexMap::<_, Vec<_>>::new();
        for (name, schema) in self.values_of("properties").flat_map(members) {
            properties.entry(name).or_default().push(schema);
        }
        properties
    }

    pub fn required(&self) -> IndexSet<&'d str> {
        self.values_of("required")
            .flat_map(items)
            .filter_map(Value::as_str)
            .collect()
    }

    /// The discriminator's property, and the values that select an alternative.
    pub fn tags(&self) -> Option<(&'d Value, IndexSet<String>)> {
        let discriminator = self.values_of("discriminator").next()?;
        let mapping = || members(&discriminator["mapping"]);
        let mapped: IndexSet<_> = mapping()
            .filter_map(|(_, target)| component_name(target))
            .collect();
        let alternatives = self.choices.iter().copied().flat_map(items);
        let unmapped = alternatives
            .filter_map(|node| component_name(&node["$ref"]))
            .filter(|name| !mapped.contains(name));
        let tags = mapping().map(|(tag, _)| tag).chain(unmapped);
        Some((
            &discriminator["propertyName"],
            tags.map(|tag| format!("{tag:?}")).collect(),
        ))
    }

    /// The component that it refers to.
    pub fn name(&self) -> Option<&'d str> {
        component_name(&self.node["$ref"])
    }

    /// Enough to tell it from other alternatives.
    pub fn label(&self) -> String {
        let properties = self.properties();
        match (self.name(), &self.values) {
            (_, Some(values)) => some_of(values),
            (Some(name), _) => format!("`{name}`"),
            _ if self.types == Types::OBJECT && !properties.is_empty() => {
                format!("with {}", some_of(properties.keys()))
            }
            _ => format!("of type {}", self.types),
        }
    }
}

fn component_name(reference: &Value) -> Option<&str> {
    reference.as_str()?.rsplit('/').next()
}
