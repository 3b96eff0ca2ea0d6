//! What becomes of a value that is read into its generated Rust type, and written back.
//!
//! A compiled service stores what its DTOs hold: defaults are filled in, members have their
//! declared order, a timestamp is in UTC, and a number that the type has no room for is a 400.
//! These casts follow the same type graph, so that `serve` stores and refuses the same.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use eads_model::api::Api;
use eads_runtime::types::{
    ApiSchemas, Base64, Binary, Date, Decimal, DecimalString, Number, Timestamp, Uuid,
};
use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Error, Map, Value};

use crate::model::intern;
use crate::model::types::{Body, Presence, Scalar, Selection, Struct, Type, TypeId, Types, Union};

eads_runtime::tokio::task_local! {
    /// The type that a [`Typed`] is being read as.
    static WANTED: (Arc<Casts>, TypeId);
}

/// A value as its Rust type would hold it. It can be read only within [`Casts::reading`].
pub(super) struct Typed(pub Value);

impl<'de> Deserialize<'de> for Typed {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = Value::deserialize(deserializer)?;
        let cast = WANTED.with(|(casts, id)| casts.apply(*id, &value));
        cast.map(Self).map_err(D::Error::custom)
    }
}

/// The part of the type graph that requests reach, apart from its document.
pub(super) struct Casts {
    casts: HashMap<TypeId, Cast>,
    schemas: ApiSchemas,
}

enum Cast {
    Any,
    Scalar(Scalar),
    Same(TypeId),
    Nullable(TypeId),
    List(TypeId),
    Map(TypeId),
    Tuple(Vec<TypeId>),
    Struct(Vec<Member>, Option<TypeId>),
    Union(Alternatives),
}

struct Member {
    name: &'static str,
    id: TypeId,
    presence: Presence,
    admits_null: bool,
}

struct Alternatives {
    by_schema: bool,
    discriminator: Option<&'static str>,
    branches: Vec<Branch>,
}

struct Branch {
    id: TypeId,
    schema: &'static str,
    tags: Vec<&'static str>,
    /// The value of the discriminator, for a struct that has no field for it.
    added_tag: Option<&'static str>,
}

impl Casts {
    pub fn new(api: &'static Api, types: &Types<'_>, mut pending: Vec<TypeId>) -> Self {
        let mut casts = HashMap::new();
        while let Some(id) = pending.pop() {
            casts.entry(id).or_insert_with(|| {
                pending.extend(types[id].children());
                Cast::of(types, id)
            });
        }
        Self {
            casts,
            schemas: ApiSchemas::new(api),
        }
    }

    /// Calls `read`, in which a [`Typed`] is of the type `id`.
    pub fn reading<T>(self: &Arc<Self>, id: TypeId, read: impl FnOnce() -> T) -> T {
        WANTED.sync_scope((Arc::clone(self), id), read)
    }

    fn apply(&self, id: TypeId, value: &Value) -> Result<Value, Error> {
        let items = || Vec::<Value>::deserialize(value);
        match &self.casts[&id] {
            Cast::Any => Ok(value.clone()),
            Cast::Scalar(scalar) => cast_scalar(*scalar, value),
            Cast::Nullable(_) if value.is_null() => Ok(Value::Null),
            Cast::Same(inner) | Cast::Nullable(inner) => self.apply(*inner, value),
            Cast::List(id) => items()?.iter().map(|it| self.apply(*id, it)).collect(),
            Cast::Tuple(ids) => (ids.iter().zip(&items()?))
                .map(|(id, item)| self.apply(*id, item))
                .collect(),
            Cast::Map(id) => self.object(&[], Some(*id), value),
            Cast::Struct(members, rest) => self.object(members, *rest, value),
            Cast::Union(alternatives) => self.union(alternatives, value),
        }
    }

    fn object(
        &self,
        members: &[Member],
        rest: Option<TypeId>,
        value: &Value,
    ) -> Result<Value, Error> {
        let mut given = BTreeMap::<String, Value>::deserialize(value)?;
        let mut held = Map::new();
        for member in members {
            let value = match (given.remove(member.name), &member.presence) {
                (None, Presence::Optional) => continue,
                (Some(Value::Null), Presence::Optional) if !member.admits_null => continue,
                (Some(value), _) => self.apply(member.id, &value)?,
                (None, Presence::Defaulted(default)) => {
                    (self.apply(member.id, default)).unwrap_or_else(|_| default.clone())
                }
                (None, Presence::Required) if member.admits_null => Value::Null,
                (None, Presence::Required) => return Err(Error::missing_field(member.name)),
            };
            held.insert(member.name.to_owned(), value);
        }
        if let Some(id) = rest {
            for (name, value) in given {
                held.insert(name, self.apply(id, &value)?);
            }
        }
        Ok(held.into())
    }

