//! Values on which databases tend to differ.

use serde_json::{Value, json};

use crate::twins::Twins;
use crate::{books, herbarium};

/// The herbarium with one analysis for each value of an attribute.
fn analyses(name: &str, values: Value) -> Twins {
    let api = herbarium::start();
    api.delete("/api/v2/taxa/3").expect(204);
    for value in values.as_array().unwrap() {
        let data = json!({name: value, "taxon": {"id": "1"}, "analyst": {"id": "1"}});
        api.write("POST", "/api/v2/analyses", data).expect(201);
    }
    api
}

/// The values of one attribute among the analyses that a query finds.
#[track_caller]
fn column(api: &Twins, name: &str, query: &str) -> Value {
    let page = api.read(&format!("/api/v2/analyses?limit=4&fields={name}&{query}"));
    let items = page.as_array().unwrap().iter();
    items.map(|item| item[name].clone()).collect()
}

#[test]
fn text_sorts_and_compares_by_code_point() {
    let names = ["é", "a", "😀", "Z", "ﬁ", "a ", "10", "9", "_"];
    let api = books::with(json!({"tags": names.map(|name| json!({"name": name}))}));
    assert_eq!(api.ids("/v1/tags?sort=name"), "7 8 4 9 2 6 1 5 3");
    assert_eq!(api.ids("/v1/tags?sort=-name"), "3 5 1 6 2 9 4 8 7");
    assert_eq!(api.ids("/v1/tags?filters=name>=<Z;a"), "2 4 9");
    assert_eq!(api.ids("/v1/tags?filters=name==a"), "2");
}

#[test]
fn empty_text_is_a_value_and_long_text_can_be_indexed() {
    // Without repeats, it cannot be compressed to fit into an entry of a B-tree.
    let long: String = ('\u{4E00}'..).step_by(3).take(4000).collect();
    let api = analyses("method", json!([long, "", "007"]));
    assert_eq!(
        column(&api, "method", "sort=method"),
        json!(["", "007", long])
    );
    assert_eq!(column(&api, "method", "filters=method=="), json!([""]));
    assert_eq!(column(&api, "method", "filters=method==7"), json!([]));
}

#[test]
fn nul_is_refused_in_text_and_kept_in_json() {
    let api = analyses("readings", json!([{"z\0": ["\0", 1.5], "a": null}]));
    let readings = column(&api, "readings", "");
    assert_eq!(
        readings.to_string(),
        r#"[{"z\u0000":["\u0000",1.5],"a":null}]"#
    );
    let person = |data| api.write("PATCH", "/api/v2/people/1", data);
    person(json!({"name": "a\0b"})).refused(400, &["/data/name", "U+0000"]);
    person(json!({"mentor": {"id": "\0"}})).refused(404, &["`mentor`"]);
    (api.get("/api/v2/people?filters=name==%00")).refused(400, &["NUL"]);
}

#[test]
fn integers_keep_all_their_64_bits() {
    let (odd, even) = ((1_i64 << 53) + 1, 1_i64 << 53);
    let api = analyses("basePairs", json!([i64::MAX, odd, i64::MIN, even]));
    let found = |query: &str| column(&api, "basePairs", query);
    assert_eq!(
        found("sort=basePairs"),
        json!([i64::MIN, even, odd, i64::MAX])
    );
    assert_eq!(found(&format!("filters=basePairs=={odd}")), json!([odd]));
    let beyond = json!({"basePairs": u64::MAX, "taxon": {"id": "1"}, "analyst": {"id": "1"}});
    (api.write("POST", "/api/v2/analyses", beyond)).refused(400, &["basePairs"]);
}

#[test]
fn numbers_come_back_as_they_were_sent() {
    let api = analyses("grams", json!([19.99, null, -1e-7, 3]));
    let found = |query| column(&api, "grams", query);
    assert_eq!(found("sort=-grams"), json!([19.99, 3, -1e-7, null]));
    assert_eq!(found("filters=grams==19.99"), json!([19.99]));
    assert_eq!(found("filters=grams><0;1e1"), json!([3]));
}

#[test]
fn timestamps_take_any_offset_and_come_back_in_utc() {
    let sent = json!([
        "2030-01-01T00:30:00.75+01:00",
        "2029-12-31T20:00:00-05:00",
        "9999-12-31T23:59:59Z",
        "0001-01-01t00:00:00z",
    ]);
    let api = analyses("sampledAt", sent);
    let found = |query| column(&api, "sampledAt", query);
    let in_order = json!([
        "0001-01-01T00:00:00Z",
        "2029-12-31T23:30:00Z",
        "2030-01-01T01:00:00Z",
        "9999-12-31T23:59:59Z",
    ]);
    assert_eq!(found("sort=sampledAt"), in_order);
    assert_eq!(
        found("filters=sampledAt==2030-01-01T06:30:00%2B05:30"),
        json!(["2030-01-01T01:00:00Z"])
    );
}
