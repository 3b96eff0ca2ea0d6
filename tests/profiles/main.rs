//! Each profile from end to end: on what `init` writes, and on a spec in the guideline's own manner.

#[path = "../support/mod.rs"]
mod support;

#[allow(dead_code)]
#[path = "../production/issuer.rs"]
mod issuer;

mod data_errors;
mod eads;
mod hypermedia;
mod journey;
mod linting;
mod problem;
mod result;
mod site;
