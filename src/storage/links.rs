//! Follows the links of a relationship when the place that holds them changes.
//!
//! A to-one column or a join table holds links, and up to two members show them. Whatever a member
//! showed before, it shows afterwards, wherever that is now kept, unless it has only turned from one
//! holder that stays to another.

use std::mem::discriminant;

use super::model::{Key, Kind, Member, StoredModel, Table};
use super::names::{OWNER_COLUMN, TARGET_COLUMN};

/// Links that must be copied into a to-one or a join table of the new model.
pub(super) struct Transfer<'m> {
    pub(super) table: &'m Table,
    pub(super) into: &'m Member,
    sources: Vec<Source<'m>>,
    /// Whether links from two places come together.
    merges: bool,
}

/// A to-one or a join table of the old model.
#[derive(Clone, Copy)]
struct Source<'m> {
    table: &'m Table,
    holder: &'m Member,
    backwards: bool,
}

impl<'m> Source<'m> {
    /// Where the old model keeps what this member shows.
    fn of(old: &'m StoredModel, table: Key, member: Key) -> Option<Self> {
        let table = old.get(table)?;
        let holder = table.get(member)?;
        match holder.kind {
            Kind::Inverse { target, of } => Some(Self::of(old, target, of)?.reversed()),
            _ => Some(Self {
                table,
                holder,
                backwards: false,
            }),
        }
    }

    fn reversed(self) -> Self {
        Self {
            backwards: !self.backwards,
            ..self
        }
    }

    /// Whether the new model keeps these links where they are.
    fn stays(self, new: &StoredModel) -> bool {
        let now = new
            .get(self.table.key)
            .and_then(|it| it.get(self.holder.key));
        now.is_some_and(|now| discriminant(&now.kind) == discriminant(&self.holder.kind))
    }

    fn is_to_one(self) -> bool {
        self.holder.kind.is_column() && !self.backwards
    }

    fn select(self) -> String {
        let name = self.holder.name.as_str();
        let (mut ends, from) = if self.holder.kind.is_column() {
            let from = format!(r#""{}" WHERE "{name}" IS NOT NULL"#, self.table.name);
            (["id", name], from)
        } else {
            ([OWNER_COLUMN, TARGET_COLUMN], format!(r#""{name}""#))
        };
        if self.backwards {
            ends.reverse();
        }
        let [owner, target] = ends;
        format!(r#"SELECT "{owner}" AS {OWNER_COLUMN}, "{target}" AS {TARGET_COLUMN} FROM {from}"#)
    }
}

/// The members of `target` that read this holder backwards.
pub(super) fn inverses<'m>(target: &'m Table, holder: &Member) -> impl Iterator<Item = &'m Member> {
    let key = holder.key;
    (target.members.iter())
        .filter(move |it| matches!(it.kind, Kind::Inverse { of, .. } if of == key))
}

pub(super) fn transfers<'m>(old: &'m StoredModel, new: &'m StoredModel) -> Vec<Transfer<'m>> {
    let members = (new.tables.iter()).flat_map(|it| it.members.iter().map(move |own| (it, own)));
    Vec::from_iter(members.filter_map(|(table, into)| transfer(old, new, table, into)))
}

fn transfer<'m>(
    old: &'m StoredModel,
    new: &'m StoredModel,
    table: &'m Table,
    into: &'m Member,
) -> Option<Transfer<'m>> {
    let (Kind::ToOne { target, .. } | Kind::Join { target }) = into.kind else {
        return None;
    };
    let seen_back =
        inverses(new.get(target)?, into).filter_map(|it| Source::of(old, target, it.key));
    let mut sources = Vec::from_iter(Source::of(old, table.key, into.key));
    sources.extend(seen_back.map(Source::reversed));
    sources.dedup_by_key(|source| (source.holder.key, source.backwards));
    let merges = (sources.iter()).any(|it| it.holder.key == into.key && it.stays(new));
    sources.retain(|source| !(merges && source.stays(new)));
    (!sources.is_empty()).then_some(Transfer {
        table,
        into,
        merges: merges || sources.len() > 1,
        sources,
    })
}

impl Transfer<'_> {
    /// How the links that a resource has can change.
    pub(super) fn cost(&self) -> Option<String> {
        let resource = &self.table.resource;
        let single = !self.merges && self.sources.iter().all(|source| source.is_to_one());
        if self.into.kind.is_column() && !single {
            Some(format!(
                "each {resource} keeps one of its links, and loses any others"
            ))
        } else {
            (self.merges).then(|| format!("each {resource} also gets the links of the other end"))
        }
    }

    fn stash(&self) -> String {
        format!("eads_links_{}", self.into.key.0)
    }

    /// Copies the links while the old tables stand.
    pub(super) fn set_aside(&self) -> [String; 2] {
        let stash = self.stash();
        let selects = Vec::from_iter(self.sources.iter().map(|source| source.select()));
        let selects = selects.join("\n    UNION ");
        [
            format!("CREATE TEMPORARY TABLE {stash} AS\n    {selects}"),
            format!("CREATE INDEX {stash}__idx ON {stash} ({OWNER_COLUMN})"),
        ]
    }

    /// The value of a to-one in a row of its table: the oldest of the linked resources.
    pub(super) fn oldest(&self, target: &Table) -> String {
        let (stash, table, target) = (self.stash(), &self.table.name, &target.name);
        format!(
            r#"(SELECT eads_target."id" FROM {stash}
        JOIN "{target}" AS eads_target ON eads_target."id" = {stash}.{TARGET_COLUMN}
        WHERE {stash}.{OWNER_COLUMN} = "{table}"."id" ORDER BY eads_target."seq" LIMIT 1)"#
        )
    }

    /// Fills the join table, where the destination is one, and drops the copy.
    pub(super) fn finish(&self) -> impl Iterator<Item = String> {
        let (stash, join) = (self.stash(), &self.into.name);
        let fill = format!(
            r#"INSERT INTO "{join}" ("{OWNER_COLUMN}", "{TARGET_COLUMN}")
    SELECT {OWNER_COLUMN}, {TARGET_COLUMN} FROM {stash} WHERE TRUE ON CONFLICT DO NOTHING"#
        );
        let fill = (!self.into.kind.is_column()).then_some(fill);
        fill.into_iter().chain([format!("DROP TABLE {stash}")])
    }
}
