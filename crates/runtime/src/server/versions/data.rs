//! The data of a write through an earlier version, as the newest would take it.

use std::ptr;

use serde_json::{Map, Value};

use super::shown::fall_back;
use super::{Bridge, Way, words};
use crate::api::{Action, Stored};
use crate::context::Context;
use crate::context::handover::Handover;
use crate::error::{Code, Error, Fault, Result};
use crate::request::Input;
use crate::resource::{Attribute, Field, FieldKind, Resource};
use crate::schema::{Direction, exact, pointer};
use crate::store::{self, Inherited, referenced_id};
use crate::version::Lens;

type Members = Map<String, Value>;

impl Bridge {
    /// The body for the successor, where the operation takes one.
    pub(super) async fn data(
        &self,
        way: &Way,
        (stored, id): (&'static Stored, Option<String>),
        cx: &mut Context,
        input: &mut Input,
        handover: &mut Handover,
    ) -> Result<Option<Value>> {
        let mut body = input.take_json();
        let data = match stored.wrapper {
            Some(wrapper) => body.get_mut(wrapper),
            None => Some(&mut body),
        };
        match (stored.action, data) {
            (
                Action::Create | Action::CreateInToMany | Action::Update | Action::Replace,
                Some(Value::Object(members)),
            ) => {
                let mut write = Write::new(self, way, stored);
                if !write.is_create() {
                    write.read_current(cx, id).await?;
                }
                *members = write.take(std::mem::take(members))?;
                handover.inherited = Some(write.inherited);
            }
            (_, Some(references)) => refer(self.lens, stored.subject(), references),
            (_, None) => {}
        }
        Ok((!body.is_null() || input.media_type().is_some()).then_some(body))
    }
}

struct Write<'b> {
    bridge: &'b Bridge,
    way: &'b Way,
    stored: &'static Stored,
    resource: &'static Resource,
    /// The resource as the newest version shows it to the caller. Null where that tells nothing.
    current: Value,
    inherited: Inherited,
}

impl<'b> Write<'b> {
    fn new(bridge: &'b Bridge, way: &'b Way, stored: &'static Stored) -> Self {
        Self {
            bridge,
            way,
            stored,
            resource: stored.subject(),
            current: Value::Null,
            inherited: Inherited {
                resource: bridge.lens.resource(stored.subject()),
                id: None,
                members: Members::new(),
                untouched: Vec::new(),
            },
        }
    }

    fn is_create(&self) -> bool {
        matches!(self.stored.action, Action::Create | Action::CreateInToMany)
    }

    async fn read_current(&mut self, cx: &mut Context, id: Option<String>) -> Result<()> {
        self.inherited.id = id;
        let (crossing, mut fields) = (self.way.crossing, self.resource.fields.iter());
        let matters = !crossing.closed.is_empty()
            || (self.stored.action == Action::Replace && !crossing.added.is_empty())
            || fields.any(|it| !self.bridge.fallbacks(it).is_empty());
        let Some(id) = self.inherited.id.as_deref().filter(|_| matters) else {
            return Ok(());
        };
        let newest = self.inherited.resource;
        cx.session().lock(newest, id).await?;
        let earlier = cx.hand_over(self.bridge.newest, self.way.successor, Handover::default());
        let read = async {
            let mut current = Members::new();
            for view in newest.legacy.views.iter().chain([&newest.detail]) {
                if let Some(item) = store::find::<Value>(cx, view, id).await?
                    && let Value::Object(members) = item.shown()?
                {
                    current.extend(members);
                }
            }
            Ok(current)
        };
        let current: Result<Members> = read.await;
        cx.take_back(earlier);
        self.current = current?.into();
        Ok(())
    }

    /// Gives the data for the handler, and keeps what must go past it.
    fn take(&mut self, mut sent: Members) -> Result<Members> {
        let (crossing, lens) = (self.way.crossing, self.bridge.lens);
        let (mut handed, mut faults) = (Members::new(), Vec::new());
        for &name in [crossing.handed, crossing.stored, crossing.closed]
            .iter()
            .copied()
            .flatten()
        {
            let aliases = self.resource.aliases.iter().map(|it| it.0);
            let mut fields = self.resource.fields.iter().copied().chain(aliases);
            let Some(field) = fields.find(|it| it.name == name) else {
                continue;
            };
            let newest = lens.field(self.resource, field);
            let Some(mut value) = sent.shift_remove(name) else {
                if !crossing.closed.contains(&name) {
                    self.reset(field, newest, &mut handed);
                }
                continue;
            };
            match &field.kind {
                FieldKind::Attribute(_) => {
                    faults.extend(self.misfits(field, &value));
                    value = self.to_store(field, newest, value);
                }
                FieldKind::ToOne(it) => refer(lens, it.target, &mut value),
                FieldKind::ToMany(it) => refer(lens, it.target, &mut value),
                _ => {}
            }
            if crossing.handed.contains(&name) {
                handed.insert(newest.name.to_owned(), value);
            } else if crossing.stored.contains(&name) {
                self.inherited.members.insert(newest.name.to_owned(), value);
            } else if !self.stays(newest, &value) {
                return Err(Error::forbidden(format!(
                    "The `{name}` of this {} can no longer be written. Leave it out.",
                    self.resource.name
                )));
            }
        }
        if !faults.is_empty() {
            return Err(Error::from_faults(Code::InvalidBody, faults));
        }
        self.add(&mut handed);
        Ok(handed)
    }

