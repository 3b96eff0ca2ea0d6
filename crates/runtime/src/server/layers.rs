//! The user's axum routes and tower layers. A service that has none never enters axum's router.

use std::sync::Arc;

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::response::{IntoResponse, Response};
use http::header::{CONTENT_ENCODING, CONTENT_LENGTH, CONTENT_TYPE};
use http::{Request, StatusCode};
use tower_service::Service;

use super::Visit;
use super::pipeline::{Pipeline, into_response};
use crate::error::{Code, Error, Result};

/// A longer text is no message for an error document.
const LONGEST_MESSAGE: usize = 4096;

pub(super) struct Layers(Router);

/// Marks a response that the API made, and that is in its final form.
#[derive(Clone, Copy)]
struct FromApi;

/// A router that hands every request to the API.
pub(super) fn api_router(pipeline: &'static Pipeline) -> Router {
    Router::new().fallback(move |request: Request<Body>| async move {
        let (mut head, body) = request.into_parts();
        let Some(outer) = head.extensions.remove::<Arc<Visit>>() else {
            return Error::internal("a layer dropped the request's extensions").into_response();
        };
        // The layers may have changed the head.
        let visit = Arc::new(Visit::new(head, outer.arrival.clone()));
        let [arrived_at, pipeline] =
            [&outer, &visit].map(|it| pipeline.version_at(it.head.uri.path()));
        let outcome = pipeline.answer(&visit, body).await;
        if let Some(index) = visit
            .operation
            .get()
            .filter(|_| arrived_at.rank == pipeline.rank)
        {
            outer.operation.get_or_init(|| *index);
        }
        let mut response =
            outcome.unwrap_or_else(|error| into_response(pipeline.error_document(&visit, &error)));
        response.extensions_mut().insert(FromApi);
        response
    })
}

impl Layers {
    pub fn new(router: Router) -> Self {
        Self(router.with_state(()))
    }

    pub fn into_router(self) -> Router {
        self.0
    }

    pub async fn call(&self, visit: &Arc<Visit>, body: Body) -> Result<Response> {
        let mut request = Request::from_parts(visit.head.clone(), body);
        request.extensions_mut().insert(Arc::clone(visit));
        let Ok(mut response) = self.0.clone().call(request).await;
        if let Some(error) = response
            .extensions_mut()
            .remove::<Arc<Error>>()
            .and_then(Arc::into_inner)
        {
            return Err(error);
        }
        if is_bare_failure(&response) {
            Err(into_error(response).await)
        } else {
            Ok(response)
        }
    }
}

/// Lets an axum handler or middleware fail as an operation does. The server writes the document.
impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let mut response = self.status().into_response();
        response.extensions_mut().insert(Arc::new(self));
        response
    }
}

/// Whether this is a failure as axum and tower word theirs: with no body, or with plain text.
fn is_bare_failure(response: &Response) -> bool {
    let is_text = |media_type: &http::HeaderValue| media_type.as_bytes().starts_with(b"text/plain");
    response.status() >= StatusCode::BAD_REQUEST
        && response.extensions().get::<FromApi>().is_none()
        && response.headers().get(CONTENT_TYPE).is_none_or(is_text)
        && !response.headers().contains_key(CONTENT_ENCODING)
}

async fn into_error(response: Response) -> Error {
    let (head, body) = response.into_parts();
    let text = String::from_utf8_lossy(&to_bytes(body, LONGEST_MESSAGE).await.unwrap_or_default())
        .into_owned();
    let reason = head.status.canonical_reason().unwrap_or("Failed");
    let code = match head.status {
        StatusCode::INTERNAL_SERVER_ERROR => Code::Internal.as_str().to_owned(),
        _ => reason.to_ascii_lowercase().replace(' ', "_"),
    };
    let error = if text.is_empty() || head.status.is_server_error() {
        Error::custom(head.status, code, format!("{reason}.")).with_source(text)
    } else {
        Error::custom(head.status, code, text)
    };
    let kept = head
        .headers
        .iter()
        .filter(|(name, _)| ![CONTENT_TYPE, CONTENT_LENGTH].contains(name));
    kept.fold(error, |error, (name, value)| {
        error.with_header(name.clone(), value.clone())
    })
}
