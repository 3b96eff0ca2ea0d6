//! The index by which PostgreSQL sorts text of any length. In its formulas, `?` is an operand.
//!
//! A B-tree refuses a long entry, so the index has the first 600 characters of each text. Those
//! sort as the texts do, and the database sorts only the rows that agree in all of them. A shorter
//! text agrees only with itself, so for that the index also has the order of creation.

use crate::mapping::managed::SEQ;

/// Of a text.
pub const START: &str = "left(?, 600)";

/// Of a text and its row's `seq`.
pub const TIE: &str = "CASE WHEN octet_length(?) >= 600 THEN 0 ELSE ? END";

/// If a text is greater than the operand, its start is greater than this.
pub const LOWER_BOUND: &str = "left(?, 599)";

/// What the index of a column has.
pub fn entries(column: &str) -> [String; 2] {
    let [text, seq] = [column, SEQ].map(|name| format!(r#""{name}""#));
    let tie = TIE.replacen('?', &text, 1).replace('?', &seq);
    [START.replace('?', &text), format!("({tie})")]
}
