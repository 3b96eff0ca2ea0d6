//! Finds the operation that a request is for.
//!
//! Routes form a tree of segments. At each level a literal is tried first, then segments that mix
//! text and parameters (most text first), then a bare parameter, then `{rest+}`.

pub(crate) mod pairs;
mod segment;
mod selector;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use http::{HeaderMap, Method, Uri};
use percent_encoding::percent_decode_str;

use self::segment::{Segment, Template};
pub(crate) use self::selector::Selector;
use crate::api::Operation;

/// The outcome of routing. Operations are known by their index in the order given to the router.
#[derive(Debug, PartialEq, Eq)]
pub enum Match {
    Found {
        index: usize,
        parameters: PathParameters,
    },
    /// The path exists, with the operations at `indexes`. `allowed` has HEAD wherever it has GET.
    WrongMethod {
        allowed: Vec<Method>,
        indexes: Vec<usize>,
    },
    NotFound,
}

/// The names and values of a path's parameters in their order, still percent-encoded.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PathParameters(Vec<(&'static str, String)>);

impl PathParameters {
    pub fn get(&self, name: &str) -> Option<&str> {
        let name = segment::bare_name(name);
        self.iter()
            .find(|(known, _)| *known == name)
            .map(|(_, value)| value)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.0.iter().map(|(name, value)| (*name, value.as_str()))
    }

