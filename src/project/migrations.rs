//! `migrations/`: the history of the tables. It is only ever added to, by eads-gen or by hand.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::disk;
use super::plan::{Role, Wanted};
use crate::render::MigrationName;
use crate::storage::Migration;

const FOLDER: &str = "migrations";
const ENDINGS: [&str; 2] = [".sqlite.sql", ".postgres.sql"];

/// The migrations of a project, in order.
#[derive(Default)]
pub struct History(Vec<MigrationName>);

impl History {
    /// Reads the folder, which must still hold the `known` migrations.
    pub fn read(root: &Path, known: &[String]) -> Result<Self> {
        let files = disk::names_in(&root.join(FOLDER))?;
        let found = files
            .iter()
            .filter_map(|file| ENDINGS.iter().find_map(|ending| file.strip_suffix(ending)));
        let visible = found.filter(|stem| !stem.starts_with('.'));
        let stems: BTreeSet<&str> = visible.chain(known.iter().map(String::as_str)).collect();
        let mut history = Self::default();
        for stem in stems {
            if let Some(missing) = file_names(stem).iter().find(|name| !files.contains(name)) {
                let is_known = known.iter().any(|known| known == stem);
                let fix = if is_known {
                    "databases may have run it, so restore it from version control"
                } else {
                    "each migration needs a file for each database"
                };
                bail!("{FOLDER}/{missing} is missing; {fix}");
            }
            history.continue_with(stem)?;
        }
        Ok(history)
    }

    fn continue_with(&mut self, stem: &str) -> Result<()> {
        let number = self.next_number();
        let name = stem.strip_prefix(&format!("{number:04}_"));
        let Some(name) = name else {
            bail!(
                "{FOLDER}/{stem} is out of sequence: the next migration's name must start with {number:04}_. If two \
                 branches each added one, keep the .eads folder and the migrations of one branch, then regenerate"
            );
        };
        ensure!(
            !name.is_empty(),
            "{FOLDER}/{stem} needs a name after its number"
        );
        self.0.push(MigrationName {
            number,
            name: name.to_owned(),
        });
        Ok(())
    }

    fn next_number(&self) -> u32 {
        self.0.last().map_or(1, |last| last.number + 1)
    }

    /// Adds a migration and its files, and returns what their paths start with.
    pub fn append(&mut self, migration: &Migration, wanted: &mut Vec<Wanted>) -> String {
        let added = MigrationName {
            number: self.next_number(),
            name: migration.name.clone(),
        };
        wanted.extend(
            files(&added, migration)
                .map(|(path, text)| Wanted::new(path, Role::Kept, text.to_owned())),
        );
        let stem = format!("{FOLDER}/{}", stem(&added));
        self.0.push(added);
        stem
    }

    /// Whether the last one is `migration` although the state does not know of it, as when the
    /// state alone was reverted. Adding it again would fail on every database.
    pub fn ends_with(&self, root: &Path, migration: &Migration, known: &[String]) -> bool {
        let holds = |(path, text): (String, &str)| {
            disk::read(&root.join(path))
                .is_ok_and(|bytes| disk::same_text(&bytes.unwrap_or_default(), text.as_bytes()))
        };
        self.0
            .last()
            .is_some_and(|last| !known.contains(&stem(last)) && files(last, migration).any(holds))
    }

    pub fn names(&self) -> &[MigrationName] {
        &self.0
    }

    pub fn stems(&self) -> Vec<String> {
        self.0.iter().map(stem).collect()
    }
}

fn stem(migration: &MigrationName) -> String {
    format!("{:04}_{}", migration.number, migration.name)
}

fn file_names(stem: &str) -> [String; 2] {
    ENDINGS.map(|ending| format!("{stem}{ending}"))
}

/// The path and the text of each file of a migration.
fn files<'m>(
    name: &MigrationName,
    migration: &'m Migration,
) -> impl Iterator<Item = (String, &'m str)> {
    let paths = file_names(&stem(name)).map(|name| format!("{FOLDER}/{name}"));
    paths
        .into_iter()
        .zip([migration.sqlite.as_str(), &migration.postgres])
}
