//! Finds the `readOnly` members of a request's value, along the alternatives that the value takes.

use serde_json::Value;

use super::super::node::Node;
use super::super::pointer::{self, Token};
use super::Evaluation;

type Keep<'k> = &'k dyn Fn(&[&str]) -> bool;

/// The members that one object is to lose.
pub struct Removal {
    object: String,
    /// Sorted.
    names: Vec<String>,
}

impl Removal {
    pub fn apply(self, root: &mut Value) {
        if let Some(Value::Object(members)) = root.pointer_mut(&self.object) {
            members.retain(|name, _| self.names.binary_search(name).is_err());
        }
    }
}

impl<'s, 'v> Evaluation<'s, 'v> {
    pub fn removals(mut self, node: &'s Node, value: &'v Value, keep: Keep<'_>) -> Vec<Removal> {
        let mut found = Vec::new();
        self.search(vec![node], value, keep, &mut found);
        found
    }

    fn search(
        &mut self,
        nodes: Vec<&'s Node>,
        value: &'v Value,
        keep: Keep<'_>,
        found: &mut Vec<Removal>,
    ) {
        if nodes.is_empty() || !(value.is_object() || value.is_array()) {
            return;
        }
        let nodes = self.applicable(nodes, value);
        for (index, item) in value.as_array().into_iter().flatten().enumerate() {
            let schemas = nodes
                .iter()
                .filter_map(|node| node.array.as_ref()?.item(index));
            self.path.push(Token::Index(index));
            self.search(schemas.collect(), item, keep, found);
            self.path.pop();
        }
        let mut names = Vec::new();
        for (name, member) in value.as_object().into_iter().flatten() {
            let objects = nodes.iter().filter_map(|node| node.object.as_ref());
            let schemas: Vec<&Node> = objects.flat_map(|rules| rules.governing(name)).collect();
            self.path.push(Token::Name(name));
            if !schemas.iter().any(|schema| self.is_one_way(schema)) {
                self.search(schemas, member, keep, found);
            } else if !is_tag(&nodes, name) && !keep(&self.member_names()) {
                names.push(name.clone());
            }
            self.path.pop();
        }
        if !names.is_empty() {
            names.sort_unstable();
            found.push(Removal {
                object: pointer::of_path(&self.path),
                names,
            });
        }
    }

    fn member_names(&self) -> Vec<&'v str> {
        let name = |token: &Token<'v>| match token {
            Token::Name(name) => Some(*name),
            Token::Index(_) => None,
        };
        self.path.iter().filter_map(name).collect()
    }
}

/// A discriminator's property stays even when it is `readOnly`, as the type depends on it.
fn is_tag(nodes: &[&Node], name: &str) -> bool {
    let mut discriminators = nodes.iter().filter_map(|node| node.discriminator.as_ref());
    discriminators.any(|discriminator| discriminator.property == name)
}
