//! No acknowledged write is lost: not to a crash, a race, a lost database or a full disk.
//!
//! These run against the unedited books service. They need `openssl` and `prlimit`.

mod crashes;
mod outages;
mod pooler;
mod races;
mod tls;
mod trips;

use serde_json::{Value, json};

use support::{Client, Instance, Request};

fn write(client: &Client, method: &str, path: &str, data: Value) -> Request {
    client.request(method, path).json(json!({"data": data}))
}

/// Every stored book, with the ids of its tags.
fn stored_books(instance: &Instance) -> Vec<Value> {
    let export: Value = serde_json::from_str(&instance.run(&["export"]).expect(0).stdout).unwrap();
    export["books"].as_array().unwrap().clone()
}

fn import_tags(instance: &Instance, count: u32) {
    let tags = Vec::from_iter((1..=count).map(|id| json!({"name": id.to_string()})));
    instance.import(&json!({"tags": tags})).expect(0);
}

fn references(ids: impl IntoIterator<Item = u32>) -> Value {
    (ids.into_iter().map(|id| json!({"id": id.to_string()}))).collect()
}
