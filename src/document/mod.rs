//! Reads OpenAPI documents into a tree that knows where each value is written.
//!
//! Whatever the input was (YAML or JSON, any encoding, several files, Swagger 2.0), later stages see
//! one OpenAPI 3 document whose references are resolved. This is the only module that reads specs.

mod base_path;
mod digits;
mod discriminator;
mod edit;
mod encoding;
mod error;
pub mod excerpt;
mod extract;
mod fault;
mod grammar;
mod limits;
mod link;
mod loader;
mod location;
mod node;
mod operation;
mod parse;
mod public;
mod reference;
mod schema;
mod source;
mod tree;
mod within;

use std::path::{Path, PathBuf};

use base_path::BasePath;
pub use base_path::{is_version, server_url, url_path};
pub(crate) use discriminator::{Subtypes, Tags, subtypes};
pub use edit::{Edit, to_yaml};

pub use error::LoadError;
pub use fault::{Fault, FaultKind};
pub use grammar::{Role, Shape};
pub use loader::Version;
pub use location::Location;
pub use node::Node;
pub use operation::{METHODS, Operation, is_json, json_media, json_schema, media_essence};
pub use parse::mishap::is_false_space;
pub(crate) use public::{ACCESS, FALLBACK, SET};
pub use reference::{percent_encode, written_reference};
pub use schema::{Kind, Schema};
pub use source::Source;
pub use tree::NodeId;

/// An OpenAPI 3 document, with everything that it refers to.
#[derive(Debug)]
pub struct Document {
    tree: tree::Tree,
    root: NodeId,
    sources: Vec<Source>,
    version: Version,
    objects: Vec<NodeId>,
    faults: Vec<Fault>,
    base_path: BasePath,
    null_branches: schema::NullBranches,
}

impl Document {
    /// Reads a file, and the files that it refers to.
    pub fn load(path: &Path) -> Result<Self, LoadError> {
        Self::from_source(Source::open(path)?)
    }

    /// Reads text. Messages call it `name`, and references to other files are relative to `name`.
    pub fn parse(name: &str, text: &str) -> Result<Self, LoadError> {
        Self::from_source(Source::read(name, text.as_bytes())?)
    }

    pub fn from_source(source: Source) -> Result<Self, LoadError> {
        loader::load(source, Vec::new())
    }

    pub fn root(&self) -> Node<'_> {
        self.node(self.root)
    }

    pub fn node(&self, id: NodeId) -> Node<'_> {
        Node::new(self, id)
    }

    /// One more than the largest [`NodeId::index`].
    pub fn node_count(&self) -> usize {
        self.tree.len()
    }

    /// The node at a JSON pointer of the served document.
    pub fn at(&self, pointer: &str) -> Option<Node<'_>> {
        self.tree
            .follow(self.root, pointer)
            .ok()
            .map(|id| self.node(id))
    }

    /// The version that the file was written in.
    pub fn version(&self) -> Version {
        self.version
    }

    /// The whole document: OpenAPI 3, with other files bundled.
    pub fn to_json(&self) -> serde_json::Value {
        self.root().to_json()
    }

    /// The files that were read, the main one first.
    pub fn files(&self) -> Vec<PathBuf> {
        self.sources
            .iter()
            .filter_map(Source::path)
            .map(Path::to_owned)
            .collect()
    }

    /// The texts that were read, the main one first.
    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// What was wrong but did not stop the loading.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// Guesses that were made while reading, for standard error.
    pub fn notices(&self) -> Vec<String> {
        let guessed = self
            .sources
            .iter()
            .filter(|source| source.encoding().is_guessed());
        guessed
            .map(|source| {
                format!(
                    "{} is not UTF-8, so it was read as Windows-1252",
                    source.name()
                )
            })
            .collect()
    }

    /// Every OpenAPI object, references included, each once.
    pub fn objects(&self) -> impl Iterator<Item = (Role, Node<'_>)> {
        self.objects
            .iter()
            .map(|&id| self.node(id))
            .filter_map(|node| Some((node.role()?, node)))
    }

    /// Every object of one role.
    pub fn objects_of(&self, role: Role) -> impl Iterator<Item = Node<'_>> {
        self.objects()
            .filter(move |&(found, _)| found == role)
            .map(|(_, node)| node)
    }

    /// The path before every route, such as `/v1` or `/api/v2`; empty if there is none.
    pub fn base_path(&self) -> &str {
        &self.base_path.full
    }

    /// The part of the base path that the keys of `paths` leave out.
    pub fn server_path(&self) -> &str {
        let BasePath { full, shared } = &self.base_path;
        &full[..full.len() - shared.len()]
    }

    /// The operations under `paths`, in written order.
    pub fn operations(&self) -> Vec<Operation<'_>> {
        let mut operations = Vec::new();
        for (path, path_item) in self
            .root()
            .entries_of("paths")
            .filter(|(path, _)| path.starts_with('/'))
        {
            let referred = path_item
                .reference()
                .into_iter()
                .flat_map(|target| target.resolve().entries());
            let entries = path_item
                .entries()
                .chain(referred.filter(|(key, _)| path_item.get(key).is_none()));
            for (method, node) in
                entries.filter(|(key, node)| METHODS.contains(key) && node.is_map())
            {
                operations.push(Operation {
                    method,
                    path,
                    route: self.base_path.route(path),
                    node,
                    path_item,
                });
            }
        }
        operations
    }
}
