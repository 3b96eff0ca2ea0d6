//! Turns a file's bytes into text, and edited text back into bytes of the same encoding.

use encoding_rs::WINDOWS_1252;

/// How a file was saved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Encoding {
    charset: Charset,
    byte_order_mark: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Charset {
    #[default]
    Utf8,
    Utf16(Order),
    Utf32(Order),
    Windows1252,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Order {
    Little,
    Big,
}

const MARK: char = '\u{feff}';

impl Encoding {
    /// Whether the file did not say what it is, so that its characters beyond ASCII may be misread.
    pub fn is_guessed(self) -> bool {
        self.charset == Charset::Windows1252
    }

    /// The bytes of `text`, or nothing if the encoding lacks one of its characters.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let marked = self
            .byte_order_mark
            .then_some(MARK)
            .into_iter()
            .chain(text.chars())
            .collect::<String>();
        match self.charset {
            Charset::Utf8 => Some(marked.into_bytes()),
            Charset::Utf16(order) => Some(
                marked
                    .encode_utf16()
                    .flat_map(|unit| order.swap(unit.to_be_bytes()))
                    .collect(),
            ),
            Charset::Utf32(order) => Some(
                marked
                    .chars()
                    .flat_map(|c| order.swap(u32::from(c).to_be_bytes()))
                    .collect(),
            ),
            Charset::Windows1252 => {
                let (bytes, _, lossy) = WINDOWS_1252.encode(text);
                (!lossy).then(|| bytes.into_owned())
            }
        }
    }
}

impl Order {
    /// Converts between this order and big-endian.
    fn swap<const N: usize>(self, mut unit: [u8; N]) -> [u8; N] {
        if self == Self::Little {
            unit.reverse();
        }
        unit
    }

    fn units<const N: usize>(self, bytes: &[u8]) -> Option<impl Iterator<Item = [u8; N]>> {
        let (units, rest) = bytes.as_chunks::<N>();
        rest.is_empty()
            .then(|| units.iter().map(move |&unit| self.swap(unit)))
    }
}

/// Detects the encoding and decodes. The error says why the bytes are not text.
pub(super) fn decode(bytes: Vec<u8>) -> Result<(String, Encoding), String> {
    let (mut text, charset) = match wide_charset(&bytes) {
        Some(charset) => (
            decode_wide(&bytes, charset).ok_or("its UTF-16 or UTF-32 is cut short or damaged")?,
            charset,
        ),
        None => decode_narrow(bytes)?,
    };
    let byte_order_mark = text.starts_with(MARK);
    if byte_order_mark {
        text.remove(0);
    }
    Ok((
        text,
        Encoding {
            charset,
            byte_order_mark,
        },
    ))
}

/// A document starts with a byte-order mark or an ASCII character, so the zero bytes tell the encoding.
fn wide_charset(bytes: &[u8]) -> Option<Charset> {
    match bytes {
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0xff, ..] => Some(Charset::Utf32(Order::Big)),
        [0xff, 0xfe, 0, 0, ..] | [1..=0xff, 0, 0, 0, ..] => Some(Charset::Utf32(Order::Little)),
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => Some(Charset::Utf16(Order::Big)),
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => Some(Charset::Utf16(Order::Little)),
        _ => None,
    }
}

fn decode_wide(bytes: &[u8], charset: Charset) -> Option<String> {
    match charset {
        Charset::Utf16(order) => char::decode_utf16(order.units(bytes)?.map(u16::from_be_bytes))
            .map(Result::ok)
            .collect(),
        Charset::Utf32(order) => order
            .units(bytes)?
            .map(|unit| char::from_u32(u32::from_be_bytes(unit)))
            .collect(),
        Charset::Utf8 | Charset::Windows1252 => None,
    }
}

fn decode_narrow(bytes: Vec<u8>) -> Result<(String, Charset), String> {
    match bytes.as_slice() {
        [0x1f, 0x8b, ..] => return Err("it is compressed with gzip".into()),
        [b'P', b'K', 3, 4, ..] => return Err("it is a ZIP archive".into()),
        _ if bytes.iter().take(1024).any(|&byte| byte == 0) => {
            return Err("it holds binary data".into());
        }
        _ => {}
    }
    let error = match String::from_utf8(bytes) {
        Ok(text) => return Ok((text, Charset::Utf8)),
        Err(error) => error,
    };
    let bytes = error.as_bytes();
    if is_mostly_utf8(bytes) {
        let valid = &bytes[..error.utf8_error().valid_up_to()];
        let line = valid.split(|&byte| byte == b'\n').count();
        return Err(format!(
            "it is UTF-8, but line {line} has a character in another encoding"
        ));
    }
    Ok((
        WINDOWS_1252
            .decode_without_bom_handling(bytes)
            .0
            .into_owned(),
        Charset::Windows1252,
    ))
}

/// Reading such a file as Windows-1252 would garble the characters that are right.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk
            .valid()
            .chars()
            .filter(|character| !character.is_ascii())
            .count();
        invalid += chunk.invalid().len();
    }
    valid >= invalid || bytes.starts_with("\u{feff}".as_bytes())
}
