//! The service inside a test: no port, no token, and a database of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use axum::body::{Body, to_bytes};
use bytes::Bytes;
use http::header::CONTENT_TYPE;
use http::{HeaderMap, HeaderName, HeaderValue, Method, Request, StatusCode};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde_json::Value;
use tokio::runtime::Runtime;
use tracing::level_filters::LevelFilter;
use uuid::Uuid;

use super::Service;
use super::command::{Hosting, embedded, start};
use super::pipeline::Pipeline;
use super::versions::named_by_each_version;
use crate::auth::{Caller, StandIn};
use crate::context::Store;
use crate::transfer;

/// What a test may write in a URL, and a client would escape.
const ESCAPED: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'`');

/// A service for a test that is not async. Its methods panic where something cannot be done.
///
/// Jobs do not start: call their functions in [`run`](Self::run).
pub struct TestService<A> {
    app: Arc<A>,
    pipeline: &'static Pipeline,
    url: String,
    runtime: Runtime,
    folder: Folder,
}

/// Sends requests as one caller. Each returns once the work that follows its commit is done.
#[derive(Clone)]
pub struct TestClient<'s> {
    runtime: &'s Runtime,
    pipeline: &'static Pipeline,
    caller: Option<StandIn>,
    headers: HeaderMap,
}

#[derive(Debug)]
pub struct TestResponse {
    pub status: StatusCode,
    pub headers: HeaderMap,
    pub body: Bytes,
}

/// Removed on drop.
struct Folder(PathBuf);

impl<A: Send + Sync + 'static> Service<A> {
    /// Starts the service for a test, on an empty SQLite database that ends with it.
    #[track_caller]
    pub fn test(self) -> TestService<A> {
        self.test_with(&[])
    }

    /// Like [`test`](Self::test), with flags of the command line. The environment is not read. A
    /// database that `--database-url` names is migrated, and left as the test leaves it.
    #[track_caller]
    pub fn test_with(mut self, flags: &[&str]) -> TestService<A> {
        // `cargo test` shows this for a test that fails, and so tells the cause of a 500.
        let log = tracing_subscriber::fmt().with_test_writer();
        log.with_max_level(LevelFilter::WARN).try_init().ok();
        let folder = Folder(std::env::temp_dir().join(format!("eads-{}", Uuid::new_v4())));
        or_fail(fs::create_dir(&folder.0), "make a temporary folder");
        let (app, blueprint) = (self.app(), self.into_blueprint());
        let options = or_fail(embedded(blueprint.api, flags), "read the flags");
        let url = (options.database.database_url.clone())
            .unwrap_or_else(|| format!("sqlite:{}", folder.0.join("test.db").display()));
        let mut builder = tokio::runtime::Builder::new_multi_thread();
        let runtime = builder.worker_threads(1).enable_all().build();
        let runtime = or_fail(runtime, "start a runtime");
        let pipeline = runtime.block_on(start::open(blueprint, &url, &options, Hosting::Test));
        let pipeline = pipeline.map_err(|failure| failure.into_message());
        TestService {
            pipeline: or_fail(pipeline, "start the service"),
            app: app(),
            url,
            runtime,
            folder,
        }
    }
}

impl<A> TestService<A> {
    /// Adds data, as the command `import` does: `{"books": [{"title": "Dune"}]}`.
    #[track_caller]
    pub fn import(&self, data: Value) {
        let file = self.folder.0.join("data.json");
        or_fail(fs::write(&file, data.to_string()), "write the data");
        self.import_file(file);
    }

    /// Adds the data in a file. Under `cargo test`, a relative path starts at the project.
    ///
    /// It may have the names of any version that is served, so a test outlives a rename.
    #[track_caller]
    pub fn import_file(&self, file: impl AsRef<Path>) {
        let mut outcomes = named_by_each_version(self.pipeline.environment.api)
            .into_iter()
            .map(|api| {
                let import = transfer::import(api, &self.url, file.as_ref(), true);
                self.runtime.block_on(import).map(drop)
            });
        if let Some(Err(fault)) = outcomes.next()
            && !outcomes.any(|it| it.is_ok())
        {
            or_fail(Err::<(), _>(fault), "import the data");
        }
    }

