//! The version is part of every path, as `v` and a whole number.

use crate::document::{Version, is_version, server_url, url_path};
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "versioned-path",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Versioning",
    summary: "The version is part of every path, as `v` and a whole number.",
    explanation: "
The version can end the URL of each server, or stand in every path. `v1.2`, `v1beta`, a date, a header and a
query parameter do not count.",
    bad: "
servers:
  - url: https://api.example.com/v1.2",
    good: "
servers:
  - url: https://api.example.com/v1",
    check: Check::Document(check),
};

const UNVERSIONED: &str = "neither this server's URL nor the paths have a version";

pub fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    let root = context.document.root();
    let paths: Vec<_> = root
        .entries_of("paths")
        .filter(|(path, _)| path.starts_with('/'))
        .collect();
    let bare: Vec<_> = paths
        .iter()
        .filter(|(path, _)| !has_version(path))
        .collect();
    if bare.is_empty() {
        return;
    }
    check_own_servers(context, report);
    root.items_of("servers")
        .for_each(|server| check_choices(server, report));
    let servers: Vec<_> = root
        .items_of("servers")
        .filter_map(|server| server.get("url").zip(server_url(server)))
        .collect();
    let unversioned: Vec<_> = servers
        .iter()
        .filter(|(_, url)| !has_version(url_path(url)))
        .collect();
    if unversioned.len() == servers.len() && bare.len() < paths.len() {
        for (path, node) in bare {
            report
                .add(
                    *node,
                    format!("`{path}` has no version, though other paths have one"),
                )
                .help(advice(path));
        }
    } else if servers.is_empty() {
        let (path, node) = bare[0];
        report
            .add(
                node.parent().unwrap_or(root),
                "the paths have no version, and no server gives them one",
            )
            .help(advice(path));
    } else {
        for (node, url) in unversioned {
            let example = format!("{}{}", url_path(url), bare[0].0);
            report.add(*node, UNVERSIONED).help(advice(&example));
        }
    }
}

/// The servers that a path or an operation has in place of the document's.
fn check_own_servers<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    // In Swagger they differ only in their scheme.
    if context.document.version() == Version::Swagger2 {
        return;
    }
    for endpoint in context.endpoints.iter().filter(|it| !has_version(it.path)) {
        let owners = [endpoint.node, endpoint.path_item.resolve()];
        for server in owners
            .into_iter()
            .flat_map(|owner| owner.items_of("servers"))
        {
            let url = server.get("url").zip(server_url(server));
            if let Some((node, url)) = url.filter(|(_, url)| !has_version(url_path(url))) {
                report.add(node, UNVERSIONED).help(advice(url_path(&url)));
            }
        }
    }
}

/// The other values of a variable whose default is the version.
fn check_choices<'d>(server: Node<'d>, report: &mut Report<'d>) {
    let variables = server.entries_of("variables").map(|(_, variable)| variable);
    let versions = variables.filter(|variable| variable.text("default").is_some_and(is_version));
    for choice in versions.flat_map(|variable| variable.items_of("enum")) {
        if let Some(text) = choice.as_str().filter(|text| !is_version(text)) {
            report
                .add(choice, format!("`{text}` is not a version"))
                .help("write `v` and a whole number, such as `v1`");
        }
    }
}

fn has_version(path: &str) -> bool {
    path.split('/').any(is_version)
}

fn advice(path: &str) -> String {
    let is_near_miss = |segment: &&str| {
        segment
            .trim_start_matches(['v', 'V'])
            .starts_with(|c: char| c.is_ascii_digit())
    };
    match path.split('/').find(is_near_miss) {
        Some(segment) => format!("`{segment}` is not a version: write `v` and a whole number, such as `v1`"),
        None => "end the server's URL with the version, as in `servers: [{url: 'https://api.example.com/v1'}]`".into(),
    }
}
