//! Creating, updating and replacing.

use futures_util::future::join_all;
use serde_json::{Value, json};

use super::fixture::{Fixture, LONG_AGO, plain_kites, refused};
use super::tables::{KITE, OWNER, PART, TAG};
use crate::error::Code;
use crate::store;

#[tokio::test]
async fn a_create_applies_defaults_and_ignores_what_the_service_sets() {
    let fixture = Fixture::new().await;
    let data = json!({"label": "k", "href": "/x", "createdAt": LONG_AGO, "unknown": 1});
    let kite = fixture.create(&KITE, data).await.unwrap();
    assert_eq!(
        (&kite["flies"], &kite["href"]),
        (&json!(true), &json!("/v1/kites/1"))
    );
    assert_ne!(kite["createdAt"], LONG_AGO);
    assert_eq!(kite["createdAt"], kite["updatedAt"]);
}

#[tokio::test]
async fn ids_are_made_or_chosen_and_never_reused() {
    let fixture = Fixture::new().await;
    fixture
        .seed(&KITE, json!([{"id": "7", "label": "k"}, {"label": "k"}]))
        .await;
    fixture.delete(&KITE, "8").await.unwrap();
    fixture.seed(&KITE, plain_kites(1)).await;
    assert_eq!(fixture.ids(&KITE, "").await, "7 9");
    let tag = fixture.create(&TAG, json!({"name": "x"})).await.unwrap();
    assert!(tag["id"].as_str().unwrap().parse::<uuid::Uuid>().is_ok());

    let taken = fixture
        .create(&KITE, json!({"id": "7", "label": "k"}))
        .await;
    refused(taken, Code::Conflict, "Another Kite has this `id`");
    for id in ["", "..", "a\0", &"a".repeat(600)] {
        let created = fixture.create(&KITE, json!({"id": id, "label": "k"})).await;
        refused(created, Code::InvalidBody, "`/data/id` must be 1 to");
    }
    let padded = fixture
        .create(&PART, json!({"id": "01", "kite": "7"}))
        .await;
    refused(padded, Code::InvalidBody, "must be a whole number");
}

#[tokio::test]
async fn all_values_that_cannot_be_stored_are_reported_at_once() {
    let fixture = Fixture::new().await;
    let data =
        json!({"colour": "\0", "lines": u64::MAX, "flies": null, "owner": {}, "tags": [true]});
    let error = fixture.create(&KITE, data).await.unwrap_err();
    let paths: Vec<_> = error
        .faults()
        .iter()
        .map(|fault| fault.path.clone())
        .collect();
    let members = ["label", "colour", "lines", "flies", "owner", "tags"];
    assert_eq!(paths, members.map(|name| format!("/data/{name}")));
    refused(
        fixture.create(&KITE, json!([])).await,
        Code::BadRequest,
        "must be a JSON object",
    );
    assert_eq!(fixture.ids(&KITE, "").await, "");
}

#[tokio::test]
async fn an_update_tells_absent_from_null_and_applies_no_default() {
    let fixture = Fixture::new().await;
    fixture
        .seed(
            &KITE,
            json!([{"label": "k", "span": 1, "lines": 2, "flies": false}, {"label": "k"}]),
        )
        .await;
    fixture.age_kites().await;
    let kite = fixture
        .update(&KITE, "1", json!({"id": "1", "span": null}))
        .await
        .unwrap();
    let members = ["span", "lines", "flies", "createdAt"].map(|name| kite[name].clone());
    assert_eq!(
        members,
        [Value::Null, json!(2), json!(false), json!(LONG_AGO)]
    );
    assert_eq!(fixture.changed_kites().await, "1");

    refused(
        fixture.update(&KITE, "1", json!({"id": "2"})).await,
        Code::InvalidBody,
        "never changes",
    );
    refused(
        fixture.update(&KITE, "1", json!({"label": null})).await,
        Code::InvalidBody,
        "must have a value",
    );
    for (id, data) in [
        ("9", json!({})),
        ("9", json!({"owner": "9"})),
        ("\0", json!({})),
    ] {
        refused(
            fixture.update(&KITE, id, data).await,
            Code::NotFound,
            "No Kite has the id",
        );
    }
}

#[tokio::test]
async fn a_replace_resets_only_what_its_request_could_carry() {
    let fixture = Fixture::new().await;
    fixture
        .seed(&OWNER, json!([{"name": "Ann", "note": "kept"}]))
        .await;
    fixture
        .seed(
            &KITE,
            json!([{"label": "k", "span": 1, "flies": false, "owner": "1"}]),
        )
        .await;
    let replace = async |resource: &'static crate::resource::Resource, data: Value| {
        let item =
            fixture.request(async |cx| store::replace(cx, resource.detail, "1", &data).await);
        store::Item::<Value>::decode(&item.await.unwrap()).unwrap()
    };
    let kite = replace(&KITE, json!({"label": "new"})).await;
    let members = ["label", "span", "flies", "owner"].map(|name| kite[name].clone());
    assert_eq!(
        members,
        [json!("new"), Value::Null, json!(true), Value::Null]
    );
    assert_eq!(replace(&OWNER, json!({"name": "Bo"})).await["note"], "kept");
}

#[tokio::test]
async fn a_unique_value_is_a_conflict_that_names_its_field() {
    let fixture = Fixture::new().await;
    fixture
        .seed(&OWNER, json!([{"name": "Ann"}, {"name": "Bo"}]))
        .await;
    let message = "Another Owner has this `name`";
    refused(
        fixture.create(&OWNER, json!({"name": "Ann"})).await,
        Code::Conflict,
        message,
    );
    refused(
        fixture.update(&OWNER, "2", json!({"name": "Ann"})).await,
        Code::Conflict,
        message,
    );
    assert!(
        fixture
            .update(&OWNER, "1", json!({"name": "Ann"}))
            .await
            .is_ok()
    );
}

#[tokio::test]
async fn concurrent_updates_of_different_members_all_survive() {
    let fixture = Fixture::new().await;
    fixture.seed(&KITE, plain_kites(1)).await;
    let changes = json!({"label": "l", "colour": "c", "span": 0.5, "lines": 4, "flies": false});
    let changes = changes.as_object().unwrap();
    let update =
        |(name, value): (&String, &Value)| fixture.update(&KITE, "1", json!({name: value}));
    assert!(
        join_all(changes.iter().map(update))
            .await
            .iter()
            .all(Result::is_ok)
    );
    let kite = fixture.get(&KITE, "1").await;
    assert!(
        changes.iter().all(|(name, value)| kite[name] == *value),
        "{kite}"
    );
}

#[tokio::test]
async fn a_row_is_locked_once_and_again_after_its_lock_is_given_up() {
    let fixture = Fixture::new().await;
    fixture.seed(&KITE, json!([{"label": "k"}])).await;
    let mut cx = fixture.context();
    let session = cx.session();
    let has_locks = session.dialect().locks_rows();
    session.execute("SAVEPOINT own", &[]).await.unwrap();
    for _ in 0..2 {
        assert_eq!(
            session.lock_all(&KITE, &["1"]).await.unwrap(),
            u64::from(has_locks)
        );
        assert_eq!(session.lock_all(&KITE, &["1"]).await.unwrap(), 0);
        session.execute("rollback to own", &[]).await.unwrap();
    }
    for _ in 0..2 {
        assert_eq!(session.lock_and_find(&KITE, "1").await.unwrap(), has_locks);
        session.commit().await.unwrap();
    }
}
