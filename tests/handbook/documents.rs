//! Envelopes, and the three representations of a resource.

use regex::Regex;
use serde_json::json;

use crate::books::{self, LONG_AGO, catalogue};
use crate::twins::members;

#[test]
fn meta_has_the_type_the_time_and_what_the_spec_adds() {
    let api = catalogue();
    let utc = Regex::new(r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$").unwrap();
    for (path, resource_type, more) in [
        ("/v1/books", "Book", " pagination"),
        ("/v1/books/1", "Book", ""),
        ("/v1/books/1/author", "Author", ""),
        ("/v1/books/2/author", "Author", ""),
        ("/v1/books/1/reviews", "Review", " pagination"),
    ] {
        let document = api.get(path).expect(200).json();
        let meta = &document["meta"];
        assert_eq!(members(&document), "meta data");
        assert_eq!(
            members(meta),
            format!("resourceType responseTime date{more}")
        );
        assert_eq!(meta["resourceType"], resource_type);
        assert!(meta["responseTime"].is_u64(), "{meta}");
        assert!(utc.is_match(meta["date"].as_str().unwrap()), "{meta}");
    }
}

#[test]
fn a_collection_shows_summaries() {
    let api = catalogue();
    let summaries = json!([
        {"id": "1", "href": "/v1/books/1", "title": "Tides"},
        {"id": "2", "href": "/v1/books/2", "title": "Dunes"},
    ]);
    assert_eq!(api.read("/v1/books"), summaries);
    assert_eq!(api.read("/v1/books/"), summaries);
}

#[test]
fn an_empty_collection_is_an_empty_array() {
    let api = books::with(json!({"authors": [{"id": "1", "name": "Ada"}]}));
    assert_eq!(api.read("/v1/books"), json!([]));
    assert_eq!(api.read("/v1/authors/1/books"), json!([]));
}

#[test]
fn a_resource_shows_its_details_with_summaries_and_counts() {
    let api = catalogue();
    let book = api.read("/v1/books/1");
    let expected = json!({
        "id": "1", "href": "/v1/books/1", "title": "Tides",
        "createdAt": LONG_AGO, "updatedAt": LONG_AGO,
        "yearPublished": "2016", "pageCount": null, "inPrint": true,
        "author": {"id": "247", "href": "/v1/authors/247", "name": "Ada Novak"},
        "publisher": {"id": "38", "href": "/v1/publishers/38", "name": "Harbour"},
        "reviews": {"href": "/v1/books/1/reviews", "totalCount": 382},
        "tags": {"href": "/v1/books/1/tags", "totalCount": 2},
    });
    assert_eq!(book, expected);
    let follow = |member: &str| book[member]["href"].as_str().unwrap();
    assert_eq!(api.read(follow("author"))["biography"], "Sails.");
    assert_eq!(api.ids(follow("tags")), "17 29");
}

#[test]
fn an_unset_member_is_null_only_where_its_schema_allows() {
    let book = catalogue().read("/v1/books/2");
    for (name, shown) in [
        ("pageCount", Some(&json!(null))),
        ("author", Some(&json!(null))),
        ("yearPublished", None),
        ("binding", None),
    ] {
        assert_eq!(book.get(name), shown, "{name}");
    }
}

#[test]
fn a_resource_that_does_not_exist_is_404() {
    let api = catalogue();
    for id in ["3", "01", "1.0", "one", "%00", "1%20", "1'%20OR%20'1"] {
        for relationship in ["", "/author", "/reviews", "/tags?offset=5"] {
            (api.get(&format!("/v1/books/{id}{relationship}"))).refused(404, &["No Book"]);
        }
    }
}

#[test]
fn the_etag_follows_the_representation() {
    let api = catalogue();
    let etag = || api.get("/v1/books/1").header("etag").unwrap().to_owned();
    let first = etag();
    (api.write("PATCH", "/v1/authors/247", json!({"biography": "Rows."}))).expect(200);
    assert_eq!(etag(), first);
    (api.write("PATCH", "/v1/authors/247", json!({"name": "Ada Berg"}))).expect(200);
    let renamed = etag();
    assert_ne!(renamed, first);
    api.delete("/v1/reviews/1").expect(204);
    assert_ne!(etag(), renamed);
}
