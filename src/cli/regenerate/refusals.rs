//! What `regenerate` does only when it is told to. All refusals of a run are given at once.

use std::io::{self, Write};

use super::Run;
use crate::cli::output::{ERROR, HELP};
use crate::cli::pipeline::list;
use crate::lint::output::text::counted;

#[derive(clap::Args)]
pub struct Allowed {
    /// Accept changes that break clients, although the API's version stays
    #[arg(long)]
    allow_breaking: bool,
    /// Accept a migration that can drop or alter stored values
    #[arg(long)]
    allow_data_loss: bool,
    /// Overwrite generated files that someone edited
    #[arg(long)]
    force: bool,
}

pub struct Refusal {
    reason: String,
    details: Vec<String>,
    help: String,
}

pub fn of(run: &Run, allowed: &Allowed) -> Vec<Refusal> {
    let refusals = [
        breaking(run).filter(|_| !allowed.allow_breaking),
        data_loss(run).filter(|_| !allowed.allow_data_loss),
        edited_files(run).filter(|_| !allowed.force),
    ];
    refusals
        .into_iter()
        .flatten()
        .filter(|refusal| !refusal.details.is_empty())
        .collect()
}

fn breaking(run: &Run) -> Option<Refusal> {
    let api = run.api.as_ref().filter(|api| !api.is_new_version())?;
    let details: Vec<_> = api.breaking().map(ToString::to_string).collect();
    Some(Refusal {
        reason: format!(
            "{} to version {}, which has clients",
            counted(details.len(), "breaking change"),
            api.old_version
        ),
        details,
        help: format!(
            "{}, which keeps the data; or pass --allow-breaking",
            api.old_version.how_to_raise()
        ),
    })
}

fn data_loss(run: &Run) -> Option<Refusal> {
    Some(Refusal {
        reason: "the migration can drop or alter stored values".to_owned(),
        details: run.generation.migration.as_ref()?.migration.losses.clone(),
        help: "pass --allow-data-loss to accept that; --dry-run shows the SQL".to_owned(),
    })
}

fn edited_files(run: &Run) -> Option<Refusal> {
    let edited = run.generation.edits.iter().filter(|edit| edit.loses_edits);
    Some(Refusal {
        reason: "generated files were edited, and those edits would be lost".to_owned(),
        details: edited.map(|edit| edit.file.path.clone()).collect(),
        help: "move your code to src/handlers/, then pass --force to overwrite them".to_owned(),
    })
}

pub fn write(err: &mut impl Write, refusals: &[Refusal]) -> io::Result<()> {
    for Refusal {
        reason,
        details,
        help,
    } in refusals
    {
        writeln!(err, "{ERROR}: {reason}:")?;
        list(err, details.iter().cloned())?;
        writeln!(err, "{HELP}: {help}\n")?;
    }
    Ok(())
}
