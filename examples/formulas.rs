//! Builds formulas without text: finds a point on a circle, then asks why a further demand cannot be met.

use eqcad::solver::{Answer, Error, Op, Solver, Sort};

fn main() -> Result<(), Error> {
    let mut solver = Solver::default();
    let (x, y) = (solver.declare(Sort::Real), solver.declare(Sort::Real));
    let [zero, one] = [0, 1].map(|value| solver.integer(value));

    let squares = [solver.apply(Op::Pow(2), &[x])?, solver.apply(Op::Pow(2), &[y])?];
    let norm = solver.apply(Op::Add, &squares)?;
    let product = solver.apply(Op::Mul, &[x, y])?;
    let on_circle = solver.apply(Op::Eq, &[norm, one])?;
    let on_diagonal = solver.apply(Op::Eq, &[x, y])?;
    let is_positive = solver.apply(Op::Gt, &[x, zero])?;
    let is_large = solver.apply(Op::Gt, &[product, one])?;
    let names =
        [(on_circle, "x^2 + y^2 = 1"), (on_diagonal, "x = y"), (is_positive, "x > 0"), (is_large, "x y > 1")];

    for formula in [on_circle, on_diagonal, is_positive] {
        solver.assert_tracked(formula)?;
    }
    assert_eq!(solver.check(), Answer::Sat);
    println!("x = {}", solver.value(x)?);
    println!("x y = {}", solver.value(product)?);

    solver.push(1);
    solver.assert_tracked(is_large)?;
    assert_eq!(solver.check(), Answer::Unsat);
    let core = solver.core()?.assertions;
    println!("These contradict each other:");
    for (_, name) in names.iter().filter(|(formula, _)| core.contains(formula)) {
        println!("  {name}");
    }
    solver.pop(1)?;

    assert_eq!(solver.check(), Answer::Sat);
    println!("Checks answered by an earlier model: {}", solver.statistics().get("models-reused"));
    Ok(())
}
