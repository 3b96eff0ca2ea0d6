//! What the rules of members make of a write's data, before it reaches the gate.

use std::ptr;

use serde_json::{Map, Value};

use super::data::{Data, Purpose};
use super::gate::{self, Denial, Gate, Write};
use super::refusal;
use super::rules::{self, Extent};
use super::source::{At, Source};
use super::statement::Expr;
use crate::database::SqlValue;
use crate::error::Result;
use crate::resource::{Field, FieldKind, Resource};

/// The fields that `x-eads-set` fills, each with the claim that does.
pub(super) fn filled(resource: &Resource) -> Vec<(&'static Field, &'static str)> {
    let rules = resource.access.members.iter();
    Vec::from_iter(rules.filter_map(|it| Some((resource.field(it.member)?, it.set?))))
}

/// Fills a new resource from the caller's claims. Trusted code may choose the values itself.
pub(super) async fn fill(
    gate: &mut Gate<'_>,
    resource: &'static Resource,
    data: &mut Data<'_>,
) -> Result<()> {
    let is_restricted = gate.cx.setting().is_restricted();
    for (field, claim) in filled(resource) {
        let value = rules::filling(claim, field, gate.cx.setting().caller());
        let value = match (value, data.sent_value(field)) {
            (_, Some(_)) | (None, _) if !is_restricted => continue,
            (None, _) => return Err(refusal::unfilled(resource, field)),
            (Some(value), Some(sent)) if value != *sent => {
                let denial = Denial::Member(field);
                return Err(refusal::outcome_denied(resource, Write::Create, &denial));
            }
            (Some(value), _) => value,
        };
        if let FieldKind::ToOne(to_one) = &field.kind {
            let id = [value.borrowed().into_text().into_owned()];
            let found = gate::verdicts(gate.cx, to_one.target, &id, |_, _, _| Vec::new());
            if found.await?.is_empty() {
                return Err(refusal::unfilled(resource, field));
            }
        }
        data.forget(field);
        data.values.push((field, value));
    }
    Ok(())
}

/// 403 before anything is looked up, for a caller whom the rule lets create nothing.
pub(super) fn check_creator(gate: &mut Gate<'_>, resource: &'static Resource) -> Result<()> {
    let source = Source::of(gate.cx);
    let allowed = source.allows(
        resource.access.create,
        source.raw(resource).root,
        Extent::Few,
    );
    match allowed.constant() {
        Some(false) => Err(refusal::outcome_denied(
            resource,
            Write::Create,
            &Denial::Row,
        )),
        _ => Ok(()),
    }
}

/// What an update must leave alone in one row.
#[derive(Default)]
pub(super) struct Spared {
    /// Members that a replacement does not reset: the caller may not read them, or not write them.
    pub members: Vec<&'static Field>,
    /// To-ones whose target the caller cannot see. They look unset, so `null` changes nothing.
    links: Vec<&'static Field>,
}

impl Spared {
    /// An update resets nothing, so there only a `null` can be spared.
    pub fn bears_on(members: &Map<String, Value>, purpose: Purpose<'_>) -> bool {
        !matches!(purpose, Purpose::Update(_)) || members.values().any(Value::is_null)
    }

    pub async fn of(gate: &mut Gate<'_>, resource: &'static Resource, id: &str) -> Result<Self> {
        let may_be_spared = |field: &&Field| {
            resource.rules_of(field).is_some()
                || matches!(&field.kind, FieldKind::ToOne(it) if it.target.hides_rows())
        };
        let fields = Vec::from_iter(resource.fields.iter().copied().filter(may_be_spared));
        let (mut spared, id) = (Self::default(), [id.to_owned()]);
        if fields.is_empty() || !gate.cx.setting().is_restricted() {
            return Ok(spared);
        }
        gate.cx.session().lock_all(resource, &id).await?;
        let verdicts = gate::verdicts(gate.cx, resource, &id, |source, row, _| {
            let of = |field: &&Field| {
                let write = resource.rules_of(field).and_then(|rules| rules.write);
                let write = source.allows(write, row, Extent::Few);
                [
                    write.and(source.shows(row, field)),
                    hides_link(source, row, field),
                ]
            };
            fields.iter().flat_map(of).collect()
        });
        for (_, verdicts) in verdicts.await? {
            for (&field, holds) in fields.iter().zip(verdicts.chunks(2)) {
                spared
                    .members
                    .extend((!holds[0] || holds[1]).then_some(field));
                spared.links.extend(holds[1].then_some(field));
            }
        }
        Ok(spared)
    }

    pub fn keep_links(&self, data: &mut Data<'_>) {
        let is_link = |field| self.links.iter().any(|link| ptr::eq(*link, field));
        (data.values).retain(|(field, value)| !(is_link(*field) && *value == SqlValue::Null));
    }
}

/// Where a to-one names a row that the caller may not read.
fn hides_link(source: &Source<'_>, row: At, field: &Field) -> Expr {
    let FieldKind::ToOne(to_one) = &field.kind else {
        return Expr::FALSE;
    };
    let mut targets = source.raw(to_one.target);
    let is_read = source.readable(targets.root, Extent::Few);
    targets.require(Expr::pairs(targets.root.key(), row.foreign_key(to_one)));
    targets.require(is_read.unmet());
    Expr::Exists(targets.select.into())
}

/// A member that a claim filled may be sent back as it is shown, as a replacement does.
pub(super) async fn forget_echoes(
    gate: &mut Gate<'_>,
    resource: &'static Resource,
    id: &str,
    data: &mut Data<'_>,
) -> Result<()> {
    let id = [id.to_owned()];
    for (field, _) in filled(resource) {
        let Some(sent) = data.sent_value(field).filter(|_| gate.guards(resource)) else {
            continue;
        };
        let is_same = gate::verdicts(gate.cx, resource, &id, |source, row, arguments| {
            let stored =
                gate::columns(field, sent)
                    .into_iter()
                    .map(|(column, value)| match value {
                        SqlValue::Null => row.column(column).unset(),
                        value => (row.column(column)).equals(Expr::Parameter(arguments.add(value))),
                    });
            let is_shown = source
                .shows(row, field)
                .and(hides_link(source, row, field).unmet());
            vec![Expr::all(stored).and(is_shown)]
        });
        if is_same.await?.iter().any(|(_, holds)| holds[0]) {
            data.forget(field);
        }
    }
    Ok(())
}
