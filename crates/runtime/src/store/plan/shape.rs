//! All that a plan depends on: a read without its values.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::ptr;

use crate::api::Api;
use crate::database::Dialect;
use crate::database::sql::Operator::{self, AtLeast, AtMost, Greater, Less};
use crate::query::{Condition, Heading, SortKey};
use crate::resource::{ToMany, View};
use crate::store::selection::Selection;
use crate::version::Version;

/// What is shown of each resource.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Shown {
    pub api: Identity<Api>,
    pub dialect: Dialect,
    /// Whether access rules apply.
    pub is_restricted: bool,
    pub view: Identity<View>,
    /// What `fields` picks from the detailed view, in place of `view`.
    pub selection: Selection<'static>,
    /// Whether `view` is read beside the selection, for a handler to look at.
    pub with_whole: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ListShape {
    pub shown: Shown,
    /// Set when only the members of one resource's to-many are listed.
    pub within: Option<Identity<ToMany>>,
    pub filters: Vec<(&'static str, Test)>,
    /// Filters of which one must hold.
    pub alternatives: Option<Vec<(&'static str, Test)>>,
    pub sort: Vec<SortKey<&'static str>>,
    /// The earlier version that is asking, whose fallbacks the sort goes by.
    pub sorted_as: Option<Identity<Version>>,
    pub window: Window,
    /// Whether the conditions are known to leave few rows.
    pub is_sparse: bool,
    /// Whether an offset passes over many rows.
    pub is_far: bool,
    /// Whether the exact size of the collection is wanted.
    pub is_counted: bool,
    pub latest: Option<&'static str>,
}

/// How the start of a page is found.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Window {
    /// Some rows away from one end of the collection.
    Offset(Heading),
    /// From one end of the collection.
    End(Heading),
    /// From a position, of which each sort key is set or not.
    Beyond(Heading, Vec<bool>),
}

/// A [`Condition`] without its values.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Test {
    Equal,
    /// Equal to one in a list of any length.
    OneOf,
    OneOfOrUnset,
    NotEqual,
    NoneOf,
    /// An operator for each value.
    Ordered(&'static [Operator]),
    Contains,
    NotContains,
    Set,
    Unset,
}

impl Test {
    pub fn of(condition: &Condition) -> Self {
        match condition {
            Condition::Equal(_) => Self::Equal,
            Condition::OneOf(values) if values.len() == 1 => Self::Equal,
            Condition::OneOf(_) => Self::OneOf,
            Condition::NotEqual(_) => Self::NotEqual,
            Condition::Greater(_) => Self::Ordered(&[Greater]),
            Condition::Less(_) => Self::Ordered(&[Less]),
            Condition::AtLeast(_) => Self::Ordered(&[AtLeast]),
            Condition::AtMost(_) => Self::Ordered(&[AtMost]),
            Condition::Between(..) => Self::Ordered(&[AtLeast, AtMost]),
            Condition::StrictlyBetween(..) => Self::Ordered(&[Greater, Less]),
            Condition::Contains(_) => Self::Contains,
            Condition::NotContains(_) => Self::NotContains,
            Condition::Set => Self::Set,
            Condition::Unset => Self::Unset,
        }
    }

    /// Whether the test looks only at which value a field has, and not at how that sorts.
    pub fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual) || self.takes_list()
    }

    pub fn takes_list(self) -> bool {
        matches!(self, Self::OneOf | Self::OneOfOrUnset | Self::NoneOf)
    }
}

/// One of the generated tables, told from the others by its address.
#[derive(Debug)]
pub struct Identity<T: 'static>(pub &'static T);

impl<T> Deref for Identity<T> {
    type Target = &'static T;

    fn deref(&self) -> &&'static T {
        &self.0
    }
}

impl<T> Clone for Identity<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Identity<T> {}

impl<T> PartialEq for Identity<T> {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self.0, other.0)
    }
}

impl<T> Eq for Identity<T> {}

impl<T> Hash for Identity<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        ptr::hash(self.0, state);
    }
}
