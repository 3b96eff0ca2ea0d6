//! What the commands tell of access rules.

use serde_json::{Value, json};
use support::{Binary, Run, eads_gen_in, guarded, repository, write};
use tempfile::TempDir;

/// Runs eads-gen beside `old.json`, which has the kites, and `new.json`.
fn run(new: &Value, args: &[&str]) -> Run {
    let folder = TempDir::new().unwrap();
    write(
        &folder.path().join("old.json"),
        guarded::kites().to_string(),
    );
    write(&folder.path().join("new.json"), new.to_string());
    eads_gen_in(folder.path(), args)
}

#[test]
fn access_names_each_rule_and_each_route_to_a_guarded_member() {
    let mut document = guarded::kites();
    let name = json!({"type": "string", "x-eads-access": {"read": "scope('names')"}});
    document["components"]["schemas"]["ClubSummary"]["properties"]["name"] = name;
    let query = |name| json!({"name": name, "in": "query", "schema": {"type": "string"}});
    document["paths"]["/kites"]["get"]["parameters"] =
        json!(["fields", "sort", "filters"].map(query));
    let mut search = query("q");
    search["x-eads-search"] = json!(["name"]);
    document["paths"]["/clubs"]["get"]["parameters"] = json!([search]);
    document["paths"]["/flights"] = json!({"post": {"responses": {"204": {"description": ""}}}});

    let text = run(&document, &["access", "new.json"]).expect(0);
    text.says("Club  /v1/clubs\n  read    row.id == claims.club\n  create  nobody (no rule)")
        .says("    searches  GET /clubs\n")
        .says("    sorts     GET /kites, as club.name")
        .says("    set       from claims.sub, on a create")
        .says("uses the store:\n  POST /flights");

    let printed = run(&document, &["access", "new.json", "--format", "json"]).expect(0);
    let review: Value = serde_json::from_str(&printed.stdout).unwrap();
    let name = &review["resources"][0]["members"][0];
    assert_eq!(name["write"], json!({"rule": "false", "stated": false}));
    let routes = name["routes"].as_array().unwrap();
    for (how, operation, path) in [
        ("shown", "GET /clubs", "name"),
        ("shown", "GET /kites/{id}", "club.name"),
        ("selected", "GET /kites", "club.name"),
        ("filtered", "GET /kites", "club.name"),
        ("searched", "GET /clubs", "name"),
        ("written", "PATCH /clubs/{id}", "name"),
    ] {
        let route = json!({"how": how, "operation": operation, "path": path});
        assert!(routes.contains(&route), "{route} in {routes:#?}");
    }

    document["components"]["schemas"]["Club"]["x-eads-access"]["read"] = json!("row.di == 1");
    let refused = run(&document, &["access", "new.json"]).expect(1);
    assert_eq!(refused.says("did you mean `id`?").stdout, "");
}

#[test]
fn diff_lists_each_changed_rule() {
    let mut document = guarded::kites();
    document["components"]["schemas"]["Club"]["x-eads-access"]["delete"] = json!("scope('admin')");
    guarded::unguard(&mut document, "price", "x-eads-access");
    (run(&document, &["diff", "old.json", "new.json"]).expect(0))
        .says("access to Club: the `delete` rule changed from `false` to `scope('admin')`  [new.json:1]")
        .says("access to Kite.price: the `read` rule `scope('finance')` was dropped")
        .says("3 changes");
    (run(&document, &["diff", "new.json", "old.json"]).expect(0))
        .says("the `write` rule `scope('finance')` was added");
}

#[test]
fn an_item_that_leaves_a_guarded_parent_loses_its_rule() {
    let (folder, old) = (
        TempDir::new().unwrap(),
        repository("specs/maintenance.yaml"),
    );
    let text = std::fs::read_to_string(&old).unwrap();
    let moved = text.replace("  /work-orders/{id}/lines/{lineNo}:", "  /lines/{lineNo}:");
    write(&folder.path().join("new.yaml"), moved);
    eads_gen_in(folder.path(), &["diff", old.to_str().unwrap(), "new.yaml"])
        .says("access to Line: it left `WorkOrder`, whose `read` rule");
}

#[test]
fn serve_says_when_rules_are_bypassed_or_dropped() {
    let (folder, mut document) = (TempDir::new().unwrap(), guarded::kites());
    let spec = folder.path().join("kites.json");
    write(&spec, document.to_string());
    let instance = Binary::served(&spec, &[]).instance();
    let service = instance.args(&["--watch", "--no-auth"]).start();
    service.logged("--no-auth bypasses the access rules");
    guarded::unguard(&mut document, "price", "x-eads-access");
    write(&spec, document.to_string());
    service.logged("DROPPED ACCESS RULES");
    service.logged("access to Kite.price");
}
