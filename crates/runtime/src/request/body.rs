//! Picks the declared media type of a body, and reads and checks the body as that.

use std::borrow::Cow;

use bytes::Bytes;
use http::HeaderMap;
use serde_json::Value;

use super::coerce::coerce;
use super::{Payload, form, multipart, rounded};
use crate::api::{Action, Operation, Stored};
use crate::contract::{Media, OperationContract, RequestBody, Shape, Style, essence, is_json};
use crate::error::{Code, Error, Fault, Place, Result};
use crate::resource::{FieldKind, Resource};
use crate::schema::{Type, exact};
use crate::types::Binary;

/// The most arrays and objects that JSON may nest.
pub const MAX_JSON_DEPTH: usize = 64;

#[derive(Debug, Default)]
pub struct Body {
    /// The index of the declared media type. `None` without a body.
    pub media: Option<usize>,
    /// `None` for a body that is not looked into.
    pub value: Option<Value>,
    pub raw: Binary,
}

/// Reads JSON of bounded depth. A failure is a 400.
pub fn parse_json(bytes: &[u8]) -> Result<Value> {
    parse_json_within(bytes, MAX_JSON_DEPTH)
}

/// Like [`parse_json`], with a bound of at most [`MAX_JSON_DEPTH`].
pub fn parse_json_within(bytes: &[u8], depth: usize) -> Result<Value> {
    let too_deep = || {
        Error::bad_request(format!(
            "The JSON nests more than {depth} levels deep. Flatten it."
        ))
    };
    let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    match serde_json::from_slice(bytes) {
        Ok(value) if nests_beyond(&value, depth) => Err(too_deep()),
        Ok(value) => Ok(value),
        Err(error) if error.to_string().starts_with("recursion limit") => Err(too_deep()),
        Err(error) => Err(Error::bad_request(format!(
            "The JSON is malformed: {error}."
        ))),
    }
}

/// Like [`parse_json`], with the numbers that a double would change carried whole.
pub(crate) fn parse_exactly(bytes: &[u8]) -> Result<Value> {
    let value = parse_json(bytes)?;
    match exact::marked(bytes) {
        Cow::Borrowed(_) => Ok(value),
        Cow::Owned(marked) => {
            drop(value);
            parse_json(&marked)
        }
    }
}

fn nests_beyond(value: &Value, levels: usize) -> bool {
    match value {
        Value::Array(items) => {
            levels == 0 || items.iter().any(|item| nests_beyond(item, levels - 1))
        }
        Value::Object(members) => {
            levels == 0
                || members
                    .values()
                    .any(|member| nests_beyond(member, levels - 1))
        }
        _ => false,
    }
}

/// Checks a body that was read under the `earlier` terms, or the JSON that takes its place.
pub fn redecode(
    (earlier, terms): (&OperationContract, &OperationContract),
    operation: &Operation,
    mut body: Body,
    replacement: Option<Value>,
    faults: &mut Vec<Fault>,
) -> Body {
    let sent = (earlier.body.as_ref().zip(body.media)).map(|(it, index)| &it.media[index]);
    let declared = terms.body.as_ref();
    let same = declared.and_then(|it| {
        it.media
            .iter()
            .find(|it| Some(&it.key) == sent.map(|it| &it.key))
    });
    let media = same.or_else(|| sent.and(declared?.json()));
    body.value = replacement.or(body.value);
    body.media = declared
        .zip(media)
        .and_then(|(declared, media)| position(declared, media));
    if let Some((media, value)) = media.zip(body.value.as_mut()) {
        Reader { operation, faults }.check(media, value);
    }
    body
}

