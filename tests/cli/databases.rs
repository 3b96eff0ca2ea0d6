//! `new --database`: a service that is built with one database.

use std::fs;

use support::Project;

const SPEC: &str = "specs/books.yaml";

fn project(database: &str) -> Project {
    Project::generate(SPEC, &["--database", database])
}

#[test]
fn the_manifest_holds_the_choice_and_restored_files_follow_it() {
    let (project, postgres) = (project("sqlite"), project("postgres"));
    project.regenerate(&["--check"]).expect(0);
    assert!(project.read("Dockerfile").contains("VOLUME"));
    assert!(!project.read("README.md").contains("DATABASE_URL"));

    project.replace("Cargo.toml", "[\"sqlite\"]", "[\"postgres\"]");
    let manifest = project.read("Cargo.toml");
    for file in ["Dockerfile", "README.md"] {
        fs::remove_file(project.path(file)).unwrap();
        project.regenerate(&[]).expect(0);
        assert_eq!(project.read(file), postgres.read(file));
        assert!(project.read(file).contains("DATABASE_URL"));
    }
    assert!(!project.read("Dockerfile").contains("/data"));
    assert_eq!(project.read("Cargo.toml"), manifest);
}

#[test]
fn a_move_to_shared_support_code_keeps_the_choice() {
    let project = project("sqlite");
    project.replace("eads.toml", "[lint]", "support = \"../shared\"\n[lint]");
    (project.regenerate(&[]).expect(1))
        .says("path = \"../shared/runtime\"")
        .says("features = [\"sqlite\"]");
}

#[test]
fn only_the_chosen_driver_is_built() {
    // The tests' build has the dev-dependencies too.
    let (service, tests) = ("--edges=normal", "--edges=normal,dev");
    for (database, edges, drivers) in [
        ("both", service, [true, true]),
        ("sqlite", tests, [true, false]),
        ("postgres", service, [false, true]),
        ("postgres", tests, [true, true]),
    ] {
        let tree = project(database).cargo(&["tree", edges]).expect(0).stdout;
        let built = ["rusqlite", "tokio-postgres"].map(|driver| tree.contains(driver));
        assert_eq!(built, drivers, "{database} {edges}");
    }
}

#[test]
fn a_service_for_postgres_alone_says_what_it_needs() {
    let project = project("postgres");
    for flags in [&[][..], &["--database-url=sqlite:books.db"]] {
        let export = project.cargo(&[&["run", "--", "export"], flags].concat());
        (export.expect(1))
            .says("built without SQLite: set DATABASE_URL")
            .says("add \"sqlite\" to the `features`");
    }
}
