//! The statements of the `problem` guideline that a document can show.

mod ascii_keys;
mod batch_status;
mod common_fields;
mod conditional_statuses;
mod consistent_key_case;
mod content_language;
mod created_location;
mod custom_headers;
mod decimal_money;
mod documented_errors;
mod field_breakdown;
mod link_objects;
mod no_base64;
mod no_envelope;
mod no_error_in_success;
mod no_nulls;
mod no_stack_trace;
mod number_format;
mod object_at_top;
mod page_items;
mod page_links;
mod plural_arrays;
mod portable_dates;
mod problem_json;
mod rate_limit_headers;
mod self_link;
mod standard_codes;
mod standard_media_types;
mod standard_status;
mod status_for_method;
mod status_headers;
mod string_enums;

use crate::lint::RuleSet;

pub static SET: RuleSet = RuleSet {
    title: "Problem guideline",
    rules: &[
        content_language::RULE,
        custom_headers::RULE,
        standard_media_types::RULE,
        object_at_top::RULE,
        no_envelope::RULE,
        ascii_keys::RULE,
        consistent_key_case::RULE,
        plural_arrays::RULE,
        no_nulls::RULE,
        string_enums::RULE,
        common_fields::RULE,
        self_link::RULE,
        page_items::RULE,
        page_links::RULE,
        portable_dates::RULE,
        standard_codes::RULE,
        number_format::RULE,
        decimal_money::RULE,
        no_base64::RULE,
        problem_json::RULE,
        field_breakdown::RULE,
        no_stack_trace::RULE,
        no_error_in_success::RULE,
        documented_errors::RULE,
        standard_status::RULE,
        status_for_method::RULE,
        created_location::RULE,
        batch_status::RULE,
        rate_limit_headers::RULE,
        status_headers::RULE,
        conditional_statuses::RULE,
        link_objects::RULE,
    ],
};
