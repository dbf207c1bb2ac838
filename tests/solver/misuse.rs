//! A wrong call gets an error and leaves the solver as it was.

use eqcad::BigRational;
use eqcad::solver::{Answer, Error, Op, Solver, Sort};

use crate::session::Session;

#[test]
fn sorts_and_arities_are_checked() {
    let mut session = Session::new();
    let [p, x] = ["p", "x"].map(|text| session.term(text));
    let solver = &mut session.solver;
    let wrong = |position, expected, found| Error::Sort { position, expected, found };
    assert_eq!(solver.apply(Op::Add, &[x, p]), Err(wrong(1, Sort::Real, Sort::Bool)));
    assert_eq!(solver.apply(Op::Ite, &[p, p, x]), Err(wrong(2, Sort::Bool, Sort::Real)));
    assert_eq!(solver.apply(Op::Not, &[p, p]), Err(Error::Arity { expected: 1, or_more: false, found: 2 }));
    assert_eq!(solver.apply(Op::Lt, &[x]), Err(Error::Arity { expected: 2, or_more: true, found: 1 }));
    assert_eq!(solver.substitute(x, &[(x, p)]), Err(wrong(0, Sort::Real, Sort::Bool)));
    assert_eq!(solver.assert(x), Err(wrong(0, Sort::Bool, Sort::Real)));
    assert_eq!(solver.check_assuming(&[p, x]), Err(wrong(1, Sort::Bool, Sort::Real)));
    assert_eq!(solver.number(&BigRational::new_raw(1.into(), 0.into())), Err(Error::ZeroDenominator));
    assert_eq!(solver.check(), Answer::Sat);
}

#[test]
fn stale_and_foreign_terms_are_refused() {
    let mut solver = Solver::default();
    solver.push(1);
    let popped = solver.declare(Sort::Bool);
    solver.pop(1).unwrap();
    let successor = solver.declare(Sort::Bool);
    assert_eq!(solver.assert(popped), Err(Error::StaleTerm));
    assert_eq!(solver.assert(Solver::default().declare(Sort::Bool)), Err(Error::StaleTerm));
    solver.reset_assertions();
    assert_eq!(solver.assert(successor), Err(Error::StaleTerm));
}

#[test]
fn global_terms_outlive_their_scope() {
    let mut session = Session::with(|options| options.global_terms = true);
    let formula = session.push().track("(< (abs x) 0)");
    assert_eq!(session.pop().assert("(> (abs y) 1)").check(), Answer::Sat);
    session.solver.reset_assertions();
    assert_eq!(session.solver.check_assuming(&[formula]), Ok(Answer::Unsat));
}

#[test]
fn scopes_are_counted() {
    let mut session = Session::new();
    session.solver.push(1_000_000_000);
    assert_eq!(session.assert("false").check(), Answer::Unsat);
    assert_eq!(session.pop().check(), Answer::Sat);
    session.assert("false");
    assert_eq!(
        session.solver.pop(1_000_000_000),
        Err(Error::Pop { requested: 1_000_000_000, open: 999_999_999 })
    );
    assert_eq!(session.check(), Answer::Unsat);
    session.solver.pop(999_999_999).unwrap();
    assert_eq!((session.solver.open_scopes(), session.check()), (0, Answer::Sat));
}

#[test]
fn models_and_cores_need_the_matching_answer() {
    let mut session = Session::new();
    let x = session.term("x");
    assert_eq!(session.solver.value(x), Err(Error::NoModel));
    assert_eq!(session.check(), Answer::Sat);
    assert_eq!(session.solver.core(), Err(Error::NoCore));
    assert_eq!(session.push().assert("(< x x)").solver.value(x), Err(Error::NoModel));
    assert_eq!(session.check(), Answer::Unsat);
    assert_eq!(session.solver.value(x), Err(Error::NoModel));
    assert_eq!(session.pop().solver.core(), Err(Error::NoCore));
}

#[test]
fn a_solver_moves_between_threads() {
    let mut session = Session::new();
    session.assert("(= (* x x) 2)");
    assert_eq!(std::thread::spawn(move || session.check()).join().unwrap(), Answer::Sat);
}

/// Callers rely on these as they do on signatures, and one private field could take them away.
#[test]
fn solvers_move_between_threads() {
    fn moved<T: Send + 'static>(value: T) -> T {
        std::thread::spawn(|| value).join().unwrap()
    }
    let mut solver = moved(Solver::default());
    let decomposition = eqcad::solver::decomposition::Decomposition::new(&solver, &[], Default::default());
    assert!(moved(decomposition).is_ok());
    assert_eq!(solver.check(), Answer::Sat);
    assert_eq!(moved(eqcad::theory::Theory::new()).level(), 0);
    assert_eq!(moved(eqcad::smtlib::Session::default()).error_count(), 0);
    assert_eq!(*moved(std::sync::Arc::new(eqcad::Value::from(2))), 2.into());
}
