//! Tells which resource a schema represents.

use std::collections::{BTreeSet, HashMap};

use indexmap::IndexMap;
use serde_json::Value;

use super::bodies::{Data, Input, Success};
use super::outline::Outline;
use super::routes::same_words;
use super::{ResourceId, shapes};
use crate::document::{Node, Operation, Schema};
use crate::profile::Layout;

/// An index of the resources by their representations.
pub struct Targets<'a, 'd> {
    outlines: &'a [Outline<'d>],
    layout: &'a Layout,
    by_origin: HashMap<Node<'d>, BTreeSet<ResourceId>>,
    by_member: HashMap<&'d str, BTreeSet<ResourceId>>,
}

/// The resources that a schema may represent.
pub struct Candidates {
    pub resources: Vec<ResourceId>,
    /// Whether the schema is a representation, or a copy of one. Otherwise it only fits into one.
    pub certain: bool,
}

/// What `/things/{x}/segment` answers with.
#[derive(Clone, Copy)]
pub struct RelationshipUrl {
    /// `None` when no operation on it shows a resource, or when several resources fit.
    pub target: Option<ResourceId>,
    pub many: bool,
    /// Whether it answers with a representation of the target, and not with a part of one.
    pub certain: bool,
}

/// For each resource, its relationship URLs by their last segment.
pub type RelationshipUrls = Vec<IndexMap<String, RelationshipUrl>>;

impl<'a, 'd> Targets<'a, 'd> {
    pub fn new(outlines: &'a [Outline<'d>], layout: &'a Layout) -> Self {
        let mut by_origin: HashMap<_, BTreeSet<_>> = HashMap::new();
        let mut by_member: HashMap<_, BTreeSet<_>> = HashMap::new();
        for (index, outline) in outlines.iter().enumerate() {
            for schema in [&outline.detail, &outline.summary] {
                by_origin
                    .entry(schema.origin())
                    .or_default()
                    .insert(ResourceId(index));
                for name in shapes::members(schema).into_keys() {
                    by_member.entry(name).or_default().insert(ResourceId(index));
                }
            }
        }
        Self {
            outlines,
            layout,
            by_origin,
            by_member,
        }
    }

    /// `called` is the name under which the schema appears. It only parts identical twins.
    pub fn identify(&self, schema: &Schema<'d>, called: &str) -> Candidates {
        let same_origin = self.by_origin.get(&schema.origin());
        let mut resources: Vec<ResourceId> = match same_origin {
            Some(resources) => resources.iter().copied().collect(),
            None => self.with_members_of(schema),
        };
        let mut narrow = |keep: &dyn Fn(&Outline<'d>) -> bool| {
            let kept: Vec<_> = (resources.iter().copied())
                .filter(|id| keep(&self.outlines[id.0]))
                .collect();
            let any = !kept.is_empty();
            if any {
                resources = kept;
            }
            any
        };
        narrow(&|outline| outline.detail.origin() == schema.origin());
        let names = member_names(schema);
        let same_names = narrow(&|outline| outline.either(|it| member_names(it) == names));
        let contents = member_contents(schema);
        narrow(&|outline| outline.either(|it| member_contents(it) == contents));
        narrow(&|outline| {
            same_words(called, &outline.name) || same_words(called, outline.routes.noun())
        });
        Candidates {
            resources,
            certain: same_origin.is_some() || (same_names && schema.name().is_none()),
        }
    }

    /// The resources that have every member of the schema.
    fn with_members_of(&self, schema: &Schema<'d>) -> Vec<ResourceId> {
        let names = member_names(schema);
        let holders: Option<Vec<_>> = names.iter().map(|name| self.by_member.get(name)).collect();
        let holders = holders
            .filter(|_| names.contains(self.layout.id))
            .unwrap_or_default();
        let fewest = holders.iter().min_by_key(|resources| resources.len());
        (fewest.into_iter().copied().flatten().copied())
            .filter(|id| holders.iter().all(|resources| resources.contains(id)))
            .collect()
    }

    pub fn of_relationship_urls(&self) -> RelationshipUrls {
        let of_outline = |outline: &Outline<'d>| {
            (outline.routes.on_relationships.iter())
                .filter_map(|(segment, operations)| {
                    Some((segment.clone(), self.of_url(segment, operations)?))
                })
                .collect()
        };
        self.outlines.iter().map(of_outline).collect()
    }

    fn of_url(&self, segment: &str, operations: &[Operation<'d>]) -> Option<RelationshipUrl> {
        let mut in_order: Vec<&Operation> = operations.iter().collect();
        in_order.sort_by_key(|operation| operation.method != "get");
        let shown = in_order.iter().find_map(|operation| {
            let data = Success::of(operation, 200, self.layout)?.data;
            let Candidates { resources, certain } = self.identify(data.resource()?, segment);
            let target = match resources[..] {
                [only] => Some(only),
                _ => None,
            };
            let many = matches!(data, Data::Page(_)) || operation.method == "post";
            Some(RelationshipUrl {
                target,
                many,
                certain,
            })
        });
        shown.or_else(|| {
            let many = in_order.iter().find_map(|operation| {
                match Input::of_many(operation, self.layout).0 {
                    Input::Array(_) => Some(true),
                    Input::Object(_) | Input::Scalar(_) => Some(false),
                    _ => None,
                }
            })?;
            Some(RelationshipUrl {
                target: None,
                many,
                certain: false,
            })
        })
    }
}

impl<'d> Outline<'d> {
    fn either(&self, test: impl Fn(&Schema<'d>) -> bool) -> bool {
        test(&self.summary) || test(&self.detail)
    }
}

fn member_names<'d>(schema: &Schema<'d>) -> BTreeSet<&'d str> {
    shapes::members(schema).into_keys().collect()
}

fn member_contents<'d>(schema: &Schema<'d>) -> HashMap<&'d str, Value> {
    (shapes::members(schema).into_iter())
        .map(|(name, property)| (name, property.schema().origin().to_json()))
        .collect()
}
