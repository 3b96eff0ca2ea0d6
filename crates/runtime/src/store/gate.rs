//! The write gate: the one path of every insert, update, link and delete.
//!
//! A row is admitted before it changes, which puts the rules to it as it is. When the gate closes
//! they are put to each row as it has become, and a refusal then undoes all that went through.

mod hooks;

use std::borrow::Cow;
use std::collections::HashSet;
use std::ptr;

use jiff::Timestamp;

use self::hooks::Changed;
pub use self::hooks::{Event, Moment};
use super::existing::{self, Assignments, Subject};
use super::relations::{Owner, to_one_of};
use super::rules::Extent;
use super::source::{At, Source};
use super::statement::{Arguments, Bound, Expr, Statement};
use super::{Transaction, refusal};
use crate::access::Access;
use crate::database::existing::written;
use crate::database::sql::{Insert, NewRows, OnClash, Target};
use crate::database::{Reason, Row, SqlValue, key, objection};
use crate::error::Result;
use crate::resource::{Field, FieldKind, Link, Resource, ToOne};

/// Attributes and to-ones, each with its new value. That of a to-one is its target's id.
pub(super) type Values<'v> = [(&'static Field, SqlValue<'v>)];

pub(super) struct Gate<'t> {
    pub cx: &'t mut dyn Transaction,
    /// The rows that rules guard, as they were admitted.
    admitted: Vec<Admitted>,
    changed: Changed,
    /// Whether a savepoint stands before what went through.
    is_marked: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Write {
    Create,
    Update,
    Delete,
}

struct Admitted {
    resource: &'static Resource,
    write: Write,
    ids: Vec<String>,
    /// Those that the caller sent, and that have a rule.
    members: Vec<&'static Field>,
}

/// Why a row may not be written.
pub(super) enum Denial {
    Unreadable,
    Row,
    Member(&'static Field),
}

impl<'t> Gate<'t> {
    pub fn open(cx: &'t mut dyn Transaction) -> Self {
        Self {
            cx,
            admitted: Vec::new(),
            changed: Changed::default(),
            is_marked: false,
        }
    }

    /// Ends a write. Whoever catches its error and commits keeps no part of one that rules or
    /// hooks bear on.
    pub async fn close<T>(mut self, mut outcome: Result<T>) -> Result<T> {
        if !self.is_marked {
            return outcome;
        }
        for it in &self.admitted {
            if outcome.is_err() {
                break;
            }
            let denied = denied(self.cx, it.resource, it.write, &it.ids, &it.members).await;
            outcome = denied.and_then(|denied| match denied.first() {
                Some((_, denial)) => Err(refusal::outcome_denied(it.resource, it.write, denial)),
                None => outcome,
            });
        }
        if outcome.is_ok() {
            outcome = Box::pin(self.after_all()).await.and(outcome);
        }
        match outcome {
            Ok(_) => self.cx.session().release().await?,
            // If this fails too, the transaction is lost, and the first error tells why.
            Err(_) => drop(self.cx.session().rollback_to().await),
        }
        outcome
    }

    /// Whether any rule bears on a write of this resource.
    pub fn guards(&self, resource: &Resource) -> bool {
        (resource.access != Access::OPEN || resource.hides_rows())
            && self.cx.setting().is_restricted()
    }

