//! The shapes that Rust gives to identifiers.

use super::words::{self, Spelling};

/// Strict and reserved keywords of every edition.
const KEYWORDS: &[&str] = &[
    "Self", "abstract", "as", "async", "await", "become", "box", "break", "const", "continue",
    "crate", "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if",
    "impl", "in", "let", "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub",
    "ref", "return", "self", "static", "struct", "super", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

/// File names that Cargo, rustc or Windows treat specially.
const SPECIAL_FILES: &[&str] = &[
    "aux", "con", "lib", "main", "nul", "prn", "com1", "com2", "com3", "com4", "com5", "com6",
    "com7", "com8", "com9", "lpt1", "lpt2", "lpt3", "lpt4", "lpt5", "lpt6", "lpt7", "lpt8", "lpt9",
];

/// What an identifier names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    /// A type or a variant: `UpperCamelCase`.
    Type,
    /// A field, a function or a variable: `snake_case`.
    Field,
    /// A constant or a static: `UPPER_SNAKE_CASE`.
    Constant,
    /// A module, and so a file: `snake_case`.
    Module,
}

impl Case {
    /// A valid identifier for any text. Different texts may give the same one: where that matters,
    /// ask [`Names`](super::Names).
    pub fn convert(self, text: &str) -> String {
        self.spell(text, Spelling::Needed)
    }

    pub(super) fn spell(self, text: &str, spelling: Spelling) -> String {
        let mut name = String::with_capacity(text.len());
        for word in words::split(text, spelling) {
            if name.len() >= self.length_limit() {
                break;
            }
            self.append(&mut name, &word);
        }
        name.truncate(self.length_limit() + 20);
        if KEYWORDS.contains(&name.as_str())
            || (self == Self::Module && SPECIAL_FILES.contains(&name.as_str()))
        {
            name.push('_');
        }
        name
    }

    /// `name` with a number that tells it from its namesakes.
    pub(super) fn numbered(self, name: &str, number: usize) -> String {
        let mut name = name.trim_end_matches('_').to_owned();
        self.append(&mut name, &number.to_string());
        name
    }

    /// Names are cut after the word that passes this. rustdoc makes a file of each type's name.
    fn length_limit(self) -> usize {
        match self {
            Self::Module => 60,
            Self::Type | Self::Field | Self::Constant => 160,
        }
    }

    fn append(self, name: &mut String, word: &str) {
        let is_digit = |c: char| c.is_ascii_digit();
        if name.is_empty() && word.starts_with(is_digit) {
            return self.append(name, &format!("n{word}"));
        }
        // Without the underscore, 1.2 and 12 would read alike.
        let digits_meet = name.ends_with(is_digit) && word.starts_with(is_digit);
        if digits_meet || (self != Self::Type && !name.is_empty()) {
            name.push('_');
        }
        let start = name.len();
        name.push_str(word);
        match self {
            Self::Type => name[start..=start].make_ascii_uppercase(),
            Self::Constant => name[start..].make_ascii_uppercase(),
            Self::Field | Self::Module => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_becomes_a_readable_identifier() {
        let cases = [
            ("homeURL", "HomeUrl", "home_url"),
            ("LOW-MID", "LowMid", "low_mid"),
            ("o'clock", "Oclock", "oclock"),
            ("type", "Type", "type_"),
            ("self", "Self_", "self_"),
            ("", "Empty", "empty"),
            ("2x", "N2x", "n2x"),
            ("v1.2", "V1_2", "v1_2"),
            ("+1", "Plus1", "plus_1"),
            ("-1", "Minus1", "minus_1"),
            ("<=", "LessEqual", "less_equal"),
            ("C++", "CPlusPlus", "c_plus_plus"),
            ("$filter", "Filter", "filter"),
            ("größe", "Grosse", "grosse"),
            ("имя", "Imia", "imia"),
        ];
        for (text, type_name, field) in cases {
            assert_eq!(Case::Type.convert(text), type_name);
            assert_eq!(Case::Field.convert(text), field);
        }
        assert_eq!(Case::Constant.convert("2faCode"), "N2FA_CODE");
    }

    #[test]
    fn a_module_is_a_file_that_every_system_can_hold() {
        assert_eq!(Case::Module.convert("../Aux"), "aux_");
        assert_eq!(Case::Module.convert("mod"), "mod_");
        assert!(Case::Module.convert(&"long".repeat(200)).len() <= 80);
    }
}
