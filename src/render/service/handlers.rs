//! The handler trait of a module, and the routes that call it.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::{Service, paging, statuses};
use crate::model::operations::{Handler, HandlerKind, Module, description};
use crate::model::resources::{Action, Batch, StoredOperation};
use crate::model::types::TypeId;
use crate::names::{Case, Names, Wish, code_span};
use crate::render::request_line;

/// The types that a handler may have in its module's `messages`.
const MESSAGES: [&str; 3] = ["params", "body", "response"];

impl Service<'_, '_> {
    /// The context of a module's `mod.rs`, `routes.rs`, `stored.rs` and `messages.rs`.
    pub(super) fn handlers(&self, module: &Module<'_, '_>, names: &mut Names) -> Value {
        let wishes: Vec<Wish> = (module.handlers.iter())
            .flat_map(|handler| {
                MESSAGES.map(|part| Wish::from_text(&format!("{} {part}", handler.name)))
            })
            .collect();
        let message_names =
            names.assign_all(&format!("messages of {}", module.name), Case::Type, &wishes);
        let mut imports = BTreeSet::new();
        let handlers: Vec<Value> = (module
            .handlers
            .iter()
            .zip(message_names.chunks(MESSAGES.len())))
        .map(|(handler, messages)| self.handler(module, handler, messages, &mut imports, names))
        .collect();
        let has = |key: &str| handlers.iter().any(|handler| !handler[key].is_null());
        json!({
            "module": module.name,
            "title": code_span(&module.title),
            "field_enum": module.resource.map(|resource| self.tables.field_enum(resource)),
            "has_stored": has("stored"),
            "has_messages": has("params") || has("response"),
            "imports": imports,
            "handlers": handlers,
        })
    }

    fn handler<'s>(
        &'s self,
        module: &Module<'_, '_>,
        handler: &Handler<'_, '_>,
        messages: &[String],
        imports: &mut BTreeSet<&'s str>,
        names: &mut Names,
    ) -> Value {
        let operation = &handler.operation;
        let scope = format!("{}::{}", module.name, handler.name);
        let request = code_span(&request_line(self.source.document, operation));
        let mut context = json!({
            "name": handler.name,
            "constant": handler.name.to_ascii_uppercase(),
            "id": operation.id().unwrap_or(&handler.name),
            "method": operation.method.to_ascii_uppercase(),
            "route": operation.route,
            "pointer": operation.node.pointer(),
            "request": request,
            "docs": description(operation.node),
            "refused": module.refuses(handler),
            "params": null,
            "stored": null,
            "body": null,
            "response": null,
        });
        if !handler.parameters.is_empty() {
            let fields = self.parameters(&handler.parameters, &scope, names);
            context["params"] = json!({"name": messages[0], "fields": fields});
        }
        context["input"] = input_pattern(handler).into();
        match &handler.kind {
            HandlerKind::Stored {
                stored,
                data,
                shown,
            } => {
                context["stored"] =
                    self.stored(stored, *data, self.types.without_null(*shown), imports);
            }
            HandlerKind::Plain { body, responses } => {
                context["body"] =
                    json!(
                        body.as_ref()
                            .map(|it| self.body(it, &messages[1], &scope, names))
                    );
                let variants = self.responses(responses, &scope, names);
                context["response"] = json!({"name": messages[2], "variants": variants});
            }
        }
        context
    }

    fn stored<'s>(
        &'s self,
        stored: &StoredOperation<'_>,
        data: Option<TypeId>,
        shown: TypeId,
        imports: &mut BTreeSet<&'s str>,
    ) -> Value {
        let resources = self.source.resources;
        let subject = resources.subject(stored);
        let prefix = match subject == stored.resource {
            true => String::new(),
            false => format!("{}::", self.tables.module(subject)),
        };
        imports.extend((subject != stored.resource).then(|| self.tables.module(subject)));
        let view = self
            .tables
            .view(stored.view.unwrap_or(resources[subject].detail));
        let field_enum = format!("{prefix}{}", self.tables.field_enum(subject));
        let data = data.map(|ty| self.types.rust(ty)).unwrap_or_default();
        let (arguments, result, reply) =
            signature(stored, &field_enum, &data, &self.types.rust(shown));
        json!({
            "action": stored.action,
            "relationship": stored.relationship.map(|field| self.tables.field(stored.resource, field)),
            "status": statuses::expression(stored.status),
            "view": format!("{prefix}table::{view}"),
            "shows": stored.view.is_some(),
            "field_enum": field_enum,
            "shown": self.types.rust(shown),
            "envelope": stored.envelope,
            "limit": stored.limit,
            "wrapper": stored.wrapper,
            "paging": paging::expression(&stored.paging),
            "batches": stored.batches.iter().map(batch).collect::<Vec<_>>(),
            "arguments": arguments,
            "result": result,
            "reply": reply,
        })
    }
}

