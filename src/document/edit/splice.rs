//! Turns an edit into a replacement of bytes, in the style of the text around it.

use std::cmp::Reverse;
use std::ops::Range;

use serde_json::Value;

use super::print::Printer;
use super::{Change, Edit};
use crate::document::tree::Layout;
use crate::document::{Document, Node};

pub(super) struct Splice {
    pub source: usize,
    range: Range<usize>,
    text: String,
    /// Where two collections end at one place, what joins the deeper one must come first.
    depth: usize,
    /// Whether this is the first member of a bracketed collection, so that another needs a comma.
    opens: bool,
}

impl Splice {
    pub fn new(document: &Document, edit: &Edit) -> Option<Self> {
        let node = document.node(edit.node);
        let place = node.slot().place;
        let (range, text) = match &edit.change {
            Change::Insert { key, value, after }
                if node.is_map() && node.get(key).is_none_or(|entry| !is_own(entry)) =>
            {
                let after = after
                    .map(|id| document.node(id))
                    .filter(|entry| entry.parent() == Some(node));
                add(node, Some(key), value, after)?
            }
            Change::Append(value) if node.is_list() => add(node, None, value, None)?,
            Change::Replace(value) if !node.is_map() && !node.is_list() && !node.is_null() => {
                (place.value.range(), Printer::like(node).inline(value))
            }
            _ => return None,
        };
        let opens = (node.is_map() || node.is_list())
            && place.layout != Layout::Block
            && last_end(node).is_none();
        let text = text.replace('\n', node.source().habits().line_break);
        node.source().encoding().encode(&text)?;
        Some(Self {
            source: place.source.into(),
            range,
            text,
            depth: node.ancestors().count(),
            opens,
        })
    }
}

pub(super) fn apply(text: &str, mut splices: Vec<Splice>) -> String {
    splices.sort_by_key(|splice| (splice.range.start, Reverse(splice.depth)));
    let mut result = String::with_capacity(text.len());
    let mut copied = 0;
    for Splice {
        range,
        text: added,
        opens,
        ..
    } in splices
    {
        if opens && range.start == copied {
            result.push_str(", ");
        }
        result.extend([&text[copied..range.start.max(copied)], &added]);
        copied = range.end.max(copied);
    }
    result + &text[copied..]
}

/// Whether an entry is written inside its map, and not merged into it.
fn is_own(entry: Node<'_>) -> bool {
    let within = |map: Node<'_>| {
        map.slot()
            .place
            .value
            .range()
            .contains(&entry.slot().place.key.range().start)
    };
    entry.slot().place.layout != Layout::Synthetic && entry.parent().is_some_and(within)
}

/// Where the last member inside a bracketed collection ends.
fn last_end(collection: Node<'_>) -> Option<usize> {
    let own = collection
        .entries()
        .map(|(_, entry)| entry)
        .filter(|&entry| is_own(entry));
    own.chain(collection.items())
        .map(|member| member.slot().place.value.range().end)
        .max()
}

fn add(
    collection: Node<'_>,
    key: Option<&str>,
    value: &Value,
    after: Option<Node<'_>>,
) -> Option<(Range<usize>, String)> {
    let after = after.filter(|&entry| is_own(entry));
    if ends_in_kept_lines(after.unwrap_or(collection)) {
        return None;
    }
    let after = after.map(|entry| entry.slot().place.value.range().end);
    let printer = Printer::like(collection);
    let (at, text) = match collection.slot().place.layout {
        Layout::Block => add_lines(collection, &printer.block_member(key, value), after),
        Layout::Flow | Layout::Json => add_bracketed(
            collection,
            &printer,
            key,
            value,
            after.or_else(|| last_end(collection)),
        )?,
        Layout::Synthetic => return None,
    };
    Some((at..at, text))
}

/// Whether the last thing in `node` is a `|+` scalar, to which the blank lines after it belong.
fn ends_in_kept_lines(node: Node<'_>) -> bool {
    let last = node
        .entries()
        .next_back()
        .map(|(_, entry)| entry)
        .or_else(|| node.items().next_back());
    let is_quoted = || node.source().text()[node.slot().place.value.range()].ends_with(['"', '\'']);
    last.map_or_else(
        || node.as_str().is_some_and(|text| text.ends_with("\n\n")) && !is_quoted(),
        ends_in_kept_lines,
    )
}

/// Adds lines after the line on which a member ends, so that a comment there stays with it.
fn add_lines(collection: Node<'_>, lines: &str, after: Option<usize>) -> (usize, String) {
    let source = collection.source();
    let span = collection.slot().place.value.range();
    let last = source.text()[..after.unwrap_or(span.end)].trim_end().len();
    let (_, first_line) = source.line_at(span.start);
    let mut column = source.text()[first_line.start..span.start].chars().count();
    if collection.is_list() && !source.text()[span.start..].starts_with('-') {
        // The span of a list that is not indented under its key starts after the dash.
        column = source.text()[first_line.start..span.start]
            .rfind('-')
            .unwrap_or(column);
    }
    (
        source.line_at(last).1.end,
        indented(&format!("\n{lines}"), &" ".repeat(column)),
    )
}

fn add_bracketed(
    collection: Node<'_>,
    printer: &Printer,
    key: Option<&str>,
    value: &Value,
    after: Option<usize>,
) -> Option<(usize, String)> {
    let text = collection.source().text();
    let span = collection.slot().place.value.range();
    // A single pair in a list, `[a: b]`, is a map without braces.
    let inside = text[span.clone()].strip_prefix(['{', '['])?;
    let Some(after) = after else {
        let is_empty = inside.trim().len() == 1;
        return is_empty.then(|| (span.start + 1, printer.inline_member(key, value)));
    };
    let gap = &inside[..inside.len() - inside.trim_start().len()];
    Some(match gap.rsplit_once('\n') {
        Some((_, indent)) => (
            after,
            indented(
                &format!(",\n{}", printer.own_line_member(key, value)),
                indent,
            ),
        ),
        None => (
            after,
            format!(",{}{}", printer.space(), printer.inline_member(key, value)),
        ),
    })
}

fn indented(lines: &str, indent: &str) -> String {
    lines.replace('\n', &format!("\n{indent}"))
}
