//! Shows on a terminal what is taking long. Work that is quick, or logged to a file, shows nothing.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(200);
const CLEAR_LINE: &str = "\r\x1b[K";

/// Does `work`, which must not print, under a line such as `Linting (1.2 s)`.
pub fn during<T>(doing: &str, work: impl FnOnce() -> T) -> T {
    let can_redraw =
        io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
    if !can_redraw {
        return work();
    }
    thread::scope(|scope| {
        let (_working, ended) = mpsc::channel::<()>();
        // A failure to show progress is no reason to stop the work.
        scope.spawn(move || show(doing, &ended).is_ok());
        work()
    })
}

fn show(doing: &str, ended: &Receiver<()>) -> io::Result<()> {
    let started = Instant::now();
    let mut erase = "";
    while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
        erase = CLEAR_LINE;
        write!(
            io::stderr(),
            "{erase}{doing} ({:.1} s)",
            started.elapsed().as_secs_f32()
        )?;
    }
    write!(io::stderr(), "{erase}")
}
