//! The one writer of a project's files: all of a run's edits happen, or none.
//!
//! New texts are first staged in `.eads/pending/`. The journal that appears there last commits the
//! run, and the files are then moved into place. The next run finishes one that was interrupted
//! after that point, and discards one that was interrupted before.
//!
//! A new folder is staged and moved whole, which is much quicker than file by file.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::plan::{Action, Edit};
use super::{disk, state};

const PENDING: &str = ".eads/pending";
const JOURNAL: &str = ".eads/pending/journal.json";
const JOURNAL_DRAFT: &str = ".eads/pending/journal.draft";

/// The file or the folder of the entry at index N is staged under the name N.
#[derive(Default, Serialize, Deserialize)]
struct Journal {
    edits: Vec<(Action, String)>,
}

/// What a loss of power may cost.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Durability {
    /// Nothing: texts reach the disk before any file is replaced.
    Synced,
    /// Files that can simply be made again.
    Cached,
}

pub fn apply(root: &Path, edits: &[Edit], durability: Durability) -> Result<()> {
    if edits.is_empty() {
        return Ok(());
    }
    check(edits.iter().map(|edit| &edit.file.path))?;
    match stage(root, edits, durability) {
        Ok(journal) => journal.carry_out(root),
        Err(error) => {
            // The first failure is the one to report.
            let _ = discard(root);
            let shown = root.display();
            Err(error.context(format!("cannot write in {shown}; nothing was changed")))
        }
    }
}

/// Whether an earlier run was committed, and did not finish.
pub fn is_interrupted(root: &Path) -> bool {
    root.join(JOURNAL).exists()
}

/// Finishes or discards what an interrupted run left.
pub fn recover(root: &Path) -> Result<()> {
    match state::read_record::<Journal>(&root.join(JOURNAL))? {
        Some(journal) => {
            check(journal.edits.iter().map(|(_, path)| path))?;
            refresh(&root.join(PENDING))?;
            journal.carry_out(root)
        }
        None => discard(root),
    }
}

/// Whether a folder holds nothing, or only what a `new` left that was interrupted before its commit.
pub fn is_vacant(root: &Path) -> Result<bool> {
    Ok(match disk::names_in(root)?.as_slice() {
        [] => true,
        [only] if only == state::FOLDER => disk::names_in(&root.join(only))?
            .iter()
            .all(|name| name == "pending"),
        _ => false,
    })
}

fn check<'p>(paths: impl Iterator<Item = &'p String>) -> Result<()> {
    for path in paths {
        ensure!(
            disk::stays_inside(path),
            "{path:?} is outside the project, so nothing was written"
        );
    }
    Ok(())
}

fn stage(root: &Path, edits: &[Edit], durability: Durability) -> Result<Journal> {
    discard(root)?;
    let pending = root.join(PENDING);
    fs::create_dir_all(&pending)?;
    let write = |path: &Path, text: &str| -> io::Result<()> {
        let mut file = with_parent(path, || File::create(path))?;
        file.write_all(text.as_bytes())?;
        if durability == Durability::Synced {
            file.sync_data()
        } else {
            Ok(())
        }
    };
    let (mut journal, mut indexes) = (Journal::default(), HashMap::new());
    for edit in edits {
        let path = edit.file.path.as_str();
        let mut folders = path.match_indices('/').map(|(end, _)| &path[..end]);
        let is_new = |folder: &&str| indexes.contains_key(folder) || !root.join(folder).exists();
        let folder = folders
            .find(is_new)
            .filter(|_| edit.action == Action::Create);
        let entry = folder.unwrap_or(path);
        let index = *indexes.entry(entry).or_insert_with(|| {
            journal.edits.push((edit.action, entry.to_owned()));
            journal.edits.len() - 1
        });
        if let Some(text) = &edit.file.text {
            write(
                &pending.join(format!("{index}{}", &path[entry.len()..])),
                text,
            )?;
        }
    }
    write(&root.join(JOURNAL_DRAFT), &state::record_text(&journal)?)?;
    fs::rename(root.join(JOURNAL_DRAFT), root.join(JOURNAL))?;
    Ok(journal)
}

/// Cargo would take a file that is older than its last build for one that it has built.
fn refresh(staged: &Path) -> Result<()> {
    if staged.is_dir() {
        return (disk::names_in(staged)?.iter()).try_for_each(|name| refresh(&staged.join(name)));
    }
    let file = File::options().write(true).open(staged)?;
    Ok(file.set_modified(SystemTime::now())?)
}

fn discard(root: &Path) -> Result<()> {
    let pending = root.join(PENDING);
    unless_missing(fs::remove_dir_all(&pending))
        .with_context(|| format!("cannot remove {}", pending.display()))
}

