//! Gathers what all the schemas of a resource say of one member, and types its column.

use indexmap::IndexMap;
use serde_json::Value;

use super::actions::Usage;
use super::outline::Outline;
use super::{Action, Attribute, Edition, Indexing, NOT_STORED, ValueType, extensions, shapes};
use crate::diagnostic::Diagnostic;
use crate::document::{Kind, Node, Schema};
use crate::validation::{Digits, exact};

/// The use of a schema that declares a member.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Detail,
    Summary,
    OtherResponse,
    Create,
    Update,
    Replace,
}

#[derive(Clone)]
struct Declaration<'d> {
    role: Role,
    schema: Schema<'d>,
    required: bool,
}

/// Every declaration of one member. Those of responses come first, and there is at least one.
pub struct Declarations<'d> {
    all: Vec<Declaration<'d>>,
    /// How many requests create the resource.
    creates: usize,
}

/// The members of a resource, in the order of its detailed schema. `usages` hold it in their bodies.
pub fn gather<'d>(
    outline: &Outline<'d>,
    usages: &[&Usage<'_, 'd>],
    diagnostics: &mut Vec<Diagnostic>,
) -> IndexMap<&'d str, Declarations<'d>> {
    let responses = (usages
        .iter()
        .filter_map(|usage| usage.success.data.resource()))
    .filter(|schema| {
        ![&outline.detail, &outline.summary]
            .iter()
            .any(|it| it.origin() == schema.origin())
    })
    .map(|schema| (Role::OtherResponse, schema));
    let requests: Vec<_> = (usages.iter())
        .filter_map(|usage| Some((request_role(usage.action)?, usage.input.as_ref()?)))
        .collect();
    let creates = requests
        .iter()
        .filter(|(role, _)| *role == Role::Create)
        .count();
    report_open_ended(outline, diagnostics);

    let mut members: IndexMap<&str, Declarations> = IndexMap::new();
    let own = [
        (Role::Detail, &outline.detail),
        (Role::Summary, &outline.summary),
    ];
    for (role, object) in own.into_iter().chain(responses).chain(requests) {
        for (name, property) in shapes::members(object) {
            let declared = (property.schemas.into_iter())
                .filter(|schema| role.is_response() || !schema.read_only())
                .enumerate()
                // The alternatives of one object count as one demand.
                .map(|(index, schema)| Declaration {
                    role,
                    schema,
                    required: property.required && index == 0,
                });
            let all = Vec::new();
            members
                .entry(name)
                .or_insert(Declarations { all, creates })
                .all
                .extend(declared);
        }
    }
    members.retain(|_, declarations| !declarations.all.is_empty());
    members
}

fn request_role(action: Action) -> Option<Role> {
    match action {
        Action::Create | Action::CreateInToMany => Some(Role::Create),
        Action::Update => Some(Role::Update),
        Action::Replace => Some(Role::Replace),
        _ => None,
    }
}

fn report_open_ended(outline: &Outline<'_>, diagnostics: &mut Vec<Diagnostic>) {
    for keyword in ["additionalProperties", "patternProperties"] {
        if let Some(node) = outline
            .detail
            .keyword(keyword)
            .filter(|it| it.as_bool() != Some(false))
        {
            let message = format!(
                "members of `{}` that have no name here are not stored",
                outline.name
            );
            let help = "to keep them, put them in an object that is one named member";
            diagnostics.push(Diagnostic::warning(NOT_STORED, node, message).help(help));
        }
    }
}

impl Role {
    fn is_response(self) -> bool {
        matches!(self, Self::Detail | Self::Summary | Self::OtherResponse)
    }
}

