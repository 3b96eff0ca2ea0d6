//! The files that are written once, and are the user's from then on.

use anyhow::Result;
use serde::Serialize;
use serde_json::Value;

use super::{Databases, File, HandlerPlace, Options, Source, Templates, handler_file};
use crate::document::Node;
use crate::model::operations::{HandlerKind, Module};
use crate::model::resources::Action;

pub(crate) const FIRST_TEST: &str = "tests/api.rs";

/// Each file's path, and its template under `project/`.
const FILES: &[(&str, &str)] = &[
    (".dockerignore", "dockerignore"),
    (".gitignore", "gitignore"),
    ("Cargo.toml", "manifest.toml"),
    ("Dockerfile", "Dockerfile"),
    ("README.md", "README.md"),
    ("src/handlers/mod.rs", "app.rs"),
    ("src/lib.rs", "lib.rs"),
    ("src/main.rs", "main.rs"),
    (FIRST_TEST, "api.rs"),
];

/// What each of [`FILES`] is made from. Its text is quoted for where it goes.
#[derive(Serialize)]
struct ProjectFiles {
    support: Option<SharedSupport>,
    databases: Databases,
    rust_version: &'static str,
    runtime_path: String,
    conformance_path: String,
    name: String,
    crate_name: String,
    title: String,
    base_path: String,
    first_route: String,
    /// The route of a list that needs no parameter.
    plain_list: Option<String>,
    has_resources: bool,
    owns_database: bool,
    has_plain: bool,
    needs_credentials: bool,
}

#[derive(Serialize)]
struct SharedSupport {
    /// The value of Docker's `--build-context`.
    context: String,
    /// The path as a JSON string.
    folder: String,
    path: String,
}

#[derive(Serialize)]
struct HandlerFile<'a> {
    module: &'a str,
    has_stored: bool,
    has_plain: bool,
}

pub fn files(
    source: Source<'_, '_>,
    options: &Options,
    modules: &[Module<'_, '_>],
    handlers: &[HandlerPlace],
    templates: &Templates,
) -> Result<Vec<File>> {
    let context = context(source, options, handlers);
    let mut files = Vec::new();
    for (path, template) in FILES {
        let text = templates.render(&format!("project/{template}.tera"), &context)?;
        files.push(File::user(*path, text));
    }
    for module in modules {
        let is_stored = |kind: &HandlerKind| matches!(kind, HandlerKind::Stored { .. });
        let context = HandlerFile {
            module: &module.name,
            has_stored: module.handlers.iter().any(|it| is_stored(&it.kind)),
            has_plain: module.handlers.iter().any(|it| !is_stored(&it.kind)),
        };
        let text = templates.render("project/handlers.rs.tera", &context)?;
        files.push(File::user(handler_file(module), text));
    }
    Ok(files)
}

fn context(source: Source<'_, '_>, options: &Options, handlers: &[HandlerPlace]) -> ProjectFiles {
    let root = source.document.root();
    let title = root
        .get("info")
        .and_then(|info| info.get("title"))
        .and_then(Node::as_str);
    let base_path = source.document.base_path();
    let first_list = source
        .resources
        .operations
        .iter()
        .find(|it| it.action == Action::List);
    let plain_list = (source.resources.operations.iter()).find(|it| {
        let is_required =
            |parameter: &Node<'_>| parameter.get("required").and_then(Node::as_bool) == Some(true);
        it.action == Action::List && !it.operation.parameters().iter().any(is_required)
    });
    let needs_credentials = (source.document.operations().iter()).any(|operation| {
        operation
            .security()
            .is_some_and(|it| it.items().next().is_some())
    });
    let support = |name: &str| {
        let path = (options.support.as_deref()).map_or_else(
            || name.to_owned(),
            |folder| format!("{}/{name}", folder.trim_end_matches('/')),
        );
        toml::Value::from(path).to_string()
    };
    let shared = options.support.as_deref().map(|folder| {
        let path = format!("{}/", folder.trim_end_matches('/'));
        let is_word = (folder.chars()).all(|c| c.is_alphanumeric() || "-_./".contains(c));
        let quote = if is_word { "" } else { "'" };
        SharedSupport {
            context: format!("{quote}support={folder}{quote}"),
            folder: Value::from(path.as_str()).to_string(),
            path,
        }
    });
    ProjectFiles {
        support: shared,
        databases: options.databases,
        rust_version: env!("CARGO_PKG_RUST_VERSION"),
        runtime_path: support("runtime"),
        conformance_path: support("conformance"),
        name: source.name.to_owned(),
        crate_name: source.name.replace('-', "_"),
        title: markdown_text(title.unwrap_or(source.name)),
        base_path: url_text(base_path),
        first_route: url_text(first_list.map_or("", |list| list.operation.route)),
        plain_list: plain_list.map(|list| url_text(list.operation.route)),
        has_resources: !source.resources.resources.is_empty(),
        owns_database: source.resources.owns_database(),
        has_plain: handlers.iter().any(|handler| handler.missing),
        needs_credentials,
    }
}

/// One line that Markdown shows as it is.
fn markdown_text(text: &str) -> String {
    let mut line = String::new();
    for character in text
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .chars()
    {
        if "\\`*_[]<>#&".contains(character) {
            line.push('\\');
        }
        line.push(if character.is_control() {
            ' '
        } else {
            character
        });
    }
    line
}

/// A path that is safe to paste into a shell.
fn url_text(path: &str) -> String {
    let encode = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._~%:@".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    path.bytes().map(encode).collect()
}