fn batch(Batch { operation, wrapper }: &Batch<'_>) -> Value {
    json!({
        "id": operation.id().map_or_else(|| operation.to_string(), str::to_owned),
        "route": operation.route,
        "pointer": operation.node.pointer(),
        "wrapper": wrapper,
    })
}

/// How a route binds its input: reading a body takes that out of it.
fn input_pattern(handler: &Handler<'_, '_>) -> &'static str {
    match &handler.kind {
        HandlerKind::Stored { stored, .. } if stored.input.is_some() => "mut input",
        HandlerKind::Plain { body: Some(_), .. } => "mut input",
        HandlerKind::Plain { .. } if handler.parameters.is_empty() => "_",
        _ => "input",
    }
}

/// An argument of a stored handler.
#[derive(serde::Serialize)]
struct Argument {
    name: &'static str,
    ty: String,
    /// The expression that a route reads it with.
    read: &'static str,
    /// How the route passes what it has read.
    pass: &'static str,
}

/// The arguments of a stored handler, the type that it gives, and the `wire` function for that.
fn signature(
    stored: &StoredOperation<'_>,
    field_enum: &str,
    data: &str,
    shown: &str,
) -> (Vec<Argument>, String, &'static str) {
    let argument = |name, ty: &str, read, pass| Argument {
        name,
        ty: ty.to_owned(),
        read,
        pass,
    };
    let id = || argument("id", "&str", "input.id()", "&id");
    let data = || argument("data", data, "wire::data(cx, &mut input)", "data");
    let target = || {
        argument(
            "target",
            "Option<&str>",
            "wire::to_one_id(cx, &mut input)",
            "target.as_deref()",
        )
    };
    let targets = || {
        argument(
            "targets",
            "&[String]",
            "wire::to_many_ids(cx, &mut input)",
            "&targets",
        )
    };
    let item_query = || {
        argument(
            "query",
            &format!("ItemQuery<{field_enum}>"),
            "wire::item_query(cx, &input)",
            "query",
        )
    };
    let list_query = || {
        argument(
            "query",
            &format!("ListQuery<{field_enum}>"),
            "wire::list_query(cx, &input)",
            "query",
        )
    };
    let page = (format!("Page<{shown}>"), "page");
    let item = (format!("Item<{shown}>"), "item");
    let optional_item = (format!("Option<Item<{shown}>>"), "optional_item");
    let nothing = ("()".to_owned(), "done");
    let shows = stored.view.is_some();
    let (arguments, (result, reply)) = match stored.action {
        Action::List => (vec![list_query()], page),
        Action::Get => (vec![id(), item_query()], item),
        Action::Create => (vec![data()], item),
        Action::Update | Action::Replace | Action::CreateInToMany => (vec![id(), data()], item),
        Action::Delete => (vec![id()], if shows { item } else { nothing }),
        Action::GetToOne => (vec![id(), item_query()], optional_item),
        Action::SetToOne => (vec![id(), target()], optional_item),
        Action::ClearToOne => (vec![id()], optional_item),
        Action::ListToMany => (vec![id(), list_query()], page),
        Action::AddToMany | Action::ReplaceToMany | Action::RemoveFromToMany => match shows {
            true => (vec![id(), targets(), list_query()], page),
            false => (vec![id(), targets()], nothing),
        },
    };
    (arguments, result, reply)
}
