//! The checked values of a request, from which routes take their handlers' arguments.

use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::body::Body;
use super::misfit::misfit;
use super::parameters::Parameters;
use super::{pairs, refusal};
use crate::contract::{OperationContract, Parameter};
use crate::error::{Error, Fault, Place, Result};
use crate::router::PathParameters;
use crate::schema::{Outline, pointer};
use crate::types::{self, Binary};

/// A request that keeps to its operation's contract.
///
/// A parameter that was not sent has its schema's default, or else is null, which an `Option`
/// reads as `None`. A valid value that its Rust type has no room for is a 400.
#[derive(Debug)]
pub struct Input {
    terms: Arc<OperationContract>,
    path: PathParameters,
    parameters: Parameters,
    body: Body,
}

impl Input {
    pub(super) fn new(
        terms: Arc<OperationContract>,
        path: PathParameters,
        parameters: Parameters,
        body: Body,
    ) -> Self {
        Self {
            terms,
            path,
            parameters,
            body,
        }
    }

    pub(super) fn into_parts(self) -> (Arc<OperationContract>, PathParameters, Parameters, Body) {
        (self.terms, self.path, self.parameters, self.body)
    }

    /// A parameter that the route has and the document does not declare is text.
    pub fn path<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        match self
            .path
            .get(name)
            .filter(|_| self.sent(Place::Path, name).is_none())
        {
            Some(raw) => convert(Place::Path, name, &path_text(name, raw)?.into(), &|| None),
            None => self.parameter(Place::Path, name),
        }
    }

    pub fn query<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        self.parameter(Place::Query, name)
    }

    pub fn header<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        self.parameter(Place::Header, name)
    }

    pub fn cookie<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        self.parameter(Place::Cookie, name)
    }

    /// The first parameter of the path, as text.
    pub fn id(&self) -> Result<String> {
        let first = self.path_texts().next();
        first.ok_or_else(|| Error::internal("the route has no parameter"))?
    }

    /// Each parameter of the path, as text.
    pub(crate) fn path_texts(&self) -> impl Iterator<Item = Result<String>> {
        self.path
            .iter()
            .map(|(name, raw)| match self.sent(Place::Path, name) {
                Some(Value::String(text)) => Ok(text.clone()),
                Some(Value::Number(number)) => Ok(number.to_string()),
                _ => path_text(name, raw),
            })
    }

    /// The decoded text of a query parameter that is reserved for the wire style, or is a string.
    pub fn query_text(&self, name: &str) -> Option<&str> {
        match self
            .parameters
            .texts
            .iter()
            .find(|(known, _)| known == name)
        {
            Some((_, text)) => Some(text),
            None => self.sent(Place::Query, name)?.as_str(),
        }
    }

    /// The declared media type or range that the body matched. `None` without a body.
    pub fn media_type(&self) -> Option<&str> {
        Some(&self.terms.body.as_ref()?.media[self.body.media?].key)
    }

    /// Takes the body. It is null where there is none.
    pub fn body<T: DeserializeOwned>(&mut self) -> Result<T> {
        let value = self.take_json();
        self.typed(None, &value)
    }

    /// Gives its type to the body that was taken, or to one member of it.
    pub(crate) fn typed<T: DeserializeOwned>(
        &self,
        member: Option<&str>,
        value: &Value,
    ) -> Result<T> {
        let outline = || {
            let media = &self.terms.body.as_ref()?.media[self.body.media?];
            let outline = media.validator.outline();
            Some(member.map(|name| outline.member(name)).unwrap_or(outline))
        };
        let at = member.map_or(String::new(), |name| pointer::child("", name));
        convert(Place::Body, &at, value, &outline)
    }

    /// Takes the body as it was sent.
    pub fn binary(&mut self) -> Binary {
        std::mem::take(&mut self.body.raw)
    }

    /// Takes the body as JSON. It is null where there is none, and text where it is not looked into.
    pub fn take_json(&mut self) -> Value {
        match &mut self.body.value {
            Some(value) => value.take(),
            None if self.body.media.is_none() => Value::Null,
            None => match std::str::from_utf8(&self.body.raw.bytes) {
                Ok(text) => text.into(),
                Err(_) => self.body.raw.to_carrier(),
            },
        }
    }

    /// The declared query parameters that were sent or have a default, each with its value.
    pub(crate) fn queries(&self) -> impl Iterator<Item = (&Parameter, &Value)> {
        let declared = self.terms.parameters.iter();
        (declared.filter(|it| it.place == Place::Query)).filter_map(|it| {
            let sent = self.sent(Place::Query, &it.name);
            Some((it, sent.or(it.default.as_ref())?))
        })
    }

    fn sent(&self, place: Place, name: &str) -> Option<&Value> {
        (self.parameters.values.iter())
            .find(|(index, _)| self.terms.parameters[*index].is(place, name))
            .map(|(_, value)| value)
    }

    fn parameter<T: DeserializeOwned>(&self, place: Place, name: &str) -> Result<T> {
        if let Some(value) = self.sent(place, name) {
            let outline = || Some(self.terms.parameter(place, name)?.validator.outline());
            return convert(place, name, value, &outline);
        }
        // A default that does not fit its own type is no fault of the client's.
        let default = self
            .terms
            .parameter(place, name)
            .and_then(|declared| declared.default.as_ref());
        match default.and_then(|default| types::from_value(default).ok()) {
            Some(value) => Ok(value),
            None => T::deserialize(&Value::Null)
                .map_err(|_| refusal(vec![Fault::new(place, name, "required", "is required")])),
        }
    }
}

/// Gives a checked body, or a part of one, its type. A failure is a 400.
pub fn from_value<T: DeserializeOwned>(value: Value) -> Result<T> {
    convert(Place::Body, "", &value, &|| None)
}

fn path_text(name: &str, raw: &str) -> Result<String> {
    let text =
        pairs::decode_percent(raw).map_err(|reason| refusal(vec![reason.at(Place::Path, name)]))?;
    Ok(text.into_owned())
}

fn convert<'s, T: DeserializeOwned>(
    place: Place,
    name: &str,
    value: &Value,
    outline: &dyn Fn() -> Option<Outline<'s>>,
) -> Result<T> {
    types::from_value(value).map_err(|error| {
        let (at, message) = misfit(value, &error.to_string(), outline);
        refusal(vec![Fault::new(
            place,
            name.to_owned() + &at,
            "type",
            message,
        )])
    })
}
