//! YAML and JSON as people type them.

use eads_gen::document::Document;
use serde_json::json;

use crate::{faults, refusal, yaml};

#[test]
fn unquoted_words_dates_and_codes_stay_text() {
    let document = yaml(
        "x-a: [no, on, yes, off, 2024-01-02, 01234, 1_000, 12:30, .inf, 1e999]\nx-b: {200: a, 1.10: b, true: c, null: d}",
    );
    let values = json!([
        "no",
        "on",
        "yes",
        "off",
        "2024-01-02",
        "01234",
        "1_000",
        "12:30",
        ".inf",
        "1e999"
    ]);
    assert_eq!(document.to_json()["x-a"], values);
    assert_eq!(
        document.to_json()["x-b"],
        json!({"200": "a", "1.10": "b", "true": "c", "null": "d"})
    );
}

#[test]
fn scalars_are_typed_by_the_core_schema() {
    let document =
        yaml("x-a: [~, True, 0x1F, 0o17, -3, +4, 1.5, 1e3, '7', !!str 8, !!int '9']\nx-b:");
    assert_eq!(
        document.to_json()["x-a"],
        json!([null, true, 31, 15, -3, 4, 1.5, 1000.0, "7", "8", 9])
    );
    assert!(document.at("/x-b").unwrap().is_null());
}

