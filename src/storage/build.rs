//! Makes the stored model of a spec's resources, carrying keys and names over from the last one.

use serde_json::Value;

use super::identity::{earlier_members, earlier_tables};
use super::model::{
    Attribute, ColumnType, CompoundIndex, Key, Kind, Member, StoredModel, Table, Version,
};
use super::names::Scope;
use super::sql::{Dialect, literal};
use crate::document::{self, Schema};
use crate::model::resources::{
    self, Field, FieldKind, IdKind, Indexing, Resource, Resources, ValueType,
};

/// So many characters of four bytes still fit an entry of PostgreSQL's B-tree.
const SHORT_TEXT: u64 = 600;

impl StoredModel {
    /// With the result as `previous`, the same resources give the same model.
    pub fn new(resources: &Resources<'_>, previous: Option<&Self>) -> Self {
        let none = Self::default();
        let previous = previous.unwrap_or(&none);
        let (edition, resources) = (resources.edition, &resources.resources[..]);
        let keys = Keys::new(resources, previous);
        let tables = (resources.iter().enumerate()).map(|(index, own)| keys.table(index, own));
        let mut tables = Vec::from_iter(tables);
        tables.sort_by_key(|table| table.key);
        name_tables(&mut tables, previous);
        for table in &mut tables {
            name_columns(table, previous.get(table.key));
        }
        let mut model = Self {
            version: Version,
            tables,
        };
        // In the first edition, a newer eads-gen alone is no cause for a migration.
        if !edition.is_first() || model != *previous {
            model.abridge();
        }
        model
    }

    fn abridge(&mut self) {
        for member in self.tables.iter_mut().flat_map(|it| &mut it.members) {
            if let Kind::Attribute(it) = &mut member.kind {
                it.abridged = it.long && it.value == ColumnType::Text;
            }
        }
    }
}

/// The key of each resource and of each stored field, in the order of the spec.
struct Keys<'r, 'd> {
    resources: &'r [Resource<'d>],
    tables: Vec<Key>,
    members: Vec<Vec<Option<Key>>>,
}

impl<'r, 'd> Keys<'r, 'd> {
    fn new(resources: &'r [Resource<'d>], previous: &StoredModel) -> Self {
        let members = previous.tables.iter().flat_map(|table| &table.members);
        let used =
            (previous.tables.iter().map(|table| table.key)).chain(members.map(|member| member.key));
        let mut last = used.max().map_or(0, |key| key.0);
        let mut keep_or_make = |earlier: Option<Key>| {
            earlier.unwrap_or_else(|| {
                last += 1;
                Key(last)
            })
        };
        let earlier = earlier_tables(resources, &previous.tables);
        let tables = earlier.iter().map(|table| table.map(|table| table.key));
        let tables = Vec::from_iter(tables.map(&mut keep_or_make));
        let mut members = Vec::new();
        for (resource, table) in resources.iter().zip(earlier) {
            let earlier = earlier_members(&resource.fields, table.map_or(&[], |it| &it.members));
            let keys = resource.fields.iter().zip(earlier).map(|(field, member)| {
                // Values cannot become links, nor links lead to another resource.
                let target = field.kind.target().map(|target| tables[target.0]);
                let member = member.filter(|member| member.kind.target() == target);
                let stored = target.is_some() || matches!(field.kind, FieldKind::Attribute(_));
                stored.then(|| keep_or_make(member.map(|member| member.key)))
            });
            members.push(keys.collect());
        }
        Self {
            resources,
            tables,
            members,
        }
    }

    fn table(&self, index: usize, resource: &Resource<'_>) -> Table {
        let fields = resource.fields.iter().zip(&self.members[index]);
        let mut members = Vec::from_iter(fields.filter_map(|(field, &key)| {
            Some(Member {
                key: key?,
                field: field.name.clone(),
                name: String::new(),
                renamed_from: field.renamed_from.clone(),
                kind: self.kind(resource, field)?,
            })
        }));
        members.sort_by_key(|member| member.key);
        let keys = |fields: &[usize]| {
            Vec::from_iter(fields.iter().filter_map(|&it| self.members[index][it]))
        };
        let mut indexes = Vec::from_iter(resource.indexes.iter().map(|it| CompoundIndex {
            members: keys(&it.members),
            unique: it.unique,
            hashed: keys(&it.hashed),
        }));
        indexes.sort();
        Table {
            key: self.tables[index],
            collection: resource.collection.clone(),
            resource: resource.name.clone(),
            name: String::new(),
            renamed_from: resource.renamed_from.clone(),
            // Supplied ids are any text, as a counter's are, and must never be replaced.
            ids: if resource.ids_fit {
                resource.ids
            } else {
                IdKind::Counter
            },
            members,
            indexes,
        }
    }

    fn kind(&self, owner: &Resource<'_>, field: &Field<'_>) -> Option<Kind> {
        Some(match &field.kind {
            FieldKind::Attribute(own) => Kind::Attribute(attribute(owner, field, own)),
            FieldKind::ToOne(to_one) => Kind::ToOne {
                target: self.tables[to_one.target.0],
                required: to_one.required,
                on_delete: to_one.on_delete,
            },
            FieldKind::ToMany(to_many) => {
                let target = self.tables[to_many.target.0];
                match self.holder((&owner.collection, &field.name), to_many) {
                    Some(of) => Kind::Inverse { target, of },
                    None => Kind::Join { target },
                }
            }
            _ => return None,
        })
    }

    /// The inverse of a to-many, if the links are kept there. Of two to-manys, the first by name has
    /// them, so that a spec gives the same tables whatever came before it.
    fn holder(&self, name: (&str, &str), to_many: &resources::ToMany) -> Option<Key> {
        let (index, inverse) = (to_many.target.0, to_many.inverse?);
        let target = &self.resources[index];
        let other = &target.fields[inverse];
        let to_one = matches!(other.kind, FieldKind::ToOne(_));
        self.members[index][inverse]
            .filter(|_| to_one || (&*target.collection, &*other.name) < name)
    }
}

