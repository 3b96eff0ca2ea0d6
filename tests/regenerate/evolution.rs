//! One project, with a handler of its own and stored rows, through ten changes to its API.
//! After each it is built and started on the same database, and every row is read back.

use serde_json::{Map, Value, json};

use crate::Kites;
use crate::support::api::Api;
use crate::support::{Instance, Service};

const BREAKING: &[&str] = &["--allow-breaking"];

const HANDLERS: &str = r#"
use eads_runtime::{Context, Error, Item, Result};

use super::App;
use crate::generated::dto;
use crate::generated::kites::{Handlers, stored};

impl Handlers for App {
    async fn create_kite(&self, cx: &mut Context, data: dto::NewKite) -> Result<Item<dto::Kite>> {
        if data.label == "brick" {
            return Err(Error::forbidden("A brick does not fly."));
        }
        stored::create_kite(cx, data).await
    }
}
"#;

struct Story {
    kites: Kites,
    installation: Instance,
    service: Option<Service>,
    /// What should be stored, by collection and id. A relationship is its target's id, or a list of them.
    rows: Value,
}

impl Story {
    fn begin() -> Self {
        let kites = Kites::new();
        kites.write("src/handlers/kites.rs", HANDLERS);
        let installation = kites.build().instance();
        Self {
            kites,
            service: Some(installation.start()),
            installation,
            rows: json!({}),
        }
    }

    fn service(&self) -> &Service {
        self.service.as_ref().unwrap()
    }

    fn url(&self, path: &str) -> String {
        format!("/v{}/{path}", self.kites.api.version)
    }

    /// Creates a row, and expects `stored` from then on.
    fn create(&mut self, collection: &str, data: Value, stored: Value) -> String {
        let created = self
            .service()
            .post(&self.url(collection), json!({"data": data}))
            .expect(201);
        let id = created.data()["id"].as_str().unwrap().to_owned();
        self.rows[collection][&id] = stored;
        id
    }

    /// Changes the API, which needs just these `flags`, and deploys the result.
    #[track_caller]
    fn change(
        &mut self,
        flags: &[&str],
        edit: impl FnOnce(&mut Api),
        effect: impl FnOnce(&mut Value),
    ) {
        self.kites.edit(edit);
        if !flags.is_empty() {
            self.kites
                .regenerate_in_vain(&flags[1..])
                .expect(1)
                .says(flags[0]);
        }
        self.kites.regenerate(flags).expect(0);
        self.service = None;
        self.service = Some(self.installation.upgraded(&self.kites.build()).start());
        effect(&mut self.rows);
        self.check();
    }

    #[track_caller]
    fn check(&self) {
        let collections = self
            .kites
            .api
            .resources
            .keys()
            .map(|name| format!("{}s", name.to_lowercase()));
        let found: Map<_, _> = collections
            .map(|name| (name.clone(), self.read_all(&name)))
            .collect();
        assert_eq!(Value::from(found), self.rows);
        self.service()
            .post(&self.url("kites"), json!({"data": {"label": "brick"}}))
            .expect(403);
    }

    fn ids_at(&self, url: &str) -> Vec<String> {
        let page = self.service().get(url).expect(200).data();
        page.as_array()
            .unwrap()
            .iter()
            .map(|item| item["id"].as_str().unwrap().to_owned())
            .collect()
    }

    fn read_all(&self, collection: &str) -> Value {
        let read = |id: String| {
            let item = self
                .service()
                .get(&self.url(&format!("{collection}/{id}")))
                .expect(200)
                .data();
            let members = item
                .as_object()
                .unwrap()
                .iter()
                .filter(|(name, _)| !["id", "href"].contains(&name.as_str()));
            (
                id,
                members
                    .map(|(name, value)| (name.clone(), self.flatten(value)))
                    .collect::<Value>(),
            )
        };
        self.ids_at(&self.url(collection))
            .into_iter()
            .map(read)
            .collect()
    }

    fn flatten(&self, member: &Value) -> Value {
        match (member.get("id"), member["href"].as_str()) {
            (Some(id), _) => id.clone(),
            (None, Some(url)) => self.ids_at(url).into(),
            (None, None) => member.clone(),
        }
    }
}

fn each_kite(rows: &mut Value, mut change: impl FnMut(&mut Map<String, Value>)) {
    rows["kites"]
        .as_object_mut()
        .unwrap()
        .values_mut()
        .for_each(|kite| change(kite.as_object_mut().unwrap()));
}

fn rename(object: &mut Map<String, Value>, old: &str, new: &str) {
    object
        .remove(old)
        .map(|value| object.insert(new.to_owned(), value));
}

