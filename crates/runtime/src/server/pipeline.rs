//! The path of a request: [`Pipeline::respond`] does what all requests share, and
//! [`Pipeline::answer`] what the API's own go through.

use std::net::IpAddr;
use std::panic::AssertUnwindSafe;
use std::pin::pin;
use std::sync::{Arc, OnceLock};

use axum::body::Body;
use futures_util::FutureExt;
use http::header::{CACHE_CONTROL, STRICT_TRANSPORT_SECURITY, X_CONTENT_TYPE_OPTIONS};
use http::{HeaderMap, HeaderValue, Request, Response, StatusCode};
use tokio::sync::RwLock;
use tokio::time::timeout_at;

use super::body::BodyMemory;
use super::caching::{Caching, preconditions};
use super::connection::hops;
use super::cors::Cors;
use super::docs::Docs;
use super::endpoint::Endpoints;
use super::jobs::Job;
use super::layers::Layers;
use super::observe::log;
use super::observe::metrics::Metrics;
use super::observe::probes::Probes;
use super::rate_limit::{Quota, RateLimiter};
use super::service::Dispatch;
use super::{Arrival, Visit, body, download, negotiation, unrouted};
use crate::auth::Guard;
use crate::context::{Context, Environment, Store};
use crate::database::is_deadlock;
use crate::error::{Error, Result};
use crate::reply::Reply;
use crate::router::{Match, Router};
use crate::wire::Exchange;

/// How often a request may run again after it has lost a deadlock.
const MOST_RETRIES: usize = 3;

/// What answers for one version of the API.
pub(super) struct Pipeline {
    pub environment: &'static Environment,
    pub router: Router,
    pub endpoints: Endpoints,
    pub app: &'static dyn Dispatch,
    pub store: Store,
    pub docs: Docs,
    /// Its place among the versions, of which the newest is 0.
    pub rank: usize,
    /// The headers that every answer of an earlier version has.
    pub notices: HeaderMap,
    /// Only the newest version has any.
    pub earlier: Vec<Pipeline>,
    pub shared: &'static Shared,
}

/// What all versions have in common.
pub(super) struct Shared {
    pub jobs: Vec<Job>,
    /// The base path of each version, the newest first.
    pub base_paths: Vec<&'static str>,
    /// Set at the start, if at all. They refer back to the pipeline.
    pub layers: OnceLock<Layers>,
    /// Under `eads-gen serve`, the pipeline of the document's latest version, which answers in
    /// place of this one. Each request holds the lock, so a new version can wait for them all.
    pub successor: OnceLock<RwLock<&'static Pipeline>>,
    /// `None` lets every request in.
    pub guard: Option<Guard>,
    pub cors: Cors,
    pub rate_limiter: Option<RateLimiter>,
    /// How many proxies stand between the service and the one that clients reach.
    pub inner_proxies: usize,
    pub body_memory: BodyMemory,
    pub caching: Caching,
    pub requires_preconditions: bool,
    pub probes: Probes,
    pub metrics: Metrics,
}

impl Pipeline {
    /// Answers any request. Whatever goes wrong, and wherever, becomes an error document.
    pub async fn respond(
        &'static self,
        request: Request<Body>,
        peer: Option<IpAddr>,
    ) -> Response<Body> {
        let latest = match self.shared.successor.get() {
            Some(successor) => Some(successor.read().await),
            None => None,
        };
        let pipeline = latest.as_deref().map_or(self, |latest| *latest);
        let version = pipeline.version_at(request.uri().path());
        version.attend(request, peer).await
    }

