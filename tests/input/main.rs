//! Documents as people really save them all load to the same tree, or fail with the cause.

mod views;
