//! What every rule can look at.

use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap};

use indexmap::IndexSet;

use super::endpoint::{self, Endpoint};
use crate::document::{Document, Node, Operation, Role, Shape};
use crate::model::resources::{Resources, StoredOperation};
use crate::profile::Profile;

pub struct Context<'a, 'd> {
    pub document: &'d Document,
    /// What storage covers. It leaves out paths that break the guideline, which `endpoints` has too.
    pub resources: &'a Resources<'d>,
    pub profile: Profile,
    pub endpoints: Vec<Endpoint<'d>>,
    by_template: BTreeMap<String, Vec<usize>>,
    stored: HashMap<Operation<'d>, &'a StoredOperation<'d>>,
    sent: OnceCell<IndexSet<Node<'d>>>,
    returned: OnceCell<IndexSet<Node<'d>>>,
}

impl<'a, 'd> Context<'a, 'd> {
    pub(super) fn new(
        document: &'d Document,
        resources: &'a Resources<'d>,
        profile: Profile,
    ) -> Self {
        let endpoints = document
            .operations()
            .into_iter()
            .map(Endpoint::new)
            .collect::<Vec<_>>();
        let mut by_template: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (index, endpoint) in endpoints.iter().enumerate() {
            by_template
                .entry(endpoint.template.clone())
                .or_default()
                .push(index);
        }
        let stored = resources
            .operations
            .iter()
            .map(|stored| (stored.operation, stored))
            .collect();
        let (sent, returned) = Default::default();
        let mut context = Self {
            document,
            resources,
            profile,
            endpoints,
            by_template,
            stored,
            sent,
            returned,
        };
        let targets = endpoint::classify(&context);
        for (endpoint, target) in context.endpoints.iter_mut().zip(targets) {
            endpoint.target = target;
        }
        context
    }

    /// The operations on one [`Endpoint::template`].
    pub fn at<'c>(
        &'c self,
        template: &str,
    ) -> impl Iterator<Item = &'c Endpoint<'d>> + Clone + use<'c, 'd> {
        let endpoints = &self.endpoints;
        self.by_template
            .get(template)
            .into_iter()
            .flatten()
            .map(move |&index| &endpoints[index])
    }

    pub fn find(&self, method: &str, template: &str) -> Option<&Endpoint<'d>> {
        self.at(template).find(|endpoint| endpoint.method == method)
    }

    /// One operation of each path that starts with `template`, with the rest of that path.
    pub fn below(&self, template: &str) -> impl Iterator<Item = (&str, &Endpoint<'d>)> {
        let prefix = format!("{template}/");
        let following = self.by_template.range(prefix.clone()..);
        following.map_while(move |(path, indices)| {
            Some((path.strip_prefix(&prefix)?, &self.endpoints[indices[0]]))
        })
    }

    /// What the resource model knows of an operation that storage covers.
    pub fn stored(&self, endpoint: &Endpoint<'d>) -> Option<&'a StoredOperation<'d>> {
        self.stored.get(&endpoint.operation).copied()
    }

    /// Every schema object that some request body uses, at any depth.
    pub fn sent_schemas(&self) -> &IndexSet<Node<'d>> {
        self.sent.get_or_init(|| {
            schemas_within(
                self.endpoints
                    .iter()
                    .filter_map(|endpoint| endpoint.request_body()),
            )
        })
    }

    /// Every schema object that some response uses, at any depth.
    pub fn returned_schemas(&self) -> &IndexSet<Node<'d>> {
        let responses = self
            .endpoints
            .iter()
            .flat_map(|endpoint| endpoint.responses());
        self.returned
            .get_or_init(|| schemas_within(responses.map(|(_, response)| response)))
    }
}

fn schemas_within<'d>(bodies: impl Iterator<Item = Node<'d>>) -> IndexSet<Node<'d>> {
    let media = bodies.flat_map(|body| body.entries_of("content"));
    let mut found: IndexSet<_> = media.filter_map(|(_, media)| media.get("schema")).collect();
    let mut next = 0;
    while let Some(&schema) = found.get_index(next) {
        next += 1;
        found.extend(schema.reference());
        for (key, value) in schema.entries() {
            match Role::Schema.shape_of(key) {
                Some(Shape::One(Role::Schema)) => found.extend([value]),
                Some(Shape::List(_)) => found.extend(value.items()),
                Some(Shape::Map(_)) => found.extend(value.entries().map(|(_, member)| member)),
                _ => {}
            }
        }
    }
    found
}
