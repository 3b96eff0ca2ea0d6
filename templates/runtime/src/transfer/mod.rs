//! The commands `import` and `export`, which move all data as one JSON document.
//!
//! The document is an object with an array of records for each collection. Both commands stream
//! it, so that their memory does not grow with its size.

mod export;
mod faults;
mod import;
mod load;
mod progress;
mod reader;
mod record;
mod references;
mod source;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::time::Duration;

use serde::{Deserialize, Serialize};

pub use export::export;
pub use import::{Imported, import};

use crate::database::Options;
use crate::resource::{FieldKind, Resource};

/// The one key of the document that is not a collection.
const EXTRAS_KEY: &str = "$eads";

const EXTRAS_VERSION: u32 = 1;

/// What the records cannot tell. An export has it only when there is something to say.
#[derive(Serialize, Deserialize)]
struct Extras {
    version: u32,
    /// For each collection, the last id that was given, where no record has it any more.
    #[serde(default)]
    counters: BTreeMap<String, i64>,
}

/// A command takes as long as its data needs.
const PATIENT: Options = Options {
    query_timeout: Duration::MAX,
    queue_timeout: Duration::from_secs(60),
    connections: 2,
};

/// The member of a reference that has the id of its target, which a resource need not show.
fn reference_key(target: &Resource) -> &'static str {
    let mut fields = target.fields.iter();
    let id = fields.find(|field| matches!(field.kind, FieldKind::Id));
    id.map_or("id", |field| field.name)
}

/// The member of a record that has its id.
fn id_key(resource: &Resource) -> &'static str {
    let key = reference_key(resource);
    match resource.field(key).map(|field| &field.kind) {
        None | Some(FieldKind::Id) => key,
        Some(_) => "$id",
    }
}
