//! What a client asks of a read: `fields`, `sort`, `filters` and the page.
//!
//! A handler gets its query parsed and typed. It can read it, to call another system, or change it
//! before it goes to the [store](crate::store):
//!
//! ```
//! use eads_runtime::query::{Condition, ListQuery, QueryField};
//!
//! /// Shows callers only what they own, whatever else they ask for.
//! fn owned_by<F: QueryField>(query: ListQuery<F>, owner_id: F, caller: &str) -> ListQuery<F> {
//!     query.filter(owner_id.equals(caller))
//! }
//!
//! /// The text that the client searches for in a field.
//! fn search_term<F: QueryField>(query: &ListQuery<F>, field: F) -> Option<&str> {
//!     query.conditions_on(field).find_map(|condition| match condition {
//!         Condition::Contains(term) => Some(term.as_str()),
//!         _ => None,
//!     })
//! }
//! ```

mod choices;
mod field;
mod filter;
mod paging;
pub mod parse;
pub(crate) mod path;
mod scalar;
#[cfg(test)]
mod tests;

pub(crate) use choices::require_choices;
pub use field::QueryField;
pub use filter::{Condition, Filter};
pub use paging::{Cursor, Paging, Start, Total};
pub(crate) use paging::{Heading, Position};
pub use scalar::Scalar;

use crate::error::{Code, Error, Result};

/// What a client asks of a collection.
#[derive(Clone, Debug, PartialEq)]
pub struct ListQuery<F> {
    /// The members to show. `None` shows the operation's own representation.
    pub fields: Option<Vec<F>>,
    /// All of them must hold.
    pub filters: Vec<Filter<F>>,
    /// Creation order breaks ties.
    pub sort: Vec<SortKey<F>>,
    pub paging: Paging,
    /// Asks for [`Page::latest`](crate::store::Page::latest) of this field.
    pub latest: Option<F>,
}

/// What a client asks of one resource.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ItemQuery<F> {
    /// The members to show. `None` shows the operation's own representation.
    pub fields: Option<Vec<F>>,
}

/// One field to sort by. Unset values come last in both directions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SortKey<F> {
    pub field: F,
    pub direction: Direction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Ascending,
    Descending,
}

/// The query parameters of a collection as the client sent them, without their percent-encoding.
#[derive(Clone, Copy, Debug, Default)]
pub struct QueryText<'a> {
    pub fields: Option<&'a str>,
    pub sort: Option<&'a str>,
    pub filters: Option<&'a str>,
}

impl QueryText<'_> {
    pub(crate) const PARAMETERS: &'static [&'static str] = &["fields", "sort", "filters"];
}

/// How much one request may ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct QueryLimits {
    pub filters: usize,
    pub sort_keys: usize,
}

impl Default for QueryLimits {
    fn default() -> Self {
        Self {
            filters: 20,
            sort_keys: 8,
        }
    }
}

impl<F: QueryField> ListQuery<F> {
    /// Reads a client's query.
    ///
    /// # Errors
    /// 400, with the faults of all the parameters.
    pub fn parse(text: QueryText<'_>, paging: Paging, limits: QueryLimits) -> Result<Self> {
        let query = parse::list(F::resource(), text, paging, limits)?;
        query.try_map(typed)
    }

    /// Adds a condition that each resource must meet.
    #[must_use]
    pub fn filter(mut self, filter: Filter<F>) -> Self {
        self.filters.push(filter);
        self
    }

    /// Adds a sort key after those that there are.
    #[must_use]
    pub fn sort_by(mut self, key: SortKey<F>) -> Self {
        self.sort.push(key);
        self
    }

    /// Shows only these fields, and those that always stay.
    #[must_use]
    pub fn select(mut self, fields: impl IntoIterator<Item = F>) -> Self {
        self.fields = Some(fields.into_iter().collect());
        self
    }

    /// Sets the size of the page.
    #[must_use]
    pub fn limit(mut self, limit: u32) -> Self {
        self.paging.limit = limit;
        self
    }

    /// Starts the page after this many resources.
    #[must_use]
    pub fn offset(mut self, offset: u64) -> Self {
        self.paging.start = Start::Offset(offset);
        self
    }

    /// The conditions that the query puts on one field.
    pub fn conditions_on(&self, field: F) -> impl Iterator<Item = &Condition> {
        self.filters
            .iter()
            .filter(move |filter| filter.field == field)
            .map(|filter| &filter.condition)
    }

    /// The same query with its fields as paths, so that the store is compiled only once.
    pub(crate) fn into_paths(self) -> ListQuery<&'static str> {
        let Ok(query) = self.try_map(|field| Ok::<_, std::convert::Infallible>(field.path()));
        query
    }
}

impl<F> ListQuery<F> {
    pub(crate) fn try_map<G, E>(
        self,
        convert: impl Fn(F) -> Result<G, E>,
    ) -> Result<ListQuery<G>, E> {
        let mut query = ListQuery {
            paging: self.paging,
            latest: self.latest.map(&convert).transpose()?,
            ..ListQuery::default()
        };
        if let Some(fields) = self.fields {
            query.fields = Some(fields.into_iter().map(&convert).collect::<Result<_, E>>()?);
        }
        for Filter { field, condition } in self.filters {
            let field = convert(field)?;
            query.filters.push(Filter { field, condition });
        }
        for SortKey { field, direction } in self.sort {
            let field = convert(field)?;
            query.sort.push(SortKey { field, direction });
        }
        Ok(query)
    }
}

impl<F: QueryField> ItemQuery<F> {
    /// Reads a client's `fields`.
    ///
    /// # Errors
    /// 400 for a name that the detailed representation lacks.
    pub fn parse(fields: Option<&str>) -> Result<Self> {
        let Some(text) = fields else {
            return Ok(Self::default());
        };
        let paths = parse::fields(F::resource(), text)?;
        let fields = paths.into_iter().map(typed).collect::<Result<_>>()?;
        Ok(Self {
            fields: Some(fields),
        })
    }

    /// Shows only these fields, and those that always stay.
    #[must_use]
    pub fn select(mut self, fields: impl IntoIterator<Item = F>) -> Self {
        self.fields = Some(fields.into_iter().collect());
        self
    }

    pub(crate) fn into_paths(self) -> Option<Vec<&'static str>> {
        Some(self.fields?.into_iter().map(F::path).collect())
    }
}

// A derived `Default` would ask for `F: Default`.
impl<F> Default for ListQuery<F> {
    fn default() -> Self {
        Self {
            fields: None,
            filters: Vec::new(),
            sort: Vec::new(),
            paging: Paging::default(),
            latest: None,
        }
    }
}

impl<F> Default for ItemQuery<F> {
    fn default() -> Self {
        Self { fields: None }
    }
}

pub(crate) fn typed<F: QueryField>(path: &str) -> Result<F> {
    F::from_path(path).ok_or_else(|| {
        let message = format!("The field `{path}` cannot be used in a query. Leave it out.");
        Error::new(Code::InvalidParameter, message)
    })
}
