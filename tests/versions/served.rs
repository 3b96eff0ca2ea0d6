//! Single changes, under `serve --previous`.

use serde_json::{Value, json};
use support::issuer::{self, P256};
use support::{Instance, Service, eads_gen_in};

use super::{Doc, Lineup, data, members};

fn on_each_database(documents: &[&Doc], check: impl Fn(&Service)) {
    let lineup = Lineup::of(documents);
    (lineup.binary.on_each_database().iter()).for_each(|it| check(&it.start()));
}

#[test]
fn a_replacement_resets_what_its_version_has_and_nothing_else() {
    let mut v1 = Doc::new(
        1,
        &["Kite label:string! span:integer notes:string size:integer=1"],
    );
    let mut v2 = Doc::new(
        2,
        &["Kite label:string! span:integer size:integer=2 tail:integer=7 maker:string"],
    );
    let documents = [
        &*v1.with_put("/kites/{id}", "Kite"),
        v2.with_put("/kites/{id}", "Kite"),
    ];
    on_each_database(&documents, |service| {
        let created = service.post("/v1/kites", data(json!({"label": "a", "notes": "n"})));
        assert_eq!(
            members(created),
            json!({"label": "a", "notes": "n", "size": 1})
        );
        let second = json!({"label": "b", "span": 3, "size": 5, "tail": 9, "maker": "Hu"});
        service.put("/v2/kites/1", data(second)).expect(200);
        assert_eq!(service.get("/v1/kites/1").data()["notes"], "n");
        let replaced = service.put("/v1/kites/1", data(json!({"label": "c"})));
        assert_eq!(members(replaced), json!({"label": "c", "size": 1}));
        assert_eq!(
            members(service.get("/v2/kites/1")),
            json!({"label": "c", "size": 1, "tail": 9, "maker": "Hu"})
        );
    });
}

#[test]
fn swapped_names_keep_their_values_and_their_errors() {
    let mut v1 = Doc::new(1, &["Kite left:string# right:string"]);
    let mut v2 = Doc::new(2, &["Kite right:string# left:string"]);
    v2.renamed("Kite", "right", "left")
        .renamed("Kite", "left", "right");
    let search = json!({"name": "q", "in": "query", "x-eads-search": ["left"], "schema": {"type": "string"}});
    let filter = json!({"name": "side", "in": "query", "x-eads-filter": "right==", "schema": {"type": "string"}});
    v1.0["paths"]["/kites"]["get"]["parameters"]
        .as_array_mut()
        .unwrap()
        .extend([search, filter]);
    on_each_database(&[&v1, &v2], |service| {
        let kite = data(json!({"left": "port side", "right": "starboard"}));
        service.post("/v1/kites", kite.clone()).expect(201);
        assert_eq!(
            members(service.get("/v2/kites/1")),
            json!({"right": "port side", "left": "starboard"})
        );
        service.post("/v1/kites", kite).refused(409, &["`left`"]);
        for (query, ids) in [
            ("q=sid", "1"),
            ("q=star", ""),
            ("side=starboard", "1"),
            ("filters=href==/v1/kites/1", "1"),
        ] {
            assert_eq!(
                service.get(&format!("/v1/kites?{query}")).ids(),
                ids,
                "{query}"
            );
        }
        let csv = service
            .request("GET", "/v1/kites?fields=left")
            .header("accept", "text/csv")
            .send();
        assert!(
            csv.text()
                .ends_with("id,href,left\r\n1,/v1/kites/1,port side\r\n"),
            "{csv:?}"
        );
    });
}

