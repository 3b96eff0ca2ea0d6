//! Puts the service together from its blueprint and its flags, and runs it.

use std::collections::BTreeSet;
use std::net::SocketAddr;

use http::HeaderMap;
use ring::hmac;
use tokio::net::TcpListener;
use tokio::task::JoinHandle;
use tokio_rustls::TlsAcceptor;

use super::Failure;
use super::options::{Auth, Options};
use crate::auth::{Caller, Guard, Policy, Tokens, Verifier};
use crate::context::{Environment, Store};
use crate::database::Database;
use crate::router::Router;
use crate::server::body::BodyMemory;
use crate::server::caching::Caching;
use crate::server::connection::listener::{Listener, Signals};
use crate::server::connection::seats::Seats;
use crate::server::connection::tls;
use crate::server::cors::Cors;
use crate::server::docs::Docs;
use crate::server::endpoint::Endpoints;
use crate::server::observe::metrics::Metrics;
use crate::server::observe::probes::{Probe, Probes};
use crate::server::pipeline::{Pipeline, Shared};
use crate::server::rate_limit::RateLimiter;
use crate::server::service::{App, Blueprint};
use crate::server::versions::{Bridge, notices};
use crate::server::{Origins, jobs};

/// Where a service's requests come from.
#[derive(Clone, Copy)]
pub(in crate::server) enum Hosting {
    Port(SocketAddr),
    /// From another program's server.
    Mounted,
    /// From a test, which says who is calling.
    Test,
    /// There are none.
    Command,
}

pub(super) async fn serve(
    blueprint: Blueprint,
    url: &str,
    options: &Options,
) -> Result<(), Failure> {
    let port = Port::open(options).await?;
    let pipeline = open(blueprint, url, options, Hosting::Port(port.address)).await?;
    let listener = port.listen(pipeline, options)?;
    jobs::start(&pipeline.shared.jobs, pipeline.store);
    listener.await?;
    let mut signals = Signals::catch()?;
    tokio::select! {
        () = jobs::finish(pipeline.environment) => {}
        () = signals.next() => tracing::warn!("another signal cut the remaining work short"),
    }
    stop(&pipeline.environment.database).await;
    Ok(())
}

/// Opens and migrates the database, and sets the app up on it.
pub(in crate::server) async fn open(
    blueprint: Blueprint,
    url: &str,
    options: &Options,
    hosting: Hosting,
) -> Result<&'static Pipeline, Failure> {
    let database = super::connect::open(blueprint.api, &blueprint.operations, url, options).await?;
    if database.is_owned() {
        database.migrate(blueprint.api.migrations).await?;
    }
    pipeline(blueprint, options, hosting, database).await
}

/// A socket that is bound, on which nothing is accepted yet.
pub(super) struct Port {
    socket: TcpListener,
    tls: Option<TlsAcceptor>,
    pub address: SocketAddr,
}

impl Port {
    pub async fn open(Options { network, .. }: &Options) -> Result<Self, Failure> {
        let files = network.tls_cert.as_deref().zip(network.tls_key.as_deref());
        let tls = files
            .map(|(chain, key)| tls::acceptor(chain, key))
            .transpose()
            .map_err(Failure::Settings)?;
        let socket = TcpListener::bind(network.listen).await.map_err(|error| {
            format!(
                "cannot listen on {}: {error}; choose another address with --listen",
                network.listen
            )
        })?;
        let address = socket.local_addr()?;
        Ok(Self {
            socket,
            tls,
            address,
        })
    }

    /// Serves until a signal.
    pub fn listen(
        self,
        pipeline: &'static Pipeline,
        options: &Options,
    ) -> Result<JoinHandle<()>, Failure> {
        let Self {
            socket,
            tls,
            address,
        } = self;
        let scheme = if tls.is_some() { "https" } else { "http" };
        let listener = Listener {
            socket,
            tls,
            seats: Seats::within_file_limit(options.database.database_connections),
            signals: Signals::catch()?,
            shutdown_delay: options.operations.shutdown_delay,
        };
        let Environment { api, database, .. } = pipeline.environment;
        tracing::info!(
            database = database.describe(),
            "listening on {scheme}://{address}{}",
            api.base_path
        );
        // On a worker, where a new connection starts without a change of thread.
        Ok(tokio::spawn(listener.run(pipeline)))
    }
}

