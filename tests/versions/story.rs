//! One compiled project, with handlers, rules and rows, from v1 through v2 to v3 on both databases.

use serde_json::{Value, json};
use support::issuer::{self, P256};
use support::{Instance, Project, Request, Response, Service, write};

use super::{Doc, data, members};

/// In the names of the first version. Each step rewrites them.
const HANDLERS: &str = r#"
use eads_runtime::query::{ItemQuery, ListQuery, QueryField};
use eads_runtime::serde_json::{from_value, json};
use eads_runtime::store::{Item, Page};
use eads_runtime::{Context, Error, Result};

use super::App;
use crate::generated::dto;
use crate::generated::kites::{Handlers, KiteField, LaunchParams, LaunchResponse, stored};

impl Handlers for App {
    async fn create_kite(&self, cx: &mut Context, mut data: dto::NewKite) -> Result<Item<dto::Kite>> {
        if data.label == "brick" {
            return Err(Error::forbidden("No Kite with this `label` flies."));
        }
        if data.label == "shout" {
            data.label = "SHOUT".to_owned();
        }
        stored::create_kite(cx, data).await
    }

    async fn list_kites(&self, cx: &mut Context, query: ListQuery<KiteField>) -> Result<Page<dto::KiteSummary>> {
        stored::list_kites(cx, query.filter(KiteField::Label.differs_from("unlisted"))).await
    }

    async fn get_kite(&self, cx: &mut Context, id: &str, query: ItemQuery<KiteField>) -> Result<Item<dto::Kite>> {
        stored::get_kite(cx, id, query).await?.edit(|kite| {
            if kite.label.as_deref() == Some("unlisted") {
                kite.code = None;
            }
        })
    }

    async fn launch(&self, cx: &mut Context, params: LaunchParams) -> Result<LaunchResponse> {
        let kite = stored::get_kite(cx, &params.id, ItemQuery::default()).await?.decode()?;
        let body = from_value(json!({"meta": {"resourceType": "Kite", "responseTime": 0}, "data": kite}))?;
        Ok(LaunchResponse::Ok { e_tag: None, body })
    }
}
"#;

fn first() -> Doc {
    let mut v1 = Doc::new(
        1,
        &[
            "Owner name:string! kites:[Kite]",
            "Kite label:string! span:integer colour:enum(red,blue) code:string notes:string team:string owner:Owner",
            "Sticker text:string! kite:Kite",
        ],
    );
    v1.set("Kite", "code", "pattern", json!("^[a-z0-9]+$"))
        .with_launch("/kites/{id}");
    v1.secured(json!([{"token": []}]));
    v1.schema("Kite")["x-eads-access"] = json!({"read": "authenticated", "write": "authenticated"});
    v1
}

/// Renames a member and a relationship, adds two members, removes one with an operation and a
/// resource, tightens a bound and a pattern, adds a colour, and narrows the rules.
fn second() -> Doc {
    let mut v2 = Doc::new(
        2,
        &[
            "Owner name:string! kites:[Kite]",
            "Kite title:string! span:integer colour:enum(red,blue,navy) code:string team:string tail:integer=2 maker:string keeper:Owner",
        ],
    );
    v2.renamed("Kite", "title", "label")
        .renamed("Kite", "keeper", "owner");
    tighten(&mut v2, "Kite", "/kites/{id}");
    v2.schema("KiteColour")["x-eads-fallback"] = json!({"navy": "blue"});
    v2
}

/// Renames the member again and its resource too, and adds a colour that v2 lacks as well.
fn third() -> Doc {
    let mut v3 = Doc::new(
        3,
        &[
            "Owner name:string! gliders:[Glider]",
            "Glider heading:string! span:integer colour:enum(red,blue,navy,ink) code:string team:string tail:integer=2 maker:string keeper:Owner",
        ],
    );
    v3.renamed("Glider", "heading", "title")
        .renamed("Owner", "gliders", "kites");
    v3.schema("Glider")["x-eads-renamed-from"] = "Kite".into();
    tighten(&mut v3, "Glider", "/gliders/{id}");
    v3.schema("GliderColour")["x-eads-fallback"] = json!({"ink": "navy"});
    v3
}

