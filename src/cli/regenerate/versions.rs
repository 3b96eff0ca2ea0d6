//! `--keep-previous` and `--retire`, and what a run says of earlier versions.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Error, Result, ensure};

use super::Run;
use crate::cli::output::{self, NOTE, WARNING};
use crate::cli::pipeline::list;
use crate::cli::refusal::Refusal;
use crate::diagnostic::excerpt::printable;
use crate::diff::Version;
use crate::document::Document;
use crate::project::handlers::Stray;
use crate::project::settings::{FILE_NAME, Settings};
use crate::project::{Past, versions};
use crate::render::HandlerPlace;
use crate::versions::{Obstacles, name_of};

#[derive(clap::Args)]
pub struct Flags {
    /// When the version rises, go on serving the one before beside it
    #[arg(long)]
    keep_previous: bool,
    /// Stop serving an earlier version, such as v1
    #[arg(long, value_name = "VERSION")]
    retire: Vec<String>,
}

/// `--keep-previous` was given, and there is no version to keep.
#[derive(Debug)]
struct NotRaised(Version);

impl std::fmt::Display for NotRaised {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            formatter,
            "the service has version {}, and the spec no later one",
            self.0
        )
    }
}

impl std::error::Error for NotRaised {}

impl Flags {
    pub fn apply(&self, root: &Path, document: &Document, past: &mut Past) -> Result<()> {
        let kept = Vec::from_iter(past.versions().into_iter().map(str::to_owned));
        for asked in &self.retire {
            let name = asked.trim_matches('/');
            let others = match kept.is_empty() {
                true => "none is served".to_owned(),
                false => format!("choose from {}", kept.join(", ")),
            };
            ensure!(
                kept.iter().any(|it| it == name),
                "--retire {} names no earlier version; {others}",
                printable(asked)
            );
            past.retire(name);
        }
        if self.keep_previous {
            let served = Past::served(root)?;
            if Version::of(document).succeeds(&Version::of(&served)) {
                past.keep(&served, jiff::Timestamp::now().as_second());
            } else if kept.is_empty() {
                // With a version kept already, this is the same command again.
                return Err(NotRaised(Version::of(&served)).into());
            }
        }
        Ok(())
    }
}

/// Prints an error that is a refusal, and gives any other back.
pub fn refuse(root: &Path, error: Error) -> Result<()> {
    let refusal = match error.downcast::<Obstacles>() {
        Ok(Obstacles(details)) => {
            let name = details
                .first()
                .and_then(|it| it.split(',').next())
                .unwrap_or_default();
            let path = versions::path(name);
            let (edit, stop) =
                match root.join(&path).exists() || name != name_of(&Past::served(root)?) {
                    true => (
                        format!("allow for them in {path}"),
                        format!("pass `--retire {name}`"),
                    ),
                    false => (
                        format!("copy .eads/openapi.json to {path} and allow for them there"),
                        "leave out --keep-previous".to_owned(),
                    ),
                };
            Refusal {
                reason: Obstacles::REASON.to_owned(),
                help: format!(
                    "undo those changes; or, if its clients can take them, {edit}; or {stop} to stop serving {name}"
                ),
                details,
            }
        }
        Err(error) => {
            let not_raised = error.downcast::<NotRaised>()?;
            Refusal {
                reason: "--keep-previous has nothing to keep".to_owned(),
                details: vec![not_raised.to_string()],
                help: format!("{}, or leave out the flag", not_raised.0.how_to_raise()),
            }
        }
    };
    let mut err = output::stderr();
    refusal.write(&mut err)?;
    Ok(writeln!(err, "Nothing was written.")?)
}

/// The removed operations for which the user's files still have code.
fn written(run: &Run) -> impl Iterator<Item = &HandlerPlace> {
    let is_written = |place: &&HandlerPlace| {
        run.survey.strays.iter().any(|stray| match stray {
            Stray::File { file, methods, .. } => {
                *file == place.file && methods.contains(&place.method)
            }
            Stray::Method { method, .. } => *method == place.method,
        })
    };
    run.generation
        .versions
        .iter()
        .flat_map(|it| &it.removed)
        .filter(is_written)
}

fn line(place: &HandlerPlace) -> String {
    format!("{}: {} in {}", place.request, place.method, place.file)
}

/// Only its handler could answer an operation that storage does not cover.
pub fn lost_handlers(run: &Run) -> Refusal {
    Refusal {
        reason: "an earlier version needs operations that the spec has dropped".to_owned(),
        details: written(run).filter(|it| !it.stored).map(line).collect(),
        help: "keep them in the spec with `deprecated: true`; or delete their handlers, and they answer 501".to_owned(),
    }
}

pub fn report(out: &mut impl Write, run: &Run) -> io::Result<()> {
    for version in &run.generation.versions {
        let (name, base_path) = (&version.name, printable(&version.base_path));
        writeln!(
            out,
            "\n{name} is served too, at {base_path}/ from {}.",
            versions::path(name)
        )?;
        let operations = version.removed.iter().map(|it| match it.missing {
            true => format!("{} (answers 501)", it.request),
            false => it.request.clone(),
        });
        let own = Vec::from_iter(version.members.iter().cloned().chain(operations));
        if !own.is_empty() {
            writeln!(
                out,
                "It alone has these. Access rules and hooks apply to them, and no handler does:"
            )?;
            list(out, own)?;
        }
    }
    Ok(())
}

pub fn remark(
    err: &mut impl Write,
    (run, settings): (&Run, &Settings),
    flags: &Flags,
    is_written: bool,
) -> io::Result<()> {
    for place in written(run).filter(|it| it.stored) {
        writeln!(
            err,
            "{WARNING}: {} is still served, and its handler no longer runs; move what it guards to an access rule or a hook",
            printable(&line(place))
        )?;
    }
    for name in settings.options().sunsets.keys() {
        if run.generation.versions.iter().all(|it| it.name != *name) {
            writeln!(
                err,
                "{WARNING}: `sunset` in {FILE_NAME} names {}, which is no earlier version that is served; remove it",
                printable(name)
            )?;
        }
    }
    if let Some(api) = run
        .api
        .as_ref()
        .filter(|it| it.is_new_version() && !flags.keep_previous)
    {
        let (old, new) = (
            printable(&api.old_version.to_string()),
            printable(&api.new_version.to_string()),
        );
        let way = match is_written {
            true => "undo this run in version control, and pass --keep-previous",
            false => "pass --keep-previous",
        };
        writeln!(
            err,
            "{NOTE}: version {new} takes the place of {old}; to serve both, {way}"
        )?;
    }
    Ok(())
}
