//! `eads-gen diff`: list the changes between two documents, each marked breaking or not.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;

use super::output::Format;
use super::{Outcome, output, pipeline, progress};
use crate::diagnostic::Location;
use crate::diagnostic::excerpt::printable;
use crate::diff::{Change, Comparison, Side};
use crate::library::Spec;
use crate::lint::output::text::counted;

#[derive(clap::Args)]
pub struct Args {
    /// The document that clients know; `-` is standard input
    old: PathBuf,
    /// The document that is to follow it
    new: PathBuf,
    #[arg(long, default_value = "text")]
    format: Format,
}

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    change: &'a Change,
    file: &'a str,
    line: usize,
    column: usize,
}

pub fn run(args: Args) -> Result<Outcome> {
    let (old, new) = (pipeline::load(&args.old)?, pipeline::load(&args.new)?);
    let (old, new) = (Spec::from(old), Spec::from(new));
    let comparison = progress::during("Comparing", || old.diff(&new))?;
    let locate = |change: &Change| {
        let document = if change.document == Side::Old {
            old.document()
        } else {
            new.document()
        };
        document
            .at(&change.pointer)
            .unwrap_or(document.root())
            .location()
    };
    let located: Vec<_> = comparison
        .changes
        .iter()
        .map(|change| (change, locate(change)))
        .collect();
    let mut out = output::stdout();
    match args.format {
        Format::Text => write_text(&mut out, &comparison, &located)?,
        Format::Json => write_json(&mut out, &located)?,
    }
    out.flush()?;
    Ok(if comparison.breaking().next().is_some() {
        Outcome::Findings
    } else {
        Outcome::Success
    })
}

/// A change with its verdict.
pub fn line(change: &Change) -> String {
    format!(
        "{:<10}  {change}",
        if change.breaking {
            "breaking"
        } else {
            "compatible"
        }
    )
}

fn write_text(
    out: &mut impl Write,
    comparison: &Comparison,
    changes: &[(&Change, Location)],
) -> io::Result<()> {
    if changes.is_empty() {
        return writeln!(out, "No changes.");
    }
    for (change, location) in changes {
        writeln!(
            out,
            "{}",
            printable(&format!(
                "{}  [{}:{}]",
                line(change),
                location.file,
                location.line
            ))
        )?;
    }
    let Comparison {
        old_version,
        new_version,
        ..
    } = comparison;
    let total = counted(changes.len(), "change");
    let verdict = match comparison.breaking().count() {
        0 => format!("{total}, all compatible."),
        count if comparison.is_new_version() => format!(
            "{total}, {count} breaking, under a new version: {old_version} becomes {new_version}."
        ),
        count => format!(
            "{total}, {count} breaking. They need a new version: {}.",
            old_version.how_to_raise()
        ),
    };
    writeln!(out, "\n{}", printable(&verdict))
}

fn write_json(out: &mut impl Write, changes: &[(&Change, Location)]) -> io::Result<()> {
    let entries = changes.iter().map(|(change, at)| Entry {
        change,
        file: &at.file,
        line: at.line,
        column: at.column,
    });
    serde_json::to_writer_pretty(&mut *out, &entries.collect::<Vec<_>>())?;
    writeln!(out)
}
