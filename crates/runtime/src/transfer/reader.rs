//! Splits the document of an import into records, holding only one at a time.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::EXTRAS_KEY;
use crate::database::CommandError;
use crate::schema::exact;

const SHAPE: &str = r#"the form is {"COLLECTION": [{…}, {…}], …}"#;

pub(super) enum Entry {
    /// The start of an array, which has the records that follow.
    Collection(String),
    Record(Value),
    Extras(Value),
}

pub(super) struct Reader<'s> {
    name: &'s str,
    input: Counting<BufReader<&'s File>>,
    state: State,
    /// The line on which the latest entry starts.
    pub(super) line: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Start,
    FirstKey,
    NextKey,
    FirstRecord,
    NextRecord,
    /// NDJSON, which has nothing but records.
    Lines,
}

impl<'s> Reader<'s> {
    pub(super) fn new(name: &'s str, file: &'s File) -> Self {
        Self {
            name,
            input: Counting {
                inner: BufReader::with_capacity(1 << 16, file),
                text: Vec::new(),
                bytes: 0,
                line: 1,
                column: 0,
            },
            state: State::Start,
            line: 1,
        }
    }

    pub(super) fn of_lines(self) -> Self {
        let state = State::Lines;
        Self { state, ..self }
    }

    pub(super) fn bytes_read(&self) -> u64 {
        self.input.bytes
    }

    /// The next entry, until the document ends.
    pub(super) fn entry(&mut self) -> Result<Option<Entry>, CommandError> {
        use State::*;
        loop {
            let state = self.state;
            match state {
                Start => {
                    self.expect(b'{', "`{`").map_err(|error| {
                        CommandError::new(format!("{error}. For CSV, pass --collection"))
                    })?;
                    self.state = FirstKey;
                }
                FirstKey | NextKey if self.take(b'}')? => {
                    return match self.peek()? {
                        None => Ok(None),
                        found => Err(self.unexpected("the end of the file", found)),
                    };
                }
                FirstRecord | NextRecord if self.take(b']')? => self.state = NextKey,
                NextKey => return self.expect(b',', "`,` or `}`").and_then(|()| self.member()),
                FirstKey => return self.member(),
                NextRecord => return self.expect(b',', "`,` or `]`").and_then(|()| self.record()),
                Lines if self.peek()?.is_none() => return Ok(None),
                FirstRecord | Lines => return self.record(),
            }
        }
    }

    fn member(&mut self) -> Result<Option<Entry>, CommandError> {
        let key: String = self.value(b'"', "the name of a collection, in double quotes")?;
        self.expect(b':', "`:`")?;
        if key == EXTRAS_KEY {
            self.state = State::NextKey;
            return Ok(Some(Entry::Extras(self.value(b'{', "an object")?)));
        }
        self.expect(b'[', "an array of records")?;
        self.state = State::FirstRecord;
        Ok(Some(Entry::Collection(key)))
    }

    fn record(&mut self) -> Result<Option<Entry>, CommandError> {
        if self.state != State::Lines {
            self.state = State::NextRecord;
        }
        let mut record = self.value(b'{', "a record")?;
        if let std::borrow::Cow::Owned(marked) = exact::marked(&self.input.text) {
            record = serde_json::from_slice(&marked).map_err(crate::Error::from)?;
        }
        Ok(Some(Entry::Record(record)))
    }

    /// Reads a string or an object. The parser needs no byte beyond the end of either.
    fn value<T: DeserializeOwned>(&mut self, first: u8, wanted: &str) -> Result<T, CommandError> {
        match self.peek()? {
            Some(found) if found == first => self.line = self.input.line,
            found => return Err(self.unexpected(wanted, found)),
        }
        self.input.text.clear();
        if let Some(value) = self.input.buffered() {
            return Ok(value);
        }
        T::deserialize(&mut serde_json::Deserializer::from_reader(&mut self.input)).map_err(
            |error| {
                // The parser counts lines from where it began.
                let text = error.to_string();
                let cause = text
                    .rsplit_once(" at line ")
                    .map_or(&*text, |(cause, _)| cause);
                match cause {
                    "invalid unicode code point" => {
                        self.error(0, "this is not UTF-8; save the file as UTF-8")
                    }
                    _ if error.is_eof() => self.error(0, "the file ends in the middle of a record"),
                    _ => self.error(0, &format!("this is not JSON: {cause}")),
                }
            },
        )
    }

