//! The support code of a generated service. It is the same for every OpenAPI document.
