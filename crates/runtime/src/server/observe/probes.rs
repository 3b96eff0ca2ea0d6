//! `/healthz`, `/readyz` and `/metrics`.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use http::header::CACHE_CONTROL;
use http::{HeaderMap, HeaderValue, Method, StatusCode, Uri};

use crate::error::{Error, Result};
use crate::reply::Reply;
use crate::router::{Match, Router};
use crate::server::negotiation::JSON;
use crate::server::pipeline::Pipeline;

/// An orchestrator would rather hear "no" than wait.
const PING_PATIENCE: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::server) enum Probe {
    Health,
    Readiness,
    Metrics,
}

pub(in crate::server) struct Probes {
    paths: Vec<(String, Probe)>,
    withdrawn: AtomicBool,
}

impl Probes {
    /// Leaves out each probe whose path the document declares.
    pub fn new(prefix: &str, probes: &[Probe], router: &Router) -> Self {
        let mut paths: Vec<_> = probes
            .iter()
            .map(|probe| (format!("{prefix}{}", probe.path()), *probe))
            .collect();
        paths.retain(|(path, _)| {
            let is_free = path.parse().is_ok_and(|uri: Uri| {
                router.find(&Method::GET, &uri, &HeaderMap::new()) == Match::NotFound
            });
            if !is_free {
                tracing::warn!(
                    path,
                    "the API has this path, so the probe is off; --probe-prefix moves it"
                );
            }
            is_free
        });
        Self {
            paths,
            withdrawn: AtomicBool::new(false),
        }
    }

    pub fn at(&self, path: &str) -> Option<Probe> {
        self.paths
            .iter()
            .find(|(known, _)| known == path)
            .map(|(_, probe)| *probe)
    }

    /// Makes the service unready for good.
    pub fn withdraw(&self) {
        self.withdrawn.store(true, Ordering::Relaxed);
    }
}

impl Probe {
    fn path(self) -> &'static str {
        match self {
            Self::Health => "/healthz",
            Self::Readiness => "/readyz",
            Self::Metrics => "/metrics",
        }
    }

    pub async fn answer(self, pipeline: &Pipeline) -> Result<Reply> {
        let mut reply = Reply::new(StatusCode::OK);
        reply
            .headers
            .insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
        match self {
            Self::Metrics => {
                return Ok(reply.text(
                    "text/plain; version=0.0.4; charset=utf-8",
                    pipeline.shared.metrics.text()?,
                ));
            }
            Self::Readiness => check_readiness(pipeline).await?,
            Self::Health => {}
        }
        Ok(reply.bytes(JSON, r#"{"status":"ok"}"#))
    }
}

async fn check_readiness(pipeline: &Pipeline) -> Result<()> {
    if pipeline.shared.probes.withdrawn.load(Ordering::Relaxed) {
        return Err(Error::unavailable("The service is shutting down."));
    }
    if let Some(guard) = &pipeline.shared.guard {
        guard.ready()?;
    }
    let ping = tokio::time::timeout(PING_PATIENCE, pipeline.environment.database.ping()).await;
    ping.unwrap_or_else(|_| Err(Error::unavailable("The database does not answer.")))
}
