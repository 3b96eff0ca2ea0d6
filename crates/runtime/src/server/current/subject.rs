//! Which GET shows what a write changes, and whether the write's caller may make it.

use std::sync::Arc;

use http::header::{CONTENT_LENGTH, CONTENT_TYPE, IF_NONE_MATCH};
use http::request::Parts;
use http::{Method, Uri};

use crate::auth::{Caller, Pass};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::router::{Match, PathParameters, Selector};
use crate::server::caching::preconditions;
use crate::server::endpoint::Endpoint;
use crate::server::pipeline::Pipeline;

pub(in crate::server) struct Subject<'p> {
    /// The write as a plain GET of the whole representation.
    pub(super) head: Parts,
    pub(super) get: Option<(&'p Endpoint, PathParameters)>,
    /// Whether the write is an action under an item, which is then what the GET shows.
    pub(super) is_above: bool,
    pub(super) sight: Sight,
}

/// Whether the caller may learn what the subject holds.
pub(super) enum Sight {
    Granted,
    /// By other credentials of the request than those that let the write in.
    GrantedAs((Pass, Option<Arc<Caller>>)),
    Denied,
}

impl<'p> Subject<'p> {
    pub async fn of(pipeline: &'p Pipeline, cx: &Context, path: &PathParameters) -> Result<Self> {
        let at = |path: &str| -> Result<_> {
            let head = as_get(cx.head(), path)?;
            let get = match pipeline.router.find(&head.method, &head.uri, &head.headers) {
                Match::Found { index, parameters } => {
                    Some((pipeline.endpoints.get(index), parameters))
                }
                _ => None,
            };
            Ok((head, get))
        };
        let (mut head, mut get) = at(cx.uri().path())?;
        let mut is_above = false;
        // `If-None-Match` asks whether something is at this very URL.
        if let Some((item, action)) = split_action(cx.operation().route, path)
            && !cx.headers().contains_key(IF_NONE_MATCH)
            // The GET of `/orders/{id}` would take all of `1:close` for an id.
            && get.as_ref().is_none_or(|(get, _)| {
                action.starts_with(':') && get.operation.route.ends_with('}')
            })
            && let above @ (_, Some(_)) = at(&format!("{}{item}", cx.api().base_path))?
        {
            ((head, get), is_above) = (above, true);
        }
        let sight = match &get {
            Some((get, _)) => sight(pipeline, cx, get).await?,
            // With no GET, all that shows the resource is the answer to the write.
            None if cx
                .operation()
                .stored
                .as_ref()
                .is_some_and(|it| it.view.is_none()) =>
            {
                Sight::Denied
            }
            None => Sight::Granted,
        };
        Ok(Self {
            head,
            get,
            is_above,
            sight,
        })
    }

    pub fn is_hidden(&self) -> bool {
        matches!(self.sight, Sight::Denied)
    }
}

/// The refusal of what would tell a caller about a resource that it may not read.
pub(in crate::server) fn hidden(what: &str, instead: &str) -> Error {
    Error::forbidden(format!(
        "{what} needs the right to GET the resource, which this request lacks. {instead}"
    ))
}

async fn sight(pipeline: &Pipeline, cx: &Context, get: &Endpoint) -> Result<Sight> {
    let Some(guard) = (pipeline.shared.guard.as_ref()).filter(|_| !cx.may_call(get.operation))
    else {
        return Ok(Sight::Granted);
    };
    // The write's own head, since its query may hold a key.
    match guard.admit(cx.head(), &get.terms.security).await {
        Ok(identity) => Ok(Sight::GrantedAs(identity)),
        Err(error) if error.status().is_client_error() => Ok(Sight::Denied),
        Err(error) => Err(error),
    }
}

/// The path up to the last parameter of a route, and the text that follows it, if any does.
fn split_action(route: &'static str, path: &PathParameters) -> Option<(String, &'static str)> {
    let (item, action) = Selector::split(route).0.rsplit_once('}')?;
    let pieces = item.split('}').zip(path.iter());
    let filled = pieces.flat_map(|(piece, (_, value))| [piece.split('{').next(), Some(value)]);
    (!matches!(action, "" | "/")).then(|| (filled.flatten().collect(), action))
}

fn as_get(head: &Parts, path: &str) -> Result<Parts> {
    let mut get = head.clone();
    get.method = Method::GET;
    get.uri = Uri::try_from(path)?;
    for name in preconditions::ON_WRITES
        .into_iter()
        .chain([CONTENT_TYPE, CONTENT_LENGTH])
    {
        get.headers.remove(name);
    }
    Ok(get)
}
