//! Lets `<`, `>` and `"` through in a query. Filters are typed with them, and hyper refuses them.
//!
//! No other byte may change, so this follows the framing of the requests on a connection. It need
//! only agree with hyper on what hyper accepts, since a refusal ends the connection.

#[cfg(any(test, feature = "fuzzing"))]
pub mod agreement;
#[cfg(test)]
mod tests;

use std::io::BufRead;

/// How much of a line is kept. No line that decides the framing needs more.
const LONGEST_LINE: usize = 128;

/// Rewrites the request lines in the bytes of one connection.
#[derive(Default)]
pub(super) struct RequestLines {
    part: Part,
    /// The start of a line that is not whole yet.
    line: Vec<u8>,
}

/// What the next byte belongs to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Part {
    /// A request line up to its query, or an empty line before it.
    #[default]
    Target,
    Query,
    Headers(Framing),
    /// With the number of bytes to come.
    Body(u64),
    ChunkSize,
    /// With the number of bytes to come, its line end included.
    Chunk(u64),
    Trailers,
    /// The framing is in doubt, so the rest of the connection passes as it is.
    Unknown,
}

/// What the headers so far say of the body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Framing {
    Length(u64),
    Chunked,
}

impl RequestLines {
    /// Takes the next bytes of the connection. Returns them anew if any had to be percent-encoded.
    pub fn escape(&mut self, bytes: &[u8]) -> Option<Vec<u8>> {
        let (mut escaped, mut copied, mut at) = (Vec::new(), 0, 0);
        while at < bytes.len() {
            let rest = &bytes[at..];
            at += match self.part {
                Part::Unknown => break,
                Part::Body(due) => self.skip(rest, due, Part::Body, Part::Target),
                Part::Chunk(due) => self.skip(rest, due, Part::Chunk, Part::ChunkSize),
                Part::Headers(_) | Part::ChunkSize | Part::Trailers => self.take(first_line(rest)),
                Part::Target | Part::Query => {
                    let line = first_line(rest);
                    for (index, byte) in (at..).zip(line) {
                        match byte {
                            b'?' => self.part = Part::Query,
                            b'<' | b'>' | b'"' if matches!(self.part, Part::Query) => {
                                escaped.extend(&bytes[copied..index]);
                                let code = percent_encoding::percent_encode_byte(*byte);
                                escaped.extend(code.bytes());
                                copied = index + 1;
                            }
                            _ => {}
                        }
                    }
                    self.take(line)
                }
            };
        }
        (copied > 0).then(|| [&escaped, &bytes[copied..]].concat())
    }

    /// Passes over as many of the `due` bytes as are there, and returns their number.
    fn skip(&mut self, bytes: &[u8], due: u64, within: fn(u64) -> Part, after: Part) -> usize {
        let taken = due.min(bytes.len() as u64);
        self.part = if taken < due {
            within(due - taken)
        } else {
            after
        };
        taken as usize
    }

    /// Takes a line, or as much of one as has come, and returns its length.
    fn take(&mut self, piece: &[u8]) -> usize {
        let mut line = &piece[..piece.len().min(LONGEST_LINE - self.line.len())];
        let is_ended = piece.ends_with(b"\n");
        if !is_ended || !self.line.is_empty() {
            self.line.extend(line);
            line = &self.line;
        }
        if is_ended {
            self.part = self.part.after(line).unwrap_or(Part::Unknown);
            self.line.clear();
        }
        piece.len()
    }
}

impl Part {
    /// What follows a line of this part. A line that was cut short lacks its end.
    fn after(self, line: &[u8]) -> Option<Self> {
        let is_empty = matches!(line, b"\r\n" | b"\n");
        Some(match self {
            Self::Target if is_empty => Self::Target,
            Self::Target | Self::Query => Self::Headers(Framing::Length(0)),
            Self::Headers(Framing::Length(length)) if is_empty => Self::Body(length),
            Self::Headers(Framing::Chunked) if is_empty => Self::ChunkSize,
            Self::Headers(framing) => Self::Headers(framing.with(line)?),
            Self::ChunkSize => {
                let size = line.strip_suffix(b"\r\n")?.split(|it| *it == b';').next()?;
                match number(size, 16)? {
                    0 => Self::Trailers,
                    size => Self::Chunk(size.checked_add(2)?),
                }
            }
            Self::Trailers if line.strip_suffix(b"\r\n")?.is_empty() => Self::Target,
            Self::Trailers => Self::Trailers,
            Self::Body(_) | Self::Chunk(_) | Self::Unknown => return None,
        })
    }
}

impl Framing {
    fn with(self, header: &[u8]) -> Option<Self> {
        let value_of = |name: &[u8]| {
            let (start, value) = header.split_at_checked(name.len())?;
            start.eq_ignore_ascii_case(name).then_some(value)
        };
        // hyper refuses a request whose last coding is any other.
        if self == Self::Chunked || value_of(b"transfer-encoding:").is_some() {
            return Some(Self::Chunked);
        }
        match value_of(b"content-length:") {
            Some(value) => number(value.strip_suffix(b"\n")?, 10).map(Self::Length),
            None => Some(self),
        }
    }
}

fn first_line(bytes: &[u8]) -> &[u8] {
    // This searches many bytes at once, which a token of a thousand is worth.
    let length = { bytes }.skip_until(b'\n');
    &bytes[..length.unwrap_or(bytes.len())]
}

fn number(digits: &[u8], radix: u32) -> Option<u64> {
    u64::from_str_radix(str::from_utf8(digits.trim_ascii()).ok()?, radix).ok()
}
