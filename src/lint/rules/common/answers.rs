//! The bodies in which an operation answers with resources, or with a failure.

use crate::lint::rules::prelude::*;

/// Whether it is a `POST` of one new resource.
pub fn creates(endpoint: &Endpoint<'_>) -> bool {
    let is_list = |body: &Schema<'_>| {
        let mut lists = ["data", "results", "items"].iter();
        body.items().is_some() || lists.any(|it| body.property(it).is_some_and(is_array))
    };
    let answers_with_list = || endpoint.response_schema(200).is_some_and(|it| is_list(&it));
    endpoint.method == "post"
        && match endpoint.target {
            Target::Collection | Target::ToMany if endpoint.response(201).is_some() => true,
            Target::Collection => endpoint.response(207).is_none() && !answers_with_list(),
            _ => false,
        }
}

/// Each shape of the successes that hold one resource.
pub fn item_bodies<'d>(endpoint: &Endpoint<'d>) -> Vec<Schema<'d>> {
    let is_one = matches!(endpoint.target, Target::Item | Target::ToOne);
    let shows_one = is_one && matches!(endpoint.method, "get" | "put" | "patch");
    shapes_of(endpoint, shows_one || creates(endpoint))
}

/// Each shape of the successes that hold a page. The service's index is none.
pub fn page_bodies<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>) -> Vec<Schema<'d>> {
    let is_many = matches!(endpoint.target, Target::Collection | Target::ToMany);
    let is_own = || context.resources.answered.contains(endpoint);
    shapes_of(endpoint, is_many && endpoint.method == "get" && !is_own())
}

fn shapes_of<'d>(endpoint: &Endpoint<'d>, applies: bool) -> Vec<Schema<'d>> {
    let statuses = ["200", "201", "2XX"].into_iter().filter(|_| applies);
    shapes(statuses.filter_map(|status| endpoint.response(status)))
}

/// Each shape of the JSON bodies of the failures.
pub fn failure_bodies<'d>(endpoint: &Endpoint<'d>) -> Vec<Schema<'d>> {
    shapes(endpoint.failures().map(|(_, response)| response))
}

/// Each shape of the JSON of these responses or request bodies.
pub fn shapes<'d>(owners: impl IntoIterator<Item = Node<'d>>) -> Vec<Schema<'d>> {
    let bodies = owners.into_iter().filter_map(json_schema);
    let shapes = bodies.flat_map(|body| variants(&body));
    shapes.filter(|shape| !shape.is_broken()).collect()
}

/// The request body and the responses.
pub fn messages<'d>(endpoint: &Endpoint<'d>) -> impl Iterator<Item = Node<'d>> + use<'d> {
    let responses = endpoint.responses().into_iter();
    (endpoint.request_body().into_iter()).chain(responses.map(|(_, response)| response))
}

/// The resources that an operation shows, under a guideline whose pages hold them in `page`.
pub fn bare_resources<'d>(
    context: &Context<'_, 'd>,
    endpoint: &Endpoint<'d>,
    page: &str,
) -> Vec<Schema<'d>> {
    let mut resources = item_bodies(endpoint);
    resources.retain(|body| wrapper(body).is_none() && !contradicts(body, Kind::Object));
    let pages = page_bodies(context, endpoint).into_iter();
    let listed = pages.filter_map(|body| body.property(page)?.items());
    resources.extend(listed.filter(|it| it.kind() == Some(Kind::Object) && !it.is_broken()));
    resources
}

/// Reports a resource that stands in an envelope.
pub fn check_bare<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for body in item_bodies(endpoint) {
        if let Some(name) = wrapper(&body) {
            report
                .add(
                    body.origin(),
                    format!("the resource is wrapped in `{name}`"),
                )
                .help("answer with the resource itself");
        }
    }
}

fn wrapper(body: &Schema<'_>) -> Option<&'static str> {
    let holds_resource = |name: &&str| body.property(name).is_some_and(|it| has(&it, "id"));
    let wrapper = ["data", "result", "item"].into_iter().find(holds_resource);
    wrapper.filter(|_| !has(body, "id"))
}

/// Holds each entry of the array `list` in a body to `entry`, and returns their schema.
pub fn check_entries<'d>(
    body: &Schema<'d>,
    list: &str,
    entry: &Members,
    report: &mut Report<'d>,
) -> Option<Schema<'d>> {
    let entries = body.property(list)?.items()?;
    entry.check(&entries, false, report);
    Some(entries)
}

pub fn has(schema: &Schema<'_>, member: &str) -> bool {
    schema.property(member).is_some()
}

pub fn is_array(schema: Schema<'_>) -> bool {
    schema.kind() == Some(Kind::Array)
}
