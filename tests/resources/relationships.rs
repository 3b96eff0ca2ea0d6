use eads_gen::model::resources::{FieldKind, OnDelete};
use serde_json::{Value, json};

use crate::spec::*;

/// Owners with to-manys of kites, and kites with the given members.
fn owners_and_kites(owner: Value, kite: Value) -> Spec {
    let spec = Spec::new()
        .collection("owners", "Owner", owner.clone())
        .collection("kites", "Kite", kite);
    let urls = owner.as_object().unwrap().keys();
    urls.fold(spec, |spec, name| {
        spec.get(
            &format!("/owners/{{id}}/{name}"),
            array(named("KiteSummary")),
        )
    })
}

fn inverse(value: Value) -> Value {
    with(counted(), json!({"x-eads-inverse": value}))
}

#[test]
fn a_to_one_is_seen_through_wrappers() {
    let summary = || named("OwnerSummary");
    for schema in [
        summary(),
        named("Owner"),
        with(
            summary(),
            json!({"type": "object", "nullable": true, "description": "Who flies it."}),
        ),
        json!({"oneOf": [summary(), {"type": "null"}]}),
    ] {
        let spec = owners_and_kites(json!({}), json!({"flyer": schema}));
        assert_eq!(spec.relationship("Kite.flyer"), "Owner", "{schema}");
    }
}

#[test]
fn an_inline_copy_of_a_summary_is_a_to_one() {
    let owner = || resource(json!({"nickname": text()}));
    let spec = Spec::new().get("/owners/{id}", owner()).collection(
        "kites",
        "Kite",
        json!({"flyer": owner()}),
    );
    assert_eq!(spec.relationship("Kite.flyer"), "Owner");
}

#[test]
fn an_object_that_only_resembles_a_summary_is_an_attribute() {
    let spec = Spec::new()
        .schema("Photo", resource(json!({"label": text()})))
        .collection("kites", "Kite", json!({"photo": named("Photo")}));
    assert!(matches!(spec.kind("Kite.photo"), FieldKind::Attribute(_)));
}

#[test]
fn twin_summaries_are_told_apart_by_the_relationship_url() {
    let twins = || {
        owners_and_kites(
            json!({}),
            json!({"flyer": resource(json!({"label": text()}))}),
        )
    };
    twins().assert_finding(&[
        "relationship-target",
        "`/owners` or `/kites`",
        "GET /kites/{id}/flyer",
    ]);
    let spec = twins().get("/kites/{id}/flyer", named("Owner"));
    assert_eq!(spec.relationship("Kite.flyer"), "Owner");
    assert_eq!(spec.findings(), [""; 0]);
}

#[test]
fn a_to_many_needs_its_url() {
    let spec = Spec::new().collection("owners", "Owner", json!({"kites": counted()}));
    spec.assert_finding(&["relationship-target", "GET /owners/{id}/kites"]);
    assert_eq!(spec.relationship("Owner.kites"), "-");
}

#[test]
fn a_to_many_pairs_with_the_one_relationship_that_points_back() {
    let owner = || json!({"kites": counted()});
    assert_eq!(
        owners_and_kites(owner(), json!({})).relationship("Owner.kites"),
        "[Kite]"
    );
    let to_one = owners_and_kites(owner(), json!({"flyer": named("OwnerSummary")}));
    assert_eq!(to_one.relationship("Owner.kites"), "[Kite] via flyer");
    let to_many = owners_and_kites(owner(), json!({"flyers": counted()}))
        .get("/kites/{id}/flyers", array(named("OwnerSummary")));
    assert_eq!(to_many.relationship("Owner.kites"), "[Kite] via flyers");
    assert_eq!(to_many.relationship("Kite.flyers"), "[Owner] via kites");
}

#[test]
fn a_self_reference_pairs_like_any_other() {
    let spec = Spec::new()
        .collection(
            "parts",
            "Part",
            json!({"whole": named("PartSummary"), "pieces": counted()}),
        )
        .get("/parts/{id}/pieces", array(named("PartSummary")));
    assert_eq!(spec.relationship("Part.pieces"), "[Part] via whole");
}

#[test]
fn several_ways_back_are_never_guessed() {
    let kite = || json!({"flyer": named("OwnerSummary"), "maker": named("OwnerSummary")});
    owners_and_kites(json!({"kites": counted()}), kite()).assert_finding(&[
        "relationship-inverse",
        "`Kite.flyer` or `Kite.maker`",
        "x-eads-inverse: maker",
    ]);
    let two_suitors = owners_and_kites(
        json!({"flown": counted(), "made": counted()}),
        json!({"flyer": named("OwnerSummary")}),
    );
    two_suitors.assert_finding(&["`Owner.flown` or `Owner.made`"]);

    let owner = json!({"flown": inverse(json!("flyer")), "made": inverse(json!("maker")), "liked": inverse(json!(false))});
    let spec = owners_and_kites(owner, kite());
    assert_eq!(spec.findings(), [""; 0]);
    let found = ["flown", "made", "liked"].map(|name| spec.relationship(&format!("Owner.{name}")));
    assert_eq!(found, ["[Kite] via flyer", "[Kite] via maker", "[Kite]"]);
}

