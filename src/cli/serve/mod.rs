//! `eads-gen serve`: lint a document, then run its service with no project and no compiler.

mod site;
mod watch;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Error, Result, ensure};
use eads_runtime::server::host::{Data, Flags, Task};

use self::site::Site;
use self::watch::Watch;
use super::output::{self, ERROR, NOTE, WARNING};
use super::refusal::Refusal;
use super::{Outcome, pipeline};
use crate::document::Document;
use crate::model::resources::Edition;
use crate::policy;
use crate::profile::Profile;
use crate::project::package;
use crate::project::settings::Settings;
use crate::serve::Design;
use crate::versions::{self, Obstacles};

/// How often the watched files are looked at.
const TICK: Duration = Duration::from_millis(100);

#[derive(clap::Args)]
#[command(mut_arg("database_url", |flag| {
    flag.help("sqlite:PATH or postgres://…, to keep the data [default: temporary, with sample rows]")
}))]
pub struct Args {
    #[command(flatten)]
    source: Source,
    /// Follow edits to the document and to the files that it refers to
    #[arg(long)]
    watch: bool,
    /// Accept a migration that can drop or alter stored values
    #[arg(long)]
    allow_data_loss: bool,
    #[command(flatten)]
    data: Data,
    #[command(flatten)]
    service: Flags,
}

#[derive(clap::Args)]
struct Source {
    /// The OpenAPI document, in YAML or JSON
    spec: PathBuf,
    /// The guideline to follow [default: that of an eads.toml around SPEC, or eads]
    #[arg(long)]
    profile: Option<Profile>,
    /// The set of defaults: 1 or 2 [default: that of an eads.toml around SPEC, or 2]
    #[arg(long, value_name = "N")]
    edition: Option<Edition>,
    /// Serve exactly what the document says, although it breaks the guideline
    #[arg(long)]
    allow_violations: bool,
    /// Also serve this earlier version of the document; give several with the oldest first
    #[arg(long, value_name = "FILE")]
    previous: Vec<PathBuf>,
}

pub fn run(args: Args) -> Result<Outcome> {
    args.check()?;
    let source = &args.source;
    let document = pipeline::load(&source.spec)?;
    let mut watch = args.watch.then(|| Watch::new(&source.spec, &document));
    let data = args.data.given().map_err(Error::msg)?.cloned();
    let mut site = Site::new(args.service, data, args.allow_data_loss)?;
    if source.deploy(&document, None, &mut site)? == Outcome::Findings {
        return Ok(Outcome::Findings);
    }
    // Only an edit needs the version before it.
    let mut served = args.watch.then_some(document);
    let pause = watch.as_ref().map_or(Duration::MAX, |_| TICK);
    while site.serve_for(pause) {
        let Some(edited) = watch.as_mut().and_then(Watch::poll) else {
            continue;
        };
        let outcome = edited.and_then(|document| {
            let outcome = source.deploy(&document, served.as_ref(), &mut site)?;
            if outcome == Outcome::Success {
                served = Some(document);
            }
            Ok(outcome)
        });
        let mut err = output::stderr();
        if let Err(error) = &outcome {
            writeln!(err, "{ERROR}: {error:#}")?;
        }
        match outcome {
            Ok(Outcome::Success) => writeln!(err, "Reloaded {}.", source.spec.display())?,
            _ => writeln!(err, "{NOTE}: the last good version goes on serving")?,
        }
    }
    Ok(Outcome::Success)
}

impl Args {
    fn check(&self) -> Result<()> {
        let (task, is_kept) = (self.service.task(), self.service.database_url().is_some());
        let data = self.data.given().map_err(Error::msg)?;
        let is_piped = |path: &Path| path == Path::new("-");
        ensure!(
            !(self.watch && is_piped(&self.source.spec)),
            "standard input cannot be watched; name the document's file"
        );
        ensure!(
            !(is_piped(&self.source.spec) && self.data.is_piped()),
            "standard input can hold the document or the data, but not both"
        );
        ensure!(
            task == Task::Serve || (is_kept && !self.watch && data.is_none()),
            "`import` and `export` need --database-url, and take neither --watch nor --data"
        );
        Ok(())
    }
}

impl Source {
    /// Lints a version of the document, and puts it in the place of the one before.
    fn deploy(
        &self,
        document: &Document,
        before: Option<&Document>,
        site: &mut Site,
    ) -> Result<Outcome> {
        let mut settings = Settings::around(&self.spec)?;
        settings.profile = self.profile.unwrap_or(settings.profile);
        settings.edition = self.edition.or(settings.edition);
        settings.allow_violations |= self.allow_violations;
        let Some(accepted) = pipeline::review_to(pipeline::SERVE, document, &settings)? else {
            return Ok(Outcome::Findings);
        };
        let name = (settings.name.clone()).unwrap_or_else(|| package::from_document(document));
        let previous = self.previous.iter().map(|it| pipeline::load(it));
        let previous = previous.collect::<Result<_>>()?;
        let (earlier, model) = match versions::freeze_each(
            previous,
            &settings.options().sunsets,
            (settings.profile, settings.edition()),
        ) {
            Ok(frozen) => frozen,
            Err(obstacles) => return refuse(obstacles),
        };
        let mut design = Design::new(document, &accepted.resources, (&name, settings.profile));
        if !earlier.is_empty()
            && let Err(obstacles) = design.beside(&earlier, &model)
        {
            return refuse(obstacles);
        }
        accepted.warn(&design.diagnostics)?;
        let outcome = site.deploy(&design)?;
        let rules = before.map(|it| policy::changes(it, &accepted.resources, settings.profile));
        let dropped = policy::dropped(&rules.unwrap_or_default());
        if outcome == Outcome::Success && !dropped.is_empty() {
            let mut err = output::stderr();
            writeln!(
                err,
                "{WARNING}: THIS EDIT DROPPED ACCESS RULES, and is being served:"
            )?;
            pipeline::list(&mut err, dropped)?;
        }
        Ok(outcome)
    }
}

fn refuse(obstacles: Obstacles) -> Result<Outcome> {
    let refusal = Refusal {
        reason: Obstacles::REASON.to_owned(),
        details: obstacles.0,
        help: "undo those changes, allow for them in the earlier document, or leave out --previous"
            .to_owned(),
    };
    refusal.write(&mut output::stderr())?;
    Ok(Outcome::Findings)
}
