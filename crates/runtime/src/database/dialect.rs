//! The SQL that differs between the two databases.

use crate::mapping::ColumnType;
use crate::resource::Resource;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialect {
    Sqlite,
    Postgres,
}

impl Dialect {
    /// What follows an expression to test that it is in the list bound to this parameter.
    pub fn in_list(self, parameter: usize) -> String {
        match self {
            Self::Sqlite => format!("IN (SELECT value FROM json_each(${parameter}))"),
            Self::Postgres => format!("= ANY(${parameter})"),
        }
    }

    /// Whether several processes are expected to serve one database.
    pub(crate) fn is_shared(self) -> bool {
        match self {
            Self::Sqlite => false,
            Self::Postgres => true,
        }
    }

    /// Whether each statement costs a round trip.
    pub(crate) fn is_remote(self) -> bool {
        match self {
            Self::Sqlite => false,
            Self::Postgres => true,
        }
    }

    /// Whether writers run side by side, and must lock the rows that they depend on.
    pub(crate) fn locks_rows(self) -> bool {
        match self {
            Self::Sqlite => false,
            Self::Postgres => true,
        }
    }

    /// Whether a column that has a value can still be read as `NULL`, as it is no date or time.
    pub(crate) fn may_be_unreadable(self, resource: &Resource, column: &str) -> bool {
        use ColumnType::{Date, Timestamp, Timestamptz};
        let kind = resource.mapping.column(column).map(|it| it.kind);
        self == Self::Sqlite && matches!(kind, Some(Date | Timestamp | Timestamptz))
    }

    /// Whether a statement that reports no changed row has changed none.
    pub(crate) fn counts_all_changes(self) -> bool {
        match self {
            Self::Sqlite => false,
            Self::Postgres => true,
        }
    }

    /// What makes a query give its plan as JSON, where that tells how many rows are expected.
    pub(crate) fn explain(self) -> Option<&'static str> {
        match self {
            Self::Sqlite => None,
            Self::Postgres => Some("EXPLAIN (FORMAT JSON) "),
        }
    }

    /// A statement that fails unless its parameter names a time zone. SQLite has none.
    pub(crate) fn zone_check(self) -> Option<&'static str> {
        match self {
            Self::Sqlite => None,
            Self::Postgres => Some("SELECT now() AT TIME ZONE $1::text"),
        }
    }

    /// Whether one statement can delete from several tables.
    pub(crate) fn deletes_together(self) -> bool {
        match self {
            Self::Sqlite => false,
            Self::Postgres => true,
        }
    }

    /// Whether an offset passes over rows in an index alone only when nothing else is selected.
    pub(crate) fn skips_in_index_alone(self) -> bool {
        match self {
            Self::Sqlite => false,
            Self::Postgres => true,
        }
    }

    /// Whether the planner can tell a condition that leaves few rows from one that leaves most.
    pub(crate) fn foresees_conditions(self) -> bool {
        match self {
            Self::Sqlite => false,
            Self::Postgres => true,
        }
    }

    /// What keeps the planner from looking rows up by the operand `?`, where it needs that hint:
    /// SQLite has no statistics of small tables.
    pub(crate) fn no_lookup(self) -> Option<&'static str> {
        match self {
            Self::Sqlite => Some("+?"),
            Self::Postgres => None,
        }
    }

    /// Whether an index has only the start of a long text.
    pub(crate) fn abridges_long_text(self) -> bool {
        match self {
            Self::Sqlite => false,
            Self::Postgres => true,
        }
    }

    /// A `FROM` item named `list`, whose column `value` holds the list bound to this parameter.
    pub fn list_table(self, parameter: usize) -> String {
        match self {
            Self::Sqlite => format!("json_each(${parameter}) AS list"),
            Self::Postgres => format!("unnest(${parameter}::text[]) AS list(value)"),
        }
    }
}
