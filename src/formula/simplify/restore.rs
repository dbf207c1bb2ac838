//! Extends a model of the simplified clauses to the variables that simplification removed.

use std::cmp::Ordering;
use std::rc::Rc;

use super::database::SubjectId;
use crate::algebra::real::{Point, Real, fibre_at, outermost, quotient_at, simple_between};
use crate::algebra::{Poly, Rational, Sign, Signs, Var};
use crate::budget::{Budget, Budgeted, Reason};

/// How to find the value of one removed variable from the values of those that were left at the time.
pub(super) enum Step {
    Fix {
        subject: SubjectId,
        value: bool,
    },
    Set {
        var: Var,
        value: Rational,
    },
    Solve {
        var: Var,
        numerator: Poly,
        denominator: Poly,
    },
    /// Go beyond every root of `polys`.
    Escape {
        var: Var,
        direction: Sign,
        polys: Vec<Rc<Poly>>,
    },
    /// Lie between the roots of some linear polynomials and those of some others.
    Between {
        var: Var,
        lower: Vec<Rc<Poly>>,
        upper: Vec<Rc<Poly>>,
    },
    /// Give `poly` one of `signs` exactly if the Boolean `name` is true.
    Follow {
        var: Var,
        poly: Rc<Poly>,
        signs: Signs,
        name: SubjectId,
    },
}

impl Step {
    /// `truths` is indexed by subject.
    pub(super) fn undo(&self, reals: &mut Point, truths: &mut [bool], budget: &Budget) -> Budgeted<()> {
        let (var, value) = match self {
            Step::Fix { subject, value } => {
                truths[subject.index()] = *value;
                return Ok(());
            }
            Step::Set { var, value } => (var, value.clone().into()),
            Step::Solve { var, numerator, denominator } => {
                (var, quotient_at(numerator, denominator, reals, budget)?.ok_or(Reason::Incomplete)?)
            }
            Step::Escape { var, direction, polys } => {
                (var, beyond_roots(*var, *direction, polys, reals, budget)?)
            }
            Step::Between { var, lower, upper } => {
                let lower = outermost_root(*var, Ordering::Greater, lower, reals, budget)?;
                let upper = outermost_root(*var, Ordering::Less, upper, reals, budget)?;
                match (&lower, &upper) {
                    (Some(only), Some(upper)) if only.compare(upper, budget)?.is_ge() => (var, only.clone()),
                    _ => (var, between(lower.as_ref(), upper.as_ref(), budget)?),
                }
            }
            Step::Follow { var, poly, signs, name } => {
                let wanted = if truths[name.index()] { *signs } else { !*signs };
                (var, with_sign(*var, poly, wanted, reals, budget)?)
            }
        };
        reals.set(*var, value);
        Ok(())
    }
}

/// The root that stands in the order `side` to all others.
fn outermost_root(
    var: Var,
    side: Ordering,
    polys: &[Rc<Poly>],
    reals: &Point,
    budget: &Budget,
) -> Budgeted<Option<Real>> {
    let mut roots = Vec::new();
    for poly in polys {
        roots.extend(fibre_at(poly, var, reals, budget)?.roots);
    }
    Ok(outermost(roots.iter(), side, budget)?.cloned())
}

fn beyond_roots(
    var: Var,
    direction: Sign,
    polys: &[Rc<Poly>],
    reals: &Point,
    budget: &Budget,
) -> Budgeted<Real> {
    let root = outermost_root(var, direction.cmp(&Sign::Zero), polys, reals, budget)?;
    if direction == Sign::Positive {
        between(root.as_ref(), None, budget)
    } else {
        between(None, root.as_ref(), budget)
    }
}

/// A simple rational between two ends. The floor of an enclosed end may be out of reach, so its enclosure stands in.
fn between(lower: Option<&Real>, upper: Option<&Real>, budget: &Budget) -> Budgeted<Real> {
    let safe = |end: &Real, edge: f64| match end.is_enclosed() {
        true => Rational::from_f64(edge).map(Real::from).ok_or(Reason::Incomplete),
        false => Ok(end.clone()),
    };
    let is_moved = lower.into_iter().chain(upper).any(Real::is_enclosed);
    let lower = lower.map(|end| safe(end, end.enclosure().upper)).transpose()?;
    let upper = upper.map(|end| safe(end, end.enclosure().lower)).transpose()?;
    if is_moved
        && let Some((lower, upper)) = lower.as_ref().zip(upper.as_ref())
        && lower.compare(upper, budget)?.is_ge()
    {
        return Err(Reason::Incomplete);
    }
    simple_between(lower.as_ref(), upper.as_ref(), budget).map(Real::from)
}

fn with_sign(var: Var, poly: &Poly, wanted: Signs, reals: &Point, budget: &Budget) -> Budgeted<Real> {
    let fibre = fibre_at(poly, var, reals, budget)?;
    let Some(sector) = fibre.signs.iter().position(|&sign| wanted.contains(sign)) else {
        return fibre.roots.first().cloned().ok_or(Reason::Incomplete);
    };
    between(fibre.roots[..sector].last(), fibre.roots.get(sector), budget)
}
