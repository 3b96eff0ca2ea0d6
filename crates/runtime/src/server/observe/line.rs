//! One line of the log, as JSON or as `key=value` text. No value can break out of its place.

use jiff::Timestamp;
use tracing::Level;

use crate::types::escapes::write_string;
use crate::visit::with_second_text;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(in crate::server) enum Format {
    Text,
    Json,
}

pub(super) struct Line<'a> {
    bytes: &'a mut Vec<u8>,
    format: Format,
}

impl<'a> Line<'a> {
    pub fn begin(
        bytes: &'a mut Vec<u8>,
        format: Format,
        time: Timestamp,
        level: Level,
        message: &str,
    ) -> Self {
        let mut line = Self { bytes, format };
        match format {
            Format::Json => {
                line.push(&["{\"time\":\""]);
                line.push_time(time);
                line.push(&["\",\"level\":\"", level.as_str(), "\",\"message\":"]);
                line.push_quoted(message);
            }
            Format::Text => {
                line.push_time(time);
                line.push(&[" ", level.as_str(), " "]);
                if message.contains(char::is_control) {
                    line.push_quoted(message)
                } else {
                    line.push(&[message])
                }
            }
        }
        line
    }

    pub fn text(&mut self, key: &str, value: &str) {
        let is_bare = |byte: u8| byte.is_ascii_graphic() && byte != b'"';
        self.push_key(key);
        if self.format == Format::Text && !value.is_empty() && value.bytes().all(is_bare) {
            self.push(&[value]);
        } else {
            self.push_quoted(value);
        }
    }

    pub fn number(&mut self, key: &str, value: impl itoa::Integer) {
        self.push_key(key);
        self.push(&[itoa::Buffer::new().format(value)]);
    }

    pub fn end(mut self) {
        self.push(&[if self.format == Format::Json {
            "}\n"
        } else {
            "\n"
        }]);
    }

    /// Keys are written in the program, and need no escaping.
    #[inline]
    fn push_key(&mut self, key: &str) {
        match self.format {
            Format::Json => self.push(&[",\"", key, "\":"]),
            Format::Text => self.push(&[" ", key, "="]),
        }
    }

    fn push_quoted(&mut self, text: &str) {
        write_string(self.bytes, text);
    }

    fn push_time(&mut self, time: Timestamp) {
        with_second_text(time, |text| self.push(&[text.trim_end_matches('Z'), "."]));
        let mut digits = itoa::Buffer::new();
        self.push(&[
            &digits.format(1000 + time.subsec_millisecond().unsigned_abs())[1..],
            "Z",
        ]);
    }

    #[inline]
    fn push(&mut self, pieces: &[&str]) {
        for piece in pieces {
            self.bytes.extend_from_slice(piece.as_bytes());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(format: Format) -> String {
        let mut bytes = Vec::new();
        let time = Timestamp::from_millisecond(86_400_007).unwrap();
        let mut line = Line::begin(&mut bytes, format, time, Level::WARN, "odd");
        line.text("a", "x\n\"y\"");
        line.text("b", "/z");
        line.number("n", 4);
        line.end();
        String::from_utf8(bytes).unwrap()
    }

    #[test]
    fn values_stay_on_their_line() {
        assert_eq!(
            line(Format::Text),
            "1970-01-02T00:00:00.007Z WARN odd a=\"x\\n\\\"y\\\"\" b=/z n=4\n"
        );
        let json = r#"{"time":"1970-01-02T00:00:00.007Z","level":"WARN","message":"odd","a":"x\n\"y\"","b":"/z","n":4}"#;
        assert_eq!(line(Format::Json), format!("{json}\n"));
    }
}
