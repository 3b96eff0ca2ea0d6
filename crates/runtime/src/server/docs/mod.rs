//! The OpenAPI document, and the page on which a browser can read and try it.

mod archive;
mod yaml;

use std::sync::OnceLock;

use bytes::Bytes;
use http::header::{CONTENT_ENCODING, CONTENT_SECURITY_POLICY};
use http::request::Parts;
use http::{HeaderMap, HeaderValue, StatusCode};
use utoipa_swagger_ui_vendored::SWAGGER_UI_VENDORED;
use xxhash_rust::xxh3::xxh3_64;

pub use self::yaml::to_yaml;
use super::compression;
use super::negotiation::{self, JSON, YAML};
use crate::api::{Api, Operation};
use crate::error::{Code, Error, Result};
use crate::reply::Reply;

/// After the base path. It comes before the routes, so that no path template can hide it.
const FOLDER: &str = "/_docs";
const HTML: &str = "text/html; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";
/// Text from the document can load and run nothing. `connect-src` stays open for token endpoints.
const POLICY: &str = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; \
                      connect-src *; base-uri 'none'; frame-ancestors 'none'";
const FROM_SWAGGER_UI: [(&str, &str); 5] = [
    ("/swagger-ui-bundle.js", SCRIPT),
    ("/swagger-ui.css", "text/css; charset=utf-8"),
    ("/favicon-32x32.png", "image/png"),
    ("/oauth2-redirect.html", HTML),
    ("/oauth2-redirect.js", SCRIPT),
];

pub(super) struct Docs {
    folder: String,
    /// A second path of the document, where a wire style has one.
    document_path: Option<String>,
    document: File,
    page: File,
    assets: Vec<File>,
}

/// Unpacked, hashed and compressed when it is first asked for.
pub(super) struct File {
    name: &'static str,
    media_type: &'static str,
    content: Content,
    /// What a client gets instead that prefers YAML.
    as_yaml: Option<Box<File>>,
    plain: OnceLock<(Bytes, u64)>,
    gzipped: OnceLock<Bytes>,
}

enum Content {
    Own(Bytes),
    SwaggerUi,
    /// This JSON, as YAML.
    Yaml(&'static str),
}

impl Docs {
    /// `prefix` is the path that a proxy puts before the service's own.
    pub fn new(api: &'static Api, operations: &[&Operation], prefix: &str) -> Self {
        let folder = format!("{}{FOLDER}", api.base_path);
        let page = include_str!("page.html")
            .replace("{assets}", &escape(&format!("{prefix}{folder}")))
            .replace(
                "{server}",
                &escape(&format!("{prefix}{}", api.server_path(operations))),
            );
        let mut assets = Vec::from(
            FROM_SWAGGER_UI
                .map(|(name, media_type)| File::new(name, media_type, Content::SwaggerUi)),
        );
        assets.push(File::new(
            "/start.js",
            SCRIPT,
            Content::Own(include_str!("start.js").into()),
        ));
        let json = || File::new("/openapi.json", JSON, Content::Own(api.document.into()));
        let yaml = || File::new("/openapi.yaml", YAML, Content::Yaml(api.document));
        assets.extend([json(), yaml()]);
        Self {
            folder,
            document_path: None,
            document: File {
                as_yaml: Some(Box::new(yaml())),
                ..json()
            },
            page: File::new("/", HTML, Content::Own(page.into())),
            assets,
        }
    }

    /// Serves the document below the base path too, where `/{id}` would hide it from the router.
    pub fn also_at(self, base_path: &str, route: &str) -> Self {
        Self {
            document_path: (!route.is_empty()).then(|| format!("{base_path}{route}")),
            ..self
        }
    }

    /// The file that is at this path, whatever the routes are.
    pub fn file_at(&self, path: &str) -> Option<&File> {
        if self.document_path.as_deref() == Some(path) {
            return Some(&self.document);
        }
        let name = path.strip_prefix(&self.folder)?;
        let mut files = self.assets.iter().chain([&self.page]);
        files.find(|file| file.name == name || (file.name, name) == ("/", ""))
    }

