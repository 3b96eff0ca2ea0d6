//! One route for every operation, which does what the generated default handlers do.

use std::collections::HashMap;
use std::ptr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use eads_model::api::Operation;
use eads_runtime::request::Input;
use eads_runtime::server::{Answer, Routes};
use eads_runtime::{Context, Error, Result, wire};
use serde::de::DeserializeOwned;

use super::casts::{Casts, Typed};
use crate::lower::Lowered;
use crate::model::operations::{HandlerKind, Module, Parameter, Payload, REFUSAL};
use crate::model::types::{TypeId, Types};

static WRITTEN: AtomicBool = AtomicBool::new(false);

/// Whether any request to this process may have changed stored data.
pub fn has_been_written_to() -> bool {
    WRITTEN.load(Ordering::Relaxed)
}

pub struct App {
    /// By the address of their operation.
    handlers: HashMap<usize, Handler>,
    casts: Arc<Casts>,
}

struct Handler {
    parameters: Vec<Parameter>,
    work: Work,
}

enum Work {
    Stored {
        data: Option<TypeId>,
    },
    Plain {
        /// The type of the body, for each media type that has one.
        bodies: Vec<(String, TypeId)>,
        is_refused: bool,
    },
}

pub(super) fn route(
    lowered: &Lowered,
    modules: &[Module<'_, '_>],
    types: &Types<'_>,
) -> (Routes<App>, App) {
    let mut modules = Vec::from_iter(modules.iter().zip(&lowered.routes));
    // As in generated code, since the order decides between routes that clash.
    modules.sort_by_key(|(module, _)| &module.name);
    let (mut routes, mut handlers) = (Routes::new(), HashMap::new());
    for (module, lowered) in modules {
        for (found, route) in module.handlers.iter().zip(lowered) {
            for &operation in [&route.operation].into_iter().chain(&route.batches) {
                routes.add(operation, answer);
            }
            let work = match &found.kind {
                HandlerKind::Stored { data, .. } => Work::Stored { data: *data },
                kind => Work::Plain {
                    bodies: typed_bodies(kind),
                    is_refused: module.refuses(found),
                },
            };
            let parameters = found.parameters.clone();
            handlers.insert(address(route.operation), Handler { parameters, work });
        }
    }
    let used = handlers.values().flat_map(Handler::types).collect();
    let casts = Arc::new(Casts::new(lowered.api, types, used));
    (routes, App { handlers, casts })
}

fn typed_bodies(kind: &HandlerKind<'_, '_>) -> Vec<(String, TypeId)> {
    let HandlerKind::Plain {
        body: Some(body), ..
    } = kind
    else {
        return Vec::new();
    };
    let typed = body
        .contents
        .iter()
        .filter_map(|content| match content.payload {
            Payload::Json(id) | Payload::Form(id) => Some((content.media_type.clone(), id?)),
            Payload::Text | Payload::Binary => None,
        });
    typed.collect()
}

fn address(operation: &Operation) -> usize {
    ptr::from_ref(operation).addr()
}

impl Handler {
    fn types(&self) -> Vec<TypeId> {
        let mut ids = Vec::from_iter(self.parameters.iter().filter_map(|it| it.ty));
        match &self.work {
            Work::Stored { data } => ids.extend(data),
            Work::Plain { bodies, .. } => ids.extend(bodies.iter().map(|(_, id)| id)),
        }
        ids
    }
}

fn answer<'a>(app: &'a App, cx: &'a mut Context, mut input: Input) -> Answer<'a> {
    Box::pin(async move {
        let handler = &app.handlers[&address(cx.operation())];
        let cx = cx.unwrapped(cx.operation());
        for parameter in &handler.parameters {
            match parameter.ty {
                Some(id) => app.casts.reading(id, || check::<Typed>(&input, parameter)),
                None => check::<String>(&input, parameter),
            }?;
        }
        match &handler.work {
            Work::Stored { data } => {
                let data = |cx: &Context, input: &mut Input| {
                    let id = data.ok_or_else(|| Error::internal("the operation takes no data"))?;
                    let Typed(data) = app.casts.reading(id, || wire::data(cx, input))?;
                    Ok(data)
                };
                let reply = wire::by_default(cx, input, data).await?;
                if !cx.operation().method.is_safe() {
                    WRITTEN.store(true, Ordering::Relaxed);
                }
                Ok(reply)
            }
            Work::Plain { bodies, is_refused } => {
                let sent = bodies.iter().find(|it| input.media_type() == Some(&it.0));
                if let Some((_, id)) = sent {
                    app.casts.reading(*id, || input.body::<Typed>())?;
                }
                Err(match is_refused {
                    true => Error::forbidden(REFUSAL),
                    false => Error::not_implemented(cx.operation().id),
                })
            }
        }
    })
}

/// Refuses a value that a handler could not be given.
fn check<T: DeserializeOwned>(input: &Input, parameter: &Parameter) -> Result<()> {
    let read = match parameter.place {
        "path" => Input::path::<Option<T>>,
        "header" => Input::header,
        "cookie" => Input::cookie,
        _ => Input::query,
    };
    read(input, &parameter.name).map(drop)
}
