//! What the served document promises and demands, read once for each operation that is called.

mod body;
mod parameter;

use std::collections::HashMap;
use std::sync::{Arc, PoisonError, RwLock};

use foldhash::fast::RandomState;
use serde_json::Value;

pub use self::body::{Encoding, Media, RequestBody, essence, is_json, is_within};
pub use self::parameter::{Parameter, Shape, Style};
use crate::api::{Action, Api, Operation};
use crate::error::{Fault, Place};
use crate::router::Selector;
use crate::schema::{Schemas, Validator, Violation, pointer};

pub(crate) const CSV: &str = "text/csv";
pub(crate) const NDJSON: &str = "application/x-ndjson";

/// Whether a stored operation can answer in a media type, which is given by its essence.
#[doc(hidden)]
pub fn is_offered_by_storage(action: Action, media_type: &str) -> bool {
    let is_list = matches!(action, Action::List | Action::ListToMany);
    is_json(media_type)
        || media_type.contains('*')
        || (is_list && [CSV, NDJSON].contains(&media_type))
}

/// The parsed document.
pub struct Contract {
    schemas: Schemas,
    validators: Cache<Validator>,
    operations: Cache<OperationContract>,
}

/// The terms of one operation.
#[derive(Debug)]
pub struct OperationContract {
    /// Its own, and those of its path that it does not override.
    pub parameters: Vec<Parameter>,
    pub body: Option<RequestBody>,
    /// Of the responses that are not errors; in lower case, without parameters.
    pub response_media_types: Vec<String>,
    /// Alternatives, each a list of requirements that must all be met. Empty for a public operation.
    pub security: Vec<Vec<Requirement>>,
    /// Query parameters that are known without being declared: API keys, and those in the route.
    pub(crate) other_query_names: Vec<String>,
}

/// One security scheme that a caller must satisfy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Requirement {
    /// A key of `components.securitySchemes`.
    pub scheme: String,
    pub scopes: Vec<String>,
}

impl Contract {
    /// Fails when the document is not JSON.
    pub fn new(api: &'static Api) -> Result<Self, serde_json::Error> {
        crate::types::schemas_of(api).map(Self::of_schemas)
    }

    pub fn of_document(document: Value) -> Self {
        Self::of_schemas(Schemas::new(document))
    }

    fn of_schemas(schemas: Schemas) -> Self {
        Self {
            schemas,
            validators: Cache::default(),
            operations: Cache::default(),
        }
    }

    pub fn document(&self) -> &Value {
        self.schemas.document()
    }

    /// The validator of the schema at a JSON pointer.
    pub fn validator(&self, pointer: &str) -> Arc<Validator> {
        self.validators
            .get(pointer, || self.schemas.validator(pointer))
    }

    /// The alternatives of an operation's security, without the cost of reading its other terms.
    pub fn security(&self, operation: &Operation) -> Vec<Vec<Requirement>> {
        security(self.document(), operation.pointer)
    }

    pub fn operation(&self, operation: &Operation) -> Arc<OperationContract> {
        self.operations.get(operation.pointer, || {
            OperationContract::read(&self.schemas, operation)
        })
    }
}

impl OperationContract {
    pub fn declares_query(&self, name: &str) -> bool {
        self.parameter(Place::Query, name).is_some()
    }

    pub fn parameter(&self, place: Place, name: &str) -> Option<&Parameter> {
        self.parameters
            .iter()
            .find(|parameter| parameter.is(place, name))
    }

