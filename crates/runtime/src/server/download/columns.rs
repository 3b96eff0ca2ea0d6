//! A representation as the columns of CSV, and a page's JSON as its rows.

use super::reader::{Reader, text_of};
use crate::error::Result;
use crate::query::path::{HREF, TOTAL_COUNT};
use crate::resource::{FieldKind, Form, Member, ValueType, View};
use crate::store::Selection;
use crate::types::cell::{GUARD, needs_guard};
use crate::types::escapes::plain_length;

/// Without it, Excel reads a file in the computer's own code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";
const LINE_END: &[u8] = b"\r\n";

pub(super) struct Columns {
    all: Vec<Column>,
    root: Object,
}

struct Column {
    name: String,
    /// Whether even a string is written as JSON, since the value may be of any type.
    is_json: bool,
}

/// Where each member of an object goes.
type Object = Vec<(&'static str, Target)>;

enum Target {
    Column(usize),
    Object(Object),
}

impl Columns {
    pub fn of(view: &'static View, fields: Option<&str>) -> Self {
        let (view, selection) = match fields {
            Some(fields) => (
                view.resource.detail,
                Selection::Only(fields.split(',').collect()),
            ),
            None => (view, Selection::All),
        };
        let mut all = Vec::new();
        let root = object(view, &selection, "", &mut all);
        Self { all, root }
    }

    pub fn header(&self) -> Vec<u8> {
        let mut out = Vec::from(BYTE_ORDER_MARK);
        for (index, column) in self.all.iter().enumerate() {
            out.extend((index > 0).then_some(b','));
            write_text(&column.name, &mut out);
        }
        out.extend_from_slice(LINE_END);
        out
    }

    /// Appends a line for each resource of a JSON array.
    pub fn write(&self, page: &str, out: &mut Vec<u8>) -> Result<()> {
        let mut cells = vec![""; self.all.len()];
        Reader::new(page).items(|row| {
            cells.fill("");
            fill(&mut cells, &self.root, row)?;
            self.write_row(&cells, out)
        })
    }

    fn write_row(&self, cells: &[&str], out: &mut Vec<u8>) -> Result<()> {
        for (index, (column, &json)) in self.all.iter().zip(cells).enumerate() {
            out.extend((index > 0).then_some(b','));
            match json.as_bytes() {
                [] | b"null" => {}
                [b'"', ..] if !column.is_json => write_text(&text_of(json)?, out),
                _ => write_cell(json, out),
            }
        }
        out.extend_from_slice(LINE_END);
        Ok(())
    }
}

/// The members come in the order of `fields`, after those that always stay.
fn object(view: &View, selection: &Selection<'_>, prefix: &str, all: &mut Vec<Column>) -> Object {
    let mut members = Vec::from_iter(view.members);
    if let Selection::Only(paths) = selection {
        members.sort_by_key(|member| {
            let mut rests = paths.iter().map(|it| it.strip_prefix(member.field.name));
            rests.position(|it| it.is_some_and(|it| it.is_empty() || it.starts_with('.')))
        });
    }
    let target = |member: &Member| {
        let (name, inner) = (member.field.name, selection.within(member)?);
        let path = format!("{prefix}{name}");
        let mut column = |name, is_json| {
            all.push(Column { name, is_json });
            Target::Column(all.len() - 1)
        };
        let target = match (&member.field.kind, member.form) {
            // A profile's links say what can be done, and are no data.
            (FieldKind::Computed(_), _) => return None,
            (FieldKind::Attribute(it), _) => column(path, it.value == ValueType::Json),
            (FieldKind::ToOne(_), Form::Nested(view)) => {
                Target::Object(object(view, &inner, &format!("{path}."), all))
            }
            (_, Form::Counted) => {
                let part = |part| (part, column(format!("{path}.{part}"), false));
                Target::Object([HREF, TOTAL_COUNT].map(part).into())
            }
            _ => column(path, false),
        };
        Some((name, target))
    };
    members.into_iter().filter_map(target).collect()
}

/// Puts the JSON of each member of an object in its cell.
fn fill<'j>(cells: &mut [&'j str], object: &Object, json: &mut Reader<'j>) -> Result<()> {
    json.members(|name, json| {
        match object.iter().find(|(known, _)| *known == name) {
            Some((_, Target::Column(at))) => cells[*at] = json.value()?,
            Some((_, Target::Object(inner))) => fill(cells, inner, json)?,
            None => _ = json.value()?,
        }
        Ok(())
    })
}

fn write_text(text: &str, out: &mut Vec<u8>) {
    // A decimal is text in JSON, and a spreadsheet should still take it for a number.
    let is_negative = || {
        let digits = text.strip_prefix('-').filter(|it| !it.is_empty());
        digits.is_some_and(|it| it.bytes().all(|it| it.is_ascii_digit() || it == b'.'))
    };
    match needs_guard(text) && !is_negative() {
        true => write_cell(&format!("{GUARD}{text}"), out),
        false => write_cell(text, out),
    }
}

/// In quotes wherever some reader might split it.
fn write_cell(cell: &str, out: &mut Vec<u8>) {
    if plain_length(cell.as_bytes(), *b"\",;") == cell.len() {
        return out.extend_from_slice(cell.as_bytes());
    }
    for part in cell.split('"') {
        out.push(b'"');
        out.extend_from_slice(part.as_bytes());
        out.push(b'"');
    }
}
