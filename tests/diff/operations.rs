//! Changes to paths, parameters, bodies, statuses, headers and security.

use crate::lines;

const NONE: [&str; 0] = [];

/// The changes between two versions of the members of one operation.
fn operation(old: &str, new: &str) -> Vec<String> {
    let schemes = "components: {securitySchemes: {
        key: {type: apiKey, in: header, name: X-Key}, same: {type: apiKey, in: header, name: x-key},
        oauth: {type: oauth2, flows: {clientCredentials: {tokenUrl: /token, scopes: {}}}}}}";
    let [old, new] =
        [old, new].map(|members| format!("paths: {{/k: {{put: {{{members}}}}}}}\n{schemes}"));
    lines(&old, &new)
        .iter()
        .map(|line| line.replacen(" PUT /k:", "", 1))
        .collect()
}

/// Whether a change to one operation breaks, forwards and backwards.
fn breaks(old: &str, new: &str) -> [bool; 2] {
    [operation(old, new), operation(new, old)]
        .map(|lines| lines.first().expect("a change").starts_with('!'))
}

#[test]
fn operations_are_paired_by_method_and_url() {
    let old =
        "paths: {/a: {get: {}, post: {}}, '/a/{id}': {get: {parameters: [{name: id, in: path}]}}}";
    let new = "paths: {'/a/{key}': {parameters: [{name: key, in: path}], get: {}}, /a: {get: {}}, /b: {get: {}}}";
    assert_eq!(
        lines(old, new),
        [
            "! POST /a: the operation was removed",
            ". GET /b: the operation was added"
        ]
    );
}

#[test]
fn a_moved_base_path_is_one_change() {
    let v1 = "servers: [{url: 'https://a.example/v1'}]\npaths: {/a: {get: {}}, /b: {get: {}}}";
    assert_eq!(
        lines(v1, "paths: {/v1/a: {get: {}}, /v1/b: {get: {}}}"),
        NONE
    );
    let v2 = "paths: {/v2/a: {get: {}}}";
    assert_eq!(
        lines(v1, v2),
        [
            "! the base path changed from /v1 to /v2",
            "! GET /b: the operation was removed"
        ]
    );
    assert_eq!(
        lines(v2, "paths: {/v2/a: {get: {}}, /up: {get: {}}}"),
        [". GET /up: the operation was added"]
    );
}

#[test]
fn parameters() {
    let with = |members: &str| format!("parameters: [{{name: q, in: query, {members}}}]");
    assert_eq!(
        operation("", &with("")),
        [". query parameter `q` was added"]
    );
    assert_eq!(
        operation(&with(""), ""),
        ["! query parameter `q` was removed"]
    );
    assert_eq!(
        operation("", &with("required: true")),
        ["! required query parameter `q` was added"]
    );
    assert_eq!(breaks(&with(""), &with("required: true")), [true, false]);
    assert_eq!(
        breaks(&with("allowEmptyValue: true"), &with("")),
        [true, false]
    );
    assert_eq!(
        operation(
            &with("schema: {maximum: 100}"),
            &with("schema: {maximum: 50}")
        ),
        ["! query parameter `q`: maximum changed from 100 to 50"]
    );
    assert_eq!(
        breaks(
            &with("schema: {type: array}"),
            &with("schema: {type: array}, explode: false")
        ),
        [true, true]
    );
    assert_eq!(
        operation(
            &with("schema: {type: string}"),
            &with("schema: {type: string}, explode: false")
        ),
        NONE
    );
    assert_eq!(
        breaks(&with(""), "parameters: [{name: q, in: cookie}]"),
        [true, true]
    );
    assert_eq!(
        operation(
            "parameters: [{name: X-A, in: header}]",
            "parameters: [{name: x-a, in: header}]"
        ),
        NONE
    );
}

#[test]
fn bodies_and_media_types() {
    let body = |content: &str| format!("requestBody: {{content: {{{content}}}}}");
    let response = |content: &str| format!("responses: {{'200': {{content: {{{content}}}}}}}");
    assert_eq!(breaks("", &body("text/plain: {}")), [false, true]);
    assert_eq!(
        breaks("requestBody: {}", "requestBody: {required: true}"),
        [true, false]
    );
    assert_eq!(
        breaks(
            &body("text/plain: {}"),
            &body("text/plain: {}, text/csv: {}")
        ),
        [false, true]
    );
    assert_eq!(
        breaks(&body("image/png: {}"), &body("image/*: {}")),
        [false, true]
    );
    assert_eq!(
        breaks(
            &response("text/plain: {}"),
            &response("text/plain: {}, text/csv: {}")
        ),
        [false, true]
    );
    assert_eq!(
        breaks(&response("text/plain: {}"), &response("text/csv: {}")),
        [true, true]
    );
    assert_eq!(
        operation(
            &body("text/plain: {}"),
            &body("'Text/Plain; charset=utf-8': {}")
        ),
        NONE
    );
}

