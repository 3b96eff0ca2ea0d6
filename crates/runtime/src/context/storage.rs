//! A request as a transaction of the store.

use std::collections::HashSet;
use std::mem;
use std::ops::{Deref, DerefMut};
use std::ptr;

use futures_util::future::BoxFuture;
use serde_json::{Map, Value};

use super::Context;
use crate::api::{Api, Operation};
use crate::caller::Caller;
use crate::contract::Contract;
use crate::database::Session;
use crate::error::Result;
use crate::resource::{Field, Resource};
use crate::store::{Event, Inherited, Setting, Stencil, Transaction, Withhold};
use crate::version::Version;
use crate::wire::{Portion, RawQuery, Urls};

/// A [`Context`] to which no access rule applies, for as long as this is kept.
pub struct Unrestricted<'c> {
    cx: &'c mut Context,
    was_trusted: bool,
}

impl Context {
    /// The one way round the access rules, for code that is trusted with all the data:
    /// `stored::list_books(&mut cx.unrestricted(), query)`.
    pub fn unrestricted(&mut self) -> Unrestricted<'_> {
        let was_trusted = mem::replace(&mut self.is_trusted, true);
        Unrestricted {
            cx: self,
            was_trusted,
        }
    }

    /// Says that no handler wraps this operation, so that it is safe to run again, and the store
    /// reads only what `fields` asks for.
    #[doc(hidden)]
    pub fn unwrapped(&mut self, operation: &Operation) -> &mut Self {
        self.is_unwrapped = ptr::eq(operation, self.operation);
        self.may_retry |= self.is_unwrapped;
        self
    }
}

impl Transaction for Context {
    fn session(&mut self) -> &mut Session {
        &mut self.session
    }

    fn setting(&self) -> &dyn Setting {
        self
    }

    fn inherited(&mut self) -> Option<&mut Option<Inherited>> {
        let is_handlers = self.hook_depth == 0;
        Some(&mut self.handover.as_mut().filter(|_| is_handlers)?.inherited)
    }

    fn hook<'a>(&'a mut self, event: &'a Event) -> BoxFuture<'a, Result<Map<String, Value>>> {
        Box::pin(self.run_hook(event))
    }
}

impl Setting for Context {
    fn has_hooks(&self, resource: &Resource) -> bool {
        (self.hooks).is_some_and(|hooks| hooks.position(resource).is_some())
    }

    fn api(&self) -> &'static Api {
        self.environment.api
    }

    fn caller(&self) -> &Caller {
        self.identity()
    }

    fn is_restricted(&self) -> bool {
        !self.is_trusted && !self.identity().is_unrestricted()
    }

    fn url_prefix(&self) -> &str {
        match self.wire().conventions().urls == Urls::Absolute {
            true => self.origin(),
            false => "",
        }
    }

    fn computed(&self, resource: &'static Resource, field: &'static Field) -> Stencil {
        self.wire().computed(self, resource, field)
    }

    fn schemas(&self) -> &'static dyn Withhold {
        self.contract()
    }

    fn wrapper(&self) -> Option<&'static str> {
        self.operation.stored.as_ref()?.wrapper
    }

    fn earlier_version(&self) -> Option<&'static Version> {
        self.handover.as_ref()?.version
    }

    fn reads_whole(&self, fields: &[&str]) -> bool {
        let is_these = |asked: &str| {
            asked.split(',').collect::<HashSet<_>>() == fields.iter().copied().collect()
        };
        let is_asked = || match &self.handover {
            Some(handover) => handover.query.fields.as_deref() == Some(fields),
            None => (RawQuery::of(self).get("fields")).is_some_and(|asked| is_these(&asked)),
        };
        !self.is_unwrapped && self.operation.stored.is_some() && is_asked()
    }

    /// A download runs its handler once for each page, and an earlier version reads after it.
    fn ends_with_read(&self) -> bool {
        self.is_unwrapped && Portion::of(self).is_none() && self.handover.is_none()
    }
}

impl Withhold for Contract {
    fn withhold(&self, schema: &str, value: &mut Value) {
        self.validator(schema).withhold(value);
    }
}

impl Deref for Unrestricted<'_> {
    type Target = Context;

    fn deref(&self) -> &Context {
        self.cx
    }
}

impl DerefMut for Unrestricted<'_> {
    fn deref_mut(&mut self) -> &mut Context {
        self.cx
    }
}

impl Drop for Unrestricted<'_> {
    fn drop(&mut self) {
        self.cx.is_trusted = self.was_trusted;
    }
}