fn tighten(document: &mut Doc, resource: &str, item: &str) {
    document.set(resource, "span", "maximum", json!(500));
    document.set(resource, "code", "pattern", json!("^[a-z]+$"));
    document.own(&format!("New{resource}"))["required"]
        .as_array_mut()
        .unwrap()
        .push("tail".into());
    document.with_launch(item).without("/owners/{id}", "delete");
    document.secured(json!([{"token": []}]));
    let rule = "row.team == null || row.team == claims.team";
    document.schema(resource)["x-eads-access"] = json!({"read": rule, "write": rule});
    let rules = json!({"read": "scope('measure')", "write": "authenticated"});
    document.set(resource, "span", "x-eads-access", rules);
    document.0["paths"][item]["delete"]["security"] = json!([{"token": ["scrap"]}]);
}

struct Story {
    project: Project,
    services: Vec<Service>,
}

struct Caller<'s>(&'s Service, String);

impl<'s> Caller<'s> {
    fn new(service: &'s Service, team: &str, scope: &str) -> Self {
        let token = P256.token("ES256", json!({"team": team, "scope": scope}));
        Self(service, format!("Bearer {token}"))
    }

    fn request(&self, method: &str, target: &str) -> Request {
        self.0
            .request(method, target)
            .header("authorization", &self.1)
    }

    fn get(&self, target: &str) -> Response {
        self.request("GET", target).send()
    }

    fn send(&self, method: &str, target: &str, members: Value) -> Response {
        self.request(method, target).json(data(members)).send()
    }

    #[track_caller]
    fn create(&self, collection: &str, members: Value) -> String {
        let created = self.send("POST", collection, members).expect(201);
        let href = created.data()["href"].as_str().unwrap().to_owned();
        assert!(href.starts_with(collection), "{created:?}");
        assert!(
            created.header("location").unwrap().ends_with(&href),
            "{created:?}"
        );
        href
    }
}

impl Story {
    fn begin() -> Self {
        let project = Project::from_text(&first().text(), &["--allow-violations"]);
        write_handlers(&project, "Kite", "label");
        let instances = project.build().on_each_database().into_iter();
        let trusting = |instance: Instance| issuer::trusting_file(instance, &[&P256]);
        Self {
            services: instances.map(|it| trusting(it).start()).collect(),
            project,
        }
    }

    /// Regenerates, runs the tests of every version, and deploys.
    fn move_on(&mut self, document: &Doc, (resource, label): (&str, &str)) {
        write(&self.project.spec, document.text());
        std::fs::remove_file(self.project.path("src/handlers/kites.rs")).unwrap();
        write_handlers(&self.project, resource, label);
        self.project.regenerate(&["--keep-previous"]).expect(0);
        self.project.regenerate(&["--check"]).expect(0);
        self.project
            .cargo(&["test", "--no-fail-fast"])
            .expect(0)
            .says("tests/conformance_v1.rs");
        self.deploy();
    }

    fn deploy(&mut self) {
        let binary = self.project.build();
        let instances = Vec::from_iter(
            self.services
                .drain(..)
                .map(|it| it.instance().upgraded(&binary)),
        );
        self.services = instances.iter().map(Instance::start).collect();
    }

