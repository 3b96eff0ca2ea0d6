//! A private PostgreSQL cluster, made from the installed programs.
//!
//! ```ignore
//! let Some(url) = support::postgres::database() else { return };
//! let service = support::books().instance().database(&url).start();
//! ```

use std::io::Write;
use std::net::TcpListener;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};
use std::{env, fs};

use tempfile::TempDir;

use super::{Run, skip_without};

/// The password of every URL, which must never be seen in a log.
pub const PASSWORD: &str = "open-sesame";

/// Waits for its input to close, which happens however the tests end, and then clears up.
const JANITOR: &str = r#"read -r _; "$0" stop -D "$1/data" -m immediate; rm -rf "$1""#;

/// The URL of a new, empty database in the cluster that the tests of one binary share. Without
/// PostgreSQL it says that the test is skipped, or fails if `EADS_REQUIRE_POSTGRES` is set.
pub fn database() -> Option<String> {
    shared().map(Cluster::database)
}

/// The cluster behind [`database`].
pub fn shared() -> Option<&'static Cluster> {
    static SHARED: LazyLock<Option<Cluster>> = LazyLock::new(Cluster::start);
    programs().and_then(|_| SHARED.as_ref())
}

/// A running cluster. A test that stops or reconfigures one starts its own.
pub struct Cluster {
    programs: &'static Path,
    folder: PathBuf,
    /// The user and group to run as, since PostgreSQL refuses root.
    owner: Option<(u32, u32)>,
    port: u16,
    janitor: Option<Child>,
}

impl Cluster {
    pub fn start() -> Option<Self> {
        let programs = programs()?;
        let folder = TempDir::new().unwrap().keep();
        let owner = (folder.metadata().unwrap().uid() == 0).then(|| (nobody("-u"), nobody("-g")));
        let mut cluster = Self {
            programs,
            folder,
            owner,
            port: 0,
            janitor: None,
        };
        cluster.hand_over(&cluster.folder);
        cluster.janitor = Some(cluster.janitor());
        cluster.initialise();
        // Another process may take a free port before the server does.
        let started = (0..5).any(|_| {
            let listener = TcpListener::bind("127.0.0.1:0").unwrap();
            cluster.port = listener.local_addr().unwrap().port();
            drop(listener);
            cluster.try_resume()
        });
        assert!(started, "PostgreSQL did not start\n{}", cluster.log());
        Some(cluster)
    }

    /// The URL of a new, empty database.
    pub fn database(&self) -> String {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let name = format!("test_{}", COUNT.fetch_add(1, Ordering::Relaxed));
        (self.sql(&self.url("postgres"), &format!("CREATE DATABASE {name}"))).expect(0);
        self.url(&name)
    }

    pub fn url(&self, database: &str) -> String {
        format!(
            "postgres://eads:{PASSWORD}@127.0.0.1:{}/{database}",
            self.port
        )
    }

    /// Runs a script in `psql` up to its first error. Each row is a line, with `|` between columns.
    pub fn sql(&self, url: &str, script: &str) -> Run {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(script.as_bytes()).unwrap();
        Run::of(
            self.psql(url)
                .arg("-vON_ERROR_STOP=1")
                .stdin(file.reopen().unwrap()),
        )
    }

    /// A `psql` that prints nothing but rows and errors.
    pub fn psql(&self, url: &str) -> Command {
        let mut psql = Command::new(self.programs.join("psql"));
        psql.args(["-XAtq", "-d", url])
            .env("PGCLIENTENCODING", "UTF8");
        psql
    }

    /// What `pg_dump` tells of a database but its rows: its objects, rights and settings.
    pub fn schema(&self, url: &str) -> String {
        let mut dump = Command::new(self.programs.join("pg_dump"));
        let dump = Run::of(dump.args(["--schema-only", "--create", url])).expect(0);
        // These two lines hold a key that is new each time.
        let is_key =
            |line: &&str| line.starts_with(r"\restrict") || line.starts_with(r"\unrestrict");
        Vec::from_iter(dump.stdout.lines().filter(|line| !is_key(line))).join("\n")
    }

