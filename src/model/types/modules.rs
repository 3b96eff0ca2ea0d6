//! Decides which file each type is written to.

use super::{Root, Type, TypeId, Types};

/// The module of types that several others use.
const SHARED: &str = "shared";

/// A type goes to the module whose operations name it. One that is only nested goes with the types
/// that hold it. Where that leaves several modules, it is shared.
pub(super) fn assign(types: &mut Types<'_>, roots: &[Root<'_>]) {
    let mut modules: Vec<Option<&str>> = vec![None; types.nodes.len()];
    let roots = (0..)
        .map(TypeId)
        .zip(roots.iter().map(|root| root.module.as_str()));
    spread(
        types,
        &mut modules,
        roots.collect(),
        |id| !matches!(types[id], Type::Named(_)),
        |_| true,
    );

    let is_settled: Vec<bool> = types
        .ids()
        .map(|id| matches!(types[id], Type::Named(_)) && modules[id.0].is_some())
        .collect();
    let settled = types.ids().filter(|id| is_settled[id.0]);
    let nested = settled.flat_map(|id| {
        let module = modules[id.0].unwrap_or(SHARED);
        types[id]
            .children()
            .into_iter()
            .map(move |child| (child, module))
    });
    let nested = nested.collect();
    spread(
        types,
        &mut modules,
        nested,
        |_| true,
        |id| !is_settled[id.0],
    );

    for (id, definition) in types.definitions_mut() {
        definition.module = modules[id.0].unwrap_or(SHARED).to_owned();
    }
}

/// Carries modules down the graph. A type changes at most twice, so this takes linear time.
fn spread<'m>(
    types: &Types<'_>,
    modules: &mut [Option<&'m str>],
    mut waiting: Vec<(TypeId, &'m str)>,
    passes_on: impl Fn(TypeId) -> bool,
    may_change: impl Fn(TypeId) -> bool,
) {
    while let Some((id, offered)) = waiting.pop() {
        let module = match modules[id.0] {
            Some(current) if current != offered => SHARED,
            _ => offered,
        };
        if may_change(id) && modules[id.0].replace(module) != Some(module) && passes_on(id) {
            waiting.extend(
                types[id]
                    .children()
                    .into_iter()
                    .map(|child| (child, module)),
            );
        }
    }
}
