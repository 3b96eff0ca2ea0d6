//! Earlier versions of an API, which one service serves beside the newest.
//!
//! [`union`] gives the newest resources all that an earlier version still stores, and [`naming`] each earlier
//! version the same resources under its own names and with the newest [`rules`]. [`crossings`] leads
//! each earlier operation to the newest. [`members`] and those two find what cannot be kept.

mod crossings;
mod guards;
mod members;
mod naming;
mod patterns;
mod routes;
mod rules;
mod security;
mod side;
mod trial;
mod union;

use std::collections::BTreeMap;
use std::fmt;

use serde_json::Value;

pub(crate) use self::crossings::Crossing;
pub(crate) use self::guards::Guards;
pub(crate) use self::routes::Role;
use self::side::Side;
use self::union::Union;
use crate::diff::{self, Parts};
use crate::document::Document;
use crate::lint;
use crate::model::resources::{self, Edition, ResourceId, Resources};
use crate::profile::Profile;
use crate::storage::{Keys, StoredModel};

/// A version that is no longer the newest.
pub(crate) struct Frozen {
    /// Such as `v1`.
    pub name: String,
    pub document: Document,
    /// Those of the stored model that it was last served with as the newest.
    pub keys: Keys,
    /// In seconds since 1970.
    pub deprecated: i64,
    pub sunset: Option<i64>,
}

/// All the versions of a service.
pub(crate) struct Lineup<'d> {
    /// That of the newest version.
    pub name: String,
    /// The newest resources, and after their own fields and resources those that only others have.
    pub resources: Resources<'d>,
    /// The oldest first.
    pub earlier: Vec<Earlier<'d>>,
}

pub(crate) struct Earlier<'d> {
    pub frozen: &'d Frozen,
    /// The resources of the lineup, with this version's names and views.
    pub resources: Resources<'d>,
    pub crossings: Vec<Crossing<'d>>,
    pub fallbacks: Vec<Fallback>,
    /// The resources as its document has them.
    own: Side<'d>,
    security: security::Amendment,
    /// For the pointer of a schema, the bounds that later versions put on its values.
    bounds: Vec<(String, Value)>,
}

/// The values that an enum has gained, each with the one that is shown in its place.
pub(crate) struct Fallback {
    pub resource: ResourceId,
    pub field: usize,
    pub values: Vec<(Value, Value)>,
}

/// The changes with which an earlier version cannot be served, each as a sentence.
#[derive(Debug, Default)]
pub(crate) struct Obstacles(pub Vec<String>);

impl Obstacles {
    pub const REASON: &str = "an earlier version cannot be served beside these changes";

    fn add(&mut self, version: &Side<'_>, place: impl fmt::Display, what: impl fmt::Display) {
        let text = format!("{}, {place}: {what}", version.name);
        if !self.0.contains(&text) {
            self.0.push(text);
        }
    }

    fn or<T>(self, value: T) -> Result<T, Self> {
        if self.0.is_empty() {
            Ok(value)
        } else {
            Err(self)
        }
    }
}

impl fmt::Display for Obstacles {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", Self::REASON, self.0.join("; "))
    }
}

impl std::error::Error for Obstacles {}

/// What a document's version is called in flags, files and metrics.
pub(crate) fn name_of(document: &Document) -> String {
    let version = diff::Version::of(document).to_string();
    let is_safe = |it: &char| it.is_ascii_alphanumeric() || *it == '.';
    let number = version
        .trim_start_matches(['v', 'V'])
        .chars()
        .filter(is_safe);
    format!(
        "v{}",
        String::from_iter(number.take(32)).to_ascii_lowercase()
    )
}