    /// The page for a browser, and the document for any other client.
    pub fn negotiate(&self, head: &Parts) -> Result<&File> {
        let is_yaml = negotiation::prefers_yaml(&head.headers);
        if !is_yaml && negotiation::prefers_html(&head.headers) {
            return Ok(&self.page);
        }
        if !is_yaml {
            negotiation::require_acceptable(&head.headers, &[JSON, YAML])?;
        }
        if head.uri.query().is_some_and(|query| !query.is_empty()) {
            return Err(Error::new(
                Code::UnknownParameter,
                "The OpenAPI document takes no query parameters.",
            ));
        }
        Ok(&self.document)
    }
}

impl File {
    fn new(name: &'static str, media_type: &'static str, content: Content) -> Self {
        Self {
            name,
            media_type,
            content,
            as_yaml: None,
            plain: OnceLock::new(),
            gzipped: OnceLock::new(),
        }
    }

    fn read(&self) -> Bytes {
        match self.content {
            Content::Own(ref bytes) => bytes.clone(),
            Content::SwaggerUi => {
                archive::extract(SWAGGER_UI_VENDORED, &format!("/dist{}", self.name))
                    .map(Bytes::from)
                    .unwrap_or_default()
            }
            Content::Yaml(json) => {
                let text = serde_json::from_str(json)
                    .ok()
                    .and_then(|it| to_yaml(&it).ok());
                // JSON is YAML too, should it be nested too deeply to be read.
                text.map_or(json.into(), Bytes::from)
            }
        }
    }

    pub fn reply(&self, request: &HeaderMap) -> Reply {
        if let Some(yaml) = self
            .as_yaml
            .as_ref()
            .filter(|_| negotiation::prefers_yaml(request))
        {
            return yaml.reply(request);
        }
        let (content, hash) = self.plain.get_or_init(|| {
            let content = self.read();
            let hash = xxh3_64(&content);
            (content, hash)
        });
        let mut reply = Reply::new(StatusCode::OK)
            .bytes(self.media_type, content.clone())
            .etag(*hash);
        if self.media_type == HTML {
            reply
                .headers
                .insert(CONTENT_SECURITY_POLICY, HeaderValue::from_static(POLICY));
        }
        if compression::is_due(request, &reply) {
            reply.body = self
                .gzipped
                .get_or_init(|| compression::pack(content))
                .clone();
            reply.headers.insert(CONTENT_ENCODING, compression::GZIP);
            reply.etag = Some(!hash);
        }
        reply
    }
}

fn escape(attribute: &str) -> String {
    attribute
        .replace('&', "&amp;")
        .replace('"', "&quot;")
        .replace('{', "&#123;")
}

#[cfg(test)]
mod tests {
    use super::*;

    static API: Api = Api {
        name: "a",
        edition: crate::api::Edition::LATEST,
        base_path: "/x\"/v1",
        document: "{}",
        resources: &[],
        migrations: &[],
        versions: crate::api::Versions::ONE,
    };

    #[test]
    fn every_file_of_swagger_ui_is_in_its_archive() {
        let docs = Docs::new(&API, &[], "");
        for (name, _) in FROM_SWAGGER_UI {
            let file = docs.file_at(&format!("/x\"/v1/_docs{name}")).unwrap();
            assert!(file.reply(&HeaderMap::new()).body.len() > 100, "{name}");
        }
    }

    #[test]
    fn the_page_does_not_send_a_shared_prefix_twice() {
        let operation = Operation {
            id: "",
            method: http::Method::GET,
            route: "/b",
            pointer: "/paths/~1v1~1b/get",
            stored: None,
        };
        let page = Docs::new(&API, &[&operation], "/p")
            .page
            .reply(&HeaderMap::new())
            .body;
        assert!(String::from_utf8_lossy(&page).contains(r#"data-server="/p/x&quot;""#));
    }
}
