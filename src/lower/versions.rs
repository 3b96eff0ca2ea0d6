//! The earlier versions, each with tables of its own.

use anyhow::Result;
use eads_model::api::{Api, Stored, Versions};
use eads_model::resource::View;
use eads_model::version::{Crossing, Embedded, Fallback, Version};
use serde_json::Value;

use super::resources::{self, Tables};
use super::{Input, leak, operations, slice, texts};
use crate::model::intern;
use crate::model::resources::ResourceId;
use crate::validation::exact;
use crate::versions::{self, Lineup, Role};

/// `order` is that of the resources in the newest version's `Api`. Adds each view to `views`.
pub(super) fn lower<'d>(
    input: Input<'_, 'd>,
    lineup: &Lineup<'d>,
    (newest, order): (&Tables, &[ResourceId]),
    views: &mut Vec<&'static View>,
) -> Result<Versions> {
    let mut all = Vec::new();
    for earlier in &lineup.earlier {
        let frozen = earlier.frozen;
        let own = Input {
            document: &frozen.document,
            resources: &earlier.resources,
            stored: &input.stored.renamed(&lineup.resources, &earlier.resources),
            ..input
        };
        let tables = resources::lower(own)?;
        let crossings = earlier
            .crossings
            .iter()
            .map(|it| crossing(it, &tables, newest));
        let json = |value: &Value| intern(&exact::to_string(value));
        all.push(leak(Version {
            api: leak(Api {
                name: intern(input.name),
                edition: earlier.resources.edition,
                base_path: intern(frozen.document.base_path()),
                document: intern(&earlier.served_text()),
                resources: slice(order.iter().map(|id| tables.resources[id.0])),
                migrations: &[],
                versions: Versions {
                    name: intern(&frozen.name),
                    earlier: &[],
                },
            }),
            // RFC 9745 forbids a sunset before the deprecation.
            deprecated: frozen.deprecated.min(frozen.sunset.unwrap_or(i64::MAX)),
            sunset: frozen.sunset,
            crossings: slice(crossings.collect::<Result<Vec<_>>>()?),
            fallbacks: slice(earlier.fallbacks.iter().map(|it| {
                Fallback {
                    field: tables.resources[it.resource.0].fields[it.field],
                    values: slice(
                        it.values
                            .iter()
                            .map(|(stored, shown)| (json(stored), json(shown))),
                    ),
                }
            })),
        }));
        views.extend(tables.views);
    }
    Ok(Versions {
        name: intern(&lineup.name),
        earlier: slice(all),
    })
}

fn crossing(found: &versions::Crossing<'_>, tables: &Tables, newest: &Tables) -> Result<Crossing> {
    let stored = match &found.role {
        Role::Stored(stored) => Some(operations::stored(stored, tables)?),
        Role::Batch(resource, wrapper) => Some(Stored::batch(
            tables.resources[resource.0],
            wrapper.map(intern),
        )),
        Role::Plain => None,
    };
    Ok(Crossing {
        operation: operations::operation(&found.operation, &found.name, stored)?,
        successor: found.successor.map(|it| intern(&it.node.pointer())),
        handed: texts(&found.handed),
        stored: texts(&found.stored),
        closed: texts(&found.closed),
        added: slice(
            found
                .added
                .iter()
                .map(|(name, is_required)| (intern(name), *is_required)),
        ),
        embedded: slice(
            found
                .embedded
                .iter()
                .map(|(path, view, successor)| Embedded {
                    path: texts(path),
                    view: tables.views[view.0],
                    successor: newest.views[successor.0],
                }),
        ),
    })
}
