//! What `regenerate` does and says around versions, without a build.

use serde_json::json;
use support::{Project, write};

use super::Doc;

const KITE: &str = "Kite label:string! span:integer notes:string";

fn project_at(next: &Doc) -> Project {
    let mut first = Doc::new(1, &[KITE]);
    let project = Project::from_text(
        &first.with_launch("/kites/{id}").text(),
        &["--allow-violations"],
    );
    write(&project.spec, next.text());
    project
}

#[test]
fn a_rise_without_the_flag_mentions_it_and_keeps_nothing() {
    let project = project_at(&Doc::new(2, &[KITE]));
    project
        .regenerate(&["--dry-run"])
        .expect(0)
        .says("to serve both, pass --keep-previous");
    project.regenerate(&[]).expect(0).says("--keep-previous");
    assert!(!project.path("versions").exists());
    project
        .regenerate(&["--keep-previous"])
        .expect(1)
        .says("move the base path from /v2 to /v3");
    project
        .regenerate(&["--retire", "v1"])
        .expect(2)
        .says("none is served");
}

#[test]
fn a_name_can_pass_to_another_member_while_its_column_is_kept() {
    let mut v2 = Doc::new(2, &["Kite label:string! notes:integer"]);
    let project = project_at(v2.renamed("Kite", "notes", "span"));
    let run = project.regenerate(&["--keep-previous"]).expect(0);
    run.says("Kite.notes")
        .says("POST /v1/kites/{id}/launch (answers 501)");
    project
        .regenerate(&["--keep-previous"])
        .expect(0)
        .says("up to date");
    let files = project.files();
    let (_, sql) = (files.iter())
        .find(|it| it.0.starts_with("migrations/0002") && it.0.ends_with("postgres.sql"))
        .unwrap();
    let sql = String::from_utf8_lossy(sql);
    assert!(
        sql.contains("notes_2") && !sql.contains("DROP COLUMN"),
        "{sql}"
    );
    project
        .regenerate(&["--retire", "v2"])
        .expect(2)
        .says("choose from v1");
}

#[test]
fn a_rule_that_goes_on_guarding_is_not_dropped() {
    let mut v1 = Doc::new(1, &[KITE]);
    v1.secured(json!([{"token": []}]));
    v1.set(
        "Kite",
        "notes",
        "x-eads-access",
        json!({"read": "row.label == claims.sub"}),
    );
    let project = Project::from_text(&v1.text(), &["--allow-violations"]);
    let mut v2 = Doc::new(2, &["Kite title:string! span:integer"]);
    write(
        &project.spec,
        v2.secured(json!([{"token": []}]))
            .renamed("Kite", "title", "label")
            .text(),
    );
    project.regenerate(&["--keep-previous"]).expect(0);
    assert!(
        project
            .read("src/generated/kites/table.rs")
            .contains("row.title == claims.sub")
    );
    assert!(
        project
            .read("src/generated/eads_versions/table.rs")
            .contains("row.label == claims.sub")
    );
}

#[test]
fn code_for_a_removed_operation_is_not_lost_in_silence() {
    let project = project_at(Doc::new(2, &[KITE]).without("/kites/{id}", "delete"));
    let handlers = |methods: &str| {
        project.write(
            "src/handlers/kites.rs",
            format!("impl Handlers for App {{ {methods} }}"),
        )
    };
    handlers("async fn launch(&self) {}");
    project
        .regenerate(&["--keep-previous"])
        .expect(1)
        .says("POST /v1/kites/{id}/launch: launch in");
    handlers("async fn delete_kite(&self) {}");
    project
        .regenerate(&["--keep-previous"])
        .expect(0)
        .says("its handler no longer runs");
}

#[test]
fn a_sunset_must_be_a_date_of_a_kept_version() {
    let project = project_at(&Doc::new(2, &[KITE]));
    project.regenerate(&["--keep-previous"]).expect(0);
    let settings = project.read("eads.toml");
    project.write("eads.toml", format!("{settings}[sunset]\nv1 = \"soon\"\n"));
    project.regenerate(&[]).expect(2).says("is no date");
    project.write(
        "eads.toml",
        format!("{settings}[sunset]\nv0 = 2030-01-01\n"),
    );
    project.regenerate(&[]).expect(0).says("names v0");

    std::fs::remove_file(project.path("versions/v1.json")).unwrap();
    project
        .regenerate(&[])
        .expect(2)
        .says("restore versions/v1.json");
    project.regenerate(&["--retire", "v1"]).expect(0);
}

#[test]
fn a_guard_does_not_go_with_the_version_in_between() {
    let mut v2 = Doc::new(2, &[KITE]);
    v2.secured(json!([{}, {"token": []}])).set(
        "Kite",
        "notes",
        "x-eads-access",
        json!({"read": "authenticated"}),
    );
    v2.own("KiteSummary")["properties"]
        .as_object_mut()
        .unwrap()
        .shift_remove("span");
    v2.0["paths"]["/kites/{id}"]["delete"]["security"] = json!([{"token": ["scrap"]}]);
    let project = project_at(&v2);
    project.regenerate(&["--keep-previous"]).expect(0);
    let mut v3 = Doc::new(3, &["Kite label:string!"]);
    v3.secured(json!([{}, {"token": []}]));
    write(&project.spec, v3.without("/kites/{id}", "delete").text());
    project.regenerate(&["--keep-previous"]).expect(0);

    let run = project.regenerate(&["--retire", "v2"]).expect(1);
    run.says("v1, `Kite.notes`")
        .says("v1, `Kite.span`")
        .says("v1, DELETE /kites/{id}");
    project
        .regenerate(&["--retire", "v2", "--allow-dropped-rules"])
        .expect(0);
}
