//! The operations, and how they map to storage.

use anyhow::Result;
use eads_model::api::{Limit, Operation, Stored};

use super::resources::Tables;
use super::{Route, leak, texts};
use crate::document;
use crate::model::intern;
use crate::model::operations::{Handler, HandlerKind};
use crate::model::resources::{Batch, StoredOperation};

pub(super) fn route(handler: &Handler<'_, '_>, tables: &Tables) -> Result<Route> {
    let HandlerKind::Stored { stored: found, .. } = handler.kind else {
        return Ok(Route {
            operation: operation(&handler.operation, &handler.name, None)?,
            batches: Vec::new(),
        });
    };
    let batch = |batch: &Batch<'_>| {
        let resource = tables.resources[found.resource.0];
        let stored = Stored::batch(resource, batch.wrapper.map(intern));
        operation(&batch.operation, &batch.operation.to_string(), Some(stored))
    };
    let stored = Some(stored(found, tables)?);
    Ok(Route {
        operation: operation(&handler.operation, &handler.name, stored)?,
        batches: found.batches.iter().map(batch).collect::<Result<_>>()?,
    })
}

/// `name` stands in for an `operationId`.
pub(super) fn operation(
    found: &document::Operation<'_>,
    name: &str,
    stored: Option<Stored>,
) -> Result<&'static Operation> {
    Ok(leak(Operation {
        id: intern(found.id().unwrap_or(name)),
        method: found.method.to_ascii_uppercase().parse()?,
        route: intern(found.route),
        pointer: intern(&found.node.pointer()),
        stored,
    }))
}

pub(super) fn stored(found: &StoredOperation<'_>, tables: &Tables) -> Result<Stored> {
    let resource = tables.resources[found.resource.0];
    Ok(Stored {
        action: found.action,
        resource,
        relationship: found.relationship.map(|index| resource.fields[index]),
        wrapper: found.wrapper,
        status: found.status.try_into()?,
        view: found.view.map(|id| tables.views[id.0]),
        envelope: texts(&found.envelope),
        limit: found.limit.unwrap_or(Limit::FALLBACK),
        paging: found.paging,
    })
}
