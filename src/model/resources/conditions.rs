//! Query parameters that stand for a condition on a list, by `x-eads-filter` or `x-eads-search`.

use std::collections::{BTreeSet, HashSet};

use eads_runtime::query::parse::split_declared;

use super::{EXTENSION_VALUE, FieldKind, Form, NOT_STORED, Resources, StoredOperation};
use super::{ValueType, ViewId};
use crate::diagnostic::{Diagnostic, closest};
use crate::document::{Document, Kind, Node, Role, Schema};

pub const FILTER: &str = "x-eads-filter";
pub const SEARCH: &str = "x-eads-search";
const EXTENSIONS: [&str; 2] = [FILTER, SEARCH];

/// A message, and its help.
type Fault = (String, String);

impl<'d> StoredOperation<'d> {
    /// The fields that its parameters filter by.
    pub fn filtered_paths(&self) -> Vec<&'d str> {
        let declared = self.narrowing().filter_map(|it| it.text(FILTER));
        Vec::from_iter(declared.filter_map(split_declared).map(|it| it.0))
    }

    /// The fields that its parameters search in.
    pub fn searched_paths(&self) -> Vec<&'d str> {
        let listed = self.narrowing().flat_map(|it| it.items_of(SEARCH));
        listed.filter_map(Node::as_str).collect()
    }

    fn narrowing(&self) -> impl Iterator<Item = Node<'d>> {
        (self.operation.parameters().into_iter()).filter(|it| self.narrows_by(*it))
    }

    /// Whether storage narrows the answer by this parameter.
    pub fn narrows_by(&self, parameter: Node<'_>) -> bool {
        self.action.answers_with_page() && EXTENSIONS.iter().any(|it| parameter.get(it).is_some())
    }
}

/// Gives each resource its searches, and reports each parameter that does not fit its list.
pub fn check<'d>(document: &'d Document, found: &mut Resources<'d>) {
    let (mut diagnostics, mut used, mut searches) = (Vec::new(), HashSet::new(), BTreeSet::new());
    for stored in &found.operations {
        let parameters = stored.operation.parameters().into_iter();
        for parameter in parameters.filter(|it| stored.narrows_by(*it)) {
            let subject = found.subject(stored);
            let detail = found[subject].detail;
            for node in EXTENSIONS.iter().filter_map(|it| parameter.get(it)) {
                used.insert(node);
                let outcome =
                    value_schema(stored, parameter, node).and_then(|schema| match node.key() {
                        Some(FILTER) => filter(found, detail, node, &schema),
                        _ => search(found, detail, node, &schema)
                            .map(|it| _ = searches.insert((subject, it))),
                    });
                if let Err((message, help)) = outcome {
                    diagnostics.push(Diagnostic::error(EXTENSION_VALUE, node, message).help(help));
                }
            }
        }
    }
    for parameter in document.objects_of(Role::Parameter) {
        let declared = EXTENSIONS.iter().filter_map(|it| parameter.get(it));
        for node in declared.filter(|it| !used.contains(it)) {
            let name = node.key().unwrap_or_default();
            let message = format!("`{name}` has no effect, as no stored list has this parameter");
            let help =
                "declare the parameter on the GET of a collection, or act on it in its handler";
            diagnostics.push(Diagnostic::warning(NOT_STORED, node, message).help(help));
        }
    }
    for (subject, fields) in searches {
        found.resources[subject.0].searches.push(fields);
    }
    diagnostics.dedup();
    found.diagnostics.extend(diagnostics);
}

fn value_schema<'d>(
    stored: &StoredOperation<'d>,
    parameter: Node<'d>,
    extension: Node<'d>,
) -> Result<Schema<'d>, Fault> {
    let name = parameter.text("name").unwrap_or_default();
    let extension = extension.key().unwrap_or_default();
    let refuse = |why: &str, help: &str| {
        let message = format!("`{extension}` cannot be on `{name}`, which {why}");
        Err((message, help.to_owned()))
    };
    match parameter.get("schema") {
        _ if parameter.text("in") != Some("query") => {
            refuse("is not in the query", "write `in: query`")
        }
        _ if stored.reserves(name) => refuse("has a meaning already", "declare another parameter"),
        None => refuse("has no `schema`", "give it one, such as `{type: string}`"),
        Some(schema) => Ok(Schema::new(schema)),
    }
}

