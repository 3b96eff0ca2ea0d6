//! An array of findings, for scripts.

use std::io::{self, Write};

use serde::Serialize;

use crate::diagnostic::{Diagnostic, Severity};

#[derive(Serialize)]
struct Entry<'a> {
    rule: &'a str,
    severity: Severity,
    message: &'a str,
    file: &'a str,
    line: usize,
    column: usize,
    pointer: &'a str,
    help: Option<&'a str>,
    fixable: bool,
}

/// One finding on each line, so that `grep` and `diff` work on it too.
pub fn write(out: &mut impl Write, findings: &[Diagnostic]) -> io::Result<()> {
    out.write_all(b"[")?;
    for (
        index,
        Diagnostic {
            rule,
            severity,
            message,
            help,
            location,
            fix,
        },
    ) in findings.iter().enumerate()
    {
        let entry = Entry {
            rule,
            severity: *severity,
            message,
            file: &location.file,
            line: location.line,
            column: location.column,
            pointer: &location.pointer,
            help: help.as_deref(),
            fixable: !fix.is_empty(),
        };
        out.write_all(if index == 0 { b"\n  " } else { b",\n  " })?;
        serde_json::to_writer(&mut *out, &entry)?;
    }
    out.write_all(if findings.is_empty() {
        b"]\n"
    } else {
        b"\n]\n"
    })
}
