//! Boxes what would make a type infinite, or too large for a stack.

use super::walk::{cycle_groups, finishing_order};
use super::{Body, Type, TypeId, Types};

/// A type that is estimated at more bytes than this is boxed wherever another holds it.
const LARGE: usize = 4096;
/// The estimate for anything that is not a struct, a tuple or a union.
const SMALL: usize = 24;

/// Boxes every link on a cycle, not just one, so that the order of the spec does not matter.
pub(super) fn apply(types: &mut Types<'_>) {
    let held: Vec<Vec<TypeId>> = types.ids().map(|id| held_by(types, id)).collect();
    let order = finishing_order(&held);
    let groups = cycle_groups(&held, &order);
    let mut sizes = vec![SMALL; held.len()];
    // Whatever a type holds outside its own cycle comes earlier in the order.
    for id in order {
        let Type::Named(definition) = &mut types.nodes[id.0] else {
            continue;
        };
        let is_union = matches!(definition.body, Body::Union(_));
        let mut size = SMALL;
        for (link, target) in definition.body.links_mut().into_iter().zip(&held[id.0]) {
            link.boxed = groups[target.0] == groups[id.0] || sizes[target.0] > LARGE;
            let part = if link.boxed { SMALL } else { sizes[target.0] };
            size = if is_union {
                size.max(part)
            } else {
                size + part
            };
        }
        sizes[id.0] = size;
    }
}

fn held_by(types: &Types<'_>, id: TypeId) -> Vec<TypeId> {
    let Type::Named(definition) = &types[id] else {
        return Vec::new();
    };
    definition
        .body
        .links()
        .iter()
        .map(|link| types.without_null(link.id))
        .collect()
}