    fn each(&self, check: impl Fn(&Caller<'_>)) {
        (self.services.iter()).for_each(|it| check(&Caller::new(it, "north", "measure")));
    }
}

fn write_handlers(project: &Project, resource: &str, label: &str) {
    let capital = |name: &str| name[..1].to_uppercase() + &name[1..];
    let lower = resource.to_lowercase();
    let text = (HANDLERS.replace("Kite", resource).replace("kite", &lower))
        .replace("label", label)
        .replace("Label", &capital(label));
    project.write(&format!("src/handlers/{lower}s.rs"), text);
}

#[test]
fn three_versions_share_one_database() {
    let mut story = Story::begin();
    story.each(|ada| {
        ada.create("/v1/owners", json!({"name": "Ada"}));
        let kite = json!({"label": "box", "span": 90, "colour": "blue", "notes": "old", "team": "north", "owner": {"id": "1"}});
        ada.create("/v1/kites", kite);
        ada.create("/v1/kites", json!({"label": "delta", "team": "south"}));
        ada.create("/v1/stickers", json!({"text": "star", "kite": {"id": "1"}}));
        assert_eq!(ada.get("/v1/kites").header("deprecation"), None);
    });

    story.move_on(&second(), ("Kite", "title"));
    story.each(|ada| {
        every_row_of_the_table(ada, "/v2/kites", "title");
        handlers_and_rules_hold(ada, "/v1/kites", "label");
        one_writer_wins(ada, "/v2/kites");
    });

    let settings = story.project.read("eads.toml") + "\n[sunset]\nv1 = 2099-06-30\n";
    story.project.write("eads.toml", settings);
    story.move_on(&third(), ("Glider", "heading"));
    story.each(|ada| {
        every_row_of_the_table(ada, "/v3/gliders", "heading");
        handlers_and_rules_hold(ada, "/v1/kites", "label");
        handlers_and_rules_hold(ada, "/v2/kites", "title");
        one_writer_wins(ada, "/v3/gliders");
        each_version_reads_the_others(ada);
        the_versions_are_told_apart(ada);
    });

    let refusal = story.project.regenerate(&["--retire", "v1"]).expect(1);
    refusal
        .says("notes")
        .says("stickers")
        .says("--allow-data-loss");
    story
        .project
        .regenerate(&["--retire", "v1", "--allow-data-loss"])
        .expect(0);
    assert!(!story.project.files().keys().any(|path| path.contains("v1")));
    story.deploy();
    story.each(|ada| {
        ada.get("/v1/kites").refused(406, &["`/v3` or `/v2`"]);
        assert_eq!(ada.get("/v2/kites/1").data()["title"], "box");
    });
}

/// `newest` is the collection of the newest version, and `label` its name for that member.
fn every_row_of_the_table(ada: &Caller<'_>, newest: &str, label: &str) {
    let in_newest = |href: &str| {
        ada.get(&href.replace("/v1/kites", newest))
            .expect(200)
            .data()
    };
    let first = ada.get("/v1/kites/1").expect(200).data();
    assert_eq!(
        first["owner"],
        json!({"id": "1", "href": "/v1/owners/1", "name": "Ada"})
    );
    assert_eq!(
        (&first["label"], &first["notes"]),
        (&json!("box"), &json!("old"))
    );
    assert_eq!(
        ada.get("/v1/owners/1").data()["kites"]["href"],
        "/v1/owners/1/kites"
    );

    // Renamed.
    let query = "filters=label==box,owner.name==Ada&sort=-label&fields=label,owner.name";
    let page = ada.get(&format!("/v1/kites?{query}")).expect(200).data();
    assert_eq!(
        page,
        json!([{"id": "1", "href": "/v1/kites/1", "label": "box", "owner": first["owner"]}])
    );
    ada.get(&format!("/v1/kites?sort={label}"))
        .refused(400, &["`label`"]);
    ada.send("PATCH", "/v1/kites/1", json!({"owner": {"id": "9"}}))
        .refused(404, &["`owner`"]);
    ada.get("/v1/kites/999").refused(404, &["No Kite"]);
    assert_eq!(ada.get("/v1/kites/1/owner").data()["name"], "Ada");

    // Added, and removed.
    let href = ada.create("/v1/kites", json!({"label": "sled", "notes": label}));
    let own = href.replace("/v1/kites", newest);
    assert_eq!(
        members(ada.get(&own)),
        json!({label: "sled", "tail": 2, "keeper": null})
    );
    ada.send("PATCH", &own, json!({"tail": 5, "maker": "Hu"}))
        .expect(200);
    let changed = ada.send("PATCH", &href, json!({"code": "abc"}));
    assert_eq!(
        members(changed),
        json!({"label": "sled", "code": "abc", "notes": label, "owner": null})
    );
    assert_eq!(
        (&in_newest(&href)["tail"], &in_newest(&href)["maker"]),
        (&json!(5), &json!("Hu"))
    );
    let id = href.rsplit('/').next().unwrap();
    assert_eq!(
        ada.get(&format!("/v1/kites?filters=notes=={label}&sort=notes"))
            .ids(),
        id
    );
    ada.get(&format!("{newest}?filters=notes==old"))
        .refused(400, &["`notes`"]);
    let sticker = ada.create("/v1/stickers", json!({"text": "moon", "kite": {"id": id}}));
    assert_eq!(ada.get(&sticker).data()["kite"]["label"], "sled");
    assert_eq!(ada.get("/v1/stickers?filters=kite.label==box").ids(), "1");
    let owner = ada.create("/v1/owners", json!({"name": "Bo"}));
    ada.request("DELETE", &owner).send().expect(204);

    // Tighter.
    ada.send("PATCH", &href, json!({"span": 501}))
        .refused(400, &["`/data/span`", "500"]);
    ada.send("POST", "/v1/kites", json!({"label": "x", "code": "a1"}))
        .refused(400, &["`/data/code`"]);

    // A new value.
    ada.send("PATCH", &own, json!({"colour": "navy"}))
        .expect(200);
    assert_eq!(ada.get(&href).data()["colour"], "blue");
    let with = |filter: &str| {
        ada.get(&format!("/v1/kites?filters=id==1;{id},{filter}"))
            .ids()
    };
    assert_eq!(with("colour==blue"), format!("1 {id}"));
    assert_eq!(with("colour!=blue"), "");
    assert_eq!(with("colour%3Cc"), format!("1 {id}"));
    ada.get("/v1/kites?filters=colour==navy")
        .refused(400, &["`red`, `blue`"]);
    ada.send("PATCH", &href, json!({"colour": "blue"}))
        .expect(200);
    assert_eq!(in_newest(&href)["colour"], "navy");

    let launched = ada
        .request("POST", &format!("{href}/launch"))
        .send()
        .expect(200);
    assert_eq!(launched.data(), ada.get(&href).data());
    let page = ada.get("/v1/kites?limit=1").expect(200);
    assert!(
        page.link("next").unwrap().contains("/v1/kites?"),
        "{page:?}"
    );
}

fn handlers_and_rules_hold(ada: &Caller<'_>, kites: &str, label: &str) {
    let new = |text: &str| match label {
        "label" => json!({label: text, "code": "abc"}),
        _ => json!({label: text, "code": "abc", "tail": 1}),
    };
    ada.send("POST", kites, new("brick"))
        .refused(403, &[&format!("No Kite with this `{label}`")]);
    assert_eq!(
        ada.get(&ada.create(kites, new("shout"))).data()[label],
        "SHOUT"
    );
    let unlisted = ada.create(kites, new("unlisted"));
    assert_eq!(
        ada.get(&format!("{kites}?filters={label}==unlisted")).ids(),
        ""
    );
    for query in ["", "?fields=code"] {
        assert_eq!(
            ada.get(&format!("{unlisted}{query}"))
                .expect(200)
                .data()
                .get("code"),
            None
        );
    }

    ada.get(&format!("{kites}/2")).expect(404);
    ada.send("PATCH", &format!("{kites}/2"), json!({label: "mine"}))
        .expect(404);
    let bo = Caller::new(ada.0, "north", "scrap");
    assert_eq!(ada.get(&format!("{kites}/1")).data()["span"], 90);
    assert_eq!(bo.get(&format!("{kites}/1")).data().get("span"), None);
    assert_eq!(bo.get(&format!("{kites}?filters=span==90")).ids(), "");
    assert_eq!(bo.get("/v1/stickers/1").data()["kite"].get("span"), None);
    ada.request("DELETE", &unlisted)
        .send()
        .refused(403, &["scrap"]);
    bo.request("DELETE", &unlisted).send().expect(204);
}

fn one_writer_wins(ada: &Caller<'_>, newest: &str) {
    let href = ada.create("/v1/kites", json!({"label": "race"}));
    let urls = [href.clone(), href.replace("/v1/kites", newest)];
    let tag = ada.get(&href).header("etag").unwrap().to_owned();
    ada.send("PATCH", &urls[1], json!({"maker": "unseen"}))
        .expect(200);
    let late = ada.request("PATCH", &href).header("if-match", &tag);
    late.json(data(json!({"span": 99}))).send().expect(412);
    let written = ada.send("PATCH", &href, json!({"span": 99}));
    assert_eq!(written.header("etag"), ada.get(&href).header("etag"));
    for round in 0..5 {
        let tags = urls
            .each_ref()
            .map(|it| ada.get(it).header("etag").unwrap().to_owned());
        let statuses = std::thread::scope(|scope| {
            let writers = [0, 1].map(|index| {
                let change = data(json!({"span": 2 * round + index}));
                let request = ada
                    .request("PATCH", &urls[index])
                    .header("if-match", &tags[index]);
                scope.spawn(move || request.json(change).send().status)
            });
            writers.map(|it| it.join().unwrap())
        });
        assert!(matches!(statuses, [200, 412] | [412, 200]), "{statuses:?}");
    }
}

fn each_version_reads_the_others(ada: &Caller<'_>) {
    let versions = [
        ("/v1/kites", "label", "blue"),
        ("/v2/kites", "title", "navy"),
        ("/v3/gliders", "heading", "ink"),
    ];
    for (written, (collection, label, colour)) in versions.into_iter().enumerate() {
        let mut new = json!({label: collection, "colour": colour});
        if written > 0 {
            new["tail"] = 3.into();
        }
        let href = ada.create(collection, new);
        for (read, (other, label, _)) in versions.into_iter().enumerate() {
            let shown = ada.get(&href.replace(collection, other)).expect(200).data();
            assert_eq!(
                (&shown[label], &shown["colour"]),
                (&json!(collection), &json!(versions[written.min(read)].2))
            );
        }
    }
}

fn the_versions_are_told_apart(ada: &Caller<'_>) {
    let notices = |target: &str| {
        let response = ada.get(target);
        ["deprecation", "sunset"].map(|name| response.header(name).map(str::to_owned))
    };
    for target in ["/v1/kites", "/v1/kites/999", "/v1"] {
        let [deprecation, sunset] = notices(target);
        assert!(
            deprecation
                .unwrap()
                .strip_prefix('@')
                .unwrap()
                .parse::<u64>()
                .is_ok()
        );
        assert_eq!(sunset.unwrap(), "Tue, 30 Jun 2099 00:00:00 GMT");
    }
    assert!(matches!(notices("/v2/kites"), [Some(_), None]));
    assert_eq!(notices("/v3/gliders"), [None, None]);
    for (version, path) in [("v1", "/stickers"), ("v2", "/kites"), ("v3", "/gliders")] {
        let document = ada.0.get(&format!("/{version}")).expect(200);
        assert!(
            document.json()["paths"][path].is_object()
                && !document.text().contains("x-eads-access")
        );
        assert!(
            ada.0
                .get(&format!("/{version}/_docs"))
                .expect(200)
                .text()
                .contains(&format!("/{version}"))
        );
        assert!(
            ada.0
                .get("/metrics")
                .text()
                .contains(&format!(r#"route="{path}",version="{version}""#))
        );
        ada.0.logged(&format!(
            r#""path":"/{version}{path}","version":"{version}""#
        ));
    }
    let security = &ada.0.get("/v1").json()["paths"]["/kites/{id}"]["delete"]["security"];
    assert_eq!(*security, json!([{"token": ["scrap"]}]));
}