#[test]
fn what_the_newest_hides_or_closes_is_so_in_every_version() {
    let v1 = Doc::new(
        1,
        &["Kite label:string! pin:string grade:integer notes:string"],
    );
    let mut v2 = Doc::new(2, &["Kite label:string! pin:string grade:integer"]);
    v2.own("KiteSummary")["properties"]
        .as_object_mut()
        .unwrap()
        .shift_remove("pin");
    for request in ["NewKite", "KitePatch"] {
        v2.own(request)["properties"]
            .as_object_mut()
            .unwrap()
            .shift_remove("grade");
        v2.own(request)["additionalProperties"] = true.into();
    }
    on_each_database(&[&v1, &v2], |service| {
        let created = service.post("/v1/kites", data(json!({"label": "a", "pin": "1234"})));
        assert_eq!(members(created), json!({"label": "a"}));
        for query in ["fields=pin", "sort=pin", "filters=pin==1234"] {
            service
                .get(&format!("/v1/kites?{query}"))
                .refused(400, &["`pin`"]);
        }
        service
            .patch("/v1/kites/1", data(json!({"grade": 1})))
            .refused(403, &["`grade`"]);
        service
            .patch("/v2/kites/1", data(json!({"notes": "unchecked"})))
            .expect(200);
        assert_eq!(members(service.get("/v1/kites/1")), json!({"label": "a"}));
    });
}

#[test]
fn a_member_is_shown_as_before_when_the_newest_shows_it_otherwise() {
    let resources = [
        "Owner name:string! pin:string kites:[Kite]",
        "Kite label:string! span:integer owner:Owner",
    ];
    let [mut v1, mut v2] = [1, 2].map(|version| Doc::new(version, &resources));
    v1.own("Owner")["properties"]["kites"] =
        json!({"type": "array", "items": {"$ref": "#/components/schemas/KiteSummary"}});
    let span = v2.own("KiteSummary")["properties"]
        .as_object_mut()
        .unwrap()
        .shift_remove("span");
    v2.own("Kite")["properties"]["span"] = span.unwrap();
    v2.set("Owner", "pin", "writeOnly", true.into());
    on_each_database(&[&v1, &v2], |service| {
        service
            .post("/v1/owners", data(json!({"name": "Ada", "pin": "1234"})))
            .expect(201);
        service
            .post(
                "/v2/kites",
                data(json!({"label": "a", "span": 3, "owner": {"id": "1"}})),
            )
            .expect(201);
        let kites = json!([{"id": "1", "href": "/v1/kites/1", "label": "a", "span": 3}]);
        assert_eq!(service.get("/v1/kites").data(), kites);
        assert_eq!(
            members(service.get("/v1/owners/1")),
            json!({"name": "Ada", "kites": kites})
        );
        assert_eq!(service.get("/v1/owners?filters=kites.span==3").ids(), "1");
        service
            .get("/v1/kites?filters=owner.pin==1234")
            .refused(400, &["`owner.pin`"]);
    });
}

#[test]
fn a_version_in_the_middle_bounds_what_an_older_one_stores() {
    let v1 = Doc::new(1, &["Kite label:string! notes:string"]);
    let mut v2 = v1.numbered(2);
    v2.set("Kite", "notes", "maxLength", json!(3));
    let v3 = Doc::new(3, &["Kite label:string!"]);
    on_each_database(&[&v1, &v2, &v3], |service| {
        let kite = |notes| data(json!({"label": "a", "notes": notes}));
        service
            .post("/v1/kites", kite("long"))
            .refused(400, &["`/data/notes`"]);
        service.post("/v1/kites", kite("few")).expect(201);
        assert_eq!(service.get("/v2/kites/1").data()["notes"], "few");
    });
}

#[test]
fn a_value_that_was_replaced_is_written_as_its_heir_and_items_fall_back_too() {
    let documents = [(1, ["open", "shut"]), (2, ["active", "shut"])].map(|(version, values)| {
        let mut document = Doc::new(
            version,
            &[&format!(
                "Kite state:enum({}) past:string",
                values.join(",")
            )],
        );
        let list = json!({"type": "array", "items": {"$ref": "#/components/schemas/KiteState"}});
        for name in ["KiteSummary", "NewKite", "KitePatch"] {
            document.own(name)["properties"]["past"] = list.clone();
        }
        document
    });
    let [v1, mut v2] = documents;
    v2.schema("KiteState")["x-eads-fallback"] = "open".into();
    on_each_database(&[&v1, &v2], |service| {
        service
            .post("/v1/kites", data(json!({"state": "open"})))
            .expect(201);
        let changed = service.patch("/v2/kites/1", data(json!({"past": ["shut", "active"]})));
        assert_eq!(changed.data()["state"], "active");
        assert_eq!(
            members(service.get("/v1/kites/1")),
            json!({"state": "open", "past": ["shut", "open"]})
        );
        assert_eq!(service.get("/v1/kites?filters=state==open").ids(), "1");
    });
}

