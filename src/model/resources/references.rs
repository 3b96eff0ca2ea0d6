//! Relationships that are not objects: a URL, an id such as `owner_id`, or an array of either.

use heck::ToSnakeCase;

use super::outline::Outline;
use super::routes::same_words;
use super::targets::RelationshipUrl;
use super::{EXTENSION_VALUE, ResourceId, extensions, shapes};
use crate::diagnostic::Diagnostic;
use crate::document::{Node, Schema};
use crate::inflection;
use crate::profile::Layout;

/// A member whose values may stand for resources.
pub struct Reference<'d> {
    /// What the relationship is called: `owner` for `owner_id`, and `tags` for `tag_ids`.
    pub name: String,
    /// One URL or one id.
    value: Schema<'d>,
    is_array: bool,
}

impl<'d> Reference<'d> {
    /// `targeted` says that the member has `x-eads-target`, which makes any scalar a reference.
    pub fn of(name: &str, schema: &Schema<'d>, targeted: bool, layout: &Layout) -> Option<Self> {
        let items = schema.items();
        let is_array = items.is_some();
        let value = items.unwrap_or_else(|| schema.clone());
        let name = match without_id(name, is_array) {
            _ if !shapes::is_scalar(&value) => return None,
            _ if shapes::is_url(&value) && layout.related_by_url => name.to_owned(),
            Some(stem) if layout.related_by_id || targeted => stem,
            _ if targeted => name.to_owned(),
            _ => return None,
        };
        Some(Self {
            name,
            value,
            is_array,
        })
    }

    /// Whether it stands for many resources. One URL does where it is that of a nested collection.
    pub fn is_many(&self, url: Option<RelationshipUrl>) -> bool {
        self.is_array || (shapes::is_url(&self.value) && url.is_some_and(|url| url.many))
    }

    /// Its target by its relationship URL, or else by its name.
    pub fn target(
        &self,
        url: Option<RelationshipUrl>,
        outlines: &[Outline<'d>],
        layout: &Layout,
    ) -> Option<ResourceId> {
        // `/things/{x}/site` can as well show a part of the thing, which makes `site` no relationship.
        let url = url.filter(|url| url.certain && url.many == self.is_many(Some(*url)));
        let by_name = || {
            let name = self.name.to_snake_case();
            let name = name.strip_prefix("parent_").unwrap_or(&name);
            let is_named = |outline: &Outline<'_>| match self.is_array {
                true => same_words(name, outline.routes.noun()),
                false => {
                    same_words(name, &outline.name)
                        || same_words(name, &inflection::singular(outline.routes.noun()))
                }
            };
            let same_kind = |outline: &Outline<'_>| {
                let id = outline.detail.property(layout.id);
                shapes::is_url(&self.value) || id.is_some_and(|id| id.kind() == self.value.kind())
            };
            only(outlines, |it| is_named(it) && same_kind(it))
        };
        url.and_then(|url| url.target).or_else(by_name)
    }
}

/// The resource that an `x-eads-target` names. `false` names none.
pub fn declared_target(
    node: Node<'_>,
    outlines: &[Outline<'_>],
) -> Result<Option<ResourceId>, Box<Diagnostic>> {
    if node.as_bool() == Some(false) {
        return Ok(None);
    }
    let name = node.as_str().unwrap_or_default().trim_matches('/');
    let target = only(outlines, |it| {
        it.name == name || it.routes.collection == name
    });
    target.map(Some).ok_or_else(|| {
        let message = format!("`{}` cannot be {}", extensions::TARGET, node.to_json());
        let names: Vec<_> = outlines.iter().map(|it| format!("`{}`", it.name)).collect();
        let help = format!("write `false`, or one of {}", names.join(", "));
        Box::new(Diagnostic::error(EXTENSION_VALUE, node, message).help(help))
    })
}

/// `owner` for `owner_id` or `ownerId`, and for an array, `tags` for `tag_ids`.
pub fn without_id(name: &str, is_array: bool) -> Option<String> {
    let suffixes = if is_array {
        ["_ids", "Ids"]
    } else {
        ["_id", "Id"]
    };
    let stem = suffixes.iter().find_map(|suffix| name.strip_suffix(suffix));
    let stem = stem.filter(|stem| !stem.is_empty())?;
    Some(match is_array {
        true => inflection::plural(&stem.to_snake_case()),
        false => stem.to_owned(),
    })
}

fn only(outlines: &[Outline<'_>], test: impl Fn(&Outline<'_>) -> bool) -> Option<ResourceId> {
    let mut found = (0..outlines.len()).filter(|&index| test(&outlines[index]));
    found
        .next()
        .filter(|_| found.next().is_none())
        .map(ResourceId)
}
