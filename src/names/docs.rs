//! Turns a description into a doc comment that rustc, rustdoc and clippy have nothing to say about.
//!
//! Descriptions are Markdown of any quality. Paragraphs, lists, code and web links are kept; what
//! rustdoc would run, resolve or take for HTML is made plain text.

use std::sync::LazyLock;

use regex::{Captures, Regex};

const WIDTH: usize = 96;

/// `text` as `///` lines, each ended by a newline. Empty when the text is blank.
pub fn doc_comment(text: &str) -> String {
    let text = printable(text);
    let mut blocks = Blocks::default();
    let mut lines = text.lines();
    while let Some(line) = lines.next() {
        match fence(line) {
            Some(mark) => {
                let code = lines.by_ref().take_while(|line| fence(line) != Some(mark));
                blocks.code(&code.collect::<Vec<_>>());
            }
            None => blocks.prose(line.trim()),
        }
    }
    blocks.end_paragraph();
    let lines = blocks.lines.iter().map(|line| match line.trim_end() {
        "" => "///\n".to_owned(),
        line => format!("/// {line}\n"),
    });
    lines.collect()
}

/// `text` as inline code, to be part of a [`doc_comment`].
pub fn code_span(text: &str) -> String {
    let text = printable(text);
    let one_line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    match one_line.as_str() {
        "" => "`\"\"`".to_owned(),
        text => format!("`{}`", text.replace('`', "'")),
    }
}

/// Without control characters and direction marks, which rustc refuses in comments.
fn printable(text: &str) -> String {
    let is_invisible = |c: char| {
        matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
            || matches!(c, '\u{AD}' | '\u{200B}' | '\u{2060}' | '\u{FEFF}')
            || (c.is_control() && c != '\n')
    };
    text.replace("\r\n", "\n")
        .replace(['\r', '\u{2028}', '\u{2029}'], "\n")
        .replace('\t', "    ")
        .replace(is_invisible, "")
}