#[test]
fn a_sort_goes_by_the_values_that_are_shown() {
    let resources = |values: &str| {
        [
            format!("Kite colour:enum({values})"),
            "Tail kite:Kite".to_owned(),
        ]
    };
    let [v1, mut v2] = [(1, "blue,red"), (2, "blue,red,wine,azure")].map(|(version, values)| {
        Doc::new(version, &resources(values).each_ref().map(String::as_str))
    });
    v2.schema("KiteColour")["x-eads-fallback"] = json!({"wine": "blue", "azure": "red"});
    on_each_database(&[&v1, &v2], |service| {
        for (id, colour) in (1..).zip(["red", "wine", "azure", "blue"]) {
            service
                .post("/v2/kites", data(json!({"colour": colour})))
                .expect(201);
            service
                .post("/v2/tails", data(json!({"kite": {"id": id.to_string()}})))
                .expect(201);
        }
        assert_eq!(service.get("/v2/kites?sort=colour").ids(), "3 4 1 2");
        assert_eq!(service.get("/v1/kites?sort=colour").ids(), "2 4 1 3");
        assert_eq!(
            service.get("/v1/tails?sort=-kite.colour&offset=1").ids(),
            "3 2 4"
        );
    });
}

#[test]
fn one_end_of_a_relationship_can_go() {
    let v1 = Doc::new(
        1,
        &[
            "Kite label:string! tags:[Tag]",
            "Tag name:string! kites:[Kite]",
        ],
    );
    let v2 = Doc::new(2, &["Kite label:string!", "Tag name:string! kites:[Kite]"]);
    on_each_database(&[&v1, &v2], |service| {
        service
            .post("/v2/tags", data(json!({"name": "red"})))
            .expect(201);
        service
            .post("/v2/kites", data(json!({"label": "a"})))
            .expect(201);
        let added = service.post("/v1/kites/1/tags", data(json!([{"id": "1"}])));
        assert!(added.status < 300, "{added:?}");
        assert_eq!(service.get("/v2/tags/1/kites").ids(), "1");
        let tags = json!({"href": "/v1/kites/1/tags", "totalCount": 1});
        assert_eq!(
            service
                .get("/v1/kites?fields=tags&filters=tags.totalCount==1")
                .data()[0]["tags"],
            tags
        );
    });
}

#[test]
fn a_removed_operation_needs_what_its_neighbours_have_come_to_need() {
    let v1 = Doc::new(
        1,
        &[
            "Owner name:string! kites:[Kite]",
            "Kite label:string! owner:Owner",
            "Pin text:string",
        ],
    );
    let mut v2 = Doc::new(2, &["Owner name:string!", "Kite label:string! owner:Owner"]);
    v2.secured(json!([{"token": []}]))
        .without("/kites/{id}", "delete");
    v2.0["paths"]["/kites"]["get"]["security"] = json!([{"token": ["look"]}]);
    v2.0["paths"]["/kites/{id}"]["patch"]["security"] = json!([{"token": ["change"]}]);
    let lineup = Lineup::of(&[&v1, &v2]);
    let service = issuer::trusting_file(lineup.binary.instance(), &[&P256]).start();
    for (method, target, scope, status) in [
        ("GET", "/v1/owners/1/kites", "look", 404),
        ("DELETE", "/v1/kites/1", "change", 404),
        ("GET", "/v1/pins", "", 200),
    ] {
        let with = |scope: &str| {
            let token = format!("Bearer {}", P256.token("ES256", json!({"scope": scope})));
            service
                .request(method, target)
                .header("authorization", &token)
                .send()
                .status
        };
        service.request(method, target).send().expect(401);
        assert_eq!(
            (with(scope), with("other")),
            (status, if scope.is_empty() { status } else { 403 }),
            "{target}"
        );
    }
}

