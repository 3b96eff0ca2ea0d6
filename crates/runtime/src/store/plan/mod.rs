//! From the shape of a read to its SQL, and to the way that its rows become JSON.
//!
//! Planning is pure. A plan depends on no value of a request, so it is made once and cached; values
//! reach the database only as [`Argument`]s.

mod abridged;
mod arguments;
mod cache;
mod clause;
mod filter;
mod layout;
mod locator;
mod order;
mod shape;

use std::sync::Arc;

pub(super) use clause::clauses;
pub(super) use layout::{Content, Kind, Layout, Slot, UrlParts};
pub(super) use locator::Locator;
pub(super) use shape::{Identity, ListShape, Shown, Test, Window};

use self::cache::Cache;
use self::layout::Projection;
use self::order::{Order, Stretch};
use super::Transaction;
use super::rules::Extent;
use super::search;
use super::source::{Rows, Source};
use super::statement::{Argument, Expr, Query, Select, Statement};
use crate::error::Result;
use crate::mapping::Counting;
use crate::query::parse::{self, FILTERS};
use crate::query::path::{Domain, Path};
use crate::resource::{FieldKind, ValueType};

/// How to read one resource by its id.
pub(super) struct ItemPlan {
    /// Is given the parts of the id.
    pub query: Query,
    pub layout: Layout,
    pub updated_at: Option<usize>,
    pub locator: Option<Locator>,
}

/// How to read a page. Its statements are given the parts of the owner's id.
pub(super) struct ListPlan {
    /// Their rows, one statement after the other, are the collection from the start of the page on.
    pub stretches: Vec<Query>,
    /// Counts the first stretch, where an offset may reach past it into a second.
    pub leading: Option<Query>,
    /// Gives the first rows in any order, where the plan is good only if there are many.
    pub sample: Option<Query>,
    pub count: Query,
    /// Whether `count` reads no rows.
    pub keeps_total: bool,
    /// The column in which the row after a page has the total, which spares `count`.
    pub total: Option<usize>,
    /// Asks the planner how many rows `count` would find.
    pub estimate: Option<Query>,
    pub is_managed: bool,
    pub latest: Option<(Query, ValueType)>,
    pub layout: Layout,
    /// How each filter compares.
    pub filters: Vec<Domain>,
    /// The type of each column that a page is sorted by, and then of each of the default order.
    pub keys: Vec<ValueType>,
    /// How many of the keys are those of the default order.
    pub ties: usize,
    /// For a page by cursor, the column of the first key.
    pub position: usize,
    /// Takes the ties of a position, and selects all the keys of that resource.
    pub locate: Query,
}

impl ItemPlan {
    pub fn of(cx: &mut dyn Transaction, shown: &Shown) -> Result<Arc<Self>> {
        static PLANS: Cache<Shown, ItemPlan> = Cache::new();
        PLANS.get_or_make(cx, shown, |source| Ok(Self::new(source, shown)))
    }

    fn new(source: &Source<'_>, shown: &Shown) -> Self {
        let resource = shown.view.resource;
        let (mut projection, layout) = Projection::of(source.rows(resource, Extent::Few), shown);
        let rows = &mut projection.rows;
        let mut fields = resource.fields.iter();
        let updated_at = match fields.find(|field| matches!(field.kind, FieldKind::UpdatedAt)) {
            Some(field) => rows.column(&[], field),
            None => (resource.mapping.updated_at).map(|name| rows.root.column(name)),
        };
        rows.require(is_given(rows.root.key()));
        Self {
            updated_at: updated_at.map(|column| projection.add(vec![column])),
            locator: Locator::new(&mut projection, &[], resource),
            query: source.print(projection.rows.finish(projection.columns)),
            layout,
        }
    }
}

impl ListPlan {
    pub fn of(cx: &mut dyn Transaction, shape: &ListShape) -> Result<Arc<Self>> {
        static PLANS: Cache<ListShape, ListPlan> = Cache::new();
        PLANS.get_or_make(cx, shape, |source| Self::new(source, shape))
    }

