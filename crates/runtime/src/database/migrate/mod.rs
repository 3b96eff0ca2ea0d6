//! Brings a database up to the service's migrations, and keeps the record of which have run.

#[cfg(test)]
mod tests;

use std::fmt::Write;

use ring::rand::SystemRandom;

use super::failure::is_deadlock;
#[cfg(feature = "postgres")]
use super::postgres;
#[cfg(feature = "sqlite")]
use super::sqlite;
use super::{Access, Backend, CommandError, Database, Dialect, Session};
use crate::Result;
use crate::api::Migration;

const BOOKKEEPING: &str = "
    CREATE TABLE IF NOT EXISTS eads_migrations (
        number INTEGER PRIMARY KEY,
        name TEXT NOT NULL,
        checksum TEXT NOT NULL,
        applied_at TEXT NOT NULL
    );
    CREATE TABLE IF NOT EXISTS eads_settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);";

/// The version of those two tables, and of what every resource's table has in common.
const FORMAT: &str = "1";

/// Replicas that still serve take their locks in another order than a migration does.
const DEADLOCK_RETRIES: u32 = 10;

/// How far a database has come.
#[derive(PartialEq)]
pub(crate) enum History {
    /// No service has used it.
    Unused,
    Behind,
    Current,
}

/// A row of `eads_migrations`.
struct Applied {
    name: String,
    checksum: String,
}

impl Database {
    /// Applies the migrations that are pending, each in a transaction. Of several processes that do
    /// so at once, one applies each, and the others wait for it.
    pub async fn migrate(&self, migrations: &[Migration]) -> Result<(), CommandError> {
        let mut retries = 0..DEADLOCK_RETRIES;
        // The first look takes no lock, so that a start need not wait for an import.
        let mut history = self.history(migrations).await?;
        let is_new = history == History::Unused;
        while history != History::Current {
            tracing::debug!("waiting for the lock on the database's schema");
            let mut script = Script::begin(self).await?;
            // Those who wait for the lock may hold all other connections of a pooler.
            let Some(applied) = self.applied(&mut script).await? else {
                script.run(&bookkeeping()?).await?;
                script.commit().await?;
                continue;
            };
            let Some(migration) = self.pending(&applied, migrations)?.first() else {
                return Ok(script.commit().await?);
            };
            let file = self.file(migration);
            match self.apply(script, migration, is_new).await {
                Ok(()) => tracing::info!(migration = file, "applied a migration"),
                Err(Stop::Failed(error)) if is_deadlock(&error) && retries.next().is_some() => {
                    tracing::warn!(migration = file, "met a deadlock, and tries again");
                }
                Err(stop) => return Err(stop.explain(&file)),
            }
            history = self.history(migrations).await?;
        }
        Ok(())
    }

    /// A random key that was made with the database, and that all its replicas therefore share.
    pub async fn secret(&self) -> Result<[u8; 32], CommandError> {
        let text = setting(&mut self.session(Access::Read), "secret").await?;
        let mut secret = [0; 32];
        secret.copy_from_slice(sha256(&text).as_ref());
        Ok(secret)
    }

    /// It is an error if the database has had other migrations than these.
    pub(crate) async fn history(&self, migrations: &[Migration]) -> Result<History, CommandError> {
        Ok(match self.applied(&mut self.session(Access::Read)).await? {
            None => History::Unused,
            Some(applied) if self.pending(&applied, migrations)?.is_empty() => History::Current,
            Some(_) => History::Behind,
        })
    }

    async fn applied(
        &self,
        reader: &mut impl Reader,
    ) -> Result<Option<Vec<Applied>>, CommandError> {
        let exists = match self.dialect() {
            Dialect::Sqlite => "SELECT name FROM sqlite_schema WHERE name = 'eads_migrations'",
            Dialect::Postgres => {
                "SELECT tablename::text FROM pg_tables
                 WHERE schemaname = current_schema() AND tablename = 'eads_migrations'"
            }
        };
        if reader.texts(exists).await?.is_empty() {
            return Ok(None);
        }
        let format = setting(reader, "format").await?;
        if format != FORMAT {
            return Err(CommandError::new(format!(
                "the database {} has format version {format}, and this service reads {FORMAT}; \
                 regenerate it with a newer eads-gen",
                self.describe()
            )));
        }
        let column = |name| format!("SELECT {name} FROM eads_migrations ORDER BY number");
        let names = reader.texts(&column("name")).await?;
        let checksums = reader.texts(&column("checksum")).await?;
        let applied =
            (names.into_iter().zip(checksums)).map(|(name, checksum)| Applied { name, checksum });
        Ok(Some(applied.collect()))
    }

