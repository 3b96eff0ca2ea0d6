//! Compares the mapping of a service with the catalogue of its database.

use serde_json::Value;

use super::declared::{Declared, Request};
use super::{Catalogue, Column, Fill, Scope, Table, TableKind, Type};
use crate::api::{Action, Api, Operation};
use crate::mapping::{self, ColumnType};
use crate::resource::{Attribute, Field, FieldKind, Link, Resource};

/// One way in which a database is not what a mapping takes it for.
#[derive(Debug)]
pub struct Difference {
    pub resource: &'static Resource,
    /// `None` where it concerns the table as a whole.
    pub field: Option<&'static Field>,
    pub kind: Kind,
    pub weight: Weight,
    pub message: String,
    pub help: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    MissingTable,
    MissingColumn,
    UnmappedColumn,
    Type,
    Nullability,
    Values,
    Default,
    Key,
    ForeignKey,
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weight {
    /// The service would fail, or answer what its document rules out.
    Breaks,
    /// Some request may be refused that the document allows, or some value may exceed a bound.
    Risks,
    Harmless,
}

use Weight::{Breaks, Harmless, Risks};

/// One line, without the control characters that a name may hold.
impl std::fmt::Display for Difference {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let member = self.field.map(|it| format!(".{}", it.name));
        let (resource, member) = (self.resource.name, member.unwrap_or_default());
        let line = format!("{resource}{member}: {}", self.message);
        formatter.write_str(&line.replace(char::is_control, "\u{fffd}"))
    }
}

impl Kind {
    /// Its stable name.
    pub fn name(self) -> &'static str {
        match self {
            Self::MissingTable => "missing-table",
            Self::MissingColumn => "missing-column",
            Self::UnmappedColumn => "unmapped-column",
            Self::Type => "column-type",
            Self::Nullability => "column-nullability",
            Self::Values => "column-values",
            Self::Default => "column-default",
            Self::Key => "table-key",
            Self::ForeignKey => "foreign-key",
            Self::Right => "missing-right",
        }
    }
}

impl Scope {
    /// The tables that an API maps.
    pub fn of(api: &Api) -> Self {
        let mut scope = Self::default();
        for resource in api.resources {
            let pairs = resource.fields.iter().filter_map(|it| match &it.kind {
                FieldKind::ToMany(to_many) => Some(to_many.pairs().table),
                _ => None,
            });
            for table in pairs.chain([resource.location()]) {
                scope.schemas.extend(table.schema.map(str::to_owned));
                scope.tables.push(table.name.to_owned());
            }
        }
        scope
    }
}

impl Catalogue {
    /// Every difference to the resources that `api` maps to existing tables. `document` is its own.
    pub fn compare(
        &self,
        api: &Api,
        operations: &[&Operation],
        document: &Value,
    ) -> Vec<Difference> {
        let declared = Declared {
            document,
            operations,
        };
        let existing = api.resources.iter().filter(|it| !it.mapping.managed);
        let compared = existing.flat_map(|&resource| {
            let mut comparison = Comparison {
                catalogue: self,
                declared: &declared,
                resource,
                create: declared.request(resource, &[Action::Create, Action::CreateInToMany]),
                update: declared.request(resource, &[Action::Update, Action::Replace]),
                deletes: declared.request(resource, &[Action::Delete]).is_some(),
                field: None,
                found: Vec::new(),
            };
            comparison.run();
            comparison.found
        });
        compared.collect()
    }
}

struct Comparison<'a> {
    catalogue: &'a Catalogue,
    declared: &'a Declared<'a>,
    resource: &'static Resource,
    create: Option<Request<'a>>,
    update: Option<Request<'a>>,
    deletes: bool,
    /// The member that is being compared.
    field: Option<&'static Field>,
    found: Vec<Difference>,
}

/// A column with its table, which it is named by.
#[derive(Clone, Copy)]
struct At<'a>(&'a Table, &'a Column);

impl std::fmt::Display for At<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "`{}.{}`", self.0.name, self.1.name)
    }
}

impl<'a> Comparison<'a> {
    fn note(&mut self, kind: Kind, weight: Weight, message: String, help: impl Into<String>) {
        self.found.push(Difference {
            resource: self.resource,
            field: self.field,
            kind,
            weight,
            message,
            help: help.into(),
        });
    }

