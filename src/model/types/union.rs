//! The enums of `oneOf`, `anyOf` and lists of types.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use super::graph::Form;
use super::interner::{Interner, Wanted};
use super::place::{self, Place};
use super::{Selection, TypeId, Union, Variant, object, shape};
use crate::document::{Kind, Node, NodeId, Schema};

/// The order in which serde must try variants: it would also read an array as a struct, an object
/// as an enum of strings, and an integer as a float.
const TRIAL_ORDER: [Kind; 6] = [
    Kind::Boolean,
    Kind::Integer,
    Kind::Number,
    Kind::Array,
    Kind::Object,
    Kind::String,
];

/// A variant, with the JSON types of its values; none if it can hold any.
type Candidate<'d> = (Variant<'d>, Vec<Kind>);

impl<'d> Interner<'d> {
    /// One variant for each branch, which also holds what the schema says beside the union.
    pub(super) fn union(&mut self, wanted: &Wanted<'d>, union: Node<'d>) -> Union<'d> {
        let discriminator = discriminator(&wanted.schema);
        let tags = Tags::of(&wanted.schema);
        let mut candidates: IndexMap<TypeId, Candidate<'d>> = IndexMap::new();
        for branch in shape::branches(&wanted.schema, union) {
            let node = branch.node();
            let kinds = json_types(&branch);
            let label = self.places.label(node);
            let mut variant = self.variant(wanted, branch, None, label);
            variant.description = object::description(&Schema::new(node));
            let (variant, _) = candidates
                .entry(variant.link.id)
                .or_insert((variant, kinds));
            variant.branches.push(node.pointer());
            if discriminator.is_some() {
                variant.tags.extend(tags.of_branch(node));
            }
        }
        let mut candidates: Vec<_> = candidates.into_values().collect();
        let selection = if are_disjoint(&candidates) {
            candidates.sort_by_key(|(_, kinds)| kinds.iter().map(|&kind| trial_rank(kind)).max());
            Selection::JsonType
        } else {
            candidates.sort_by_key(|(variant, _)| self.is_any(variant.link.id));
            discriminator.map_or(Selection::Schema, Selection::Discriminator)
        };
        let variants = candidates.into_iter().map(|(variant, _)| variant).collect();
        Union {
            variants,
            selection,
        }
    }

    /// One variant for each JSON type.
    pub(super) fn mixed(&mut self, wanted: &Wanted<'d>, kinds: &[Kind]) -> Union<'d> {
        let kinds = TRIAL_ORDER.into_iter().filter(|kind| kinds.contains(kind));
        let variants = kinds.map(|kind| {
            self.variant(
                wanted,
                wanted.schema.clone(),
                Some(kind),
                Place::new(kind.name()),
            )
        });
        Union {
            variants: variants.collect(),
            selection: Selection::JsonType,
        }
    }

    pub(super) fn variant(
        &mut self,
        union: &Wanted<'d>,
        schema: Schema<'d>,
        only: Option<Kind>,
        label: Place,
    ) -> Variant<'d> {
        let place = Some(self.place(union).join(&label));
        Variant {
            name: String::new(),
            description: String::new(),
            link: self
                .without_null(Wanted {
                    schema,
                    only,
                    place,
                    form: Form::Plain,
                })
                .into(),
            branches: Vec::new(),
            tags: Vec::new(),
            label,
        }
    }
}

fn trial_rank(kind: Kind) -> Option<usize> {
    TRIAL_ORDER.iter().position(|&other| other == kind)
}

/// The JSON types that the values of a branch can have; none if nothing limits them.
fn json_types(branch: &Schema<'_>) -> Vec<Kind> {
    let own = shape::kinds(branch);
    if !own.is_empty() {
        return own;
    }
    let mut kinds = Vec::new();
    for schema in shape::with_branches(branch) {
        let own = shape::kinds(&schema);
        if own.is_empty() && shape::open_unions(&schema).is_empty() {
            return Vec::new();
        }
        kinds.extend(own);
    }
    kinds.sort_unstable();
    kinds.dedup();
    kinds
}

fn are_disjoint(candidates: &[Candidate<'_>]) -> bool {
    let mut seen = HashSet::new();
    let mut lists = candidates.iter().map(|(_, kinds)| kinds);
    lists.all(|kinds| !kinds.is_empty() && kinds.iter().all(|&kind| seen.insert(kind)))
}

/// The name of the member that tells the branches or subtypes of a schema apart.
pub(super) fn discriminator<'d>(schema: &Schema<'d>) -> Option<&'d str> {
    let declared = schema.keyword("discriminator")?;
    declared.text("propertyName").or(declared.as_str())
}

/// The values of a discriminator.
pub(super) struct Tags<'d> {
    member: &'d str,
    mapped: HashMap<NodeId, Vec<&'d str>>,
}

impl<'d> Tags<'d> {
    pub fn of(schema: &Schema<'d>) -> Self {
        let mut mapped: HashMap<_, Vec<_>> = HashMap::new();
        let declared = schema.keywords("discriminator");
        for (tag, target) in declared.flat_map(|it| it.entries_of("mapping")) {
            mapped.entry(target.resolve().id()).or_default().push(tag);
        }
        Self {
            member: discriminator(schema).unwrap_or_default(),
            mapped,
        }
    }

    /// Those that stand for a branch: the ones mapped to it, else the one it fixes, else its name.
    pub fn of_branch(&self, branch: Node<'d>) -> Vec<&'d str> {
        let target = branch.resolve();
        let unmapped = || {
            let fixed = || place::constant(&Schema::new(branch).property(self.member)?);
            let tag = target.text("x-ms-discriminator-value").or_else(fixed);
            Vec::from_iter(tag.or(target.component_name()))
        };
        self.mapped
            .get(&target.id())
            .cloned()
            .unwrap_or_else(unmapped)
    }
}
