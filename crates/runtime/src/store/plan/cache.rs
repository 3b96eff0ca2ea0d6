//! Plans that were made before. Clients choose the shapes, so there is a bound on how many.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, LazyLock, PoisonError, RwLock};

use foldhash::fast::RandomState;

use crate::error::Result;
use crate::store::Transaction;
use crate::store::rules::Assumptions;
use crate::store::source::Source;

const CAPACITY: usize = 512;

/// How many kinds of caller one shape keeps a plan for.
const VARIANTS: usize = 16;

type Variants<V> = Vec<(Assumptions, Arc<V>)>;

pub(super) struct Cache<K, V> {
    plans: LazyLock<RwLock<HashMap<K, Variants<V>, RandomState>>>,
}

impl<K: Clone + Eq + Hash, V> Cache<K, V> {
    pub const fn new() -> Self {
        Self {
            plans: LazyLock::new(RwLock::default),
        }
    }

    pub fn get_or_make(
        &self,
        cx: &mut dyn Transaction,
        shape: &K,
        make: impl FnOnce(&Source<'_>) -> Result<V>,
    ) -> Result<Arc<V>> {
        let plans = self.plans.read().unwrap_or_else(PoisonError::into_inner);
        let mut variants = plans.get(shape).into_iter().flatten();
        if let Some((_, plan)) = variants.find(|it| it.0.hold_of(cx.setting().caller())) {
            return Ok(Arc::clone(plan));
        }
        drop(plans);
        let source = Source::of(cx);
        let plan = Arc::new(make(&source)?);
        let mut plans = self.plans.write().unwrap_or_else(PoisonError::into_inner);
        // A plan takes microseconds to make again, which is less than tracking their use would cost.
        if plans.len() >= CAPACITY {
            plans.clear();
        }
        let variants = plans.entry(shape.clone()).or_default();
        variants.truncate(VARIANTS - 1);
        variants.push((source.into_assumptions(), Arc::clone(&plan)));
        Ok(plan)
    }
}

#[cfg(test)]
mod tests {
    use super::{CAPACITY, Cache};
    use crate::store::tests::fixture::Fixture;

    #[tokio::test]
    async fn a_plan_is_made_once_and_ever_new_shapes_do_not_grow_the_cache() {
        let (cache, fixture) = (Cache::new(), Fixture::new().await);
        let cx = &mut fixture.context();
        for shape in 0..3 * CAPACITY {
            for made in [shape, 0] {
                assert_eq!(*cache.get_or_make(cx, &shape, |_| Ok(made)).unwrap(), shape);
            }
            assert!(cache.plans.read().unwrap().len() <= CAPACITY);
        }
    }
}
