//! Reading a self-contained document through its references.

use std::collections::{HashMap, HashSet};

use percent_encoding::percent_decode_str;
use serde_json::Value;

/// No sound document chains this many references, and a loop of them must end.
const LONGEST_CHAIN: usize = 64;

/// Members that only document. They hold text, unlike a property of the same name.
const PROSE: [&str; 4] = ["description", "summary", "title", "$comment"];

/// The identity of a node within a document.
pub type Address = *const Value;

#[derive(Clone, Copy)]
pub struct Tree<'d>(pub &'d Value);

impl<'d> Tree<'d> {
    /// The node that the `$ref` of `node` names.
    pub fn target(self, node: &Value) -> Option<&'d Value> {
        let pointer = node.get("$ref")?.as_str()?.strip_prefix('#')?;
        self.0.pointer(pointer).or_else(|| {
            self.0
                .pointer(&percent_decode_str(pointer).decode_utf8().ok()?)
        })
    }

    /// Follows references to their end.
    pub fn resolve(self, node: &'d Value) -> &'d Value {
        self.follow(node, |_| true)
    }

    /// Follows references as long as nothing but prose stands beside them.
    pub fn resolve_bare(self, node: &'d Value) -> &'d Value {
        self.follow(node, |node| contract(node).count() == 1)
    }

    fn follow(self, mut node: &'d Value, may_leave: impl Fn(&Value) -> bool) -> &'d Value {
        for _ in 0..LONGEST_CHAIN {
            match self.target(node) {
                Some(target) if may_leave(node) => node = target,
                _ => break,
            }
        }
        node
    }

    /// The JSON pointer of each wanted node, in one walk.
    pub fn pointers(self, wanted: &HashSet<Address>) -> HashMap<Address, String> {
        let mut found = HashMap::new();
        if !wanted.is_empty() {
            locate(self.0, &mut String::new(), wanted, &mut found);
        }
        found
    }
}

fn locate(
    node: &Value,
    pointer: &mut String,
    wanted: &HashSet<Address>,
    found: &mut HashMap<Address, String>,
) {
    if wanted.contains(&(node as Address)) {
        found.insert(node, pointer.clone());
    }
    let mut descend = |token: &str, child| {
        let length = pointer.len();
        pointer.push('/');
        for character in token.chars() {
            match character {
                '~' => pointer.push_str("~0"),
                '/' => pointer.push_str("~1"),
                other => pointer.push(other),
            }
        }
        locate(child, pointer, wanted, found);
        pointer.truncate(length);
    };
    members(node).for_each(|(key, child)| descend(key, child));
    items(node)
        .iter()
        .enumerate()
        .for_each(|(index, child)| descend(&index.to_string(), child));
}

/// Whether two nodes say the same, apart from prose, key order and the names of components.
pub fn equivalent<'d>(old: (Tree<'d>, &'d Value), new: (Tree<'d>, &'d Value)) -> bool {
    let mut assumed = HashSet::<(Address, Address)>::new();
    let mut open = vec![(old.1, new.1)];
    while let Some((before, after)) = open.pop() {
        let (before, after) = (old.0.resolve_bare(before), new.0.resolve_bare(after));
        if !assumed.insert((before, after)) {
            continue;
        }
        match (before, after) {
            (Value::Array(before), Value::Array(after)) if before.len() == after.len() => {
                open.extend(before.iter().zip(after));
            }
            (Value::Object(_), Value::Object(_))
                if contract(before).count() == contract(after).count() =>
            {
                open.extend(old.0.target(before).zip(new.0.target(after)));
                for (key, member) in contract(before) {
                    match after.get(key) {
                        None => return false,
                        Some(_) if key == "$ref" && member.is_string() => {}
                        Some(other) => open.push((member, other)),
                    }
                }
            }
            _ if canonical(before) == canonical(after) => {}
            _ => return false,
        }
    }
    true
}

/// JSON text that is the same for equal values, however they were written.
pub fn canonical(value: &Value) -> String {
    match value {
        Value::Number(number) if number.is_f64() => number.as_f64().unwrap_or_default().to_string(),
        _ => {
            let mut sorted = value.clone();
            sorted.sort_all_objects();
            sorted.to_string()
        }
    }
}

/// The members of an object; none for anything else.
pub fn members(node: &Value) -> impl Iterator<Item = (&str, &Value)> {
    node.as_object()
        .into_iter()
        .flatten()
        .map(|(key, value)| (key.as_str(), value))
}

/// The members of an object that are no extensions.
pub fn entries(node: &Value) -> impl Iterator<Item = (&str, &Value)> {
    members(node).filter(|(key, _)| !key.starts_with("x-"))
}

/// The items of an array; none for anything else.
pub fn items(node: &Value) -> &[Value] {
    node.as_array().map_or(&[], Vec::as_slice)
}

fn contract(node: &Value) -> impl Iterator<Item = (&str, &Value)> {
    members(node).filter(|(key, value)| !(PROSE.contains(key) && value.is_string()))
}
