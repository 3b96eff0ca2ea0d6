//! CORS, media types, versions, methods, parameters and the served document.

use serde_json::json;

use crate::books::catalogue;

#[test]
fn other_origins_may_call_and_read_failures_too() {
    let api = catalogue();
    let origin = "http://www.example.com";
    let preflight = api.send("OPTIONS", "/v1/books/1", |request| {
        (request.header("origin", origin)).header("access-control-request-method", "PATCH")
    });
    let lists = |value: Option<&str>, names: &[&str]| {
        let listed: Vec<&str> = value.unwrap().split(", ").collect();
        assert!(names.iter().all(|it| listed.contains(it)), "{listed:?}");
    };
    lists(
        preflight.header("access-control-allow-methods"),
        &["GET", "POST", "PUT", "PATCH", "DELETE"],
    );
    lists(
        preflight.header("access-control-allow-headers"),
        &["Content-Type", "Accept", "Authorization"],
    );
    let read = |path| api.send("GET", path, |request| request.header("origin", origin));
    for response in [
        preflight.expect(204),
        read("/v1/books").expect(200),
        read("/v1/books?colour=red").expect(400),
        read("/nowhere").expect(404),
        read("/v2/books").expect(406),
    ] {
        assert_eq!(response.header("access-control-allow-origin"), Some("*"));
        lists(
            response.header("access-control-expose-headers"),
            &["Link", "Location", "ETag"],
        );
    }
}

#[test]
fn answers_are_json_unless_accept_excludes_it() {
    let api = catalogue();
    let accepting = |types| api.send("GET", "/v1/books", |it| it.header("accept", types));
    for response in [
        api.send("GET", "/v1/books", |request| request),
        accepting("application/json"),
        accepting("*/*"),
        accepting("application/*"),
        accepting("application/xml, application/json;q=0.1"),
    ] {
        let response = response.expect(200);
        assert_eq!(response.header("content-type"), Some("application/json"));
    }
    for types in ["application/xml", "text/*", "*/*, application/json;q=0"] {
        accepting(types).refused(406, &["Accept", "application/json"]);
    }
}

#[test]
fn a_body_of_another_media_type_is_415() {
    let api = catalogue();
    let body = json!({"data": {"name": "sea"}}).to_string();
    let post = |media_type| api.send("POST", "/v1/tags", |it| it.body(media_type, &*body));
    for media_type in [
        "application/xml",
        "text/plain",
        "application/vnd.api+json",
        "application/x-www-form-urlencoded",
    ] {
        post(media_type).refused(415, &[media_type, "application/json"]);
    }
    (api.send("POST", "/v1/tags", |it| it.bytes(&*body))).refused(415, &["no Content-Type"]);
    (api.send("DELETE", "/v1/books/1/tags", |it| {
        it.body("text/xml", "<a/>")
    }))
    .refused(415, &[]);
    post("Application/JSON; charset=UTF-8").expect(201);
}

#[test]
fn another_version_is_406() {
    let api = catalogue();
    for path in ["/v2/books", "/v0/books/1", "/v10/books", "/v2"] {
        api.get(path).refused(406, &["`/v1`"]);
    }
    api.get("/books").refused(404, &["`/v1`"]);
}

#[test]
fn the_base_path_serves_the_document() {
    let api = catalogue();
    for path in ["/v1", "/v1/"] {
        let document = api.get(path).expect(200).json();
        assert_eq!(document["openapi"], "3.0.3");
        let operation = &document["paths"]["/books/{id}/tags"]["delete"];
        assert_eq!(operation["operationId"], "removeBookTags");
    }
}

#[test]
fn an_undeclared_method_is_405_with_allow() {
    let api = catalogue();
    for (response, allowed) in [
        (api.delete("/v1/books"), "GET, HEAD, POST"),
        (
            api.write("PUT", "/v1/books/1", json!({"title": "New"})),
            "GET, HEAD, PATCH, DELETE",
        ),
    ] {
        let response = response.refused(405, &[allowed]);
        assert_eq!(response.header("allow"), Some(allowed));
    }
}

#[test]
fn an_unknown_or_repeated_parameter_is_400() {
    let api = catalogue();
    for (target, name) in [
        ("/v1/books?colour=red", "`colour`"),
        ("/v1/books?Limit=1", "`Limit`"),
        ("/v1/books?limit=1&limit=1", "`limit`"),
        ("/v1/books?sort=title&sort=id", "`sort`"),
        ("/v1/books/1?sort=title", "`sort`"),
        ("/v1/books/1?offset=0", "`offset`"),
        ("/v1/books/1/reviews?page=2", "`page`"),
    ] {
        api.get(target).refused(400, &[name]);
    }
    let before = api.exports();
    (api.write("POST", "/v1/tags?fields=name", json!({"name": "sea"}))).refused(400, &["`fields`"]);
    (api.write("PATCH", "/v1/books/1/tags?limit=1", json!([]))).refused(400, &["`limit`"]);
    api.delete("/v1/books/1?force").refused(400, &["`force`"]);
    assert_eq!(api.exports(), before);
}
