//! The `result` guideline.

use eads_gen::profile::Profile;
use serde_json::json;

use crate::journey::{Journey, KITES, Manner, by_id};
use crate::site::{Site, by_link_header, each, from_own_spec, location};

#[test]
fn from_init_to_a_service() {
    let Journey {
        site,
        pages,
        invalid,
        missing,
        ..
    } = Manner {
        profile: Profile::Result,
        base_path: "/v1",
        request: |data| data,
        item: "/result",
        page: "/results",
        reference: by_id,
        next: by_link_header,
        invalid: 400,
    }
    .travel();
    let slice = json!({"type": "slice", "offset": 40, "max": 20, "length": KITES});
    assert_eq!(pages[2]["range"], slice);
    let page = site.get("/kites?page=2&per_page=10").json();
    let range = json!({"type": "pagination", "page": 2, "per_page": 10, "pages": 5});
    assert_eq!(
        (&page["range"], &page["results"][0]["label"]),
        (&range, &json!("k10"))
    );
    let before = site.get("/kites?from=2001-01-01&to=2002-01-01").json();
    assert_eq!(
        (&before["range"]["type"], &before["results"]),
        (&json!("interval"), &json!([]))
    );
    assert_eq!(
        site.pages("/kites?from=2001-01-01", by_link_header).len(),
        3
    );
    site.get("/kites?page=2&offset=3").expect(400);
    assert_eq!(invalid.json()["exception"], "InvalidBody");
    assert_eq!(missing.json()["exception"], "KiteNotFound");

    let database = site.service.instance().folder().read_dir().unwrap();
    let mut files = database.map(|entry| entry.unwrap().path());
    let file = files
        .find(|it| it.extension().is_some_and(|it| it == "db"))
        .unwrap();
    let connection = rusqlite::Connection::open(file).unwrap();
    connection
        .execute_batch("ALTER TABLE owners RENAME TO gone")
        .unwrap();
    let failure = site
        .send("POST", "/owners", json!({"name": "Al"}))
        .expect(500);
    let id = failure.header("x-request-id").unwrap();
    let cause = format!("See the request `{id}` in the service's log.");
    assert_eq!(failure.json()["cause"], cause);
}

#[test]
fn each_collection_has_the_range_that_it_declares() {
    let site = Site::start(&from_own_spec(Profile::Result).instance(), "/api");
    let stations = ["Cape", "Peak", "Vale"]
        .map(|name| location(site.send("POST", "/stations", json!({"name": name, "altitude": 5}))));
    for day in 1..=4 {
        let taken_at = format!("2030-01-0{day}T12:00:00Z");
        let reading = json!({"station_id": 1, "taken_at": taken_at, "celsius": day});
        site.send("POST", "/readings", reading).expect(201);
    }
    let last = site
        .pages("/stations", by_link_header)
        .pop()
        .unwrap()
        .json();
    assert_eq!(
        last["range"],
        json!({"type": "pagination", "page": 2, "per_page": 2, "pages": 2})
    );

    let slice = site.get("/stations/1/readings?start=1&stop=3").json();
    assert_eq!(
        slice["range"],
        json!({"type": "slice", "start": 1, "stop": 3, "length": 4})
    );
    assert_eq!(each(&slice["results"], "celsius"), [2.0, 3.0]);

    let interval = site.get("/readings?from=2030-01-02&to=2030-01-04").json();
    let range = json!({"type": "interval", "from": "2030-01-02", "to": "2030-01-04", "latest": "2030-01-04"});
    assert_eq!(interval["range"], range);
    assert_eq!(each(&interval["results"], "celsius"), [2.0, 3.0]);

    let patch = site.request("PATCH", &stations[0]);
    patch
        .body("application/merge-patch+json", r#"{"altitude": null}"#)
        .send()
        .expect(204);
    let shown = site.get(&stations[0]).json();
    assert_eq!(
        shown["result"],
        json!({"id": 1, "name": "Cape", "altitude": null})
    );
    site.request("HEAD", &stations[0]).send().expect(200);
    site.request("HEAD", "/stations/9").send().expect(404);
    site.delete(&stations[0]).expect(409);
}
