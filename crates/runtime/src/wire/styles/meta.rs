//! The facts about a request that an envelope can tell beside its data.

use http::StatusCode;

use super::declared_body;
use crate::api::Stored;
use crate::context::Context;
use crate::visit::with_second_text;
use crate::wire::Listing;
use crate::wire::envelope::Envelope;
use crate::wire::json::Object;

/// Writes the member `name`, if it is declared, with those facts that it declares.
pub(super) fn write(
    document: &mut Object<'_>,
    name: &str,
    cx: &Context,
    stored: &Stored,
    page: Option<&Listing<'_>>,
) {
    write_with(document, name, cx, stored, page, |_, _| {});
}

/// Like [`write`], for a guideline that leaves it to documents to tell of a page's place there.
pub(super) fn write_paged(
    document: &mut Object<'_>,
    name: &str,
    cx: &Context,
    stored: &Stored,
    page: &Listing<'_>,
) {
    write_with(document, name, cx, stored, Some(page), |meta, declared| {
        let mut fact = |spellings, value| meta.optional(declared.declared(spellings), value);
        let first = stored.paging.first_number;
        fact(&["page"], page.offset.map(|it| it / page.limit + first));
        fact(&["offset"], page.offset);
        fact(
            &["limit", "perPage", "per_page", "pageSize"],
            Some(page.limit),
        );
        fact(&["count"], Some(page.count));
        fact(&["total", "totalCount", "total_count"], page.total);
        fact(
            &["pages", "totalPages"],
            page.total.map(|it| it.div_ceil(page.limit)),
        );
    });
}

fn write_with(
    document: &mut Object<'_>,
    name: &str,
    cx: &Context,
    stored: &Stored,
    page: Option<&Listing<'_>>,
    more: impl FnOnce(&mut Object<'_>, Envelope),
) {
    let Some(declared) = Envelope::of(stored).inside(name) else {
        return;
    };
    document.object(name, |meta| {
        facts(
            meta,
            declared,
            cx,
            stored.subject().name,
            (stored.status, name),
        );
        if let Some((page, declared)) = page.zip(declared.inside("pagination")) {
            meta.object("pagination", |out| pagination(out, declared, page));
        }
        more(meta, declared);
    });
}

/// Those that need no page, for the member `name` of the answer with this status.
pub(in crate::wire) fn facts(
    meta: &mut Object<'_>,
    declared: Envelope,
    cx: &Context,
    kind: &str,
    (status, name): (StatusCode, &str),
) {
    if let Some(name) = declared.usual(&["resourceType", "resource_type"]) {
        meta.text(name, kind);
    }
    let response_time = declared.usual(&["responseTime", "response_time"]);
    meta.optional(response_time, Some(cx.started().elapsed().as_millis()));
    if declared.has("user") {
        meta.optional(Some("user"), user(cx, status, name));
    }
    if declared.has("date") {
        with_second_text(cx.received_at(), |date| meta.text("date", date));
    }
    if let Some(name) = declared.declared(&["requestId", "request_id"]) {
        meta.text(name, cx.request_id());
    }
}

fn pagination(out: &mut Object<'_>, declared: Envelope, page: &Listing<'_>) {
    out.optional(declared.usual(&["limit"]), Some(page.limit));
    out.optional(declared.usual(&["offset"]), page.offset);
    out.optional(declared.usual(&["count"]), Some(page.count));
    out.optional(declared.usual(&["totalCount", "total_count"]), page.total);
}

/// A request without credentials has no user, unless the document insists on one.
fn user<'a>(cx: &'a Context, status: StatusCode, meta: &str) -> Option<&'a str> {
    if let Some(caller) = cx.caller() {
        return Some(&caller.subject);
    }
    let schema = declared_body(&cx.exchange(), status)?.property(meta)?;
    schema.requires("user").then_some("anonymous")
}
