//! Says in words what changes between two stored models, and what that can cost.

use std::fmt;

use serde_json::Value;

use super::links::{Transfer, inverses};
use super::model::{Attribute, ColumnType, Kind, Member, StoredModel, Table};
use super::renumber;
use super::sql::one_line;
use crate::model::resources::{Indexing, OnDelete};

pub(super) struct Change {
    /// Such as "Add `things.colour`".
    pub(super) title: String,
    /// What happens to stored values, if any can be dropped or altered.
    cost: Option<String>,
    /// The rename that may have been meant.
    hint: Option<String>,
}

impl Change {
    fn safe(title: String) -> Self {
        Self::new(title, None)
    }

    fn new(title: String, cost: Option<String>) -> Self {
        Self {
            title,
            cost,
            hint: None,
        }
    }

    fn or_renamed(self, old: &str, new: Option<&str>) -> Self {
        let hint = |new| format!("If it is now `{new}`, give that `x-eads-renamed-from: {old}`.");
        Self {
            hint: new.map(hint),
            ..self
        }
    }

    pub(super) fn loss(&self) -> Option<String> {
        self.cost.as_ref().map(|_| match &self.hint {
            Some(hint) => one_line(&format!("{self} {hint}")),
            None => one_line(&self.to_string()),
        })
    }
}

impl fmt::Display for Change {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cost {
            Some(cost) => write!(formatter, "{}: {cost}.", self.title),
            None => write!(formatter, "{}.", self.title),
        }
    }
}

pub(super) fn describe(
    old: &StoredModel,
    new: &StoredModel,
    moves: &[Transfer<'_>],
) -> Vec<Change> {
    let added = Vec::from_iter(new.tables.iter().filter(|it| old.get(it.key).is_none()));
    let mut changes = Vec::from_iter(
        added
            .iter()
            .map(|it| Change::safe(format!("Add `{}`", it.collection))),
    );
    for before in &old.tables {
        match new.get(before.key) {
            Some(after) => {
                changes.extend(table_changes(before, after));
                changes.extend(member_changes((old, new), before, after));
            }
            None => changes.push(removed_table(before, &added)),
        }
    }
    changes.extend(moves.iter().map(|transfer| {
        let (table, field) = (transfer.table, &transfer.into.field);
        let cost = format!(
            "each {} keeps one of its links, and loses any others",
            table.resource
        );
        let title = format!("Move the links of `{}.{field}`", table.collection);
        Change::new(title, transfer.is_lossy().then_some(cost))
    }));
    changes
}

fn removed_table(table: &Table, added: &[&Table]) -> Change {
    let shared = |other: &Table| {
        let has = |member: &&Member| other.members.iter().any(|it| it.field == member.field);
        table.members.iter().filter(has).count()
    };
    let likeliest = added.iter().max_by_key(|other| shared(other));
    let likely = likeliest.filter(|other| added.len() == 1 || shared(other) > 0);
    let cost = format!("every stored {} is deleted", table.resource);
    Change::new(format!("Remove `{}`", table.collection), Some(cost))
        .or_renamed(&table.resource, likely.map(|other| other.resource.as_str()))
}

fn table_changes(old: &Table, new: &Table) -> impl Iterator<Item = Change> {
    let (was, is) = (&old.collection, &new.collection);
    let renamed = (was != is).then(|| Change::safe(format!("Rename `{was}` to `{is}`")));
    let renumbered = renumber::is_needed(old, new).then(|| {
        let cost = "each id that is not of the new kind is replaced, so its URL changes";
        Change::new(format!("Change the ids of `{is}`"), Some(cost.to_owned()))
    });
    renamed.into_iter().chain(renumbered)
}

fn member_changes(models: (&StoredModel, &StoredModel), old: &Table, new: &Table) -> Vec<Change> {
    let path = |member: &Member| format!("`{}.{}`", new.collection, member.field);
    let added = Vec::from_iter(new.members.iter().filter(|it| old.get(it.key).is_none()));
    let mut changes = Vec::from_iter(
        added
            .iter()
            .map(|it| Change::safe(format!("Add {}", path(it)))),
    );
    for before in &old.members {
        let Some(after) = new.get(before.key) else {
            let cost = removal_cost(models, before, &added);
            let change = Change::new(format!("Remove {}", path(before)), cost);
            changes.push(change.or_renamed(&before.field, successor(before, &added)));
            continue;
        };
        if before.field != after.field {
            changes.push(Change::safe(format!(
                "Rename {} to `{}`",
                path(before),
                after.field
            )));
        }
        changes.extend(match (&before.kind, &after.kind) {
            (Kind::Attribute(was), Kind::Attribute(is)) => attribute_changes(&path(after), was, is),
            (was, is) => relationship_changes(&path(after), was, is),
        });
    }
    changes
}

/// Links outlive a member for as long as the one at their other end shows them.
fn removal_cost(
    (old, new): (&StoredModel, &StoredModel),
    member: &Member,
    added: &[&Member],
) -> Option<String> {
    let namesake = added.iter().any(|other| other.field == member.field);
    let reason = if namesake {
        ", since they do not fit what it has become"
    } else {
        ""
    };
    let Some(target) = member.kind.target() else {
        return Some(format!("its stored values are deleted{reason}"));
    };
    let stays = |key| new.get(target).and_then(|table| table.get(key)).is_some();
    let shown = match member.kind {
        Kind::Inverse { of, .. } => stays(of),
        _ => inverses(old.get(target)?, member).any(|inverse| stays(inverse.key)),
    };
    (!shown).then(|| format!("its stored links are deleted{reason}"))
}

/// The new member that is most like a removed one: of its type if possible, and then by name.
fn successor<'m>(removed: &Member, added: &[&'m Member]) -> Option<&'m str> {
    let scored = added.iter().filter_map(|other| {
        let same_type = match (&removed.kind, &other.kind) {
            (Kind::Attribute(was), Kind::Attribute(is)) => was.value == is.value,
            _ => true,
        };
        let likeness = strsim::jaro_winkler(&removed.field, &other.field);
        let possible = removed.kind.target() == other.kind.target() && other.renamed_from.is_none();
        (possible && (same_type || likeness > 0.8)).then_some((
            f64::from(u8::from(same_type)) + likeness,
            other.field.as_str(),
        ))
    });
    let best = scored.max_by(|(one, _), (other, _)| one.total_cmp(other));
    best.map(|(_, field)| field)
}

