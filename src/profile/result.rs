//! The layout of the `result` guideline.

use super::layout::{CREATED, PAGE_FACTS, UPDATED};
use super::{Layout, PagingNames, eads};

pub(super) const LAYOUT: Layout = Layout {
    name: "result",
    style: "RESULT",
    request: Some("result"),
    bare_requests: true,
    item: Some("result"),
    page: "results",
    envelope: &[
        "range",
        "range.type",
        "range.offset",
        "range.start",
        "range.max",
        "range.count",
        "range.limit",
        "range.stop",
        "range.length",
        "range.page",
        "range.per_page",
        "range.perPage",
        "range.pages",
        "range.from",
        "range.to",
        "range.latest",
    ],
    meta: Some("metadata"),
    in_meta: PAGE_FACTS,
    href: None,
    own_urls: &["href"],
    created_at: CREATED,
    updated_at: UPDATED,
    related_by_id: true,
    paging: PagingNames {
        size: &["limit", "max", "count"],
        offset: &["offset", "start"],
        stop: &["stop"],
        interval: Some(["from", "to"]),
        ..PagingNames::OFFSET_OR_NUMBER
    },
    is_failure: |_, body| body.property("exception").is_some(),
    ..eads::LAYOUT
};
