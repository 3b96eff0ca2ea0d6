//! `eads-gen explain`: lists the lint rules, or explains one.

use std::io::Write;

use anyhow::{Context, Result};

use super::{Outcome, output};
use crate::lint::{reference, rules};
use crate::profile::Profile;

#[derive(clap::Args)]
pub struct Args {
    /// The rule to explain; without one, all are listed
    rule: Option<String>,
    /// List only the rules that run under this profile
    #[arg(long, value_name = "P")]
    profile: Option<Profile>,
    /// Print the whole rule reference as Markdown
    #[arg(long, conflicts_with = "rule")]
    markdown: bool,
}

pub fn run(args: Args) -> Result<Outcome> {
    let text = match &args.rule {
        Some(name) => {
            let rule = rules::named(name)
                .with_context(|| format!("there is no rule `{name}`; {}", rules::suggest(name)))?;
            format!("# {name}\n\n{}", reference::describe(rule))
        }
        None if args.markdown => reference::page(args.profile),
        None => reference::list(args.profile),
    };
    let mut out = output::stdout();
    out.write_all(text.as_bytes())?;
    out.flush()?;
    Ok(Outcome::Success)
}
