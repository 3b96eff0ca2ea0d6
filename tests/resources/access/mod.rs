//! Access rules hold on every route.

mod examples;
mod orders;
mod reference;
mod twins;

use serde_json::{Value, json};
use support::issuer::{self, P256};
use support::{Binary, Instance, Request, Response, Service, eads_gen_in};
use tempfile::TempDir;

const RESOURCES: [&str; 6] = [
    "Org name:string!",
    "Person name:string! salary:integer? org:Org jobs:[Job]",
    "Job title:string! level:integer? open:boolean? author:string org:Org lead:Person tags:[Tag] notes:[Note]",
    "Tag name:string! org:Org jobs:[Job]",
    "Note text:string! job:Job!",
    "Job/Step text:string!",
];

const ORIGIN: &str = "https://api.example.com";

/// An API of organisations, their people and their jobs, which takes a token or none.
#[derive(Clone)]
struct Spec {
    document: Value,
    profile: &'static str,
}

impl Spec {
    fn new(profile: &'static str) -> Self {
        let folder = TempDir::new().unwrap();
        let init = ["init", "--profile", profile, "--out", "api.json"];
        eads_gen_in(folder.path(), &[&init[..], &RESOURCES].concat()).expect(0);
        let text = std::fs::read_to_string(folder.path().join("api.json")).unwrap();
        let mut document: Value = serde_json::from_str(&text).unwrap();
        document["components"]["securitySchemes"] =
            json!({"token": {"type": "http", "scheme": "bearer"}});
        document["security"] = json!([{"token": []}, {}]);
        Self { document, profile }
    }

    fn schema(&mut self, name: &str) -> &mut Value {
        &mut self.document["components"]["schemas"][name]
    }

    /// Where a schema declares a member itself.
    fn member(&mut self, schema: &str, name: &str) -> &mut Value {
        let schema = self.schema(schema);
        let own = match schema.get("allOf") {
            Some(_) => schema["allOf"].as_array_mut().unwrap().last_mut().unwrap(),
            None => schema,
        };
        own["properties"].get_mut(name).unwrap()
    }

    fn guard(&mut self, schema: &str, rules: Value) -> &mut Self {
        self.schema(schema)["x-eads-access"] = rules;
        self
    }

    fn binary(&self) -> Binary {
        let flags = ["--profile", self.profile, "--allow-violations"];
        Binary::served_text(&self.document.to_string(), &flags)
    }
}

fn seed() -> u64 {
    std::env::var("EADS_TEST_SEED").map_or(1, |seed| seed.parse().unwrap())
}

fn start(instance: Instance, data: &Value) -> Service {
    instance.import(data).expect(0);
    let instance = instance.args(&["--public-url", ORIGIN]);
    issuer::trusting_file(instance, &[&P256]).start()
}

/// Whoever has a token with these claims.
struct Caller(Option<String>);

impl Caller {
    const ANONYMOUS: Self = Self(None);

    fn with(claims: Value) -> Self {
        Self(Some(format!("Bearer {}", P256.token("ES256", claims))))
    }

    fn request(&self, service: &Service, method: &str, target: &str) -> Request {
        let request = service.request(method, target);
        match &self.0 {
            Some(token) => request.header("authorization", token),
            None => request,
        }
    }

    fn get(&self, service: &Service, target: &str) -> Response {
        self.request(service, "GET", target).send()
    }
}
