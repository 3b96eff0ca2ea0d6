//! Swagger 2.0 becomes the OpenAPI 3.0 that says the same.

use eads_gen::document::Document;
use serde_json::{Value, json};

use crate::faults;
use crate::files::load;

fn upgrade(body: &str) -> Document {
    Document::parse("api.yaml", &format!("swagger: 2.0\n{body}")).unwrap()
}

fn operation(text: &str) -> Value {
    upgrade(&format!("paths: {{/a: {{post: {text}}}}}")).to_json()["paths"]["/a"]["post"].take()
}

#[test]
fn the_host_and_the_security_definitions_move() {
    let document = upgrade(
        "host: h.example\nbasePath: /v2\nschemes: [https, http]\nsecurityDefinitions:\n  b: {type: basic}\n  \
         o: {type: oauth2, flow: application, tokenUrl: /token, scopes: {read: Read}}",
    );
    let expected = json!({
        "openapi": "3.0.3",
        "servers": [{"url": "https://h.example/v2"}, {"url": "http://h.example/v2"}],
        "components": {"securitySchemes": {
            "b": {"type": "http", "scheme": "basic"},
            "o": {"type": "oauth2", "flows": {"clientCredentials": {"tokenUrl": "/token", "scopes": {"read": "Read"}}}},
        }},
    });
    assert_eq!(
        (document.to_json(), document.base_path()),
        (expected, "/v2")
    );
    assert_eq!(
        document.at("/servers/1/url").unwrap().location().pointer,
        "/schemes/1"
    );
}

#[test]
fn parameters_get_a_schema_and_a_style() {
    let upgraded = operation(
        "{parameters: [{name: n, in: query, required: true, type: integer, maximum: 5}, \
         {name: c, in: query, type: array, items: {type: string}}, \
         {name: m, in: query, type: array, items: {type: string}, collectionFormat: multi}]}",
    );
    let list = json!({"type": "array", "items": {"type": "string"}});
    let expected = json!([
        {"name": "n", "in": "query", "required": true, "schema": {"type": "integer", "maximum": 5}},
        {"name": "c", "in": "query", "style": "form", "explode": false, "schema": list},
        {"name": "m", "in": "query", "style": "form", "explode": true, "schema": list},
    ]);
    assert_eq!(upgraded["parameters"], expected);
}

#[test]
fn form_fields_become_one_body() {
    let upgraded = operation(
        "{parameters: [{name: f, in: formData, type: file, required: true}, {name: t, in: formData, type: string}]}",
    );
    let properties = json!({"f": {"type": "string", "format": "binary"}, "t": {"type": "string"}});
    let schema = json!({"type": "object", "properties": properties, "required": ["f"]});
    assert_eq!(
        upgraded,
        json!({"requestBody": {"required": true, "content": {"multipart/form-data": {"schema": schema}}}})
    );
}

#[test]
fn responses_get_content_for_each_type_produced() {
    let upgraded = operation(
        "{produces: [text/csv, application/json], responses: {200: {description: d, schema: {type: string}, \
         examples: {text/csv: a}, headers: {x-next: {type: string}}}}}",
    );
    let schema = json!({"type": "string"});
    let content = json!({"text/csv": {"schema": schema, "example": "a"}, "application/json": {"schema": schema}});
    assert_eq!(
        upgraded["responses"]["200"],
        json!({"description": "d", "headers": {"x-next": {"schema": schema}}, "content": content})
    );
}

#[test]
fn references_follow_what_they_named() {
    let document = upgrade(
        "paths:\n  /a:\n    parameters: [{$ref: '#/parameters/body'}, {$ref: '#/parameters/q'}]\n    \
         post: {responses: {400: {$ref: '#/responses/Bad'}, 200: {schema: {$ref: '#/responses/Bad/schema'}}}}\n\
         parameters:\n  body: {name: b, in: body, schema: {$ref: '#/definitions/A'}}\n  q: {name: q, in: query, type: string}\n\
         responses: {Bad: {description: d, schema: {type: string}}}\n\
         definitions: {A: {discriminator: kind, x-nullable: true}}",
    );
    assert_eq!(faults(&document), [""; 0]);
    let post = document.operations()[0];
    assert_eq!(
        post.node.get("requestBody").unwrap().text("$ref"),
        Some("#/components/requestBodies/body")
    );
    assert_eq!(post.parameters()[0].pointer(), "/components/parameters/q");
    assert_eq!(
        post.response(400).unwrap().pointer(),
        "/components/responses/Bad"
    );
    assert_eq!(
        post.response_schema(200).unwrap().origin(),
        post.response_schema(400).unwrap().node()
    );
    let body = post.request_schema().unwrap().origin();
    assert_eq!(
        body.to_json(),
        json!({"discriminator": {"propertyName": "kind"}, "x-nullable": true, "nullable": true})
    );
    assert_eq!(
        (body.pointer().as_str(), body.location().pointer.as_str()),
        ("/components/schemas/A", "/definitions/A")
    );
}

#[test]
fn other_files_are_upgraded_too() {
    let document = load(&[
        ("api.yaml", "swagger: '2.0'\npaths: {/a: {$ref: a.yaml}}\ndefinitions: {Named: {$ref: named.yaml}}"),
        ("a.yaml", "post: {parameters: [{$ref: 'p.yaml#/body'}], responses: {200: {schema: {$ref: named.yaml}}}}"),
        ("p.yaml", "body: {name: b, in: body, schema: {$ref: '#/Upload'}}\nUpload: {type: file}"),
        ("named.yaml", "type: object"),
    ])
    .unwrap();
    let post = document.operations()[0];
    assert_eq!(post.response_schema(200).unwrap().name(), Some("Named"));
    assert_eq!(
        post.request_schema().unwrap().origin().to_json(),
        json!({"type": "string", "format": "binary"})
    );
}

#[test]
fn a_separator_that_openapi_lacks_is_named() {
    let document =
        upgrade("parameters: {t: {name: t, in: query, type: array, collectionFormat: tsv}}");
    assert!(faults(&document)[0].contains("`collectionFormat: tsv`"));
}
