//! Tells which other guideline a document follows, when it breaks the one that it was held to.

use std::fmt;

use super::output::text::counted;
use super::{check_model, rules};
use crate::diagnostic::{Diagnostic, Severity};
use crate::document::Document;
use crate::model::resources;
use crate::profile::Profile;

/// A profile that suits a document better. It displays as what to say of that document.
#[derive(Debug, PartialEq, Eq)]
pub struct Fit {
    pub profile: Profile,
    /// The errors that remain under it.
    pub errors: usize,
}

/// The profile under which a document with these findings has resources, and far fewer errors.
pub fn better_profile(document: &Document, tried: Profile, findings: &[Diagnostic]) -> Option<Fit> {
    let sets = rules::SETS
        .iter()
        .filter(|(owner, _)| *owner == Some(tried));
    let own_rules: Vec<_> = sets
        .flat_map(|(_, set)| set.rules)
        .map(|it| it.name)
        .collect();
    if !errors(findings).any(|it| own_rules.contains(&it.rule)) {
        return None;
    }
    let others = Profile::candidates(document).filter(|it| *it != tried);
    best_of(document, others).filter(|best| 2 * best.errors < errors(findings).count())
}

/// The profile that a document breaks least, of those under which it has resources.
pub fn likeliest_profile(document: &Document) -> Option<Profile> {
    best_of(document, Profile::candidates(document)).map(|fit| fit.profile)
}

fn best_of(document: &Document, profiles: impl Iterator<Item = Profile>) -> Option<Fit> {
    let fits = profiles.filter_map(|profile| {
        let resources = resources::find(document, profile);
        (!resources.resources.is_empty()).then(|| Fit {
            profile,
            errors: errors(&check_model(document, &resources, &profile.into())).count(),
        })
    });
    fits.min_by_key(|fit| fit.errors)
}

fn errors(findings: &[Diagnostic]) -> impl Iterator<Item = &Diagnostic> {
    findings.iter().filter(|it| it.severity == Severity::Error)
}

impl fmt::Display for Fit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let profile = self.profile;
        match self.errors {
            0 => write!(formatter, "fits the profile `{profile}`")?,
            errors => {
                let errors = counted(errors, "error");
                write!(
                    formatter,
                    "is closer to the profile `{profile}`, with {errors}"
                )?;
            }
        }
        write!(
            formatter,
            "; choose that with `--profile {profile}`, or in eads.toml"
        )
    }
}
