//! Text in a cell of CSV, as a download writes it and `import` reads it.
//!
//! An empty cell is unset, `import` trims a cell, and a spreadsheet runs some text as a formula.
//! Text that would not survive all that gets an apostrophe in front.

pub(crate) const GUARD: char = '\'';

/// Whether text must be written after a [`GUARD`].
#[inline]
pub(crate) fn needs_guard(text: &str) -> bool {
    if let [first, .., last] | [first @ last] = text.as_bytes()
        && first.is_ascii_alphanumeric()
        && last.is_ascii_graphic()
    {
        return false;
    }
    // Text that only looks guarded gets one more, and `'s-Hertogenbosch` none.
    let text = text.trim_start_matches(GUARD);
    text.is_empty() || text.starts_with(['=', '+', '-', '@']) || text.trim() != text
}

/// The text that a cell stands for. `None` is unset.
pub(crate) fn unguarded(cell: &str) -> Option<&str> {
    match cell.strip_prefix(GUARD) {
        Some(text) if needs_guard(text) => Some(text),
        _ => Some(cell.trim()).filter(|text| !text.is_empty()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_text_comes_back() {
        for text in [
            "", "a", "=1", "'=1", "''", "'s", " a", "a\n", "'a ", "-", "\t",
        ] {
            let guard = if needs_guard(text) { "'" } else { "" };
            assert_eq!(unguarded(&format!("{guard}{text}")), Some(text));
        }
        assert_eq!(unguarded(" "), None);
    }
}
