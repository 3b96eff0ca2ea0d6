//! Decides which resources and members of a spec are those that were stored before.
//!
//! An `x-eads-renamed-from` counts once. The model records it, and from then on it is a leftover:
//! otherwise two swapped names would swap back at every run.

use std::collections::{HashMap, HashSet};

use super::model::{Member, Table};
use crate::model::resources::{Field, Resource};

/// The names by which something is known, the most telling first.
struct Identity<'a, const N: usize> {
    names: [&'a str; N],
    renamed_from: Option<&'a str>,
}

/// For each resource, its table of before.
pub(super) fn earlier_tables<'m>(
    resources: &[Resource<'_>],
    tables: &'m [Table],
) -> Vec<Option<&'m Table>> {
    let now = resources.iter().map(|resource| Identity {
        names: [&resource.collection, &resource.name],
        renamed_from: resource.renamed_from.as_deref(),
    });
    let before = tables.iter().map(|table| Identity {
        names: [&table.collection, &table.resource],
        renamed_from: table.renamed_from.as_deref(),
    });
    pair(&Vec::from_iter(now), &Vec::from_iter(before), tables)
}

/// For each field, its member of before.
pub(super) fn earlier_members<'m>(
    fields: &[Field<'_>],
    members: &'m [Member],
) -> Vec<Option<&'m Member>> {
    let now = fields.iter().map(|field| Identity {
        names: [&field.name],
        renamed_from: field.renamed_from.as_deref(),
    });
    let before = members.iter().map(|member| Identity {
        names: [&member.field],
        renamed_from: member.renamed_from.as_deref(),
    });
    pair(&Vec::from_iter(now), &Vec::from_iter(before), members)
}

/// Renames claim first; what is left goes by each of its names in turn.
fn pair<'m, T, const N: usize>(
    now: &[Identity<'_, N>],
    before: &[Identity<'_, N>],
    items: &'m [T],
) -> Vec<Option<&'m T>> {
    let by_name: [HashMap<&str, usize>; N] = std::array::from_fn(|rank| {
        let names = before.iter().map(|earlier| earlier.names[rank]);
        names.zip(0..).collect()
    });
    let namesake =
        |identity: &Identity<'_, N>, rank: usize| by_name[rank].get(identity.names[rank]).copied();
    let renamed = |identity: &Identity<'_, N>| {
        let old_name = identity.renamed_from?;
        let mut namesakes = (0..N).filter_map(|rank| namesake(identity, rank));
        let leftover = namesakes.find(|&index| before[index].renamed_from == Some(old_name));
        leftover.or_else(|| {
            // A collection may be written as its path.
            let spellings = [old_name, old_name.trim_matches('/')];
            (spellings.iter())
                .find_map(|name| by_name.iter().find_map(|names| names.get(name).copied()))
        })
    };
    let mut claimed = HashSet::new();
    let mut found = vec![None; now.len()];
    for round in std::iter::once(None).chain((0..N).map(Some)) {
        for (identity, slot) in now.iter().zip(&mut found) {
            if slot.is_none() {
                let candidate = match round {
                    None => renamed(identity),
                    Some(rank) => namesake(identity, rank),
                };
                *slot = candidate.filter(|&index| claimed.insert(index));
            }
        }
    }
    (found.into_iter().map(|index| items.get(index?))).collect()
}
