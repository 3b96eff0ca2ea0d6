//! The short way into the library: a [`Spec`] to lint, to compare, to bundle and to generate from.

mod typed;

use std::path::Path;

use anyhow::{Result, bail, ensure};
use openapiv3::OpenAPI;

use crate::diagnostic::{Diagnostic, Severity};
use crate::diff::{self, Comparison};
use crate::document::Document;
use crate::lint;
use crate::model::resources;
use crate::policy;
use crate::profile::Profile;
use crate::project::plan::{Role, Wanted};
use crate::project::settings::{self, Settings};
use crate::project::writer::{self, Durability};
use crate::project::{self, Past, package, spec};
use crate::render::Databases;
use crate::stack::on_deep_stack;

/// An OpenAPI document, with the files that it refers to. Nothing here prints or reads `eads.toml`.
#[derive(Debug)]
pub struct Spec(Document);

/// The choices of `eads-gen new`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ProjectOptions {
    /// The name of the package and its binary. By default it is the title in kebab case.
    pub name: Option<String>,
    pub profile: Profile,
    /// Whether to generate although the document breaks the guideline.
    pub allow_violations: bool,
    /// What the service is built with.
    pub databases: Databases,
}

impl From<Document> for Spec {
    fn from(document: Document) -> Self {
        Self(document)
    }
}

impl Spec {
    /// Reads a file of YAML or JSON: OpenAPI 3.0 or 3.1, or Swagger 2.0.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        on_deep_stack(|| Ok(Self(Document::load(path)?)))
    }

    /// Reads text. Findings call it `name`, and references to other files are relative to `name`.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        on_deep_stack(|| Ok(Self(Document::parse(name, text)?)))
    }

    /// Takes a typed document. Findings point into its indented JSON, which they call `openapi.json`.
    pub fn from_openapi(api: &OpenAPI) -> Result<Self> {
        Self::parse("openapi.json", &serde_json::to_string_pretty(api)?)
    }

    /// Gives the whole document, typed. It fails at the first thing that `openapiv3` cannot hold.
    pub fn to_openapi(&self) -> Result<OpenAPI> {
        self.require_whole("converted")?;
        on_deep_stack(|| typed::of(&self.0))
    }

    /// The tree that knows where each value is written.
    pub fn document(&self) -> &Document {
        &self.0
    }

    /// What `eads-gen lint` finds, in the order of files and lines.
    pub fn lint(&self, profile: Profile) -> Result<Vec<Diagnostic>> {
        on_deep_stack(|| Ok(lint::check(&self.0, &profile.into())))
    }

    /// How `new` differs from this version, and whether clients notice.
    pub fn diff(&self, new: &Self) -> Result<Comparison> {
        self.require_whole("compared")?;
        new.require_whole("compared")?;
        on_deep_stack(|| {
            let mut comparison = diff::compare(&self.0, &new.0);
            let rules = policy::changes_between(&self.0, &new.0).into_iter();
            comparison.changes.extend(rules.map(|it| it.change));
            Ok(comparison)
        })
    }

    /// The public document as one file of JSON, as a service serves it.
    pub fn bundle_json(&self) -> Result<String> {
        self.require_whole("bundled")?;
        on_deep_stack(|| Ok(self.0.to_public_text()))
    }

    /// The same as YAML, which reads alike under YAML 1.1 and 1.2.
    pub fn bundle_yaml(&self) -> Result<String> {
        self.require_whole("bundled")?;
        on_deep_stack(|| Ok(eads_runtime::server::to_yaml(&self.0.to_public_json())?))
    }

    /// Writes a project to a new or empty folder, and returns the findings that did not prevent it.
    pub fn generate(
        &self,
        folder: impl AsRef<Path>,
        options: &ProjectOptions,
    ) -> Result<Vec<Diagnostic>> {
        let folder = folder.as_ref();
        on_deep_stack(|| generate(&self.0, folder, options))
    }

    /// What a broken reference hides could be anything.
    fn require_whole(&self, done: &str) -> Result<()> {
        let mut nodes = self.0.objects().map(|(_, node)| node);
        if let Some(node) = nodes.find(|node| node.is_broken_reference()) {
            bail!(
                "{}: this reference cannot be followed, so the document cannot be {done}; `eads-gen lint` says why",
                node.location()
            );
        }
        Ok(())
    }
}

fn generate(document: &Document, root: &Path, options: &ProjectOptions) -> Result<Vec<Diagnostic>> {
    options.name.as_deref().map(package::check).transpose()?;
    let title = document.at("/info/title").and_then(|it| it.as_str());
    let name =
        (options.name.clone()).unwrap_or_else(|| package::from_title(title.unwrap_or_default()));
    ensure!(
        !root.is_file() && writer::is_vacant(root)?,
        "{} is not a new or empty folder",
        root.display()
    );

    let resources = resources::find(document, options.profile);
    let mut findings = lint::check_model(document, &resources, &options.profile.into());
    let stops = |it: &Diagnostic| {
        lint::is_fatal(it) || (it.severity == Severity::Error && !options.allow_violations)
    };
    if findings.iter().any(stops) {
        findings.retain(stops);
        lint::drop_consequences(&mut findings);
        let shown = Vec::from_iter(findings.iter().map(|it| document.render(it)));
        bail!(
            "the document has errors, so nothing was written\n\n{}",
            shown.join("\n\n")
        );
    }

    let mut settings = Settings::default();
    settings.profile = options.profile;
    settings.allow_violations = options.allow_violations;
    settings.databases = options.databases;
    let (copy, mut first) = spec::first_copy(root, document)?;
    let text = settings.text(&copy, &name)?;
    first.insert(0, Wanted::new(settings::FILE_NAME, Role::Kept, text));
    let (package, past) = ((name.as_str(), options.profile), Past::none(root));
    let generation = project::generate_with(
        document,
        &resources,
        package,
        &settings.options(),
        past,
        first,
    )?;
    writer::apply(root, &generation.edits, Durability::Cached)?;
    findings.extend(generation.diagnostics);
    Ok(findings)
}