pub(super) async fn stop(database: &Database) {
    database.close().await;
    tracing::info!("stopped");
}

pub(super) async fn pipeline(
    blueprint: Blueprint,
    options: &Options,
    hosting: Hosting,
    database: Database,
) -> Result<&'static Pipeline, Failure> {
    let Blueprint { api, wire, .. } = blueprint;
    let network = &options.network;
    let origins = Origins {
        transport: network.transport(),
        public_url: (network.public_url.as_deref())
            .map(|url| url.strip_suffix(api.base_path).unwrap_or(url).to_owned()),
        address: match hosting {
            Hosting::Port(address) => Some(address),
            Hosting::Mounted | Hosting::Test | Hosting::Command => None,
        },
    };
    let earlier = api.versions.earlier.iter().map(|version| {
        let operations = version.crossings.iter().map(|it| it.operation);
        (version.api, Vec::from_iter(operations))
    });
    // The oldest first.
    let mut versions: Vec<&'static Environment> = Vec::new();
    for (api, operations) in Vec::from_iter(earlier.chain([(api, blueprint.operations)])) {
        let environment = Environment::new(api, wire, operations, database.clone()).await?;
        let secret = options.database.link_secret.as_ref();
        versions.push(Box::leak(Box::new(Environment {
            link_key: secret.map_or(environment.link_key, |it| {
                hmac::Key::new(hmac::HMAC_SHA256, it.as_bytes())
            }),
            limits: options.limits.clone(),
            origins: origins.clone(),
            ..environment
        })));
    }
    let environment = versions[versions.len() - 1];

    let mut app = (blueprint.make_app)(environment)
        .await
        .map_err(|error| format!("cannot set up the app: {error}"))?;
    let (verifiers, mount) = (std::mem::take(&mut app.verifiers), app.mount.take());
    let guard = guard(environment, &versions, &options.auth, verifiers, hosting).await;
    let pipeline = assemble(&versions, app, guard.map_err(Failure::Settings)?, options)?;
    if let Some(mount) = mount {
        pipeline.shared.layers.get_or_init(|| mount(pipeline));
    }
    Ok(pipeline)
}

