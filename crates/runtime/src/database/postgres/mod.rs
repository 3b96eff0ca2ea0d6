//! PostgreSQL: a pool of connections, each of which is replaced when it is lost.

mod codec;
mod connect;
mod files;
mod objection;
mod parameters;
mod script;
mod sessions;
mod settings;
#[cfg(test)]
mod tests;
mod tls;
mod transaction;
mod url;
mod verify;

use std::error::Error as _;
use std::sync::Arc;

use deadpool_postgres::{Hook, HookError, Manager, ManagerConfig, Object, Pool, PoolError};
use tokio_postgres::Config;
use tokio_postgres::error::{DbError, SqlState};

pub(super) use codec::column;
pub(super) use objection::checks;
pub(super) use script::Script;
pub(super) use transaction::Transaction;

use super::failure::{Kind, Violation};
use super::row::Sink;
use super::{Access, CommandError, Options, SqlValue};
use crate::{Error, Result};
use connect::Connector;
use sessions::Sessions;
use settings::Settings;

pub(super) struct Postgres {
    pool: Pool,
    sessions: Arc<Sessions>,
    options: Options,
    address: String,
}

impl Postgres {
    pub(super) async fn open(
        url: &str,
        options: Options,
        is_owned: bool,
    ) -> Result<Self, CommandError> {
        let settings = Settings::parse(url, |name| std::env::var(name).ok())?;
        let address = settings.address();
        let sessions = Arc::new(Sessions::new(&settings, options.query_timeout));
        let connector = Connector::new(settings)?;
        let manager = Manager::from_connect(Config::new(), connector, ManagerConfig::default());
        let adopter = Arc::clone(&sessions);
        let pool = Pool::builder(manager)
            .max_size(options.connections.max(1))
            .post_create(Hook::async_fn(move |client, _| {
                let sessions = Arc::clone(&adopter);
                Box::pin(async move { sessions.adopt(client).await.map_err(HookError::Backend) })
            }))
            .build()
            .map_err(|error| CommandError::new(error.to_string()))?;
        let postgres = Self {
            pool,
            sessions,
            options,
            address,
        };
        let task = format!("cannot use {}", postgres.address);
        let usable = match is_owned {
            true => postgres.check_encoding().await,
            // The server converts its text, whatever its encoding.
            false => postgres.connection().await.map(drop),
        };
        usable.map_err(|error| CommandError::from(error).during(task))?;
        Ok(postgres)
    }

    pub(super) fn address(&self) -> &str {
        &self.address
    }

    pub(super) async fn begin(&self, access: Access) -> Result<Transaction> {
        let client = self.connection().await?;
        let (timeout, is_shared) = (self.options.query_timeout, self.sessions.are_shared());
        Ok(Transaction::new(client, access, timeout, is_shared))
    }

    /// Runs a query that is all of its transaction. One statement has one snapshot by itself, so
    /// it needs a `BEGIN` only behind a pooler, where its settings do.
    pub(super) async fn read_alone(
        &self,
        sql: &str,
        params: &[SqlValue<'_>],
        sink: &mut Sink<'_>,
    ) -> Result<u64> {
        let mut transaction = self.begin(Access::Read).await?;
        transaction.leave_implicit();
        transaction.run(sql, params, sink).await
    }

    pub(super) fn close(&self) {
        self.pool.close();
    }

    async fn connection(&self) -> Result<Object> {
        match tokio::time::timeout(self.options.queue_timeout, self.pool.get()).await {
            Ok(Ok(client)) => Ok(client),
            Ok(Err(
                PoolError::Backend(error) | PoolError::PostCreateHook(HookError::Backend(error)),
            )) => Err(Kind::Lost.because(explain(&error))),
            Ok(Err(error)) => Err(Kind::Lost.because(error)),
            Err(_) => Err(Kind::Overloaded.because("no connection could be had in time")),
        }
    }

    /// Any other encoding refuses some text, and sorts the rest otherwise than by code point.
    async fn check_encoding(&self) -> Result<()> {
        let client = self.connection().await?;
        let row = client.query_typed_one("SHOW server_encoding", &[]).await;
        match row.map_err(classify)?.try_get(0)? {
            "UTF8" | "SQL_ASCII" => Ok(()),
            other => Err(Kind::Bug.because(format_args!(
                "its encoding is {other}; create the database with ENCODING 'UTF8'"
            ))),
        }
    }
}

/// The server's message without its detail, which can hold a whole row.
fn explain(error: &tokio_postgres::Error) -> String {
    match (error.as_db_error(), error.source()) {
        (Some(refusal), _) if is_of_another_session(refusal) => format!(
            "{}; behind a pooler in transaction mode, put `pgbouncer=true` in the database URL",
            refusal.message()
        ),
        (Some(refusal), _) => refusal.message().to_owned(),
        (None, Some(cause)) => format!("{error}: {cause}"),
        (None, None) => error.to_string(),
    }
}

fn is_of_another_session(refusal: &DbError) -> bool {
    matches!(
        *refusal.code(),
        SqlState::UNDEFINED_PSTATEMENT | SqlState::DUPLICATE_PSTATEMENT
    )
}

fn classify(error: tokio_postgres::Error) -> Error {
    let broke_off = error
        .source()
        .is_some_and(|cause| cause.is::<std::io::Error>());
    let kind = match error.as_db_error() {
        Some(refusal) => kind_of(refusal),
        None if error.is_closed() || broke_off => Kind::Lost,
        None => Kind::Bug,
    };
    refused(kind, &error)
}

fn refused(kind: Kind, error: &tokio_postgres::Error) -> Error {
    kind.objecting(explain(error), error.as_db_error().and_then(objection::of))
}

fn kind_of(refusal: &DbError) -> Kind {
    match *refusal.code() {
        // The constraint is named `TABLE__COLUMN__key`.
        SqlState::UNIQUE_VIOLATION => {
            let name = refusal.constraint().unwrap_or_default();
            let column = name.split("__").nth(1).unwrap_or(name).to_owned();
            Kind::Violation(Violation::Unique { column })
        }
        SqlState::FOREIGN_KEY_VIOLATION => Kind::Violation(Violation::ForeignKey),
        SqlState::CHARACTER_NOT_IN_REPERTOIRE
        | SqlState::UNTRANSLATABLE_CHARACTER
        | SqlState::PROGRAM_LIMIT_EXCEEDED => Kind::Unstorable,
        SqlState::QUERY_CANCELED => Kind::TooSlow,
        SqlState::LOCK_NOT_AVAILABLE => Kind::Overloaded,
        SqlState::DISK_FULL => Kind::Storage,
        ref code => match code.code().get(..2) {
            Some("23") => Kind::Violation(Violation::Other),
            Some("40") => Kind::Deadlock,
            Some("53") => Kind::Overloaded,
            Some("58") => Kind::Storage,
            Some("08" | "57") => Kind::Lost,
            _ => Kind::Bug,
        },
    }
}
