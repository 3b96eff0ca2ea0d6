//! Builds small documents, and says in few words what was found in them.

use eads_gen::document::Document;
use eads_gen::model::resources::{self, Field, FieldKind, Resources};
use eads_gen::profile::Profile;
use serde_json::{Value, json};

pub struct Spec(pub Value);

pub fn named(name: &str) -> Value {
    json!({"$ref": format!("#/components/schemas/{name}")})
}

pub fn object(properties: Value) -> Value {
    json!({"type": "object", "properties": properties})
}

/// An object with `id`, `href` and these properties.
pub fn resource(properties: Value) -> Value {
    let mut all = json!({"id": text(), "href": text()});
    all.as_object_mut()
        .unwrap()
        .extend(properties.as_object().unwrap().clone());
    json!({"type": "object", "required": ["id", "href"], "properties": all})
}

pub fn text() -> Value {
    json!({"type": "string"})
}

pub fn array(items: Value) -> Value {
    json!({"type": "array", "items": items})
}

pub fn identifier() -> Value {
    object(json!({"id": text()}))
}

pub fn counted() -> Value {
    object(json!({"href": text(), "totalCount": {"type": "integer"}}))
}

/// A schema with more keywords beside it.
pub fn with(schema: Value, mut keywords: Value) -> Value {
    keywords["allOf"] = json!([schema]);
    keywords
}

fn enveloped(data: Value) -> Value {
    json!({"description": "", "content": {"application/json": {"schema": object(json!({"data": data}))}}})
}

impl Spec {
    pub fn new() -> Self {
        Self(json!({
            "openapi": "3.0.3",
            "info": {"title": "Test", "version": "1"},
            "servers": [{"url": "/v1"}],
            "paths": {},
            "components": {"schemas": {}},
        }))
    }

    pub fn schema(mut self, name: &str, schema: Value) -> Self {
        self.0["components"]["schemas"][name] = schema;
        self
    }

    /// An operation, such as `post /things`, with the data of its request and of its answer.
    pub fn operation(mut self, request: &str, input: Option<Value>, output: Option<Value>) -> Self {
        let (method, path) = request.split_once(' ').unwrap();
        let operation = &mut self.0["paths"][path][method];
        if let Some(input) = input {
            operation["requestBody"] = enveloped(input);
        }
        operation["responses"] = match output {
            Some(output) => json!({"200": enveloped(output)}),
            None => json!({"204": {"description": ""}}),
        };
        self
    }

    pub fn get(self, path: &str, data: Value) -> Self {
        self.operation(&format!("get {path}"), None, Some(data))
    }

    /// A readable resource whose summary has a `label`, and whose detail has these members too.
    pub fn collection(self, collection: &str, name: &str, members: Value) -> Self {
        let summary = format!("{name}Summary");
        self.schema(&summary, resource(json!({"label": text()})))
            .schema(name, json!({"allOf": [named(&summary), object(members)]}))
            .get(&format!("/{collection}"), array(named(&summary)))
            .get(&format!("/{collection}/{{id}}"), named(name))
    }

    pub fn find<T>(&self, read: impl FnOnce(&Resources) -> T) -> T {
        let document = Document::parse("test.json", &self.0.to_string()).unwrap();
        read(&resources::find(&document, Profile::Eads))
    }

    /// The kind of a field, named as `Thing.member`.
    pub fn kind(&self, path: &str) -> FieldKind {
        self.find(|found| {
            field(found, path)
                .unwrap_or_else(|| panic!("no {path}"))
                .kind
                .clone()
        })
    }

    /// `Target`, `[Target]` or `[Target] via inverse` for a relationship; `-` for anything else.
    pub fn relationship(&self, path: &str) -> String {
        self.find(|found| match field(found, path).map(|field| &field.kind) {
            Some(FieldKind::ToOne(to_one)) => found[to_one.target].name.clone(),
            Some(FieldKind::ToMany(to_many)) => {
                let target = &found[to_many.target];
                let inverse = to_many
                    .inverse
                    .map(|field| format!(" via {}", target.fields[field].name));
                format!("[{}]{}", target.name, inverse.unwrap_or_default())
            }
            _ => "-".to_owned(),
        })
    }

    /// Each finding as its rule, its message and its help.
    pub fn findings(&self) -> Vec<String> {
        self.find(|found| {
            let line = |it: &eads_gen::diagnostic::Diagnostic| {
                format!(
                    "{}: {}; {}",
                    it.rule,
                    it.message,
                    it.help.as_deref().unwrap_or_default()
                )
            };
            found.diagnostics.iter().map(line).collect()
        })
    }

    #[track_caller]
    pub fn assert_finding(&self, words: &[&str]) {
        let findings = self.findings();
        let says_all = |finding: &String| words.iter().all(|word| finding.contains(word));
        assert!(findings.iter().any(says_all), "{findings:#?}");
    }

    /// Each stored operation as `post /things Create`.
    pub fn actions(&self) -> Vec<String> {
        self.find(|found| {
            let operations = found.operations.iter();
            operations
                .map(|it| {
                    format!(
                        "{} {} {:?}",
                        it.operation.method, it.operation.route, it.action
                    )
                })
                .collect()
        })
    }
}

fn field<'a, 'd>(found: &'a Resources<'d>, path: &str) -> Option<&'a Field<'d>> {
    let (resource, member) = path.split_once('.')?;
    let resource = found.resources.iter().find(|it| it.name == resource)?;
    resource.fields.iter().find(|field| field.name == member)
}
