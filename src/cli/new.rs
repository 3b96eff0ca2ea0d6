//! `eads-gen new`: lint a document, then write a service crate.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::pipeline::{self, Accepted, list, shell_word};
use super::{Outcome, output, progress, support};
use crate::lint::output::text::counted;
use crate::model::resources::{Action, Edition, FieldKind, Resource};
use crate::profile::Profile;
use crate::project::plan::{Role, Wanted};
use crate::project::settings::{self, Settings};
use crate::project::support::{SharedCopy, Standing};
use crate::project::writer::{self, Durability};
use crate::project::{Past, package, spec};
use crate::render::{Databases, HandlerPlace};

#[derive(clap::Args)]
pub struct Args {
    /// The OpenAPI document, in YAML or JSON
    #[arg(long, value_name = "FILE")]
    spec: PathBuf,
    /// The folder to write to, which must be new or empty [default: NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The name of the package and its binary [default: the title in kebab case]
    #[arg(long)]
    name: Option<String>,
    /// The guideline to follow [default: that of an eads.toml around FILE, or eads]
    #[arg(long)]
    profile: Option<Profile>,
    /// What to build the service with; one database builds sooner
    #[arg(long, value_enum, default_value_t)]
    database: Databases,
    /// The set of defaults: 1 or 2
    #[arg(long, value_name = "N", default_value_t = Edition::LATEST)]
    edition: Edition,
    /// Generate exactly what the document says, although it breaks the guideline
    #[arg(long)]
    allow_violations: bool,
    /// Share the support code in this folder, relative to the project; it is written if it is missing
    #[arg(long, value_name = "DIR")]
    support: Option<String>,
}

pub fn run(args: Args) -> Result<Outcome> {
    args.name.as_deref().map(package::check).transpose()?;
    let document = pipeline::load(&args.spec)?;
    let name = (args.name).unwrap_or_else(|| package::from_document(&document));
    let root = args.out.unwrap_or_else(|| PathBuf::from(&name));
    check_vacant(&root)?;

    let mut settings = Settings::around(&args.spec)?;
    settings.profile = args.profile.unwrap_or(settings.profile);
    settings.edition = Some(args.edition);
    settings.allow_violations = args.allow_violations;
    settings.support = args.support;
    settings.databases = args.database;
    settings.skip_checks.clear();
    let Some(accepted) = pipeline::review(&document, &settings)? else {
        return Ok(Outcome::Findings);
    };

    let shared = (settings.support.as_deref()).map(|folder| SharedCopy::of_project(&root, folder));
    let shared = shared.transpose()?;
    if let Some(refusal) = (shared.as_ref())
        .filter(|shared| shared.standing != Standing::Missing)
        .and_then(support::refusal)
    {
        refusal.write(&mut output::stderr())?;
        return Ok(Outcome::Findings);
    }

    let (copy, mut first) = spec::first_copy(&root, &document)?;
    // With this file in place, `regenerate` can finish a run that was interrupted.
    first.insert(
        0,
        Wanted::new(
            settings::FILE_NAME,
            Role::Kept,
            settings.text(&copy, &name)?,
        ),
    );
    let generation = accepted.generate(&name, Past::none(&root), first)?;
    let missing = shared.filter(|shared| shared.standing == Standing::Missing);
    progress::during("Writing", || {
        if let Some(shared) = &missing {
            SharedCopy::renew(&shared.folder, false)?;
        }
        writer::apply(&root, &generation.edits, Durability::Cached)
    })?;

    let mut out = output::stdout();
    writeln!(out, "Created {name} in {}.", root.display())?;
    if let Some(shared) = missing {
        writeln!(out, "Wrote the shared support code to {}.", shared.shown())?;
    }
    report_findings(&mut out, &accepted, generation.handlers)?;
    report_next_steps(&mut out, &accepted, args.database, &root, &copy)?;
    if let Some(workspace) = enclosing_workspace(&root) {
        let workspace = workspace.display();
        writeln!(
            out,
            "The project is a Cargo workspace of its own: if `members` in {workspace} matches it, add it to `exclude` there."
        )?;
    }
    out.flush()?;
    Ok(Outcome::Success)
}

