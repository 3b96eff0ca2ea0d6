//! The steps that `new`, `regenerate` and `serve` share, with what they tell the user.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use anyhow::Result;

use super::output::{self, ERROR, HELP, NOTE};
use super::progress;
use crate::diagnostic::excerpt::printable;
use crate::diagnostic::{Diagnostic, Severity};
use crate::document::{Document, Source};
use crate::lint::output::text::{self, Detail, Tally, counted};
use crate::lint::{self, rules};
use crate::model::resources::{self, Edition, Resources};
use crate::profile::Profile;
use crate::project::plan::Wanted;
use crate::project::settings::Settings;
use crate::project::{self, Generation, Past};
use crate::render::HandlerPlace;

/// How many lines of a list a terminal shows. A pipe or a file gets them all.
const SCREENFUL: usize = 30;

/// The rules whose errors, when they are allowed, leave a part of the document without effect.
const UNENFORCED: [&str; 2] = ["invalid-pattern", "path-clash"];

/// Reads a document; `-` is standard input.
pub fn load(path: &Path) -> Result<Document> {
    let document = if path == Path::new("-") {
        Document::from_source(Source::read("<stdin>", io::stdin())?)?
    } else {
        progress::during("Reading the document", || Document::load(path))?
    };
    for notice in document.notices() {
        writeln!(output::stderr(), "{NOTE}: {notice}")?;
    }
    Ok(document)
}

/// The settings of a command that reads rules or a mapping, which no breach of the guideline changes.
pub fn for_reading(
    spec: &Path,
    profile: Option<Profile>,
    edition: Option<Edition>,
) -> Result<Settings> {
    let mut settings = Settings::around(spec)?;
    settings.profile = profile.unwrap_or(settings.profile);
    settings.edition = edition.or(settings.edition);
    settings.allow_violations = true;
    Ok(settings)
}

/// A document that may be generated from.
pub struct Accepted<'d> {
    pub document: &'d Document,
    pub resources: Resources<'d>,
    settings: &'d Settings,
    findings: Vec<Diagnostic>,
}

/// How a refusal speaks of what a command does with a document.
#[derive(Clone, Copy)]
pub struct Aim {
    verb: &'static str,
    refused: &'static str,
}

const GENERATE: Aim = Aim {
    verb: "generates",
    refused: "nothing was written",
};

pub const REVIEW: Aim = Aim {
    verb: "reviews",
    refused: "its rules cannot be told",
};

pub const SERVE: Aim = Aim {
    verb: "serves",
    refused: "it is not served",
};

pub const CHECK: Aim = Aim {
    verb: "checks",
    refused: "it is not compared with the database",
};

/// Lints a document. If that refuses it, the reasons are printed and nothing is returned.
pub fn review<'d>(document: &'d Document, settings: &'d Settings) -> Result<Option<Accepted<'d>>> {
    review_to(GENERATE, document, settings)
}

pub fn review_to<'d>(
    aim: Aim,
    document: &'d Document,
    settings: &'d Settings,
) -> Result<Option<Accepted<'d>>> {
    let levels = settings.for_lint()?;
    let (resources, mut findings) = progress::during("Linting", || {
        let resources = resources::find_in(document, settings.profile, levels.edition);
        let findings = lint::check_model(document, &resources, &levels);
        (resources, findings)
    });
    let stops = |finding: &Diagnostic| {
        if settings.allow_violations {
            lint::is_fatal(finding)
        } else {
            finding.severity == Severity::Error
        }
    };
    if !findings.iter().any(stops) {
        return Ok(Some(Accepted {
            document,
            resources,
            settings,
            findings,
        }));
    }
    findings.retain(stops);
    lint::drop_consequences(&mut findings);
    refuse(aim, document, settings, &findings)?;
    Ok(None)
}

