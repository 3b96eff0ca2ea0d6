//! The service's process, with a folder and a database that last as long as one test.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use eads_runtime::database::{Access, Database, Options};
use eads_runtime::tokio;
use serde_json::Value;

use crate::Suite;
use crate::plan::Plan;

const POSTGRES_VARIABLE: &str = "CONFORMANCE_DATABASE_URL";
/// Settings of a deployment, which must not reach the service from the developer's shell.
const SETTINGS: [&str; 10] = [
    "AUDIENCE",
    "BEHIND_PROXY",
    "CORS_ORIGIN",
    "ISSUER",
    "JWKS",
    "LOG_LEVEL",
    "PUBLIC_URL",
    "RATE_LIMIT",
    "TLS_CERT",
    "TLS_KEY",
];
const PATIENCE: Duration = Duration::from_secs(60);

/// It is stopped, and all that it stored is removed, on drop.
pub struct Service {
    binary: &'static str,
    base_path: String,
    /// Names the folder, and the schema on PostgreSQL.
    name: String,
    folder: PathBuf,
    postgres: Option<String>,
    process: Option<Child>,
    pub address: String,
}

impl Service {
    /// With `claims`, every request is from the caller who has them. Without, no rule applies.
    pub fn start(suite: &Suite, plan: &Plan, claims: Option<&str>) -> Self {
        let name = format!("conformance_{}", uuid::Uuid::new_v4().simple());
        let folder = PathBuf::from(suite.scratch).join(&name);
        fs::create_dir_all(&folder).expect("the temporary folder can be made");
        let mut service = Self {
            binary: suite.binary,
            base_path: plan.base_path.clone(),
            name,
            folder,
            postgres: env::var(POSTGRES_VARIABLE)
                .ok()
                .filter(|url| !url.is_empty()),
            process: None,
            address: String::new(),
        };
        if let Err(error) = service.administer(&format!("CREATE SCHEMA {}", service.name)) {
            panic!("cannot make a schema at {POSTGRES_VARIABLE}: {error}");
        }
        if !plan.resources.is_empty() {
            fs::write(service.folder.join("data.json"), plan.data.to_string())
                .expect("the data can be written");
            service.transfer(&["import", "data.json"]);
        }
        service.listen(plan, claims);
        service
    }

    /// All that is stored, in the form that `import` takes.
    pub fn export(&self) -> Value {
        serde_json::from_slice(&self.transfer(&["export"])).expect("`export` prints JSON")
    }

    fn command(&self) -> Command {
        let database = match &self.postgres {
            Some(url) => {
                let mark = if url.contains('?') { '&' } else { '?' };
                format!("{url}{mark}options=-csearch_path%3D{}", self.name)
            }
            None => "sqlite:conformance.db".to_owned(),
        };
        let mut command = Command::new(self.binary);
        for setting in SETTINGS {
            command.env_remove(setting);
        }
        command
            .current_dir(&self.folder)
            .env("DATABASE_URL", database)
            // A job would change the data behind the back of a check.
            .env("NO_JOBS", "true")
            .stdin(Stdio::null());
        command
    }

    /// Runs `import` or `export` with the names of the version that is checked.
    fn transfer(&self, arguments: &[&str]) -> Vec<u8> {
        let output = self
            .command()
            .args(arguments)
            .args(["--api-version", &self.base_path])
            .output()
            .expect("the service can be run");
        let complaint = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.success(),
            "`{}` failed:\n{complaint}",
            arguments.join(" ")
        );
        output.stdout
    }

    fn listen(&mut self, plan: &Plan, claims: Option<&str>) {
        let log = || {
            File::options()
                .create(true)
                .append(true)
                .open(self.folder.join("log"))
                .expect("the log can be opened")
        };
        let mut command = self.command();
        command
            .args(["--listen", "127.0.0.1:0"])
            .args(plan.secured.then_some("--no-auth"))
            .args(claims.into_iter().flat_map(|claims| ["--claims", claims]));
        self.process = Some(
            command
                .stdout(log())
                .stderr(log())
                .spawn()
                .expect("the service can be run"),
        );
        let started = Instant::now();
        self.address = loop {
            if let Some(address) = announced_address(&self.log()) {
                break address;
            }
            let is_running = self
                .process
                .as_mut()
                .is_some_and(|process| matches!(process.try_wait(), Ok(None)));
            assert!(
                is_running && started.elapsed() < PATIENCE,
                "the service did not start"
            );
            thread::sleep(Duration::from_millis(5));
        };
    }

    fn log(&self) -> String {
        fs::read_to_string(self.folder.join("log")).unwrap_or_default()
    }

    /// Runs a statement on PostgreSQL, if that is in use.
    fn administer(&self, statement: &str) -> Result<(), String> {
        let Some(url) = &self.postgres else {
            return Ok(());
        };
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build();
        runtime.map_err(|error| error.to_string())?.block_on(async {
            let database = Database::open(url, Options::default())
                .await
                .map_err(|error| error.to_string())?;
            let mut session = database.session(Access::Write);
            let outcome = session.execute(statement, &[]).await;
            outcome.and(session.commit().await).map_err(|error| {
                error
                    .source()
                    .map_or(error.to_string(), ToString::to_string)
            })
        })
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        // Nothing here may panic, as the test may be failing already.
        if let Some(mut process) = self.process.take() {
            let _ = process.kill();
            let _ = process.wait();
        }
        if thread::panicking() {
            let log = self.log();
            let lines: Vec<&str> = log.lines().collect();
            eprintln!(
                "The end of the service's log:\n{}",
                lines[lines.len().saturating_sub(10)..].join("\n")
            );
        }
        let _ = self.administer(&format!("DROP SCHEMA {} CASCADE", self.name));
        let _ = fs::remove_dir_all(&self.folder);
    }
}

fn announced_address(log: &str) -> Option<String> {
    let line = log
        .split_inclusive('\n')
        .find(|line| line.ends_with('\n') && line.to_lowercase().contains("listening"))?;
    let (_, rest) = line.split_once("http://127.0.0.1:")?;
    let port: String = rest.chars().take_while(char::is_ascii_digit).collect();
    Some(format!("127.0.0.1:{port}"))
}
