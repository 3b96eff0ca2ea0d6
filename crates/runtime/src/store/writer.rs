//! Rows to JSON, with nothing in between.
//!
//! An embedded to-many is left as a gap at first. One more query then reads its members for all the
//! rows, and a last pass puts them in place.

use std::collections::HashMap;
use std::ops::Range;

use super::json::escaped;
use super::plan::{Content, Kind, Layout, Locator, Slot, UrlParts};
use super::statement::Arguments;
use super::stencil::Place;
use super::{Setting, Stencil, Transaction, Withhold};
use crate::database::{Row, SqlValue, existing, key};
use crate::error::Result;
use crate::resource::{IdKind, ValueType};
use crate::types::escapes::write_string;

/// Where the JSON of one row is.
type Span = Range<usize>;

/// A resource as it is asked for, and whole if the layout has that too.
pub(super) struct Spans(Span, Option<Span>);

/// The JSON of an answer, and the same without `fields` if the layout has that too.
pub(super) type Written = (Vec<u8>, Option<Vec<u8>>);

pub(super) struct Writer<'p> {
    layout: &'p Layout,
    schemas: &'static dyn Withhold,
    is_managed: bool,
    url_prefix: String,
    stencils: Vec<Stencil>,
    out: Vec<u8>,
    /// In the order of their places.
    gaps: Vec<Gap>,
}

/// The place of an embedded to-many.
struct Gap {
    at: usize,
    embedded: usize,
    owner: String,
}

/// For each embedded to-many, the members of each owner.
type Members = Vec<HashMap<String, Vec<Span>>>;

impl<'p> Writer<'p> {
    pub fn new(setting: &dyn Setting, layout: &'p Layout, capacity: usize) -> Self {
        let stencil = |&(resource, field): &_| setting.computed(resource, field);
        Self {
            layout,
            schemas: setting.schemas(),
            is_managed: setting.api().owns_database(),
            url_prefix: match setting.url_prefix() {
                "" => String::new(),
                origin => escaped(origin),
            },
            stencils: layout.computed.iter().map(stencil).collect(),
            out: Vec::with_capacity(capacity),
            gaps: Vec::new(),
        }
    }

    /// Writes one resource.
    pub fn row(&mut self, row: &Row<'_>) -> Result<Spans> {
        let Layout {
            row: asked, whole, ..
        } = self.layout;
        if !self.out.is_empty() {
            self.out.push(b',');
        }
        let asked = self.span(asked, row)?;
        let whole = whole.as_ref().map(|whole| self.span(whole, row));
        Ok(Spans(asked, whole.transpose()?))
    }

    /// The JSON of the one row that was written.
    pub async fn into_object(mut self, cx: &mut dyn Transaction, row: Spans) -> Result<Written> {
        if self.gaps.is_empty() && row.1.is_none() {
            return Ok((self.out, None));
        }
        let members = self.read_members(cx).await?;
        let object = |span: Span| {
            let mut json = Vec::with_capacity(self.out.len());
            self.assemble(&span, &members, &mut json);
            json
        };
        Ok((object(row.0), row.1.map(object)))
    }

    /// A JSON array of these rows.
    pub async fn into_array(mut self, cx: &mut dyn Transaction, rows: &[Spans]) -> Result<Written> {
        if self.holds_just(rows) {
            return Ok(([b"[", &self.out[..], b"]"].concat(), None));
        }
        let members = self.read_members(cx).await?;
        let array = |span: fn(&Spans) -> Option<&Span>| {
            let mut json = Vec::with_capacity(self.out.len() + rows.len() + 2);
            self.assemble_array(rows.iter().filter_map(span), &members, &mut json);
            json
        };
        let whole = self.layout.whole.as_ref();
        Ok((
            array(|row| Some(&row.0)),
            whole.map(|_| array(|row| row.1.as_ref())),
        ))
    }

    /// Whether what was written is these rows in this order, with a comma between them and no gap.
    fn holds_just(&self, rows: &[Spans]) -> bool {
        let follows = |at, row: &Spans| (row.0.start == at).then_some(row.0.end + 1);
        self.gaps.is_empty() && rows.iter().try_fold(0, follows) == Some(self.out.len() + 1)
    }

