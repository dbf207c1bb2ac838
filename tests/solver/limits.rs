//! Deep and shared terms work, oversized ones get an error, and a stopped check harms nothing.

use std::time::Duration;

use eqcad::solver::{Answer, Error, Op, Solver, Sort, Term};
use eqcad::{BigInt, BigRational, Reason};

use crate::session::Session;

const DEPTH: usize = 200_000;

fn nest(session: &mut Session, start: &str, depth: usize, step: impl Fn(&mut Solver, Term) -> Term) -> Term {
    let start = session.term(start);
    (0..depth).fold(start, |term, _| step(&mut session.solver, term))
}

fn check_equals(session: &mut Session, term: Term, other: &str) -> Answer {
    let other = session.term(other);
    let equation = session.solver.apply(Op::Eq, &[term, other]).unwrap();
    session.solver.check_assuming(&[equation]).unwrap()
}

#[test]
fn deep_sums_work() {
    let mut session = Session::new();
    let [x, y] = ["x", "y"].map(|text| session.term(text));
    let sum = nest(&mut session, "0", DEPTH, |solver, sum| solver.apply(Op::Add, &[x, sum]).unwrap());
    let sum = session.solver.substitute(sum, &[(x, y)]).unwrap();
    assert_eq!(check_equals(&mut session, sum, "600000"), Answer::Sat);
    assert!(session.holds("(= y 3)"));
}

#[test]
fn deep_sums_of_distinct_variables_work() {
    let mut session = Session::new();
    let sum = nest(&mut session, "0", DEPTH / 4, |solver, sum| {
        let fresh = solver.declare(Sort::Real);
        solver.apply(Op::Sub, &[fresh, sum]).unwrap()
    });
    assert_eq!(check_equals(&mut session, sum, "1"), Answer::Sat);
}

#[test]
fn deep_formulas_work() {
    let mut session = Session::new();
    let p = session.term("p");
    let parity =
        nest(&mut session, "q", DEPTH, |solver, parity| solver.apply(Op::Xor, &[p, parity]).unwrap());
    assert_eq!(check_equals(session.assert("(and p q)"), parity, "false"), Answer::Unsat);
    assert_eq!(check_equals(&mut session, parity, "true"), Answer::Sat);
}

#[test]
fn deep_tables_work() {
    let mut session = Session::new();
    let (mut table, zero) = (session.term("x"), session.term("0"));
    for row in 1..DEPTH as i64 / 10 {
        let (condition, value) = (session.solver.declare(Sort::Bool), session.solver.integer(row));
        table = session.solver.apply(Op::Ite, &[condition, value, table]).unwrap();
    }
    let is_negative = session.solver.apply(Op::Lt, &[table, zero]).unwrap();
    assert_eq!(session.solver.check_assuming(&[is_negative]), Ok(Answer::Sat));
    assert_eq!(session.assert("(> x 0)").solver.check_assuming(&[is_negative]), Ok(Answer::Unsat));
}

#[test]
fn propagation_into_a_long_sum_and_a_long_clause_is_linear() {
    const LENGTH: usize = 5_000;
    let mut session = Session::with(|options| options.limits.steps = Some(1_000 * LENGTH as u64));
    let solver = &mut session.solver;
    let (one, total) = (solver.integer(1), solver.integer(LENGTH as i64));
    let reals: Vec<Term> = (0..LENGTH).map(|_| solver.declare(Sort::Real)).collect();
    let facts: Vec<Term> = reals.iter().map(|&real| solver.apply(Op::Eq, &[real, one]).unwrap()).collect();
    let mut formulas: Vec<Term> =
        facts.windows(2).map(|pair| solver.apply(Op::Implies, pair).unwrap()).collect();
    let (all, sum) = (solver.apply(Op::And, &facts).unwrap(), solver.apply(Op::Add, &reals).unwrap());
    let is_short = solver.apply(Op::Lt, &[sum, total]).unwrap();
    formulas.extend([solver.apply(Op::Implies, &[all, is_short]).unwrap(), facts[0]]);
    assert_eq!(solver.check_assuming(&formulas), Ok(Answer::Unsat));
}

