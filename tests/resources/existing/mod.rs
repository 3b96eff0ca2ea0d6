//! A service on tables that it did not make, and that hold what it would never write.

mod guests;
mod mistakes;
mod nested;
mod projects;
mod reading;
mod writing;

use std::path::PathBuf;

use serde_json::{Value, json};
use support::api::Api;
use support::{Binary, Instance, Service, postgres};

const LABEL: &str = "0a1b2c3d-4e5f-4a6b-8c7d-9e0f1a2b3c4d";

const SQLITE_SCHEMA: &str = "
    SELECT concat_ws('|', type, name, tbl_name, rootpage, sql) FROM sqlite_master
    UNION ALL SELECT concat_ws('|', journal_mode, schema_version, user_version, application_id, page_size, auto_vacuum)
    FROM pragma_journal_mode, pragma_schema_version, pragma_user_version, pragma_application_id,
        pragma_page_size, pragma_auto_vacuum";

fn api() -> Api {
    let mut api = Api::default();
    let of = |kind: &str, format: Option<&str>, column: Value| {
        let mut schema = json!({"type": kind, "nullable": true, "x-eads-column": column});
        if let Some(format) = format {
            schema["format"] = format.into();
        }
        schema
    };
    let mut table = |name: &str, table: &str, key: Value| {
        let resource = api.resource(name);
        resource
            .keywords
            .insert("x-eads-table".into(), table.into());
        resource.id = Some(json!({"type": "string", "x-eads-column": key}));
    };
    table("Depot", "De\"pot; --", json!("Code"));
    table(
        "Stock",
        "stock",
        json!(["depot", {"name": "sku", "type": "integer"}]),
    );
    table("Part", "part", json!({"name": "no", "type": "integer"}));
    table("Label", "label", json!({"type": "uuid"}));
    let moment = json!([{"name": "born", "type": "date"}, {"name": "seen", "type": "timestamp"}]);
    table("Sighting", "sighting", moment);

    (api.resource("Depot"))
        .optional("code", json!({"type": "string", "x-eads-column": "Code"}))
        .optional("note", of("string", None, json!("true")))
        .optional("keeper", of("string", Some("uuid"), json!({})))
        .has_many("stocks", "Stock");
    let pairs = json!({"table": "stock_label", "from": ["depot", "sku"], "to": "label"});
    (api.resource("Stock"))
        .has_one("depot", "Depot")
        .set("depot", "x-eads-column", "depot")
        .optional("sku", json!({"type": "integer"}))
        .optional("amount", json!({"type": "integer"}))
        .has_many("parts", "Part")
        .has_many("labels", "Label")
        .set("labels", "x-eads-through", pairs);
    api.resource("Label").has_many("stocks", "Stock");
    (api.resource("Sighting")).optional("parts", of("integer", None, json!({})));
    let bare = |kind, format| of(kind, format, json!({}));
    (api.resource("Part"))
        .optional("name", json!({"type": "string"}))
        .optional("shout", bare("string", None))
        .set("shout", "readOnly", true)
        .optional("edits", json!({"type": "integer", "readOnly": true}))
        .optional("price", of("string", Some("decimal"), json!({"scale": 2})))
        .optional("big", bare("integer", Some("int64")))
        .optional("ratio", bare("number", None))
        .optional("sold", bare("boolean", None))
        .optional("born", bare("string", Some("date")))
        .optional(
            "updatedAt",
            of(
                "string",
                Some("date-time"),
                json!({"name": "seen", "type": "timestamp"}),
            ),
        )
        .optional("mood", of("string", None, json!({"type": "enum"})))
        .optional("grams", bare("integer", None))
        .optional("extra", bare("object", None))
        .optional("sizes", of("array", None, json!({"type": "array"})))
        .set("sizes", "items", json!({"type": "string"}))
        .optional("photo", bare("string", Some("byte")))
        .optional("wait", bare("string", Some("duration")))
        .optional("spot", of("string", None, json!({"type": "other"})))
        .has_one("whole", "Part")
        .set("whole", "x-eads-column", "whole")
        .has_one("stock", "Stock")
        .set("stock", "x-eads-column", json!(["depot", "sku"]));
    api
}

/// With every query parameter on every collection.
fn document(api: &Api) -> Value {
    let mut document: Value = serde_json::from_str(&api.text()).unwrap();
    for item in document["paths"].as_object_mut().unwrap().values_mut() {
        if let Some(Value::Array(parameters)) = item.pointer_mut("/get/parameters") {
            let text = |name| json!({"name": name, "in": "query", "schema": {"type": "string"}});
            parameters.extend(["fields", "sort", "filters"].map(text));
        }
    }
    document
}

