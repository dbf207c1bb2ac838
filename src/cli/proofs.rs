//! `--proof` and `--certify`: a certificate for each `unsat`, written down or checked.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::OnceLock;

use eqcad::smtlib::Session;
use eqcad::solver::Error;
use eqcad::{Reason, Watch};
use eqcad_check::Checker;

use super::Fallible;

#[derive(clap::Args)]
pub struct ProofArgs {
    /// Write a certificate for each unsat into this file, for eqcad-check
    #[arg(long, value_name = "OUT")]
    proof: Option<PathBuf>,
    /// Answer unsat only once the checker has accepted a certificate, and otherwise unknown
    #[arg(long)]
    certify: bool,
}

pub struct Proofs {
    file: Option<File>,
    /// With `--certify`, a checker that has the script as far as it has been read.
    checker: Option<Rc<RefCell<Checker>>>,
    /// Whether the checker might count the script's checks otherwise.
    pub has_malformed_command: bool,
    /// Whether a certificate that was to be written is missing.
    pub has_failed: bool,
}

/// Hands what it reads to a checker too.
struct Tee {
    input: Box<dyn Read>,
    checker: Rc<RefCell<Checker>>,
    /// The start of a character whose other bytes are still to come.
    unfinished: Vec<u8>,
}

impl Read for Tee {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        let mut bytes = std::mem::take(&mut self.unfinished);
        bytes.extend(&buffer[..length]);
        let tail = bytes.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len());
        self.unfinished = bytes.split_off(bytes.len() - tail);
        self.checker.borrow_mut().read(&String::from_utf8_lossy(&bytes));
        Ok(length)
    }
}

/// Why an `unsat` has no accepted certificate: the reason for `unknown`, and words for a person.
struct Failure(Reason, String);

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure(
            if let Error::Stopped(reason) = error { reason } else { Reason::Incomplete },
            error.to_string(),
        )
    }
}

impl Proofs {
    pub fn new(args: &ProofArgs, scripts: &[&Path]) -> Fallible<Proofs> {
        let create = |path: &PathBuf| {
            if scripts.len() > 1 {
                return Err("--proof takes one script".to_owned());
            }
            if path.exists()
                && scripts.iter().any(|script| script.canonicalize().ok() == path.canonicalize().ok())
            {
                return Err(format!("--proof would overwrite the script {}", path.display()));
            }
            File::create(path).map_err(|error| format!("cannot write {}: {error}", path.display()))
        };
        let file = args.proof.as_ref().map(create).transpose()?;
        Ok(Proofs {
            file,
            checker: args.certify.then(Rc::default),
            has_malformed_command: false,
            has_failed: false,
        })
    }

    /// The checker reads the script itself, and not what the solver made of it.
    pub fn watch(&mut self, input: Box<dyn Read>) -> Box<dyn Read> {
        self.has_malformed_command = false;
        let Some(checker) = &self.checker else { return input };
        checker.take();
        Box::new(Tee { input, checker: checker.clone(), unfinished: Vec::new() })
    }

    /// Follows up the response to a check.
    pub fn back(&mut self, session: &mut Session, response: &mut Vec<u8>) -> io::Result<()> {
        if response != b"unsat\n" || (self.file.is_none() && self.checker.is_none()) {
            return Ok(());
        }
        match (self.certificate(session), &mut self.file) {
            (Ok(certificate), Some(file)) => writeln!(file, "{certificate}"),
            (Ok(_), None) => Ok(()),
            (Err(Failure(reason, fault)), _) => {
                self.has_failed |= self.checker.is_none();
                if self.checker.is_some() {
                    session.withdraw_answer_for(reason);
                    *response = b"unknown\n".to_vec();
                }
                writeln!(io::stderr(), "eqcad: unsat is not certified: {fault}")
            }
        }
    }

    /// With `--certify`, the checker has confirmed that it refutes the session's last check.
    fn certificate(&self, session: &Session) -> Result<String, Failure> {
        let certificate = session.certificate()?;
        let Some(checker) = &self.checker else { return Ok(certificate) };
        if self.has_malformed_command {
            let fault = "after a malformed command it is not clear which check is meant";
            return Err(Failure(Reason::Incomplete, fault.to_owned()));
        }
        let (watch, limit) = (Watch::new(&session.solver().options().limits), OnceLock::new());
        let stop = || watch.check().inspect_err(|&reason| _ = limit.set(reason)).is_err();
        let verdict = checker.borrow_mut().confirm_refutation(session.check_count(), &certificate, &stop);
        match (verdict, limit.into_inner()) {
            (Ok(()), _) => Ok(certificate),
            (Err(_), Some(reason)) => Err(Error::Stopped(reason).into()),
            (Err(fault), None) => {
                Err(Failure(Reason::Incomplete, format!("the checker rejects the certificate: {fault}")))
            }
        }
    }
}
