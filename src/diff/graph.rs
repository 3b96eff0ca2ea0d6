//! The places that were compared, and how operations reach them.
//!
//! Two schemas are compared once, however many operations use them. That keeps the work in line
//! with the size of the documents, and ends cycles.

use std::collections::{BTreeSet, HashSet};

/// How a place is reached from the one that holds it.
pub enum Step<'d> {
    Operation(String),
    /// A part of a message, such as `response 200`.
    Part(String),
    Property(&'d str),
    /// Any property that is not declared.
    OtherProperty,
    Item,
    ItemAt(usize),
    /// The same place, as seen by a schema that others may share.
    Schema,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PlaceId(usize);

struct Place<'d> {
    step: Step<'d>,
    /// The places that lead here, the earliest first.
    users: Vec<PlaceId>,
}

#[derive(Default)]
pub struct Graph<'d>(Vec<Place<'d>>);

impl<'d> Graph<'d> {
    pub fn add(&mut self, user: Option<PlaceId>, step: Step<'d>) -> PlaceId {
        self.0.push(Place {
            step,
            users: user.into_iter().collect(),
        });
        PlaceId(self.0.len() - 1)
    }

    /// Records one more way to a place.
    pub fn link(&mut self, user: PlaceId, place: PlaceId) {
        self.0[place.0].users.push(user);
    }

    /// The operations that reach any of `places`, in the order of their comparison.
    pub fn operations(&self, places: &[PlaceId]) -> Vec<String> {
        let mut seen: HashSet<_> = places.iter().copied().collect();
        let mut open = places.to_vec();
        let mut found = BTreeSet::new();
        while let Some(id) = open.pop() {
            let place = &self.0[id.0];
            if let Step::Operation(name) = &place.step {
                found.insert((id, name));
            }
            open.extend(place.users.iter().filter(|user| seen.insert(**user)));
        }
        found.into_iter().map(|(_, name)| name.clone()).collect()
    }

    /// The earliest way to a place from its operation, such as `response 200, data[].name`.
    pub fn location(&self, place: PlaceId) -> String {
        let way: Vec<_> =
            std::iter::successors(Some(place), |id| self.0[id.0].users.first().copied()).collect();
        let mut parts = Vec::new();
        let mut path = String::new();
        for id in way.iter().rev() {
            let dot = if path.is_empty() { "" } else { "." };
            match &self.0[id.0].step {
                Step::Operation(_) | Step::Schema => {}
                Step::Part(part) => parts.push(part.as_str()),
                Step::Property(name) => path.extend([dot, name]),
                Step::OtherProperty => path.extend([dot, "*"]),
                Step::Item => path.push_str("[]"),
                Step::ItemAt(index) => path.push_str(&format!("[{index}]")),
            }
        }
        parts.extend((!path.is_empty()).then_some(path.as_str()));
        parts.join(", ")
    }
}
