//! Square systems with a planted algebraic solution, which must be found and listed.

use eqcad::solver::{Answer, Coverage, Op, Solver, Sort};
use fastrand::Rng;

use crate::campaign::seeds;
use crate::subjects::usual_limits;
use crate::term::{Term, apply, number, script};

/// `x0` is the real cube root or the positive square root of `radicand`, and each later variable is a
/// quadratic in it. The equations hide that by mixing, and some are squared.
struct Planted {
    formulas: Vec<Term>,
    point: Vec<f64>,
}

fn plant(rng: &mut Rng) -> Planted {
    let (size, degree, radicand) = (rng.usize(2..=3), rng.i32(2..=3), rng.i64(2..=7));
    let power = (1..degree).fold(Term::Var(0), |power, _| power * Term::Var(0));
    let root = (radicand as f64).powf(f64::from(degree).recip());
    let (mut vanishing, mut point) = (vec![power - number(radicand)], vec![root]);
    for index in 1..size {
        let [a, b, c] = [(); 3].map(|()| rng.i64(-2..=2));
        vanishing.push(Term::Var(index) - (number(a) * Term::Var(0) + number(b)) * Term::Var(0) - number(c));
        point.push((a as f64 * root + b as f64) * root + c as f64);
    }
    // A triangular mixing keeps the solutions finite, and its diagonal adds more of them.
    let mut formulas = Vec::new();
    for (index, base) in vanishing.into_iter().enumerate() {
        let mut equation = match rng.u8(..4) {
            0 => base.clone() * base.clone(),
            1 => base.clone() * (Term::Var(index) - number(rng.i64(-3..=3))),
            _ => base.clone(),
        };
        for earlier in formulas.clone() {
            equation = equation + earlier * (Term::Var(rng.usize(..size)) + number(rng.i64(-2..=2)));
        }
        formulas.push(equation);
    }
    Planted { formulas: formulas.into_iter().map(|poly| apply(Op::Eq, [poly, number(0)])).collect(), point }
}

#[test]
fn a_planted_algebraic_solution_is_listed_and_found() {
    for seed in seeds(150) {
        let Planted { formulas, point } = plant(&mut Rng::with_seed(seed));
        let (mut solver, context) = (Solver::default(), format!("seed {seed}:\n{}", script(&formulas)));
        let variables: Vec<_> = point.iter().map(|_| solver.declare(Sort::Real)).collect();
        for formula in &formulas {
            let term = formula.build(&mut solver, &variables);
            solver.assert(term).unwrap();
        }
        let found = solver.solutions(&variables).unwrap();
        let is_planted = |decimals: Vec<String>| {
            decimals
                .iter()
                .zip(&point)
                .all(|(decimal, value)| (decimal.parse::<f64>().unwrap() - value).abs() < 1e-6)
        };
        assert_eq!(found.coverage, Coverage::Complete, "{context}");
        assert_eq!(
            found.list.iter().filter(|solution| is_planted(solution.decimals(8).unwrap())).count(),
            1,
            "{context}"
        );

        let mut sides = Vec::new();
        for (&variable, value) in variables.iter().zip(&point) {
            let [lower, upper] = [-1, 1].map(|step| solver.integer(value.round() as i64 + step));
            sides.push(solver.apply(Op::Lt, &[lower, variable, upper]).unwrap());
        }
        solver.options_mut().limits = usual_limits();
        assert_ne!(solver.check_assuming(&sides), Ok(Answer::Unsat), "{context}");
    }
}
