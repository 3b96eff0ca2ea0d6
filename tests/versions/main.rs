//! Earlier versions of an API beside the newest.

mod project;
mod refusals;
mod served;
mod story;

use serde_json::{Value, json};
use support::{Binary, Response, eads_gen_in, write};
use tempfile::TempDir;

/// A document from `init`, to edit.
#[derive(Clone)]
struct Doc(Value);

impl Doc {
    fn new(version: u32, resources: &[&str]) -> Self {
        let folder = TempDir::new().unwrap();
        let arguments = [&["init", "--out", "api.json"], resources].concat();
        eads_gen_in(folder.path(), &arguments).expect(0);
        let text = std::fs::read_to_string(folder.path().join("api.json")).unwrap();
        let mut document = Self(serde_json::from_str(&text).unwrap());
        document.0["info"]["title"] = "Kites".into();
        document.numbered(version)
    }

    fn numbered(&self, version: u32) -> Self {
        let mut other = self.clone();
        other.0["servers"][0]["url"] = format!("https://kites.example/v{version}").into();
        other
    }

    fn schema(&mut self, name: &str) -> &mut Value {
        let schema = self.0["components"]["schemas"].get_mut(name);
        schema.unwrap_or_else(|| panic!("there is no {name}"))
    }

    /// The object in which a schema declares its own members.
    fn own(&mut self, name: &str) -> &mut Value {
        let schema = self.schema(name);
        match schema.get("allOf") {
            Some(_) => schema["allOf"].as_array_mut().unwrap().last_mut().unwrap(),
            None => schema,
        }
    }

    /// Sets a keyword wherever a resource declares a member. An extension is set once.
    fn set(&mut self, resource: &str, member: &str, keyword: &str, value: Value) -> &mut Self {
        let names = ["{}Summary", "{}", "New{}", "{}Patch"].map(|it| it.replace("{}", resource));
        for name in names {
            if let Some(declared) = self.own(&name)["properties"].get_mut(member) {
                if declared.get("$ref").is_some() {
                    *declared = json!({"allOf": [declared.take()]});
                }
                declared[keyword] = value.clone();
                if keyword.starts_with("x-") {
                    break;
                }
            }
        }
        self
    }

    fn renamed(&mut self, resource: &str, member: &str, old: &str) -> &mut Self {
        self.set(resource, member, "x-eads-renamed-from", old.into())
    }

    fn without(&mut self, path: &str, method: &str) -> &mut Self {
        let item = self.0["paths"][path].as_object_mut().unwrap();
        item.shift_remove(method).unwrap();
        self
    }

    /// Adds a PUT beside the PATCH of an item.
    fn with_put(&mut self, path: &str, resource: &str) -> &mut Self {
        let patch = self.0["paths"][path]["patch"].to_string();
        let put = (patch.replace(&format!("{resource}Patch"), &format!("New{resource}")))
            .replace(&format!("update{resource}"), &format!("replace{resource}"));
        self.0["paths"][path]["put"] = serde_json::from_str(&put).unwrap();
        self
    }

    /// Adds `POST …/{id}/launch`, which storage does not cover, and which answers as the PATCH does.
    fn with_launch(&mut self, path: &str) -> &mut Self {
        let item = self.0["paths"][path].clone();
        let launch = json!({"operationId": "launch", "summary": "Launch", "tags": item["patch"]["tags"], "responses": item["patch"]["responses"]});
        self.0["paths"][format!("{path}/launch")] =
            json!({"parameters": item["parameters"], "post": launch});
        self
    }

    fn secured(&mut self, security: Value) -> &mut Self {
        self.0["components"]["securitySchemes"] =
            json!({"token": {"type": "http", "scheme": "bearer"}});
        self.0["security"] = security;
        self
    }

    fn text(&self) -> String {
        format!("{:#}", self.0)
    }
}

/// Documents under `serve`, the newest last.
struct Lineup {
    binary: Binary,
    _folder: TempDir,
}

impl Lineup {
    fn of(documents: &[&Doc]) -> Self {
        let (folder, mut flags) = (
            TempDir::new().unwrap(),
            vec!["--allow-violations".to_owned()],
        );
        let (newest, earlier) = documents.split_last().unwrap();
        for (index, document) in earlier.iter().enumerate() {
            let path = folder.path().join(format!("{index}.json"));
            write(&path, document.text());
            flags.extend(["--previous".to_owned(), path.to_str().unwrap().to_owned()]);
        }
        Self {
            binary: Binary::served_text(
                &newest.text(),
                &Vec::from_iter(flags.iter().map(String::as_str)),
            ),
            _folder: folder,
        }
    }
}

fn data(members: Value) -> Value {
    json!({"data": members})
}

/// The resource in a success, without the members that the service sets.
#[track_caller]
fn members(response: Response) -> Value {
    assert!(response.status < 300, "{response:?}");
    let mut data = response.data();
    for name in ["id", "href", "createdAt", "updatedAt"] {
        data.as_object_mut().unwrap().shift_remove(name);
    }
    data
}
