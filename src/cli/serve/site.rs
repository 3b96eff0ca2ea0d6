//! The running service and its data, through the versions of a document.

use std::fs;
use std::io::Write;
use std::time::Duration;

use anyhow::{Context as _, Result, anyhow, bail, ensure};
use eads_runtime::server::host::{Data, Failure, Flags, Host, Past, Task};
use tempfile::TempDir;

use crate::cli::Outcome;
use crate::cli::output::{self, ERROR, HELP, NOTE, WARNING};
use crate::cli::pipeline::list;
use crate::lint::output::text::counted;
use crate::serve::history::{self, Course};
use crate::serve::{self, Design};

pub(super) struct Site {
    host: Host,
    task: Task,
    /// That of `--database-url`.
    kept: Option<String>,
    /// Holds the database otherwise. It is removed after the host has let go of it.
    temporary: Option<TempDir>,
    data: Option<Data>,
    allows_loss: bool,
    is_serving: bool,
    /// Whether the version that is being served makes its tables.
    owns_database: bool,
}

/// Why a version of the document is not served.
enum Stop {
    Loss(Vec<String>),
    /// The rows do not fit: the database's words, and what the plan foresaw.
    Unfit(String, Vec<String>),
    Service(Failure),
    Unusable(anyhow::Error),
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self::Service(failure)
    }
}

impl From<anyhow::Error> for Stop {
    fn from(error: anyhow::Error) -> Self {
        Self::Unusable(error)
    }
}

impl Site {
    pub fn new(flags: Flags, data: Option<Data>, allows_loss: bool) -> Result<Self> {
        Ok(Self {
            task: flags.task(),
            kept: flags.database_url().map(str::to_owned),
            host: Host::new(flags).map_err(|failure| anyhow!(failure.into_message()))?,
            temporary: None,
            data,
            allows_loss,
            is_serving: false,
            owns_database: true,
        })
    }

    pub fn serve_for(&mut self, time: Duration) -> bool {
        self.host.serve_for(time)
    }

    pub fn deploy(&mut self, design: &Design<'_, '_>) -> Result<Outcome> {
        let owns_database = design.resources.owns_database();
        ensure!(
            !self.is_serving || owns_database == self.owns_database,
            "the edit changes whether the service makes its own tables; restart it if that is meant"
        );
        self.owns_database = owns_database;
        let outcome = match (self.kept.clone(), self.temporary.as_ref().map(url_in)) {
            (Some(url), _) if !owns_database => {
                let data = self.data.clone();
                self.run(design, Course::default(), &url, data.as_ref())
            }
            (None, _) if !owns_database => {
                bail!("the document is on existing tables; name their database with --database-url")
            }
            (Some(url), _) => self.upgrade(design, &url),
            (None, None) => self.start_afresh(design),
            (None, Some(url)) => match self.upgrade(design, &url) {
                // Rows that nobody has touched can be made again.
                Err(Stop::Unfit(..)) if self.allows_loss || !serve::has_been_written_to() => {
                    let why = "the temporary rows do not fit the edit, so the data starts afresh";
                    writeln!(output::stderr(), "{NOTE}: {why}")?;
                    self.start_afresh(design)
                }
                outcome => outcome,
            },
        };
        if let Err(stop) = outcome {
            return self.explain(stop);
        }
        if !self.is_serving && self.task == Task::Serve {
            self.is_serving = true;
            self.introduce(design)?;
        }
        Ok(Outcome::Success)
    }

    /// Goes on with the rows that a database has.
    fn upgrade(&mut self, design: &Design<'_, '_>, url: &str) -> Result<(), Stop> {
        let past = self.host.past(url, history::PREFIX)?;
        let course = history::plan(&past, design.stored())?;
        if self.task == Task::Export && !course.is_current && past.migrations > 0 {
            let fix = "export with the one that it was last served with, or serve this one first";
            return Err(anyhow!("{} does not fit this document; {fix}", past.place).into());
        }
        let losses = course.losses.clone();
        if !losses.is_empty() && self.kept.is_some() && !self.allows_loss {
            return Err(Stop::Loss(losses));
        }
        let data = self.data.clone().filter(|_| !self.is_serving);
        self.run(design, course, url, data.as_ref())?;
        if !losses.is_empty() {
            let mut err = output::stderr();
            let told = writeln!(
                err,
                "{WARNING}: stored values may have been dropped or altered:"
            );
            (told.and_then(|()| list(&mut err, losses))).map_err(anyhow::Error::from)?;
        }
        Ok(())
    }

