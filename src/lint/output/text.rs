//! Findings for a terminal: source excerpts, and for a long report a summary by rule.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::fmt;
use std::io::{self, Write};

use crate::diagnostic::excerpt::Style;
use crate::diagnostic::{Diagnostic, Severity};
use crate::document::Document;
use crate::lint::rules;

/// A report with more findings than this is summarised.
const LONG_REPORT: usize = 50;
/// How many findings of each rule and severity a summarised report shows.
const EXAMPLES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// A long report shows a few findings of each rule, and counts the rest.
    Summarised,
    Full,
}

/// Writes the findings about one document, in colour; the streams of `cli::output` strip that where it is unwanted.
pub fn write(
    out: &mut impl Write,
    document: &Document,
    findings: &[Diagnostic],
    detail: Detail,
) -> io::Result<()> {
    let shown = if detail == Detail::Summarised && findings.len() > LONG_REPORT {
        EXAMPLES
    } else {
        usize::MAX
    };
    let mut counts: HashMap<(Severity, &str), usize> = HashMap::new();
    for finding in findings {
        let count = counts.entry((finding.severity, finding.rule)).or_default();
        *count += 1;
        if *count <= shown {
            writeln!(
                out,
                "{}\n",
                finding.render(
                    document,
                    rules::citation(finding.rule).as_deref(),
                    Style::Coloured
                )
            )?;
        }
    }
    if counts.values().any(|&count| count > shown) {
        write_summary(out, document.sources()[0].name(), counts)?;
    }
    Ok(())
}

fn write_summary(
    out: &mut impl Write,
    name: &str,
    counts: HashMap<(Severity, &str), usize>,
) -> io::Result<()> {
    let mut rows: Vec<_> = counts.into_iter().collect();
    rows.sort_by_key(|&((severity, rule), count)| (severity, Reverse(count), rule));
    let width = rows
        .iter()
        .map(|((_, rule), _)| rule.len())
        .max()
        .unwrap_or(0);
    writeln!(
        out,
        "Findings in {name} by rule (the first {EXAMPLES} of each are above; `eads-gen lint --all` shows all):"
    )?;
    for ((severity, rule), count) in rows {
        let summary = rules::named(rule).map_or("", |rule| rule.summary);
        writeln!(out, "{count:>7}  {severity:<7}  {rule:<width$}  {summary}")?;
    }
    writeln!(out)
}

/// How many findings there are of each kind. It displays as `2 errors, 1 warning`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub errors: usize,
    pub warnings: usize,
    pub notes: usize,
    pub fixable: usize,
}

impl Tally {
    pub fn of(findings: &[Diagnostic]) -> Self {
        let count = |severity| {
            findings
                .iter()
                .filter(|finding| finding.severity == severity)
                .count()
        };
        Self {
            errors: count(Severity::Error),
            warnings: count(Severity::Warning),
            notes: count(Severity::Info),
            fixable: findings
                .iter()
                .filter(|finding| !finding.fix.is_empty())
                .count(),
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kinds = [
            (self.errors, "error"),
            (self.warnings, "warning"),
            (self.notes, "note"),
        ];
        let parts: Vec<_> = kinds
            .into_iter()
            .filter(|&(count, _)| count > 0)
            .map(|(count, noun)| counted(count, noun))
            .collect();
        f.write_str(&if parts.is_empty() {
            "no findings".to_owned()
        } else {
            parts.join(", ")
        })
    }
}

/// A number with a regular noun, such as `1 file` or `2 files`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
