//! Runs services that are made at run time, one after the other on one port: `eads-gen serve`.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tokio::runtime::Runtime;
use tokio::sync::RwLock;
use tokio::task::JoinHandle;

pub use super::Failure;
use super::options::{Command, Options};
use super::start::{self, Hosting, Port};
use crate::api::Api;
use crate::database::{Access, CommandError, Database, History};
use crate::server::Service;
use crate::server::observe::log;
use crate::server::pipeline::Pipeline;
use crate::server::service::Blueprint;
use crate::transfer;

// The flags and commands of a service, for another program's command line.
#[derive(Debug, clap::Args)]
pub struct Flags {
    #[command(flatten)]
    options: Options,
}

impl Flags {
    pub fn database_url(&self) -> Option<&str> {
        self.options.database.database_url.as_deref()
    }

    pub fn task(&self) -> Task {
        match self.options.command {
            None => Task::Serve,
            Some(Command::Import { .. }) => Task::Import,
            Some(Command::Export { .. }) => Task::Export,
        }
    }
}

// The files that a service starts with, and how to read them.
#[derive(Clone, Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Data")]
pub struct Data {
    /// Import these CSV or JSON files at the start, in place of the sample rows
    #[arg(long = "data", value_name = "FILE", num_args = 1..)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    options: transfer::Options,
}

impl Data {
    pub fn of(file: PathBuf) -> Self {
        Self {
            files: vec![file],
            ..Self::default()
        }
    }

    /// `None` without files. It is an error to say how to read them then.
    pub fn given(&self) -> Result<Option<&Self>, &'static str> {
        match (self.files.is_empty(), *self == Self::default()) {
            (false, _) => Ok(Some(self)),
            (true, true) => Ok(None),
            (true, false) => Err("the flags of an import need --data, or go after `import`"),
        }
    }

    pub fn is_piped(&self) -> bool {
        self.files.iter().any(|it| it == Path::new("-"))
    }
}

/// What the command line asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    Serve,
    Import,
    Export,
}

/// What a database says of its past.
#[derive(Default)]
pub struct Past {
    /// Where it is, without credentials.
    pub place: String,
    /// How many migrations it has had.
    pub migrations: usize,
    /// The values of the settings that were asked for, in the order of their names.
    pub settings: Vec<String>,
}

/// The process around a service: its flags, its log, its threads and its port.
pub struct Host {
    runtime: Runtime,
    options: Options,
    running: Option<Running>,
}

struct Running {
    address: SocketAddr,
    /// The one that connections know, and that passes their requests on to the latest.
    first: &'static Pipeline,
    database: Database,
    listener: JoinHandle<()>,
}

impl Host {
    pub fn new(Flags { options }: Flags) -> Result<Self, Failure> {
        (options.check()).map_err(|message| Failure::Settings(message.to_owned()))?;
        super::start_log(&options);
        Ok(Self {
            runtime: Runtime::new()?,
            options,
            running: None,
        })
    }

    /// Reads a database's history, with the rows of `eads_settings` whose names start with `prefix`.
    pub fn past(&self, url: &str, prefix: &str) -> Result<Past, Failure> {
        self.runtime.block_on(async {
            let database = super::connect::owned(url, &self.options).await?;
            let past = read_past(&database, prefix).await;
            database.close().await;
            Ok(past.map_err(CommandError::from)?)
        })
    }

    /// Runs `import` or `export`, whichever the command line asks for.
    pub fn transfer(&self, api: &'static Api, url: &str) -> Result<(), Failure> {
        match &self.options.command {
            Some(command) => self.runtime.block_on(super::transfer(command, api, url)),
            None => Ok(()),
        }
    }

