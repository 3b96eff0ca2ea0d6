//! Dotted paths, resolved against a view, and the way that the value at their end compares.

use std::collections::BTreeSet;
use std::ptr;
use std::sync::{Mutex, PoisonError, RwLock};

use crate::resource::{Field, FieldKind, Form, IdKind, Member, Resource, ValueType, View};

/// The members of a counted to-many.
pub(crate) const HREF: &str = "href";
pub(crate) const TOTAL_COUNT: &str = "totalCount";

/// How many names a message offers in place of a wrong one.
const NAMES_OFFERED: usize = 30;

/// A place in a representation.
#[derive(Clone, Debug)]
pub(crate) struct Path {
    /// The nested members that lead to `member`.
    pub through: Vec<&'static Member>,
    /// The resource that `member` belongs to.
    pub resource: &'static Resource,
    pub member: &'static Member,
    pub part: Option<Part>,
}

/// A member of a counted to-many.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Href,
    TotalCount,
}

/// How the value at the end of a path compares.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Domain {
    Value(ValueType),
    /// An id that is stored as text and shown as a number.
    IntegerId,
    /// An id that stands for several columns.
    CompoundId(&'static Resource),
    /// The URL of a resource, or of one of its relationships. It compares as its parameters.
    Url {
        resource: &'static Resource,
        segment: Option<&'static str>,
    },
}

impl Domain {
    fn id_of(resource: &'static Resource) -> Self {
        match (resource.mapping.key, resource.ids) {
            ([only], IdKind::Integer) if only.value == ValueType::Text => Self::IntegerId,
            ([only], _) => Self::Value(only.value),
            _ => Self::CompoundId(resource),
        }
    }

    /// The types of the columns that hold the value.
    pub fn columns(self) -> Vec<ValueType> {
        match self {
            Self::Value(value_type) => vec![value_type],
            Self::IntegerId => vec![ValueType::Text],
            Self::Url { resource, .. } => resource.address_columns(),
            Self::CompoundId(resource) => {
                Vec::from_iter(resource.mapping.key.iter().map(|column| column.value))
            }
        }
    }

    /// The type of the values that a client compares with.
    pub fn value_type(self) -> ValueType {
        match self {
            Self::Value(value_type) => value_type,
            Self::IntegerId => ValueType::Integer,
            Self::CompoundId(_) | Self::Url { .. } => ValueType::Text,
        }
    }
}

// The errors here are the ends of sentences that start with the name of a query parameter.
impl Path {
    pub fn resolve(view: &'static View, text: &str) -> Result<Self, String> {
        let (mut view, mut rest, mut through) = (view, text, Vec::new());
        loop {
            let walked = &text[..text.len() - rest.len()];
            let Some((member, tail)) = step(view, rest) else {
                let names = view.members.iter().map(|member| member.field.name);
                return Err(unknown(text, walked, names));
            };
            let name = member.field.name;
            let part = match (tail, &member.form) {
                (None, _) => None,
                (Some(tail), Form::Nested(nested)) => {
                    through.push(member);
                    (view, rest) = (nested, tail);
                    continue;
                }
                (Some(HREF), Form::Counted) => Some(Part::Href),
                (Some(TOTAL_COUNT), Form::Counted) => Some(Part::TotalCount),
                (Some(_), Form::Counted) => {
                    let prefix = format!("{walked}{name}.");
                    return Err(unknown(text, &prefix, [HREF, TOTAL_COUNT].into_iter()));
                }
                (Some(_), Form::Value | Form::Redacted | Form::Url | Form::Urls) => {
                    return Err(format!(
                        "names `{text}`, but a query cannot reach inside `{walked}{name}`"
                    ));
                }
            };
            return Ok(Self {
                through,
                resource: view.resource,
                member,
                part,
            });
        }
    }

    /// Resolves a path to filter by.
    pub fn comparable(view: &'static View, text: &str) -> Result<(Self, Domain), String> {
        let path = Self::resolve(view, text)?;
        let domain = path.domain(text)?;
        Ok((path, domain))
    }

    /// As [`comparable`](Self::comparable), for a handler, which may also name what no response shows.
    pub fn stored(resource: &'static Resource, text: &str) -> Result<(Self, Domain), String> {
        Self::in_any_version(resource, text, Self::comparable).or_else(|why| {
            let mut shown = resource.detail.members.iter();
            let hidden = resource
                .field(text)
                .filter(|_| shown.all(|it| it.field.name != text));
            let path = Self {
                through: Vec::new(),
                resource,
                member: hidden_member(hidden.ok_or(why)?),
                part: None,
            };
            path.domain(text).map(|domain| (path, domain))
        })
    }