    fn new(source: &Source<'_>, shape: &ListShape) -> Result<Self> {
        let resource = shape.shown.view.resource;
        let extent = shape.within.map_or(Extent::All, |_| Extent::Few);
        let readable = source.rows(resource, extent);
        let mut rows = readable.clone();
        if let Some(to_many) = shape.within {
            let owner = rows.members_of(to_many.0);
            rows.require(is_given(owner));
        }
        let (mut either, mut their_domains) = (Vec::new(), Vec::new());
        for &(field, test) in shape.alternatives.iter().flatten() {
            let (path, domain) =
                Path::stored(resource, field).map_err(|why| parse::misused(FILTERS, why))?;
            let index = shape.filters.len() + either.len();
            either.push(filter::condition(&mut rows, index, &path, domain, test));
            their_domains.push(domain);
        }
        if shape.alternatives.is_some() {
            rows.require(Expr::any(either));
        }
        let mut filters = Vec::new();
        let mut outside_interval = rows.clone();
        for (index, &(field, test)) in shape.filters.iter().enumerate() {
            if let Some(search) = search::named(resource, field) {
                search::add(&mut rows, index, search);
                if shape.latest.is_some() {
                    search::add(&mut outside_interval, index, search);
                }
                filters.push(Domain::Value(ValueType::Text));
                continue;
            }
            let (path, domain) =
                Path::stored(resource, field).map_err(|why| parse::misused(FILTERS, why))?;
            filter::add(&mut rows, index, &path, domain, test);
            if shape.latest.is_some_and(|latest| latest != field) {
                filter::add(&mut outside_interval, index, &path, domain, test);
            }
            filters.push(domain);
        }
        filters.extend(their_domains);
        let order = Order::new(&readable, shape)?;
        let (projection, layout) = Projection::of(readable.clone(), &shape.shown);
        let page = |stretch| page(rows.clone(), projection.clone(), &order, stretch, shape);
        let stretches = order.stretches(&shape.window);
        let leading = match (&shape.window, &stretches[..]) {
            (Window::Offset(_), [first, _]) => {
                let mut rows = rows.clone();
                order.restrict(&mut rows, first);
                rows.select.order.clear();
                Some(source.print(rows.finish(vec![Expr::Count])))
            }
            _ => None,
        };
        let is_in_doubt = order.is_indirect()
            && !source.dialect.foresees_conditions()
            && !rows.select.filter.is_empty();
        let sample = is_in_doubt.then(|| Select {
            limit: Some(Argument::Limit),
            ..rows.select.clone()
        });
        let estimate = (resource.mapping.counting == Counting::Estimate)
            .then(|| source.estimate(rows.select.clone()))
            .flatten();
        let count = count(rows.clone(), shape);
        let brings_total = shape.is_counted
            && source.dialect.is_remote()
            && matches!((&shape.window, &stretches[..]), (Window::Offset(_), [_]))
            && !shape.is_far;
        let statement = |stretch| match brings_total {
            true => Statement::Counted {
                page: page(stretch),
                limit: Argument::Limit,
                count: count.clone().into(),
            },
            false => page(stretch).into(),
        };
        Ok(Self {
            stretches: Vec::from_iter(stretches.iter().map(|it| source.print(statement(it)))),
            total: brings_total.then_some(projection.columns.len()),
            latest: (shape.latest)
                .map(|field| order::greatest(outside_interval, field))
                .transpose()?,
            position: projection.columns.len(),
            locate: source.print(order.locate(readable)),
            is_managed: resource.mapping.managed,
            leading,
            sample: sample.map(|select| source.print(select)),
            estimate,
            keeps_total: !count.columns.contains(&Expr::Count),
            count: source.print(count),
            layout,
            filters,
            keys: order.types(),
            ties: resource.mapping.order.len(),
        })
    }
}

fn is_given(id: Vec<Expr>) -> Expr {
    Expr::pairs(id, Argument::given().map(Expr::Parameter))
}

/// Without filters, the rows are counted without being read.
fn count(rows: Rows<'_>, shape: &ListShape) -> Select {
    let source = rows.source();
    let unread = match shape.within {
        _ if !shape.filters.is_empty() || shape.alternatives.is_some() => None,
        None => source.running_total(rows.root.resource),
        Some(to_many) => {
            let (mut links, owner) = source.links(to_many.0);
            links.filter.push(is_given(owner));
            links.columns.push(Expr::Count);
            Some(links)
        }
    };
    unread.unwrap_or_else(|| rows.finish(vec![Expr::Count]))
}

fn page<'s>(
    mut rows: Rows<'s>,
    projection: Projection<'s>,
    order: &Order,
    stretch: &Stretch,
    shape: &ListShape,
) -> Select {
    let by_offset = matches!(shape.window, Window::Offset(_));
    order.restrict(&mut rows, stretch);
    rows.select.limit = Some(Argument::Limit);
    rows.select.offset = by_offset.then_some(Argument::Offset);
    let skips_in_index = shape.is_far && rows.source().dialect.skips_in_index_alone();
    let is_plain = projection.is_plain() && !skips_in_index && !order.is_indirect();
    let mut columns = projection.columns;
    if !is_plain {
        // The page is picked first, so that joins and counts are paid only for the rows on it.
        let place = rows.root.place();
        let picked = Expr::AmongFew(place.clone(), rows.finish(place).into());
        rows = projection.rows;
        rows.select.filter = vec![picked];
        order.apply(&mut rows, stretch);
    }
    if !by_offset {
        columns.extend(order.position(&mut rows));
    }
    rows.finish(columns)
}
