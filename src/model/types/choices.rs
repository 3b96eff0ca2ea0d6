//! The values that `enum` and `const` allow.

use std::collections::HashSet;
use std::hash::Hash;

use super::Choice;
use crate::document::{Node, Schema};

/// Extensions with which other generators let a spec name its values.
const NAME_LISTS: [&str; 2] = ["x-enum-varnames", "x-enumNames"];

/// A kind of value that can be a variant.
pub(super) trait Constant<'d>: Copy + Eq + Hash + ToString {
    fn read(node: Node<'d>) -> Option<Self>;
}

impl<'d> Constant<'d> for &'d str {
    fn read(node: Node<'d>) -> Option<Self> {
        node.as_str()
    }
}

impl<'d> Constant<'d> for i64 {
    fn read(node: Node<'d>) -> Option<Self> {
        node.as_i64()
    }
}

/// The values that any of `branches` allows, if each of them lists its own.
pub(super) fn of_any<'d, T: Constant<'d>>(branches: &[Schema<'d>]) -> Option<Vec<Choice<T>>> {
    let mut choices = Vec::new();
    for branch in branches {
        let mut own = of(branch)?;
        if let ([choice], [_, _, ..]) = (&mut own[..], branches) {
            let text = |keyword| branch.node().resolve().text(keyword);
            choice.description = text("description").unwrap_or_default().to_owned();
            if let Some(title) = text("title") {
                choice.name = title.to_owned();
            }
        }
        choices.append(&mut own);
    }
    let mut seen = HashSet::new();
    choices.retain(|choice: &Choice<T>| seen.insert(choice.value));
    Some(choices).filter(|choices| !choices.is_empty())
}

/// The values that all parts of `schema` allow, if any part lists them.
fn of<'d, T: Constant<'d>>(schema: &Schema<'d>) -> Option<Vec<Choice<T>>> {
    let mut lists = schema.parts().iter().filter_map(|&part| listed(part));
    let mut choices: Vec<Choice<T>> = lists.next()?;
    for list in lists {
        let allowed: HashSet<T> = list.iter().map(|choice| choice.value).collect();
        choices.retain(|choice| allowed.contains(&choice.value));
    }
    Some(choices)
}

fn listed<'d, T: Constant<'d>>(part: Node<'d>) -> Option<Vec<Choice<T>>> {
    let values: Vec<Node<'d>> = match part.get("const") {
        Some(value) => vec![value],
        None => part.get("enum")?.items().collect(),
    };
    if values
        .iter()
        .any(|value| value.as_u64().is_some() && value.as_i64().is_none())
    {
        return None;
    }
    let mut names = NAME_LISTS.into_iter().flat_map(|list| part.items_of(list));
    let choices = values.into_iter().filter_map(|value| {
        let name = names.next().and_then(Node::as_str);
        let value = T::read(value)?;
        let name = name.map_or_else(|| value.to_string(), str::to_owned);
        Some(Choice {
            value,
            name,
            description: String::new(),
        })
    });
    Some(choices.collect())
}
