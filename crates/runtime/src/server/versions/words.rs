//! The names and URLs of one version in errors and headers, as another has them.

use http::header::{CONTENT_LOCATION, LINK, LOCATION};
use http::{HeaderMap, HeaderValue};

use crate::api::Operation;
use crate::error::Error;
use crate::resource::{FieldKind, Resource};
use crate::schema::pointer;
use crate::store::url;
use crate::version::Lens;

/// The URL of an item, or of a relationship of it, in the other version.
pub(super) fn moved(lens: Lens, url: &str) -> Option<String> {
    let resources = lens.from.resources.iter().zip(lens.to.resources);
    let mut candidates = resources.filter(|(from, _)| url.contains(from.root_path()));
    candidates.find_map(|(&from, &to)| {
        let fields = from.fields.iter().zip(to.fields);
        let segments = fields.filter_map(|(own, other)| match (&own.kind, &other.kind) {
            (FieldKind::ToMany(own), FieldKind::ToMany(other)) => {
                Some((Some(own.segment), Some(other.segment)))
            }
            _ => None,
        });
        let mut segments = [(None, None)].into_iter().chain(segments);
        segments.find_map(|(own, other)| url::moved(url, (from, own), (to, other)))
    })
}

/// Keeps the URLs that a handler has put into headers within the client's version.
pub(super) fn move_links(lens: Lens, headers: &mut HeaderMap) {
    for (name, value) in headers.iter_mut() {
        let Ok(text) = value.to_str() else { continue };
        let text = if name == LOCATION || name == CONTENT_LOCATION {
            moved_anywhere(lens, text)
        } else if name == LINK {
            let links = text.split('<').map(|link| match link.split_once('>') {
                Some((url, rest)) => format!("{}>{rest}", moved_anywhere(lens, url)),
                None => link.to_owned(),
            });
            Vec::from_iter(links).join("<")
        } else {
            continue;
        };
        if let Ok(moved) = HeaderValue::try_from(text) {
            *value = moved;
        }
    }
}

/// As [`moved`], also for a collection or another route.
fn moved_anywhere(lens: Lens, url: &str) -> String {
    let (whole, query) = url.split_at(url.find(['?', '#']).unwrap_or(url.len()));
    let after_scheme = whole.find("://").map_or(0, |at| at + 3);
    let (origin, path) = whole.split_at(
        whole[after_scheme..]
            .find('/')
            .map_or(whole.len(), |at| at + after_scheme),
    );
    let collections =
        (lens.from.resources.iter().zip(lens.to.resources)).map(|(from, to)| (from.path, to.path));
    let mut prefixes = collections.chain([(lens.from.base_path, lens.to.base_path)]);
    let swapped = || {
        prefixes.find_map(|(from, to)| {
            let rest = path.strip_prefix(from)?;
            (rest.is_empty() || rest.starts_with('/')).then(|| format!("{origin}{to}{rest}"))
        })
    };
    let moved = moved(lens, whole).or_else(swapped);
    moved.map_or_else(|| url.to_owned(), |moved| moved + query)
}

/// The error of an operation of `lens.from`. Messages have members, pointers and paths in backticks.
pub(super) fn reworded(lens: Lens, operation: &Operation, error: Error) -> Error {
    let stored = operation.stored.as_ref();
    let path = |path: &str| {
        let renamed = stored.and_then(|stored| {
            let wrapper = stored
                .wrapper
                .map_or(String::new(), |it| pointer::child("", it));
            let subject = stored.subject();
            let mut fields = subject
                .fields
                .iter()
                .copied()
                .chain(subject.aliases.iter().map(|it| it.0));
            fields.find_map(|field| {
                let rest = path.strip_prefix(&pointer::child(&wrapper, field.name))?;
                let at = pointer::child(&wrapper, lens.field(subject, field).name);
                (rest.is_empty() || rest.starts_with('/')).then(|| at + rest)
            })
        });
        renamed.unwrap_or_else(|| path.to_owned())
    };
    let text = |text: &str| {
        let pieces = Vec::from_iter(text.split('`'));
        // A member is one of the resources that the text speaks of, or else of the operation's.
        let named = lens.from.resources.iter().copied();
        let is_named = |it: &&Resource| {
            pieces
                .iter()
                .step_by(2)
                .any(|prose| words(prose).any(|word| word == it.name))
        };
        let own = stored
            .into_iter()
            .flat_map(|it| [it.subject(), it.resource]);
        let resources = Vec::from_iter(own.chain(named.filter(is_named)));
        let piece = |(index, piece): (usize, &&str)| match index % 2 {
            0 => words(piece).map(|word| resource_name(lens, word)).collect(),
            _ if pieces[index - 1].ends_with(" id ") => (*piece).to_owned(),
            _ if piece.starts_with('/') => moved(lens, piece).unwrap_or_else(|| path(piece)),
            _ => {
                let mut fields = resources.iter();
                let field = fields.find_map(|it| Some(lens.field(it, it.field(piece)?)));
                field.map_or(*piece, |it| it.name).to_owned()
            }
        };
        Vec::from_iter(pieces.iter().enumerate().map(piece)).join("`")
    };
    error.reworded(text, path)
}

/// The words of a text, and each character between them.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let is_break = |character: char| !character.is_alphanumeric() && character != '_';
    text.split_inclusive(is_break).flat_map(move |piece| {
        let (word, rest) = piece.split_at(piece.trim_end_matches(is_break).len());
        [word, rest]
    })
}

fn resource_name(lens: Lens, word: &str) -> &str {
    let mut resources = lens.from.resources.iter().zip(lens.to.resources);
    resources
        .find(|it| it.0.name == word)
        .map_or(word, |it| it.1.name)
}
