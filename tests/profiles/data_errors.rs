//! The `data-errors` guideline.

use eads_gen::profile::Profile;
use serde_json::{Value, json};

use crate::journey::{Journey, Manner, by_id};
use crate::site::{Site, by_link_header, each, from_own_spec, location};

#[test]
fn from_init_to_a_service() {
    let Journey {
        site,
        kite,
        invalid,
        missing,
        ..
    } = Manner {
        profile: Profile::DataErrors,
        base_path: "/v1",
        request: |data| json!({"data": data}),
        item: "/data",
        page: "/data",
        reference: by_id,
        next: by_link_header,
        invalid: 422,
    }
    .travel();
    let kite = site.get(&kite).data();
    assert_eq!(kite["id"], 1);
    assert_eq!(kite["owner"], json!({"id": 1, "name": "Ida"}));
    assert_eq!(kite["tags"], json!([{"id": 1, "name": "red"}]));
    let errors = &invalid.json()["errors"];
    assert_eq!(each(errors, "target"), ["field", "field"]);
    let mut sources = each(errors, "source");
    sources.sort_by_key(Value::to_string);
    assert_eq!(
        sources,
        [json!({"field": "label"}), json!({"field": "span"})]
    );
    assert_eq!(each(&missing.json()["errors"], "target"), ["common"]);
    site.request("POST", "/kites")
        .body("application/json", "{")
        .send()
        .expect(400);
    site.get("/kites?sort=colour").expect(400);
}

#[test]
fn a_relationship_is_written_by_id_and_shown_embedded() {
    let site = Site::start(&from_own_spec(Profile::DataErrors).instance(), "/api/v1");
    site.send("POST", "/voice-groups", json!({"name": "Alto"}))
        .expect(200);
    let singer = |group: Value| json!({"userName": "Tom", "userPassword": "la la la", "voiceGroupId": group});
    let url = location(site.send("POST", "/singers", singer(json!(1))));
    site.send(
        "POST",
        "/remarks",
        json!({"message": "Louder", "singerId": 1}),
    )
    .expect(201);
    let expected = json!({
        "id": 1,
        "userName": "Tom",
        "voiceGroup": {"id": 1, "name": "Alto"},
        "remarks": [{"id": 1, "message": "Louder"}],
    });
    let page = json!({"data": [expected], "meta": {"page": 1, "total": 1}});
    assert_eq!(site.get("/singers?page=1").json(), page);
    site.send("POST", "/singers", singer(json!(9))).expect(422);
    let cleared = site.send("PUT", &url, singer(Value::Null)).expect(200);
    assert_eq!(cleared.data().get("voiceGroup"), Some(&Value::Null));
    site.get("/singers?page=7").expect(400);
}
