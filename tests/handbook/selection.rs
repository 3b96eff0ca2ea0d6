//! `fields` and `sort`.

use serde_json::json;

use crate::books::{catalogue, shelf};
use crate::twins::members;

#[test]
fn fields_leave_only_what_is_named_and_what_is_mandatory() {
    let api = catalogue();
    let expected = json!([
        {"id": "1", "href": "/v1/books/1", "title": "Tides", "yearPublished": "2016"},
        {"id": "2", "href": "/v1/books/2", "title": "Dunes"},
    ]);
    assert_eq!(api.read("/v1/books?fields=title,yearPublished"), expected);
    for (target, shown) in [
        ("/v1/books/1?fields=id", "id href"),
        ("/v1/books/1?fields=inPrint,inPrint", "id href inPrint"),
        ("/v1/books/1/author?fields=biography", "id href biography"),
    ] {
        assert_eq!(members(&api.read(target)), shown);
    }
    let reviews = api.read("/v1/books/1/reviews?fields=book");
    assert_eq!(members(&reviews[0]), "id href book");
}

#[test]
fn fields_reach_into_nested_members() {
    let api = catalogue();
    for (fields, member, shown) in [
        ("author.name", "author", "id href name"),
        ("author.id", "author", "id href"),
        ("author.id,author", "author", "id href name"),
        ("reviews.href", "reviews", "href totalCount"),
        ("reviews.totalCount", "reviews", "href totalCount"),
    ] {
        let book = &api.read(&format!("/v1/books?fields={fields}"))[0];
        assert_eq!(members(book), format!("id href {member}"));
        assert_eq!(members(&book[member]), shown);
    }
    let anonymous = json!({"id": "2", "href": "/v1/books/2", "author": null});
    assert_eq!(api.read("/v1/books/2?fields=author.name"), anonymous);
}

#[test]
fn a_name_outside_the_detailed_representation_is_400() {
    let api = catalogue();
    for name in [
        "name",
        "Title",
        "author.biography",
        "reviews.rating",
        "title.x",
    ] {
        for query in [
            format!("/1?fields={name}"),
            format!("?fields=title,{name}"),
            format!("?sort=-{name}"),
            format!("?filters={name}==1"),
        ] {
            (api.get(&format!("/v1/books{query}"))).refused(400, &[&format!("`{name}`")]);
        }
    }
    for query in [
        "fields=",
        "sort=",
        "sort=title,",
        "sort=author",
        "sort=tags",
    ] {
        api.get(&format!("/v1/books?{query}")).refused(400, &[]);
    }
}

#[test]
fn sort_keys_apply_in_order_and_a_minus_descends() {
    let api = shelf();
    for (sort, ids) in [
        ("title", "2 5 6 4 1 3"),
        ("title,yearPublished", "2 5 6 4 1 3"),
        ("title,-yearPublished", "5 2 6 4 3 1"),
        ("-title,pageCount", "1 3 4 6 5 2"),
        ("author.name,-pageCount", "2 3 4 1 5 6"),
        ("-reviews.totalCount", "3 1 2 4 5 6"),
    ] {
        assert_eq!(api.ids(&format!("/v1/books?sort={sort}")), ids, "{sort}");
    }
    assert_eq!(api.ids("/v1/books/3/reviews?sort=-rating"), "2 4 1");
}

#[test]
fn unset_values_come_last_and_ties_keep_creation_order() {
    let api = shelf();
    for (sort, ids) in [
        ("pageCount", "5 1 3 4 2 6"),
        ("-pageCount", "2 3 4 1 5 6"),
        ("-yearPublished", "5 2 3 1 4 6"),
        ("-author.name", "1 4 5 2 3 6"),
        ("inPrint", "6 1 2 3 4 5"),
    ] {
        assert_eq!(api.ids(&format!("/v1/books?sort={sort}")), ids, "{sort}");
    }
}

#[test]
fn the_default_order_is_that_of_creation_and_not_of_ids() {
    let api = catalogue();
    (api.write("PATCH", "/v1/authors/247", json!({"name": "Zia"}))).expect(200);
    (api.write("POST", "/v1/authors", json!({"name": "Ada"}))).expect(201);
    assert_eq!(api.ids("/v1/authors"), "247 175 339 340");
}
