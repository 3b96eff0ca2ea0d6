//! Reading one resource.

use std::borrow::Cow;

use jiff::Timestamp;

use super::item::Found;
use super::json::Json;
use super::plan::{Identity, ItemPlan, Layout, Shown};
use super::relations::to_one_of;
use super::rules::Extent;
use super::selection::Selection;
use super::source::Rows;
use super::statement::{Arguments, Bound, Expr};
use super::writer::Writer;
use super::{Transaction, refusal};
use crate::database::{Reason, Row, key, objection};
use crate::error::{Error, Result};
use crate::resource::{Field, Resource, View};

/// Room for the JSON of a typical detailed representation.
const ITEM_BYTES: usize = 512;

pub(super) type Fields = Option<Vec<&'static str>>;

/// What to show of each resource.
pub(super) fn shown(cx: &mut dyn Transaction, view: &'static View, fields: &Fields) -> Shown {
    let (dialect, setting) = (cx.session().dialect(), cx.setting());
    Shown {
        api: Identity(setting.api()),
        dialect,
        is_restricted: setting.is_restricted(),
        view: Identity(view),
        selection: fields.clone().map_or(Selection::All, Selection::Only),
        with_whole: (fields.as_ref()).is_some_and(|fields| setting.reads_whole(fields)),
    }
}

/// Tells the session if nothing will follow the statement that reads the rows of this layout.
pub(super) fn announce_last(cx: &mut dyn Transaction, layout: &Layout) {
    if layout.embedded.is_empty() && cx.setting().ends_with_read() {
        cx.session().expect_last();
    }
}

pub(super) async fn find(
    cx: &mut dyn Transaction,
    view: &'static View,
    id: &str,
    fields: Fields,
) -> Result<Option<Found>> {
    let id = spelled(cx, view.resource, id).await?;
    let Some(key) = key::parse(view.resource, &id) else {
        return Ok(None);
    };
    let shown = shown(cx, view, &fields);
    let plan = ItemPlan::of(cx, &shown)?;
    let mut writer = Writer::new(cx.setting(), &plan.layout, ITEM_BYTES);
    let write = |row: &Row<'_>| {
        let modified = |column| row.get::<Option<Timestamp>>(column);
        if !is_spelled(view.resource, &id, row, plan.layout.row.column)? {
            return Ok(None);
        }
        Ok(Some((
            writer.row(row)?,
            plan.updated_at.map_or(Ok(None), modified)?,
            plan.locator.as_ref().map(|it| it.path(row)).transpose()?,
        )))
    };
    announce_last(cx, &plan.layout);
    let found = Arguments::of(key).first(cx, &plan.query, write).await;
    let found = found.map_err(|error| unless_misfit(error, view.resource, &id))?;
    let Some((spans, modified, path)) = found.flatten() else {
        return Ok(None);
    };
    Ok(Some(Found {
        json: Json::written(writer.into_object(cx, spans).await?, fields),
        id: Some(id.into_owned()),
        path,
        modified,
    }))
}

pub(super) async fn get(
    cx: &mut dyn Transaction,
    view: &'static View,
    id: &str,
    fields: Fields,
) -> Result<Found> {
    let found = find(cx, view, id, fields).await?;
    found.ok_or_else(|| refusal::not_found(view.resource, id))
}

/// The id that a to-one holds.
pub(super) async fn target_id(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    id: &str,
    field: &'static Field,
) -> Result<Option<String>> {
    let via = [(field, to_one_of(field)?)];
    id_from(cx, resource, id, |rows| rows.id(&via)).await
}

/// Whether the caller may read a to-many of a resource. 404 unless the resource exists.
pub(super) async fn shows_members(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    id: &str,
    field: &'static Field,
) -> Result<bool> {
    let owner = id_from(cx, resource, id, |rows| rows.owner(&[], field));
    Ok(owner.await?.is_some())
}

/// 404 unless the resource exists.
pub(super) async fn require(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    id: &str,
) -> Result<()> {
    let own = id_from(cx, resource, id, |rows| rows.root.key());
    own.await.map(drop)
}

/// An id as its row spells it.
pub(super) async fn spelled<'i>(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    id: &'i str,
) -> Result<Cow<'i, str>> {
    if key::folded(resource, id) == id {
        return Ok(id.into());
    }
    let mut ids = [id.to_owned()];
    Box::pin(spell_all(cx, resource, &mut ids)).await?;
    let [id] = ids;
    Ok(id.into())
}

/// UUIDs are stored in lower case, except where an earlier import or a project's own SQL stored one
/// as it came.
pub(super) async fn spell_all(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    ids: &mut [String],
) -> Result<()> {
    let unfolded = ids.iter().filter(|id| key::folded(resource, id) != **id);
    let mut kept = Vec::from_iter(unfolded.cloned());
    if !kept.is_empty() {
        kept = existing(cx, resource, &kept).await?;
    }
    for id in ids.iter_mut().filter(|id| !kept.contains(id)) {
        *id = key::folded(resource, id).into_owned();
    }
    Ok(())
}

/// Those of the ids that the caller can find.
pub(super) async fn existing(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    ids: &[impl AsRef<str> + Sync],
) -> Result<Vec<String>> {
    let select = Bound::new(cx, |source, arguments| {
        let mut rows = source.rows(resource, Extent::Few);
        let key = rows.root.key();
        rows.require(arguments.among(key.clone(), resource, ids));
        rows.finish(key)
    });
    select.ids(cx, resource).await
}

/// Reads an id from the row of a resource. 404 unless that exists.
async fn id_from(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    id: &str,
    columns: impl FnOnce(&mut Rows<'_>) -> Vec<Expr>,
) -> Result<Option<String>> {
    let mut width = 0;
    let select = Bound::new(cx, |source, arguments| {
        let mut rows = source.rows(resource, Extent::Few);
        rows.require(Expr::pairs(rows.root.key(), arguments.id(resource, id)));
        let columns = columns(&mut rows);
        width = columns.len();
        let key = rows.root.key();
        rows.finish([columns, key].concat())
    });
    let read = |row: &Row<'_>| {
        let found = key::id(row, 0, width, resource.mapping.managed)?;
        Ok(is_spelled(resource, id, row, width)?.then(|| found.map(Cow::into_owned)))
    };
    let found = select.all(cx, read).await;
    let found = found.map_err(|error| unless_misfit(error, resource, id))?;
    (found.into_iter().flatten().next()).ok_or_else(|| refusal::not_found(resource, id))
}

/// Whether `id` is the one id of the row whose key starts at `column`. An existing table's types and
/// collations may find the row by others too, such as `007` or another case.
fn is_spelled(resource: &Resource, id: &str, row: &Row<'_>, column: usize) -> Result<bool> {
    let (width, is_managed) = (resource.mapping.key.len(), resource.mapping.managed);
    Ok(is_managed || key::id(row, column, width, false)?.as_deref() == Some(id))
}

/// No row has an id that the key's type refuses, such as a label that its enum lacks.
fn unless_misfit(error: Error, resource: &Resource, id: &str) -> Error {
    match objection(&error).map(|it| it.reason) {
        Some(Reason::Misfit) => refusal::not_found(resource, id),
        _ => error,
    }
}
