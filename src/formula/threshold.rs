//! Compares a variable with an algebraic number, by polynomials in that variable alone.

use crate::algebra::real::{Exact, Point, Real, sign_at};
use crate::algebra::{Monomial, Poly, Rational, Relation, Sign, Var};
use crate::budget::{Budget, Budgeted, Reason};
use crate::cad::cut::Cut;
use crate::tuning::formula::threshold::INTERVAL_BITS;

/// A conjunction of disjunctions of `poly relation 0`.
pub(crate) type Clauses = Vec<Vec<(Poly, Relation)>>;

/// A positive multiple of `var - value`.
pub(crate) fn offset(var: Var, value: &Rational) -> Poly {
    &Poly::term(Monomial::power(var, 1), value.denominator().clone())
        - &Poly::constant(value.numerator().clone())
}

/// Says that `var` lies below the cut.
pub(crate) fn below(var: Var, cut: &Cut, budget: &Budget) -> Budgeted<Clauses> {
    let (value, relation) = match cut {
        Cut::Bottom => return Ok(vec![Vec::new()]),
        Cut::Before(value) => (value, Relation::Lt),
        Cut::After(value) => (value, Relation::Le),
        Cut::Top => return Ok(Vec::new()),
    };
    let (rising, ends) = rising_through(var, value, budget)?;
    Ok(match ends {
        None => vec![vec![(rising, relation)]],
        Some([lower, upper]) => {
            vec![vec![(upper, Relation::Lt)], vec![(lower, Relation::Le), (rising, relation)]]
        }
    })
}

/// Says that `var` has the value.
pub(crate) fn at_value(var: Var, value: &Real, budget: &Budget) -> Budgeted<Clauses> {
    let (rising, ends) = rising_through(var, value, budget)?;
    let sides = ends.into_iter().flatten().zip([Relation::Gt, Relation::Lt]);
    Ok(sides.chain([(rising, Relation::Eq)]).map(|condition| vec![condition]).collect())
}

/// A polynomial with the sign of `var - value`. If that holds only in an interval, the offsets from its ends.
fn rising_through(var: Var, value: &Real, budget: &Budget) -> Budgeted<(Poly, Option<[Poly; 2]>)> {
    let value = Exact::of(value, budget)?;
    let Some(root) = value.as_root(INTERVAL_BITS, budget)? else {
        return Ok((offset(var, value.as_rational().ok_or(Reason::Incomplete)?), None));
    };
    let (minimal, ends, mut above) = (Poly::from_univariate(root.poly, var), root.ends, Point::default());
    above.set(var, ends[1].clone().into());
    let rises = sign_at(&minimal, &above, budget)? == Sign::Positive;
    Ok((if rises { minimal } else { minimal.negated() }, Some(ends.map(|end| offset(var, &end)))))
}