#[test]
fn exports_and_imports_can_use_the_names_of_a_version() {
    let v1 = Doc::new(1, &["Kite label:string! notes:string", "Pin text:string"]);
    let mut v2 = Doc::new(2, &["Kite title:string! tail:integer=2"]);
    let lineup = Lineup::of(&[&v1, v2.renamed("Kite", "title", "label")]);
    let [one, other] = [(); 2].map(|()| lineup.binary.instance());
    let rows = json!({"kites": [{"id": "1", "label": "a", "notes": "n"}], "pins": [{"id": "1", "text": "t"}]});
    support::write(&one.folder().join("old.json"), rows.to_string());
    one.run(&["import", "old.json"])
        .expect(1)
        .says("pass --api-version v1");
    one.run(&["import", "old.json", "--api-version", "v1"])
        .expect(0);
    one.run(&["export", "--api-version", "v9"])
        .expect(2)
        .says("choose from /v2, /v1");
    let export = |instance: &Instance| {
        serde_json::from_str::<Value>(&instance.run(&["export"]).expect(0).stdout).unwrap()
    };
    let exported = export(&one);
    let kite = &exported["kites"][0];
    assert_eq!(
        json!([
            kite["title"],
            kite["notes"],
            kite["tail"],
            exported["pins"][0]["text"]
        ]),
        json!(["a", "n", 2, "t"])
    );
    other.import(&exported).expect(0);
    assert_eq!(export(&other), exported);
}

#[test]
fn existing_tables_pair_the_versions_by_their_columns() {
    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("shop.db");
    let sql = "CREATE TABLE owner (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
        CREATE TABLE kite (id INTEGER PRIMARY KEY, label TEXT NOT NULL, notes TEXT, owner_id INTEGER REFERENCES owner);
        INSERT INTO owner VALUES (1, 'Ada'); INSERT INTO kite VALUES (7, 'box', 'old', 1);";
    rusqlite::Connection::open(&path)
        .unwrap()
        .execute_batch(sql)
        .unwrap();
    let url = format!("sqlite:{}", path.display());
    eads_gen_in(
        folder.path(),
        &[
            "init",
            "--from-database",
            &url,
            "--writable",
            "--out",
            "api.json",
        ],
    )
    .expect(0);
    let text = std::fs::read_to_string(folder.path().join("api.json")).unwrap();
    let v1 = Doc(serde_json::from_str(&text).unwrap()).numbered(1);
    let mut v2 = Doc(serde_json::from_str(
        &text
            .replace("\"label\":", "\"title\":")
            .replace("  \"label\"\n", "  \"title\"\n"),
    )
    .unwrap())
    .numbered(2);
    v2.set("Kite", "title", "x-eads-column", "label".into());
    for name in ["KiteSummary", "Kite", "NewKite", "KitePatch"] {
        v2.own(name)["properties"]
            .as_object_mut()
            .map(|it| it.shift_remove("notes"));
    }
    let lineup = Lineup::of(&[&v1, &v2]);
    let service = lineup.binary.instance().database(&url).start();
    let changed = service
        .patch(
            "/v1/kites/7",
            data(json!({"label": "sled", "notes": "new"})),
        )
        .expect(200);
    assert_eq!(
        (&changed.data()["notes"], &changed.data()["owner"]["href"]),
        (&json!("new"), &json!("/v1/owners/1"))
    );
    assert_eq!(
        service.get("/v1/kites?filters=notes==new&sort=label").ids(),
        "7"
    );
    let newest = service.get("/v2/kites/7").data();
    assert_eq!(
        (&newest["title"], newest.get("notes")),
        (&json!("sled"), None)
    );
}
