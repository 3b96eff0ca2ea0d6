//! What a GET of a write's subject would answer, read inside the write's own transaction.
//!
//! The GET's route runs, not just a query, so that what a handler adds or replaces counts too.

mod subject;

use std::sync::Arc;

use bytes::Bytes;
use http::header::{IF_MATCH, IF_NONE_MATCH, IF_UNMODIFIED_SINCE};
use http::request::Parts;
use http::{Method, StatusCode};
use percent_encoding::percent_decode_str;
use serde_json::Value;

use self::subject::Sight;
pub(super) use self::subject::{Subject, hidden};
use super::Visit;
use super::caching::preconditions;
use super::endpoint::Endpoint;
use super::pipeline::Pipeline;
use crate::api::{Action, Stored};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::reply::Reply;
use crate::request::Payload;
use crate::resource::{Resource, View};
use crate::router::PathParameters;
use crate::{store, wire};

pub(super) enum Current {
    /// With its validators.
    Found(Box<Reply>),
    /// With the 404 of the GET.
    Missing(Error),
    /// The URL has no GET.
    Unknown,
}

impl Current {
    /// Locks the resource first, so that it stays as read until the write commits.
    pub async fn read(
        pipeline: &Pipeline,
        cx: &mut Context,
        visit: &Visit,
        path: &PathParameters,
        subject: Subject<'_>,
    ) -> Result<Self> {
        let own = cx.operation().stored.as_ref();
        let shown = (subject.get.as_ref()).and_then(|(get, _)| get.operation.stored.as_ref());
        let resource = own.or(shown).map(|stored| stored.resource);
        let id = match resource {
            Some(resource) => id_at(cx, resource, path).await?,
            None => None,
        };
        let item = own.filter(|stored| is_on_item(stored)).zip(id.as_deref());
        if subject.is_hidden() && conditions_reveal(&visit.head, &subject, item.is_some()) {
            return Err(hidden("This condition", "Send the write without it."));
        }
        if let Some((resource, id)) = resource.zip(id.as_deref()) {
            cx.session().lock(resource, id).await?;
        }
        let outcome = match (subject.get, subject.sight, item) {
            (_, Sight::Denied, Some((stored, id))) => {
                from_storage(cx, stored, stored.resource.detail, id).await
            }
            (None, _, Some((stored, id))) => {
                let view = stored.view.unwrap_or(stored.resource.detail);
                from_storage(cx, stored, view, id).await
            }
            (None, ..) | (_, Sight::Denied, _) => return Ok(Self::Unknown),
            (Some((get, parameters)), sight, _) => {
                let visit = Arc::new(Visit::new(subject.head.clone(), visit.arrival.clone()));
                run_get(pipeline, cx, get, visit, parameters, sight).await
            }
        };
        match outcome {
            Ok(mut reply) if reply.status.is_success() => {
                pipeline.shared.caching.describe(&subject.head, &mut reply);
                Ok(Self::Found(Box::new(reply)))
            }
            Err(error) if subject.is_above && error.status() == StatusCode::NOT_FOUND => Err(error),
            Ok(_) => Ok(Self::Unknown),
            Err(error) if error.status() == StatusCode::NOT_FOUND => Ok(Self::Missing(error)),
            Err(error) if error.status() == StatusCode::NOT_IMPLEMENTED => Ok(Self::Unknown),
            Err(error) => Err(error),
        }
    }

    /// Checks the preconditions of the write.
    pub fn check(&self, cx: &Context) -> Result<()> {
        let (head, is_stored) = (cx.head(), cx.operation().stored.is_some());
        let current = match self {
            Self::Found(reply) => Some(&**reply),
            Self::Missing(_) | Self::Unknown => None,
        };
        match (preconditions::check_write(&head.headers, current), self) {
            // A request that would fail anyway says why (RFC 9110, section 13.2.1).
            (Err(_), Self::Missing(error))
                if is_stored || matches!(head.method, Method::PATCH | Method::DELETE) =>
            {
                Err(Error::not_found(error.message()))
            }
            (outcome, _) => outcome,
        }
    }