    /// 403 unless the caller may change these members of these rows. A row is judged once, as it
    /// was when the gate opened.
    pub async fn admit(
        &mut self,
        resource: &'static Resource,
        ids: &[String],
        members: &[&'static Field],
    ) -> Result<()> {
        if !self.guards(resource) {
            return Ok(());
        }
        let members = ruled(resource, members);
        let is_among = |all: &[&Field], one: &&Field| all.iter().any(|it| ptr::eq(*it, *one));
        let earlier = self.admitted.iter().filter(|it| {
            ptr::eq(it.resource, resource) && members.iter().all(|one| is_among(&it.members, one))
        });
        let earlier: HashSet<&String> = earlier.flat_map(|it| &it.ids).collect();
        let ids = Vec::from_iter(ids.iter().filter(|id| !earlier.contains(id)).cloned());
        if ids.is_empty() {
            return Ok(());
        }
        self.cx.session().lock_all(resource, &ids).await?;
        let write = Write::Update;
        if let Some((id, denial)) = denied(self.cx, resource, write, &ids, &members)
            .await?
            .first()
        {
            return Err(refusal::denied(resource, write, id, denial));
        }
        self.note(resource, write, ids, members).await
    }

    /// Returns the id of the new row. `sent` are the members that the caller chose.
    pub async fn insert(
        &mut self,
        resource: &'static Resource,
        id: Option<Cow<'_, str>>,
        values: &Values<'_>,
        sent: &[&'static Field],
    ) -> Result<String> {
        let is_guarded = self.guards(resource);
        if is_guarded {
            let members = ruled(resource, sent);
            self.note(resource, Write::Create, Vec::new(), members)
                .await?;
        }
        let has_hooks = self.has_hooks(resource);
        if has_hooks {
            self.mark().await?;
        }
        let session = self.cx.session();
        let id = match id {
            id if !resource.mapping.managed => id,
            Some(id) => session.reserve_id(resource, &id).await.map(|()| Some(id))?,
            None => Some(session.next_id(resource).await?.into()),
        };
        let revised;
        let values = match has_hooks {
            true => {
                revised = Box::pin(self.before_create(resource, id.as_deref(), values)).await?;
                &revised
            }
            false => values,
        };
        let id = match id {
            Some(id) if resource.mapping.managed => {
                self.insert_managed(resource, &id, values).await?;
                id.into_owned()
            }
            id => {
                self.insert_existing(resource, id.as_deref(), values)
                    .await?
            }
        };
        if let Some(admitted) = self.admitted.last_mut().filter(|_| is_guarded) {
            admitted.ids.push(id.clone());
        }
        if has_hooks {
            self.changed.add(resource, &id, None);
        }
        Ok(id)
    }

    async fn insert_managed(
        &mut self,
        resource: &'static Resource,
        id: &str,
        values: &Values<'_>,
    ) -> Result<()> {
        let insert = Bound::new(self.cx, |_, arguments| {
            let own = key::values(resource, id);
            let stamps = [resource.mapping.created_at, resource.mapping.updated_at];
            let time = now();
            let mut row = Vec::with_capacity(own.len() + stamps.len() + values.len());
            row.extend(resource.key().into_iter().zip(own));
            row.extend(stamps.into_iter().flatten().map(|it| (it, time.clone())));
            for (field, value) in values {
                row.extend(columns(field, value));
            }
            arguments.given.reserve(row.len());
            let bound = |(column, value)| (column, arguments.add(value));
            let (columns, values) = row.into_iter().map(bound).unzip();
            Statement::Insert(Insert {
                table: resource.location(),
                columns,
                rows: NewRows::Values(values),
                on_clash: OnClash::Fail,
                returning: Vec::new(),
            })
        });
        let made = insert.execute(self.cx).await;
        made.map(drop)
            .map_err(|error| refusal::explain(resource, error))
    }

    /// The database gives the key, also where it has respelt the one that it was sent.
    async fn insert_existing(
        &mut self,
        resource: &'static Resource,
        id: Option<&str>,
        values: &Values<'_>,
    ) -> Result<String> {
        let wrapper = self.cx.setting().wrapper();
        let set = existing::assignments(resource, &Subject::New(id), values, wrapper)?;
        let names = names(&set);
        let insert = Bound::new(self.cx, |source, arguments| {
            let bound = |(column, value)| {
                (
                    column,
                    arguments.add(written(source.dialect, column, value)),
                )
            };
            let key = resource.key().into_iter();
            Statement::InsertOne {
                table: resource.location(),
                values: set.into_iter().map(bound).collect(),
                returning: key.filter_map(|it| resource.mapping.column(it)).collect(),
            }
        });
        let made = insert.ids(self.cx, resource).await;
        match made
            .map_err(|error| existing::explain(resource, &names, error, wrapper))?
            .pop()
        {
            Some(id) if id.is_empty() => Err(existing::keyless(resource, wrapper)),
            Some(id) => Ok(id),
            None => Err(refusal::ignored(resource)),
        }
    }

    async fn update_existing(
        &mut self,
        resource: &'static Resource,
        ids: &[String],
        values: &Values<'_>,
    ) -> Result<u64> {
        let wrapper = self.cx.setting().wrapper();
        let set = existing::assignments(resource, &Subject::Stored(ids), values, wrapper)?;
        let names = names(&set);
        if set.is_empty() {
            return Ok(0);
        }
        let update = Bound::new(self.cx, |source, arguments| {
            let rows = source.raw(resource);
            let rows = Target {
                table: rows.select.from,
                filter: arguments.among(rows.root.key(), resource, ids),
            };
            let bound = set.into_iter().map(|(column, value)| {
                let value = arguments.add(written(source.dialect, column, value));
                (column.name, Expr::Written(column, value))
            });
            Statement::Update {
                rows,
                set: bound.collect(),
            }
        });
        let changed = update.execute(self.cx).await;
        let changed =
            changed.map_err(|error| existing::explain(resource, &names, error, wrapper))?;
        self.heeded(resource, changed)
    }

    /// 403 where the database passed over the rows of an existing table. SQLite does not count
    /// what the triggers of a view change.
    fn heeded(&mut self, resource: &Resource, changed: u64) -> Result<u64> {
        match changed == 0 && self.cx.session().dialect().counts_all_changes() {
            true => Err(refusal::ignored(resource)),
            false => Ok(changed),
        }
    }

    /// Sets only these values, so that concurrent changes to others survive. Returns how many of the
    /// rows there were.
    pub async fn update(
        &mut self,
        resource: &'static Resource,
        ids: &[String],
        values: &Values<'_>,
    ) -> Result<u64> {
        let members = Vec::from_iter(values.iter().map(|(field, _)| *field));
        self.admit(resource, ids, &members).await?;
        if self.has_hooks(resource) {
            return Box::pin(self.update_each(resource, ids, values)).await;
        }
        if !resource.mapping.managed {
            return self.update_existing(resource, ids, values).await;
        }
        self.set(resource, values, |row, arguments| {
            arguments.among(row.key(), resource, ids)
        })
        .await
    }

    /// Moves the time of a row's last change, which needs no right of the caller's.
    pub async fn touch(&mut self, resource: &'static Resource, id: &str) -> Result<()> {
        let touched = self.set(resource, &[], |row, arguments| {
            Expr::pairs(row.key(), arguments.id(resource, id))
        });
        touched.await.map(drop)
    }

    /// Clears a to-one wherever it names one of some targets, which are about to go.
    pub async fn clear(
        &mut self,
        resource: &'static Resource,
        field: &'static Field,
        targets: &[String],
    ) -> Result<()> {
        let to_one = to_one_of(field)?;
        let values = [(field, SqlValue::Null)];
        if self.has_hooks(resource) {
            let referring = referring(self.cx, resource, to_one, targets).await?;
            let staying = self.untouched(resource, referring);
            Box::pin(self.update_each(resource, &staying, &values)).await?;
        }
        let cleared = self.set(resource, &values, |row, arguments| {
            arguments.among(row.foreign_key(to_one), to_one.target, targets)
        });
        cleared.await.map(drop)
    }

    /// Takes some members out of a to-many, and puts others in.
    pub async fn relink(
        &mut self,
        Owner {
            resource,
            id: owner,
            field,
            to_many,
        }: Owner<'_>,
        leaving: &[String],
        coming: &[String],
    ) -> Result<()> {
        let (target, pairs) = (to_many.target, to_many.pairs());
        if let Link::ForeignKey(inverse) = to_many.link {
            for (ids, value) in [(leaving, SqlValue::Null), (coming, owner.into())] {
                if !ids.is_empty() {
                    self.update(target, ids, &[(inverse, value)]).await?;
                }
            }
            return Ok(());
        }
        self.admit(resource, &[owner.to_owned()], &[field]).await?;
        if self.has_hooks(resource) || self.has_hooks(target) {
            let members = [leaving, coming].concat();
            Box::pin(self.before_relink((resource, owner), to_many, &members)).await?;
        }
        if !leaving.is_empty() {
            let unlink = Bound::new(self.cx, |source, arguments| {
                let (links, own, theirs) = source.pairs(to_many);
                let owned = Expr::pairs(own, arguments.id(resource, owner));
                Statement::Delete(vec![Target {
                    table: links.from,
                    filter: owned.and(arguments.among(theirs, target, leaving)),
                }])
            });
            unlink.execute(self.cx).await?;
        }
        if !coming.is_empty() {
            let link = Bound::new(self.cx, |source, arguments| {
                let mut rows = source.raw(target);
                let key = rows.root.key();
                rows.require(arguments.among(key.clone(), target, coming));
                let new = [arguments.id(resource, owner), key.clone()].concat();
                // A link may be there already, where the caller does not see it.
                let (mut links, own, theirs) = source.pairs(to_many);
                links.filter = vec![Expr::pairs([own, theirs].concat(), new.clone())];
                rows.require(Expr::Exists(links.into()).unmet());
                rows.select.order = rows.root.default_order();
                Statement::Insert(Insert {
                    table: pairs.table,
                    columns: [pairs.owner, pairs.member].concat(),
                    rows: NewRows::Of(rows.finish(new).into()),
                    on_clash: OnClash::Fail,
                    returning: Vec::new(),
                })
            });
            let linked = link.execute(self.cx).await;
            linked.map_err(|error| match target.mapping.managed {
                true => refusal::explain(target, error),
                false => error,
            })?;
        }
        Ok(())
    }

    /// Deletes rows in one statement. [`denied`] has judged them.
    pub async fn delete(&mut self, rows: &[(&'static Resource, &[String])]) -> Result<()> {
        let delete = Bound::new(self.cx, |source, arguments| {
            Statement::Delete(Vec::from_iter(rows.iter().map(|&(resource, ids)| {
                let rows = source.raw(resource);
                Target {
                    table: rows.select.from,
                    filter: arguments.among(rows.root.key(), resource, ids),
                }
            })))
        });
        let deleted = delete.execute(self.cx).await;
        match (rows, deleted) {
            ([(resource, _)], Ok(count)) if !resource.mapping.managed => {
                self.heeded(resource, count).map(drop)
            }
            ([(resource, _)], Err(error))
                if !resource.mapping.managed
                    && objection(&error).is_some_and(|it| {
                        matches!(
                            it.reason,
                            Reason::Reference | Reason::Missing | Reason::Check
                        )
                    }) =>
            {
                Err(refusal::held(resource))
            }
            (_, deleted) => deleted.map(drop),
        }
    }

    async fn set<'a>(
        &mut self,
        resource: &'static Resource,
        values: &'a Values<'_>,
        which: impl FnOnce(At, &mut Arguments<'a>) -> Expr,
    ) -> Result<u64> {
        let stamp = resource.mapping.updated_at.map(|column| (column, now()));
        let set = Vec::from_iter(
            stamp.into_iter().chain(
                values
                    .iter()
                    .flat_map(|(field, value)| columns(field, value)),
            ),
        );
        if set.is_empty() {
            return Ok(0);
        }
        let update = Bound::new(self.cx, |source, arguments| {
            let rows = source.raw(resource);
            let rows = Target {
                table: rows.select.from,
                filter: which(rows.root, arguments),
            };
            let bound = |(column, value)| (column, Expr::Parameter(arguments.add(value)));
            let set = set.into_iter().map(bound).collect();
            Statement::Update { rows, set }
        });
        let changed = update.execute(self.cx).await;
        changed.map_err(|error| refusal::explain(resource, error))
    }

    async fn mark(&mut self) -> Result<()> {
        if !self.is_marked {
            self.cx.session().savepoint().await?;
            self.is_marked = true;
        }
        Ok(())
    }

    async fn note(
        &mut self,
        resource: &'static Resource,
        write: Write,
        ids: Vec<String>,
        members: Vec<&'static Field>,
    ) -> Result<()> {
        self.mark().await?;
        self.admitted.push(Admitted {
            resource,
            write,
            ids,
            members,
        });
        Ok(())
    }
}

impl Write {
    pub fn rule(self, resource: &Resource) -> Option<&'static str> {
        match self {
            Self::Create => resource.access.create,
            Self::Update => resource.access.update,
            Self::Delete => resource.access.delete,
        }
    }
}

/// Those of some rows that the rules keep from a write as they stand, each with the first reason.
pub(super) async fn denied(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    write: Write,
    ids: &[String],
    members: &[&'static Field],
) -> Result<Vec<(String, Denial)>> {
    let of_members = members.iter().map(|field| resource.rules_of(field)?.write);
    let rules = Vec::from_iter([write.rule(resource)].into_iter().chain(of_members));
    let verdicts = verdicts(cx, resource, ids, |source, row, _| {
        let allowed = rules.iter().map(|it| source.allows(*it, row, Extent::Few));
        Vec::from_iter(
            [source.readable(row, Extent::Few)]
                .into_iter()
                .chain(allowed),
        )
    });
    let denial = |(id, verdicts): (String, Vec<bool>)| {
        Some(match verdicts.iter().position(|holds| !holds)? {
            0 => (id, Denial::Unreadable),
            1 => (id, Denial::Row),
            index => (id, Denial::Member(members[index - 2])),
        })
    };
    Ok(verdicts.await?.into_iter().filter_map(denial).collect())
}

/// All the rows whose to-one names one of some targets.
pub(super) async fn referring(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    to_one: &ToOne,
    targets: &[String],
) -> Result<Vec<String>> {
    let select = Bound::new(cx, |source, arguments| {
        let mut rows = source.raw(resource);
        let key = rows.root.key();
        rows.require(arguments.among(rows.root.foreign_key(to_one), to_one.target, targets));
        rows.finish(key)
    });
    select.ids(cx, resource).await
}

/// For each of some rows that exists, whether each of some conditions holds of it.
pub(super) async fn verdicts<'a>(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    ids: &'a [String],
    conditions: impl FnOnce(&Source<'_>, At, &mut Arguments<'a>) -> Vec<Expr>,
) -> Result<Vec<(String, Vec<bool>)>> {
    let mut places = 0..0;
    let select = Bound::new(cx, |source, arguments| {
        let mut rows = source.raw(resource);
        let (key, conditions) = (rows.root.key(), conditions(source, rows.root, arguments));
        places = key.len()..key.len() + conditions.len();
        rows.require(arguments.among(key.clone(), resource, ids));
        rows.select.order = rows.root.default_order();
        rows.finish([key, conditions].concat())
    });
    let read = |row: &Row<'_>| {
        let holds = |column| Ok(row.get::<Option<bool>>(column)? == Some(true));
        let verdicts = places.clone().map(holds).collect::<Result<_>>()?;
        Ok((key::leading(resource, row)?, verdicts))
    };
    select.all(cx, read).await
}

fn names(set: &Assignments<'_>) -> Vec<&'static str> {
    set.iter().map(|(column, _)| column.name).collect()
}

fn ruled(resource: &Resource, members: &[&'static Field]) -> Vec<&'static Field> {
    let has_rule = |field: &&Field| {
        resource
            .rules_of(field)
            .is_some_and(|it| it.write.is_some())
    };
    members.iter().copied().filter(has_rule).collect()
}

/// The columns of a field, each with its part of a value.
pub(super) fn columns<'v>(
    field: &Field,
    value: &'v SqlValue<'_>,
) -> Vec<(&'static str, SqlValue<'v>)> {
    match (&field.kind, value) {
        (FieldKind::Attribute(it), _) => vec![(it.column, value.borrowed())],
        (FieldKind::ToOne(it), SqlValue::Text(id)) => {
            Vec::from_iter(it.columns().into_iter().zip(key::values(it.target, id)))
        }
        (FieldKind::ToOne(it), _) => {
            Vec::from_iter(it.columns().into_iter().map(|name| (name, SqlValue::Null)))
        }
        _ => Vec::new(),
    }
}

/// The time of a change. It is read once the row can be written, not when the request arrived.
fn now() -> SqlValue<'static> {
    SqlValue::Timestamp(Timestamp::now())
}
