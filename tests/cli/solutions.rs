//! `eqcad solutions`: its table, its JSON and its exit codes.

use serde_json::{Value as Json, json};

use crate::run;

const CIRCLE: &str =
    "(declare-const x Real) (declare-const |long y| Real) (assert (= (+ (* x x) (* |long y| |long y|)) 3))";

#[test]
fn solutions_come_as_a_table() {
    let finished = run(&["solutions", "-", "--digits=3"], &format!("{CIRCLE} (assert (= x 1))"));
    let table = "    x  |long y|\n1.000    -1.414\n1.000     1.414\n\n2 real solutions\n";
    assert_eq!((finished.stdout.as_str(), finished.code), (table, Some(0)));
    let finished = run(&["solutions", "-"], &format!("{CIRCLE} (assert (= x 2))"));
    assert_eq!((finished.stdout.as_str(), finished.code), ("0 real solutions\n", Some(0)));
}

#[test]
fn json_has_exact_and_approximate_values() {
    let finished = run(&["solutions", "-", "--json"], &format!("{CIRCLE} (assert (= x 1))"));
    let document: Json = serde_json::from_str(&finished.stdout).unwrap();
    let (x, y) = (&document["solutions"][1]["x"], &document["solutions"][1]["long y"]);
    assert_eq!((&document["status"], &x["rational"]), (&json!("complete"), &json!("1")));
    assert_eq!(
        (&y["coefficients"], &y["root"], &y["decimal"]),
        (&json!(["-2", "0", "1"]), &json!(2), &json!("1.414213"))
    );
}

#[test]
fn an_infinite_or_unfinished_list_says_so_and_fails() {
    let finished = run(&["solutions", "-"], CIRCLE);
    assert_eq!(
        (finished.stdout.as_str(), finished.code),
        ("there are infinitely many real solutions\n", Some(1))
    );
    let finished = run(&["solutions", "-", "--timeout=0.000000001"], CIRCLE);
    assert_eq!(
        (finished.stdout.as_str(), finished.code),
        ("the list is incomplete (timeout): 0 real solutions so far\n", Some(1))
    );
}

fn last_line(script: &str) -> String {
    run(&["solutions", "-"], script).stdout.lines().last().unwrap().to_owned()
}

#[test]
fn independent_parts_are_listed_one_by_one() {
    let root = |n: u32| format!("(declare-const x{n} Real) (assert (= (* x{n} x{n}) {n}))");
    let positive = |n: u32| format!("{} (assert (> x{n} 0))", root(n));
    let ten = String::from_iter([2, 3, 5, 7, 11, 13, 17, 19, 23, 29].map(positive));
    assert_eq!(last_line(&ten), "1 real solution");
    assert_eq!(last_line(&format!("{ten} {} {}", root(31), root(37))), "4 real solutions");
    assert_eq!(last_line(&format!("{CIRCLE} {}", root(2))), "there are infinitely many real solutions");
    assert_eq!(last_line(&format!("{CIRCLE} {} (assert (> x2 2))", root(2))), "0 real solutions");
}

#[test]
fn a_disjunction_that_excludes_nothing_opens_no_case() {
    let roots = "(declare-const x Real) (declare-const y Real) (assert (= (* x x) 2)) (assert (= (* y y) 3))";
    let idle = String::from_iter((5..45).map(|bound| format!("(assert (or (< x {bound}) (< y {bound})))")));
    assert_eq!(last_line(&format!("{roots} {idle}")), "4 real solutions");
    assert_eq!(last_line(&format!("{roots} {idle} (assert (or (< x 0) (< y 0)))")), "3 real solutions");
}

#[test]
fn quotients_are_cleared_for_a_list() {
    assert_eq!(last_line(include_str!("../cases/forms/exhaust-with-quotients.smt2")), "1 real solution");
    let x = "(declare-const x Real)";
    // At x = 1 the quotient may have any value.
    assert_eq!(last_line(&format!("{x} (assert (= (/ (- (* x x) 1) (- x 1)) 5))")), "2 real solutions");
    assert_eq!(
        last_line(&format!("{x} (assert (distinct x 1)) (assert (= (/ (- (* x x) 1) (- x 1)) 2))")),
        "0 real solutions"
    );
}
