//! The transaction of one request.

use std::sync::{Mutex, PoisonError};

use futures_util::future::BoxFuture;
use tokio::sync::oneshot;

#[cfg(feature = "postgres")]
use super::postgres;
use super::row::Sink;
use super::sql::{Alias, Expr, Ordering, Printed, Select};
#[cfg(feature = "sqlite")]
use super::sqlite;
use super::{Backend, Database, Dialect, Reason, Row, SqlValue, key, objection};
use crate::resource::Resource;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Every statement sees the same snapshot, and none may write.
    Read,
    Write,
}

/// A transaction, which takes a connection only with its first statement. Dropping it rolls back.
///
/// After a statement fails, return the error, or go back to a [`savepoint`](Self::savepoint):
/// PostgreSQL accepts nothing else.
pub struct Session {
    database: Database,
    access: Access,
    /// Never locked: the mutex only lets a future hold a shared reference to the session.
    transaction: Mutex<Option<Transaction>>,
    /// What is to follow the commit, each with the number of savepoints that can still undo it.
    queued: Mutex<Vec<(usize, BoxFuture<'static, ()>)>>,
    savepoints: usize,
    /// Whether no statement will follow the next.
    is_ending: bool,
    /// The collection and the id of the last single row that was locked, while the lock holds.
    locked: Option<(&'static str, String)>,
}

enum Transaction {
    #[cfg(feature = "sqlite")]
    Snapshot(sqlite::Snapshot),
    #[cfg(feature = "sqlite")]
    Turn(sqlite::Turn),
    #[cfg(feature = "postgres")]
    Postgres(Box<postgres::Transaction>),
}

impl Session {
    pub(super) fn new(database: Database, access: Access) -> Self {
        Self {
            database,
            access,
            transaction: Mutex::new(None),
            queued: Mutex::default(),
            savepoints: 0,
            is_ending: false,
            locked: None,
        }
    }

    pub fn dialect(&self) -> Dialect {
        self.database.dialect()
    }

    /// The database itself, for work outside this transaction.
    pub fn database(&self) -> &Database {
        &self.database
    }

    /// Whether all its statements see the same rows, but for its own changes.
    pub(crate) fn is_snapshot(&self) -> bool {
        self.access == Access::Read || !self.dialect().locks_rows()
    }

    /// Promises that the next statement is a query of the store's, and the last of the transaction.
    pub(crate) fn expect_last(&mut self) {
        self.is_ending = true;
    }

    /// Runs a statement, and hands each row to `sink` as it comes.
    pub async fn query(
        &mut self,
        sql: &str,
        params: &[SqlValue<'_>],
        mut sink: impl FnMut(&Row<'_>) -> Result<()> + Send,
    ) -> Result<()> {
        self.run(sql, params, &mut sink).await.map(drop)
    }

    /// Runs a statement, and reads its first row, if it has one.
    pub async fn query_first<T: Send>(
        &mut self,
        sql: &str,
        params: &[SqlValue<'_>],
        mut read: impl FnMut(&Row<'_>) -> Result<T> + Send,
    ) -> Result<Option<T>> {
        #[cfg(feature = "sqlite")]
        if let Backend::Sqlite(sqlite) = &self.database.0
            && self.is_ending
            && self.access == Access::Read
            && let idle @ None = unlocked(&mut self.transaction)
        {
            let snapshot = sqlite.glance().await;
            let snapshot = snapshot.map_err(|error| self.database.restate(error))?;
            *idle = Some(Transaction::Snapshot(snapshot));
        }
        let mut first = None;
        let sink = |row: &Row<'_>| {
            if first.is_none() {
                first = Some(read(row)?);
            }
            Ok(())
        };
        self.query(sql, params, sink).await?;
        Ok(first)
    }

    /// Runs a statement, and reads all its rows.
    pub async fn query_all<T: Send>(
        &mut self,
        sql: &str,
        params: &[SqlValue<'_>],
        mut read: impl FnMut(&Row<'_>) -> Result<T> + Send,
    ) -> Result<Vec<T>> {
        let mut all = Vec::new();
        let sink = |row: &Row<'_>| read(row).map(|item| all.push(item));
        self.query(sql, params, sink).await?;
        Ok(all)
    }

    /// Runs a statement. For an `INSERT`, `UPDATE` or `DELETE`, gives the number of rows changed.
    pub async fn execute(&mut self, sql: &str, params: &[SqlValue<'_>]) -> Result<u64> {
        self.run(sql, params, &mut |_| Ok(())).await
    }

    /// Keeps other requests from changing a resource until this one ends. Call it before you read
    /// what you mean to write back. SQLite needs no lock, as it has one writer at a time.
    pub async fn lock(&mut self, resource: &Resource, id: &str) -> Result<()> {
        self.lock_and_find(resource, id).await.map(drop)
    }

    /// As [`lock`](Self::lock). `true` if that has also shown a row to have the id.
    pub(crate) async fn lock_and_find(&mut self, resource: &Resource, id: &str) -> Result<bool> {
        let mut spellings = vec![id.into(), key::folded(resource, id)];
        spellings.dedup();
        Ok(self.lock_all(resource, &spellings).await? == 1 && spellings.len() == 1)
    }

    /// Locks in the order of the key, so that two who want the same rows do not deadlock.
    /// Returns the number of rows that it has had to lock.
    pub(crate) async fn lock_all(
        &mut self,
        resource: &Resource,
        ids: &[impl AsRef<str> + Sync],
    ) -> Result<u64> {
        if !self.dialect().locks_rows() {
            return Ok(0);
        }
        // Each step of a write makes sure of its row.
        let only = match ids {
            [id] => Some((resource.collection, id.as_ref().to_owned())),
            _ => None,
        };
        if only.is_some() && only == self.locked {
            return Ok(0);
        }
        let column = |name| Expr::column(resource, Alias(0), name);
        let key = Vec::from_iter(resource.key().into_iter().map(column));
        let select = Select {
            filter: vec![key::listed(
                resource,
                key.clone(),
                key::lists(resource, ids),
            )],
            order: key.into_iter().map(Ordering::rising).collect(),
            locks: true,
            ..Select::from(resource.location(), Alias(0))
        };
        let Printed { sql, parameters } = self.dialect().print(&select.into());
        let count = self.take_locks(&sql, &parameters).await?;
        if only.is_some() && count > 0 {
            self.locked = only;
        }
        Ok(count)
    }

    /// Runs a statement that locks rows. That takes the right to update them, which a role that
    /// only inserts or deletes has not, and then goes without.
    pub(crate) async fn take_locks(&mut self, sql: &str, params: &[SqlValue<'_>]) -> Result<u64> {
        if self.database.is_owned() {
            return self.execute(sql, params).await;
        }
        self.savepoint().await?;
        match self.execute(sql, params).await {
            Ok(count) => self.release().await.map(|()| count),
            Err(error) => {
                self.rollback_to().await?;
                let reason = objection(&error).map(|it| it.reason);
                // No row has an id that does not fit the key.
                let is_harmless = matches!(reason, Some(Reason::Denied | Reason::Misfit));
                if is_harmless { Ok(0) } else { Err(error) }
            }
        }
    }

    /// Marks a point to go back to. End it with [`release`](Self::release) or
    /// [`rollback_to`](Self::rollback_to). Savepoints nest.
    pub async fn savepoint(&mut self) -> Result<()> {
        self.mark("SAVEPOINT eads_part").await?;
        self.savepoints += 1;
        Ok(())
    }

    /// Ends the latest savepoint, and keeps what was done since.
    pub async fn release(&mut self) -> Result<()> {
        self.mark("RELEASE eads_part").await?;
        self.savepoints = self.savepoints.saturating_sub(1);
        for (depth, _) in unlocked(&mut self.queued) {
            *depth = self.savepoints.min(*depth);
        }
        Ok(())
    }

    /// Ends the latest savepoint, and undoes what was done since.
    pub async fn rollback_to(&mut self) -> Result<()> {
        unlocked(&mut self.queued).retain(|(depth, _)| *depth < self.savepoints);
        self.execute("ROLLBACK TO eads_part", &[]).await?;
        self.release().await
    }

    /// Sets or ends a savepoint, which is not worth a round trip of its own.
    async fn mark(&mut self, sql: &str) -> Result<()> {
        #[cfg(feature = "postgres")]
        if let Transaction::Postgres(remote) = self.begun().await?
            && remote.postpone(sql)
        {
            return Ok(());
        }
        self.execute(sql, &[]).await.map(drop)
    }

    pub(crate) fn after_commit(&mut self, work: BoxFuture<'static, ()>) {
        unlocked(&mut self.queued).push((self.savepoints, work));
    }

    /// Returns once the changes are on disk. A later statement begins a new transaction.
    pub async fn commit(&mut self) -> Result<()> {
        (self.savepoints, self.locked) = (0, None);
        let commit = commit(unlocked(&mut self.transaction).take(), self.access);
        let queued = std::mem::take(unlocked(&mut self.queued));
        if queued.is_empty() {
            return commit.await.map_err(|error| self.database.restate(error));
        }
        let database = self.database.clone();
        // In one task, so that a request that is cancelled now cannot part the two.
        let (sender, outcome) = oneshot::channel();
        self.database.tasks().spawn(async move {
            let outcome = commit.await.map_err(|error| database.restate(error));
            let is_committed = outcome.is_ok();
            sender.send(outcome).ok();
            for (_, work) in queued.into_iter().filter(|_| is_committed) {
                work.await;
            }
        });
        outcome.await?
    }

    /// Undoes the changes. Unlike a drop, it returns only when the writes of other requests that
    /// this one could see are on disk, so that a 409 or a 412 never rests on something unsaved.
    pub async fn rollback(&mut self) {
        (self.savepoints, self.locked) = (0, None);
        unlocked(&mut self.queued).clear();
        match unlocked(&mut self.transaction).take() {
            #[cfg(feature = "sqlite")]
            Some(Transaction::Turn(turn)) => Box::pin(turn.rollback()).await,
            other => drop(other),
        }
    }

    // Whatever waits is boxed: each handler's future holds this one, and the quick path of a read
    // should not pay for moving the others.
    async fn run(
        &mut self,
        sql: &str,
        params: &[SqlValue<'_>],
        sink: &mut Sink<'_>,
    ) -> Result<u64> {
        if controls_transaction(sql) {
            let cause = "a session begins and ends its transaction itself: use its methods";
            return Err(Error::internal(cause));
        }
        // Going back to a savepoint, also to a handler's own, gives up the locks since.
        if self.locked.is_some() && sql.to_ascii_uppercase().contains("ROLLBACK") {
            self.locked = None;
        }
        #[cfg(feature = "postgres")]
        if std::mem::take(&mut self.is_ending)
            && let Backend::Postgres(server) = &self.database.0
            && self.is_snapshot()
            && unlocked(&mut self.transaction).is_none()
            // Only a transaction can be made read-only.
            && !self.database.survey().is_some_and(|it| it.reads_may_write())
        {
            let outcome = Box::pin(server.read_alone(sql, params, sink)).await;
            return outcome.map_err(|error| self.database.restate(error));
        }
        let outcome = match self.begun().await? {
            #[cfg(feature = "sqlite")]
            Transaction::Snapshot(snapshot) => snapshot.run(sql, params, sink).await,
            #[cfg(feature = "sqlite")]
            Transaction::Turn(turn) => turn.run(sql, params, sink),
            #[cfg(feature = "postgres")]
            Transaction::Postgres(remote) => Box::pin(remote.run(sql, params, sink)).await,
        };
        outcome.map_err(|error| self.database.restate(error))
    }

    async fn begun(&mut self) -> Result<&mut Transaction> {
        Ok(match unlocked(&mut self.transaction) {
            Some(transaction) => transaction,
            idle => {
                let begun = begin(&self.database, self.access).await;
                idle.insert(begun.map_err(|error| self.database.restate(error))?)
            }
        })
    }
}

fn unlocked<T>(mutex: &mut Mutex<T>) -> &mut T {
    mutex.get_mut().unwrap_or_else(PoisonError::into_inner)
}

async fn begin(database: &Database, access: Access) -> Result<Transaction> {
    Ok(match (&database.0, access) {
        #[cfg(feature = "sqlite")]
        (Backend::Sqlite(sqlite), Access::Read) => Transaction::Snapshot(sqlite.snapshot().await?),
        #[cfg(feature = "sqlite")]
        (Backend::Sqlite(sqlite), Access::Write) => {
            Transaction::Turn(Box::pin(sqlite.turn()).await?)
        }
        #[cfg(feature = "postgres")]
        (Backend::Postgres(postgres), access) => {
            Transaction::Postgres(Box::new(Box::pin(postgres.begin(access)).await?))
        }
    })
}

async fn commit(transaction: Option<Transaction>, access: Access) -> Result<()> {
    match transaction.filter(|_| access == Access::Write) {
        #[cfg(feature = "sqlite")]
        Some(Transaction::Turn(turn)) => Box::pin(turn.commit()).await,
        #[cfg(feature = "postgres")]
        Some(Transaction::Postgres(transaction)) => Box::pin(transaction.commit()).await,
        _ => Ok(()),
    }
}

/// On SQLite, such a statement would end the transaction of other requests too.
fn controls_transaction(sql: &str) -> bool {
    let mut words = sql
        .split(|letter: char| !letter.is_ascii_alphabetic())
        .filter(|word| !word.is_empty());
    let first = words.next().unwrap_or_default();
    if first.eq_ignore_ascii_case("ROLLBACK") {
        return !words.any(|word| word.eq_ignore_ascii_case("TO"));
    }
    ["BEGIN", "START", "COMMIT", "END", "ABORT"]
        .iter()
        .any(|keyword| first.eq_ignore_ascii_case(keyword))
}
