//! Refutations of one given check: `Checker`, `check_refutation` and `--unsat`.

use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};

use eqcad_check::{Checker, Shown, check, check_refutation};

const SCOPES: &str = include_str!("stored/scopes.smt2");
const CERTIFICATES: &str = include_str!("stored/scopes.cert");

fn of_false(check: usize) -> String {
    include_str!("refused/false.cert").replace("(check 1)", &format!("(check {check})"))
}

/// Those of the checks 2 and 4.
fn certificates() -> (&'static str, &'static str) {
    CERTIFICATES.split_at(CERTIFICATES.rfind("(eqcad-certificate").unwrap())
}

fn having_read(script: &str) -> Checker {
    let mut checker = Checker::new();
    checker.read(script);
    checker
}

fn never() -> bool {
    false
}

fn after(calls: usize) -> impl Fn() -> bool + Sync {
    let count = AtomicUsize::new(0);
    move || count.fetch_add(1, Ordering::Relaxed) >= calls
}

/// Each function calls the one before it twice, with these arguments.
fn doubling(levels: usize, [first, second]: [&str; 2]) -> String {
    let level = |n| format!("(define-fun f{} ((a Real)) Real (+ (f{n} {first}) (f{n} {second})))", n + 1);
    format!(
        "(declare-const x Real) (define-fun f0 ((a Real)) Real a) {}",
        String::from_iter((0..levels).map(level))
    )
}

#[test]
fn pieces_may_end_anywhere() {
    let script = format!("; a comment\r\n(echo \"a\"\"b\") (set-info :a |b c|) {SCOPES}");
    let (second, fourth) = certificates();
    for cut in 0..script.len() {
        let mut checker = having_read(&script[..cut]);
        let has_check = script[..cut].matches("(check-sat)").count() >= 2;
        assert_eq!(checker.confirm_refutation(2, second, &never).is_ok(), has_check, "{cut}");
        checker.read(&script[cut..]);
        assert_eq!(checker.confirm_refutation(2, second, &never), Ok(()), "{cut}");
        assert_eq!(checker.confirm_refutation(4, fourth, &never), Ok(()), "{cut}");
    }
}

#[test]
fn only_a_refutation_of_that_very_check_is_confirmed() {
    let (second, fourth) = certificates();
    let mut checker = having_read(SCOPES);
    let mut fault = |check, evidence: &str| checker.confirm_refutation(check, evidence, &never).unwrap_err();
    assert!(fault(1, "((define-fun x () Real 0.0) (define-fun y () Real 0.0))").contains("is a model"));
    assert!(fault(1, second).contains("no refutation of check 1"));
    assert!(fault(2, "").contains("one certificate"));
    assert!(fault(3, &second.replace("(check 2)", "(check 3)")).contains("no such assertion"));
    assert!(fault(2, second).contains("has been passed"));
    assert_eq!(checker.confirm_refutation(4, fourth, &never), Ok(()));
}

#[test]
fn premises_end_with_their_scope_or_check() {
    let round = "(push) (assert false) (check-sat) (pop) (assert true) (check-sat)
        (check-sat-assuming (false)) (assert true) (check-sat)";
    let mut checker = Checker::new();
    for check in 1..=400 {
        checker.read(if check % 4 == 1 { round } else { "" });
        assert_eq!(
            checker.confirm_refutation(check, &of_false(check), &never).is_ok(),
            check % 2 == 1,
            "{check}"
        );
    }
}

#[test]
fn a_refusal_holds_for_all_later_checks() {
    let mut checker = having_read("(assert false) (check-sat) (pop 1 2) (check-sat) (check-sat)");
    assert_eq!(checker.confirm_refutation(1, &of_false(1), &never), Ok(()));
    for check in [2, 3] {
        let fault = checker.confirm_refutation(check, &of_false(check), &never).unwrap_err();
        assert!(fault.starts_with("command 3 of the problem, (pop ...)"), "{fault}");
    }
}

#[test]
fn a_definition_is_expanded_once_for_the_same_arguments() {
    let script = doubling(200, ["a", "a"]) + "(assert (< (f200 x) (* 2 (f199 x)))) (check-sat)";
    assert_eq!(check_refutation(&script, &of_false(1), 1), Ok(()));
}

#[test]
fn a_stop_ends_long_work_and_later_calls_still_work() {
    let script = doubling(60, ["(* 2 a)", "(+ (* 2 a) 1)"])
        + "(push) (assert (> (f60 x) 0)) (check-sat) (pop) (check-sat) (assert false) (check-sat)";
    let stopped = Err("the checker was stopped".to_owned());
    let mut checker = having_read(&script);
    for calls in [0, 1, 5] {
        assert_eq!(checker.confirm_refutation(1, &of_false(1), &after(calls)), stopped);
    }
    assert!(checker.confirm_refutation(2, &of_false(2), &never).unwrap_err().contains("no such assertion"));
    assert_eq!(checker.confirm_refutation(3, &of_false(3), &never), Ok(()));
}

#[test]
fn a_command_that_is_stopped_is_read_again() {
    let commands = (0..20_000).map(|n| format!("(assert (or (! true :named a{n}) (< 1 2 3 4 5 6 7 8 9)))"));
    let mut checker = having_read(&(String::from_iter(commands) + "(assert (not a7)) (check-sat)"));
    let mut verdicts = (0..).map(|calls| checker.confirm_refutation(1, &of_false(1), &after(calls)));
    assert_eq!(
        verdicts.find(|verdict| !verdict.as_ref().is_err_and(|fault| fault.contains("stopped"))),
        Some(Ok(()))
    );
}

#[test]
fn one_certificate_among_several_may_be_demanded() {
    let (second, fourth) = certificates();
    assert_eq!(check(SCOPES, &[fourth, second, second].concat()), Ok(Shown::Unsat(vec![4, 2, 2])));
    for number in 0..=5 {
        assert_eq!(
            check_refutation(SCOPES, CERTIFICATES, number).is_ok(),
            matches!(number, 2 | 4),
            "{number}"
        );
    }
    assert_eq!(check("(check-sat)", "()"), Ok(Shown::Sat));
    assert!(check_refutation("(check-sat)", "()", 1).unwrap_err().contains("is a model"));
}

#[test]
fn the_program_takes_the_check_as_a_flag() {
    let run = |number: &str| {
        let output = Command::new(env!("CARGO_BIN_EXE_eqcad-check"))
            .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored"))
            .args(["--unsat", number, "scopes.smt2", "scopes.cert"])
            .output()
            .unwrap();
        (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };
    assert_eq!(run("4"), (0, "valid\ncheck 4 is unsat\n".to_owned()));
    assert_eq!(run("3"), (1, "invalid: the evidence is no refutation of check 3\n".to_owned()));
    assert_eq!(run("0"), (1, "--unsat takes the number of a check, counted from 1\n".to_owned()));
}
