//! The URLs of resources, and the way back from one to an id.

use std::borrow::Cow;

use percent_encoding::{percent_decode_str, utf8_percent_encode};

use super::rules::Extent;
use super::statement::{Bound, Expr};
use super::{SEGMENT, Transaction, refusal};
use crate::database::{SqlValue, folded_uuid, key};
use crate::error::Result;
use crate::resource::{Resource, ValueType};

/// The URL of a resource as its `href` shows it. `id` is its last segment.
///
/// An item under another takes more than that: see [`Item::path`](super::Item::path).
pub fn url(cx: &dyn Transaction, resource: &Resource, id: &str) -> String {
    let id = utf8_percent_encode(id, SEGMENT);
    format!("{}{}/{id}", cx.setting().url_prefix(), resource.path)
}

/// The id of the resource that the parameters of a path name, the outermost first.
///
/// # Errors
/// 404 if there is none, or it is under another parent.
pub async fn locate(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    parameters: &[impl AsRef<str> + Sync],
) -> Result<String> {
    let found = find(cx, resource, parameters).await?;
    found.ok_or_else(|| refusal::nothing_at(resource, &path(resource, parameters)))
}

/// As [`locate`]. A UUID is also found by its upper case.
pub(crate) async fn find(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    parameters: &[impl AsRef<str> + Sync],
) -> Result<Option<String>> {
    let given = Vec::from_iter(parameters.iter().map(|it| Cow::Borrowed(it.as_ref())));
    let levels = resource.lineage().into_iter().zip(&given);
    let folded = Vec::from_iter(levels.map(|(level, text)| match level.address_type() {
        Some(ValueType::Uuid) => folded_uuid(text),
        Some(_) => text.clone(),
        None => key::folded(level, text),
    }));
    let spellings = [Some(&given), (folded != given).then_some(&folded)];
    for spelling in spellings {
        let Some(values) = spelling.and_then(|it| values(resource, it)) else {
            continue;
        };
        let select = Bound::new(cx, |source, arguments| {
            let mut rows = source.rows(resource, Extent::Few);
            let (key, address) = (rows.root.key(), rows.address(&[]).concat());
            let wanted = values
                .into_iter()
                .map(|it| Expr::Parameter(arguments.add(it)));
            rows.require(Expr::pairs(address, wanted));
            rows.finish(key)
        });
        if let Some(id) = select.ids(cx, resource).await?.pop() {
            return Ok(Some(id));
        }
    }
    Ok(None)
}

/// Puts its id in the place of each reference that is the URL of an item, where a URL holds no id.
pub(crate) async fn resolve(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    references: &mut [String],
) -> Result<()> {
    for reference in references {
        if let Some(parameters) = unresolved(resource, reference)
            && let Some(id) = find(cx, resource, &parameters).await?
        {
            *reference = id;
        }
    }
    Ok(())
}

/// The parameters in a reference that only the database can turn into an id.
pub(crate) fn unresolved<'u>(resource: &Resource, reference: &'u str) -> Option<Vec<Cow<'u, str>>> {
    parameters_in(reference, resource, None).filter(|_| !resource.address.is_id())
}

/// The value of each column of an address. `None` for one that no row can have.
pub(super) fn values(
    resource: &Resource,
    parameters: &[impl AsRef<str>],
) -> Option<Vec<SqlValue<'static>>> {
    let (lineage, mut values) = (resource.lineage(), Vec::new());
    for (level, text) in lineage.iter().zip(parameters) {
        let own = match level.address_type() {
            Some(value_type) => vec![key::part(
                value_type,
                key::unmarked(level, text.as_ref())?.into(),
            )?],
            None => key::parse(level, text.as_ref())?,
        };
        values.extend(own.into_iter().map(SqlValue::into_owned));
    }
    (lineage.len() == parameters.len()).then_some(values)
}

/// The path of an item.
pub(super) fn path(resource: &Resource, parameters: &[impl AsRef<str>]) -> String {
    format!("{}/{}", resource.root_path(), tail(resource, parameters))
}

/// What follows the outermost collection in the path of an item, such as `7/lines/2`.
pub(super) fn tail(resource: &Resource, parameters: &[impl AsRef<str>]) -> String {
    let mut tail = String::new();
    for (level, text) in resource.lineage().into_iter().zip(parameters) {
        if let Some(parent) = level.parent() {
            tail.extend(["/", parent.segment, "/"]);
        }
        tail.extend(utf8_percent_encode(text.as_ref(), SEGMENT));
    }
    tail
}

/// The id in the URL of a resource. Where that holds none, its path stands in until [`resolve`].
pub(super) fn id_in<'u>(url: &'u str, resource: &Resource) -> Option<Cow<'u, str>> {
    let mut parameters = parameters_in(url, resource, None)?;
    match resource.address.is_id() {
        true => parameters.pop(),
        false => Some(path(resource, &parameters).into()),
    }
}

/// The URL of an item, or of a relationship of it, as that of the same one under other names.
pub(crate) fn moved(
    url: &str,
    from: (&Resource, Option<&str>),
    to: (&Resource, Option<&str>),
) -> Option<String> {
    let parameters = parameters_in(url, from.0, from.1)?;
    let [before, after] = [from, to].map(|(resource, segment)| {
        let below = segment.map(|segment| format!("/{segment}"));
        path(resource, &parameters) + &below.unwrap_or_default()
    });
    // A client may have escaped more than it must.
    Some(format!(
        "{}{after}",
        url.strip_suffix(&before).unwrap_or_default()
    ))
}

/// The parameters in the URL of a resource, or in that of its relationship `segment`.
///
/// The host is not compared: one service can be known by several.
pub(super) fn parameters_in<'u>(
    url: &'u str,
    resource: &Resource,
    segment: Option<&str>,
) -> Option<Vec<Cow<'u, str>>> {
    let own = match segment {
        Some(segment) => url.strip_suffix(segment)?.strip_suffix('/')?,
        None => url,
    };
    let (collection, last) = own.rsplit_once('/')?;
    let mut parameters = match resource.parent() {
        Some(parent) => parameters_in(collection, parent.resource, Some(parent.segment))?,
        None => {
            let origin = collection.strip_suffix(resource.path)?;
            let is_url = origin.is_empty()
                || origin.starts_with("http://")
                || origin.starts_with("https://");
            is_url.then(Vec::new)?
        }
    };
    parameters.push(percent_decode_str(last).decode_utf8().ok()?);
    Some(parameters)
}
