//! One connection: its settings, and statements that run within a budget.

use std::cmp::Ordering;
use std::path::Path;
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::types::ValueRef;
use rusqlite::{CachedStatement, ErrorCode, OpenFlags, ffi};
use tokio::runtime::{Handle, RuntimeFlavor};

use super::meter::Meter;
use crate::database::failure::{Kind, Violation};
use crate::database::objection::{Objection, Reason};
use crate::database::row::{Sink, Source};
use crate::database::value::timestamp_text;
use crate::database::{Access, Row, SqlValue};
use crate::schema::Digits;
use crate::{Error, Result};

const CACHED_STATEMENTS: usize = 128;

pub(super) struct Connection {
    pub(super) raw: rusqlite::Connection,
    pub(super) meter: Meter,
}

/// A statement on its way: it can be stopped, and taken up again in the same transaction.
pub(super) struct Run<'r, 's> {
    sql: &'r str,
    params: &'r [SqlValue<'r>],
    sink: &'r mut Sink<'s>,
    /// How many rows the sink has had. They are skipped when the statement runs again.
    delivered: u64,
}

impl<'r, 's> Run<'r, 's> {
    pub(super) fn new(sql: &'r str, params: &'r [SqlValue<'r>], sink: &'r mut Sink<'s>) -> Self {
        Self {
            sql,
            params,
            sink,
            delivered: 0,
        }
    }
}

impl Connection {
    pub(super) fn open(path: &Path, access: Access) -> Result<Self> {
        super::library::configure();
        Self::try_open(path, access).map_err(classify)
    }

    fn try_open(path: &Path, access: Access) -> rusqlite::Result<Self> {
        let mode = match access {
            Access::Read => OpenFlags::SQLITE_OPEN_READ_ONLY,
            Access::Write => OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE,
        };
        let mut raw =
            rusqlite::Connection::open_with_flags(path, mode | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
        raw.set_prepared_statement_cache_capacity(CACHED_STATEMENTS);
        // Otherwise a statement is planned anew each time that its `LIMIT` is bound.
        raw.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true)?;
        // Otherwise a quoted column that does not exist is read as a string.
        raw.set_db_config(DbConfig::SQLITE_DBCONFIG_DQS_DML, false)?;
        raw.execute_batch(match access {
            Access::Read => "PRAGMA mmap_size = 2147418112",
            Access::Write => {
                "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA foreign_keys = ON;
                 PRAGMA cache_size = -8192; PRAGMA journal_size_limit = 67108864"
            }
        })?;
        raw.create_collation(c"decimal", by_value)?;
        super::search::add_functions(&raw)?;
        let meter = Meter::attach(&mut raw, access)?;
        Ok(Self { raw, meter })
    }

    /// Runs a statement of the service's own, such as `COMMIT`, for as long as it takes.
    pub(super) fn control(&self, sql: &str) -> rusqlite::Result<()> {
        self.meter.allow(None);
        self.raw.prepare_cached(sql)?.raw_execute().map(drop)
    }

    pub(super) fn in_transaction(&self) -> bool {
        !self.raw.is_autocommit()
    }

    /// Runs a statement unless it overruns `budget`, which gives `None`. One that writes cannot be
    /// stopped without losing the transaction, and has until `timeout`.
    pub(super) fn attempt(
        &self,
        run: &mut Run<'_, '_>,
        budget: Duration,
        timeout: Duration,
    ) -> Result<Option<u64>> {
        let statement = self.prepare(run)?;
        if statement.readonly() {
            self.step(statement, run, budget)
        } else {
            let changed = self.step(statement, run, timeout)?;
            changed.map(Some).ok_or_else(|| too_slow(timeout))
        }
    }

    /// Runs a slow statement, after handing this thread's other requests to another thread.
    pub(super) fn finish(&self, run: &mut Run<'_, '_>, timeout: Duration) -> Result<u64> {
        let changed = off_worker(|| self.step(self.prepare(run)?, run, timeout))?;
        changed.ok_or_else(|| too_slow(timeout))
    }

