//! What a rule says of a row and a caller, worked out from the records and not by the service.

use std::mem::discriminant;
use std::ptr;

use eads_runtime::access::{Comparison, Kind as Part, Path, Rule};
use serde_json::Value;

use super::callers::Caller;
use super::{parsed, steps};
use crate::plan::{Kind, MemberAccess, Plan, Resource, Role};
use crate::records::{Records, compare, in_utc};

/// `None` where the records do not tell, as of the time at which a row was made.
pub(super) type Verdict = Option<bool>;

type Row<'p> = (&'p Resource, String);

#[derive(Clone, Copy)]
pub(super) struct Reading<'r, 'p> {
    pub plan: &'p Plan,
    pub records: &'r Records<'p>,
    pub caller: &'r Caller,
}

/// One side of a comparison.
enum Operand {
    /// Null where it is unset, and then with another row's value as a sample of its type.
    Member(Value, Option<Value>, Option<Kind>),
    Given(Value),
    MissingClaim,
}

impl<'p> Reading<'_, 'p> {
    /// Whether a rule grants. Where there is none, every caller may.
    pub fn grants(&self, rule: Option<&str>, resource: &'p Resource, id: &str) -> Verdict {
        let row = [(resource, id.to_owned())];
        rule.map_or(Some(true), |rule| self.is(true, &parsed(rule), &row))
    }

    pub fn reads(&self, resource: &'p Resource, id: &str) -> Verdict {
        let parent = resource.parent.as_ref().map(|it| resource.field(it));
        let is_guarded = |member: &MemberAccess| {
            let in_url = [&resource.parent, &resource.address].map(Option::as_ref);
            member.read.is_some() && in_url.contains(&Some(&member.name))
        };
        let hides_children = |it: &Resource| {
            let mut guarded = it.access.members.iter().filter(|it| it.read.is_some());
            guarded.any(|member| {
                (self.plan.inverse(it.field(&member.name)))
                    .zip(parent)
                    .is_some_and(|(a, b)| ptr::eq(a, b))
            })
        };
        let verdict = self.is_read(true, (resource, id.to_owned()));
        // A rule on a member that a row's URL tells can hide the row too.
        let may_hide = resource.access.members.iter().any(is_guarded)
            || self.plan.parent(resource).is_some_and(hides_children);
        verdict.filter(|is_read| !(*is_read && may_hide))
    }

    /// An item under another is read only by those who read that one.
    fn is_read(&self, wanted: bool, (resource, id): Row<'p>) -> Verdict {
        let above = resource.parent.as_ref().and_then(|name| {
            let field = resource.field(name);
            let parent = self.records.related(resource, &id, field).pop()?;
            Some(self.is_read(wanted, (self.plan.target(field), parent)))
        });
        let rule = resource.access.read.as_deref();
        let own = rule.map(|it| self.is(wanted, &parsed(it), &[(resource, id)]));
        join(wanted, own.into_iter().chain(above))
    }

    /// The ids that the caller may read, if the records tell of each.
    pub fn visible(&self, resource: &'p Resource) -> Option<Vec<String>> {
        let mut visible = Vec::new();
        for id in self.records.ids(resource) {
            visible.extend(self.reads(resource, &id)?.then_some(id));
        }
        Some(visible)
    }

    /// Whether a rule has the truth `wanted`. With a missing claim it has neither.
    fn is(&self, wanted: bool, rule: &Rule, rows: &[Row<'p>]) -> Verdict {
        let comparing = |it: Comparison| if wanted { it } else { it.negated() };
        match &rule.kind {
            Part::Not(inner) => self.is(!wanted, inner, rows),
            Part::And(parts) => join(wanted, parts.iter().map(|it| self.is(wanted, it, rows))),
            Part::Or(parts) => join(!wanted, parts.iter().map(|it| self.is(wanted, it, rows))),
            Part::Authenticated => Some(wanted),
            Part::Scope(scope) => Some(self.caller.scopes.contains(scope) == wanted),
            Part::Compare(left, comparison, right) => {
                let (left, right) = (self.operand(left, rows)?, self.operand(right, rows)?);
                holds(&left, comparing(*comparison), &right)
            }
            Part::In(item, list) => {
                let (item, comparison) = (self.operand(item, rows)?, comparing(Comparison::Equal));
                let items: Option<Vec<_>> = match (&list.kind, self.operand(list, rows)) {
                    (Part::List(items), _) => {
                        items.iter().map(|it| self.operand(it, rows)).collect()
                    }
                    (_, Some(Operand::Given(Value::Array(items)))) => {
                        Some(items.into_iter().map(Operand::Given).collect())
                    }
                    _ => return Some(false),
                };
                join(
                    !wanted,
                    items?.iter().map(|it| holds(&item, comparison, it)),
                )
            }
            Part::Exists(path, then) => self.any(wanted, path, rows, |member| {
                self.is(wanted, then, &[rows, &[member]].concat())
            }),
            Part::Readable(path) => self.any(wanted, path, rows, |it| self.is_read(wanted, it)),
            Part::Literal(_) | Part::Claim(_) | Part::Member(_) | Part::List(_) => {
                let truth = Operand::Given(wanted.into());
                holds(&self.operand(rule, rows)?, Comparison::Equal, &truth)
            }
        }
    }

    /// Whether it is `wanted` that some related row passes. `test` asks that of one.
    fn any(
        &self,
        wanted: bool,
        path: &Path,
        rows: &[Row<'p>],
        test: impl Fn(Row<'p>) -> Verdict,
    ) -> Verdict {
        let (start, id) = &rows[path.variable];
        let mut found = vec![(*start, id.clone())];
        for (resource, field) in steps(self.plan, start, path) {
            let ids = (found.iter()).flat_map(|(_, id)| self.records.related(resource, id, field));
            found = ids.map(|id| (self.plan.target(field), id)).collect();
        }
        let verdict = join(!wanted, found.into_iter().map(test));
        // That none passes is not granted where the test names a missing claim, used or not.
        verdict.filter(|holds| wanted || !holds || !self.caller.is_blank())
    }

    fn operand(&self, rule: &Rule, rows: &[Row<'p>]) -> Option<Operand> {
        let path = match &rule.kind {
            Part::Literal(value) => return Some(Operand::Given(value.clone())),
            Part::Claim(path) => {
                let claim = self.caller.claim(path).cloned();
                return Some(claim.map_or(Operand::MissingClaim, Operand::Given));
            }
            Part::Member(path) => path,
            _ => return None,
        };
        let (start, id) = &rows[path.variable];
        let (mut id, mut owner) = (Some(id.clone()), *start);
        for (resource, field) in steps(self.plan, start, path) {
            let of = |id: &str| self.records.value(resource, id, &field.name).clone();
            match field.role {
                Role::Id => {}
                Role::ToOne { .. } => {
                    id = id.and_then(|id| of(&id).as_str().map(str::to_owned));
                    owner = self.plan.target(field);
                }
                Role::Attribute { kind, .. } => {
                    let all = self.records.ids(resource);
                    let sample = all.iter().map(|id| of(id)).find(|it| !it.is_null());
                    let value = id.map_or(Value::Null, |id| of(&id));
                    return Some(Operand::Member(value, sample, Some(kind)));
                }
                _ => return None,
            }
        }
        let value = id.map_or(Value::Null, |id| typed(self.plan, owner, &id));
        Some(Operand::Member(
            value,
            Some(typed(self.plan, owner, "1")),
            None,
        ))
    }
}

/// An id in the JSON type that the resource shows it in.
pub(super) fn typed(plan: &Plan, resource: &Resource, id: &str) -> Value {
    let is_number = plan.data[&resource.collection][0][&plan.id].is_number();
    let number = id.parse::<i64>().ok().filter(|_| is_number);
    number.map_or_else(|| id.into(), Value::from)
}

/// Whether all of some verdicts hold, or else any.
pub(super) fn join(needs_all: bool, verdicts: impl IntoIterator<Item = Verdict>) -> Verdict {
    let verdicts = Vec::from_iter(verdicts);
    match verdicts.contains(&Some(!needs_all)) {
        true => Some(!needs_all),
        false => (!verdicts.contains(&None)).then_some(needs_all),
    }
}

fn holds(left: &Operand, comparison: Comparison, right: &Operand) -> Verdict {
    use Operand::{Given, Member, MissingClaim};
    let (one, other, kind) = match (left, right) {
        (MissingClaim, _) | (_, MissingClaim) => return Some(false),
        (Given(_), Member(..)) => return holds(right, comparison.mirrored(), left),
        (Member(one, sample, kind), Given(other)) => {
            if !other.is_null() && discriminant(sample.as_ref()?) != discriminant(other) {
                return Some(false);
            }
            (one, other, *kind)
        }
        (Member(one, _, kind), Member(other, ..)) => (one, other, *kind),
        (Given(one), Given(other)) => (one, other, None),
    };
    let order = match (one, other) {
        (Value::Null, _) | (_, Value::Null) => {
            let is_equal = comparison == Comparison::Equal;
            return Some(comparison.is_equality() && (one == other) == is_equal);
        }
        _ if discriminant(one) != discriminant(other) => return Some(false),
        _ if kind == Some(Kind::Timestamp) => compare(&in_utc(one, 0)?, &in_utc(other, 0)?),
        _ if let Some(Kind::Fractional(places)) = kind => {
            compare(&in_utc(one, places)?, &in_utc(other, places)?)
        }
        // A decimal that travels as text.
        (Value::String(one), Value::String(other)) if kind == Some(Kind::DecimalString) => {
            one.parse::<f64>().ok()?.total_cmp(&other.parse().ok()?)
        }
        _ => compare(one, other),
    };
    Some(comparison.holds(order))
}
