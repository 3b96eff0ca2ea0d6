//! Statuses and headers, as HTTP itself defines them.

use std::ops::RangeInclusive;

use crate::lint::rules::prelude::*;

/// The codes in IANA's registry.
const REGISTERED: [RangeInclusive<u16>; 12] = [
    100..=103,
    200..=208,
    226..=226,
    300..=305,
    307..=308,
    400..=417,
    421..=426,
    428..=429,
    431..=431,
    451..=451,
    500..=508,
    510..=511,
];

pub fn check_registered<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for (status, node) in endpoint.node.entries_of("responses") {
        let is_invented = |code: u16| !REGISTERED.iter().any(|range| range.contains(&code));
        if status.parse().is_ok_and(is_invented) {
            report
                .add(node, format!("{status} is not a standard status"))
                .help("use the closest standard one, and tell the rest in the body");
        }
    }
}

/// Reports a conditional request header whose outcome is not declared.
pub fn check_conditions<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for (name, _) in request_headers(endpoint) {
        let status = match name.to_ascii_lowercase().as_str() {
            "if-none-match" | "if-modified-since" if matches!(endpoint.method, "get" | "head") => {
                "304"
            }
            "if-match" | "if-none-match" | "if-unmodified-since" => "412",
            _ => continue,
        };
        if !declares(endpoint, status) {
            let message = format!("the operation takes `{name}`, and declares no {status}");
            let help = format!("add `'{status}'`");
            report.add(endpoint.responses_node(), message).help(help);
        }
    }
}

/// Reports a response of this status that lacks a header.
pub fn check_header<'d>(
    endpoint: &Endpoint<'d>,
    status: &str,
    (name, description): (&str, &str),
    report: &mut Report<'d>,
) {
    let lacks_it = |it: &Node<'d>| !has_header(*it, name) && !it.is_broken_reference();
    if let Some(response) = endpoint.response(status).filter(lacks_it) {
        report
            .add(
                response,
                format!("the {status} response has no `{name}` header"),
            )
            .help("declare it under `headers`")
            .fix(add_header(response, name, description));
    }
}

pub const LOCATION: (&str, &str) = ("Location", "The URL of the new resource.");
pub const AUTHENTICATE: (&str, &str) = ("WWW-Authenticate", "How to authenticate.");

/// Reports a creation that succeeds with 200.
pub fn check_created<'d>(endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let is_right = ["201", "202", "2XX"]
        .iter()
        .any(|it| endpoint.response(it).is_some());
    let wrong = endpoint.responses_node().get("200");
    if let Some(node) = wrong.filter(|_| super::creates(endpoint) && !is_right) {
        report
            .add(node, "a creation succeeds with 200")
            .help("answer with 201");
    }
}

/// Whether a status is declared, by itself or by its range.
pub fn declares(endpoint: &Endpoint<'_>, status: &str) -> bool {
    let range = format!("{}XX", &status[..1]);
    let mut keys = endpoint.node.entries_of("responses");
    keys.any(|(key, _)| key == status || key.eq_ignore_ascii_case(&range))
}

pub fn request_headers<'d>(endpoint: &Endpoint<'d>) -> Vec<(&'d str, Node<'d>)> {
    let headers = endpoint
        .parameters
        .iter()
        .filter(|it| it.text("in") == Some("header"));
    headers
        .filter_map(|&it| Some((it.text("name")?, it)))
        .collect()
}

/// The headers of the request, and those of each response.
pub fn headers<'d>(endpoint: &Endpoint<'d>) -> Vec<(&'d str, Node<'d>)> {
    let responses = endpoint.responses().into_iter();
    let mut all = request_headers(endpoint);
    all.extend(responses.flat_map(|(_, response)| response.entries_of("headers")));
    all
}
