//! Turns a routed request into checked values, or into an error that lists all that is wrong.
//!
//! Text is first split as its style says, then read as the types of its schema, then validated.

mod body;
mod coerce;
mod form;
mod input;
mod misfit;
mod multipart;
mod parameters;
pub(crate) mod rounded;
mod styles;
#[cfg(test)]
mod tests;

use bytes::Bytes;
use http::{HeaderMap, Uri};
use serde_json::Value;

pub(crate) use self::body::parse_exactly;
pub use self::body::{MAX_JSON_DEPTH, parse_json, parse_json_within};
pub use self::input::{Input, from_value};
use crate::api::Operation;
use crate::contract::Contract;
use crate::error::{Code, Error, Fault, Place, Result};
use crate::router::PathParameters;
pub(crate) use crate::router::pairs::{self, Unreadable};
use crate::schema::MAX_VIOLATIONS;

/// A request as it arrived.
#[derive(Debug)]
pub struct Received<'r> {
    pub path: PathParameters,
    pub uri: &'r Uri,
    pub headers: &'r HeaderMap,
    pub body: Payload,
}

#[derive(Debug)]
pub enum Payload {
    /// The body as it was sent; empty for none.
    Bytes(Bytes),
    /// A document that stands in for the body, such as the outcome of a patch. It is checked
    /// against the operation's JSON body.
    Json(Value),
}

/// The query parameters that the wire style reads itself, through [`Input::query_text`].
#[derive(Clone, Copy, Debug)]
pub struct Reserved<'w> {
    /// Those that an operation takes only if it declares them.
    pub declared: &'w [&'w str],
    /// Those that it takes in any case.
    pub undeclared: &'w [&'w str],
}

impl Reserved<'_> {
    pub const NONE: Self = Self {
        declared: &[],
        undeclared: &[],
    };

    fn has(&self, name: &str) -> bool {
        self.declared.contains(&name) || self.undeclared.contains(&name)
    }
}

/// Checks a request against all that its operation declares.
pub fn decode(
    contract: &Contract,
    operation: &'static Operation,
    received: Received<'_>,
    reserved: Reserved<'_>,
) -> Result<Input> {
    let terms = contract.operation(operation);
    let mut faults = Vec::new();
    let parameters = parameters::decode(&terms, &received, reserved, &mut faults);
    if let Some(stored) = &operation.stored
        && let Some(fault) = faults.iter().find(|fault| fault.place == Place::Path)
    {
        // Ids are opaque to clients, so one of another form is one that nothing has.
        let name = stored.resource.name;
        return Err(Error::not_found(format!("No {name} has this id. {fault}")));
    }
    let body = body::decode(
        &terms,
        operation,
        received.headers,
        received.body,
        &mut faults,
    )?;
    if faults.is_empty() {
        Ok(Input::new(terms, received.path, parameters, body))
    } else {
        Err(refusal(faults))
    }
}

/// Checks a request against the successor of the operation that it was for. `body` takes the place
/// of its own. Parameters that the successor lacks are left out.
pub(crate) fn redecode(
    contract: &Contract,
    (operation, path_names): (&'static Operation, &[&'static str]),
    input: Input,
    body: Option<Value>,
) -> Result<Input> {
    let (terms, mut faults) = (contract.operation(operation), Vec::new());
    let (earlier, path, mut parameters, sent) = input.into_parts();
    let renamed = |name: &str| {
        path_names
            .get(path.iter().position(|it| it.0 == name)?)
            .copied()
    };
    // Those that the store reads are handed over as a query.
    parameters.texts.clear();
    parameters.values.retain_mut(|(index, value)| {
        let before = &earlier.parameters[*index];
        let name = match before.place {
            Place::Path => renamed(&before.name).unwrap_or_default(),
            _ => &before.name,
        };
        let found = (terms.parameters.iter()).position(|it| it.is(before.place, name));
        let is_query =
            operation.stored.is_some() && before.filter.is_some() | before.search.is_some();
        let Some(found) = found.filter(|_| !is_query) else {
            return false;
        };
        *index = found;
        parameters::check(&terms.parameters[found], value, &mut faults);
        true
    });
    let body = body::redecode((&earlier, &terms), operation, sent, body, &mut faults);
    match faults.is_empty() {
        true => Ok(Input::new(
            terms,
            path.renamed(path_names),
            parameters,
            body,
        )),
        false => Err(refusal(faults)),
    }
}

/// The error takes its code from the first fault.
fn refusal(mut faults: Vec<Fault>) -> Error {
    faults.truncate(MAX_VIOLATIONS);
    let code = match faults.first() {
        Some(fault) if fault.place == Place::Body => Code::InvalidBody,
        Some(fault) if fault.keyword == parameters::UNKNOWN => Code::UnknownParameter,
        _ => Code::InvalidParameter,
    };
    Error::from_faults(code, faults)
}

impl Unreadable {
    fn at(self, place: Place, path: impl Into<String>) -> Fault {
        let (keyword, message) = match self {
            Self::NotUtf8 => ("encoding", "must be UTF-8 text".to_owned()),
            Self::Repeated => ("repeated", "takes one value; give it only once".to_owned()),
            Self::Style(example) => ("style", format!("must be written as in `{example}`")),
            Self::NotJson(reason) => ("content", format!("must be JSON: {reason}")),
        };
        Fault::new(place, path, keyword, message)
    }
}