    async fn read_members(&mut self, cx: &mut dyn Transaction) -> Result<Members> {
        let layout = self.layout;
        let mut members = vec![HashMap::<_, Vec<_>>::new(); layout.embedded.len()];
        for (index, embedded) in layout.embedded.iter().enumerate().rev() {
            let gaps = self.gaps.iter().filter(|gap| gap.embedded == index);
            let owners = Vec::from_iter(gaps.map(|gap| &gap.owner));
            if owners.is_empty() {
                continue;
            }
            let owners = Arguments::of(key::lists(embedded.owner, owners));
            let keep = |row: &Row<'_>| {
                let span = self.span(&embedded.row, row)?;
                members[index]
                    .entry(key::leading(embedded.owner, row)?)
                    .or_default()
                    .push(span);
                Ok(())
            };
            owners.run(cx, &embedded.query, keep).await?;
        }
        Ok(members)
    }

    fn assemble(&self, span: &Span, members: &Members, json: &mut Vec<u8>) {
        let first = self.gaps.partition_point(|gap| gap.at <= span.start);
        let mut copied = span.start;
        for gap in self.gaps[first..]
            .iter()
            .take_while(|gap| gap.at < span.end)
        {
            json.extend_from_slice(&self.out[copied..gap.at]);
            let rows = members[gap.embedded].get(&gap.owner);
            self.assemble_array(rows.into_iter().flatten(), members, json);
            copied = gap.at;
        }
        json.extend_from_slice(&self.out[copied..span.end]);
    }

    fn assemble_array<'r>(
        &self,
        rows: impl Iterator<Item = &'r Span>,
        members: &Members,
        json: &mut Vec<u8>,
    ) {
        json.push(b'[');
        for (index, row) in rows.enumerate() {
            if index > 0 {
                json.push(b',');
            }
            self.assemble(row, members, json);
        }
        json.push(b']');
    }

    fn span(&mut self, content: &Content, row: &Row<'_>) -> Result<Span> {
        let start = self.out.len();
        let id = key::id(row, content.column, content.width, self.is_managed)?;
        self.content(content, row, &id.unwrap_or_default())?;
        Ok(start..self.out.len())
    }

    /// `text` is what the content's columns hold: for most kinds, an id.
    fn content(&mut self, content: &Content, row: &Row<'_>, text: &str) -> Result<()> {
        match &content.kind {
            Kind::Value(value_type) => {
                row.write_json(content.column, *value_type, &mut self.out)?
            }
            Kind::Redacted(schemas) | Kind::Existing(_, schemas) => {
                let mut value = crate::schema::exact::parse(text.as_bytes())?;
                for schema in *schemas {
                    self.schemas.withhold(schema, &mut value);
                }
                self.out.extend(crate::types::to_vec(&value)?);
            }
            Kind::Id(kind) => self.id(*kind, text)?,
            Kind::Url(parts) => self.url(parts, row, text)?,
            Kind::Object(slots) => self.object(slots, row, content, text)?,
            Kind::Counted { url, count } => {
                self.out.extend_from_slice(br#"{"href":"#);
                self.url(url, row, text)?;
                self.out.extend_from_slice(br#","totalCount":"#);
                row.write_json(*count, ValueType::Integer, &mut self.out)?;
                self.out.push(b'}');
            }
            Kind::Embedded(index) => self.gaps.push(Gap {
                at: self.out.len(),
                embedded: *index,
                owner: text.to_owned(),
            }),
            Kind::Computed {
                index,
                deletable,
                locator,
            } => {
                let deletable = deletable.map_or(Ok(true), |column| row.get(column))?;
                let place = Place::of(locator.as_ref(), row, text)?;
                self.stencils[*index].fill(&mut self.out, &place, deletable);
            }
        }
        Ok(())
    }

    fn object(&mut self, slots: &[Slot], row: &Row<'_>, own: &Content, id: &str) -> Result<()> {
        self.out.push(b'{');
        let empty = self.out.len();
        for slot in slots {
            let start = self.out.len();
            if start > empty {
                self.out.push(b',');
            }
            self.out.extend_from_slice(slot.key.as_bytes());
            match self.member(&slot.content, row, own, id)? {
                true => {}
                false if slot.nullable => self.out.extend_from_slice(b"null"),
                false => self.out.truncate(start),
            }
        }
        self.out.push(b'}');
        Ok(())
    }

    /// Writes the value of a member of the object `own`, and tells whether it has one.
    fn member(&mut self, member: &Content, row: &Row<'_>, own: &Content, id: &str) -> Result<bool> {
        let is_of_id = (member.column, member.width) == (own.column, own.width);
        let text = match &member.kind {
            Kind::Value(value_type) => return self.value(&row.value(member.column)?, *value_type),
            Kind::Existing(stored, withheld) => {
                match existing::shown(row.value(member.column)?, stored) {
                    (SqlValue::Null, _) => None,
                    (value, _) if !withheld.is_empty() => Some(value.into_text()),
                    (value, value_type) => return self.value(&value, value_type),
                }
            }
            // Most members of an object are written from its id, and these two are in every one.
            Kind::Id(kind) if is_of_id => return self.id(*kind, id).map(|()| true),
            Kind::Url(parts) if is_of_id => return self.url(parts, row, id).map(|()| true),
            _ if is_of_id => Some(id.into()),
            _ => key::id(row, member.column, member.width, self.is_managed)?,
        };
        text.map_or(Ok(false), |text| {
            self.content(member, row, &text).map(|()| true)
        })
    }

    fn value(&mut self, value: &SqlValue<'_>, value_type: ValueType) -> Result<bool> {
        match (value, value_type) {
            (SqlValue::Null, _) => return Ok(false),
            (SqlValue::Text(text), ValueType::Text) => write_string(&mut self.out, text),
            _ => value.write_json(value_type, &mut self.out)?,
        }
        Ok(true)
    }

    fn id(&mut self, kind: IdKind, id: &str) -> Result<()> {
        match (kind == IdKind::Integer).then(|| id.parse::<i64>()) {
            Some(Ok(number)) => serde_json::to_writer(&mut self.out, &number)?,
            _ => write_string(&mut self.out, id),
        }
        Ok(())
    }

    fn url(&mut self, parts: &UrlParts, row: &Row<'_>, id: &str) -> Result<()> {
        self.out.push(b'"');
        if !self.url_prefix.is_empty() {
            self.out.extend_from_slice(self.url_prefix.as_bytes());
        }
        self.out.extend_from_slice(parts.before.as_bytes());
        Place::of(parts.locator.as_ref(), row, id)?.write(&mut self.out);
        if !parts.after.is_empty() {
            self.out.extend_from_slice(parts.after.as_bytes());
        }
        self.out.push(b'"');
        Ok(())
    }
}

impl<'i> Place<'i> {
    fn of(locator: Option<&Locator>, row: &Row<'_>, id: &'i str) -> Result<Self> {
        Ok(match locator {
            Some(locator) => Self::Json(escaped(&locator.tail(row)?)),
            None => Self::Id(id),
        })
    }
}
