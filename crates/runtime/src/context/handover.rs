//! A request of an earlier version, while the newest version's handler answers it.

use std::mem;
use std::sync::OnceLock;

use http::StatusCode;
use serde_json::Value;

use super::{Context, Environment};
use crate::api::Operation;
use crate::query::ListQuery;
use crate::reply::Reply;
use crate::store::{Inherited, Item, Page};
use crate::version::Version;

/// What passes between the two versions beside the request's input. All of it has the newest names.
#[derive(Default)]
pub(crate) struct Handover {
    /// Stands in for the query of the URL. Of one resource, only its `fields` count.
    pub query: ListQuery<&'static str>,
    pub version: Option<&'static Version>,
    pub inherited: Option<Inherited>,
    outcome: OnceLock<Outcome>,
}

/// What a handler gave back, before any style has worded it.
pub(crate) enum Outcome {
    Item(Item<Value>),
    /// A to-one without a target.
    Unset,
    Page(Box<Page<Value>>),
}

/// What a context stood for before a handover.
pub(crate) struct Earlier(&'static Environment, &'static Operation);

impl Handover {
    /// Keeps the outcome for the earlier version. The reply only stands in for the one that it makes.
    pub fn settle(&self, outcome: Outcome) -> Reply {
        self.outcome.get_or_init(|| outcome);
        Reply::new(StatusCode::OK)
    }
}

impl Context {
    /// Stands for an operation of the newest version, in the same transaction and for the same caller.
    pub(crate) fn hand_over(
        &mut self,
        environment: &'static Environment,
        operation: &'static Operation,
        handover: Handover,
    ) -> Earlier {
        self.handover = Some(Box::new(handover));
        Earlier(
            mem::replace(&mut self.environment, environment),
            mem::replace(&mut self.operation, operation),
        )
    }

    /// Ends a handover. An operation without data in its answer has no outcome.
    pub(crate) fn take_back(&mut self, earlier: Earlier) -> Option<Outcome> {
        Earlier(self.environment, self.operation) = earlier;
        self.is_unwrapped = false;
        self.handover.take()?.outcome.into_inner()
    }
}
