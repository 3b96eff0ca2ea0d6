//! The query parameters that the handbook reserves, and what other conventions call them.

/// Each reserved name with its synonyms, which are in lower case and have no separators.
const SYNONYMS: [(&str, &[&str]); 5] = [
    ("fields", &["select", "fieldmask"]),
    ("sort", &["sortby", "orderby", "ordering"]),
    ("filters", &["filter", "filterby"]),
    (
        "limit",
        &[
            "perpage",
            "pagesize",
            "pagelimit",
            "maxresults",
            "itemsperpage",
        ],
    ),
    (
        "offset",
        &[
            "page",
            "pagenumber",
            "pageindex",
            "pageoffset",
            "skip",
            "startindex",
            "cursor",
            "pagetoken",
            "nexttoken",
        ],
    ),
];

/// The reserved parameter whose job a parameter of this name does.
pub fn reserved_name(name: &str) -> Option<&'static str> {
    let letters: String = name
        .chars()
        .filter(char::is_ascii_alphanumeric)
        .map(|c| c.to_ascii_lowercase())
        .collect();
    let entry = SYNONYMS
        .iter()
        .find(|(reserved, synonyms)| *reserved == letters || synonyms.contains(&letters.as_str()));
    entry.map(|&(reserved, _)| reserved)
}
