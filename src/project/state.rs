//! `.eads/`: what one run must tell the next. It belongs in version control.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::disk;
use super::versions::Kept;
use crate::document::Source;
use crate::model::resources::Edition;
use crate::names::Names;
use crate::storage::StoredModel;

pub const FOLDER: &str = ".eads";
pub const STATE: &str = ".eads/state.json";
/// The document that the service last served, which a new one is compared with.
pub const SERVED: &str = ".eads/openapi.json";

pub const RESTORE: &str = "restore the .eads folder from version control";

/// The format of every file in the folder but the served document.
const VERSION: u32 = 1;

#[derive(Default, Serialize, Deserialize)]
pub struct State {
    /// The edition that the files were generated in.
    #[serde(default, skip_serializing_if = "Edition::is_first")]
    pub edition: Edition,
    /// The digest of each generated file, as it was written.
    pub files: BTreeMap<String, String>,
    /// The migrations that the service was given, such as `0001_initial`.
    pub migrations: Vec<String>,
    /// What those migrations leave in a database.
    pub storage: Option<StoredModel>,
    pub names: Names,
    /// The earlier versions that are still served, the oldest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub versions: Vec<Kept>,
}

impl State {
    pub fn read(root: &Path) -> Result<Self> {
        let Some(state): Option<Self> = read_record(&root.join(STATE))? else {
            bail!(
                "{} is missing, and without it the next migration cannot be worked out; {RESTORE}",
                root.join(STATE).display()
            );
        };
        if let Some(path) = state.files.keys().find(|path| !disk::stays_inside(path)) {
            bail!("{STATE} names {path:?}, which is outside the project; {RESTORE}");
        }
        if let Some(kept) = state.versions.iter().find(|it| !it.has_safe_name()) {
            bail!(
                "{STATE} names the version {:?}, which cannot be one; {RESTORE}",
                kept.name
            );
        }
        Ok(state)
    }
}

#[derive(Serialize)]
struct Versioned<'r, T> {
    version: u32,
    #[serde(flatten)]
    record: &'r T,
}

/// The text of a file in the folder.
pub fn record_text(record: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string_pretty(&Versioned {
        version: VERSION,
        record,
    })? + "\n")
}

/// Reads a file of the folder, if it exists.
pub fn read_record<T: DeserializeOwned>(path: &Path) -> Result<Option<T>> {
    #[derive(Deserialize)]
    struct Header {
        version: u32,
    }

    let Some(bytes) = disk::read(path)? else {
        return Ok(None);
    };
    let name = path.display().to_string();
    let source = Source::read(&name, bytes.as_slice())?;
    let damaged = || {
        let in_conflict = source.text().contains("\n<<<<<<<");
        let fix = if in_conflict {
            "it holds a merge conflict: take one side's .eads and migrations, then regenerate"
        } else {
            RESTORE
        };
        format!("{name} is damaged ({fix})")
    };
    let Header { version } = serde_json::from_str(source.text()).with_context(damaged)?;
    ensure!(
        version == VERSION,
        "{name} has format version {version}, and this eads-gen reads {VERSION}; install a newer eads-gen"
    );
    serde_json::from_str(source.text()).with_context(damaged)
}
