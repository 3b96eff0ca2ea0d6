//! What a database says of its own structure, in one form for both databases.
//!
//! Reading it changes nothing and needs no right on any table. Every name, type and comment is
//! text that someone else wrote.

mod declared;
pub mod drift;
mod kinds;
mod postgres;
#[cfg(feature = "sqlite")]
mod sqlite;
mod tokens;

use serde_json::Value;

use super::{Access, CommandError, Database, Dialect, Location, Options, Session};
use crate::Result;

/// The part of a catalogue to read. SQLite has one schema, which is always read whole.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// The schemas to read beside those of the connection's search path.
    pub schemas: Vec<String>,
    /// The names of the tables to read. Empty stands for all.
    pub tables: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Catalogue {
    pub dialect: Dialect,
    /// The schemas in which a table without one is looked for, in order.
    pub search_path: Vec<String>,
    /// The names of all schemas but the database's own, whether they were read or not.
    pub schemas: Vec<String>,
    /// In the order of their schemas and names.
    pub tables: Vec<Table>,
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub schema: String,
    pub name: String,
    pub kind: TableKind,
    pub comment: Option<String>,
    pub columns: Vec<Column>,
    /// The columns of the primary key, in its order.
    pub key: Vec<String>,
    /// The indexes that keep plain columns unique in all rows, that of the key among them.
    pub unique: Vec<Constraint>,
    /// Only PostgreSQL lists these.
    pub checks: Vec<Constraint>,
    pub foreign_keys: Vec<ForeignKey>,
    pub can_delete: bool,
    pub has_row_security: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum TableKind {
    #[default]
    Table,
    /// A view, a materialized view or a foreign table, none of which has a key.
    View,
    /// It holds some of the rows of the table with this name.
    Partition(String),
    /// It is the bookkeeping of an extension or of a virtual table.
    Internal,
    /// Its columns cannot be read, for this reason.
    Broken(String),
}

#[derive(Clone, Debug)]
pub struct Column {
    pub name: String,
    /// The type as the database spells it.
    pub declared: String,
    /// A domain has the type that it is based on.
    pub value: Type,
    /// The only texts that a `CHECK` of the form `column IN (…)` lets it hold.
    pub choices: Option<Vec<String>>,
    pub nullable: bool,
    pub fill: Fill,
    pub comment: Option<String>,
    pub rights: Rights,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Boolean,
    Integer {
        bits: u8,
    },
    Float {
        bits: u8,
    },
    /// Its digits in all and after the point, if it limits them.
    Decimal(Option<(u32, u32)>),
    /// Its greatest length, if it has one.
    Text {
        length: Option<u32>,
    },
    Uuid,
    Date,
    Timestamp {
        has_zone: bool,
    },
    Interval,
    Json,
    Bytes,
    Enum(Vec<String>),
    Array(Box<Type>),
    /// Any other type, and in SQLite a column without one.
    Other,
}

/// What a column holds when an insert leaves it out.
#[derive(Clone, Debug, PartialEq)]
pub enum Fill {
    Null,
    /// A default that is a string, a number or a boolean, as the SQL has it.
    Constant(Value),
    /// Any other default.
    Expression,
    /// The next number of a sequence, which a statement can override.
    Counter,
    /// What the database works out, and no statement can set.
    Generated,
}

/// What the connection may do with a column. A view that takes no writes gives no right to them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rights {
    pub select: bool,
    pub insert: bool,
    pub update: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint {
    pub name: String,
    pub columns: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ForeignKey {
    /// SQLite does not tell it.
    pub name: Option<String>,
    pub columns: Vec<String>,
    pub target_schema: String,
    pub target: String,
    /// In the order of `columns`.
    pub target_columns: Vec<String>,
    pub on_delete: Action,
}

/// What deleting a row does to those that refer to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Restrict,
    Cascade,
    SetNull,
    SetDefault,
}

impl Catalogue {
    /// Connects for just this. An SQLite file is opened for reading, and never created.
    pub async fn read(url: &str, scope: &Scope) -> Result<Self, CommandError> {
        match Location::of(url)? {
            #[cfg(feature = "sqlite")]
            Location::File(path) => sqlite::read(path.as_ref()),
            _ => {
                let database = Database::open(url, Options::default()).await?;
                let catalogue = database.catalogue(scope).await;
                database.close().await;
                catalogue
            }
        }
    }

    /// The table that a statement would find by this name.
    pub fn table(&self, schema: Option<&str>, name: &str) -> Option<&Table> {
        let within = |schema: &str| {
            let mut tables = self.tables.iter();
            tables.find(|it| self.is_same(&it.name, name) && self.is_same(&it.schema, schema))
        };
        match schema {
            Some(schema) => within(schema),
            None => self.search_path.iter().find_map(|schema| within(schema)),
        }
    }

    /// The column that a statement would find by this name.
    pub fn column<'t>(&self, table: &'t Table, name: &str) -> Option<&'t Column> {
        table.columns.iter().find(|it| self.is_same(&it.name, name))
    }

    /// Whether two quoted names are one to the database.
    pub fn is_same(&self, one: &str, other: &str) -> bool {
        match self.dialect {
            Dialect::Sqlite => one.eq_ignore_ascii_case(other),
            Dialect::Postgres => one == other,
        }
    }
}

impl Table {
    /// Whether the database keeps two rows from having the same values in all of these columns.
    pub fn is_unique(&self, columns: &[&str]) -> bool {
        let sets = self.unique.iter().map(|index| &index.columns);
        (sets.chain([&self.key]))
            .any(|set| !set.is_empty() && set.iter().all(|it| columns.contains(&it.as_str())))
    }
}

impl Column {
    /// Whether an insert fails without it.
    pub fn is_required(&self) -> bool {
        !self.nullable && self.fill == Fill::Null
    }
}

impl Database {
    pub async fn catalogue(&self, scope: &Scope) -> Result<Catalogue, CommandError> {
        match &self.0 {
            #[cfg(feature = "sqlite")]
            super::Backend::Sqlite(file) => sqlite::read(file.path()),
            _ => {
                let task = format!("cannot read the catalogue of {}", self.describe());
                let read = postgres::read(&mut self.session(Access::Read), scope).await;
                read.map_err(|error| CommandError::from(error).during(task))
            }
        }
    }
}

impl Session {
    /// The tables of the service's schema, but for the bookkeeping of eads-gen and of the database.
    pub(crate) async fn table_names(&mut self) -> Result<Vec<String>> {
        let sql = match self.dialect() {
            Dialect::Sqlite => {
                "SELECT name FROM pragma_table_list
                 WHERE schema = 'main' AND type IN ('table', 'virtual') AND name NOT GLOB 'sqlite_*'"
            }
            // Neither a partition, nor a table that came with an extension.
            Dialect::Postgres => {
                "SELECT relname FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
                 WHERE nspname = current_schema() AND relkind IN ('r', 'p') AND NOT relispartition
                 AND NOT EXISTS (SELECT FROM pg_depend
                     WHERE classid = c.tableoid AND objid = c.oid AND deptype = 'e')"
            }
        };
        let mut names: Vec<String> = self.query_all(sql, &[], |row| row.get(0)).await?;
        names.retain(|name| !name.starts_with("eads_"));
        names.sort();
        Ok(names)
    }
}
