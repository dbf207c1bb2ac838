//! Values that are computed from irrational ones stay in their field, and so stay cheap.

use crate::run;

const LIMIT: &str = "(set-option :reproducible-resource-limit 50000000)";

fn declare(names: impl IntoIterator<Item = String>) -> String {
    names.into_iter().map(|name| format!("(declare-const {name} Real)")).collect()
}

#[test]
fn rebuilds_the_model_of_an_equilibrium() {
    let constants = declare(["q2", "q3", "q5", "q7", "total", "price"].map(String::from));
    let firms = [2, 3, 5, 7].map(|cost| {
        let margin = format!("(- price (/ (* price q{cost}) (* 2 total)))");
        format!("(assert (> q{cost} 0)) (assert (= {margin} (* {cost} q{cost})))")
    });
    let market =
        "(assert (> price 0)) (assert (= total (+ q2 q3 q5 q7))) (assert (= (* price price total) 1))";
    let queries = "(check-sat) (get-value ((- total q2 q3 q5 q7) (distinct q2 q3 q5 q7)))";
    assert_eq!(
        run(format!("{LIMIT}{constants}{market}{}{queries}", firms.concat())),
        "sat (((- total q2 q3 q5 q7) 0.0) ((distinct q2 q3 q5 q7) true))"
    );
}

#[test]
fn follows_a_long_chain_of_quotients_that_repeats() {
    // The roots of this cubic are permuted by t -> t^2 - 2, so the squares of their reciprocals repeat too.
    let constants = declare((0..=60).map(|step| format!("x{step}")));
    let steps = (1..=60).map(|step| {
        let square = format!("(* x{0} x{0})", step - 1);
        format!("(assert (= x{step} (/ {square} (- 1 (* 2 {square})))))")
    });
    let start = "(assert (= (+ (* x0 x0 x0) 1) (* 3 x0 x0)))";
    assert_eq!(
        run(format!(
            "{LIMIT}{constants}{start}{}(check-sat) (get-value ((- x60 x0)))",
            String::from_iter(steps)
        )),
        "sat (((- x60 x0) 0.0))"
    );
}
