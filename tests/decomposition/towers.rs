//! Lifting over samples of high degree.

use eqcad::Limits;
use eqcad::smtlib::Session;
use eqcad::solver::decomposition::{Decomposition, Ecs, Options};

#[test]
fn lifts_over_a_sample_of_degree_53() {
    let mut session = Session::load(include_str!("../cases/paper/groebner.smt2").as_bytes()).unwrap();
    let (mut options, mut limits) = (Options::default(), Limits::default());
    (options.ecs, limits.steps) = (Ecs::Single, Some(400_000_000));
    let variables: Vec<_> = session.constants().collect();
    let mut cad = Decomposition::new(session.solver(), &variables, options).unwrap();
    for term in session.assertions().collect::<Vec<_>>() {
        cad.add(session.solver_mut(), term).unwrap();
    }
    let cells = cad.build(&limits).unwrap();
    assert!(cells.iter().all(|cell| cell.truth() == Some(false)));
}