    fn run(&mut self) {
        let Some(table) = self.table(self.resource.location()) else {
            return;
        };
        for &field in self.resource.fields {
            self.field = Some(field);
            match &field.kind {
                FieldKind::Id => self.key(table),
                FieldKind::Attribute(attribute) => {
                    self.attribute(table, attribute);
                    if (self.resource.address.attribute).is_some_and(|it| it.name == field.name) {
                        self.address(table, attribute);
                    }
                }
                FieldKind::ToOne(to_one) => {
                    let columns = self.reference(table, &to_one.columns(), to_one.target);
                    columns.into_iter().for_each(|it| self.writes(it));
                }
                FieldKind::ToMany(to_many) if matches!(to_many.link, Link::Through { .. }) => {
                    self.pairs(&to_many.pairs(), to_many.target);
                }
                _ => {}
            }
        }
        self.field = None;
        if self.deletes && !table.can_delete {
            self.lacks_right(Risks, "delete from", format!("`{}`", table.name));
        }
        table.columns.iter().for_each(|it| self.rest(At(table, it)));
    }

    fn table(&mut self, mapped: mapping::Table) -> Option<&'a Table> {
        let found = self.catalogue.table(mapped.schema, mapped.name);
        let name = match mapped.schema {
            Some(schema) => format!("{schema}.{}", mapped.name),
            None => mapped.name.to_owned(),
        };
        let message = match found.map(|it| &it.kind) {
            Some(TableKind::Broken(cause)) => format!("`{name}` cannot be read: {cause}"),
            Some(_) => return found,
            None => format!("the database has no table or view `{name}`"),
        };
        let help = "check the database's URL, and the name and the schema of the table";
        self.note(Kind::MissingTable, Breaks, message, help);
        None
    }

    /// A column, if it is there and of this type.
    fn column(&mut self, table: &'a Table, name: &str, kind: ColumnType) -> Option<At<'a>> {
        let Some(column) = self.catalogue.column(table, name) else {
            let others = table.columns.iter().filter(|it| !self.is_mapped(it));
            let help = match &Vec::from_iter(others.map(|it| format!("`{}`", it.name)))[..] {
                [] => "remove the member".to_owned(),
                others => format!("remove the member, or map it to {}", others.join(" or ")),
            };
            let message = format!("`{}` has no column `{name}`", table.name);
            self.note(Kind::MissingColumn, Breaks, message, help);
            return None;
        };
        let at = At(table, column);
        if !column.rights.select {
            self.lacks_right(Breaks, "read", at.to_string());
        }
        if !self.catalogue.fits(column, kind) {
            let (declared, mapped) = (&column.declared, kind.name());
            let message = format!("{at} is of the type `{declared}`, and is mapped as `{mapped}`");
            let help = format!(
                "map it with `type: {}`, and a schema that fits",
                column.kind().name()
            );
            self.note(Kind::Type, Breaks, message, help);
            return None;
        }
        Some(at)
    }

    fn kind_in(resource: &Resource, column: &str) -> ColumnType {
        (resource.mapping.column(column)).map_or(ColumnType::Other, |it| it.kind)
    }

    fn is_mapped(&self, column: &Column) -> bool {
        let mut mapped = self.resource.mapping.columns.iter();
        mapped.any(|it| self.catalogue.is_same(it.name, &column.name))
    }

    fn key(&mut self, table: &'a Table) {
        let (resource, names) = (self.resource, self.resource.key());
        let columns = names
            .iter()
            .filter_map(|it| self.column(table, it, Self::kind_in(resource, it)));
        let columns = Vec::from_iter(columns);
        let found = Vec::from_iter(columns.iter().map(|it| it.1.name.as_str()));
        columns.iter().for_each(|&it| self.writes(it));
        if found.len() < names.len() || table.kind == TableKind::View {
            return;
        }
        if !table.is_unique(&found) {
            let own = Some(table.key.join(",")).filter(|it| !it.is_empty());
            self.ambiguous(
                table,
                &found,
                own.map(|it| format!("map the id to its key, `{it}`")),
            );
        }
        for at in columns.into_iter().filter(|it| it.1.nullable) {
            let message = format!("{at} can be null, and a row without it has no id");
            self.note(
                Kind::Nullability,
                Risks,
                message,
                "make the column `NOT NULL`",
            );
        }
    }

    /// An attribute that ends a URL must tell the rows of one parent apart.
    fn address(&mut self, table: &'a Table, attribute: &Attribute) {
        let parent = self.resource.parent().map(|it| it.link.1.columns());
        let names = parent.into_iter().flatten().chain([attribute.column]);
        let found = names.map(|it| Some(self.catalogue.column(table, it)?.name.as_str()));
        if let Some(found) = found.collect::<Option<Vec<_>>>()
            && table.kind != TableKind::View
            && !table.is_unique(&found)
        {
            self.ambiguous(table, &found, None);
        }
    }

    /// For columns that are to name one row, and may name several. `fix` is what is plainly meant.
    fn ambiguous(&mut self, table: &Table, columns: &[&str], fix: Option<String>) {
        let (columns, name) = (columns.join(","), &table.name);
        let message = format!("no index keeps `{columns}` unique in `{name}`");
        // A write would reach other rows than the one that is meant.
        let is_written = self.update.is_some() || self.deletes;
        let (weight, help) = match &fix {
            Some(fix) => (Breaks, fix.as_str()),
            None if is_written => (Breaks, "add a unique index, or declare no writes"),
            None => (
                Risks,
                "add a unique index, or be sure that no two rows share a URL",
            ),
        };
        self.note(Kind::Key, weight, message, help);
    }

    fn attribute(&mut self, table: &'a Table, attribute: &Attribute) {
        let kind = Self::kind_in(self.resource, attribute.column);
        let Some(at @ At(_, column)) = self.column(table, attribute.column, kind) else {
            return;
        };
        let is_key = self.resource.key().contains(&attribute.column);
        // The catalogue takes every column of a view for nullable.
        let is_view = table.kind == TableKind::View;
        if attribute.required && column.nullable && !is_key {
            let message = format!("{at} can be null, and its member cannot");
            let help = "let its schema allow null, or add `nullable: true` to its `x-eads-column`";
            self.note(
                Kind::Nullability,
                if is_view { Harmless } else { Breaks },
                message,
                help,
            );
        } else if !attribute.required && !column.nullable {
            let message = format!("{at} cannot be null, and its member can");
            let weight = if self.carriers().contains(&true) {
                Risks
            } else {
                Harmless
            };
            self.note(
                Kind::Nullability,
                weight,
                message,
                "let its schema allow no null",
            );
        }
        self.labels(at, attribute);
        self.bounds(at, attribute);
        if let Some(default) = self.declared.keyword(attribute, "default")
            && (attribute.default.is_none() || self.create.is_none())
            && column.default().as_ref() != Some(default)
        {
            let message = format!("the default of {at} is not {default}");
            self.note(
                Kind::Default,
                Risks,
                message,
                "change or remove the member's `default`",
            );
        }
        self.writes(at);
    }

    fn labels(&mut self, at: At<'_>, attribute: &Attribute) {
        let listed = self
            .declared
            .keyword(attribute, "enum")
            .and_then(Value::as_array);
        let Some((listed, labels)) = listed.zip(at.1.labels()) else {
            return;
        };
        let listed = Vec::from_iter(listed.iter().filter_map(Value::as_str));
        for label in labels.iter().filter(|it| !listed.contains(&it.as_str())) {
            let message = format!("{at} can hold `{label}`, which its member's `enum` lacks");
            self.note(Kind::Values, Breaks, message, "add it there");
        }
        for choice in listed
            .iter()
            .filter(|it| labels.iter().all(|label| label != *it))
        {
            let message = format!("{at} cannot hold `{choice}`, which its member's `enum` has");
            self.note(Kind::Values, Risks, message, "remove it there");
        }
    }

    fn bounds(&mut self, at: At<'_>, attribute: &Attribute) {
        let keyword = |name| self.declared.keyword(attribute, name);
        let declared = &at.1.declared;
        let (stated, help) = match (&at.1.value, keyword("maxLength").and_then(Value::as_u64)) {
            (Type::Text { length }, Some(most)) if length.map(u64::from) != Some(most) => {
                let help = match length {
                    Some(length) => format!("write `maxLength: {length}`"),
                    None => "remove `maxLength`, unless no value is longer".to_owned(),
                };
                (format!("`maxLength: {most}`"), help)
            }
            (Type::Integer { bits: 64 }, _)
                if keyword("format").is_some_and(|it| it == "int32") =>
            {
                (
                    "`format: int32`".to_owned(),
                    "write `format: int64`".to_owned(),
                )
            }
            _ => return,
        };
        let message = format!("{at} is of the type `{declared}`, and its member has {stated}");
        self.note(Kind::Values, Risks, message, help);
    }

    /// The columns that hold the key of `target`, as far as they are there and can.
    fn reference(&mut self, table: &'a Table, names: &[&str], target: &Resource) -> Vec<At<'a>> {
        let (catalogue, key) = (self.catalogue, target.key());
        let columns = names.iter().zip(&key);
        let columns =
            columns.filter_map(|(it, key)| self.column(table, it, Self::kind_in(target, key)));
        let columns = Vec::from_iter(columns);
        let far = catalogue.table(target.mapping.schema, target.table);
        let far = far.filter(|far| [table, far].iter().all(|it| it.kind != TableKind::View));
        let Some(far) = far.filter(|_| columns.len() == names.len()) else {
            return columns;
        };
        let own = Vec::from_iter(table.foreign_keys.iter().filter(|it| {
            it.columns.len() == columns.len()
                && (columns.iter()).all(|at| {
                    it.columns
                        .iter()
                        .any(|it| catalogue.is_same(it, &at.1.name))
                })
        }));
        let agrees = own.iter().any(|it| {
            let mut pairs = it.columns.iter().zip(&it.target_columns);
            (&it.target_schema, &it.target) == (&far.schema, &far.name)
                && pairs.all(|(near, far)| {
                    let mut mapped = names.iter().zip(&key);
                    mapped.any(|(a, b)| catalogue.is_same(a, near) && catalogue.is_same(b, far))
                })
        });
        let from = format!("`{}.{}`", table.name, names.join(","));
        let to = format!("`{}.{}`", far.name, key.join(","));
        match own.first() {
            _ if agrees => {}
            Some(other) => {
                let real = format!("`{}.{}`", other.target, other.target_columns.join(","));
                let message = format!("{from} refers to {real}, and is mapped to {to}");
                self.note(
                    Kind::ForeignKey,
                    Breaks,
                    message,
                    "map the columns to what they refer to",
                );
            }
            None => {
                let message = format!("no foreign key leads from {from} to {to}");
                let help =
                    "nothing keeps it from dangling, and such a relationship is shown as unset";
                self.note(Kind::ForeignKey, Risks, message, help);
            }
        }
        columns
    }

    fn pairs(&mut self, pairs: &mapping::Pairs, target: &Resource) {
        let Some(table) = self.table(pairs.table) else {
            return;
        };
        let mut columns = self.reference(table, &pairs.owner, self.resource);
        columns.extend(self.reference(table, &pairs.member, target));
        if !self.carriers().contains(&true) {
            return;
        }
        if !table.can_delete || columns.iter().any(|it| !it.1.rights.insert) {
            self.lacks_right(Risks, "change", format!("`{}`", table.name));
        }
        let is_set = |it: &Column| {
            let mut mapped = pairs.owner.iter().chain(&pairs.member);
            mapped.any(|name| self.catalogue.is_same(name, &it.name))
        };
        if let Some(column) = table
            .columns
            .iter()
            .find(|it| it.is_required() && !is_set(it))
        {
            let message = format!("a new pair needs {}, which nothing sets", At(table, column));
            let help = "give the column a default, or make the table a resource";
            self.note(Kind::UnmappedColumn, Breaks, message, help);
        }
    }

    /// Whether a create, and whether a later request, can carry the member.
    fn carriers(&self) -> [bool; 2] {
        let Some(field) = self.field else {
            return [false; 2];
        };
        let is_it =
            |name: &&str| (self.resource.named(name)).is_some_and(|it| it.name == field.name);
        let carries = |it: &Option<Request<'_>>| it.as_ref().is_some_and(|it| it.iter().any(is_it));
        let is_changed = carries(&self.update) || self.declared.changes(self.resource, field.name);
        [
            carries(&self.create),
            is_changed && !matches!(field.kind, FieldKind::Id),
        ]
    }

    fn writes(&mut self, at: At<'_>) {
        let ([is_created, is_changed], rights) = (self.carriers(), at.1.rights);
        if (is_created || is_changed) && at.1.fill == Fill::Generated {
            let message = format!("the database generates {at}, and requests can set its member");
            self.note(
                Kind::Default,
                Breaks,
                message,
                "take it out of the requests",
            );
        } else if (is_created && !rights.insert) || (is_changed && !rights.update) {
            self.lacks_right(Risks, "write", at.to_string());
        }
    }

    /// What is left to say of a column once the members have been compared.
    fn rest(&mut self, at: At<'_>) {
        let (resource, column) = (self.resource, at.1);
        let sets_it = |name: &&str| {
            let columns = match resource.named(name).map(|it| &it.kind) {
                Some(FieldKind::Id) => resource.key(),
                Some(FieldKind::Attribute(attribute)) => vec![attribute.column],
                Some(FieldKind::ToOne(to_one)) => to_one.columns(),
                _ => Vec::new(),
            };
            columns
                .iter()
                .any(|it| self.catalogue.is_same(it, &column.name))
        };
        let is_unset = self
            .create
            .as_ref()
            .is_some_and(|it| !it.iter().any(sets_it));
        let (weight, message) = match (column.is_required() && is_unset, self.is_mapped(column)) {
            (true, false) => (Breaks, format!("a new row needs {at}, which is not mapped")),
            // A rule, a handler or the URL may set it.
            (true, true) => (
                Harmless,
                format!("a new row needs {at}, which no create carries"),
            ),
            (false, false) => (Harmless, format!("{at} is not mapped")),
            (false, true) => return,
        };
        let help = match weight {
            Breaks => "add a member for it, give it a default, or declare no create",
            _ => "add a member for it if clients need it",
        };
        self.note(Kind::UnmappedColumn, weight, message, help);
    }

    fn lacks_right(&mut self, weight: Weight, verb: &str, what: String) {
        let message = format!("this user may not {verb} {what}");
        let help = match weight {
            Breaks => "grant the right, or take that out of the document",
            _ => "such a request answers 403; grant the right, or declare no such write",
        };
        self.note(Kind::Right, weight, message, help);
    }
}
