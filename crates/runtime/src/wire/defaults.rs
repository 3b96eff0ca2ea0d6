//! What the generated default handlers do, for an operation that has no generated code.

use std::convert::Infallible;

use serde_json::Value;

use super::{done, item, item_paths, list_paths, optional_item, page, stored, target, targets};
use crate::api::Action;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::query::ListQuery;
use crate::query::path::lasting;
use crate::reply::Reply;
use crate::request::Input;
use crate::resource::Resource;
use crate::store::{self, Change, Item};

/// Answers a stored operation from storage. `data` reads the data of a write.
pub async fn by_default(
    cx: &mut Context,
    mut input: Input,
    data: impl Fn(&Context, &mut Input) -> Result<Value>,
) -> Result<Reply> {
    let stored = stored(cx)?;
    let (resource, subject) = (stored.resource, stored.subject());
    let view = stored.view.unwrap_or(subject.detail);
    let id = &match stored.action {
        Action::List | Action::Create | Action::CreateEach => String::new(),
        _ => super::id(cx, &input).await?,
    };
    let field = || (stored.relationship).ok_or_else(|| Error::internal("it has no relationship"));
    let fields = |cx: &Context, input: &Input| -> Result<_> {
        let paths = item_paths(cx, input, subject)?;
        Ok(paths.map(|paths| Vec::from_iter(paths.into_iter().map(lasting))))
    };
    let change = match stored.action {
        Action::List => {
            let query = list_query(cx, &input, subject)?;
            let listed = store::list_by_paths::<Value>(cx, view, None, query).await?;
            return page(cx, listed);
        }
        Action::Get => {
            let fields = fields(cx, &input)?;
            let found = store::get_by_paths(cx, view, id, fields).await?;
            return item(cx, found);
        }
        Action::Create
        | Action::CreateEach
        | Action::Update
        | Action::Replace
        | Action::CreateInToMany => {
            let data = data(cx, &mut input)?;
            let written: Item<Value> = match stored.action {
                Action::Update => store::update(cx, view, id, &data).await?,
                Action::Replace => store::replace(cx, view, id, &data).await?,
                Action::CreateInToMany => {
                    store::create_in_to_many(cx, resource, id, field()?, view, &data).await?
                }
                _ => store::create(cx, view, &data).await?,
            };
            return item(cx, written);
        }
        Action::Delete if stored.view.is_some() => {
            let deleted = store::get_by_paths(cx, view, id, None).await?;
            store::delete(cx, resource, id).await?;
            return item(cx, deleted);
        }
        Action::Delete => {
            store::delete(cx, resource, id).await?;
            return done(cx);
        }
        Action::GetToOne => {
            let (to_one, fields) = ((resource, id.as_str(), field()?), fields(cx, &input)?);
            let found = store::get_to_one_by_paths::<Value>(cx, to_one, view, fields).await?;
            return optional_item(cx, found);
        }
        Action::SetToOne | Action::ClearToOne => {
            let target = match stored.action {
                Action::SetToOne => target(cx, &mut input).await?,
                _ => None,
            };
            let set =
                store::set_to_one::<Value>(cx, resource, id, field()?, view, target.as_deref());
            let found = set.await?;
            return optional_item(cx, found);
        }
        Action::ListToMany => None,
        Action::AddToMany => Some(Change::Add),
        Action::ReplaceToMany => Some(Change::Replace),
        Action::RemoveFromToMany => Some(Change::Remove),
    };

    // What is left works on the members of a to-many.
    let targets = match change {
        Some(_) => Some(targets(cx, &mut input).await?),
        None => None,
    };
    let shows = change.is_none() || stored.view.is_some();
    let query = shows.then(|| list_query(cx, &input, subject)).transpose()?;
    if let Some((change, targets)) = change.zip(targets) {
        store::change_to_many(cx, resource, id, field()?, change, &targets).await?;
    }
    let Some(query) = query else {
        return done(cx);
    };
    let owner = Some((resource, id.as_str(), field()?));
    let listed = store::list_by_paths::<Value>(cx, view, owner, query).await?;
    page(cx, listed)
}

fn list_query(
    cx: &Context,
    input: &Input,
    resource: &'static Resource,
) -> Result<ListQuery<&'static str>> {
    let lasting = |path| Ok::<_, Infallible>(lasting(path));
    let Ok(query) = list_paths(cx, input, resource)?.try_map(lasting);
    Ok(query)
}
