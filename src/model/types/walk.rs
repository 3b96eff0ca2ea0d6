//! Walks of a graph that is given as the targets of each node. None of them recurses.

use super::TypeId;

/// The nodes in the order in which a depth-first walk is done with them.
pub(super) fn finishing_order(edges: &[Vec<TypeId>]) -> Vec<TypeId> {
    let mut order = Vec::with_capacity(edges.len());
    let mut visited = vec![false; edges.len()];
    for start in 0..edges.len() {
        if std::mem::replace(&mut visited[start], true) {
            continue;
        }
        let mut path = vec![(TypeId(start), edges[start].iter())];
        while let Some((id, targets)) = path.last_mut() {
            if let Some(&next) = targets.find(|target| !visited[target.0]) {
                visited[next.0] = true;
                path.push((next, edges[next.0].iter()));
            } else {
                order.push(*id);
                path.pop();
            }
        }
    }
    order
}

/// For each node, one member of its strongly connected component (Kosaraju's algorithm).
pub(super) fn cycle_groups(edges: &[Vec<TypeId>], order: &[TypeId]) -> Vec<Option<TypeId>> {
    let holders = reversed(edges);
    let mut groups = vec![None; edges.len()];
    for &leader in order.iter().rev() {
        let mut waiting = vec![leader];
        while let Some(id) = waiting.pop() {
            if groups[id.0].is_none() {
                groups[id.0] = Some(leader);
                waiting.extend(&holders[id.0]);
            }
        }
    }
    groups
}

/// For each node, those that have it as a target.
pub(super) fn reversed(edges: &[Vec<TypeId>]) -> Vec<Vec<TypeId>> {
    let mut holders = vec![Vec::new(); edges.len()];
    for (index, targets) in edges.iter().enumerate() {
        for target in targets {
            holders[target.0].push(TypeId(index));
        }
    }
    holders
}
