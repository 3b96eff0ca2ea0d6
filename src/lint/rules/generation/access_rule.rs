//! Each access rule can be enforced, and stands where it has an effect.

use eads_model::access::{self, Kind as Part};

use super::unknown_extension::{has_our_prefix, known};
use crate::diagnostic::closest;
use crate::document::{ACCESS, SET};
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "access-rule",
    severity: Severity::Error,
    gate: Gate::Fatal,
    section: "Access",
    summary: "Each access rule can be enforced, and stands where it has an effect.",
    explanation: "
`x-eads-access` stands on a resource's detailed schema, with `read`, `write`, `create`, `update` and `delete`, or on a
member, with `read` and `write`. `x-eads-set` names a claim, on an attribute or a to-one. A member states each once, on any
of its declarations. Anywhere else, or under a misspelt key, they would leave data open, so that is an error too. A
resource does not inherit the rules of a schema that it extends.

A comparison takes members, claims and literals. A literal fits the member's type and enum. Ids and booleans have no
order. A to-one is compared with `null` or through `.id`, and a JSON attribute only with `null`. `in` takes a claim, or a
list of one type. `exists` takes a to-many, and `readable` a to-one. `readable` must not lead in a circle, and with each one
written out, a rule has at most 256 comparisons of members and follows at most 31 relationships.",
    bad: "
components:
  schemas:
    WidgetSummary:
      $ref: '#/components/schemas/Resource'
      properties:
        name:
          type: string
          x-eads-access: {read: \"row.nane != 'prototype'\", write: 'true'}",
    good: "
components:
  schemas:
    WidgetSummary:
      $ref: '#/components/schemas/Resource'
      properties:
        name:
          type: string
          x-eads-access: {read: \"row.name != 'prototype'\", write: 'true'}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    report.adopt(&context.resources.diagnostics);
    for (role, object) in context.document.objects() {
        for (key, value) in object.entries() {
            if let Some(meant) = misspelt(role, key, value) {
                report
                    .add(value, format!("`{key}` is not read, so it guards nothing"))
                    .help(format!("did you mean `{meant}`?"));
            }
        }
    }
}

/// The access extension that an unknown key is meant to be, by its spelling or by its value.
pub(super) fn misspelt(role: Role, key: &str, value: Node<'_>) -> Option<&'static str> {
    if role.shape_of(key).is_some() || known().any(|it| it == key) {
        return None;
    }
    let is_ours = has_our_prefix(key) || key.to_lowercase().contains("eads");
    if is_ours && let Some(near) = closest(key, known()) {
        return [ACCESS, SET].into_iter().find(|it| *it == near);
    }
    let kind = |node: Node<'_>| Some(access::parse(node.as_str()?).ok()?.kind);
    let mut rules = ["read", "write", "create", "update", "delete"]
        .into_iter()
        .filter_map(|action| value.get(action));
    // Other tools have extensions such as `x-access: {read: authenticated}`.
    let is_rule = |it| {
        is_ours
            || !matches!(
                kind(it),
                None | Some(Part::Literal(_) | Part::Authenticated)
            )
    };
    match role {
        Role::Schema if rules.any(is_rule) => Some(ACCESS),
        Role::Schema if is_ours && matches!(kind(value), Some(Part::Claim(_))) => Some(SET),
        _ => None,
    }
}
