//! `eads-gen regenerate`: bring a project up to date with its spec.

mod edition;
mod refusals;
mod report;
mod versions;

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::output::{self, ERROR, HELP, NOTE};
use super::pipeline::{self, Accepted, shell_word};
use super::{Outcome, progress};
use crate::diff::{self, Comparison};
use crate::policy;
use crate::profile::Profile;
use crate::project::handlers::{self, Survey};
use crate::project::manifest;
use crate::project::plan::Role;
use crate::project::settings::{self, FILE_NAME, Settings};
use crate::project::spec::{self, Diverged};
use crate::project::writer::{self, Durability};
use crate::project::{Generation, Past, package};

#[derive(clap::Args)]
pub struct Args {
    /// The project [default: the one around the current folder]
    #[arg(long)]
    dir: Option<PathBuf>,
    /// The OpenAPI document [default: the one that eads.toml names]
    #[arg(long, value_name = "FILE")]
    spec: Option<PathBuf>,
    /// Write nothing, and exit with 1 if the project is out of date
    #[arg(long, conflicts_with = "dry_run")]
    check: bool,
    /// Write nothing, and show what would be done
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    versions: versions::Flags,
    #[command(flatten)]
    allowed: refusals::Allowed,
    /// Generate although the document breaks the guideline, as `allow-violations` in eads.toml does
    #[arg(long)]
    allow_violations: bool,
}

/// What a run would do.
struct Run {
    /// The name of the document that was read.
    spec: String,
    generation: Generation,
    survey: Survey,
    /// `None` if the document is the one that is being served.
    api: Option<Comparison>,
    /// The access rules that the served document had, and this one has not.
    dropped: Vec<String>,
    /// `None` if the edition stays.
    edition: Option<edition::Change>,
}

pub fn run(args: Args) -> Result<Outcome> {
    let root = find_project(args.dir.as_deref())?;
    let mut settings = Settings::read(&root)?;
    settings.allow_violations |= args.allow_violations;
    settings.databases = manifest::databases(&root);
    let _lock = lock(&root)?;
    if !(args.check || args.dry_run) {
        writer::recover(&root)?;
    } else if writer::is_interrupted(&root) {
        writeln!(
            output::stderr(),
            "{ERROR}: an earlier run was interrupted; `eads-gen regenerate` finishes it"
        )?;
        return Ok(Outcome::Findings);
    }
    match work_out(&root, &settings, &args)? {
        Some(run) => conclude(&root, &settings, &run, &args),
        None => Ok(Outcome::Findings),
    }
}

fn find_project(asked: Option<&Path>) -> Result<PathBuf> {
    let start = asked.unwrap_or(Path::new("."));
    if start.join(FILE_NAME).is_file() {
        return Ok(start.to_owned());
    }
    match asked {
        Some(dir) => bail!(
            "{} has no {FILE_NAME}; --dir takes a folder that `eads-gen new` made",
            dir.display()
        ),
        None => settings::enclosing_folder(start).with_context(|| {
            format!("there is no {FILE_NAME} in this folder or above it; name a project with --dir")
        }),
    }
}

/// Makes runs in one project take turns. Where the file system has no locks, they go without.
fn lock(root: &Path) -> Result<File> {
    let file = File::open(root.join(FILE_NAME))?;
    if let Err(std::fs::TryLockError::WouldBlock) = file.try_lock() {
        writeln!(
            output::stderr(),
            "{NOTE}: waiting for another eads-gen in this project"
        )?;
        file.lock()?;
    }
    Ok(file)
}

