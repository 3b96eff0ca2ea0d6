//! Removes unused imports, so that a template can import all that it might need.

use std::collections::HashSet;

use proc_macro2::{Spacing, TokenStream, TokenTree};
use syn::{File, Item, UseTree, Visibility};

/// The names that code starts a path with, outside its `use` items.
pub fn names_used(code: TokenStream) -> HashSet<String> {
    let mut names = HashSet::new();
    collect(code, &mut names);
    names
}

fn collect(code: TokenStream, names: &mut HashSet<String>) {
    let tokens: Vec<TokenTree> = code.into_iter().collect();
    let punctuation = |index: Option<usize>| match tokens.get(index?)? {
        TokenTree::Punct(mark) => Some((mark.as_char(), mark.spacing())),
        _ => None,
    };
    let is_separator = |index: Option<usize>| {
        punctuation(index) == Some((':', Spacing::Joint))
            && matches!(punctuation(index.map(|it| it + 1)), Some((':', _)))
    };
    let mut in_use = false;
    for (index, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Punct(mark) if mark.as_char() == ';' => in_use = false,
            _ if in_use => {}
            TokenTree::Ident(word) if word == "use" => in_use = true,
            TokenTree::Ident(word) if !is_separator(index.checked_sub(2)) => {
                let name = word.to_string();
                // A lower-case name counts only as a module: a field or a variable may share it.
                if name.starts_with(char::is_uppercase) || is_separator(Some(index + 1)) {
                    names.insert(name);
                }
            }
            TokenTree::Group(group) => collect(group.stream(), names),
            _ => {}
        }
    }
}

/// Removes the private imports of types and modules that are not among `used`.
pub fn prune(file: &mut File, used: &HashSet<String>) {
    file.items.retain_mut(|item| match item {
        Item::Use(import) if matches!(import.vis, Visibility::Inherited) => {
            keeps(&mut import.tree, "", used)
        }
        _ => true,
    });
}

fn keeps(tree: &mut UseTree, parent: &str, used: &HashSet<String>) -> bool {
    match tree {
        UseTree::Name(name) if name.ident == "self" => used.contains(parent),
        UseTree::Name(name) => used.contains(&name.ident.to_string()),
        UseTree::Path(path) => {
            let kept = keeps(&mut path.tree, &path.ident.to_string(), used);
            if is_only_self(&path.tree) {
                let ident = path.ident.clone();
                *tree = UseTree::Name(syn::UseName { ident });
            }
            kept
        }
        UseTree::Group(group) => {
            let items = std::mem::take(&mut group.items).into_iter();
            group.items = items
                .filter_map(|mut item| keeps(&mut item, parent, used).then_some(item))
                .collect();
            !group.items.is_empty()
        }
        UseTree::Rename(_) | UseTree::Glob(_) => true,
    }
}

fn is_only_self(tree: &UseTree) -> bool {
    let is_self = |item: &UseTree| matches!(item, UseTree::Name(name) if name.ident == "self");
    matches!(tree, UseTree::Group(group) if group.items.len() == 1 && group.items.iter().all(is_self))
}
