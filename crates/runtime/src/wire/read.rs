//! Reads the query and the data of a stored operation's request.

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::page::{self, Asked};
use super::stored;
use crate::api::Edition;
use crate::context::Context;
use crate::database::words;
use crate::error::{Code, Error, Fault, Place, Result};
use crate::query::{self, Condition, Filter, ItemQuery, ListQuery, QueryField, QueryText, parse};
use crate::request::Input;
use crate::resource::Resource;
use crate::store;

/// The id of the resource that the path names, at whatever depth and by whatever member.
pub async fn id(cx: &mut Context, input: &Input) -> Result<String> {
    let resource = stored(cx)?.resource;
    if resource.address.is_id() {
        return input.id();
    }
    let parameters = input.path_texts().collect::<Result<Vec<_>>>()?;
    store::locate(cx, resource, &parameters).await
}

/// As [`to_one_id`], with the id for a URL that does not hold one.
pub async fn target(cx: &mut Context, input: &mut Input) -> Result<Option<String>> {
    let (subject, mut id) = (stored(cx)?.subject(), to_one_id(cx, input)?);
    store::url::resolve(cx, subject, id.as_mut_slice()).await?;
    Ok(id)
}

/// As [`to_many_ids`], with the id for each URL that does not hold one.
pub async fn targets(cx: &mut Context, input: &mut Input) -> Result<Vec<String>> {
    let (subject, mut ids) = (stored(cx)?.subject(), to_many_ids(cx, input)?);
    store::url::resolve(cx, subject, &mut ids).await?;
    Ok(ids)
}

/// What the client asks of a collection.
pub fn list_query<F: QueryField>(cx: &Context, input: &Input) -> Result<ListQuery<F>> {
    list_paths(cx, input, F::resource())?.try_map(query::typed)
}

/// The same, with each field as its path.
pub(crate) fn list_paths<'i>(
    cx: &Context,
    input: &'i Input,
    resource: &'static Resource,
) -> Result<ListQuery<&'i str>> {
    if let Some(handover) = &cx.handover {
        return Ok(handover.query.clone());
    }
    let stored = stored(cx)?;
    let text = QueryText {
        fields: input.query_text("fields"),
        sort: input.query_text("sort"),
        filters: input.query_text("filters"),
    };
    let asked = Asked::read(cx, stored)?;
    let mut query = parse::list(resource, text, asked.paging, cx.limits().query())?;
    let check = |name: &str, filters: &[Filter<&str>]| match cx.api().edition >= Edition::Two {
        true => query::require_choices(resource, name, filters),
        false => Ok(()),
    };
    check(parse::FILTERS, &query.filters)?;
    for (parameter, value) in input.queries() {
        let name = &parameter.name;
        if let Some(declared) = &parameter.filter {
            let filters = parse::declared(resource, name, declared, value)?;
            check(name, &filters)?;
            query.filters.extend(filters);
        }
        if let (Some(field), Some(text)) = (parameter.search.as_deref(), value.as_str()) {
            words::of_query(text).map_err(|why| parse::invalid(name, why))?;
            let condition = Condition::Contains(text.into());
            query.filters.push(Filter { field, condition });
        }
    }
    if let Some(span) = page::span(cx, stored)? {
        let (field, from) = (span.member, span.from.map(Condition::AtLeast));
        let bounds = from.into_iter().chain(span.to.map(Condition::Less));
        (query.filters).extend(bounds.map(|condition| Filter { field, condition }));
        query.latest = Some(field);
    }
    Ok(query)
}

/// What the client asks of one resource.
pub fn item_query<F: QueryField>(cx: &Context, input: &Input) -> Result<ItemQuery<F>> {
    let typed = |paths: Vec<&str>| paths.into_iter().map(query::typed).collect();
    let fields = item_paths(cx, input, F::resource())?.map(typed);
    Ok(ItemQuery {
        fields: fields.transpose()?,
    })
}

/// Its `fields`, as paths.
pub(crate) fn item_paths<'i>(
    cx: &Context,
    input: &'i Input,
    resource: &'static Resource,
) -> Result<Option<Vec<&'i str>>> {
    match &cx.handover {
        Some(handover) => Ok(handover.query.fields.clone()),
        None => (input.query_text("fields"))
            .map(|text| parse::fields(resource, text))
            .transpose(),
    }
}

/// The request's data, out of its envelope.
pub fn data<T: DeserializeOwned>(cx: &Context, input: &mut Input) -> Result<T> {
    let (stored, mut data) = (stored(cx)?, unwrapped(cx, input)?);
    // An open schema lets any member in, and nothing here has checked these.
    if let (Value::Object(members), legacy @ [_, ..]) = (&mut data, stored.subject().legacy.members)
    {
        members.retain(|name, _| !legacy.contains(&name.as_str()));
    }
    input.typed(stored.wrapper, &data)
}

/// The id that a request sets a to-one to. `None` clears it.
pub fn to_one_id(cx: &Context, input: &mut Input) -> Result<Option<String>> {
    match unwrapped(cx, input)? {
        Value::Null => Ok(None),
        reference => related_id(cx, &reference, "").map(Some),
    }
}

/// The ids that a request to a to-many names.
pub fn to_many_ids(cx: &Context, input: &mut Input) -> Result<Vec<String>> {
    let Value::Array(references) = unwrapped(cx, input)? else {
        let message = "The request's data must be an array of related resources.";
        return Err(Error::bad_request(message));
    };
    let ids = references.iter().enumerate();
    ids.map(|(index, reference)| related_id(cx, reference, &format!("/{index}")))
        .collect()
}

pub(crate) fn unwrapped(cx: &Context, input: &mut Input) -> Result<Value> {
    let mut body = input.take_json();
    let Some(wrapper) = stored(cx)?.wrapper else {
        return Ok(body);
    };
    // A schema that forgets to require the wrapper must not let `{}` clear a relationship.
    body.get_mut(wrapper).map(Value::take).ok_or_else(|| {
        let message = "is required; it holds the request's data";
        let fault = Fault::new(Place::Body, format!("/{wrapper}"), "required", message);
        Error::from_faults(Code::InvalidBody, vec![fault])
    })
}

fn related_id(cx: &Context, reference: &Value, pointer: &str) -> Result<String> {
    let stored = stored(cx)?;
    store::referenced_id(stored.subject(), reference).ok_or_else(|| {
        let wrapper = stored.wrapper.map(|name| format!("/{name}"));
        let path = wrapper.unwrap_or_default() + pointer;
        let message = format!("must identify a `{}`", stored.subject().name);
        let fault = Fault::new(Place::Body, path, "reference", message);
        Error::from_faults(Code::InvalidBody, vec![fault])
    })
}