    fn prepare(&self, run: &Run<'_, '_>) -> Result<CachedStatement<'_>> {
        self.meter.allow(None);
        let mut statement = self.raw.prepare_cached(run.sql).map_err(classify)?;
        // To SQLite, `$2` is a name, whose place depends on where it first stands.
        for place in 1..=statement.parameter_count() {
            let name = statement.parameter_name(place);
            let number = name.and_then(|name| name.get(1..)?.parse().ok());
            let number: usize = number.unwrap_or(place);
            let value = (run.params.get(number.wrapping_sub(1)))
                .ok_or_else(|| Kind::Bug.because(format_args!("${number} has no value")))?;
            bind(&mut statement, place, value)?;
        }
        Ok(statement)
    }

    /// The number of rows changed, or `None` when the time ran out.
    fn step(
        &self,
        mut statement: CachedStatement<'_>,
        run: &mut Run<'_, '_>,
        allowed: Duration,
    ) -> Result<Option<u64>> {
        self.meter.allow(Some(allowed));
        let mut rows = statement.raw_query();
        let mut seen = 0;
        loop {
            match rows.next() {
                Ok(Some(row)) => {
                    seen += 1;
                    if seen > run.delivered {
                        run.delivered = seen;
                        (run.sink)(&Row(Source::Sqlite(row)))?;
                    }
                }
                Ok(None) => return Ok(Some(self.raw.changes())),
                Err(error) if has_code(&error, ErrorCode::OperationInterrupted) => return Ok(None),
                Err(error) => return Err(classify(error)),
            }
        }
    }
}

/// The order of a decimal's column, which SQLite's own shell knows by the same name. What is no
/// number comes last.
fn by_value(left: &str, right: &str) -> Ordering {
    match (Digits::parse(left), Digits::parse(right)) {
        (Some(left), Some(right)) => left.compare(right),
        (Some(_), None) => Ordering::Less,
        (None, Some(_)) => Ordering::Greater,
        (None, None) => left.cmp(right),
    }
}

fn bind(statement: &mut CachedStatement<'_>, place: usize, value: &SqlValue<'_>) -> Result<()> {
    let text;
    let value = match value {
        SqlValue::Null => ValueRef::Null,
        SqlValue::Boolean(flag) => ValueRef::Integer(i64::from(*flag)),
        SqlValue::Integer(integer) => ValueRef::Integer(*integer),
        SqlValue::Number(number) => ValueRef::Real(*number),
        // PostgreSQL refuses it, and the two must answer alike.
        SqlValue::Text(text) if text.contains('\0') => {
            return Err(Kind::Unstorable.because("a value holds U+0000"));
        }
        SqlValue::Text(text) | SqlValue::Decimal(text) => ValueRef::Text(text.as_bytes()),
        SqlValue::Bytes(bytes) => ValueRef::Blob(bytes),
        SqlValue::Timestamp(timestamp) => {
            text = timestamp_text(*timestamp);
            ValueRef::Text(text.as_bytes())
        }
        SqlValue::List(list) => {
            text = serde_json::to_string(list)?;
            ValueRef::Text(text.as_bytes())
        }
    };
    statement.raw_bind_parameter(place, value).map_err(classify)
}

#[inline]
pub(in crate::database) fn column<'r>(
    row: &'r rusqlite::Row<'_>,
    index: usize,
) -> Result<SqlValue<'r>> {
    Ok(match row.get_ref(index)? {
        ValueRef::Null => SqlValue::Null,
        ValueRef::Integer(integer) => SqlValue::Integer(integer),
        ValueRef::Real(number) => SqlValue::Number(number),
        // Other programs can store text that is not UTF-8.
        ValueRef::Text(bytes) => SqlValue::Text(
            str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Into::into),
        ),
        ValueRef::Blob(bytes) => bytes.into(),
    })
}

/// Runs work that blocks, without holding up the other tasks of this thread.
pub(super) fn off_worker<T>(work: impl FnOnce() -> T) -> T {
    match Handle::try_current().map(|runtime| runtime.runtime_flavor()) {
        Ok(RuntimeFlavor::MultiThread) => tokio::task::block_in_place(work),
        _ => work(),
    }
}

