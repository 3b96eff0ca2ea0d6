//! What a handler knows of its request, beside the decoded input.

pub(crate) mod handover;
pub(crate) mod hooks;
mod outside;
mod storage;

use std::mem;
use std::net::IpAddr;
use std::sync::{Arc, LazyLock, OnceLock};
use std::time::Instant;

use http::request::Parts;
use http::{Extensions, HeaderMap, Method, Uri};
use jiff::Timestamp;
use ring::hmac;

use self::handover::Handover;
use self::hooks::BoundHooks;
pub use self::hooks::{Hooks, Record};
pub use self::outside::{Store, StoreTransaction};
pub use self::storage::Unrestricted;
use crate::api::{Api, Operation};
use crate::auth::{Caller, Pass};
use crate::contract::Contract;
use crate::database::{Access, Database, Session};
pub use crate::visit::TraceParent;
use crate::visit::{Arrival, Limits, Origins, Visit};
use crate::wire::{Exchange, WireStyle};

/// Why an app could not be set up. `?` makes one from any standard error.
pub type SetupError = Box<dyn std::error::Error>;

/// What all requests of a service share. It lives as long as the process.
pub struct Environment {
    pub api: &'static Api,
    /// The served document.
    pub contract: Contract,
    pub wire: &'static dyn WireStyle,
    /// Every operation that has a route.
    pub operations: Vec<&'static Operation>,
    pub database: Database,
    /// Signs the state that links carry. Replicas must share it.
    pub link_key: hmac::Key,
    pub limits: Limits,
    pub origins: Origins,
}

impl Environment {
    /// With the default limits and origins. The database must be migrated.
    pub async fn new(
        api: &'static Api,
        wire: &'static dyn WireStyle,
        operations: Vec<&'static Operation>,
        database: Database,
    ) -> Result<Self, SetupError> {
        let secret = match api.owns_database() {
            true => database.secret().await?,
            false => secret_of_process()?,
        };
        Ok(Self {
            api,
            link_key: hmac::Key::new(hmac::HMAC_SHA256, &secret),
            contract: Contract::new(api)?,
            wire,
            operations,
            database,
            limits: Limits::default(),
            origins: Origins::default(),
        })
    }
}

/// For a service that has no table to keep one in.
fn secret_of_process() -> Result<[u8; 32], SetupError> {
    static SECRET: OnceLock<[u8; 32]> = OnceLock::new();
    let fresh = ring::rand::generate(&ring::rand::SystemRandom::new());
    let fresh = fresh
        .or(Err("the system gives no random numbers"))?
        .expose();
    Ok(*SECRET.get_or_init(|| fresh))
}

/// One request, with its caller and its transaction.
pub struct Context {
    environment: &'static Environment,
    operation: &'static Operation,
    visit: Arc<Visit>,
    session: Session,
    pass: Pass,
    caller: Option<Arc<Caller>>,
    /// Whether access rules are set aside for now.
    is_trusted: bool,
    /// Whether the operation's default handler is answering.
    is_unwrapped: bool,
    origin: OnceLock<String>,
    extensions: Extensions,
    response_headers: HeaderMap,
    /// Whether every handler that has run may run again.
    pub(crate) may_retry: bool,
    /// Whether a hook has run that may not.
    pub(crate) forbids_retry: bool,
    hooks: Option<&'static dyn BoundHooks>,
    /// How many hooks are running inside each other.
    hook_depth: u8,
    /// Set while the newest version answers for an earlier one.
    pub(crate) handover: Option<Box<Handover>>,
}

impl Context {
    /// The context of a request that arrives now, such as one that a test makes up.
    pub fn new(
        environment: &'static Environment,
        operation: &'static Operation,
        head: Parts,
    ) -> Self {
        let arrival = Arrival::now(&head.headers, None);
        Self::of_visit(environment, operation, Arc::new(Visit::new(head, arrival)))
    }

    fn of_visit(
        environment: &'static Environment,
        operation: &'static Operation,
        visit: Arc<Visit>,
    ) -> Self {
        let access = if operation.method.is_safe() {
            Access::Read
        } else {
            Access::Write
        };
        Self {
            environment,
            operation,
            session: environment.database.session(access),
            pass: Pass::default(),
            caller: None,
            is_trusted: false,
            is_unwrapped: false,
            origin: OnceLock::new(),
            extensions: visit.head.extensions.clone(),
            response_headers: HeaderMap::new(),
            may_retry: true,
            forbids_retry: false,
            hooks: None,
            hook_depth: 0,
            handover: None,
            visit,
        }
    }

