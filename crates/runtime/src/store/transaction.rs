//! What the store needs of the work that it is part of.

use std::ops::DerefMut;

use futures_util::future::BoxFuture;
use serde_json::{Map, Value};

use super::{Event, Inherited, Stencil};
use crate::api::Api;
use crate::caller::Caller;
use crate::database::Session;
use crate::error::Result;
use crate::resource::{Field, Resource};
use crate::version::Version;

/// A transaction on someone's behalf, such as the [`Context`](crate::Context) of a request.
pub trait Transaction: Send + Sync {
    fn session(&mut self) -> &mut Session;

    #[doc(hidden)]
    fn setting(&self) -> &dyn Setting;

    /// What the write of an earlier version has sent past its handler, if this is one.
    #[doc(hidden)]
    fn inherited(&mut self) -> Option<&mut Option<Inherited>> {
        None
    }

    /// Runs the hook of an event. Returns the members that it set in the new record.
    #[doc(hidden)]
    fn hook<'a>(&'a mut self, event: &'a Event) -> BoxFuture<'a, Result<Map<String, Value>>>;
}

/// For whom the store works, and how its answers look.
#[doc(hidden)]
pub trait Setting {
    fn api(&self) -> &'static Api;

    fn caller(&self) -> &Caller;

    /// Whether access rules apply.
    fn is_restricted(&self) -> bool;

    fn has_hooks(&self, resource: &Resource) -> bool;

    /// What stands before the path in the URLs of a representation.
    fn url_prefix(&self) -> &str;

    fn computed(&self, resource: &'static Resource, field: &'static Field) -> Stencil;

    fn schemas(&self) -> &'static dyn Withhold;

    /// The member of the client's document that holds the data of a write; faults name it.
    fn wrapper(&self) -> Option<&'static str>;

    /// That of the client, while the newest answers for it.
    fn earlier_version(&self) -> Option<&'static Version>;

    /// Whether a client chose these `fields`, and a handler may look at what is read.
    fn reads_whole(&self, fields: &[&str]) -> bool;

    /// Whether the item or the page that is being read is the last thing that the work reads.
    fn ends_with_read(&self) -> bool;
}

#[doc(hidden)]
pub trait Withhold: Sync {
    /// Removes the members that the schema at this pointer makes `writeOnly`.
    fn withhold(&self, schema: &str, value: &mut Value);
}

impl<P> Transaction for P
where
    P: DerefMut<Target: Transaction> + Send + Sync,
{
    fn session(&mut self) -> &mut Session {
        (**self).session()
    }

    fn setting(&self) -> &dyn Setting {
        (**self).setting()
    }

    fn inherited(&mut self) -> Option<&mut Option<Inherited>> {
        (**self).inherited()
    }

    fn hook<'a>(&'a mut self, event: &'a Event) -> BoxFuture<'a, Result<Map<String, Value>>> {
        (**self).hook(event)
    }
}
