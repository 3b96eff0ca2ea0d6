//! A representation as the columns of CSV, and a page's JSON as its rows.

use super::reader::Reader;
use crate::error::Result;
use crate::query::path::{HREF, TOTAL_COUNT};
use crate::resource::{FieldKind, Form, Member, ValueType, View};
use crate::store::Selection;
use crate::types::cell::{GUARD, needs_guard};
use crate::types::escapes::plain_length;

/// Without it, Excel reads a file in the computer's own code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";
/// A cell with one of these is put in quotes, since some reader might split it.
const SPLITTING: [u8; 3] = *b"\",;";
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
type Object = Vec<Entry>;

struct Entry {
    name: &'static str,
    /// The name as the store writes it, with its colon.
    key: String,
    target: Target,
}

#[derive(Clone, Copy)]
enum Cell<'j> {
    /// It needs no quotes and no guard.
    Ready(&'j str),
    Json(&'j str),
}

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
        let mut cells = vec![Cell::Ready(""); self.all.len()];
        Reader::new(page).items(|row| {
            cells.fill(Cell::Ready(""));
            self.fill(&mut cells, &self.root, row)?;
            self.write_row(&cells, out)
        })
    }

    /// Puts each member of an object in its cell.
    fn fill<'j>(
        &self,
        cells: &mut [Cell<'j>],
        object: &Object,
        json: &mut Reader<'j>,
    ) -> Result<()> {
        let mut next = 0;
        json.members(|json| {
            // Members mostly come in the order of the view, which spares a search.
            if !object.get(next).is_some_and(|it| json.skip_text(&it.key)) {
                let name = json.name()?;
                match object.iter().position(|it| it.name == name) {
                    Some(place) => next = place,
                    None => return json.value().map(drop),
                }
            }
            match &object[next].target {
                Target::Column(at) => cells[*at] = self.all[*at].read(json)?,
                Target::Object(inner) => self.fill(cells, inner, json)?,
            }
            next += 1;
            Ok(())
        })
    }

    fn write_row(&self, cells: &[Cell<'_>], out: &mut Vec<u8>) -> Result<()> {
        for (index, (column, cell)) in self.all.iter().zip(cells).enumerate() {
            if index > 0 {
                out.push(b',');
            }
            match *cell {
                Cell::Ready(text) => out.extend_from_slice(text.as_bytes()),
                Cell::Json(json) if column.is_json || !json.starts_with('"') => {
                    write_cell(json, out)
                }
                Cell::Json(json) => write_text(&serde_json::from_str::<String>(json)?, out),
            }
        }
        out.extend_from_slice(LINE_END);
        Ok(())
    }
}

impl Column {
    #[inline]
    fn read<'j>(&self, json: &mut Reader<'j>) -> Result<Cell<'j>> {
        let mut ahead = *json;
        let [quote, comma, semicolon] = SPLITTING;
        if let Some(bare) = ahead.bare([quote, comma, semicolon, b'\\'])
            && !(bare.is_string && (self.is_json || needs_guard(bare.text)))
        {
            *json = ahead;
            return Ok(Cell::Ready(bare.text));
        }
        if json.skip_text("null") {
            return Ok(Cell::Ready(""));
        }
        Ok(match json.value()? {
            "null" => Cell::Ready(""),
            value => Cell::Json(value),
        })
    }
}

impl Entry {
    fn new(name: &'static str, target: Target) -> Self {
        let key = format!("{}:", serde_json::Value::from(name));
        Self { name, key, target }
    }
}

/// The columns come in the order of `fields`, after those that always stay.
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
                let part = |part| Entry::new(part, column(format!("{path}.{part}"), false));
                Target::Object([HREF, TOTAL_COUNT].map(part).into())
            }
            _ => column(path, false),
        };
        Some(Entry::new(name, target))
    };
    let mut entries = Vec::from_iter(members.into_iter().filter_map(target));
    entries.sort_by_key(|entry| {
        view.members
            .iter()
            .position(|it| it.field.name == entry.name)
    });
    entries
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

fn write_cell(cell: &str, out: &mut Vec<u8>) {
    if plain_length(cell.as_bytes(), SPLITTING) == cell.len() {
        return out.extend_from_slice(cell.as_bytes());
    }
    for part in cell.split('"') {
        out.push(b'"');
        out.extend_from_slice(part.as_bytes());
        out.push(b'"');
    }
}
