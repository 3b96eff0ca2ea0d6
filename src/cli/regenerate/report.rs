//! Tells what a run did, or would do.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use super::Run;
use crate::cli::diff::line;
use crate::cli::output::{NOTE, WARNING};
use crate::cli::pipeline::list;
use crate::diagnostic::excerpt::printable;
use crate::project::NewMigration;
use crate::project::handlers::Stray;
use crate::project::plan::{Action, Edit};

#[derive(Clone, Copy)]
pub enum Tense {
    Planned,
    Done,
}

pub fn changes(out: &mut impl Write, run: &Run, tense: Tense) -> io::Result<()> {
    match tense {
        Tense::Planned => writeln!(out, "Regenerating from {} would do this.", run.spec)?,
        Tense::Done => writeln!(out, "Regenerated from {}.", run.spec)?,
    }
    if let Some(change) = &run.edition {
        change.write(out)?;
    }
    if let Some(api) = run.api.as_ref().filter(|api| !api.changes.is_empty()) {
        writeln!(out, "\nAPI:")?;
        list(out, api.changes.iter().map(line))?;
    }
    super::versions::report(out, run)?;
    writeln!(out, "\nFiles:")?;
    list(out, run.generation.edits.iter().map(file_line))?;
    if let Some(NewMigration { stem, migration }) = &run.generation.migration {
        writeln!(
            out,
            "\nThe service applies {stem} when it next starts. Until then you may edit it."
        )?;
        if !migration.losses.is_empty() {
            writeln!(out, "Back up the database first, because of this:")?;
            list(out, migration.losses.iter().cloned())?;
        }
        if !migration.obstacles.is_empty() {
            writeln!(
                out,
                "Stored rows can stop it. It then changes nothing, and you can mend them with SQL in its files:"
            )?;
            list(out, migration.obstacles.iter().cloned())?;
        }
    }
    Ok(())
}

fn file_line(edit: &Edit) -> String {
    let verb = match edit.action {
        Action::Create => "create",
        Action::Update => "update",
        Action::Remove => "remove",
    };
    format!(
        "{verb}  {}{}",
        edit.file.path,
        if edit.loses_edits {
            " (edited by hand)"
        } else {
            ""
        }
    )
}

/// The text of the new migration.
pub fn sql(out: &mut impl Write, run: &Run) -> io::Result<()> {
    if let Some(NewMigration { migration, .. }) = &run.generation.migration {
        for (database, sql) in [
            ("SQLite", &migration.sqlite),
            ("PostgreSQL", &migration.postgres),
        ] {
            writeln!(out, "\nOn {database}:")?;
            sql.lines()
                .try_for_each(|line| writeln!(out, "  {}", printable(line)))?;
        }
    }
    Ok(())
}

/// Those that refuse nothing.
pub fn strays(err: &mut impl Write, strays: &[Stray]) -> io::Result<()> {
    for stray in strays.iter().filter(|stray| !stray.is_orphan()) {
        let label = if stray.matters() { WARNING } else { NOTE };
        writeln!(err, "{label}: {}", printable(&stray.to_string()))?;
    }
    Ok(())
}

/// The Dockerfile is the user's, so a fault of the first release stays in it until they act.
pub fn dockerfile(err: &mut impl Write, root: &Path) -> io::Result<()> {
    let text = fs::read_to_string(root.join("Dockerfile")).unwrap_or_default();
    if text.contains("--mount=type=cache,target=/source/target,") {
        writeln!(
            err,
            "{WARNING}: Dockerfile shares its `target` cache with other checkouts, and can ship their binary; remove that mount, or delete the file and regenerate"
        )?;
    }
    Ok(())
}
