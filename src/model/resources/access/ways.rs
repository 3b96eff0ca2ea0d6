//! Finds the operations through which a member is read or written.

use serde::Serialize;

use crate::document::Schema;
use crate::model::resources::{
    Action, Field, FieldKind, Form, ResourceId, Resources, StoredOperation, ValueType, ViewId,
    shapes,
};

/// What an operation does with a member.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Manner {
    /// It is in the response, in whichever format.
    Shown,
    /// It is there when `fields` asks for it.
    Selected,
    Filtered,
    Searched,
    Sorted,
    Written,
}

pub struct Way<'m, 'd> {
    pub operation: &'m StoredOperation<'d>,
    pub manner: Manner,
    /// What the member is called there, such as `owner.name`.
    pub path: String,
}

/// A resource, and the index of one of its fields.
type Member = (ResourceId, usize);

pub fn ways<'m, 'd>(model: &'m Resources<'d>, member: Member) -> Vec<Way<'m, 'd>> {
    let field = &model[member.0].fields[member.1];
    let is_json = matches!(&field.kind, FieldKind::Attribute(it) if it.value == ValueType::Json);
    let mut found = Vec::new();
    for operation in &model.operations {
        let mut add = |manner, paths: Vec<String>| {
            found.extend(paths.into_iter().map(|path| Way {
                operation,
                manner,
                path,
            }));
        };
        if (operation.resource, operation.relationship) == (member.0, Some(member.1)) {
            let manner = match operation.action {
                Action::GetToOne | Action::ListToMany => Manner::Shown,
                _ => Manner::Written,
            };
            add(manner, vec![field.name.clone()]);
        }
        let subject = model.subject(operation);
        if subject == member.0 {
            add(Manner::Written, sent_names(operation, field));
        }
        let Some(view) = operation.view else {
            continue;
        };
        let takes = |name| operation.operation.parameter("query", name).is_some();
        let shown = paths(model, view, member, true);
        let detailed = paths(model, model[subject].detail, member, true);
        if takes("fields") {
            let more = detailed.iter().filter(|path| !shown.contains(path));
            add(Manner::Selected, more.cloned().collect());
        }
        add(Manner::Shown, shown);
        let searched = operation.searched_paths();
        let is_searched = |path: &&String| searched.contains(&path.as_str());
        add(
            Manner::Searched,
            detailed.iter().filter(is_searched).cloned().collect(),
        );
        let declared = operation.filtered_paths();
        let is_filtered =
            |path: &String| (takes("filters") && !is_json) || declared.contains(&path.as_str());
        add(
            Manner::Filtered,
            detailed.into_iter().filter(is_filtered).collect(),
        );
        if takes("sort") && !is_json {
            add(
                Manner::Sorted,
                paths(model, model[subject].detail, member, false),
            );
        }
        let interval = operation.paging.interval.as_ref();
        if subject == member.0 && interval.is_some_and(|it| it.member == field.name) {
            add(Manner::Filtered, vec![field.name.clone()]);
        }
    }
    found
}

/// Each place at which a view shows a member, at any depth.
fn paths(model: &Resources<'_>, view: ViewId, wanted: Member, in_arrays: bool) -> Vec<String> {
    let view = &model[view];
    let mut found = Vec::new();
    for member in &view.members {
        let field = &model[view.resource].fields[member.field];
        let name = field.name_in(member);
        if (view.resource, member.field) == wanted {
            found.push(name.to_owned());
        }
        if let Form::Nested(nested) = member.form
            && (in_arrays || matches!(field.kind, FieldKind::ToOne(_)))
        {
            let inner = paths(model, nested, wanted, in_arrays).into_iter();
            found.extend(inner.map(|path| format!("{name}.{path}")));
        }
    }
    found
}

/// The names under which an operation's request can carry a field of its subject.
fn sent_names(operation: &StoredOperation<'_>, field: &Field<'_>) -> Vec<String> {
    use Action::{Create, CreateInToMany, Replace, Update};
    let is_stored = matches!(field.kind, FieldKind::Attribute(_)) || field.kind.target().is_some();
    match (operation.action, &operation.input) {
        _ if !is_stored => Vec::new(),
        (Create | CreateInToMany | Update | Replace, Some(input)) => (shapes::members(input)
            .iter())
        .filter(|(name, it)| field.answers_to(name) && !it.schemas.iter().all(Schema::read_only))
        .map(|(name, _)| (*name).to_owned())
        .collect(),
        // A JSON Patch can name any member.
        (Update, None) if !Schema::new(field.node).read_only() => vec![field.name.clone()],
        _ => Vec::new(),
    }
}
