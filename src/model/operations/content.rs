//! The media types of a request or a response, and the value that each is read as.

use super::{NOT_GENERATED, Site};
use crate::diagnostic::Diagnostic;
use crate::document::{Kind, Node, Schema, is_json, media_essence};
use crate::model::types::{self, TypeId, Usage};

pub struct Content {
    /// As the document writes it. It may be a range, such as `image/*`.
    pub media_type: String,
    pub payload: Payload,
    /// The JSON pointer of its schema.
    pub schema: String,
}

/// A `None` inside is a body without a schema, which can be any JSON value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Payload {
    Json(Option<TypeId>),
    /// URL-encoded or, in a request, multipart.
    Form(Option<TypeId>),
    Text,
    Binary,
}

impl<'d> Site<'_, 'd> {
    /// The contents of a request body or a response, with JSON first.
    pub(super) fn contents(&mut self, holder: Node<'d>, usage: Usage, part: &str) -> Vec<Content> {
        let mut declared: Vec<_> = holder.entries_of("content").collect();
        declared.sort_by_key(|(name, _)| {
            (
                media_essence(name) != "application/json",
                !is_json(name),
                *name,
            )
        });
        let mut contents = Vec::new();
        for (media_type, media) in declared {
            // The first content keeps its name when the operation gains another.
            let part = match contents.is_empty() {
                true => part.to_owned(),
                false => format!("{part} {media_type}"),
            };
            contents.push(Content {
                media_type: media_type.to_owned(),
                payload: self.payload(media_type, media, usage, &part),
                schema: format!("{}/schema", media.pointer()),
            });
        }
        contents
    }

    fn payload(&mut self, media_type: &str, media: Node<'d>, usage: Usage, part: &str) -> Payload {
        let schema = media.get("schema").map(Schema::new);
        let kind = schema.as_ref().and_then(Schema::kind);
        let is_raw = schema.as_ref().is_some_and(types::is_raw);
        let is_structured = schema.as_ref().is_some_and(|schema| match kind {
            Some(kind) => matches!(kind, Kind::Object | Kind::Array),
            None => !schema.alternatives().is_empty(),
        });
        let essence = media_essence(media_type);
        let mut typed = || {
            schema
                .clone()
                .map(|schema| self.intern(schema, usage, part))
        };
        let may_be_form = kind.is_none_or(|kind| kind == Kind::Object);
        match essence.as_str() {
            _ if is_json(&essence) || essence.ends_with("/json") => return Payload::Json(typed()),
            "*/*" | "application/*" if is_structured => return Payload::Json(typed()),
            "application/x-www-form-urlencoded" if may_be_form => return Payload::Form(typed()),
            "multipart/form-data" if may_be_form && usage != Usage::Response => {
                return Payload::Form(typed());
            }
            _ => {}
        }
        if is_structured {
            let message =
                format!("`{media_type}` is passed on as it is, and not checked against its schema");
            let help =
                "parse and write it in the handler; JSON, forms and multipart requests are typed";
            self.diagnostics
                .push(Diagnostic::warning(NOT_GENERATED, media, message).help(help));
        }
        match essence.starts_with("text/") && !is_raw {
            true => Payload::Text,
            false => Payload::Binary,
        }
    }
}
