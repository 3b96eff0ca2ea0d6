//! A stored model as plain tables and columns, which is all that a dialect needs to know.

use std::collections::BTreeMap;

use super::model::{Attribute, ColumnType, CompoundIndex, Key, Kind, Member, StoredModel, Table};
use super::names::{OWNER_COLUMN, TARGET_COLUMN};
use super::sql::{Dialect, literal};
use crate::model::resources::{Indexing, OnDelete};

pub(super) type Schema<'m> = BTreeMap<Key, Relation<'m>>;

/// A table in SQL. A join table has the key of its to-many.
pub(super) struct Relation<'m> {
    pub(super) key: Key,
    pub(super) name: &'m str,
    pub(super) role: Role,
    pub(super) comment: String,
    /// Without the four that every resource has.
    pub(super) columns: Vec<Column<'m>>,
    pub(super) indexes: &'m [CompoundIndex],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Resource,
    Join,
}

pub(super) struct Column<'m> {
    pub(super) key: Key,
    pub(super) name: &'m str,
    pub(super) comment: Option<String>,
    pub(super) holds: Attribute,
    pub(super) reference: Option<Reference<'m>>,
}

#[derive(Clone, Copy)]
pub(super) struct Reference<'m> {
    pub(super) table: &'m Table,
    pub(super) on_delete: OnDelete,
}

pub(super) fn lower(model: &StoredModel) -> Schema<'_> {
    let mut relations = Vec::new();
    for table in &model.tables {
        relations.push(Relation {
            key: table.key,
            name: &table.name,
            role: Role::Resource,
            comment: format!("One row for each {}.", table.resource),
            columns: Vec::from_iter(table.members.iter().filter_map(|it| column(model, it))),
            indexes: &table.indexes,
        });
        relations.extend(table.members.iter().filter_map(|it| join(model, table, it)));
    }
    relations.into_iter().map(|it| (it.key, it)).collect()
}

fn column<'m>(model: &'m StoredModel, member: &'m Member) -> Option<Column<'m>> {
    let (holds, reference) = match member.kind {
        Kind::Attribute(ref attribute) => (attribute.clone(), None),
        Kind::ToOne {
            target,
            required,
            on_delete,
        } => {
            let table = model.get(target)?;
            let reference = Reference { table, on_delete };
            (an_id(required, Indexing::Indexed), Some(reference))
        }
        Kind::Join { .. } | Kind::Inverse { .. } => return None,
    };
    let comment = match holds.value {
        value if value.is_json() => Some(format!("{}, as JSON", member.field)),
        _ => (member.field != member.name).then(|| member.field.clone()),
    };
    Some(Column {
        key: member.key,
        name: &member.name,
        comment,
        holds,
        reference,
    })
}

fn join<'m>(model: &'m StoredModel, owner: &'m Table, member: &'m Member) -> Option<Relation<'m>> {
    let Kind::Join { target } = member.kind else {
        return None;
    };
    let end = |key, name, table, index| Column {
        key: Key(key),
        name,
        comment: None,
        holds: an_id(true, index),
        reference: Some(Reference {
            table,
            on_delete: OnDelete::Cascade,
        }),
    };
    Some(Relation {
        key: member.key,
        name: &member.name,
        role: Role::Join,
        comment: format!("The `{}` of each {}.", member.field, owner.resource),
        columns: vec![
            end(0, OWNER_COLUMN, owner, Indexing::None),
            end(1, TARGET_COLUMN, model.get(target)?, Indexing::Indexed),
        ],
        indexes: &[],
    })
}

fn an_id(required: bool, index: Indexing) -> Attribute {
    Attribute {
        value: ColumnType::Text,
        required,
        default: None,
        choices: Vec::new(),
        index,
        long: false,
        abridged: false,
        searched: false,
    }
}

impl<'m> Relation<'m> {
    pub(super) fn get(&self, key: Key) -> Option<&Column<'m>> {
        self.columns.iter().find(|column| column.key == key)
    }

    /// The earlier and the present name of each column that `earlier` has too.
    pub(super) fn column_names(&self, earlier: &Self) -> impl Iterator<Item = (&'m str, &'m str)> {
        (self.columns.iter())
            .filter_map(|column| Some((earlier.get(column.key)?.name, column.name)))
    }
}

