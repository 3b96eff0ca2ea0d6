//! Every rule, in sets: those of OpenAPI itself, those that generation needs, and one for each guideline.

mod common;
pub mod data_errors;
pub mod eads;
pub mod generation;
pub mod hypermedia;
pub mod openapi;
pub mod problem;
pub mod result;

use super::{Rule, RuleSet};
use crate::diagnostic::did_you_mean;
use crate::profile::Profile;

/// Every set, with the profile that it belongs to. One that has none applies under all.
pub static SETS: &[(Option<Profile>, &RuleSet)] = &[
    (None, &openapi::SET),
    (None, &generation::SET),
    (Some(Profile::Eads), &eads::SET),
    (Some(Profile::Hypermedia), &hypermedia::SET),
    (Some(Profile::Result), &result::SET),
    (Some(Profile::Problem), &problem::SET),
    (Some(Profile::DataErrors), &data_errors::SET),
];

/// The rules that run under a profile.
pub fn of_profile(profile: Profile) -> impl Iterator<Item = &'static Rule> {
    let sets = SETS
        .iter()
        .filter(move |(owner, _)| owner.is_none_or(|owner| owner == profile));
    sets.flat_map(|(_, set)| set.rules)
}

/// Every rule of every profile, with its set.
pub fn all() -> impl Iterator<Item = (&'static RuleSet, &'static Rule)> {
    SETS.iter()
        .flat_map(|&(_, set)| set.rules.iter().map(move |rule| (set, rule)))
}

pub fn named(name: &str) -> Option<&'static Rule> {
    all().map(|(_, rule)| rule).find(|rule| rule.name == name)
}

/// The source of a rule, such as `EADS Handbook, "Pagination"`.
pub fn citation(name: &str) -> Option<String> {
    all()
        .find(|(_, rule)| rule.name == name)
        .map(|(set, rule)| format!("{}, \"{}\"", set.title, rule.section))
}

/// What to tell someone who typed a name that is no rule's.
pub fn suggest(typed: &str) -> String {
    did_you_mean(typed, all().map(|(_, rule)| rule.name))
        .unwrap_or_else(|| "`eads-gen explain` lists the rules".into())
}

/// What the file of a rule needs.
pub mod prelude {
    pub use crate::diagnostic::Severity;
    pub use crate::document::{Edit, Kind, Node, Role, Schema, json_schema};
    pub use crate::lint::shape::*;
    pub use crate::lint::{Check, Context, Endpoint, Gate, Report, Rule, Target};
}
