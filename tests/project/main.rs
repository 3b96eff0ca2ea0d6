//! A generated project as its owner meets it: the sample, the docs' examples, and odd specs.

#[path = "../support/mod.rs"]
mod support;

mod awkward;
mod handlers;
mod sample;
