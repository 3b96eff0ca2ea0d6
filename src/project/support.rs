//! The copy of the support crates that several projects share.
//!
//! Generated code fits only the support code of the same eads-gen. So the two are compared by their
//! text, and not by a version number.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::plan::{self, Edit, Role, Wanted};
use super::spec::paths;
use super::writer::{self, Durability};
use super::{manifest, state};
use crate::render;

const RECORD: &str = ".eads/support.json";

/// Each crate that a project's manifest names: its table there, its name and its folder.
const DEPENDENCIES: [(&str, &str, &str); 2] = [
    ("dependencies", "eads-runtime", "runtime"),
    ("dev-dependencies", "eads-conformance", "conformance"),
];

#[derive(Default, Serialize, Deserialize)]
struct Record {
    /// The digest of each file, as it was written.
    files: BTreeMap<String, String>,
}

/// How a folder compares with the support code of this eads-gen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Current,
    Missing,
    OtherVersion,
    /// Renewing it would destroy text that eads-gen did not write there.
    Edited,
}

pub struct SharedCopy {
    pub folder: PathBuf,
    pub standing: Standing,
    /// What would make it current.
    pub edits: Vec<Edit>,
}

impl SharedCopy {
    /// The one that the setting `support` names in a project, which need not exist yet.
    pub fn of_project(root: &Path, setting: &str) -> Result<Self> {
        // The setting is written into a manifest, a Dockerfile and shell commands.
        let is_plain = |c: char| !c.is_control() && !"$\"'\\".contains(c);
        ensure!(
            !setting.is_empty() && setting.chars().all(is_plain),
            "{setting:?} cannot name the folder of the support code; use a path such as ../support, with `/` and no quote or `$`"
        );
        Self::at(&resolve(root, setting)?)
    }

    pub fn at(folder: &Path) -> Result<Self> {
        let (standing, edits) = match is_own_source(folder)? {
            true => (Standing::Current, Vec::new()),
            false => compare(folder)?,
        };
        Ok(Self {
            folder: folder.to_owned(),
            standing,
            edits,
        })
    }

    /// Makes a folder current, unless it is edited and there is no `force`. Returns it as it was.
    pub fn renew(folder: &Path, force: bool) -> Result<Self> {
        let shown = folder.display();
        fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {shown}"))?;
        // Runs take turns, where a folder can be locked.
        let _lock = File::open(folder).and_then(|file| file.lock().map(|()| file));
        writer::recover(folder)?;
        let copy = Self::at(folder)?;
        if force || copy.standing != Standing::Edited {
            writer::apply(folder, &copy.edits, Durability::Cached)?;
        }
        Ok(copy)
    }

    /// The lines that a project's manifest needs, so that Cargo builds with the copy in `setting`.
    pub fn missing_lines(root: &Path, setting: &str) -> Result<Vec<String>> {
        let manifest = manifest::read(root)?;
        let mut lines = Vec::new();
        for (table, name, folder) in DEPENDENCIES {
            let wanted = format!("{}/{folder}", setting.trim_end_matches('/'));
            // One without a path of its own is inherited from a workspace, or is not used.
            if let Some(dependency) = manifest.get(table).and_then(|it| it.get(name))
                && let Some(path) = dependency.get("path").and_then(toml::Value::as_str)
                && resolve(root, path)? != resolve(root, &wanted)?
            {
                // With its other keys, which choose the databases.
                let mut dependency = dependency.clone();
                dependency["path"] = wanted.into();
                lines.push(format!("{name} = {dependency}"));
            }
        }
        Ok(lines)
    }

    /// Its folder, from the current one.
    pub fn shown(&self) -> String {
        let way = paths::between(Path::new("."), &self.folder);
        (way.ok().filter(|way| !way.is_empty())).unwrap_or_else(|| paths::text(&self.folder))
    }
}

/// A path from a project, as Cargo reads it: each `..` takes back a name.
fn resolve(root: &Path, path: &str) -> Result<PathBuf> {
    Ok(paths::collapse(&paths::real(root)?.join(path)))
}

/// The files of the crates, whose notices name the command that renews them.
fn crates() -> impl Iterator<Item = render::File> {
    let files = DEPENDENCIES
        .into_iter()
        .flat_map(|(.., folder)| render::copied_crate(folder));
    files.map(|file| render::File {
        text: (file.text)
            .replacen(
                "`eads-gen regenerate` rewrites",
                "`eads-gen support` rewrites",
                1,
            )
            .into(),
        ..file
    })
}

fn compare(folder: &Path) -> Result<(Standing, Vec<Edit>)> {
    let earlier: Option<Record> = state::read_record(&folder.join(RECORD))?;
    let is_known = earlier.is_some();
    let earlier = earlier.unwrap_or_default().files;
    let mut wanted = Vec::new();
    let files = plan::want_rendered(crates(), &earlier, &mut wanted);
    let record = state::record_text(&Record { files })?;
    wanted.push(Wanted::new(RECORD, Role::State, record));
    let edits = plan::edits(folder, wanted, &earlier)?;
    let standing = if edits.is_empty() {
        Standing::Current
    } else if edits.iter().any(|edit| edit.loses_edits) {
        Standing::Edited
    } else if is_known && edits.iter().any(|edit| edit.file.path == RECORD) {
        Standing::OtherVersion
    } else {
        Standing::Missing
    };
    Ok((standing, edits))
}

/// Whether a folder is `crates/` of eads-gen's own source, which serves as it is.
fn is_own_source(folder: &Path) -> Result<bool> {
    let manifest = manifest::read(&folder.join("runtime")).unwrap_or_default();
    let package = |key| manifest.get("package")?.get(key)?.as_str();
    if package("links") != Some("eads-runtime") {
        return Ok(false);
    }
    let (theirs, ours) = (package("version").unwrap_or("?"), env!("CARGO_PKG_VERSION"));
    ensure!(
        theirs == ours,
        "{} is the source of eads-gen {theirs}, and this is {ours}; install eads-gen from that source",
        folder.display()
    );
    Ok(true)
}
