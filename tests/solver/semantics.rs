//! Each operator means what SMT-LIB says, and models are exact.

use eqcad::solver::Answer;

use crate::session::Session;

#[test]
fn laws_of_the_operators_are_valid() {
    for law in [
        "(= (=> p q r) (or (not p) (not q) r))",
        "(= (xor p q r) (= p (= q r)))",
        "(= (ite p q r) (and (=> p q) (or p r)))",
        "(not (distinct p q r))",
        "(= (distinct x y z) (not (or (= x y) (= y z) (= x z))))",
        "(= (< x y z) (and (> y x) (not (>= y z))))",
        "(= (- x y z) (+ x (- (+ y z))))",
        "(= (/ x 2 3) (* 1/6 x))",
        "(= (^2 (+ x y)) (+ (* x x) (* 2 x y) (* y y)))",
        "(= (^0 x) (^0 0) 1)",
        "(= (abs -3) (abs 3) 3)",
        "(<= (abs (+ x y)) (+ (abs x) (abs y)))",
        "(<= (abs (+ x y z w)) (+ (abs x) (abs y) (abs z) (abs w)))",
        "(or (= y 0) (= (* y (/ x y)) x))",
        "(=> (and (= x y) (= z w)) (= (/ x z) (/ y w)))",
        "(=> (= x (ite p y y)) (= (/ x 0) (/ y (- z z))))",
        "(= (and) (not (or)) true)",
    ] {
        assert_eq!(Session::new().assert(&format!("(not {law})")).check(), Answer::Unsat, "{law}");
        assert_eq!(Session::new().assert(law).check(), Answer::Sat, "{law}");
    }
}

#[test]
fn any_term_has_an_exact_value() {
    let mut session = Session::new();
    assert_eq!(session.assert("(and (= (* x x) 2) (> x 0) (= (* y y) 3) (< y 0))").check(), Answer::Sat);
    assert!(session.holds("(< 141421/100000 x 141422/100000)"));
    assert!(session.holds("(= (^2 (* x y)) 6)"));
    let [quotient, half] = ["(/ 1 x)", "(* 1/2 (abs (- x)))"].map(|text| session.term(text));
    assert_eq!(session.solver.value(quotient), session.solver.value(half));
    assert_ne!(session.solver.value(quotient).unwrap(), {
        let x = session.term("x");
        session.solver.value(x).unwrap()
    });
}

#[test]
fn division_by_zero_is_a_function_that_the_model_lists() {
    let mut session = Session::new();
    session.assert("(and (= d 0) (= x 1) (= (/ x d) 5) (= (/ y d) 7) (<= 1 y 2))");
    assert_eq!(session.check(), Answer::Sat);
    assert!(session.holds("(and (= (/ 1 0) 5) (= (/ y 0) 7) (= (/ 9 0) 0))"));
    let [x, y, five, seven] = ["x", "y", "5", "7"].map(|text| {
        let term = session.term(text);
        session.solver.value(term).unwrap()
    });
    assert_eq!(session.solver.divisions_by_zero().unwrap(), [(x, five), (y, seven)]);
    assert_eq!(session.assert("(<= y x)").check(), Answer::Unsat);
}

#[test]
fn substitution_replaces_all_at_once() {
    let mut session = Session::new();
    let [body, x, y, expected] = ["(< (* x x) y)", "x", "y", "(< (* y y) x)"].map(|text| session.term(text));
    assert_eq!(session.solver.substitute(body, &[(x, y), (y, x)]), Ok(expected));
    let [sum, two, six] = ["(+ x (^2 x))", "2", "6"].map(|text| session.term(text));
    assert_eq!(session.solver.substitute(sum, &[(x, two)]), Ok(six));
}
