//! The tables behind the resources, and the migrations between them.

pub struct StoredModel;

pub struct JoinColumns<'a> {
    pub table: &'a str,
    pub owner_column: &'a str,
    pub target_column: &'a str,
}

impl StoredModel {
    pub fn table(&self, _collection: &str) -> Option<&str> {
        None
    }

    pub fn column(&self, _collection: &str, _field: &str) -> Option<&str> {
        None
    }

    pub fn join(&self, _collection: &str, _field: &str) -> Option<JoinColumns<'_>> {
        None
    }
}
