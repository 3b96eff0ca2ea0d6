//! Answers the requests of an earlier version through the newest.
//!
//! A request is checked against its own document first. Its [`query`] and its [`data`] then get the
//! newest names, and the newest version's handler runs as for any request. What that gives back is
//! [`shown`] in the earlier representation, and an error gets the earlier [`words`].

mod data;
mod query;
mod shown;
mod words;

use std::collections::{HashMap, HashSet};

use http::header::HeaderName;
use http::{HeaderMap, HeaderValue};
use serde_json::Value;

use self::shown::Projection;
use super::Answer;
use super::caching::date;
use super::service::Dispatch;
use crate::api::{Action, Api, Operation, Stored};
use crate::context::handover::{Handover, Outcome};
use crate::context::{Context, Environment};
use crate::error::{Error, Result};
use crate::query::ListQuery;
use crate::query::path::lasting;
use crate::reply::Reply;
use crate::request::{self, Input};
use crate::resource::Field;
use crate::router::PathParameters;
use crate::schema::exact;
use crate::store::Selection;
use crate::version::{Crossing, Lens, Version};
use crate::wire;

/// The headers that tell a client of an earlier version to move on: RFC 9745 and RFC 8594.
pub(super) fn notices(version: &Version) -> HeaderMap {
    let deprecated = HeaderValue::try_from(format!("@{}", version.deprecated)).ok();
    let values = [deprecated, version.sunset.and_then(date::header)];
    let named = ["deprecation", "sunset"]
        .into_iter()
        .map(HeaderName::from_static)
        .zip(values);
    named
        .filter_map(|(name, value)| Some((name, value?)))
        .collect()
}

