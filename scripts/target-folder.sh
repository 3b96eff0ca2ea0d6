#!/usr/bin/env bash
# Source this in the repository's root: all crates then share one folder, and each dependency is built once.
CARGO_TARGET_DIR="$(cargo metadata --no-deps --format-version 1 | sed 's/.*"target_directory":"\([^"]*\)".*/\1/')"
export CARGO_TARGET_DIR CARGO_PROFILE_DEV_DEBUG=false
