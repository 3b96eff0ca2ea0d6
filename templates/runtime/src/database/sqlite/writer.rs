//! The one writing connection, on which requests take turns and commit in groups.
//!
//! A request's turn is a savepoint in a transaction that it shares with its neighbours in the
//! queue. The first to finish sends a task to the end of that queue; when the task's turn comes it
//! commits for all of them with one sync, and only then are they answered. So whenever the lock is
//! free, either no transaction is open, or such a task is waiting.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicI32, Ordering};
use std::time::{Duration, Instant};

use tokio::sync::{Mutex, OwnedMutexGuard, oneshot};

use super::connection::{Connection, Run, classify, when_free};
use crate::Result;
use crate::database::failure::Kind;
use crate::database::row::Sink;
use crate::database::{Access, Options, SqlValue};

/// A group this old takes no more members, so that slow handlers do not keep its first waiting.
const GROUP_AGE: Duration = Duration::from_millis(10);

/// The pages in the log at which it is copied into the main file.
const CHECKPOINT_PAGES: i32 = 2_000;

/// Readers that always overlap keep the log from starting over. Each time it has grown by this many
/// pages, the writer waits for them for a moment.
const RESTART_PAGES: i32 = 16_000;
const RESTART_WAIT: Duration = Duration::from_millis(100);

/// Another process that is creating or closing the file holds it alone for a moment.
const OPEN_WAIT: Duration = Duration::from_secs(30);

pub(super) struct Writer {
    desk: Arc<Mutex<Desk>>,
    options: Options,
}

/// What the holder of the turn has to itself.
struct Desk {
    connection: Connection,
    /// The requests whose changes await the commit. Each is sent why it failed, if it did.
    group: Vec<oneshot::Sender<Result<(), String>>>,
    began: Instant,
    log_pages: Arc<AtomicI32>,
    restart_at: i32,
}

impl Writer {
    pub(super) async fn open(path: &Path, options: Options) -> Result<Self> {
        let mut connection = Connection::open(path, Access::Write)?;
        connection.raw.busy_timeout(Duration::ZERO)?;
        let raw = &mut connection.raw;
        let enter_wal = when_free(move || raw.execute_batch("PRAGMA journal_mode = WAL"));
        (tokio::time::timeout(OPEN_WAIT, enter_wal).await)
            .map_err(|_| Kind::Overloaded.because("another process keeps it locked"))??;
        // The hook replaces SQLite's own checkpoints, which would come before the answers.
        let log_pages = Arc::new(AtomicI32::new(0));
        let pages = Arc::clone(&log_pages);
        connection.raw.wal_hook(Some(move |_: &mut _, count| {
            pages.store(count, Ordering::Relaxed);
            Ok(())
        }))?;
        let desk = Desk {
            connection,
            group: Vec::new(),
            began: Instant::now(),
            log_pages,
            restart_at: RESTART_PAGES,
        };
        Ok(Self {
            desk: Arc::new(Mutex::new(desk)),
            options,
        })
    }

    pub(super) async fn turn(&self) -> Result<Turn> {
        let queue = async {
            let mut desk = Arc::clone(&self.desk).lock_owned().await;
            if !desk.connection.in_transaction() {
                let connection = &mut desk.connection;
                when_free(move || connection.control("BEGIN IMMEDIATE")).await?;
                desk.began = Instant::now();
            }
            let mut turn = Turn {
                desk: Some(desk),
                timeout: self.options.query_timeout,
            };
            let connection = &turn.desk()?.connection;
            (connection.control("SAVEPOINT eads_turn")).map_err(classify)?;
            Ok(turn)
        };
        (tokio::time::timeout(self.options.queue_timeout, queue).await)
            .map_err(|_| Kind::Overloaded.because("another writer holds the database"))?
    }

    pub(super) async fn close(&self) {
        let lock = tokio::time::timeout(self.options.queue_timeout, self.desk.lock());
        if let (Ok(mut desk), Ok(stand_in)) = (lock.await, rusqlite::Connection::open_in_memory()) {
            desk.commit();
            desk.connection.raw = stand_in;
        }
    }
}

impl Desk {
    /// Commits the group's transaction and answers its members. It blocks for the sync.
    fn commit(&mut self) {
        if self.group.is_empty() {
            return;
        }
        if let Err(error) = self.connection.control("COMMIT") {
            return self.abandon(&error.to_string());
        }
        self.answer(&Ok(()));
        if let Err(error) = self.checkpoint() {
            tracing::warn!(%error, "cannot copy SQLite's log into its main file");
        }
    }