    /// Resolves a path in the detailed representation, or else in that of an earlier version.
    pub fn in_any_version<T>(
        resource: &'static Resource,
        text: &str,
        resolve: fn(&'static View, &str) -> Result<T, String>,
    ) -> Result<T, String> {
        resolve(resource.detail, text).or_else(|why| {
            let mut earlier = resource.legacy.views.iter();
            earlier.find_map(|view| resolve(view, text).ok()).ok_or(why)
        })
    }

    /// Resolves a path to sort by.
    pub fn sortable(view: &'static View, text: &str) -> Result<(Self, Domain), String> {
        let (path, domain) = Self::comparable(view, text)?;
        let many = |member: &&&Member| matches!(member.field.kind, FieldKind::ToMany(_));
        match path.through.iter().find(many) {
            Some(member) => Err(format!(
                "names `{text}`, but `{}` holds many resources; use a field that has one value",
                member.field.name
            )),
            None => Ok((path, domain)),
        }
    }

    fn domain(&self, text: &str) -> Result<Domain, String> {
        let url = |resource, segment| Ok(Domain::Url { resource, segment });
        let refuse = |why: &str| Err(format!("names `{text}`, which {why}"));
        match (&self.member.field.kind, &self.member.form, self.part) {
            (_, _, Some(Part::TotalCount)) => Ok(Domain::Value(ValueType::Integer)),
            (FieldKind::ToMany(to_many), Form::Url, _)
            | (FieldKind::ToMany(to_many), _, Some(Part::Href)) => {
                url(self.resource, Some(to_many.segment))
            }
            (_, Form::Counted, _) => refuse(&format!("is a collection; use `{text}.totalCount`")),
            (_, Form::Nested(view), _) => {
                let example = view.members.first().map_or("id", |first| first.field.name);
                refuse(&format!(
                    "is not a single value; use one of its fields, such as `{text}.{example}`"
                ))
            }
            (FieldKind::Id, ..) => Ok(Domain::id_of(self.resource)),
            (FieldKind::Href, ..) => url(self.resource, None),
            (FieldKind::CreatedAt | FieldKind::UpdatedAt, ..) => {
                Ok(Domain::Value(ValueType::Timestamp))
            }
            (FieldKind::ToOne(to_one), Form::Url, _) => url(to_one.target, None),
            (FieldKind::ToOne(to_one), ..) => Ok(Domain::id_of(to_one.target)),
            (FieldKind::Attribute(attribute), ..) if attribute.value != ValueType::Json => {
                Ok(Domain::Value(attribute.value))
            }
            (FieldKind::Attribute(_) | FieldKind::ToMany(_), ..) => {
                refuse("is not a single value; use a field that holds text, a number or a boolean")
            }
            (FieldKind::Computed(_), ..) => refuse("is not stored; use a field that is"),
        }
    }
}

/// A path that was resolved, for as long as the tables last. Views have only so many.
pub(crate) fn lasting(path: &str) -> &'static str {
    static KNOWN: RwLock<BTreeSet<&'static str>> = RwLock::new(BTreeSet::new());
    let known = (KNOWN
        .read()
        .unwrap_or_else(PoisonError::into_inner)
        .get(path))
    .copied();
    known.unwrap_or_else(|| {
        let path = &*path.to_owned().leak();
        (KNOWN.write().unwrap_or_else(PoisonError::into_inner)).insert(path);
        path
    })
}

/// What a view would have for a field. It is made once, since a path lasts as long as the tables.
fn hidden_member(field: &'static Field) -> &'static Member {
    static MADE: Mutex<Vec<&'static Member>> = Mutex::new(Vec::new());
    let mut made = MADE.lock().unwrap_or_else(PoisonError::into_inner);
    let known = made.iter().copied().find(|it| ptr::eq(it.field, field));
    known.unwrap_or_else(|| {
        let member = &*Box::leak(Box::new(Member::new(field, Form::Value)));
        made.push(member);
        member
    })
}

/// The member that `text` starts with, and what follows its dot. A name may itself hold dots.
fn step<'t>(view: &'static View, text: &'t str) -> Option<(&'static Member, Option<&'t str>)> {
    let candidates =
        view.members
            .iter()
            .filter_map(|member| match text.strip_prefix(member.field.name)? {
                "" => Some((member, None)),
                tail => Some((member, Some(tail.strip_prefix('.')?))),
            });
    candidates.max_by_key(|(member, _)| member.field.name.len())
}

fn unknown<'n>(text: &str, prefix: &str, names: impl Iterator<Item = &'n str>) -> String {
    let paths: Vec<String> = names.map(|name| format!("{prefix}{name}")).collect();
    let letters = |path: &str| path.replace(['_', '-', ' '], "").to_lowercase();
    let problem = match text {
        "" => "has an empty field name".to_owned(),
        _ => format!("names `{text}`, which is not an available field"),
    };
    if let Some(alike) = paths.iter().find(|path| letters(path) == letters(text)) {
        return format!("{problem}; write `{alike}`");
    }
    let offered = paths[..paths.len().min(NAMES_OFFERED)].join("`, `");
    let more = if paths.len() > NAMES_OFFERED {
        " and others"
    } else {
        ""
    };
    format!("{problem}; choose from `{offered}`{more}")
}
