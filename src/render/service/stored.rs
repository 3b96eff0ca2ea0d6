//! What the handler of a stored operation takes, gives, and does by default.

use eads_model::api::{Action, Stored};
use eads_model::resource::Resource;

use super::handlers::Argument;
use super::print::Scope;
use super::{Service, fields};
use crate::model::types::TypeId;

pub(super) struct Signature {
    pub arguments: Vec<Argument>,
    pub result: String,
    /// The function of `wire` that words the result. `None` where there is no result.
    pub reply: Option<&'static str>,
    /// The body of its function in `stored.rs`.
    pub work: String,
}

impl Service<'_, '_> {
    pub(super) fn signature<'s>(
        &'s self,
        stored: &Stored,
        (data, shown): (Option<TypeId>, TypeId),
        scope: &mut Scope<'s>,
    ) -> Signature {
        let subject = stored.subject();
        let field = scope.path(self.tables.of(subject).0, &fields::enum_name(subject));
        let data = data.map(|ty| self.types.rust(ty)).unwrap_or_default();
        let shown = self.types.rust(self.types.without_null(shown));

        // A URL that holds no id takes a look at the database.
        let read = |of: &Resource, plain, located| if of.address.is_id() { plain } else { located };
        let id = || {
            let read = read(
                stored.resource,
                "input.id()?",
                "wire::id(cx, &input).await?",
            );
            Argument::new("id", "&str", read).passed_as("&id")
        };
        let data = || Argument::new("data", &data, "wire::data(cx, &mut input)?");
        let target = || {
            let read = read(
                subject,
                "wire::to_one_id(cx, &mut input)?",
                "wire::target(cx, &mut input).await?",
            );
            Argument::new("target", "Option<&str>", read).passed_as("target.as_deref()")
        };
        let targets = || {
            let read = read(
                subject,
                "wire::to_many_ids(cx, &mut input)?",
                "wire::targets(cx, &mut input).await?",
            );
            Argument::new("targets", "&[String]", read).passed_as("&targets")
        };
        let query = |ty, read| Argument::new("query", &format!("{ty}<{field}>"), read);
        let item_query = || query("ItemQuery", "wire::item_query(cx, &input)?");
        let list_query = || query("ListQuery", "wire::list_query(cx, &input)?");

        let page = (format!("Page<{shown}>"), Some("page"));
        let item = (format!("Item<{shown}>"), Some("item"));
        let optional_item = (format!("Option<Item<{shown}>>"), Some("optional_item"));
        let nothing = ("()".to_owned(), None);
        let shows = stored.view.is_some();
        let (arguments, (result, reply)) = match stored.action {
            Action::List => (vec![list_query()], page),
            Action::Get => (vec![id(), item_query()], item),
            Action::Create | Action::CreateEach => (vec![data()], item),
            Action::Update | Action::Replace | Action::CreateInToMany => (vec![id(), data()], item),
            Action::Delete => (vec![id()], if shows { item } else { nothing }),
            Action::GetToOne => (vec![id(), item_query()], optional_item),
            Action::SetToOne => (vec![id(), target()], optional_item),
            Action::ClearToOne => (vec![id()], optional_item),
            Action::ListToMany => (vec![id(), list_query()], page),
            Action::AddToMany | Action::ReplaceToMany | Action::RemoveFromToMany => match shows {
                true => (vec![id(), targets(), list_query()], page),
                false => (vec![id(), targets()], nothing),
            },
        };
        Signature {
            arguments,
            result,
            reply,
            work: work(stored, &field, scope),
        }
    }
}

/// The runtime's `wire::by_default` makes the same calls, for an operation without generated code.
fn work(stored: &Stored, field: &str, scope: &mut Scope<'_>) -> String {
    let resource = scope.print(&stored.resource);
    let view = scope.print(&stored.view.unwrap_or(stored.subject().detail));
    let relationship = stored.relationship.map(|field| scope.print(&field));
    let member = format!("{resource}, id, {}", relationship.unwrap_or_default());
    let call = |function: &str, arguments: &[&str]| {
        format!("store::{function}(cx, {}).await", arguments.join(", "))
    };
    let delete = call("delete", &[&resource, "id"]);
    let list_members = call("list_to_many", &[&member, &view, "query"]);
    let change = |change: &str| {
        let change = call("change_to_many", &[&member, change, "targets"]);
        match stored.view {
            Some(_) => format!("{change}?; {list_members}"),
            None => change,
        }
    };
    match stored.action {
        Action::List => call("list", &[&view, "query"]),
        Action::Get => call("get", &[&view, "id", "query"]),
        Action::Create | Action::CreateEach => call("create", &[&view, "&data"]),
        Action::Update => call("update", &[&view, "id", "&data"]),
        Action::Replace => call("replace", &[&view, "id", "&data"]),
        Action::Delete if stored.view.is_some() => {
            let whole = format!("ItemQuery::<{field}>::default()");
            let get = call("get", &[&view, "id", &whole]);
            format!("let deleted = {get}?; {delete}?; Ok(deleted)")
        }
        Action::Delete => delete,
        Action::GetToOne => call("get_to_one", &[&member, &view, "query"]),
        Action::SetToOne => call("set_to_one", &[&member, &view, "target"]),
        Action::ClearToOne => call("set_to_one", &[&member, &view, "None"]),
        Action::ListToMany => list_members,
        Action::CreateInToMany => call("create_in_to_many", &[&member, &view, "&data"]),
        Action::AddToMany => change("Change::Add"),
        Action::ReplaceToMany => change("Change::Replace"),
        Action::RemoveFromToMany => change("Change::Remove"),
    }
}