impl Journal {
    /// Each step can be repeated: a text that is no longer staged is in its place.
    fn carry_out(&self, root: &Path) -> Result<()> {
        let (removals, writes): (Vec<_>, Vec<_>) = self
            .edits
            .iter()
            .enumerate()
            .partition(|(_, (action, _))| *action == Action::Remove);
        // Removals go first, for file systems on which `Name.rs` is `name.rs`.
        for (index, (action, path)) in removals.into_iter().chain(writes) {
            let (staged, target) = (root.join(PENDING).join(index.to_string()), root.join(path));
            let done = match action {
                Action::Remove => remove(root, &target),
                Action::Create => create(&staged, &target),
                Action::Update => place(&staged, &target),
            };
            let failed = || {
                format!(
                    "cannot write {}; mend that, and `eads-gen regenerate` finishes this run",
                    target.display()
                )
            };
            done.with_context(failed)?;
        }
        fs::remove_file(root.join(JOURNAL))?;
        discard(root)
    }
}

/// A file that appeared after an interruption is somebody's work, and a folder gets what it lacks.
fn create(staged: &Path, target: &Path) -> io::Result<()> {
    if !target.exists() {
        return place(staged, target);
    }
    if staged.is_dir() {
        for entry in fs::read_dir(staged)?.collect::<io::Result<Vec<_>>>()? {
            create(&entry.path(), &target.join(entry.file_name()))?;
        }
    }
    Ok(())
}

fn place(staged: &Path, target: &Path) -> io::Result<()> {
    match staged.try_exists()? {
        true => with_parent(target, || fs::rename(staged, target)),
        false => Ok(()),
    }
}

/// Tries again once the folder of `path` is made.
fn with_parent<T>(path: &Path, attempt: impl Fn() -> io::Result<T>) -> io::Result<T> {
    match attempt() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            attempt()
        }
        other => other,
    }
}

/// Removes a file, and the folders that this leaves empty.
fn remove(root: &Path, target: &Path) -> io::Result<()> {
    unless_missing(fs::remove_file(target))?;
    for folder in target
        .ancestors()
        .skip(1)
        .take_while(|folder| *folder != root)
    {
        if fs::remove_dir(folder).is_err() {
            break;
        }
    }
    Ok(())
}

fn unless_missing(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        other => other,
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::project::plan::{self, Role, Wanted};

    fn staged_run(root: &Path) -> Journal {
        fs::create_dir(root.join("old")).unwrap();
        fs::write(root.join("old/stale"), "stale").unwrap();
        fs::write(root.join("kept"), "before").unwrap();
        let wanted = vec![
            Wanted::new("kept", Role::State, "after"),
            Wanted::new("deep/er/added", Role::Kept, "added"),
            Wanted::new("deep/other", Role::Kept, "other"),
            Wanted::gone("old/stale", Role::State),
        ];
        let edits = plan::edits(root, wanted, &BTreeMap::new()).unwrap();
        stage(root, &edits, Durability::Cached).unwrap()
    }

    fn text(root: &Path, path: &str) -> String {
        fs::read_to_string(root.join(path)).unwrap()
    }

    #[test]
    fn a_run_that_stopped_after_any_move_is_finished() {
        for moved in 0..=2 {
            let folder = tempfile::tempdir().unwrap();
            let root = folder.path();
            for (index, (_, path)) in staged_run(root).edits.iter().enumerate().take(moved) {
                place(
                    &root.join(PENDING).join(index.to_string()),
                    &root.join(path),
                )
                .unwrap();
            }
            assert!(is_interrupted(root));
            recover(root).unwrap();
            assert_eq!(
                [text(root, "kept"), text(root, "deep/er/added")],
                ["after", "added"]
            );
            assert!(!root.join("old").exists() && !root.join(PENDING).exists());
        }
    }

    #[test]
    fn the_files_of_a_finished_run_are_newer_than_a_build_in_between() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        staged_run(root);
        let staged = File::options()
            .write(true)
            .open(root.join(PENDING).join("1/other"));
        staged
            .unwrap()
            .set_modified(SystemTime::UNIX_EPOCH)
            .unwrap();
        recover(root).unwrap();
        let modified = root
            .join("deep/other")
            .metadata()
            .unwrap()
            .modified()
            .unwrap();
        assert!(modified > SystemTime::UNIX_EPOCH);
    }

    #[test]
    fn a_run_that_stopped_before_its_commit_is_discarded() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        staged_run(root);
        fs::rename(root.join(JOURNAL), root.join(JOURNAL_DRAFT)).unwrap();
        recover(root).unwrap();
        assert_eq!(
            [text(root, "kept"), text(root, "old/stale")],
            ["before", "stale"]
        );
        assert!(!root.join("deep").exists() && !root.join(PENDING).exists());
    }

    #[test]
    fn a_file_that_the_user_wrote_meanwhile_is_kept() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        staged_run(root);
        fs::create_dir_all(root.join("deep/er")).unwrap();
        fs::write(root.join("deep/er/added"), "mine").unwrap();
        recover(root).unwrap();
        assert_eq!(text(root, "deep/er/added"), "mine");
        assert_eq!(text(root, "deep/other"), "other");
    }
}
