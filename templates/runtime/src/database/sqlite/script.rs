//! A connection for migrations, which may rebuild tables.

use std::path::Path;
use std::time::Duration;

use rusqlite::OptionalExtension;
use rusqlite::hooks::{AuthAction, AuthContext, Authorization};

use super::connection::{Connection, classify, off_worker, when_free};
use crate::Result;
use crate::database::Access;
use crate::database::failure::Kind;

/// A transaction that has the database to itself. Dropping it rolls back.
///
/// Foreign keys are off, so that dropping a table in order to rebuild it fires no cascade. They are
/// checked before the commit.
pub(in crate::database) struct Script(Connection);

impl Script {
    pub(in crate::database) async fn begin(path: &Path) -> Result<Self> {
        let mut connection = Connection::open(path, Access::Write)?;
        connection.raw.busy_timeout(Duration::ZERO)?;
        let raw = &mut connection.raw;
        when_free(move || raw.execute_batch("PRAGMA foreign_keys = OFF; BEGIN IMMEDIATE")).await?;
        Ok(Self(connection))
    }

    /// Runs any number of statements, none of which may end the transaction.
    pub(in crate::database) fn run(&mut self, sql: &str) -> Result<()> {
        let raw = &mut self.0.raw;
        raw.authorizer(Some(|context: AuthContext<'_>| match context.action {
            AuthAction::Transaction { .. } => Authorization::Deny,
            _ => Authorization::Allow,
        }))?;
        let outcome = off_worker(|| raw.execute_batch(sql));
        raw.authorizer(None::<fn(AuthContext<'_>) -> Authorization>)?;
        outcome.map_err(|error| match error.sqlite_error_code() {
            Some(rusqlite::ErrorCode::AuthorizationForStatementDenied) => {
                Kind::Bug.because("it must not hold BEGIN, COMMIT or ROLLBACK")
            }
            _ => classify(error),
        })
    }

    pub(in crate::database) fn commit(self) -> Result<()> {
        let raw = &self.0.raw;
        let read = |row: &rusqlite::Row<'_>| Ok((row.get(0)?, row.get(2)?));
        let broken = off_worker(|| raw.query_row("PRAGMA foreign_key_check", [], read));
        if let Some::<(String, String)>((table, target)) = broken.optional().map_err(classify)? {
            let cause = format!("a row of `{table}` refers to one that `{target}` does not have");
            return Err(Kind::Bug.because(cause));
        }
        off_worker(|| self.0.control("COMMIT")).map_err(classify)
    }
}
