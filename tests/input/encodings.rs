//! Encodings and line ends.

use eads_gen::document::{Document, Source};

const TEXT: &str = "openapi: 3.1.0\ninfo:\n  title: Café €\n  description: |\n    one\n    two\n";

fn wide<const N: usize>(units: impl Iterator<Item = [u8; N]>) -> Vec<u8> {
    units.flatten().collect()
}

fn forms() -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{TEXT}");
    let windows_1252 = TEXT.chars().map(|c| {
        if c == '€' {
            0x80
        } else {
            u8::try_from(c).unwrap()
        }
    });
    vec![
        ("UTF-8 with a mark", marked.clone().into()),
        ("CRLF", TEXT.replace('\n', "\r\n").into()),
        ("CR", TEXT.replace('\n', "\r").into()),
        (
            "UTF-16LE",
            wide(marked.encode_utf16().map(u16::to_le_bytes)),
        ),
        (
            "UTF-16BE",
            wide(marked.encode_utf16().map(u16::to_be_bytes)),
        ),
        (
            "UTF-16LE without a mark",
            wide(TEXT.encode_utf16().map(u16::to_le_bytes)),
        ),
        (
            "UTF-32LE",
            wide(marked.chars().map(|c| u32::from(c).to_le_bytes())),
        ),
        ("Windows-1252", windows_1252.collect()),
    ]
}

#[test]
fn every_form_reads_like_the_clean_file_and_is_written_back_as_it_was() {
    let clean = Document::parse("api.yaml", TEXT).unwrap();
    for (name, bytes) in forms() {
        let document =
            Document::from_source(Source::read("api.yaml", &bytes[..]).unwrap()).unwrap();
        assert_eq!(document.to_json(), clean.to_json(), "{name}");
        assert_eq!(
            document
                .at("/info/description")
                .unwrap()
                .location()
                .to_string(),
            "api.yaml:4:3",
            "{name}"
        );
        assert_eq!(document.sources()[0].bytes().unwrap(), bytes, "{name}");
        assert_eq!(
            document.notices().len(),
            usize::from(name == "Windows-1252"),
            "{name}"
        );
    }
}

#[test]
fn bytes_that_are_not_text_are_refused_with_the_cause() {
    let cases: [(&[u8], &str); 5] = [
        (b"\x1f\x8b\x08\x00", "gzip"),
        (b"PK\x03\x04", "ZIP"),
        (b"\x89PNG\r\n\x1a\n\0\0", "binary data"),
        (b"\xff\xfeo\0p", "cut short"),
        (
            b"a: caf\xc3\xa9\nb: caf\xe9\n",
            "line 2 has a character in another encoding",
        ),
    ];
    for (bytes, expected) in cases {
        let message = Source::read("api.yaml", bytes).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
