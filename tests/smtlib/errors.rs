//! Bad input gets its position and cause, and leaves the session as it was.

use crate::{PRELUDE, check, run};

#[test]
fn a_fault_is_reported_with_its_column_and_cause() {
    let table = [
        ("(assert (> z 0))", 12, "unknown symbol z"),
        ("(assert |a \"b\"|)", 9, "unknown symbol |a \"\"b\"\"|"),
        ("(assert (f x))", 10, "unknown function f"),
        ("(assert (x 1))", 10, "x takes no arguments"),
        ("(assert not)", 9, "not needs arguments"),
        ("(assert x)", 9, "expected a term of sort Bool, found one of sort Real"),
        ("(assert (> x p))", 14, "in >: expected a term of sort Real"),
        ("(assert (not p q))", 10, "expected 1 argument(s), found 2"),
        ("(assert p q)", 1, "expected (assert TERM)"),
        ("(assert ())", 9, "expected a term"),
        ("(assert (> x 1e))", 14, "expected a number"),
        ("(assert (> x 1.2.3))", 14, "expected a number"),
        ("(assert (> x #xFF))", 14, "expected a number"),
        ("(assert (> x 1,5))", 15, "write decimals with '.'"),
        ("(assert (> x −3))", 14, "(U+2212): write the ASCII minus"),
        ("(assert (> |é|\u{A0}3))", 15, "(U+00A0): write an ordinary space"),
        ("(assert (> (^ x 0.000001) 0))", 13, "degree is above the limit"),
        ("(assert (let ((a p) (a q)) a))", 22, "bound twice"),
        ("(assert (and (let ((a p)) a) a))", 30, "unknown symbol a"),
        ("(assert (! p :named x))", 21, "x is already declared"),
        (
            "(assert (forall ((z Real)) (! (> z 0) :named n)))",
            46,
            "a term inside a quantifier cannot be named",
        ),
        ("(assert (> (mod x p) 0))", 19, "in mod: expected a term of sort Real"),
        ("(declare-const n Reel)", 18, "unsupported sort Reel"),
        ("(declare-fun f Real Real)", 16, "a list of sorts"),
        ("(declare-const x Real)", 16, "x is already declared"),
        ("(declare-const + Real)", 16, "built in"),
        ("(define-fun f ((a Real)) Bool a)", 31, "sort Bool"),
        ("(define-fun f ((a Real)) Real (f a))", 32, "unknown function f"),
        ("(define-fun f ((a Bool)) Bool (! a :named n))", 43, "cannot be named"),
        ("(define-sort Real () Bool)", 14, "already defined"),
        ("(set-option :timeout soon)", 22, "expected a numeral"),
        ("(set-option :global-declarations true)", 13, "before any declaration"),
        ("(assert p) (set-option :produce-unsat-cores true)", 24, "before any assertion"),
        ("(pop 1)", 1, "cannot pop 1 scope(s) with 0 open"),
        ("(push 99999999999999999999)", 7, "too large"),
        ("(get-model)", 1, "there is no model"),
        ("(get-unsat-core)", 1, ":produce-unsat-cores"),
        ("(get-unsat-assumptions)", 1, "there is no core"),
        ("(get-info :reason-unknown)", 11, "did not answer unknown"),
        ("(declare-sort Real 0)", 15, "already defined"),
        ("(solve)", 2, "unknown command solve"),
        ("check-sat", 1, "expected '('"),
        ("\u{1B}[32m", 1, "colour codes"),
        ("(push 1))", 9, "closes nothing"),
        ("(assert (and p (or q", 1, "with 3 ')' missing"),
        ("(echo \"open", 7, "ends inside this string"),
        ("(assert |open", 9, "ends inside this quoted symbol"),
    ];
    for (script, column, cause) in table {
        let found = run(format!("{PRELUDE}{script}"));
        let is_placed = found.starts_with(&format!("(error \"2:{column}: ")) && found.ends_with("\")");
        assert!(
            is_placed && found.contains(cause) && found.matches("(error").count() == 1,
            "{script}: {found}"
        );
    }
}

#[test]
fn a_rejected_command_changes_nothing() {
    check(
        PRELUDE,
        &[
            (
                "(define-const c Bool (and (! p :named a) z)) (declare-const a Real) \
                 (declare-const c Real) (check-sat)",
                "(error \"2:42: unknown symbol z\") sat",
            ),
            (
                "(assert (= x 1)) (check-sat) (get-value (z)) (get-value (x))",
                "sat (error \"2:42: unknown symbol z\") ((x 1.0))",
            ),
            (
                "(push 1) (assert false) (pop 2) (check-sat)",
                "(error \"2:25: cannot pop 2 scope(s) with 1 open\") unsat",
            ),
        ],
    );
}

#[test]
fn checks_answer_unknown_until_a_rejected_assertion_is_popped() {
    for rejected in
        ["(assert z)", "(assert (> x −1))", "(assert)", "assert p", "(declare-const z Real (assert p))"]
    {
        let script = format!(
            "{PRELUDE}(check-sat) (push 1) {rejected} (push 1) (check-sat) (pop 1) (check-sat-assuming (p)) \
             (get-info :reason-unknown) (pop 1) (check-sat)"
        );
        let found = run(script);
        assert!(
            found.ends_with("\") unknown unknown (:reason-unknown incomplete) sat"),
            "{rejected}: {found}"
        );
    }
    assert!(run("(assert z) (check-sat) (reset-assertions) (check-sat)").ends_with("unknown sat"));
    assert!(run("(check-sat) (assert z) (check-sat) (get-model)").contains("there is no model"));
}

#[test]
fn a_script_cut_off_anywhere_is_never_answered_from_half_an_assertion() {
    let script =
        "(declare-const |a b| Real) ; note\n(assert (! (< (* |a b| |a b|) 0.0) :named n)) (echo \"x\")";
    let (start, end) = (script.find("(assert").unwrap() + "(assert".len(), script.find(" (echo").unwrap());
    for cut in start..end {
        let found = run(format!("{}\n(check-sat)", &script[..cut]));
        assert!(found.starts_with("(error \"2:") && !found.ends_with("sat"), "{}: {found}", &script[..cut]);
    }
}
