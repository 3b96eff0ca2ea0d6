//! Authentication uses OAuth 2.0.

use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "oauth2",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Authentication",
    summary: "Authentication uses OAuth 2.0.",
    explanation: "
OpenID Connect and bearer tokens are OAuth 2.0 too. API keys, Basic authentication and client certificates are
reported. An API with no authentication at all is not.",
    bad: "
components:
  securitySchemes:
    caller: {type: apiKey, in: header, name: X-Key}",
    good: "
components:
  securitySchemes:
    caller:
      type: oauth2
      flows:
        clientCredentials: {tokenUrl: 'https://login.example.com/token', scopes: {}}",
    check: Check::Object(check),
};

pub fn check<'d>(role: Role, scheme: Node<'d>, report: &mut Report<'d>) {
    if role != Role::SecurityScheme {
        return;
    }
    let used = match (scheme.text("type"), scheme.text("scheme")) {
        (Some("apiKey"), _) => "an API key".to_owned(),
        (Some("mutualTLS"), _) => "a client certificate".to_owned(),
        (Some("http"), Some(name)) if !name.eq_ignore_ascii_case("bearer") => {
            format!("HTTP `{name}`")
        }
        _ => return,
    };
    report
        .add(
            scheme,
            format!("this scheme authenticates with {used}, not OAuth 2.0"),
        )
        .help("use `type: oauth2` or `type: openIdConnect`");
}
