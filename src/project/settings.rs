//! `eads.toml`: the user's settings for a project, and the mark of its root folder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde::Deserialize;

use crate::document::Source;
use crate::lint::{self, Level};
use crate::model::resources::Edition;
use crate::profile::Profile;
use crate::render::{Databases, Options};

pub const FILE_NAME: &str = "eads.toml";

const VERSION: i64 = 1;

/// The contents of `eads.toml`. A file that only configures `lint` needs no `spec` or `name`.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    version: Option<i64>,
    /// `None` outside a project. A file that names none is of the first edition.
    pub edition: Option<Edition>,
    /// The OpenAPI document, relative to the project.
    pub spec: Option<String>,
    /// The name of the package and of its binary.
    pub name: Option<String>,
    pub profile: Profile,
    /// Whether to generate from a document that breaks the profile's guideline.
    pub allow_violations: bool,
    /// The folder of a shared copy of the support crates, relative to the project.
    pub support: Option<String>,
    /// The lint rules whose severity differs from their default.
    pub lint: BTreeMap<String, Level>,
    /// The generated checks that are switched off, each with the reason.
    pub skip_checks: BTreeMap<String, String>,
    /// Not a key of this file: `Cargo.toml` holds the choice.
    #[serde(skip)]
    pub(crate) databases: Databases,
    /// When each earlier version is to go.
    sunset: BTreeMap<String, Instant>,
}

/// Seconds since 1970. A date stands for its start in UTC.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "toml::Value")]
struct Instant(i64);

impl TryFrom<toml::Value> for Instant {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        let text = value
            .as_str()
            .map_or_else(|| value.to_string(), str::to_owned);
        let instant =
            (text.parse::<jiff::Timestamp>()).or_else(|_| format!("{text}T00:00:00Z").parse());
        let second = instant.ok().map(|it| it.as_second()).filter(|it| *it >= 0);
        second.map(Self).ok_or_else(|| {
            format!("{text} is no date; write one such as 2030-06-30 or 2030-06-30T12:00:00Z")
        })
    }
}

/// The nearest folder at or above `start` that holds an `eads.toml`.
pub fn enclosing_folder(start: &Path) -> Option<PathBuf> {
    let start = Path::new(".").join(start).canonicalize().ok()?;
    let found = start
        .ancestors()
        .find(|folder| folder.join(FILE_NAME).is_file());
    found.map(Path::to_path_buf)
}

impl Settings {
    /// The settings of the project that holds a file or folder, or the defaults.
    pub fn around(path: &Path) -> Result<Self> {
        enclosing_folder(path).map_or_else(|| Ok(Self::default()), |folder| Self::read(&folder))
    }

    /// The settings for checking a file: those around it or, without any, around the current folder.
    pub fn governing(path: &Path) -> Result<Self> {
        Self::around(&enclosing_folder(path).unwrap_or_default())
    }

    /// Reads the `eads.toml` in `folder`.
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(FILE_NAME);
        let read = || Self::parse(Source::open(&path)?.text());
        read().with_context(|| format!("cannot read {}", path.display()))
    }

    /// The two settings that a project cannot do without.
    pub fn spec_and_name(&self) -> Result<(&str, &str)> {
        let lacks = |key, example| {
            format!("{FILE_NAME} sets no `{key}`; add a line such as `{key} = \"{example}\"`")
        };
        let spec = self
            .spec
            .as_deref()
            .with_context(|| lacks("spec", "spec/openapi.yaml"))?;
        let name = self
            .name
            .as_deref()
            .with_context(|| lacks("name", "my-api"))?;
        Ok((spec, name))
    }

    /// The edition that a command works in.
    pub(crate) fn edition(&self) -> Edition {
        self.edition.unwrap_or(Edition::LATEST)
    }

    /// What lint needs of these.
    pub(crate) fn for_lint(&self) -> Result<lint::Settings> {
        let mut settings = lint::Settings::new(self.profile, &self.lint)?;
        settings.edition = self.edition();
        Ok(settings)
    }

    /// What rendering needs of these.
    pub fn options(&self) -> Options {
        Options {
            support: self.support.clone(),
            skip_checks: self.skip_checks.clone(),
            databases: self.databases,
            sunsets: self
                .sunset
                .iter()
                .map(|(name, at)| (name.clone(), at.0))
                .collect(),
        }
    }

    /// The file for a new project with these settings.
    pub fn text(&self, spec: &str, name: &str) -> Result<String> {
        let Self {
            profile,
            allow_violations,
            support,
            lint,
            ..
        } = self;
        let (spec, name) = (toml::Value::from(spec), toml::Value::from(name));
        let edition = self.edition.unwrap_or_default();
        let levels = toml::to_string(lint)?;
        let support = support.as_deref().map_or_else(String::new, |folder| {
            let about = "The shared copy of the support crates, relative to this file.";
            format!("# {about}\nsupport = {}\n", toml::Value::from(folder))
        });
        Ok(format!(
            r#"# The settings of eads-gen for this project. It never changes this file.
version = {VERSION}
# The set of defaults. A later one can change the handlers' types and the service's answers.
edition = {edition}

# The OpenAPI document that `eads-gen regenerate` reads, relative to this file.
spec = {spec}
# The package and its binary, as in Cargo.toml.
name = {name}
# The guideline that lint checks and the service follows.
profile = "{profile}"
# Whether to generate although the document breaks the guideline.
allow-violations = {allow_violations}
{support}
# This table switches off a generated check that your code fails on purpose.
# [skip-checks]
# "books::creates" = "the reason"

# Set a rule to "off", "info", "warning" or "error". `eads-gen explain` lists the rules.
[lint]
{levels}"#
        ))
    }

    fn parse(text: &str) -> Result<Self> {
        // The version is judged first, since a later format may have keys that are unknown here.
        let table: toml::Table = toml::from_str(text)?;
        match table.get("version").and_then(toml::Value::as_integer) {
            Some(version) if version != VERSION => {
                bail!(
                    "it has format version {version}, and this eads-gen reads {VERSION}; install a newer eads-gen"
                )
            }
            _ => {
                let mut settings: Self = toml::from_str(text)?;
                settings.edition.get_or_insert_default();
                Ok(settings)
            }
        }
    }
}
