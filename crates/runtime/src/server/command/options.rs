//! The command line of a service.

use std::net::SocketAddr;
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{BoolishValueParser, NonEmptyStringValueParser};
use clap::{Args, Parser, Subcommand};
use serde_json::{Map, Value};
use tracing::level_filters::LevelFilter;

use super::values;
use crate::api::Api;
use crate::auth::{Algorithm, Scopes, Source};
use crate::database::features;
use crate::server::observe::line::Format;
use crate::server::{Limits, Transport};
use crate::transfer;

#[derive(Debug, Parser)]
#[command(about = "Serves the API. With a command, works on its data instead.")]
pub(in crate::server) struct Options {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten, next_help_heading = "Database")]
    pub database: Storage,
    #[command(flatten, next_help_heading = "Network")]
    pub network: Network,
    #[command(flatten, next_help_heading = "Authentication")]
    pub auth: Auth,
    #[command(flatten, next_help_heading = "HTTP")]
    pub http: Http,
    #[command(flatten, next_help_heading = "Limits")]
    pub limits: Limits,
    /// The most memory for all bodies in progress; others get 503 [default: 128 MiB, or 32 times --max-body if that is more]
    #[arg(long, env, value_name = "BYTES", help_heading = "Limits", value_parser = values::up_to::<{ usize::MAX / 2 }>)]
    pub max_body_memory: Option<usize>,
    #[command(flatten, next_help_heading = "Operations")]
    pub operations: Operations,
}

#[derive(Debug, Subcommand)]
pub(in crate::server) enum Command {
    /// Load resources from CSV or JSON files, all or nothing
    Import {
        /// COLLECTION.csv, COLLECTION.ndjson, or JSON with an array for each collection; - is standard input
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
        /// Check everything and count what would change, but change nothing
        #[arg(long)]
        dry_run: bool,
        #[command(flatten)]
        options: Box<transfer::Options>,
        #[command(flatten)]
        version: Version,
    },
    /// Print all resources in the form that import reads
    Export {
        #[command(flatten)]
        version: Version,
    },
}

#[derive(Debug, Args)]
pub(in crate::server) struct Version {
    /// Use the names of an earlier version that is still served, such as v1 [default: the newest]
    #[arg(long, value_name = "VERSION")]
    pub api_version: Option<String>,
}

#[derive(Debug, Args)]
pub(in crate::server) struct Storage {
    #[arg(long, env, global = true, value_name = "URL", hide_env_values = true, help = features::URL_HELP)]
    pub database_url: Option<String>,
    /// The most connections to PostgreSQL
    #[arg(long, env, value_name = "N", default_value = "16", value_parser = values::up_to::<10_000>)]
    pub database_connections: usize,
    /// Signs cursors; give all replicas the same [default: kept in the database, or with existing tables new at each start]
    #[arg(long, env, value_name = "TEXT", hide_env_values = true, value_parser = NonEmptyStringValueParser::new())]
    pub link_secret: Option<String>,
}

#[derive(Debug, Args)]
pub(in crate::server) struct Network {
    /// Where to listen; port 0 takes a free one
    #[arg(long, env, value_name = "ADDR", default_value = "127.0.0.1:8080", value_parser = values::address)]
    pub listen: SocketAddr,
    /// What absolute URLs begin with [default: the request's scheme and host]
    #[arg(long, env, value_name = "URL", value_parser = values::public_url)]
    pub public_url: Option<String>,
    /// Serve HTTPS with this certificate chain
    #[arg(long, env, value_name = "PEM", requires = "tls_key")]
    pub tls_cert: Option<PathBuf>,
    /// The certificate's private key
    #[arg(long, env, value_name = "PEM", requires = "tls_cert")]
    pub tls_key: Option<PathBuf>,
    /// Serve plain HTTP to a proxy that ends TLS, and believe its forwarded headers
    #[arg(long, env, value_parser = BoolishValueParser::new())]
    behind_proxy: bool,
    /// How many proxies a request passes, with --behind-proxy
    #[arg(long, env, value_name = "N", default_value = "1", value_parser = values::up_to::<16>)]
    pub proxy_hops: usize,
}

#[derive(Debug, Args)]
pub(in crate::server) struct Auth {
    /// The keys that sign access tokens
    #[arg(long, env, value_name = "FILE-or-URL", requires_all = ["issuer", "audience"])]
    pub jwks: Option<Source>,
    /// The iss that a token must have
    #[arg(long, env, value_name = "ISS", requires = "jwks", value_parser = NonEmptyStringValueParser::new())]
    pub issuer: Option<String>,
    /// An audience that a token may be for; repeatable
    #[arg(long, env, value_name = "AUD", requires = "jwks", value_parser = NonEmptyStringValueParser::new())]
    pub audience: Vec<String>,
    /// The claim that names a token's audience [default: aud]
    #[arg(long, env, value_name = "CLAIM", requires = "jwks", value_parser = NonEmptyStringValueParser::new())]
    pub audience_claim: Option<String>,
    /// A claim that holds scopes; repeatable [default: scope and scp]
    #[arg(long, env, value_name = "CLAIM", value_delimiter = ',', value_parser = NonEmptyStringValueParser::new())]
    scope_claim: Vec<String>,
    /// A caller's scopes count both with this prefix and without it
    #[arg(long, env, value_name = "PREFIX", value_parser = NonEmptyStringValueParser::new())]
    scope_prefix: Option<String>,
    /// Accept only this signature algorithm; repeatable [default: all]
    #[arg(long, env, value_name = "ALG", value_delimiter = ',')]
    pub jwt_algorithm: Vec<Algorithm>,
    /// Let every request in, for development on loopback
    #[arg(long, env, value_parser = BoolishValueParser::new())]
    pub no_auth: bool,
    /// With --no-auth, act as a caller with these claims and the scopes in them
    #[arg(long, env, value_name = "JSON", value_parser = values::claims)]
    pub claims: Option<Map<String, Value>>,
}

