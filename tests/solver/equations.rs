//! Systems of equations: decided by their algebra, and all their solutions listed.

use eqcad::Reason;
use eqcad::solver::{Answer, Coverage, Engine, Error};

use crate::session::Session;

/// The cyclic system in five variables: 70 complex solutions, of which 10 are real and none is positive.
const CYCLIC: [&str; 5] = [
    "(= (+ a b c d e) 0)",
    "(= (+ (* a b) (* b c) (* c d) (* d e) (* e a)) 0)",
    "(= (+ (* a b c) (* b c d) (* c d e) (* d e a) (* e a b)) 0)",
    "(= (+ (* a b c d) (* b c d e) (* c d e a) (* d e a b) (* e a b c)) 0)",
    "(= (* a b c d e) 1)",
];

fn limited(engine: Engine) -> Session {
    Session::with(|options| (options.engine, options.limits.steps) = (engine, Some(100_000_000)))
}

fn table(session: &mut Session, names: &str) -> (Vec<String>, Coverage) {
    let variables: Vec<_> = names.split(' ').map(|name| session.term(name)).collect();
    let found = session.solver.solutions(&variables).unwrap();
    (found.list.iter().map(|solution| solution.decimals(2).unwrap().join(" ")).collect(), found.coverage)
}

#[test]
fn retracting_an_equation_after_its_basis_was_used_brings_solutions_back() {
    for engine in [Engine::Auto, Engine::Covering] {
        let mut session = limited(engine);
        CYCLIC[..4].iter().for_each(|equation| _ = session.assert(equation));
        session.assert("(> (+ (* a a) (* b b) (* c c) (* d d) (* e e)) 11)");
        for _ in 0..2 {
            assert_eq!(session.push().assert(CYCLIC[4]).check(), Answer::Unsat, "{engine:?}");
            assert!(session.count("systems-solved") > 0);
            session.pop();
        }
        assert_eq!(session.push().assert("(= (* a b c d e) 32)").check(), Answer::Sat, "{engine:?}");
    }
}

#[test]
fn a_basis_serves_later_queries() {
    let mut session = limited(Engine::Auto);
    CYCLIC.iter().for_each(|equation| _ = session.assert(equation));
    assert_eq!(session.push().assert("(> (* a b) 3)").check(), Answer::Unsat);
    let systems = session.count("systems-solved");
    assert_eq!(session.pop().push().assert("(> (* b c d) 3)").check(), Answer::Unsat);
    assert_eq!(session.count("systems-solved"), systems);
}

#[test]
fn equations_that_the_boolean_search_chooses_are_solved_too() {
    let mut session = limited(Engine::Auto);
    CYCLIC[..4].iter().for_each(|equation| _ = session.assert(equation));
    session.assert("(ite p (= (* a b c d e) 1) (= (* a b c d e) -1))");
    assert_eq!(session.assert("(> (* a b) 3)").check(), Answer::Unsat);
}

#[test]
fn without_equational_constraints_no_system_is_solved() {
    let mut session =
        Session::with(|options| (options.use_ecs, options.limits.steps) = (false, Some(3_000_000)));
    CYCLIC.iter().for_each(|equation| _ = session.assert(equation));
    assert_ne!(session.assert("(> (* a b) 3)").check(), Answer::Sat);
    assert_eq!(session.count("systems-solved"), 0);
}

#[test]
fn finitely_many_solutions_are_listed_in_order() {
    let cases: [(&str, &[&str]); 8] = [
        ("(and (= (+ (* x x) (* y y)) 4) (= x y))", &["-1.41 -1.41", "1.41 1.41"]),
        ("(and (= (* x x) 0) (= (* y y y) (* x y)))", &["0.00 0.00"]),
        ("(and (= (* x x) 4) (= (* y y) x) (distinct y x))", &["2.00 -1.41", "2.00 1.41"]),
        ("(<= (+ (^2 (- x 1)) (^2 (- (* y y) 2))) 0)", &["1.00 -1.41", "1.00 1.41"]),
        ("(and (or (= x 1) (= (* x x) 1) p) (= y (abs x)) (not p))", &["-1.00 1.00", "1.00 1.00"]),
        ("(and (= x 3) (= y 1/2) (> z x))", &["3.00 0.50"]),
        ("(and (= (* x x) x) (= y 0) (distinct (/ x y) (/ 1 y)))", &["0.00 0.00"]),
        ("(and (< (* x x) 0) (= y y))", &[]),
    ];
    for (formula, expected) in cases {
        let (rows, coverage) = table(Session::new().assert(formula), "x y");
        assert_eq!(
            (rows.iter().map(String::as_str).collect::<Vec<_>>(), coverage),
            (expected.to_vec(), Coverage::Complete),
            "{formula}"
        );
    }
}

