//! `versions/`: the frozen document of each earlier version that a project still serves.

use std::path::Path;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::plan::{Role, Wanted};
use crate::document::Document;
use crate::model::resources::Resources;
use crate::render::{self, HandlerPlace, Options};
use crate::storage::{Keys, StoredModel};
use crate::versions::{self, Earlier, Frozen, Guards};

/// What the state records of an earlier version.
#[derive(Serialize, Deserialize)]
pub struct Kept {
    pub name: String,
    /// In seconds since 1970.
    deprecated: i64,
    keys: Keys,
    /// As of the last run.
    guards: Guards,
}

/// The frozen document of a version, relative to the project.
pub fn path(name: &str) -> String {
    format!("versions/{name}.json")
}

impl Kept {
    pub fn new(served: &Document, stored: Option<&StoredModel>, now: i64) -> Self {
        Self {
            name: versions::name_of(served),
            deprecated: now,
            keys: stored.map(StoredModel::keys).unwrap_or_default(),
            guards: Guards::default(),
        }
    }

    pub fn has_safe_name(&self) -> bool {
        self.name.starts_with('v')
            && self
                .name
                .chars()
                .all(|it| it.is_ascii_alphanumeric() || it == '.')
    }

    pub fn path(&self) -> String {
        path(&self.name)
    }

    /// It is the user's from then on, and one that they have put there first stays.
    pub fn file(&self, served: &Document) -> Wanted {
        Wanted::new(self.path(), Role::Kept, served.to_exact_text())
    }

    /// `pending` are the files that the run is about to write.
    pub fn read(&self, root: &Path, pending: &[Wanted], options: &Options) -> Result<Frozen> {
        let (name, path) = (&self.name, self.path());
        let text = pending
            .iter()
            .find(|it| it.path == path)
            .and_then(|it| it.text.as_deref());
        let document = match text.filter(|_| !root.join(&path).exists()) {
            Some(text) => Document::parse(&path, text),
            None => Document::load(&root.join(&path)),
        };
        let context = || {
            format!(
                "cannot read the document of {name}; restore {path} from version control, or pass `--retire {name}`"
            )
        };
        Ok(Frozen {
            name: name.clone(),
            document: document.with_context(context)?,
            keys: self.keys.clone(),
            deprecated: self.deprecated,
            sunset: options.sunsets.get(name).copied(),
        })
    }
}

/// What the owner should know of an earlier version.
pub struct Served {
    pub name: String,
    pub base_path: String,
    /// The operations that the newest version lacks, each with the place of the handler that it had.
    pub removed: Vec<HandlerPlace>,
    /// The members that the newest version lacks.
    pub members: Vec<String>,
    /// A sentence for each place that loses the guard which a later version gave it.
    pub unguarded: Vec<String>,
}

impl Served {
    /// Brings `kept` up to date.
    pub(super) fn of(earlier: &Earlier<'_>, kept: &mut Kept, newest: &Resources<'_>) -> Self {
        let lost = earlier.renew(&mut kept.guards, newest);
        let sentence = |place| {
            format!(
                "{}, {place}: it loses a guard that a later version gave it",
                kept.name
            )
        };
        Self {
            unguarded: lost.into_iter().map(sentence).collect(),
            name: earlier.frozen.name.clone(),
            base_path: earlier.frozen.document.base_path().to_owned(),
            removed: render::places_without_successor(earlier),
            members: earlier.unhandled_members(newest),
        }
    }
}
