//! Very large input works, and past a limit the error says which.

use crate::{PRELUDE, run};

const DEPTH: usize = 200_000;

fn nest(open: &str, inner: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), ")".repeat(depth))
}

#[test]
fn terms_nest_deeply() {
    let sum = nest("(+ 1 ", "x", DEPTH);
    assert_eq!(
        run(format!("{PRELUDE}(assert (= {sum} 0)) (check-sat) (get-value (x))")),
        "sat ((x (- 200000.0)))"
    );
    let lets = nest("(let ((p (not p))) ", "p", DEPTH);
    assert_eq!(
        run(format!("{PRELUDE}(assert {lets}) (check-sat) (get-value ({lets}))")),
        format!("sat (({lets} true))")
    );
    let connectives = nest("(and p (or q ", "(> x x)", DEPTH / 2) + &")".repeat(DEPTH / 2);
    assert_eq!(run(format!("{PRELUDE}(assert {connectives}) (assert (not q)) (check-sat)")), "unsat");
}

#[test]
fn numerals_are_long() {
    let digits = "7".repeat(100_000);
    let found = run(format!("{PRELUDE}(assert (= x {digits})) (check-sat) (get-value (x))"));
    assert!(found == format!("sat ((x {digits}.0))"));
}

#[test]
fn chains_that_double_a_term_stay_shared() {
    let lets = nest("(let ((x (+ x x))) ", "(> x 1)", 300);
    assert_eq!(run(format!("{PRELUDE}(assert {lets}) (assert (< x 0)) (check-sat)")), "unsat");
    let define = |n| format!("(define-fun f{} ((a Real)) Real (+ (f{n} a) (f{n} a)))", n + 1);
    let functions: String = (0..300).map(define).collect();
    let script = format!(
        "{PRELUDE}(define-fun f0 ((a Real)) Real a) {functions} (assert (< (f300 x) 0 x)) (check-sat)"
    );
    assert_eq!(run(script), "unsat");
}

#[test]
fn a_chain_of_definitions_takes_linear_space() {
    let define = |n| format!("(define-fun f{} ((a Real) (b Real)) Real (+ b (f{n} a b)))", n + 1);
    let functions: String = (0..20_000).map(define).collect();
    let script = format!(
        "{PRELUDE}(define-fun f0 ((a Real) (b Real)) Real a) {functions} \
         (define-fun swapped ((a Real) (b Real)) Real (f20000 b a)) \
         (assert (= (swapped 2 x) 0)) (check-sat) (get-value (x))"
    );
    assert_eq!(run(script), "sat ((x (- 40000.0)))");
}

#[test]
fn past_a_limit_the_command_is_rejected_and_the_session_goes_on() {
    let table = [
        (nest("(", "", 4_000_001), "nesting is deeper than the limit"),
        (format!("(> x {})", "9".repeat(700_000)), "longer than the limit"),
        (nest("(let ((x (* x x))) ", "(> x 0)", 40), "degree is above the limit"),
        ("(> (^ x 99999999999) 0)".to_owned(), "degree is above the limit"),
        (format!("(let ((x 3)) {})", nest("(let ((x (* x x))) ", "(> x y)", 40)), "longer than the limit"),
    ];
    for (formula, cause) in table {
        let found = run(format!("{PRELUDE}(push 1) (assert {formula}) (pop 1) (check-sat)"));
        assert!(found.contains(cause) && found.ends_with("\") sat"), "{found}");
    }
}

#[test]
fn a_step_limit_ends_one_check_and_can_be_lifted() {
    let script = format!(
        "{PRELUDE}(assert (= (+ (* x x) (* y y)) 1)) (assert (> (* x y) 0.5)) \
         (set-option :reproducible-resource-limit 1) (check-sat) (get-info :reason-unknown) \
         (set-option :reproducible-resource-limit 0) (check-sat)"
    );
    assert_eq!(run(script), "unknown (:reason-unknown resourceout) unsat");
}
