//! Writes envelopes around JSON that is already text, and indents such text.

use serde::Serialize;

use crate::types::escapes::write_string;

/// The members of a JSON object that is being written. Names are ours, and need no escapes.
pub(super) struct Object<'a> {
    out: &'a mut Vec<u8>,
    empty: bool,
}

impl Object<'_> {
    /// Writes an object with the members that `fill` adds.
    pub fn write(out: &mut Vec<u8>, fill: impl FnOnce(&mut Object<'_>)) {
        out.push(b'{');
        fill(&mut Object { out, empty: true });
        out.push(b'}');
    }

    pub fn raw(&mut self, name: &str, json: &[u8]) {
        self.name(name).extend_from_slice(json);
    }

    pub fn text(&mut self, name: &str, text: &str) {
        write_string(self.name(name), text);
    }

    /// For values that cannot fail to serialise: text, numbers and JSON values.
    pub fn value(&mut self, name: &str, value: &(impl Serialize + ?Sized)) {
        let out = self.name(name);
        if serde_json::to_writer(&mut *out, value).is_err() {
            out.extend_from_slice(b"null");
        }
    }

    /// Adds the member if it has both a name and a value.
    pub fn optional(&mut self, name: Option<&str>, value: Option<impl Serialize>) {
        if let (Some(name), Some(value)) = (name, value) {
            self.value(name, &value);
        }
    }

    pub fn object(&mut self, name: &str, fill: impl FnOnce(&mut Object<'_>)) {
        Object::write(self.name(name), fill);
    }

    fn name(&mut self, name: &str) -> &mut Vec<u8> {
        if !std::mem::take(&mut self.empty) {
            self.out.push(b',');
        }
        self.out.push(b'"');
        self.out.extend_from_slice(name.as_bytes());
        self.out.extend_from_slice(b"\":");
        self.out
    }
}

/// The same JSON with a line for each value. Numbers and strings keep their very bytes.
pub(super) fn indented(json: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(json.len() * 3 / 2);
    let mut depth = 0_usize;
    let mut rest = json;
    while let Some(&byte) = rest.first() {
        let length = if byte == b'"' { string_length(rest) } else { 1 };
        let token;
        (token, rest) = rest.split_at(length);
        match byte {
            b'{' | b'[' => {
                depth += 1;
                out.push(byte);
                new_line(&mut out, depth);
            }
            b'}' | b']' => {
                depth = depth.saturating_sub(1);
                out.truncate(out.trim_ascii_end().len());
                if !matches!(out.last(), Some(b'{' | b'[')) {
                    new_line(&mut out, depth);
                }
                out.push(byte);
            }
            b',' => {
                out.push(byte);
                new_line(&mut out, depth);
            }
            b':' => out.extend_from_slice(b": "),
            _ if byte.is_ascii_whitespace() => {}
            _ => out.extend_from_slice(token),
        }
    }
    out.push(b'\n');
    out
}

/// The length, with both quotes, of the string that `json` starts with.
fn string_length(json: &[u8]) -> usize {
    let mut at = 1;
    while let Some(&byte) = json.get(at) {
        match byte {
            b'"' => return at + 1,
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
    json.len()
}

fn new_line(out: &mut Vec<u8>, depth: usize) {
    out.push(b'\n');
    out.resize(out.len() + 2 * depth, b' ');
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn an_object_has_commas_between_its_members() {
        let mut out = Vec::new();
        Object::write(&mut out, |object| {
            object.optional(Some("absent"), None::<u8>);
            object.object("empty", |_| {});
            object.value("text", "a\"b");
            object.raw("data", b"[1]");
        });
        assert_eq!(out, br#"{"empty":{},"text":"a\"b","data":[1]}"#);
    }

    #[test]
    fn indenting_agrees_with_serde_and_can_be_repeated() {
        let value = json!({"a": [], "b": {}, "c": [1.5, {"d": "{[,: \\\" ]}\\"}, [[]]], "{": "["});
        let expected = format!("{value:#}\n").into_bytes();
        assert_eq!(indented(value.to_string().as_bytes()), expected);
        assert_eq!(indented(&expected), expected);
    }
}