#[test]
fn terms_that_double_stay_shared() {
    let mut session = Session::new();
    let doubled = nest(&mut session, "x", 300, |solver, term| solver.apply(Op::Add, &[term, term]).unwrap());
    assert_eq!(check_equals(&mut session, doubled, "(^2 (^150 2))"), Answer::Sat);
    assert!(session.holds("(= x 1)"));
}

#[test]
fn long_numerals_work() {
    let mut session = Session::new();
    let number = session.solver.number(&BigRational::from(BigInt::from(10).pow(100_000))).unwrap();
    assert_eq!(check_equals(&mut session, number, "(* 2 x)"), Answer::Sat);
    assert!(session.holds("(= x (* 5 (^99999 10)))"));
}

#[test]
fn oversized_terms_are_refused() {
    let mut session = Session::new();
    let [square, ten] = ["(* x x)", "10"].map(|text| session.term(text));
    assert_eq!(session.solver.apply(Op::Pow(1 << 16), &[square]), Err(Error::DegreeLimit));
    assert_eq!(session.solver.apply(Op::Pow(u32::MAX), &[ten]), Err(Error::NumberLimit));
    let long = session.term("(> (^60000 (* (^50 10) x)) 0)");
    assert_eq!(session.solver.assert(long), Err(Error::NumberLimit));
    let wide = session.term("(> (^2 (^6 (+ a b c d e f g h i j k l))) 0)");
    assert_eq!(session.solver.assert(wide), Err(Error::ExpansionLimit));
    let product = nest(&mut session, "x", 60_000, |solver, product| {
        let fresh = solver.declare(Sort::Real);
        solver.apply(Op::Mul, &[fresh, product]).unwrap()
    });
    let equation = session.solver.apply(Op::Eq, &[product, ten]).unwrap();
    assert_eq!(session.solver.assert(equation), Err(Error::ExpansionLimit));
    assert_eq!(session.assert("(> (+ a b) 0)").check(), Answer::Sat);
}

#[test]
fn a_check_can_be_stopped_at_any_step() {
    let mut session = Session::new();
    session.assert("(and (= (+ (* x x) (* y y)) 1) (= z (* 2 (abs x))) (> (* z y) 1))");
    let mut steps = 1;
    loop {
        session.solver.options_mut().limits.steps = Some(steps);
        match session.check() {
            Answer::Unknown(Reason::Steps) => steps += 1 + steps / 8,
            answer => break assert_eq!(answer, Answer::Unsat),
        }
    }
    assert!(steps > 100);
}

#[test]
fn an_interrupt_lasts_until_it_is_cleared() {
    let mut session = Session::new();
    let interrupt = session.solver.options().limits.interrupt.clone();
    interrupt.raise();
    assert_eq!(session.assert("(= (* x x) 2)").check(), Answer::Unknown(Reason::Interrupted));
    interrupt.clear();
    assert_eq!(session.check(), Answer::Sat);
}

#[test]
fn multiplying_out_obeys_the_limits_and_is_finished_by_a_later_check() {
    let mut session = Session::with(|options| options.limits.time = Some(Duration::ZERO));
    session.assert("(> (^2 (^6 (+ a b c d e f g h i j k l))) 0)");
    assert_eq!(session.check(), Answer::Unknown(Reason::Timeout));
    session.solver.options_mut().limits.time = None;
    assert_eq!(session.check(), Answer::Unknown(Reason::Incomplete));

    let mut session = Session::new();
    let interrupt = session.solver.options().limits.interrupt.clone();
    let [outer, inner] = ["(< (^2 (+ x (abs y))) 1)", "(> (+ x (abs y)) 1)"].map(|text| session.term(text));
    interrupt.raise();
    session.solver.assert_tracked(outer).unwrap();
    interrupt.clear();
    for _ in 0..2 {
        session.solver.push(1);
        session.solver.assert_tracked(inner).unwrap();
        assert_eq!(session.check(), Answer::Unsat);
        assert_eq!(session.solver.core().unwrap().assertions, [outer, inner]);
        session.solver.pop(1).unwrap();
    }
    assert_eq!(session.check(), Answer::Sat);
    assert_eq!(session.solver.truth(outer), Ok(true));
}