    /// Writes a file of the data folder, such as `server.key`, that only the server can read.
    pub fn write(&self, name: &str, contents: &[u8]) {
        let path = self.folder.join("data").join(name);
        fs::write(&path, contents).unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o600)).unwrap();
        self.hand_over(&path);
    }

    /// Stops the server in one of `pg_ctl`'s modes: `fast`, or `immediate`, which is a crash.
    pub fn stop(&self, mode: &str) {
        Run::of(self.program("pg_ctl").args(["stop", "-w", "-m", mode])).expect(0);
    }

    /// Starts the server again, on the same port.
    pub fn resume(&self) {
        assert!(
            self.try_resume(),
            "PostgreSQL did not start\n{}",
            self.log()
        );
    }

    fn try_resume(&self) -> bool {
        let options = format!(
            "-p {} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off \
             -c shared_buffers=32MB -c max_connections=300",
            self.port
        );
        let mut start = self.program("pg_ctl");
        start.args(["start", "-w", "-t", "120", "-l", "log", "-o", &options]);
        Run::of(&mut start).code == Some(0)
    }

    /// A language's collation, where the server has one, shows text that is not sorted by code point.
    fn initialise(&self) {
        fs::write(self.folder.join("password"), PASSWORD).unwrap();
        self.hand_over(&self.folder.join("password"));
        let initdb = |locale: &[&str]| {
            let mut initdb = self.program("initdb");
            initdb.args(["-U", "eads", "-A", "md5", "--pwfile=password", "--no-sync"]);
            Run::of(initdb.args(["-E", "UTF8", "--locale=C"]).args(locale))
        };
        if initdb(&["--locale-provider=icu", "--icu-locale=en"]).code != Some(0) {
            initdb(&[]).expect(0);
        }
    }

    fn janitor(&self) -> Child {
        let mut shell = self.command(Path::new("sh"));
        shell
            .args(["-c", JANITOR])
            .arg(self.programs.join("pg_ctl"));
        // In a group of its own, it outlives a Ctrl-C.
        shell
            .arg(&self.folder)
            .process_group(0)
            .stdin(Stdio::piped());
        (shell.stdout(Stdio::null()).stderr(Stdio::null()).spawn()).unwrap()
    }

    fn program(&self, name: &str) -> Command {
        self.command(&self.programs.join(name))
    }

    fn command(&self, program: &Path) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.folder).stdin(Stdio::null());
        command.env("PGDATA", self.folder.join("data"));
        if let Some((user, group)) = self.owner {
            command.uid(user).gid(group);
        }
        command
    }

    fn hand_over(&self, path: &Path) {
        if let Some((user, group)) = self.owner {
            chown(path, Some(user), Some(group)).unwrap();
        }
    }

    fn log(&self) -> String {
        fs::read_to_string(self.folder.join("log")).unwrap_or_default()
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        if let Some(janitor) = &mut self.janitor {
            // Waiting closes its input first.
            janitor.wait().unwrap();
        }
    }
}

/// The folder of the server's programs: Debian's for the newest version, or else one on `PATH`.
fn programs() -> Option<&'static Path> {
    static FOLDER: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
        let versions = fs::read_dir("/usr/lib/postgresql")
            .into_iter()
            .flatten()
            .flatten();
        let mut folders = Vec::from_iter(versions.map(|version| version.path().join("bin")));
        folders.sort_by(|one, other| other.cmp(one));
        folders.extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
        let complete = |folder: &PathBuf| {
            ["initdb", "pg_ctl", "psql"]
                .iter()
                .all(|name| folder.join(name).exists())
        };
        folders.into_iter().find(complete)
    });
    if FOLDER.is_none() {
        skip_without("PostgreSQL", "EADS_REQUIRE_POSTGRES");
    }
    FOLDER.as_deref()
}

fn nobody(flag: &str) -> u32 {
    let id = Run::of(Command::new("id").args([flag, "nobody"])).expect(0);
    id.stdout.trim().parse().unwrap()
}