fn filter(
    found: &Resources<'_>,
    detail: ViewId,
    node: Node<'_>,
    schema: &Schema<'_>,
) -> Result<(), Fault> {
    let (field, operator) = node.as_str().and_then(split_declared).ok_or_else(|| {
        let help = "write a field and one of `==`, `!=`, `>`, `<`, `>=`, `<=`, `=@` and `!@`, \
                    as in 'status=='";
        (
            format!("`{FILTER}` cannot be {}", node.to_json()),
            help.to_owned(),
        )
    })?;
    let fields = comparable(found, detail, "");
    let Some((_, holds)) = fields.iter().find(|(path, _)| path == field) else {
        let name = &found[found[detail].resource].name;
        let message = format!("`{name}` has no single value `{field}` to filter by");
        return Err((message, offer(field, fields.iter().map(|it| &*it.0))));
    };
    let is_equality = matches!(operator, "==" | "!=");
    let value = match schema.kind() {
        Some(Kind::Array) if !is_equality => {
            let message = format!("`{operator}` takes one value, and this parameter is an array");
            return Err((message, "use `==` or `!=`, or declare one value".to_owned()));
        }
        _ => schema.items().unwrap_or_else(|| schema.clone()),
    };
    let fits_operator = match holds {
        Holds::Url => is_equality,
        Holds::Value(ValueType::Text | ValueType::Uuid) | Holds::Id => true,
        Holds::Value(_) => !operator.ends_with('@'),
    };
    if !fits_operator {
        let message = format!("`{operator}` does not apply to `{field}`");
        return Err((message, "use another operator, such as `==`".to_owned()));
    }
    let format = value.keyword("format").and_then(Node::as_str);
    let fits_value = match (holds, value.kind(), format) {
        (_, Some(Kind::Array | Kind::Object), _) => false,
        (Holds::Value(ValueType::Text), ..) => true,
        (Holds::Value(ValueType::Timestamp), _, Some("date")) => matches!(operator, ">=" | "<"),
        (Holds::Value(held), _, Some("date")) => *held == ValueType::Date,
        (Holds::Value(held), _, Some("date-time")) => *held != ValueType::Date,
        (Holds::Value(ValueType::Boolean), Some(Kind::Boolean), _) => true,
        (_, Some(Kind::Boolean), _) => false,
        (Holds::Value(ValueType::Boolean | ValueType::Date | ValueType::Timestamp), kind, _) => {
            !matches!(kind, Some(Kind::Integer | Kind::Number))
        }
        _ => true,
    };
    fits_value.then_some(()).ok_or_else(|| {
        let message = format!("the values of this parameter do not fit `{field}{operator}`");
        let help =
            format!("give it the type of `{field}`; a date bounds a timestamp by `>=` or `<`");
        (message, help)
    })
}

/// The names of the attributes, sorted.
fn search(
    found: &Resources<'_>,
    detail: ViewId,
    node: Node<'_>,
    schema: &Schema<'_>,
) -> Result<Vec<String>, Fault> {
    let names: Option<BTreeSet<&str>> = node.items().map(Node::as_str).collect();
    let names = names
        .filter(|it| !it.is_empty() && it.len() == node.items().len())
        .ok_or_else(|| {
            let help = "list the attributes to search, each once, as in [title, notes]";
            (
                format!("`{SEARCH}` cannot be {}", node.to_json()),
                help.to_owned(),
            )
        })?;
    if schema.kind() != Some(Kind::String) {
        let message = format!("`{SEARCH}` applies only to a parameter that is a string");
        return Err((message, "give it `schema: {type: string}`".to_owned()));
    }
    let resource = &found[found[detail].resource];
    let shown = found[detail]
        .members
        .iter()
        .map(|it| &resource.fields[it.field]);
    let texts = shown.filter(
        |field| matches!(&field.kind, FieldKind::Attribute(it) if it.value == ValueType::Text),
    );
    let texts = texts.map(|field| field.name.as_str());
    match names
        .iter()
        .find(|name| texts.clone().all(|it| it != **name))
    {
        Some(wrong) => {
            let message = format!(
                "`{}` shows no text attribute `{wrong}` of its own",
                resource.name
            );
            Err((message, offer(wrong, texts)))
        }
        None => Ok(names.into_iter().map(str::to_owned).collect()),
    }
}

/// What is at the end of a path.
enum Holds {
    Value(ValueType),
    Id,
    Url,
}

/// The paths that `filters` can name.
fn comparable(found: &Resources<'_>, view: ViewId, prefix: &str) -> Vec<(String, Holds)> {
    let (view, mut paths) = (&found[view], Vec::new());
    for member in &view.members {
        let field = &found[view.resource].fields[member.field];
        let path = format!("{prefix}{}", field.name_in(member));
        match (&field.kind, member.form) {
            (_, Form::Nested(inner)) => paths.extend(comparable(found, inner, &format!("{path}."))),
            (_, Form::Counted) => paths.extend([
                (format!("{path}.href"), Holds::Url),
                (
                    format!("{path}.totalCount"),
                    Holds::Value(ValueType::Integer),
                ),
            ]),
            (FieldKind::Href, _) | (_, Form::Url) => paths.push((path, Holds::Url)),
            (FieldKind::Id | FieldKind::ToOne(_), _) => paths.push((path, Holds::Id)),
            (FieldKind::CreatedAt | FieldKind::UpdatedAt, _) => {
                paths.push((path, Holds::Value(ValueType::Timestamp)));
            }
            (FieldKind::Attribute(it), _) if it.value != ValueType::Json => {
                paths.push((path, Holds::Value(it.value)));
            }
            _ => {}
        }
    }
    paths
}

fn offer<'n>(wrong: &str, names: impl Iterator<Item = &'n str> + Clone) -> String {
    match closest(wrong, names.clone()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("choose from {}", Vec::from_iter(names.take(30)).join(", ")),
    }
}
