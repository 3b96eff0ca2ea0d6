//! Reading a page: at most one query for each stretch of the plan, one for each embedded to-many,
//! and one for the total. An offset that passes over a whole stretch takes one to count that.

mod approach;

use serde_json::Value;

use self::approach::{Approach, FAR_OFFSET, Tail};
use super::Transaction;
use super::cursor::{self, position_of};
use super::json::Json;
use super::page::Listed;
use super::plan::{Identity, ListPlan, ListShape, Window, clauses};
use super::read;
use super::relations::Owner;
use super::search;
use super::statement::Arguments;
use super::writer::{Spans, Writer};
use crate::database::{Row, SqlValue, folded_uuid, key};
use crate::error::Result;
use crate::mapping::Counting;
use crate::query::path::{Domain, Path};
use crate::query::{
    Condition, Cursor, Filter, Heading, ListQuery, Paging, Position, Scalar, Start, Total,
};
use crate::resource::{ValueType, View};

/// Room for the JSON of a typical page.
const PAGE_BYTES: usize = 2048;

/// Fewer rows than this are quick to count, and an estimate of them would be plainly wrong.
const WORTH_ESTIMATING: u64 = 10_000;

/// The rows of a page, in the order in which they were read.
#[derive(Default)]
struct Rows {
    spans: Vec<Spans>,
    /// Whether there is a row past the last of these.
    is_cut: bool,
    /// The size of the collection, if that row told it.
    total: Option<u64>,
    first: Option<Position>,
    last: Option<Position>,
}

pub(super) async fn list(
    cx: &mut dyn Transaction,
    view: &'static View,
    owner: Option<Owner<'_>>,
    query: ListQuery<&'static str>,
) -> Result<Listed> {
    list_any(cx, view, owner, query, None).await
}

/// With `alternatives`, only the resources that meet one of those too.
pub(super) async fn list_any(
    cx: &mut dyn Transaction,
    view: &'static View,
    owner: Option<Owner<'_>>,
    query: ListQuery<&'static str>,
    alternatives: Option<&[Filter<&'static str>]>,
) -> Result<Listed> {
    let mut query = with_spellings(view, query);
    search::into_words(view.resource, &mut query.filters)?;
    let each = alternatives.unwrap_or_default().chunks(1).flat_map(clauses);
    let each = Vec::from_iter(each);
    let shape = ListShape {
        alternatives: alternatives.map(|_| each.iter().map(|it| (it.field, it.test)).collect()),
        ..shape(cx, view, owner, &query)
    };
    let plan = ListPlan::of(cx, &shape)?;
    let mut arguments = plan.arguments(&query, each)?;
    if let Some(start) = cursor::start_of(cx, &plan, &query.paging.start).await? {
        arguments.keys = plan.keys_of(&start)?;
    }
    // Without rules, a member in a managed table is proof enough of its owner.
    let mut unproven = None;
    if let Some(Owner {
        resource,
        id,
        field,
        ..
    }) = owner
    {
        arguments.given = key::values(resource, id);
        if resource.mapping.managed && !resource.hides_rows() && resource.rules_of(field).is_none()
        {
            unproven = owner;
        } else if !read::shows_members(cx, resource, id, field).await? {
            arguments.given.fill(SqlValue::Null);
        }
    }
    let counting = view.resource.mapping.counting;
    let is_counted = shape.is_counted;
    let Approach {
        plan,
        total: known,
        tail,
    } = Approach::choose(cx, shape, plan, &mut arguments, &query.paging).await?;
    let limit = tail.map_or(query.paging.limit.into(), |it| it.len) as usize;
    let mut writer = Writer::new(cx.setting(), &plan.layout, PAGE_BYTES);
    let by_cursor = query.paging.offset().is_none();
    // From the start on, a page either brings the total along or holds all that there is.
    let needs_no_count = query.paging.total == Total::Skip
        || counting == Counting::None
        || (plan.total.is_some() && query.paging.offset() == Some(0));
    if needs_no_count && plan.stretches.len() == 1 && plan.latest.is_none() && unproven.is_none() {
        read::announce_last(cx, &plan.layout);
    }
    let mut rows = Rows::default();
    if known != Some(0) {
        rows = read_rows(cx, &plan, &mut arguments, limit, by_cursor, &mut writer).await?;
    }
    if let Some(Tail { followers, .. }) = tail {
        rows.spans.reverse();
        rows.is_cut = followers > 0;
    }
    if let Some(owner) = unproven.filter(|_| rows.spans.is_empty()) {
        read::require(cx, owner.resource, owner.id).await?;
    }
    let mut listed = Listed {
        len: rows.spans.len(),
        has_more: rows.is_cut,
        is_sorted: !query.sort.is_empty(),
        total: match known.filter(|_| is_counted).or(rows.total) {
            None => total(cx, &plan, counting, &arguments, &query.paging, &rows).await?,
            known => known,
        },
        latest: latest(cx, &plan, &arguments).await?,
        ..Listed::default()
    };
    if let Start::Cursor(cursor) = &query.paging.start {
        let last = rows.last.filter(|_| rows.is_cut);
        (listed.previous, listed.next) = cursor::neighbours(cursor, rows.first, last);
        listed.has_more = listed.next.is_some();
        if cursor.heading == Heading::Backwards {
            rows.spans.reverse();
        }
    }
    listed.json = Json::written(writer.into_array(cx, &rows.spans).await?, query.fields);
    listed.paging = Some(query.paging);
    Ok(listed)
}

/// A UUID in upper case finds its lower case, and also a value that was once stored as it is given.
fn with_spellings(
    view: &'static View,
    mut query: ListQuery<&'static str>,
) -> ListQuery<&'static str> {
    let mut more = Vec::new();
    for Filter { field, condition } in &mut query.filters {
        let folded = |value: &Scalar| {
            let folded = folded_uuid(value.as_str()?);
            let is_uuid = |(_, domain)| matches!(domain, Domain::Value(ValueType::Uuid));
            (Some(&*folded) != value.as_str()
                && Path::stored(view.resource, field).is_ok_and(is_uuid))
            .then(|| Scalar::Text(folded.into_owned()))
        };
        match condition {
            Condition::Equal(value) => {
                if let Some(folded) = folded(value) {
                    *condition = Condition::OneOf(vec![value.clone(), folded]);
                }
            }
            Condition::OneOf(values) => {
                values.extend(Vec::from_iter(values.iter().filter_map(folded)))
            }
            Condition::NotEqual(value) => more.extend(folded(value).map(|folded| Filter {
                field: *field,
                condition: Condition::NotEqual(folded),
            })),
            _ => {}
        }
    }
    query.filters.extend(more);
    query
}

