//! Walks the JSON of a page, and gives each value as it is written.
//!
//! Through serde this took more than to read the rows. So strings, whole numbers and words are
//! measured here, and only the rest is left to it.

use std::borrow::Cow;

use serde::de::IgnoredAny;

use crate::error::{Error, Result};
use crate::types::escapes::{IN_JSON, plain_length};

pub(super) struct Reader<'j> {
    json: &'j str,
    at: usize,
}

impl<'j> Reader<'j> {
    pub fn new(json: &'j str) -> Self {
        Self { json, at: 0 }
    }

    /// Reads an array. `item` must read one value.
    pub fn items(&mut self, item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.list(*b"[]", item)
    }

    /// Reads an object, or null. `member` is given a name, and must read one value.
    pub fn members(&mut self, mut member: impl FnMut(&str, &mut Self) -> Result<()>) -> Result<()> {
        if self.peek() == Some(b'n') {
            return self.value().map(drop);
        }
        self.list(*b"{}", |json| {
            let name = match json.plain_string() {
                Some(name) => Cow::Borrowed(&name[1..name.len() - 1]),
                None => Cow::Owned(serde_json::from_str(json.value()?)?),
            };
            json.expect(b':')?;
            member(&name, json)
        })
    }

    /// The JSON of the next value.
    #[inline]
    pub fn value(&mut self) -> Result<&'j str> {
        self.plain_string().map_or_else(|| self.other(), Ok)
    }

    /// The next value, if it is a string without escapes.
    #[inline]
    fn plain_string(&mut self) -> Option<&'j str> {
        self.peek().filter(|first| *first == b'"')?;
        let inside = &self.rest()[1..];
        let length = plain_length(inside, IN_JSON);
        (inside.get(length) == Some(&b'"')).then(|| self.take(length + 2))
    }

    fn other(&mut self) -> Result<&'j str> {
        let rest = self.rest();
        let digits = rest.iter().take_while(|it| it.is_ascii_digit()).count();
        let length = match rest {
            [b'n', b'u', b'l', b'l', ..] | [b't', b'r', b'u', b'e', ..] => 4,
            [b'f', b'a', b'l', b's', b'e', ..] => 5,
            _ if digits > 0 && matches!(rest.get(digits), Some(b',' | b'}')) => digits,
            _ => {
                let mut values = serde_json::Deserializer::from_slice(rest).into_iter();
                let IgnoredAny = values.next().ok_or_else(malformed)??;
                values.byte_offset()
            }
        };
        Ok(self.take(length))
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

    #[inline]
    fn take(&mut self, length: usize) -> &'j str {
        self.at += length;
        &self.json[self.at - length..self.at]
    }
}

/// The text of a string that [`Reader::value`] gave.
pub(super) fn text_of(json: &str) -> Result<Cow<'_, str>> {
    let inside = &json[1..json.len() - 1];
    Ok(
        match plain_length(inside.as_bytes(), IN_JSON) == inside.len() {
            true => Cow::Borrowed(inside),
            false => Cow::Owned(serde_json::from_str(json)?),
        },
    )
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
            json.members(|name, json| {
                let value = match json.value()? {
                    text if text.starts_with('"') => text_of(text)?.into(),
                    other => serde_json::from_str(other)?,
                };
                row.insert(name.to_owned(), value);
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
