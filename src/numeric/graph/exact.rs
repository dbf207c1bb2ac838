//! The exact signs of a function and of its slopes at a rational point. No enclosure can show that one is zero.

use super::{Exponent, Graph, Node, NodeId};
use crate::algebra::real::{Point, Real, fibre_at, value_at};
use crate::algebra::{Int, Monomial, Poly, Rational, Sign, Var};
use crate::budget::{Budget, Budgeted, Reason};

/// The sign of the value, and then that of the slope along each of the axes. The graph must be smooth there.
pub(super) fn signs_at(
    graph: &Graph,
    goal: NodeId,
    point: &[Rational],
    axes: &[usize],
    budget: &Budget,
) -> Budgeted<Vec<Sign>> {
    let values = values_at(graph, goal, point, budget)?;
    let mut signs = vec![values[goal.0].sign(budget)?];
    for &axis in axes {
        signs.push(slopes_along(graph, &values, axis, budget)?[goal.0].sign(budget)?);
    }
    Ok(signs)
}

fn values_at(graph: &Graph, last: NodeId, point: &[Rational], budget: &Budget) -> Budgeted<Vec<Real>> {
    let mut values: Vec<Real> = Vec::new();
    for node in graph.0.keys().take(last.0 + 1) {
        budget.spend(50)?;
        values.push(match *node {
            Node::One => Int::ONE.into(),
            Node::Pi | Node::Call(..) => return Err(Reason::Incomplete),
            Node::Coordinate(axis) => point[axis].clone().into(),
            Node::Sum(ref terms) => {
                combination(terms.iter().map(|term| (&values[term.0.0], &term.1)), budget)?
            }
            Node::Product(a, b) => values[a.0].times(&values[b.0], budget)?,
            Node::Power(base, exponent) => power(&values[base.0], exponent, budget)?,
        });
    }
    Ok(values)
}

fn slopes_along(graph: &Graph, values: &[Real], axis: usize, budget: &Budget) -> Budgeted<Vec<Real>> {
    let mut slopes: Vec<Real> = Vec::new();
    for node in graph.0.keys().take(values.len()) {
        budget.spend(50)?;
        slopes.push(match *node {
            Node::Coordinate(own) if own == axis => Int::ONE.into(),
            Node::Sum(ref terms) => {
                combination(terms.iter().map(|term| (&slopes[term.0.0], &term.1)), budget)?
            }
            Node::Product(a, b) => {
                let parts =
                    [slopes[a.0].times(&values[b.0], budget)?, values[a.0].times(&slopes[b.0], budget)?];
                combination(parts.iter().map(|part| (part, const { &Rational::ONE })), budget)?
            }
            Node::Power(base, Exponent { above, below }) if !slopes[base.0].is_zero() => {
                let lowered =
                    power(&values[base.0], Exponent { above: above - below as i32, below }, budget)?;
                let exponent = Rational::new(i64::from(above).into(), i64::from(below).into());
                lowered.times(&slopes[base.0], budget)?.times(&exponent.into(), budget)?
            }
            Node::One | Node::Coordinate(_) | Node::Power(..) => Real::ZERO,
            Node::Pi | Node::Call(..) => return Err(Reason::Incomplete),
        });
    }
    Ok(slopes)
}

fn combination<'a>(terms: impl Iterator<Item = (&'a Real, &'a Rational)>, budget: &Budget) -> Budgeted<Real> {
    let (mut point, mut products) = (Point::default(), Vec::new());
    for ((value, weight), place) in terms.zip((0..).step_by(2)) {
        point.set(Var(place), value.clone());
        point.set(Var(place + 1), weight.clone().into());
        products.push((Monomial::from_powers([(Var(place), 1), (Var(place + 1), 1)]), Int::ONE));
    }
    value_at(&Poly::from_terms(products), &point, budget)
}

fn power(base: &Real, Exponent { above, below }: Exponent, budget: &Budget) -> Budgeted<Real> {
    let raised = |var: u32, exponent: u32| Poly::term(Monomial::power(Var(var), exponent), Int::ONE);
    let mut root = base.clone();
    if below > 1 {
        let point = Point::from_iter([(Var(0), base.exact(budget)?)]);
        let mut roots = fibre_at(&(&raised(1, below) - &raised(0, 1)), Var(1), &point, budget)?.roots;
        root = roots.pop().ok_or(Reason::Incomplete)?;
    }
    if above < 0 {
        root = root.reciprocal(budget)?.ok_or(Reason::Incomplete)?;
    }
    value_at(&raised(0, above.unsigned_abs()), &Point::from_iter([(Var(0), root)]), budget)
}
