//! The triggers that keep the number of each resource's rows in `eads_totals`, so that the total of
//! a whole collection takes no scan, whoever wrote the rows.
//!
//! A table's total is the sum of its entries. SQLite has one. On PostgreSQL a transaction adds to
//! any that no other holds, so that writers never wait for each other there.

use std::collections::HashSet;

use super::model::Key;
use super::plan::Step;
use super::schema::{Role, Schema};
use super::sql::{Dialect, Script};

const SQLITE_SETUP: [&str; 1] = ["CREATE TABLE eads_totals (
    name TEXT PRIMARY KEY,
    total INTEGER NOT NULL,
    analysed_at_total INTEGER NOT NULL DEFAULT 0
) STRICT, WITHOUT ROWID"];

const POSTGRES_SETUP: [&str; 2] = [
    "CREATE TABLE eads_totals (
    name TEXT NOT NULL,
    entry BIGINT GENERATED ALWAYS AS IDENTITY,
    total BIGINT NOT NULL,
    PRIMARY KEY (name, entry)
)",
    "CREATE FUNCTION eads_count() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    counted TEXT COLLATE \"default\" := TG_TABLE_NAME;
    difference BIGINT;
BEGIN
    IF TG_OP = 'TRUNCATE' THEN
        UPDATE eads_totals SET total = 0 WHERE name = counted;
        RETURN NULL;
    END IF;
    SELECT CASE TG_OP WHEN 'INSERT' THEN count(*) ELSE -count(*) END INTO difference FROM eads_rows;
    UPDATE eads_totals SET total = total + difference WHERE name = counted AND entry =
        (SELECT entry FROM eads_totals WHERE name = counted LIMIT 1 FOR UPDATE SKIP LOCKED);
    IF NOT FOUND THEN
        INSERT INTO eads_totals (name, total) VALUES (counted, difference);
    END IF;
    RETURN NULL;
END $$",
];

/// The tables whose counting ends before a migration changes any, and those where it starts after.
pub(super) struct Totals<'s, 'm> {
    step: &'s Step<'m>,
    dialect: Dialect,
    /// The tables whose triggers stay as they are.
    untouched: HashSet<Key>,
}

impl<'s, 'm> Totals<'s, 'm> {
    pub(super) fn new(step: &'s Step<'m>, dialect: Dialect, rebuilt: &HashSet<Key>) -> Self {
        let same = (step.kept()).filter(|(old, new)| old.name == new.name);
        let keys = same.map(|(_, new)| new.key);
        Self {
            step,
            dialect,
            untouched: keys.filter(|key| !rebuilt.contains(key)).collect(),
        }
    }

    pub(super) fn stop(&self, script: &mut Script) {
        for table in self.touched(&self.step.old) {
            let drops =
                triggers(self.dialect, table)
                    .into_iter()
                    .map(|(name, _)| match self.dialect {
                        Dialect::Sqlite => format!(r#"DROP TRIGGER "{table}__{name}""#),
                        Dialect::Postgres => {
                            format!(r#"DROP TRIGGER "{table}__{name}" ON "{table}""#)
                        }
                    });
            let forget = format!("DELETE FROM eads_totals WHERE name = '{table}'");
            script.paragraph(&format!("Stop counting `{table}`."), drops.chain([forget]));
        }
    }

    pub(super) fn start(&self, script: &mut Script) {
        let (had_none, has_none) = (self.step.old.is_empty(), self.step.new.is_empty());
        let shared: &[&str] = match (had_none, has_none, self.dialect) {
            (true, false, Dialect::Sqlite) => &SQLITE_SETUP,
            (true, false, Dialect::Postgres) => &POSTGRES_SETUP,
            (false, true, Dialect::Sqlite) => &["DROP TABLE eads_totals"],
            (false, true, Dialect::Postgres) => {
                &["DROP TABLE eads_totals", "DROP FUNCTION eads_count"]
            }
            _ => &[],
        };
        script.paragraph(
            "How many rows each table has: the sum of its entries here.",
            shared.iter().map(ToString::to_string),
        );
        for table in self.touched(&self.step.new) {
            let creates = (triggers(self.dialect, table).into_iter())
                .map(|(name, rest)| format!(r#"CREATE TRIGGER "{table}__{name}" {rest}"#));
            let count = format!(
                r#"INSERT INTO eads_totals (name, total) SELECT '{table}', count(*) FROM "{table}""#
            );
            script.paragraph(&format!("Count `{table}`."), creates.chain([count]));
        }
    }

    fn touched(&self, schema: &'s Schema<'m>) -> impl Iterator<Item = &'m str> {
        (schema.values())
            .filter(|it| it.role == Role::Resource && !self.untouched.contains(&it.key))
            .map(|relation| relation.name)
    }
}

/// The end of each trigger's name, and what follows that name in its definition.
fn triggers(dialect: Dialect, table: &str) -> Vec<(&'static str, String)> {
    let each_row = |event, sign| {
        let add = format!("UPDATE eads_totals SET total = total {sign} 1 WHERE name = '{table}'");
        format!("AFTER {event} ON \"{table}\"\n    BEGIN {add}; END")
    };
    let each_statement = |event, rows| {
        format!("AFTER {event} ON \"{table}\"\n    {rows}EXECUTE FUNCTION eads_count()")
    };
    match dialect {
        Dialect::Sqlite => vec![
            ("inserted", each_row("INSERT", '+')),
            ("deleted", each_row("DELETE", '-')),
        ],
        Dialect::Postgres => [
            ("inserted", "INSERT", "REFERENCING NEW TABLE AS eads_rows "),
            ("deleted", "DELETE", "REFERENCING OLD TABLE AS eads_rows "),
            ("truncated", "TRUNCATE", ""),
        ]
        .map(|(name, event, rows)| (name, each_statement(event, rows)))
        .into(),
    }
}
