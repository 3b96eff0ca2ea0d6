//! The API inside another program's axum application.

use std::ffi::OsString;
use std::net::IpAddr;

use axum::Router;
use axum::body::Body;
use http::Request;

use super::command::{Failure, Hosting, embedded, start};
use super::pipeline::Pipeline;
use super::{Service, SetupError, jobs};
use crate::context::Store;

/// A service that is running, and has no port of its own.
#[must_use = "add its router to yours, and shut it down at the end"]
pub struct Mounted(&'static Pipeline);

impl<A: Send + Sync + 'static> Service<A> {
    /// Opens and migrates the database, and starts the jobs, on the caller's tokio runtime.
    ///
    /// `flags` are those of the command line, such as `["--database-url", url]`. The environment is
    /// not read. The port, TLS, the log and signals are left to your program.
    pub async fn mount(
        self,
        flags: impl IntoIterator<Item = impl Into<OsString>>,
    ) -> Result<Mounted, SetupError> {
        let blueprint = self.into_blueprint();
        let options = embedded(blueprint.api, flags)?;
        let url = options.database.url(blueprint.api);
        let pipeline = start::open(blueprint, &url, &options, Hosting::Mounted).await;
        let pipeline = pipeline.map_err(Failure::into_message)?;
        jobs::start(&pipeline.shared.jobs, pipeline.store);
        Ok(Mounted(pipeline))
    }
}

impl Mounted {
    /// A router whose fallback is the API, to `merge` with yours. It takes the client's address
    /// from an `IpAddr` among the request's extensions, if a layer of yours has put one there.
    pub fn router<S: Clone + Send + Sync + 'static>(&self) -> Router<S> {
        let pipeline = self.0;
        Router::new().fallback(move |request: Request<Body>| {
            let peer = request.extensions().get::<IpAddr>().copied();
            pipeline.respond(request, peer)
        })
    }

    /// The data, for routes of your own.
    pub fn store(&self) -> Store {
        self.0.store
    }

    /// Waits for jobs and for the work that follows commits, and closes the database. Call it once
    /// your server has stopped.
    pub async fn shutdown(self) {
        self.0.withdraw().await;
        jobs::finish(self.0.environment).await;
        self.0.environment.database.close().await;
    }
}
