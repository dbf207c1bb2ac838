//! Finds the benchmark files, and names each and its family.

use std::collections::HashSet;
use std::path::{self, Path, PathBuf};
use std::{fs, io};

use super::about;
use crate::cli::Fallible;

pub struct Benchmark {
    pub path: PathBuf,
    /// The path from the root.
    pub name: String,
    /// The subfolder of the root that holds the file, or else the root's own name.
    pub family: String,
}

/// Without a `root`, the deepest folder that holds everything named serves as one.
pub fn collect(paths: &[PathBuf], root: Option<&Path>) -> Fallible<Vec<Benchmark>> {
    let mut files = Vec::new();
    let (mut folders, mut searched) = (Vec::new(), Vec::new());
    for given in paths {
        let unreadable = |error| about("read", given.display(), &error);
        let path = path::absolute(given)?;
        let parent = path.parent().unwrap_or(&path);
        if path.is_dir() {
            search(&path, &mut files, &mut HashSet::new()).map_err(unreadable)?;
            folders.push(path.clone());
            searched.push(path);
        } else if is_script(&path) {
            folders.push(parent.to_owned());
            files.push(path);
        } else {
            let list = fs::read_to_string(&path).map_err(unreadable)?;
            for entry in entries(&list) {
                let file = path::absolute(root.unwrap_or(parent).join(entry))?;
                folders.extend(file.parent().map(Path::to_owned));
                files.push(file);
            }
        }
    }
    files.sort();
    files.dedup();
    if let Some(missing) = files.iter().find(|file| !file.is_file()) {
        return Err(format!("there is no file {}", missing.display()).into());
    }
    if files.is_empty() {
        return Err("found no .smt2 files".into());
    }
    let Some(root) = root else {
        let root = common_ancestor(&folders);
        return Ok(files.into_iter().map(|path| name(path, &root, &searched)).collect());
    };
    let root = path::absolute(root)?;
    Ok(files.into_iter().map(|path| name(path, &root, &[])).collect())
}

fn is_script(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "smt2")
}

/// `seen` keeps a link to an enclosing folder from leading round in circles.
fn search(folder: &Path, files: &mut Vec<PathBuf>, seen: &mut HashSet<PathBuf>) -> io::Result<()> {
    if !seen.insert(folder.canonicalize()?) {
        return Ok(());
    }
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            search(&path, files, seen)?;
        } else if is_script(&path) {
            files.push(path);
        }
    }
    Ok(())
}

/// A list may have comments, and may be a table with tabs whose first column is headed `file`.
fn entries(list: &str) -> impl Iterator<Item = &str> {
    let lines = list.trim_start_matches('\u{FEFF}').split(['\n', '\r']);
    let first_column = lines.filter_map(|line| line.split('\t').next()).map(str::trim);
    first_column.filter(|entry| !entry.is_empty() && !entry.starts_with('#') && *entry != "file")
}

fn common_ancestor(folders: &[PathBuf]) -> PathBuf {
    let mut candidates = folders.iter().take(1).flat_map(|first| first.ancestors());
    let shared = candidates.find(|candidate| folders.iter().all(|folder| folder.starts_with(candidate)));
    shared.map(Path::to_owned).unwrap_or_default()
}

/// Each of `families` that lies below the root is one family, however deep it lies.
fn name(path: PathBuf, root: &Path, families: &[PathBuf]) -> Benchmark {
    let relative = path.strip_prefix(root).unwrap_or(&path);
    let subfolder = relative.parent().and_then(|folder| folder.iter().next());
    let given = families.iter().find(|&folder| folder != root && path.starts_with(folder));
    let family = given
        .and_then(|folder| folder.file_name())
        .or(subfolder)
        .or(root.file_name())
        .unwrap_or(root.as_os_str())
        .to_string_lossy()
        .into_owned();
    Benchmark { name: relative.to_string_lossy().into_owned(), family, path }
}
