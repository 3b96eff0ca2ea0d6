//! Workflow commands, which GitHub Actions shows as annotations on a pull request.

use std::io::{self, Write};

use crate::diagnostic::{Diagnostic, Location, Severity};

pub fn write(out: &mut impl Write, findings: &[Diagnostic]) -> io::Result<()> {
    for finding in findings {
        let command = match finding.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info => "notice",
        };
        let Location {
            file, line, column, ..
        } = &finding.location;
        let file = escape(file).replace(':', "%3A").replace(',', "%2C");
        let message = escape(&super::full_message(finding));
        writeln!(
            out,
            "::{command} file={file},line={line},col={column},title={}::{message}",
            finding.rule
        )?;
    }
    Ok(())
}

/// Keeps text from a document on its line, where it cannot start a command of its own.
fn escape(text: &str) -> String {
    text.replace('%', "%25")
        .replace('\r', "%0D")
        .replace('\n', "%0A")
}