pub(super) fn shape(
    cx: &mut dyn Transaction,
    view: &'static View,
    owner: Option<Owner<'_>>,
    query: &ListQuery<&'static str>,
) -> ListShape {
    let window = match &query.paging.start {
        Start::Offset(_) => Window::Offset(Heading::Forwards),
        Start::Cursor(Cursor { heading, position }) => match position {
            None => Window::End(*heading),
            Some(at) => Window::Beyond(*heading, at.values().map(|it| it.is_some()).collect()),
        },
    };
    ListShape {
        shown: read::shown(cx, view, &query.fields),
        within: owner.map(|owner| Identity(owner.to_many)),
        filters: (clauses(&query.filters).iter())
            .map(|clause| (clause.field, clause.test))
            .collect(),
        alternatives: None,
        sort: query.sort.clone(),
        sorted_as: cx.setting().earlier_version().map(Identity),
        window,
        is_sparse: false,
        is_far: query.paging.offset() >= Some(FAR_OFFSET),
        is_counted: query.paging.total != Total::Skip
            && view.resource.mapping.counting == Counting::Exact,
        latest: query.latest,
    }
}

async fn read_rows(
    cx: &mut dyn Transaction,
    plan: &ListPlan,
    arguments: &mut Arguments<'_>,
    limit: usize,
    by_cursor: bool,
    writer: &mut Writer<'_>,
) -> Result<Rows> {
    let mut rows = Rows::default();
    rows.spans.reserve(limit.min(128));
    for (index, stretch) in plan.stretches.iter().enumerate() {
        if let Some(leading) = &plan.leading
            && index > 0
        {
            let mut passed = arguments.offset;
            if passed > 0 && rows.spans.is_empty() {
                let count = arguments.first(cx, leading, |row| row.get(0)).await?;
                passed = passed.min(count.unwrap_or(0));
            }
            arguments.offset -= passed;
        }
        // One row more than the page holds tells whether another page follows.
        arguments.limit = limit - rows.spans.len() + 1;
        let keep = |row: &Row<'_>| {
            if rows.spans.len() == limit {
                rows.is_cut = true;
                rows.total = plan.total.map(|column| row.get(column)).transpose()?;
                return Ok(());
            }
            rows.spans.push(writer.row(row)?);
            if by_cursor && rows.spans.len() == 1 {
                rows.first = Some(position_of(plan, row, plan.position)?);
            }
            if by_cursor && rows.spans.len() == limit {
                rows.last = Some(position_of(plan, row, plan.position)?);
            }
            Ok(())
        };
        arguments.run(cx, stretch, keep).await?;
        if rows.is_cut {
            break;
        }
    }
    Ok(rows)
}

async fn total(
    cx: &mut dyn Transaction,
    plan: &ListPlan,
    counting: Counting,
    arguments: &Arguments<'_>,
    paging: &Paging,
    rows: &Rows,
) -> Result<Option<u64>> {
    let len = rows.spans.len() as u64;
    match (paging.total, paging.offset()) {
        (Total::Skip, _) => Ok(None),
        // The page holds the end of the collection, so there is nothing left to count.
        (_, Some(offset)) if !rows.is_cut && (len > 0 || offset == 0) => Ok(Some(offset + len)),
        _ if counting == Counting::None => Ok(None),
        (_, offset) => {
            // Past the end, all rows have been read once already.
            if let Some(query) = plan.estimate.as_ref().filter(|_| len > 0)
                && let Some(guess @ WORTH_ESTIMATING..) =
                    arguments.first(cx, query, planned_rows).await?
            {
                let seen = offset.unwrap_or(0) + len + u64::from(rows.is_cut);
                return Ok(Some(guess.max(seen)));
            }
            arguments.first(cx, &plan.count, |row| row.get(0)).await
        }
    }
}

fn planned_rows(row: &Row<'_>) -> Result<u64> {
    let plan: Value = serde_json::from_str(row.get(0)?)?;
    Ok(plan[0]["Plan"]["Plan Rows"].as_u64().unwrap_or(0))
}

async fn latest(
    cx: &mut dyn Transaction,
    plan: &ListPlan,
    arguments: &Arguments<'_>,
) -> Result<Option<Value>> {
    let Some((statement, value_type)) = &plan.latest else {
        return Ok(None);
    };
    let read = |row: &Row<'_>| {
        let mut json = Vec::new();
        row.write_json(0, *value_type, &mut json)?;
        Ok(crate::types::from_slice(&json)?)
    };
    arguments.first(cx, statement, read).await
}
