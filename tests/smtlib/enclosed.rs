//! Roots that are known only by enclosures, where they meet later commands.

use crate::run;

const UNKNOWNS: &str = "(declare-const a Real) (declare-const b Real) (declare-const c Real)";
/// Has 19,683 complex solutions, so only Newton's method finds one.
const SYSTEM: &str = "(and (= (+ (^ a 27) (* b b c) (* c a)) 2) (= (+ (^ b 27) (* c c a) (* a b)) 3)
    (= (+ (^ c 27) (* a a b) (* b c)) 4))";
const STEPS: &str = "(set-option :reproducible-resource-limit 100000000)";

#[test]
fn no_later_check_inherits_a_root_that_it_does_not_need() {
    let later = "(declare-const y Real) (assert (< 0 y 5)) (check-sat) (get-model) (maximize y) (check-sat) (get-objectives)";
    for first in [
        format!("(push) {UNKNOWNS} (assert {SYSTEM}) (check-sat) (pop)"),
        format!("{UNKNOWNS} (push) (assert {SYSTEM}) (check-sat) (pop)"),
        format!("{UNKNOWNS} (check-sat-assuming ({SYSTEM}))"),
    ] {
        let output = run(format!("{STEPS} {first} {later}"));
        assert!(output.starts_with("sat sat ( (define-fun"), "{output}");
        assert!(output.ends_with("sat (objectives (y (+ 5.0 (* (- 1.0) epsilon))) )"), "{output}");
    }
}

#[test]
fn an_objective_over_such_a_root_ends_at_its_limit() {
    let left =
        |at: usize| format!("(^ x{at} 5) (* x{1} x{1} x{0}) (* x{0} x{at})", (at + 3) % 7, (at + 1) % 7);
    let unknowns = String::from_iter((0..7).map(|at| format!("(declare-const x{at} Real)")));
    let system = String::from_iter((0..7).map(|at| format!("(assert (= (+ {}) {}))", left(at), at + 2)));
    let bounds = format!("(assert (<= 0 y x0)) (assert (<= (* y (+ {} {})) (* 5 x0)))", left(0), left(1));
    let script =
        format!("{STEPS} (declare-const y Real) {unknowns} {system} {bounds} (check-sat) (maximize y)");
    let output = run(script + "(check-sat) (get-info :reason-unknown)");
    assert_eq!(output, "sat unknown (:reason-unknown resourceout)");
}
