//! A service straight from a document: the lowered model on the runtime, with no generated code.
//!
//! Generated code adds two things to the model, and each has its stand-in here: [`handlers`] for
//! the default handlers, and [`casts`] for the Rust types that a request's values pass through.

mod casts;
mod handlers;
pub mod history;

use anyhow::Result;
use eads_model::api::{Api, Migration, Operation};
use eads_runtime::server::Service;
use eads_runtime::wire::{self, WireStyle};

use crate::diagnostic::Diagnostic;
use crate::document::Document;
use crate::lower;
use crate::model::operations::{self, Module};
use crate::model::resources::Resources;
use crate::model::types::{self, Types};
use crate::names::Names;
use crate::profile::Profile;
use crate::render::sample::{Rows, Sampler};
use crate::storage::StoredModel;
use crate::versions::{self, Frozen, Lineup, Obstacles};

/// A document that was accepted, with all that does not depend on its database.
pub struct Design<'a, 'd> {
    name: &'a str,
    profile: Profile,
    document: &'d Document,
    pub resources: &'a Resources<'d>,
    lineup: Option<Lineup<'d>>,
    modules: Vec<Module<'a, 'd>>,
    types: Types<'d>,
    /// What the service does not do.
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a, 'd> Design<'a, 'd> {
    pub fn new(
        document: &'d Document,
        resources: &'a Resources<'d>,
        (name, profile): (&'a str, Profile),
    ) -> Self {
        let (mut names, mut diagnostics) = (Names::default(), Vec::new());
        let mut types = types::Builder::in_edition(document, resources.edition);
        let modules = operations::find(
            document,
            resources,
            &mut types,
            &mut names,
            &mut diagnostics,
        );
        Self {
            name,
            profile,
            document,
            resources,
            lineup: None,
            modules,
            types: types.finish(&mut names),
            diagnostics,
        }
    }

    /// Serves earlier versions too.
    pub(crate) fn beside(
        &mut self,
        earlier: &'d [Frozen],
        model: &StoredModel,
    ) -> Result<(), Obstacles> {
        let newest = (self.document, self.resources);
        self.lineup = Some(versions::line_up(
            newest,
            earlier,
            Some(model),
            self.profile,
        )?);
        Ok(())
    }

    /// The resources with all that any version stores.
    pub(crate) fn stored(&self) -> &Resources<'d> {
        self.lineup
            .as_ref()
            .map_or(self.resources, |it| &it.resources)
    }

    /// The service on a database that `migrations` bring to `stored`.
    pub fn service(
        &self,
        stored: &StoredModel,
        migrations: Vec<Migration>,
    ) -> Result<(&'static Api, Service<handlers::App>)> {
        let lowered = self.lower(stored, migrations)?;
        let (routes, app) = handlers::route(&lowered, &self.modules, &self.types);
        let style = wire_style(self.profile);
        Ok((lowered.api, Service::new(lowered.api, style, routes, app)))
    }

    /// The tables of a service that makes none in its database, with its operations.
    pub fn mapped(&self) -> Result<(&'static Api, Vec<&'static Operation>)> {
        let lowered = self.lower(&StoredModel::default(), Vec::new())?;
        let routes = lowered.routes.iter().flatten();
        Ok((lowered.api, routes.map(|it| it.operation).collect()))
    }

    fn lower(&self, stored: &StoredModel, migrations: Vec<Migration>) -> Result<lower::Lowered> {
        let input = lower::Input {
            name: self.name,
            document: self.document,
            resources: self.resources,
            modules: &self.modules,
            stored,
            lineup: self.lineup.as_ref(),
        };
        lower::api(input, migrations)
    }

    /// A few rows of each resource, in the form that `import` takes.
    pub fn sample(&self) -> serde_json::Value {
        Rows::new(
            &Sampler::in_edition(self.document, self.resources.edition),
            self.resources,
        )
        .to_json()
    }

    /// The operations that answer 501.
    pub fn unanswered(&self) -> impl Iterator<Item = &crate::document::Operation<'d>> {
        self.modules.iter().flat_map(|module| {
            let unwritten = module.handlers.iter().filter(|it| module.lacks(it));
            unwritten.map(|handler| &handler.operation)
        })
    }
}

pub use handlers::has_been_written_to;

fn wire_style(profile: Profile) -> &'static dyn WireStyle {
    match profile {
        Profile::Eads => &wire::EADS,
        Profile::Hypermedia => &wire::HYPERMEDIA,
        Profile::Result => &wire::RESULT,
        Profile::Problem => &wire::PROBLEM,
        Profile::DataErrors => &wire::DATA_ERRORS,
    }
}
