//! Which credentials an operation accepts. A scheme counts by how it works, and not by its name.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::change::{Effect, Kind};
use super::tree::{Tree, entries, items, members};
use super::walk::{Anchor, At, Walk};

/// One way to be let in: all of its schemes, each with all of its scopes.
struct Alternative<'d>(BTreeMap<String, Credential<'d>>);

struct Credential<'d> {
    name: &'d str,
    scopes: BTreeSet<&'d str>,
    /// The OAuth flows by which a client can get it, with their endpoints.
    flows: BTreeSet<String>,
}

impl<'d> Walk<'d> {
    pub fn security(&mut self, at: At, old: &'d Value, new: &'d Value) {
        let (old, new) = (declared(self.old.tree, old), declared(self.new.tree, new));
        let (before, after) = (
            alternatives(self.old.tree, old),
            alternatives(self.new.tree, new),
        );
        let some_shut_out = |holders: &[Alternative], door: &[Alternative]| {
            holders
                .iter()
                .any(|held| !door.iter().any(|asked| held.satisfies(asked)))
        };
        let effect = Effect::of_sets(
            some_shut_out(&before, &after),
            some_shut_out(&after, &before),
        );
        if effect != Effect::Harmless {
            let anchor = if new.is_null() {
                Anchor::before(old)
            } else {
                Anchor::after(new)
            };
            let message = format!(
                "security changed from {} to {}",
                describe(&before),
                describe(&after)
            );
            self.note(at, anchor, Kind::Security, effect, message);
        }
    }
}

fn declared<'d>(tree: Tree<'d>, operation: &'d Value) -> &'d Value {
    operation.get("security").unwrap_or(&tree.0["security"])
}

fn alternatives<'d>(tree: Tree<'d>, security: &'d Value) -> Vec<Alternative<'d>> {
    let credential = |(name, scopes): (&'d str, &'d Value)| {
        let scheme = tree.resolve(&tree.0["components"]["securitySchemes"][name]);
        let scopes = items(scopes).iter().filter_map(Value::as_str).collect();
        let flow = |(kind, flow): (&str, &Value)| {
            let urls = ["authorizationUrl", "tokenUrl"].map(|key| flow[key].as_str());
            [Some(kind)]
                .into_iter()
                .chain(urls)
                .flatten()
                .collect::<Vec<_>>()
                .join(" ")
        };
        (
            mechanism(scheme),
            Credential {
                name,
                scopes,
                flows: entries(&scheme["flows"]).map(flow).collect(),
            },
        )
    };
    match items(security) {
        [] => vec![Alternative(BTreeMap::new())],
        listed => listed
            .iter()
            .map(|one| Alternative(members(one).map(credential).collect()))
            .collect(),
    }
}

/// How a scheme's credential travels, such as `apiKey header x-key`.
fn mechanism(scheme: &Value) -> String {
    let word = |key: &str| {
        let text = scheme[key].as_str()?;
        let ignores_case = key == "scheme" || (key == "name" && scheme["in"] == "header");
        Some(if ignores_case {
            text.to_lowercase()
        } else {
            text.to_owned()
        })
    };
    let words = ["type", "scheme", "in", "name", "openIdConnectUrl"]
        .into_iter()
        .filter_map(word);
    words.collect::<Vec<_>>().join(" ")
}

impl Alternative<'_> {
    /// Whether every client that has these credentials has those that are `asked` for.
    fn satisfies(&self, asked: &Alternative<'_>) -> bool {
        asked.0.iter().all(|(mechanism, asked)| {
            let held = self.0.get(mechanism);
            held.is_some_and(|held| {
                held.scopes.is_superset(&asked.scopes) && held.flows.is_subset(&asked.flows)
            })
        })
    }
}

fn describe(alternatives: &[Alternative<'_>]) -> String {
    let credential = |(mechanism, credential): (&String, &Credential<'_>)| {
        let flows = credential.flows.iter().cloned();
        let scopes = credential
            .scopes
            .iter()
            .map(|scope| format!("scope {scope}"));
        let details: Vec<_> = [mechanism.clone()]
            .into_iter()
            .chain(flows)
            .chain(scopes)
            .collect();
        format!("`{}` ({})", credential.name, details.join(", "))
    };
    let alternative = |alternative: &Alternative<'_>| {
        if alternative.0.is_empty() {
            return "no credentials".to_owned();
        }
        alternative
            .0
            .iter()
            .map(credential)
            .collect::<Vec<_>>()
            .join(" and ")
    };
    alternatives
        .iter()
        .map(alternative)
        .collect::<Vec<_>>()
        .join(" or ")
}
