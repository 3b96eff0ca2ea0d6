//! References stay among the document's own files.

use crate::document::FaultKind;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "remote-reference",
    severity: Severity::Error,
    gate: Gate::Fatal,
    section: "Reference Object",
    summary: "References stay among the document's own files.",
    explanation: "
Nothing is fetched from a URL or read from an absolute path, so a result depends only on the files that you keep.
Download the file, put it beside the document, and refer to it by a relative path. A URL that is the `$id` of one of
the document's schemas is fine.",
    bad: "
components:
  schemas:
    Money: {$ref: 'https://example.com/money.yaml'}",
    good: "
components:
  schemas:
    Money: {type: string, pattern: '^[0-9]+[.][0-9]{2}$'}",
    check: Check::Loader(FaultKind::RemoteReference),
};
