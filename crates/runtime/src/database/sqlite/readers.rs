//! The pool of reading connections.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use tokio::sync::{Semaphore, SemaphorePermit};

use super::checkpoints::LongestRead;
use super::connection::{Connection, Run, classify, when_free};
use super::meter::QUICK;
use super::slow_lane::SlowLane;
use crate::Result;
use crate::database::failure::Kind;
use crate::database::row::Sink;
use crate::database::{Access, Options, SqlValue};

/// The most snapshots at one time. Quick reads need only one for each worker thread.
const CONNECTIONS: usize = 128;

/// How many of those may be waiting to run a slow statement. The rest stay free.
const SLOW_CONNECTIONS: usize = CONNECTIONS / 2;

/// What must show the database at one moment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Span {
    Transaction,
    /// This needs no `BEGIN`. Several rows do, since a slow statement is stopped and run again.
    Row,
}

type Idle = Vec<(ThreadId, Box<Connection>)>;

pub(super) struct Readers {
    path: PathBuf,
    options: Options,
    is_owned: bool,
    /// In the order of their last use, each with the thread that it was on.
    idle: Mutex<Idle>,
    vacancies: Semaphore,
    slow_lane: SlowLane,
    longest: LongestRead,
}

impl Readers {
    pub(super) fn new(path: PathBuf, options: Options, is_owned: bool) -> Self {
        Self {
            path,
            options,
            is_owned,
            idle: Mutex::default(),
            vacancies: Semaphore::new(CONNECTIONS),
            slow_lane: SlowLane::new(SLOW_CONNECTIONS),
            longest: LongestRead::default(),
        }
    }

    pub(super) fn longest(&self) -> LongestRead {
        self.longest.clone()
    }

    pub(super) async fn snapshot(self: &Arc<Self>, span: Span) -> Result<Snapshot> {
        let vacancy = match self.vacancies.try_acquire() {
            Ok(vacancy) => vacancy,
            Err(_) => Box::pin(self.wait_for_vacancy()).await?,
        };
        let mut connection = match self.warmest() {
            Some(connection) => connection,
            None => Box::new(Connection::open(&self.path, Access::Read)?),
        };
        if span == Span::Transaction || !self.is_owned {
            connection.control("BEGIN").map_err(classify)?;
        }
        if !self.is_owned {
            Box::pin(self.outwait_writers(&mut connection)).await?;
        }
        vacancy.forget();
        Ok(Snapshot {
            readers: Arc::clone(self),
            connection: Some(connection),
            began: Instant::now(),
        })
    }

    pub(super) fn close(&self) {
        self.vacancies.close();
        self.idle().clear();
    }

    /// The connection that this thread used last, whose memory is in the cache of its core.
    fn warmest(&self) -> Option<Box<Connection>> {
        let (own, mut idle) = (this_thread(), self.idle());
        let place = idle.iter().rposition(|(thread, _)| *thread == own);
        let place = place.or(idle.len().checked_sub(1))?;
        Some(idle.remove(place).1)
    }

    /// Outside WAL mode a commit keeps readers out. Once in, they stay in until they end.
    async fn outwait_writers(&self, connection: &mut Connection) -> Result<()> {
        connection.raw.busy_timeout(Duration::ZERO)?;
        let enter = when_free(move || connection.control("SELECT 1 FROM sqlite_schema LIMIT 0"));
        (tokio::time::timeout(self.options.queue_timeout, enter).await)
            .map_err(|_| Kind::Overloaded.because("a writer holds the database"))?
    }

    async fn wait_for_vacancy(&self) -> Result<SemaphorePermit<'_>> {
        match tokio::time::timeout(self.options.queue_timeout, self.vacancies.acquire()).await {
            Ok(Ok(permit)) => Ok(permit),
            Ok(Err(_)) => Err(Kind::Lost.because("the database is closed")),
            Err(_) => Err(Kind::Overloaded.because("too many reads are under way")),
        }
    }

    fn idle(&self) -> MutexGuard<'_, Idle> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn this_thread() -> ThreadId {
    thread::current().id()
}

/// A reading connection, for one [`Span`].
pub(in crate::database) struct Snapshot {
    readers: Arc<Readers>,
    /// Taken only by `drop`.
    connection: Option<Box<Connection>>,
    began: Instant,
}

impl Snapshot {
    pub(in crate::database) async fn run(
        &mut self,
        sql: &str,
        params: &[SqlValue<'_>],
        sink: &mut Sink<'_>,
    ) -> Result<u64> {
        let (lane, options) = (&self.readers.slow_lane, &self.readers.options);
        let connection = (self.connection.as_mut())
            .ok_or_else(|| Kind::Bug.because("the snapshot has ended"))?;
        let mut run = Run::new(sql, params, sink);
        // One that is likely to be slow gets a try on the worker only to save it a wait.
        let (place, budget) = match lane.knows(sql) {
            true => (lane.try_enter(), Duration::ZERO),
            false => (None, QUICK),
        };
        let _place = match place {
            Some(place) => place,
            None => match connection.attempt(&mut run, budget, options.query_timeout)? {
                Some(changed) => return Ok(changed),
                None => Box::pin(lane.enter(options.queue_timeout)).await?,
            },
        };
        let outcome = connection.finish(&mut run, options.query_timeout);
        lane.note(sql, connection.meter.exceeds(QUICK));
        outcome
    }
}

impl Drop for Snapshot {
    fn drop(&mut self) {
        if let Some(connection) = self.connection.take()
            && (!connection.in_transaction() || connection.control("COMMIT").is_ok())
        {
            self.readers.idle().push((this_thread(), connection));
        }
        self.readers.longest.note(self.began.elapsed());
        self.readers.vacancies.add_permits(1);
    }
}
