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
