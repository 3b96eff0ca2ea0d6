//! The command line as a whole, and `new`.

mod access;
mod bundle;
mod databases;
mod derived_checks;
mod frame;
mod layers;
mod library;
mod library_example;
mod new;
mod serve;
