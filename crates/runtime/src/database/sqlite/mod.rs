//! SQLite in WAL mode: any number of readers, and one writer.
//!
//! A file that is not the service's own keeps its journal mode.
//!
//! A quick statement runs on the thread of the request that asks for it, since a hop to another
//! thread would cost more than the statement.

mod checkpoints;
mod connection;
mod handmade;
mod library;
mod meter;
mod readers;
mod script;
mod search;
mod slow_lane;
mod statistics;
#[cfg(test)]
mod tests;
mod writer;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(super) use connection::column;
pub(super) use readers::Snapshot;
pub(super) use script::Script;
pub(super) use writer::Turn;

use super::{CommandError, Options};
use crate::Result;
use readers::{Readers, Span};
use writer::Writer;

pub(super) struct Sqlite {
    path: PathBuf,
    readers: Arc<Readers>,
    writer: Writer,
}

impl Sqlite {
    pub(super) async fn open(
        path: &str,
        options: Options,
        is_owned: bool,
    ) -> Result<Self, CommandError> {
        let task = format!("cannot open the SQLite database `{path}`");
        let path = PathBuf::from(path);
        if let Some(folder) = path.parent().filter(|folder| *folder != Path::new(""))
            && !folder.is_dir()
        {
            let cause = format!("the folder `{}` does not exist", folder.display());
            return Err(CommandError::new(cause).during(task));
        }
        if !is_owned && !path.is_file() {
            let cause =
                "there is no such file; name the one that has the tables with --database-url";
            return Err(CommandError::new(cause).during(task));
        }
        let readers = Arc::new(Readers::new(path.clone(), options, is_owned));
        let writer = Writer::open(&path, options, readers.longest(), is_owned).await;
        Ok(Self {
            writer: writer.map_err(|error| CommandError::from(error).during(task))?,
            readers,
            path,
        })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) async fn snapshot(&self) -> Result<Snapshot> {
        self.readers.snapshot(Span::Transaction).await
    }

    /// A snapshot from which only the first row of one statement is read.
    pub(super) async fn glance(&self) -> Result<Snapshot> {
        self.readers.snapshot(Span::Row).await
    }

    pub(super) async fn turn(&self) -> Result<Turn> {
        self.writer.turn().await
    }

    /// The last connection to close moves the log into the main file, which a reader cannot do.
    pub(super) async fn close(&self) {
        self.readers.close();
        self.writer.close().await;
    }
}
