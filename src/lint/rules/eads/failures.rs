//! Reports a failure that an operation does not declare, and models a new one on those that the document has.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::documents;
use crate::document::{Version, written_reference};
use crate::lint::rules::prelude::*;

/// Looks for one status.
pub struct Missing<'a, 'd> {
    context: &'a Context<'a, 'd>,
    status: &'static str,
    description: &'static str,
    /// The response to add, for each file: a reference only means the same within one.
    models: HashMap<&'d str, Value>,
}

impl<'a, 'd> Missing<'a, 'd> {
    pub fn new(
        context: &'a Context<'a, 'd>,
        status: &'static str,
        description: &'static str,
    ) -> Self {
        Self {
            context,
            status,
            description,
            models: HashMap::new(),
        }
    }

    /// `reason` ends the sentence "the operation declares no 404 …".
    pub fn check(
        &mut self,
        endpoint: &Endpoint<'d>,
        reason: &str,
        doubtful: bool,
        report: &mut Report<'d>,
    ) {
        let status = self.status;
        let Some(responses) = endpoint.node.get("responses") else {
            return;
        };
        let is_declared = responses
            .entries()
            .any(|(key, _)| key == status || key.eq_ignore_ascii_case("4XX"));
        if is_declared || endpoint.is_refused() {
            return;
        }
        let before = responses
            .entries()
            .rev()
            .find(|&(key, _)| key < status)
            .map(|(_, response)| response);
        report
            .add(
                responses,
                format!("the operation declares no {status} response {reason}"),
            )
            .help(format!("add `'{status}'`, with an error document"))
            .soften_if(doubtful || responses.get("default").is_some())
            .fix(
                Edit::insert(responses, status, self.model(responses.source().name()))
                    .after(before),
            );
    }

    fn model(&mut self, file: &'d str) -> Value {
        if !self.models.contains_key(file) {
            self.models.insert(
                file,
                self.shared_response(file)
                    .unwrap_or_else(|| self.new_response(file)),
            );
        }
        self.models[file].clone()
    }

    /// The responses written in a file, each with its status.
    fn responses_in(&self, file: &'d str) -> impl Iterator<Item = (&'d str, Node<'d>)> {
        let all = self
            .context
            .endpoints
            .iter()
            .flat_map(|endpoint| endpoint.node.entries_of("responses"));
        all.filter(move |(_, response)| response.source().name() == file)
    }

    /// The reference that other operations have for this status, if they agree on one.
    fn shared_response(&self, file: &'d str) -> Option<Value> {
        let mut references = self
            .responses_in(file)
            .filter(|&(status, _)| status == self.status)
            .filter_map(|(_, node)| written_reference(node));
        let first = references.next()?;
        references
            .all(|other| other == first)
            .then(|| json!({"$ref": first}))
    }

    fn new_response(&self, file: &'d str) -> Value {
        let failures = self
            .responses_in(file)
            .filter(|(status, _)| status.starts_with(['4', '5', 'd']));
        let bodies = failures.filter_map(|(_, response)| documents::body(response.resolve()));
        let mut error_documents = bodies
            .filter(|body| body.property("error").is_some() && body.node().source().name() == file);
        let schema = error_documents
            .find_map(|body| written_reference(body.node()))
            .map_or_else(error_document, |found| json!({"$ref": found}));
        match self.context.document.version() {
            Version::Swagger2 => json!({"description": self.description, "schema": schema}),
            _ => {
                json!({"description": self.description, "content": {"application/json": {"schema": schema}}})
            }
        }
    }
}

fn error_document() -> Value {
    let error = json!({
        "type": "object",
        "required": ["developerMessage", "errorCode"],
        "properties": {"developerMessage": {"type": "string"}, "errorCode": {"type": "string"}},
    });
    json!({"type": "object", "required": ["error"], "properties": {"error": error}})
}
