//! The service does not own the database.

use std::fs;

use serde_json::json;
use support::{Binary, Project, write};

use super::{LABEL, Place, Site, api, document, ids, served};

#[test]
fn it_reads_where_it_may_not_write() {
    for site in Site::usual() {
        let instance = match &site.place {
            Place::File(file) => {
                // A header that asks for a newer writer stops even a process that permissions do not.
                let mut bytes = fs::read(file).unwrap();
                bytes[18] = 3;
                fs::write(file, bytes).unwrap();
                site.instance.clone()
            }
            Place::Server(url) => {
                site.run("CREATE ROLE only_reads; GRANT SELECT ON ALL TABLES IN SCHEMA public TO only_reads");
                let mark = if url.contains('?') { '&' } else { '?' };
                (site.instance.clone()).database(&format!("{url}{mark}options=-crole%3Donly_reads"))
            }
        };
        let service = instance.start();
        assert_eq!(ids(&service, "/v1/parts?limit=3"), "1 2 3 4");
        let name = json!({"data": {"name": "x"}});
        service.post("/v1/parts", name.clone()).expect(403);
        service.patch("/v1/parts/1", name).expect(403);
        service.delete("/v1/parts/4").expect(403);
    }
}

#[test]
fn it_makes_no_file_moves_no_data_and_tells_no_names() {
    let binary = served(&document(&api()));
    let missing = binary.instance();
    missing
        .try_start()
        .err()
        .unwrap()
        .says("there is no such file");
    assert!(!missing.folder().join("served.db").exists());
    let temporary = binary.instance().temporary();
    temporary.try_start().err().unwrap().says("--database-url");
    for site in Site::each(&binary) {
        let before = site.schema();
        let refusal = "neither imports into nor exports";
        site.instance.run(&["export"]).expect(1).says(refusal);
        site.instance
            .import(&json!({"labels": [{"id": LABEL}]}))
            .expect(1)
            .says(refusal);
        let service = site.instance.start();
        let public = service.get("/v1/_docs/openapi.json").expect(200).text();
        assert!(
            !public.contains("x-eads-") && !public.contains("stock_label"),
            "{public}"
        );
        assert_eq!(site.schema(), before);
    }
}

#[test]
fn a_time_without_a_zone_is_read_in_the_declared_one() {
    let mut api = api();
    let column = json!({"name": "seen", "type": "timestamp", "zone": "Europe/Paris"});
    api.resource("Part")
        .set("updatedAt", "x-eads-column", column);
    for site in Site::each(&served(&document(&api))) {
        if let Place::File(_) = site.place {
            site.instance
                .try_start()
                .err()
                .unwrap()
                .says("none but UTC");
            continue;
        }
        let service = site.instance.start();
        assert_eq!(
            ids(
                &service,
                "/v1/parts?filters=updatedAt==2030-01-31T08:30:00Z"
            ),
            "3"
        );
        let summer = json!({"data": {"updatedAt": "2030-07-01T10:00:00Z"}});
        let changed = service.patch("/v1/parts/3", summer).expect(200).data();
        assert_eq!(changed["updatedAt"], "2030-07-01T10:00:00Z");
        assert_eq!(
            site.select("SELECT seen FROM part WHERE no = 3"),
            ["2030-07-01 12:00:00"]
        );
    }
}

#[test]
fn a_read_cannot_write_through_a_view_or_a_policy() {
    let mut without_view = api();
    without_view.resources.shift_remove("Sighting");
    let view = "CREATE OR REPLACE VIEW sighting AS SELECT born, seen, count(*) AS parts FROM part
                WHERE tell() GROUP BY born, seen";
    let policy =
        "ALTER TABLE part ENABLE ROW LEVEL SECURITY; CREATE POLICY told ON part USING (tell())";
    for (api, change, target) in [
        (api(), view, "sightings/2029-12-01,2030-01-31T09:30:00Z"),
        (without_view, policy, "parts/1"),
    ] {
        for site in Site::each(&served(&document(&api))) {
            let Place::Server(url) = &site.place else {
                continue;
            };
            site.run(&format!(
                "CREATE TABLE told (); GRANT ALL ON ALL TABLES IN SCHEMA public TO PUBLIC;
                 CREATE FUNCTION tell() RETURNS boolean LANGUAGE sql
                 AS 'INSERT INTO told DEFAULT VALUES RETURNING true'; {change}"
            ));
            // No policy applies to the owner.
            let url = format!("{url}?options=-crole%3Dpg_monitor");
            let service = site.instance.clone().database(&url).start();
            service.get(&format!("/v1/{target}")).expect(403);
            assert_eq!(site.select("SELECT count(*) FROM told"), ["0"]);
        }
    }
}

/// The same document, on tables of the service's own.
fn unmapped() -> String {
    document(&api()).to_string().replace("x-eads-", "x-was-")
}

#[test]
fn an_edit_never_brings_migrations_to_existing_tables() {
    let (mapped, flags) = (document(&api()).to_string(), ["--allow-violations"]);
    let project = Project::from_text(&unmapped(), &flags);
    let migrations = || fs::read_dir(project.path("migrations")).unwrap().count();
    let (before, spec) = (migrations(), project.path("../openapi.yaml"));
    write(&spec, &mapped);
    project.regenerate(&[]).expect(0);
    assert!(
        project
            .read("src/generated/parts/table.rs")
            .contains("managed: false")
    );
    assert_eq!(migrations(), before);

    let site = Site::each(&Binary::served(&spec, &[flags[0], "--watch"])).remove(0);
    let (schema, service) = (site.schema(), site.instance.start());
    write(&spec, unmapped());
    service.logged("the last good version goes on serving");
    assert_eq!(ids(&service, "/v1/parts"), "1 2 3 4");
    assert_eq!(site.schema(), schema);
}
