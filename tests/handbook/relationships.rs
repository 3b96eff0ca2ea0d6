//! The URLs of relationships.

use serde_json::json;

use crate::books::catalogue;
use crate::twins::identifiers;

const AUTHOR: &str = "/v1/books/1/author";
const TAGS: &str = "/v1/books/1/tags";

#[test]
fn a_to_one_is_set_and_cleared() {
    let api = catalogue();
    let set = api.write("PATCH", AUTHOR, json!({"id": "339"})).expect(200);
    assert_eq!(set.data(), api.read("/v1/authors/339"));
    assert_eq!(set.data(), api.read(AUTHOR));
    assert_eq!(api.ids("/v1/authors/339/books"), "1");
    let cleared = api.write("PATCH", AUTHOR, json!(null)).expect(200);
    assert_eq!(cleared.data(), json!(null));
    assert_eq!(api.read(AUTHOR), json!(null));
}

#[test]
fn a_patch_replaces_every_member() {
    let api = catalogue();
    assert_eq!(
        api.write("PATCH", TAGS, identifiers("13 43")).ids(),
        "13 43"
    );
    assert_eq!(api.ids("/v1/tags/43/books"), "1");
    assert_eq!(api.ids("/v1/tags/17/books"), "");
    assert_eq!(api.write("PATCH", TAGS, json!([])).ids(), "");
    assert_eq!(api.ids(TAGS), "");
}

#[test]
fn a_post_adds_each_member_once() {
    let api = catalogue();
    for added in ["345", "345 345 17", ""] {
        let members = api.write("POST", TAGS, identifiers(added)).ids();
        assert_eq!(members, "17 29 345");
    }
}

#[test]
fn a_delete_removes_members_and_accepts_those_that_are_missing() {
    let api = catalogue();
    for (removed, left) in [("13 9", "17 29"), ("", "17 29"), ("17 29", ""), ("17", "")] {
        assert_eq!(api.write("DELETE", TAGS, identifiers(removed)).ids(), left);
    }
    assert_eq!(api.ids("/v1/tags"), "13 17 29 43 345");
}

#[test]
fn a_to_many_update_answers_with_the_first_page() {
    let api = catalogue();
    let create = |n| api.write("POST", "/v1/tags", json!({"name": format!("new {n}")}));
    let tags = (0..20).map(|n| json!({"id": create(n).data()["id"]}));
    let added = api.write("POST", TAGS, tags.collect()).expect(200);
    assert_eq!(added.data(), api.read(TAGS));
    assert_eq!(added.json()["meta"]["pagination"]["totalCount"], 22);
    assert_eq!(api.ids(added.link("next").unwrap()), "364 365");
}

#[test]
fn a_faulty_relationship_update_changes_nothing() {
    let api = catalogue();
    let before = api.exports();
    for method in ["POST", "PATCH"] {
        (api.write(method, TAGS, identifiers("13 9"))).refused(404, &["No Tag", "`9`"]);
    }
    for method in ["POST", "PATCH", "DELETE"] {
        (api.write(method, "/v1/books/9/tags", json!([]))).refused(404, &["No Book"]);
        for data in [
            json!(null),
            json!({"id": "17"}),
            json!(["17"]),
            json!([{"id": 17}]),
        ] {
            api.write(method, TAGS, data).refused(400, &["/data"]);
        }
    }
    api.delete(TAGS).refused(400, &["required"]);
    (api.write("PATCH", AUTHOR, json!({"id": "9"}))).refused(404, &["No Author"]);
    (api.write("PATCH", AUTHOR, identifiers("339"))).refused(400, &["/data"]);
    (api.send("PATCH", AUTHOR, |it| it.json(json!({})))).refused(400, &["/data"]);
    assert_eq!(api.exports(), before);
}

#[test]
fn an_undeclared_relationship_update_is_403() {
    let api = catalogue();
    for (method, path) in [
        ("POST", "/v1/books/1/reviews"),
        ("PATCH", "/v1/books/1/reviews"),
        ("DELETE", "/v1/authors/247/books"),
        ("POST", AUTHOR),
        ("DELETE", AUTHOR),
        ("PUT", TAGS),
    ] {
        api.write(method, path, json!([])).refused(403, &[method]);
    }
}
