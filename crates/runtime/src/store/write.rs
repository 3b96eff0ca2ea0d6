//! Creating and changing resources. Whatever the data alone can be refused for is checked before
//! anything is written.

use std::collections::HashSet;

use serde_json::{Map, Value};

use super::data::{Data, Purpose, Related};
use super::gate::Gate;
use super::guarded::{self, Spared};
use super::members::Change;
use super::relations::{Owner, to_one_of};
use super::{Transaction, read, refusal, url};
use crate::database::SqlValue;
use crate::error::{Error, Result};
use crate::resource::{Field, FieldKind, Link, Resource};

pub(super) type Members = Map<String, Value>;

pub(super) fn members_of(data: Value) -> Result<Members> {
    match data {
        Value::Object(members) => Ok(members),
        _ => Err(Error::bad_request(
            "The data of a resource must be a JSON object.",
        )),
    }
}

/// Returns the id of the new resource.
pub(super) async fn create(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    members: &Members,
) -> Result<String> {
    let mut gate = Gate::open(cx);
    let created = insert(&mut gate, resource, members).await;
    gate.close(created).await
}

/// Creates a resource as a member of a to-many, and returns its id.
pub(super) async fn create_member(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    id: &str,
    field: &'static Field,
    mut members: Members,
) -> Result<String> {
    let id = locked(cx, resource, id).await?;
    let (owner, mut gate) = (Owner::new(resource, &id, field)?, Gate::open(cx));
    let created = async {
        owner.admit(&mut gate).await?;
        if let Link::ForeignKey(inverse) = owner.to_many.link {
            members.insert(inverse.name.to_owned(), reference(resource, &id));
        }
        let created = insert(&mut gate, owner.to_many.target, &members).await?;
        if !matches!(owner.to_many.link, Link::ForeignKey(_)) {
            let linked = owner.with_members(vec![created.clone()]);
            linked.apply(&mut gate).await?;
        }
        gate.touch(resource, &id).await?;
        Ok(created)
    };
    let created = created.await;
    gate.close(created).await
}

