//! Division by zero under quantifiers, where `n / 0` is one function that is chosen outside them all.

use crate::run;

/// 1 or 2, depending on the bound `x`. Dividing by it keeps the `ite` from being lifted.
const CHOICE: &str = "(ite (exists ((y Real)) (and (= y x) (> (/ y 0) 0))) 1 2)";

/// Holds just if `n / 0` is positive exactly for positive `n`.
fn axiom() -> String {
    format!("(forall ((x Real)) (= (> x 0) (= 1 (/ 1 {CHOICE}))))")
}

#[test]
fn a_choice_whose_condition_divides_by_zero_stays_under_its_quantifier() {
    let axiom = axiom();
    assert!(matches!(&run(format!("(assert {axiom}) (check-sat)"))[..], "sat" | "unknown"));
    let named = "(set-option :produce-unsat-cores true) (declare-const t Real)";
    let core = format!("{named} (assert (! {axiom} :named a)) (assert (! (< (* t t) 0) :named b))");
    assert_eq!(run(core + "(check-sat) (get-unsat-core)"), "unsat (b)");
    let least =
        format!("(declare-const t Real) (assert (>= t 0)) (assert (or (>= t 5) {axiom})) (minimize t)");
    let least = run(least + "(check-sat) (get-objectives)");
    assert!(least.starts_with("unknown") || least == "sat (objectives (t 0.0) )", "{least}");
    assert!(run(format!("(get-qe {axiom})")).contains("divided by zero"));
}

#[test]
fn a_boolean_or_a_numerator_carries_the_dependence_too() {
    let by_boolean = "(ite (exists ((y Real)) (and (= y (ite b 1 2)) (> (/ y 0) 0))) 1 2)";
    for axiom in [
        format!("(forall ((b Bool)) (= b (= 1 (/ 1 {by_boolean}))))"),
        format!("(forall ((x Real)) (= (> x 0) (= 1 (/ {CHOICE} (- x x)))))"),
        format!("(forall ((x Real)) (= (> x 0) (= 1 (^ {CHOICE} 0.5))))"),
    ] {
        assert!(matches!(&run(format!("(assert {axiom}) (check-sat)"))[..], "sat" | "unknown"), "{axiom}");
    }
}

#[test]
fn a_long_table_is_read_under_a_quantifier() {
    let table = String::from_iter((0..5000).map(|key| format!("(assert (= (/ {key} 0) 1))")));
    let [inside, outside] =
        [1, 5000].map(|key| format!("(eval (exists ((x Real)) (and (= x {key}) (> (/ x 0) 0))))"));
    assert_eq!(run(format!("{table} (check-sat) {inside} {outside}")), "sat true false");
}
