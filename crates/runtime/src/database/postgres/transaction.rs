//! One transaction on a pooled connection.
//!
//! Only a statement and a commit take a round trip: `BEGIN` and savepoints travel with the next of
//! those, and nobody waits for a rollback.

use std::borrow::Cow;
use std::pin::pin;
use std::time::Duration;

use deadpool_postgres::Object;
use futures_util::future::join;
use futures_util::{FutureExt, TryStreamExt};
use tokio::runtime::Handle;
use tokio_postgres::RowStream;
use tokio_postgres::error::SqlState;
use tokio_postgres::types::Type;

use super::codec::Parameter;
use super::sessions::local_settings;
use super::{classify, refused};
use crate::database::failure::Kind;
use crate::database::row::{Sink, Source};
use crate::database::{Access, Row, SqlValue};
use crate::{Error, Result};

/// Queries differ without end, and each prepared statement takes memory in the server.
const CACHED_STATEMENTS: usize = 256;

/// How long after the server's own timeout its silence counts as a lost connection.
const GRACE: Duration = Duration::from_secs(2);

pub(in crate::database) struct Transaction {
    /// `None` once the connection is given back or given up.
    client: Option<Object>,
    /// The statements that go ahead of the next one.
    postponed: Option<Cow<'static, str>>,
    /// Whether there is no `BEGIN`, so that it ends with its one statement.
    is_implicit: bool,
    /// Whether the last statement is known to have succeeded.
    is_sound: bool,
    access: Access,
    /// Whether the session may serve another client after this transaction.
    is_shared: bool,
    patience: Duration,
    /// Whether later transactions would fail on this connection as this one did.
    is_outdated: bool,
}

impl Transaction {
    pub(super) fn new(
        client: Object,
        access: Access,
        query_timeout: Duration,
        is_shared: bool,
    ) -> Self {
        // A write that waited for a row's lock must see that row as it has become.
        let begin = match access {
            Access::Read => "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
            Access::Write => "BEGIN ISOLATION LEVEL READ COMMITTED",
        };
        Self {
            client: Some(client),
            postponed: Some(match is_shared {
                true => format!("{begin}; {}", local_settings(query_timeout)).into(),
                false => begin.into(),
            }),
            is_implicit: false,
            is_sound: true,
            access,
            is_shared,
            patience: query_timeout.saturating_add(GRACE),
            is_outdated: false,
        }
    }

    /// Leaves out the `BEGIN` of what will be one statement, unless settings come with that.
    pub(super) fn leave_implicit(&mut self) {
        if !self.is_shared {
            (self.postponed, self.is_implicit) = (None, true);
        }
    }

    /// Has a statement wait for the next, unless the transaction is in a state to refuse it.
    pub(in crate::database) fn postpone(&mut self, sql: &str) -> bool {
        if self.is_sound {
            self.postponed = Some(self.after_postponed(sql).into());
        }
        self.is_sound
    }

    fn after_postponed(&mut self, sql: &str) -> String {
        match self.postponed.take() {
            Some(earlier) => format!("{earlier}; {sql}"),
            None => sql.to_owned(),
        }
    }

