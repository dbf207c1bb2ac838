//! Checks a certificate of unsatisfiability, or a model, against an SMT-LIB script. `docs/certificates.md`
//! specifies the format and lists what is trusted.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod algebra;
mod certificate;
mod model;
mod problem;
mod rules;
mod text;
mod worker;

use certificate::Certificate;
use problem::Problem;
use text::Expr;

/// The error says what is wrong, and where.
type Checked<T> = Result<T, String>;

fn require(condition: bool, fault: &str) -> Checked<()> {
    if condition { Ok(()) } else { Err(fault.to_owned()) }
}

/// What valid evidence shows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shown {
    /// The script's first check has a model.
    Sat,
    /// These checks, counted from 1, have none.
    Unsat(Vec<usize>),
}

/// Follows a script as it grows, and confirms refutations of its checks. Each command is read once.
///
/// ```
/// let mut checker = eqcad_check::Checker::new();
/// checker.read("(check-sat) (assert fal");
/// checker.read("se) (check-sat)");
/// let certificate = "(eqcad-certificate 1 (check 2) (and 1) (assume 1 (-1)) (gate 2 (1) 1) (resolve 3 () 1 2))";
/// assert!(checker.confirm_refutation(1, certificate, &|| false).is_err());
/// assert_eq!(checker.confirm_refutation(2, certificate, &|| false), Ok(()));
/// ```
#[derive(Default)]
pub struct Checker {
    problem: Problem,
}

impl Checker {
    /// A checker with an empty script.
    pub fn new() -> Checker {
        Checker::default()
    }

    /// Appends to the script. A piece may end anywhere, and may run ahead of the next check to be confirmed.
    pub fn read(&mut self, text: &str) {
        self.problem.append(text);
    }

    /// Confirms that `certificate` refutes the check with this number, counted from 1. Checks may be skipped or
    /// repeated, but the numbers must not fall.
    ///
    /// `stop` is called on the caller's thread, at the start and then every few milliseconds.
    ///
    /// # Errors
    /// As [`check`], and if the certificate is for another check, or `stop` returns true. Later calls still work.
    pub fn confirm_refutation(
        &mut self,
        check: usize,
        certificate: &str,
        stop: &(dyn Fn() -> bool + Sync),
    ) -> Result<(), String> {
        worker::run(stop, || {
            let evidence = text::parse(certificate)?;
            require(as_model(&evidence).is_none(), IS_MODEL)?;
            let [certificate] = &evidence[..] else { return Err("expected one certificate".to_owned()) };
            let certificate = Certificate::read(certificate)?;
            require(certificate.check == check, &refutes_another(check))?;
            certificate.verify(&mut self.problem)
        })
    }
}

/// Checks `evidence`, which is one model or one or more certificates, against the script `problem`.
///
/// # Errors
/// Names the first step that fails, or says why either text cannot be read.
pub fn check(problem: &str, evidence: &str) -> Result<Shown, String> {
    worker::run(&|| false, || {
        let evidence = text::parse(evidence)?;
        if let Some(definitions) = as_model(&evidence) {
            return model::check(problem, definitions).map(|()| Shown::Sat);
        }
        require(!evidence.is_empty(), "the certificate is empty")?;
        let mut certificates = evidence.iter().map(Certificate::read).collect::<Checked<Vec<_>>>()?;
        let checks = certificates.iter().map(|certificate| certificate.check).collect();
        certificates.sort_by_key(|certificate| certificate.check);
        let mut checker = Checker::new();
        checker.read(problem);
        certificates.iter().try_for_each(|certificate| certificate.verify(&mut checker.problem))?;
        Ok(Shown::Unsat(checks))
    })
}

/// As [`check`], but one of the certificates must refute the check with this number, counted from 1.
///
/// # Errors
/// As [`check`], and if the evidence is a model, or refutes only other checks.
pub fn check_refutation(problem: &str, evidence: &str, check: usize) -> Result<(), String> {
    match self::check(problem, evidence)? {
        Shown::Sat => Err(IS_MODEL.to_owned()),
        Shown::Unsat(checks) => require(checks.contains(&check), &refutes_another(check)),
    }
}

const IS_MODEL: &str = "the evidence is a model, and no refutation";

fn refutes_another(check: usize) -> String {
    format!("the evidence is no refutation of check {check}")
}

/// The definitions, if the evidence is a model.
fn as_model<'e, 'a>(evidence: &'e [Expr<'a>]) -> Option<&'e [Expr<'a>]> {
    match evidence {
        [Expr::Word("sat"), Expr::List(definitions)] => Some(definitions),
        [Expr::List(definitions)] if !matches!(definitions.first(), Some(Expr::Word(_))) => Some(definitions),
        _ => None,
    }
}
