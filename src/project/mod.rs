//! A generated project on disk: its settings, its state, and the one writer of its files.

pub mod settings;
