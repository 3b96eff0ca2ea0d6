//! What the service learns at its start of a database that is not its own.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::Dialect;
use super::catalogue::{self, Catalogue, TableKind};
use crate::mapping::Table;

#[derive(Default)]
pub(crate) struct Survey {
    /// The columns of each named check.
    pub(super) checks: HashMap<String, String>,
    /// That of the mapped tables. Without it, nothing is taken for granted.
    catalogue: OnceLock<Catalogue>,
}

impl Survey {
    pub(super) fn with_checks(checks: HashMap<String, String>) -> Self {
        Self {
            checks,
            ..Self::default()
        }
    }

    /// SQLite's is of no use here: it lets a key be null whatever it declares.
    pub fn rely_on(&self, catalogue: Catalogue) {
        if catalogue.dialect == Dialect::Postgres {
            self.catalogue.get_or_init(|| catalogue);
        }
    }

    /// Whether the database keeps `NULL` out of a column.
    pub fn is_never_null(&self, table: Table, column: &str) -> bool {
        let found = self.catalogue.get().and_then(|catalogue| {
            let table = catalogue.table(table.schema, table.name);
            catalogue.column(table.filter(|it| holds_rows(it))?, column)
        });
        found.is_some_and(|column| !column.nullable)
    }

    /// Whether a query of the mapped tables could write, as a function in a view or a policy can.
    pub(super) fn reads_may_write(&self) -> bool {
        let runs_code = |table: &catalogue::Table| !holds_rows(table) || table.has_row_security;
        (self.catalogue.get()).is_none_or(|it| it.tables.iter().any(runs_code))
    }
}

fn holds_rows(table: &catalogue::Table) -> bool {
    matches!(table.kind, TableKind::Table | TableKind::Partition(_))
}
