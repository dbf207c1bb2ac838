//! Exponentials, logarithms and trigonometry.

use crate::{PRELUDE, check, run};

fn answer(formula: &str) -> String {
    run(format!("{PRELUDE} (assert {formula}) (check-sat)"))
}

#[test]
fn inequalities_that_touch_are_proved_and_fail_once_they_are_slightly_false() {
    for claim in [
        "(=> (>= x 0) (<= (sin x) (- x SLACK)))",
        "(=> (> x 0) (<= (sin x) (* x (- 1 SLACK))))",
        "(>= (exp x) (+ 1 x SLACK))",
        "(>= (exp x) (+ 1 (* x (+ 1 SLACK))))",
        "(=> (> x 0) (<= (log x) (- x 1 SLACK)))",
        "(= (+ (^ (sin x) 2) (^ (cos x) 2)) (+ 1 SLACK))",
        "(>= (cos x) (- 1 (* x x (- 0.5 SLACK))))",
        "(=> (> x 0) (> (arctan x) (/ (* x (+ 3 SLACK)) (+ 1 (* 2 (sqrt (+ 1 (* x x))))))))",
        "(=> (> x 1) (< (* x (log (+ 1 (/ 1 x)))) (- 1 SLACK)))",
        "(=> (< 0 x pi) (< (sin x) (* (- 1 SLACK) (- pi x))))",
    ] {
        for (slack, expected) in [("0", "unsat"), ("1e-30", "sat")] {
            assert_eq!(
                answer(&format!("(not {})", claim.replace("SLACK", slack))),
                expected,
                "{claim} with {slack}"
            );
        }
    }
}

#[test]
fn each_function_has_its_value() {
    let (half, two) = (0.5f64, 2f64);
    for (term, value) in [
        ("(tan 2)", two.tan()),
        ("(csc 2)", two.sin().recip()),
        ("(sec 2)", two.cos().recip()),
        ("(cot 2)", two.tan().recip()),
        ("(arcsin 0.5)", half.asin()),
        ("(acos (- 0.5))", (-half).acos()),
        ("(arccsc 2)", half.asin()),
        ("(arcsec 2)", half.acos()),
        ("(arccot (- 2))", 1f64.atan2(-two)),
        ("(atan2 0.5 (- 2))", half.atan2(-two)),
        ("(arctan2 (- 0.5) (- 2))", (-half).atan2(-two)),
        ("(atan2 0 (- 2))", std::f64::consts::PI),
        ("(sinh 2)", two.sinh()),
        ("(cosh 2)", two.cosh()),
        ("(tanh (- 2))", -two.tanh()),
        ("(asinh (- 2))", -two.asinh()),
        ("(acosh 2)", two.acosh()),
        ("(atanh 0.5)", half.atanh()),
        ("(^ 2 pi)", two.powf(std::f64::consts::PI)),
        ("(^ (- 2) y)", -8.0),
        ("(sin (* pi (/ 12 7)))", (12.0 / 7.0 * std::f64::consts::PI).sin()),
        ("(max 1 (sqrt 2) (min 3 (ln 4)))", two.sqrt()),
    ] {
        let near = format!("(< (abs (- {term} {value})) 1e-12)");
        assert_eq!(answer(&format!("(and (= y 3) {near})")), "sat", "{term}");
        assert_eq!(answer(&format!("(and (= y 3) (not {near}))")), "unsat", "{term}");
    }
}

#[test]
fn outside_its_domain_a_function_has_some_value() {
    for (formula, expected) in [
        ("(= (log (- 1)) 5)", "sat"),
        ("(< (sqrt x) 0)", "sat"),
        ("(> (arcsin x) 2)", "sat"),
        ("(and (= x y) (distinct (sqrt x) (sqrt y)))", "unsat"),
        ("(distinct (tan (/ pi 2)) (tan (* 2.5 pi)))", "sat|unknown"),
    ] {
        assert!(expected.split('|').any(|each| each == answer(formula)), "{formula}");
    }
}

#[test]
fn values_are_exact_where_they_are_algebraic_and_otherwise_have_right_digits() {
    check(
        PRELUDE,
        &[
            ("(assert (= (cos x) x)) (check-sat) (get-value (x))", "sat ((x 0.73908513321516064165?))"),
            (
                "(set-option :pp.decimal_precision 40) (assert (= (exp x) 0.5)) (check-sat) (eval x)",
                "sat (- 0.6931471805599453094172321214581765680755?)",
            ),
            ("(assert (= (exp x) 2)) (check-sat) (eval (exp x))", "sat 2.0"),
            ("(check-sat) (eval (- (+ pi 1e200) pi 1e200 0.5))", "sat (- 0.50000000000000000000?)"),
            ("(assert (= x (sin (/ pi 6)))) (check-sat) (eval x)", "sat (/ 1.0 2.0)"),
            ("(assert (= (* x x) 2)) (assert (> (exp x) 4)) (check-sat) (eval (* x x))", "sat 2.0"),
        ],
    );
}

