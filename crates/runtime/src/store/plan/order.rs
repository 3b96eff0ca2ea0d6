//! `ORDER BY`, and the conditions that find what lies beyond a cursor.
//!
//! One condition for "after this position" would need `OR`, which no index serves. So the rest of
//! the collection is cut into stretches that an index does serve: first the resources that tie with
//! the position on all keys but the last, then those that tie on all but the last two, and so on.
//!
//! Nor does an index give a related or a guarded member together with the rows that lack it. So a
//! collection that is sorted by one is cut too: into where that is set, and where it is not.

use std::ptr;

use super::abridged;
use super::filter::ordered;
use super::shape::{ListShape, Window};
use crate::database::SqlValue;
use crate::database::sql::{Operator, Ordering};
use crate::error::Result;
use crate::query::parse::{self, SORT};
use crate::query::path::{Domain, Path};
use crate::query::{Direction, Heading, SortKey};
use crate::resource::{FieldKind, ValueType};
use crate::store::cursor;
use crate::store::source::{Rows, to_ones};
use crate::store::statement::{Argument, Expr, Query, Select};
use crate::version::{Lens, Version};

pub(super) struct Order {
    /// Those that were asked for, and then those of the default order.
    keys: Vec<Key>,
    heading: Heading,
    /// Whether there are too few rows to look for them along an index.
    is_sparse: bool,
}

/// One column to sort by.
struct Key {
    of: Sorted,
    value_type: ValueType,
    direction: Direction,
    can_be_unset: bool,
    /// Whether it is other than a plain attribute of the row, whose index has the unset values too.
    is_indirect: bool,
    /// Stored values, each with the one that it is shown as, and so sorted as.
    fallbacks: Vec<[Expr; 2]>,
}

enum Sorted {
    /// One of the columns of a member.
    Member(Path, Domain, usize),
    /// A column of the default order.
    Tie(&'static str),
}

/// A run of the sorted collection.
#[derive(Default)]
pub(super) struct Stretch {
    /// The leading keys that tie with the position; for each, whether it is set there.
    tied: Vec<bool>,
    /// What holds of the key after those.
    next: Option<Bound>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bound {
    Beyond,
    Set,
    Unset,
}

impl Key {
    fn of(rows: &Rows<'_>, key: SortKey<&str>) -> Result<Vec<Self>> {
        let (path, domain) = Path::in_any_version(rows.root.resource, key.field, Path::sortable)
            .map_err(|why| parse::misused(SORT, why))?;
        let field = path.member.field;
        let is_indirect = !path.through.is_empty()
            || matches!(field.kind, FieldKind::ToOne(_))
            || path.resource.rules_of(field).is_some();
        let column = |(index, stored)| Self {
            of: Sorted::Member(path.clone(), domain, index),
            value_type: match domain {
                Domain::IntegerId => ValueType::Integer,
                _ => stored,
            },
            direction: key.direction,
            can_be_unset: rows.can_be_unset(&path),
            is_indirect: is_indirect && path.part.is_none() && matches!(domain, Domain::Value(_)),
            fallbacks: Vec::new(),
        };
        Ok(Vec::from_iter(
            domain.columns().into_iter().enumerate().map(column),
        ))
    }

    /// Takes the fallbacks that the version at the other end of a lens has for its member.
    fn fall_back(&mut self, lens: Lens, version: &Version) -> Result<()> {
        let Sorted::Member(path, ..) = &self.of else {
            return Ok(());
        };
        // The labels of an enum in an existing table have a type and an order of their own.
        if !path.resource.mapping.managed {
            return Ok(());
        }
        let field = lens.field(path.resource, path.member.field);
        let fallbacks = version
            .fallbacks
            .iter()
            .filter(|it| ptr::eq(it.field, field));
        for (stored, shown) in fallbacks.flat_map(|it| it.values) {
            let constant = |json: &str| -> Result<Expr> {
                let json = json.parse()?;
                let value = SqlValue::from_json(self.value_type, &json)?.into_owned();
                Ok(Expr::Parameter(Argument::Constant(value)))
            };
            self.fallbacks.push([constant(stored)?, constant(shown)?]);
            self.is_indirect = false;
        }
        Ok(())
    }

    fn value(&self, rows: &mut Rows<'_>) -> Expr {
        match &self.of {
            Sorted::Member(path, ..) if !self.fallbacks.is_empty() => {
                let stored = rows.value(&path.through, path).remove(0);
                Expr::Replaced(stored.into(), self.fallbacks.clone())
            }
            Sorted::Member(path, domain, index) => {
                ordered(rows.value(&path.through, path).remove(*index), *domain)
            }
            Sorted::Tie(column) => rows.root.column(column),
        }
    }

