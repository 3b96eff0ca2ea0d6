//! A body that its schema allows comes back from its DTO unchanged, and any other is refused.

use serde_json::{Value, json};

use crate::workspace::{Case, ECHOES, start};

#[test]
fn every_case_is_echoed_or_refused() {
    let cases = Case::all();
    for cases in cases.chunk_by(|a, b| a.document() == b.document()) {
        let document = cases[0].document();
        let (_, collection, _) = ECHOES.iter().find(|it| it.0 == document).unwrap();
        let service = start(document);
        for case in cases {
            let answer = service.post(&format!("/v1/{collection}"), case.body.clone());
            if case.accept {
                // Text, in which a discriminator that is written twice would show.
                let echoed = answer.expect(201);
                assert_eq!(echoed.json(), case.filled(), "{document}");
                assert_eq!(
                    echoed.text().len(),
                    case.filled().to_string().len(),
                    "{echoed:?}"
                );
            } else {
                answer.expect(400);
            }
        }
    }
}

#[test]
fn every_symbol_is_its_own_variant() {
    let service = start("symbol-enums");
    let triggers = ["<", "<=", "=", "!=", "≠", "*", "="];
    let bands = ["", "1", "2x", "low-mid", "low_mid", "LOW-MID", "o'clock"];
    for (trigger, band) in triggers.into_iter().zip(bands) {
        let alarm = json!({"trigger": trigger, "band": band});
        assert_eq!(service.post("/v1/alarms", alarm.clone()).json(), alarm);
    }
}

#[test]
fn an_update_tells_null_from_absent() {
    let service = start("null-vs-absent");
    let update = |change| service.patch("/v1/shelves/1", change);
    assert_eq!(
        update(json!({})).json(),
        json!({"note": null, "zone": "dry"})
    );
    assert_eq!(
        update(json!({"zone": null})).json(),
        json!({"note": null, "zone": null})
    );
    update(json!({"slots": null})).expect(400);
}

#[test]
fn names_that_rust_has_taken_stay_as_they_are_on_the_wire() {
    let body = json!({
        "größe": "some",
        "": {"string": "a"},
        "2": 1,
        "additionalProperties": {"value": null},
        "default": {"fmt": 0.5},
        "\"{}\\": {"d": 1, "string": "b"},
        "unnamed": [],
    });
    assert_eq!(start("names").post("/v1/names", body.clone()).json(), body);
}

#[test]
fn values_come_back_as_they_were_sent() {
    let service = start("schemas");
    let sample = json!({
        "signed": i64::MIN,
        "unsigned": u64::MAX,
        "wide": i64::MAX,
        "anything": [9_007_199_254_740_993_i64, null, {"a": 0.1}],
        "day": "2024-02-29",
        "instant": "2024-02-29T10:00:00.5Z",
        "key": "123e4567-e89b-42d3-a456-426614174000",
        "bytes": "/wA=",
        "point": [1.5, "north"],
        "counts": {"a": 1},
        "tree": [[], [[]]],
        "narrowed": {"name": "ab", "level": 2},
        "wrapped": {"account": null},
        "animal": {"species": "hound", "friend": {"species": "Cat", "lives": 9}},
    });
    assert_eq!(service.post("/v1/samples", sample.clone()).json(), sample);
}

#[test]
fn a_refusal_names_the_member() {
    let service = start("schemas");
    for (sample, member) in [
        (json!({"signed": u64::MAX}), "/signed"),
        (json!({"unsigned": -1}), "/unsigned"),
        (json!({"day": "2023-02-29"}), "/day"),
        (json!({"bytes": "?"}), "/bytes"),
        (json!({"point": [1, 2]}), "/point/1"),
        (json!({"counts": {"a": "1"}}), "/counts/a"),
        (json!({"tree": [[1]]}), "/tree/0/0"),
        (
            json!({"narrowed": {"name": "abc", "level": 1}}),
            "/narrowed/name",
        ),
        (json!({"narrowed": {"name": "ab"}}), "/narrowed/level"),
        (
            json!({"animal": {"species": "Cat", "lives": 10}}),
            "/animal/lives",
        ),
        (json!({"other": 1}), "/other"),
    ] {
        let refusal = service.post("/v1/samples", sample).expect(400).text();
        assert!(refusal.contains(&format!("`{member}`")), "{refusal}");
    }
}

#[test]
fn read_only_members_do_not_arrive_and_write_only_ones_do_not_leave() {
    let service = start("schemas");
    let sample = json!({"accounts": [{"id": "1", "name": "a", "password": "secret"}]});
    let seen = service.post("/v1/variants", sample.clone()).text();
    assert!(
        seen.contains(r#"id: None, name: Some("a"), password: Some("secret")"#),
        "{seen}"
    );
    assert_eq!(
        service.post("/v1/samples", sample).json(),
        json!({"accounts": [{"name": "a"}]})
    );
}

#[test]
fn a_value_takes_the_variant_that_its_schema_or_tag_picks() {
    let service = start("schemas");
    let cases: [(Value, &str); 7] = [
        (json!({"contact": {"to": "a@example.com"}}), "Some(Mail("),
        (json!({"contact": {"to": "+1"}}), "Some(Phone("),
        (
            json!({"shape": {"kind": "Circle", "size": 1}}),
            "Some(Circle(",
        ),
        (
            json!({"shape": {"kind": "Square", "size": 1}}),
            "Some(Square(",
        ),
        (json!({"animal": {"species": "Cat"}}), "Some(Cat("),
        (json!({"animal": {"species": "hound"}}), "Some(Dog("),
        (
            json!({"animal": {"species": "newt", "lives": 1}}),
            "Some(Animal(",
        ),
    ];
    for (sample, variant) in cases {
        let seen = service.post("/v1/variants", sample).expect(200).text();
        assert!(seen.contains(variant), "{variant} in {seen}");
    }
}

#[test]
fn a_variant_without_a_field_for_its_tag_is_given_one() {
    let shape = start("schemas").get("/v1/variants").json();
    assert_eq!(shape, json!({"size": 2, "kind": "Square"}));
}