/// `None` lets every request in, as that of an anonymous caller.
async fn guard(
    environment: &'static Environment,
    versions: &[&'static Environment],
    flags: &Auth,
    verifiers: Vec<(String, Verifier)>,
    hosting: Hosting,
) -> Result<Option<Guard>, String> {
    if matches!(hosting, Hosting::Command) {
        return Ok(None);
    }
    let mut guard = Guard::new(
        environment.api.name,
        environment.contract.document(),
        tokens(flags).await?,
    );
    for (scheme, verifier) in verifiers {
        guard.add_verifier(&scheme, verifier)?;
    }
    if matches!(hosting, Hosting::Test) {
        return Ok(Some(guard));
    }
    if flags.no_auth {
        return Ok(Some(guard.acting_as(stand_in(flags, environment))));
    }
    let requirements = versions.iter().flat_map(|version| {
        let operations = version.operations.iter();
        operations
            .flat_map(|operation| version.contract.security(operation))
            .flatten()
    });
    let schemes: BTreeSet<_> = requirements.map(|requirement| requirement.scheme).collect();
    let unchecked: Vec<_> = schemes
        .iter()
        .filter(|scheme| !guard.can_check(scheme))
        .collect();
    if schemes.is_empty() {
        if flags.jwks.is_some() {
            tracing::warn!(
                "the document declares no security, so every operation is public despite --jwks"
            );
        }
        return Ok(None);
    }
    if flags.jwks.is_none() && unchecked.len() == schemes.len() {
        return Err(format!(
            "the document asks for credentials {unchecked:?}, and the service has no way to check them\n\
             give --jwks, --issuer and --audience for OAuth 2.0 tokens, add a `Service::verifier` for \
             other credentials, or give --no-auth to try the service on loopback"
        ));
    }
    for scheme in unchecked {
        tracing::warn!(
            scheme,
            "nothing checks this security scheme, so no request passes by it"
        );
    }
    Ok(Some(guard))
}

/// Whom every request counts as under `--no-auth`.
fn stand_in(flags: &Auth, environment: &Environment) -> Caller {
    let Some(claims) = flags.claims.clone() else {
        tracing::warn!("--no-auth: every request is let in");
        let mut resources = environment.api.resources.iter();
        if resources.any(|it| it.access != crate::access::Access::OPEN) {
            tracing::warn!(
                "--no-auth bypasses the access rules; add --claims JSON to act as one caller under them"
            );
        }
        return Caller::unrestricted();
    };
    let caller = flags.scopes().caller(claims);
    let (subject, scopes) = (&caller.subject, caller.scopes.join(" "));
    tracing::warn!(
        subject,
        scopes,
        "--no-auth: every request is from the caller of --claims"
    );
    caller
}

async fn tokens(flags: &Auth) -> Result<Option<Tokens>, String> {
    let (Some(source), Some(issuer)) = (&flags.jwks, &flags.issuer) else {
        return Ok(None);
    };
    let policy = Policy {
        issuer: issuer.clone(),
        audiences: flags.audience.clone(),
        audience_claim: flags.audience_claim.clone(),
        scopes: flags.scopes(),
        algorithms: flags.jwt_algorithm.clone(),
    };
    Tokens::new(source.clone(), policy).await.map(Some)
}

/// `versions` end with the newest.
fn assemble(
    versions: &[&'static Environment],
    app: App,
    guard: Option<Guard>,
    options: &Options,
) -> Result<&'static Pipeline, Failure> {
    let Options {
        http,
        operations: flags,
        ..
    } = options;
    let newest = app.store.environment;
    let router = |it: &Environment| Router::new(it.api.base_path, it.operations.iter().copied());
    let newest_router = router(newest);
    let mut probes = vec![Probe::Health, Probe::Readiness];
    probes.extend((!flags.no_metrics).then_some(Probe::Metrics));
    let ranked = versions.iter().rev();
    let operations = ranked
        .clone()
        .map(|it| (it.api.versions.name, it.operations.clone()));
    let shared = &*Box::leak(Box::new(Shared {
        base_paths: ranked.map(|it| it.api.base_path).collect(),
        probes: Probes::new(
            flags.probe_prefix.as_deref().unwrap_or_default(),
            &probes,
            &newest_router,
        ),
        jobs: if flags.no_jobs { Vec::new() } else { app.jobs },
        layers: std::sync::OnceLock::new(),
        successor: std::sync::OnceLock::new(),
        guard,
        cors: Cors::new(&http.cors_origin, newest.wire.conventions().exposed_headers),
        rate_limiter: http.rate_limit.map(RateLimiter::new),
        inner_proxies: options.network.proxy_hops - 1,
        body_memory: BodyMemory::new(options.max_body_memory, options.limits.body_bytes),
        caching: Caching::new(http.cache_max_age, newest.database.dialect().is_shared()),
        requires_preconditions: http.require_preconditions,
        metrics: Metrics::new(operations.collect(), app.metrics),
    }));
    let pipeline = |environment: &'static Environment, router| {
        let Environment { api, wire, .. } = environment;
        let docs = Docs::new(
            api,
            &environment.operations,
            environment.origins.path_prefix(),
        );
        Pipeline {
            environment,
            router,
            endpoints: Endpoints::new(environment),
            app: app.dispatch,
            store: Store {
                environment,
                ..app.store
            },
            docs: docs.also_at(api.base_path, wire.conventions().document_route),
            rank: 0,
            notices: HeaderMap::new(),
            earlier: Vec::new(),
            shared,
        }
    };
    let mut earlier = Vec::new();
    for (index, version) in newest.api.versions.earlier.iter().enumerate() {
        let later = &versions[index + 1..];
        let bridge = Bridge::new(version, later, app.dispatch).map_err(|it| it.for_operator())?;
        earlier.push(Pipeline {
            app: Box::leak(Box::new(bridge)),
            rank: later.len(),
            notices: notices(version),
            ..pipeline(versions[index], router(versions[index]))
        });
    }
    Ok(Box::leak(Box::new(Pipeline {
        earlier,
        ..pipeline(newest, newest_router)
    })))
}
