//! Reads the user's handler files, to tell what is written and what no longer has an operation.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::path::Path;

use anyhow::Result;

use super::disk;
use crate::diagnostic::closest;
use crate::render::HandlerPlace;

const FOLDER: &str = "src/handlers";

/// How the user's code and the API's operations fit together.
pub struct Survey {
    /// The operations that answer 501.
    pub unwritten: Vec<HandlerPlace>,
    pub strays: Vec<Stray>,
}

/// Code of the user's that nothing routes to.
pub enum Stray {
    /// A file whose resource or tag is gone. It is no longer compiled.
    File {
        file: String,
        methods: Vec<String>,
        successor: Option<String>,
    },
    /// A method that its trait no longer has.
    Method {
        file: String,
        method: String,
        successor: Option<HandlerPlace>,
    },
}

pub fn survey(root: &Path, places: Vec<HandlerPlace>) -> Result<Survey> {
    let mut by_file = HashMap::<&str, Vec<&HandlerPlace>>::new();
    places
        .iter()
        .for_each(|place| by_file.entry(&place.file).or_default().push(place));
    let mut written = HashSet::new();
    let mut strays = Vec::new();
    for name in disk::names_in(&root.join(FOLDER))?
        .iter()
        .filter(|name| name.ends_with(".rs"))
    {
        let file = format!("{FOLDER}/{name}");
        let Some(methods) =
            disk::read(&root.join(&file))?.and_then(|bytes| handler_methods(&bytes))
        else {
            continue;
        };
        let Some(own) = by_file.get(file.as_str()) else {
            let successor = methods
                .iter()
                .find_map(|method| successor(method, &[], &places));
            strays.push(Stray::File {
                file,
                methods,
                successor: successor.map(|place| place.file),
            });
            continue;
        };
        for method in methods {
            if own.iter().any(|place| place.method == method) {
                written.insert((file.clone(), method));
            } else {
                let successor = successor(&method, own, &places);
                strays.push(Stray::Method {
                    file: file.clone(),
                    method,
                    successor,
                });
            }
        }
    }
    let is_unwritten = |place: &HandlerPlace| {
        place.missing && !written.contains(&(place.file.clone(), place.method.clone()))
    };
    Ok(Survey {
        unwritten: places.into_iter().filter(is_unwritten).collect(),
        strays,
    })
}

/// The operation that a method was most likely written for: its namesake in another file, or else
/// one with a similar name in its `own`.
fn successor(method: &str, own: &[&HandlerPlace], all: &[HandlerPlace]) -> Option<HandlerPlace> {
    let similar = || {
        let name = closest(method, own.iter().map(|place| place.method.as_str()))?;
        own.iter().copied().find(|place| place.method == name)
    };
    all.iter()
        .find(|place| place.method == method)
        .or_else(similar)
        .cloned()
}

/// The methods of a file's `impl Handlers`. `None` if it has none, or is not valid Rust just now.
fn handler_methods(source: &[u8]) -> Option<Vec<String>> {
    let file = syn::parse_file(str::from_utf8(source).ok()?).ok()?;
    file.items.into_iter().find_map(|item| {
        let syn::Item::Impl(block) = item else {
            return None;
        };
        let (path, _) = block.trait_?;
        let methods = block.items.into_iter().filter_map(|item| match item {
            syn::ImplItem::Fn(method) => Some(method.sig.ident.to_string()),
            _ => None,
        });
        (path.segments.last()?.ident == "Handlers").then(|| methods.collect())
    })
}

impl Stray {
    /// Whether it holds code.
    pub fn matters(&self) -> bool {
        !matches!(self, Self::File { methods, .. } if methods.is_empty())
    }
}

impl fmt::Display for Stray {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File { file, methods, .. } if methods.is_empty() => {
                write!(
                    f,
                    "{file} belongs to no resource or tag any more and has no handlers, so you can delete it"
                )
            }
            Self::File {
                file,
                methods,
                successor,
            } => {
                let home = successor
                    .as_deref()
                    .unwrap_or("the file of their operations");
                write!(
                    f,
                    "{file} belongs to no resource or tag any more, so its handlers NO LONGER RUN: {}. Move them to {home}, or delete the file",
                    methods.join(", ")
                )
            }
            Self::Method {
                file,
                method,
                successor,
            } => {
                write!(
                    f,
                    "{file} implements `{method}`, which is no operation there, so the crate does not compile until you "
                )?;
                match successor {
                    Some(place) if place.file != *file => {
                        write!(f, "move it to {} ({})", place.file, place.request)
                    }
                    Some(place) => write!(
                        f,
                        "remove it, or rename it to `{}` ({})",
                        place.method, place.request
                    ),
                    None => f.write_str("remove it"),
                }
            }
        }
    }
}
