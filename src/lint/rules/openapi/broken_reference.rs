//! Every `$ref` leads to an object.

use crate::document::FaultKind;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "broken-reference",
    severity: Severity::Error,
    gate: Gate::Fatal,
    section: "Reference Object",
    summary: "Every `$ref` leads to an object.",
    explanation: "
A path to another file is relative to the file that holds the reference. A chain of references that only leads back to
itself is broken too. In a discriminator's `mapping` it is a warning.",
    bad: "
components:
  schemas:
    Gadget: {$ref: '#/components/schemas/Gizmo'}",
    good: "
components:
  schemas:
    Gadget: {$ref: '#/components/schemas/Gizmo'}
    Gizmo: {type: string}",
    check: Check::Loader(FaultKind::BrokenReference),
};
