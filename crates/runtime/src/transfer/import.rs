//! Loads files into the database, all of them or nothing.
//!
//! A first pass checks every record without touching the database, and finds the highest ids, so
//! that a record without one cannot be given an id that a later record has. A last pass writes.

use std::collections::HashMap;
use std::fmt;
use std::path::{Path, PathBuf};

use super::identity::{self, Identifier, Naming};
use super::indexes::Indexes;
use super::input::{self, Input};
use super::load::{Batches, Loader, Met};
use super::pass::Records;
use super::progress::Progress;
use super::{Options, PATIENT, references};
use crate::api::Api;
use crate::database::{Access, CommandError, Database, History, Session, counted, features};
use crate::resource::Resource;
use crate::schema::Schemas;

/// How many records each collection got.
#[derive(Debug)]
pub struct Imported {
    pub counts: Vec<(&'static str, u64)>,
    /// `None` where records can only be added.
    met: Option<HashMap<&'static str, Met>>,
    database: String,
    is_dry_run: bool,
}

/// Adds the records of a file, or of standard input for `-`, to the database at `url`, which is
/// migrated first. Without `validate`, a value need only be of its member's type.
pub async fn import(
    api: &'static Api,
    url: &str,
    file: &Path,
    validate: bool,
) -> Result<Imported, CommandError> {
    let options = Options {
        skip_validation: !validate,
        ..Options::default()
    };
    let import = Import {
        api,
        options: &options,
        is_dry_run: false,
    };
    import.run(url, &[file.to_owned()]).await
}

pub(crate) struct Import<'o> {
    pub api: &'static Api,
    pub options: &'o Options,
    /// Whether all is done as ever, and then undone.
    pub is_dry_run: bool,
}

/// What the first pass learns.
#[derive(Default)]
struct Survey {
    tallies: HashMap<&'static str, Tally>,
    namings: Vec<Naming>,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    records: u64,
    last_id: i64,
}

impl Survey {
    fn of(&self, resource: &Resource) -> Tally {
        let tally = self.tallies.get(resource.collection);
        tally.copied().unwrap_or_default()
    }

    fn filled(&self, api: &Api) -> Vec<&'static Resource> {
        let resources = api.resources.iter().copied();
        resources.filter(|it| self.of(it).records > 0).collect()
    }
}