/// Adds what breaks the schema to `faults`. A body that cannot be read at all is an error.
pub fn decode(
    terms: &OperationContract,
    operation: &Operation,
    headers: &HeaderMap,
    payload: Payload,
    faults: &mut Vec<Fault>,
) -> Result<Body> {
    let content_type = || {
        headers
            .get(http::header::CONTENT_TYPE)
            .and_then(|value| value.to_str().ok())
    };
    let mut reader = Reader { operation, faults };
    match (&terms.body, payload) {
        (Some(declared), Payload::Bytes(bytes)) => reader.sent(declared, content_type(), bytes),
        (declared, Payload::Json(mut value)) => {
            let json = declared
                .as_ref()
                .and_then(|declared| Some((declared, declared.json()?)));
            if let Some((_, media)) = json {
                reader.check(media, &mut value);
            }
            let media = json.and_then(|(declared, media)| position(declared, media));
            Ok(Body {
                media,
                value: Some(value),
                raw: Binary::default(),
            })
        }
        (None, Payload::Bytes(bytes)) => {
            // Some clients send `{}` with every request.
            if bytes.is_empty()
                || content_type().is_some_and(|sent| essence(sent) == "application/json")
            {
                Ok(Body::default())
            } else {
                Err(Error::new(
                    Code::UnsupportedMediaType,
                    "This operation takes no body. Send none.",
                ))
            }
        }
    }
}

fn position(declared: &RequestBody, media: &Media) -> Option<usize> {
    declared
        .media
        .iter()
        .position(|other| other.key == media.key)
}

struct Reader<'r> {
    operation: &'r Operation,
    faults: &'r mut Vec<Fault>,
}

impl Reader<'_> {
    fn sent(
        &mut self,
        declared: &RequestBody,
        content_type: Option<&str>,
        bytes: Bytes,
    ) -> Result<Body> {
        let found = content_type.and_then(|sent| Some((sent, declared.find(sent)?)));
        // An empty text, form or file is a body, where one is due. Empty JSON never is.
        let counts_when_empty = declared.required
            && content_type.is_some_and(|sent| found.is_none() || !is_json(&essence(sent)));
        if bytes.is_empty() && !counts_when_empty {
            if declared.required {
                let message = format!("is required; send it as {}", offer(declared));
                self.faults
                    .push(Fault::new(Place::Body, "", "required", message));
            }
            return Ok(Body::default());
        }
        let (content_type, media) = found.ok_or_else(|| unsupported(declared, content_type))?;
        Ok(Body {
            media: position(declared, media),
            value: self.read(media, content_type, &bytes)?,
            raw: Binary {
                bytes,
                media_type: Some(content_type.to_owned()),
                file_name: None,
            },
        })
    }

    fn read(&mut self, media: &Media, content_type: &str, bytes: &Bytes) -> Result<Option<Value>> {
        let sent = essence(content_type);
        let outline = || media.validator.outline();
        let mut files = Vec::new();
        let may_be_form = || outline().types().has(Type::Object);
        let is_scalar = || Shape::of(&outline(), Style::Simple) == Shape::Scalar;
        let mut value = if media.is_binary && !is_json(&media.essence) {
            self.check(media, &mut Value::String("0".repeat(bytes.len())));
            return Ok(None);
        } else if media.essence.starts_with("text/") && !is_json(&media.essence) {
            let text = Value::from(text(content_type, bytes)?);
            if is_scalar() {
                self.check(media, &mut coerce(text.clone(), &outline()));
            }
            return Ok(Some(text));
        } else if is_json(&sent) {
            match parse_exactly(bytes) {
                Ok(value) if !media.is_binary || value.is_string() => value,
                Err(error) if !media.is_binary => return Err(error),
                _ => return Ok(None),
            }
        } else if sent == "application/x-www-form-urlencoded" && may_be_form() {
            form::decode(media, &text(content_type, bytes)?, self.faults)
        } else if sent == "multipart/form-data" && may_be_form() {
            let parts = multipart::decode(media, content_type, bytes.clone(), self.faults)?;
            files = parts.files;
            parts.value
        } else if matches!(media.essence.as_str(), "*/*" | "application/*") && !is_scalar() {
            let message = format!("`{sent}` cannot be read as this body. Send application/json.");
            return Err(Error::new(Code::UnsupportedMediaType, message));
        } else {
            return Ok(None);
        };
        self.check(media, &mut value);
        for (at, file) in files {
            if let Some(stand_in) = value.pointer_mut(&at) {
                *stand_in = file.to_carrier();
            }
        }
        Ok(Some(value))
    }

    fn check(&mut self, media: &Media, value: &mut Value) {
        let stored = self.operation.stored.as_ref();
        let changed = rounded::by_schema(value, &media.validator);
        let keep = |path: &[&str]| stored.is_some_and(|stored| identifies_related(stored, path));
        for fault in media
            .validator
            .admit_keeping(value, &keep)
            .into_iter()
            .map(Fault::from_violation)
        {
            // A member that could not be read is missing from the value, and is reported already.
            let is_reported =
                |known: &Fault| known.place == Place::Body && known.path == fault.path;
            let is_excused = || {
                self.faults.iter().any(is_reported)
                    || stored.is_some_and(|stored| keeps_its_value(stored, &fault.path))
            };
            if fault.keyword != "required" || !is_excused() {
                self.faults.push(fault);
            }
        }
        if let Some(stored) = stored {
            let outline = || media.validator.outline();
            (self.faults).extend(rounded::faults(stored, value, &changed, outline));
        }
    }
}

