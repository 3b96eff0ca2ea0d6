//! SQLite and PostgreSQL behind one interface.
//!
//! A [`Database`] hands each request a [`Session`], which is one transaction. Statements number
//! their parameters `$1`, `$2` and so on, on both databases.

// With one backend, what serves only the other is idle. A build with both has these lints.
#![cfg_attr(
    not(all(feature = "sqlite", feature = "postgres")),
    allow(dead_code, irrefutable_let_patterns, unreachable_patterns)
)]

mod bulk;
#[doc(hidden)]
pub mod catalogue;
mod dialect;
pub(crate) mod existing;
mod failure;
pub(crate) mod features;
mod ids;
pub(crate) mod key;
mod migrate;
mod objection;
#[cfg(feature = "postgres")]
mod postgres;
mod row;
mod session;
pub(crate) mod sql;
#[cfg(feature = "sqlite")]
mod sqlite;
mod survey;
mod tasks;
mod value;
#[doc(hidden)]
pub mod words;

use std::sync::Arc;
use std::time::Duration;

pub use dialect::Dialect;
pub use failure::{CommandError, Violation, violation};
pub(crate) use failure::{is_deadlock, objection};
pub use ids::MAX_ID_BYTES;
pub(crate) use ids::counted;
pub(crate) use migrate::History;
pub(crate) use objection::Reason;
pub use row::{FromColumn, Row};
pub use session::{Access, Session};
pub(crate) use survey::Survey;
pub(crate) use tasks::reported;
pub use value::SqlValue;
pub(crate) use value::folded_uuid;

use crate::Result;
use tasks::Tasks;

/// How long the service waits for its database, and how much of it it takes.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// A statement that runs for longer is stopped, and its request answered with 503.
    pub query_timeout: Duration,
    /// How long a request waits for a connection, or for its turn to write, before a 503.
    pub queue_timeout: Duration,
    /// The most connections to PostgreSQL.
    pub connections: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            query_timeout: Duration::from_secs(10),
            queue_timeout: Duration::from_secs(5),
            connections: 16,
        }
    }
}

/// An open database. Clones share its connections.
#[derive(Clone)]
pub struct Database(Backend, Arc<Tasks>, Tenure);

/// Whose tables a database holds.
#[derive(Clone)]
enum Tenure {
    Owned,
    /// Someone else's.
    Existing(Arc<Survey>),
}

#[derive(Clone)]
enum Backend {
    #[cfg(feature = "sqlite")]
    Sqlite(Arc<sqlite::Sqlite>),
    #[cfg(feature = "postgres")]
    Postgres(Arc<postgres::Postgres>),
}

/// What a database URL names.
enum Location<'u> {
    File(&'u str),
    Server,
}

impl<'u> Location<'u> {
    /// No message repeats the URL, since it may hold a password.
    fn of(url: &'u str) -> Result<Self, CommandError> {
        match url.split_once(':') {
            Some(("postgres" | "postgresql", rest)) if rest.starts_with("//") => Ok(Self::Server),
            Some(("sqlite", rest)) => match rest.strip_prefix("//").unwrap_or(rest) {
                "" | ":memory:" => Err(CommandError::new(
                    "the database URL must name a file, as in `sqlite:data.db`",
                )),
                path => Ok(Self::File(path)),
            },
            _ => Err(CommandError::new(
                "the database URL must be `sqlite:PATH` or `postgres://USER:PASSWORD@HOST/NAME`",
            )),
        }
    }
}

impl Database {
    /// Opens `sqlite:PATH`, which is created when missing, or `postgres://…`.
    pub async fn open(url: &str, options: Options) -> Result<Self, CommandError> {
        Self::connect(url, options, Tenure::Owned).await
    }

    /// Opens a database that is not the service's own. Nothing is made in it, and nothing set.
    pub async fn open_existing(url: &str, options: Options) -> Result<Self, CommandError> {
        let mut database = Self::connect(url, options, Tenure::Existing(Arc::default())).await?;
        let checks = match database.0 {
            #[cfg(feature = "sqlite")]
            Backend::Sqlite(_) => database.ping().await.map(|()| Default::default()),
            #[cfg(feature = "postgres")]
            Backend::Postgres(_) => postgres::checks(&mut database.session(Access::Read)).await,
        };
        let task = format!("cannot read {}", database.describe());
        let checks = checks.map_err(|error| CommandError::from(error).during(task))?;
        database.2 = Tenure::Existing(Arc::new(Survey::with_checks(checks)));
        Ok(database)
    }

    async fn connect(url: &str, options: Options, tenure: Tenure) -> Result<Self, CommandError> {
        let is_owned = matches!(tenure, Tenure::Owned);
        let backend = match Location::of(url)? {
            #[cfg(feature = "sqlite")]
            Location::File(path) => Backend::Sqlite(Arc::new(
                sqlite::Sqlite::open(path, options, is_owned).await?,
            )),
            #[cfg(feature = "postgres")]
            Location::Server => Backend::Postgres(Arc::new(
                postgres::Postgres::open(url, options, is_owned).await?,
            )),
            #[cfg(not(all(feature = "sqlite", feature = "postgres")))]
            _ => return Err(features::left_out()),
        };
        Ok(Self(backend, Arc::default(), tenure))
    }

    /// Whether the service makes the tables in it.
    pub(crate) fn is_owned(&self) -> bool {
        matches!(self.2, Tenure::Owned)
    }

    /// `None` for a database of the service's own.
    pub(crate) fn survey(&self) -> Option<&Arc<Survey>> {
        match &self.2 {
            Tenure::Owned => None,
            Tenure::Existing(survey) => Some(survey),
        }
    }

    /// A statement's error as a client of this database is to have it.
    fn restate(&self, error: crate::Error) -> crate::Error {
        match &self.2 {
            Tenure::Owned => error,
            Tenure::Existing(survey) => failure::restate(error, &survey.checks),
        }
    }

    pub fn dialect(&self) -> Dialect {
        match self.0 {
            #[cfg(feature = "sqlite")]
            Backend::Sqlite(_) => Dialect::Sqlite,
            #[cfg(feature = "postgres")]
            Backend::Postgres(_) => Dialect::Postgres,
        }
    }

    /// Where the data is, without credentials.
    pub fn describe(&self) -> String {
        match &self.0 {
            #[cfg(feature = "sqlite")]
            Backend::Sqlite(sqlite) => format!("sqlite:{}", sqlite.path().display()),
            #[cfg(feature = "postgres")]
            Backend::Postgres(postgres) => postgres.address().to_owned(),
        }
    }

    /// A transaction that begins with its first statement.
    pub fn session(&self, access: Access) -> Session {
        Session::new(self.clone(), access)
    }

    /// The work on this database that no request waits for.
    pub(crate) fn tasks(&self) -> &Tasks {
        &self.1
    }

    /// Whether the database answers.
    pub async fn ping(&self) -> Result<()> {
        let sql = match self.dialect() {
            Dialect::Sqlite => "SELECT 1 FROM sqlite_schema LIMIT 1",
            Dialect::Postgres => "SELECT 1",
        };
        self.session(Access::Read).query(sql, &[], |_| Ok(())).await
    }

    /// Lets go of the connections. SQLite is left as one file, unless another process has it open.
    pub async fn close(&self) {
        match &self.0 {
            #[cfg(feature = "sqlite")]
            Backend::Sqlite(sqlite) => sqlite.close().await,
            #[cfg(feature = "postgres")]
            Backend::Postgres(postgres) => postgres.close(),
        }
    }
}

impl std::fmt::Debug for Database {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.describe())
    }
}