impl Import<'_> {
    pub(crate) async fn run(&self, url: &str, files: &[PathBuf]) -> Result<Imported, CommandError> {
        super::require_ownership(self.api)?;
        self.check_key()?;
        let inputs = input::open_all(self.api, files, self.options)?;
        let survey = self.survey(&inputs)?;
        let mut scratch = None;
        let (database, place) = self.open(url, &mut scratch).await?;
        let mut session = database.session(Access::Write);
        let outcome = self.write(&mut session, &inputs, &survey).await;
        drop(session);
        database.close().await;
        let (met, filled) = (outcome?, survey.filled(self.api).into_iter());
        Ok(Imported {
            counts: Vec::from_iter(filled.map(|it| (it.collection, survey.of(it).records))),
            met: self.options.upsert.then_some(met),
            database: place,
            is_dry_run: self.is_dry_run,
        })
    }

    fn check_key(&self) -> Result<(), CommandError> {
        let mut keys = Vec::from_iter(
            self.api
                .resources
                .iter()
                .flat_map(|it| identity::unique_keys(it)),
        );
        keys.retain(|key| identity::is_chosen(key, self.options));
        let is_used = |name: &&String| keys.iter().flatten().any(|it| it.name == **name);
        match self.options.key.iter().find(|name| !is_used(name)) {
            Some(name) => Err(CommandError::new(format!(
                "--key must name all the members of a unique key, and `{name}` is none; declare \
                 one with x-eads-unique"
            ))),
            None => Ok(()),
        }
    }

    /// The database with its tables, and how to name it. A dry run migrates none, so where there
    /// are no tables yet, a scratch database stands in.
    async fn open(
        &self,
        url: &str,
        scratch: &mut Option<Scratch>,
    ) -> Result<(Database, String), CommandError> {
        let migrations = self.api.migrations;
        let mut place = Database::missing_file(url).filter(|_| self.is_dry_run);
        if place.is_none() {
            let database = Database::open(url, PATIENT).await?;
            let name = database.describe();
            if !self.is_dry_run {
                database.migrate(migrations).await?;
            }
            match database.history(migrations).await? {
                History::Current => return Ok((database, name)),
                History::Unused if features::HAS_FILES => database.close().await,
                History::Unused | History::Behind => {
                    return Err(CommandError::new(format!(
                        "the database {name} has migrations pending, and a dry run applies none: \
                         start the service once, or import a copy"
                    )));
                }
            }
            place = Some(name);
        }
        let file = scratch.insert(Scratch::new()?).0.join("dry-run.db");
        let database = Database::open(&format!("sqlite:{}", file.display()), PATIENT).await?;
        database.migrate(migrations).await?;
        Ok((database, place.unwrap_or_default()))
    }

    fn pass<'s>(&'s self, inputs: &'s [Input], schemas: Option<&'s Schemas>) -> Records<'s> {
        Records::new(self.api, schemas, inputs, self.options)
    }

    fn survey(&self, inputs: &[Input]) -> Result<Survey, CommandError> {
        let schemas = crate::types::schemas_of(self.api).map_err(crate::Error::from)?;
        let mut records = self.pass(inputs, (!self.options.skip_validation).then_some(&schemas));
        let (mut survey, mut progress, size) = (Survey::default(), Progress::new(), size(inputs));
        while let Some(record) = records.read()? {
            let tally = survey
                .tallies
                .entry(record.resource.collection)
                .or_default();
            tally.records += 1;
            tally.last_id = (record.id.as_deref().and_then(counted))
                .map_or(tally.last_id, |id| id.max(tally.last_id));
            for named in &record.named {
                let is_it =
                    |it: &Naming| std::ptr::eq(it.0, named.target) && std::ptr::eq(it.1, named.by);
                if !survey.namings.iter().any(is_it) {
                    survey.namings.push((named.target, named.by));
                }
            }
            progress.show_share("Checking", records.bytes_read(), size);
        }
        for Resource { collection, .. } in self.api.resources {
            let tally = survey.tallies.entry(collection).or_default();
            let counters = (records.extras.iter()).filter_map(|it| it.counters.get(*collection));
            tally.last_id = counters.copied().fold(tally.last_id, i64::max);
        }
        records.faults.into_result().map(|()| survey)
    }

    async fn write(
        &self,
        session: &mut Session,
        inputs: &[Input],
        survey: &Survey,
    ) -> Result<HashMap<&'static str, Met>, CommandError> {
        self.prepare(session, survey).await.map_err(failed)?;
        let (filled, size) = (survey.filled(self.api), size(inputs));
        let identifier = Identifier {
            options: self.options,
            namings: &survey.namings,
        };
        if filled.iter().any(|it| !identifier.names_of(it).is_empty()) {
            let (mut batches, mut progress) =
                (Batches::new(self.pass(inputs, None)), Progress::new());
            while let Some(batch) = batches.read()? {
                let faults = &mut batches.records.faults;
                identifier
                    .introduce(session, batch, faults)
                    .await
                    .map_err(failed)?;
                progress.show_share(
                    "Finding the targets of links",
                    batches.records.bytes_read(),
                    size,
                );
            }
            batches.records.faults.into_result()?;
        }
        let met = HashMap::new();
        let mut loader = Loader {
            session,
            identifier,
            met,
        };
        let (mut batches, mut progress) = (Batches::new(self.pass(inputs, None)), Progress::new());
        let mut indexes = Indexes::default();
        while let Some(batch) = batches.read()? {
            let (resource, records) = (batch[0].resource, survey.of(batch[0].resource).records);
            (indexes.turn_to(loader.session, resource, records).await).map_err(failed)?;
            loader
                .write(batch, &mut batches.records.faults)
                .await
                .map_err(failed)?;
            progress.show_share("Importing", batches.records.bytes_read(), size);
        }
        batches.records.faults.into_result()?;
        drop(progress);
        let met = loader.met;
        let _progress = Progress::of_step("Checking the relationships, and committing");
        indexes.restore(session).await.map_err(failed)?;
        let problems = references::settle(session, &filled).await.map_err(failed)?;
        if !problems.is_empty() {
            return Err(references::explain(&problems, self.pass(inputs, None)));
        }
        if !self.is_dry_run {
            finish(session, &filled).await.map_err(failed)?;
        }
        Ok(met)
    }

    async fn prepare(&self, session: &mut Session, survey: &Survey) -> crate::Result<()> {
        for resource in self.api.resources {
            let Tally { records, last_id } = survey.of(resource);
            if self.is_dry_run && (records > 0 || last_id > 0) {
                session.hold_counters(resource).await?;
            }
            session.advance_counter(resource, last_id).await?;
        }
        session.defer_foreign_keys().await?;
        session
            .plan_anew(self.options.upsert || !survey.namings.is_empty())
            .await?;
        session.execute(references::CREATE_CLAIMS, &[]).await?;
        session.execute(identity::CREATE_NAMES, &[]).await.map(drop)
    }
}

fn size(inputs: &[Input]) -> u64 {
    inputs.iter().map(|it| it.source.size).sum()
}

fn failed(cause: crate::Error) -> CommandError {
    CommandError::from(cause).during("the import failed")
}

async fn finish(session: &mut Session, filled: &[&Resource]) -> crate::Result<()> {
    for resource in filled {
        session.analyze(resource).await?;
    }
    // Behind a pooler, the session outlives this process.
    for table in [references::CLAIMS, identity::NAMES] {
        session.execute(&format!("DROP TABLE {table}"), &[]).await?;
    }
    session.plan_anew(false).await?;
    session.commit().await
}

/// A folder that only this user can read, and that goes with this value.
struct Scratch(PathBuf);

impl Scratch {
    fn new() -> Result<Self, CommandError> {
        let path = std::env::temp_dir().join(format!("import-{}", uuid::Uuid::new_v4()));
        let mut folder = std::fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
        match folder.create(&path) {
            Ok(()) => Ok(Self(path)),
            Err(error) => Err(CommandError::new(format!(
                "cannot make {}: {error}",
                path.display()
            ))),
        }
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        std::fs::remove_dir_all(&self.0).ok();
    }
}

impl fmt::Display for Imported {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let total: u64 = self.counts.iter().map(|(_, count)| count).sum();
        let noun = if total == 1 { "record" } else { "records" };
        let verb = if self.is_dry_run {
            "Would import"
        } else {
            "Imported"
        };
        write!(formatter, "{verb} {total} {noun} into {}", self.database)?;
        for (name, count) in &self.counts {
            write!(formatter, "\n  {name}: {count}")?;
            if let Some(met) = &self.met {
                let Met { updated, unchanged } = met.get(name).copied().unwrap_or_default();
                let added = count - updated - unchanged;
                write!(
                    formatter,
                    " ({added} added, {updated} updated, {unchanged} unchanged)"
                )?;
            }
        }
        Ok(())
    }
}
