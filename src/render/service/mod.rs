//! The files of `src/generated/`, but for the DTOs.

mod fields;
mod handlers;
mod messages;
mod print;
mod record;
mod statuses;
mod stored;
mod tables;
pub(super) mod versions;

use anyhow::Result;
use eads_model::api::Migration;
use serde::Serialize;

use self::print::{Imports, Place, Scope};
use super::{File, Source, Templates};
use crate::lower::{self, Lowered, Route};
use crate::model::intern;
use crate::model::operations::Module;
use crate::model::types::Types;
use crate::names::Names;
use crate::versions::Lineup;

/// What the parts of every module are made from.
struct Service<'a, 'd> {
    source: Source<'a, 'd>,
    types: &'a Types<'d>,
    lowered: Lowered,
    tables: tables::TableNames,
    templates: &'a Templates,
}

/// What the files at the top of `src/generated/` are made from.
#[derive(Serialize)]
struct Root<'a> {
    api: String,
    /// The name and the value of each.
    envelopes: Vec<(String, String)>,
    style: &'static str,
    modules: Vec<&'a str>,
    has_versions: bool,
    imports: Imports,
}

pub fn files<'a, 'd>(
    (source, lineup): (Source<'a, 'd>, Option<&'a Lineup<'d>>),
    modules: &'a [Module<'a, 'd>],
    types: &'a Types<'d>,
    names: &mut Names,
    templates: &'a Templates,
) -> Result<Vec<File>> {
    let input = lower::Input {
        name: source.name,
        document: source.document,
        resources: source.resources,
        modules,
        stored: source.stored,
        lineup,
    };
    // The scripts stay in their files, which the user may edit, and which the code includes.
    let migrations = source.migrations.iter().map(|it| Migration {
        number: it.number,
        name: intern(&it.name),
        sqlite: "",
        postgres: "",
    });
    let lowered = lower::api(input, migrations.collect())?;
    let service = Service {
        source,
        types,
        tables: tables::TableNames::new(&lowered, modules, names),
        lowered,
        templates,
    };
    let mut files = service.root_files(modules)?;
    files.extend(service.version_files()?);
    for (module, routes) in modules.iter().zip(&service.lowered.routes) {
        files.extend(service.module_files(module, routes, names)?);
    }
    Ok(files)
}

impl Service<'_, '_> {
    fn root_files(&self, modules: &[Module<'_, '_>]) -> Result<Vec<File>> {
        let mut modules = Vec::from_iter(modules.iter().map(|module| module.name.as_str()));
        // rustfmt wants declarations in the order of the alphabet.
        modules.sort_unstable();
        let mut scope = Scope::new(&self.tables, Place::Root);
        let root = Root {
            api: scope.print(self.lowered.api),
            envelopes: (self.tables.envelopes.iter().enumerate())
                .map(|(index, it)| (tables::envelope_name(index), scope.print(it)))
                .collect(),
            style: self.source.profile.layout().style,
            modules,
            has_versions: !self.lowered.api.versions.earlier.is_empty(),
            imports: scope.into_imports(),
        };
        // These two are not hidden from rustfmt, so that it reaches the user's handlers through them.
        let verbatim = |file: &str| -> Result<File> {
            let text = (self.templates).render(&format!("generated/{file}.rs.tera"), &root)?;
            Ok(File::generated(format!("src/generated/{file}.rs"), text))
        };
        Ok(vec![
            verbatim("mod")?,
            verbatim("handlers")?,
            self.file("api", "api", &root)?,
            File::generated("src/generated/openapi.json", self.lowered.api.document),
        ])
    }

    fn module_files(
        &self,
        module: &Module<'_, '_>,
        routes: &[Route],
        names: &mut Names,
    ) -> Result<Vec<File>> {
        let path = |file: &str| format!("{}/{file}", module.name);
        let handlers = self.handlers(module, routes, names);
        let mut files = vec![
            self.file(&path("mod"), "trait", &handlers)?,
            self.file(&path("routes"), "routes", &handlers)?,
        ];
        if handlers.has_messages {
            files.push(self.file(&path("messages"), "messages", &handlers)?);
        }
        if handlers.has_stored {
            files.push(self.file(&path("stored"), "stored", &handlers)?);
        }
        if let Some(resource) = module.resource {
            let fields = self.query_fields(module, resource, names);
            files.push(self.file(&path("table"), "table", &self.table(resource))?);
            files.push(self.file(&path("fields"), "fields", &fields)?);
        }
        Ok(files)
    }

    fn file(&self, path: &str, template: &str, context: &impl Serialize) -> Result<File> {
        self.templates.rust_file(
            &format!("src/generated/{path}.rs"),
            &format!("generated/{template}.rs.tera"),
            context,
        )
    }
}
