//! Finds, reads and checks the parameters of a request.

use std::borrow::Cow;
use std::slice;

use http::HeaderMap;
use serde_json::Value;

use super::coerce::{coerce, literal};
use super::pairs::{self, Pair};
use super::styles::Layout;
use super::{Received, Reserved, Unreadable, parse_exactly, rounded};
use crate::contract::{OperationContract, Parameter, Shape};
use crate::error::{Fault, Place};
use crate::query::parse::split_list;
use crate::schema::{Direction, MAX_VIOLATIONS, Type, Types, Violation};

/// The keyword of the fault for a parameter that is not declared.
pub const UNKNOWN: &str = "unknown";
/// OpenAPI has other means for these, and says to ignore parameters that describe them.
const UNCHECKED_HEADERS: [&str; 3] = ["accept", "authorization", "content-type"];

#[derive(Debug, Default)]
pub struct Parameters {
    /// The values that were sent, each with the index of its declaration.
    pub values: Vec<(usize, Value)>,
    /// The query parameters that the wire style reads, by name.
    pub texts: Vec<(String, String)>,
}

pub fn decode(
    terms: &OperationContract,
    received: &Received<'_>,
    reserved: Reserved<'_>,
    faults: &mut Vec<Fault>,
) -> Parameters {
    let mut decoded = Parameters::default();
    let mut query = Vec::new();
    for pair in pairs::split(received.uri.query().unwrap_or_default()) {
        let declared = terms.parameter(Place::Query, &pair.name);
        if reserved.undeclared.contains(&&*pair.name)
            || (declared.is_some() && reserved.has(&pair.name))
        {
            let kept = decoded.keep_text(&pair, declared);
            faults.extend(kept.err().map(|reason| reason.at(Place::Query, pair.name)));
        } else if let Some(index) = owner(terms, Place::Query, &pair.name) {
            query.push((index, pair));
        } else if !terms
            .other_query_names
            .iter()
            .any(|name| *name == pair.name)
            && faults.len() < MAX_VIOLATIONS
        {
            faults.push(unknown(terms, &pair.name));
        }
    }
    for (index, parameter) in terms.parameters.iter().enumerate() {
        if parameter.place == Place::Query && reserved.declared.contains(&&*parameter.name) {
            decoded.hold_to_schema(parameter, faults);
        }
        let is_kept_as_text = || {
            decoded
                .texts
                .iter()
                .any(|(name, _)| parameter.is(Place::Query, name))
        };
        match split(terms, index, received, &query).and_then(|value| typed(parameter, value)) {
            Ok(Some(mut value)) => {
                check(parameter, &mut value, faults);
                decoded.values.push((index, value));
            }
            Ok(None) if !is_demanded(parameter) || is_kept_as_text() => {}
            Ok(None) => faults.push(Fault::new(
                parameter.place,
                &parameter.name,
                "required",
                "is required",
            )),
            Err(reason) => faults.push(reason.at(parameter.place, &parameter.name)),
        }
    }
    faults.dedup();
    decoded
}

pub fn check(parameter: &Parameter, value: &mut Value, faults: &mut Vec<Fault>) {
    if !is_unchecked(parameter) {
        let violations = parameter.validator.admit(value).into_iter();
        faults.extend(violations.map(|violation| fault(parameter, violation)));
    }
}

impl Parameters {
    /// Checks a list that is kept as text against its schema, or gives it the schema's default.
    fn hold_to_schema(&mut self, parameter: &Parameter, faults: &mut Vec<Fault>) {
        let Some((_, text)) = self.texts.iter().find(|(name, _)| *name == parameter.name) else {
            let default = parameter.default.as_ref().and_then(list_text);
            self.texts
                .extend(default.map(|text| (parameter.name.clone(), text)));
            return;
        };
        let value = match parameter.shape {
            Shape::Array => split_list(text, ',').into(),
            _ if parameter.types.has(Type::String) => text.as_str().into(),
            _ => return,
        };
        let violations = parameter.validator.violations(&value, Direction::Request);
        faults.extend(violations.into_iter().map(|it| fault(parameter, it)));
    }

    /// The repeats of a parameter that is declared as an exploded array become one list.
    fn keep_text(
        &mut self,
        pair: &Pair<'_>,
        declared: Option<&Parameter>,
    ) -> Result<(), Unreadable> {
        let text = pairs::decode(pair.raw)?;
        let may_repeat =
            declared.is_some_and(|declared| declared.shape == Shape::Array && declared.explode);
        match self.texts.iter_mut().find(|(name, _)| *name == pair.name) {
            None => self.texts.push((pair.name.to_string(), text.into_owned())),
            Some((_, list)) if may_repeat => list.extend([",", &text]),
            Some(_) => return Err(Unreadable::Repeated),
        }
        Ok(())
    }
}

/// A string, or an array of them, as a client would write it. `None` for an empty one.
fn list_text(value: &Value) -> Option<String> {
    let items = value
        .as_array()
        .map_or(slice::from_ref(value), Vec::as_slice);
    let items: Option<Vec<&str>> = items.iter().map(Value::as_str).collect();
    Some(items?.join(",")).filter(|text| !text.is_empty())
}

fn layout(parameter: &Parameter) -> Layout<'_> {
    Layout {
        name: &parameter.name,
        style: parameter.style,
        explode: parameter.explode,
        shape: parameter.shape,
        decoder: match parameter.place {
            Place::Query | Place::Body => pairs::decode,
            Place::Path | Place::Cookie => pairs::decode_percent,
            Place::Header => pairs::decode_header,
        },
    }
}

