//! Reads and writes of stored resources.

mod item;
mod json;
mod page;
mod selection;

pub use item::Item;
pub use page::Page;
