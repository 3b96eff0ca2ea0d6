//! No mapping has the same key twice.

use crate::document::FaultKind;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "duplicate-key",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Format",
    summary: "No mapping has the same key twice.",
    explanation: "
Most tools silently keep one of the two. With `--allow-violations`, the last is used. A key that overrides one from a
YAML merge (`<<`) is no duplicate.",
    bad: "
components:
  schemas:
    Code: {type: string, maxLength: 3, maxLength: 5}",
    good: "
components:
  schemas:
    Code: {type: string, minLength: 3, maxLength: 5}",
    check: Check::Loader(FaultKind::DuplicateKey),
};
