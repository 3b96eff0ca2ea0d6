//! What follows from the Cargo features `sqlite` and `postgres`.

#[cfg(not(any(feature = "sqlite", feature = "postgres")))]
compile_error!(
    "eads-runtime needs a database: in Cargo.toml, give it the feature `sqlite` or `postgres`"
);

/// Whether a database can be made in a file, with no server.
pub(crate) const HAS_FILES: bool = cfg!(feature = "sqlite");

/// The help of `--database-url`.
pub(crate) const URL_HELP: &str = match (HAS_FILES, cfg!(feature = "postgres")) {
    (true, true) => "sqlite:PATH or postgres://… [default: a SQLite file in the working folder]",
    (true, false) => "sqlite:PATH [default: a file in the working folder]",
    (false, _) => "postgres://USER:PASSWORD@HOST/NAME [required]",
};

/// The refusal of a URL whose database was left out. Without SQLite, the default URL is one.
#[cfg(not(all(feature = "sqlite", feature = "postgres")))]
pub(super) fn left_out() -> super::CommandError {
    let (name, feature, url) = match HAS_FILES {
        true => ("PostgreSQL", "postgres", "sqlite:PATH"),
        false => ("SQLite", "sqlite", "postgres://USER:PASSWORD@HOST/NAME"),
    };
    super::CommandError::new(format!(
        "this service is built without {name}: set DATABASE_URL or --database-url to `{url}`, or \
         add \"{feature}\" to the `features` of eads-runtime in Cargo.toml and build it again"
    ))
}
