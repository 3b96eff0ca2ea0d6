//! The values of a list query, as the parameters of its plan's statements.

use std::borrow::Cow;

use super::plan::{Argument, ListPlan, Statement, Test};
use super::{read, url};
use crate::database::{Row, SqlValue};
use crate::error::{Code, Error, Result};
use crate::query::parse::{self, FILTERS};
use crate::query::path::Domain;
use crate::query::{Condition, Cursor, Filter, ListQuery, Position, Scalar, Start};
use crate::resource::ValueType;

/// No table is this long, and a database can add a limit to it without overflow.
const FARTHEST_OFFSET: i64 = i64::MAX / 2;

pub(super) struct Arguments<'a> {
    owner: SqlValue<'a>,
    operands: Vec<Vec<SqlValue<'a>>>,
    keys: Vec<SqlValue<'a>>,
    seq: i64,
    offset: i64,
}

impl<'a> Arguments<'a> {
    pub fn new(plan: &ListPlan, owner: Option<&'a str>, query: &ListQuery<&str>) -> Result<Self> {
        let filters = query.filters.iter().zip(&plan.filters);
        let mut arguments = Self {
            owner: owner.map_or(SqlValue::Null, |id| id_value(id.into())),
            operands: (filters.map(|(filter, domain)| operands(filter, *domain)))
                .collect::<Result<_>>()?,
            keys: Vec::new(),
            seq: 0,
            offset: 0,
        };
        match &query.paging.start {
            Start::Offset(offset) => {
                arguments.offset = i64::try_from(*offset)
                    .unwrap_or(i64::MAX)
                    .min(FARTHEST_OFFSET);
            }
            Start::Cursor(Cursor { position, .. }) => {
                if let Some(Position { keys, seq }) = position {
                    let keys = keys.iter().zip(&plan.keys);
                    let keys = keys.map(|(text, domain)| key(text.as_deref(), *domain));
                    (arguments.keys, arguments.seq) = (keys.collect::<Result<_>>()?, *seq);
                }
            }
        }
        Ok(arguments)
    }

    /// The parameters of a statement that is to read at most `limit` rows.
    pub fn of(&self, statement: &Statement, limit: usize) -> Vec<SqlValue<'a>> {
        let value = |argument: &Argument| match *argument {
            Argument::Owner => self.owner.clone(),
            Argument::Operand { filter, index } => self.operands[filter][index].clone(),
            Argument::Key(index) => self.keys[index].clone(),
            Argument::Seq => SqlValue::Integer(self.seq),
            Argument::Limit => SqlValue::Integer(i64::try_from(limit).unwrap_or(i64::MAX)),
            Argument::Offset => SqlValue::Integer(self.offset),
        };
        statement.arguments.iter().map(value).collect()
    }
}

/// Reads where a row of a page by cursor sorts.
pub(super) fn position_of(plan: &ListPlan, row: &Row<'_>) -> Result<Position> {
    let key = |(column, domain): (usize, &Domain)| {
        Ok(match domain.value_type() {
            _ if row.is_null(column)? => None,
            ValueType::Integer => Some(row.get::<i64>(column)?.to_string()),
            ValueType::Number => Some(format!("{:e}", row.get::<f64>(column)?)),
            ValueType::Boolean => Some(row.get::<bool>(column)?.to_string()),
            _ => Some(row.get(column)?),
        })
    };
    let keys = (plan.position + 1..).zip(&plan.keys).map(key);
    Ok(Position {
        keys: keys.collect::<Result<_>>()?,
        seq: row.get(plan.position)?,
    })
}

pub(super) fn foreign_cursor() -> Error {
    let message = "The cursor was made for another `sort`. Start again from the first page.";
    Error::new(Code::InvalidParameter, message)
}

fn key(text: Option<&str>, domain: Domain) -> Result<SqlValue<'static>> {
    let Some(text) = text else {
        return Ok(SqlValue::Null);
    };
    let fitted = Scalar::from(text).fit(domain.value_type());
    fitted.map(sql_value).map_err(|_| foreign_cursor())
}

fn operands(filter: &Filter<&str>, domain: Domain) -> Result<Vec<SqlValue<'static>>> {
    let condition = filter.condition.fit(filter.field, domain);
    let condition = condition.map_err(|why| parse::invalid(FILTERS, why))?;
    let is_equality = Test::of(&condition).is_equality();
    let values = match condition {
        Condition::Equal(value)
        | Condition::NotEqual(value)
        | Condition::Greater(value)
        | Condition::Less(value)
        | Condition::AtLeast(value)
        | Condition::AtMost(value) => vec![value],
        Condition::Between(low, high) | Condition::StrictlyBetween(low, high) => vec![low, high],
        Condition::Contains(text) | Condition::NotContains(text) => vec![text.into()],
        Condition::OneOf(values) => values,
        Condition::Set | Condition::Unset => Vec::new(),
    };
    let operand = |value: Scalar| match domain {
        // Compared as the text that is stored, an id is found through its index.
        Domain::IntegerId if is_equality => SqlValue::Text(value.to_string().into()),
        Domain::Url { resource, segment } => url::id_in(&value.to_string(), resource, segment)
            .map_or(SqlValue::Null, |id| id_value(id.into_owned().into())),
        _ => sql_value(value),
    };
    Ok(values.into_iter().map(operand).collect())
}

/// `NULL`, which equals nothing, stands in for an id that nothing can have.
fn id_value(id: Cow<'_, str>) -> SqlValue<'_> {
    if read::is_possible(&id) {
        SqlValue::Text(id)
    } else {
        SqlValue::Null
    }
}

fn sql_value(scalar: Scalar) -> SqlValue<'static> {
    match scalar {
        Scalar::Text(text) => SqlValue::Text(text.into()),
        Scalar::Integer(integer) => SqlValue::Integer(integer),
        Scalar::Number(number) => SqlValue::Number(number),
        Scalar::Boolean(boolean) => SqlValue::Boolean(boolean),
        Scalar::Date(date) => SqlValue::Text(date.to_string().into()),
        Scalar::Timestamp(timestamp) => SqlValue::Timestamp(timestamp),
    }
}
