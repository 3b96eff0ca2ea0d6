//! What a rule is made of.

use super::{Context, Endpoint, Report};
use crate::diagnostic::Severity;
use crate::document::{FaultKind, Node, Role};

/// A check with its documentation.
pub struct Rule {
    /// Stable, in kebab case, and unique among all profiles.
    pub name: &'static str,
    /// An error for a MUST, and a warning for a SHOULD.
    pub severity: Severity,
    pub gate: Gate,
    /// The heading of the guideline that the rule comes from.
    pub section: &'static str,
    /// One sentence that says what must hold.
    pub summary: &'static str,
    /// Markdown: why, the details, and what `--fix` does.
    pub explanation: &'static str,
    /// YAML that breaks the rule. Its operations and components replace those of a conforming document.
    pub bad: &'static str,
    /// The same part of the document, mended.
    pub good: &'static str,
    pub check: Check,
}

/// What an error under a rule means for generation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gate {
    /// `--allow-violations`, `eads.toml` or `x-eads-lint-ignore` can waive it.
    Waivable,
    /// No correct service can be generated, so nothing waives it.
    Fatal,
}

/// How a rule looks at a document.
#[derive(Clone, Copy)]
pub enum Check {
    /// Once.
    Document(for<'d> fn(&Context<'_, 'd>, &mut Report<'d>)),
    /// For each operation that does not ignore the rule.
    Endpoint(for<'d> fn(&Context<'_, 'd>, &Endpoint<'d>, &mut Report<'d>)),
    /// For each OpenAPI object.
    Object(for<'d> fn(Role, Node<'d>, &mut Report<'d>)),
    /// The loader finds these.
    Loader(FaultKind),
    /// The resource model finds these, under the rule's name.
    Model,
    /// Only rendering a project finds these, so `lint` does not report them.
    Rendering,
}

/// The rules that come from one source.
pub struct RuleSet {
    /// The source, as findings cite it.
    pub title: &'static str,
    pub rules: &'static [Rule],
}
