//! Says which parts of a document the service leaves undone.

use super::NOT_GENERATED;
use crate::diagnostic::Diagnostic;
use crate::document::{Document, Node};

pub fn report(document: &Document, diagnostics: &mut Vec<Diagnostic>) {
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
    for operation in document.operations() {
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
