//! Leads each operation of an earlier version to the one that stands for it in the newest.

use super::Obstacles;
use super::routes::{Role, handler_names, routes, successor};
use super::side::Side;
use crate::diff::{self, Change, Kind, Parts};
use crate::document::{Node, Operation, Schema, json_schema};
use crate::model::resources::{
    Action, FieldKind, ResourceId, Resources, StoredOperation, ViewId, members,
};

/// How deep in an answer a resource is looked for.
const DEEPEST: usize = 4;

pub(crate) struct Crossing<'d> {
    pub operation: Operation<'d>,
    /// That of the handler that it had.
    pub name: String,
    pub role: Role<'d>,
    pub successor: Option<Operation<'d>>,
    /// These are as in `eads_model::version::Crossing`.
    pub handed: Vec<String>,
    pub stored: Vec<String>,
    pub closed: Vec<String>,
    pub added: Vec<(String, bool)>,
    /// Each path with its view, and with that of the newest version.
    pub embedded: Vec<(Vec<String>, ViewId, ViewId)>,
}

/// `version` is the union under the names of `side`.
pub(super) fn find<'d>(
    (version, side): (&Resources<'d>, &Side<'d>),
    newest: &Side<'d>,
    parts: &mut Parts<'d>,
    obstacles: &mut Obstacles,
) -> Vec<Crossing<'d>> {
    let (theirs, names) = (routes(newest), handler_names(side));
    let crossing = |(operation, role): (Operation<'d>, Role<'d>)| {
        let found = successor((side, operation, &role), (newest, &theirs));
        let mut finder = Finder {
            version,
            side,
            newest,
            parts,
            problems: Vec::new(),
            crossing: Crossing {
                operation,
                name: names.get(&operation).cloned().unwrap_or_default(),
                role: role.clone(),
                successor: found.map(|it| it.0),
                handed: Vec::new(),
                stored: Vec::new(),
                closed: Vec::new(),
                added: Vec::new(),
                embedded: Vec::new(),
            },
        };
        match (&role, found) {
            (Role::Stored(own), Some((_, Role::Stored(theirs)))) => {
                finder.stored(own, Some(theirs))
            }
            (Role::Stored(own), None) => finder.stored(own, None),
            (Role::Plain, Some((theirs, Role::Plain))) => finder.plain(*theirs),
            (Role::Batch(..), Some((_, Role::Batch(..)))) | (_, None) => {}
            (_, Some(_)) => finder.problem("storage answers it in only one of the versions"),
        }
        (finder.problems.iter()).for_each(|what| obstacles.add(side, operation, what));
        finder.crossing
    };
    let mut own = routes(side);
    own.sort_by_key(|(operation, _)| names.get_index_of(operation));
    own.into_iter().map(crossing).collect()
}

struct Finder<'a, 'd> {
    version: &'a Resources<'d>,
    side: &'a Side<'d>,
    newest: &'a Side<'d>,
    parts: &'a mut Parts<'d>,
    crossing: Crossing<'d>,
    problems: Vec<String>,
}

