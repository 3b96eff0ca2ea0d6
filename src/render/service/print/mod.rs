//! Prints the values of the shared model as the Rust that would be written for them.

mod model;

use std::collections::{BTreeMap, BTreeSet};

use super::tables::TableNames;
use crate::names::string_literal;

/// A value that can be written as a constant expression.
pub(super) trait Print {
    fn print(&self, scope: &mut Scope<'_>) -> String;
}

/// Where under `src/generated/` a file is.
#[derive(Clone, Copy)]
pub(super) enum Place<'a> {
    Root,
    /// In this module, beside its `table`.
    Module(&'a str),
    /// The `table` of this module.
    Table(&'a str),
}

/// One file: how it names the tables, and what it must import for that.
pub(super) struct Scope<'a> {
    tables: &'a TableNames,
    place: Place<'a>,
    /// The names to import, by the path that they are under.
    imports: BTreeMap<&'static str, BTreeSet<&'a str>>,
}

const GENERATED: &str = "crate::generated";

impl<'a> Scope<'a> {
    pub fn new(tables: &'a TableNames, place: Place<'a>) -> Self {
        Self {
            tables,
            place,
            imports: BTreeMap::new(),
        }
    }

    pub fn print<T: Print>(&mut self, value: &T) -> String {
        value.print(self)
    }

    pub fn import(&mut self, path: &'static str, name: &'a str) {
        self.imports.entry(path).or_default().insert(name);
    }

    /// The path of an item of a module of `src/generated/`.
    pub fn path(&mut self, module: &'a str, item: &str) -> String {
        match self.place {
            Place::Root => format!("super::{module}::{item}"),
            Place::Module(own) if own == module => item.to_owned(),
            Place::Module(_) | Place::Table(_) => {
                self.import(GENERATED, module);
                format!("{module}::{item}")
            }
        }
    }

    /// A reference to the static that holds a resource, a field or a view.
    fn reference<T>(&mut self, table: &'static T) -> String {
        let (module, constant) = self.tables.of(table);
        match self.place {
            Place::Table(own) if own == module => format!("&{constant}"),
            _ => format!("&{}", self.path(module, &format!("table::{constant}"))),
        }
    }

    /// The `use` items for all that was printed.
    pub fn into_imports(self) -> Imports {
        let mut imports = Imports::default();
        for (path, names) in self.imports {
            let mut names = Vec::from_iter(names);
            names.sort_by_key(|name| *name != "self");
            let group = match path {
                GENERATED => &mut imports.generated,
                _ => &mut imports.runtime,
            };
            group.push_str(&format!("use {path}::{{{}}};\n", names.join(", ")));
        }
        imports
    }
}

/// `use` items, as Rust.
#[derive(Default, serde::Serialize)]
pub(super) struct Imports {
    runtime: String,
    generated: String,
}

/// `Name { field: value }`. With a `base`, only the fields that differ from it.
fn record(name: &str, fields: &[(&str, String)], base: Option<(&str, Vec<String>)>) -> String {
    let mut rest = String::new();
    let mut shown = Vec::from_iter(fields);
    if let Some((constant, usual)) = base {
        let mut usual = usual.iter();
        shown.retain(|(_, value)| usual.next() != Some(value));
        if shown.is_empty() {
            return format!("{name}::{constant}");
        } else if shown.len() < fields.len() {
            rest = format!("..{name}::{constant}");
        }
    }
    let shown = String::from_iter(
        shown
            .iter()
            .map(|(name, value)| format!("{name}: {value}, ")),
    );
    format!("{name} {{ {shown}{rest} }}")
}

impl Print for &str {
    fn print(&self, _: &mut Scope<'_>) -> String {
        string_literal(self)
    }
}

impl<T: Print> Print for Option<T> {
    fn print(&self, scope: &mut Scope<'_>) -> String {
        match self {
            Some(value) => format!("Some({})", scope.print(value)),
            None => "None".to_owned(),
        }
    }
}

impl<T: Print> Print for &[T] {
    fn print(&self, scope: &mut Scope<'_>) -> String {
        let items = Vec::from_iter(self.iter().map(|item| scope.print(item)));
        format!("&[{}]", items.join(", "))
    }
}

impl<A: Print, B: Print> Print for (A, B) {
    fn print(&self, scope: &mut Scope<'_>) -> String {
        format!("({}, {})", scope.print(&self.0), scope.print(&self.1))
    }
}

macro_rules! literals {
    ($($name:ty),*) => {$(
        impl Print for $name {
            fn print(&self, _: &mut Scope<'_>) -> String {
                self.to_string()
            }
        }
    )*};
}

literals!(bool, i64, u32, u64);
