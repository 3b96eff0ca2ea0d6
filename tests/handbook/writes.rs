//! Creating, updating and deleting resources.

use serde_json::json;

use crate::books::{LONG_AGO, catalogue};
use crate::twins::{ORIGIN, identifiers};

#[test]
fn a_create_is_201_with_the_resource_and_its_location() {
    let api = catalogue();
    let book = json!({
        "title": "Reefs", "author": {"id": "175"}, "publisher": {"id": "19"}, "yearPublished": "2016",
    });
    let created = api.write("POST", "/v1/books", book).expect(201);
    let (location, shown) = (format!("{ORIGIN}/v1/books/3"), created.data());
    assert_eq!(created.header("location"), Some(&*location));
    assert_eq!(created.json()["meta"]["resourceType"], "Book");
    assert_eq!(shown, api.read(&location));
    let expected = json!({
        "id": "3", "href": "/v1/books/3", "title": "Reefs",
        "createdAt": shown["updatedAt"], "updatedAt": shown["createdAt"],
        "yearPublished": "2016", "pageCount": null, "inPrint": true,
        "author": {"id": "175", "href": "/v1/authors/175", "name": "Omar Berg"},
        "publisher": {"id": "19", "href": "/v1/publishers/19", "name": "Meadow"},
        "reviews": {"href": "/v1/books/3/reviews", "totalCount": 0},
        "tags": {"href": "/v1/books/3/tags", "totalCount": 0},
    });
    assert_eq!(shown, expected);
}

#[test]
fn a_body_must_hold_one_resource_object() {
    let api = catalogue();
    for (method, path) in [("POST", "/v1/books"), ("PATCH", "/v1/books/1")] {
        for body in [
            "",
            "{",
            "[]",
            "null",
            "{}",
            r#"{"title": "Reefs"}"#,
            r#"{"data": null}"#,
            r#"{"data": [{"title": "Reefs"}]}"#,
        ] {
            (api.send(method, path, |it| it.body("application/json", body))).refused(400, &[]);
        }
    }
}

#[test]
fn all_faults_of_a_body_are_named_at_once() {
    let api = catalogue();
    let book = json!({
        "yearPublished": 2016, "pageCount": 0, "binding": "scroll", "colour": "red", "tags": [{}],
    });
    let faulty = [
        "title",
        "yearPublished",
        "pageCount",
        "binding",
        "colour",
        "tags/0/id",
    ];
    api.write("POST", "/v1/books", book).refused(400, &faulty);
    let patch = json!({"title": null, "inPrint": "yes"});
    (api.write("PATCH", "/v1/books/1", patch)).refused(400, &["title", "inPrint"]);
}

#[test]
fn an_update_keeps_what_it_does_not_name() {
    let api = catalogue();
    let mut expected = api.read("/v1/books/1");
    let updated = api.write("PATCH", "/v1/books/1", json!({"title": "Tides II"}));
    let shown = updated.expect(200).data();
    assert!(shown["updatedAt"].as_str() > Some(LONG_AGO), "{shown}");
    expected["title"] = "Tides II".into();
    expected["updatedAt"] = shown["updatedAt"].clone();
    assert_eq!(shown, expected);
    assert_eq!(api.read("/v1/books/1"), expected);
}

#[test]
fn an_update_applies_no_default_and_tells_null_from_absent() {
    let api = catalogue();
    let patch = |data| api.write("PATCH", "/v1/books/2", data).expect(200).data();
    assert_eq!(patch(json!({"pageCount": 7}))["inPrint"], false);
    assert_eq!(patch(json!({}))["pageCount"], 7);
    assert_eq!(patch(json!({"pageCount": null}))["pageCount"], json!(null));
}

#[test]
fn an_update_replaces_the_relationships_that_it_names() {
    let api = catalogue();
    let changes =
        json!({"author": {"id": "339"}, "publisher": null, "tags": identifiers("29 43 13")});
    let book = api
        .write("PATCH", "/v1/books/1", changes)
        .expect(200)
        .data();
    assert_eq!(book["author"]["name"], "Mei Diaz");
    assert_eq!(book["publisher"], json!(null));
    assert_eq!(api.ids("/v1/books/1/tags"), "13 29 43");
    assert_eq!(api.ids("/v1/authors/247/books"), "");
}

#[test]
fn a_write_that_refers_to_nothing_is_404_and_changes_nothing() {
    let api = catalogue();
    let before = api.exports();
    for (method, path) in [("POST", "/v1/books"), ("PATCH", "/v1/books/1")] {
        let by_author = json!({"title": "Reefs", "tags": [], "author": {"id": "9"}});
        api.write(method, path, by_author)
            .refused(404, &["`author`", "`9`"]);
        let by_tag = json!({"title": "Reefs", "author": null, "tags": identifiers("13 9")});
        api.write(method, path, by_tag)
            .refused(404, &["`tags`", "`9`"]);
    }
    (api.write("PATCH", "/v1/books/9", json!({"title": "Reefs"}))).refused(404, &["No Book"]);
    assert_eq!(api.exports(), before);
}

#[test]
fn a_delete_is_204_and_its_id_never_returns() {
    let api = catalogue();
    let deleted = api.delete("/v1/books/2").expect(204);
    assert_eq!(deleted.text(), "");
    api.get("/v1/books/2").refused(404, &[]);
    api.delete("/v1/books/2").refused(404, &[]);
    let created = api.write("POST", "/v1/books", json!({"title": "Reefs"}));
    assert_eq!(created.data()["id"], "3");
}

#[test]
fn a_delete_clears_or_takes_along_what_refers_to_it() {
    let api = catalogue();
    api.delete("/v1/authors/247").expect(204);
    api.delete("/v1/tags/17").expect(204);
    let book = api.read("/v1/books/1");
    assert_eq!(book["author"], json!(null));
    assert_eq!(book["tags"]["totalCount"], 1);
    api.delete("/v1/books/1").expect(204);
    assert_eq!(api.ids("/v1/reviews"), "");
    assert_eq!(api.ids("/v1/tags/29/books"), "");
}