#[test]
fn infinitely_many_solutions_are_reported() {
    let formulas = [
        "(= (+ (* x x) (* y y)) 1)",
        "(= x 1)",
        "(and (= (* x x) 2) (= (* z z) 3))",
        "(and (= (^2 (- x y)) 0) (= (* x (- x y)) 0))",
        "(or (and (= x 0) (= y 0)) (< 0 x y 1/1000))",
        "(and (= x 1) (= y (/ x 0)))",
    ];
    for formula in formulas {
        assert_eq!(table(Session::new().assert(formula), "x y"), (vec![], Coverage::Infinite), "{formula}");
    }
}

#[test]
fn a_limit_leaves_the_list_incomplete_and_the_solver_usable() {
    let mut session = Session::with(|options| options.limits.steps = Some(2_000));
    CYCLIC.iter().for_each(|equation| _ = session.assert(equation));
    assert_eq!(table(&mut session, "a b c d e").1, Coverage::Incomplete(Reason::Steps));
    session.solver.options_mut().limits.steps = None;
    let (rows, coverage) = table(&mut session, "a b c d e");
    assert_eq!(
        (rows.len(), rows[0].as_str(), coverage),
        (10, "-2.61 -0.38 1.00 1.00 1.00", Coverage::Complete)
    );
    let sum = session.term("(+ a b)");
    assert_eq!(session.solver.solutions(&[sum]).err(), Some(Error::NotAVariable(0)));
}

/// Cubics in sixteen variables, with 3^16 complex solutions.
fn large_system() -> Session {
    let (mut session, names) = (limited(Engine::Auto), Vec::from_iter("abcdefghijklmnos".chars()));
    for (index, x) in names.iter().enumerate() {
        let [y, z] = [1, 3].map(|ahead| names[(index + ahead) % names.len()]);
        session.assert(&format!("(= (+ (* 5 {x} {x} {x}) (* {y} {y}) (* {z} {z} {x})) {})", index + 2));
    }
    session
}

#[test]
fn a_system_too_large_for_algebra_has_a_proved_root_in_decimals() {
    let mut session = large_system();
    assert_eq!(session.assert("(> a 0)").check(), Answer::Sat);
    assert_eq!(session.count("answered-by-newton"), 1);
    let mut decimal = |name| {
        let term = session.term(name);
        session.solver.decimal(term, 60).unwrap()
    };
    let [a, b, d] =
        ["a", "b", "d"].map(|name| format!("{}/1{}", decimal(name).replace('.', ""), "0".repeat(60)));
    let residual = format!("(- (+ (* 5 {a} {a} {a}) (* {b} {b}) (* {d} {d} {a})) 2)");
    assert!(session.holds(&format!("(< (abs {residual}) 1/1{})", "0".repeat(57))));

    let sum = session.term("(+ a b)");
    session.solver.options_mut().limits.steps = Some(10_000_000);
    assert_eq!(session.solver.value(sum), Err(Error::Stopped(Reason::Steps)));
}

#[test]
fn a_proved_root_is_not_taken_for_one_of_further_equations() {
    let mut session = large_system();
    assert_eq!(session.check(), Answer::Sat);
    let a = session.term("a");
    let digits = session.solver.decimal(a, 40).unwrap().replace('.', "");
    session.solver.options_mut().limits.steps = Some(20_000_000);
    assert_ne!(session.assert(&format!("(= a {digits}/1{})", "0".repeat(40))).check(), Answer::Sat);
}

#[test]
fn what_needs_the_exact_form_of_a_proved_root_stays_within_the_limits() {
    let below = |zeros| format!("(< w (* -1{} a a))", "0".repeat(zeros));
    assert_eq!(large_system().assert(&below(100)).check(), Answer::Sat);
    assert_ne!(large_system().assert(&below(400)).check(), Answer::Unsat);
    let mut session = large_system();
    session.assert("(> w (* 1000000000000 (+ (* 5 a a a) (* b b) (* d d a) (* 5 b b b) (* c c) (* e e b))))");
    assert_ne!(session.check(), Answer::Unsat);
}

#[test]
fn systems_that_only_an_inequality_links_are_solved_apart() {
    let system = |[a, b, c]: [char; 3]| {
        format!(
            "(and (> {a} 0) (> {b} 0) (> {c} 0) (= (+ (^3 {a}) (* {b} {b} {c})) 5) (= (+ (^3 {b}) (* {c} {c})) 4) \
             (= (+ (^3 {c}) (* {c} {c})) 3))"
        )
    };
    let mut session = Session::new();
    session.assert(&system(['a', 'b', 'c'])).assert(&system(['x', 'y', 'z']));
    assert_eq!(session.push().assert("(or (distinct a x) (distinct b y))").check(), Answer::Unsat);
    assert_eq!(session.pop().assert("(<= a x)").check(), Answer::Sat);
}