    /// The value where it is known to be set. That of a related row is bare, and its joins are
    /// inner, so that a search can start in its index. With `must_start_there`, it has to.
    fn set_value(&self, rows: &mut Rows<'_>, must_start_there: bool) -> Expr {
        let value = self.value(rows);
        let (shown, bare) = match &value {
            Expr::When(shown, bare) => (&**shown, &**bare),
            bare => (&Expr::TRUE, bare),
        };
        let (Sorted::Member(path, ..), Expr::Column(holder, _) | Expr::Existing(holder, _)) =
            (&self.of, bare)
        else {
            return value;
        };
        if *holder == rows.root.alias {
            return value;
        }
        let via = to_ones(&path.through);
        for hops in 1..=via.len() {
            let target = rows.follow(&via[..hops]);
            rows.join_strictly(target, must_start_there);
            if target.alias == *holder {
                break;
            }
        }
        rows.require(shown.clone());
        bare.clone()
    }

    fn unset(&self, rows: &mut Rows<'_>) -> Expr {
        if let Sorted::Member(path, ..) = &self.of
            && path.resource.mapping.managed
            && path.resource.column_of(path.member.field).is_some()
            && !path.through.is_empty()
        {
            let own = Path {
                through: Vec::new(),
                ..path.clone()
            };
            // What every target has is unset where the link is, and that has an index.
            if !rows.source().raw(path.resource).can_be_unset(&own) {
                return rows.id(&to_ones(&path.through)).remove(0).unset();
            }
        }
        self.value(rows).unset()
    }

    fn is_abridged(&self) -> bool {
        let Sorted::Member(path, ..) = &self.of else {
            return false;
        };
        matches!(&path.member.field.kind, FieldKind::Attribute(it) if it.abridged)
    }
}

impl Order {
    pub fn new(rows: &Rows<'_>, shape: &ListShape) -> Result<Self> {
        let mut keys = Vec::new();
        for key in &shape.sort {
            keys.extend(Key::of(rows, *key)?);
        }
        if let Some(version) = shape.sorted_as {
            let lens = Lens {
                from: shape.shown.api.0,
                to: version.api,
            };
            (keys.iter_mut()).try_for_each(|key| key.fall_back(lens, &version))?;
        }
        let ties = rows.root.resource.mapping.order;
        keys.extend(ties.iter().map(|column| Key {
            of: Sorted::Tie(column.name),
            value_type: column.value,
            direction: Direction::Ascending,
            can_be_unset: false,
            is_indirect: false,
            fallbacks: Vec::new(),
        }));
        let heading = match &shape.window {
            Window::Beyond(_, set) if set.len() != keys.len() => {
                return Err(cursor::of_another_sort());
            }
            Window::Offset(heading) | Window::End(heading) | Window::Beyond(heading, _) => *heading,
        };
        Ok(Self {
            keys,
            heading,
            is_sparse: shape.is_sparse,
        })
    }

    pub fn types(&self) -> Vec<ValueType> {
        self.keys.iter().map(|key| key.value_type).collect()
    }

    /// The columns from which a row's position is read.
    pub fn position(&self, rows: &mut Rows<'_>) -> Vec<Expr> {
        self.keys.iter().map(|key| key.value(rows)).collect()
    }

    /// Selects the position of the resource that has the ties of the given one.
    pub fn locate(&self, mut rows: Rows<'_>) -> Select {
        let columns = self.position(&mut rows);
        let place = rows.root.place();
        let given = (self.keys.len() - place.len()..).map(Argument::Key);
        rows.require(Expr::pairs(place, given.map(Expr::Parameter)));
        rows.finish(columns)
    }

    pub fn is_indirect(&self) -> bool {
        self.keys[0].is_indirect && !self.is_sparse
    }

    /// The stretches of the whole collection, in the order in which they are read.
    fn whole(&self) -> Vec<Stretch> {
        let first = &self.keys[0];
        let bounds: &[Bound] = match self.heading {
            _ if self.is_sparse => return vec![Stretch::default()],
            Heading::Backwards if first.can_be_unset => &[Bound::Unset, Bound::Set],
            _ if !first.is_indirect => return vec![Stretch::default()],
            _ if first.can_be_unset => &[Bound::Set, Bound::Unset],
            _ => &[Bound::Set],
        };
        let stretch = |bound: &Bound| Stretch {
            tied: Vec::new(),
            next: Some(*bound),
        };
        bounds.iter().map(stretch).collect()
    }

