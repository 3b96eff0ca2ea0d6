//! Finds resources and their relationships by the structure of paths and schemas.
//!
//! The steps, in order: [`routes`] groups operations by collection, [`outline`] keeps the groups
//! whose bodies have the profile's shape, [`nesting`] adds those under them, [`actions`] says what each operation does, [`fields`]
//! works out what is stored, [`inverses`] pairs relationships, [`views`] says what is shown, and
//! [`access`] to whom.

pub mod access;
mod actions;
mod attributes;
mod batches;
mod bodies;
mod conditions;
mod definitions;
mod extensions;
mod fields;
mod indexes;
mod inverses;
mod limits;
pub mod mapping;
mod nesting;
mod outline;
mod paging;
mod references;
mod routes;
mod shapes;
mod targets;
mod views;

pub use definitions::*;
pub(crate) use extensions::{enum_values, fallback_key};
pub use shapes::computed_shape;
pub(crate) use shapes::members;

use crate::diagnostic::Diagnostic;
use crate::document::{Document, Operation, Schema};
use crate::model::secrets::Secrets;
use crate::profile::Profile;

/// A relationship whose target cannot be told. The member is left out.
const RELATIONSHIP_TARGET: &str = "relationship-target";
/// A to-many whose other end cannot be told.
const RELATIONSHIP_INVERSE: &str = "relationship-inverse";
/// An `x-eads-*` extension with a wrong value, or in a wrong place.
const EXTENSION_VALUE: &str = "extension-value";
/// A resource that is too large for a database.
const DATABASE_LIMIT: &str = "database-limit";
/// Something on a resource that storage does not cover.
const NOT_STORED: &str = "not-stored";

/// What [`find_in`] finds under the first edition.
pub fn find(document: &Document, profile: Profile) -> Resources<'_> {
    find_in(document, profile, Edition::One)
}

/// The resources of a document, with what stands in the way of storing them.
pub fn find_in(document: &Document, profile: Profile, edition: Edition) -> Resources<'_> {
    let layout = profile.layout();
    let mut diagnostics: Vec<Diagnostic> = Vec::new();
    let (mut answered, operations): (Vec<_>, _) =
        document.operations().into_iter().partition(layout.answers);
    let base_noun = routes::noun_of(document.base_path()).filter(|_| layout.base_collection);
    let nouns = routes::nouns(&operations);
    let mut outlines = outline::find(routes::group(operations, base_noun), layout);
    let nests = edition >= Edition::Two;
    if nests {
        nesting::add_children(&mut outlines, layout, &mut diagnostics);
    }
    let targets = targets::Targets::new(&outlines, nouns, layout);
    let urls = targets.of_relationship_urls();
    let mut usages = actions::find(&outlines, &urls, layout);
    let mut tables = fields::find(
        &outlines,
        &targets,
        &urls,
        &usages,
        (layout, edition),
        &mut diagnostics,
    );
    let addresses = match nests {
        true => nesting::addresses(&outlines, &usages, &mut tables, &mut diagnostics),
        false => vec![Address::default(); outlines.len()],
    };
    inverses::pair(&outlines, &urls, &mut tables, &mut diagnostics);
    usages.retain(|usage| usage.fits(&tables));

    let secrets = Secrets::of(document);
    let own = (outlines.iter().enumerate())
        .flat_map(|(index, it)| [(index, &it.detail), (index, &it.summary)]);
    let in_bodies = usages.iter().flat_map(|usage| {
        let bodies = usage.input.iter().chain(usage.success.data.resource());
        bodies.filter_map(|body| Some((usage.subject()?.0, body)))
    });
    for (index, object) in own.chain(in_bodies) {
        note_secrets(&mut tables[index], object, &secrets);
    }

    let mut views = views::Views::new(&tables, layout, &secrets);
    let mut operations: Vec<_> = usages
        .iter()
        .map(|usage| usage.to_operation(&outlines, &tables, &mut views, layout, &mut diagnostics))
        .collect();
    answered.extend(left_to_the_router(&operations));
    if layout.batches {
        batches::attach(&document.operations(), &mut operations);
        let batches = operations.iter().flat_map(|create| &create.batches);
        answered.extend(batches.map(|batch| batch.operation));
    }
    let representations: Vec<_> = (outlines.iter().enumerate())
        .map(|(index, outline)| {
            [&outline.detail, &outline.summary]
                .map(|schema| views.intern(ResourceId(index), schema))
        })
        .collect();
    let views = views.finish();
    let existing = Vec::from_iter(outlines.iter().map(outline::Outline::table));
    let mut resources: Vec<_> = (outlines
        .into_iter()
        .zip(tables)
        .zip(representations)
        .zip(addresses))
    .map(|(((outline, fields), [detail, summary]), address)| {
        let ids = outline.id_kind(&address, layout, &mut diagnostics);
        let mut indexes = indexes::declared(&outline.detail, &fields, &mut diagnostics);
        address.keep_unique(&fields, &mut indexes);
        Resource {
            ids: ids.unwrap_or(IdKind::Uuid),
            ids_fit: ids.is_some(),
            renamed_from: extensions::text(
                &outline.detail,
                extensions::RENAMED_FROM,
                &mut diagnostics,
            ),
            indexes,
            address,
            name: outline.name,
            collection: outline.routes.collection,
            route: outline.routes.route,
            fields,
            searches: Vec::new(),
            detail,
            summary,
            schema: outline.detail,
            table: None,
            access: access::Access::default(),
            legacy: Legacy::default(),
        }
    })
    .collect();
    diagnostics.extend(mapping::read(
        document,
        &mut resources,
        &existing,
        &operations,
    ));
    diagnostics.extend(extensions::idle_renames(document, &resources));
    diagnostics.extend(extensions::check_fallbacks(document));
    diagnostics.extend(indexes::misplaced(document, &resources));
    diagnostics.extend(limits::check(&resources, &views));
    let mut model = Resources {
        edition,
        resources,
        views,
        operations,
        answered,
        diagnostics,
    };
    conditions::check(document, &mut model);
    access::attach(document, &mut model);
    (model.diagnostics).extend(model.resources.iter().flat_map(mapping::ways_around_rules));
    model
}

/// Gives each JSON attribute the schemas in `object` that mark a part of it `writeOnly`. A response
/// may not so much as mention that part.
fn note_secrets<'d>(fields: &mut [Field<'d>], object: &Schema<'d>, secrets: &Secrets<'d>) {
    for (name, declared) in secrets.members(object) {
        let field = fields.iter_mut().find(|field| field.name == name);
        if let Some(FieldKind::Attribute(attribute)) = field.map(|field| &mut field.kind)
            && attribute.value == ValueType::Json
            && !attribute.schemas.contains(&declared.pointer())
        {
            attribute.schemas.push(declared.pointer());
        }
    }
}

/// The HEAD beside each stored GET, and the OPTIONS if that has no body.
fn left_to_the_router<'d>(stored: &[StoredOperation<'d>]) -> Vec<Operation<'d>> {
    let operations = stored.iter().map(|stored| stored.operation);
    let beside = |get: Operation<'d>, method| {
        let node = get.path_item.resolve().get(method)?;
        Some(Operation {
            method,
            node,
            ..get
        })
    };
    let has_no_body = |it: &Operation<'d>| {
        it.response(200)
            .is_none_or(|ok| ok.entries_of("content").next().is_none())
    };
    (operations.filter(|it| it.method == "get"))
        .flat_map(|get| {
            [
                beside(get, "head"),
                beside(get, "options").filter(has_no_body),
            ]
        })
        .flatten()
        .collect()
}
