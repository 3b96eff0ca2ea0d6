//! The statics that tell the support code what a resource stores and shows.

use std::collections::HashMap;
use std::ptr;

use eads_model::resource::{Field, Resource, View};
use indexmap::IndexSet;
use serde::Serialize;

use super::print::{Imports, Place, Print, Scope};
use super::{Service, versions};
use crate::lower::Lowered;
use crate::model::operations::Module;
use crate::model::resources::ResourceId;
use crate::names::{Case, Names, Wish};

/// The Rust names of the resources, their fields and their views.
pub struct TableNames {
    /// The module and the constant of each, by its address.
    statics: HashMap<*const (), (String, String)>,
    /// The views of each resource, by its address.
    views: HashMap<*const (), Vec<&'static View>>,
    /// Most operations declare the same few, so each is written once.
    pub envelopes: IndexSet<&'static [&'static str]>,
}

impl TableNames {
    pub fn new(lowered: &Lowered, modules: &[Module<'_, '_>], names: &mut Names) -> Self {
        let routes = lowered.routes.iter().flatten();
        let envelopes = routes.filter_map(|it| Some(it.operation.stored.as_ref()?.envelope));
        let mut all = Self {
            envelopes: envelopes.filter(|it| !it.is_empty()).collect(),
            statics: HashMap::new(),
            views: HashMap::new(),
        };
        for &view in lowered.views.iter().chain(&lowered.earlier_views) {
            let own = all.views.entry(address(view.resource)).or_default();
            own.push(view);
        }
        for module in modules {
            if let Some(id) = module.resource {
                all.name(lowered.resources[id.0], &module.name, names);
            }
        }
        all.name_versions(
            lowered,
            modules.iter().filter(|it| it.resource.is_some()).count(),
        );
        all
    }

    /// What only earlier versions have shares one module, and no handler names it.
    fn name_versions(&mut self, lowered: &Lowered, own_resources: usize) {
        let (mut tables, mut wishes) = (Vec::new(), Vec::new());
        let mut wish = |table: *const (), words: String| {
            wishes.push(Wish::new(tables.len().to_string(), &words));
            tables.push(table);
        };
        for &version in lowered.api.versions.earlier {
            wish(address(version), version.api.versions.name.to_owned());
        }
        for (version, resource) in versions::resources(lowered.api, own_resources) {
            let owner = format!("{version} {}", resource.collection);
            wish(address(resource), owner.clone());
            let aliases = resource.aliases.iter().map(|(alias, _)| alias);
            for &field in resource.fields.iter().chain(aliases) {
                wish(address(field), format!("{owner} {}", field.name));
            }
            for (number, &view) in (1..).zip(&self.views[&address(resource)]) {
                wish(address(view), format!("{owner} view {number}"));
            }
        }
        let granted = Names::default().assign_all(versions::MODULE, Case::Constant, &wishes);
        let places = granted
            .into_iter()
            .map(|name| (versions::MODULE.to_owned(), name));
        self.statics.extend(tables.into_iter().zip(places));
    }

    fn name(&mut self, resource: &Resource, module: &str, names: &mut Names) {
        // A summary that is also the detail goes by the later name.
        let fixed = [
            (address(resource), "RESOURCE"),
            (address(resource.summary), "SUMMARY"),
            (address(resource.detail), "DETAIL"),
        ];
        let aliases = resource.aliases.iter().map(|(alias, _)| alias);
        let fields = (resource.fields.iter().chain(aliases)).map(|&field| {
            (
                address(field),
                Wish::new(format!(".{}", field.name), field.name),
            )
        });
        let views = (self.views[&address(resource)].iter())
            .map(|&view| address(view))
            .filter(|view| fixed.iter().all(|(other, _)| other != view))
            .zip((1..).map(|number| Wish::from_text(&format!("view {number}"))));
        let (others, wishes): (Vec<_>, Vec<_>) = fields.chain(views).unzip();
        let scope = format!("table of {module}");
        names.reserve(&scope, &fixed.map(|(_, name)| name));
        let granted = names.assign_all(&scope, Case::Constant, &wishes);
        let fixed = fixed.map(|(table, name)| (table, name.to_owned()));
        for (table, name) in fixed.into_iter().chain(others.into_iter().zip(granted)) {
            self.statics.insert(table, (module.to_owned(), name));
        }
    }

    /// The module of a resource, a field or a view, and its constant in the `table` of that.
    pub fn of<T>(&self, table: &T) -> (&str, &str) {
        let (module, constant) = &self.statics[&address(table)];
        (module, constant)
    }
}

/// The constant in `api.rs` that holds one of [`TableNames::envelopes`].
pub(super) fn envelope_name(index: usize) -> String {
    match index {
        0 => "ENVELOPE".to_owned(),
        _ => format!("ENVELOPE_{}", index + 1),
    }
}

fn address<T>(table: &T) -> *const () {
    ptr::from_ref(table).cast()
}

/// What `table.rs` is made from.
#[derive(Serialize)]
pub(super) struct TableFile<'a> {
    pub about: &'static str,
    pub statics: Vec<Static<'a>>,
    pub imports: Imports,
}

#[derive(Serialize)]
pub(super) struct Static<'a> {
    name: &'a str,
    ty: &'static str,
    value: String,
}

impl Service<'_, '_> {
    pub(super) fn table(&self, id: ResourceId) -> TableFile<'_> {
        let resource = self.lowered.resources[id.0];
        let mut scope = Scope::new(&self.tables, Place::Table(self.tables.of(resource).0));
        TableFile {
            about: "What the resource stores, and how it is shown.",
            statics: self.statics(resource, &mut scope),
            imports: scope.into_imports(),
        }
    }

    /// A resource, with its fields and its views.
    pub(super) fn statics(&self, resource: &Resource, scope: &mut Scope<'_>) -> Vec<Static<'_>> {
        let mut statics = vec![self.define::<Resource>("Resource", resource, scope)];
        for &field in resource.fields {
            let aliases = resource.aliases.iter().filter(|it| ptr::eq(it.1, field));
            for spelling in [field].into_iter().chain(aliases.map(|it| it.0)) {
                statics.push(self.define::<Field>("Field", spelling, scope));
            }
        }
        for view in &self.tables.views[&address(resource)] {
            statics.push(self.define::<View>("View", view, scope));
        }
        statics
    }

    pub(super) fn define<T: Print>(
        &self,
        ty: &'static str,
        table: &T,
        scope: &mut Scope<'_>,
    ) -> Static<'_> {
        Static {
            name: self.tables.of(table).1,
            ty,
            value: scope.print(table),
        }
    }
}
