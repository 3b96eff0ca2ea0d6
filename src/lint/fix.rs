//! Makes the repairs that findings carry, until none is left.

use super::{Settings, check};
use crate::diagnostic::Diagnostic;
use crate::document::{Document, Edit, LoadError};

/// A repair can bring another finding to light, but never in a long chain.
const ROUNDS: usize = 8;

/// The outcome of [`fix`].
pub struct Fixed {
    /// The repaired document, if anything was repaired. Its sources are not written to disk.
    pub document: Option<Document>,
    pub repaired: usize,
    /// What is still wrong.
    pub findings: Vec<Diagnostic>,
}

/// Repairs what needs no judgement. Running it again on the result changes nothing.
pub fn fix(original: &Document, settings: &Settings) -> Result<Fixed, LoadError> {
    let mut fixed = Fixed {
        document: None,
        repaired: 0,
        findings: check(original, settings),
    };
    for _ in 0..ROUNDS {
        let edits: Vec<Edit> = fixed
            .findings
            .iter()
            .flat_map(|finding| finding.fix.clone())
            .collect();
        if edits.is_empty() {
            break;
        }
        let document = fixed.document.as_ref().unwrap_or(original).edit(&edits)?;
        let repaired = fixed.repaired
            + fixed
                .findings
                .iter()
                .filter(|finding| !finding.fix.is_empty())
                .count();
        fixed = Fixed {
            findings: check(&document, settings),
            document: Some(document),
            repaired,
        };
    }
    Ok(fixed)
}
