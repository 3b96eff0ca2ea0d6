//! Documentation made from the rules themselves: for `explain`, for SARIF, and for `docs/rules.md`.

use clap::ValueEnum;

use super::{Gate, Rule, RuleSet, rules};
use crate::profile::Profile;

const INTRODUCTION: &str = "\
# Lint rules

This page is the output of `eads-gen explain --markdown`. [Linting](lint.md) says how to run the rules, set their
severity and silence them. Each example shows only the part of a document that matters.
";

/// A rule's documentation as Markdown, without a heading.
pub fn describe(rule: &Rule) -> String {
    let Rule {
        name,
        severity,
        gate,
        summary,
        explanation,
        bad,
        good,
        ..
    } = rule;
    let source = rules::citation(name).unwrap_or_default();
    let gate = if *gate == Gate::Fatal {
        ", and nothing waives it"
    } else {
        ""
    };
    let (bad, good) = (bad.trim_matches('\n'), good.trim_matches('\n'));
    format!(
        "{summary}\n\nSeverity: {severity}{gate}. Source: {source}.\n\n{}\n\n\
         Bad:\n\n```yaml\n{bad}\n```\n\nGood:\n\n```yaml\n{good}\n```\n",
        explanation.trim()
    )
}

/// One line for each rule of `profile`, or of all profiles.
pub fn list(profile: Option<Profile>) -> String {
    let width = rules::all()
        .map(|(_, rule)| rule.name.len())
        .max()
        .unwrap_or(0);
    let line = |rule: &Rule| {
        format!(
            "  {:<width$}  {:<7}  {}\n",
            rule.name, rule.severity, rule.summary
        )
    };
    let sets = selected(profile).map(|(heading, set)| {
        format!(
            "{heading}\n{}",
            set.rules.iter().map(line).collect::<String>()
        )
    });
    sets.collect::<Vec<_>>().join("\n")
}

/// The whole reference as one Markdown page.
pub fn page(profile: Option<Profile>) -> String {
    let row =
        |Rule {
             name,
             severity,
             summary,
             ..
         }: &Rule| format!("| [`{name}`](#{name}) | {severity} | {summary} |\n");
    let entry = |rule: &Rule| format!("\n### {}\n\n{}", rule.name, describe(rule));
    let sets = selected(profile).map(|(heading, set)| {
        let rows: String = set.rules.iter().map(row).collect();
        let entries: String = set.rules.iter().map(entry).collect();
        format!(
            "\n## {heading}\n\n| Rule | Severity | What must hold |\n|---|---|---|\n{rows}{entries}"
        )
    });
    [INTRODUCTION.to_owned()].into_iter().chain(sets).collect()
}

fn selected(wanted: Option<Profile>) -> impl Iterator<Item = (String, &'static RuleSet)> {
    let sets = rules::SETS
        .iter()
        .copied()
        .filter(move |&(profile, _)| profile.is_none() || wanted.is_none() || profile == wanted);
    sets.map(
        |(profile, set)| match profile.and_then(|profile| profile.to_possible_value()) {
            Some(profile) => (
                format!("{} (profile `{}`)", set.title, profile.get_name()),
                set,
            ),
            None => (format!("{} (every profile)", set.title), set),
        },
    )
}