/// Lines up the newest version with `frozen` ones, of which the oldest is first. `previous` is what
/// the database holds so far.
pub(crate) fn line_up<'d>(
    (document, newest): (&'d Document, &Resources<'d>),
    frozen: &'d [Frozen],
    previous: Option<&StoredModel>,
    profile: Profile,
) -> Result<Lineup<'d>, Obstacles> {
    let mut obstacles = Obstacles::default();
    let mut sides = Vec::from_iter(frozen.iter().map(|it| {
        let own = resources::find_in(&it.document, profile, newest.edition);
        Side::new(it.name.clone(), &it.document, own, it.keys.clone())
    }));
    let keys = StoredModel::new(newest, previous).keys();
    sides.push(Side::new(name_of(document), document, newest.clone(), keys));
    let mut settings = lint::Settings::default();
    (settings.profile, settings.edition) = (profile, newest.edition);
    for (index, side) in sides.iter().enumerate().take(frozen.len()) {
        check_document(side, &sides[index + 1..], &settings, &mut obstacles);
    }
    let mut obstacles = obstacles.or(Obstacles::default())?;

    let union = Union::of(&mut sides, previous, &mut obstacles);
    let mut obstacles = obstacles.or(Obstacles::default())?;
    let mut earlier = Vec::new();
    for (index, frozen) in frozen.iter().enumerate() {
        let (side, later) = (&sides[index], &sides[index + 1..]);
        let kept = members::check(&union, side, later, &mut obstacles);
        let resources = naming::as_version(&union.resources, side, later);
        let mut parts = Parts::new(side.document, document);
        let crossings = crossings::find(
            (&resources, side),
            &sides[sides.len() - 1],
            &mut parts,
            &mut obstacles,
        );
        earlier.push(Earlier {
            frozen,
            security: security::amend(side, later, &crossings, &mut obstacles),
            resources,
            crossings,
            fallbacks: kept.fallbacks,
            bounds: kept.bounds,
            own: side.clone(),
        });
    }
    obstacles.or(Lineup {
        name: name_of(document),
        resources: union.finish(&sides),
        earlier,
    })
}

/// Takes documents, the oldest first, through the steps that a project would have. Gives them
/// frozen, with the stored model that the last one leaves.
pub(crate) fn freeze_each(
    documents: Vec<Document>,
    sunsets: &BTreeMap<String, i64>,
    (profile, edition): (Profile, Edition),
) -> Result<(Vec<Frozen>, StoredModel), Obstacles> {
    let (mut frozen, mut model) = (Vec::new(), StoredModel::default());
    for document in documents {
        let own = resources::find_in(&document, profile, edition);
        let lineup = line_up((&document, &own), &frozen, Some(&model), profile)?;
        model = StoredModel::new(&lineup.resources, Some(&model));
        let name = name_of(&document);
        frozen.push(Frozen {
            keys: model.keys(),
            deprecated: jiff::Timestamp::now().as_second(),
            sunset: sunsets.get(&name).copied(),
            name,
            document,
        });
    }
    Ok((frozen, model))
}

fn check_document(
    side: &Side<'_>,
    later: &[Side<'_>],
    settings: &lint::Settings,
    obstacles: &mut Obstacles,
) {
    let base_path = side.document.base_path();
    for other in later {
        if other.document.base_path() == base_path || other.name == side.name {
            let what = format!(
                "{} has the same one; give the new version its own, such as /v2",
                other.name
            );
            obstacles.add(side, "the base path or its version", what);
        }
        if other.resources.owns_database() != side.resources.owns_database()
            && !other.resources.resources.is_empty()
            && !side.resources.resources.is_empty()
        {
            obstacles.add(
                side,
                "its tables",
                "only one of the versions is on existing tables",
            );
        }
    }
    // The owner may have edited it.
    let findings = lint::check_model(side.document, &side.resources, settings);
    for fault in findings.iter().filter(|it| lint::is_fatal(it)) {
        obstacles.add(
            side,
            format!("its document, at {}", fault.location.pointer),
            &fault.message,
        );
    }
}

impl<'d> Earlier<'d> {
    /// As its document has them.
    pub fn own_resources(&self) -> &Resources<'d> {
        &self.own.resources
    }

    /// The public document, with the security that holds now.
    pub fn served_text(&self) -> String {
        let document = &self.frozen.document;
        let mut json = document.with_digits(document.to_public_json());
        self.security.apply(&mut json);
        crate::validation::exact::unmarked(format!("{json:#}\n"))
    }

    /// The members that it shows or takes, and that no handler sees, such as `Thing.size`.
    pub fn unhandled_members(&self, newest: &Resources<'_>) -> Vec<String> {
        let own = self.own.resources.resources.iter().zip(&self.own.places);
        let lost = own.flat_map(|(resource, place)| {
            let known = newest
                .resources
                .get(place.resource.0)
                .map(|it| it.fields.len());
            let fields = resource.fields.iter().zip(&place.fields);
            let lost = fields.filter(move |(_, index)| known.is_some_and(|it| **index >= it));
            lost.map(|(field, _)| format!("{}.{}", resource.name, field.name))
        });
        lost.collect()
    }
}
