//! The statements of the `data-errors` guideline that a document can show.

mod camel_case_attributes;
mod data_or_errors;
mod embedded_relationships;
mod error_entries;
mod fetch_status;
mod integer_id;
mod json_only;
mod primary_data;
mod relationship_names;
mod validation_status;

use crate::lint::RuleSet;

pub static SET: RuleSet = RuleSet {
    title: "Data and errors guideline",
    rules: &[
        data_or_errors::RULE,
        camel_case_attributes::RULE,
        json_only::RULE,
        fetch_status::RULE,
        primary_data::RULE,
        integer_id::RULE,
        embedded_relationships::RULE,
        relationship_names::RULE,
        error_entries::RULE,
        validation_status::RULE,
    ],
};
