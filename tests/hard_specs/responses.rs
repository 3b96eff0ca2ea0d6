//! The variants of response enums, as a client sees them.

use serde_json::json;

use crate::workspace::start;

#[test]
fn ranges_and_the_default_carry_the_status_of_the_handler() {
    let service = start("status-ranges");
    let get = |id: &str| service.get(&format!("/v1/sensors/{id}"));
    assert_eq!(get("s9").expect(404).json(), json!({"missing": "s9"}));
    assert_eq!(get("409").expect(409).json(), json!({"reason": "no"}));
    assert_eq!(get("503").expect(503).json(), json!({"retry": true}));
    assert_eq!(get("300").expect(300).text(), "");
    assert!(get("0").expect(500).json()["error"].is_object());
    service
        .request("POST", "/v1/sensors/s1/pings")
        .send()
        .expect(202);
}

#[test]
fn each_variant_has_its_media_type_and_headers() {
    let service = start("messages");
    let get = |kind: &str| service.get(&format!("/v1/answers/{kind}"));
    for (kind, status, media_type, body) in [
        ("json", 200, "application/json", &br#"{"w":1}"#[..]),
        ("csv", 200, "text/csv; charset=utf-8", b"a,b"),
        ("image", 200, "image/gif", b"\xFF"),
        (
            "other",
            418,
            "application/problem+json",
            br#"{"title":"Tea"}"#,
        ),
    ] {
        let answer = get(kind).expect(status);
        assert_eq!(answer.header("content-type"), Some(media_type));
        assert_eq!(answer.body, body);
    }
    assert_eq!(get("json").header("x-left"), Some("7"));
    assert_eq!(get("json").header("x-tags"), Some("a,b"));
    assert_eq!(get("csv").header("x-tags"), None);
    assert_eq!(get("moved").expect(303).header("location"), Some("/there"));
}

#[test]
fn a_write_that_documents_only_its_403_is_still_to_be_written() {
    let service = start("messages");
    service
        .request("POST", "/v1/undocumented")
        .send()
        .expect(501);
}

#[test]
fn merged_responses_are_the_operation_s_own() {
    let document = start("yaml-merge-keys").get("/v1").json();
    let responses = document["paths"]["/shelves"]["post"]["responses"]
        .as_object()
        .unwrap();
    let mut statuses: Vec<_> = responses.keys().collect();
    statuses.sort();
    assert_eq!(statuses, ["201", "400", "500"]);
    assert!(!document.to_string().contains("<<"));
}
