//! `eads-gen check-database`: list the differences between a document's mapping and a database.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use eads_runtime::database::catalogue::drift::{Difference, Weight};
use eads_runtime::database::catalogue::{Catalogue, Scope};
use eads_runtime::tokio::runtime;

use super::output::Format;
use super::{Outcome, output, pipeline};
use crate::diagnostic::{Diagnostic, Severity};
use crate::document::Node;
use crate::lint::output::text::{self, Detail, counted};
use crate::lint::output::{self as formats};
use crate::model::resources::Resources;
use crate::profile::Profile;
use crate::serve::Design;

#[derive(clap::Args)]
pub struct Args {
    /// The OpenAPI document, in YAML or JSON
    spec: PathBuf,
    /// sqlite:PATH or postgres://…, which is only read
    #[arg(long, value_name = "URL", env = "DATABASE_URL", hide_env_values = true)]
    database_url: String,
    /// The guideline to follow [default: that of an eads.toml around SPEC, or eads]
    #[arg(long)]
    profile: Option<Profile>,
    #[arg(long, default_value = "text")]
    format: Format,
}

pub fn run(args: Args) -> Result<Outcome> {
    let document = pipeline::load(&args.spec)?;
    let settings = pipeline::for_reading(&args.spec, args.profile, None)?;
    let name = document.sources()[0].name();
    let accepted = pipeline::review_to(pipeline::CHECK, &document, &settings)?;
    let Some(accepted) = accepted else {
        anyhow::bail!("the mapping of {name} cannot be read");
    };
    let resources = &accepted.resources;
    ensure!(
        resources.resources.iter().any(|it| it.table.is_some()),
        "under the profile `{}`, {name} has no resource with an `x-eads-table`; \
         `eads-gen init --from-database` writes such a document",
        settings.profile
    );
    let (api, operations) = Design::new(&document, resources, (name, settings.profile)).mapped()?;
    let catalogue = read_catalogue(&args.database_url, &Scope::of(api))?;
    let differences = catalogue.compare(api, &operations, &serde_json::from_str(api.document)?);
    let findings = differences.into_iter().map(|it| {
        let place = place(resources, &it).unwrap_or(document.root());
        let severity = match it.weight {
            Weight::Breaks => Severity::Error,
            Weight::Risks => Severity::Warning,
            Weight::Harmless => Severity::Info,
        };
        Diagnostic::new(it.kind.name(), severity, place, it.message).help(it.help)
    });
    let mut findings = Vec::from_iter(findings);
    findings.sort_by_key(|it| (it.location.source, it.location.span.start));
    let errors = findings
        .iter()
        .filter(|it| it.severity == Severity::Error)
        .count();

    let mut out = output::stdout();
    match args.format {
        Format::Json => formats::json::write(&mut out, &findings)?,
        Format::Text => {
            text::write(&mut out, &document, &findings, Detail::Full)?;
            let all = counted(findings.len(), "difference");
            match (findings.len(), errors) {
                (0, _) => writeln!(out, "The database is as {name} maps it.")?,
                (_, 0) => writeln!(out, "{all}, and the service can start.")?,
                _ => writeln!(
                    out,
                    "{all}, and the service will not start with {errors} of them."
                )?,
            }
        }
    }
    out.flush()?;
    Ok(match errors {
        0 => Outcome::Success,
        _ => Outcome::Findings,
    })
}

pub fn read_catalogue(url: &str, scope: &Scope) -> Result<Catalogue> {
    let runtime = runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    Ok(runtime.block_on(Catalogue::read(url, scope))?)
}

/// The extension that maps what differs, or else its member.
fn place<'d>(resources: &Resources<'d>, difference: &Difference) -> Option<Node<'d>> {
    let mut all = resources.resources.iter();
    let resource = all.find(|it| it.collection == difference.resource.collection)?;
    let Some(name) = difference.field.map(|it| it.name) else {
        return resource.table.as_ref().map(|it| it.node);
    };
    let field = resource.fields.iter().find(|it| it.name == name)?;
    let column = field.columns.first().map(|it| it.node);
    let through = field.through.as_ref().map(|it| it.node);
    Some(column.or(through).unwrap_or(field.node))
}
