//! Finds which way each type travels, and fits its members to that.

use std::collections::HashSet;

use super::graph::{Access, Form};
use super::interner::Graph;
use super::{Body, Member, Presence, Root, Struct, Type, TypeId, Usage, walk};

/// The members that `fields` never leaves out of a representation.
const ALWAYS_SHOWN: [&str; 2] = ["id", "href"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    /// In a request, where a handler or a JSON column gets all that the client sent.
    In,
    /// As the data of a stored resource, of which only the declared members are kept.
    Stored,
    Out,
}

/// The ways that one type travels.
#[derive(Clone, Default)]
struct Ways(Vec<Way>);

impl Ways {
    fn has(&self, way: Way) -> bool {
        self.0.contains(&way)
    }

    fn is_received(&self) -> bool {
        self.has(Way::In) || self.has(Way::Stored)
    }
}

impl Way {
    fn may_carry(self, member: &Member<'_>) -> bool {
        // A request names a related resource by its id, read-only or not.
        self.carries(member) || (self == Self::In && member.wire_name == "id")
    }

    fn carries(self, member: &Member<'_>) -> bool {
        match member.access {
            Access::ReadWrite => true,
            Access::ReadOnly => self == Self::Out,
            Access::WriteOnly => self != Self::Out,
        }
    }
}

/// Fits every struct to its ways, and blanks the types that travel none. Tells which are left.
pub(super) fn apply(graph: &mut Graph<'_>, roots: &[Root<'_>]) -> Vec<bool> {
    let ways = trace(&graph.nodes, roots);
    for (index, (node, ways)) in graph.nodes.iter_mut().zip(&ways).enumerate() {
        if ways.0.is_empty() {
            *node = Type::Any;
        } else if let Type::Named(definition) = node
            && let Body::Struct(body) = &mut definition.body
        {
            let is_shown = graph.representations.contains(&TypeId(index));
            fit(body, ways, |member| match definition.form {
                Form::Patch => true,
                Form::Create | Form::Family => false,
                Form::Plain => is_shown && !ALWAYS_SHOWN.contains(&member.wire_name),
            });
        }
    }
    ways.iter().map(|ways| !ways.0.is_empty()).collect()
}

/// The types in which a `writeOnly` member can be found, at any depth.
pub(super) fn holders_of_write_only(nodes: &[Type<'_>]) -> HashSet<TypeId> {
    let has_one = |id: &TypeId| {
        let members = nodes[id.0].as_struct().map_or(&[][..], |it| &it.members);
        members.iter().any(|it| it.access == Access::WriteOnly)
    };
    let holders = walk::reversed(&Vec::from_iter(nodes.iter().map(Type::children)));
    let mut waiting: Vec<_> = (0..nodes.len()).map(TypeId).filter(has_one).collect();
    let mut found = HashSet::new();
    while let Some(id) = waiting.pop() {
        if found.insert(id) {
            waiting.extend(&holders[id.0]);
        }
    }
    found
}

fn trace(nodes: &[Type<'_>], roots: &[Root<'_>]) -> Vec<Ways> {
    let way_of = |root: &Root<'_>| match root.usage {
        Usage::Request | Usage::PatchRequest => Way::In,
        Usage::Create | Usage::Patch => Way::Stored,
        Usage::Response | Usage::Representation => Way::Out,
    };
    let mut ways = vec![Ways::default(); nodes.len()];
    let mut waiting: Vec<_> = (0..).map(TypeId).zip(roots.iter().map(way_of)).collect();
    while let Some((id, way)) = waiting.pop() {
        if ways[id.0].has(way) {
            continue;
        }
        ways[id.0].0.push(way);
        let node = &nodes[id.0];
        if let Type::Named(definition) = node {
            let way = if way == Way::Stored { Way::In } else { way };
            if let Body::Struct(body) = &definition.body {
                let members = body.members.iter().filter(|member| way.may_carry(member));
                let rest = body.rest.iter().map(|rest| rest.values);
                waiting.extend(
                    members
                        .map(|member| member.link.id)
                        .chain(rest)
                        .map(|id| (id, way)),
                );
                continue;
            }
        }
        waiting.extend(node.children().into_iter().map(|id| (id, way)));
    }
    ways
}

fn fit(body: &mut Struct<'_>, ways: &Ways, may_be_left_out: impl Fn(&Member<'_>) -> bool) {
    body.members
        .retain(|member| ways.0.iter().any(|way| way.may_carry(member)));
    for member in &mut body.members {
        let is_always_carried = ways.0.iter().all(|way| way.carries(member));
        let keeps_presence = match member.presence {
            Presence::Defaulted(_) => ways.is_received() && is_always_carried,
            Presence::Required | Presence::Optional => is_always_carried,
        };
        if !keeps_presence || may_be_left_out(member) {
            member.presence = Presence::Optional;
        }
    }
    body.rest
        .take_if(|rest| !rest.declared && !ways.has(Way::In));
}
