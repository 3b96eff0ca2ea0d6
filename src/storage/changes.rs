//! Says in words what changes between two stored models, and what that can cost.

use std::fmt;

use serde_json::Value;

use super::links::{Transfer, inverses};
use super::model::{Attribute, CompoundIndex, Key, Kind, Member, StoredModel, Table};
use super::sql::one_line;
use super::{convert, renumber};
use crate::model::resources::{Indexing, OnDelete};

pub(super) struct Change {
    /// Such as "Add `things.colour`".
    pub(super) title: String,
    /// What happens to stored values, if any can be dropped or altered.
    cost: Option<String>,
    /// The rename that may have been meant.
    hint: Option<String>,
    /// What in the stored rows stops the migration.
    obstacle: Option<&'static str>,
}

const ANY_ROW: &str = "there is a row, as it is required and has no default";
const UNSET: &str = "a row has no value for it";
const UNFIT: &str = "a stored value does not fit, as it is required and has no default";
const REPEATED: &str = "two rows have the same value";
const REPEATED_TOGETHER: &str = "two rows have the same values";

impl Change {
    fn safe(title: String) -> Self {
        Self::new(title, None)
    }

    fn new(title: String, cost: Option<String>) -> Self {
        Self {
            title,
            cost,
            hint: None,
            obstacle: None,
        }
    }

    fn stopped_by(self, obstacle: Option<&'static str>) -> Self {
        Self { obstacle, ..self }
    }

    fn or_renamed(self, old: &str, new: Option<&str>) -> Self {
        let hint = |new| format!("If it is now `{new}`, give that `x-eads-renamed-from: {old}`.");
        Self {
            hint: new.map(hint),
            ..self
        }
    }

    pub(super) fn obstacle(&self) -> Option<String> {
        let sentence = format!("{}: stops if {}.", self.title, self.obstacle?);
        Some(one_line(&sentence))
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
                changes.extend(table_changes(before, after, &added));
                changes.extend(member_changes((old, new), before, after));
                changes.extend(index_changes(before, after, moves));
            }
            None => changes.push(removed_table(before, &added)),
        }
    }
    changes.extend(moves.iter().map(|transfer| {
        let (table, field) = (transfer.table, &transfer.into.field);
        let title = format!("Move the links of `{}.{field}`", table.collection);
        Change::new(title, transfer.cost())
    }));
    changes
}

/// The indexes that an earlier eads-gen did not make, and that the spec did not change for.
pub(super) fn upkeep(old: &StoredModel, new: &StoredModel) -> Vec<Change> {
    let mut changes = Vec::new();
    for table in &new.tables {
        for member in table.members.iter().filter(|it| it.kind.is_abridged()) {
            let before = old.get(table.key).and_then(|it| it.get(member.key));
            if before.is_some_and(
                |it| matches!(&it.kind, Kind::Attribute(was) if was.long && !was.abridged),
            ) {
                let title = format!("Index `{}.{}` to sort", table.collection, member.field);
                changes.push(Change::safe(title));
            }
        }
    }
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

fn table_changes(old: &Table, new: &Table, added: &[&Table]) -> impl Iterator<Item = Change> {
    let (was, is) = (&old.collection, &new.collection);
    let cost = added
        .iter()
        .any(|it| it.collection == *was)
        .then(|| left_behind(&format!("`{was}`")));
    let renamed = (was != is).then(|| Change::new(format!("Rename `{was}` to `{is}`"), cost));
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
            .map(|it| Change::safe(format!("Add {}", path(it))).stopped_by(addition_obstacle(it))),
    );
    for before in &old.members {
        let Some(after) = new.get(before.key) else {
            let cost = removal_cost(models, before, &added);
            let change = Change::new(format!("Remove {}", path(before)), cost);
            changes.push(change.or_renamed(&before.field, successor(before, &added)));
            continue;
        };
        if before.field != after.field {
            let title = format!("Rename {} to `{}`", path(before), after.field);
            let cost = added
                .iter()
                .any(|it| it.field == before.field)
                .then(|| left_behind(&path(before)));
            changes.push(Change::new(title, cost));
        }
        changes.extend(match (&before.kind, &after.kind) {
            (Kind::Attribute(was), Kind::Attribute(is)) => attribute_changes(&path(after), was, is),
            (was, is) => relationship_changes(&path(after), was, is),
        });
    }
    changes
}