/// `id` is spelled as its row has it. An absent member that is `untouched` is never reset.
pub(super) async fn update(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    id: &str,
    (members, untouched): (&Members, &[&'static Field]),
    purpose: Purpose<'_>,
) -> Result<()> {
    let mut gate = Gate::open(cx);
    let mut spared = match Spared::bears_on(members, purpose) {
        true => Spared::of(&mut gate, resource, id).await?,
        false => Spared::default(),
    };
    spared.members.extend(untouched);
    let wrapper = gate.cx.setting().wrapper();
    let data = Data::read(resource, members, purpose, &spared.members, wrapper)?;
    let changed = change(&mut gate, resource, id, data, &spared).await;
    gate.close(changed).await
}

pub(super) async fn set_to_one(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    id: &str,
    field: &'static Field,
    target_id: Option<&str>,
) -> Result<()> {
    let to_one = to_one_of(field)?;
    let id = locked(cx, resource, id).await?;
    if target_id.is_none() && to_one.required {
        return Err(refusal::cannot_be_cleared(resource, field, &[&id]));
    }
    let related = target_id.map(|id| Related {
        field,
        target: to_one.target,
        ids: vec![id.to_owned()],
    });
    let data = Data {
        id: None,
        values: vec![(field, target_id.into())],
        sent: vec![field],
        related: related.into_iter().collect(),
    };
    let mut gate = Gate::open(cx);
    let spared = match target_id {
        None => Spared::of(&mut gate, resource, &id).await?,
        Some(_) => Spared::default(),
    };
    let changed = change(&mut gate, resource, &id, data, &spared).await;
    gate.close(changed).await
}

/// Changes which resources are the members of the to-many `field` of a resource.
///
/// # Errors
/// 404 if the resource or a new member does not exist, and 403 if a member that leaves cannot be
/// without it.
pub async fn change_to_many(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    id: &str,
    field: &'static Field,
    change: Change,
    ids: &[String],
) -> Result<()> {
    let id = locked(cx, resource, id).await?;
    let (owner, mut gate) = (Owner::new(resource, &id, field)?, Gate::open(cx));
    let changed = async {
        owner.admit(&mut gate).await?;
        let mut related = Related {
            field,
            target: owner.to_many.target,
            ids: ids.to_vec(),
        };
        related.spell(gate.cx).await?;
        // What does not exist is already missing from the relationship, which a removal accepts.
        if change != Change::Remove {
            related.require(gate.cx).await?;
        }
        let planned = owner.plan(&mut gate, change, &related.ids).await?;
        if planned.apply(&mut gate).await? {
            gate.touch(resource, &id).await?;
        }
        Ok(())
    };
    let changed = changed.await;
    gate.close(changed).await
}

/// Keeps other requests from changing a resource until this one ends. Take it before you read
/// something that your write depends on.
///
/// # Errors
/// 404 if there is no such resource.
pub async fn lock(cx: &mut dyn Transaction, resource: &'static Resource, id: &str) -> Result<()> {
    locked(cx, resource, id).await.map(drop)
}

/// As [`lock`], and gives the id as its row spells it.
pub(super) async fn locked(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    id: &str,
) -> Result<String> {
    let is_found = cx.session().lock_and_find(resource, id).await?;
    if is_found && resource.mapping.managed && !resource.hides_rows() {
        return Ok(id.to_owned());
    }
    let id = read::spelled(cx, resource, id).await?;
    read::require(cx, resource, &id).await?;
    Ok(id.into_owned())
}

async fn insert(
    gate: &mut Gate<'_>,
    resource: &'static Resource,
    members: &Members,
) -> Result<String> {
    guarded::check_creator(gate, resource)?;
    let setting = gate.cx.setting();
    let filled = guarded::filled(resource)
        .into_iter()
        .filter(|(field, claim)| {
            setting.is_restricted()
                || super::rules::filling(claim, field, setting.caller()).is_some()
        });
    let filled = Vec::from_iter(filled.map(|(field, _)| field));
    let mut data = Data::read(
        resource,
        members,
        Purpose::Create,
        &filled,
        setting.wrapper(),
    )?;
    guarded::fill(gate, resource, &mut data).await?;
    require_related(gate.cx, &mut data).await?;
    let id = (gate.insert(resource, data.id, &data.values, &data.sent)).await?;
    for Related { field, ids, .. } in data.related.into_iter().filter(Related::is_many) {
        let owner = Owner::new(resource, &id, field)?;
        let planned = owner.plan(gate, Change::Add, &ids).await?;
        planned.apply(gate).await?;
    }
    Ok(id)
}

async fn change(
    gate: &mut Gate<'_>,
    resource: &'static Resource,
    id: &str,
    mut data: Data<'_>,
    spared: &Spared,
) -> Result<()> {
    // Otherwise the update itself tells whether there is such a row.
    let is_looked_up =
        !data.related.is_empty() || gate.guards(resource) || !resource.mapping.managed;
    if is_looked_up {
        lock(gate.cx, resource, id).await?;
    }
    let ids = [id.to_owned()];
    guarded::forget_echoes(gate, resource, id, &mut data).await?;
    gate.admit(resource, &ids, &data.sent).await?;
    spared.keep_links(&mut data);
    require_related(gate.cx, &mut data).await?;
    let mut moves = Vec::new();
    for Related { field, ids, .. } in data.related.iter().filter(|it| it.is_many()) {
        let owner = Owner::new(resource, id, field)?;
        moves.push(owner.plan(gate, Change::Replace, ids).await?);
    }
    if gate.update(resource, &ids, &data.values).await? == 0 && !is_looked_up {
        return Err(refusal::not_found(resource, id));
    }
    for planned in moves {
        planned.apply(gate).await?;
    }
    Ok(())
}

/// 404 unless each resource that the data refers to exists.
async fn require_related(cx: &mut dyn Transaction, data: &mut Data<'_>) -> Result<()> {
    for related in &mut data.related {
        related.spell(cx).await?;
        related.require(cx).await?;
        let mut values = data.values.iter_mut();
        if let Some((_, value)) = values.find(|it| std::ptr::eq(it.0, related.field)) {
            *value = SqlValue::from(related.ids.first().cloned());
        }
    }
    Ok(())
}

impl Related {
    fn is_many(&self) -> bool {
        matches!(self.field.kind, FieldKind::ToMany(_))
    }

    async fn spell(&mut self, cx: &mut dyn Transaction) -> Result<()> {
        url::resolve(cx, self.target, &mut self.ids).await?;
        read::spell_all(cx, self.target, &mut self.ids).await
    }

    async fn require(&self, cx: &mut dyn Transaction) -> Result<()> {
        if self.ids.is_empty() {
            return Ok(());
        }
        let found = read::existing(cx, self.target, &self.ids).await?;
        let mut known: HashSet<&str> = found.iter().map(String::as_str).collect();
        let ids = self.ids.iter().map(String::as_str);
        match Vec::from_iter(ids.filter(|id| known.insert(id))).as_slice() {
            [] => Ok(()),
            missing => Err(refusal::related_not_found(self.field, self.target, missing)),
        }
    }
}

/// A reference that no id can be mistaken in, as it could for a URL in a bare string.
fn reference(resource: &Resource, id: &str) -> Value {
    let field = resource
        .fields
        .iter()
        .find(|field| matches!(field.kind, FieldKind::Id));
    serde_json::json!({ field.map_or("id", |field| field.name): id })
}
