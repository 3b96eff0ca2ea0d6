//! The request headers in which a client states preferences: `Accept`, `Accept-Encoding`, `Prefer`.

use http::header::{ACCEPT, ACCEPT_ENCODING};
use http::{HeaderMap, HeaderName};

use crate::error::{Code, Error, Result};

pub(super) const JSON: &str = "application/json";
pub(super) const YAML: &str = "application/yaml";
const PREFER: HeaderName = HeaderName::from_static("prefer");

/// Refuses a request whose `Accept` excludes every one of the media types on offer.
pub(super) fn require_acceptable(headers: &HeaderMap, offers: &[impl AsRef<str>]) -> Result<()> {
    let offers = offers.iter().map(AsRef::as_ref);
    if offers.len() == 0 || offers.clone().any(|offer| quality(headers, offer) > 0.0) {
        return Ok(());
    }
    let offers = offers.collect::<Vec<_>>().join(", ");
    let message = format!("The `Accept` header excludes what this URL can send: {offers}.");
    Err(Error::new(Code::NotAcceptable, message))
}

/// Whether the client names HTML and puts it above JSON, as a browser does when it opens a page.
pub(super) fn prefers_html(headers: &HeaderMap) -> bool {
    quality(headers, "text/html") > quality(headers, JSON)
}

/// Whether the client puts YAML, by its registered name or an older one, above JSON and HTML.
pub(super) fn prefers_yaml(headers: &HeaderMap) -> bool {
    let rival = quality(headers, JSON).max(quality(headers, "text/html"));
    let names = [YAML, "application/x-yaml", "text/yaml"];
    names.iter().any(|name| quality(headers, name) > rival)
}

pub(super) fn accepts_gzip(headers: &HeaderMap) -> bool {
    let mut any = None;
    for (name, weight) in entries(headers, &ACCEPT_ENCODING).map(weighted) {
        if name.eq_ignore_ascii_case("gzip") {
            return weight > 0.0;
        }
        any = any.or((name == "*").then_some(weight));
    }
    any.is_some_and(|weight| weight > 0.0)
}

pub(super) fn prefers_minimal(headers: &HeaderMap) -> bool {
    let mut preferences =
        entries(headers, &PREFER).filter_map(|entry| essence(entry).split_once('='));
    preferences
        .find(|(name, _)| name.trim().eq_ignore_ascii_case("return"))
        .is_some_and(|(_, value)| value.trim().trim_matches('"') == "minimal")
}

/// A media type without its parameters.
pub(super) fn essence(media_type: &str) -> &str {
    media_type.split(';').next().unwrap_or_default().trim()
}

/// The entries of a comma-separated header, over all its lines.
pub(super) fn entries<'a>(
    headers: &'a HeaderMap,
    name: &HeaderName,
) -> impl Iterator<Item = &'a str> + use<'a> {
    let lines = headers
        .get_all(name)
        .into_iter()
        .filter_map(|line| line.to_str().ok());
    lines
        .flat_map(|line| line.split(','))
        .map(str::trim)
        .filter(|entry| !entry.is_empty())
}

/// The weight of the most specific range that covers the offer.
pub(super) fn quality(headers: &HeaderMap, offer: &str) -> f32 {
    let mut ranges = entries(headers, &ACCEPT).map(weighted).peekable();
    if ranges.peek().is_none() {
        return 1.0;
    }
    let matches =
        ranges.filter_map(|(range, weight)| Some((specificity(range, essence(offer))?, weight)));
    let best = matches.max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    best.map_or(0.0, |(_, weight)| weight)
}

/// `None` when the range does not cover the offer, which may be a range itself.
fn specificity(range: &str, offer: &str) -> Option<u8> {
    if matches!(range, "*/*" | "*") {
        return Some(0);
    }
    let (kind, subtype) = range.split_once('/')?;
    let (offered_kind, offered_subtype) = offer.split_once('/').unwrap_or(("*", "*"));
    if offered_kind != "*" && !kind.eq_ignore_ascii_case(offered_kind) {
        return None;
    }
    let suffix = offered_subtype.rsplit('+').next().unwrap_or_default();
    if subtype.eq_ignore_ascii_case(offered_subtype) {
        Some(3)
    } else if subtype.eq_ignore_ascii_case(suffix) {
        // Who asks for `application/json` can read `application/hal+json`.
        Some(2)
    } else {
        (subtype == "*" || offered_subtype == "*").then_some(1)
    }
}

fn weighted(entry: &str) -> (&str, f32) {
    let Some((name, parameters)) = entry.split_once(';') else {
        return (entry, 1.0);
    };
    let mut parameters = parameters.split(';').filter_map(|it| it.split_once('='));
    let weight = parameters.find(|(name, _)| name.trim().eq_ignore_ascii_case("q"));
    let weight = weight.and_then(|(_, text)| text.trim().parse().ok());
    (name.trim(), weight.unwrap_or(1.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::headers;

    #[test]
    fn the_most_specific_range_decides() {
        for (accept, offer, acceptable) in [
            ("", JSON, true),
            ("*/*", JSON, true),
            ("application/*;q=0.1", JSON, true),
            ("Application/JSON; charset=utf-8", JSON, true),
            ("text/html, application/xml", JSON, false),
            ("application/json;q=0", JSON, false),
            ("*/*, application/json; q=0.000", JSON, false),
            ("application/*;q=0, application/json", JSON, true),
            ("application/json", "application/hal+json", true),
            ("application/hal+json", JSON, false),
            ("image/png", "image/*", true),
            ("text/csv", "*/*", true),
            ("nonsense", JSON, false),
        ] {
            let outcome = require_acceptable(&headers(&[("accept", accept)]), &[offer]);
            assert_eq!(outcome.is_ok(), acceptable, "{accept} for {offer}");
        }
    }

    #[test]
    fn only_a_browser_prefers_html() {
        let prefers = |accept| prefers_html(&headers(&[("accept", accept)]));
        assert!(prefers("text/html,application/xhtml+xml,*/*;q=0.8"));
        assert!(!prefers("*/*"));
        assert!(!prefers("application/json, text/html"));
    }

    #[test]
    fn gzip_can_be_refused() {
        let accepts = |codings| accepts_gzip(&headers(&[("accept-encoding", codings)]));
        assert!(accepts("br, GZIP;q=0.5") && accepts("*"));
        assert!(!accepts("gzip;q=0, *") && !accepts("identity") && !accepts(""));
    }

    #[test]
    fn the_first_return_preference_counts() {
        let minimal = |prefer| prefers_minimal(&headers(&[("prefer", prefer)]));
        assert!(minimal("wait=1, Return = \"minimal\"; x=y"));
        assert!(!minimal("return=representation, return=minimal"));
    }
}
