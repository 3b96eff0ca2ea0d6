//! An id as the values of its resource's key columns, and back.
//!
//! Each row has exactly one id. That of a compound key joins the parts with commas, and writes a
//! comma within a part as `%2C`, and `%` as `%25`. An existing table may have a key that no URL can
//! end in (empty, `.` or `..`); its id has a `~` before it, as has one that would be mistaken for such.

use std::borrow::Cow;

use super::sql::Expr;
use super::{Row, SqlValue, existing};
use crate::Result;
use crate::mapping::Column;
use crate::resource::{Resource, ValueType};

const MARK: char = '~';

/// The value of each key column, in its own type. `None` for an id that no row can have.
pub(crate) fn parse<'i>(resource: &Resource, id: &'i str) -> Option<Vec<SqlValue<'i>>> {
    let columns = resource.mapping.key;
    let part = |column: &Column, text| match resource.mapping.column(column.name) {
        Some(column) => existing::key_part(column, text),
        None => part(column.value, text),
    };
    if let [only] = columns {
        return Some(vec![part(only, unmarked(resource, id)?.into())?]);
    }
    let texts = Vec::from_iter(id.split(',').map(unescaped));
    if texts.len() != columns.len() || join(&texts) != id {
        return None;
    }
    let parts = columns.iter().zip(texts);
    parts
        .map(|(column, text)| part(column, text.into()))
        .collect()
}

/// The value that the last segment of a URL stands for. `None` if that lacks its mark.
pub(crate) fn unmarked<'t>(resource: &Resource, text: &'t str) -> Option<&'t str> {
    match !resource.mapping.managed && needs_mark(text) {
        true => text.strip_prefix(MARK),
        false => Some(text),
    }
}

/// As [`parse`], with `NULL`, which equals nothing, for an id that no row can have.
pub(crate) fn values<'i>(resource: &Resource, id: &'i str) -> Vec<SqlValue<'i>> {
    parse(resource, id).unwrap_or_else(|| vec![SqlValue::Null; resource.mapping.key.len()])
}

/// For each key column, the list of its values in these ids.
pub(crate) fn lists(
    resource: &Resource,
    ids: impl IntoIterator<Item = impl AsRef<str>>,
) -> Vec<SqlValue<'static>> {
    let mut lists = vec![Vec::new(); resource.mapping.key.len()];
    for id in ids {
        let parts = parse(resource, id.as_ref()).into_iter().flatten();
        (lists.iter_mut().zip(parts)).for_each(|(list, part)| list.push(part.into_item()));
    }
    lists.into_iter().map(SqlValue::from).collect()
}

/// Whether `columns`, which hold an id of the resource, are in what [`lists`] made.
pub(crate) fn listed<P>(
    resource: &Resource,
    columns: Vec<Expr<P>>,
    lists: impl IntoIterator<Item = P>,
) -> Expr<P> {
    let typed = columns.into_iter().zip(resource.mapping.key).zip(lists);
    Expr::InList(Vec::from_iter(
        typed.map(|((value, column), list)| (value, column.value, list)),
    ))
}

/// The id in `width` columns of a row. `None` if any of them is `NULL`.
#[inline]
pub(crate) fn id<'r>(
    row: &Row<'r>,
    first: usize,
    width: usize,
    is_managed: bool,
) -> Result<Option<Cow<'r, str>>> {
    Ok(
        read(row, first, width)?.map(|text| match !is_managed && needs_mark(&text) {
            true => format!("{MARK}{text}").into(),
            false => text,
        }),
    )
}

/// As [`id`], for a managed table.
#[inline]
pub(crate) fn read<'r>(row: &Row<'r>, first: usize, width: usize) -> Result<Option<Cow<'r, str>>> {
    let part = |column| {
        row.value(column).map(|value| match value {
            SqlValue::Null => None,
            value => Some(value.into_text()),
        })
    };
    if width == 1 {
        return part(first);
    }
    let parts: Option<Vec<_>> = (first..first + width).map(part).collect::<Result<_>>()?;
    Ok(parts.map(|parts| join(&parts).into()))
}

/// The id of the resource whose key a row starts with.
pub(crate) fn leading(resource: &Resource, row: &Row<'_>) -> Result<String> {
    let id = id(row, 0, resource.mapping.key.len(), resource.mapping.managed)?;
    Ok(id.unwrap_or_default().into_owned())
}

/// An id in the spelling that a new row gets: a UUID is the same in either case.
pub(crate) fn folded<'i>(resource: &Resource, id: &'i str) -> Cow<'i, str> {
    match resource.mapping.key {
        [only] if only.value == ValueType::Uuid => super::value::folded_uuid(id),
        _ => id.into(),
    }
}

pub(crate) fn part(value_type: ValueType, text: Cow<'_, str>) -> Option<SqlValue<'_>> {
    let value = match value_type {
        // PostgreSQL refuses to even compare text with NUL.
        ValueType::Text | ValueType::Uuid => {
            return (!text.contains('\0')).then_some(SqlValue::Text(text));
        }
        ValueType::Integer => SqlValue::Integer(text.parse().ok()?),
        other => (SqlValue::from_json(other, &text.as_ref().into()).ok()?).into_owned(),
    };
    (value.borrowed().into_text() == text).then_some(value)
}

fn needs_mark(text: &str) -> bool {
    matches!(text.trim_start_matches(MARK), "" | "." | "..")
}

fn join(parts: &[impl AsRef<str>]) -> String {
    let escaped = |part: &str| part.replace('%', "%25").replace(',', "%2C");
    Vec::from_iter(parts.iter().map(|part| escaped(part.as_ref()))).join(",")
}

fn unescaped(part: &str) -> String {
    part.replace("%2C", ",").replace("%25", "%")
}
