//! Edits add to a file in its own style, and leave every other byte alone.

use eads_gen::document::{Document, Edit, to_yaml};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::yaml;

/// The text of `body` after `new: {k: [1]}` is inserted into the map at `pointer`.
fn inserted(body: &str, pointer: &str) -> String {
    let document = yaml(body);
    let edit = Edit::insert(document.at(pointer).unwrap(), "new", json!({"k": [1]}));
    document.edit(&[edit]).unwrap().sources()[0]
        .text()
        .replacen("openapi: 3.1.0\n", "", 1)
}

#[test]
fn yaml_is_extended_in_the_style_of_its_surroundings() {
    let cases = [
        (
            "a:\n  b: 1 # why\n\n# next\nc: 2\n",
            "/a",
            "a:\n  b: 1 # why\n  new:\n    k: [1]\n\n# next\nc: 2\n",
        ),
        (
            "a:\n    b: 1",
            "/a",
            "a:\n    b: 1\n    new:\n        k: [1]",
        ),
        (
            "a:\r\n  b: 1\r\n",
            "/a",
            "a:\r\n  b: 1\r\n  new:\r\n    k: [1]\r\n",
        ),
        (
            "a:\n  b: |\n    text\n\nc: 2",
            "/a",
            "a:\n  b: |\n    text\n  new:\n    k: [1]\n\nc: 2",
        ),
        (
            "a:\n  b:\n# next\nc: 2",
            "/a",
            "a:\n  b:\n  new:\n    k: [1]\n# next\nc: 2",
        ),
        (
            "a:\n- b: [1,\n    2]\n- c",
            "/a/0",
            "a:\n- b: [1,\n    2]\n  new:\n      k: [1]\n- c",
        ),
        (
            "a: &x\n  b: 1\nc: *x",
            "/c",
            "a: &x\n  b: 1\n  new:\n    k: [1]\nc: *x",
        ),
        (
            "a: &x {b: 1}\nc:\n  <<: *x",
            "/c",
            "a: &x {b: 1}\nc:\n  <<: *x\n  new:\n    k: [1]",
        ),
        (
            "a: {b: 'é' } # why",
            "/a",
            "a: {b: 'é', new: {k: [1]} } # why",
        ),
        ("a: {}", "/a", "a: {new: {k: [1]}}"),
        (
            "a: {\n  b: 1,\n}",
            "/a",
            "a: {\n  b: 1,\n  new: {k: [1]},\n}",
        ),
    ];
    for (before, pointer, after) in cases {
        assert_eq!(inserted(before, pointer), after);
    }
}

#[test]
fn json_is_extended_in_the_style_of_its_surroundings() {
    let cases = [
        (
            r#"{"openapi":"3.1.0"}"#,
            r#"{"openapi":"3.1.0","new":{"k":1}}"#,
        ),
        (
            "{\n\t\"openapi\": \"3.1.0\"\n}\n",
            "{\n\t\"openapi\": \"3.1.0\",\n\t\"new\": {\n\t\t\"k\": 1\n\t}\n}\n",
        ),
    ];
    for (before, after) in cases {
        let document = Document::parse("api.json", before).unwrap();
        let edited = document
            .edit(&[Edit::insert(document.root(), "new", json!({"k": 1}))])
            .unwrap();
        assert_eq!(edited.sources()[0].text(), after);
    }
}

#[test]
fn several_edits_can_meet_at_one_place() {
    let document = yaml("flag: true # why\ne: {}\nl:\n- 1\na:\n  b:\n    c: 1");
    let at = |pointer| document.at(pointer).unwrap();
    let edits = [
        Edit::insert(at("/a"), "outer", json!(1)),
        Edit::insert(at("/a/b"), "inner", json!(2)),
        Edit::insert(at("/a/b"), "inner", json!(3)),
        Edit::insert(at("/e"), "p", json!("no")),
        Edit::insert(at("/e"), "q", json!("a: b")),
        Edit::append(at("/l"), json!(2)),
        Edit::set(document.root(), "flag", json!(false)),
    ];
    let expected = "openapi: 3.1.0\nflag: false # why\ne: {p: 'no', q: 'a: b'}\nl:\n- 1\n- 2\na:\n  b:\n    c: 1\n    inner: 2\n  outer: 1";
    assert_eq!(document.edit(&edits).unwrap().sources()[0].text(), expected);
}

#[test]
fn an_edit_that_would_change_another_value_is_refused() {
    let document = yaml("a:\n  b: |+\n    kept\n\nc: 1");
    let edit = Edit::insert(document.at("/a").unwrap(), "new", json!(1));
    assert!(!edit.fits(&document));
    assert!(
        document
            .edit(&[edit])
            .unwrap_err()
            .to_string()
            .contains("cannot be edited safely")
    );
}

fn any_value() -> impl Strategy<Value = Value> {
    let text = prop_oneof![
        "\\PC{0,6}",
        "[a-z:#'\"\\\\ \n\t,{}\\[\\]&*!|>%@`<0-9.-]{0,6}"
    ];
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        text.clone().prop_map(Value::from)
    ];
    leaf.prop_recursive(4, 24, 4, move |inner| {
        let entries = prop::collection::vec((text.clone(), inner.clone()), 0..4);
        prop_oneof![
            prop::collection::vec(inner, 0..4).prop_map(Value::from),
            entries.prop_map(Value::from_iter)
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn what_is_printed_or_inserted_reads_back(old in any_value(), new in any_value()) {
        let mut expected = json!({"openapi": "3.1.0", "x-a": {"old": old}});
        let texts = [to_yaml(&expected), expected.to_string(), format!("{expected:#}")];
        expected["x-a"]["new"] = new.clone();
        for text in texts {
            let document = Document::parse("api", &text).unwrap();
            let edit = Edit::insert(document.at("/x-a").unwrap(), "new", new.clone());
            prop_assert_eq!(&document.edit(&[edit]).unwrap().to_json(), &expected);
        }
    }
}