    pub(in crate::database) async fn run(
        &mut self,
        sql: &str,
        params: &[SqlValue<'_>],
        sink: &mut Sink<'_>,
    ) -> Result<u64> {
        let outcome = tokio::time::timeout(self.patience, self.exchange(sql, params, sink)).await;
        outcome.unwrap_or_else(|_| Err(self.give_up()))
    }

    pub(in crate::database) async fn commit(mut self) -> Result<()> {
        // After a failed statement, a bare COMMIT would roll back and report success.
        let sql = match std::mem::take(&mut self.is_sound) {
            true => self.after_postponed("COMMIT"),
            false => self.after_postponed("SELECT; COMMIT"),
        };
        let commit = self.client.as_ref().ok_or_else(lost)?.batch_execute(&sql);
        match tokio::time::timeout(self.patience, commit).await {
            Ok(outcome) => outcome.map_err(classify)?,
            Err(_) => return Err(self.give_up()),
        }
        self.client = None;
        Ok(())
    }

    async fn exchange(
        &mut self,
        sql: &str,
        params: &[SqlValue<'_>],
        sink: &mut Sink<'_>,
    ) -> Result<u64> {
        let client = self.client.as_ref().ok_or_else(lost)?;
        self.is_sound = false;
        let query = send(client, self.is_shared, sql, params);
        let rows = match self.postponed.take() {
            // Each is sent when it is first polled.
            Some(earlier) => {
                let (done, rows) = join(client.batch_execute(&earlier), query).await;
                done.and(rows)
            }
            None => query.await,
        };
        let mut refusal = |error| match outdated(&error, self.access) {
            Some(kind) => {
                self.is_outdated = true;
                refused(kind, &error)
            }
            None => classify(error),
        };
        let mut rows = pin!(rows.map_err(&mut refusal)?);
        while let Some(row) = rows.try_next().await.map_err(&mut refusal)? {
            sink(&Row(Source::Postgres(&row)))?;
        }
        self.is_sound = true;
        Ok(rows.rows_affected().unwrap_or(0))
    }

    /// Closes a connection that has gone silent.
    fn give_up(&mut self) -> Error {
        drop(self.client.take().map(Object::take));
        Kind::Lost.because("the server did not answer in time")
    }
}

async fn send(
    client: &Object,
    is_shared: bool,
    sql: &str,
    params: &[SqlValue<'_>],
) -> Result<RowStream, tokio_postgres::Error> {
    if is_shared {
        // The server infers each type, as it does for a prepared statement.
        let used = params.iter().take(highest_parameter(sql));
        let typed = Vec::from_iter(used.map(|value| (Parameter(value), Type::UNKNOWN)));
        return client.query_typed_raw(sql, typed).await;
    }
    if client.statement_cache.size() >= CACHED_STATEMENTS {
        client.statement_cache.clear();
    }
    let statement = client.prepare_cached(sql).await?;
    let used = params.iter().take(statement.params().len());
    (client.query_raw(&statement, Vec::from_iter(used.map(Parameter)))).await
}

/// The server refuses values that a statement does not use, where SQLite passes over them.
fn highest_parameter(sql: &str) -> usize {
    let numbers = sql.split('$').skip(1).filter_map(|rest| {
        let mut digits = rest.split(|letter: char| !letter.is_ascii_digit());
        digits.next()?.parse().ok()
    });
    numbers.max().unwrap_or(0)
}

/// The kind of a failure that a new connection may not have.
fn outdated(error: &tokio_postgres::Error, access: Access) -> Option<Kind> {
    let refusal = error.as_db_error()?;
    // A newer replica has changed a column's type since the statement was prepared.
    if refusal.routine() == Some("RevalidateCachedQuery") {
        return Some(Kind::Deadlock);
    }
    // The server has become a standby, or its host has stopped writes to a full disk.
    let is_read_only = *refusal.code() == SqlState::READ_ONLY_SQL_TRANSACTION;
    (is_read_only && access == Access::Write).then_some(Kind::Storage)
}

fn lost() -> Error {
    Kind::Lost.because("the connection was lost earlier in the transaction")
}

impl Drop for Transaction {
    /// A connection that may still be at work goes back to the pool only when it has rolled back.
    fn drop(&mut self) {
        let Some(client) = self.client.take() else {
            return;
        };
        // A pooler could hand the session on between the rollback and what is sent behind it.
        if self.is_sound && !self.is_shared {
            if !self.is_implicit {
                // Polled once, it is ahead of whatever the connection is given next.
                client.batch_execute("ROLLBACK").now_or_never();
            }
            return;
        }
        let (Ok(runtime), false) = (Handle::try_current(), self.is_outdated) else {
            return drop(Object::take(client));
        };
        let patience = self.patience;
        let end = if self.is_implicit { "" } else { "ROLLBACK" };
        runtime.spawn(async move {
            let outcome = tokio::time::timeout(patience, client.batch_execute(end)).await;
            if !matches!(outcome, Ok(Ok(()))) {
                drop(Object::take(client));
            }
        });
    }
}
