//! `eads-gen init`: writes a conforming document from a shorthand.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};

use super::pipeline::shell_word;
use super::{Outcome, lint, output};
use crate::document::Document;
use crate::init::{self, Syntax};
use crate::lint::likeliest_profile;
use crate::profile::Profile;
use crate::project::settings::Settings;

const SHORTHAND: &str = "\
Each resource is one argument: its name, and then its members as name:type.
A type is string, integer, number, boolean, date, datetime, enum(a,b), a resource's
name for a to-one, or [Name] for a to-many. After it, ! means required and ? nullable.

Example:
  eads-gen init --out api.yaml 'Maker name:string!' 'Widget size:number? maker:Maker'";

#[derive(clap::Args)]
#[command(after_help = SHORTHAND)]
pub struct Args {
    /// The file to write: JSON if its name ends in .json, and otherwise YAML
    #[arg(long, value_name = "FILE")]
    out: PathBuf,

    /// The guideline to follow [default: that of the file or of its project, or else eads]
    #[arg(long, value_name = "P")]
    profile: Option<Profile>,

    /// Add the resources to the document that FILE holds
    #[arg(long)]
    append: bool,

    /// A resource, such as 'Name member:type member:type'
    #[arg(required = true, value_name = "RESOURCE")]
    resources: Vec<String>,
}

pub fn run(args: Args) -> Result<Outcome> {
    let (profile, made) = if args.append {
        append(&args)?
    } else {
        create(&args)?
    };
    for note in &made.notes {
        writeln!(output::stderr(), "{}: {note}", output::NOTE)?;
    }
    let (file, collections) = (args.out.display(), made.collections.join(", "));
    let mut out = output::stdout();
    if args.append {
        writeln!(out, "Added {collections} to {file}.")?;
    } else {
        writeln!(out, "Wrote {file}, with {collections}.")?;
        let flag = (profile != Profile::default()).then(|| format!(" --profile {profile}"));
        let spec = shell_word(&args.out.to_string_lossy());
        writeln!(
            out,
            "\nNext:\n  eads-gen new --spec {spec}{}",
            flag.unwrap_or_default()
        )?;
    }
    out.flush()?;
    Ok(Outcome::Success)
}

fn create(args: &Args) -> Result<(Profile, init::Summary)> {
    let profile = args
        .profile
        .map_or_else(|| project_profile(&args.out), Ok)?;
    let name = args.out.file_stem().unwrap_or_default().to_string_lossy();
    let is_json = args
        .out
        .extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("json"));
    let syntax = if is_json { Syntax::Json } else { Syntax::Yaml };
    let (text, made) = init::create(&name, profile, syntax, &args.resources)?;
    write_new(&args.out, &text)?;
    Ok((profile, made))
}

fn append(args: &Args) -> Result<(Profile, init::Summary)> {
    let before = Document::load(&args.out)?;
    let profile = args.profile.or_else(|| likeliest_profile(&before));
    let profile = profile.map_or_else(|| project_profile(&args.out), Ok)?;
    let (after, made) = init::append(&before, profile, &args.resources)?;
    lint::save(&before, &after)?;
    Ok((profile, made))
}

fn project_profile(file: &Path) -> Result<Profile> {
    Ok(Settings::governing(file)?.profile)
}

/// Never replaces a file, and leaves no part of one behind.
fn write_new(path: &Path, text: &str) -> Result<()> {
    let cannot = || format!("cannot write {}", path.display());
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).with_context(cannot)?;
    }
    let mut file = File::create_new(path).map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => anyhow!(
            "{} already exists; add to it with `--append`, or choose another `--out`",
            path.display()
        ),
        _ => anyhow!(error).context(cannot()),
    })?;
    let written = file
        .write_all(text.as_bytes())
        .and_then(|()| file.sync_all());
    // The failure to write is the one to report.
    written
        .inspect_err(|_| _ = fs::remove_file(path))
        .with_context(cannot)
}
