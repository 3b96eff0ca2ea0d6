//! Reading and writing whole folders.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// The bytes of each file, by its path below a folder.
pub type Files = BTreeMap<String, Vec<u8>>;

/// Every file below `root`; none if it does not exist.
pub fn files_under(root: &Path) -> Files {
    let mut files = Files::new();
    for entry in fs::read_dir(root).into_iter().flatten() {
        let entry = entry.unwrap();
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            let inner = files_under(&entry.path()).into_iter();
            files.extend(inner.map(|(path, bytes)| (format!("{name}/{path}"), bytes)));
        } else {
            files.insert(name, fs::read(entry.path()).unwrap());
        }
    }
    files
}

/// Writes a file, and the folders that it needs.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, contents).unwrap();
}

/// Replaces the first `from` in a file, and fails if there is none.
#[track_caller]
pub fn replace_once(path: &Path, from: &str, to: &str) {
    let text = fs::read_to_string(path).unwrap();
    assert!(text.contains(from), "{} lacks {from:?}", path.display());
    write(path, text.replacen(from, to, 1));
}
