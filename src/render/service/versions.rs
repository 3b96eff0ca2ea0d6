//! The module that holds the earlier versions.

use anyhow::Result;
use eads_model::api::Api;
use eads_model::resource::Resource;
use eads_model::version::Version;

use super::Service;
use super::print::{Place, Scope};
use super::tables::TableFile;
use crate::render::File;

pub(in crate::render) const MODULE: &str = "eads_versions";

/// The resources that have no module of their own, each with a word for whose it is. Those of the
/// newest version follow the `own` that its document has.
pub(super) fn resources(
    api: &Api,
    own: usize,
) -> impl Iterator<Item = (&'static str, &'static Resource)> {
    let earlier = api.versions.earlier.iter().flat_map(|version| {
        (version.api.resources.iter()).map(|&it| (version.api.versions.name, it))
    });
    api.resources[own..]
        .iter()
        .map(|&it| ("kept", it))
        .chain(earlier)
}

impl Service<'_, '_> {
    pub(super) fn version_files(&self) -> Result<Vec<File>> {
        let api = self.lowered.api;
        let mut scope = Scope::new(&self.tables, Place::Table(MODULE));
        let (mut files, mut statics) = (Vec::new(), Vec::new());
        for version in api.versions.earlier {
            let path = format!("src/generated/{MODULE}/{}.json", version.api.versions.name);
            files.push(File::generated(path, version.api.document));
            statics.push(self.define::<Version>("Version", version, &mut scope));
        }
        if files.is_empty() {
            return Ok(files);
        }
        for (_, resource) in resources(api, self.source.resources.resources.len()) {
            statics.extend(self.statics(resource, &mut scope));
        }
        let context = TableFile {
            about: "The earlier versions that are still served, and what only they store.",
            statics,
            imports: scope.into_imports(),
        };
        files.push(self.file(&format!("{MODULE}/table"), "table", &context)?);
        Ok(files)
    }
}
