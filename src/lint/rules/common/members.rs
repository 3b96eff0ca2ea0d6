//! The members of all bodies, and what their names tell.

use heck::{ToLowerCamelCase, ToSnakeCase};

use crate::inflection;
use crate::lint::rules::prelude::*;

/// Every member of a request or of a response, at any depth.
pub fn members<'d>(context: &Context<'_, 'd>) -> Vec<(&'d str, Schema<'d>)> {
    members_of(context.returned_schemas().union(context.sent_schemas()))
}

/// Every member of a response, at any depth.
pub fn returned_members<'d>(context: &Context<'_, 'd>) -> Vec<(&'d str, Schema<'d>)> {
    members_of(context.returned_schemas())
}

fn members_of<'a, 'd: 'a>(
    schemas: impl IntoIterator<Item = &'a Node<'d>>,
) -> Vec<(&'d str, Schema<'d>)> {
    let members = schemas
        .into_iter()
        .flat_map(|it| it.entries_of("properties"));
    members
        .map(|(name, node)| (name, Schema::new(node)))
        .collect()
}

/// The last word of a name in any case, in lower case.
pub fn last_word(name: &str) -> String {
    let words = name.to_snake_case();
    words.rsplit('_').next().unwrap_or_default().to_owned()
}

pub fn ends_in(name: &str, words: &[&str]) -> bool {
    words.contains(&last_word(name).as_str())
}

pub fn is_plural(name: &str) -> bool {
    let word = last_word(name);
    inflection::singular(&word) != word || inflection::plural(&word) == word
}

/// A URI that keeps custom data apart has no case to keep to.
pub fn is_uri(name: &str) -> bool {
    name.contains("://") || name.starts_with("urn:")
}

pub fn format_of<'d>(schema: &Schema<'d>) -> Option<&'d str> {
    schema.keyword("format")?.as_str()
}

pub fn is_number(schema: &Schema<'_>) -> bool {
    matches!(schema.kind(), Some(Kind::Integer | Kind::Number))
}

/// Whether its name says that a member is a point in time, and no other format says otherwise.
pub fn is_instant(name: &str) -> bool {
    let words = name.to_snake_case();
    words.ends_with("ed_at")
        || words.ends_with("date_time")
        || ends_in(name, &["date", "datetime", "timestamp"])
}

pub fn is_money(name: &str) -> bool {
    ends_in(name, &["price", "cost", "fee", "subtotal", "salary"])
}

/// Reports a point in time that is text of no standard format.
pub fn check_date_text<'d>(name: &str, member: &Schema<'d>, report: &mut Report<'d>) {
    let is_standard = matches!(format_of(member), Some("date" | "date-time"));
    if is_instant(name) && member.kind() == Some(Kind::String) && !is_standard {
        report
            .add(member.node(), format!("`{name}` is not an RFC 3339 date"))
            .help("use `format: date-time`, or `format: date`");
    }
}

pub fn check_camel_case<'d>(name: &str, member: &Schema<'d>, report: &mut Report<'d>) {
    let is_camel = name.starts_with(char::is_lowercase) && name.chars().all(char::is_alphanumeric);
    if !is_camel {
        report
            .add(member.node(), format!("`{name}` is not in camel case"))
            .help(format!("call it `{}`", name.to_lower_camel_case()));
    }
}

/// Reports a member that holds a stack trace, or whose examples show one.
pub fn check_no_trace<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let speaks_of_trace = |text: &str| {
        let letters = text.to_lowercase().replace([' ', '_', '-'], "");
        let names = ["stacktrace", "backtrace", "traceback"];
        names.iter().any(|name| letters.contains(name)) || letters == "stack"
    };
    let shows_trace = |example: Node<'_>| {
        (example.as_str()).is_some_and(|text| speaks_of_trace(text) || text.contains("\tat "))
    };
    let bodies = super::failure_bodies(endpoint);
    for (name, member) in bodies.iter().flat_map(Schema::properties) {
        let listed = member.keywords("examples").flat_map(Node::items);
        if speaks_of_trace(name) || listed.chain(member.keyword("example")).any(shows_trace) {
            report
                .add(member.node(), format!("`{name}` holds a stack trace"))
                .help("keep traces in the log, and give the client an id to find the entry by");
        }
    }
}
