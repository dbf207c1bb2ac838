//! The problem files of the repository get the answers that they state.

use std::fs;
use std::path::Path;

use eqcad::smtlib::{Session, Settings};
use eqcad::solver::Options;

/// Far more than any case needs, so that a slowdown fails the test rather than hanging it.
const STEPS: u64 = 2_000_000_000;

/// Runs the files in the subfolders of `folder`. Each states its answers on the line that starts with `marker`.
fn check_files(folder: &str, marker: &str) {
    let list =
        |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect::<Vec<_>>();
    let families = list(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let files = families.iter().filter(|family| family.is_dir()).flat_map(|family| list(family));
    let files: Vec<_> =
        files.filter(|file| file.extension().is_some_and(|extension| extension == "smt2")).collect();
    assert!(!files.is_empty());
    for file in files {
        let text = fs::read_to_string(&file).unwrap();
        let expected = text.lines().find_map(|line| line.strip_prefix(marker)).unwrap().trim_end_matches(')');
        let mut options = Options::default();
        options.limits.steps = Some(STEPS);
        let (mut session, mut output) = (Session::new(options, Settings::default()), Vec::new());
        session.run(text.as_bytes(), &mut output).unwrap();
        let output = String::from_utf8(output).unwrap();
        let answers: Vec<_> =
            output.lines().filter(|line| matches!(*line, "sat" | "unsat" | "unknown")).collect();
        assert_eq!((answers.join(" ").as_str(), session.error_count()), (expected, 0), "{}", file.display());
    }
}

#[test]
fn cases_from_the_paper_and_from_users() {
    check_files("tests/cases", "; expected: ");
}

#[test]
fn the_small_benchmarks() {
    check_files("smtlib-benchmarks", "(set-info :status ");
}
