//! Statements as small trees, which a [`Dialect`](super::Dialect) prints.
//!
//! A tree holds names and no values. `P` says where the value of a parameter comes from, and
//! printing lists those in the order in which to bind them.

mod print;

pub(crate) use print::Printed;

use crate::mapping::{Existing, Table};
use crate::resource::{Resource, ValueType};

/// The name of a table within one statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Alias(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Equal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expr<P> {
    Column(Alias, &'static str),
    /// A column of a table that eads-gen did not make.
    Existing(Alias, &'static Existing),
    Parameter(P),
    /// A parameter, as it is stored in such a column.
    Written(&'static Existing, P),
    Boolean(bool),
    And(Vec<Self>),
    Or(Vec<Self>),
    /// Unlike `NOT`, this holds where the condition is `NULL`.
    IsNotTrue(Box<Self>),
    IsNull(Box<Self>),
    IsNotNull(Box<Self>),
    Compare(Box<Self>, Operator, Box<Self>),
    /// Whether the first text holds the second.
    Contains(Box<Self>, Box<Self>),
    Search(Box<Search<P>>),
    /// Whether a row of values is in a bound list, which comes as one parameter for each.
    InList(Vec<(Self, ValueType, P)>),
    In(Vec<Self>, Box<Select<P>>),
    /// As `In`, for a query that is known to give few rows.
    AmongFew(Vec<Self>, Box<Select<P>>),
    Exists(Box<Select<P>>),
    /// The one value that a query gives.
    Subquery(Box<Select<P>>),
    /// The second where the first holds, and otherwise `NULL`.
    When(Box<Self>, Box<Self>),
    /// The value, or where it equals the first of a pair, the second of that.
    Replaced(Box<Self>, Vec<[Self; 2]>),
    AsInteger(Box<Self>),
    /// Makes a decimal that is no longer a bare column compare by value.
    AsDecimal(Box<Self>),
    /// SQL that an index must match to the letter, with an operand for each `?`.
    Formula(&'static str, Vec<Self>),
    Count,
    Sum(Box<Self>),
    /// The values of all rows, in order, as a JSON array. `NULL` if there are none.
    Gather(Box<Self>),
}

/// Whether each of some words begins a word in one of the texts.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Search<P> {
    pub texts: Vec<Expr<P>>,
    pub words: P,
    pub index: Option<WordIndex<P>>,
}

/// The index of a managed table's words. Its columns include those of the search.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WordIndex<P> {
    pub row: Alias,
    pub table: &'static str,
    /// The table's name as a value.
    pub name: P,
    pub columns: Vec<&'static str>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Select<P> {
    pub columns: Vec<Expr<P>>,
    pub from: (Table, Alias),
    pub joins: Vec<Join<P>>,
    /// All of them must hold.
    pub filter: Vec<Expr<P>>,
    pub order: Vec<Ordering<P>>,
    pub limit: Option<P>,
    pub offset: Option<P>,
    /// Whether the rows of `from` are kept from other writers until the transaction ends.
    pub locks: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Join<P> {
    pub table: (Table, Alias),
    pub on: Expr<P>,
    /// Whether a row without a match stays.
    pub is_optional: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ordering<P> {
    pub value: Expr<P>,
    pub rises: bool,
    /// `None` for a value that is never `NULL`, which lets an index serve either direction.
    pub nulls_last: Option<bool>,
}

pub(crate) enum Statement<P> {
    Select(Select<P>),
    /// The rows of `page` with one more column. In the row that reaches its `limit`, that holds
    /// what `count` gives, so nothing is counted for a page that falls short.
    Counted {
        page: Select<P>,
        limit: P,
        count: Box<Select<P>>,
    },
    Insert(Insert<P>),
    /// One row of a table that eads-gen did not make.
    InsertOne {
        table: Table,
        values: Vec<(&'static Existing, P)>,
        returning: Vec<&'static Existing>,
    },
    Update {
        rows: Target<P>,
        set: Vec<(&'static str, Expr<P>)>,
    },
    /// Several only where [`Dialect::deletes_together`](super::Dialect::deletes_together).
    Delete(Vec<Target<P>>),
}

pub(crate) struct Insert<P> {
    pub table: Table,
    pub columns: Vec<&'static str>,
    pub rows: NewRows<P>,
    pub on_clash: OnClash,
    pub returning: Vec<&'static str>,
}

/// What becomes of a new row that breaks a unique index.
#[derive(Clone, Copy)]
pub(crate) enum OnClash {
    Fail,
    Skip,
    /// It is passed over only if that is the index of all its columns.
    SkipRepeat,
}

pub(crate) enum NewRows<P> {
    /// One row after the other.
    Values(Vec<P>),
    Of(Box<Select<P>>),
}

/// The rows that a statement changes.
pub(crate) struct Target<P> {
    pub table: (Table, Alias),
    pub filter: Expr<P>,
}

impl<P> Select<P> {
    pub fn from(table: Table, alias: Alias) -> Self {
        Self {
            columns: Vec::new(),
            from: (table, alias),
            joins: Vec::new(),
            filter: Vec::new(),
            order: Vec::new(),
            limit: None,
            offset: None,
            locks: false,
        }
    }
}

impl<P> From<Select<P>> for Statement<P> {
    fn from(select: Select<P>) -> Self {
        Self::Select(select)
    }
}

impl<P> Ordering<P> {
    /// By a value that is never `NULL`.
    pub fn rising(value: Expr<P>) -> Self {
        Self {
            value,
            rises: true,
            nulls_last: None,
        }
    }
}

// These drop what is constant, so that a database sees the condition that an index can serve.
impl<P> Expr<P> {
    pub const TRUE: Self = Self::Boolean(true);
    pub const FALSE: Self = Self::Boolean(false);

    /// A column of a resource's table.
    pub fn column(resource: &Resource, alias: Alias, name: &'static str) -> Self {
        match resource.mapping.column(name) {
            Some(column) => Self::Existing(alias, column),
            None => Self::Column(alias, name),
        }
    }

    /// The existing column whose value this is, wherever it has one.
    pub fn existing(&self) -> Option<&'static Existing> {
        match self {
            Self::Existing(_, column) => Some(column),
            Self::When(_, value) => value.existing(),
            _ => None,
        }
    }

    pub fn all(conditions: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(conditions, true, Self::And)
    }

    pub fn any(conditions: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(conditions, false, Self::Or)
    }

    fn junction(
        conditions: impl IntoIterator<Item = Self>,
        neutral: bool,
        join: fn(Vec<Self>) -> Self,
    ) -> Self {
        let mut open = Vec::new();
        for condition in conditions {
            match condition.constant() {
                Some(truth) if truth == neutral => {}
                Some(_) => return condition,
                None => open.push(condition),
            }
        }
        match open.len() {
            0 | 1 => open.pop().unwrap_or(Self::Boolean(neutral)),
            _ => join(open),
        }
    }

    /// Whether two rows of values are equal, pair by pair.
    pub fn pairs(left: Vec<Self>, right: impl IntoIterator<Item = Self>) -> Self {
        Self::all(left.into_iter().zip(right).map(|(a, b)| a.equals(b)))
    }

    /// The truth of a condition that depends on no row.
    pub fn constant(&self) -> Option<bool> {
        match self {
            Self::Boolean(truth) => Some(*truth),
            _ => None,
        }
    }

    pub fn and(self, other: Self) -> Self {
        Self::all([self, other])
    }

    /// Holds wherever this condition does not.
    pub fn unmet(self) -> Self {
        match self {
            Self::Boolean(truth) => Self::Boolean(!truth),
            Self::IsNull(value) => Self::IsNotNull(value),
            Self::IsNotNull(value) => Self::IsNull(value),
            condition => Self::IsNotTrue(Box::new(condition)),
        }
    }

    pub fn compare(self, operator: Operator, other: Self) -> Self {
        Self::Compare(Box::new(self), operator, Box::new(other))
    }

    pub fn equals(self, other: Self) -> Self {
        self.compare(Operator::Equal, other)
    }

    pub fn unset(self) -> Self {
        Self::IsNull(Box::new(self))
    }

    pub fn set(self) -> Self {
        Self::IsNotNull(Box::new(self))
    }

    /// This value where the condition holds, and elsewhere a `NULL` of its type.
    pub fn only_if(self, condition: Self) -> Self {
        match condition.constant() {
            Some(true) => self,
            _ => Self::When(Box::new(condition), Box::new(self)),
        }
    }
}
