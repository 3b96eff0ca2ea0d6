//! Arithmetic on paths.

use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result};

/// A path without `.`, and with each `..` taken back against the name before it.
pub fn collapse(path: &Path) -> PathBuf {
    let mut collapsed = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if collapsed.file_name().is_some() => drop(collapsed.pop()),
            other => collapsed.push(other),
        }
    }
    collapsed
}

/// The shortest spelling of a path that still leads to the same file.
pub fn tidy(path: &Path) -> PathBuf {
    let collapsed = collapse(path);
    if same_file(path, &collapsed) || !path.exists() && !collapsed.exists() {
        collapsed
    } else {
        path.to_owned()
    }
}

pub fn absolute(path: &Path) -> Result<PathBuf> {
    let absolute =
        std::path::absolute(Path::new(".").join(path)).context("cannot find the current folder")?;
    Ok(collapse(&absolute))
}

/// An absolute path without symbolic links, also for a folder that does not exist yet.
pub fn real(path: &Path) -> Result<PathBuf> {
    let path = std::path::absolute(Path::new(".").join(path))?;
    let resolved = path.ancestors().find_map(|start| {
        Some(
            start
                .canonicalize()
                .ok()?
                .join(path.strip_prefix(start).ok()?),
        )
    });
    Ok(collapse(&resolved.unwrap_or(path)))
}

pub fn same_file(first: &Path, second: &Path) -> bool {
    first
        .canonicalize()
        .is_ok_and(|first| second.canonicalize().is_ok_and(|second| first == second))
}

/// The deepest folder that holds all of `files`.
pub fn common_folder(files: &[PathBuf]) -> Result<PathBuf> {
    let mut common: Option<PathBuf> = None;
    for file in files {
        let file = absolute(file)?;
        let holds_all = |folder: &&Path| {
            common
                .as_ref()
                .is_none_or(|common| common.starts_with(folder))
        };
        common = file.ancestors().skip(1).find(holds_all).map(Path::to_owned);
    }
    Ok(common.unwrap_or_default())
}

/// The way from a folder to a file.
pub fn between(folder: &Path, file: &Path) -> Result<String> {
    let (folder, file) = (absolute(folder)?, absolute(file)?);
    let way = folder.ancestors().enumerate().find_map(|(ups, start)| {
        Some(
            std::iter::repeat_n("..", ups)
                .collect::<PathBuf>()
                .join(file.strip_prefix(start).ok()?),
        )
    });
    // There is no way between two drives.
    Ok(text(&way.unwrap_or(file)))
}

/// A path as it is stored: with `/` on every system.
pub fn text(path: &Path) -> String {
    path.to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/")
}
