//! Problems as people write them: computations with rounding errors, and templates with unknown coefficients.

use eqcad::solver::{Answer, Op, Solver, Sort, Term};
use eqcad::{BigInt, BigRational};

use crate::session::Session;

fn number(solver: &mut Solver, above: i64, below: i64) -> Term {
    solver.number(&BigRational::new(BigInt::from(above), BigInt::from(below))).unwrap()
}

fn rounded(solver: &mut Solver, op: Op, args: &[Term]) -> Term {
    let (error, unit, one) = (solver.declare(Sort::Real), number(solver, 1, 1 << 53), solver.integer(1));
    let size = solver.apply(Op::Abs, &[error]).unwrap();
    let is_small = solver.apply(Op::Le, &[size, unit]).unwrap();
    solver.assert(is_small).unwrap();
    let [exact, factor] =
        [(op, args), (Op::Add, &[one, error])].map(|(op, args)| solver.apply(op, args).unwrap());
    solver.apply(Op::Mul, &[exact, factor]).unwrap()
}

#[test]
fn a_computation_that_is_too_deep_to_multiply_out_is_decided_in_scopes() {
    let mut session = Session::new();
    session.assert("(and (<= 0 x) (<= x 1))");
    let (x, one, solver) = (session.term("x"), session.term("1"), &mut session.solver);
    let (mut computed, mut exact) = (one, one);
    for _ in 0..20 {
        let product = rounded(solver, Op::Mul, &[computed, x]);
        computed = rounded(solver, Op::Add, &[product, one]);
        let product = solver.apply(Op::Mul, &[exact, x]).unwrap();
        exact = solver.apply(Op::Add, &[product, one]).unwrap();
    }
    let error = solver.apply(Op::Sub, &[computed, exact]).unwrap();
    // At 1, step k multiplies to k and adds up to k + 1, so the errors come to 440 units and a little more.
    for (units, answer) in [(441, Answer::Unsat), (439, Answer::Sat), (445, Answer::Unsat)] {
        solver.push(1);
        let bound = number(solver, units, 1 << 53);
        let exceeds = solver.apply(Op::Gt, &[error, bound]).unwrap();
        solver.assert_tracked(exceeds).unwrap();
        assert_eq!(solver.check(), answer, "{units} units");
        match answer {
            Answer::Sat => assert_eq!(solver.truth(exceeds), Ok(true)),
            _ => assert_eq!(solver.core().unwrap().assertions, [exceeds]),
        }
        solver.pop(1).unwrap();
    }
    assert_eq!(solver.check(), Answer::Sat);
}

#[test]
fn a_deep_assertion_can_stand_beside_division_by_zero() {
    let mut session = Session::new();
    session.assert("(and (<= 1 x) (<= x 2) (= w 0) (= (/ x w) 3))");
    let (step, bound) = (session.term("(+ x 1)"), session.term("30"));
    let sum = (0..24).fold(step, |sum, _| rounded(&mut session.solver, Op::Add, &[sum, step]));
    let exceeds = session.solver.apply(Op::Gt, &[sum, bound]).unwrap();
    session.solver.assert(exceeds).unwrap();
    assert_eq!(session.check(), Answer::Sat);
    assert_eq!(session.assert("(and (= y x) (= (/ y w) 4))").check(), Answer::Unsat);
}
