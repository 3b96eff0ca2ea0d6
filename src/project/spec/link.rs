//! `.eads/origin.json`: where the copy of the spec came from, and how both looked then.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::paths;
use crate::project::{disk, state};

pub const FILE: &str = ".eads/origin.json";

#[derive(Serialize, Deserialize)]
pub struct Link {
    pub original: Snapshot,
    pub copy: Snapshot,
}

/// The digest of each file of a document, by its path from the project. The main file is first.
#[derive(Default, PartialEq, Serialize, Deserialize)]
pub struct Snapshot(pub IndexMap<String, String>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    Unchanged,
    Edited,
    Missing,
}

impl Link {
    pub fn read(root: &Path) -> Result<Option<Self>> {
        let link: Option<Self> = state::read_record(&root.join(FILE))?;
        for path in link.iter().flat_map(|link| link.copy.0.keys()) {
            ensure!(
                disk::stays_inside(path),
                "{FILE} names {path:?}, which is outside the project; delete {FILE}"
            );
        }
        Ok(link)
    }

    pub fn original_path(&self, root: &Path) -> PathBuf {
        paths::tidy(&root.join(self.original.main().unwrap_or_default()))
    }

    /// What has become of the original and of the copy.
    pub fn conditions(&self, root: &Path) -> Result<(Condition, Condition)> {
        Ok((self.original.condition(root)?, self.copy.condition(root)?))
    }

    /// Whether the files of the original and of the copy now hold the same texts.
    pub fn edited_alike(&self, root: &Path) -> Result<bool> {
        Ok(self.original.digests_now(root)? == self.copy.digests_now(root)?)
    }
}

impl Snapshot {
    pub fn main(&self) -> Option<&str> {
        self.0.keys().next().map(String::as_str)
    }

    fn digests_now(&self, root: &Path) -> Result<Vec<Option<String>>> {
        let digest = |path: &String| {
            let path = root.join(path);
            // A clone may have anything at a path outside the project.
            let bytes = if path.is_file() {
                disk::read(&path)?
            } else {
                None
            };
            Ok(bytes.map(|bytes| disk::digest(&bytes)))
        };
        self.0.keys().map(digest).collect()
    }

    fn condition(&self, root: &Path) -> Result<Condition> {
        let now = self.digests_now(root)?;
        Ok(match now.first() {
            None | Some(None) => Condition::Missing,
            _ if now.iter().map(Option::as_ref).eq(self.0.values().map(Some)) => {
                Condition::Unchanged
            }
            _ => Condition::Edited,
        })
    }
}
