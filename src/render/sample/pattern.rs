//! Candidates for a string that must match a pattern.

use regex_syntax::hir::{Class, Hir, HirKind};

use super::Wish;
use crate::validation::translate_pattern;

const LOOK_AROUND: [&str; 4] = ["(?=", "(?!", "(?<=", "(?<!"];
const MAX_BYTES: usize = 20_000;

/// Texts of several lengths. Look-around is left to luck and to the validator.
pub fn candidates(source: &str, min_length: usize, wish: Wish<'_>) -> Vec<String> {
    let translated = translate_pattern(source).map(without_look_around);
    let Some(expression) = translated
        .ok()
        .and_then(|text| regex_syntax::parse(&text).ok())
    else {
        return Vec::new();
    };
    let lengths = [5, 1, 0, min_length, min_length / 2, min_length / 3, 12];
    let attempts = lengths
        .into_iter()
        .cycle()
        .take(2 * lengths.len())
        .enumerate();
    let write = |(attempt, repeats)| {
        let state = wish.pick(999_983) as u64 + attempt as u64 * 7919;
        let mut writer = Writer {
            text: String::new(),
            repeats,
            state,
            steps: 0,
        };
        writer.write(&expression);
        writer.text
    };
    attempts.map(write).collect()
}

/// In a translation, every parenthesis is part of a group.
fn without_look_around(mut text: String) -> String {
    while let Some(start) = LOOK_AROUND.iter().find_map(|opening| text.find(opening)) {
        let mut depth = 0;
        let closes = |character: char| {
            depth += i32::from(character == '(') - i32::from(character == ')');
            depth == 0
        };
        let end = text[start..]
            .find(closes)
            .map_or(text.len(), |offset| start + offset + 1);
        text.replace_range(start..end, "(?:)");
    }
    text
}

struct Writer {
    text: String,
    /// How often to repeat what may be repeated.
    repeats: usize,
    state: u64,
    steps: usize,
}

impl Writer {
    fn write(&mut self, expression: &Hir) {
        self.steps += 1;
        match expression.kind() {
            HirKind::Empty | HirKind::Look(_) | HirKind::Class(Class::Bytes(_)) => {}
            HirKind::Literal(literal) => self.text += &String::from_utf8_lossy(&literal.0),
            HirKind::Class(Class::Unicode(class)) => {
                let has = |character: &char| {
                    class
                        .iter()
                        .any(|range| (range.start()..=range.end()).contains(character))
                };
                let printable: Vec<char> = ('!'..='~').filter(has).collect();
                let plain: Vec<char> = printable
                    .iter()
                    .copied()
                    .filter(char::is_ascii_alphanumeric)
                    .collect();
                let any: Vec<char> = class.iter().map(|range| range.start()).collect();
                let choices = [plain, printable, any]
                    .into_iter()
                    .find(|choices| !choices.is_empty());
                let chosen = choices.map(|choices| choices[self.below(choices.len())]);
                self.text.extend(chosen);
            }
            HirKind::Repetition(repetition) => {
                let max = repetition.max.map_or(usize::MAX, |max| max as usize);
                for _ in 0..self.repeats.max(repetition.min as usize).min(max) {
                    if self.steps.max(self.text.len()) > MAX_BYTES {
                        break;
                    }
                    self.write(&repetition.sub);
                }
            }
            HirKind::Capture(capture) => self.write(&capture.sub),
            HirKind::Concat(parts) => parts.iter().for_each(|part| self.write(part)),
            HirKind::Alternation(branches) => {
                let chosen = self.below(branches.len());
                self.write(&branches[chosen]);
            }
        }
    }

    fn below(&mut self, count: usize) -> usize {
        self.state = xxhash_rust::xxh3::xxh3_64(&self.state.to_le_bytes());
        (self.state % count as u64) as usize
    }
}
