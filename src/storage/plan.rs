//! Plans the migration between two stored models, and holds the steps that both dialects share.

use std::collections::HashSet;

use super::changes::{self, Change};
use super::convert::convert;
use super::links::{self, Transfer};
use super::model::StoredModel;
use super::schema::{self, Column, Fixture, Relation, Role, Schema};
use super::sql::{Dialect, Script, one_line, rename_steps};
use super::{names, postgres, renumber, sqlite};

/// One step of a database's history, for both databases.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Migration {
    /// A part of the files' names, such as `add_things_colour`.
    pub name: String,
    pub sqlite: String,
    pub postgres: String,
    /// Each way in which it can drop or alter stored values, as a sentence.
    pub losses: Vec<String>,
    /// Each way in which stored rows can stop it, as a sentence.
    pub obstacles: Vec<String>,
}

/// `None` when the same database serves both models. `next` must have been made from `previous`.
pub fn plan(previous: Option<&StoredModel>, next: &StoredModel) -> Option<Migration> {
    let none = StoredModel::default();
    let old = previous.unwrap_or(&none);
    let step = Step {
        old_model: old,
        new_model: next,
        old: schema::lower(old),
        new: schema::lower(next),
        transfers: links::transfers(old, next),
    };
    let (sqlite, postgres) = (sqlite::script(&step), postgres::script(&step));
    if sqlite.is_empty() && postgres.is_empty() {
        return None;
    }
    let changes = changes::describe(old, next, &step.transfers);
    let upkeep = changes::upkeep(old, next);
    let heading = heading(changes.iter().chain(&upkeep));
    let name = name(if changes.is_empty() {
        &upkeep
    } else {
        &changes
    });
    let file = |body: String| match body.as_str() {
        "" => format!("{heading}\n-- This database needs no change.\n"),
        _ => format!("{heading}{body}"),
    };
    Some(Migration {
        name: previous.map_or("initial".to_owned(), |_| name),
        sqlite: file(sqlite),
        postgres: file(postgres),
        losses: Vec::from_iter(changes.iter().filter_map(Change::loss)),
        obstacles: Vec::from_iter(changes.iter().filter_map(Change::obstacle)),
    })
}

fn name(changes: &[Change]) -> String {
    let first = changes.first().map_or("change", |change| &change.title);
    let more = if changes.len() > 1 { "_and_more" } else { "" };
    format!("{}{more}", names::cut(&names::slug(first), 48))
}

fn heading<'c>(changes: impl Iterator<Item = &'c Change>) -> String {
    let lines = changes.map(|it| format!("-- {}\n", one_line(&it.to_string())));
    String::from_iter(lines)
        + "--\n-- The service runs this file in one transaction. Edit it only before it first runs.\n"
}

/// Two schemas, with the links that move between them.
pub(super) struct Step<'m> {
    old_model: &'m StoredModel,
    new_model: &'m StoredModel,
    pub(super) old: Schema<'m>,
    pub(super) new: Schema<'m>,
    transfers: Vec<Transfer<'m>>,
}

impl<'m> Step<'m> {
    pub(super) fn dropped(&self) -> impl Iterator<Item = &Relation<'m>> {
        (self.old.values()).filter(|relation| !self.new.contains_key(&relation.key))
    }

    pub(super) fn created(&self) -> impl Iterator<Item = &Relation<'m>> {
        (self.new.values()).filter(|relation| !self.old.contains_key(&relation.key))
    }

    /// Each relation that stays, as it was and as it will be.
    pub(super) fn kept(&self) -> impl Iterator<Item = (&Relation<'m>, &Relation<'m>)> {
        (self.new.values()).filter_map(|relation| Some((self.old.get(&relation.key)?, relation)))
    }

    /// The steps that rename the relations of some roles, as `(from, to)`.
    pub(super) fn renames(&self, among: fn(Role) -> bool) -> Vec<(String, String)> {
        let chosen = self.kept().filter(|(old, _)| among(old.role));
        rename_steps(chosen.map(|(old, new)| (old.name, new.name)))
    }

    /// What must be done while the tables still have their old names and columns.
    pub(super) fn prepare(&self, dialect: Dialect, script: &mut Script) {
        for new in &self.new_model.tables {
            let old = self.old_model.get(new.key);
            if let Some(old) = old.filter(|old| renumber::is_needed(old, new)) {
                let comment = format!("Replace the ids of `{}` that no longer fit.", old.name);
                script.paragraph(
                    &comment,
                    renumber::statements(dialect, &self.old, old, new.ids),
                );
            }
        }
        let copies = self.transfers.iter().flat_map(Transfer::set_aside);
        script.paragraph("Set aside the links that move.", copies);
    }

    pub(super) fn finish_links(&self, script: &mut Script) {
        let statements = self.transfers.iter().flat_map(Transfer::finish);
        script.paragraph("Put the links that moved in their place.", statements);
    }

    /// The fixtures to drop from the tables that stay, and those to create.
    pub(super) fn fixtures(
        &self,
        of: fn(&Relation<'_>, &Column<'_>) -> Vec<Fixture>,
        of_table: fn(&Relation<'_>) -> Vec<Fixture>,
        remade: impl Fn(&Fixture) -> bool,
    ) -> (Vec<String>, Vec<String>) {
        let all = |schema: &Schema<'_>| {
            let columns = (schema.values()).flat_map(|it| it.columns.iter().map(move |c| (it, c)));
            let of_columns = columns.flat_map(|(relation, column)| of(relation, column));
            Vec::from_iter(of_columns.chain(schema.values().flat_map(of_table)))
        };
        let (old, new) = (all(&self.old), all(&self.new));
        let (had, has): (HashSet<_>, HashSet<_>) = (old.iter().collect(), new.iter().collect());
        let stale = (old.iter())
            .filter(|it| self.new.contains_key(&it.relation) && !remade(it) && !has.contains(it));
        let fresh = new.iter().filter(|it| remade(it) || !had.contains(it));
        (
            stale.map(|it| it.drop.clone()).collect(),
            fresh.map(|it| it.create.clone()).collect(),
        )
    }

    /// What an existing row gets in a column, where that is not what it has: for a new column,
    /// not `NULL`. `earlier` is the column as it was, with the name by which to read it.
    pub(super) fn refill(
        &self,
        dialect: Dialect,
        relation: &Relation<'_>,
        column: &Column<'_>,
        earlier: Option<(&Column<'_>, &str)>,
    ) -> Option<String> {
        let moved = (self.transfers.iter())
            .find(|it| it.table.key == relation.key && it.into.key == column.key)
            .zip(column.reference)
            .map(|(transfer, reference)| transfer.oldest(reference.table));
        let Some((earlier, name)) = earlier else {
            return moved.or_else(|| column.default(dialect));
        };
        let (was, is) = (&earlier.holds, &column.holds);
        let unchanged = format!(r#""{name}""#);
        let mut value = convert(dialect, was.value, is.value, &unchanged);
        if let Some(choices) = column.choices(dialect).filter(|_| is.narrows(was)) {
            let any = value.as_ref().unwrap_or(&unchanged);
            value = Some(format!("CASE WHEN {any} {choices} THEN {any} END"));
        }
        let may_be_unset = value.is_some() || !was.required;
        let default = column
            .default(dialect)
            .filter(|_| is.required && may_be_unset);
        match moved.or(default) {
            Some(other) => Some(format!("coalesce({}, {other})", value.unwrap_or(unchanged))),
            None => value,
        }
    }
}
