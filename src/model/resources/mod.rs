//! Finds resources and their relationships by the structure of paths and schemas.
