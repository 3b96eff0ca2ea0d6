//! All that the checks expect differently under each profile.
//!
//! The defaults are what HTTP itself suggests, and what every profile shares.

mod eads;

use crate::client::Response;
use crate::plan::Resource;

/// Why a request must fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    UnknownParameter,
    InvalidParameter,
    /// A body that is not JSON.
    MalformedBody,
    /// A body that breaks its schema.
    InvalidBody,
    UnknownId,
    /// A body that refers to a resource that does not exist.
    UnknownRelated,
    Duplicate,
    /// A deletion that a to-one with the rule `restrict` stands in the way of.
    Restricted,
    UndeclaredMethod,
    UnsupportedMediaType,
    NotAcceptable,
}

impl Refusal {
    pub fn usual_status(self) -> u16 {
        match self {
            Self::UnknownParameter
            | Self::InvalidParameter
            | Self::MalformedBody
            | Self::InvalidBody => 400,
            Self::UnknownId | Self::UnknownRelated => 404,
            Self::UndeclaredMethod => 405,
            Self::NotAcceptable => 406,
            Self::Duplicate | Self::Restricted => 409,
            Self::UnsupportedMediaType => 415,
        }
    }
}

pub trait Style: Sync {
    fn status(&self, refusal: Refusal) -> u16 {
        refusal.usual_status()
    }

    /// Where the document is served, after the base path.
    fn document_route(&self) -> &'static str {
        ""
    }

    /// Checks what stands around the resources in a success.
    fn check_success(&self, _subject: &Resource, _response: &Response) {}

    /// Checks the error document.
    fn check_error(&self, response: &Response) {
        response.ensure(response.body.is_object(), "an error document");
    }

    /// Whether a response says that a to-one has no target.
    fn is_unset(&self, response: &Response) -> bool {
        response.status
            == if response.request.method == "GET" {
                404
            } else {
                204
            }
    }

    /// The absolute URL of another page: `first`, `prev`, `next` or `last`.
    fn link<'r>(&self, page: &'r Response, relation: &str) -> Option<&'r str> {
        page.link(relation)
    }

    /// The links that every page has.
    fn constant_links(&self) -> &'static [&'static str] {
        &[]
    }

    /// Whether a page size above the maximum is lowered to it, and an offset past the end is refused.
    fn has_handbook_paging(&self) -> bool {
        false
    }
}

/// A profile that expects nothing beyond the defaults.
struct Plain;

impl Style for Plain {}

pub fn of_profile(name: &str) -> &'static dyn Style {
    match name {
        "eads" => &eads::Eads,
        _ => &Plain,
    }
}