    /// The stretches from the start of the window on, nearest first.
    pub fn stretches(&self, window: &Window) -> Vec<Stretch> {
        let Window::Beyond(_, set) = window else {
            return self.whole();
        };
        let mut stretches = Vec::new();
        for (index, (key, is_set)) in self.keys.iter().zip(set).enumerate().rev() {
            let bounds: &[Bound] = match (self.heading, is_set) {
                (Heading::Forwards, true) if key.can_be_unset => &[Bound::Beyond, Bound::Unset],
                (_, true) => &[Bound::Beyond],
                (Heading::Forwards, false) => &[],
                (Heading::Backwards, false) => &[Bound::Set],
            };
            stretches.extend(bounds.iter().map(|bound| Stretch {
                tied: set[..index].to_vec(),
                next: Some(*bound),
            }));
        }
        stretches
    }

    /// Narrows the rows to one stretch, and sorts it in the way that an index serves.
    pub fn restrict(&self, rows: &mut Rows<'_>, stretch: &Stretch) {
        let given = |index| Expr::Parameter(Argument::Key(index));
        // No other index competes with that of the first key.
        let is_whole = rows.select.filter.is_empty() && rows.root.resource.mapping.managed;
        for (index, (key, is_set)) in self.keys.iter().zip(&stretch.tied).enumerate() {
            let condition = match is_set {
                true => key
                    .set_value(rows, is_whole && index == 0)
                    .equals(given(index)),
                false => key.unset(rows),
            };
            rows.require(condition);
        }
        let index = stretch.tied.len();
        let key = &self.keys[index];
        let first = match stretch.next {
            None => self.ordering(key, key.value(rows)),
            Some(Bound::Unset) => {
                let condition = key.unset(rows);
                rows.require(condition);
                return self.apply(rows, stretch);
            }
            Some(bound) => {
                let mut first = self.ordering(key, key.set_value(rows, is_whole && index == 0));
                let value = first.value.clone();
                rows.require(match bound {
                    Bound::Beyond if first.rises => value.compare(Operator::Greater, given(index)),
                    Bound::Beyond => value.compare(Operator::Less, given(index)),
                    _ => value.set(),
                });
                first.nulls_last = first.nulls_last.filter(|_| !key.is_indirect);
                first
            }
        };
        if index == 0 && key.is_abridged() && rows.source().dialect.abridges_long_text() {
            let tie = match (&self.keys[1..], &first.value) {
                ([tie], Expr::Column(alias, _)) if *alias == rows.root.alias => {
                    Some(self.ordering(tie, tie.value(rows)))
                }
                _ => None,
            };
            abridged::begin_order(&mut rows.select, &first, tie);
        }
        rows.select.order.push(first);
        self.sort_from(rows, index + 1);
    }

    /// Sorts rows of a stretch, without the keys that are the same throughout it.
    pub fn apply(&self, rows: &mut Rows<'_>, stretch: &Stretch) {
        let constant = stretch.tied.len() + usize::from(stretch.next == Some(Bound::Unset));
        self.sort_from(rows, constant);
    }

    fn sort_from(&self, rows: &mut Rows<'_>, first: usize) {
        for key in self.keys.iter().skip(first) {
            let ordering = self.ordering(key, key.value(rows));
            rows.select.order.push(ordering);
        }
    }

    fn ordering(&self, key: &Key, value: Expr) -> Ordering<Argument> {
        Ordering {
            value,
            rises: self.rises(key),
            nulls_last: (key.can_be_unset).then_some(self.heading == Heading::Forwards),
        }
    }

    /// Whether a key's values grow from one row that is read to the next.
    fn rises(&self, key: &Key) -> bool {
        (key.direction == Direction::Ascending) == (self.heading == Heading::Forwards)
    }
}

/// Selects the greatest value of a field. Unlike `max`, this works for every type on both databases.
pub(super) fn greatest(mut rows: Rows<'_>, field: &str) -> Result<(Query, ValueType)> {
    let direction = Direction::Descending;
    let key = Key::of(&rows, SortKey { field, direction })?.remove(0);
    let value = key.value(&mut rows);
    rows.require(value.clone().set());
    rows.select.order.push(Ordering {
        rises: false,
        ..Ordering::rising(value.clone())
    });
    rows.select.limit = Some(Argument::Constant(1.into()));
    let source = rows.source();
    Ok((source.print(rows.finish(vec![value])), key.value_type))
}
