//! SARIF 2.1.0, which code scanning services read.

use std::io::{self, Write};
use std::path::Path;

use indexmap::IndexSet;
use serde_json::{Value, json};

use crate::diagnostic::{Diagnostic, Severity};
use crate::document::percent_encode;
use crate::lint::{Rule, reference, rules};

pub fn write(out: &mut impl Write, findings: &[Diagnostic]) -> io::Result<()> {
    let names: IndexSet<_> = findings.iter().map(|finding| finding.rule).collect();
    let descriptors: Vec<_> = names
        .iter()
        .map(|&name| rules::named(name).map_or_else(|| json!({"id": name}), descriptor))
        .collect();
    let results: Vec<_> = findings
        .iter()
        .map(|finding| result(finding, names.get_index_of(finding.rule)))
        .collect();
    let driver = json!({"name": env!("CARGO_PKG_NAME"), "version": env!("CARGO_PKG_VERSION"), "rules": descriptors});
    let mut log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{"tool": {"driver": driver}, "columnKind": "unicodeCodePoints"}],
    });
    log["runs"][0]["results"] = results.into();
    serde_json::to_writer_pretty(&mut *out, &log)?;
    writeln!(out)
}

fn descriptor(rule: &Rule) -> Value {
    json!({
        "id": rule.name,
        "shortDescription": {"text": rule.summary},
        "fullDescription": {"text": rule.explanation},
        "help": {"text": rule.explanation, "markdown": reference::describe(rule)},
        "defaultConfiguration": {"level": level(rule.severity)},
    })
}

fn result(finding: &Diagnostic, rule_index: Option<usize>) -> Value {
    let location = &finding.location;
    json!({
        "ruleId": finding.rule,
        "ruleIndex": rule_index,
        "level": level(finding.severity),
        "message": {"text": super::full_message(finding)},
        "locations": [{
            "physicalLocation": {
                "artifactLocation": {"uri": uri(&location.file)},
                "region": {"startLine": location.line, "startColumn": location.column},
            },
            "logicalLocations": [{"fullyQualifiedName": format!("#{}", location.pointer)}],
        }],
    })
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info => "note",
    }
}

fn uri(file: &str) -> String {
    let path = file.replace(std::path::MAIN_SEPARATOR, "/");
    if Path::new(file).is_absolute() {
        format!(
            "file:///{}",
            percent_encode(path.trim_start_matches('/'), b"/:")
        )
    } else {
        percent_encode(&path, b"/")
    }
}
