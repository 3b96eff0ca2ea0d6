//! Turns the model into the files of a project, in memory.

mod conformance;
pub mod dto;
mod file;
mod owned;
pub mod rust;
pub mod sample;
mod service;
mod support;
mod templates;

use std::collections::BTreeMap;

use anyhow::Result;

pub use file::{File, Owner};
pub(crate) use owned::FIRST_TEST;
pub use support::copied_crate;
pub use templates::Templates;

use crate::diagnostic::Diagnostic;
use crate::document::Document;
use crate::model::operations::{self, HandlerKind, Module};
use crate::model::resources::Resources;
use crate::model::types;
use crate::names::Names;
use crate::profile::Profile;
use crate::storage::StoredModel;
use crate::versions::{Earlier, Lineup};

/// What a project is made from.
#[derive(Clone, Copy)]
pub struct Source<'a, 'd> {
    pub document: &'d Document,
    pub resources: &'a Resources<'d>,
    pub stored: &'a StoredModel,
    /// All of them, the one that this run adds included.
    pub migrations: &'a [MigrationName],
    /// The name of the package and of its binary.
    pub name: &'a str,
    pub profile: Profile,
}

/// The settings of a project that change its files.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The folder of a shared copy of the support crates, from the project. Without it, the project
    /// gets its own.
    pub support: Option<String>,
    /// The generated checks that are switched off, such as `books::creates`, each with the reason.
    pub skip_checks: BTreeMap<String, String>,
    /// When each earlier version is to go, in seconds since 1970.
    pub sunsets: BTreeMap<String, i64>,
    /// What the files that are written once, such as the manifest, are written for.
    pub databases: Databases,
}

/// The databases that a service is built with. Each is a Cargo feature of the runtime.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Databases {
    #[default]
    Both,
    Sqlite,
    Postgres,
}

/// A migration, whose files are `migrations/0001_initial.sqlite.sql` and `….postgres.sql`.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct MigrationName {
    pub number: u32,
    pub name: String,
}

pub struct Output {
    /// All but `eads.toml`, the state and the migrations.
    pub files: Vec<File>,
    /// What the service does not do, or does without types.
    pub diagnostics: Vec<Diagnostic>,
    pub handlers: Vec<HandlerPlace>,
}

/// Where the user writes, wraps or replaces an operation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HandlerPlace {
    /// The method in capitals, and the path with its base.
    pub request: String,
    /// The user's file, relative to the project.
    pub file: String,
    /// The name of the trait method.
    pub method: String,
    /// Whether it works on storage.
    pub stored: bool,
    /// Whether it answers 501 until it is written.
    pub missing: bool,
}

/// The files of a project. `names` holds the identifiers of earlier runs, and gains the new ones.
pub fn project(source: Source<'_, '_>, names: &mut Names) -> Result<Output> {
    project_with(source, &Options::default(), names)
}

/// Like [`project`], with the project's settings.
pub fn project_with(
    source: Source<'_, '_>,
    options: &Options,
    names: &mut Names,
) -> Result<Output> {
    project_beside(source, None, options, names)
}

/// Like [`project_with`], for a service that may have earlier versions.
pub(crate) fn project_beside<'d>(
    source: Source<'_, 'd>,
    lineup: Option<&Lineup<'d>>,
    options: &Options,
    names: &mut Names,
) -> Result<Output> {
    let Source {
        document,
        resources,
        ..
    } = source;
    let templates = Templates::new()?;
    let mut diagnostics = Vec::new();
    let mut types = types::Builder::in_edition(document, resources.edition);
    let modules = operations::find(document, resources, &mut types, names, &mut diagnostics);
    let types = types.finish(names);
    diagnostics.extend(types.diagnostics().iter().cloned());

    let handlers = handler_places(document, &modules);
    let mut files = owned::files(source, options, &modules, &handlers, &templates)?;
    files.extend(service::files(
        (source, lineup),
        &modules,
        &types,
        names,
        &templates,
    )?);
    files.extend(dto::files(&types, &templates)?);
    if options.support.is_none() {
        files.extend(
            ["runtime", "conformance"]
                .into_iter()
                .flat_map(copied_crate),
        );
    }
    let sampler = sample::Sampler::in_edition(document, resources.edition);
    let mut rows = sample::Rows::new(&sampler, resources);
    if resources.owns_database() && !resources.resources.is_empty() {
        files.push(sample::file(&rows)?);
    }
    files.extend(conformance::files(
        (source, lineup),
        options,
        &modules,
        &mut rows,
        &templates,
    )?);
    Ok(Output {
        files,
        diagnostics,
        handlers,
    })
}

/// Where the handlers were of the operations that only an earlier version has.
pub(crate) fn places_without_successor(earlier: &Earlier<'_>) -> Vec<HandlerPlace> {
    let (document, resources) = (&earlier.frozen.document, earlier.own_resources());
    let mut modules = operations::without_types(document, resources);
    let removed = Vec::from_iter(earlier.crossings.iter().filter(|it| it.successor.is_none()));
    for module in &mut modules {
        (module.handlers)
            .retain(|handler| removed.iter().any(|it| it.operation == handler.operation));
    }
    handler_places(document, &modules)
}

fn handler_places(document: &Document, modules: &[Module<'_, '_>]) -> Vec<HandlerPlace> {
    let handlers =
        (modules.iter()).flat_map(|module| module.handlers.iter().map(move |it| (module, it)));
    handlers
        .map(|(module, handler)| HandlerPlace {
            request: request_line(document, &handler.operation),
            file: handler_file(module),
            method: handler.name.clone(),
            stored: matches!(handler.kind, HandlerKind::Stored { .. }),
            missing: module.lacks(handler),
        })
        .collect()
}

fn request_line(document: &Document, operation: &crate::document::Operation<'_>) -> String {
    let method = operation.method.to_ascii_uppercase();
    format!("{method} {}{}", document.base_path(), operation.route)
}

fn handler_file(module: &Module<'_, '_>) -> String {
    format!("src/handlers/{}.rs", module.name)
}