    fn read(schemas: &Schemas, operation: &Operation) -> Self {
        let document = schemas.document();
        let at = operation.pointer;
        let (path_item, _) = at.rsplit_once('/').unwrap_or_default();
        let mut parameters: Vec<Parameter> = Vec::new();
        for owner in [at, path_item] {
            for (at, declared) in entries(document, &format!("{owner}/parameters")) {
                let parameter = Parameter::read(schemas, &at, declared);
                let is_new =
                    |new: &Parameter| !parameters.iter().any(|old| old.is(new.place, &new.name));
                parameters.extend(parameter.filter(is_new));
            }
        }
        let mut response_media_types = response_media_types(document, at);
        if let Some(stored) = &operation.stored {
            response_media_types.retain(|offer| is_offered_by_storage(stored.action, offer));
        }
        let route_names = Selector::split(operation.route).1;
        Self {
            parameters,
            body: RequestBody::read(schemas, &format!("{at}/requestBody")),
            response_media_types,
            security: security(document, at),
            other_query_names: (query_key_names(document).map(str::to_owned))
                .chain(route_names.names().map(str::to_owned))
                .collect(),
        }
    }
}

impl Fault {
    /// The fault of a body that breaks its schema.
    pub fn from_violation(violation: Violation) -> Self {
        Self {
            place: Place::Body,
            path: violation.instance_path,
            keyword: violation.keyword.into(),
            schema_path: violation.schema_path,
            message: violation.message,
        }
    }
}

/// The items or members of the value at a pointer, with references followed.
fn entries<'d>(document: &'d Value, at: &str) -> Vec<(String, &'d Value)> {
    let tokens: Vec<String> = match document.pointer(at) {
        Some(Value::Array(items)) => (0..items.len()).map(|index| index.to_string()).collect(),
        Some(Value::Object(members)) => members.keys().cloned().collect(),
        _ => Vec::new(),
    };
    tokens
        .iter()
        .filter_map(|token| pointer::follow(document, &pointer::child(at, token)))
        .collect()
}

fn members(value: &Value) -> impl Iterator<Item = (&String, &Value)> {
    value.as_object().into_iter().flatten()
}

fn response_media_types(document: &Value, operation: &str) -> Vec<String> {
    let at = format!("{operation}/responses");
    let statuses =
        || members(document.pointer(&at).unwrap_or(&Value::Null)).map(|(status, _)| status);
    let is_success = |status: &String| status.starts_with(['1', '2', '3']);
    // `default` is the success only where nothing else is.
    let has_success = statuses().any(is_success);
    let mut media_types = Vec::new();
    for status in
        statuses().filter(|status| is_success(status) || (!has_success && *status == "default"))
    {
        let response = pointer::follow(document, &pointer::child(&at, status));
        for (key, _) in response
            .iter()
            .flat_map(|(_, response)| members(&response["content"]))
        {
            if !media_types.contains(&essence(key)) {
                media_types.push(essence(key));
            }
        }
    }
    media_types
}

fn security(document: &Value, operation: &str) -> Vec<Vec<Requirement>> {
    let own = document
        .pointer(&format!("{operation}/security"))
        .and_then(Value::as_array);
    let requirement = |(scheme, scopes): (&String, &Value)| Requirement {
        scheme: scheme.clone(),
        scopes: (scopes.as_array().into_iter().flatten())
            .filter_map(|scope| scope.as_str().map(str::to_owned))
            .collect(),
    };
    (own.or(document["security"].as_array())
        .into_iter()
        .flatten())
    .map(|alternative| members(alternative).map(requirement).collect())
    .collect()
}

fn query_key_names(document: &Value) -> impl Iterator<Item = &str> {
    (entries(document, "/components/securitySchemes").into_iter())
        .filter(|(_, scheme)| scheme["type"] == "apiKey" && scheme["in"] == "query")
        .filter_map(|(_, scheme)| scheme["name"].as_str())
}

/// Values by JSON pointer, each made on first use.
struct Cache<T>(RwLock<HashMap<String, Arc<T>, RandomState>>);

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self(RwLock::default())
    }
}

impl<T> Cache<T> {
    fn get(&self, pointer: &str, make: impl FnOnce() -> T) -> Arc<T> {
        if let Some(known) = self
            .0
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(pointer)
        {
            return Arc::clone(known);
        }
        let made = Arc::new(make());
        let mut all = self.0.write().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(all.entry(pointer.to_owned()).or_insert(made))
    }
}
