//! The rules, the reports and `--fix`.

mod examples;
mod sample;