    /// Gives an absent member what this version's document promises for it.
    fn reset(&mut self, field: &Field, newest: &'static Field, handed: &mut Members) {
        let is_replace = self.stored.action == Action::Replace;
        // The store alone knows whether the caller may reset a guarded member.
        if !(self.is_create() || is_replace) || self.resource.rules_of(field).is_some() {
            return;
        }
        let is_optional = match &field.kind {
            FieldKind::Attribute(it) => !it.required,
            FieldKind::ToOne(it) => !it.required && !it.target.hides_rows(),
            _ => false,
        };
        let name = newest.name.to_owned();
        match default_of(field).map(|default| self.renamed(field, newest, default)) {
            Some(default) if self.way.crossing.handed.contains(&field.name) => {
                handed.insert(name, default);
            }
            Some(default) => _ = self.inherited.members.insert(name, default),
            None if is_replace && is_optional => {
                _ = self.inherited.members.insert(name, Value::Null)
            }
            None => {}
        }
    }

    /// Supplies what only the newest version takes, and keeps an update from changing any of it.
    fn add(&mut self, handed: &mut Members) {
        let newest = self.inherited.resource;
        for &(name, is_required) in self.way.crossing.added {
            let Some(field) = newest.named(name) else {
                continue;
            };
            let is_plain =
                attribute(field).is_some() && (is_required || newest.rules_of(field).is_none());
            let current = (self.current.get(name))
                .filter(|it| is_plain && !it.is_null() && self.stored.action == Action::Replace);
            let default = default_of(field);
            let is_needed = is_required && self.stored.action != Action::Update;
            if let Some(value) = current.or(default.as_ref().filter(|_| is_needed)) {
                handed.entry(name).or_insert_with(|| value.clone());
            }
            if !self.is_create() {
                let given = current.cloned().or(default).unwrap_or_default();
                self.inherited.untouched.push((field, given));
            }
        }
    }

    /// A fallback that is sent back as it is shown keeps the value that it stands for.
    fn to_store(&self, field: &Field, newest: &Field, value: Value) -> Value {
        let fallbacks = self.bridge.fallbacks(field);
        if let Some(current) = self
            .current
            .get(newest.name)
            .filter(|_| !fallbacks.is_empty())
        {
            let mut shown = current.clone();
            fall_back(fallbacks, &mut shown);
            if shown == value {
                return current.clone();
            }
        }
        self.renamed(field, newest, value)
    }

    /// A value that the enum has lost becomes the one that falls back to it, if just one does.
    fn renamed(&self, field: &Field, newest: &Field, value: Value) -> Value {
        let is_lost = |it: &Attribute| !it.choices.contains(&exact::to_string(&value).as_str());
        let mut heirs = self
            .bridge
            .fallbacks(field)
            .iter()
            .filter(|it| it.1 == value);
        match (heirs.next(), heirs.next()) {
            (Some((heir, _)), None) if attribute(newest).is_some_and(is_lost) => heir.clone(),
            _ => value,
        }
    }

    /// Why some later version could not show a value.
    fn misfits(&self, field: &Field, value: &Value) -> Vec<Fault> {
        let newest = self.bridge.lens.field(self.resource, field);
        let is_renamed = self.renamed(field, newest, value.clone()) != *value;
        for later in self
            .bridge
            .later
            .iter()
            .filter(|_| !value.is_null() && !is_renamed)
        {
            let lens = Lens {
                to: later.api,
                ..self.bridge.lens
            };
            let schemas =
                attribute(lens.field(self.resource, field)).map_or(&[][..], |it| it.schemas);
            let judge = |schema: &&str| {
                (later.contract.validator(schema)).violations(value, Direction::Plain)
            };
            let fewest = schemas.iter().map(judge).min_by_key(Vec::len);
            if let Some(violations) = fewest.filter(|it| !it.is_empty()) {
                let names = self.stored.wrapper.into_iter().chain([field.name]);
                let at = names.fold(String::new(), |at, name| pointer::child(&at, name));
                let faults = violations.into_iter().map(Fault::from_violation);
                return Vec::from_iter(faults.map(|fault| Fault {
                    path: format!("{at}{}", fault.path),
                    schema_path: String::new(),
                    ..fault
                }));
            }
        }
        Vec::new()
    }

    /// Whether a value is the one that the member has anyway.
    fn stays(&self, newest: &Field, value: &Value) -> bool {
        let current = match self.is_create() {
            true => default_of(newest),
            false => self.current.get(newest.name).cloned(),
        };
        match (&newest.kind, current.filter(|it| !it.is_null())) {
            (_, None) => value.is_null() && (self.is_create() || self.shows(newest)),
            (FieldKind::ToOne(it), Some(current)) => {
                referenced_id(it.target, value) == referenced_id(it.target, &current)
            }
            (_, Some(current)) => exact::are_equal(value, &current),
        }
    }

    fn shows(&self, newest: &Field) -> bool {
        let mut members = self.inherited.resource.detail.members.iter();
        members.any(|it| ptr::eq(it.field, newest))
    }
}

fn attribute(field: &Field) -> Option<&Attribute> {
    match &field.kind {
        FieldKind::Attribute(attribute) => Some(attribute),
        _ => None,
    }
}

fn default_of(field: &Field) -> Option<Value> {
    exact::parse(attribute(field)?.default?.as_bytes()).ok()
}

/// Gives the newest names and URLs to a reference, or to each of an array.
fn refer(lens: Lens, target: &'static Resource, reference: &mut Value) {
    match reference {
        Value::Array(references) => references.iter_mut().for_each(|it| refer(lens, target, it)),
        Value::String(url) => {
            if let Some(moved) = words::moved(lens, url) {
                *url = moved;
            }
        }
        Value::Object(members) => {
            for (mut name, mut value) in std::mem::take(members) {
                if let Some(field) = target.field(&name) {
                    if matches!(field.kind, FieldKind::Href) {
                        refer(lens, target, &mut value);
                    }
                    name = lens.field(target, field).name.to_owned();
                }
                members.insert(name, value);
            }
        }
        _ => {}
    }
}
