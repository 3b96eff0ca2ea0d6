//! Finds which new alternative stands for each old one, whatever their order and names.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use super::reader::Reader;
use super::shape::Shape;
use super::types::Types;
use crate::diff::tree::{canonical, equivalent};

/// How many levels of properties and items tell alternatives apart.
const DEPTH: usize = 2;

const TELLING: [&str; 6] = [
    "format",
    "pattern",
    "minimum",
    "maximum",
    "minLength",
    "maxLength",
];

/// Gives each shape one type, and joins enums of the same type, so that a list of types or of
/// values meets the `oneOf` that says the same.
pub fn by_type(shapes: Vec<Shape<'_>>) -> Vec<Shape<'_>> {
    let mut result = Vec::<Shape>::new();
    for shape in shapes {
        for types in shape.types.split() {
            let mut single = Shape {
                types,
                ..shape.clone()
            };
            if let Some(values) = &mut single.values {
                values.retain(|text| {
                    serde_json::from_str(text).is_ok_and(|value| Types::of(&value).meets(types))
                });
            }
            let same_type = result.iter_mut().filter(|other| other.types == types);
            match (
                same_type.filter_map(|other| other.values.as_mut()).next(),
                &single.values,
            ) {
                (Some(joined), Some(values)) => joined.extend(values.iter().cloned()),
                _ => result.push(single),
            }
        }
    }
    result
}

type Side<'s, 'd> = (&'s Reader<'d>, &'s [Shape<'d>]);

/// For each old shape, the index of its successor.
pub fn partners<'d>(old: Side<'_, 'd>, new: Side<'_, 'd>) -> Vec<Option<usize>> {
    let [old_traits, new_traits] = [old, new].map(|(reader, shapes)| {
        shapes
            .iter()
            .map(|shape| traits(reader, shape))
            .collect::<Vec<_>>()
    });
    let mut candidates = Vec::new();
    for (i, before) in old.1.iter().enumerate() {
        let alike: Vec<_> = (0..new.1.len())
            .filter(|j| old_traits[i] == new_traits[*j])
            .collect();
        for (j, after) in new
            .1
            .iter()
            .enumerate()
            .filter(|(_, after)| before.types.meets(after.types))
        {
            let likeness = likeness(&old_traits[i], &new_traits[j]);
            let same_name = before.name().is_some() && before.name() == after.name();
            // Only a full comparison tells apart those that differ deep down.
            let rivals = alike.len() > 1 && alike.contains(&j);
            let identical =
                rivals && equivalent((old.0.tree, before.node), (new.0.tree, after.node));
            candidates.push(((identical, alike.contains(&j), same_name, likeness), i, j));
        }
    }
    candidates.sort_by_key(|(rank, ..)| std::cmp::Reverse(*rank));

    let mut partners = vec![None; old.1.len()];
    let mut taken = HashSet::new();
    for (_, i, j) in candidates {
        if partners[i].is_none() && taken.insert(j) {
            partners[i] = Some(j);
        }
    }
    partners
}

/// The share of traits that two shapes have in common, in thousandths.
fn likeness(old: &HashSet<u64>, new: &HashSet<u64>) -> usize {
    let common = old.intersection(new).count();
    common * 1000 / (old.len() + new.len() - common)
}

/// Hashes of the facts about a shape. It has at least one, its type.
fn traits<'d>(reader: &Reader<'d>, shape: &Shape<'d>) -> HashSet<u64> {
    let mut found = HashSet::new();
    collect(reader, shape, 0, DEPTH, &mut found);
    found
}

fn collect<'d>(
    reader: &Reader<'d>,
    shape: &Shape<'d>,
    path: u64,
    depth: usize,
    found: &mut HashSet<u64>,
) {
    found.insert(hash((path, shape.types)));
    found.extend(
        shape
            .values
            .iter()
            .flatten()
            .map(|value| hash((path, value))),
    );
    found.extend(
        shape
            .required()
            .iter()
            .map(|name| hash((path, "required", name))),
    );
    for keyword in TELLING {
        found.extend(
            shape
                .values_of(keyword)
                .map(|value| hash((path, keyword, canonical(value)))),
        );
    }
    if depth > 0 {
        let items = shape.values_of("items").map(|items| ("[]", vec![items]));
        for (name, nodes) in shape.properties().into_iter().chain(items) {
            // Properties are many, so they use up the depth faster than items do.
            let left = if name == "[]" { depth - 1 } else { 0 };
            collect(
                reader,
                &reader.shape_of(&nodes),
                hash((path, name)),
                left,
                found,
            );
        }
    }
}

fn hash(fact: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(fact)
}
