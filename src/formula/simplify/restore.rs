//! Extends a model of the simplified clauses to the variables that simplification removed.

use std::rc::Rc;

use super::database::SubjectId;
use crate::algebra::real::{Point, Real, fibre_at, simple_between, value_at};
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
                let scale =
                    value_at(denominator, reals, budget)?.reciprocal(budget)?.ok_or(Reason::Incomplete)?;
                (var, value_at(numerator, reals, budget)?.times(&scale, budget)?)
            }
            Step::Escape { var, direction, polys } => {
                (var, beyond_roots(*var, *direction, polys, reals, budget)?)
            }
            Step::Between { var, lower, upper } => {
                let lower = roots(*var, lower, reals, budget)?.into_iter().max();
                let upper = roots(*var, upper, reals, budget)?.into_iter().min();
                match (&lower, &upper) {
                    (Some(only), Some(upper)) if only >= upper => (var, only.clone()),
                    _ => (var, simple_between(lower.as_ref(), upper.as_ref()).into()),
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

fn roots(var: Var, polys: &[Rc<Poly>], reals: &Point, budget: &Budget) -> Budgeted<Vec<Real>> {
    let mut roots = Vec::new();
    for poly in polys {
        roots.extend(fibre_at(poly, var, reals, budget)?.roots);
    }
    Ok(roots)
}

fn beyond_roots(
    var: Var,
    direction: Sign,
    polys: &[Rc<Poly>],
    reals: &Point,
    budget: &Budget,
) -> Budgeted<Real> {
    let roots = roots(var, polys, reals, budget)?;
    Ok(match direction {
        Sign::Positive => simple_between(roots.iter().max(), None).into(),
        _ => simple_between(None, roots.iter().min()).into(),
    })
}

fn with_sign(var: Var, poly: &Poly, wanted: Signs, reals: &Point, budget: &Budget) -> Budgeted<Real> {
    let fibre = fibre_at(poly, var, reals, budget)?;
    let Some(sector) = fibre.signs.iter().position(|&sign| wanted.contains(sign)) else {
        return fibre.roots.first().cloned().ok_or(Reason::Incomplete);
    };
    Ok(simple_between(fibre.roots[..sector].last(), fibre.roots.get(sector)).into())
}
