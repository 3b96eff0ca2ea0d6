//! A database for one test, and requests to it that each are one transaction.

use std::fmt::Debug;
use std::sync::LazyLock;

use http::{Method, Request, StatusCode};
use serde_json::{Value, json};
use tempfile::TempDir;

use super::tables::{KITE, OWNER, PART, TAG};
use crate::api::{Action, Api, Limit, Migration, Operation, Stored};
use crate::context::{Context, Environment};
use crate::database::{Database, Options};
use crate::error::{Code, Result};
use crate::query::{ListQuery, Paging, QueryLimits, QueryText, parse};
use crate::resource::{Field, Resource};
use crate::store::{self, Change, Item, Page, list, relations};
use crate::wire::{self, WireStyle};

pub static API: LazyLock<Api> = LazyLock::new(|| {
    static RESOURCES: [&Resource; 4] = [&OWNER, &KITE, &TAG, &PART];
    let mut sqlite = schema("INTEGER PRIMARY KEY AUTOINCREMENT", "TEXT", "TEXT");
    let mut postgres = schema(
        "BIGSERIAL PRIMARY KEY",
        r#"TEXT COLLATE "C""#,
        "TIMESTAMPTZ",
    );
    sqlite += "CREATE TABLE eads_counters (name TEXT PRIMARY KEY, last INTEGER NOT NULL);";
    for Resource { table, .. } in RESOURCES {
        sqlite += &format!("INSERT INTO eads_counters (name, last) VALUES ('{table}', 0);");
        postgres += &format!("CREATE SEQUENCE {table}__ids;");
    }
    let totals = RESOURCES.map(|Resource { table, .. }| {
        format!("SELECT '{table}' AS name, count(*) AS total FROM {table}")
    });
    for script in [&mut sqlite, &mut postgres] {
        *script += &format!("CREATE VIEW eads_totals AS {};", totals.join(" UNION ALL "));
    }
    let migration = Migration {
        number: 1,
        name: "initial",
        sqlite: sqlite.leak(),
        postgres: postgres.leak(),
    };
    Api {
        name: "kites",
        edition: crate::api::Edition::LATEST,
        base_path: "/v1",
        document: "{}",
        resources: &RESOURCES,
        migrations: vec![migration].leak(),
        versions: crate::api::Versions::ONE,
    }
});

fn schema(key: &str, text: &str, timestamp: &str) -> String {
    let times = "created_at {timestamp} NOT NULL, updated_at {timestamp} NOT NULL";
    include_str!("schema.sql")
        .replace(
            "{common}",
            &format!("seq {key}, {times}, id {text} NOT NULL"),
        )
        .replace("{text}", text)
        .replace("{timestamp}", timestamp)
}

/// A request that may write.
static OPERATION: Operation = Operation {
    id: "deleteOwner",
    method: Method::DELETE,
    route: "/owners/{id}",
    pointer: "",
    stored: Some(Stored {
        action: Action::Delete,
        resource: &OWNER,
        relationship: None,
        wrapper: Some("data"),
        status: StatusCode::NO_CONTENT,
        view: None,
        envelope: &[],
        limit: Limit::FALLBACK,
        paging: wire::Paging::OFFSET,
    }),
};

static READING: Operation = Operation {
    method: Method::GET,
    stored: None,
    ..OPERATION
};

/// An instant before any test runs.
pub const LONG_AGO: &str = "2000-01-01T00:00:00Z";

pub struct Fixture {
    environment: &'static Environment,
    _folder: TempDir,
}

impl Fixture {
    pub async fn new() -> Self {
        Self::styled(&wire::EADS).await
    }

    pub async fn styled(wire: &'static dyn WireStyle) -> Self {
        let folder = TempDir::new().unwrap();
        let url = match std::env::var("EADS_TEST_POSTGRES") {
            Ok(url) => new_postgres_database(&url).await,
            Err(_) => format!("sqlite:{}", folder.path().join("test.db").display()),
        };
        let database = Database::open(&url, Options::default()).await.unwrap();
        database.migrate(API.migrations).await.unwrap();
        let environment = Environment {
            api: &API,
            limits: Default::default(),
            origins: Default::default(),
            database,
            wire,
            operations: vec![&OPERATION],
            link_key: ring::hmac::Key::new(ring::hmac::HMAC_SHA256, b"test"),
            contract: crate::contract::Contract::of_document(json!({})),
        };
        Self {
            environment: Box::leak(Box::new(environment)),
            _folder: folder,
        }
    }

    pub fn context(&self) -> Context {
        self.context_of(&OPERATION)
    }

    pub fn reading_context(&self) -> Context {
        self.context_of(&READING)
    }

    fn context_of(&self, operation: &'static Operation) -> Context {
        let request = Request::builder().header("host", "example.com").body(());
        Context::new(self.environment, operation, request.unwrap().into_parts().0)
    }

    /// Commits even after a refusal, so that a test sees whatever that left behind.
    pub async fn request<T>(&self, work: impl AsyncFnOnce(&mut Context) -> Result<T>) -> Result<T> {
        let mut cx = self.context();
        let outcome = work(&mut cx).await;
        let committed = cx.session().commit().await;
        outcome.and_then(|value| committed.map(|()| value))
    }

