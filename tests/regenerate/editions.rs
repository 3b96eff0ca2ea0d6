//! A project stays in its edition until its owner raises that.

use support::{Project, postgres, repository};

use super::Kites;

#[test]
fn a_file_without_the_key_is_of_the_first_edition_until_that_is_raised() {
    let project = Project::from_text(&Kites::new().api.text(), &["--edition", "1"]);
    project.replace("eads.toml", "edition = 1", "# none");
    let run = project.regenerate(&["--check"]).to_string();
    assert!(run.contains("is up to date"), "{run}");
    assert!(
        project
            .read("src/generated/api.rs")
            .contains("Edition::One")
    );

    project.replace("eads.toml", "# none", "edition = 2");
    let run = project.regenerate(&[]).to_string();
    assert!(run.contains("From edition 1 to edition 2:"), "{run}");
    assert!(
        project
            .read("src/generated/api.rs")
            .contains("Edition::Two")
    );
    let run = project.regenerate(&[]).to_string();
    assert!(run.contains("is up to date"), "{run}");
}

#[test]
fn an_unknown_edition_is_refused() {
    let kites = Kites::new();
    kites.replace("eads.toml", "edition = 2", "edition = 7");
    let run = kites.regenerate_in_vain(&[]).to_string();
    assert!(run.contains("no edition 7; choose 1 or 2"), "{run}");
}

#[test]
fn long_text_gets_its_index_to_sort_with_the_next_migration_or_edition() {
    let town = "            town: {type: string}\n";
    let club = format!("{town}            club: {{type: string}}\n");
    for (file, from, to, name) in [
        ("spec/kites.yaml", town, &*club, "add_owners_club"),
        (
            "eads.toml",
            "profile =",
            "edition = 2\nprofile =",
            "index_owners_name_to_sort_and_more",
        ),
    ] {
        let project = Project::copy_of(&repository("tests/release/project"));
        project.replace(file, from, to);
        project.regenerate(&[]).expect(0);
        let migration = project.read(&format!("migrations/0004_{name}.postgres.sql"));
        assert!(
            migration.contains("-- Index `kites.label` to sort."),
            "{migration}"
        );
        project.regenerate(&["--check"]).expect(0);

        let Some(cluster) = postgres::shared() else {
            continue;
        };
        let url = cluster.database();
        cluster
            .sql(&url, include_str!("../release/postgres.sql"))
            .expect(0);
        let [start, tie] = eads_model::abridged::entries("label");
        let explain =
            format!("SET enable_seqscan = off; EXPLAIN SELECT FROM kites ORDER BY {start}, {tie}");
        (cluster
            .sql(&url, &format!("{migration}{explain}"))
            .expect(0))
        .says("Index Scan using kites__label__asc");
    }
}
