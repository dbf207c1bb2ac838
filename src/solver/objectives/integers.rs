//! Optima where some variables are integers. Arguments about regions hold only over the reals, so they serve
//! just while the integers are fixed. Every lower bound comes from a plain check.

use super::run::Run;
use crate::algebra::real::Real;
use crate::algebra::{Int, Rational};
use crate::budget::{Budget, Budgeted, Reason};
use crate::cad::cut::Cut;
use crate::formula::integers::Integers;
use crate::formula::problem::Problem;
use crate::formula::threshold::below;
use crate::optimise::{Bounds, Oracle};
use crate::solver::quantified::Judge;
use crate::solver::{Error, Op};

/// An objective that still improves by steps of this many bits is likely unbounded, which no check can show.
const MAX_STRIDE_BITS: usize = 256;

impl Run<'_> {
    /// Steps down ever faster until there is a lower bound, and then bisects.
    pub(super) fn minimise_over_integers(
        &mut self,
        integers: &Integers,
        bounds: &mut Bounds,
        budget: &Budget,
    ) -> Budgeted<()> {
        let mut stride = Int::ZERO;
        self.reach(integers, bounds, budget)?;
        while bounds.are_apart(budget)? {
            self.report(bounds, budget);
            let target = next_target(bounds, &stride, budget)?;
            match self.find(&below(self.level.0, &target, budget)?, budget)? {
                Some(_) => self.reach(integers, bounds, budget)?,
                None => bounds.lower = target,
            }
            stride = (&stride << 1) + &Int::ONE;
            if bounds.lower.is_bottom() && stride.bits() > MAX_STRIDE_BITS {
                return Err(Reason::Incomplete);
            }
        }
        Ok(())
    }

    /// Lowers the upper bound to the infimum among the models that have the integers of the best one.
    fn reach(&mut self, integers: &Integers, bounds: &mut Bounds, budget: &Budget) -> Budgeted<()> {
        let level = self.best.valuation.reals.get(self.level.0).unwrap_or(&Real::ZERO);
        bounds.upper = Cut::Before(level.exact(budget)?);
        if self.is_whole {
            return Ok(());
        }
        let mut slice = bounds.clone();
        self.solver.push(1);
        self.fix(integers, budget).map_err(Error::into_reason)?;
        let problem = Problem { integers: Integers::default(), ..self.solver.spelled_out(budget)? };
        let outcome = self.minimise_over_reals(&problem, &mut slice, budget);
        self.solver.pop(1).map_err(Error::into_reason)?;
        // The slice starts from the best model, so any bound that it has reached is at least as good.
        if !matches!(slice.upper, Cut::Top) {
            bounds.upper = slice.upper;
        }
        outcome
    }

    fn fix(&mut self, integers: &Integers, budget: &Budget) -> Result<(), Error> {
        for id in self.solver.pool.ids() {
            if self.solver.pool.node(id).var.is_some_and(|var| integers.contains(var)) {
                let value = Judge::new(&self.solver.pool, &self.solver.options, budget)
                    .evaluate(self.best, |evaluator| evaluator.value(id))?;
                let sides = [self.solver.pool.handle(id), self.solver.real(&value, budget)?];
                let equation = self.solver.apply(Op::Eq, &sides)?;
                self.solver.assert(equation)?;
            }
        }
        Ok(())
    }
}

/// A whole number strictly between the bounds, or else the upper bound itself.
fn next_target(bounds: &Bounds, stride: &Int, budget: &Budget) -> Budgeted<Cut> {
    let floor = |cut: &Cut| cut.value().map(|value| value.floor(0, budget)).transpose();
    let target = Cut::Before(match (floor(&bounds.lower)?, floor(&bounds.upper)?) {
        (Some(lower), Some(upper)) => Rational::new(lower + &upper, Int::from(2)).ceil().into(),
        (None, Some(upper)) if !stride.is_zero() => (upper - stride).into(),
        _ => return Ok(bounds.upper.clone()),
    });
    Ok(if bounds.surround(&target, budget)? { target } else { bounds.upper.clone() })
}