    /// A client whose credentials prove this caller. Scopes and access rules apply to it, unless
    /// it is [`Caller::unrestricted`]. For [`Caller::anonymous`], credentials that you add as
    /// headers are checked as in production.
    pub fn client(&self, caller: Caller) -> TestClient<'_> {
        let is_someone = caller.is_authenticated() || caller.is_unrestricted();
        TestClient {
            runtime: &self.runtime,
            pipeline: self.pipeline,
            caller: is_someone.then(|| StandIn(caller.into())),
            headers: HeaderMap::new(),
        }
    }

    pub fn app(&self) -> &Arc<A> {
        &self.app
    }

    /// Runs a job or a command once, and then the work that follows its commits.
    pub fn run<T>(&self, work: impl AsyncFnOnce(Arc<A>, Store) -> T) -> T {
        let work = work(Arc::clone(&self.app), self.pipeline.store);
        settled(&self.runtime, self.pipeline, work)
    }
}

impl<A> Drop for TestService<A> {
    fn drop(&mut self) {
        (self.runtime).block_on(self.pipeline.environment.database.close());
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        fs::remove_dir_all(&self.0).ok();
    }
}

impl TestClient<'_> {
    /// The same client, with a header on each request.
    #[must_use]
    #[track_caller]
    pub fn with_header(&self, name: &str, value: &str) -> Self {
        let mut client = self.clone();
        client.headers.insert(
            or_fail(HeaderName::try_from(name), "use the header's name"),
            or_fail(HeaderValue::try_from(value), "use the header's value"),
        );
        client
    }

    #[track_caller]
    pub fn get(&self, path: &str) -> TestResponse {
        self.send(Method::GET, path, Bytes::new())
    }

    #[track_caller]
    pub fn post(&self, path: &str, body: Value) -> TestResponse {
        self.send(Method::POST, path, body.to_string())
    }

    /// A `POST` without a body, as an action often is.
    #[track_caller]
    pub fn post_empty(&self, path: &str) -> TestResponse {
        self.send(Method::POST, path, Bytes::new())
    }

    #[track_caller]
    pub fn put(&self, path: &str, body: Value) -> TestResponse {
        self.send(Method::PUT, path, body.to_string())
    }

    #[track_caller]
    pub fn patch(&self, path: &str, body: Value) -> TestResponse {
        self.send(Method::PATCH, path, body.to_string())
    }

    #[track_caller]
    pub fn delete(&self, path: &str) -> TestResponse {
        self.send(Method::DELETE, path, Bytes::new())
    }

    /// Any request. A body is sent as JSON, unless the client has a `Content-Type`.
    #[track_caller]
    pub fn send(&self, method: Method, path: &str, body: impl Into<Bytes>) -> TestResponse {
        let (body, mut headers) = (body.into(), self.headers.clone());
        if !body.is_empty() && !headers.contains_key(CONTENT_TYPE) {
            headers.insert(CONTENT_TYPE, HeaderValue::from_static("application/json"));
        }
        let uri = utf8_percent_encode(path, ESCAPED).to_string();
        let request = Request::builder().method(method).uri(uri);
        let mut request = or_fail(request.body(Body::from(body)), "make the request");
        *request.headers_mut() = headers;
        if let Some(caller) = &self.caller {
            request.extensions_mut().insert(caller.clone());
        }
        let (head, body) = settled(self.runtime, self.pipeline, async {
            let (head, body) = self.pipeline.respond(request, None).await.into_parts();
            (head, to_bytes(body, usize::MAX).await)
        });
        TestResponse {
            status: head.status,
            headers: head.headers,
            body: or_fail(body, "read the answer"),
        }
    }
}

impl TestResponse {
    /// Fails the test unless the answer has this status, and then shows its body.
    #[track_caller]
    pub fn expect(self, status: u16) -> Self {
        assert_eq!(self.status.as_u16(), status, "the answer: {}", self.text());
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        let json = serde_json::from_slice(&self.body);
        or_fail(json, &format!("read {:?} as JSON", self.text()))
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }
}

fn settled<T>(runtime: &Runtime, pipeline: &Pipeline, work: impl Future<Output = T>) -> T {
    runtime.block_on(async {
        let outcome = work.await;
        pipeline.environment.database.tasks().idle().await;
        outcome
    })
}

#[track_caller]
fn or_fail<T>(outcome: Result<T, impl std::fmt::Display>, task: &str) -> T {
    match outcome {
        Ok(value) => value,
        Err(error) => panic!("cannot {task}: {error}"),
    }
}
