//! Questions about bodies and schemas that the rules of every guideline ask.

use serde_json::{Value, json};

use super::Report;
use crate::document::{Edit, Kind, Node, Schema, Version};

/// How deep unions of unions are looked into.
const UNION_DEPTH: usize = 3;
/// How many shapes of one schema are judged.
const SHAPES: usize = 64;

/// Each shape that a value of `schema` can take: one for each member of its `oneOf` or `anyOf`, together with
/// what stands beside that, or else the schema itself.
pub fn variants<'d>(schema: &Schema<'d>) -> Vec<Schema<'d>> {
    let mut shapes = Vec::new();
    collect_variants(schema, &mut Vec::new(), &mut shapes);
    shapes
}

fn collect_variants<'d>(
    schema: &Schema<'d>,
    outer: &mut Vec<Node<'d>>,
    shapes: &mut Vec<Schema<'d>>,
) {
    let alternatives = if outer.len() < UNION_DEPTH * 8 {
        schema.alternatives()
    } else {
        Vec::new()
    };
    let alternatives: Vec<_> = alternatives
        .into_iter()
        .filter(|member| !outer.contains(&member.node()))
        .collect();
    if alternatives.is_empty() {
        return shapes.extend(Schema::all_of(
            schema.parts().iter().chain(outer.iter()).copied(),
        ));
    }
    let kept = outer.len();
    outer.extend(schema.parts());
    for member in alternatives {
        if shapes.len() < SHAPES {
            collect_variants(&member, outer, shapes);
        }
    }
    outer.truncate(kept);
}

/// Where to report something that an object schema lacks: the part that declares its `sibling` members if there
/// is one, so that a base which many schemas share is reported once.
pub fn home<'d>(schema: &Schema<'d>, siblings: &[&str]) -> Node<'d> {
    let declares = |part: &Node<'d>| {
        part.get("properties")
            .is_some_and(|all| siblings.iter().any(|name| all.get(name).is_some()))
    };
    schema
        .parts()
        .iter()
        .copied()
        .find(declares)
        .unwrap_or_else(|| schema.origin())
}

/// Whether the schema says that its values are of another type than `kind`.
pub fn contradicts(schema: &Schema<'_>, kind: Kind) -> bool {
    schema.types().iter().any(|&found| found != kind)
}

/// The place that gives a schema its type.
pub fn type_node<'d>(schema: &Schema<'d>) -> Node<'d> {
    schema.keyword("type").unwrap_or_else(|| schema.origin())
}

/// A type with its article, such as "an integer".
pub fn a(kind: Kind) -> String {
    let article = if matches!(kind, Kind::Object | Kind::Array | Kind::Integer) {
        "an"
    } else {
        "a"
    };
    format!("{article} {}", kind.name())
}

/// Names in backticks, as "`a`, `b` and `c`". A long list is cut short.
pub fn listed(names: &[&str]) -> String {
    const SHOWN: usize = 5;
    let mut quoted: Vec<_> = names
        .iter()
        .take(SHOWN)
        .map(|name| format!("`{name}`"))
        .collect();
    if names.len() > SHOWN {
        quoted.push(format!("{} more", names.len() - SHOWN));
    }
    match quoted.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => quoted.concat(),
    }
}

/// An object that a guideline defines.
pub struct Members {
    /// What messages call it, such as "meta object".
    pub noun: &'static str,
    pub mandatory: &'static [(&'static str, Kind)],
    pub optional: &'static [(&'static str, Kind)],
}

impl Members {
    /// Reports each member that is missing or of the wrong type. A `doubtful` use gets warnings only.
    pub fn check<'d>(&self, schema: &Schema<'d>, doubtful: bool, report: &mut Report<'d>) {
        let noun = self.noun;
        for shape in variants(schema).iter().filter(|shape| !shape.is_broken()) {
            let names: Vec<_> = self.mandatory.iter().map(|&(name, _)| name).collect();
            if contradicts(shape, Kind::Object) {
                let help = format!("make it an object with {}", listed(&names));
                report
                    .add(type_node(shape), format!("the {noun} is not an object"))
                    .help(help)
                    .soften_if(doubtful);
                continue;
            }
            self.check_types(shape, doubtful, report);
            let missing: Vec<_> = self
                .mandatory
                .iter()
                .filter(|(name, _)| shape.property(name).is_none())
                .collect();
            if !missing.is_empty() {
                let missing_names: Vec<_> = missing.iter().map(|&&(name, _)| name).collect();
                let wanted: Vec<_> = missing
                    .iter()
                    .map(|(name, kind)| format!("`{name}: {{type: {}}}`", kind.name()))
                    .collect();
                report
                    .add(
                        home(shape, &names),
                        format!("the {noun} lacks {}", listed(&missing_names)),
                    )
                    .help(format!("add {} to its properties", wanted.join(" and ")))
                    .soften_if(doubtful);
            }
        }
    }

    fn check_types<'d>(&self, shape: &Schema<'d>, doubtful: bool, report: &mut Report<'d>) {
        for &(name, kind) in self.mandatory.iter().chain(self.optional) {
            if let Some(member) = shape
                .property(name)
                .filter(|member| contradicts(member, kind))
            {
                report
                    .add(
                        type_node(&member),
                        format!("`{name}` of the {} must be {}", self.noun, a(kind)),
                    )
                    .help(format!("use `type: {}`", kind.name()))
                    .soften_if(doubtful);
            }
        }
    }
}

/// Whether a response declares a header, in any case.
pub fn has_header(response: Node<'_>, name: &str) -> bool {
    response
        .entries_of("headers")
        .any(|(found, _)| found.eq_ignore_ascii_case(name))
}

/// The edit that declares a string header on a response. It reuses a component of that name in the same file.
pub fn add_header(response: Node<'_>, name: &str, description: &str) -> Edit {
    let document = response.document();
    let pointer = format!("/components/headers/{name}");
    let is_beside = |component: Node<'_>| {
        component.source().name() == response.source().name() && component.written() == component
    };
    let header: Value = match document.version() {
        Version::Swagger2 => json!({"description": description, "type": "string"}),
        _ if document.at(&pointer).is_some_and(is_beside) => json!({"$ref": format!("#{pointer}")}),
        _ => json!({"description": description, "schema": {"type": "string"}}),
    };
    Edit::insert_under(response, "headers", name, header).after(response.get("description"))
}
