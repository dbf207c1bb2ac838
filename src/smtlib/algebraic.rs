//! Reads algebraic numbers, in both forms in which models print them.

use super::error::{Checked, Error};
use super::syntax::{Expr, Items};
use crate::algebra::real::{Point, Real, fibre_at, place_among};
use crate::algebra::{MAX_DEGREE, Poly, Rational, Var};
use crate::budget::Budget;
use crate::formula::circuit::Gate;
use crate::formula::lower::Lowering;
use crate::formula::term::Pool;
use crate::solver::{self, Op, Solver, Term};

const ISOLATED_ROOT: &str = "(root-of-with-interval (coeffs INTEGER...) NUMBER NUMBER)";

/// The real root of `poly`, a term in `variable`, that `index` numbers from 1 upwards.
pub(super) fn indexed_root(
    solver: &mut Solver,
    poly: Term,
    variable: Term,
    index: Expr,
    budget: &Budget,
) -> Checked<Term> {
    let place = index.numeral::<usize>()?.checked_sub(1);
    let expanded = expand(solver, poly, variable, budget).map_err(|error| refusal(error, index))?;
    let (poly, var) =
        expanded.ok_or_else(|| index.error("root-obj needs a polynomial in x that is not constant"))?;
    let roots = roots(&poly, var, index, budget)?;
    let root = place.and_then(|place| roots.get(place));
    let root = root.ok_or_else(|| index.error(format!("the polynomial has {} real root(s)", roots.len())))?;
    solver.real(root, budget).map_err(|error| refusal(error, index))
}

/// A multiple of the term, if that is a polynomial in the variable alone.
fn expand(
    solver: &mut Solver,
    term: Term,
    variable: Term,
    budget: &Budget,
) -> Result<Option<(Poly, Var)>, solver::Error> {
    let zero = solver.integer(0);
    let (equation, pool) = (solver.apply(Op::Eq, &[term, zero])?, solver.pool());
    if pool.node(pool.resolve(equation)?).has_parameter {
        return Ok(None);
    }
    let mut lowering = Lowering::default();
    let wire = lowering.lower(pool, pool.resolve(equation)?, budget)?;
    Ok(match (lowering.circuit().gate(wire.var()), pool.node(pool.resolve(variable)?).var) {
        (Gate::Atom(atom), Some(var)) if atom.poly.vars() == [var] && !lowering.has_definitions() => {
            Some((atom.poly.clone(), var))
        }
        _ => None,
    })
}

/// The coefficients, and the ends of the interval.
pub(super) fn isolated_root_parts(arguments: Items<'_>) -> Checked<(Items<'_>, [Expr<'_>; 2])> {
    let [list, lower, upper] = arguments.shaped(ISOLATED_ROOT)?;
    let mut coefficients = list.list(ISOLATED_ROOT)?;
    match coefficients.next().and_then(Expr::word) {
        Some("coeffs") => Ok((coefficients, [lower, upper])),
        _ => Err(list.expected(ISOLATED_ROOT)),
    }
}

/// `numbers` are the coefficients from the constant one up, and then the ends of an interval with one root.
pub(super) fn isolated_root(
    solver: &mut Solver,
    numbers: &[Term],
    expr: Expr,
    budget: &Budget,
) -> Checked<Term> {
    let (poly, [lower, upper]) =
        polynomial_and_ends(solver.pool(), numbers).ok_or_else(|| expr.expected(ISOLATED_ROOT))?;
    let roots = roots(&poly, Var(0), expr, budget)?;
    let place = |end: &Real| place_among(&roots, end, budget).map_err(|limit| expr.stopped(limit));
    let (Ok(first) | Err(first)) = place(&lower)?;
    let roots = &roots[first..place(&upper)?.map_or_else(|below| below, |last| last + 1).max(first)];
    let [root] = roots else {
        return Err(expr.error(format!("the interval holds {} roots, not one", roots.len())));
    };
    solver.real(root, budget).map_err(|error| refusal(error, expr))
}

fn polynomial_and_ends(pool: &Pool, numbers: &[Term]) -> Option<(Poly, [Real; 2])> {
    let numbers = numbers.iter().map(|&term| pool.as_number(pool.resolve(term).ok()?).cloned());
    let numbers = numbers.collect::<Option<Vec<Rational>>>()?;
    let (coefficients, ends) = numbers.split_last_chunk::<2>()?;
    let whole = |number: &Rational| number.is_integer().then(|| Poly::constant(number.numerator().clone()));
    let coefficients = coefficients.iter().map(whole).collect::<Option<Vec<_>>>()?;
    (coefficients.len() <= MAX_DEGREE as usize + 1)
        .then(|| (Poly::from_coefficients(&coefficients, Var(0)), ends.clone().map(Real::from)))
}

fn roots(poly: &Poly, var: Var, expr: Expr, budget: &Budget) -> Checked<Vec<Real>> {
    fibre_at(poly, var, &Point::default(), budget)
        .map(|fibre| fibre.roots)
        .map_err(|limit| expr.stopped(limit))
}

fn refusal(error: solver::Error, expr: Expr) -> Error {
    if let solver::Error::Stopped(limit) = error { expr.stopped(limit) } else { expr.error(error) }
}
