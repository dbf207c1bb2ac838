//! What z3's clients write beyond the standard, and what eqcad cannot read.

use crate::{PRELUDE, check, run};

#[test]
fn z3s_terms_have_their_meaning() {
    for (term, meaning) in [
        ("(implies p q)", "(or (not p) q)"),
        ("(iff p q)", "(= p q)"),
        ("(if p x y)", "(ite p x y)"),
        ("(pow x 2)", "(* x x)"),
        ("((as + Real) x 2.)", "(+ x 2)"),
        ("(and and (and) (distinct x) (xor p))", "p"),
        ("(or or (or))", "false"),
        ("(+ p (* q x))", "(+ (ite p 1 0) (ite q x 0))"),
        ("((_ divisible 3) (to_int x))", "(= (mod (to_int x) 3) 0)"),
        ("((_ at-most 1) p q)", "(not (and p q))"),
        ("((_ pbeq 1 -1 2) p q)", "(and p q)"),
    ] {
        assert_eq!(
            run(format!("{PRELUDE} (assert (distinct {term} {meaning})) (check-sat)")),
            "unsat",
            "{term}"
        );
    }
    assert_eq!(run("(define-fun iff ((a Bool)) Bool (not a)) (assert (iff true)) (check-sat)"), "unsat");
    assert!(run(format!("{PRELUDE} (assert ((as not Real) p))")).contains("sort Real"));
}

/// Small weights give a decision diagram, and large ones a sum.
#[test]
fn weighted_counts_agree_with_arithmetic() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..120 {
        let (count, largest) = [(5, 3), (12, 40), (40, 1 << 40)][round % 3];
        let weights = Vec::from_iter((0..count).map(|_| random.i64(-largest..=largest)));
        let truths = Vec::from_iter((0..count).map(|_| random.bool()));
        let total: i64 = weights.iter().zip(&truths).filter(|pair| *pair.1).map(|pair| pair.0).sum();
        let bound = total + if random.bool() { random.i64(-1..=1) } else { random.i64(-largest..=largest) };
        let mut script = String::from_iter(
            truths
                .iter()
                .enumerate()
                .map(|(n, truth)| format!("(declare-const b{n} Bool) (assert (= b{n} {truth}))")),
        );
        let weights = String::from_iter(weights.iter().map(|weight| format!(" {weight}")));
        let formulas = String::from_iter((0..count).map(|n| format!(" b{n}")));
        script += "(check-sat)";
        script.extend(
            ["pble", "pbeq", "pbge"].map(|name| format!("(eval ((_ {name} {bound}{weights}){formulas}))")),
        );
        assert_eq!(
            run(&script),
            format!("sat {} {} {}", total <= bound, total == bound, total >= bound),
            "{script}"
        );
    }
}

#[test]
fn a_large_count_stays_small() {
    let mut session = eqcad::smtlib::Session::default();
    let declarations = String::from_iter((0..2000).map(|n| format!("(declare-const b{n} Bool)")));
    let formulas = String::from_iter((0..2000).map(|n| format!(" b{n}")));
    let script = format!("{declarations} (assert ((_ at-most 1000){formulas}))");
    session.run(script.as_bytes(), Vec::new()).unwrap();
    assert!(session.error_count() == 0 && session.solver().statistics().get("terms-held") < 20_000);
}

#[test]
fn z3s_commands_work_in_every_mode() {
    check(
        PRELUDE,
        &[
            (
                "(set-logic HORN) (assert (= x 2)) (check-sat-using (then simplify smt) :a 1) (eval (* x x))",
                "sat 4.0",
            ),
            ("(simplify (- (* (+ x 1) 2) x x)) (simplify (and (> x 1) (> x 0)))", "2.0 (> x 1.0)"),
            ("(assert (= x 2)) (model-add y () Real (+ x 1)) (check-sat) (get-value (y))", "sat ((y 3.0))"),
            (
                "((define-fun / ((n Real) (d Real)) Real (ite (= d 0.0) 6.0 (/ n d)))) (check-sat) (eval (/ x 0 2))",
                "sat 3.0",
            ),
            ("(assert (= x 2)) (model-add x () Real 5.0) (check-sat) (get-value (x))", "sat ((x 2.0))"),
            (
                "(assert p) (model-del x) (model-del y) (model-del q) (check-sat) (get-model)",
                "sat ( (define-fun p () Bool true) )",
            ),
            (
                "((define-fun a () Real 2.0) (define-fun b () Bool true)) (assert (= b (> a 2))) (check-sat)",
                "unsat",
            ),
        ],
    );
}

