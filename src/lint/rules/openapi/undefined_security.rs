//! A security requirement names schemes and scopes that are defined.

use crate::diagnostic::did_you_mean;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "undefined-security",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Security Requirement Object",
    summary: "A security requirement names schemes and scopes that are defined.",
    explanation: "
No caller can meet a requirement whose scheme is missing. A scope that no flow of its OAuth scheme lists is a warning.",
    bad: "
security:
  - login: []",
    good: "
security:
  - login: []
components:
  securitySchemes:
    login: {type: http, scheme: bearer}",
    check: Check::Object(check),
};

fn check<'d>(role: Role, owner: Node<'d>, report: &mut Report<'d>) {
    if !matches!(role, Role::Root | Role::Operation) {
        return;
    }
    let schemes = owner.document().at("/components/securitySchemes");
    for requirement in owner.items_of("security") {
        if !requirement.is_map() {
            report
                .add(
                    requirement,
                    "a security requirement must map schemes to scopes",
                )
                .help("write `- name: []`");
        }
        for (name, scopes) in requirement.entries() {
            match schemes.and_then(|schemes| schemes.get(name)) {
                Some(scheme) => check_scopes(name, scheme.resolve(), scopes, report),
                None => {
                    let help = did_you_mean(
                        name,
                        schemes
                            .into_iter()
                            .flat_map(Node::entries)
                            .map(|(name, _)| name),
                    );
                    report
                        .add(scopes, format!("there is no security scheme `{name}`"))
                        .help(help.unwrap_or_else(|| {
                            "define it under `components/securitySchemes`".into()
                        }));
                }
            }
        }
    }
}

fn check_scopes<'d>(name: &str, scheme: Node<'d>, scopes: Node<'d>, report: &mut Report<'d>) {
    let Some(flows) = scheme.get("flows") else {
        return;
    };
    let lists = || flows.entries().filter_map(|(_, flow)| flow.get("scopes"));
    for (scope, node) in scopes
        .items()
        .filter_map(|node| Some((node.as_str()?, node)))
    {
        if lists().all(|list| list.get(scope).is_none()) {
            let help = did_you_mean(
                scope,
                lists().flat_map(Node::entries).map(|(scope, _)| scope),
            );
            report
                .add(node, format!("`{name}` has no scope `{scope}`"))
                .help(help.unwrap_or_else(|| "list it under the `scopes` of a flow".into()))
                .soften_if(true);
        }
    }
}