impl<'d> Declarations<'d> {
    /// The declaration that says what kind of member it is.
    pub fn first(&self) -> &Schema<'d> {
        &self.all[0].schema
    }

    /// These, and those of a second member that stands for the same thing.
    pub fn with(&self, alias: &Self) -> Self {
        Self {
            all: [&self.all[..], &alias.all].concat(),
            creates: self.creates,
        }
    }

    pub fn schemas(&self) -> impl Iterator<Item = &Schema<'d>> {
        self.all.iter().map(|declaration| &declaration.schema)
    }

    pub fn in_requests(&self) -> impl Iterator<Item = &Schema<'d>> {
        let written = self.all.iter().filter(|it| !it.role.is_response());
        written.map(|declaration| &declaration.schema)
    }

    fn in_role(&self, role: Role) -> impl Iterator<Item = &Declaration<'d>> {
        self.all
            .iter()
            .filter(move |declaration| declaration.role == role)
    }

    pub fn has_role(&self, role: Role) -> bool {
        self.in_role(role).next().is_some()
    }

    pub fn extension(&self, name: &str) -> Option<Node<'d>> {
        // A list of members belongs to the resource whose schema a to-one refers to.
        let is_indexing = [extensions::UNIQUE, extensions::INDEX].contains(&name);
        let mut declared = self.schemas().filter_map(|schema| schema.keyword(name));
        declared.find(|node| !(is_indexing && node.is_list()))
    }

    /// Whether no request leaves a resource without it. `implied` creates supply it by their URL.
    pub fn is_always_set(&self, implied: usize, has_default: bool) -> bool {
        if self.in_requests().any(Schema::nullable) {
            return false;
        }
        if self.creates == 0 {
            return self
                .in_role(Role::Detail)
                .any(|it| it.required && !it.schema.nullable());
        }
        let demanded = |role| self.in_role(role).filter(|it| it.required).count();
        let kept_by_replace = !self.has_role(Role::Replace) || demanded(Role::Replace) > 0;
        has_default || (demanded(Role::Create) + implied >= self.creates && kept_by_replace)
    }

    /// Warns where responses require the member, and a new resource cannot have it.
    pub fn report_unsupplied(&self, name: &str, diagnostics: &mut Vec<Diagnostic>) {
        let is_promised =
            |it: &Declaration<'_>| it.required && !it.schema.nullable() && !it.schema.write_only();
        let is_supplied =
            self.creates == 0 || self.has_role(Role::Create) || self.default().is_some();
        let is_filled = self.extension(crate::document::SET).is_some();
        if !is_supplied && !is_filled && self.in_role(Role::Detail).any(is_promised) {
            let message = format!("responses require `{name}`, but no request creates it");
            let help = "give it a `default`, make it optional, or set it in a handler";
            diagnostics
                .push(Diagnostic::warning(NOT_STORED, self.first().node(), message).help(help));
        }
    }

    /// Warns where a request gives a type that responses rule out, since storage converts nothing.
    pub fn report_other_type(&self, name: &str, diagnostics: &mut Vec<Diagnostic>) {
        let mut shown = self
            .in_role(Role::Detail)
            .filter(|it| !it.schema.write_only());
        let Some(shown) = shown.find_map(|it| it.schema.kind()) else {
            return;
        };
        let misfit =
            |kind: &Kind| *kind != shown && (*kind, shown) != (Kind::Integer, Kind::Number);
        let mut given = self.in_requests().filter(|it| !it.read_only());
        if let Some((schema, kind)) = given.find_map(|it| Some((it, it.kind().filter(misfit)?))) {
            let (kind, shown) = (kind.name(), shown.name());
            let message =
                format!("`{name}` has the type `{kind}` here, and `{shown}` in responses");
            let help = "storage shows a value as it was sent: use one type, or two names";
            diagnostics.push(Diagnostic::warning(NOT_STORED, schema.node(), message).help(help));
        }
    }

    /// A request's default. A member that no create can carry takes that of its representation.
    fn default(&self) -> Option<Value> {
        let role = if self.has_role(Role::Create) {
            Role::Create
        } else {
            Role::Detail
        };
        let node = self
            .in_role(role)
            .find_map(|it| it.schema.keyword("default"))?;
        (!node.is_null()).then(|| node.to_exact_json())
    }

    pub fn to_attribute(&self, edition: Edition, diagnostics: &mut Vec<Diagnostic>) -> Attribute {
        let value = (self
            .schemas()
            .filter_map(|schema| value_type(schema, edition, 0))
            .reduce(common_type))
        .unwrap_or(ValueType::Json);
        let value = self.with_precision(value, diagnostics);
        let mut default = self.default();
        if let Some(default) = &mut default {
            exact::round(default, |_, _| value == ValueType::Decimal);
        }
        let default = default.filter(|default| holds(value, default));
        let mut flag = |name| {
            self.extension(name)
                .is_some_and(|it| extensions::as_flag(it, diagnostics))
        };
        let index = match (flag(extensions::UNIQUE), flag(extensions::INDEX)) {
            (true, _) => Indexing::Unique,
            (_, true) => Indexing::Indexed,
            _ if self.extension(extensions::INDEX).is_some() => Indexing::None,
            _ if self.has_role(Role::Summary)
                && !matches!(value, ValueType::Json | ValueType::Bytes) =>
            {
                Indexing::Indexed
            }
            _ => Indexing::None,
        };
        Attribute {
            value,
            required: self.is_always_set(0, default.is_some()),
            default,
            choices: self.choices(value),
            index,
            schemas: self
                .in_role(self.all[0].role)
                .map(|it| it.schema.node().pointer())
                .collect(),
        }
    }

    /// The type with the fractions of a second that the member asks for.
    pub fn with_precision(&self, value: ValueType, diagnostics: &mut Vec<Diagnostic>) -> ValueType {
        let mut declared = self
            .schemas()
            .flat_map(|it| it.keywords(extensions::PRECISION));
        let Some(first) = declared.next() else {
            return value;
        };
        if value != ValueType::Timestamp {
            diagnostics.push(extensions::misplaced(
                first,
                "a member that is a `date-time` wherever it is declared",
            ));
            return value;
        }
        if let Some(other) = declared.find(|it| it.to_json() != first.to_json()) {
            let message = format!("the member has the precision {} elsewhere", first.to_json());
            diagnostics.push(
                Diagnostic::error(super::EXTENSION_VALUE, other, message)
                    .help("declare it once, or the same each time"),
            );
        }
        extensions::as_precision(first, diagnostics).unwrap_or(value)
    }

    fn choices(&self, value: ValueType) -> Option<Vec<Value>> {
        let mut choices = Vec::new();
        for schema in self.schemas() {
            for choice in listed_values(schema)? {
                if holds(value, &choice) && !choices.contains(&choice) {
                    choices.push(choice);
                }
            }
        }
        let is_exact = matches!(value, ValueType::Text | ValueType::Integer);
        (is_exact && !choices.is_empty()).then_some(choices)
    }
}

