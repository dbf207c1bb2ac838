//! The meaning of terms, and the forms of values.

use eqcad::smtlib::{AlgebraicFormat, Session, Settings};
use eqcad::solver::Options;

use crate::{PRELUDE, check, run};

#[test]
fn terms_have_their_standard_values() {
    let table = [
        ("(+ 1 2 x)", "5.0"),
        ("(- x)", "(- 2.0)"),
        ("(- 10 x 3)", "5.0"),
        ("(* x y 0.5)", "(- 3.0)"),
        ("(/ 12 x y)", "(- 2.0)"),
        ("(/ x y)", "(- (/ 2.0 3.0))"),
        ("0.1250", "(/ 1.0 8.0)"),
        ("-3", "(- 3.0)"),
        ("-0.5", "(- (/ 1.0 2.0))"),
        ("123456789012345678901234567890", "123456789012345678901234567890.0"),
        ("(^ y 3)", "(- 27.0)"),
        ("(^ x (+ 1 1.0))", "4.0"),
        ("(^ x 0)", "1.0"),
        ("(abs y)", "3.0"),
        ("(to_real 4)", "4.0"),
        ("(as x Real)", "2.0"),
        ("(ite q x y)", "(- 3.0)"),
        ("(ite p q p)", "false"),
        ("(< y 0 x)", "true"),
        ("(< y x 0)", "false"),
        ("(>= x 2 2 y)", "true"),
        ("(= x 2 2.0)", "true"),
        ("(distinct x y 2)", "false"),
        ("(distinct p q)", "true"),
        ("(= q q p)", "false"),
        ("(xor p p p)", "true"),
        ("(=> q p q)", "true"),
        ("(and p (or q (not q)) true)", "true"),
        ("(let ((x y) (y x)) (- x y))", "(- 5.0)"),
        ("(+ (let ((x 1)) (let ((x (+ x x x))) x)) x)", "5.0"),
        ("(! (+ x 1) :weight 3 :flag :pattern (x y))", "3.0"),
        ("(+ (! (* x x) :named square) square)", "8.0"),
    ];
    let model = format!("{PRELUDE}(assert (and (= x 2) (= y (- 3)) p (not q))) (check-sat)");
    for (term, value) in table {
        assert_eq!(run(format!("{model} (get-value ({term}))")), format!("sat (({term} {value}))"));
    }
}

#[test]
fn definitions_expand_without_capture() {
    check(
        PRELUDE,
        &[
            (
                "(define-fun f ((x Real) (y Real)) Real (- x y)) (assert (distinct (f y x) (- y x))) (check-sat)",
                "unsat",
            ),
            (
                "(define-fun f ((a Real)) Real (+ a x)) (assert (let ((x 5)) (distinct (f 0) y))) \
                 (assert (= x y)) (check-sat)",
                "unsat",
            ),
            (
                "(define-fun f ((a Real)) Real (* a a)) (define-fun g ((a Real)) Real (f (f a))) \
                 (assert (< (g x) 0)) (check-sat)",
                "unsat",
            ),
            (
                "(define-fun both ((a Bool) (b Bool)) Bool (and a b)) (assert (both p (not p))) (check-sat)",
                "unsat",
            ),
            ("(define-const two Real 2) (assert (= x two)) (check-sat) (get-value (two))", "sat ((two 2.0))"),
            ("(define-fun abs ((a Real)) Real 7) (check-sat) (get-value ((abs 1)))", "sat (((abs 1) 7.0))"),
            ("(declare-const pi Real) (assert (= pi 3)) (check-sat)", "sat"),
            ("(declare-const -3 Real) (assert (> -3 0)) (check-sat)", "sat"),
            (
                "(define-sort R () Real) (define-sort Second (A B) B) (declare-const z (Second Bool R)) \
                 (assert (> z 0)) (check-sat)",
                "sat",
            ),
            ("(assert (distinct x |x|)) (check-sat)", "unsat"),
        ],
    );
}

#[test]
fn division_by_zero_is_a_function_that_the_model_defines() {
    check(
        "(declare-const n Real)",
        &[
            (
                "(assert (= n 1)) (assert (= (/ n 0) 5)) (check-sat) (get-model) (get-value ((/ 1 0)))",
                "sat ( (define-fun n () Real 1.0) (define-fun / ((n Real) (d Real)) Real \
             (ite (= d 0.0) (ite (= n 1.0) 5.0 0.0) (/ n d))) ) (((/ 1 0) 5.0))",
            ),
            ("(assert (= n 1)) (assert (distinct (/ n 0) (/ 1 0))) (check-sat)", "unsat"),
        ],
    );
}

const MINUS_ROOT_TWO: &str = "(declare-const x Real) (assert (= (* x x) 2)) (assert (< x 0)) (check-sat)";

#[test]
fn an_irrational_value_is_printed_with_an_interval_that_holds_just_that_root() {
    let printed = run(format!("{MINUS_ROOT_TWO} (get-value (x))"));
    let ends = printed.strip_prefix("sat ((x (root-of-with-interval (coeffs (- 2) 0 1) ").unwrap();
    let ends = ends.strip_suffix(")))").unwrap();
    let between =
        format!("(define-fun between ((a Real) (b Real)) Bool (< a x b 1)) (assert (between {ends}))");
    assert_eq!(run(format!("{MINUS_ROOT_TWO} {between} (check-sat)")), "sat sat");
}

#[test]
fn an_irrational_value_can_be_a_root_object_or_a_decimal() {
    let mut settings = Settings::default();
    settings.algebraic = AlgebraicFormat::RootObj;
    let script = format!(
        "{MINUS_ROOT_TWO} (get-value (x (- x))) (set-option :pp.decimal true) (set-option :pp.decimal_precision 4) \
         (get-value (x (/ 1 3)))"
    );
    let mut output = Vec::new();
    Session::new(Options::default(), settings).run(script.as_bytes(), &mut output).unwrap();
    let expected = "sat\n((x (root-obj (+ (^ x 2) (- 2)) 1)) ((- x) (root-obj (+ (^ x 2) (- 2)) 2)))\n\
                    ((x (- 1.4142)) ((/ 1 3) (/ 1.0 3.0)))\n";
    assert_eq!(String::from_utf8(output).unwrap(), expected);
}
