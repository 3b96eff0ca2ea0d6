//! A `pattern` is a regular expression of ECMA-262.

use std::collections::HashMap;

use crate::lint::rules::prelude::*;
use crate::validation::check_pattern;

pub const RULE: Rule = Rule {
    name: "invalid-pattern",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Schema Object",
    summary: "A `pattern` is a regular expression of ECMA-262.",
    explanation: "
With `--allow-violations`, a pattern that cannot be compiled is not enforced.",
    bad: "
components:
  schemas:
    Code: {type: string, pattern: '^[A-Z{3}$'}",
    good: "
components:
  schemas:
    Code: {type: string, pattern: '^[A-Z]{3}$'}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    let mut verdicts = HashMap::new();
    for schema in context.document.objects_of(Role::Schema) {
        let own = schema
            .get("pattern")
            .and_then(|node| Some((node.as_str()?, node)));
        for (pattern, node) in own
            .into_iter()
            .chain(schema.entries_of("patternProperties"))
        {
            if let Err(reason) = verdicts
                .entry(pattern)
                .or_insert_with(|| check_pattern(pattern))
            {
                report
                    .add(node, format!("this pattern cannot be enforced: {reason}"))
                    .help("write it as JavaScript would, without slashes or flags");
            }
        }
    }
}