#[test]
fn a_wrong_inverse_is_reported_with_the_choices() {
    let kite = || json!({"flyer": named("OwnerSummary")});
    owners_and_kites(json!({"kites": inverse(json!("flier"))}), kite())
        .assert_finding(&["no `flier`", "x-eads-inverse: flyer"]);
    owners_and_kites(
        json!({"a": inverse(json!("flyer")), "b": inverse(json!("flyer"))}),
        kite(),
    )
    .assert_finding(&["`Kite.flyer` is already the inverse"]);
}

#[test]
fn a_nested_collection_works_without_a_member() {
    let spec = owners_and_kites(json!({}), json!({"flyer": named("OwnerSummary")}))
        .get("/owners/{id}/kites", array(named("KiteSummary")));
    assert_eq!(spec.relationship("Owner.kites"), "[Kite] via flyer");
}

#[test]
fn deleting_a_target_is_refused_only_where_the_relationship_is_required() {
    let on_delete = |required: Value, keywords: Value| {
        let draft =
            json!({"type": "object", "required": required, "properties": {"flyer": identifier()}});
        owners_and_kites(
            json!({}),
            json!({"flyer": with(named("OwnerSummary"), keywords)}),
        )
        .operation("post /kites", Some(draft), Some(named("Kite")))
    };
    for (required, keywords, expected) in [
        (json!(["flyer"]), json!({}), OnDelete::Restrict),
        (json!([]), json!({}), OnDelete::Clear),
        (
            json!([]),
            json!({"x-eads-on-delete": "cascade"}),
            OnDelete::Cascade,
        ),
    ] {
        let FieldKind::ToOne(to_one) = on_delete(required, keywords).kind("Kite.flyer") else {
            panic!("no to-one")
        };
        assert_eq!(to_one.on_delete, expected);
    }
    on_delete(json!(["flyer"]), json!({"x-eads-on-delete": "clear"}))
        .assert_finding(&["extension-value", "required"]);
}

#[test]
fn a_short_form_of_a_resource_is_a_to_one() {
    let spec = Spec::new()
        .schema("Base", resource(json!({"nickname": text()})))
        .schema("OwnerRef", resource(json!({"label": text()})))
        .schema(
            "Pilot",
            json!({"allOf": [named("Base"), object(json!({"age": text()}))]}),
        )
        .get("/pilots/{id}", named("Pilot"))
        .collection("owners", "Owner", json!({}))
        .collection(
            "kites",
            "Kite",
            json!({"flyer": named("Base"), "buyer": named("OwnerRef")}),
        );
    assert_eq!(spec.relationship("Kite.flyer"), "Pilot");
    assert_eq!(spec.relationship("Kite.buyer"), "Owner");
}

#[test]
fn a_declared_target_settles_a_url_that_fits_several() {
    let spec = |member| {
        owners_and_kites(json!({}), json!({"fans": member})).get(
            "/kites/{id}/fans",
            array(resource(json!({"label": text()}))),
        )
    };
    spec(counted()).assert_finding(&["relationship-target", "x-eads-target"]);
    let settled = spec(with(counted(), json!({"x-eads-target": "owners"})));
    assert!(
        settled
            .actions()
            .contains(&"get /kites/{id}/fans ListToMany".to_owned())
    );
}

#[test]
fn a_to_many_of_things_that_are_no_resource_is_left_to_handlers() {
    let tail = || resource(json!({"colour": text()}));
    let spec = Spec::new()
        .collection(
            "kites",
            "Kite",
            json!({"colour": text(), "tails": counted()}),
        )
        .get("/kites/{id}/tails", array(tail()))
        .get("/kites/{id}/tails/{tail}", tail());
    spec.assert_finding(&["not-stored", "`Kite.tails`", "GET /tails/{id}"]);
    assert_eq!(spec.actions(), ["get /kites List", "get /kites/{id} Get"]);
}

#[test]
fn an_id_that_only_requests_have_sets_the_relationship_of_its_name() {
    let spec = |shown| {
        owners_and_kites(json!({}), shown).operation(
            "post /kites",
            Some(object(json!({"flyerId": text()}))),
            None,
        )
    };
    let folded = spec(json!({"flyer": named("OwnerSummary")}));
    let alias = folded.find(|found| {
        let mut fields = found.resources.iter().flat_map(|it| &it.fields);
        fields.find(|field| field.name == "flyer")?.alias.clone()
    });
    assert_eq!(alias.as_deref(), Some("flyerId"));
    let shown = spec(json!({"flyer": named("OwnerSummary"), "flyerId": text()}));
    assert!(matches!(
        shown.kind("Kite.flyerId"),
        FieldKind::Attribute(_)
    ));
}
