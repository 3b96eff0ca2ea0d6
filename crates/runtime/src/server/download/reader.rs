//! Walks the JSON of a page, and gives each value as it is written.
//!
//! Through serde this took more than to read the rows. So plain strings, whole numbers and
//! booleans are measured here, and only the rest is left to it.

use std::borrow::Cow;

use serde::de::IgnoredAny;

use crate::error::{Error, Result};
use crate::types::escapes::{IN_JSON, plain_length};

#[derive(Clone, Copy)]
pub(super) struct Reader<'j> {
    json: &'j str,
    at: usize,
}

/// A value without its quotes.
pub(super) struct Bare<'j> {
    pub text: &'j str,
    pub is_string: bool,
}

impl<'j> Reader<'j> {
    pub fn new(json: &'j str) -> Self {
        Self { json, at: 0 }
    }

    /// Reads an array. `item` must read one value.
    pub fn items(&mut self, item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.list(*b"[]", item)
    }

    /// Reads an object, or null. `member` must read one name and one value.
    pub fn members(&mut self, member: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        match self.peek() {
            Some(b'n') => self.value().map(drop),
            _ => self.list(*b"{}", member),
        }
    }

    pub fn name(&mut self) -> Result<Cow<'j, str>> {
        let is_string = self.peek() == Some(b'"');
        let name = match is_string.then(|| self.bare(IN_JSON)).flatten() {
            Some(name) => Cow::Borrowed(name.text),
            None => Cow::Owned(serde_json::from_str(self.value()?)?),
        };
        self.expect(b':').map(|()| name)
    }

    /// Passes over this very text, if it comes next.
    #[inline]
    pub fn skip_text(&mut self, text: &str) -> bool {
        let is_next = self.rest().starts_with(text.as_bytes());
        self.at += if is_next { text.len() } else { 0 };
        is_next
    }

    /// The JSON of the next value.
    pub fn value(&mut self) -> Result<&'j str> {
        self.peek();
        let mut values = serde_json::Deserializer::from_slice(self.rest()).into_iter();
        let IgnoredAny = values.next().ok_or_else(malformed)??;
        let start = self.at;
        self.at += values.byte_offset();
        Ok(&self.json[start..self.at])
    }

    /// Reads the next value if it is a whole number, a boolean, or a string that has no escapes and
    /// none of `unwanted`, which must include [`IN_JSON`].
    #[inline(always)]
    pub fn bare<const N: usize>(&mut self, unwanted: [u8; N]) -> Option<Bare<'j>> {
        let rest = self.rest();
        let (quote, length) = match rest {
            [b'"', inside @ ..] => {
                let length = plain_length(inside, unwanted);
                (inside.get(length) == Some(&b'"')).then_some((1, length))?
            }
            [b't', b'r', b'u', b'e', ..] => (0, 4),
            [b'f', b'a', b'l', b's', b'e', ..] => (0, 5),
            [b'1'..=b'9', ..] => {
                let length = rest.iter().position(|it| !it.is_ascii_digit())?;
                matches!(rest[length], b',' | b'}').then_some((0, length))?
            }
            _ => return None,
        };
        let start = self.at + quote;
        self.at = start + length + quote;
        Some(Bare {
            text: &self.json[start..start + length],
            is_string: quote > 0,
        })
    }

    fn list(
        &mut self,
        [opening, closing]: [u8; 2],
        mut entry: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.expect(opening)?;
        let mut has_more = self.peek() != Some(closing);
        while has_more {
            entry(self)?;
            has_more = self.skip(b',');
        }
        self.expect(closing)
    }

    #[inline]
    fn expect(&mut self, byte: u8) -> Result<()> {
        self.skip(byte).then_some(()).ok_or_else(malformed)
    }

    #[inline]
    fn skip(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    /// The next byte that is no white space.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.json.as_bytes().get(self.at)? {
                byte if byte <= b' ' && byte.is_ascii_whitespace() => self.at += 1,
                byte => return Some(byte),
            }
        }
    }

    fn rest(&self) -> &'j [u8] {
        &self.json.as_bytes()[self.at..]
    }
}

#[cold]
fn malformed() -> Error {
    Error::internal("a page must be a JSON array of objects")
}

#[cfg(test)]
mod tests {
    use serde_json::{Map, Value};

    use super::*;

    const PAGE: &str = r#"[{"a":"é, ü","b\"":"x\ny\u00e9\\","c":12,"d":-1.5e3,"e":7},null,{},
        { "f" : [1, {"g": "]"}] , "h": {"i": null}, "j": true, "k": false, "l": null, "m": 10 } ]"#;

    fn ours(page: &str) -> Option<Vec<Map<String, Value>>> {
        let mut rows = Vec::new();
        let read = Reader::new(page).items(|json| {
            let mut row = Map::new();
            json.members(|json| {
                let name = json.name()?;
                let value = match json.bare(IN_JSON) {
                    Some(bare) if bare.is_string => bare.text.into(),
                    Some(bare) => serde_json::from_str(bare.text)?,
                    None => serde_json::from_str(json.value()?)?,
                };
                row.insert(name.into_owned(), value);
                Ok(())
            })?;
            rows.push(row);
            Ok(())
        });
        read.ok().map(|()| rows)
    }

    fn serdes(page: &str) -> Option<Vec<Map<String, Value>>> {
        let mut pages = serde_json::Deserializer::from_str(page).into_iter::<Vec<Option<_>>>();
        let rows = pages.next()?.ok()?.into_iter();
        Some(rows.map(Option::unwrap_or_default).collect())
    }

    #[test]
    fn it_reads_and_refuses_what_serde_does() {
        assert_eq!(ours(PAGE).unwrap().len(), 4);
        for (at, letter) in PAGE.char_indices() {
            let (before, after) = (&PAGE[..at], &PAGE[at + letter.len_utf8()..]);
            assert_eq!(ours(before), None, "{before}");
            for other in ["", "\"", "\\", ",", "}", " ", "\n", "=", "é", "1"] {
                let page = [before, other, after].concat();
                assert_eq!(ours(&page), serdes(&page), "{page}");
            }
        }
    }
}
