//! The store on a real database with hand-made tables.
//!
//! That is SQLite, unless `EADS_TEST_POSTGRES` holds the URL of a PostgreSQL database, beside which
//! each test then creates its own.

mod costs;
mod deleting;
mod editing;
pub mod fixture;
mod listing;
mod paging;
mod relating;
mod showing;
pub mod tables;
mod values;
mod writing;