/// The attributes alone, under a profile that pages by cursor.
fn paged_by_cursor() -> Binary {
    let (api, mut paths) = (api(), json!({}));
    for (name, resource) in &api.resources {
        let attributes = resource
            .members
            .iter()
            .filter(|(_, it)| it.target.is_none());
        let mut members = Value::from_iter(attributes.map(|(name, it)| (*name, it.schema.clone())));
        members["id"] = resource.id.clone().unwrap();
        let item = json!({"type": "object", "x-eads-table": resource.keywords["x-eads-table"], "properties": members});
        let page =
            json!({"type": "object", "properties": {"items": {"type": "array", "items": item}}});
        let of = |name, place, kind| json!({"name": name, "in": place, "required": place == "path", "schema": {"type": kind}});
        let get = |schema, parameters| {
            let ok = json!({"description": "Found.", "content": {"application/json": {"schema": schema}}});
            json!({"get": {"parameters": parameters, "responses": {"200": ok}}})
        };
        let paging = [
            ("limit", "integer"),
            ("offset", "integer"),
            ("cursor", "string"),
            ("sort", "string"),
        ];
        let collection = format!("/{}", support::api::collection(name));
        paths[format!("{collection}/{{id}}")] = get(item, json!([of("id", "path", "string")]));
        paths[collection] = get(
            page,
            json!(paging.map(|(name, kind)| of(name, "query", kind))),
        );
    }
    let document =
        json!({"openapi": "3.0.3", "info": {"title": "Parts", "version": "1.0.0"}, "paths": paths});
    Binary::served_text(
        &document.to_string(),
        &["--allow-violations", "--profile", "problem"],
    )
}

fn served(document: &Value) -> Binary {
    Binary::served_text(&document.to_string(), &["--allow-violations"])
}

/// An installation, with a way into its database that is not the service.
struct Site {
    instance: Instance,
    place: Place,
}

enum Place {
    File(PathBuf),
    Server(String),
}

impl Site {
    fn each(binary: &Binary) -> Vec<Self> {
        let local = binary.instance();
        let file = local.folder().join("theirs.db");
        let local = Self {
            instance: local.database(&format!("sqlite:{}", file.display())),
            place: Place::File(file),
        };
        let remote = postgres::database().map(|url| Self {
            instance: binary.instance().database(&url),
            place: Place::Server(url),
        });
        let sites = Vec::from_iter([local].into_iter().chain(remote));
        for site in &sites {
            site.run(match site.place {
                Place::File(_) => include_str!("sqlite.sql"),
                Place::Server(_) => include_str!("postgres.sql"),
            });
            site.run(include_str!("rows.sql"));
        }
        sites
    }

    fn usual() -> Vec<Self> {
        Self::each(&served(&document(&api())))
    }

    fn run(&self, script: &str) {
        match &self.place {
            Place::File(file) => (rusqlite::Connection::open(file).unwrap())
                .execute_batch(script)
                .unwrap(),
            Place::Server(url) => drop(postgres::shared().unwrap().sql(url, script).expect(0)),
        }
    }

    /// The one column of text that a query gives.
    fn select(&self, query: &str) -> Vec<String> {
        match &self.place {
            Place::File(file) => {
                let connection = rusqlite::Connection::open(file).unwrap();
                let mut statement = connection.prepare(query).unwrap();
                let rows = statement.query_map([], |row| row.get(0)).unwrap();
                rows.map(Result::unwrap).collect()
            }
            Place::Server(url) => {
                let mut psql = postgres::shared().unwrap().psql(url);
                let run = support::Run::of(psql.args(["-At", "-c", query])).expect(0);
                run.stdout.lines().map(str::to_owned).collect()
            }
        }
    }

    /// A dump of its objects and its lasting settings.
    fn schema(&self) -> String {
        let dump = match &self.place {
            Place::File(_) => self.select(SQLITE_SCHEMA).join("\n"),
            Place::Server(url) => postgres::shared().unwrap().schema(url),
        };
        assert!(dump.contains("CREATE TRIGGER edited"), "{dump}");
        dump
    }
}

/// The resources of a collection, read a page at a time.
fn walk(service: &Service, first: &str) -> Vec<Value> {
    let (mut all, mut next) = (Vec::new(), Some(first.to_owned()));
    while let Some(target) = next {
        let page = service.get(&target).expect(200);
        let body = page.json();
        all.extend(
            body.get("items")
                .unwrap_or(&body["data"])
                .as_array()
                .unwrap()
                .clone(),
        );
        assert!(all.len() < 100, "{first} does not end");
        next = page.link("next").map(str::to_owned);
    }
    all
}

fn ids(service: &Service, first: &str) -> String {
    let all = walk(service, first);
    Vec::from_iter(all.iter().map(|it| it["id"].as_str().unwrap())).join(" ")
}
