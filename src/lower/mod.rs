//! Lowers what was found in a document to the tables that drive a service, those of `eads-model`.
//!
//! `new` prints this value as Rust, and `serve` hands it to the runtime. To give the model another
//! field, fill it in here, and name it in `render/service/print/model.rs`.
//!
//! The tables are `'static`, as they are in a compiled service, so their memory is never freed.

mod access;
mod knot;
mod mapping;
mod operations;
mod resources;
mod versions;

use anyhow::Result;
use eads_model::api::{Api, Migration, Operation, Versions};
use eads_model::resource::{Form, Resource, View};
use indexmap::IndexSet;

use crate::document::Document;
use crate::model::intern;
use crate::model::operations::Module;
use crate::model::resources::{ResourceId, Resources};
use crate::storage::StoredModel;
use crate::versions::Lineup;

/// What is lowered.
#[derive(Clone, Copy)]
pub struct Input<'a, 'd> {
    /// The name of the service.
    pub name: &'a str,
    pub document: &'d Document,
    pub resources: &'a Resources<'d>,
    pub modules: &'a [Module<'a, 'd>],
    pub stored: &'a StoredModel,
    /// Where earlier versions are served too. Its resources then take the place of `resources`.
    pub lineup: Option<&'a Lineup<'d>>,
}

/// The tables of one API.
pub struct Lowered {
    pub api: &'static Api,
    /// By `ResourceId`.
    pub resources: Vec<&'static Resource>,
    /// By `ViewId`.
    pub views: Vec<&'static View>,
    /// For each module, and for each of its handlers.
    pub routes: Vec<Vec<Route>>,
    /// The views of the earlier versions.
    pub earlier_views: Vec<&'static View>,
}

/// The operations that lead to one handler.
pub struct Route {
    pub operation: &'static Operation,
    /// Those that call it once for each of their parts.
    pub batches: Vec<&'static Operation>,
}

pub fn api(mut input: Input<'_, '_>, migrations: Vec<Migration>) -> Result<Lowered> {
    let count = input.resources.resources.len();
    input.resources = input.lineup.map_or(input.resources, |it| &it.resources);
    let tables = resources::lower(input)?;
    let routes = (input.modules.iter()).map(|module| {
        let routes = module.handlers.iter();
        routes.map(|it| operations::route(it, &tables)).collect()
    });
    let routes = routes.collect::<Result<_>>()?;
    let in_modules = input.modules.iter().filter_map(|module| module.resource);
    let kept = (count..tables.resources.len()).map(ResourceId);
    let order = Vec::from_iter(in_modules.chain(kept));
    let mut earlier_views = Vec::new();
    let versions =
        (input.lineup).map(|it| versions::lower(input, it, (&tables, &order), &mut earlier_views));
    let document = input.document.to_public_text();
    let api = Api {
        name: intern(input.name),
        edition: input.resources.edition,
        base_path: intern(input.document.base_path()),
        document: intern(&document),
        resources: slice(order.iter().map(|id| tables.resources[id.0])),
        migrations: migrations.leak(),
        versions: versions.transpose()?.unwrap_or(Versions::ONE),
    };
    Ok(Lowered {
        api: leak(api),
        resources: tables.resources,
        views: tables.views,
        routes,
        earlier_views,
    })
}

/// Every path that a query on a resource can name, such as `owner.name`.
pub fn query_paths(resource: &Resource) -> IndexSet<String> {
    fn collect(view: &View, prefix: &str, paths: &mut IndexSet<String>) {
        for member in view.members {
            let path = format!("{prefix}{}", member.field.name);
            paths.insert(path.clone());
            match member.form {
                Form::Nested(nested) => collect(nested, &format!("{path}."), paths),
                Form::Counted => {
                    paths.extend(["href", "totalCount"].map(|it| format!("{path}.{it}")))
                }
                _ => {}
            }
        }
    }
    let mut paths = IndexSet::new();
    for view in [resource.detail].iter().chain(resource.legacy.views) {
        collect(view, "", &mut paths);
    }
    paths.extend(resource.searches.iter().map(|it| it.path.to_owned()));
    paths
}

fn leak<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

fn slice<T>(items: impl IntoIterator<Item = T>) -> &'static [T] {
    Vec::from_iter(items).leak()
}

fn texts(items: &[String]) -> &'static [&'static str] {
    slice(items.iter().map(|text| intern(text)))
}
