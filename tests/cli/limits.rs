//! The limits hold while a script is loaded, and while results are printed or certified.

use serde_json::{Value as Json, json};

use crate::run;

fn joined(count: usize, part: impl Fn(usize) -> String) -> String {
    String::from_iter((0..count).map(part))
}

fn reals(count: usize) -> String {
    joined(count, |index| format!("(declare-const x{index} Real)"))
}

/// `f0` adds one, and each later definition has this body, in which `@` is the one before.
fn chain(body: &str, length: usize) -> String {
    let link = |level: usize| {
        format!("(define-fun f{} ((a Real)) Real {})", level + 1, body.replace('@', &format!("f{level}")))
    };
    format!("(define-fun f0 ((a Real)) Real (+ a 1)) {}", joined(length, link))
}

#[test]
fn no_subcommand_loses_an_assertion_to_the_scripts_own_timeout() {
    let script = format!(
        "(set-option :timeout 1) {} (assert (= (* x0 x0) 1)) {} (assert (> (f15 x0) 32768))",
        reals(1),
        chain("(@ (@ a))", 15)
    );
    assert_eq!(run(&["solutions", "-"], &script).stdout, "      x0\n1.000000\n\n1 real solution\n");
    assert_eq!(run(&["qe", "-"], &script).stdout, "x0 = 1\n");
    assert!(run(&["cad", "-"], &script).stdout.contains("True cells: 1 of"));
}

#[test]
fn the_memory_limit_ends_the_loading() {
    let script =
        reals(6) + &joined(40, |shift| format!("(assert (>= (^ (+ x0 x1 x2 x3 x4 x5 {shift}) 14) 0))"));
    // The last command is reached only if the loading goes on.
    for subcommand in ["solutions", "qe", "cad"] {
        let finished = run(&[subcommand, "-", "--memory=60"], &format!("{script} (assert undeclared)"));
        assert!((finished.stdout + &finished.stderr).contains("memout"), "{subcommand}");
        assert_eq!(finished.code, Some(1));
    }
}

#[test]
fn solutions_that_were_found_are_listed_without_their_exact_forms() {
    let equation = |index: usize| {
        format!(
            "(assert (= (+ (* x{index} x{index}) x{} (* 2 x{})) {}))",
            (index + 1) % 7,
            (index + 2) % 7,
            100 + 7 * index
        )
    };
    let finished = run(
        &["solutions", "-", "--json", "--timeout=4", "--digits=100000"],
        &(reals(7) + &joined(7, equation)),
    );
    let document: Json = serde_json::from_str(&finished.stdout).unwrap();
    assert_eq!((&document["status"], &document["reason"]), (&json!("incomplete"), &json!("timeout")));
    assert_eq!(
        (&document["all_found"], document["solutions"].as_array().unwrap().len()),
        (&json!(true), 128)
    );
    let value = |name: &str| document["solutions"][127][name]["approximation"].as_f64().unwrap();
    assert!((value("x0").powi(2) + value("x1") + 2.0 * value("x2") - 100.0).abs() < 1e-9);
}

#[test]
fn naming_existentials_stops_at_the_memory_limit() {
    let cases = joined(3000, |shift| format!("(> (* x (+ x0 {shift})) {})", shift % 7));
    let uses = joined(150, |bound| format!("(assert (or (> x0 {bound}) B))"));
    let script = format!("{} (define-fun B () Bool (exists ((x Real)) (or {cases}))) {uses}", reals(1));
    let finished = run(&["--memory=60"], &format!("{script} (check-sat) (get-info :reason-unknown)"));
    assert_eq!(finished.stdout, "unknown\n(:reason-unknown memout)\n");
}

#[test]
fn certifying_does_not_expand_what_is_shared() {
    let script =
        format!("{} {} (push) (assert (> (f24 x0) 0)) (pop)", reals(1), chain("(+ (@ a) (@ a))", 24));
    let finished =
        run(&["--certify", "--memory=200"], &format!("{script} (assert (< (* x0 x0) 0)) (check-sat)"));
    assert_eq!(finished.stdout, "unsat\n");
}