    fn expect(&mut self, byte: u8, wanted: &str) -> Result<(), CommandError> {
        if self.take(byte)? {
            return Ok(());
        }
        let found = self.peek()?;
        Err(self.unexpected(wanted, found))
    }

    fn take(&mut self, byte: u8) -> Result<bool, CommandError> {
        let is_next = self.peek()? == Some(byte);
        if is_next {
            self.input.skip(byte);
        }
        Ok(is_next)
    }

    /// The next byte that is not white space.
    fn peek(&mut self) -> Result<Option<u8>, CommandError> {
        loop {
            match self
                .input
                .inner
                .fill_buf()
                .map(|bytes| bytes.first().copied())
            {
                Ok(Some(byte @ (b' ' | b'\t' | b'\r' | b'\n'))) => self.input.skip(byte),
                Ok(next) => return Ok(next),
                Err(error) => return Err(self.error(0, &error.to_string())),
            }
        }
    }

    fn unexpected(&self, wanted: &str, found: Option<u8>) -> CommandError {
        let found = match found {
            None => "the end of the file".to_owned(),
            Some(byte) if byte.is_ascii_graphic() => format!("`{}`", char::from(byte)),
            Some(byte) => format!("the byte {byte:#04x}"),
        };
        let shape = match self.state {
            State::Lines => "each line is one {…}",
            _ => SHAPE,
        };
        self.error(1, &format!("expected {wanted}, and found {found}; {shape}"))
    }

    /// An error about the latest entry.
    pub(super) fn refusal(&self, message: &str) -> CommandError {
        CommandError::new(format!("{}:{}: {message}", self.name, self.line))
    }

    /// An error at the latest character, or so many `ahead` of it.
    fn error(&self, ahead: u64, message: &str) -> CommandError {
        let (line, column) = (self.input.line, self.input.column + ahead);
        CommandError::new(format!("{}:{line}:{column}: {message}", self.name))
    }
}

/// Knows the place of the last byte that was read through it.
struct Counting<R> {
    inner: R,
    /// What the JSON parser has read of the latest value.
    text: Vec<u8>,
    bytes: u64,
    line: u64,
    column: u64,
}

impl<R: BufRead> Counting<R> {
    /// Reads a sound value that lies whole in the buffer, which is much quicker than byte by byte.
    fn buffered<T: DeserializeOwned>(&mut self) -> Option<T> {
        let buffer = self.inner.fill_buf().ok()?;
        let mut values = serde_json::Deserializer::from_slice(buffer).into_iter();
        let value = values.next()?.ok()?;
        self.text.extend(&buffer[..values.byte_offset()]);
        self.inner.consume(self.text.len());
        for at in 0..self.text.len() {
            self.count(self.text[at]);
        }
        Some(value)
    }

    fn skip(&mut self, byte: u8) {
        self.inner.consume(1);
        self.count(byte);
    }

    fn count(&mut self, byte: u8) {
        self.bytes += 1;
        match byte {
            b'\n' => (self.line, self.column) = (self.line + 1, 0),
            // It continues a character of UTF-8.
            0x80..=0xbf => {}
            _ => self.column += 1,
        }
    }
}

/// One byte at a time is all that the JSON parser asks for.
impl<R: BufRead> Read for Counting<R> {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (Some(&byte), Some(slot)) = (self.inner.fill_buf()?.first(), buffer.first_mut()) else {
            return Ok(0);
        };
        *slot = byte;
        self.text.push(byte);
        self.skip(byte);
        Ok(1)
    }
}
