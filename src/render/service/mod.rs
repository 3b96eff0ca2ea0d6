//! The files of `src/generated/`, but for the DTOs.

mod fields;
mod handlers;
mod messages;
mod paging;
mod statuses;
mod tables;

use anyhow::Result;
use serde_json::json;

use super::{File, Source, Templates};
use crate::model::operations::Module;
use crate::model::types::Types;
use crate::names::Names;

/// What the parts of every module are made from.
struct Service<'a, 'd> {
    source: Source<'a, 'd>,
    types: &'a Types<'d>,
    tables: tables::TableNames,
}

pub fn files<'a, 'd>(
    source: Source<'a, 'd>,
    modules: &[Module<'a, 'd>],
    types: &'a Types<'d>,
    names: &mut Names,
    templates: &Templates,
) -> Result<Vec<File>> {
    let service = Service {
        source,
        types,
        tables: tables::TableNames::new(source.resources, modules, names),
    };
    let mut files = root_files(source, modules, templates)?;
    for module in modules {
        let mut render = |file: &str, template: &str, context: &serde_json::Value| -> Result<()> {
            let path = format!("src/generated/{}/{file}.rs", module.name);
            files.push(templates.rust_file(
                &path,
                &format!("generated/{template}.rs.tera"),
                context,
            )?);
            Ok(())
        };
        let handlers = service.handlers(module, names);
        render("mod", "trait", &handlers)?;
        render("routes", "routes", &handlers)?;
        if handlers["has_messages"] == true {
            render("messages", "messages", &handlers)?;
        }
        if handlers["has_stored"] == true {
            render("stored", "stored", &handlers)?;
        }
        if let Some(resource) = module.resource {
            render("table", "table", &service.table(resource)?)?;
            render("fields", "fields", &service.query_fields(resource, names))?;
        }
    }
    Ok(files)
}

fn root_files(
    source: Source<'_, '_>,
    modules: &[Module<'_, '_>],
    templates: &Templates,
) -> Result<Vec<File>> {
    let mut modules: Vec<&Module> = modules.iter().collect();
    // Resources keep the document's order; rustfmt wants declarations in the alphabet's.
    let resources: Vec<&str> = (modules
        .iter()
        .filter(|it| it.resource.is_some())
        .map(|it| it.name.as_str()))
    .collect();
    modules.sort_by_key(|module| &module.name);
    let migrations: Vec<_> = (source.migrations.iter())
        .map(|it| json!({"number": it.number, "name": it.name, "stem": format!("/migrations/{:04}_{}", it.number, it.name)}))
        .collect();
    let context = json!({
        "name": source.name,
        "base_path": source.document.base_path(),
        "style": source.profile.layout().style,
        "modules": modules.iter().map(|module| &module.name).collect::<Vec<_>>(),
        "resources": resources,
        "migrations": migrations,
    });
    // These two are not hidden from rustfmt, so that it reaches the user's handlers through them.
    let verbatim = |file: &str, template: &str| -> Result<File> {
        let text = templates.render(&format!("generated/{template}.rs.tera"), &context)?;
        Ok(File::generated(format!("src/generated/{file}.rs"), text))
    };
    let document = serde_json::to_string_pretty(&source.document.to_json())?;
    Ok(vec![
        verbatim("mod", "mod")?,
        verbatim("handlers", "handlers")?,
        templates.rust_file("src/generated/api.rs", "generated/api.rs.tera", &context)?,
        File::generated("src/generated/openapi.json", document + "\n"),
    ])
}