    pub async fn create(&self, resource: &'static Resource, data: Value) -> Result<Value> {
        let create = async |cx: &mut Context| store::create(cx, resource.detail, &data).await;
        self.request(create)
            .await
            .and_then(|item| Item::decode(&item))
    }

    /// Creates each resource of an array.
    pub async fn seed(&self, resource: &'static Resource, all: Value) {
        let create = async |cx: &mut Context| {
            for data in all.as_array().unwrap() {
                store::create::<Value>(cx, resource.detail, data).await?;
            }
            Ok(())
        };
        self.request(create).await.unwrap();
    }

    pub async fn update(
        &self,
        resource: &'static Resource,
        id: &str,
        data: Value,
    ) -> Result<Value> {
        let update = async |cx: &mut Context| store::update(cx, resource.detail, id, &data).await;
        self.request(update)
            .await
            .and_then(|item| Item::decode(&item))
    }

    pub async fn delete(&self, resource: &'static Resource, id: &str) -> Result<()> {
        self.request(async |cx| store::delete(cx, resource, id).await)
            .await
    }

    /// Null if there is no such resource.
    pub async fn get(&self, resource: &'static Resource, id: &str) -> Value {
        let found = store::find(&mut self.context(), resource.detail, id).await;
        found
            .unwrap()
            .map_or(Value::Null, |item| item.decode().unwrap())
    }

    pub async fn list(
        &self,
        resource: &'static Resource,
        query: ListQuery<&'static str>,
    ) -> Result<Page<Value>> {
        let listed = list::list(&mut self.context(), resource.summary, None, query).await;
        listed.map(Page::from_listed)
    }

    /// The ids that a query such as `sort=a&filters=b>1` finds, with spaces between them.
    pub async fn ids(&self, resource: &'static Resource, text: &str) -> String {
        ids(&self.list(resource, query(resource, text)).await.unwrap())
    }

    /// A page of a kite's or an owner's to-many.
    pub async fn members(
        &self,
        resource: &'static Resource,
        id: &str,
        field: &'static Field,
        text: &str,
    ) -> Result<Page<Value>> {
        let owner = relations::Owner::new(resource, id, field)?;
        let to_many = owner.to_many;
        let (view, query) = (to_many.target.summary, query(to_many.target, text));
        let listed = list::list(&mut self.context(), view, Some(owner), query).await;
        listed.map(Page::from_listed)
    }

    pub async fn change(
        &self,
        resource: &'static Resource,
        id: &str,
        field: &'static Field,
        change: Change,
        ids: &[&str],
    ) -> Result<()> {
        let ids: Vec<String> = ids.iter().map(ToString::to_string).collect();
        self.request(async |cx| store::change_to_many(cx, resource, id, field, change, &ids).await)
            .await
    }

    /// Dates each kite [`LONG_AGO`], so that a change shows without a wait.
    pub async fn age_kites(&self) {
        let sql = format!("UPDATE kites SET created_at = '{LONG_AGO}', updated_at = '{LONG_AGO}'");
        self.request(async |cx| cx.session().execute(&sql, &[]).await)
            .await
            .unwrap();
    }

    pub async fn changed_kites(&self) -> String {
        self.ids(&KITE, &format!("filters=updatedAt>{LONG_AGO}"))
            .await
    }
}

pub async fn new_postgres_database(url: &str) -> String {
    let name = format!("test_{}", uuid::Uuid::new_v4().simple());
    let (client, connection) = tokio_postgres::connect(url, tokio_postgres::NoTls)
        .await
        .unwrap();
    tokio::spawn(connection);
    client
        .batch_execute(&format!("CREATE DATABASE {name}"))
        .await
        .unwrap();
    let (server, _) = url.rsplit_once('/').unwrap();
    format!("{server}/{name}")
}

/// Reads `fields`, `sort`, `filters`, `limit` and `offset` from a query string without escapes.
pub fn query(resource: &'static Resource, text: &str) -> ListQuery<&'static str> {
    let text: &'static str = text.to_owned().leak();
    let get = |name| {
        text.split('&')
            .find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
    };
    let limit = get("limit").map_or(100, |limit| limit.parse().unwrap());
    let paging = Paging::new(limit, parse::offset("offset", get("offset")).unwrap());
    let text = QueryText {
        fields: get("fields"),
        sort: get("sort"),
        filters: get("filters"),
    };
    parse::list(resource, text, paging, QueryLimits::default()).unwrap()
}

pub fn ids(page: &Page<Value>) -> String {
    let id = |item: &Value| item["id"].to_string().replace('"', "");
    let ids: Vec<String> = page.decode().unwrap().iter().map(id).collect();
    ids.join(" ")
}

/// This many kites, with nothing but a label.
pub fn plain_kites(count: usize) -> Value {
    vec![json!({"label": "k"}); count].into()
}

#[track_caller]
pub fn refused<T: Debug>(outcome: Result<T>, code: Code, message: &str) {
    let error = outcome.unwrap_err();
    assert!(
        error.is(code) && error.message().contains(message),
        "{error:?}"
    );
}
