//! The statements of the `result` guideline that a document can show.

mod authenticate_header;
mod bodiless_request;
mod bodiless_response;
mod cause_without_trace;
mod created_status;
mod exception_object;
mod missing_result;
mod precondition_failed;
mod range_members;
mod scalar_response;
mod vector_response;

use crate::lint::RuleSet;

pub static SET: RuleSet = RuleSet {
    title: "Result guideline",
    rules: &[
        bodiless_request::RULE,
        bodiless_response::RULE,
        created_status::RULE,
        authenticate_header::RULE,
        precondition_failed::RULE,
        scalar_response::RULE,
        missing_result::RULE,
        vector_response::RULE,
        range_members::RULE,
        exception_object::RULE,
        cause_without_trace::RULE,
    ],
};
