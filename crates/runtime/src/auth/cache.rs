//! The tokens that have passed, so that a returning caller costs a lookup and no signature check.

use std::collections::HashMap;
use std::sync::{Arc, PoisonError, RwLock};

use foldhash::fast::RandomState;

use super::Caller;
use super::policy::Lifetime;

/// The most bytes of tokens that are kept: some 10,000 of the usual size.
const CAPACITY: usize = 8 << 20;

type Entry = (Arc<Caller>, Lifetime);

/// It evicts at random, so a hit writes nothing, and more callers than fit still get some hits.
#[derive(Default)]
pub(super) struct Cache(RwLock<Entries>);

#[derive(Default)]
struct Entries {
    by_token: HashMap<Box<str>, Entry, RandomState>,
    bytes: usize,
}

impl Cache {
    pub fn get(&self, token: &str) -> Option<Entry> {
        let entries = self.0.read().unwrap_or_else(PoisonError::into_inner);
        entries.by_token.get(token).cloned()
    }

    pub fn insert(&self, token: &str, entry: Entry, now: f64) {
        if token.len() > CAPACITY / 4 {
            return;
        }
        let mut entries = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if entries.bytes + token.len() > CAPACITY {
            entries.make_room(now);
        }
        if entries.by_token.insert(token.into(), entry).is_none() {
            entries.bytes += token.len();
        }
    }
}

impl Entries {
    /// Frees a quarter or more, so that the cost is spread over many insertions.
    fn make_room(&mut self, now: f64) {
        self.retain(|_, lifetime| lifetime.check(now).is_ok());
        while self.bytes > CAPACITY / 4 * 3 {
            self.retain(|place, _| place % 3 != 0);
        }
    }

    fn retain(&mut self, keep: impl Fn(usize, Lifetime) -> bool) {
        let mut places = 0..;
        (self.by_token)
            .retain(|_, (_, lifetime)| places.next().is_some_and(|place| keep(place, *lifetime)));
        self.bytes = self.by_token.keys().map(|token| token.len()).sum();
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::auth::Policy;

    #[test]
    fn it_stays_within_its_capacity_and_gives_up_expired_tokens_first() {
        let policy = Policy {
            audiences: vec!["a".into()],
            ..Policy::default()
        };
        let cache = Cache::default();
        let token = |number: usize| number.to_string() + &".".repeat(CAPACITY / 16 - 10);
        let insert = |number, ends: u32| {
            let claims = json!({"iss": "", "aud": "a", "exp": ends});
            let lifetime = policy.check(claims.as_object().unwrap()).unwrap();
            cache.insert(&token(number), (Arc::default(), lifetime), 50.0);
        };
        let kept = |count| Vec::from_iter((0..count).filter(|it| cache.get(&token(*it)).is_some()));

        (0..17).for_each(|number| insert(number, if number < 8 { 10 } else { 90 }));
        assert_eq!(kept(17), Vec::from_iter(8..17));
        for number in 17..40 {
            insert(number, 90);
            let entries = cache.0.read().unwrap();
            assert!((9..=16).contains(&entries.by_token.len()));
        }
        assert!(kept(40).contains(&39));
    }
}
