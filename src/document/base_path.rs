//! Finds the base path: the part of every URL that comes before the routes.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::Node;

/// What a client encodes in a path, beside all that is not ASCII.
const NOT_IN_PATHS: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'`')
    .add(b'{')
    .add(b'}');

#[derive(Debug, Default)]
pub(super) struct BasePath {
    /// The server's path, as a client sends it, followed by `shared`.
    pub full: String,
    /// The part that is written at the start of every key of `paths`.
    pub shared: String,
}

impl BasePath {
    pub fn of(root: Node<'_>) -> Self {
        let urls: Vec<_> = root.items_of("servers").filter_map(server_url).collect();
        let paths = || urls.iter().map(|url| url_path(url));
        let server = paths()
            .find(|path| path.split('/').any(is_version))
            .or_else(|| paths().next())
            .unwrap_or_default();
        let shared = if server.split('/').any(is_version) {
            ""
        } else {
            versioned_prefix(root).unwrap_or_default()
        };
        let slash = if server.is_empty() || server.starts_with('/') {
            ""
        } else {
            "/"
        };
        let server = utf8_percent_encode(server, NOT_IN_PATHS);
        Self {
            full: format!("{slash}{server}{shared}"),
            shared: shared.to_owned(),
        }
    }

    pub fn route<'p>(&self, path: &'p str) -> &'p str {
        path.strip_prefix(&self.shared)
            .map_or(path, |route| if route.is_empty() { "/" } else { route })
    }
}

/// The literal prefix, up to and including a version, that all paths share. A shared prefix with no
/// version in it is more likely a collection's name than a base path.
fn versioned_prefix(root: Node<'_>) -> Option<&str> {
    let mut paths = root
        .entries_of("paths")
        .map(|(path, _)| path)
        .filter(|path| path.starts_with('/'));
    let first = paths.next()?;
    let literal = first
        .split('/')
        .take_while(|segment| !segment.contains('{'));
    let count = literal.clone().position(is_version)? + 1;
    let prefix = &first[..literal.take(count).map(str::len).sum::<usize>() + count - 1];
    let shares = |path: &str| {
        path.strip_prefix(prefix)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    };
    paths.all(shares).then_some(prefix)
}

/// Whether a path segment is `v` and a whole number.
pub fn is_version(segment: &str) -> bool {
    segment.strip_prefix('v').is_some_and(|digits| {
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    })
}

/// The URL of a Server Object, with each variable replaced by its default.
pub fn server_url(server: Node<'_>) -> Option<String> {
    let mut pieces = server.text("url")?.split('{');
    let mut url = pieces.next()?.to_owned();
    for piece in pieces {
        let default =
            |(name, rest)| Some((server.get("variables")?.get(name)?.text("default")?, rest));
        let (value, rest) = piece
            .split_once('}')
            .and_then(default)
            .unwrap_or(("{", piece));
        url.extend([value, rest]);
    }
    Some(url)
}

/// The path of an absolute or relative URL, without a trailing slash.
pub fn url_path(url: &str) -> &str {
    let url = url.split(['?', '#']).next().unwrap_or_default().trim();
    let after_scheme = url
        .split_once("://")
        .map(|(_, rest)| rest)
        .or_else(|| url.strip_prefix("//"));
    let starts_with_host = |url: &&str| {
        url.split('/')
            .next()
            .is_some_and(|first| first.contains(['.', ':', '{']))
    };
    let path = match after_scheme.or(Some(url).filter(starts_with_host)) {
        Some(rest) => rest.find('/').map_or("", |slash| &rest[slash..]),
        None => url,
    };
    path.trim_end_matches('/')
}
