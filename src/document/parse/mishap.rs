//! Accidents of copying and saving, which a parser can only report as some error further on.

use crate::document::{LoadError, Source};

/// A character that looks like a space, or like nothing, and that neither YAML nor JSON skips.
pub fn is_false_space(character: char) -> bool {
    let is_invisible = matches!(character, '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}');
    is_invisible || (character.is_whitespace() && !character.is_ascii())
}

/// The accident that most likely caused an error at `offset`.
pub(in crate::document) fn explain(source: &Source, offset: usize) -> Option<LoadError> {
    let text = source.text();
    let error = |at: usize, message: &str, help: &str| {
        Some(LoadError::at(source, at..at + 1, message).help(help))
    };
    let line_starting = |marker: &str| {
        let mut starts = text.match_indices(marker).map(|(at, _)| at);
        starts.find(|&at| at == 0 || text[..at].ends_with('\n'))
    };
    if let Some(at) = line_starting("<<<<<<< ") {
        let help = "keep one side of it, and remove the markers";
        return error(at, "the file has an unresolved merge conflict", help);
    }
    if let Some(at) = line_starting("```").filter(|&at| !text[..at].contains("openapi:")) {
        let help = "remove the fences, and any text outside them";
        return error(at, "the document is inside a Markdown code fence", help);
    }
    // A value that swallowed its line break is only noticed on the next line.
    let (_, line) = source.line_at(offset);
    let (_, previous) = source.line_at(line.start.saturating_sub(1));
    let (at, character) = text[previous.start..line.end]
        .char_indices()
        .map(|(at, character)| (previous.start + at, character))
        .find(|&(at, character)| {
            let is_syntax = || {
                let before = text[..at].trim_end_matches(' ');
                before.is_empty() || before.ends_with([':', '-', ',', '\n'])
            };
            (character.is_control() && at == offset && !character.is_ascii_whitespace())
                || (is_false_space(character) && is_syntax())
        })?;
    let code = u32::from(character);
    let message = format!("the invisible character U+{code:04X} is not allowed here");
    error(at, &message, "remove it, or replace it with a plain space")
}
