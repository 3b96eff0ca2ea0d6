//! Conforming documents, with some of their parts replaced.

use std::path::Path;

use eads_gen::diagnostic::Diagnostic;
use eads_gen::document::{Document, to_yaml};
use eads_gen::init::{self, Syntax};
use eads_gen::lint;
use eads_gen::profile::Profile;
use serde_json::Value;

/// A conforming document of a profile: the one in `samples/`, or else what `init` writes.
pub fn text(profile: Profile) -> String {
    let path =
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/lint/samples/{profile}.yaml"));
    std::fs::read_to_string(path).unwrap_or_else(|_| {
        let shorthand = ["Maker name:string!", "Widget name:string! maker:Maker"].map(String::from);
        let (text, _) = init::create("widgets", profile, Syntax::Yaml, &shorthand).unwrap();
        text
    })
}

/// A fragment as a document by itself.
pub fn alone(fragment: &str) -> Document {
    Document::parse("fragment.yaml", &format!("openapi: 3.1.0\n{fragment}")).unwrap()
}

/// The sample, with each operation, component and other top-level field of `fragment` in place of its own.
pub fn with(profile: Profile, fragment: &str) -> Document {
    let mut document = Document::parse("sample.yaml", &text(profile))
        .unwrap()
        .to_json();
    let Value::Object(fields) = alone(fragment).to_json() else {
        unreachable!()
    };
    for (key, value) in fields {
        let depth = if matches!(key.as_str(), "paths" | "components") {
            2
        } else {
            0
        };
        overlay(&mut document[&key], value, depth);
    }
    Document::parse("sample.yaml", &to_yaml(&document)).unwrap()
}

fn overlay(target: &mut Value, value: Value, depth: usize) {
    match value {
        Value::Object(entries) if depth > 0 => {
            entries
                .into_iter()
                .for_each(|(key, value)| overlay(&mut target[&key], value, depth - 1));
        }
        whole => *target = whole,
    }
}

pub fn findings(document: &Document) -> Vec<Diagnostic> {
    lint::check(document, &Profile::Eads.into())
}

/// Each finding as `severity rule`, for comparing.
pub fn verdicts(findings: &[Diagnostic]) -> Vec<String> {
    findings
        .iter()
        .map(|finding| format!("{} {}", finding.severity, finding.rule))
        .collect()
}
