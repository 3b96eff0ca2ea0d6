//! The statements of the EADS Handbook that a document can show.

pub mod bad_request_response;
pub mod cors_headers;
pub mod data_with_error;
pub mod documentation_at_root;
mod documents;
pub mod error_object;
mod failures;
pub mod https_only;
pub mod json_content_type;
pub mod json_request;
pub mod json_response;
pub mod limit_bounds;
pub mod link_header;
pub mod location_header;
pub mod meta_object;
pub mod nested_summary;
pub mod no_xml;
pub mod not_found_response;
pub mod oauth2;
mod parameters;
pub mod partial_update;
pub mod query_field_names;
pub mod query_parameter_name;
pub mod query_parameter_type;
pub mod relationship_body;
pub mod relationship_methods;
pub mod request_data;
pub mod required_members;
pub mod resource_object;
pub mod response_data;
pub mod sparse_fields;
pub mod success_status;
pub mod summary_subset;
pub mod timestamp_format;
pub mod to_many_shape;
pub mod top_level_document;
pub mod update_method;
pub mod update_response;
pub mod versioned_path;

use crate::lint::RuleSet;

pub static SET: RuleSet = RuleSet {
    title: "EADS Handbook",
    rules: &[
        https_only::RULE,
        cors_headers::RULE,
        no_xml::RULE,
        json_request::RULE,
        json_response::RULE,
        json_content_type::RULE,
        versioned_path::RULE,
        oauth2::RULE,
        documentation_at_root::RULE,
        timestamp_format::RULE,
        top_level_document::RULE,
        data_with_error::RULE,
        response_data::RULE,
        resource_object::RULE,
        meta_object::RULE,
        error_object::RULE,
        required_members::RULE,
        summary_subset::RULE,
        nested_summary::RULE,
        to_many_shape::RULE,
        sparse_fields::RULE,
        query_parameter_name::RULE,
        query_parameter_type::RULE,
        query_field_names::RULE,
        limit_bounds::RULE,
        link_header::RULE,
        success_status::RULE,
        bad_request_response::RULE,
        not_found_response::RULE,
        request_data::RULE,
        location_header::RULE,
        update_method::RULE,
        partial_update::RULE,
        update_response::RULE,
        relationship_methods::RULE,
        relationship_body::RULE,
    ],
};
