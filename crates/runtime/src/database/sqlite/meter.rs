//! Times the statement that a connection is running, and stops it when its time is up.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::database::Access;

/// How long a read may keep a thread, or a core, from other requests.
pub(super) const QUICK: Duration = Duration::from_millis(1);

/// How many of SQLite's instructions run between two looks at the clock.
const STEPS_IN_A_TICK: i32 = 2_000;

/// A statement with fewer ticks than this is quick whatever the clock says: its thread was only
/// kept waiting for a core.
const QUICK_TICKS: u32 = 8;

pub(super) struct Meter(Arc<Mutex<Reading>>);

/// Time counts from the first tick, so that a short statement never reads the clock.
#[derive(Default)]
struct Reading {
    allowed: Option<Duration>,
    ticks: u32,
    started: Option<Instant>,
    gave_way_at: Duration,
}

impl Meter {
    pub(super) fn attach(to: &mut rusqlite::Connection, access: Access) -> rusqlite::Result<Self> {
        let meter = Self(Arc::default());
        let shared = Self(Arc::clone(&meter.0));
        to.progress_handler(STEPS_IN_A_TICK, Some(move || shared.reading().tick(access)))?;
        Ok(meter)
    }

    /// Starts afresh. `None` is for as long as it takes.
    pub(super) fn allow(&self, allowed: Option<Duration>) {
        *self.reading() = Reading {
            allowed,
            ..Reading::default()
        };
    }

    pub(super) fn exceeds(&self, time: Duration) -> bool {
        self.reading().elapsed() > time
    }

    fn reading(&self) -> MutexGuard<'_, Reading> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Reading {
    /// Whether the statement must stop.
    fn tick(&mut self, access: Access) -> bool {
        #[cfg(test)]
        STEPS.set(STEPS.get() + STEPS_IN_A_TICK);
        let Some(allowed) = self.allowed else {
            return false;
        };
        self.ticks = self.ticks.saturating_add(1);
        self.started.get_or_insert_with(Instant::now);
        let elapsed = self.elapsed();
        if elapsed > allowed {
            #[cfg(test)]
            STEPS.set(STEPS.get() - STEPS_IN_A_TICK * self.ticks as i32);
            return true;
        }
        // The system would let a scan keep its core for several milliseconds. A writer gives no
        // way, since all other writes wait for it.
        if access == Access::Read && elapsed > self.gave_way_at + QUICK {
            std::thread::yield_now();
            self.gave_way_at = self.elapsed();
        }
        false
    }

    fn elapsed(&self) -> Duration {
        let started = self.started.filter(|_| self.ticks >= QUICK_TICKS);
        started.map_or(Duration::ZERO, |started| started.elapsed())
    }
}

#[cfg(test)]
thread_local!(static STEPS: std::cell::Cell<i32> = const { std::cell::Cell::new(0) });

#[cfg(test)]
impl crate::database::Database {
    /// How many instructions SQLite has run on this thread, in whole ticks. A statement that was
    /// stopped does not count: it runs again, and how far it had come depends on the clock.
    pub(crate) fn sqlite_steps() -> i32 {
        STEPS.get()
    }
}
