//! The JSON of a computed member, prepared once for a request and filled in for each resource.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

/// What must be escaped in one segment of a URL's path.
pub const SEGMENT: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// JSON text with gaps for the id of a resource.
#[derive(Clone, Debug, Default)]
pub struct Stencil {
    pieces: Vec<Piece>,
}

#[derive(Clone, Debug)]
enum Piece {
    Json(String),
    Id,
    IfDeletable(Stencil),
}

/// What follows the outermost collection in the URL of a resource.
pub(super) enum Place<'i> {
    Id(&'i str),
    /// As it stands in a JSON string.
    Json(String),
}

impl Place<'_> {
    #[inline]
    pub fn write(&self, out: &mut Vec<u8>) {
        match self {
            Self::Id(id) if id.bytes().all(|it| it.is_ascii_digit()) => {
                out.extend_from_slice(id.as_bytes())
            }
            Self::Id(id) => utf8_percent_encode(id, SEGMENT)
                .for_each(|part| out.extend_from_slice(part.as_bytes())),
            Self::Json(json) => out.extend_from_slice(json.as_bytes()),
        }
    }
}

impl Stencil {
    /// Adds JSON text as it is.
    #[must_use]
    pub fn json(mut self, json: &str) -> Self {
        match self.pieces.last_mut() {
            Some(Piece::Json(last)) => last.push_str(json),
            _ => self.pieces.push(Piece::Json(json.to_owned())),
        }
        self
    }

    /// Adds a JSON string.
    #[must_use]
    pub fn string(self, text: &str) -> Self {
        self.json(&quoted(text))
    }

    /// Adds a JSON string that has the resource's id, as a path segment, between two texts.
    #[must_use]
    pub fn url(self, before: &str, after: &str) -> Self {
        let (before, after) = (quoted(before), quoted(after));
        let mut stencil = self.json(&before[..before.len() - 1]);
        stencil.pieces.push(Piece::Id);
        stencil.json(&after[1..])
    }

    /// Adds a part that is left out for a resource that others keep from being deleted.
    #[must_use]
    pub fn if_deletable(mut self, part: Self) -> Self {
        self.pieces.push(Piece::IfDeletable(part));
        self
    }

    /// Writes the member's value for one resource.
    pub fn write(&self, out: &mut Vec<u8>, id: &str, deletable: bool) {
        self.fill(out, &Place::Id(id), deletable);
    }

    pub(super) fn fill(&self, out: &mut Vec<u8>, place: &Place<'_>, deletable: bool) {
        for piece in &self.pieces {
            match piece {
                Piece::Json(json) => out.extend_from_slice(json.as_bytes()),
                Piece::Id => place.write(out),
                Piece::IfDeletable(part) if deletable => part.fill(out, place, deletable),
                Piece::IfDeletable(_) => {}
            }
        }
    }
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::Stencil;

    fn filled(stencil: &Stencil, id: &str, deletable: bool) -> Value {
        let mut out = Vec::new();
        stencil.write(&mut out, id, deletable);
        serde_json::from_slice(&out).unwrap()
    }

    #[test]
    fn text_and_ids_stay_text() {
        let stencil = Stencil::default().url("/a\"b/", "/c\\");
        assert_eq!(filled(&stencil, "x/\"y", true), "/a\"b/x%2F%22y/c\\");
    }

    #[test]
    fn a_part_depends_on_whether_the_resource_can_be_deleted() {
        let delete = Stencil::default().json(",").url("/things/", "");
        let start = Stencil::default().json("[").string("always");
        let stencil = start.if_deletable(delete).json("]");
        assert_eq!(filled(&stencil, "7", true), json!(["always", "/things/7"]));
        assert_eq!(filled(&stencil, "7", false), json!(["always"]));
    }
}
