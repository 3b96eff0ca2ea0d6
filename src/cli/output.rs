//! Standard output and error. Colours are kept only on a terminal, and a reader that leaves early,
//! as `head` does, changes neither what a command does nor its exit code.

use std::fmt;
use std::io::{self, BufWriter, ErrorKind, Write};

use clap::builder::styling::{AnsiColor, Style};

pub const ERROR: Label = Label("error", AnsiColor::Red.on_default().bold());
pub const WARNING: Label = Label("warning", AnsiColor::Yellow.on_default().bold());
pub const NOTE: Label = Label("note", AnsiColor::Cyan.on_default().bold());
pub const HELP: Label = Label("help", AnsiColor::Green.on_default().bold());

/// The coloured word that opens a message.
#[derive(Clone, Copy)]
pub struct Label(&'static str, Style);

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(word, style) = self;
        write!(f, "{style}{word}{style:#}")
    }
}

/// The values of a command's `--format`.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    /// For people
    Text,
    /// For programs
    Json,
}

/// Where results go. It is buffered: flush it, so that a full disk is noticed.
pub fn stdout() -> impl Write {
    BufWriter::new(UntilClosed(anstream::stdout()))
}

/// Standard output for bytes that must arrive as they are. Flush it.
pub fn raw_stdout() -> impl Write {
    BufWriter::new(UntilClosed(io::stdout()))
}

/// Where progress and messages go.
pub fn stderr() -> impl Write {
    UntilClosed(anstream::stderr())
}

/// Discards what is written after the other end of a pipe has closed.
struct UntilClosed<W>(W);

impl<W: Write> Write for UntilClosed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_closed(self.0.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(self.0.flush())
    }
}

fn unless_closed(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        other => other,
    }
}
