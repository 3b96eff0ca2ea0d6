//! Hands out identifiers that do not clash, and remembers them so that they never shift.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::{Deserialize, Serialize};

use super::Case;
use super::words::Spelling;

/// The identifiers of a project: for each scope, the name given to each key.
///
/// It is kept in the project's state. A key that is already here keeps its name, whatever else the
/// spec gains and however it is ordered.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Names {
    scopes: BTreeMap<String, BTreeMap<String, String>>,
    #[serde(skip)]
    reserved: HashMap<String, HashSet<String>>,
}

/// A request for one name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wish {
    /// What is being named. Must not depend on the spec's order.
    pub key: String,
    /// The text to make the name from.
    pub preferred: String,
}

impl Wish {
    pub fn new(key: impl Into<String>, preferred: impl Into<String>) -> Self {
        Self {
            key: key.into(),
            preferred: preferred.into(),
        }
    }

    /// For something that its own text identifies, such as a property.
    pub fn from_text(text: &str) -> Self {
        Self::new(text, text)
    }
}

impl Names {
    /// Keeps `names` from being handed out in `scope`.
    pub fn reserve(&mut self, scope: &str, names: &[&str]) {
        let reserved = self.reserved.entry(scope.to_owned()).or_default();
        reserved.extend(names.iter().map(|&name| name.to_owned()));
    }

    /// Adds one name to `scope`. Which of two clashing keys wins depends on the order of the calls,
    /// so prefer [`assign_all`](Self::assign_all).
    pub fn assign(&mut self, scope: &str, key: &str, preferred: &str, case: Case) -> String {
        self.grant(scope, case, &[Wish::new(key, preferred)]);
        self.scopes[scope][key].clone()
    }

    /// Names everything in `scope`, in the order of `wishes`, which does not affect the names.
    /// Keys that are no longer wished for are forgotten. Wishes with one key get one name.
    pub fn assign_all(&mut self, scope: &str, case: Case, wishes: &[Wish]) -> Vec<String> {
        if wishes.is_empty() {
            self.scopes.remove(scope);
            return Vec::new();
        }
        if let Some(granted) = self.scopes.get_mut(scope) {
            let keys: HashSet<&str> = wishes.iter().map(|wish| wish.key.as_str()).collect();
            granted.retain(|key, _| keys.contains(key.as_str()));
        }
        self.grant(scope, case, wishes);
        let granted = &self.scopes[scope];
        let names = wishes.iter().map(|wish| granted[&wish.key].clone());
        names.collect()
    }

    fn grant(&mut self, scope: &str, case: Case, wishes: &[Wish]) {
        let granted = self.scopes.entry(scope.to_owned()).or_default();
        let mut taken = self.reserved.get(scope).cloned().unwrap_or_default();
        // The state is a file that anyone can edit, and its names go into source code and paths.
        granted.retain(|_, name| is_identifier(name) && taken.insert(name.clone()));

        let mut waiting: Vec<(String, &Wish)> = wishes
            .iter()
            .filter(|wish| !granted.contains_key(&wish.key))
            .map(|wish| (case.convert(&wish.preferred), wish))
            .collect();
        // Whoever needs the least conversion has the best claim.
        waiting.sort_by_key(|(name, wish)| {
            let changed = *name != wish.preferred;
            (changed, wish.preferred.len(), wish.key.as_str())
        });
        let mut claim = |wish: &Wish, name: String| {
            granted.contains_key(&wish.key)
                || (taken.insert(name.clone()) && granted.insert(wish.key.clone(), name).is_none())
        };
        // Every first choice is served before any second, so that none loses to a made-up name.
        waiting.retain(|(name, wish)| !claim(wish, name.clone()));
        waiting.retain(|(_, wish)| !claim(wish, case.spell(&wish.preferred, Spelling::Ends)));
        let mut last_numbers: HashMap<&str, usize> = HashMap::new();
        for (name, wish) in &waiting {
            let number = last_numbers.entry(name).or_insert(2);
            while !claim(wish, case.numbered(name, *number)) {
                *number += 1;
            }
        }
    }
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fields(names: &mut Names, texts: &[&str]) -> Vec<String> {
        let wishes: Vec<_> = texts.iter().map(|text| Wish::from_text(text)).collect();
        names.assign_all("scope", Case::Field, &wishes)
    }

    #[test]
    fn clashes_are_settled_the_same_way_in_any_order() {
        let mut texts = ["aB", "_tag", "a_b", "tag", "a_b_2"];
        let mut expected = ["a_b_3", "underscore_tag", "a_b", "tag", "a_b_2"];
        for _ in 0..texts.len() {
            assert_eq!(fields(&mut Names::default(), &texts), expected);
            texts.rotate_left(1);
            expected.rotate_left(1);
        }
    }

    #[test]
    fn a_name_stays_when_a_better_claim_arrives() {
        let mut names = Names::default();
        assert_eq!(fields(&mut names, &["aB"]), ["a_b"]);
        let mut names = serde_json::from_value(serde_json::to_value(names).unwrap()).unwrap();
        assert_eq!(fields(&mut names, &["a_b", "aB"]), ["a_b_2", "a_b"]);
    }

    #[test]
    fn the_name_of_a_key_that_is_gone_is_free_again() {
        let mut names = Names::default();
        fields(&mut names, &["aB"]);
        assert_eq!(fields(&mut names, &["a_b"]), ["a_b"]);
    }

    #[test]
    fn reserved_names_are_not_handed_out() {
        let mut names = Names::default();
        names.reserve("scope", &["dto"]);
        assert_eq!(names.assign("scope", "key", "DTO", Case::Module), "dto_2");
    }

    #[test]
    fn an_edited_ledger_cannot_put_other_text_into_the_output() {
        let mut names =
            serde_json::from_str(r#"{"scope": {"a": "../x", "b": "z", "c": "z"}}"#).unwrap();
        assert_eq!(fields(&mut names, &["a", "b", "c"]), ["a", "z", "c"]);
    }
}
