//! Reads `x-eads-access` and `x-eads-set`: who may see and change which rows and members.
//!
//! [`places`] tells which resource or member each one belongs to, [`types`] checks what a rule
//! says, and [`size`] what it expands to. Whatever is wrong is an error that nothing waives.

mod paths;
mod places;
mod size;
mod types;
mod ways;

use std::ops::Range;

use eads_model::access::{Kind, Rule, parse};

pub(crate) use self::paths::reach;
pub use self::ways::{Manner, Way, ways};
use super::{Field, FieldKind, Indexing, ResourceId, Resources, extensions};
use crate::diagnostic::{Diagnostic, did_you_mean};
use crate::document::{ACCESS, Document, Node, SET, Schema};

/// The lint rule under which faults are reported.
const ACCESS_RULE: &str = "access-rule";

/// The rules of one resource.
#[derive(Clone, Default)]
pub struct Access<'d> {
    /// Without these, every caller may act on every row.
    pub rows: Option<RowRules<'d>>,
    pub members: Vec<MemberRules<'d>>,
}

#[derive(Clone)]
pub struct RowRules<'d> {
    pub read: Guard<'d>,
    pub create: Guard<'d>,
    pub update: Guard<'d>,
    pub delete: Guard<'d>,
}

#[derive(Clone)]
pub struct MemberRules<'d> {
    /// An index into the resource's fields.
    pub field: usize,
    /// Without it, the member is shown with its row.
    pub read: Option<Guard<'d>>,
    pub write: Guard<'d>,
    /// The claim that fills it on a create.
    pub set: Option<Guard<'d>>,
}

/// One rule, with its place.
#[derive(Clone)]
pub struct Guard<'d> {
    pub text: &'d str,
    pub rule: Rule,
    /// Its value, or for one that is not stated, the extension that lacks it.
    pub node: Node<'d>,
    pub is_stated: bool,
}

impl Resources<'_> {
    /// Whether any resource has access rules.
    pub fn has_rules(&self) -> bool {
        self.resources.iter().any(|it| !it.access.is_open())
    }
}

impl<'d> Access<'d> {
    pub fn is_open(&self) -> bool {
        self.rows.is_none() && self.members.is_empty()
    }

    pub fn read(&self) -> Option<&Guard<'d>> {
        self.rows.as_ref().map(|rows| &rows.read)
    }

    pub fn of_field(&self, field: usize) -> Option<&MemberRules<'d>> {
        self.members.iter().find(|it| it.field == field)
    }

    /// Every condition, of rows and of members.
    pub fn conditions(&self) -> impl Iterator<Item = &Guard<'d>> {
        let rows = self.rows.iter().flat_map(RowRules::by_action);
        let members = (self.members.iter()).flat_map(|it| it.read.iter().chain([&it.write]));
        rows.map(|(_, guard)| guard).chain(members)
    }
}

impl<'d> RowRules<'d> {
    pub fn by_action(&self) -> [(&'static str, &Guard<'d>); 4] {
        [
            ("read", &self.read),
            ("create", &self.create),
            ("update", &self.update),
            ("delete", &self.delete),
        ]
    }
}

impl<'d> Guard<'d> {
    pub fn allows_all(&self) -> bool {
        self.rule.kind == Kind::Literal(true.into())
    }

    /// What stands for a rule that is missing, or that cannot be read.
    pub(crate) fn denial(node: Node<'d>) -> Self {
        Self {
            text: "false",
            rule: Rule {
                kind: Kind::Literal(false.into()),
                span: 0..0,
            },
            node,
            is_stated: false,
        }
    }

    fn read(node: Node<'d>, faults: &mut Vec<Diagnostic>) -> Self {
        let flag = node.as_bool().map(|it| if it { "true" } else { "false" });
        let mut guard = Self::denial(node);
        let Some(text) = node.as_str().or(flag) else {
            let message = format!("`{}` must be text", node.key().unwrap_or_default());
            let help = "write it in double quotes, as in `\"row.owner.id == claims.sub\"`";
            faults.push(fault(node, message, help));
            return guard;
        };
        (guard.text, guard.is_stated) = (text, true);
        match parse(text) {
            Ok(rule) => guard.rule = rule,
            Err(error) => faults.push(guard.fault(error.span, error.message, error.help)),
        }
        guard
    }

    /// An error at some bytes of its text.
    fn fault(
        &self,
        span: Range<usize>,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic {
            location: self.node.location_within(span),
            ..fault(self.node, message, help)
        }
    }
}

fn fault(node: Node<'_>, message: impl Into<String>, help: impl Into<String>) -> Diagnostic {
    Diagnostic::error(ACCESS_RULE, node, message).help(help)
}

/// Whether a document has any rule, in whatever place.
pub(crate) fn is_used_in(document: &Document) -> bool {
    places::stated(document).next().is_some()
}

/// How many faults were found in the rules.
pub(crate) fn faults(model: &Resources<'_>) -> usize {
    model
        .diagnostics
        .iter()
        .filter(|it| it.rule == ACCESS_RULE)
        .count()
}

