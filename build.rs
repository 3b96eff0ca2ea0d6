fn main() {
    // `include_dir!` embeds the templates, and does not tell Cargo when one is added or removed.
    println!("cargo::rerun-if-changed=templates");
}
