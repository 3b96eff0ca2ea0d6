use eads_gen::model::resources::{Form, IdKind, Limit};
use serde_json::json;

use crate::spec::*;

fn names(spec: &Spec) -> Vec<String> {
    spec.find(|found| {
        found
            .resources
            .iter()
            .map(|it| format!("{} {}", it.collection, it.name))
            .collect()
    })
}

#[test]
fn an_inline_resource_is_named_by_its_title_or_its_collection() {
    let spec = Spec::new()
        .get("/staff/people/{badge}", resource(json!({})))
        .get(
            "/mice/{id}",
            with(
                resource(json!({})),
                json!({"title": "LabMouse", "required": ["id"]}),
            ),
        );
    assert_eq!(names(&spec), ["staff/people Person", "mice LabMouse"]);
}

#[test]
fn a_detailed_schema_that_only_refers_to_another_still_names_the_resource() {
    let spec =
        (Spec::new().collection("kites", "Kite", json!({}))).schema("Kite", named("KiteSummary"));
    assert_eq!(spec.find(|found| found.resources[0].name.clone()), "Kite");
}

#[test]
fn an_alias_does_not_rename_a_schema_that_is_named_after_its_collection() {
    let spec = (Spec::new().collection("kites", "KiteData", json!({})))
        .schema("KiteData", named("Kite"))
        .schema("Kite", json!({"allOf": [named("KiteDataSummary")], "properties": {"span": {"type": "number"}}}));
    assert_eq!(spec.find(|found| found.resources[0].name.clone()), "Kite");
}

#[test]
fn paths_without_the_shape_of_the_profile_are_not_resources() {
    let spec = Spec::new()
        .get("/no-href/{id}", identifier())
        .get("/no-item", array(resource(json!({}))))
        .get("/texts/{id}", text());
    assert_eq!(names(&spec), [""; 0]);
}

#[test]
fn another_way_to_a_resource_is_a_plain_operation() {
    let spec = Spec::new()
        .collection("kites", "Kite", json!({}))
        .get("/serials/{serial}", named("Kite"))
        .get("/kites/newest", array(named("KiteSummary")))
        .get("/kites/{id}/similar", array(named("KiteSummary")))
        .operation(
            "post /kites/{id}/launch",
            Some(object(json!({"wind": text()}))),
            Some(named("Kite")),
        );
    assert_eq!(spec.actions(), ["get /kites List", "get /kites/{id} Get"]);
    // The body of the launch is no part of a kite.
    assert_eq!(spec.find(|found| found.resources[0].position("wind")), None);
}

#[test]
fn a_root_is_left_to_the_service_only_where_it_is_the_document() {
    let is_answered = |summary: &str, body| {
        let mut spec = Spec::new();
        let ok = json!({"description": "", "content": {"application/json": {"schema": body}}});
        spec.0["paths"]["/"]["get"] = json!({"summary": summary, "responses": {"200": ok}});
        spec.find(|found| !found.answered.is_empty())
    };
    assert!(is_answered("Get the OpenAPI description", json!({})));
    assert!(is_answered("Root", object(json!({"openapi": text()}))));
    assert!(!is_answered("Root", json!({})));
    assert!(!is_answered(
        "Count documents",
        object(json!({"count": text()}))
    ));
}