    /// Rolls the whole transaction back.
    fn abandon(&mut self, cause: &str) {
        if self.connection.in_transaction()
            && let Err(error) = self.connection.control("ROLLBACK")
        {
            tracing::error!(%error, "cannot roll back");
        }
        self.answer(&Err(cause.to_owned()));
    }

    fn answer(&mut self, outcome: &Result<(), String>) {
        for member in self.group.drain(..) {
            // A request that was cancelled no longer listens.
            member.send(outcome.clone()).ok();
        }
    }

    fn checkpoint(&mut self) -> rusqlite::Result<()> {
        let pages = self.log_pages.swap(0, Ordering::Relaxed);
        let raw = &self.connection.raw;
        if pages < CHECKPOINT_PAGES {
            self.restart_at = RESTART_PAGES;
            Ok(())
        } else if pages < self.restart_at {
            raw.execute_batch("PRAGMA wal_checkpoint(PASSIVE)")
        } else {
            self.restart_at = pages.saturating_add(RESTART_PAGES);
            raw.busy_timeout(RESTART_WAIT)?;
            let outcome = raw.execute_batch("PRAGMA wal_checkpoint(RESTART)");
            raw.busy_timeout(Duration::ZERO).and(outcome)
        }
    }

    /// Undoes the current turn, and leaves the earlier members of the group as they are.
    fn undo_turn(&mut self) {
        let connection = &self.connection;
        let undo = || {
            connection.control("ROLLBACK TO eads_turn")?;
            connection.control("RELEASE eads_turn")
        };
        if self.group.is_empty() || undo().is_err() {
            self.abandon("another write in the same transaction failed");
        }
    }

    fn join_group(&mut self) -> oneshot::Receiver<Result<(), String>> {
        let (sender, receiver) = oneshot::channel();
        self.group.push(sender);
        receiver
    }
}

/// One request's use of the writing connection. Dropping it undoes the request's changes.
pub(in crate::database) struct Turn {
    /// `None` once the turn has ended.
    desk: Option<OwnedMutexGuard<Desk>>,
    timeout: Duration,
}

impl Turn {
    pub(in crate::database) fn run(
        &mut self,
        sql: &str,
        params: &[SqlValue<'_>],
        sink: &mut Sink<'_>,
    ) -> Result<u64> {
        let timeout = self.timeout;
        let connection = &self.desk()?.connection;
        let mut run = Run::new(sql, params, sink);
        // A delete may cascade to any number of rows.
        if !sql.starts_with("DELETE")
            && let Some(changed) = connection.attempt(&mut run, timeout)?
        {
            return Ok(changed);
        }
        connection.finish(&mut run, timeout)
    }

    pub(in crate::database) async fn commit(mut self) -> Result<()> {
        let desk = self.desk()?;
        (desk.connection.control("RELEASE eads_turn")).map_err(classify)?;
        let outcome = desk.join_group();
        if let Some(desk) = self.desk.take() {
            hand_on(desk);
        }
        (outcome.await)
            .unwrap_or_else(|_| Err("the service is stopping".to_owned()))
            .map_err(|cause| Kind::Storage.because(cause))
    }

    pub(in crate::database) async fn rollback(mut self) {
        let Some(mut desk) = self.desk.take() else {
            return;
        };
        desk.undo_turn();
        if !desk.group.is_empty() {
            let outcome = desk.join_group();
            hand_on(desk);
            outcome.await.ok();
        }
    }

    /// Some failures, such as a full disk, make SQLite roll back by itself. A statement after that
    /// would be a transaction of its own.
    fn desk(&mut self) -> Result<&mut Desk> {
        (self.desk.as_deref_mut())
            .filter(|desk| desk.connection.in_transaction())
            .ok_or_else(|| Kind::Storage.because("an earlier failure ended the transaction"))
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        if let Some(desk) = &mut self.desk {
            desk.undo_turn();
        }
    }
}

/// Passes the lock on, and sees to it that the group is committed. That is done by a task of its
/// own, which no cancelled request takes with it.
fn hand_on(desk: OwnedMutexGuard<Desk>) {
    let commit = |mut desk: OwnedMutexGuard<Desk>| {
        tokio::task::spawn_blocking(move || desk.commit());
    };
    if desk.began.elapsed() > GROUP_AGE {
        commit(desk);
    } else if desk.group.len() == 1 {
        let queue = Arc::clone(OwnedMutexGuard::mutex(&desk));
        tokio::spawn(async move { commit(queue.lock_owned().await) });
    }
}
