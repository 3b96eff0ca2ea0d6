//! The depot's `main`. `DEPOT_MODE` picks a variant, so that one build serves all tests.

use std::process::ExitCode;

use depot::generated;
use depot::handlers::App;
use eads_runtime::api::{Api, Operation};
use eads_runtime::auth::{Caller, Credential};
use eads_runtime::axum::extract::Request;
use eads_runtime::axum::middleware::{Next, from_fn};
use eads_runtime::axum::response::Response;
use eads_runtime::axum::routing::get;
use eads_runtime::http::{HeaderValue, Method, StatusCode};
use eads_runtime::reply::Reply;
use eads_runtime::server::{Routes, Service};
use eads_runtime::{Error, Result, wire};

fn main() -> ExitCode {
    match std::env::var("DEPOT_MODE").as_deref() {
        Ok("untouched") => generated::service(App::default()).run(),
        Ok("misspelt") => with_keys().verifier("depotkey", App::check_key).run(),
        Ok("layered") => layered().run(),
        Ok("rootless") => rootless().run(),
        _ => with_all_verifiers().run(),
    }
}

fn with_keys() -> Service<App> {
    generated::service_with(async |_environment| {
        let depot_key = std::env::var("DEPOT_KEY")?;
        Ok(App { depot_key, ..App::default() })
    })
    .verifier("depotKey", App::check_key)
}

fn with_all_verifiers() -> Service<App> {
    let check_device = async |_, key: Credential| Ok(key.secret_is("scanner").then(|| Caller::new("device")));
    with_keys()
        .verifier("queryKey", App::check_key)
        .verifier("deviceKey", check_device)
        .verifier("driver", App::check_driver)
        .metrics(|registry, app| {
            registry.register("parcels_weighed", "Parcels put on the scales", app.weighed.clone());
        })
}

fn layered() -> Service<App> {
    with_keys()
        .router(|router, _app| {
            router
                .route("/version", get(async || env!("CARGO_PKG_VERSION")))
                .layer(from_fn(stamp))
        })
        .router(|router, _app| router.route("/keys", get(keys)))
}

async fn stamp(request: Request, next: Next) -> Response {
    let mut response = next.run(request).await;
    let region = HeaderValue::from_static("north");
    response.headers_mut().insert("x-region", region);
    response
}

async fn keys() -> Result<String> {
    std::fs::read_to_string("jwks.json").map_err(|_| Error::not_found("There are no keys."))
}

/// An API with no base path, which declares a path that a probe would take.
fn rootless() -> Service<()> {
    static API: Api = Api {
        name: "rootless",
        edition: eads_runtime::api::Edition::LATEST,
        base_path: "",
        document: r#"{"openapi": "3.0.3", "paths": {"/healthz": {"get": {}}}}"#,
        resources: &[],
        migrations: &[],
        versions: eads_runtime::api::Versions::ONE,
    };
    static HEALTH: Operation = Operation {
        id: "health",
        method: Method::GET,
        route: "/healthz",
        pointer: "/paths/~1healthz/get",
        stored: None,
    };
    let mut routes = Routes::default();
    routes.add(&HEALTH, |_, _, _| {
        Box::pin(async { Ok(Reply::new(StatusCode::OK).text("text/plain", "declared".into())) })
    });
    Service::new(&API, &wire::EADS, routes, ())
}