/// The tables of each version for `import` and `export`, the newest first.
pub(super) fn named_by_each_version(newest: &'static Api) -> Vec<&'static Api> {
    let earlier = newest.versions.earlier.iter().rev().map(|version| {
        &*Box::leak(Box::new(Api {
            migrations: newest.migrations,
            ..*version.api
        }))
    });
    [newest].into_iter().chain(earlier).collect()
}

/// What stands for the routes of an earlier version.
pub(super) struct Bridge {
    version: &'static Version,
    /// From this version to the newest.
    lens: Lens,
    newest: &'static Environment,
    /// Each version after this one, the newest included.
    later: Vec<&'static Environment>,
    app: &'static dyn Dispatch,
    /// By the index of the operation.
    ways: Vec<Way>,
    /// Each stored value with the one that is shown for it, by the address of its field.
    fallbacks: HashMap<usize, Vec<(Value, Value)>>,
}

struct Way {
    crossing: &'static Crossing,
    successor: &'static Operation,
    /// That of its route. `None` where the newest version lacks the operation.
    index: Option<usize>,
    path_names: Vec<&'static str>,
    /// Whether the version can GET its subject. Otherwise tags come from the store, past the bridge.
    has_get: bool,
}

impl Bridge {
    /// `later` ends with the newest version, whose routes `app` has.
    pub fn new(
        version: &'static Version,
        later: &[&'static Environment],
        app: &'static dyn Dispatch,
    ) -> Result<Self> {
        let newest = *later.last().ok_or("there is no newest version")?;
        let lens = Lens {
            from: version.api,
            to: newest.api,
        };
        let pointers = newest.operations.iter().map(|it| it.pointer);
        let indexes: HashMap<_, _> = pointers.zip(0..).collect();
        let stored = version
            .crossings
            .iter()
            .filter_map(|it| it.operation.stored.as_ref());
        let gets = stored.filter(|it| it.action == Action::Get);
        let gettable: HashSet<_> = gets.map(|it| it.resource.path).collect();
        let way = |crossing: &'static Crossing| -> Result<Way> {
            let index = crossing.successor.map(|pointer| {
                let index = indexes.get(pointer).copied();
                index.ok_or_else(|| format!("the operation at {pointer} has no route"))
            });
            let index = index.transpose()?;
            let successor = match index {
                Some(index) => newest.operations[index],
                None => stand_in(lens, crossing.operation),
            };
            Ok(Way {
                crossing,
                successor,
                index,
                has_get: (crossing.operation.stored.as_ref())
                    .is_some_and(|it| gettable.contains(it.subject().path)),
                path_names: PathParameters::names(successor.route),
            })
        };
        let mut fallbacks = HashMap::new();
        for fallback in version.fallbacks {
            let parse = |json: &str| exact::parse(json.as_bytes());
            let values = (fallback.values.iter()).map(|it| Ok((parse(it.0)?, parse(it.1)?)));
            fallbacks.insert(address(fallback.field), values.collect::<Result<_>>()?);
        }
        Ok(Self {
            version,
            lens,
            newest,
            later: later.to_vec(),
            app,
            ways: version.crossings.iter().map(way).collect::<Result<_>>()?,
            fallbacks,
        })
    }

    fn fallbacks(&self, field: &Field) -> &[(Value, Value)] {
        self.fallbacks
            .get(&address(field))
            .map_or(&[], Vec::as_slice)
    }

    async fn stored(
        &self,
        way: &Way,
        stored: &'static Stored,
        cx: &mut Context,
        mut input: Input,
    ) -> Result<Reply> {
        let subject = stored.subject();
        let id = match stored.action {
            Action::List | Action::Create | Action::CreateEach => None,
            _ => Some(wire::id(cx, &input).await?),
        };
        let asked = match stored.action {
            _ if stored.view.is_none() => ListQuery::default(),
            action if action.answers_with_page() => wire::list_paths(cx, &input, subject)?,
            _ => ListQuery {
                fields: wire::item_paths(cx, &input, subject)?,
                ..ListQuery::default()
            },
        };
        let fields =
            (asked.fields.as_ref()).map(|it| Vec::from_iter(it.iter().map(|it| lasting(it))));
        let (view, selection) = match &fields {
            Some(fields) => (subject.detail, Selection::Only(fields.clone())),
            None => (stored.view.unwrap_or(subject.detail), Selection::All),
        };
        let mut handover = Handover::default();
        handover.version = Some(self.version);
        handover.query = self.query(subject, asked)?;

        let newest = self.lens.resource(subject).detail;
        let mut given =
            (way.successor.stored.as_ref()).map_or(newest, |it| it.view.unwrap_or(newest));
        if takes_fields(stored.action) {
            // Whatever the handler can be asked for must come from it.
            let asks_for_more =
                self.members(view, &selection, given) != self.members(view, &selection, newest);
            if fields.is_some() || asks_for_more {
                (given, handover.query.fields) =
                    (newest, Some(self.members(view, &selection, newest)));
            }
        }
        let projection = Projection::new(self, view, selection, Some(given));
        // Afterwards there is nothing left to read.
        let mut deleted = None;
        if stored.action == Action::Delete && stored.view.is_some() {
            deleted = Some(projection.read(cx, Vec::from_iter(id.clone())).await?);
        }

        let body = self
            .data(way, (stored, id), cx, &mut input, &mut handover)
            .await?;
        let (_, outcome) = self.call(way, cx, input, body, handover).await?;
        match outcome {
            Some(Outcome::Item(mut item)) => {
                let mut json = item.shown()?;
                let newest_tag = wire::etag(exact::to_string(&json).as_bytes());
                projection.apply(cx, vec![&mut json], deleted).await?;
                let path = item
                    .path()
                    .and_then(|path| words::moved(self.lens.reversed(), path));
                item.show_as(&json, path);
                let mut reply = wire::item(cx, item)?;
                // A change that this version does not show must end the claim of an `If-Match` too.
                if way.has_get {
                    reply.etag = reply.etag.map(|own| own ^ newest_tag.rotate_left(1));
                }
                Ok(reply)
            }
            Some(Outcome::Page(mut page)) if stored.view.is_some() => {
                let mut json = page.shown()?;
                let resources = json.as_array_mut().into_iter().flatten().collect();
                projection.apply(cx, resources, None).await?;
                page.show_as(&json);
                wire::page(cx, *page)
            }
            Some(Outcome::Unset) => wire::optional_item::<Value>(cx, None),
            Some(Outcome::Page(_)) | None => wire::done(cx),
        }
    }

    async fn plain(&self, way: &Way, cx: &mut Context, input: Input) -> Result<Reply> {
        if way.index.is_none() {
            return Err(Error::not_implemented(cx.operation().id));
        }
        let (mut reply, _) = self.call(way, cx, input, None, Handover::default()).await?;
        words::move_links(self.lens.reversed(), &mut reply.headers);
        let embedded = way.crossing.embedded;
        if !embedded.is_empty()
            && reply.status.is_success()
            && let Ok(mut document) = exact::parse(&reply.body)
        {
            for place in embedded {
                let projection =
                    Projection::new(self, place.view, Selection::All, Some(place.successor));
                let resources = objects_at(&mut document, place.path);
                projection.apply(cx, resources, None).await?;
            }
            (reply.body, reply.etag) = (exact::to_string(&document).into(), None);
        }
        Ok(reply)
    }

    /// Runs the successor of an operation. `body` takes the place of the request's.
    async fn call(
        &self,
        way: &Way,
        cx: &mut Context,
        input: Input,
        body: Option<Value>,
        handover: Handover,
    ) -> Result<(Reply, Option<Outcome>)> {
        let earlier = cx.hand_over(self.newest, way.successor, handover);
        let successor = (way.successor, &way.path_names[..]);
        let reply = match (
            request::redecode(cx.contract(), successor, input, body),
            way.index,
        ) {
            (Ok(input), Some(index)) => self.app.call(index, cx, input).await,
            (Ok(input), None) => {
                wire::by_default(cx.unwrapped(way.successor), input, wire::unwrapped).await
            }
            (Err(error), _) => Err(error),
        };
        let outcome = cx.take_back(earlier);
        words::move_links(self.lens.reversed(), cx.response_headers());
        let reply =
            reply.map_err(|error| words::reworded(self.lens.reversed(), way.successor, error));
        Ok((reply?, outcome))
    }
}

impl Dispatch for Bridge {
    fn call<'a>(&'a self, index: usize, cx: &'a mut Context, input: Input) -> Answer<'a> {
        let way = &self.ways[index];
        match &way.crossing.operation.stored {
            Some(stored) => Box::pin(self.stored(way, stored, cx, input)),
            None => Box::pin(self.plain(way, cx, input)),
        }
    }
}

/// What an operation that the newest version lacks would be there.
fn stand_in(lens: Lens, operation: &'static Operation) -> &'static Operation {
    let stored = operation.stored.as_ref().map(|stored| Stored {
        resource: lens.resource(stored.resource),
        relationship: (stored.relationship).map(|field| lens.field(stored.resource, field)),
        view: (stored.view).map(|view| lens.resource(view.resource).detail),
        ..*stored
    });
    Box::leak(Box::new(Operation {
        method: operation.method.clone(),
        pointer: "",
        stored,
        ..*operation
    }))
}

/// Whether the handler is given a query.
fn takes_fields(action: Action) -> bool {
    action.answers_with_page() || matches!(action, Action::Get | Action::GetToOne)
}

fn objects_at<'v>(value: &'v mut Value, path: &[&str]) -> Vec<&'v mut Value> {
    match (value, path) {
        (Value::Array(items), _) => (items.iter_mut())
            .flat_map(|it| objects_at(it, path))
            .collect(),
        (object @ Value::Object(_), []) => vec![object],
        (value, [name, rest @ ..]) => {
            (value.get_mut(name)).map_or_else(Vec::new, |it| objects_at(it, rest))
        }
        _ => Vec::new(),
    }
}

fn address(field: &Field) -> usize {
    std::ptr::from_ref(field).addr()
}
