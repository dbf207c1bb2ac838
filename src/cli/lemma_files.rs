//! The files that `--dump-lemmas` writes.

use std::fs;
use std::path::Path;

use super::Fallible;

/// Lemma files are named after the script, so that many scripts can share a folder.
pub struct LemmaFiles<'a> {
    folder: &'a Path,
    stem: String,
    count: usize,
}

impl<'a> LemmaFiles<'a> {
    pub fn new(folder: &'a Path, script: Option<&Path>) -> Fallible<Self> {
        fs::create_dir_all(folder).map_err(|error| format!("cannot create {}: {error}", folder.display()))?;
        let stem = script.and_then(Path::file_stem).map_or("lemma".into(), |stem| stem.to_string_lossy());
        Ok(LemmaFiles { folder, stem: stem.into_owned(), count: 0 })
    }

    pub fn write(&mut self, lemma: &str) -> Fallible<()> {
        self.count += 1;
        let path = self.folder.join(format!("{}-{:06}.smt2", self.stem, self.count));
        Ok(fs::write(&path, lemma).map_err(|error| format!("cannot write {}: {error}", path.display()))?)
    }
}
