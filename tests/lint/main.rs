//! The rules, the reports and `--fix`.

#[path = "../support/mod.rs"]
mod support;

mod command;
mod examples;
mod fix;
mod handbook;
mod restyled;
mod sample;