fn index_changes(old: &Table, new: &Table, moves: &[Transfer<'_>]) -> Vec<Change> {
    let title = |table: &Table, index: &CompoundIndex| {
        let members = index.members.iter().filter_map(|key| table.get(*key));
        let names = Vec::from_iter(members.map(|member| member.field.as_str()));
        format!("`{}` by {}", new.collection, names.join(" and "))
    };
    let may_be_altered = |key: &Key| match [old, new].map(|it| Some(&it.get(*key)?.kind)) {
        [Some(Kind::Attribute(was)), Some(Kind::Attribute(is))] => {
            was.value != is.value || is.narrows(was) || (is.required && !was.required)
        }
        _ => moves.iter().any(|transfer| transfer.into.key == *key),
    };
    let dropped = (old.indexes.iter().filter(|it| !new.indexes.contains(it)))
        .map(|it| Change::safe(format!("Drop the index of {}", title(old, it))));
    let made = new.indexes.iter().filter_map(|index| {
        let (name, is_new) = (title(new, index), !old.indexes.contains(index));
        let title = match (is_new, index.unique) {
            (true, true) => format!("Make {name} unique"),
            (true, false) => format!("Index {name}"),
            (false, true) if index.members.iter().any(may_be_altered) => {
                format!("Keep {name} unique")
            }
            (false, _) => return None,
        };
        Some(Change::safe(title).stopped_by(index.unique.then_some(REPEATED_TOGETHER)))
    });
    dropped.chain(made).collect()
}

/// A rename whose old name stays in the spec may have been meant as a copy.
fn left_behind(path: &str) -> String {
    format!("the spec still has {path}, which is left without its stored values")
}

fn addition_obstacle(member: &Member) -> Option<&'static str> {
    match &member.kind {
        Kind::Attribute(it) if it.default.is_none() => it.required.then_some(ANY_ROW),
        Kind::Attribute(it) => (it.index == Indexing::Unique).then_some(REPEATED),
        Kind::ToOne { required, .. } => required.then_some(UNSET),
        Kind::Join { .. } | Kind::Inverse { .. } => None,
    }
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
        let possible = removed.kind.target() == other.kind.target();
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
    let lacks_default = is.required && is.default.is_none();
    let repeated = (is.index == Indexing::Unique).then_some(REPEATED);
    let altering = |title, cost: Option<String>| {
        let obstacle = cost
            .as_ref()
            .and(lacks_default.then_some(UNFIT).or(repeated));
        Change::new(title, cost).stopped_by(obstacle)
    };
    let mut changes = Vec::new();
    if was.value != is.value {
        let (from, to) = (was.value.noun(), is.value.noun());
        let widens = convert::keeps_all(was.value, is.value);
        let cost = if convert::is_total(was.value, is.value) {
            "its stored values are converted".to_owned()
        } else {
            format!("its stored values are converted, and a value that does not convert {fate}")
        };
        changes.push(altering(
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
        changes.push(altering(
            format!("Change the enum of {path}"),
            is.narrows(was).then_some(cost),
        ));
    }
    if was.required != is.required {
        let default = is.default.as_ref().filter(|_| is.required);
        let cost = default.map(|_| format!("an unset value {fate}"));
        let obstacle = lacks_default.then_some(UNSET).or(default.and(repeated));
        changes.push(Change::new(requirement(path, is.required), cost).stopped_by(obstacle));
    }
    if was.searched != is.searched {
        let verb = if is.searched {
            "Search"
        } else {
            "Stop searching"
        };
        changes.push(Change::safe(format!("{verb} {path}")));
    }
    if (was.index, was.long) != (is.index, is.long) {
        let title = match is.index {
            Indexing::None => format!("Drop the index of {path}"),
            Indexing::Indexed => format!("Index {path}"),
            Indexing::Unique => format!("Make {path} unique"),
        };
        changes.push(Change::safe(title).stopped_by(repeated.filter(|_| was.index != is.index)));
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
    let demanding =
        |title, required: bool| Change::safe(title).stopped_by(required.then_some(UNSET));
    match (rules(was), rules(is)) {
        (None, None) => Vec::new(),
        (None, Some((required, _))) => vec![demanding(format!("Make {path} to-one"), required)],
        (Some(_), None) => vec![Change::safe(format!("Make {path} to-many"))],
        (Some(was), Some((required, on_delete))) => {
            let action = match on_delete {
                OnDelete::Restrict => "restrict",
                OnDelete::Clear => "clear",
                OnDelete::Cascade => "cascade",
            };
            let required =
                (was.0 != required).then(|| demanding(requirement(path, required), required));
            let action = (was.1 != on_delete).then(|| format!("Make {path} {action} on delete"));
            required
                .into_iter()
                .chain(action.map(Change::safe))
                .collect()
        }
    }
}

fn requirement(path: &str, required: bool) -> String {
    format!(
        "Make {path} {}",
        if required { "required" } else { "optional" }
    )
}
