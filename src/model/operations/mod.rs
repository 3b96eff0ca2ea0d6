//! Every operation of a document as a handler: its name, its module, and what it takes and gives.

mod content;
mod grouping;
mod parameters;
mod responses;
mod unsupported;

use std::collections::HashMap;

pub use content::{Content, Payload};
pub use parameters::Parameter;
pub use responses::{Header, Response, Status};

use super::resources::{Action, ResourceId, Resources, StoredOperation, ViewId};
use super::types::{Builder, TypeId, Usage};
use crate::diagnostic::Diagnostic;
use crate::document::{Document, Node, Operation, Schema};
use crate::names::Names;

/// Something in a document that the service does not do.
const NOT_GENERATED: &str = "not-generated";

/// What a handler that [refuses](Module::refuses) tells the client.
pub(crate) const REFUSAL: &str =
    "This API does not allow this change. Its document lists those that it does.";

/// The handlers of one resource, or of one tag.
pub struct Module<'a, 'd> {
    /// The Rust name.
    pub name: String,
    /// The collection or the tag, as the document writes it.
    pub title: String,
    pub resource: Option<ResourceId>,
    pub handlers: Vec<Handler<'a, 'd>>,
}

impl Module<'_, '_> {
    /// Whether a handler answers 403 by default. Away from a resource, a lone 403 is more likely a
    /// document that left its success out.
    pub fn refuses(&self, handler: &Handler<'_, '_>) -> bool {
        self.resource.is_some() && handler.operation.is_refused()
    }

    /// Whether a handler answers 501 until it is written.
    pub(crate) fn lacks(&self, handler: &Handler<'_, '_>) -> bool {
        matches!(handler.kind, HandlerKind::Plain { .. }) && !self.refuses(handler)
    }
}

pub struct Handler<'a, 'd> {
    /// The name of the trait method.
    pub name: String,
    pub operation: Operation<'d>,
    /// For a stored operation, those that storage does not read.
    pub parameters: Vec<Parameter>,
    pub kind: HandlerKind<'a, 'd>,
}

pub enum HandlerKind<'a, 'd> {
    Stored {
        stored: &'a StoredOperation<'d>,
        /// The DTO of a create, an update or a replacement.
        data: Option<TypeId>,
        /// The DTO of each resource in the answer.
        shown: TypeId,
    },
    /// Answers 501 until it is written.
    Plain {
        body: Option<Body>,
        responses: Vec<Response>,
    },
}

pub struct Body {
    pub required: bool,
    /// Never empty.
    pub contents: Vec<Content>,
}

/// What describing one operation needs.
struct Site<'s, 'd> {
    handler: &'s str,
    module: &'s str,
    /// The DTO of each view.
    representations: &'s [TypeId],
    types: &'s mut Builder<'d>,
    diagnostics: &'s mut Vec<Diagnostic>,
}

