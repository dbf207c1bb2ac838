//! The CSV file that keeps the verdicts.

use std::fs::{self, File};
use std::path::Path;

use super::process::Limits;
use super::record::Record;
use super::solvers::Solver;
use crate::cli::Fallible;

/// The records so far. Each is on disk as soon as it is added, so that a run can be resumed.
pub struct Journal {
    pub records: Vec<Record>,
    writer: csv::Writer<File>,
}

impl Journal {
    /// The file that was there is kept as `*.previous.csv`.
    pub fn open(path: &Path, resume: bool, solvers: &[Solver], limits: &Limits) -> Fallible<Journal> {
        let mut kept = Vec::new();
        if path.exists() {
            if resume {
                kept =
                    read(path).map_err(|error| format!("cannot resume from {}: {error}", path.display()))?;
            }
            if !kept.iter().all(|record| record.is_comparable(solvers, limits)) {
                return Err(format!("cannot resume: {} has other limits or commands", path.display()).into());
            }
            fs::rename(path, path.with_extension("previous.csv"))?;
        }
        let mut journal = Journal { records: Vec::new(), writer: csv::Writer::from_path(path)? };
        kept.into_iter().try_for_each(|record| journal.add(record))?;
        Ok(journal)
    }

    pub fn add(&mut self, record: Record) -> Fallible<()> {
        self.writer.serialize(&record)?;
        self.writer.flush()?;
        self.records.push(record);
        Ok(())
    }
}

fn read(path: &Path) -> Fallible<Vec<Record>> {
    let text = fs::read(path)?;
    // A run that was killed may have left half a row.
    let whole_rows = text.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    Ok(csv::Reader::from_reader(&text[..whole_rows]).deserialize().collect::<Result<_, _>>()?)
}