impl<'d> Finder<'_, 'd> {
    fn problem(&mut self, what: impl Into<String>) {
        self.problems.push(what.into());
    }

    fn stored(&mut self, own: &StoredOperation<'d>, theirs: Option<&StoredOperation<'d>>) {
        let newest = &self.newest.name;
        if let Some(theirs) = theirs {
            if own.view.is_some() && theirs.view.is_none() {
                self.problem(format!("it answers with data, and in {newest} with none"));
            }
            if own.input.is_some() && own.wrapper != theirs.wrapper {
                self.problem(format!(
                    "in {newest}, the data has another place in the body"
                ));
            }
            self.parameters(own, theirs);
        }
        match (&own.input, theirs.and_then(|it| it.input.as_ref())) {
            (Some(input), _) if role_of(own.action).is_some() => self.data(own, input, theirs),
            (Some(was), Some(is)) => self.request_form("its data", was.node(), is.node()),
            _ => {}
        }
    }

    /// Those of the handler. The store's own are handed over as a query.
    fn parameters(&mut self, own: &StoredOperation<'d>, theirs: &StoredOperation<'d>) {
        let [was, is] = [own, theirs].map(|stored| {
            let all = stored.operation.parameters().into_iter();
            let named = all.filter_map(|it| Some((it.text("in")?, it.text("name")?, it)));
            let is_handlers = |place: &str, name: &str| {
                place != "path" && (place != "query" || !stored.reads(name))
            };
            Vec::from_iter(named.filter(|it| is_handlers(it.0, it.1)))
        });
        let find = |all: &[(&str, &str, Node<'d>)], place: &str, name: &str| {
            let is_named =
                |it: &str| it == name || (place == "header" && it.eq_ignore_ascii_case(name));
            all.iter()
                .find(|it| it.0 == place && is_named(it.1))
                .map(|it| it.2)
        };
        let newest = &self.newest.name;
        for &(place, name, parameter) in &was {
            let label = format!("the {place} parameter `{name}`");
            match find(&is, place, name).map(|it| it.get("schema").zip(parameter.get("schema"))) {
                None => self.problem(format!("no handler of {newest} takes {label}")),
                Some(Some((is, was))) => self.request_form(&label, was, is),
                Some(None) => {}
            }
        }
        for &(place, name, _) in is.iter().filter(|it| it.2.flag("required")) {
            if !find(&was, place, name).is_some_and(|it| it.flag("required")) {
                self.problem(format!("{newest} requires the {place} parameter `{name}`"));
            }
        }
    }

    /// A value may have tighter bounds, since each is checked when it comes. Its form must stay.
    fn request_form(&mut self, label: &str, was: Node<'d>, is: Node<'d>) {
        for change in self.parts.sent(was, is) {
            let is_added = change.kind == Kind::Property && change.document == diff::Side::New;
            if is_added || matches!(change.kind, Kind::Type | Kind::Required) {
                self.problem(format!("{label}: in {}, {change}", self.newest.name));
            }
        }
    }

    /// Decides the way of each member of the data.
    fn data(
        &mut self,
        own: &StoredOperation<'d>,
        input: &Schema<'d>,
        theirs: Option<&StoredOperation<'d>>,
    ) {
        let (subject, newest) = (self.version.subject(own), self.newest);
        let (resource, successor) = (
            &self.version[subject],
            newest.resources.resources.get(subject.0),
        );
        let mut taken = theirs
            .and_then(|it| it.input.as_ref())
            .map(members)
            .unwrap_or_default();
        taken.retain(|_, it| !it.schema().read_only());
        let is_update = own.action == Action::Update;
        for (name, sent) in members(input)
            .into_iter()
            .filter(|it| !it.1.schema().read_only())
        {
            let Some(index) = resource.fields.iter().position(|it| it.answers_to(name)) else {
                continue;
            };
            let (field, label) = (&resource.fields[index], format!("`{name}`"));
            let Some((successor, later)) =
                successor.and_then(|it| Some((it, it.fields.get(index)?)))
            else {
                self.crossing.stored.push(name.to_owned());
                continue;
            };
            let new_name = if field.name == name {
                Some(&later.name)
            } else {
                later.alias.as_ref()
            };
            let way = match new_name.and_then(|it| taken.shift_remove(it.as_str())) {
                Some(wanted) => {
                    self.request_form(&label, sent.schema().node(), wanted.schema().node());
                    let has_default =
                        matches!(&field.kind, FieldKind::Attribute(it) if it.default.is_some());
                    if wanted.required && !sent.required && !has_default && !is_update {
                        self.problem(format!(
                            "{} requires {label}; give it a `default`",
                            newest.name
                        ));
                    }
                    &mut self.crossing.handed
                }
                // The store holds it against the caller's claim.
                None if successor
                    .access
                    .of_field(index)
                    .is_some_and(|it| it.set.is_some()) =>
                {
                    &mut self.crossing.stored
                }
                None if theirs.is_none() && self.is_writable(subject, index, own.action) => {
                    &mut self.crossing.handed
                }
                None if taken.keys().any(|it| later.answers_to(it))
                    && !members(input)
                        .keys()
                        .any(|it| *it != name && field.answers_to(it)) =>
                {
                    self.problem(format!("{} takes {label} in another form", newest.name));
                    continue;
                }
                None if sent.required && !is_update && own.action != Action::Replace => {
                    self.problem(format!(
                        "it requires {label}, which {} lets no client write",
                        newest.name
                    ));
                    continue;
                }
                None => &mut self.crossing.closed,
            };
            way.push(name.to_owned());
        }
        for (name, wanted) in taken {
            let field = successor.and_then(|it| it.fields.iter().find(|it| it.answers_to(name)));
            let has_default = field.is_some_and(
                |it| matches!(&it.kind, FieldKind::Attribute(it) if it.default.is_some()),
            );
            let is_read = own.action == Action::Replace
                && field
                    .is_some_and(|it| matches!(&it.kind, FieldKind::Attribute(it) if it.required))
                && !wanted.schema().write_only();
            if wanted.required && !is_update && !has_default && !is_read {
                self.problem(format!(
                    "{} requires the new member `{name}`; give it a `default`, or make it optional",
                    newest.name
                ));
            }
            self.crossing.added.push((name.to_owned(), wanted.required));
        }
    }

    /// For an operation that the newest version lacks: whether that would let a client write a field.
    fn is_writable(&self, subject: ResourceId, index: usize, action: Action) -> bool {
        let model = &self.newest.resources;
        let field = &model[subject].fields[index];
        let alike = model
            .operations
            .iter()
            .filter(|it| model.subject(it) == subject && role_of(it.action) == role_of(action));
        let inputs = Vec::from_iter(alike.filter_map(|it| it.input.as_ref()).map(members));
        let mut properties = inputs.iter().flatten();
        match inputs.is_empty() {
            true => !Schema::new(field.node).read_only(),
            false => {
                properties.any(|(name, it)| field.answers_to(name) && !it.schema().read_only())
            }
        }
    }

    /// Only the resources in its answers can be translated. All else must be as it was.
    fn plain(&mut self, theirs: Operation<'d>) {
        let (own, mut settled) = (self.crossing.operation, Vec::new());
        for (status, response) in own
            .responses()
            .into_iter()
            .filter(|it| it.0.starts_with('2'))
        {
            if let Some((was, is)) = json_schema(response).zip(theirs.response_schema(status)) {
                self.embed([was, is], &mut Vec::new(), &mut settled);
            }
        }
        let is_checked_later = |it: &Change| {
            matches!(
                it.kind,
                Kind::Bound | Kind::Pattern | Kind::Enum | Kind::Format | Kind::Nullable
            )
        };
        let is_failure = |it: &Change| {
            let place = if it.kind == Kind::Status {
                &it.message
            } else {
                &it.location
            };
            !place.starts_with("response 2") && !place.starts_with("response 3")
        };
        let mut changes = self.parts.request(own, theirs);
        changes.retain(|it| !is_checked_later(it));
        changes.extend(
            self.parts
                .responses(own, theirs, settled)
                .into_iter()
                .filter(|it| !is_failure(it)),
        );
        for change in changes {
            self.problem(format!(
                "in {}, {change}, and only a handler knows what that means",
                self.newest.name
            ));
        }
    }

    fn embed(
        &mut self,
        [was, is]: [Schema<'d>; 2],
        path: &mut Vec<String>,
        settled: &mut Vec<[Node<'d>; 2]>,
    ) {
        let view = |side: &Side<'d>, schema: &Schema<'d>| {
            let index = side
                .resources
                .views
                .iter()
                .position(|it| it.schema.origin() == schema.origin())?;
            Some((
                ViewId(index),
                side.places[side.resources.views[index].resource.0].resource,
            ))
        };
        if let Some((own, theirs)) = view(self.side, &was)
            .zip(view(self.newest, &is))
            .filter(|(own, theirs)| own.1 == theirs.1)
        {
            settled.push([was.origin(), is.origin()]);
            if self.crossing.embedded.iter().all(|it| it.0 != *path) {
                self.crossing.embedded.push((path.clone(), own.0, theirs.0));
            }
        } else if path.len() < DEEPEST {
            let items = was
                .items()
                .zip(is.items())
                .filter(|(it, _)| it.items().is_none());
            if let Some(items) = items {
                self.embed(items.into(), path, settled);
            }
            for (name, property) in was.properties() {
                if let Some(other) = is.property(name) {
                    path.push(name.to_owned());
                    self.embed([property, other], path, settled);
                    path.pop();
                }
            }
        }
    }
}

/// For an action that takes a resource as its data: whether it creates one.
fn role_of(action: Action) -> Option<bool> {
    match action {
        Action::Create | Action::CreateInToMany => Some(true),
        Action::Update | Action::Replace => Some(false),
        _ => None,
    }
}
