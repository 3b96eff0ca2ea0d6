//! What a handler knows of its request, beside the decoded input.

use std::sync::OnceLock;
use std::time::Instant;

use http::request::Parts;
use http::{Extensions, HeaderMap, Method, Uri};
use jiff::Timestamp;
use ring::hmac;

use crate::api::{Api, Operation};
use crate::auth::Caller;
use crate::database::{Access, Database, Session};
use crate::server::{Arrival, Limits, Origins};
use crate::wire::{Exchange, WireStyle};

/// What all requests of a service share. It lives as long as the process.
pub struct Environment {
    pub api: &'static Api,
    pub limits: Limits,
    pub origins: Origins,
    pub database: Database,
    pub wire: &'static dyn WireStyle,
    /// Every operation that has a route.
    pub operations: Vec<&'static Operation>,
    /// Signs the state that links carry. Replicas must share it.
    pub link_key: hmac::Key,
    /// The served document.
    pub document: serde_json::Value,
}

/// One request, with its caller and its transaction.
pub struct Context {
    environment: &'static Environment,
    operation: &'static Operation,
    head: Parts,
    arrival: Arrival,
    caller: Option<Caller>,
    origin: OnceLock<String>,
    response_headers: HeaderMap,
    session: Session,
}

impl Context {
    /// The context of a request that arrives now, such as one that a test makes up.
    pub fn new(
        environment: &'static Environment,
        operation: &'static Operation,
        head: Parts,
    ) -> Self {
        let arrival = Arrival::now(&head.headers, None);
        Self::arrived(environment, operation, head, arrival)
    }

    pub(crate) fn arrived(
        environment: &'static Environment,
        operation: &'static Operation,
        head: Parts,
        arrival: Arrival,
    ) -> Self {
        let access = if operation.method.is_safe() {
            Access::Read
        } else {
            Access::Write
        };
        Self {
            environment,
            operation,
            head,
            arrival,
            caller: None,
            origin: OnceLock::new(),
            response_headers: HeaderMap::new(),
            session: environment.database.session(access),
        }
    }

    pub fn api(&self) -> &'static Api {
        self.environment.api
    }

    pub fn operation(&self) -> &'static Operation {
        self.operation
    }

    pub fn limits(&self) -> &'static Limits {
        &self.environment.limits
    }

    /// The request's transaction. It only reads where the method is safe, such as `GET`.
    pub fn session(&mut self) -> &mut Session {
        &mut self.session
    }

    /// How requests and answers look under the service's profile.
    pub fn wire(&self) -> &'static dyn WireStyle {
        self.environment.wire
    }

    /// What the wire style needs to know of the request.
    pub fn exchange(&self) -> Exchange<'_> {
        Exchange {
            environment: self.environment,
            operation: Some(self.operation),
            head: &self.head,
            arrival: &self.arrival,
        }
    }

    pub(crate) fn link_key(&self) -> &'static hmac::Key {
        &self.environment.link_key
    }

    /// Who sent the request. `None` when it passed without credentials.
    pub fn caller(&self) -> Option<&Caller> {
        self.caller.as_ref()
    }

    pub fn set_caller(&mut self, caller: Option<Caller>) {
        self.caller = caller;
    }

    pub fn method(&self) -> &Method {
        &self.head.method
    }

    /// The path and query as they were sent.
    pub fn uri(&self) -> &Uri {
        &self.head.uri
    }

    pub fn headers(&self) -> &HeaderMap {
        &self.head.headers
    }

    /// The method, URI and headers together.
    pub fn head(&self) -> &Parts {
        &self.head
    }

    /// What stands before the base path in an absolute URL, such as `https://example.com`.
    pub fn origin(&self) -> &str {
        self.origin
            .get_or_init(|| self.environment.origins.of(&self.head))
    }

    /// The address of the client; behind a proxy, the one that the proxy reports.
    pub fn client(&self) -> Option<std::net::IpAddr> {
        self.environment
            .origins
            .client(&self.head.headers, self.arrival.peer)
    }

    /// When the request arrived, for measuring.
    pub fn started(&self) -> Instant {
        self.arrival.started
    }

    /// When the request arrived, by the clock.
    pub fn received_at(&self) -> Timestamp {
        self.arrival.received_at
    }

    /// The id that the log gives this request. Pass it on to the services that you call.
    pub fn request_id(&self) -> &str {
        self.arrival.id.as_str()
    }

    /// Headers to add to a successful response. They replace any of the same name.
    pub fn response_headers(&mut self) -> &mut HeaderMap {
        &mut self.response_headers
    }

    /// Values by type, such as those that a tower layer attached to the request.
    pub fn extensions(&self) -> &Extensions {
        &self.head.extensions
    }

    pub fn extensions_mut(&mut self) -> &mut Extensions {
        &mut self.head.extensions
    }
}
