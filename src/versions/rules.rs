//! The access rules of one version, in the names of another.

use std::ops::Range;

use eads_model::access::{Kind, Rule, parse};

use crate::model::intern;
use crate::model::resources::access::{Access, Guard, MemberRules, RowRules, reach};
use crate::model::resources::{Field, ResourceId, Resources};

/// `field` gives what stands for each field of `model`. Members' rules keep their indexes.
pub(super) fn respell<'d, 'f, 'o: 'f>(
    access: &Access<'d>,
    (model, resource): (&Resources<'d>, ResourceId),
    field: impl Fn(ResourceId, usize) -> &'f Field<'o>,
) -> Access<'d> {
    let name = |resource, index, is_alias: bool| {
        let other = field(resource, index);
        other
            .alias
            .as_deref()
            .filter(|_| is_alias)
            .unwrap_or(&other.name)
            .to_owned()
    };
    let guard = |guard: &Guard<'d>| {
        let mut edits = Vec::new();
        let whole = collect(&guard.rule, model, &mut vec![resource], &name, &mut edits);
        let text = whole.map(|()| intern(&spliced(guard.text, edits)));
        match text.and_then(|text| Some((text, parse(text).ok()?))) {
            Some((text, rule)) => Guard {
                text,
                rule,
                ..guard.clone()
            },
            None => Guard::denial(guard.node),
        }
    };
    Access {
        rows: access.rows.as_ref().map(|rows| RowRules {
            read: guard(&rows.read),
            create: guard(&rows.create),
            update: guard(&rows.update),
            delete: guard(&rows.delete),
        }),
        members: Vec::from_iter(access.members.iter().map(|it| MemberRules {
            read: it.read.as_ref().map(guard),
            write: guard(&it.write),
            ..it.clone()
        })),
    }
}

type Edits = Vec<(Range<usize>, String)>;

/// Notes the new name of each step that has another. `None` if a path leads nowhere.
fn collect(
    rule: &Rule,
    model: &Resources<'_>,
    variables: &mut Vec<ResourceId>,
    name: &dyn Fn(ResourceId, usize, bool) -> String,
    edits: &mut Edits,
) -> Option<()> {
    let parts = match &rule.kind {
        Kind::Member(path) | Kind::Readable(path) | Kind::Exists(path, _) => {
            let reached = reach(model, variables, path, &rule.span).ok()?;
            for (step, &(resource, index)) in path.steps.iter().zip(&reached.steps) {
                let other = name(
                    resource,
                    index,
                    model[resource].fields[index].name != step.name,
                );
                edits.extend((other != step.name).then(|| (step.span.clone(), other)));
            }
            if let Kind::Exists(_, condition) = &rule.kind {
                variables.push(reached.field.kind.target()?);
                collect(condition, model, variables, name, edits)?;
                variables.pop();
            }
            Vec::new()
        }
        Kind::List(parts) | Kind::And(parts) | Kind::Or(parts) => parts.iter().collect(),
        Kind::Not(part) => vec![&**part],
        Kind::Compare(left, _, right) | Kind::In(left, right) => vec![&**left, &**right],
        Kind::Literal(_) | Kind::Claim(_) | Kind::Scope(_) | Kind::Authenticated => Vec::new(),
    };
    (parts.into_iter()).try_for_each(|part| collect(part, model, variables, name, edits))
}

fn spliced(text: &str, mut edits: Edits) -> String {
    let mut text = text.to_owned();
    edits.sort_by_key(|(span, _)| span.start);
    for (span, name) in edits.into_iter().rev() {
        let is_word = name.starts_with(|it: char| it.is_ascii_alphabetic())
            && name
                .chars()
                .all(|it| it.is_ascii_alphanumeric() || it == '_');
        let quoted = format!("'{}'", name.replace('\\', r"\\").replace('\'', r"\'"));
        match text[..span.start].trim_end().strip_suffix('.') {
            Some(_) if is_word => text.replace_range(span, &name),
            Some(before) => text.replace_range(before.len()..span.end, &format!("[{quoted}]")),
            None => text.replace_range(span, &quoted),
        }
    }
    text
}