/// Gives each resource its rules, and indexes the attributes that they compare with claims.
pub(super) fn attach<'d>(document: &'d Document, model: &mut Resources<'d>) {
    let mut faults = Vec::new();
    let placed = places::find(document, model, &mut faults);
    for (resource, placed) in model.resources.iter_mut().zip(placed) {
        let members = (placed.members.iter().zip(&resource.fields).enumerate())
            .filter_map(|(index, (stated, field))| of_member(index, field, stated, &mut faults));
        resource.access.members = members.collect();
        resource.access.rows = placed.rows.map(|node| of_rows(node, &mut faults));
    }
    let searched = types::check(model, &mut faults);
    size::check(model, &mut faults);
    for (ResourceId(resource), field) in searched {
        let field = &mut model.resources[resource].fields[field];
        let is_chosen = Schema::new(field.node).keyword(extensions::INDEX).is_some();
        if let (FieldKind::Attribute(attribute), false) = (&mut field.kind, is_chosen) {
            attribute.index = attribute.index.max(Indexing::Indexed);
        }
    }
    model.diagnostics.extend(faults);
}

fn of_rows<'d>(node: Node<'d>, faults: &mut Vec<Diagnostic>) -> RowRules<'d> {
    let actions = ["read", "write", "create", "update", "delete"];
    let [read, write, create, update, delete] = by_action(node, actions, "a resource", faults);
    if let (Some(write), Some(_), Some(_), Some(_)) = (&write, &create, &update, &delete) {
        let message = "`write` has no effect beside `create`, `update` and `delete`";
        faults.push(fault(write.node, message, "remove it"));
    }
    let or_write = |own: Option<Guard<'d>>| {
        own.or_else(|| write.clone())
            .unwrap_or_else(|| Guard::denial(node))
    };
    RowRules {
        read: read.unwrap_or_else(|| Guard::denial(node)),
        create: or_write(create),
        update: or_write(update),
        delete: or_write(delete),
    }
}

fn of_member<'d>(
    index: usize,
    field: &Field<'d>,
    stated: &places::OnMember<'d>,
    faults: &mut Vec<Diagnostic>,
) -> Option<MemberRules<'d>> {
    let (node, name) = (stated.access.or(stated.set)?, &field.name);
    if let FieldKind::Id | FieldKind::Href | FieldKind::Computed(_) = field.kind {
        let message = format!("`{name}` is the service's own, and can have no rule");
        let help = format!("whoever may read a row sees it: put `{ACCESS}` on the schema");
        faults.push(fault(node, message, help));
        return None;
    }
    let [read, write] = match stated.access {
        Some(node) => by_action(node, ["read", "write"], "a member", faults),
        None => [None, None],
    };
    if let (FieldKind::CreatedAt | FieldKind::UpdatedAt, Some(write)) = (&field.kind, &write)
        && write.text != "false"
    {
        let message = format!("`write` has no effect on `{name}`, which the service sets");
        faults.push(fault(write.node, message, "remove it"));
    }
    Some(MemberRules {
        field: index,
        read,
        write: write.unwrap_or_else(|| Guard::denial(node)),
        set: stated.set.map(|node| filling(node, field, faults)),
    })
}

fn filling<'d>(node: Node<'d>, field: &Field<'d>, faults: &mut Vec<Diagnostic>) -> Guard<'d> {
    let mut unread = Vec::new();
    let guard = Guard::read(node, &mut unread);
    if !matches!(field.kind, FieldKind::Attribute(_) | FieldKind::ToOne(_)) {
        let message = format!("`{SET}` applies only to an attribute or a to-one");
        faults.push(fault(node, message, "remove it from this member"));
    } else if !matches!(guard.rule.kind, Kind::Claim(_)) {
        let help = format!("write `{SET}: claims.sub`, or `claims['https://…']` for a long name");
        faults.push(fault(node, format!("`{SET}` must name one claim"), help));
    }
    guard
}

/// The rule for each of the actions that `subject` can have.
fn by_action<'d, const N: usize>(
    node: Node<'d>,
    actions: [&str; N],
    subject: &str,
    faults: &mut Vec<Diagnostic>,
) -> [Option<Guard<'d>>; N] {
    let known = || format!("{subject} has `{}`", actions.join("`, `"));
    if node.entries().len() == 0 {
        let message = format!("`{ACCESS}` must give a rule for each action that is allowed");
        let help = format!("write `{ACCESS}: {{read: \"…\", write: \"…\"}}`");
        faults.push(fault(node, message, help));
    }
    for (key, value) in node.entries().filter(|(key, _)| !actions.contains(key)) {
        let help = did_you_mean(key, actions).unwrap_or_else(known);
        let message = format!("{subject} has no action `{key}`");
        faults.push(fault(value, message, help));
    }
    actions.map(|action| Some(Guard::read(node.get(action)?, faults)))
}
