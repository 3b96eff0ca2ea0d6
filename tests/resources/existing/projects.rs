//! A compiled project, with hooks.

use std::sync::LazyLock;

use serde_json::{Value, json};
use support::{Binary, Project};

use super::{LABEL, Site, api, document, ids};

static BUILT: LazyLock<(Project, Binary)> = LazyLock::new(|| {
    let project = Project::from_text(&document(&api()).to_string(), &["--allow-violations"]);
    project.write("src/handlers/parts.rs", include_str!("hooked.rs"));
    let binary = project.build();
    (project, binary)
});

fn sites() -> Vec<Site> {
    let sites = Site::each(&BUILT.1);
    (sites.iter()).for_each(|it| it.run("CREATE TABLE journal (no integer, line text)"));
    sites
}

/// What the hooks have noted since the last call.
fn journal(site: &Site) -> Value {
    let lines = site.select("SELECT line FROM journal ORDER BY no");
    site.run("DELETE FROM journal");
    (lines.iter().map(|it| it.parse::<Value>().unwrap())).collect()
}

#[test]
fn it_has_no_migration_and_serves_the_same() {
    let project = &BUILT.0;
    project.regenerate(&["--check"]).expect(0);
    assert!(!project.path("migrations").exists() && !project.path("sample-data.json").exists());
    assert!(project.read("tests/api.rs").contains("#[ignore"));
    for site in sites() {
        let service = site.instance.start();
        assert_eq!(ids(&service, "/v1/stocks/north,1/labels"), LABEL);
    }
}

#[test]
fn the_hooks_of_a_create_see_what_was_sent_and_then_what_the_database_made_of_it() {
    let sent = json!({
        "name": "pin", "price": "1.10", "big": 9007199254740993_i64, "ratio": 0.5, "sold": true,
        "born": "2030-01-02", "updatedAt": "2030-01-01T00:00:00.25Z", "mood": "low",
        "extra": {"a": [1]}, "sizes": ["s"], "photo": "AP8=", "wait": "P1D", "spot": "(1,2)",
    });
    for site in sites() {
        let (schema, service) = (site.schema(), site.instance.start());
        let made = service.post("/v1/parts", json!({"data": sent}));
        let (made, noted) = (made.expect(201).data(), journal(&site));
        for (member, value) in sent.as_object().unwrap() {
            let found = [&noted[0], &noted[1], &made].map(|it| &it[member]);
            assert_eq!(found, [value; 3], "{member}");
        }
        let rest = |it: &Value| json!([it["$id"], it["shout"], it["edits"], it["grams"]]);
        assert_eq!(rest(&noted[0]), json!(["", null, null, null]));
        assert_eq!(rest(&noted[1]), json!(["5", "PIN", 0, 11]));

        let bare = service.post("/v1/parts", json!({"data": {"name": "peg"}}));
        assert_eq!(bare.expect(201).data()["born"], "2020-02-20");
        assert_eq!(site.schema(), schema);
    }
}

#[test]
fn hooks_run_with_each_change_and_can_undo_it() {
    for site in sites() {
        let service = site.instance.start();
        let patch = |target, data| service.patch(target, json!({"data": data}));
        // What no member can show is unset in the record, and stays in the row.
        let odd =
            "SELECT price || ' ' || ratio || ' ' || born || ' ' || whole FROM part WHERE no = 2";
        let before = site.select(odd);
        let changed = patch("/v1/parts/2", json!({"name": "even"})).expect(200);
        assert_eq!(changed.data()["updatedAt"], "2031-01-01T00:00:00Z");
        assert_eq!(site.select(odd), before);
        patch("/v1/parts/2", json!({"name": "wrong"})).refused(409, &["A hook refuses"]);
        assert_eq!(site.select("SELECT name FROM part WHERE no = 2"), ["even"]);
        let noted = json!([["changed", "2", "ODD", "EVEN", null]]);
        assert_eq!(journal(&site), noted);

        let links = json!({"parts": [{"id": "3"}], "labels": [{"id": LABEL}]});
        patch("/v1/stocks/north,2", links).expect(200);
        service.delete("/v1/parts/4").expect(204);
        let noted = json!([
            ["stock", "north,2", 3],
            ["changed", "3", "NUT", "NUT", "north,2"],
            ["deleted", "4", "bare"],
        ]);
        assert_eq!(journal(&site), noted);
    }
}
