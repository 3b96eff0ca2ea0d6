//! What is answered before, or instead of, an operation.

use serde_json::json;

use crate::fixtures::{assert_error, books, depot, exchange};

#[test]
fn the_router_refuses_with_documents() {
    let service = books(&[]);
    assert_error(&service.get("/v1/nothing"), 404, "not_found");
    assert_error(&service.get("/v2/books"), 406, "unsupported_version");
    assert_error(
        &service
            .request("GET", "/v1/books")
            .header("accept", "text/csv")
            .send(),
        406,
        "not_acceptable",
    );
    for (method, path, status, code, allowed) in [
        ("PUT", "/v1/books", 405, "method_not_allowed", "POST"),
        ("POST", "/v1", 405, "method_not_allowed", "GET, HEAD"),
        ("DELETE", "/healthz", 405, "method_not_allowed", "GET, HEAD"),
        ("POST", "/v1/books/1/reviews", 403, "forbidden", "GET"),
        (
            "TRACE",
            "/v1/books/1/reviews",
            405,
            "method_not_allowed",
            "GET",
        ),
    ] {
        let refused = service.request(method, path).send();
        assert_error(&refused, status, code);
        assert!(
            refused.header("allow").unwrap().contains(allowed),
            "{refused:?}"
        );
    }
    assert!(
        service
            .request("OPTIONS", "/v1/books")
            .send()
            .expect(204)
            .header("allow")
            .unwrap()
            .contains("POST")
    );
}

#[test]
fn operators_need_no_encoding_on_any_request_of_a_connection() {
    let service = books(&[]);
    let url = |filter| {
        format!(
            "{}/v1/books?filters=yearPublished{filter}",
            service.origin()
        )
    };
    let pages = crate::fixtures::curl(&[&url(">=2000"), &url("<2000"), &url(">=<2000;2002")])
        .expect(0)
        .stdout;
    assert_eq!(
        (
            pages.matches("\"data\"").count(),
            pages.matches("First").count()
        ),
        (3, 2),
        "{pages}"
    );
}

#[test]
fn a_body_is_never_taken_for_a_request_line() {
    let service = books(&[]);
    let body = r#"{"data":{"title":"GET /?<a>"}}"#;
    let post = |path| {
        format!(
            "POST {path} HTTP/1.1\r\nContent-Type: application/json\r\nContent-Length: {}\r\n\r\n{body}",
            body.len()
        )
    };
    let answers = exchange(
        &service,
        &[post("/v1/books"), post("/v1/nothing"), post("/v1/books")].concat(),
    );
    assert_eq!(
        answers.matches("HTTP/1.1 ").count(),
        2,
        "an unread body must end the connection: {answers}"
    );
    assert_eq!(service.get("/v1/books/2").data()["title"], "GET /?<a>");
}

#[test]
fn any_origin_may_call_by_default_and_a_preflight_needs_no_credentials() {
    let service = depot().start();
    let preflight = service
        .request("OPTIONS", "/v1/parcels/1")
        .header("origin", "https://app.example.com");
    let preflight = preflight.header("access-control-request-method", "PATCH");
    let allowed = preflight
        .header("access-control-request-headers", "authorization, if-match")
        .send()
        .expect(204);
    assert_eq!(allowed.header("access-control-allow-origin"), Some("*"));
    assert_eq!(
        allowed.header("access-control-allow-headers"),
        Some("authorization, if-match")
    );
    assert_eq!(allowed.header("access-control-allow-credentials"), None);
    assert!(
        allowed
            .header("access-control-allow-methods")
            .unwrap()
            .contains("PATCH")
    );
    let exposed = service.delete("/v1/parcels/1").expect(401);
    assert!(
        exposed
            .header("access-control-expose-headers")
            .unwrap()
            .starts_with("Link, Location, ETag")
    );
}

#[test]
fn listed_origins_shut_out_all_others() {
    let service = books(&[
        "--cors-origin",
        "https://a.example.com",
        "--cors-origin",
        "https://b.example.com/",
    ]);
    let from = |origin| {
        service
            .request("GET", "/v1/books")
            .header("origin", origin)
            .send()
    };
    let (listed, other) = (
        from("https://b.example.com"),
        from("https://b.example.com.example.org"),
    );
    assert_eq!(
        listed.header("access-control-allow-origin"),
        Some("https://b.example.com")
    );
    assert!(
        listed
            .header("access-control-expose-headers")
            .unwrap()
            .contains("x-request-id")
    );
    assert_eq!(other.header("access-control-allow-origin"), None);
    assert_eq!(
        other.header("vary"),
        Some("Accept, Accept-Encoding, Origin")
    );
}

#[test]
fn the_base_path_is_a_page_for_a_browser_and_json_for_others() {
    let service = books(&[]);
    let ask = |path, accept| service.request("GET", path).header("accept", accept).send();
    for path in ["/v1", "/v1/"] {
        assert_eq!(ask(path, "*/*").json()["info"]["title"], "Books API");
        let page = ask(path, "text/html,*/*;q=0.8").expect(200);
        assert_eq!(
            page.header("content-type"),
            Some("text/html; charset=utf-8")
        );
        assert!(page.header("vary").unwrap().contains("Accept"));
    }
    assert_error(&ask("/v1", "application/xml"), 406, "not_acceptable");
    assert_error(&service.get("/v1/_docs/../../Cargo.toml"), 404, "not_found");
}

#[test]
fn with_no_base_path_a_declared_path_wins_over_a_probe() {
    let instance = depot().env("DEPOT_MODE", "rootless");
    let service = instance.start();
    let declared = service.get("/healthz");
    assert_eq!(declared.text(), "declared");
    service
        .request("GET", "/healthz")
        .header("if-none-match", declared.header("etag").unwrap())
        .send()
        .expect(304);
    assert_eq!(service.get("/").json()["openapi"], "3.0.3");
    service.get("/readyz").expect(200);
    service.logged("--probe-prefix");
    let moved = instance.args(&["--probe-prefix", "/internal"]).start();
    assert_eq!(
        moved.get("/internal/healthz").json(),
        json!({"status": "ok"})
    );
}
