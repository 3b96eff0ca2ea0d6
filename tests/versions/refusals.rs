//! Changes beside which an earlier version cannot be served.

use serde_json::json;
use support::{Project, write};

use super::Doc;

const OWNER: &str = "Owner name:string! kites:[Kite]";
const KITE: &str = "Kite label:string! span:integer colour:enum(red,blue) code:string owner:Owner";

fn first() -> Doc {
    let mut v1 = Doc::new(1, &[OWNER, KITE]);
    v1.set("Kite", "code", "pattern", json!("^[a-z]+$"))
        .with_launch("/kites/{id}");
    v1.own("KiteSummary")["required"] = json!(["label"]);
    v1
}

/// The second version with other members.
fn with(from: &str, to: &str) -> Doc {
    let mut v2 = Doc::new(2, &[OWNER, &KITE.replace(from, to)]);
    v2.set("Kite", "code", "pattern", json!("^[a-z]+$"))
        .with_launch("/kites/{id}");
    v2
}

fn edited(edit: impl FnOnce(&mut Doc)) -> Doc {
    let mut v2 = first().numbered(2);
    edit(&mut v2);
    v2
}

#[test]
fn each_is_named_with_the_ways_on_and_nothing_is_written() {
    let guard = json!({"read": "authenticated", "write": "authenticated"});
    let header =
        json!({"name": "X-Shop", "in": "header", "required": true, "schema": {"type": "string"}});
    let cases = [
        (
            with("span:integer", "span:string"),
            "`Kite.span`: v2 stores it as another type",
        ),
        (
            with("red,blue", "red,blue,navy"),
            "`x-eads-fallback: {navy: red}`",
        ),
        (
            with("colour:enum(red,blue)", "colour:string"),
            "no longer limited",
        ),
        (
            with("span:integer", "span:integer tail:integer!"),
            "POST /kites: v2 requires the new member `tail`",
        ),
        (with("span:integer", "span:integer!"), "v2 requires `span`"),
        (
            with("label:string! ", ""),
            "`Kite.label`: answers require it",
        ),
        (
            with("label:string!", "label:string"),
            "`Kite.label`: answers require it",
        ),
        (
            with(" owner:Owner", ""),
            "`Owner.kites`: its other end `owner` was removed",
        ),
        (
            with("owner:Owner", "owner:[Owner]"),
            "`Kite.owner`: it is another kind of relationship",
        ),
        (
            edited(|it| _ = it.set("Kite", "label", "maxLength", json!(300))),
            "maxLength changed from 200 to 300",
        ),
        (
            edited(|it| _ = it.set("Kite", "code", "pattern", json!("^[a-z0-9]+$"))),
            "`Kite.code`: in v2, pattern",
        ),
        (
            edited(|it| {
                it.own("KiteSummary")
                    .as_object_mut()
                    .unwrap()
                    .shift_remove("required");
                it.set("Kite", "label", "x-eads-access", guard);
            }),
            "an access rule can hide it now",
        ),
        (
            edited(|it| it.0["paths"]["/kites"]["post"]["parameters"] = json!([header])),
            "requires the header parameter `X-Shop`",
        ),
        (
            edited(|it| {
                it.0["paths"]["/kites/{id}/launch"]["post"]["parameters"] = json!([header])
            }),
            "only a handler knows",
        ),
    ];
    let project = Project::from_text(&first().text(), &["--allow-violations"]);
    let before = project.files();
    for (v2, reason) in cases {
        write(&project.spec, v2.text());
        let flags = ["--keep-previous", "--allow-data-loss", "--allow-breaking"];
        let run = project.regenerate(&flags).expect(1).says(reason);
        run.says("versions/v1.json")
            .says("leave out --keep-previous");
        assert!(project.files() == before, "{reason}");
    }
}

#[test]
fn the_frozen_document_can_allow_for_a_change() {
    let project = Project::from_text(&first().text(), &["--allow-violations"]);
    let looser = |length| edited(|it| _ = it.set("Kite", "label", "maxLength", json!(length)));
    write(&project.spec, looser(300).text());
    project.write("versions/v1.json", looser(300).numbered(1).text());
    project.regenerate(&["--keep-previous"]).expect(0);

    // Every later run holds to it too.
    write(&project.spec, looser(400).text());
    let run = project.regenerate(&["--allow-breaking"]).expect(1);
    run.says("from 300 to 400").says("`--retire v1`");
    project.replace("versions/v1.json", "\"label\"", "\"unheard\"");
    project
        .regenerate(&[])
        .expect(1)
        .says("`Kite.unheard`: no column");
}

#[test]
fn a_fallback_is_linted() {
    let folder = tempfile::TempDir::new().unwrap();
    let spec = folder.path().join("api.json");
    for (schema, fallback, message) in [
        ("KiteColour", json!({"bleu": "red"}), "did you mean `blue`"),
        ("KiteColour", json!({"blue": 1}), "a fallback cannot be 1"),
        ("KiteColour", json!(["red"]), "a fallback cannot be"),
        ("Kite", json!("red"), "applies only to an `enum`"),
    ] {
        write(
            &spec,
            edited(|it| it.schema(schema)["x-eads-fallback"] = fallback).text(),
        );
        support::eads_gen(&["lint", spec.to_str().unwrap()])
            .expect(1)
            .says(message);
    }
}

#[test]
fn a_frozen_document_that_no_service_can_be_made_with_is_refused() {
    let project = Project::from_text(&first().text(), &["--allow-violations"]);
    write(
        &project.spec,
        edited(|it| _ = it.secured(json!([{"token": []}]))).text(),
    );
    for (pointer, damage) in [
        ("/components", json!([])),
        ("/components/schemas/NewKite", json!({"$ref": "#/nowhere"})),
    ] {
        let mut frozen = first();
        *frozen.0.pointer_mut(pointer).unwrap() = damage;
        project.write("versions/v1.json", frozen.text());
        project
            .regenerate(&["--keep-previous"])
            .expect(1)
            .says("v1, its document, at /");
    }
}
