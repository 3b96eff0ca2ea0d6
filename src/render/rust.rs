//! Lays out generated Rust, with no need for rustfmt on the machine.

use anyhow::{Result, anyhow};

/// The code as prettyplease prints it, with blank lines between items and between methods.
///
/// Only doc comments survive: `//` comments are lost.
pub fn pretty(code: &str) -> Result<String> {
    let file = syn::parse_file(code).map_err(|error| anyhow!("it is not Rust: {error}"))?;
    let printed = prettyplease::unparse(&file);
    let mut spaced = String::with_capacity(printed.len() + printed.len() / 16);
    let mut previous = "";
    let mut item = "";
    for line in printed.lines() {
        if belongs_apart(item, previous, line) {
            spaced.push('\n');
        }
        if line.starts_with(char::is_alphabetic) {
            item = line;
        }
        spaced.push_str(line);
        spaced.push('\n');
        previous = line;
    }
    Ok(spaced)
}

/// `item` is the first line of the latest item of the file.
fn belongs_apart(item: &str, previous: &str, line: &str) -> bool {
    let Some(indented) = line.strip_prefix("    ") else {
        if previous.starts_with("//!") || previous.starts_with("#![") {
            return line.get(..3) != previous.get(..3);
        }
        let ends_item = !previous.starts_with([' ', '/']) && previous.ends_with([';', '}']);
        return ends_item && list_kind(line).is_none_or(|kind| list_kind(item) != Some(kind));
    };
    let holds_methods = ["impl", "pub trait "]
        .iter()
        .any(|start| item.starts_with(start));
    holds_methods && !indented.starts_with(' ') && matches!(previous, "    }" | "    ];")
}

/// The kinds of item that stand in lists, without blank lines.
fn list_kind(line: &str) -> Option<&'static str> {
    let kinds = [
        "use crate",
        "use super",
        "use ",
        "pub use ",
        "mod ",
        "pub mod ",
    ];
    let kind = kinds.into_iter().find(|kind| line.starts_with(kind))?;
    Some(match kind {
        "use super" => "use crate",
        "pub mod " => "mod ",
        other => other,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_items_and_methods() {
        let code = "//! Top.\nmod a; pub mod b; use x::Y; use z::W; use super::V;\n\
                    /// One;\nstruct S; impl S { fn a() { go(); } /** Two. */ fn b() { if x { go(); } go(); } }";
        let expected = "//! Top.\n\nmod a;\npub mod b;\n\nuse x::Y;\nuse z::W;\n\nuse super::V;\n\n\
                        /// One;\nstruct S;\n\nimpl S {\n    fn a() {\n        go();\n    }\n\n    \
                        /// Two.\n    fn b() {\n        if x {\n            go();\n        }\n        go();\n    }\n}\n";
        assert_eq!(pretty(code).unwrap(), expected);
    }

    #[test]
    fn refuses_what_is_not_rust() {
        assert!(pretty("fn (").unwrap_err().to_string().contains("not Rust"));
    }
}
