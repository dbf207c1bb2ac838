//! `eqcad-check [--unsat N] PROBLEM CERTIFICATE`

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use eqcad_check::Shown;

const USAGE: &str = "usage: eqcad-check [--unsat N] PROBLEM CERTIFICATE

Prints valid if the certificate, or a model in its place, fits the SMT-LIB script.

  --unsat N  Accept only a refutation of the script's check N, counted from 1";
const MAX_FILE_BYTES: u64 = 1 << 30;

fn read(path: &Path) -> Result<String, String> {
    let mut text = String::new();
    match File::open(path).and_then(|file| file.take(MAX_FILE_BYTES).read_to_string(&mut text)) {
        Ok(length) if (length as u64) < MAX_FILE_BYTES => Ok(text),
        Ok(_) => Err(format!("{} is larger than the limit of 1 GiB", path.display())),
        Err(error) => Err(format!("cannot read {}: {error}", path.display())),
    }
}

/// What to print on standard output, and on standard error.
fn run(arguments: &[OsString]) -> Result<(&'static str, String), String> {
    match arguments {
        [flag] if flag == "--help" || flag == "-h" => Ok((USAGE, String::new())),
        [flag, check, problem, evidence] if flag == "--unsat" => {
            let check = check.to_str().and_then(|check| check.parse().ok()).filter(|&check| check > 0);
            let check = check.ok_or("--unsat takes the number of a check, counted from 1")?;
            eqcad_check::check_refutation(&read(problem.as_ref())?, &read(evidence.as_ref())?, check)
                .map(|()| ("valid", format!("check {check} is unsat\n")))
                .map_err(|fault| format!("invalid: {fault}"))
        }
        [problem, evidence] if problem != "--unsat" => {
            match eqcad_check::check(&read(problem.as_ref())?, &read(evidence.as_ref())?) {
                Ok(Shown::Unsat(checks)) => {
                    Ok(("valid", checks.iter().map(|check| format!("check {check} is unsat\n")).collect()))
                }
                Ok(_) => Ok(("valid", "check 1 is sat\n".to_owned())),
                Err(fault) => Err(format!("invalid: {fault}")),
            }
        }
        _ => Err(USAGE.to_owned()),
    }
}

fn main() -> ExitCode {
    let outcome = run(&Vec::from_iter(std::env::args_os().skip(1)));
    // With a closed pipe, the exit code still tells.
    let _ = match &outcome {
        Ok((text, remark)) => {
            writeln!(io::stdout(), "{text}").and_then(|()| write!(io::stderr(), "{remark}"))
        }
        Err(fault) => writeln!(io::stderr(), "{fault}"),
    };
    if outcome.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