#[test]
fn integers_are_kept_digit_for_digit() {
    let numbers = "[9007199254740993,-9223372036854775808,18446744073709551615]";
    let from_json = Document::parse(
        "api.json",
        &format!(r#"{{"openapi":"3.1.0","x-a":{numbers}}}"#),
    )
    .unwrap();
    for document in [from_json, yaml(&format!("x-a: {numbers}"))] {
        assert_eq!(document.to_json()["x-a"].to_string(), numbers);
    }
}

#[test]
fn unquoted_versions_and_names_keep_their_spelling() {
    let text = "openapi: 3.0\ninfo: {title: 2048, version: 1.10}\ncomponents: {schemas: {A: {type: [string, null], required: [404]}}}";
    let served = Document::parse("api.yaml", text).unwrap().to_json();
    assert_eq!(served["openapi"], "3.0.3");
    assert_eq!(served["info"], json!({"title": "2048", "version": "1.10"}));
    assert_eq!(
        served["components"]["schemas"]["A"],
        json!({"type": ["string", "null"], "required": ["404"]})
    );
}

#[test]
fn own_keys_win_over_merged_ones_and_earlier_merges_over_later() {
    let document = yaml(
        "x-a: &a {p: 1, q: 1}\nx-b: &b {q: 2, r: 2}\nx-c:\n  r: 3\n  <<: [*a, *b]\n  p: 3\nx-d: {'<<': 1}",
    );
    assert_eq!(
        document.to_json()["x-c"].to_string(),
        r#"{"r":3,"q":1,"p":3}"#
    );
    assert_eq!(document.to_json()["x-d"], json!({"<<": 1}));
    assert!(document.faults().is_empty());
}

#[test]
fn an_alias_has_its_own_pointer_and_its_anchors_place() {
    let document = yaml("x-a: &a\n  p: 1\nx-b: *a");
    let copy = document.at("/x-b/p").unwrap();
    assert_eq!(
        (
            copy.pointer().as_str(),
            copy.location().pointer.as_str(),
            copy.location().line
        ),
        ("/x-b/p", "/x-a/p", 3)
    );
}

#[test]
fn the_last_of_a_repeated_key_is_kept_and_reported_in_small_and_large_maps() {
    for others in [0, 100] {
        let filler: String = (0..others)
            .map(|index| format!("  k{index}: 0\n"))
            .collect();
        let document = yaml(&format!("x-a:\n  p: 1\n{filler}  p: 2"));
        assert_eq!(document.at("/x-a/p").unwrap().as_i64(), Some(2));
        assert_eq!(document.at("/x-a").unwrap().entries().len(), others + 1);
        assert_eq!(faults(&document), ["the key `p` is already used on line 3"]);
    }
}

#[test]
fn the_text_decides_between_json_and_yaml() {
    let expected = json!({"openapi": "3.1.0", "x-a": ["\u{1f600}/\n", 1]});
    let forms = [
        (
            "api.yaml",
            "{\n\t\"openapi\": \"3.1.0\",\n\t\"x-a\": [\"\\ud83d\\ude00\\/\\n\", 1]\n}",
        ),
        ("api.json", "openapi: 3.1.0\nx-a: [\"\u{1f600}/\\n\", 1]"),
        (
            "api.json",
            "// note\n{\"openapi\": \"3.1.0\", /* more */ \"x-a\": [\"\u{1f600}/\\n\", 1,],}",
        ),
        (
            "api.yaml",
            "{\"openapi\": 3.1.0, x-a: [\"\u{1f600}/\\n\", 1]} # flow style",
        ),
        (
            "api",
            "%YAML 1.2\n---\nopenapi: 3.1.0\nx-a: [\"\u{1f600}/\\n\", 1]\n...\n---\n",
        ),
    ];
    for (name, text) in forms {
        assert_eq!(
            Document::parse(name, text).unwrap().to_json(),
            expected,
            "{text}"
        );
    }
}

#[test]
fn columns_count_characters_even_on_one_long_line() {
    let text = format!(
        r#"{{"openapi":"3.1.0","x-a":"{}","x-b":1}}"#,
        "é".repeat(5000)
    );
    let location = Document::parse("api.json", &text)
        .unwrap()
        .at("/x-b")
        .unwrap()
        .location();
    assert_eq!(location.to_string(), "api.json:1:5029");
}

#[test]
fn unusable_text_is_refused_with_the_cause_and_the_place() {
    let cases = [
        ("api.yaml", "", "api.yaml is empty"),
        ("api.yaml", "# nothing\n", "api.yaml is empty"),
        ("api.yaml", "- a\n", "its top level is not a mapping"),
        (
            "api.yaml",
            "type: object\n",
            "no `openapi` or `swagger` field",
        ),
        ("api.yaml", "asyncapi: 3.0.0\n", "AsyncAPI"),
        (
            "api.yaml",
            "<html><body>Not found</body></html>",
            "HTML or XML",
        ),
        (
            "api.yaml",
            "<!DOCTYPE html>\n<a style=\"b: c\">\n<p>d: e: f",
            "HTML or XML",
        ),
        (
            "api.yaml",
            "openapi: 4.0.0\n",
            "version `4.0.0` of the specification is not supported",
        ),
        (
            "api.yaml",
            "openapi: 3.1.0\ninfo:\n\ttitle: a\n",
            "indent with spaces",
        ),
        ("api.yaml", "openapi: 3.1.0\na: b: c\n", "api.yaml:2:5"),
        (
            "api.yaml",
            "openapi: 3.1.0\na: *missing\n",
            "define the anchor",
        ),
        (
            "api.yaml",
            "openapi: 3.1.0\na: &a [*a]\n",
            "inside the value that it stands for",
        ),
        (
            "api.yaml",
            "openapi: 3.1.0\na: {<<: 1}\n",
            "can only merge a mapping",
        ),
        (
            "api.yaml",
            "openapi: 3.1.0\na: {{ name }}\n",
            "render the template first",
        ),
        (
            "api.yaml",
            "openapi: 3.1.0\n---\nopenapi: 3.1.0\n",
            "more than one YAML document",
        ),
        (
            "api.yaml",
            "openapi: 3.1.0\n<<<<<<< HEAD\na: 1\n=======\n",
            "merge conflict",
        ),
        (
            "api.json",
            "{\"openapi\": \"3.1.0\"\n \"a\": 1}",
            "expected `,` or `}`",
        ),
        (
            "api.json",
            "{\"openapi\": \"3.1.0\", \"a\": tru}",
            "api.json:1:27",
        ),
        (
            "api.json",
            "{\"openapi\": \"3.1.0\", \"a\": [",
            "but the file ends",
        ),
        (
            "api.json",
            "{\"openapi\": \"3.1.0\", \"a\": \"\\d\"}",
            "unknown escape",
        ),
    ];
    for (name, text, expected) in cases {
        let message = refusal(name, text);
        assert!(message.contains(expected), "{text:?} gave: {message}");
    }
}

#[test]
fn an_accident_of_copying_is_named_at_its_place() {
    for (text, cause, place) in [
        (
            "Here:\n```yaml\nopenapi: 3.1.0\n```\n",
            "Markdown code fence",
            ":2:1",
        ),
        (
            "{\n<<<<<<< ours\n\"openapi\": 3\n}",
            "merge conflict",
            ":2:1",
        ),
        ("openapi:\u{a0}3.1.0\ninfo: {}\n", "U+00A0", ":1:9"),
        ("{\"openapi\":\u{200b}\"3.1.0\"}", "U+200B", ":1:12"),
        ("openapi: 3.1.0\n\u{1a}", "U+001A", ":2:1"),
        ("openapi: 3.1.0\na: \"C:\\dir\"", "single quotes", ":2:"),
        (r#""{\"openapi\": \"3.1.0\"}""#, "encoded twice", "api.json"),
    ] {
        let message = refusal("api.json", text);
        assert!(
            message.contains(cause) && message.contains(place),
            "{message}"
        );
    }
}
