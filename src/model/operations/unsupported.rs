//! Says which parts of a document the service leaves undone.

use super::NOT_GENERATED;
use crate::diagnostic::Diagnostic;
use crate::document::{Document, Node};
use crate::model::resources::Resources;

pub fn report(document: &Document, resources: &Resources<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let mut warn = |node: Option<Node>, message: &str, help: &str| {
        let filled =
            node.filter(|node| node.entries().next().is_some() || node.items().next().is_some());
        diagnostics.extend(
            filled.map(|node| Diagnostic::warning(NOT_GENERATED, node, message).help(help)),
        );
    };
    let send_it = "send these requests from your handlers";
    warn(
        document.root().get("webhooks"),
        "the service does not send webhooks",
        send_it,
    );
    let base_path = document.base_path();
    for operation in document.operations() {
        let is_at_base = operation.path == base_path || (base_path, operation.path) == ("", "/");
        if is_at_base && operation.method == "get" && !resources.answered.contains(&operation) {
            warn(
                Some(operation.node),
                "this operation takes the base path, where the document would be served",
                &format!("the document is at {base_path}/_docs/openapi.json"),
            );
        }
        warn(
            operation.node.get("callbacks"),
            "the service does not send callbacks",
            send_it,
        );
        warn(
            (operation.node.get("servers")).or(operation.path_item.get("servers")),
            "this operation is served with all the others, and not at its own `servers`",
            "route that address to the service, under its base path",
        );
    }
    diagnostics.dedup();
}
