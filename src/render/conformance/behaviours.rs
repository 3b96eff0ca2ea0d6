//! Decides which checks a resource gets. One that would have nothing to call or to send is left out.

use super::format::{Action, Operation, Plan, Purpose, Resource, Role};
use crate::profile::Profile;

/// The names of functions in the conformance crate's `checks`.
pub fn of(plan: &Plan, resource: &Resource) -> Vec<&'static str> {
    let rows = plan.data[&resource.collection]
        .as_array()
        .map_or(0, Vec::len);
    if rows == 0 {
        return Vec::new();
    }
    let any = |test: &dyn Fn(&Operation) -> bool| resource.operations.iter().any(test);
    let has = |action| any(&|it| it.action == action);
    let sends =
        |action, purpose| any(&|it| it.action == action && it.examples.contains_key(&purpose));
    let has_example = |purpose| any(&|it| it.examples.contains_key(&purpose));
    let queries = |actions: &[Action], name: &str| {
        !resource.query_paths.is_empty()
            && any(&|it| actions.contains(&it.action) && it.takes(name))
    };
    let is_referred_to = (plan.resources.iter().flat_map(|other| &other.fields)).any(
        |field| matches!(&field.role, Role::ToOne { target, .. } if *target == resource.collection),
    );
    let changes_members = [
        Action::AddToMany,
        Action::ReplaceToMany,
        Action::RemoveFromToMany,
    ]
    .into_iter()
    .any(|action| sends(action, Purpose::Full));
    let can_read = has(Action::List) || has(Action::Get);
    let shows_related = has(Action::GetToOne) || has(Action::ListToMany);
    let is_eads = plan.profile == Profile::Eads.name();
    let all = [
        ("lists_in_creation_order", has(Action::List)),
        (
            "pages_by_its_links",
            rows > 2 && any(&|it| it.action == Action::List && it.paging.size.is_some()),
        ),
        ("reads_what_was_imported", has(Action::Get)),
        (
            "selects_fields",
            queries(&[Action::List, Action::Get], "fields"),
        ),
        ("sorts", queries(&[Action::List], "sort")),
        ("filters", queries(&[Action::List], "filters")),
        ("creates", sends(Action::Create, Purpose::Full)),
        (
            "creates_with_defaults",
            sends(Action::Create, Purpose::Minimal),
        ),
        (
            "updates_only_what_is_sent",
            sends(Action::Update, Purpose::Full),
        ),
        ("replaces", sends(Action::Replace, Purpose::Full)),
        ("deletes", has(Action::Delete) && !is_referred_to),
        (
            "deletes_by_the_rules_of_its_referrers",
            has(Action::Delete) && is_referred_to,
        ),
        ("shows_related", shows_related),
        (
            "sets_to_one",
            sends(Action::SetToOne, Purpose::Full) || has(Action::ClearToOne),
        ),
        ("changes_to_many", changes_members),
        (
            "creates_in_to_many",
            sends(Action::CreateInToMany, Purpose::Full),
        ),
        ("refuses_invalid_data", has_example(Purpose::Invalid)),
        ("refuses_unknown_related", has_example(Purpose::Dangling)),
        ("refuses_duplicates", has_example(Purpose::Duplicate)),
        (
            "refuses_unknown_ids",
            resource.absent_id.is_some() && any(&|it| it.is_callable() && it.route.contains('{')),
        ),
        ("refuses_unknown_parameters", any(&Operation::is_callable)),
        ("refuses_undeclared_methods", can_read),
        (
            "refuses_other_media_types",
            can_read || has_example(Purpose::Full),
        ),
        (
            "refuses_other_versions",
            is_eads && can_read && plan.version_at().is_some(),
        ),
        (
            "refuses_undeclared_relationship_writes",
            is_eads && shows_related,
        ),
        ("revalidates", can_read),
    ];
    all.into_iter()
        .filter(|(_, applies)| *applies)
        .map(|(name, _)| name)
        .collect()
}