    fn pending<'m>(
        &self,
        applied: &[Applied],
        migrations: &'m [Migration],
    ) -> Result<&'m [Migration], CommandError> {
        let place = self.describe();
        for (ran, migration) in applied.iter().zip(migrations) {
            if ran.checksum != checksum(self.script(migration)) {
                return Err(CommandError::new(format!(
                    "{} differs from the migration that was applied to {place} as number {} (`{}`). \
                     Restore the file and build again, and make the change in a new migration. \
                     If that database belongs to another service, name another with --database-url",
                    self.file(migration),
                    migration.number,
                    ran.name
                )));
            }
        }
        migrations.get(applied.len()..).ok_or_else(|| {
            CommandError::new(format!(
                "the database {place} is newer than this service: it has had {} migrations, and \
                 this build knows {}. Run the newer build, or restore a backup from before it",
                applied.len(),
                migrations.len()
            ))
        })
    }

    async fn apply(
        &self,
        mut script: Script,
        migration: &Migration,
        is_new: bool,
    ) -> Result<(), Stop> {
        let sql = self.script(migration);
        let mut losses = script.run(sql).await?;
        losses.dedup();
        if !losses.is_empty() && !is_new {
            return Err(Stop::WouldLose(losses));
        }
        // A new database must get through files that have run elsewhere, and so cannot be edited.
        for loss in losses {
            tracing::warn!(migration = self.file(migration), "{loss}");
        }
        let record = format!(
            "INSERT INTO eads_migrations VALUES ({}, '{}', '{}', '{:.0}')",
            migration.number,
            migration.name.replace('\'', "''"),
            checksum(sql),
            jiff::Timestamp::now()
        );
        script.run(&record).await?;
        Ok(script.commit().await?)
    }

    fn script(&self, migration: &Migration) -> &'static str {
        let text = match self.dialect() {
            Dialect::Sqlite => migration.sqlite,
            Dialect::Postgres => migration.postgres,
        };
        text.trim_start_matches('\u{feff}')
    }

    fn file(&self, Migration { number, name, .. }: &Migration) -> String {
        let dialect = match self.dialect() {
            Dialect::Sqlite => "sqlite",
            Dialect::Postgres => "postgres",
        };
        format!("migrations/{number:04}_{name}.{dialect}.sql")
    }
}

/// Why a migration was rolled back.
enum Stop {
    Failed(crate::Error),
    /// What was made by hand, and does not fit the new tables.
    WouldLose(Vec<String>),
}

impl From<crate::Error> for Stop {
    fn from(error: crate::Error) -> Self {
        Self::Failed(error)
    }
}

impl Stop {
    fn explain(self, file: &str) -> CommandError {
        let (cause, fix) = match self {
            Self::Failed(error) => (
                CommandError::from(error).to_string(),
                "If the stored rows do not fit it, mend them with SQL in that file (it can be \
                 edited until it has run) and build again, or mend them with the earlier build",
            ),
            Self::WouldLose(losses) => (
                losses.join("; "),
                "Drop that by name at the top of the file, create it anew at the end if it is \
                 still wanted, and build again",
            ),
        };
        CommandError::new(format!(
            "{file} failed, and changed nothing: {cause}\n{fix}"
        ))
    }
}

/// A transaction in which the bookkeeping can be read.
trait Reader: Send {
    /// The one column of a query.
    fn texts(&mut self, sql: &str) -> impl Future<Output = Result<Vec<String>>> + Send;
}

impl Reader for Session {
    async fn texts(&mut self, sql: &str) -> Result<Vec<String>> {
        self.query_all(sql, &[], |row| row.get(0)).await
    }
}

impl Reader for Script {
    async fn texts(&mut self, sql: &str) -> Result<Vec<String>> {
        match self {
            #[cfg(feature = "sqlite")]
            Self::Sqlite(script) => script.texts(sql),
            #[cfg(feature = "postgres")]
            Self::Postgres(script) => script.texts(sql).await,
        }
    }
}

async fn setting(reader: &mut impl Reader, name: &'static str) -> Result<String, CommandError> {
    let sql = format!("SELECT value FROM eads_settings WHERE name = '{name}'");
    let value = reader.texts(&sql).await?.pop();
    value.ok_or_else(|| CommandError::new(format!("`eads_settings` has no {name}")))
}

fn bookkeeping() -> Result<String, CommandError> {
    let secret: [u8; 32] = ring::rand::generate(&SystemRandom::new())
        .map_err(|_| CommandError::new("the system gives no random numbers"))?
        .expose();
    Ok(format!(
        "{BOOKKEEPING} INSERT INTO eads_settings VALUES ('format', '{FORMAT}'), ('secret', '{}')
         ON CONFLICT DO NOTHING",
        hexadecimal(&secret)
    ))
}

/// A checkout with other line ends has the same migrations.
fn checksum(sql: &str) -> String {
    hexadecimal(sha256(sql.replace("\r\n", "\n").trim_end()).as_ref())
}

fn sha256(text: &str) -> ring::digest::Digest {
    ring::digest::digest(&ring::digest::SHA256, text.as_bytes())
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().fold(String::new(), |mut text, byte| {
        write!(text, "{byte:02x}").ok();
        text
    })
}

/// A transaction that holds the lock on the schema.
enum Script {
    #[cfg(feature = "sqlite")]
    Sqlite(sqlite::Script),
    #[cfg(feature = "postgres")]
    Postgres(postgres::Script),
}

impl Script {
    async fn begin(database: &Database) -> Result<Self> {
        Ok(match &database.0 {
            #[cfg(feature = "sqlite")]
            Backend::Sqlite(file) => Self::Sqlite(sqlite::Script::begin(file.path()).await?),
            #[cfg(feature = "postgres")]
            Backend::Postgres(server) => Self::Postgres(postgres::Script::begin(server).await?),
        })
    }

    /// Tells of what was made by hand, and is lost or broken now.
    async fn run(&mut self, sql: &str) -> Result<Vec<String>> {
        match self {
            #[cfg(feature = "sqlite")]
            Self::Sqlite(script) => script.run(sql),
            #[cfg(feature = "postgres")]
            Self::Postgres(script) => script.run(sql).await,
        }
    }

    async fn commit(self) -> Result<()> {
        match self {
            #[cfg(feature = "sqlite")]
            Self::Sqlite(script) => script.commit(),
            #[cfg(feature = "postgres")]
            Self::Postgres(script) => script.commit().await,
        }
    }
}