fn attribute_changes(path: &str, was: &Attribute, is: &Attribute) -> Vec<Change> {
    let fate = match (&is.default, is.required) {
        (_, false) => "is cleared".to_owned(),
        (Some(default), true) => format!("becomes {default}"),
        (None, true) => "stops the migration".to_owned(),
    };
    let mut changes = Vec::new();
    if was.value != is.value {
        let (from, to) = (was.value.noun(), is.value.noun());
        let widens = was.value.is_json() && is.value == ColumnType::Json
            || (was.value, is.value) == (ColumnType::Date, ColumnType::Text);
        let cost = format!("its stored values are converted, and one that cannot be {fate}");
        changes.push(Change::new(
            format!("Change {path} from {from} to {to}"),
            (!widens).then_some(cost),
        ));
    }
    if was.choices != is.choices {
        let gone = was.choices.iter().filter(|it| !is.choices.contains(it));
        let cost = match Vec::from_iter(gone.map(Value::to_string)).join(" or ") {
            listed if listed.is_empty() => format!("a stored value that is not listed {fate}"),
            listed => format!("a stored {listed} {fate}"),
        };
        changes.push(Change::new(
            format!("Change the enum of {path}"),
            is.narrows(was).then_some(cost),
        ));
    }
    if was.required != is.required {
        let default = is.default.as_ref().filter(|_| is.required);
        let cost = default.map(|_| format!("an unset value {fate}"));
        changes.push(Change::new(requirement(path, is.required), cost));
    }
    if (was.index, was.long) != (is.index, is.long) {
        changes.push(Change::safe(match is.index {
            Indexing::None => format!("Drop the index of {path}"),
            Indexing::Indexed => format!("Index {path}"),
            Indexing::Unique => format!("Make {path} unique"),
        }));
    }
    changes
}

fn relationship_changes(path: &str, was: &Kind, is: &Kind) -> Vec<Change> {
    let rules = |kind: &Kind| match *kind {
        Kind::ToOne {
            required,
            on_delete,
            ..
        } => Some((required, on_delete)),
        _ => None,
    };
    let titles = match (rules(was), rules(is)) {
        (None, None) => Vec::new(),
        (None, Some(_)) => vec![format!("Make {path} to-one")],
        (Some(_), None) => vec![format!("Make {path} to-many")],
        (Some(was), Some((required, on_delete))) => {
            let action = match on_delete {
                OnDelete::Restrict => "restrict",
                OnDelete::Clear => "clear",
                OnDelete::Cascade => "cascade",
            };
            let required = (was.0 != required).then(|| requirement(path, required));
            let action = (was.1 != on_delete).then(|| format!("Make {path} {action} on delete"));
            required.into_iter().chain(action).collect()
        }
    };
    titles.into_iter().map(Change::safe).collect()
}

fn requirement(path: &str, required: bool) -> String {
    format!(
        "Make {path} {}",
        if required { "required" } else { "optional" }
    )
}
