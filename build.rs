//! Gathers the source of the support crates, without their tests, for eads-gen to embed.
//!
//! Each crate says where it is, so this works in a checkout and among packaged archives alike.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Each crate with its folder in a project, whose manifest names `runtime` and `conformance`.
const CRATES: [(&str, &str); 4] = [
    ("conformance", "conformance"),
    ("model", "runtime/model"),
    ("runtime", "runtime"),
    ("schema", "runtime/schema"),
];

fn main() -> io::Result<()> {
    // `include_dir!` does not tell Cargo when a file is added or removed.
    println!("cargo::rerun-if-changed=templates");

    let out = folder_in("OUT_DIR").join("support");
    if out.exists() {
        fs::remove_dir_all(&out)?;
    }
    for (name, place) in CRATES {
        let root = folder_in(&format!("DEP_EADS_{}_ROOT", name.to_uppercase()));
        // Packaging rewrites a manifest, and keeps the one that was written.
        let original = root.join("Cargo.toml.orig");
        let manifest = match original.exists() {
            true => original,
            false => root.join("Cargo.toml"),
        };
        println!("cargo::rerun-if-changed={}", manifest.display());
        println!("cargo::rerun-if-changed={}", root.join("src").display());
        copy_source(&root.join("src"), &out.join(place).join("src"))?;
        let manifest = manifest_at(place, &fs::read_to_string(manifest)?);
        fs::write(out.join(place).join("Cargo.toml"), manifest)?;
    }
    Ok(())
}

fn folder_in(variable: &str) -> PathBuf {
    (env::var_os(variable).unwrap_or_else(|| panic!("Cargo did not set {variable}"))).into()
}

/// A manifest as it reads in the folder `place` of a project.
fn manifest_at(place: &str, manifest: &str) -> String {
    let lines = (manifest.lines())
        .take_while(|line| *line != "[dev-dependencies]")
        .map(|line| match line.starts_with("links = ") {
            true => "publish = false",
            false => line,
        });
    let mut manifest = lines.collect::<Vec<_>>().join("\n").trim_end().to_owned() + "\n";
    let up = "../".repeat(place.split('/').count());
    for (name, other) in CRATES {
        manifest = manifest.replace(&format!("\"../{name}\""), &format!("\"{up}{other}\""));
    }
    manifest
}

fn copy_source(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let (path, copy) = (entry.path(), to.join(entry.file_name()));
        if (path.file_stem()).is_some_and(|stem| stem == "tests" || stem == "testing") {
            continue;
        }
        match path.is_dir() {
            true => copy_source(&path, &copy)?,
            false => fs::write(copy, without_tests(&fs::read_to_string(path)?))?,
        }
    }
    Ok(())
}

/// Drops the declarations of test modules, and an inline one, which is the last item of its file.
fn without_tests(source: &str) -> String {
    let mut kept = Vec::new();
    let mut lines = source.lines();
    while let Some(line) = lines.next() {
        let is_marked = line.trim_start() == "#[cfg(test)]";
        let is_one_line = || lines.clone().next().is_some_and(|it| it.ends_with(';'));
        if !is_marked || (line.starts_with(' ') && !is_one_line()) {
            kept.push(line);
        } else if !lines.next().is_some_and(|item| item.ends_with(';')) {
            break;
        } else if kept.last() == Some(&"") && lines.clone().next() == Some("") {
            kept.pop();
        }
    }
    kept.join("\n").trim_end().to_owned() + "\n"
}
