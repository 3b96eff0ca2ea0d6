//! Requests that match no operation: probes, the document, and the refusals of the router.

use http::header::ALLOW;
use http::request::Parts;
use http::{HeaderValue, Method, StatusCode};

use super::Visit;
use super::caching::Audience;
use super::docs::File;
use super::pipeline::Pipeline;
use crate::context::Environment;
use crate::error::{Code, Error, Result};
use crate::reply::Reply;
use crate::router::Match;

const READS: [Method; 2] = [Method::GET, Method::HEAD];

/// Answers a request for a path that the document does not declare.
pub(super) async fn answer(pipeline: &Pipeline, visit: &Visit) -> Result<Reply> {
    let (head, wire, base_path) = (
        &visit.head,
        pipeline.environment.wire,
        pipeline.environment.api.base_path,
    );
    let (path, exchange) = (head.uri.path(), pipeline.exchange(visit));
    let is_read = READS.contains(&head.method);
    if let Some(probe) = pipeline.shared.probes.at(path) {
        return if is_read {
            probe.answer(pipeline).await
        } else {
            wrong_method(pipeline, head, &READS, &[])
        };
    }
    if let Some(mut reply) = wire.own(&exchange) {
        if !is_read {
            return wrong_method(pipeline, head, &READS, &[]);
        }
        wire.finish(&exchange, &mut reply);
        return pipeline
            .shared
            .caching
            .present(head, &Audience::anyone(), reply);
    }
    if is_document_path(pipeline, path) {
        return serve_file(pipeline, head, pipeline.docs.negotiate(head));
    }
    if let Some(version) = other_version(base_path, path) {
        let served = pipeline.shared.base_paths.join("` or `");
        let message = format!("There is no version `{version}` of this API. Use `{served}`.");
        return Err(Error::new(wire.conventions().other_version, message));
    }
    let document = format!("{base_path}{}", wire.conventions().document_route);
    let document = if document.is_empty() { "/" } else { &document };
    Err(Error::not_found(format!(
        "There is nothing at `{path}`. The document at `{document}` lists the paths."
    )))
}

/// Whether a request reads the document, though the router has found an operation on `/` for it.
/// Such a one keeps its own method and its own URL, which ends in a slash.
pub(super) fn is_for_document(pipeline: &Pipeline, head: &Parts, found: &Match) -> bool {
    let path = head.uri.path();
    let is_on_root = |index: usize| {
        let pointer = pipeline.environment.operations[index].pointer;
        pointer.starts_with("/paths/~1/")
    };
    is_document_path(pipeline, path)
        && READS.contains(&head.method)
        && match found {
            Match::Found { index, .. } => is_on_root(*index) && !path.ends_with('/'),
            Match::WrongMethod { .. } | Match::NotFound => true,
        }
}

fn is_document_path(pipeline: &Pipeline, path: &str) -> bool {
    let Environment { api, wire, .. } = pipeline.environment;
    let route = path
        .strip_suffix('/')
        .unwrap_or(path)
        .strip_prefix(api.base_path);
    route == Some(wire.conventions().document_route)
}

pub(super) fn serve_file(pipeline: &Pipeline, head: &Parts, file: Result<&File>) -> Result<Reply> {
    if !READS.contains(&head.method) {
        return wrong_method(pipeline, head, &READS, &[]);
    }
    pipeline
        .shared
        .caching
        .present(head, &Audience::anyone(), file?.reply(&head.headers))
}

/// Answers a method that the path does not declare. `indexes` are those of the path's operations.
pub(super) fn wrong_method(
    pipeline: &Pipeline,
    head: &Parts,
    allowed: &[Method],
    indexes: &[usize],
) -> Result<Reply> {
    let allowed = allowed
        .iter()
        .map(Method::as_str)
        .collect::<Vec<_>>()
        .join(", ");
    let allow = HeaderValue::from_str(&allowed)?;
    let method = &head.method;
    if method == Method::OPTIONS {
        let mut reply = Reply::new(StatusCode::NO_CONTENT);
        reply.headers.insert(ALLOW, allow);
        return Ok(reply);
    }
    let mut stored = indexes
        .iter()
        .filter_map(|index| pipeline.environment.operations[*index].stored.as_ref());
    let is_write = matches!(
        *method,
        Method::POST | Method::PUT | Method::PATCH | Method::DELETE
    );
    let error = if is_write && stored.any(|stored| stored.relationship.is_some()) {
        let code = pipeline
            .environment
            .wire
            .conventions()
            .undeclared_relationship_write;
        Error::new(
            code,
            format!("This relationship cannot be changed with {method}. Its URL takes {allowed}."),
        )
    } else {
        Error::new(
            Code::MethodNotAllowed,
            format!("This URL does not take {method}. It takes {allowed}."),
        )
    };
    Err(error.with_header(ALLOW, allow))
}

/// The version that a path has where the base path has another.
fn other_version<'p>(base_path: &str, path: &'p str) -> Option<&'p str> {
    let is_version = |segment: &str| {
        segment
            .strip_prefix('v')
            .is_some_and(|rest| rest.starts_with(|first: char| first.is_ascii_digit()))
    };
    let (ours, theirs) = base_path
        .split('/')
        .zip(path.split('/'))
        .find(|(ours, theirs)| ours != theirs)?;
    (is_version(ours) && is_version(theirs)).then_some(theirs)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_version_in_the_place_of_ours_is_another_version() {
        assert_eq!(other_version("/v1", "/v10/things"), Some("v10"));
        assert_eq!(other_version("/api/v2", "/api/v1"), Some("v1"));
        for (base_path, path) in [
            ("/v1", "/v1/v2"),
            ("/v1", "/videos"),
            ("/api/v2", "/v1"),
            ("", "/v2"),
        ] {
            assert_eq!(other_version(base_path, path), None, "{path}");
        }
    }
}