pub(crate) fn listed_values(schema: &Schema<'_>) -> Option<Vec<Value>> {
    let constant = schema.keyword("const").map(|node| vec![node.to_json()]);
    constant.or_else(|| Some(schema.keyword("enum")?.items().map(Node::to_json).collect()))
}

/// `None` for a schema that names no type, and so agrees with any.
fn value_type(schema: &Schema<'_>, edition: Edition, depth: usize) -> Option<ValueType> {
    let format = shapes::text_keyword(schema, "format");
    let maximum = schema.keyword("maximum").and_then(Node::as_f64);
    let is_decimal = edition >= Edition::Two && schema.is_decimal();
    // Bytes are shown in one spelling, which a pattern or an enum may not allow.
    let is_bytes = edition >= Edition::Two
        && (format == Some("byte")
            || shapes::text_keyword(schema, "contentEncoding") == Some("base64"))
        && schema.keyword("pattern").is_none()
        && listed_values(schema).is_none();
    Some(match schema.kind() {
        Some(Kind::String) if is_decimal => ValueType::DecimalString,
        Some(Kind::Integer | Kind::Number) if is_decimal => ValueType::Decimal,
        Some(Kind::String) if is_bytes => ValueType::Bytes,
        Some(Kind::String) if format == Some("date") => ValueType::Date,
        Some(Kind::String) if format == Some("date-time") => ValueType::Timestamp,
        Some(Kind::String) => ValueType::Text,
        Some(Kind::Integer) if format == Some("uint64") => ValueType::Unsigned,
        Some(Kind::Integer) if maximum > Some(i64::MAX as f64) => {
            let minimum = schema.keyword("minimum").and_then(Node::as_f64);
            if minimum >= Some(0.0) {
                ValueType::Unsigned
            } else {
                ValueType::Json
            }
        }
        Some(Kind::Integer) => ValueType::Integer,
        Some(Kind::Number) => ValueType::Number,
        Some(Kind::Boolean) => ValueType::Boolean,
        Some(_) => ValueType::Json,
        None if schema.keyword("type").is_some() || depth > 1 => ValueType::Json,
        None => match listed_values(schema) {
            Some(values) => {
                (values.iter().filter(|it| !it.is_null()).map(type_of_value)).reduce(common_type)?
            }
            None => (schema.alternatives().iter())
                .map(|branch| value_type(branch, edition, depth + 1).unwrap_or(ValueType::Json))
                .reduce(common_type)?,
        },
    })
}

fn type_of_value(value: &Value) -> ValueType {
    use ValueType::*;
    let scalar = [Text, Integer, Number, Boolean]
        .into_iter()
        .find(|kind| holds(*kind, value));
    scalar.unwrap_or(Json)
}

fn common_type(left: ValueType, right: ValueType) -> ValueType {
    use ValueType::*;
    match (left, right) {
        _ if left == right => left,
        (Integer | Number, Integer | Number) => Number,
        (Integer | Number | Decimal, Integer | Number | Decimal) => Decimal,
        (
            Text | Date | Timestamp | DecimalString | Bytes,
            Text | Date | Timestamp | DecimalString | Bytes,
        ) => Text,
        _ => Json,
    }
}

fn holds(kind: ValueType, value: &Value) -> bool {
    match kind {
        ValueType::Text
        | ValueType::Uuid
        | ValueType::Date
        | ValueType::Timestamp
        | ValueType::TimestampMillis
        | ValueType::TimestampMicros
        | ValueType::Bytes => value.is_string(),
        ValueType::DecimalString => value.as_str().and_then(Digits::bounded).is_some(),
        ValueType::Integer => value.is_i64(),
        ValueType::Unsigned => value.is_u64(),
        ValueType::Number => value.is_number(),
        ValueType::Decimal => exact::digits(value).is_some_and(|it| Digits::bounded(&it).is_some()),
        ValueType::Boolean => value.is_boolean(),
        ValueType::Json => true,
    }
}