    /// Begins with a new temporary database, and the data of `--data` or else sample rows.
    fn start_afresh(&mut self, design: &Design<'_, '_>) -> Result<(), Stop> {
        let folder = tempfile::Builder::new().prefix("eads-gen-").tempdir();
        let folder =
            folder.context("cannot make a temporary folder; set TMPDIR, or give --database-url")?;
        let (url, sample) = (url_in(&folder), folder.path().join("sample-data.json"));
        let data = match &self.data {
            Some(data) => data.clone(),
            None => {
                fs::write(&sample, design.sample().to_string())
                    .context("cannot save the sample rows")?;
                Data::of(sample)
            }
        };
        let course = || history::plan(&Past::default(), design.stored());
        match self.run(design, course()?, &url, Some(&data)) {
            Err(Stop::Service(Failure::Import(why))) if self.data.is_none() => {
                writeln!(
                    output::stderr(),
                    "{WARNING}: starting without sample rows: {why}"
                )
                .map_err(anyhow::Error::from)?;
                self.run(design, course()?, &url, None)?;
            }
            outcome => outcome?,
        }
        self.temporary = Some(folder);
        Ok(())
    }

    fn run(
        &mut self,
        design: &Design<'_, '_>,
        course: Course,
        url: &str,
        data: Option<&Data>,
    ) -> Result<(), Stop> {
        let (api, service) = design.service(&course.model, course.migrations)?;
        let outcome = match self.task {
            Task::Serve => self.host.serve(service, url, data),
            Task::Import | Task::Export => self.host.transfer(api, url),
        };
        outcome.map_err(|failure| match failure {
            Failure::Migration(message) => Stop::Unfit(cause_in(&message), course.obstacles),
            other => Stop::Service(other),
        })
    }

    fn explain(&self, stop: Stop) -> Result<Outcome> {
        let mut err = output::stderr();
        match stop {
            Stop::Unusable(error) => return Err(error),
            Stop::Service(Failure::Settings(message)) => return Err(anyhow!(message)),
            Stop::Service(other) => writeln!(err, "{ERROR}: {}", other.into_message())?,
            Stop::Loss(losses) => {
                writeln!(
                    err,
                    "{ERROR}: the migration can drop or alter stored values:"
                )?;
                list(&mut err, losses)?;
                writeln!(
                    err,
                    "{HELP}: undo the edit, or start with --allow-data-loss to accept that"
                )?;
            }
            Stop::Unfit(cause, obstacles) => {
                writeln!(
                    err,
                    "{ERROR}: the migration failed, and changed nothing: {cause}"
                )?;
                list(&mut err, obstacles)?;
                let other = match self.kept {
                    Some(_) => "name another database with --database-url",
                    None => "restart to begin with new rows",
                };
                writeln!(
                    err,
                    "{HELP}: mend the rows or the document and save it again, or {other}"
                )?;
            }
        }
        Ok(Outcome::Findings)
    }

    fn introduce(&self, design: &Design<'_, '_>) -> Result<()> {
        let mut err = output::stderr();
        let unanswered = Vec::from_iter(design.unanswered().map(ToString::to_string));
        if !unanswered.is_empty() {
            let count = counted(unanswered.len(), "operation");
            writeln!(
                err,
                "Answering 501, as storage does not cover them ({count}):"
            )?;
            list(&mut err, unanswered)?;
        }
        if self.kept.is_none() && !design.resources.resources.is_empty() {
            writeln!(
                err,
                "{NOTE}: the data is temporary; --database-url sqlite:FILE keeps it"
            )?;
        }
        Ok(())
    }
}

fn url_in(folder: &TempDir) -> String {
    format!("sqlite:{}", folder.path().join("data.db").display())
}

/// The database's own words in the runtime's message, whose advice is about a project's files.
fn cause_in(message: &str) -> String {
    let line = message.lines().next().unwrap_or_default();
    let cause = line
        .split_once("changed nothing: ")
        .map_or(line, |(_, cause)| cause);
    cause.to_owned()
}
