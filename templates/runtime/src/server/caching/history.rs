//! Since when each URL has shown what it shows now, which is what `Last-Modified` must say.
//!
//! A resource's own timestamp cannot: a nested summary, a count, or whatever a handler adds can all
//! change without it. So the date is the second at which this process first served the present
//! content. That is never before the last change, and forgetting a URL only costs one full answer.

use std::sync::{Mutex, PoisonError};

const SLOTS: usize = 1 << 14;

pub(in crate::server) struct History(Box<[Mutex<Slot>]>);

#[derive(Default)]
struct Slot {
    url: u64,
    content: u64,
    age: Age,
}

/// How long a URL has been as it is, in seconds of Unix time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Age {
    pub since: i64,
    /// Other content may have gone out under the same date, which so identifies neither.
    ambiguous: bool,
}

impl History {
    pub fn new() -> Self {
        Self((0..SLOTS).map(|_| Mutex::default()).collect())
    }

    /// Notes that a URL shows this content now. Both are given as hashes.
    pub(super) fn observe(&self, url: u64, content: u64, now: i64) -> Age {
        let mut slot = self.0[url as usize % SLOTS]
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let is_same = slot.url == url && slot.content == content;
        if !is_same || slot.age.ambiguous {
            slot.age = Age {
                since: now.max(slot.age.since),
                ambiguous: now <= slot.age.since,
            };
            (slot.url, slot.content) = (url, content);
        }
        slot.age
    }
}

impl Age {
    /// Whether a client that has the content of `date` has the present one.
    ///
    /// A date between ours and now proves nothing: it may be another replica's, for content that
    /// came and went unseen by this one.
    pub fn is_unchanged_since(self, date: i64, now: i64) -> bool {
        date > now || (!self.ambiguous && (date == self.since || date == now))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_date_holds_still_until_the_content_changes() {
        let history = History::new();
        assert_eq!(history.observe(1, 7, 100).since, 100);
        assert!(history.observe(1, 7, 150).is_unchanged_since(100, 150));
        assert!(!history.observe(1, 8, 160).is_unchanged_since(100, 160));
    }

    #[test]
    fn two_contents_in_one_second_are_never_confused() {
        let history = History::new();
        history.observe(1, 7, 100);
        assert!(!history.observe(1, 8, 100).is_unchanged_since(100, 100));
        let later = history.observe(1, 8, 101);
        assert!(!later.is_unchanged_since(100, 101));
        assert!(
            history
                .observe(1, 8, 105)
                .is_unchanged_since(later.since, 105)
        );
    }

    #[test]
    fn a_forgotten_url_counts_as_changed() {
        let history = History::new();
        history.observe(1, 7, 100);
        history.observe(1 + SLOTS as u64, 7, 100);
        assert!(!history.observe(1, 8, 100).is_unchanged_since(100, 100));
    }
}
