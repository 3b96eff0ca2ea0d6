//! What the user is told about their own code.

use crate::Kites;

fn implement(kites: &Kites, module: &str, method: &str) {
    let file = format!("src/handlers/{module}.rs");
    kites.replace(
        &file,
        "for App {}",
        &format!("for App {{ async fn {method}() {{}} }}"),
    );
}

#[test]
fn a_new_operation_gets_a_file_and_is_listed_until_it_is_written() {
    let mut kites = Kites::new();
    kites.edit(|api| api.add_forecasts());
    kites
        .regenerate(&[])
        .expect(0)
        .says("POST /v1/forecasts  request_forecast in src/handlers/weather.rs");
    implement(&kites, "weather", "request_forecast");
    kites.add_notes();
    assert!(!kites.regenerate(&[]).expect(0).stdout.contains("501"));
}

#[test]
fn handlers_that_no_longer_run_are_named_on_every_run() {
    let mut kites = Kites::new();
    implement(&kites, "kites", "create_kite");
    let code = kites.read("src/handlers/kites.rs");
    kites.edit(|api| {
        api.rename("Kite", "Glider");
        api.rename("Owner", "Pilot");
    });
    kites
        .regenerate(&["--allow-breaking"])
        .expect(0)
        .says("note: src/handlers/owners.rs belongs to no resource");
    kites
        .regenerate(&[])
        .expect(0)
        .says("warning: src/handlers/kites.rs")
        .says("NO LONGER RUN: create_kite");
    assert_eq!(kites.read("src/handlers/kites.rs"), code);
}

#[test]
fn a_method_without_an_operation_is_named_with_its_likely_successor() {
    let kites = Kites::new();
    implement(&kites, "kites", "create_kites");
    implement(&kites, "owners", "delete_kite");
    let run = kites.regenerate(&[]).expect(0);
    run.says("rename it to `create_kite` (POST /v1/kites)")
        .says("move it to src/handlers/kites.rs");
}