    /// The version with the longest base path that a path is under, or else the newest.
    pub fn version_at(&self, path: &str) -> &Self {
        let base_path = |it: &&Self| it.environment.api.base_path;
        let is_under = |it: &&Self| {
            let rest = path.strip_prefix(base_path(it));
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        if self.earlier.is_empty() || self.shared.probes.at(path).is_some() {
            return self;
        }
        let versions = self.earlier.iter().chain([self]).filter(is_under);
        versions
            .max_by_key(|it| base_path(it).len())
            .unwrap_or(self)
    }

    /// Makes `/readyz` fail for good.
    pub async fn withdraw(&self) {
        match self.shared.successor.get() {
            Some(successor) => successor.read().await.shared.probes.withdraw(),
            None => self.shared.probes.withdraw(),
        }
    }

    async fn attend(&'static self, request: Request<Body>, peer: Option<IpAddr>) -> Response<Body> {
        let (mut head, body) = request.into_parts();
        if self.shared.inner_proxies > 0 {
            hops::strip(&mut head.headers, self.shared.inner_proxies);
        }
        let arrival = Arrival::now(&head.headers, peer);
        let visit = Arc::new(Visit::new(head, arrival));
        let mut quota = None;
        let outcome = {
            // Pinned first, so that each wrapper moves a pointer and not the whole of it.
            let work = pin!(self.admit(&visit, body, &mut quota));
            let work = AssertUnwindSafe(work).catch_unwind();
            let work = timeout_at(self.environment.limits.deadline(&visit), work);
            log::REQUEST.scope(visit.arrival.clone(), work).await
        };
        let outcome = match outcome {
            Ok(Ok(outcome)) => outcome,
            Ok(Err(_)) => Err(Error::internal("a panic")),
            Err(_) => Err(Error::unavailable(
                "The request took longer than the service allows.",
            )),
        };
        let mut response =
            outcome.unwrap_or_else(|error| into_response(self.error_document(&visit, &error)));
        if let Some(quota) = quota {
            quota.report(response.headers_mut());
        }
        self.conclude(&visit, response.status(), response.headers_mut());
        response
    }

    /// Applies the limits, and hands the request to the user's layers or straight to the API.
    async fn admit(
        &'static self,
        visit: &Arc<Visit>,
        body: Body,
        quota: &mut Option<Quota>,
    ) -> Result<Response<Body>> {
        let Environment {
            limits, origins, ..
        } = self.environment;
        limits.check_head(&visit.head)?;
        if let Some(reply) = self.shared.cors.preflight(&visit.head) {
            return Ok(into_response(reply));
        }
        // A busy service must still be able to say that it is alive.
        let mut _in_flight = None;
        if self.shared.probes.at(visit.head.uri.path()).is_none() {
            if let Some(limiter) = &self.shared.rate_limiter
                && let Some(client) = origins.client(&visit.head.headers, visit.arrival.peer)
            {
                quota
                    .insert(limiter.count(client, visit.arrival.started))
                    .check()?;
            }
            _in_flight = Some(self.shared.metrics.admit(limits.concurrent_requests)?);
        }
        match self.shared.layers.get() {
            Some(layers) => Box::pin(layers.call(visit, body)).await,
            None => self.answer(visit, body).await,
        }
    }

    /// Routes, authorises and negotiates, runs the handler in a transaction, and presents its reply.
    pub async fn answer(&'static self, visit: &Arc<Visit>, body: Body) -> Result<Response<Body>> {
        let head = &visit.head;
        if let Some(file) = self.docs.file_at(head.uri.path()) {
            return unrouted::serve_file(self, head, Ok(file)).map(into_response);
        }
        let mut found = self.router.find(&head.method, &head.uri, &head.headers);
        if unrouted::is_for_document(self, head, &found) {
            found = Match::NotFound;
        }
        let (index, path) = match found {
            Match::Found { index, parameters } => {
                (*visit.operation.get_or_init(|| index), parameters)
            }
            Match::WrongMethod { allowed, indexes } => {
                return unrouted::wrong_method(self, head, &allowed, &indexes).map(into_response);
            }
            Match::NotFound => {
                return Box::pin(unrouted::answer(self, visit))
                    .await
                    .map(into_response);
            }
        };
        let endpoint = self.endpoints.get(index);
        let mut cx = self.store.context(endpoint.operation, Arc::clone(visit));
        if let Some(guard) = &self.shared.guard {
            cx.identify(Box::pin(guard.admit(head, &endpoint.terms.security)).await?);
        }
        negotiation::require_acceptable(&head.headers, &endpoint.terms.response_media_types)?;
        let mut body = body::read(
            visit,
            body,
            &self.environment.limits,
            &self.shared.body_memory,
        )
        .await?;
        if let Some(format) = download::Format::preferred(endpoint, &head.headers) {
            return Box::pin(download::answer(self, endpoint, visit, cx, path, format)).await;
        }
        if self.shared.requires_preconditions {
            preconditions::require(head)?;
        }

        let mut retries = 0..MOST_RETRIES;
        let reply = loop {
            let outcome = endpoint
                .run(self, &mut cx, visit, path.clone(), &mut body)
                .await;
            match end_transaction(&mut cx, outcome).await {
                Err(error)
                    if is_deadlock(&error)
                        && cx.may_retry
                        && !cx.forbids_retry
                        && retries.next().is_some() =>
                {
                    tracing::warn!("lost a deadlock, and runs again");
                    cx.reset();
                }
                outcome => break outcome?,
            }
        };
        let reply = endpoint.shorten(head, reply);
        let reply = self.shared.caching.present(head, &endpoint.audience, reply);
        reply.map(into_response)
    }

    /// The answer to a request whose head never came whole, or is not HTTP.
    pub fn refuse_unread(&self, status: StatusCode, peer: IpAddr) -> Reply {
        let head = Request::new(()).into_parts().0;
        let visit = Visit::new(head, Arrival::now(&HeaderMap::new(), Some(peer)));
        let mut reply = self.error_document(&visit, &self.environment.limits.refusal(status));
        self.conclude(&visit, reply.status, &mut reply.headers);
        reply
    }

    pub fn exchange<'a>(&self, visit: &'a Visit) -> Exchange<'a> {
        Exchange {
            environment: self.environment,
            operation: visit
                .operation
                .get()
                .map(|index| self.environment.operations[*index]),
            head: &visit.head,
            arrival: &visit.arrival,
        }
    }

    pub fn error_document(&self, visit: &Visit, error: &Error) -> Reply {
        if error.status().is_server_error() {
            log::failure(visit, error);
        }
        let (wire, exchange) = (self.environment.wire, self.exchange(visit));
        let mut reply = wire.error(&exchange, error);
        reply
            .headers
            .insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
        reply.headers.extend(error.headers().clone());
        wire.finish(&exchange, &mut reply);
        reply
    }

    /// Adds the headers that every response has, and puts the request on record.
    fn conclude(&self, visit: &Visit, status: StatusCode, headers: &mut HeaderMap) {
        let (origins, request) = (&self.environment.origins, &visit.head.headers);
        visit.arrival.id.echo(headers);
        headers.insert(
            X_CONTENT_TYPE_OPTIONS,
            const { HeaderValue::from_static("nosniff") },
        );
        if origins.is_https(request) {
            headers.insert(
                STRICT_TRANSPORT_SECURITY,
                const { HeaderValue::from_static("max-age=31536000") },
            );
        }
        if !self.notices.is_empty() {
            headers.extend(self.notices.clone());
        }
        self.shared.cors.allow(request, headers);
        let took = visit.arrival.started.elapsed();
        self.shared
            .metrics
            .record((self.rank, visit.operation.get().copied()), status, took);
        log::request(
            visit,
            self.environment.api.versions.name,
            origins.client(request, visit.arrival.peer),
            status,
            took,
        );
    }
}

async fn end_transaction(cx: &mut Context, outcome: Result<Reply>) -> Result<Reply> {
    match &outcome {
        Ok(reply) if reply.status < StatusCode::BAD_REQUEST => cx.session().commit().await?,
        _ => cx.session().rollback().await,
    }
    outcome
}

pub(super) fn into_response(reply: Reply) -> Response<Body> {
    let mut response = Response::new(Body::from(reply.body));
    *response.status_mut() = reply.status;
    *response.headers_mut() = reply.headers;
    response
}
