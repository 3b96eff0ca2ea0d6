//! What a write through an earlier version holds beside the data that its handler passes on.

use serde_json::Value;

use super::Transaction;
use super::write::Members;
use crate::resource::{Field, Resource};

pub struct Inherited {
    pub(crate) resource: &'static Resource,
    /// `None` for a create.
    pub(crate) id: Option<String>,
    /// Those that the handler's type has no room for.
    pub(crate) members: Members,
    /// The fields that the client cannot know, each with what the handler was given for it. They
    /// stay as they are, unless the handler has put another value there.
    pub(crate) untouched: Vec<(&'static Field, Value)>,
}

impl Inherited {
    /// Completes the data of the write that the request is about. Gives the fields to leave alone.
    pub(super) fn merge(
        cx: &mut dyn Transaction,
        resource: &Resource,
        id: Option<&str>,
        members: &mut Members,
    ) -> Vec<&'static Field> {
        let is_it = |it: &mut Self| std::ptr::eq(it.resource, resource) && it.id.as_deref() == id;
        let Some(inherited) = cx.inherited().and_then(|slot| slot.take_if(is_it)) else {
            return Vec::new();
        };
        for (field, given) in &inherited.untouched {
            if members.get(field.name).is_some_and(|it| it == given) {
                members.shift_remove(field.name);
            }
        }
        for (name, value) in inherited.members {
            members.entry(name).or_insert(value);
        }
        Vec::from_iter(inherited.untouched.into_iter().map(|(field, _)| field))
    }
}
