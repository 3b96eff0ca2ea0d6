//! What the binary does: serve, import, export, or run a command of its owner's.

mod connect;
#[doc(hidden)]
pub mod host;
mod line;
pub(super) mod options;
pub(super) mod start;
pub(super) mod values;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use futures_util::future::LocalBoxFuture;

pub use self::line::CommandLine;
pub(super) use self::line::embedded;
use self::options::{Command, Options, Version};
pub(super) use self::start::Hosting;
use super::observe::line::Format;
use super::observe::log;
use super::service::Blueprint;
use super::versions::named_by_each_version;
use crate::api::Api;
use crate::context::Store;
use crate::transfer;

/// A subcommand of the owner's.
pub(super) type Work = Box<dyn FnOnce(Store) -> LocalBoxFuture<'static, crate::Result<()>>>;

/// Why the process ends early.
pub enum Failure {
    /// The flags, or the files that they name, cannot be used.
    Settings(String),
    /// The database did not take a migration.
    Migration(String),
    /// The data to start with was refused.
    Import(String),
    Other(String),
}

impl Failure {
    pub fn into_message(self) -> String {
        let (Self::Settings(text) | Self::Migration(text) | Self::Import(text) | Self::Other(text)) =
            self;
        text
    }
}

impl<E: std::fmt::Display> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Other(error.to_string())
    }
}

pub(super) fn run(blueprint: Blueprint, line: CommandLine, work: Option<Work>) -> ExitCode {
    start_log(&line.options);
    let outcome = tokio::runtime::Runtime::new()
        .map_err(Failure::from)
        .and_then(|runtime| {
            let outcome = runtime.block_on(perform(blueprint, line, work));
            // A handler that is stuck must not keep the process alive.
            runtime.shutdown_background();
            outcome
        });
    log::flush();
    let Err(failure) = outcome else {
        return ExitCode::SUCCESS;
    };
    let code = if matches!(failure, Failure::Settings(_)) {
        2
    } else {
        1
    };
    eprintln!("error: {}", failure.into_message());
    ExitCode::from(code)
}

fn start_log(options: &Options) {
    let usual_format = if io::stderr().is_terminal() {
        Format::Text
    } else {
        Format::Json
    };
    log::start(
        options.operations.log_level,
        options.operations.log_format.unwrap_or(usual_format),
    );
}

async fn perform(
    blueprint: Blueprint,
    line: CommandLine,
    work: Option<Work>,
) -> Result<(), Failure> {
    let CommandLine {
        options,
        own_command,
    } = line;
    let (api, url) = (blueprint.api, options.database.url(blueprint.api));
    match (&options.command, work, own_command) {
        (Some(command), ..) => transfer(command, api, &url).await,
        (None, Some(work), _) => {
            let store = start::open(blueprint, &url, &options, Hosting::Command)
                .await?
                .store;
            let outcome = work(store).await;
            let database = &store.environment.database;
            database.tasks().stop();
            database.tasks().idle().await;
            database.close().await;
            outcome.map_err(|error| Failure::Other(error.for_operator()))
        }
        (None, None, Some(name)) => Err(Failure::Other(format!(
            "nothing runs the command `{name}`: in `main`, pass it to `Service::run_command`"
        ))),
        (None, None, None) => start::serve(blueprint, &url, &options).await,
    }
}

async fn transfer(command: &Command, api: &'static Api, url: &str) -> Result<(), Failure> {
    match command {
        Command::Import {
            files,
            dry_run,
            options,
            version,
        } => {
            let import = transfer::Import {
                api: in_version(api, version)?,
                options,
                is_dry_run: *dry_run,
            };
            let hint = match (api.versions.earlier.last(), &version.api_version) {
                (Some(it), None) => format!(
                    "\nfor files with an earlier version's names, pass --api-version {}",
                    it.api.versions.name
                ),
                _ => String::new(),
            };
            let imported = import.run(url, files).await;
            let imported = imported.map_err(|error| format!("{error}{hint}"))?;
            println!("{imported}");
        }
        Command::Export { version } => {
            transfer::export(in_version(api, version)?, url, &mut io::stdout()).await?;
        }
    }
    Ok(())
}

/// The tables under the names of a version, which is given by its name or by its base path.
fn in_version(newest: &'static Api, asked: &Version) -> Result<&'static Api, Failure> {
    let Some(asked) = asked.api_version.as_deref() else {
        return Ok(newest);
    };
    let all = named_by_each_version(newest);
    let is_asked = |it: &&&Api| {
        [it.versions.name, it.base_path].contains(&asked)
            || it.base_path.rsplit('/').next() == Some(asked)
    };
    all.iter().find(is_asked).copied().ok_or_else(|| {
        let served = Vec::from_iter(all.iter().map(|it| it.base_path)).join(", ");
        Failure::Settings(format!(
            "--api-version {asked} is not served; choose from {served}"
        ))
    })
}