    /// The resource, out of its envelope.
    pub fn into_data(self, cx: &Context) -> Result<Value> {
        let mut document: Value = match self {
            Self::Found(reply) => crate::schema::exact::parse(&reply.body).unwrap_or_default(),
            Self::Missing(error) => return Err(error),
            Self::Unknown => Value::Null,
        };
        let data = match cx.wire().conventions().data_member {
            Some(name) => document.get_mut(name).map(Value::take),
            None => Some(document),
        };
        let unreadable = || {
            Error::conflict(
                "The resource cannot be read, so no patch applies to it. Send its new values.",
            )
        };
        data.filter(Value::is_object).ok_or_else(unreadable)
    }
}

async fn run_get(
    pipeline: &Pipeline,
    cx: &mut Context,
    get: &Endpoint,
    visit: Arc<Visit>,
    path: PathParameters,
    sight: Sight,
) -> Result<Reply> {
    let writer = match sight {
        Sight::GrantedAs(reader) => Some(cx.identify(reader)),
        _ => None,
    };
    let (operation, visit) = cx.switch_to(get.operation, visit);
    let outcome = match get.decode(cx, path, Payload::Bytes(Bytes::new())) {
        Ok(input) => get.call(pipeline, cx, input).await,
        // The GET needs a parameter that the write does not have.
        Err(error) => Ok(Reply::new(error.status())),
    };
    cx.response_headers().clear();
    cx.switch_to(operation, visit);
    if let Some(writer) = writer {
        cx.identify(writer);
    }
    outcome
}

/// Whether the outcome of the conditions tells more than that a stored item exists, which the
/// write would tell anyway. A tag is a hash of the data, so with one a guess can be confirmed.
fn conditions_reveal(head: &Parts, subject: &Subject<'_>, is_on_item: bool) -> bool {
    let tags = [IF_MATCH, IF_NONE_MATCH].map(|name| head.headers.get_all(name));
    let mut tags = tags.into_iter().flatten();
    let has_get = subject.get.is_some();
    if is_on_item {
        tags.any(|tag| tag != "*") || (has_get && head.headers.contains_key(IF_UNMODIFIED_SINCE))
    } else {
        has_get
    }
}

/// For a resource that the caller can write and not GET.
async fn from_storage(
    cx: &mut Context,
    stored: &Stored,
    view: &'static View,
    id: &str,
) -> Result<Reply> {
    let item = store::find::<Value>(cx, view, id).await?;
    let item = item.ok_or_else(|| {
        Error::not_found(format!(
            "There is no {} with the id `{id}`.",
            stored.resource.name
        ))
    })?;
    let mut body = Vec::new();
    cx.wire().item(&mut body, cx, stored, item.json());
    let reply = Reply::new(StatusCode::OK).bytes(super::negotiation::JSON, body);
    Ok(reply
        .etag(wire::etag(item.json()))
        .last_modified(item.modified()))
}

fn is_on_item(stored: &Stored) -> bool {
    matches!(
        stored.action,
        Action::Update | Action::Replace | Action::Delete
    )
}

/// The id of the resource that a path starts with, unless it is sure that there is none.
pub(super) async fn id_at(
    cx: &mut Context,
    resource: &'static Resource,
    path: &PathParameters,
) -> Result<Option<String>> {
    let text = |(_, raw): (_, &str)| {
        let text = percent_decode_str(raw).decode_utf8().ok()?;
        (!text.contains('\0')).then(|| text.into_owned())
    };
    let mut parameters = Vec::from_iter(path.iter().take(resource.lineage().len()).map_while(text));
    match resource.address.is_id() {
        true => Ok(parameters.pop()),
        false => store::url::find(cx, resource, &parameters).await,
    }
}
