//! Turns text from a spec into Rust: identifiers, string literals and doc comments.
//!
//! Nothing else in the generator puts a spec's text into Rust source.

mod case;
mod docs;
mod ledger;
mod words;

pub use case::Case;
pub use docs::{code_span, doc_comment};
pub use ledger::{Names, Wish};

/// A Rust string literal, quotes included, whose value is exactly `text`.
pub fn string_literal(text: &str) -> String {
    // A raw string is easier on the eye where escapes would pile up, as in JSON.
    let is_plain = |c: char| c == ' ' || c.is_ascii_graphic();
    if text.contains('"') && !text.contains("\"#") && text.chars().all(is_plain) {
        return format!("r#\"{text}\"#");
    }
    format!("{text:?}")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn direction_marks_are_escaped_because_rustc_refuses_them() {
        assert_eq!(string_literal("a\u{202E}b"), r#""a\u{202e}b""#);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn a_literal_reads_back_as_its_text(text in r##"(?s)(.|["#\\\r\n]){0,12}"##) {
            let literal: syn::LitStr = syn::parse_str(&string_literal(&text)).unwrap();
            prop_assert_eq!(literal.value(), text);
        }

        #[test]
        fn any_text_becomes_an_identifier(text in "(?s).{0,12}") {
            for case in [Case::Type, Case::Field, Case::Constant, Case::Module] {
                let name = case.convert(&text);
                prop_assert!(name.is_ascii(), "{name}");
                prop_assert!(syn::parse_str::<syn::Ident>(&name).is_ok(), "{name}");
            }
        }
    }
}
