//! Where slow reads take turns, a few at a time, so that they cannot crowd the workers out.

use std::num::NonZero;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use tokio::sync::{Semaphore, SemaphorePermit};
use xxhash_rust::xxh3::xxh3_64;

use crate::Result;
use crate::database::failure::Kind;

const REMEMBERED: usize = 64;

pub(super) struct SlowLane {
    running: Semaphore,
    waiting: Semaphore,
    /// The hashes of statements that were slow when they last ran.
    lately_slow: [AtomicU64; REMEMBERED],
}

impl SlowLane {
    pub(super) fn new(most_waiting: usize) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
        Self {
            // The spare places let a read of milliseconds pass some that take seconds.
            running: Semaphore::new(cores + 2),
            waiting: Semaphore::new(most_waiting),
            lately_slow: [const { AtomicU64::new(0) }; REMEMBERED],
        }
    }

    /// A place for a statement that was slow last time, which saves it a try on a worker. It does
    /// not wait for one, since with other values it may be quick.
    pub(super) fn shortcut(&self, sql: &str) -> Option<SemaphorePermit<'_>> {
        let (slot, hash) = self.slot(sql);
        if slot.load(Relaxed) != hash {
            return None;
        }
        self.running.try_acquire().ok()
    }

    pub(super) async fn enter(&self, patience: Duration) -> Result<SemaphorePermit<'_>> {
        let full = || Kind::Overloaded.because("too many slow reads are waiting");
        let _in_line = self.waiting.try_acquire().map_err(|_| full())?;
        let place = tokio::time::timeout(patience, self.running.acquire()).await;
        place.ok().and_then(Result::ok).ok_or_else(full)
    }

    pub(super) fn note(&self, sql: &str, was_slow: bool) {
        let (slot, hash) = self.slot(sql);
        slot.store(if was_slow { hash } else { 0 }, Relaxed);
    }

    fn slot(&self, sql: &str) -> (&AtomicU64, u64) {
        let hash = xxh3_64(sql.as_bytes());
        (&self.lately_slow[hash as usize % REMEMBERED], hash)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_statement_has_the_shortcut_only_while_it_is_slow() {
        let lane = SlowLane::new(0);
        lane.note("scan", true);
        assert!(lane.shortcut("scan").is_some() && lane.shortcut("lookup").is_none());
        lane.note("scan", false);
        assert!(lane.shortcut("scan").is_none());
    }

    #[tokio::test]
    async fn a_full_lane_refuses_until_a_place_is_free() {
        let lane = SlowLane::new(1);
        lane.note("scan", true);
        let places = Vec::from_iter(std::iter::from_fn(|| lane.shortcut("scan")));
        assert!(lane.enter(Duration::ZERO).await.is_err());
        drop(places);
        assert!(lane.enter(Duration::ZERO).await.is_ok());
    }
}
