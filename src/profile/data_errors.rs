//! The layout of the `data-errors` guideline.

use super::layout::{CREATED, PAGE_FACTS, UPDATED, lists_errors_with};
use super::{Layout, PagingNames, eads};

pub(super) const LAYOUT: Layout = Layout {
    name: "data-errors",
    style: "DATA_ERRORS",
    bare_requests: true,
    in_meta: PAGE_FACTS,
    href: None,
    own_urls: &["href"],
    created_at: CREATED,
    updated_at: UPDATED,
    related_by_id: true,
    paging: PagingNames::OFFSET_OR_NUMBER,
    is_failure: |_, body| lists_errors_with(body, "code"),
    ..eads::LAYOUT
};
