//! Operations, with what they inherit from their path item and from the document.

use super::{Node, Schema};

/// The keys of a path item that are operations.
pub const METHODS: [&str; 8] = [
    "get", "put", "post", "delete", "options", "head", "patch", "trace",
];

/// One method of one path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operation<'d> {
    /// In lower case.
    pub method: &'d str,
    /// As written under `paths`.
    pub path: &'d str,
    /// The part of the path after the base path. It starts with a slash.
    pub route: &'d str,
    pub node: Node<'d>,
    /// The entry of `paths`, which may be a reference.
    pub path_item: Node<'d>,
}

impl<'d> Operation<'d> {
    pub fn id(&self) -> Option<&'d str> {
        self.node.text("operationId")
    }

    /// The resolved parameters: the path item's that are not overridden, then the operation's own.
    pub fn parameters(&self) -> Vec<Node<'d>> {
        let declared = |owner: Node<'d>| {
            owner
                .items_of("parameters")
                .map(Node::resolve)
                .filter(|node| node.text("name").is_some())
        };
        let identity = |parameter: Node<'d>| {
            let (name, place) = (
                parameter.text("name").unwrap_or_default(),
                parameter.text("in"),
            );
            (
                if place == Some("header") {
                    name.to_ascii_lowercase()
                } else {
                    name.to_owned()
                },
                place,
            )
        };
        let shared = if self.path_item.get("parameters").is_some() {
            self.path_item
        } else {
            self.path_item.resolve()
        };
        let own: Vec<_> = declared(self.node).collect();
        let inherited = declared(shared)
            .filter(|&shared| own.iter().all(|&own| identity(own) != identity(shared)));
        inherited.chain(own.iter().copied()).collect()
    }

    /// The resolved parameter with this `in` and `name`.
    pub fn parameter(&self, place: &str, name: &str) -> Option<Node<'d>> {
        self.parameters()
            .into_iter()
            .find(|node| node.text("in") == Some(place) && node.text("name") == Some(name))
    }

    /// The resolved request body.
    pub fn request_body(&self) -> Option<Node<'d>> {
        self.node.get("requestBody").map(Node::resolve)
    }

    /// The resolved responses, each with its key: `200`, `4XX` or `default`.
    pub fn responses(&self) -> Vec<(&'d str, Node<'d>)> {
        let responses = self
            .node
            .entries_of("responses")
            .filter(|(status, _)| !status.starts_with("x-"));
        responses
            .map(|(status, response)| (status, response.resolve()))
            .collect()
    }

    /// The resolved response under exactly this key, given as `200` or as `"default"`.
    pub fn response(&self, status: impl ToString) -> Option<Node<'d>> {
        self.node
            .get("responses")?
            .get(&status.to_string())
            .map(Node::resolve)
    }

    /// Whether it is a write that is declared only to say that it is forbidden.
    pub fn is_refused(&self) -> bool {
        let body = |status| self.response_schema(status).map(|it| it.origin().to_json());
        let may_succeed = |(status, _): (&str, _)| {
            status.starts_with(['2', '3'])
                || (status == "default" && body("default") != body("403"))
        };
        self.method != "get"
            && self.response(403).is_some()
            && !self.responses().into_iter().any(may_succeed)
    }

    /// The list of security requirements that applies: the operation's own, or else the document's.
    pub fn security(&self) -> Option<Node<'d>> {
        self.node
            .get("security")
            .or_else(|| self.node.document().root().get("security"))
    }

    /// The schema of the JSON request body.
    pub fn request_schema(&self) -> Option<Schema<'d>> {
        json_schema(self.request_body()?)
    }

    /// The schema of the JSON response under exactly this key.
    pub fn response_schema(&self, status: impl ToString) -> Option<Schema<'d>> {
        json_schema(self.response(status)?)
    }
}

/// Displays as `GET /things/{id}`.
impl std::fmt::Display for Operation<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {}", self.method.to_ascii_uppercase(), self.path)
    }
}

/// A media type without its parameters, in lower case.
pub fn media_essence(media_type: &str) -> String {
    media_type
        .split(';')
        .next()
        .unwrap_or_default()
        .trim()
        .to_ascii_lowercase()
}

/// Whether a media type is `application/json` or ends in `+json`, with or without parameters.
pub fn is_json(media_type: &str) -> bool {
    let essence = media_essence(media_type);
    essence == "application/json" || essence.ends_with("+json")
}

/// The JSON entry in the `content` of a response, request body or parameter; `application/json` is preferred.
pub fn json_media(owner: Node<'_>) -> Option<Node<'_>> {
    let content = owner.resolve().get("content")?;
    let find = |wanted: fn(&str) -> bool| {
        content
            .entries()
            .find(|(name, _)| wanted(name))
            .map(|(_, media)| media)
    };
    let plain = content
        .get("application/json")
        .or_else(|| find(|name| media_essence(name) == "application/json"));
    plain.or_else(|| find(is_json)).map(Node::resolve)
}

/// The schema of the JSON content of a response, request body or parameter.
pub fn json_schema(owner: Node<'_>) -> Option<Schema<'_>> {
    json_media(owner)?.get("schema").map(Schema::new)
}
