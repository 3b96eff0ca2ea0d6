//! From the model and a project's past to every file that the project should have.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::migrations::History;
use super::plan::{self, Edit, Role, Wanted};
use super::state::{self, State};
use super::versions::{Kept, Served};
use crate::diagnostic::Diagnostic;
use crate::document::Document;
use crate::model::resources::{Edition, Resources};
use crate::profile::Profile;
use crate::render::{self, HandlerPlace, Options};
use crate::storage::{self, Migration, StoredModel};
use crate::{policy, versions};

/// What earlier runs left in a project.
pub struct Past {
    root: PathBuf,
    state: State,
    history: History,
    /// What freezing or retiring a version does to the frozen documents.
    frozen: Vec<Wanted>,
}

impl Past {
    /// That of a project that does not exist yet.
    pub fn none(root: &Path) -> Self {
        Self {
            root: root.to_owned(),
            state: State::default(),
            history: History::default(),
            frozen: Vec::new(),
        }
    }

    pub fn read(root: &Path) -> Result<Self> {
        let state = State::read(root)?;
        let history = History::read(root, &state.migrations)?;
        Ok(Self {
            root: root.to_owned(),
            state,
            history,
            frozen: Vec::new(),
        })
    }

    /// The edition of the last run.
    pub fn edition(&self) -> Edition {
        self.state.edition
    }

    /// The names of the earlier versions that are served.
    pub(crate) fn versions(&self) -> Vec<&str> {
        Vec::from_iter(self.state.versions.iter().map(|it| it.name.as_str()))
    }

    /// Goes on serving the version that was the newest until `now`.
    pub(crate) fn keep(&mut self, served: &Document, now: i64) {
        let kept = Kept::new(served, self.state.storage.as_ref(), now);
        self.frozen.push(kept.file(served));
        self.state.versions.push(kept);
    }

    /// Stops serving an earlier version.
    pub(crate) fn retire(&mut self, name: &str) {
        let retired = self.state.versions.extract_if(.., |it| it.name == name);
        (self.frozen).extend(retired.map(|it| Wanted::gone(it.path(), Role::State)));
    }

    /// The document that the service has been serving.
    pub fn served(root: &Path) -> Result<Document> {
        let context = || format!("cannot tell what changed in the API ({})", state::RESTORE);
        Document::load(&root.join(state::SERVED)).with_context(context)
    }
}

/// A run that has been worked out, and not yet written.
pub struct Generation {
    pub edits: Vec<Edit>,
    pub migration: Option<NewMigration>,
    /// What the service does not do, or does without types.
    pub diagnostics: Vec<Diagnostic>,
    pub handlers: Vec<HandlerPlace>,
    pub(crate) versions: Vec<Served>,
    /// The rules that `.eads/openapi.json` had and that nothing has now, where versions are kept.
    pub(crate) dropped_rules: Option<Vec<String>>,
}

/// The migration that a run adds.
pub struct NewMigration {
    /// Such as `migrations/0002_add_things`, which its two files start with.
    pub stem: String,
    pub migration: Migration,
}

impl Generation {
    /// Whether the document differs from the one that was served.
    pub fn changes_document(&self) -> bool {
        self.edits
            .iter()
            .any(|edit| edit.file.path == state::SERVED)
    }
}

/// Works out a run. `first` are the caller's own files, which are written before all others.
pub fn generate(
    document: &Document,
    resources: &Resources<'_>,
    package: (&str, Profile),
    past: Past,
    first: Vec<Wanted>,
) -> Result<Generation> {
    generate_with(
        document,
        resources,
        package,
        &Options::default(),
        past,
        first,
    )
}

/// Like [`generate`], with the project's settings.
pub fn generate_with(
    document: &Document,
    resources: &Resources<'_>,
    (name, profile): (&str, Profile),
    options: &Options,
    past: Past,
    first: Vec<Wanted>,
) -> Result<Generation> {
    let Past {
        root,
        state: mut earlier,
        mut history,
        frozen: files,
    } = past;
    let frozen = earlier
        .versions
        .iter()
        .map(|it| it.read(&root, &files, options));
    let frozen = frozen.collect::<Result<Vec<_>>>()?;
    let lineup = (!frozen.is_empty())
        .then(|| {
            versions::line_up(
                (document, resources),
                &frozen,
                earlier.storage.as_ref(),
                profile,
            )
        })
        .transpose()?;
    let all = lineup.as_ref().map_or(resources, |it| &it.resources);
    let mut wanted = first;
    wanted.extend(files);

    // Existing tables take no migration, and those that the project once made stay as they are.
    let stored = match resources.owns_database() {
        true => StoredModel::new(all, earlier.storage.as_ref()),
        false => earlier.storage.clone().unwrap_or_default(),
    };
    let planned =
        storage::plan(earlier.storage.as_ref(), &stored).filter(|_| resources.owns_database());
    let needed =
        planned.filter(|migration| !history.ends_with(&root, migration, &earlier.migrations));
    let migration = needed.map(|migration| NewMigration {
        stem: history.append(&migration, &mut wanted),
        migration,
    });

    let source = render::Source {
        document,
        resources,
        stored: &stored,
        migrations: history.names(),
        name,
        profile,
    };
    let mut output = render::project_beside(source, lineup.as_ref(), options, &mut earlier.names)?;
    if earlier.storage.is_some() {
        // It is an example, and need not compile against the code that the owner has written since.
        output.files.retain(|file| file.path != render::FIRST_TEST);
    }
    // With its private extensions, which the next run compares too.
    let served = document.to_exact_text();

    let digests = plan::want_rendered(output.files, &earlier.files, &mut wanted);
    let kept = lineup
        .iter()
        .flat_map(|it| &it.earlier)
        .zip(&mut earlier.versions);
    let versions = Vec::from_iter(kept.map(|(it, kept)| Served::of(it, kept, resources)));
    let next = State {
        edition: resources.edition,
        files: digests,
        migrations: history.stems(),
        storage: Some(stored),
        names: earlier.names,
        versions: earlier.versions,
    };
    wanted.push(Wanted::new(state::SERVED, Role::State, served));
    wanted.push(Wanted::new(
        state::STATE,
        Role::State,
        state::record_text(&next)?,
    ));
    Ok(Generation {
        edits: plan::edits(&root, wanted, &earlier.files)?,
        migration,
        diagnostics: output.diagnostics,
        handlers: output.handlers,
        versions,
        dropped_rules: match &lineup {
            Some(it) => Some(policy::dropped(&policy::changes(
                &Past::served(&root)?,
                &it.resources,
                profile,
            ))),
            None => None,
        },
    })
}