/// The index of the parameter that a pair belongs to. An exploded map takes what no other does.
fn owner(terms: &OperationContract, place: Place, name: &str) -> Option<usize> {
    let first = |test: &dyn Fn(&Parameter) -> bool| {
        terms
            .parameters
            .iter()
            .position(|parameter| parameter.place == place && test(parameter))
    };
    let is_free = || !terms.other_query_names.iter().any(|other| other == name);
    first(&|parameter| parameter.name == name)
        .or_else(|| first(&|parameter| layout(parameter).owns(name)))
        .or_else(|| {
            first(&|parameter| {
                layout(parameter).is_spread() && parameter.validator.outline().declares(name)
            })
        })
        .or_else(|| {
            first(&|parameter| {
                layout(parameter).is_spread() && parameter.validator.outline().is_map() && is_free()
            })
        })
}

/// The text of a parameter, split by its style. `None` when it was not sent.
fn split(
    terms: &OperationContract,
    index: usize,
    received: &Received<'_>,
    query: &[(usize, Pair<'_>)],
) -> Result<Option<Value>, Unreadable> {
    let parameter = &terms.parameters[index];
    let outline = || parameter.validator.outline();
    let from_text = |raw: &str| layout(parameter).split_text(raw, outline);
    let from_pairs = |pairs: Vec<&Pair<'_>>| {
        (!pairs.is_empty()).then(|| layout(parameter).split_pairs(&pairs, outline))
    };
    match parameter.place {
        Place::Path => received.path.get(&parameter.name).map(from_text),
        Place::Header => header(parameter, received.headers)?
            .as_deref()
            .map(from_text),
        Place::Cookie => {
            let cookies: Vec<Pair<'_>> = pairs::cookies(received.headers).collect();
            let is_own = |pair: &&Pair<'_>| owner(terms, Place::Cookie, &pair.name) == Some(index);
            // A browser sends a name once for each matching path, the most specific first.
            let most = if parameter.shape == Shape::Scalar {
                1
            } else {
                usize::MAX
            };
            from_pairs(cookies.iter().filter(is_own).take(most).collect())
        }
        Place::Query | Place::Body => from_pairs(
            query
                .iter()
                .filter(|(owner, _)| *owner == index)
                .map(|(_, pair)| pair)
                .collect(),
        ),
    }
    .transpose()
}

/// The lines of a header that holds a list are one list.
fn header<'h>(
    parameter: &Parameter,
    headers: &'h HeaderMap,
) -> Result<Option<Cow<'h, str>>, Unreadable> {
    let is_list =
        matches!(parameter.shape, Shape::Array | Shape::Object) || is_unchecked(parameter);
    let mut text: Option<Cow<'h, str>> = None;
    for line in headers.get_all(parameter.name.as_str()) {
        let line = std::str::from_utf8(line.as_bytes()).map_err(|_| Unreadable::NotUtf8)?;
        match &mut text {
            None => text = Some(line.into()),
            Some(list) if is_list => list.to_mut().extend([",", line]),
            Some(_) => return Err(Unreadable::Repeated),
        }
    }
    Ok(text)
}

fn typed(parameter: &Parameter, value: Option<Value>) -> Result<Option<Value>, Unreadable> {
    let types = parameter.types;
    let is_text = types.has(Type::String);
    let mut value = match (value, parameter.shape) {
        (Some(Value::String(text)), _) if text.is_empty() && parameter.allows_empty && !is_text => {
            types.has(Type::Boolean).then_some(Value::Bool(true))
        }
        (Some(Value::String(text)), Shape::Json) => Some(
            parse_exactly(text.as_bytes())
                .map_err(|error| Unreadable::NotJson(error.to_string()))?,
        ),
        // The usual parameter has one type, and is read without a look at its schema.
        (Some(Value::String(text)), Shape::Scalar) if types != Types::ALL => {
            Some(match literal(&text, types) {
                None => Value::String(text),
                Some(value) if !is_text => value,
                Some(_) => coerce(Value::String(text), &parameter.validator.outline()),
            })
        }
        (value, _) => value.map(|value| coerce(value, &parameter.validator.outline())),
    };
    if let Some(value) = &mut value {
        rounded::by_schema(value, &parameter.validator);
    }
    Ok(value)
}

fn is_unchecked(parameter: &Parameter) -> bool {
    UNCHECKED_HEADERS
        .iter()
        .any(|name| parameter.is(Place::Header, name))
}

/// A path parameter that the route lacks is the document's mistake, which no client can mend.
fn is_demanded(parameter: &Parameter) -> bool {
    parameter.required && parameter.place != Place::Path && !is_unchecked(parameter)
}

/// Names the part of the parameter as in `range[min]`.
fn fault(parameter: &Parameter, violation: Violation) -> Fault {
    let tokens = violation.instance_path.split('/').skip(1);
    let path = tokens.fold(parameter.name.clone(), |path, token| {
        format!("{path}[{token}]")
    });
    Fault {
        place: parameter.place,
        path,
        ..Fault::from_violation(violation)
    }
}

fn unknown(terms: &OperationContract, name: &str) -> Fault {
    let mut known = Vec::new();
    for parameter in terms
        .parameters
        .iter()
        .filter(|parameter| parameter.place == Place::Query)
    {
        if layout(parameter).is_spread() {
            known.extend(
                parameter
                    .validator
                    .outline()
                    .member_names()
                    .map(|name| format!("`{name}`")),
            );
        } else {
            known.push(format!("`{}`", parameter.name));
        }
    }
    let message = if known.is_empty() {
        "is unknown; remove it, as this operation takes none".to_owned()
    } else {
        format!("is unknown; this operation takes {}", known.join(", "))
    };
    Fault::new(Place::Query, name, UNKNOWN, message)
}
