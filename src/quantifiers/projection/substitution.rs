//! Eliminates a variable of low degree by Weispfenning's virtual substitution. Of all its test points, the
//! model picks one that works.
//!
//! Source: Weispfenning, "Quantifier elimination for real algebra - the quadratic case and beyond" (1997).

use super::literals::Literals;
use super::root::Root;
use crate::algebra::real::{Fibre, Real, fibre_at};
use crate::algebra::{Poly, Sign, Signs, Var};
use crate::budget::Budgeted;
use crate::cad::cut::{Cut, Span};

/// A value for the variable, in terms of the others.
enum TestPoint {
    /// Far out on this side.
    Infinity(Sign),
    /// A root of the polynomial, which has this value at the point, and the side on which to step off it, if any.
    Root(Poly, Real, Sign),
}

/// Removes one variable whose test point has at most this degree, and tells whether there was one. With degree
/// one, that is a variable of a linear equation, or one that is linear throughout.
pub(super) fn eliminate_one(literals: &mut Literals, max_degree: u32) -> Budgeted<bool> {
    let mut vars = literals.eliminated();
    literals
        .budget
        .spend(vars.len() * literals.iter().map(|literal| literal.0.terms().len()).sum::<usize>())?;
    let mut equations = Vec::new();
    for (poly, _) in literals.iter().filter(|literal| literal.1 == Signs::ZERO) {
        for var in vars.iter().copied().filter(|&var| (1..=max_degree).contains(&poly.degree(var))) {
            let leading = poly.leading_coefficient(var);
            equations.push((
                (leading.total_degree(), poly.total_degree(), poly.terms().len()),
                var,
                poly,
                leading,
            ));
        }
    }
    equations.sort_by_key(|equation| equation.0);
    for (_, var, poly, leading) in equations {
        if literals.sign(&leading)? != Sign::Zero {
            let point = TestPoint::Root(
                poly.clone(),
                literals.point.get(var).unwrap_or(&Real::ZERO).clone(),
                Sign::Zero,
            );
            return substitute(literals, var, point).map(|()| true);
        }
    }
    let degrees = |var: Var| literals.iter().map(move |literal| literal.0.degree(var));
    vars.retain(|&var| max_degree > 1 || degrees(var).all(|degree| degree <= 1));
    vars.sort_by_cached_key(|&var| (degrees(var).max(), degrees(var).sum::<u32>()));
    for var in vars {
        if let Some(point) = nearest_end(literals, var, max_degree)? {
            return substitute(literals, var, point).map(|()| true);
        }
    }
    Ok(false)
}

/// The simpler end of the interval around the model in which every condition holds.
fn nearest_end(literals: &Literals, var: Var, max_degree: u32) -> Budgeted<Option<TestPoint>> {
    let value = literals.point.get(var).unwrap_or(&Real::ZERO).exact(literals.budget)?;
    let mut spans: Vec<(Span, &Poly)> = Vec::new();
    for (poly, signs) in literals.iter().filter(|literal| literal.0.degree(var) > 0) {
        let Fibre { roots, signs: sectors } = fibre_at(poly, var, literals.point, literals.budget)?;
        let roots = roots.iter().map(|root| root.exact(literals.budget)).collect::<Budgeted<_>>()?;
        spans.push((Span::around(&value, &Fibre { roots, signs: sectors }, signs, literals.budget)?, poly));
    }
    spans.sort_by_key(|(_, poly)| (poly.degree(var), poly.terms().len()));
    let Some(first) = spans.first() else { return Ok(None) };
    let (mut lower, mut upper) = (first, first);
    for next in &spans[1..] {
        if lower.0.start.precedes(&next.0.start, literals.budget)? {
            lower = next;
        }
        if next.0.end.precedes(&upper.0.end, literals.budget)? {
            upper = next;
        }
    }
    let ((lower, below), (upper, above)) = (lower, upper);
    let bounds = |is_lower: bool| {
        spans
            .iter()
            .filter(|(span, _)| if is_lower { &span.start } else { &span.end }.value().is_some())
            .count()
    };
    let takes_lower = (below.degree(var), bounds(true)) <= (above.degree(var), bounds(false));
    let (poly, value, side) = match (&lower.start, &upper.end) {
        (Cut::Bottom, _) => return Ok(Some(TestPoint::Infinity(Sign::Negative))),
        (_, Cut::Top) => return Ok(Some(TestPoint::Infinity(Sign::Positive))),
        (Cut::Before(value), _) if takes_lower => (below, value, Sign::Zero),
        (Cut::After(value), _) if takes_lower => (below, value, Sign::Positive),
        (_, Cut::Before(value)) => (above, value, Sign::Negative),
        (_, Cut::After(value)) => (above, value, Sign::Zero),
        (_, Cut::Bottom) => return Ok(None),
    };
    Ok((poly.degree(var) <= max_degree).then(|| TestPoint::Root((*poly).clone(), value.clone(), side)))
}

fn substitute(literals: &mut Literals, var: Var, point: TestPoint) -> Budgeted<()> {
    let taken = literals.take(|poly, _| poly.degree(var) > 0);
    match point {
        TestPoint::Infinity(side) => {
            taken.iter().try_for_each(|(poly, signs)| far_out(literals, poly, var, *signs, side))
        }
        TestPoint::Root(poly, value, side) => {
            let root = Root::new(literals, &poly, var, value)?;
            taken.into_iter().try_for_each(|(poly, signs)| beside(literals, &root, poly, signs, side))
        }
    }
}

/// Far out, the first coefficient that is not zero decides. Those before it need only not pull the other way.
fn far_out(literals: &mut Literals, poly: &Poly, var: Var, signs: Signs, side: Sign) -> Budgeted<()> {
    for (power, coefficient) in poly.coefficients(var).into_iter().enumerate().rev() {
        let signs = if power % 2 == 1 { signs * side } else { signs };
        if power == 0 {
            return literals.require(coefficient, signs);
        }
        if literals.sign(&coefficient)? != Sign::Zero {
            return literals.require(coefficient, signs & !Signs::ZERO);
        }
        literals.require(coefficient, signs | Signs::ZERO)?;
    }
    Ok(())
}

/// Just beside a root, the first derivative that is not zero there decides.
fn beside(
    literals: &mut Literals,
    root: &Root,
    mut poly: Poly,
    mut signs: Signs,
    side: Sign,
) -> Budgeted<()> {
    while side != Sign::Zero && poly.degree(root.var) > 0 {
        let slope = poly.derivative(root.var);
        let helps = slope.as_constant().is_some_and(|slope| signs.contains(slope.sign() * side));
        if !helps && root.sign_of(&poly, literals)? != Sign::Zero {
            return root.require(literals, &poly, signs & !Signs::ZERO);
        }
        root.require(literals, &poly, signs | Signs::ZERO)?;
        (poly, signs) = (slope, signs * side);
    }
    root.require(literals, &poly, signs)
}