    /// Stands for another request in the same transaction. Returns the one that it stood for.
    pub(crate) fn switch_to(
        &mut self,
        operation: &'static Operation,
        visit: Arc<Visit>,
    ) -> (&'static Operation, Arc<Visit>) {
        (
            mem::replace(&mut self.operation, operation),
            mem::replace(&mut self.visit, visit),
        )
    }

    /// Returns what the credentials were taken to prove before.
    pub(crate) fn identify(
        &mut self,
        (pass, caller): (Pass, Option<Arc<Caller>>),
    ) -> (Pass, Option<Arc<Caller>>) {
        (
            mem::replace(&mut self.pass, pass),
            mem::replace(&mut self.caller, caller),
        )
    }

    /// Forgets what handlers have left here, before they run again.
    pub(crate) fn reset(&mut self) {
        self.extensions = self.visit.head.extensions.clone();
        self.response_headers.clear();
    }

    /// Lets the request run again if the database undoes it to end a deadlock. Call this first in a
    /// handler that has no effect outside its transaction, with the id of its own operation: where
    /// the handler of another operation calls that one, nothing is allowed.
    pub fn allow_retry(&mut self, operation_id: &str) {
        self.may_retry |= self.operation.id == operation_id;
    }

    pub fn api(&self) -> &'static Api {
        self.environment.api
    }

    pub fn operation(&self) -> &'static Operation {
        self.operation
    }

    pub fn contract(&self) -> &'static Contract {
        &self.environment.contract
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
            head: &self.visit.head,
            arrival: &self.visit.arrival,
        }
    }

    pub(crate) fn link_key(&self) -> &'static hmac::Key {
        &self.environment.link_key
    }

    /// Who sent the request. `None` when it passed without credentials.
    pub fn caller(&self) -> Option<&Caller> {
        self.caller
            .as_deref()
            .filter(|caller| caller.is_authenticated())
    }

    /// On whose behalf the request runs: its caller, or else an anonymous one, or under plain
    /// `--no-auth` an unrestricted one.
    pub fn identity(&self) -> &Arc<Caller> {
        static ANONYMOUS: LazyLock<Arc<Caller>> = LazyLock::new(|| Caller::anonymous().into());
        self.caller.as_ref().unwrap_or_else(|| &ANONYMOUS)
    }

    pub fn set_caller(&mut self, caller: Option<Caller>) {
        self.caller = caller.map(Arc::new);
    }

    /// Whether the credentials that this request has proven would pass another operation.
    pub fn may_call(&self, operation: &Operation) -> bool {
        self.pass
            .allows(&self.contract().operation(operation).security)
    }

    pub fn method(&self) -> &Method {
        &self.head().method
    }

    /// The path and query as they were sent.
    pub fn uri(&self) -> &Uri {
        &self.head().uri
    }

    pub fn headers(&self) -> &HeaderMap {
        &self.head().headers
    }

    /// The method, URI and headers together.
    pub fn head(&self) -> &Parts {
        &self.visit.head
    }

    /// What stands before the base path in an absolute URL, such as `https://example.com`.
    pub fn origin(&self) -> &str {
        self.origin
            .get_or_init(|| self.environment.origins.of(self.head()))
    }

    /// The address of the client; behind a proxy, the one that the proxy reports.
    pub fn client(&self) -> Option<IpAddr> {
        self.environment
            .origins
            .client(self.headers(), self.visit.arrival.peer)
    }

    /// When the request arrived, for measuring.
    pub fn started(&self) -> Instant {
        self.visit.arrival.started
    }

    /// When the request arrived, by the clock.
    pub fn received_at(&self) -> Timestamp {
        self.visit.arrival.received_at
    }

    /// The id that the log gives this request. Pass it on to the services that you call.
    pub fn request_id(&self) -> &str {
        self.visit.arrival.id.as_str()
    }

    /// The request's `traceparent` header, if it has a valid one.
    pub fn traceparent(&self) -> Option<&TraceParent> {
        self.visit.arrival.trace.as_ref()
    }

    /// Headers to add to a successful response. They replace any of the same name.
    pub fn response_headers(&mut self) -> &mut HeaderMap {
        &mut self.response_headers
    }

    /// Values by type, such as those that a tower layer attached to the request.
    pub fn extensions(&self) -> &Extensions {
        &self.extensions
    }

    pub fn extensions_mut(&mut self) -> &mut Extensions {
        &mut self.extensions
    }
}