/// The character that a line which opens or closes a code block is made of.
fn fence(line: &str) -> Option<char> {
    let line = line.trim();
    ['`', '~'].into_iter().find(|&mark| {
        let rest = line.trim_start_matches(mark);
        line.len() - rest.len() >= 3 && !rest.contains(mark)
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Block {
    Paragraph,
    Item,
    Row,
    Code,
}

/// The lines of a comment, built block by block.
#[derive(Default)]
struct Blocks {
    lines: Vec<String>,
    last: Option<Block>,
    /// The list marker and the text of the paragraph that is being read.
    marker: String,
    text: String,
}

impl Blocks {
    fn prose(&mut self, line: &str) {
        static MARKER: LazyLock<Regex> = LazyLock::new(|| pattern(r"^([-*+]|[0-9]{1,3}\.) +"));
        if line.is_empty() {
            self.end_paragraph();
        } else if line.starts_with('|') {
            self.end_paragraph();
            self.begin(Block::Row);
            self.lines.push(inline(line));
        } else if line.starts_with('#') && line.trim_start_matches('#').starts_with(' ') {
            self.end_paragraph();
            self.text = format!("**{}**", line.trim_matches(['#', ' ']));
            self.end_paragraph();
        } else if let Some(marker) = MARKER.find(line) {
            self.end_paragraph();
            self.marker = format!("{} ", marker.as_str().trim_end().replace(['*', '+'], "-"));
            self.text = line[marker.end()..].to_owned();
        } else {
            self.text.extend([" ", line]);
        }
    }

    fn code(&mut self, lines: &[&str]) {
        self.end_paragraph();
        if lines.iter().all(|line| line.trim().is_empty()) {
            return;
        }
        self.begin(Block::Code);
        let runs = lines.iter().flat_map(|line| line.split(|c| c != '`'));
        let fence = "`".repeat(runs.map(str::len).max().unwrap_or(0).max(2) + 1);
        self.lines.push(format!("{fence}text"));
        self.lines.extend(lines.iter().map(|&line| line.to_owned()));
        self.lines.push(fence);
    }

    fn end_paragraph(&mut self) {
        let marker = std::mem::take(&mut self.marker);
        let text = inline(&std::mem::take(&mut self.text));
        let mut words = text.split_whitespace();
        let Some(first) = words.next() else { return };
        self.begin(if marker.is_empty() {
            Block::Paragraph
        } else {
            Block::Item
        });
        let mut line = format!("{marker}{}", escape_block_start(first));
        for word in words {
            // A line never breaks before a word that would open a block.
            if line.len() + word.len() < WIDTH || opens_block(word) {
                line.extend([" ", word]);
            } else {
                let next = format!("{:1$}{word}", "", marker.len());
                self.lines.push(std::mem::replace(&mut line, next));
            }
        }
        self.lines.push(line);
    }

    fn begin(&mut self, block: Block) {
        let continues = self.last == Some(block) && matches!(block, Block::Item | Block::Row);
        if self.last.is_some() && !continues {
            self.lines.push(String::new());
        }
        self.last = Some(block);
    }
}

fn opens_block(word: &str) -> bool {
    let after_digits = word.trim_start_matches(|c: char| c.is_ascii_digit());
    word.starts_with(['>', ':', '|'])
        || word.starts_with("~~~")
        || word.chars().all(|c| "-*+=_#".contains(c))
        || (after_digits.len() < word.len() && matches!(after_digits, "." | ")"))
}

fn escape_block_start(word: &str) -> String {
    let after_digits = word.trim_start_matches(|c: char| c.is_ascii_digit());
    if opens_block(word) {
        let digits = &word[..word.len() - after_digits.len()];
        return format!("{digits}\\{after_digits}");
    }
    word.to_owned()
}

/// Keeps code and web links, drops HTML that only formats, and escapes the rest.
fn inline(text: &str) -> String {
    static SPECIAL: LazyLock<Regex> = LazyLock::new(|| {
        pattern(
            r#"(?x)
              `+(?<code>[^`]+)`+
            | \[(?<label>[^\[\]<>\\]+)\]\((?<target>[^\s()<>`\\]*)\)
            | </?(?i:a|b|br|code|div|em|i|li|ol|p|span|strong|ul)(?:\s[^<>]*)?/?>
            | <?(?<url>https?://[^\s<>`\[\]\\|"]*[^\s<>`\[\]\\|"'.,;:!?)*])>?
            | (?<scheme>https?)://
            | \\?(?<mark>[\[\]<`\\])"#,
        )
    });
    let replace = |found: &Captures<'_>| {
        if let Some(code) = found.name("code") {
            // Two spans that touch would read as one with a longer delimiter.
            let gap = if text[found.get_match().end()..].starts_with('`') {
                " "
            } else {
                ""
            };
            format!("{}{gap}", code_span(code.as_str()))
        } else if let Some(label) = found.name("label") {
            link(label.as_str(), &found["target"])
        } else if let Some(url) = found.name("url") {
            format!("<{}>", url.as_str())
        } else if let Some(scheme) = found.name("scheme") {
            format!("{}:\\//", scheme.as_str())
        } else if let Some(mark) = found.name("mark") {
            format!("\\{}", mark.as_str())
        } else {
            " ".to_owned()
        }
    };
    SPECIAL.replace_all(text, replace).into_owned()
}

/// A relative link has no meaning outside the spec's own site, and rustdoc may take it for a path.
fn link(label: &str, target: &str) -> String {
    let is_web = |text: &str| text.contains("http://") || text.contains("https://");
    if target.starts_with("http") && is_web(target) && !is_web(label) {
        format!("[{}]({target})", inline(label))
    } else {
        inline(label)
    }
}

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("the patterns of this module are valid")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_left_for_rustdoc_to_run() {
        let text = "Like this:\n```rust\nnot rust\n```\n\n    indented\n\n~~~\nnever closed";
        let expected = "/// Like this:\n///\n/// ```text\n/// not rust\n/// ```\n///\n\
                        /// indented\n///\n/// ```text\n/// never closed\n/// ```\n";
        assert_eq!(doc_comment(text), expected);
    }

    #[test]
    fn markup_that_rustdoc_warns_of_is_made_plain() {
        let cases = [
            ("[gone], <tag> and `a[0]`", r"\[gone\], \<tag> and `a[0]`"),
            ("See https://a.test/b.", "See <https://a.test/b>."),
            ("[a](https://a.test) [b](/b)", "[a](https://a.test) b"),
            ("<p>One<br/>two</p>", "One two"),
            ("> quoted", r"\> quoted"),
            ("- - nested", r"- \- nested"),
            ("a lone `", r"a lone \`"),
            ("a\r\nb\rc \u{202E}d\0", "a b c d"),
        ];
        for (text, line) in cases {
            assert_eq!(doc_comment(text), format!("/// {line}\n"));
        }
    }

    #[test]
    fn a_long_list_item_wraps_under_its_text() {
        let comment = doc_comment(&format!("* {}\n* next", "word ".repeat(20)));
        assert!(
            comment.ends_with("word\n///   word\n/// - next\n"),
            "{comment}"
        );
    }

    #[test]
    fn blank_text_gives_no_comment() {
        assert_eq!(doc_comment(" \n<p></p>\n```\n```"), "");
    }
}
