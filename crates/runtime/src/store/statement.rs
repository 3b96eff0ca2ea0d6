//! The store's statements, and the values that they are run with.

use super::Transaction;
use super::rules::Claim;
use super::source::Source;
use crate::database::sql::{self, Printed};
use crate::database::{Row, SqlValue, key};
use crate::error::Result;
use crate::resource::Resource;

pub(crate) type Expr = sql::Expr<Argument>;
pub(crate) type Select = sql::Select<Argument>;
pub(crate) type Statement = sql::Statement<Argument>;
pub(crate) type Query = Printed<Argument>;

/// Where the value of a parameter comes from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Argument {
    /// One of [`Arguments::given`].
    Given(usize),
    /// A value from the document.
    Constant(SqlValue<'static>),
    Claim(Claim),
    /// One of the values of one of the filters.
    Operand {
        filter: usize,
        index: usize,
    },
    /// One of the sort keys of the cursor's position.
    Key(usize),
    Limit,
    Offset,
}

impl Argument {
    /// The given values, from the first on.
    pub fn given() -> impl Iterator<Item = Self> {
        (0..).map(Self::Given)
    }
}

#[derive(Default)]
pub(crate) struct Arguments<'a> {
    pub given: Vec<SqlValue<'a>>,
    pub operands: Vec<Vec<SqlValue<'a>>>,
    pub keys: Vec<SqlValue<'a>>,
    pub limit: usize,
    pub offset: i64,
}

impl<'a> Arguments<'a> {
    pub fn of(given: Vec<SqlValue<'a>>) -> Self {
        Self {
            given,
            ..Self::default()
        }
    }

    pub fn add(&mut self, value: SqlValue<'a>) -> Argument {
        self.given.push(value);
        Argument::Given(self.given.len() - 1)
    }

    /// The parts of an id.
    pub fn id(&mut self, resource: &Resource, id: &'a str) -> Vec<Expr> {
        let parts = key::values(resource, id).into_iter();
        parts.map(|part| Expr::Parameter(self.add(part))).collect()
    }

    /// Whether `columns` hold one of these ids of the resource.
    pub fn among(
        &mut self,
        columns: Vec<Expr>,
        resource: &Resource,
        ids: &'a [impl AsRef<str>],
    ) -> Expr {
        if let [only] = ids {
            return Expr::pairs(columns, self.id(resource, only.as_ref()));
        }
        let lists = key::lists(resource, ids).into_iter();
        key::listed(resource, columns, lists.map(|list| self.add(list)))
    }

    /// Runs a query, and hands each row to `sink`.
    pub async fn run(
        &self,
        cx: &mut dyn Transaction,
        query: &Query,
        sink: impl FnMut(&Row<'_>) -> Result<()> + Send,
    ) -> Result<()> {
        let values = self.values(cx, query);
        cx.session().query(&query.sql, &values, sink).await
    }

    pub async fn first<T: Send>(
        &self,
        cx: &mut dyn Transaction,
        query: &Query,
        read: impl FnMut(&Row<'_>) -> Result<T> + Send,
    ) -> Result<Option<T>> {
        let values = self.values(cx, query);
        cx.session().query_first(&query.sql, &values, read).await
    }

    fn values<'v>(&'v self, cx: &dyn Transaction, query: &'v Query) -> Vec<SqlValue<'v>> {
        let value = |argument: &'v Argument| match argument {
            Argument::Given(index) => self.given[*index].borrowed(),
            Argument::Constant(value) => value.borrowed(),
            Argument::Claim(claim) => claim.value(cx.setting().caller()),
            Argument::Operand { filter, index } => self.operands[*filter][*index].borrowed(),
            Argument::Key(index) => self.keys[*index].borrowed(),
            Argument::Limit => i64::try_from(self.limit).unwrap_or(i64::MAX).into(),
            Argument::Offset => self.offset.into(),
        };
        query.parameters.iter().map(value).collect()
    }
}

/// A statement that is made for one use, with its values.
pub(super) struct Bound<'a> {
    query: Query,
    arguments: Arguments<'a>,
}

impl<'a> Bound<'a> {
    pub fn new<S: Into<Statement>>(
        cx: &mut dyn Transaction,
        build: impl FnOnce(&Source<'_>, &mut Arguments<'a>) -> S,
    ) -> Self {
        let (source, mut arguments) = (Source::of(cx), Arguments::default());
        let query = source.print(build(&source, &mut arguments));
        Self { query, arguments }
    }

    /// Returns the number of rows that changed.
    pub async fn execute(&self, cx: &mut dyn Transaction) -> Result<u64> {
        let values = self.arguments.values(cx, &self.query);
        cx.session().execute(&self.query.sql, &values).await
    }

    pub async fn take_locks(&self, cx: &mut dyn Transaction) -> Result<()> {
        let values = self.arguments.values(cx, &self.query);
        let locked = cx.session().take_locks(&self.query.sql, &values);
        locked.await.map(drop)
    }

    pub async fn all<T: Send>(
        &self,
        cx: &mut dyn Transaction,
        read: impl FnMut(&Row<'_>) -> Result<T> + Send,
    ) -> Result<Vec<T>> {
        let values = self.arguments.values(cx, &self.query);
        cx.session().query_all(&self.query.sql, &values, read).await
    }

    /// The ids of a resource, whose key each row starts with.
    pub async fn ids(&self, cx: &mut dyn Transaction, resource: &Resource) -> Result<Vec<String>> {
        self.all(cx, |row| key::leading(resource, row)).await
    }
}