fn attribute(owner: &Resource<'_>, field: &Field<'_>, own: &resources::Attribute) -> Attribute {
    let value = match (own.value, Schema::new(field.node).kind()) {
        (ValueType::Text | ValueType::Uuid, _) => ColumnType::Text,
        (ValueType::Decimal, _) => ColumnType::Decimal,
        (ValueType::DecimalString, _) => ColumnType::DecimalString,
        (ValueType::Bytes, _) => ColumnType::Bytes,
        (ValueType::TimestampMillis, _) => ColumnType::TimestampMillis,
        (ValueType::TimestampMicros, _) => ColumnType::TimestampMicros,
        (ValueType::Integer, _) => ColumnType::Integer,
        (ValueType::Unsigned, _) => ColumnType::Unsigned,
        (ValueType::Number, _) => ColumnType::Number,
        (ValueType::Boolean, _) => ColumnType::Boolean,
        (ValueType::Date, _) => ColumnType::Date,
        (ValueType::Timestamp, _) => ColumnType::Timestamp,
        (ValueType::Json, Some(document::Kind::Array)) => ColumnType::Array,
        (ValueType::Json, Some(document::Kind::Object)) => ColumnType::Object,
        (ValueType::Json, _) => ColumnType::Json,
    };
    let storable = |json: &&Value| literal(Dialect::Sqlite, value, json).is_some();
    // Equal JSON can be written in many ways, which SQL cannot compare.
    let listed = own.choices.iter().flatten().filter(|_| !value.is_json());
    let mut choices = Vec::from_iter(listed.filter(storable).cloned());
    choices.sort_by_cached_key(Value::to_string);
    choices.dedup();
    let short = !choices.is_empty() || own.longest(field).is_some_and(|it| it <= SHORT_TEXT);
    Attribute {
        value,
        required: own.required,
        default: own.default.as_ref().filter(storable).map(lasting),
        choices,
        index: own.index,
        abridged: false,
        searched: owner.searches.iter().any(|it| it.contains(&field.name)),
        long: own.index != Indexing::None
            && (value.is_json() || matches!(value, ColumnType::Text | ColumnType::Bytes) && !short),
    }
}

/// A carried number means nothing to a later run, so it is recorded as its digits.
fn lasting(value: &Value) -> Value {
    crate::validation::exact::carried(value).map_or_else(|| value.clone(), Value::from)
}

/// A name stays for as long as the text that it was made from does.
fn name_tables(tables: &mut [Table], previous: &StoredModel) {
    let mut scope = Scope::of_tables();
    let is_join = |kind: &Kind| matches!(kind, Kind::Join { .. });
    for table in &mut *tables {
        let earlier = previous.get(table.key);
        if let Some(earlier) = earlier.filter(|earlier| earlier.collection == table.collection) {
            table.name.clone_from(&earlier.name);
            scope.keep(&table.name);
            keep_names(table, earlier, is_join, &mut scope);
        }
    }
    for table in tables.iter_mut().filter(|table| table.name.is_empty()) {
        table.name = scope.assign(&table.collection);
    }
    for table in tables {
        for member in unnamed(&mut table.members, is_join) {
            member.name = scope.assign(&format!("{} {}", table.name, member.field));
        }
    }
}

fn name_columns(table: &mut Table, earlier: Option<&Table>) {
    let mut scope = Scope::of_columns();
    if let Some(earlier) = earlier {
        keep_names(table, earlier, Kind::is_column, &mut scope);
    }
    for member in unnamed(&mut table.members, Kind::is_column) {
        member.name = match member.kind {
            Kind::ToOne { .. } if !super::names::slug(&member.field).ends_with("_id") => {
                scope.assign(&format!("{} id", member.field))
            }
            _ => scope.assign(&member.field),
        };
    }
}

fn keep_names(table: &mut Table, earlier: &Table, among: fn(&Kind) -> bool, scope: &mut Scope) {
    for member in unnamed(&mut table.members, among) {
        let same = |before: &&Member| before.field == member.field && among(&before.kind);
        if let Some(before) = earlier.get(member.key).filter(same) {
            member.name.clone_from(&before.name);
            scope.keep(&member.name);
        }
    }
}

fn unnamed(members: &mut [Member], among: fn(&Kind) -> bool) -> impl Iterator<Item = &mut Member> {
    (members.iter_mut()).filter(move |member| member.name.is_empty() && among(&member.kind))
}
