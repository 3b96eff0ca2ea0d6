//! Modules import only from the layers below their own.

use std::collections::BTreeSet;

use proc_macro2::{TokenStream, TokenTree};
use support::{files_under, repository};

/// The generator's modules, lowest first. Those on one line do not know each other.
const GENERATOR: &[&str] = &[
    "inflection names spelling stack validation",
    "document",
    "diagnostic diff profile",
    "model",
    "lint storage",
    "versions",
    "init lower policy",
    "render",
    "project serve",
    "library",
    "cli",
];

/// The runtime's, likewise. The first line is what its root re-exports from other crates and `error`.
const RUNTIME: &[&str] = &[
    "access address api mapping resource schema version Error Result",
    "caller crypto error",
    "types",
    "client database router",
    "contract query",
    "auth reply request store",
    "transfer visit",
    // One unit: a context gives its wire style, whose public methods take a context.
    "context+wire",
    "server",
];

/// A file of a crate, without its tests.
struct Source {
    path: String,
    /// The top-level module that it is part of.
    module: String,
    tokens: TokenStream,
}

fn sources(folder: &str) -> Vec<Source> {
    let source = |(path, bytes): (String, Vec<u8>)| {
        let stem = path.strip_suffix(".rs")?;
        let is_test = stem.split('/').any(|it| matches!(it, "tests" | "testing"));
        let module = stem.split('/').next()?.to_owned();
        let text = String::from_utf8(bytes).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next()?;
        let tokens = code.parse().unwrap();
        (!is_test && module != "lib" && module != "main").then_some(Source {
            path,
            module,
            tokens,
        })
    };
    let files = files_under(&repository(folder));
    files.into_iter().filter_map(source).collect()
}

impl Source {
    /// What it names at the root of its crate, by `crate::` or by enough of `super::`.
    fn imports(&self) -> BTreeSet<String> {
        let depth = self.path.trim_end_matches("/mod.rs").split('/').count();
        let mut found = BTreeSet::new();
        imports(self.tokens.clone(), depth, &mut found);
        found
    }
}

fn imports(tokens: TokenStream, depth: usize, found: &mut BTreeSet<String>) {
    let mut climbed = 0;
    for token in tokens {
        match token {
            TokenTree::Punct(it) if it.as_char() == ':' => continue,
            TokenTree::Ident(it) if it == "crate" || it == "super" => {
                climbed = if it == "crate" { depth } else { climbed + 1 };
                continue;
            }
            TokenTree::Ident(it) if climbed == depth => _ = found.insert(it.to_string()),
            TokenTree::Group(list) if climbed == depth => {
                let items = Vec::from_iter(list.stream().into_iter().map(|it| it.to_string()));
                found.extend(
                    items
                        .split(|it| it == ",")
                        .filter_map(|it| it.first().cloned()),
                );
            }
            TokenTree::Group(group) => imports(group.stream(), depth, found),
            _ => {}
        }
        climbed = 0;
    }
}

/// Each import that does not lead down, and each module that the table lacks.
fn offences(layers: &[&str], sources: &[Source]) -> Vec<String> {
    let layer = |name: &str| {
        layers
            .iter()
            .position(|line| line.split([' ', '+']).any(|it| it == name))
    };
    let unit = |name: &str| {
        let mut units = layers.iter().flat_map(|line| line.split(' '));
        units.find(|unit| unit.split('+').any(|it| it == name))
    };
    let mut offences = Vec::new();
    for source in sources {
        let Some(own) = layer(&source.module) else {
            offences.push(format!("`{}` is in no layer", source.module));
            continue;
        };
        let upward = (source.imports().into_iter())
            .filter(|it| unit(it) != unit(&source.module) && layer(it).is_none_or(|it| it >= own));
        offences.extend(upward.map(|name| format!("{} imports `{name}`", source.path)));
    }
    offences
}

#[test]
fn the_generator_keeps_its_layers() {
    assert_eq!(offences(GENERATOR, &sources("src")), [""; 0]);
}

#[test]
fn each_spelling_of_an_upward_import_is_seen() {
    for code in [
        "use crate::high::A;",
        "use crate::{low, high::{A, B}};",
        "fn f() { super::super::high::g() }",
    ] {
        let source = Source {
            path: "low/file.rs".to_owned(),
            module: "low".to_owned(),
            tokens: code.parse().unwrap(),
        };
        assert_eq!(
            offences(&["low", "high"], &[source]),
            ["low/file.rs imports `high`"]
        );
    }
}

/// The files that have one of these names in their code.
fn naming<'s>(sources: impl Iterator<Item = &'s Source>, names: &[&str]) -> Vec<&'s str> {
    fn has(tokens: TokenStream, names: &[&str]) -> bool {
        tokens.into_iter().any(|token| match token {
            TokenTree::Ident(it) => names.iter().any(|name| it == name),
            TokenTree::Group(group) => has(group.stream(), names),
            _ => false,
        })
    }
    let found = sources.filter(|source| has(source.tokens.clone(), names));
    found.map(|source| source.path.as_str()).collect()
}

#[test]
fn the_runtime_keeps_its_layers() {
    assert_eq!(offences(RUNTIME, &sources("crates/runtime/src")), [""; 0]);
}

#[test]
fn the_store_knows_no_http() {
    let sources = sources("crates/runtime/src");
    let store = sources.iter().filter(|it| it.module == "store");
    let http = ["http", "hyper", "axum", "router", "contract"];
    assert_eq!(naming(store, &http), [""; 0]);
}

#[test]
fn only_the_database_names_a_dialect() {
    let sources = sources("crates/runtime/src");
    let others = sources.iter().filter(|it| it.module != "database");
    let dialects = ["Sqlite", "Postgres", "rusqlite", "tokio_postgres"];
    assert_eq!(naming(others, &dialects), [""; 0]);
}