fn refuse(aim: Aim, document: &Document, settings: &Settings, errors: &[Diagnostic]) -> Result<()> {
    let mut err = output::stderr();
    text::write(&mut err, document, errors, Detail::Summarised)?;
    let (name, tally) = (document.sources()[0].name(), Tally::of(errors));
    writeln!(err, "{ERROR}: {name} has {tally}, so {}", aim.refused)?;
    if let Some(fit) = lint::better_profile(document, settings.profile, errors) {
        writeln!(err, "{HELP}: {name} {fit}")?;
    }
    if tally.fixable > 0 {
        writeln!(
            err,
            "{HELP}: `{} --fix` mends {} of them",
            lint_command(document, settings),
            tally.fixable
        )?;
    }
    let flag = format!("--allow-violations {} the document as it is", aim.verb);
    match errors.iter().filter(|error| lint::is_fatal(error)).count() {
        0 => writeln!(err, "{HELP}: {flag}")?,
        fatal if fatal < errors.len() => writeln!(
            err,
            "{HELP}: {flag}, once you mend the {} that no service can be made with",
            counted(fatal, "error")
        )?,
        _ => writeln!(
            err,
            "{NOTE}: no service can be made with these, so --allow-violations does not waive them"
        )?,
    }
    Ok(())
}

fn lint_command(document: &Document, settings: &Settings) -> String {
    let file = shell_word(document.sources()[0].name());
    format!("eads-gen lint {file} --profile {}", settings.profile)
}

impl Accepted<'_> {
    /// Works out the run, and prints the warnings about the document.
    pub fn generate(&self, name: &str, past: Past, first: Vec<Wanted>) -> Result<Generation> {
        let package = (name, self.settings.profile);
        let options = self.settings.options();
        let generation = progress::during("Generating", || {
            project::generate_with(
                self.document,
                &self.resources,
                package,
                &options,
                past,
                first,
            )
        })?;
        self.warn(&generation.diagnostics)?;
        Ok(generation)
    }

    /// Violations that were allowed are only counted. What the service will not do is always shown.
    pub fn warn(&self, of_rendering: &[Diagnostic]) -> Result<()> {
        let concerns_service = |finding: &Diagnostic| {
            let mut generation = rules::generation::SET.rules.iter();
            let is_unenforced =
                finding.severity == Severity::Error && UNENFORCED.contains(&finding.rule);
            is_unenforced || generation.any(|rule| rule.name == finding.rule)
        };
        let (mut shown, waived): (Vec<_>, Vec<_>) = self
            .findings
            .iter()
            .cloned()
            .partition(|finding| !self.settings.allow_violations || concerns_service(finding));
        shown.extend_from_slice(of_rendering);
        shown
            .iter_mut()
            .for_each(|finding| finding.severity = finding.severity.max(Severity::Warning));
        let mut err = output::stderr();
        text::write(&mut err, self.document, &shown, Detail::Summarised)?;
        if !waived.is_empty() {
            writeln!(
                err,
                "{NOTE}: violations were allowed: {}; `{}` shows them",
                Tally::of(&waived),
                lint_command(self.document, self.settings)
            )?;
        }
        Ok(())
    }
}

/// Lists the operations that have no code yet.
pub fn list_unwritten(out: &mut impl Write, unwritten: &[HandlerPlace]) -> io::Result<()> {
    if unwritten.is_empty() {
        return Ok(());
    }
    writeln!(
        out,
        "\nAnswering 501 until you write the handler ({}):",
        counted(unwritten.len(), "operation")
    )?;
    let width = unwritten
        .iter()
        .take(SCREENFUL)
        .map(|place| place.request.len())
        .max()
        .unwrap_or(0);
    let line = |place: &HandlerPlace| {
        format!(
            "{:width$}  {} in {}",
            place.request, place.method, place.file
        )
    };
    list(out, unwritten.iter().map(line))
}

/// Writes indented lines, which may hold text from a spec.
pub fn list(out: &mut impl Write, lines: impl IntoIterator<Item = String>) -> io::Result<()> {
    let mut lines = lines.into_iter();
    let room = if io::stdout().is_terminal() {
        SCREENFUL
    } else {
        usize::MAX
    };
    for line in lines.by_ref().take(room) {
        writeln!(out, "  {}", printable(&line))?;
    }
    match lines.count() {
        0 => Ok(()),
        more => writeln!(
            out,
            "  and {more} more, which are listed when the output is not a terminal"
        ),
    }
}

/// A word of a command that the user can paste into a shell.
pub fn shell_word(text: &str) -> String {
    if text
        .chars()
        .all(|character| character.is_alphanumeric() || "-_./:+@".contains(character))
    {
        text.to_owned()
    } else {
        format!("'{}'", printable(text).replace('\'', r"'\''"))
    }
}
