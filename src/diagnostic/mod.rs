//! Findings about a document, and how one is shown.

pub mod excerpt;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use excerpt::{Excerpt, Message, Style};

use crate::document::{Document, Edit, Node, NodeId};

/// How serious a finding is, the most serious first.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    Info,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Info => "info",
        })
    }
}

/// Where something is written. It displays as `file:line:column`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub file: Arc<str>,
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
    /// The JSON pointer within `file`.
    pub pointer: String,
    /// The node in the loaded document.
    pub node: NodeId,
    /// The position of `file` in [`Document::sources`].
    pub source: usize,
    /// The bytes to underline in that source's text.
    pub span: Range<usize>,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// One finding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// The stable name of the rule, in kebab case.
    pub rule: &'static str,
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// How to fix it.
    pub help: Option<String>,
    pub location: Location,
    /// What `--fix` does about it; empty if that takes judgement.
    pub fix: Vec<Edit>,
}

impl Diagnostic {
    pub fn new(
        rule: &'static str,
        severity: Severity,
        node: Node<'_>,
        message: impl Into<String>,
    ) -> Self {
        Self {
            rule,
            severity,
            message: message.into(),
            help: None,
            location: node.location(),
            fix: Vec::new(),
        }
    }

    pub fn error(rule: &'static str, node: Node<'_>, message: impl Into<String>) -> Self {
        Self::new(rule, Severity::Error, node, message)
    }

    pub fn warning(rule: &'static str, node: Node<'_>, message: impl Into<String>) -> Self {
        Self::new(rule, Severity::Warning, node, message)
    }

    #[must_use]
    pub fn help(self, text: impl Into<String>) -> Self {
        Self {
            help: Some(text.into()),
            ..self
        }
    }

    /// The finding with its source excerpt, in the manner of rustc.
    pub fn render(&self, document: &Document, note: Option<&str>, style: Style) -> String {
        let excerpt = Excerpt::new(
            &document.sources()[self.location.source],
            self.location.span.clone(),
        );
        let message = Message {
            severity: self.severity,
            rule: Some(self.rule),
            text: &self.message,
            excerpt: Some(&excerpt),
            help: self.help.as_deref(),
            note,
        };
        message.render(style)
    }
}

/// The candidate that `typed` is most likely a misspelling of.
pub fn closest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let allowed = (typed.len() / 3).clamp(1, 3);
    let near = candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(typed.len()) <= allowed && typed.len() <= 100);
    let distances = near.map(|candidate| {
        (
            strsim::osa_distance(&typed, &candidate.to_lowercase()),
            candidate,
        )
    });
    distances
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, name)| name)
}

/// A help text that offers the [`closest`] candidate.
pub fn did_you_mean<'a>(
    typed: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    closest(typed, candidates).map(|name| format!("did you mean `{name}`?"))
}
