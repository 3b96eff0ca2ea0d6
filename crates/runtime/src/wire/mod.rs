//! How requests and answers look on the wire.
//!
//! Each profile is one [`WireStyle`] in `styles/`. Generated routes call the functions of this
//! module, which do what all styles share and leave the shape of the documents to the style.

mod answer;
mod declared;
mod defaults;
mod document;
mod envelope;
mod facts;
mod json;
mod outcomes;
mod page;
mod raw_query;
mod read;
mod style;
mod styles;

pub use crate::store::{SEGMENT, Stencil};
pub use answer::{done, etag, item, optional_item, page};
#[doc(hidden)]
pub use defaults::by_default;
pub use document::Data;
pub(crate) use document::select;
pub(crate) use facts::envelope_etag;
pub(crate) use outcomes::outcomes;
pub(crate) use page::{Delivered, Portion};
pub use page::{Interval, Listing, Paging};
pub(crate) use raw_query::RawQuery;
pub use read::{data, id, item_query, list_query, target, targets, to_many_ids, to_one_id};
pub(crate) use read::{item_paths, list_paths, unwrapped};
pub use style::{Conventions, Exchange, Unset, Urls, WireStyle};
pub use styles::{DATA_ERRORS, EADS, HYPERMEDIA, PROBLEM, RESULT};

use crate::api::Stored;
use crate::context::Context;
use crate::error::{Error, Result};

/// How the request's operation maps to storage.
fn stored(cx: &Context) -> Result<&'static Stored> {
    let stored = cx.operation().stored.as_ref();
    stored.ok_or_else(|| Error::internal("only an operation on a resource has an envelope"))
}
