//! Inheritance: a base with a `discriminator`, and the schemas that extend it through `allOf`.

use std::collections::HashMap;

use super::graph::Form;
use super::interner::{Interner, Wanted};
use super::place::Place;
use super::{Selection, Union, union};
use crate::document::{Document, Kind, Node, NodeId, Schema};

/// For each base, all the components that extend it, directly or not.
pub(super) type Subtypes<'d> = HashMap<NodeId, Vec<Node<'d>>>;

pub(super) fn subtypes(document: &Document) -> Subtypes<'_> {
    let is_tagged_object = |node: Node<'_>| {
        let schema = Schema::new(node);
        schema.origin() == node
            && schema.kind() == Some(Kind::Object)
            && union::discriminator(&schema).is_some()
    };
    let components = document.root().get("components");
    let schemas = components
        .into_iter()
        .flat_map(|it| it.entries_of("schemas"));
    let mut subtypes = Subtypes::new();
    for (_, node) in schemas.filter(|&(_, node)| is_tagged_object(node)) {
        for &base in Schema::new(node).parts() {
            if base != node && base.component_name().is_some() && is_tagged_object(base) {
                subtypes.entry(base.id()).or_default().push(node);
            }
        }
    }
    subtypes
}

impl<'d> Interner<'d> {
    /// The base comes first and has no tag, so it takes the values that no subtype claims.
    pub(super) fn family(&mut self, wanted: &Wanted<'d>) -> Union<'d> {
        let base = wanted.schema.node();
        let subtypes = self.subtypes.get(&base.id()).cloned().unwrap_or_default();
        let tags = union::Tags::of(&wanted.schema);
        let variants = [base].into_iter().chain(subtypes).map(|node| {
            let label = Place::new(node.component_name().unwrap_or_default());
            let mut variant = self.variant(wanted, Schema::new(node), None, label);
            variant.branches.push(node.pointer());
            if node != base {
                variant.tags = tags.of_branch(node);
            }
            variant
        });
        Union {
            variants: variants.collect(),
            selection: union::discriminator(&wanted.schema)
                .map_or(Selection::Schema, Selection::Discriminator),
        }
    }

    /// `wanted`, widened to its subtypes if it has any.
    pub(super) fn with_subtypes(&self, mut wanted: Wanted<'d>) -> Wanted<'d> {
        if self.subtypes.contains_key(&wanted.schema.origin().id()) {
            wanted.form = Form::Family;
        }
        wanted
    }
}