#[test]
fn code_and_data_outlive_ten_changes() {
    let mut story = Story::begin();
    for name in ["Ada", "Björn's \"club\""] {
        story.create("owners", json!({"name": name}), json!({"name": name}));
    }
    let data = json!({"label": "box", "span": 90, "colour": "red", "owner": {"id": "1"}});
    story.create(
        "kites",
        data,
        json!({"label": "box", "span": 90, "colour": "red", "owner": "1"}),
    );
    let data = json!({"label": "delta", "colour": "blue", "owner": {"id": "2"}});
    story.create(
        "kites",
        data,
        json!({"label": "delta", "colour": "blue", "owner": "2"}),
    );
    story.create("kites", json!({"label": "sled"}), json!({"label": "sled"}));
    story
        .service()
        .post("/v1/kites", json!({"data": {"label": "lost"}}))
        .expect(201);
    story.service().delete("/v1/kites/4").expect(204);
    story.check();

    grow(&mut story);
    reshape(&mut story);
    move_to_the_next_version(&mut story);
    assert_eq!(story.kites.read("src/handlers/kites.rs"), HANDLERS);
    story.kites.regenerate_in_vain(&["--check"]).expect(0);
}

/// Changes that no client notices.
fn grow(story: &mut Story) {
    // 1: an optional attribute, and an operation that needs code.
    let add_notes = |api: &mut Api| {
        api.resource("Kite")
            .optional("notes", json!({"type": "string"}));
        api.add_forecasts();
    };
    story.change(&[], add_notes, |_| {});
    story
        .service()
        .request("POST", "/v1/forecasts")
        .send()
        .expect(501);
    story
        .service()
        .patch("/v1/kites/1", json!({"data": {"notes": "torn"}}))
        .expect(200);
    story.rows["kites"]["1"]["notes"] = json!("torn");

    // 2: an attribute with a default, which the old rows get too.
    let add_lines = |api: &mut Api| {
        _ = api
            .resource("Kite")
            .optional("lines", json!({"type": "integer", "default": 1}))
    };
    story.change(&[], add_lines, |rows| {
        each_kite(rows, |kite| _ = kite.insert("lines".into(), json!(1)))
    });

    // 3: a resource, and a to-many of it.
    let add_tags = |api: &mut Api| {
        api.resource("Tag")
            .required("name", json!({"type": "string"}));
        api.resource("Kite").has_many("tags", "Tag");
    };
    story.change(&[], add_tags, |rows| {
        rows["tags"] = json!({});
        each_kite(rows, |kite| _ = kite.insert("tags".into(), json!([])));
    });
    story.create("tags", json!({"name": "fast"}), json!({"name": "fast"}));
    story
        .service()
        .patch("/v1/kites/2", json!({"data": {"tags": [{"id": "1"}]}}))
        .expect(200);
    story.rows["kites"]["2"]["tags"] = json!(["1"]);

    // 4: a unique index, and another rule for deleting. SQLite rebuilds a table that others refer to.
    let constrain = |api: &mut Api| {
        api.resource("Owner").members["name"].schema["x-eads-unique"] = json!(true);
        api.resource("Kite").members["owner"].schema["x-eads-on-delete"] = json!("restrict");
    };
    story.change(&[], constrain, |_| {});
    story
        .service()
        .post("/v1/owners", json!({"data": {"name": "Ada"}}))
        .expect(409);
    story.service().delete("/v1/owners/1").expect(409);
}

/// Changes that break clients, and keep every value.
fn reshape(story: &mut Story) {
    // 5: a renamed attribute.
    let effect = |rows: &mut Value| each_kite(rows, |kite| rename(kite, "span", "width"));
    story.change(
        BREAKING,
        |api| api.resource("Kite").rename("span", "width"),
        effect,
    );

    // 6: another type.
    let to_text =
        |api: &mut Api| api.resource("Kite").members["width"].schema["type"] = json!("string");
    story.change(BREAKING, to_text, |rows| {
        rows["kites"]["1"]["width"] = json!("90")
    });

    // 7: a renamed resource, whose handler file stays behind.
    let effect = |rows: &mut Value| rename(rows.as_object_mut().unwrap(), "owners", "pilots");
    story.change(BREAKING, |api| api.rename("Owner", "Pilot"), effect);

    // 8: a to-one that becomes a to-many.
    let share = |api: &mut Api| {
        api.resource("Kite")
            .has_many("owner", "Pilot")
            .rename("owner", "pilots")
    };
    story.change(BREAKING, share, |rows| {
        each_kite(rows, |kite| {
            let pilots = kite.remove("owner").into_iter().collect();
            kite.insert("pilots".into(), pilots);
        });
    });
}

/// Changes that lose values.
fn move_to_the_next_version(story: &mut Story) {
    // 9: an attribute goes, under a new version.
    let drop_notes = |api: &mut Api| {
        api.version = 2;
        api.resource("Kite").remove("notes");
    };
    story.change(&["--allow-data-loss"], drop_notes, |rows| {
        each_kite(rows, |kite| _ = kite.remove("notes"))
    });
    story.service().get("/v1/kites").expect(406);

    // 10: a resource goes, and the relationship to it.
    let drop_tags = |api: &mut Api| {
        api.resources.shift_remove("Tag");
        api.resource("Kite").remove("tags");
    };
    story.change(
        &["--allow-data-loss", "--allow-breaking"],
        drop_tags,
        |rows| {
            rows.as_object_mut().unwrap().remove("tags");
            each_kite(rows, |kite| _ = kite.remove("tags"));
        },
    );
    let id = story.create(
        "kites",
        json!({"label": "last"}),
        json!({"label": "last", "lines": 1, "pilots": []}),
    );
    assert_eq!(id, "5", "the id of the deleted kite is not used again");
    story.check();
}
