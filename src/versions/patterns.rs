//! Whether one `pattern` is at least as tight as another.

use std::collections::HashSet;

use regex_automata::hybrid::dfa::DFA;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};

use crate::validation::translate_pattern;

/// How many pairs of states are tried before the question is given up.
const MOST_STATES: usize = 20_000;

/// Whether `wide` matches every text that `tight` does. `false` where that cannot be worked out, as
/// with a lookahead.
pub(super) fn implies(tight: &str, wide: &str) -> bool {
    tight == wide || search(tight, wide) == Some(true)
}

/// Runs both automata side by side, on every text at once.
fn search(tight: &str, wide: &str) -> Option<bool> {
    let (tight, wide) = (automaton(tight)?, automaton(wide)?);
    let (mut tight_cache, mut wide_cache) = (tight.create_cache(), wide.create_cache());
    let anchored = start::Config::new().anchored(Anchored::Yes);
    let first = (
        tight.start_state(&mut tight_cache, &anchored).ok()?,
        wide.start_state(&mut wide_cache, &anchored).ok()?,
    );
    let (mut seen, mut pending) = (HashSet::from([first]), vec![first]);
    while let Some((own, other)) = pending.pop() {
        if tight.next_eoi_state(&mut tight_cache, own).ok()?.is_match()
            && !wide.next_eoi_state(&mut wide_cache, other).ok()?.is_match()
        {
            return Some(false);
        }
        for byte in 0..=u8::MAX {
            let next = (
                tight.next_state(&mut tight_cache, own, byte).ok()?,
                wide.next_state(&mut wide_cache, other, byte).ok()?,
            );
            if !next.0.is_dead() && seen.insert(next) {
                pending.push(next);
            }
        }
        if seen.len() > MOST_STATES {
            return None;
        }
    }
    Some(true)
}

fn automaton(pattern: &str) -> Option<DFA> {
    // A cache that is cleared would renumber its states.
    let config = (DFA::config().match_kind(MatchKind::All))
        .cache_capacity(32 << 20)
        .minimum_cache_clear_count(Some(0));
    let whole = format!(r"(?s:.)*(?:{})(?s:.)*\z", translate_pattern(pattern).ok()?);
    DFA::builder().configure(config).build(&whole).ok()
}

#[cfg(test)]
mod tests {
    use super::implies;

    #[test]
    fn a_pattern_implies_those_that_match_all_of_its_texts() {
        for (tight, wide) in [
            (r"^\d{13}$", "^[0-9-]+$"),
            ("^[A-Z]{2}-[0-9]+$", "-"),
            ("^(ab|ac)$", "^a[bc]$"),
            ("^ä+$", "^.*$"),
        ] {
            assert!(implies(tight, wide), "{tight}");
        }
        for (tight, wide) in [
            ("^[0-9-]+$", r"^\d{13}$"),
            ("[a-z]", "^[a-z]+$"),
            ("^a*$", "^a+$"),
            ("^(?=a)a$", "^a$"),
        ] {
            assert!(!implies(tight, wide), "{tight}");
        }
    }
}
