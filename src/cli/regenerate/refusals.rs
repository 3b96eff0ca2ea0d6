//! What `regenerate` does never, or only when it is told to. All refusals of a run are given at once.

use std::path::Path;

use anyhow::Result;

use super::Run;
use crate::cli::refusal::Refusal;
use crate::cli::support;
use crate::lint::output::text::counted;
use crate::project::plan::Action;
use crate::project::settings::{FILE_NAME, Settings};
use crate::project::support::SharedCopy;

#[derive(clap::Args)]
pub struct Allowed {
    /// Accept changes that break clients, although the API's version stays
    #[arg(long)]
    allow_breaking: bool,
    /// Accept a migration that can drop or alter stored values
    #[arg(long)]
    allow_data_loss: bool,
    /// Accept that an access rule is dropped
    #[arg(long)]
    allow_dropped_rules: bool,
    /// Overwrite generated files that someone edited
    #[arg(long)]
    force: bool,
}

pub fn of(root: &Path, settings: &Settings, run: &Run, allowed: &Allowed) -> Result<Vec<Refusal>> {
    let shared = (settings.support.as_deref()).map(|setting| shared_copy(root, setting));
    let refusals = [
        breaking(run).filter(|_| !allowed.allow_breaking),
        data_loss(run).filter(|_| !allowed.allow_data_loss),
        Some(dropped_rules(run)).filter(|_| !allowed.allow_dropped_rules),
        edited_files(run).filter(|_| !allowed.force),
        Some(orphans(run)),
        Some(super::versions::lost_handlers(run)),
    ];
    Ok(refusals
        .into_iter()
        .chain(shared.transpose()?.into_iter().flatten())
        .flatten()
        .filter(|refusal| !refusal.details.is_empty())
        .collect())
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

fn dropped_rules(run: &Run) -> Refusal {
    let in_earlier = run.generation.versions.iter().flat_map(|it| &it.unguarded);
    Refusal {
        reason: "access rules would be dropped".to_owned(),
        details: run.dropped.iter().chain(in_earlier).cloned().collect(),
        help: "restore them, with `x-eads-renamed-from` on what you renamed; or pass --allow-dropped-rules".to_owned(),
    }
}

fn edited_files(run: &Run) -> Option<Refusal> {
    let edited = run.generation.edits.iter().filter(|edit| edit.loses_edits);
    Some(Refusal {
        reason: "generated files were edited, and those edits would be lost".to_owned(),
        details: edited.map(|edit| edit.file.path.clone()).collect(),
        help: "move your code to src/handlers/, then pass --force to overwrite them".to_owned(),
    })
}

/// No flag waives these: a handler that stops running may have guarded something.
fn orphans(run: &Run) -> Refusal {
    let orphans = run.survey.strays.iter().filter(|stray| stray.is_orphan());
    let is_new = |file: &&str| {
        (run.generation.edits.iter()).any(|it| it.action == Action::Create && it.file.path == *file)
    };
    let mut homes = Vec::from_iter(run.generation.handlers.iter().map(|it| it.file.as_str()));
    homes.dedup();
    homes.retain(is_new);
    let way = match homes.is_empty() {
        true => "move their code to the file of its operations".to_owned(),
        false => format!(
            "rename each file to that of its operations ({})",
            homes.join(" or ")
        ),
    };
    Refusal {
        reason:
            "handlers have lost their resource or tag, so the defaults would run in their place"
                .to_owned(),
        details: orphans.map(ToString::to_string).collect(),
        help: format!("{way}, or delete what you no longer need; then regenerate again"),
    }
}

fn shared_copy(root: &Path, setting: &str) -> Result<[Option<Refusal>; 2]> {
    let copy = SharedCopy::of_project(root, setting)?;
    let manifest = Refusal {
        reason: format!(
            "Cargo.toml does not use the support code that {FILE_NAME} names. It needs"
        ),
        details: SharedCopy::missing_lines(root, setting)?,
        help: format!("set those paths, or remove `support` from {FILE_NAME}"),
    };
    Ok([support::refusal(&copy), Some(manifest)])
}
