//! The SMT-LIB language, through the library.

mod by_zero;
mod cases;
mod clients;
mod commands;
mod enclosed;
mod encodings;
mod errors;
mod extended;
mod fields;
mod limits;
mod objectives;
mod quantifiers;
mod terms;
mod transcendental;
mod whole;

use eqcad::smtlib::Session;

/// Declarations that most tables share. They end with a line break, so a row's text is line 2.
const PRELUDE: &str =
    "(declare-const x Real) (declare-const y Real) (declare-const p Bool) (declare-const q Bool)\n";

/// The responses to a script, on one line.
fn run(script: impl AsRef<[u8]>) -> String {
    let mut output = Vec::new();
    Session::default().run(script.as_ref(), &mut output).unwrap();
    String::from_utf8(output).unwrap().lines().map(str::trim).collect::<Vec<_>>().join(" ")
}

/// Checks the responses to each script, run after `prelude`, and reports every row that differs.
#[track_caller]
fn check(prelude: &str, table: &[(&str, &str)]) {
    let differences = table.iter().filter_map(|(script, expected)| {
        let found = run(format!("{prelude}{script}"));
        (found != *expected).then(|| format!("{script}\n  expected {expected}\n  found    {found}\n"))
    });
    let differences = String::from_iter(differences);
    assert!(differences.is_empty(), "\n{differences}");
}
