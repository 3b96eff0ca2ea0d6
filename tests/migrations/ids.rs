//! Ids change their kind, and what refers to them follows.

use serde_json::{Value, json};

use crate::kites;
use crate::store::{Store, values};

const UUID: &str = "0a1b2c3d-4e5f-4a6b-8c7d-9e0f1a2b3c4d";

fn owners_with(ids: [&str; 2]) -> Store {
    let mut api = kites();
    api.resource("Kite")
        .has_one("owner", "Owner")
        .has_many("fans", "Owner");
    Store::new(api).with(json!({
        "Owner": ids.map(|id| json!({"id": id})),
        "Kite": [{"id": "1", "owner": ids[0], "fans": [ids[0]]}],
    }))
}

/// The ids of the owners on each database, once their schema is `id`.
fn ids_as(store: &mut Store, id: Value) -> Vec<Value> {
    let losses = store.change(|api| api.resource("Owner").id = Some(id));
    assert!(losses.starts_with("Change the ids of `owners`"), "{losses}");
    let ids = store.databases.iter().map(|database| {
        let data = store.data_in(database);
        let ids = values(&data, "Owner", "id");
        assert_eq!(data["Kite"][0]["owner"], ids[0]);
        assert_eq!(data["Kite"][0]["fans"], json!([ids[0]]));
        ids
    });
    ids.collect()
}

#[test]
fn only_ids_that_are_no_uuids_are_replaced_by_uuids() {
    let version_4 = "^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$";
    let version_4 = regex::Regex::new(version_4).unwrap();
    for ids in ids_as(
        &mut owners_with(["1", UUID]),
        json!({"type": "string", "format": "uuid"}),
    ) {
        assert!(version_4.is_match(ids[0].as_str().unwrap()), "{ids}");
        assert_eq!(ids[1], UUID);
    }
}

#[test]
fn only_ids_that_are_no_integers_get_the_next_numbers() {
    let mut store = owners_with(["ada", "7"]);
    for database in &store.databases {
        let count = database.pick(
            "UPDATE eads_counters SET last = 7",
            "SELECT setval('owners__ids', 7)",
        );
        database.run(count).unwrap();
    }
    for ids in ids_as(&mut store, json!({"type": "integer"})) {
        assert_eq!(ids, json!(["8", "7"]));
    }
    assert_eq!(store.plan(|api| api.resource("Owner").id = None), None);
}

#[test]
fn ids_of_a_form_that_only_clients_can_make_are_not_replaced() {
    let mut api = kites();
    api.resource("Owner")
        .required("id", json!({"type": "string"}));
    let slug = json!({"type": "string", "pattern": "^[a-z]+$"});
    assert_eq!(
        Store::new(api).plan(|api| _ = api.resource("Owner").required("id", slug)),
        None
    );
}
