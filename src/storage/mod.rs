//! What a service stores, and the SQL that takes a database from one such model to the next.
//!
//! [`StoredModel::new`] gives every table and member a key that lasts through renames, and its SQL
//! name. [`plan`] lowers two models to tables and columns, matches those by key, and writes the
//! difference in each dialect.

mod base64;
mod build;
mod changes;
mod convert;
mod decimal;
mod identity;
mod keys;
mod links;
mod model;
mod names;
mod plan;
mod postgres;
mod renumber;
mod schema;
mod search;
mod sql;
mod sqlite;
mod totals;

pub(crate) use identity::{earlier_fields, earlier_resources};
pub(crate) use keys::Keys;
pub use model::{JoinColumns, StoredModel};
pub use plan::{Migration, plan};