#[derive(Debug, Args)]
pub(in crate::server) struct Http {
    /// Let only this origin call from a browser; repeatable [default: *]
    #[arg(long, env, value_name = "ORIGIN", value_delimiter = ',', value_parser = values::cors_origin)]
    pub cors_origin: Vec<String>,
    /// Requests a second for each client address [default: no limit]
    #[arg(long, env, value_name = "N")]
    pub rate_limit: Option<NonZeroU32>,
    /// Answer 428 to a PUT, PATCH or DELETE that is not conditional
    #[arg(long, env, value_parser = BoolishValueParser::new())]
    pub require_preconditions: bool,
    /// For how long a client may reuse an answer without asking again
    #[arg(long, env, value_name = "SECONDS", default_value = "0")]
    pub cache_max_age: u32,
}

#[derive(Debug, Args)]
pub(in crate::server) struct Operations {
    /// off, error, warn, info, debug or trace; info has a line for each request
    #[arg(long, env, value_name = "LEVEL", default_value = "info")]
    pub log_level: LevelFilter,
    /// [default: text on a terminal, json elsewhere]
    #[arg(long, env, value_name = "FORMAT")]
    pub log_format: Option<Format>,
    /// A path to put before /healthz, /readyz and /metrics
    #[arg(long, env, value_name = "PATH", value_parser = values::path_prefix)]
    pub probe_prefix: Option<String>,
    /// Do not serve /metrics
    #[arg(long, env, value_parser = BoolishValueParser::new())]
    pub no_metrics: bool,
    /// Run no background jobs, as where another replica does
    #[arg(long, env, value_parser = BoolishValueParser::new())]
    pub no_jobs: bool,
    /// After SIGTERM, go on serving for this long while /readyz fails
    #[arg(long, env, value_name = "SECONDS", default_value = "0", value_parser = values::seconds)]
    pub shutdown_delay: Duration,
}

impl Options {
    pub fn check(&self) -> Result<(), &'static str> {
        let Self { network, auth, .. } = self;
        let is_exposed = !network.listen.ip().to_canonical().is_loopback();
        if self.command.is_some() {
            Ok(())
        } else if network.behind_proxy && network.tls_cert.is_some() {
            Err("give either --tls-cert and --tls-key, or --behind-proxy")
        } else if network.proxy_hops > 1 && !network.behind_proxy {
            Err("--proxy-hops needs --behind-proxy")
        } else if auth.no_auth && auth.jwks.is_some() {
            Err("give either --jwks or --no-auth")
        } else if auth.claims.is_some() && !auth.no_auth {
            Err("--claims takes the place of credentials: give --no-auth with it")
        } else if (auth.scope_prefix.is_some() || !auth.scope_claim.is_empty())
            && auth.jwks.is_none()
            && auth.claims.is_none()
        {
            Err("--scope-claim and --scope-prefix read claims: give --jwks or --claims")
        } else if is_exposed && network.transport() == Transport::Plain {
            Err(
                "plain HTTP is allowed on loopback only: give --tls-cert and --tls-key, or --behind-proxy",
            )
        } else if is_exposed && auth.no_auth {
            Err("--no-auth is allowed on loopback only: give --jwks, --issuer and --audience")
        } else {
            Ok(())
        }
    }
}

impl Storage {
    pub fn url(&self, api: &Api) -> String {
        self.database_url
            .clone()
            .unwrap_or_else(|| format!("sqlite:{}.db", api.name))
    }
}

impl Auth {
    pub fn scopes(&self) -> Scopes {
        Scopes {
            claims: self.scope_claim.clone(),
            prefix: self.scope_prefix.clone(),
        }
    }
}

impl Network {
    pub fn transport(&self) -> Transport {
        match (&self.tls_cert, self.behind_proxy) {
            (Some(_), _) => Transport::Tls,
            (None, true) => Transport::Proxy,
            (None, false) => Transport::Plain,
        }
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_flag_has_an_environment_variable() {
        Options::command().debug_assert();
        for flag in Options::command().get_arguments() {
            assert!(flag.get_env().is_some(), "{flag}");
        }
    }

    #[test]
    fn nothing_unprotected_leaves_loopback() {
        let starts = |flags: &str| Options::parse_from(flags.split(' ')).check().is_ok();
        assert!(starts("x --listen [::1]:0 --no-auth"));
        assert!(starts("x --listen 0.0.0.0:0 --behind-proxy"));
        assert!(starts("x --listen 0.0.0.0:0 export"));
        assert!(!starts("x --listen 0.0.0.0:0"));
        assert!(!starts("x --proxy-hops 2"));
        assert!(!starts("x --listen [::]:0 --behind-proxy --no-auth"));
    }
}