#[test]
fn a_foreign_declaration_is_harmless_until_it_is_used() {
    for (declaration, formula) in [
        ("(declare-const a (Array Real Real))", "(= a a)"),
        (
            "(define-sort B () (_ BitVec 8)) (declare-fun f (B) Real) (define-const c Real (f #x00))",
            "(> c 0)",
        ),
        ("(declare-const s String) (define-fun e () Bool (= s \"\"))", "e"),
        ("(declare-sort Box 1) (declare-const b (Box Real))", "(= b b)"),
        ("(declare-datatypes () ((Unit (unit)))) (declare-const u Unit)", "(= u unit)"),
        ("(declare-datatypes ((P 1)) ((par (T) ((pair (x T) (abs T))))))", "(> (abs y) 0)"),
        ("(declare-datatype Colour (red green)) (define-fun r () Bool (= red green))", "r"),
        ("(define-fun-rec pow ((a Real) (n Real)) Real (pow a n))", "(< (pow x 2) 0)"),
    ] {
        let found = run(format!(
            "{PRELUDE} {declaration} (assert (> x 1)) (check-sat) (assert {formula}) (check-sat) \
             (assert (< x 0)) (check-sat)"
        ));
        let is_refused = found.starts_with("sat (error") && found.contains("unsupported");
        assert!(is_refused && found.ends_with(") unknown unsat"), "{declaration}: {found}");
    }
    assert!(run("(declare-const x Reel)").contains("Reel"));
}

#[test]
fn unsat_stands_after_a_rejection_unless_a_pop_was_lost() {
    let ending = |script: &str| run(format!("{PRELUDE} {script}")).rsplit("\") ").next().unwrap().to_owned();
    assert_eq!(ending("(assert z) (check-sat p (not p) q) (get-unsat-assumptions)"), "unsat (p (not p))");
    assert_eq!(ending("(minimize z) (check-sat) (assert false) (check-sat)"), "unknown unsat");
    assert_eq!(ending("(push) (assert false) (assert p (pop)) (check-sat)"), "unknown");
    assert_eq!(ending("(push) (assert p) (push) (echo (pop)) (pop) (assert (not p)) (check-sat)"), "unknown");
    assert_eq!(ending("(pop 5) (assert false) (check-sat)"), "unsat");
}

#[test]
fn what_is_rejected_is_not_read_as_something_else() {
    for (script, answer) in [
        ("(define-fun f ((a Real)) Real (root-obj (- (* x x) a) 2)) (assert (= (f 4) 2))", "unknown"),
        (
            "(declare-fun f (Int) Real) (declare-fun f (Real) Real) (assert (distinct (f 0.5) (f 0.0)))",
            "unknown",
        ),
        ("(declare-fun f (Int) Real) (declare-fun f (Int) Real) (assert (distinct (f 0) (f 0)))", "unsat"),
        ("(define-fun abs ((a Real)) Real z) (assert (< (abs x) 0))", "unknown"),
        ("(declare-const b (_ BitVec 8) (assert false))", "unknown"),
        ("(define-sort Int () (_ BitVec 1)) (declare-const n Int) (assert (> n 5))", "unknown"),
        ("(declare-sort U 0) (assert (distinct (as @a_1 U) (as @b_1 U)))", "unknown"),
    ] {
        assert!(
            run(format!("{PRELUDE} {script} (check-sat)")).ends_with(&format!("\") {answer}")),
            "{script}"
        );
    }
}

#[test]
fn axioms_do_not_spoil_a_goal_that_does_not_need_them() {
    let deep =
        format!("(forall ((u Real)) {}(> u x){})", "(xor (> u y) (and p ".repeat(300), "))".repeat(300));
    let square = "(assert (not (forall ((a Real) (b Real)) (>= (+ (* a a) (* b b)) (* 2 a b)))))";
    let roots = "(define-fun root ((a Real)) Bool (exists ((r Real)) (= (* r r) a))) (assert (root 1)) (assert (root 4))";
    let positive = "(assert (forall ((u Real)) (> (+ (* u u) x) 0)))";
    check(
        PRELUDE,
        &[
            (&format!("(assert {deep}) (check-sat) {square} (check-sat)"), "unknown unsat"),
            (&format!("(assert {deep}) {positive} (assert (< x 0)) (check-sat)"), "unsat"),
            (
                "(declare-fun f (Real) Real) (assert (forall ((u Real)) (> (f u) u))) (check-sat) \
                 (assert (not (forall ((n Int)) (>= (* (f n) (f n) n n) 0)))) (check-sat)",
                "unknown unsat",
            ),
            ("(assert (exists ((n Int)) (= (* 2 n) x))) (assert (< 1 x 3)) (check-sat) (eval x)", "sat 2.0"),
            (&format!("{positive} {roots} (check-sat)"), "sat"),
            (
                &format!("{positive} (check-sat q (> x 1) (< x 1)) (get-unsat-assumptions)"),
                "unsat ((> x 1) (< x 1))",
            ),
        ],
    );
}