    /// Migrates the database, adds `data` to it, and has `service` answer from then on. Requests
    /// wait meanwhile. After a failure, the service that was answering goes on.
    pub fn serve<A: Send + Sync + 'static>(
        &mut self,
        service: Service<A>,
        url: &str,
        data: Option<&Data>,
    ) -> Result<(), Failure> {
        let Self {
            runtime,
            options,
            running,
        } = self;
        runtime.block_on(async {
            let blueprint = service.into_blueprint();
            let database =
                super::connect::open(blueprint.api, &blueprint.operations, url, options).await?;
            let next = Next {
                database: &database,
                url,
                data,
                options,
            };
            let outcome = match running {
                Some(running) => next.replace(blueprint, running).await,
                None => (next.start(blueprint).await).map(|it| *running = Some(it)),
            };
            if outcome.is_err() {
                database.close().await;
            }
            outcome
        })
    }

    /// Serves for a while. `false` once a signal has ended the service.
    pub fn serve_for(&mut self, time: Duration) -> bool {
        let Some(running) = &mut self.running else {
            return false;
        };
        let goes_on = self.runtime.block_on(async {
            let goes_on = (tokio::time::timeout(time, &mut running.listener).await).is_err();
            if !goes_on {
                start::stop(&running.database).await;
            }
            goes_on
        });
        if !goes_on {
            self.running = None;
        }
        goes_on
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        log::flush();
    }
}

/// What the service that is to answer next will run on.
struct Next<'a> {
    database: &'a Database,
    url: &'a str,
    data: Option<&'a Data>,
    options: &'a Options,
}

impl Next<'_> {
    async fn start(&self, blueprint: Blueprint) -> Result<Running, Failure> {
        let port = Port::open(self.options).await?;
        let address = port.address;
        let first = self.pipeline(blueprint, address).await?;
        first.shared.successor.get_or_init(|| RwLock::new(first));
        self.bring_up(first.environment.api).await?;
        Ok(Running {
            address,
            first,
            database: self.database.clone(),
            listener: port.listen(first, self.options)?,
        })
    }

    async fn replace(&self, blueprint: Blueprint, running: &mut Running) -> Result<(), Failure> {
        let pipeline = self.pipeline(blueprint, running.address).await?;
        let successor = (running.first.shared.successor).get_or_init(|| RwLock::new(running.first));
        // No request may meet tables that are not those of its version.
        let mut latest = successor.write().await;
        self.bring_up(pipeline.environment.api).await?;
        *latest = pipeline;
        drop(latest);
        let earlier = std::mem::replace(&mut running.database, self.database.clone());
        earlier.close().await;
        Ok(())
    }

    /// Changes no table, so whatever the flags make of the document is known before the migration.
    async fn pipeline(
        &self,
        blueprint: Blueprint,
        address: SocketAddr,
    ) -> Result<&'static Pipeline, Failure> {
        if self.database.is_owned()
            && self.database.history(blueprint.api.migrations).await? == History::Unused
        {
            self.database.migrate(&[]).await?;
        }
        start::pipeline(
            blueprint,
            self.options,
            Hosting::Port(address),
            self.database.clone(),
        )
        .await
    }

    async fn bring_up(&self, api: &'static Api) -> Result<(), Failure> {
        if self.database.is_owned() {
            (self.database.migrate(api.migrations).await)
                .map_err(|error| Failure::Migration(error.to_string()))?;
        }
        match self.data {
            Some(data) => fill(api, self.url, data).await,
            None => Ok(()),
        }
    }
}

async fn fill(api: &'static Api, url: &str, data: &Data) -> Result<(), Failure> {
    let import = transfer::Import {
        api,
        options: &data.options,
        is_dry_run: false,
    };
    let imported = import.run(url, &data.files).await;
    let imported = imported.map_err(|error| Failure::Import(error.to_string()))?;
    let records: u64 = imported.counts.iter().map(|(_, count)| count).sum();
    tracing::info!(records, "imported");
    Ok(())
}

async fn read_past(database: &Database, prefix: &str) -> crate::Result<Past> {
    let mut past = Past {
        place: database.describe(),
        ..Past::default()
    };
    // Any other fault than having had migrations shows again below.
    if matches!(database.history(&[]).await, Ok(History::Unused)) {
        return Ok(past);
    }
    let mut session = database.session(Access::Read);
    let applied = session.query_all("SELECT number FROM eads_migrations", &[], |_| Ok(()));
    past.migrations = applied.await?.len();
    let sql = "SELECT name, value FROM eads_settings";
    let mut settings: Vec<(String, String)> =
        (session.query_all(sql, &[], |row| Ok((row.get(0)?, row.get(1)?)))).await?;
    settings.retain(|(name, _)| name.starts_with(prefix));
    settings.sort();
    past.settings = settings.into_iter().map(|(_, value)| value).collect();
    Ok(past)
}
