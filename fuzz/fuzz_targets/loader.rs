//! Any bytes are refused with a message, or load to a document that can be served, linted and repaired.

#![no_main]

use eads_gen::document::{Document, Source};
use eads_gen::lint;
use eads_gen::profile::Profile;

/// No such folder exists, so references to other files find none.
const NAME: &str = "nowhere/api.yaml";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Source::read(NAME, bytes).and_then(Document::from_source) {
        Ok(document) => check(&document, bytes),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});

fn check(document: &Document, bytes: &[u8]) {
    let saved = document.sources()[0].bytes().unwrap();
    assert!(saved == bytes, "saving the file changes it");

    let served = document.to_json().to_string();
    if let Err(error) = Document::parse(NAME, &served) {
        let is_past_limit = error.to_string().contains("the limit of");
        assert!(is_past_limit, "the served document is refused: {error}");
    }

    let settings = Profile::Eads.into();
    let fixed = lint::fix(document, &settings).expect("a repair that was offered can be made");
    let repaired = fixed.document.as_ref().unwrap_or(document);
    for finding in &fixed.findings {
        assert!(finding.fix.is_empty(), "repairs do not end: {finding:?}");
        assert!(repaired.render(finding).contains(finding.rule));
    }
}
