//! Finds inline schemas that are written out again and again, so that they are compiled once.
//!
//! Each twin keeps its own name, as an alias.

use std::collections::HashMap;

use super::walk::finishing_order;
use super::{Body, Choice, Definition, Type, TypeId, Types};

/// With fewer types than this, the time saved is not worth the indirection.
const MANY: usize = 200;

pub(super) fn mark(types: &mut Types<'_>) {
    if types.definitions().count() < MANY {
        return;
    }
    let children: Vec<_> = types.nodes.iter().map(Type::children).collect();
    // Each type's class is the first type that was found to be like it.
    let mut classes: Vec<TypeId> = types.ids().collect();
    let mut known = HashMap::new();
    for id in finishing_order(&children) {
        if let Some(outline) = outline(&types[id]) {
            let parts: Vec<_> = children[id.0]
                .iter()
                .map(|child| classes[child.0])
                .collect();
            classes[id.0] = *known.entry((outline, parts)).or_insert(id);
        }
    }
    let mut named: Vec<_> = types.definitions_mut().collect();
    named.sort_by(|(_, a), (_, b)| (a.name.len(), &a.name).cmp(&(b.name.len(), &b.name)));
    let mut originals = HashMap::new();
    for (id, definition) in named {
        let original = *originals.entry(classes[id.0]).or_insert(id);
        definition.twin_of = Some(original).filter(|&original| original != id);
    }
}

/// All that is written for a type, but for its name and the types in it. `None` if it is unique.
fn outline(node: &Type<'_>) -> Option<String> {
    match node {
        Type::Any | Type::Scalar(_) => Some(format!("{node:?}")),
        Type::Nullable(_) => Some("nullable".to_owned()),
        Type::List(_) => Some("list".to_owned()),
        Type::Map(_) => Some("map".to_owned()),
        Type::Alias(_) => None,
        Type::Named(definition) => named_outline(definition),
    }
}

fn named_outline(definition: &Definition<'_>) -> Option<String> {
    Some(match &definition.body {
        _ if definition.is_component => return None,
        Body::Struct(body) => {
            let members = body.members.iter();
            let members = members.map(|it| {
                (
                    it.wire_name,
                    &it.name,
                    &it.description,
                    &it.presence,
                    it.link.boxed,
                )
            });
            let rest = body.rest.as_ref().map(|rest| &rest.name);
            format!("struct {:?} {rest:?}", members.collect::<Vec<_>>())
        }
        Body::Strings(choices) => choices_outline(choices),
        Body::Integers(choices) => choices_outline(choices),
        Body::Union(union) if union.selection == super::Selection::JsonType => {
            let variants = union
                .variants
                .iter()
                .map(|it| (&it.name, &it.description, it.link.boxed));
            format!("union {:?}", variants.collect::<Vec<_>>())
        }
        // The first is read by its own schemas, and an alias cannot construct the others.
        Body::Union(_) | Body::Tuple(_) | Body::Newtype(_) => return None,
    })
}

fn choices_outline<T: std::fmt::Debug>(choices: &[Choice<T>]) -> String {
    format!("enum {choices:?}")
}