    /// The same values under other names.
    pub(crate) fn renamed(self, names: &[&'static str]) -> Self {
        let values = self.0.into_iter().map(|(_, value)| value);
        Self(names.iter().copied().zip(values).collect())
    }

    /// The names of the parameters of a route.
    pub(crate) fn names(route: &'static str) -> Vec<&'static str> {
        let pieces = Selector::split(route).0.split('{').skip(1);
        let names = pieces.filter_map(|piece| Some(segment::bare_name(piece.split_once('}')?.0)));
        names.collect()
    }
}

#[derive(Debug, Default)]
pub struct Router {
    root: Branch,
}

#[derive(Debug, Default)]
struct Branch {
    literals: BTreeMap<String, Branch>,
    /// In the order in which they are tried.
    templates: Vec<(Template, Branch)>,
    endpoints: Vec<Endpoint>,
}

#[derive(Debug)]
struct Endpoint {
    index: usize,
    method: Method,
    names: Vec<&'static str>,
    selector: Selector,
    /// Whether the path is also found with a trailing slash added or taken away.
    ends_in_literal: bool,
}

impl Router {
    /// Takes any routes at all. Of two that cannot be told apart, the first is found.
    pub fn new(base_path: &str, operations: impl IntoIterator<Item = &'static Operation>) -> Self {
        let mut router = Self::default();
        for (index, operation) in operations.into_iter().enumerate() {
            let (path, selector) = Selector::split(operation.route);
            let mut names = Vec::new();
            let base = base_path
                .split('/')
                .filter(|text| !text.is_empty())
                .map(Segment::literal);
            let own = path.strip_prefix('/').unwrap_or(path).split('/');
            let segments: Vec<Segment> = base
                .chain(own.map(|text| Segment::parse(text, &mut names)))
                .collect();
            let ends_in_literal = matches!(segments.last(), Some(Segment::Literal(_)));
            let branch = segments.into_iter().fold(&mut router.root, Branch::child);
            let method = operation.method.clone();
            branch.endpoints.push(Endpoint {
                index,
                method,
                names,
                selector,
                ends_in_literal,
            });
        }
        router
    }

    /// HEAD finds the GET of a path that declares no HEAD.
    pub fn find(&self, method: &Method, uri: &Uri, headers: &HeaderMap) -> Match {
        let Some(path) = uri.path().strip_prefix('/') else {
            return Match::NotFound;
        };
        let mut search = Search {
            method,
            uri,
            headers,
            values: Vec::new(),
            refusing: Vec::new(),
            slash: Slash::AsSent,
        };
        let mut outcome = search.descend(&self.root, Some(path));
        if outcome.is_continue() && search.refusing.is_empty() {
            search.slash = Slash::Changed;
            let other = path
                .strip_suffix('/')
                .map_or_else(|| format!("{path}/"), str::to_owned);
            outcome = search.descend(&self.root, Some(&other));
        }
        outcome.break_value().unwrap_or_else(|| search.refusal())
    }
}

impl Branch {
    fn child(&mut self, segment: Segment) -> &mut Self {
        match segment {
            Segment::Literal(text) => self.literals.entry(text).or_default(),
            Segment::Template(template) => {
                let found = self
                    .templates
                    .binary_search_by(|(known, _)| known.rank().cmp(&template.rank()));
                let position = found.unwrap_or_else(|position| {
                    self.templates.insert(position, (template, Self::default()));
                    position
                });
                &mut self.templates[position].1
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Slash {
    AsSent,
    Changed,
}

/// A depth-first walk of the tree. It meets each branch at most once.
struct Search<'r> {
    method: &'r Method,
    uri: &'r Uri,
    headers: &'r HeaderMap,
    values: Vec<String>,
    /// The endpoints that have the path and another method.
    refusing: Vec<&'r Endpoint>,
    slash: Slash,
}

impl<'r> Search<'r> {
    fn descend(&mut self, branch: &'r Branch, path: Option<&str>) -> ControlFlow<Match> {
        let Some(path) = path else {
            return self.arrive(branch);
        };
        let (first, rest) = path
            .split_once('/')
            .map_or((path, None), |(first, rest)| (first, Some(rest)));
        if !branch.literals.is_empty()
            && let Ok(text) = percent_decode_str(first).decode_utf8()
            && let Some(child) = branch.literals.get(text.as_ref())
        {
            self.descend(child, rest)?;
        }
        for (template, child) in &branch.templates {
            let (text, rest) = if template.takes_rest() {
                (path, None)
            } else {
                (first, rest)
            };
            let before = self.values.len();
            if template.capture(text, &mut self.values) {
                self.descend(child, rest)?;
            }
            self.values.truncate(before);
        }
        ControlFlow::Continue(())
    }

    fn arrive(&mut self, branch: &'r Branch) -> ControlFlow<Match> {
        let slash = self.slash;
        let endpoints = branch
            .endpoints
            .iter()
            .filter(|end| slash == Slash::AsSent || end.ends_in_literal);
        let with = |method: &Method| {
            (endpoints.clone().filter(|end| end.method == method))
                .min_by_key(|end| end.selector.misfit(self.uri, self.headers))
        };
        let stand_in = || with(&Method::GET).filter(|_| self.method == Method::HEAD);
        if let Some(endpoint) = with(self.method).or_else(stand_in) {
            let parameters = endpoint
                .names
                .iter()
                .copied()
                .zip(self.values.drain(..))
                .chain(endpoint.selector.captures(self.uri))
                .collect();
            return ControlFlow::Break(Match::Found {
                index: endpoint.index,
                parameters: PathParameters(parameters),
            });
        }
        self.refusing.extend(endpoints);
        // OpenAPI gives a path without parameters precedence. Among templates, any with the method will do.
        if self.values.is_empty() && !self.refusing.is_empty() {
            return ControlFlow::Break(self.refusal());
        }
        ControlFlow::Continue(())
    }

    fn refusal(&self) -> Match {
        if self.refusing.is_empty() {
            return Match::NotFound;
        }
        let mut allowed = Vec::new();
        for endpoint in &self.refusing {
            let implied = (endpoint.method == Method::GET).then_some(Method::HEAD);
            for method in std::iter::once(endpoint.method.clone()).chain(implied) {
                if !allowed.contains(&method) {
                    allowed.push(method);
                }
            }
        }
        Match::WrongMethod {
            allowed,
            indexes: self.refusing.iter().map(|end| end.index).collect(),
        }
    }
}