#[test]
fn statuses() {
    let with = |statuses: &str| {
        format!(
            "responses: {{{}}}",
            statuses.replace(' ', ": {}, ") + ": {}"
        )
    };
    assert_eq!(
        operation(&with("200"), &with("201")),
        ["! response 200 was removed", "! response 201 was added"]
    );
    assert_eq!(breaks(&with("200"), &with("200 404")), [true, false]);
    assert_eq!(breaks(&with("200"), &with("200 default")), [false, false]);
    assert_eq!(
        breaks(&with("200 default"), &with("200 404 default")),
        [false, false]
    );
    assert_eq!(
        breaks(&with("200 default"), &with("200 202 default")),
        [true, true]
    );
    assert_eq!(breaks(&with("200"), &with("2XX")), [true, true]);

    let typed =
        |kind: &str| format!("{{content: {{application/json: {{schema: {{type: {kind}}}}}}}}}");
    let old = format!("responses: {{4XX: {}}}", typed("object"));
    let new = format!(
        "responses: {{4XX: {}, '404': {}}}",
        typed("object"),
        typed("string")
    );
    assert_eq!(
        operation(&old, &new),
        [
            "! response 404: the type changed from object to string",
            ". response 404 was added, within `4XX`"
        ]
    );
}

#[test]
fn response_headers() {
    let with = |headers: &str| format!("responses: {{'200': {{headers: {{{headers}}}}}}}");
    assert_eq!(
        breaks(&with(""), &with("Link: {required: true}")),
        [false, true]
    );
    assert_eq!(
        breaks(&with("Link: {required: true}"), &with("link: {}")),
        [true, false]
    );
    assert_eq!(
        breaks(
            &with("N: {schema: {type: integer}}"),
            &with("N: {schema: {type: number}}")
        ),
        [true, false]
    );
}

#[test]
fn security() {
    assert_eq!(breaks("", "security: [{key: []}]"), [true, false]);
    assert_eq!(
        breaks("security: [{}, {key: []}]", "security: [{key: []}]"),
        [true, false]
    );
    assert_eq!(
        breaks("security: [{oauth: [a]}]", "security: [{oauth: [a, b]}]"),
        [true, false]
    );
    assert_eq!(
        breaks(
            "security: [{key: []}, {oauth: []}]",
            "security: [{key: [], oauth: []}]"
        ),
        [true, false]
    );
    assert_eq!(
        breaks("security: [{key: []}]", "security: [{oauth: []}]"),
        [true, true]
    );
    assert_eq!(
        operation("security: [{key: []}]", "security: [{same: []}]"),
        NONE
    );
}

#[test]
fn a_document_wide_scheme_reaches_the_operations_that_inherit_it() {
    let with = |name: &str| {
        format!(
            "security: [{{key: []}}]\npaths: {{/a: {{get: {{}}, put: {{}}, post: {{security: []}}}}}}
components: {{securitySchemes: {{key: {{type: apiKey, in: query, name: {name}}}}}}}"
        )
    };
    assert_eq!(
        lines(&with("a"), &with("b")),
        [
            "! GET /a: security changed from `key` (apiKey query a) to `key` (apiKey query b) (also in PUT /a)"
        ]
    );
}

#[test]
fn webhooks_and_callbacks_run_the_other_way() {
    let post = |values: &str| {
        format!(
            "{{post: {{requestBody: {{content: {{text/plain: {{schema: {{enum: [{values}]}}}}}}}}}}}}"
        )
    };
    let webhook = |values| format!("webhooks: {{flown: {}}}", post(values));
    assert_eq!(
        lines(&webhook("a"), &webhook("a, b")),
        [r#"! POST flown (webhook): request body: the enum gained "b""#]
    );
    let callback = |values| format!("callbacks: {{done: {{'{{$url}}': {}}}}}", post(values));
    assert_eq!(breaks(&callback("a"), &callback("a, b")), [true, false]);
}
