//! Groups operations under the collection that their route starts with.

use indexmap::IndexMap;

use crate::document::Operation;

/// The operations on `/things`, `/things/{x}` and `/things/{x}/segment`.
#[derive(Default)]
pub struct Routes<'d> {
    /// The collection's route without its first slash.
    pub collection: String,
    pub on_collection: Vec<Operation<'d>>,
    pub on_item: Vec<Operation<'d>>,
    pub on_relationships: IndexMap<String, Vec<Operation<'d>>>,
}

/// The groups that have an item route, in the order of the document.
pub fn group<'d>(operations: impl IntoIterator<Item = Operation<'d>>) -> Vec<Routes<'d>> {
    let mut groups: IndexMap<String, Routes<'d>> = IndexMap::new();
    for operation in operations {
        let route = operation.route.trim_matches('/');
        let segments: Vec<&str> = route.split('/').collect();
        let literals = segments.iter().take_while(|segment| is_literal(segment));
        let (collection, rest) = segments.split_at(literals.count());
        if collection.is_empty() {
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
        .map(|(collection, routes)| Routes {
            collection,
            ..routes
        })
        .collect()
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
