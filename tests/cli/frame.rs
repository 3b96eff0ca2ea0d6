//! What all commands share.

use crate::support::eads_gen;

#[test]
fn wrong_usage_exits_with_2() {
    eads_gen(&["frobnicate"]).expect(2).says("Usage");
    eads_gen(&[]).expect(2).says("Usage");
}

#[test]
fn the_version_is_the_package_version() {
    eads_gen(&["--version"])
        .expect(0)
        .says(env!("CARGO_PKG_VERSION"));
}
