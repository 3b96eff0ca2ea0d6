//! Where a guideline puts things in a document, as far as finding resources needs to know.

use crate::model::resources::IdKind;

/// The shape of requests and responses under one guideline.
pub struct Layout {
    /// The name of the wire style in the support code's `wire` module.
    pub style: &'static str,
    /// The members that lead to the data of a request.
    pub request: &'static [&'static str],
    /// The members that lead to the resource in a response that holds one.
    pub item: &'static [&'static str],
    /// The members that lead to the array in a response that holds a page.
    pub page: &'static [&'static str],
    /// The members around the data that the wire style can fill in, as dotted paths.
    pub envelope: &'static [&'static str],
    /// The members that lead to the name of the resource's type in a response, if any do.
    pub type_name: Option<&'static [&'static str]>,
    pub id: &'static str,
    /// The kind of an id whose schema allows any string.
    pub ids: IdKind,
    /// The member that holds a resource's own URL, where the guideline demands one.
    pub href: Option<&'static str>,
    pub created_at: &'static [&'static str],
    pub updated_at: &'static [&'static str],
    /// The members of a resource that the wire style works out.
    pub computed: &'static [&'static str],
    /// The query parameters that the wire style reads.
    pub parameters: &'static [&'static str],
    /// Those of them that can declare the size of a page.
    pub limit: &'static [&'static str],
}

pub(super) static EADS: Layout = Layout {
    style: "EADS",
    request: &["data"],
    item: &["data"],
    page: &["data"],
    envelope: &[
        "meta",
        "meta.resourceType",
        "meta.responseTime",
        "meta.user",
        "meta.date",
        "meta.pagination",
        "meta.pagination.limit",
        "meta.pagination.offset",
        "meta.pagination.count",
        "meta.pagination.totalCount",
    ],
    type_name: Some(&["meta", "resourceType"]),
    id: "id",
    ids: IdKind::Counter,
    href: Some("href"),
    created_at: &["createdAt"],
    updated_at: &["updatedAt"],
    computed: &[],
    parameters: &["fields", "sort", "filters", "limit", "offset"],
    limit: &["limit"],
};
