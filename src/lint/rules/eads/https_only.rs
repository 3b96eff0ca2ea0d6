//! Every URL of the API uses HTTPS.

use crate::document::server_url;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "https-only",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Using the API",
    summary: "Every URL of the API uses HTTPS.",
    explanation: "
This covers each server, each value of a server variable that sets the scheme, and the URLs of OAuth flows.
A relative URL passes, and so does one on the loopback interface, which never leaves the machine.",
    bad: "
servers:
  - url: http://api.example.com/v1",
    good: "
servers:
  - url: https://api.example.com/v1
  - url: http://localhost:8080/v1",
    check: Check::Object(check),
};

const HELP: &str = "serve it over TLS, and write `https`";

pub fn check<'d>(role: Role, object: Node<'d>, report: &mut Report<'d>) {
    let mut judge = |node: Node<'d>, url: &str| {
        if is_unencrypted(url) {
            report
                .add(node, format!("`{url}` does not use HTTPS"))
                .help(HELP);
        }
    };
    match role {
        Role::Server => {
            let Some((node, url)) = object.get("url").zip(server_url(object)) else {
                return;
            };
            judge(node, &url);
            let Some((_, rest)) = url.split_once("://") else {
                return;
            };
            for scheme in scheme_choices(object).filter(|&scheme| {
                !url.starts_with(&format!("{}:", scheme.as_str().unwrap_or_default()))
            }) {
                judge(
                    scheme,
                    &format!("{}://{rest}", scheme.as_str().unwrap_or_default()),
                );
            }
        }
        // Swagger's schemes become servers only together with a host.
        Role::Root | Role::Operation
            if object.document().root().written().get("host").is_none() =>
        {
            let schemes = object.written().items_of("schemes");
            for scheme in schemes.filter(|scheme| matches!(scheme.as_str(), Some("http" | "ws"))) {
                report.add(scheme, "this scheme is not HTTPS").help(HELP);
            }
        }
        Role::OAuthFlow | Role::SecurityScheme => {
            for (_, node) in object.entries().filter(|(key, _)| key.ends_with("Url")) {
                judge(node, node.as_str().unwrap_or_default());
            }
        }
        _ => {}
    }
}

/// The values that a variable in the place of the scheme can take.
fn scheme_choices(server: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let name = server
        .text("url")
        .and_then(|url| url.strip_prefix('{')?.split_once("}://"));
    let variable = name.and_then(|(name, _)| server.get("variables")?.get(name));
    variable
        .into_iter()
        .flat_map(|variable| variable.items_of("enum"))
}

fn is_unencrypted(url: &str) -> bool {
    let url = url.trim().to_ascii_lowercase();
    let Some(rest) = url
        .strip_prefix("http://")
        .or_else(|| url.strip_prefix("ws://"))
    else {
        return false;
    };
    let host = rest.split(['/', ':']).next().unwrap_or_default();
    let is_loopback = host == "localhost"
        || host.ends_with(".localhost")
        || rest.starts_with("[::1]")
        || host
            .parse()
            .is_ok_and(|address: std::net::Ipv4Addr| address.is_loopback());
    !is_loopback
}
