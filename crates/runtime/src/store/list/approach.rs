//! Chooses how to reach a page, where that depends on how many rows the collection has.

use std::sync::Arc;

use crate::database::Row;
use crate::error::Result;
use crate::query::{Heading, Paging};
use crate::store::Transaction;
use crate::store::plan::{ListPlan, ListShape, Window};
use crate::store::statement::Arguments;

pub(super) const FAR_OFFSET: u64 = 500;

/// Fewer rows than this are sorted sooner than they are met on a walk along an index.
const MANY: usize = 5_000;

pub(super) struct Approach {
    pub plan: Arc<ListPlan>,
    /// The size of the collection, if choosing took counting it.
    pub total: Option<u64>,
    /// Set where a page by offset is read backwards.
    pub tail: Option<Tail>,
}

/// A page by offset, as seen from the end of the collection.
#[derive(Clone, Copy)]
pub(super) struct Tail {
    pub len: u64,
    pub followers: u64,
}

impl Approach {
    /// Starts from the plan of `shape`, and leaves `arguments` fit for the one that it chooses.
    pub async fn choose(
        cx: &mut dyn Transaction,
        mut shape: ListShape,
        mut plan: Arc<ListPlan>,
        arguments: &mut Arguments<'_>,
        paging: &Paging,
    ) -> Result<Self> {
        let mut total = None;
        if let Some(sample) = &plan.sample {
            let mut found = 0;
            let count = |_: &Row<'_>| {
                found += 1;
                Ok(())
            };
            arguments.limit = MANY;
            arguments.run(cx, sample, count).await?;
            shape.is_sparse = found < MANY;
            total = shape.is_sparse.then_some(found as u64);
        }
        let mut tail = None;
        if shape.is_far && cx.session().is_snapshot() {
            if total.is_none() && (shape.is_counted || plan.keeps_total) {
                total = arguments.first(cx, &plan.count, |row| row.get(0)).await?;
            }
            tail = total.and_then(|total| Tail::of(paging, total));
        }
        if let Some(Tail { followers, .. }) = tail {
            shape.window = Window::Offset(Heading::Backwards);
            (shape.is_far, shape.is_counted) = (followers >= FAR_OFFSET, false);
            arguments.offset = i64::try_from(followers)?;
        }
        if shape.is_sparse || tail.is_some() {
            plan = ListPlan::of(cx, &shape)?;
        }
        Ok(Self { plan, total, tail })
    }
}

impl Tail {
    /// `None` for a page that is nearer to the start.
    fn of(paging: &Paging, total: u64) -> Option<Self> {
        let offset = paging.offset()?;
        let rest = total.saturating_sub(offset);
        let len = rest.min(paging.limit.into());
        let followers = rest - len;
        (followers < offset).then_some(Self { len, followers })
    }
}