/// The modules of a service, with the types that they use added to `types`.
pub fn find<'a, 'd>(
    document: &'d Document,
    resources: &'a Resources<'d>,
    types: &mut Builder<'d>,
    names: &mut Names,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Module<'a, 'd>> {
    unsupported::report(document, resources, diagnostics);
    let stored: HashMap<(&str, &str), &StoredOperation> = (resources.operations.iter())
        .map(|stored| ((stored.operation.method, stored.operation.path), stored))
        .collect();
    let stored_of =
        |operation: &Operation| stored.get(&(operation.method, operation.path)).copied();
    let mut modules = Vec::new();
    let groups = grouping::group(document, resources, names);
    let representations = representations(resources, &groups, types);
    for group in groups {
        let handler_names = grouping::handler_names(&group, resources, &stored_of, names);
        let mut handlers = Vec::new();
        for (operation, name) in group.operations.into_iter().zip(handler_names) {
            let mut site = Site {
                handler: &name,
                module: &group.name,
                representations: &representations,
                types,
                diagnostics,
            };
            let (parameters, kind) = match stored_of(&operation) {
                Some(stored) => (
                    site.extra_parameters(stored),
                    site.stored(stored, resources),
                ),
                None => (site.parameters(&operation), site.plain(&operation)),
            };
            handlers.push(Handler {
                name,
                operation,
                parameters,
                kind,
            });
        }
        modules.push(Module {
            name: group.name,
            title: group.title,
            resource: group.resource,
            handlers,
        });
    }
    modules
}

/// The same for a version of which no handlers are generated, so that its types do not matter.
pub(crate) fn without_types<'a, 'd>(
    document: &'d Document,
    resources: &'a Resources<'d>,
) -> Vec<Module<'a, 'd>> {
    let mut types = Builder::in_edition(document, resources.edition);
    find(
        document,
        resources,
        &mut types,
        &mut Names::default(),
        &mut Vec::new(),
    )
}

/// The DTO of each view, in the module of its resource.
fn representations<'d>(
    resources: &Resources<'d>,
    groups: &[grouping::Group<'d>],
    types: &mut Builder<'d>,
) -> Vec<TypeId> {
    let modules: HashMap<Option<ResourceId>, &str> = groups
        .iter()
        .map(|it| (it.resource, it.name.as_str()))
        .collect();
    (resources.views.iter().enumerate())
        .map(|(index, view)| {
            let resource = &resources[view.resource];
            let hint = match ViewId(index) {
                id if id == resource.detail => resource.name.clone(),
                id if id == resource.summary => format!("{} summary", resource.name),
                _ => format!("{} excerpt", resource.name),
            };
            let module = modules
                .get(&Some(view.resource))
                .copied()
                .unwrap_or_default();
            types.intern(
                Schema::new(view.schema.origin()),
                Usage::Representation,
                &hint,
                module,
            )
        })
        .collect()
}

impl<'d> Site<'_, 'd> {
    /// The type of a schema. `part` says which part of the operation it is, to name an inline one.
    fn intern(&mut self, schema: Schema<'d>, usage: Usage, part: &str) -> TypeId {
        let hint = format!("{} {part}", self.handler);
        self.types.intern(schema, usage, &hint, self.module)
    }

    fn stored<'a>(
        &mut self,
        stored: &'a StoredOperation<'d>,
        resources: &Resources<'d>,
    ) -> HandlerKind<'a, 'd> {
        let subject = &resources[resources.subject(stored)];
        let view = stored.view.unwrap_or(subject.detail);
        let shown = self.representations[view.0];
        let written_as = match stored.action {
            Action::Create => Some((Usage::Create, format!("new {}", subject.name))),
            Action::Update => Some((Usage::Patch, format!("{} patch", subject.name))),
            Action::Replace => Some((Usage::Create, format!("{} replacement", subject.name))),
            Action::CreateInToMany => Some((Usage::Create, format!("{} data", self.handler))),
            _ => None,
        };
        let data = (stored.input.clone().zip(written_as))
            .map(|(schema, (usage, hint))| self.types.intern(schema, usage, &hint, self.module));
        HandlerKind::Stored {
            stored,
            data,
            shown,
        }
    }

    fn plain<'a>(&mut self, operation: &Operation<'d>) -> HandlerKind<'a, 'd> {
        let usage = match operation.method {
            "patch" => Usage::PatchRequest,
            _ => Usage::Request,
        };
        let body = operation.request_body().map(|node| Body {
            required: node.flag("required"),
            contents: self.contents(node, usage, "body"),
        });
        HandlerKind::Plain {
            body: body.filter(|body| !body.contents.is_empty()),
            responses: self.responses(operation),
        }
    }
}

/// The summary and the description of an operation, a parameter or a response.
pub fn description(node: Node<'_>) -> String {
    let text = |key| {
        node.text(key)
            .map(str::trim)
            .filter(|text| !text.is_empty())
    };
    let mut parts: Vec<&str> = ["summary", "description"]
        .into_iter()
        .filter_map(text)
        .collect();
    parts.dedup();
    parts.join("\n\n")
}
