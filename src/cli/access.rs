//! `eads-gen access`: print who may do what, and by which routes each guarded member is reached.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;

use super::output::Format;
use super::{Outcome, output, pipeline};
use crate::diagnostic::excerpt::printable;
use crate::model::resources::Edition;
use crate::model::resources::access::Manner;
use crate::policy::{Entry, GuardedMember, Permission, Review, Route};
use crate::profile::Profile;

#[derive(clap::Args)]
pub struct Args {
    /// The OpenAPI document; `-` is standard input
    spec: PathBuf,
    #[arg(long, default_value = "text")]
    format: Format,
    /// The guideline to follow [default: that of an eads.toml around SPEC, or eads]
    #[arg(long)]
    profile: Option<Profile>,
    /// The set of defaults: 1 or 2 [default: that of an eads.toml around SPEC, or 2]
    #[arg(long, value_name = "N")]
    edition: Option<Edition>,
}

pub fn run(args: Args) -> Result<Outcome> {
    let document = pipeline::load(&args.spec)?;
    let settings = pipeline::for_reading(&args.spec, args.profile, args.edition)?;
    let Some(accepted) = pipeline::review_to(pipeline::REVIEW, &document, &settings)? else {
        return Ok(Outcome::Findings);
    };
    accepted.warn(&[])?;
    let review = Review::of(&document, &accepted.resources);
    let mut out = output::stdout();
    match args.format {
        Format::Text => {
            (lines(&review).iter()).try_for_each(|it| writeln!(out, "{}", printable(it)))?
        }
        Format::Json => writeln!(out, "{}", serde_json::to_string_pretty(&review)?)?,
    }
    out.flush()?;
    Ok(Outcome::Success)
}

fn lines(review: &Review) -> Vec<String> {
    let mut lines = Vec::from_iter(review.resources.iter().flat_map(of_resource));
    if !review.handwritten.is_empty() {
        lines
            .push("Written by hand, and guarded only where the handler uses the store:".to_owned());
        lines.extend(review.handwritten.iter().map(|it| format!("  {it}")));
        lines.push(String::new());
    }
    lines.push("A caller must also meet the `security` of each operation.".to_owned());
    lines
}

fn of_resource(entry: &Entry) -> Vec<String> {
    let mut lines = vec![format!("{}  {}", entry.name, entry.path)];
    let under = |parent| format!("  under   {parent}, which the caller must be able to read");
    lines.extend(entry.parent.iter().map(under));
    for (action, permission) in [
        ("read", &entry.read),
        ("create", &entry.create),
        ("update", &entry.update),
        ("delete", &entry.delete),
    ] {
        lines.push(format!(
            "  {action:8}{}",
            who(permission, "every caller (no rule)")
        ));
    }
    for member in &entry.members {
        lines.push(format!("  {}.{}", entry.name, member.name));
        lines.extend(of_member(member).map(|(label, text)| format!("    {label:10}{text}")));
    }
    lines.push(String::new());
    lines
}

fn of_member(member: &GuardedMember) -> impl Iterator<Item = (&str, String)> {
    let rules = [("read", &member.read), ("write", &member.write)];
    let rules = rules.map(|(action, it)| (action, who(it, "whoever may read the row").to_owned()));
    let set = (member.set.iter()).map(|claim| ("set", format!("from {claim}, on a create")));
    let groups = member.routes.chunk_by(|one, next| one.how == next.how);
    let routes = groups.flat_map(move |group| {
        group.iter().enumerate().map(move |(index, route)| {
            let label = if index == 0 { label(route.how) } else { "" };
            let Route {
                operation, path, ..
            } = route;
            match *path == member.name {
                true => (label, operation.clone()),
                false => (label, format!("{operation}, as {path}")),
            }
        })
    });
    rules.into_iter().chain(set).chain(routes)
}

fn label(manner: Manner) -> &'static str {
    match manner {
        Manner::Shown => "shown by",
        Manner::Selected => "fields of",
        Manner::Filtered => "filters",
        Manner::Searched => "searches",
        Manner::Sorted => "sorts",
        Manner::Written => "sent to",
    }
}

fn who<'p>(permission: &'p Permission, without_rule: &'p str) -> &'p str {
    match (permission.rule.as_deref(), permission.stated) {
        (None, _) => without_rule,
        (Some("true"), _) => "every caller",
        (Some("false"), true) => "nobody",
        (_, false) => "nobody (no rule)",
        (Some(rule), true) => rule,
    }
}