/// The manifest of a Cargo workspace above the project.
fn enclosing_workspace(root: &Path) -> Option<PathBuf> {
    let is_workspace = |manifest: &PathBuf| {
        std::fs::read_to_string(manifest)
            .is_ok_and(|text| text.lines().any(|line| line.starts_with("[workspace")))
    };
    root.canonicalize()
        .ok()?
        .ancestors()
        .skip(1)
        .map(|folder| folder.join("Cargo.toml"))
        .find(is_workspace)
}

fn check_vacant(root: &Path) -> Result<()> {
    let shown = root.display();
    if root.is_file() {
        bail!("{shown} is a file; choose a new or empty folder with --out");
    }
    if root.join(settings::FILE_NAME).exists() {
        let word = shell_word(&root.to_string_lossy());
        bail!(
            "{shown} already holds a project; update it with `eads-gen regenerate --dir {word}`, or choose another folder with --out"
        );
    }
    if !writer::is_vacant(root)? {
        bail!("{shown} is not empty; choose a new or empty folder with --out");
    }
    Ok(())
}

fn report_findings(
    out: &mut impl Write,
    accepted: &Accepted<'_>,
    handlers: Vec<HandlerPlace>,
) -> io::Result<()> {
    let resources = &accepted.resources.resources;
    let stored = handlers.iter().filter(|place| place.stored).count();
    let unwritten = Vec::from_iter(handlers.into_iter().filter(|place| place.missing));
    if resources.is_empty() {
        writeln!(
            out,
            "\nNo paths have the shape of a resource, so nothing is stored."
        )?;
    } else {
        let (found, working) = (
            counted(resources.len(), "resource"),
            counted(stored, "operation"),
        );
        writeln!(out, "\nStored in a database ({found}, {working}):")?;
        let width = resources
            .iter()
            .map(|resource| resource.route.len())
            .max()
            .unwrap_or(0);
        let base = accepted.document.base_path();
        list(
            out,
            resources
                .iter()
                .map(|it| format!("{base}{:width$}  {}", it.route, describe(it))),
        )?;
    }
    pipeline::list_unwritten(out, &unwritten)
}

fn describe(resource: &Resource<'_>) -> String {
    let attributes = resource
        .fields
        .iter()
        .filter(|field| matches!(field.kind, FieldKind::Attribute(_)));
    let related = resource
        .fields
        .iter()
        .filter(|field| field.kind.target().is_some());
    let related: Vec<_> = related.map(|field| field.name.as_str()).collect();
    let summary = format!(
        "{}: {}",
        resource.name,
        counted(attributes.count(), "attribute")
    );
    if related.is_empty() {
        summary
    } else {
        format!("{summary}; related: {}", related.join(", "))
    }
}

fn report_next_steps(
    out: &mut impl Write,
    accepted: &Accepted<'_>,
    databases: Databases,
    root: &Path,
    copy: &str,
) -> io::Result<()> {
    let Accepted {
        document,
        resources,
        ..
    } = accepted;
    let asks_for_credentials = |operation: &crate::document::Operation<'_>| {
        operation.security().is_some_and(|list| {
            list.items()
                .any(|alternative| alternative.entries().next().is_some())
        })
    };
    let flags = if document.operations().iter().any(asks_for_credentials) {
        " -- --no-auth"
    } else {
        ""
    };
    let listing = resources
        .operations
        .iter()
        .find(|stored| stored.action == Action::List);
    let url = format!(
        "localhost:8080{}{}",
        document.base_path(),
        listing.map_or("", |stored| stored.operation.route)
    );
    writeln!(out, "\nNext:")?;
    writeln!(
        out,
        "  cd {} && cargo run{flags}",
        shell_word(&root.to_string_lossy())
    )?;
    writeln!(out, "  curl {}", shell_word(&url))?;
    if !resources.owns_database() {
        writeln!(
            out,
            "Set DATABASE_URL first, to the database that has the tables."
        )?;
    } else if databases == Databases::Postgres {
        writeln!(out, "Set DATABASE_URL first, to postgres://USER@HOST/NAME.")?;
    }
    if resources.owns_database() && !resources.resources.is_empty() {
        writeln!(
            out,
            "The database starts empty: `cargo run -- import sample-data.json` fills it with examples."
        )?;
    }
    let original = document
        .files()
        .into_iter()
        .next()
        .filter(|file| file.is_file());
    let original = original
        .map(|file| format!("{} or its copy ", file.display()))
        .unwrap_or_default();
    writeln!(
        out,
        "\nTo change the API, edit {original}{}, then run `eads-gen regenerate` in the project.",
        root.join(copy).display()
    )
}
