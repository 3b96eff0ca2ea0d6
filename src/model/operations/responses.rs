//! The answers that a plain operation can give.

use super::parameters::schema_of;
use super::{Content, Site, description};
use crate::document::{Node, Operation};
use crate::model::types::{TypeId, Usage};

/// The server works these out from the body.
const BODY_HEADERS: &[&str] = &["content-type", "content-length", "transfer-encoding"];

pub struct Response {
    pub status: Status,
    pub description: String,
    pub headers: Vec<Header>,
    /// Empty for a response without a body.
    pub contents: Vec<Content>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Exact(u16),
    /// Holds the first digit, as 4 for `4XX`.
    Range(u16),
    Default,
}

pub struct Header {
    pub name: String,
    /// `None` is plain text, for a header without a schema.
    pub ty: Option<TypeId>,
    pub required: bool,
    pub description: String,
}

impl Status {
    fn parse(key: &str) -> Option<Self> {
        let range = key.strip_suffix("XX").or_else(|| key.strip_suffix("xx"));
        match (key, range) {
            ("default", _) => Some(Self::Default),
            (_, Some(digit)) => digit
                .parse()
                .ok()
                .filter(|it| (1..=5).contains(it))
                .map(Self::Range),
            _ => key
                .parse()
                .ok()
                .filter(|it| (100..=999).contains(it))
                .map(Self::Exact),
        }
    }

    fn allows_body(self) -> bool {
        !matches!(self, Self::Exact(100..=199 | 204 | 304) | Self::Range(1))
    }
}

impl<'d> Site<'_, 'd> {
    /// Never empty: an operation that declares no response can give any status.
    pub(super) fn responses(&mut self, operation: &Operation<'d>) -> Vec<Response> {
        let mut responses: Vec<Response> = Vec::new();
        for (key, node) in operation.responses() {
            let is_new = |status: &Status| responses.iter().all(|it| it.status != *status);
            let Some(status) = Status::parse(key).filter(is_new) else {
                continue;
            };
            let part = format!("{key} response");
            responses.push(Response {
                status,
                description: description(node),
                headers: self.headers(node, &part),
                contents: match status.allows_body() {
                    true => self.contents(node, Usage::Response, &part),
                    false => Vec::new(),
                },
            });
        }
        if responses.is_empty() {
            responses.push(Response {
                status: Status::Default,
                description: String::new(),
                headers: Vec::new(),
                contents: Vec::new(),
            });
        }
        responses
    }

    fn headers(&mut self, response: Node<'d>, part: &str) -> Vec<Header> {
        response
            .entries_of("headers")
            .filter(|(name, _)| !BODY_HEADERS.contains(&name.to_ascii_lowercase().as_str()))
            .map(|(name, node)| (name, node.resolve()))
            .map(|(name, node)| Header {
                name: name.to_owned(),
                ty: schema_of(node)
                    .map(|schema| self.intern(schema, Usage::Response, &format!("{part} {name}"))),
                required: node.flag("required"),
                description: description(node),
            })
            .collect()
    }
}
