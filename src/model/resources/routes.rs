//! Groups operations under the collection that their route starts with.

use std::collections::HashSet;

use indexmap::IndexMap;

use crate::document::{Operation, is_version};

/// The operations on `/things`, `/things/{x}` and `/things/{x}/segment`.
#[derive(Default)]
pub struct Routes<'d> {
    /// The collection's route without its first slash.
    pub collection: String,
    /// The collection's route. It is empty where the base path is the collection.
    pub route: String,
    pub on_collection: Vec<Operation<'d>>,
    pub on_item: Vec<Operation<'d>>,
    pub on_relationships: IndexMap<String, Vec<Operation<'d>>>,
}

/// The groups that have an item route, in the order of the document. `base_noun` names the
/// collection at the base path, where there can be one.
pub fn group<'d>(operations: Vec<Operation<'d>>, base_noun: Option<&str>) -> Vec<Routes<'d>> {
    let mut groups: IndexMap<String, Routes<'d>> = IndexMap::new();
    for operation in operations {
        let route = operation.route.trim_matches('/');
        let segments: Vec<&str> = route.split_terminator('/').collect();
        let literals = segments.iter().take_while(|segment| is_literal(segment));
        let (collection, rest) = segments.split_at(literals.count());
        if collection.is_empty() && base_noun.is_none() {
            continue;
        }
        let routes = groups.entry(collection.join("/")).or_default();
        match rest {
            [] => routes.on_collection.push(operation),
            [id] if is_parameter(id) => routes.on_item.push(operation),
            [id, segment] if is_parameter(id) && is_literal(segment) => {
                let on_segment = routes.on_relationships.entry((*segment).to_owned());
                on_segment.or_default().push(operation);
            }
            _ => {}
        }
    }
    groups
        .into_iter()
        .filter(|(_, routes)| !routes.on_item.is_empty())
        .map(
            |(collection, routes)| match base_noun.filter(|_| collection.is_empty()) {
                Some(noun) => Routes {
                    collection: noun.to_owned(),
                    ..routes
                },
                None => Routes {
                    route: format!("/{collection}"),
                    collection,
                    ..routes
                },
            },
        )
        .collect()
}

/// The `things` of each `GET /things` and `GET …/things/{x}`.
pub fn nouns<'d>(operations: &[Operation<'d>]) -> HashSet<&'d str> {
    let noun = |operation: &Operation<'d>| {
        let segments: Vec<&str> = operation.route.trim_matches('/').split('/').collect();
        match segments[..] {
            [.., noun, id] if is_parameter(id) => Some(noun),
            [.., noun] if segments.iter().all(|it| is_literal(it)) => Some(noun),
            _ => None,
        }
    };
    let reads = operations.iter().filter(|it| it.method == "get");
    reads.filter_map(noun).collect()
}

/// The last segment of a base path that is not a version.
pub fn noun_of(base_path: &str) -> Option<&str> {
    base_path
        .rsplit('/')
        .find(|segment| is_literal(segment) && !is_version(segment))
}

/// The operation with this method.
pub fn with_method<'a, 'd>(
    operations: &'a [Operation<'d>],
    method: &str,
) -> Option<&'a Operation<'d>> {
    operations
        .iter()
        .find(|operation| operation.method == method)
}

/// Whether two names differ in case and separators at most, as `lineItems` and `line-items` do.
pub fn same_words(left: &str, right: &str) -> bool {
    let letters = |name: &str| -> String {
        let kept = name.chars().filter(|c| !matches!(c, '-' | '_' | ' '));
        kept.flat_map(char::to_lowercase).collect()
    };
    left == right || letters(left) == letters(right)
}

impl Routes<'_> {
    /// The last segment of the collection's route.
    pub fn noun(&self) -> &str {
        self.collection.rsplit('/').next().unwrap_or_default()
    }
}

fn is_literal(segment: &str) -> bool {
    !segment.is_empty() && !segment.contains(['{', '}', '?', '#'])
}

fn is_parameter(segment: &str) -> bool {
    let name = segment
        .strip_prefix('{')
        .and_then(|rest| rest.strip_suffix('}'));
    name.is_some_and(is_literal)
}
