//! A script that lacks an assertion gives no list, elimination or split of what is left.

use std::time::Instant;

use eqcad::Reason;
use eqcad::smtlib::{AlgebraicFormat, LoadError, Session, Settings};
use eqcad::solver::{Answer, Coverage, Error, Options};

/// Only x = 1 is a solution. Building the last assertion takes far more than a millisecond.
fn script() -> String {
    let chain =
        (1..=15).map(|level| format!("(define-fun f{level} ((a Real)) Real (f{0} (f{0} a)))", level - 1));
    let start = "(set-option :timeout 1) (declare-const x Real) (assert (= (* x x) 1)) (define-fun f0 ((a Real)) Real (+ a 1))";
    format!("{start} {} (assert (> (f15 x) 32768))", String::from_iter(chain))
}

#[test]
fn a_scripts_own_limit_does_not_stop_its_loading() {
    let mut session = Session::load(script().as_bytes()).unwrap();
    assert_eq!(session.whole().unwrap().assertions().len(), 2);
    assert!(session.solver().options().limits.time.is_some());
}

#[test]
fn the_callers_limit_ends_the_loading() {
    let mut options = Options::default();
    options.limits.deadline = Some(Instant::now());
    let mut session = Session::new(options, Settings::default());
    assert!(matches!(session.read(script().as_bytes()), Err(LoadError::Stopped(Reason::Timeout))));
}

#[test]
fn a_script_whose_loading_failed_is_not_whole() {
    let mut session = Session::default();
    assert!(
        session.read(&b"(declare-const x Real) (push) (assert (> x oops)) (pop) (assert false)"[..]).is_err()
    );
    session.run(&b"(pop)"[..], Vec::new()).unwrap();
    assert_eq!(session.whole().err(), Some(Error::MissingAssertion(Reason::Incomplete)));
    assert_eq!(session.solver_mut().check(), Answer::Unknown(Reason::Incomplete));
}

#[test]
fn every_question_about_all_solutions_sees_what_is_missing() {
    let rejected = "(declare-const x Real) (assert (= (* x x) 1)) (assert (> x undeclared))".to_owned();
    for (script, reason) in [(script(), Reason::Timeout), (rejected, Reason::Incomplete)] {
        let (mut session, mut output) = (Session::default(), Vec::new());
        session.run(format!("(push) {script} (set-option :timeout 0)").as_bytes(), Vec::new()).unwrap();
        let x = session.lookup("x").unwrap();
        let found = session.solver_mut().solutions(&[x]).unwrap();
        assert_eq!((found.list.len(), found.coverage), (0, Coverage::Incomplete(reason)));
        assert_eq!(session.solver_mut().check(), Answer::Unknown(reason));
        assert_eq!(session.subject(), Err(Error::MissingAssertion(reason)));
        assert_eq!(session.whole().err(), Some(Error::MissingAssertion(reason)));
        session.run(&b"(apply qe) (get-split ()) (pop)"[..], &mut output).unwrap();
        assert_eq!(String::from_utf8(output).unwrap().matches("an assertion is missing").count(), 2);
        assert!(session.whole().is_ok());
    }
}

#[test]
fn an_elimination_writes_numbers_in_the_form_that_is_asked_for() {
    let script = "(declare-const x Real) (get-qe (exists ((y Real)) (< x y (root-obj (- (^ x 2) 2) 2))))";
    let (mut settings, mut output) = (Settings::default(), Vec::new());
    settings.algebraic = AlgebraicFormat::RootObj;
    Session::new(Options::default(), settings).run(script.as_bytes(), &mut output).unwrap();
    let output = String::from_utf8(output).unwrap();
    assert!(output.contains("(root-obj (+ (^ x 2) (- 2)) 2)"), "{output}");
}

#[test]
fn a_decimal_in_an_elimination_is_marked_as_cut_off() {
    let script =
        "(set-option :pp.decimal true) (declare-const x Real) (get-qe (= x (root-obj (- (^ x 2) 2) 2)))";
    assert!(crate::run(script).contains(" 1.41421356237309504880?"));
}