#[test]
fn each_method_of_each_url_has_its_action() {
    let (kite, owner) = (|| Some(named("Kite")), || Some(named("Owner")));
    let (draft, ids) = (
        || Some(object(json!({"label": text()}))),
        || Some(array(identifier())),
    );
    let page = || Some(array(named("KiteSummary")));
    let spec = Spec::new()
        .collection("kites", "Kite", json!({"owner": named("OwnerSummary")}))
        .collection("owners", "Owner", json!({"flownKites": counted()}))
        .operation("post /kites", draft(), kite())
        .operation("patch /kites/{id}", draft(), kite())
        .operation("put /kites/{id}", draft(), None)
        .operation("delete /kites/{id}", None, None)
        .operation("put /kites/{id}/owner", Some(identifier()), owner())
        .operation("delete /kites/{id}/owner", None, None)
        .operation("get /owners/{id}/flown-kites", None, page())
        .operation("post /owners/{id}/flown-kites", draft(), kite())
        .operation("patch /owners/{id}/flown-kites", ids(), page())
        .operation("delete /owners/{id}/flown-kites", ids(), None);
    let actions = spec.actions();
    let actions: Vec<&str> = actions
        .iter()
        .filter_map(|line| line.rsplit(' ').next())
        .collect();
    let expected = "List Create Get Update Replace Delete SetToOne ClearToOne \
                    List Get ListToMany CreateInToMany ReplaceToMany RemoveFromToMany";
    assert_eq!(actions.join(" "), expected);
    assert_eq!(spec.findings(), [""; 0]);
}

#[test]
fn ids_take_the_form_that_their_schema_allows() {
    for (id, kind) in [
        (text(), IdKind::Counter),
        (json!({"type": "integer"}), IdKind::Integer),
        (json!({"type": "string", "format": "uuid"}), IdKind::Uuid),
        (json!({"type": "string", "minLength": 8}), IdKind::Uuid),
        (
            json!({"type": "string", "pattern": "^[0-9a-f]{32}$"}),
            IdKind::UuidSimple,
        ),
    ] {
        let spec = Spec::new().get("/kites/{id}", resource(json!({"id": id})));
        assert_eq!(spec.find(|found| found.resources[0].ids), kind, "{id}");
    }
}

#[test]
fn ids_that_the_service_cannot_make_are_reported() {
    for id in [
        json!({"type": "string", "pattern": "^K-[0-9]+$"}),
        json!({"type": "string", "pattern": "^(?=K)"}),
        json!({"type": "string", "format": "email"}),
        json!({"type": "string", "enum": ["north", "south"]}),
    ] {
        let kite = resource(json!({"id": id}));
        let spec = Spec::new().get("/kites/{id}", kite.clone()).operation(
            "post /kites",
            Some(object(json!({}))),
            Some(kite),
        );
        spec.assert_finding(&["not-stored", "cannot make ids"]);
    }
}

#[test]
fn the_page_size_comes_from_the_limit_parameter() {
    let mut spec = Spec::new().collection("kites", "Kite", json!({}));
    spec.0["paths"]["/kites"]["get"]["parameters"] = json!([
        {"name": "limit", "in": "query", "schema": {"type": "integer", "default": 7, "maximum": 30}},
        {"name": "colour", "in": "query", "schema": text()},
    ]);
    assert_eq!(
        spec.find(|found| found.operations[0].limit),
        Some(Limit {
            default: 7,
            maximum: 30
        })
    );
    spec.assert_finding(&["not-stored", "`colour`"]);
}

/// How many members are shown at each level of a resource with this many to-ones to its own kind.
fn nested_sizes(parents: usize) -> Vec<usize> {
    let parents = (0..parents).map(|index| (format!("parent{index}"), named("Node")));
    let members = parents.chain([("label".to_owned(), text())]).collect();
    let spec = Spec::new()
        .schema("Node", resource(members))
        .get("/nodes/{id}", named("Node"));
    spec.find(|found| {
        let nested = |view: &eads_gen::model::resources::ViewId| {
            found[*view]
                .members
                .iter()
                .find_map(|member| match member.form {
                    Form::Nested(nested) => Some(nested),
                    _ => None,
                })
        };
        let chain = std::iter::successors(Some(found.resources[0].detail), nested);
        chain
            .map(|view| found[view].members.len())
            .collect::<Vec<_>>()
    })
}

#[test]
fn a_summary_that_holds_itself_nests_as_deep_as_a_database_can_join() {
    assert_eq!(nested_sizes(1), [4, 4, 4, 2]);
    assert_eq!(nested_sizes(7), [10, 10, 10, 2]);
    assert_eq!(nested_sizes(8), [11, 11, 2]);
}