#[test]
fn a_script_keeps_its_own_names_scopes_and_cores() {
    check(
        PRELUDE,
        &[
            ("(declare-const pi Real) (assert (= pi 3)) (check-sat)", "sat"),
            ("(declare-fun sin (Real) Real) (assert (> (sin x) 2)) (check-sat)", "sat"),
            ("(define-fun wave ((a Real)) Real (sin a)) (assert (> (wave x) 1)) (check-sat)", "unsat"),
            (
                "(assert (= (cos x) x)) (push) (assert (> x 0.74)) (check-sat) (pop) (check-sat) \
                 (check-sat-assuming ((< x 0.7) p)) (get-unsat-assumptions)",
                "unsat sat unsat ((< x 0.7))",
            ),
        ],
    );
    assert!(run(format!("{PRELUDE} (minimize (tan x))")).contains("tan is unsupported here"));
}

/// A random term that is defined at the point, and its value there.
fn planted(rng: &mut fastrand::Rng, point: &[f64], depth: u32) -> (String, f64) {
    if depth == 0 {
        let (axis, number) = (rng.usize(..point.len()), f64::from(rng.i32(1..9)) / 2.0);
        return if rng.u8(..4) == 0 {
            (number.to_string(), number)
        } else {
            (["x", "y"][axis].into(), point[axis])
        };
    }
    let ((a, u), lower) = (planted(rng, point, depth - 1), rng.u32(..depth));
    let (b, v) = planted(rng, point, lower);
    match rng.u8(..11) {
        0 if u < 8.0 => (format!("(exp {a})"), u.exp()),
        1 if u > 0.01 => (format!("(log {a})"), u.ln()),
        2 if u > 0.01 => (format!("(sqrt {a})"), u.sqrt()),
        3 if v.abs() > 0.1 => (format!("(/ {a} {b})"), u / v),
        4 if u.abs() < 100.0 => (format!("(sin {a})"), u.sin()),
        5 if u.abs() < 100.0 => (format!("(cos {a})"), u.cos()),
        6 => (format!("(arctan {a})"), u.atan()),
        7 | 8 => (format!("(* {a} {b})"), u * v),
        9 => (format!("(+ {a} {b})"), u + v),
        _ => (format!("(- {a} {b})"), u - v),
    }
}

#[test]
fn a_planted_solution_is_never_refuted_and_mostly_found() {
    let (count, mut found) = (std::env::var("EQCAD_PLANTED").map_or(250, |count| count.parse().unwrap()), 0);
    for seed in 0..count {
        let mut rng = fastrand::Rng::with_seed(seed);
        let point = Vec::from_iter(
            (0..rng.usize(1..=2)).map(|_| (rng.f64() - 0.3) * [0.1, 3.0, 40.0][rng.usize(..3)]),
        );
        let mut script = format!("(set-option :rlimit 100000) {PRELUDE}");
        // Thin windows on as many terms as there are variables leave little but the planted point.
        for _ in 0..=point.len() {
            let depth = rng.u32(1..5);
            let (term, value) = planted(&mut rng, &point, depth);
            script += &format!("(assert (< (abs (- {term} {value})) {}))", 1e-7 * (1.0 + value.abs()));
        }
        let answer = run(format!("{script} (check-sat)"));
        assert!(answer == "sat" || answer == "unknown", "seed {seed}: {answer} for {script}");
        found += u64::from(answer == "sat");
    }
    assert!(10 * found > 7 * count, "only {found} of {count}");
}

#[test]
fn a_power_is_one_function_whether_or_not_its_exponent_is_a_numeral() {
    for (base, exponent) in
        [("(- 8)", "(/ 1 3)"), ("(- 8)", "0.5"), ("0", "(- 1)"), ("0", "0"), ("(- 2)", "3")]
    {
        let given = format!("(= x {base}) (= y {exponent})");
        let differs = format!("(and {given} (> (abs (- (^ x y) (^ x {exponent}))) 0.5))");
        assert_ne!(answer(&differs), "sat", "{differs}");
        assert_ne!(answer(&format!("(and {given} (= (^ x y) (^ x {exponent})))")), "unsat", "{given}");
    }
}

#[test]
fn a_proof_about_one_branch_does_not_speak_for_the_other() {
    let names = Vec::from_iter((0..25).map(|place| format!("v{place}")));
    let declarations = String::from_iter(names.iter().map(|name| format!("(declare-const {name} Real)")));
    let claim = format!("(< (ite (distinct {}) 0 (sin 1)) (sin 1))", names.join(" "));
    let script = format!("{declarations} (assert (= v0 v1)) (assert {claim}) (check-sat)");
    assert_ne!(run(format!("(set-option :rlimit 100000) {script}")), "sat");
}
