//! Writes a conforming OpenAPI document from a shorthand, or adds to one.
//!
//! [`shorthand`] reads each resource, [`design`] checks them together and pairs their
//! relationships, and [`schemas`] and [`paths`] spell them out in a profile's [`dialects`].

mod components;
mod design;
mod dialects;
mod existing;
mod inverses;
mod mistake;
mod paths;
mod schemas;
mod shorthand;

use anyhow::Result;
use heck::ToTitleCase;
use serde_json::{Map, Value, json};

use crate::document::{Document, to_yaml};
use crate::profile::Profile;
use components::Components;
use design::Design;
use existing::Existing;
pub use mistake::Mistakes;

/// What was made of a shorthand.
pub struct Summary {
    /// The route of each new collection.
    pub collections: Vec<String>,
    /// Choices that were made for the user, who may want others.
    pub notes: Vec<String>,
}

/// The syntax of a new file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Yaml,
    Json,
}

/// The text of a new document. Its title, and a service's name in its URL, come from `name`.
pub fn create(
    name: &str,
    profile: Profile,
    syntax: Syntax,
    shorthand: &[String],
) -> Result<(String, Summary), Mistakes> {
    let design = Design::new(shorthand, profile, &Existing::default())?;
    let dialect = dialects::of(profile);
    let mut components = Components::new(&design, None);
    let mut paths = dialect.own_paths(&mut components);
    paths.extend(spell_out(&design, &mut components));
    let title = title(name, &design);
    let nouns: Vec<_> = design.resources.iter().map(|it| it.words(2)).collect();
    let document = json!({
        "openapi": "3.0.3",
        "info": {
            "title": format!("{title} API"),
            "version": "1.0.0",
            "description": format!("Keeps {}.", joined(&nouns)),
        },
        "servers": [{"url": format!("https://api.example.com{}", dialect.base_path(&title))}],
        "tags": tags(&design),
        "paths": paths,
        "components": components.finish(),
    });
    let text = match syntax {
        Syntax::Yaml => to_yaml(&document),
        Syntax::Json => format!("{document:#}\n"),
    };
    Ok((text, summary(design)))
}

/// The document with more resources. They can refer to those that it has.
pub fn append(
    document: &Document,
    profile: Profile,
    shorthand: &[String],
) -> Result<(Document, Summary)> {
    let existing = Existing::of(document, profile)?;
    let design = Design::new(shorthand, profile, &existing)?;
    let mut components = Components::new(&design, Some(document));
    let paths = spell_out(&design, &mut components);
    let edits = existing::edits(document, tags(&design), paths, components.finish());
    Ok((document.edit(&edits)?, summary(design)))
}

fn spell_out(design: &Design, components: &mut Components<'_>) -> Map<String, Value> {
    let schemas = schemas::write(design, components);
    paths::write(design, &schemas, components)
}

fn summary(design: Design) -> Summary {
    let resources = design.resources.iter();
    Summary {
        collections: resources.map(design::Resource::route).collect(),
        notes: design.notes,
    }
}

fn tags(design: &Design) -> Vec<Value> {
    let resources = design.resources.iter();
    resources.map(|it| json!({"name": it.tag()})).collect()
}

/// A file that is called `openapi.yaml` or the like says nothing, so the first resource stands in.
fn title(name: &str, design: &Design) -> String {
    const EMPTY_WORDS: [&str; 6] = ["Api", "Oas", "Openapi", "Service", "Spec", "Swagger"];
    let title = name.to_title_case();
    let words = title
        .split(' ')
        .filter(|word| word.is_ascii() && !EMPTY_WORDS.contains(word));
    let title = words.collect::<Vec<_>>().join(" ");
    match design.resources.first() {
        Some(first) if !title.starts_with(char::is_alphabetic) => first.words(2).to_title_case(),
        _ => title,
    }
}

/// "a, b and c".
fn joined(words: &[String]) -> String {
    match words.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => words.concat(),
    }
}