impl Column<'_> {
    /// `IN (…)` with the values of an enum.
    pub(super) fn choices(&self, dialect: Dialect) -> Option<String> {
        let Attribute { value, choices, .. } = &self.holds;
        let literals = choices.iter().filter_map(|it| literal(dialect, *value, it));
        let list = Vec::from_iter(literals).join(", ");
        (!list.is_empty()).then(|| format!("IN ({list})"))
    }

    pub(super) fn default(&self, dialect: Dialect) -> Option<String> {
        literal(dialect, self.holds.value, self.holds.default.as_ref()?)
    }

    pub(super) fn not_null(&self) -> &'static str {
        if self.holds.required { " NOT NULL" } else { "" }
    }
}

impl Reference<'_> {
    /// A restriction is left as NO ACTION, which unlike RESTRICT lets a row refer to itself.
    pub(super) fn clause(self) -> String {
        let action = match self.on_delete {
            OnDelete::Restrict => "",
            OnDelete::Clear => " ON DELETE SET NULL",
            OnDelete::Cascade => " ON DELETE CASCADE",
        };
        format!(r#"REFERENCES "{}" ("id"){action}"#, self.table.name)
    }
}

/// An index or a constraint. It stays while all of this is the same, and is made anew otherwise.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Fixture {
    pub(super) relation: Key,
    /// Each with its type, and the table that it refers to.
    columns: Vec<(Key, ColumnType, Option<Key>)>,
    pub(super) create: String,
    pub(super) drop: String,
}

impl Fixture {
    pub(super) fn new(
        on: &Relation<'_>,
        columns: &[&Column<'_>],
        create: String,
        drop: String,
    ) -> Self {
        let identity =
            |it: &&Column<'_>| (it.key, it.holds.value, it.reference.map(|to| to.table.key));
        Self {
            relation: on.key,
            columns: columns.iter().map(identity).collect(),
            create,
            drop,
        }
    }

    /// `definition` is what follows the table's name.
    pub(super) fn index(
        on: &Relation<'_>,
        column: &Column<'_>,
        purpose: IndexPurpose,
        definition: &str,
    ) -> Self {
        let (unique, suffix) = match purpose {
            IndexPurpose::Unique => ("UNIQUE ", "key"),
            IndexPurpose::Search => ("", "idx"),
            IndexPurpose::Ascending => ("", "asc"),
            IndexPurpose::Descending => ("", "desc"),
        };
        let (table, name) = (on.name, super::names::derived(on.name, column.name, suffix));
        let create = format!(r#"CREATE {unique}INDEX "{name}" ON "{table}" {definition}"#);
        Self::new(on, &[column], create, format!(r#"DROP INDEX "{name}""#))
    }

    /// The indexes over several columns. `entry` is what a dialect keeps of a column that may be
    /// too long, and `tie` what it needs to give equal rows in the order of creation.
    pub(super) fn compound(
        on: &Relation<'_>,
        entry: fn(&Column<'_>) -> String,
        tie: &str,
    ) -> Vec<Self> {
        let fixture = |index: &CompoundIndex| {
            let columns = Vec::from_iter(index.members.iter().filter_map(|key| on.get(*key)));
            let entries = columns
                .iter()
                .map(|it| match index.hashed.contains(&it.key) {
                    true => entry(it),
                    false => format!(r#""{}""#, it.name),
                });
            let entries = Vec::from_iter(entries).join(", ");
            let (unique, suffix, tie) = match index.unique {
                true => ("UNIQUE ", "keys", ""),
                false => ("", "idxs", tie),
            };
            let label = super::names::label(&Vec::from_iter(columns.iter().map(|it| it.name)));
            let (table, name) = (on.name, super::names::derived(on.name, &label, suffix));
            let create = format!(r#"CREATE {unique}INDEX "{name}" ON "{table}" ({entries}{tie})"#);
            Self::new(on, &columns, create, format!(r#"DROP INDEX "{name}""#))
        };
        on.indexes.iter().map(fixture).collect()
    }
}

#[derive(Clone, Copy)]
pub(super) enum IndexPurpose {
    Unique,
    Search,
    Ascending,
    Descending,
}
