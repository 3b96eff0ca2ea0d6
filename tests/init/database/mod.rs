//! `init --from-database`, and the drift of a database from what it wrote.

mod drift;
mod writing;

use std::fs;

use serde_json::Value;
use support::{Binary, Instance, Run, eads_gen_in, postgres};
use tempfile::TempDir;

use crate::Spec;

/// A database that something other than eads-gen has made.
struct Database {
    url: String,
    /// Holds the file, in SQLite.
    folder: Option<TempDir>,
}

impl Database {
    fn sqlite(script: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let database = Self {
            url: format!("sqlite:{}", folder.path().join("theirs.db").display()),
            folder: Some(folder),
        };
        database.run(&script.replace("SERIAL", "INTEGER PRIMARY KEY"));
        database
    }

    fn postgres(script: &str) -> Option<Self> {
        let (url, folder) = (postgres::database()?, None);
        let database = Self { url, folder };
        database.run(&script.replace("SERIAL", "SERIAL PRIMARY KEY"));
        Some(database)
    }

    fn each(script: &str) -> impl Iterator<Item = Self> {
        [Self::sqlite(script)]
            .into_iter()
            .chain(Self::postgres(script))
    }

    fn run(&self, script: &str) {
        match self.url.strip_prefix("sqlite:") {
            Some(path) => (rusqlite::Connection::open(path)
                .unwrap()
                .execute_batch(script))
            .unwrap(),
            None => drop(postgres::shared().unwrap().sql(&self.url, script).expect(0)),
        }
    }

    /// The name and the bytes of each file of an SQLite database, or else a dump of the schema.
    fn files(&self) -> Vec<(std::path::PathBuf, Vec<u8>)> {
        let Some(folder) = &self.folder else {
            let dump = postgres::shared().unwrap().schema(&self.url);
            return vec![("schema.sql".into(), dump.into())];
        };
        let paths = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
        paths
            .map(|it| (it.clone(), fs::read(it).unwrap()))
            .collect()
    }

    /// A new document, with what `init` said of it.
    #[track_caller]
    fn init(&self, flags: &[&str]) -> (Spec, Run) {
        let spec = Spec::named("theirs.yaml");
        let run = spec.take(self, flags).expect(0);
        (spec, run)
    }
}

impl Spec {
    fn take(&self, database: &Database, flags: &[&str]) -> Run {
        self.init(&[&["--from-database", &database.url], flags].concat())
    }

    fn check(&self, database: &Database, flags: &[&str]) -> Run {
        let command = ["check-database", self.name, "--database-url", &database.url];
        eads_gen_in(self.folder.path(), &[&command, flags].concat())
    }

    fn on(&self, database: &Database) -> Instance {
        Binary::served(self.path(), &[])
            .instance()
            .database(&database.url)
    }

    fn json(&self) -> Value {
        eads_gen::document::Document::load(&self.path())
            .unwrap()
            .to_json()
    }
}