/// Whether the member at a pointer is one that an update may leave out, whatever the schema requires.
/// Documents often give an update the schema of a create.
fn keeps_its_value(stored: &Stored, pointer: &str) -> bool {
    let mut steps = pointer.split('/').skip(1);
    let is_in_data = stored.wrapper.is_none_or(|name| steps.next() == Some(name));
    stored.action == Action::Update && is_in_data && steps.count() == 1
}

/// Whether a member is the id of a related resource. Documents often reuse the target's own schema
/// for a reference, and there the id is `readOnly`.
fn identifies_related(stored: &Stored, path: &[&str]) -> bool {
    let is_id = |resource: &Resource, name: &str| {
        resource
            .field(name)
            .is_some_and(|field| matches!(field.kind, FieldKind::Id))
    };
    let target = |kind: &FieldKind| match kind {
        FieldKind::ToOne(to_one) => Some(to_one.target),
        FieldKind::ToMany(to_many) => Some(to_many.target),
        _ => None,
    };
    let related = stored.relationship.and_then(|field| target(&field.kind));
    match (path, related) {
        ([.., name], Some(related)) if stored.action != Action::CreateInToMany => {
            is_id(related, name)
        }
        ([.., parent, name], _) => (related.unwrap_or(stored.resource).field(parent))
            .and_then(|field| target(&field.kind))
            .is_some_and(|target| is_id(target, name)),
        _ => false,
    }
}

fn text<'b>(content_type: &str, bytes: &'b [u8]) -> Result<Cow<'b, str>> {
    let charset = (content_type
        .split(';')
        .filter_map(|parameter| parameter.split_once('=')))
    .find(|(name, _)| name.trim().eq_ignore_ascii_case("charset"))
    .map(|(_, charset)| charset.trim().trim_matches('"').to_ascii_lowercase());
    match charset.as_deref() {
        None | Some("utf-8" | "utf8" | "us-ascii") => std::str::from_utf8(bytes)
            .map(Cow::Borrowed)
            .map_err(|error| Error::bad_request(format!("The body must be UTF-8 text: {error}."))),
        Some("iso-8859-1" | "latin1") => Ok(bytes.iter().copied().map(char::from).collect()),
        Some(other) => {
            let message = format!("The charset `{other}` is not supported. Send UTF-8.");
            Err(Error::new(Code::UnsupportedMediaType, message))
        }
    }
}

fn offer(declared: &RequestBody) -> String {
    let keys: Vec<&str> = declared
        .media
        .iter()
        .map(|media| media.key.as_str())
        .collect();
    keys.join(" or ")
}

fn unsupported(declared: &RequestBody, content_type: Option<&str>) -> Error {
    let problem = match content_type {
        Some(sent) => format!("The Content-Type `{sent}` is not supported."),
        None => "The body has no Content-Type.".to_owned(),
    };
    Error::new(
        Code::UnsupportedMediaType,
        format!("{problem} Send it as {}.", offer(declared)),
    )
}
