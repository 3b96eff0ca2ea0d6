//! The tests that a project runs against its own service.
//!
//! The checks are a crate that is the same for every spec. What varies is a plan, in JSON, of the
//! resources with their operations and example data, and a list of the checks that apply to each.

mod access;
mod behaviours;
mod examples;
mod plan;

use anyhow::{Result, bail};
use eads_conformance::plan as format;
use serde::Serialize;

use super::sample::{Rows, Sampler};
use super::service::versions::MODULE as VERSIONS;
use super::{File, Options, Source, Templates};
use crate::model::operations::{self, Module};
use crate::model::resources;
use crate::versions::{Earlier, Lineup};

/// What `tests/conformance.rs` is made from.
#[derive(Serialize)]
struct TestFile<'a> {
    binary: String,
    plan: String,
    document: String,
    owns_database: bool,
    resources: Vec<Group<'a>>,
}

#[derive(Serialize)]
struct Group<'a> {
    module: String,
    collection: &'a str,
    tests: behaviours::Tests,
}

/// The tests of each version.
pub fn files<'d>(
    (source, lineup): (Source<'_, 'd>, Option<&Lineup<'d>>),
    options: &Options,
    modules: &[Module<'_, 'd>],
    rows: &mut Rows<'_, 'd>,
    templates: &Templates,
) -> Result<Vec<File>> {
    let earlier = lineup.map_or(&[][..], |it| &it.earlier);
    let trials = earlier.iter().map(Earlier::trial_document);
    let trials = trials.collect::<Result<Vec<_>>>()?;
    let mut documents = trials.iter().chain([source.document]);
    let suite = Suite {
        version: None,
        is_secured: documents.any(plan::is_secured)
            || lineup
                .map_or(source.resources, |it| &it.resources)
                .has_rules(),
        earlier: Vec::from_iter(earlier.iter().map(|it| it.frozen.name.as_str())),
        options,
        templates,
    };
    let mut files = suite_files(source, &suite, modules, rows)?;
    for (version, document) in earlier.iter().zip(&trials) {
        let edition = source.resources.edition;
        let mut resources = resources::find_in(document, source.profile, edition);
        version.constrain(&mut resources);
        let modules = operations::without_types(document, &resources);
        let sampler = Sampler::in_edition(document, edition);
        let source = Source {
            document,
            resources: &resources,
            ..source
        };
        let suite = Suite {
            version: Some(&version.frozen.name),
            ..suite.clone()
        };
        files.extend(suite_files(
            source,
            &suite,
            &modules,
            &mut Rows::new(&sampler, &resources),
        )?);
    }
    Ok(files)
}

#[derive(Clone)]
struct Suite<'a> {
    /// `None` for the newest.
    version: Option<&'a str>,
    /// Whether the service needs `--no-auth`, for whichever version.
    is_secured: bool,
    earlier: Vec<&'a str>,
    options: &'a Options,
    templates: &'a Templates,
}

fn suite_files<'d>(
    source: Source<'_, 'd>,
    suite: &Suite<'_>,
    modules: &[Module<'_, 'd>],
    rows: &mut Rows<'_, 'd>,
) -> Result<Vec<File>> {
    let plan = plan::of(source, suite.is_secured, rows);
    let group = |module: &Module<'_, 'd>| {
        let id = module.resource?;
        let resource = &plan.resources[id.0];
        let subject = behaviours::Subject {
            plan: &plan,
            resource,
            declared: &source.resources[id],
            module,
        };
        let tests = Some(subject.tests()).filter(|tests| !tests.is_empty())?;
        Some(Group {
            module: module.name.clone(),
            collection: &resource.collection,
            tests,
        })
    };
    let mut resources = Vec::from_iter(modules.iter().filter_map(group));
    for (check, reason) in &suite.options.skip_checks {
        let versioned = check
            .split_once("::")
            .filter(|it| suite.earlier.contains(&it.0));
        match (versioned, suite.version) {
            (None, None) => skip(&mut resources, check, reason)?,
            (Some((version, check)), Some(own)) if version == own => {
                skip(&mut resources, check, reason)?
            }
            // The same handlers answer here, where there is such a check.
            (None, Some(_)) => _ = skip(&mut resources, check, reason),
            (Some(_), _) => {}
        }
    }
    let (stem, document) = match suite.version {
        Some(name) => (
            format!("conformance_{}", name.replace('.', "_")),
            format!("{VERSIONS}/{name}"),
        ),
        None => ("conformance".to_owned(), "openapi".to_owned()),
    };
    let context = TestFile {
        owns_database: source.resources.owns_database(),
        binary: format!("CARGO_BIN_EXE_{}", source.name),
        plan: format!("{stem}.json"),
        document: format!("../src/generated/{document}.json"),
        resources,
    };
    Ok(vec![
        File::generated(
            format!("tests/{stem}.rs"),
            (suite.templates).render("generated/conformance.rs.tera", &context)?,
        ),
        File::generated(
            format!("tests/{stem}.json"),
            serde_json::to_string_pretty(&plan)? + "\n",
        ),
    ])
}

/// Lists a check as ignored, as `eads.toml` asks.
fn skip(groups: &mut [Group<'_>], check: &str, reason: &str) -> Result<()> {
    let setting = format!("`skip-checks` in eads.toml names {check:?}");
    if reason.trim().is_empty() {
        bail!("{setting} without a reason; say why the service differs from the check");
    }
    let (module, name) = check.split_once("::").unwrap_or((check, ""));
    let Some(group) = groups.iter_mut().find(|it| it.module == module) else {
        let modules = Vec::from_iter(groups.iter().map(|it| it.module.as_str())).join(", ");
        bail!(
            "{setting}, which is no check of a resource; write RESOURCE::CHECK, with one of: {modules}"
        );
    };
    if !group.tests.skip(name, reason) {
        let checks = group.tests.checks.join(", ");
        bail!("{setting}, which does not run; remove it, or name one of: {checks}");
    }
    Ok(())
}
