//! Reads the schemas of one document as shapes.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::shape::Shape;
use super::types::Types;
use crate::diff::tree::{Address, Tree, items};

const CHOICES: [&str; 2] = ["oneOf", "anyOf"];

/// Choices multiply. Past this many ways through them, the rest are compared as written.
const MOST_WAYS: usize = 512;

/// Schema nodes that all apply to one value. With none, anything is allowed.
pub struct Schema<'d>(Vec<&'d Value>);

impl Schema<'_> {
    pub fn identity(&self) -> Vec<Address> {
        self.0.iter().map(|node| *node as Address).collect()
    }
}

pub struct Reader<'d> {
    pub tree: Tree<'d>,
    nullable: HashMap<Address, bool>,
}

impl<'d> Reader<'d> {
    pub fn new(tree: Tree<'d>) -> Self {
        Self {
            tree,
            nullable: HashMap::new(),
        }
    }

    pub fn schema(&self, nodes: &[&'d Value]) -> Schema<'d> {
        let mut seen = HashSet::<Address>::new();
        let resolved = nodes.iter().map(|node| self.tree.resolve_bare(node));
        Schema(
            resolved
                .filter(|node| nodes.len() == 1 || seen.insert(*node))
                .collect(),
        )
    }

    pub(super) fn shape(&self, schema: &Schema<'d>) -> Shape<'d> {
        self.shape_of(&schema.0)
    }

    pub(super) fn shape_of(&self, nodes: &[&'d Value]) -> Shape<'d> {
        let node = nodes.first().copied().unwrap_or(&Value::Null);
        self.extended(node, nodes, Vec::new(), Vec::new())
    }

    /// Whether a value can be an array or an object.
    pub fn may_be_composite(&self, nodes: &[&'d Value]) -> bool {
        let shapes = self.alternatives(&self.shape_of(nodes));
        shapes
            .iter()
            .any(|shape| shape.types.meets(Types::ARRAY.or(Types::OBJECT)))
    }

    /// The shape of `parts` together with `more`, and all that those include.
    fn extended(
        &self,
        node: &'d Value,
        more: &[&'d Value],
        mut parts: Vec<&'d Value>,
        mut choices: Vec<&'d Value>,
    ) -> Shape<'d> {
        let mut open: Vec<_> = more.iter().rev().copied().collect();
        while let Some(part) = open.pop() {
            if !holds(&parts, part) {
                parts.push(part);
                choices.extend(CHOICES.iter().filter_map(|keyword| part.get(keyword)));
                open.extend(
                    items(&part["allOf"])
                        .iter()
                        .rev()
                        .chain(self.tree.target(part)),
                );
            }
        }
        // A subtype often includes its base, which lists the subtypes: that choice has been made.
        choices.retain(|choice| {
            !items(choice)
                .iter()
                .any(|option| holds(&parts, self.tree.resolve_bare(option)))
        });
        Shape::new(node, parts, choices)
    }

    /// One shape for each way through the choices of `shape` that allows more than null.
    pub(super) fn alternatives(&self, shape: &Shape<'d>) -> Vec<Shape<'d>> {
        let mut done = Vec::new();
        let mut open = vec![(shape.clone(), 1)];
        while let Some((shape, ways)) = open.pop() {
            let options = shape
                .choices
                .first()
                .map_or(&[][..], |choice| items(choice));
            if options.is_empty() || (ways > 1 && ways * options.len() > MOST_WAYS) {
                done.push(shape);
                continue;
            }
            for option in options.iter().rev() {
                let taken = self.extended(
                    option,
                    &[option],
                    shape.parts.clone(),
                    shape.choices[1..].to_vec(),
                );
                if taken.types != Types::NONE {
                    open.push((taken, ways * options.len()));
                }
            }
        }
        done
    }

    pub(super) fn allows_null(&mut self, schema: &Schema<'d>) -> bool {
        schema.0.iter().all(|node| self.node_allows_null(node))
    }

    /// `nullable: true` wins over what a node includes, as its authors intend.
    fn node_allows_null(&mut self, node: &'d Value) -> bool {
        if node["nullable"] == true {
            return true;
        }
        // Within a cycle, a node adds nothing to what is being found out about it.
        if let Some(known) = self.nullable.get(&(node as Address)) {
            return *known;
        }
        self.nullable.insert(node, true);
        let mut included = items(&node["allOf"]).iter().chain(self.tree.target(node));
        let mut choices = CHOICES.iter().filter_map(|keyword| node.get(keyword));
        let allowed = keywords_allow_null(node)
            && included.all(|part| self.node_allows_null(part))
            && choices.all(|choice| {
                items(choice)
                    .iter()
                    .any(|option| self.node_allows_null(option))
            });
        self.nullable.insert(node, allowed);
        allowed
    }
}

fn keywords_allow_null(node: &Value) -> bool {
    let by_type = match node.get("type") {
        Some(types) => types == "null" || items(types).iter().any(|name| name == "null"),
        None => node.get("properties").is_none() && node.get("items").is_none(),
    };
    by_type
        && *node != false
        && node.get("const").is_none_or(Value::is_null)
        && node
            .get("enum")
            .is_none_or(|values| items(values).contains(&Value::Null))
}

fn holds(parts: &[&Value], node: &Value) -> bool {
    parts.iter().any(|part| std::ptr::eq(*part, node))
}
