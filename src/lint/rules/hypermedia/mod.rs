//! The statements of the `hypermedia` guideline that a document can show.

mod camel_case_keys;
mod currency_object;
mod custom_data;
mod date_format;
mod error_list;
mod known_status;
mod lowercase_uri;
mod operations_list;
mod page_operations;
mod plural_collection;
mod post_location;
mod precondition_headers;
mod related_by_uri;
mod resource_identifiers;
mod self_describing;
mod server_paging;
mod service_index;
mod service_name;
mod standard_headers;
mod unwrapped_resource;

use crate::lint::RuleSet;

pub static SET: RuleSet = RuleSet {
    title: "Hypermedia guideline",
    rules: &[
        standard_headers::RULE,
        post_location::RULE,
        precondition_headers::RULE,
        lowercase_uri::RULE,
        service_name::RULE,
        plural_collection::RULE,
        operations_list::RULE,
        unwrapped_resource::RULE,
        related_by_uri::RULE,
        custom_data::RULE,
        service_index::RULE,
        page_operations::RULE,
        server_paging::RULE,
        resource_identifiers::RULE,
        self_describing::RULE,
        date_format::RULE,
        currency_object::RULE,
        camel_case_keys::RULE,
        known_status::RULE,
        error_list::RULE,
    ],
};