    fn union(&self, alternatives: &Alternatives, value: &Value) -> Result<Value, Error> {
        let Alternatives {
            by_schema,
            discriminator,
            branches,
        } = alternatives;
        let read = |branch: &Branch| {
            let mut held = self.apply(branch.id, value)?;
            if let (Value::Object(members), Some(name), Some(tag)) =
                (&mut held, discriminator, branch.added_tag)
            {
                members.entry(*name).or_insert_with(|| tag.into());
            }
            Ok(held)
        };
        let best = by_schema.then(|| {
            let tests = Vec::from_iter(branches.iter().map(|it| (it.schema, &it.tags[..])));
            self.schemas.best(value, *discriminator, &tests)
        });
        match best.flatten() {
            Some(index) => read(&branches[index]),
            None => (branches.iter().find_map(|branch| read(branch).ok()))
                .ok_or_else(|| Error::custom("the value fits none of the alternatives")),
        }
    }
}

impl Cast {
    fn of(types: &Types<'_>, id: TypeId) -> Self {
        match &types[id] {
            Type::Any => Self::Any,
            Type::Scalar(scalar) => Self::Scalar(*scalar),
            Type::Nullable(inner) => Self::Nullable(*inner),
            Type::List(inner) => Self::List(*inner),
            Type::Map(inner) => Self::Map(*inner),
            Type::Alias(inner) => Self::Same(*inner),
            Type::Named(definition) => match &definition.body {
                Body::Strings(_) => Self::Scalar(Scalar::String),
                Body::Integers(_) => Self::Scalar(Scalar::I64),
                Body::Newtype(inner) => Self::Same(*inner),
                Body::Tuple(links) => Self::Tuple(links.iter().map(|link| link.id).collect()),
                Body::Struct(body) => Self::of_struct(types, body),
                Body::Union(union) => Self::of_union(types, union),
            },
        }
    }

    fn of_struct(types: &Types<'_>, body: &Struct<'_>) -> Self {
        let members = body.members.iter().map(|member| Member {
            name: intern(member.wire_name),
            id: member.link.id,
            presence: member.presence.clone(),
            admits_null: types.admits_null(member.link.id),
        });
        Self::Struct(
            members.collect(),
            body.rest.as_ref().map(|rest| rest.values),
        )
    }

    fn of_union(types: &Types<'_>, union: &Union<'_>) -> Self {
        let by_schema = union.selection != Selection::JsonType;
        let mut branches = Vec::new();
        for variant in &union.variants {
            // Where the JSON type decides, a variant may stand for no schema of its own.
            let schemas = variant
                .branches
                .iter()
                .map(|it| intern(it))
                .filter(|_| by_schema);
            branches.extend(
                schemas
                    .chain((!by_schema).then_some(""))
                    .map(|schema| Branch {
                        id: variant.link.id,
                        schema,
                        tags: variant.tags.iter().map(|tag| intern(tag)).collect(),
                        added_tag: union.added_tag(variant, types).map(|(_, tag)| intern(tag)),
                    }),
            );
        }
        Self::Union(Alternatives {
            by_schema,
            discriminator: match union.selection {
                Selection::Discriminator(member) => Some(intern(member)),
                Selection::JsonType | Selection::Schema => None,
            },
            branches,
        })
    }
}

fn cast_scalar(scalar: Scalar, value: &Value) -> Result<Value, Error> {
    fn through<T: DeserializeOwned + Serialize>(value: &Value) -> Result<Value, Error> {
        eads_runtime::types::to_value(&T::deserialize(value)?)
    }
    let cast = match scalar {
        Scalar::Boolean => through::<bool>,
        Scalar::I32 => through::<i32>,
        Scalar::I64 => through::<i64>,
        Scalar::U32 => through::<u32>,
        Scalar::U64 => through::<u64>,
        Scalar::WideInteger => through::<Number>,
        Scalar::F64 => through::<f64>,
        Scalar::Decimal => through::<Decimal>,
        Scalar::DecimalString => through::<DecimalString>,
        Scalar::String => through::<String>,
        Scalar::Timestamp => through::<Timestamp>,
        Scalar::Date => through::<Date>,
        Scalar::Uuid => through::<Uuid>,
        Scalar::Base64 => through::<Base64>,
        Scalar::Binary => through::<Binary>,
    };
    cast(value)
}