/// Repeats something until no other process holds the file's lock, without blocking a thread.
pub(super) async fn when_free(mut attempt: impl FnMut() -> rusqlite::Result<()>) -> Result<()> {
    let mut pause = Duration::from_millis(1);
    loop {
        match attempt() {
            Err(error) if has_code(&error, ErrorCode::DatabaseBusy) => {}
            outcome => return outcome.map_err(classify),
        }
        tokio::time::sleep(pause).await;
        pause = (pause * 2).min(Duration::from_millis(20));
    }
}

fn has_code(error: &rusqlite::Error, code: ErrorCode) -> bool {
    error.sqlite_error_code() == Some(code)
}

fn too_slow(timeout: Duration) -> Error {
    Kind::TooSlow.because(format_args!("a statement ran for more than {timeout:?}"))
}

pub(super) fn classify(error: rusqlite::Error) -> Error {
    let (failure, message) = match &error {
        rusqlite::Error::SqliteFailure(failure, _) => (failure, error.to_string()),
        // Its `Display` holds the whole script.
        rusqlite::Error::SqlInputError { error, msg, .. } => (error, msg.clone()),
        _ => return Kind::Bug.because(error),
    };
    let kind = match failure.code {
        ErrorCode::ConstraintViolation => Kind::Violation(match failure.extended_code.get() {
            ffi::SQLITE_CONSTRAINT_UNIQUE | ffi::SQLITE_CONSTRAINT_PRIMARYKEY => {
                // The message ends in `table.column`, or in several, of which no one is to blame.
                let covered = message.split_once(": ").map_or("", |(_, covered)| covered);
                let column = match covered.split_once('.') {
                    Some((_, column)) if !column.contains(',') => column,
                    _ => covered,
                };
                Violation::Unique {
                    column: column.to_owned(),
                }
            }
            ffi::SQLITE_CONSTRAINT_FOREIGNKEY => Violation::ForeignKey,
            _ => Violation::Other,
        }),
        ErrorCode::TooBig => Kind::Unstorable,
        ErrorCode::DatabaseBusy
        | ErrorCode::DatabaseLocked
        | ErrorCode::FileLockingProtocolFailed
        | ErrorCode::OutOfMemory => Kind::Overloaded,
        ErrorCode::DiskFull | ErrorCode::SystemIoFailure => Kind::Storage,
        ErrorCode::CannotOpen => Kind::Lost,
        _ => Kind::Bug,
    };
    let objection = objection(failure, &message);
    let message = match failure.extended_code.get() {
        ffi::SQLITE_READONLY_DIRECTORY => "SQLite cannot make its journal beside the file, which \
            in WAL mode even a reader needs; let the service write in that folder, or run \
            `PRAGMA journal_mode = DELETE` on a file that is only read"
            .to_owned(),
        _ => message,
    };
    kind.objecting(message, objection)
}

fn objection(failure: &ffi::Error, message: &str) -> Option<Objection> {
    let reason = match (failure.code, failure.extended_code.get()) {
        (_, ffi::SQLITE_CONSTRAINT_UNIQUE | ffi::SQLITE_CONSTRAINT_PRIMARYKEY) => Reason::Taken,
        (_, ffi::SQLITE_CONSTRAINT_NOTNULL) => Reason::Missing,
        (_, ffi::SQLITE_CONSTRAINT_CHECK) => Reason::Check,
        (_, ffi::SQLITE_CONSTRAINT_DATATYPE) | (ErrorCode::TypeMismatch, _) => Reason::Misfit,
        // `ON DELETE RESTRICT` has the code of a trigger.
        (ErrorCode::ConstraintViolation, _) if message.starts_with("FOREIGN KEY") => {
            Reason::Reference
        }
        (ErrorCode::ConstraintViolation, _) => Reason::Trigger,
        (ErrorCode::ReadOnly, _) => Reason::Denied,
        _ if message.ends_with("because it is a view") => Reason::Denied,
        _ if message.contains(" generated column ") => Reason::Generated,
        _ => return None,
    };
    // The columns, the condition or the constraint's name end the message.
    let end = message
        .split_once(": ")
        .or_else(|| message.split_once(" column "));
    let words = end.map_or("", |(_, end)| end).to_owned();
    Some(Objection {
        reason,
        constraint: words.clone(),
        words,
        parameter: None,
    })
}
