//! Finds the operations that create several resources at once, and answer 207.

use super::{Action, Batch, StoredOperation, shapes};
use crate::document::{Operation, Schema};

/// Gives each batch to the create that takes what its parts are. Any other stays a plain operation.
pub fn attach<'d>(all: &[Operation<'d>], stored: &mut [StoredOperation<'d>]) {
    for operation in all {
        let Some((batch, part)) = of_operation(operation) else {
            continue;
        };
        if stored.iter().any(|it| it.operation == *operation) {
            continue;
        }
        let mut creates: Vec<_> = (stored.iter_mut())
            .filter(|it| it.action == Action::Create && it.wrapper.is_none())
            .filter(|it| it.input.as_ref().is_some_and(|it| is_alike(it, &part)))
            .collect();
        if creates.len() > 1 {
            creates.retain(|it| operation.route.contains(it.operation.route));
        }
        if let [create] = &mut creates[..] {
            create.batches.push(batch);
        }
    }
}

/// The batch that an operation is, with the schema of one part.
fn of_operation<'d>(operation: &Operation<'d>) -> Option<(Batch<'d>, Schema<'d>)> {
    let is_in_url = |place| matches!(place, Some("path" | "query"));
    let parameters = operation.parameters();
    if operation.method != "post" || parameters.iter().any(|it| is_in_url(it.text("in"))) {
        return None;
    }
    let (_, outcome) = list_in(&operation.response_schema(207)?)?;
    outcome.property("status")?;
    let (wrapper, part) = list_in(&operation.request_schema()?)?;
    let operation = *operation;
    Some((Batch { operation, wrapper }, part))
}

/// The member that holds a body's one array, unless the body is the array, and its elements.
fn list_in<'d>(body: &Schema<'d>) -> Option<(Option<&'d str>, Schema<'d>)> {
    if let Some(element) = body.items() {
        return Some((None, element));
    }
    let members = body.properties().into_iter();
    let mut lists = members.filter_map(|(name, member)| Some((Some(name), member.items()?)));
    lists.next().filter(|_| lists.next().is_none())
}

fn is_alike<'d>(one: &Schema<'d>, other: &Schema<'d>) -> bool {
    let written = |schema: &Schema<'d>| {
        let members = shapes::members(schema).into_iter();
        let mut members: Vec<_> = members
            .filter(|(_, member)| !member.schema().read_only())
            .map(|(name, member)| (name, member.required, member.schema().origin().to_json()))
            .collect();
        members.sort_by_key(|(name, ..)| *name);
        members
    };
    one.origin() == other.origin() || written(one) == written(other)
}
