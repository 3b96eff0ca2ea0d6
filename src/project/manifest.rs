//! What eads-gen reads in a `Cargo.toml`.

use std::path::Path;

use anyhow::{Context, Result};

use super::disk;
use crate::render::Databases;

/// That of the crate in a folder. Empty if there is no such file.
pub fn read(folder: &Path) -> Result<toml::Table> {
    let path = folder.join("Cargo.toml");
    let bytes = disk::read(&path)?.unwrap_or_default();
    toml::from_slice(&bytes).with_context(|| format!("cannot read {}", path.display()))
}

/// Those that a project's manifest asks of the runtime. Both, unless it plainly names one.
pub fn databases(root: &Path) -> Databases {
    let manifest = read(root).unwrap_or_default();
    let runtime = |key| manifest.get("dependencies")?.get("eads-runtime")?.get(key);
    let features = runtime("features").and_then(toml::Value::as_array);
    let has = |name: &str| {
        runtime("default-features").and_then(toml::Value::as_bool) != Some(false)
            || features.is_some_and(|list| list.contains(&name.into()))
    };
    match (has("sqlite"), has("postgres")) {
        (true, false) => Databases::Sqlite,
        (false, true) => Databases::Postgres,
        _ => Databases::Both,
    }
}
