//! Reading a project's files, and telling whether they changed.

use std::borrow::Cow;
use std::fs;
use std::io::ErrorKind;
use std::path::{Component, Path};

use anyhow::{Context, Result};
use xxhash_rust::xxh3::xxh3_64;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// The bytes of a file, or `None` if there is no such file.
pub fn read(path: &Path) -> Result<Option<Vec<u8>>> {
    match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other
            .map(Some)
            .with_context(|| format!("cannot read {}", path.display())),
    }
}

/// The names in a folder, sorted; none if there is no such folder.
pub fn names_in(folder: &Path) -> Result<Vec<String>> {
    let list = || -> std::io::Result<Vec<String>> {
        let entries = fs::read_dir(folder)?;
        entries
            .map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()))
            .collect()
    };
    let mut names = match list() {
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        other => other.with_context(|| format!("cannot list {}", folder.display()))?,
    };
    names.sort();
    Ok(names)
}

/// Text without what a checkout or an editor on Windows adds: those are no edits.
fn normalized(bytes: &[u8]) -> Cow<'_, [u8]> {
    let bytes = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes);
    if !bytes.contains(&b'\r') {
        return bytes.into();
    }
    let ends_line = |index: usize| bytes[index] == b'\r' && bytes.get(index + 1) == Some(&b'\n');
    (0..bytes.len())
        .filter(|index| !ends_line(*index))
        .map(|index| bytes[index])
        .collect()
}

pub fn same_text(first: &[u8], second: &[u8]) -> bool {
    first == second || normalized(first) == normalized(second)
}

/// A digest that is the same for the [`same_text`].
pub fn digest(bytes: &[u8]) -> String {
    format!("{:016x}", xxh3_64(&normalized(bytes)))
}

/// Whether a relative path stays below the folder that it starts from.
pub fn stays_inside(path: &str) -> bool {
    !path.is_empty()
        && Path::new(path)
            .components()
            .all(|part| matches!(part, Component::Normal(_)))
}