/// Everything short of writing. If the spec is refused, the reasons are printed and nothing is returned.
fn work_out(root: &Path, settings: &Settings, args: &Args) -> Result<Option<Run>> {
    let (named, name) = settings.spec_and_name()?;
    package::check(name).with_context(|| format!("`name` in {FILE_NAME} is wrong"))?;
    let mut past = Past::read(root)?;
    let choice = match spec::choose(root, named, args.spec.as_deref())? {
        Ok(choice) => choice,
        Err(diverged) => return refuse_diverged(&diverged).map(|()| None),
    };
    if let Some(remark) = &choice.remark {
        writeln!(output::stderr(), "{NOTE}: {remark}")?;
    }
    let document = pipeline::load(&choice.path)?;
    let Some(accepted) = pipeline::review(&document, settings)? else {
        return Ok(None);
    };
    let edition = edition::Change::of(&accepted, settings.profile, past.edition());
    let generation = (args.versions.apply(root, &document, &mut past))
        .and_then(|()| accepted.generate(name, past, choice.wanted(root, &document)?));
    let generation = match generation {
        Ok(generation) => generation,
        Err(error) => return versions::refuse(root, error).map(|()| None),
    };
    let compared = (generation.changes_document())
        .then(|| compare(root, &accepted, &generation, settings.profile));
    let (api, dropped) = compared.transpose()?.unzip();
    Ok(Some(Run {
        spec: choice.path.display().to_string(),
        survey: handlers::survey(root, generation.handlers.clone())?,
        generation,
        api,
        dropped: dropped.unwrap_or_default(),
        edition,
    }))
}

/// With the changes to access rules among the others, and then those that drop a rule.
fn compare(
    root: &Path,
    accepted: &Accepted<'_>,
    generation: &Generation,
    profile: Profile,
) -> Result<(Comparison, Vec<String>)> {
    progress::during("Comparing with the API as it was", || {
        let served = Past::served(root)?;
        let mut api = diff::compare(&served, accepted.document);
        let mut rules = policy::changes(&served, &accepted.resources, profile);
        let mut dropped = policy::dropped(&rules);
        // A rule goes on guarding what an earlier version keeps.
        if let Some(gone) = &generation.dropped_rules {
            let kept = Vec::from_iter(dropped.extract_if(.., |it| !gone.contains(it)));
            rules.retain(|it| !kept.contains(&it.change.to_string()));
        }
        api.changes.extend(rules.into_iter().map(|it| it.change));
        Ok((api, dropped))
    })
}

fn refuse_diverged(Diverged { original, copy }: &Diverged) -> Result<()> {
    let (original, copy) = (original.to_string_lossy(), copy.to_string_lossy());
    let mut err = output::stderr();
    writeln!(
        err,
        "{ERROR}: {original} and its copy {copy} were both edited, so nothing was written"
    )?;
    let part = format!(
        "pass `--spec {}` to use only the copy from now on",
        shell_word(&copy)
    );
    Ok(writeln!(err, "{HELP}: make the two the same, or {part}")?)
}

fn conclude(root: &Path, settings: &Settings, run: &Run, args: &Args) -> Result<Outcome> {
    let refusals = refusals::of(root, settings, run, &args.allowed)?;
    // The copy of the spec may lag in comments and layout, which reach no generated file.
    let drifted = run
        .generation
        .edits
        .iter()
        .any(|edit| edit.file.role != Role::SpecCopy);
    let writes = !(args.check || args.dry_run);
    if writes && refusals.is_empty() {
        progress::during("Writing", || {
            writer::apply(root, &run.generation.edits, Durability::Synced)
        })?;
    }

    let mut out = output::stdout();
    if !drifted {
        if refusals.is_empty() {
            writeln!(out, "The project is up to date with {}.", run.spec)?;
        }
    } else if !writes {
        report::changes(&mut out, run, report::Tense::Planned)?;
    } else if refusals.is_empty() {
        report::changes(&mut out, run, report::Tense::Done)?;
    }
    if args.dry_run {
        report::sql(&mut out, run)?;
    }
    if drifted && refusals.is_empty() && !args.check {
        pipeline::list_unwritten(&mut out, &run.survey.unwritten)?;
    }
    out.flush()?;

    let mut err = output::stderr();
    let is_stopped = writes && !refusals.is_empty();
    if !is_stopped {
        report::strays(&mut err, &run.survey.strays)?;
        report::dockerfile(&mut err, root)?;
    }
    versions::remark(
        &mut err,
        (run, settings),
        &args.versions,
        writes && !is_stopped,
    )?;
    (refusals.iter()).try_for_each(|refusal| refusal.write(&mut err))?;
    if is_stopped {
        writeln!(err, "Nothing was written.")?;
    }
    if args.check && drifted {
        writeln!(
            err,
            "{ERROR}: the project is out of date; run `eads-gen regenerate`"
        )?;
        return Ok(Outcome::Findings);
    }
    Ok(if refusals.is_empty() {
        Outcome::Success
    } else {
        Outcome::Findings
    })
}
