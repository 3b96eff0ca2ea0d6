//! Splits any text into lower-case ASCII words.

use heck::ToSnakeCase;

/// Which symbols are spelled out as words. The rest only separate words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spelling {
    /// Those without which the meaning is lost: `-1`, `a>b`, `C++`, or a text of symbols alone.
    Needed,
    /// Also those at either end, which tells `_tag` from `tag`.
    Ends,
}

/// The words of `text`; at least one.
pub(super) fn split(text: &str, spelling: Spelling) -> Vec<String> {
    let ascii = transliterate(text);
    let first = ascii.find(|c: char| c.is_ascii_alphanumeric());
    let last = ascii.rfind(|c: char| c.is_ascii_alphanumeric());
    let mut spelled = String::with_capacity(ascii.len());
    for (index, c) in ascii.char_indices() {
        let is_leading = first.is_none_or(|first| index < first);
        let is_trailing = last.is_none_or(|last| index > last);
        let next = ascii[index + 1..].chars().next();
        let is_needed = first.is_none()
            || (c == '-' && is_leading && next.is_some_and(|next| next.is_ascii_digit()))
            || (matches!(c, '+' | '<' | '>' | '=' | '!') && (is_leading || is_trailing));
        let is_wanted = spelling == Spelling::Ends && (is_leading || is_trailing);
        match symbol(c) {
            Some(word) if is_needed || is_wanted => spelled.extend([" ", word, " "]),
            _ if c == '\'' => {}
            _ => spelled.push(c),
        }
    }
    let snake = spelled.to_snake_case();
    if snake.is_empty() {
        return vec!["empty".to_owned()];
    }
    snake.split('_').map(str::to_owned).collect()
}

/// Identifiers stay ASCII: rustc warns of others that look alike, and refuses them as file names.
fn transliterate(text: &str) -> String {
    let mut ascii = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            _ if c.is_ascii() => ascii.push(c),
            '≠' => ascii.push_str("<>"),
            '≤' => ascii.push_str("<="),
            '≥' => ascii.push_str(">="),
            _ => match deunicode::deunicode_char(c) {
                Some(letters) => ascii.push_str(letters),
                None => ascii.push_str(&format!(" u{:x} ", u32::from(c))),
            },
        }
    }
    ascii
}

fn symbol(c: char) -> Option<&'static str> {
    Some(match c {
        '!' => "not",
        '"' => "quote",
        '#' => "hash",
        '$' => "dollar",
        '%' => "percent",
        '&' => "and",
        '\'' => "apostrophe",
        '(' | ')' => "paren",
        '*' => "star",
        '+' => "plus",
        ',' => "comma",
        '-' => "minus",
        '.' => "dot",
        '/' => "slash",
        ':' => "colon",
        ';' => "semicolon",
        '<' => "less",
        '=' => "equal",
        '>' => "greater",
        '?' => "question",
        '@' => "at",
        '[' | ']' => "bracket",
        '\\' => "backslash",
        '^' => "caret",
        '_' => "underscore",
        '`' => "backtick",
        '{' | '}' => "brace",
        '|' => "pipe",
        '~' => "tilde",
        ' ' => "space",
        '\t' => "tab",
        '\n' => "newline",
        '\r' => "return",
        _ => return None,
    })
}
