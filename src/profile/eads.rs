//! The layout of the EADS Handbook.

use super::{Layout, PagingNames};
use crate::model::resources::IdKind;

pub(super) const LAYOUT: Layout = Layout {
    name: "eads",
    style: "EADS",
    request: Some("data"),
    bare_requests: false,
    item: Some("data"),
    page: "data",
    envelope: &[],
    meta: Some("meta"),
    in_meta: &[],
    id: "id",
    ids: IdKind::Counter,
    href: Some("href"),
    own_urls: &[],
    created_at: &["createdAt"],
    updated_at: &["updatedAt"],
    computed: &[],
    related_by_url: false,
    related_by_id: false,
    base_collection: false,
    representations: false,
    batches: false,
    paging: PagingNames::OFFSET,
    is_failure: |_, body| body.property("error").is_some(),
    answers: |_| false,
};
