//! Nodes, operations and flattened schemas.

use std::path::Path;

use eads_gen::document::{Document, Kind, Schema};
use serde_json::json;

fn books() -> Document {
    Document::load(&Path::new(env!("CARGO_MANIFEST_DIR")).join("specs/books.yaml")).unwrap()
}

fn with_schemas(schemas: serde_json::Value) -> Document {
    let text = json!({"openapi": "3.1.0", "components": {"schemas": schemas}}).to_string();
    Document::parse("api.json", &text).unwrap()
}

fn schema<'d>(document: &'d Document, name: &str) -> Schema<'d> {
    Schema::new(document.at(&format!("/components/schemas/{name}")).unwrap())
}

#[test]
fn operations_inherit_parameters_and_resolve_references() {
    let document = books();
    assert_eq!(document.base_path(), "/v1");
    assert!(document.faults().is_empty());
    let operations = document.operations();
    let get = operations
        .iter()
        .find(|operation| operation.id() == Some("getBook"))
        .unwrap();
    let names: Vec<_> = get
        .parameters()
        .iter()
        .filter_map(|node| node.text("name"))
        .collect();
    assert_eq!(names, ["id", "fields"]);
    assert_eq!(get.node.pointer(), "/paths/~1books~1{id}/get");
    assert_eq!(
        get.response(200).unwrap().pointer(),
        "/components/responses/Book"
    );
    assert_eq!(
        (get.node.location().line, get.node.location().column),
        (48, 5)
    );
}

#[test]
fn schemas_are_flattened_through_all_of_and_wrappers() {
    let document = books();
    let book = schema(&document, "Book");
    let names: Vec<_> = book.properties().into_keys().take(4).collect();
    assert_eq!(names, ["id", "href", "title", "createdAt"]);
    assert!(book.is_required("href") && !book.nullable());
    let author = book.property("author").unwrap();
    assert_eq!(
        (author.name(), author.nullable()),
        (Some("AuthorSummary"), true)
    );
}

#[test]
fn every_spelling_of_nullable_has_the_same_origin() {
    let target = json!({"$ref": "#/components/schemas/Thing"});
    let document = with_schemas(json!({
        "Thing": {"type": "object", "properties": {"self": target}},
        "A": {"nullable": true, "allOf": [target]},
        "B": {"oneOf": [target, {"type": "null"}]},
        "C": {"anyOf": [{"const": null}, target]},
        "D": {"type": ["object", "null"], "$ref": "#/components/schemas/Thing"},
    }));
    for name in ["A", "B", "C", "D"] {
        let wrapper = schema(&document, name);
        assert_eq!(
            (wrapper.name(), wrapper.kind(), wrapper.nullable()),
            (Some("Thing"), Some(Kind::Object), true)
        );
    }
}

#[test]
fn properties_of_one_name_are_intersected() {
    let document = with_schemas(json!({"Both": {"allOf": [
        {"properties": {"size": {"type": ["number", "null"], "maximum": 9}}},
        {"properties": {"size": {"type": "integer", "minimum": 1}}},
        {"$ref": "#/components/schemas/Both"},
    ]}}));
    let size = schema(&document, "Both").property("size").unwrap();
    assert_eq!((size.kind(), size.nullable()), (Some(Kind::Integer), false));
    assert_eq!(size.keyword("maximum").unwrap().as_i64(), Some(9));
    assert_eq!(size.keyword("minimum").unwrap().as_i64(), Some(1));
}

#[test]
fn the_base_path_comes_from_servers_or_from_a_shared_prefix() {
    let cases = [
        (
            "servers: [{url: 'https://h/api/v2/'}]\npaths: {/a: {get: {}}}",
            "/api/v2",
            "/a",
        ),
        (
            "servers: [{url: 'https://{h}/{v}', variables: {v: {default: v3}}}]\npaths: {/a: {get: {}}}",
            "/v3",
            "/a",
        ),
        (
            "servers: [{url: /api}]\npaths: {/v1/a: {get: {}}, /v1/b: {}}",
            "/api/v1",
            "/a",
        ),
        ("paths: {/v1/a: {get: {}}, /v10/b: {}}", "", "/v1/a"),
        ("paths: {/a: {get: {}}, '/a/{id}': {}}", "", "/a"),
    ];
    for (text, base, route) in cases {
        let document = Document::parse("api.yaml", &format!("openapi: 3.0.3\n{text}")).unwrap();
        assert_eq!(
            (document.base_path(), document.operations()[0].route),
            (base, route),
            "{text}"
        );
    }
}
