//! Lowers the upper bound within the region of the best model: along lines, by descent, and by a cell.

use super::Minimiser;
use super::cell::cell_floor;
use super::critical::Case;
use super::descent::Descent;
use super::line::SearchLine;
use super::region::Region;
use super::slice::Slice;
use crate::algebra::real::{Point, Real};
use crate::algebra::{Rational, Relation, Var};
use crate::budget::{Budget, Budgeted};
use crate::cad::cut::Cut;
use crate::collections::{Map, sorted_set};
use crate::formula::problem::Assignment;
use crate::tuning::optimise::improve::{MAX_BITS, MAX_SLICES};

impl Minimiser<'_> {
    pub(super) fn improve(&mut self, budget: &Budget) -> Budgeted<()> {
        let Some(region) = Region::around(self.problem, self.objective, &self.point, budget)? else {
            return Ok(());
        };
        let steps = self.turn.saturating_add(self.turn / 8 * u64::from(self.models));
        let is_done = budget.attempt(steps, || self.follow_lines(&region, budget))? == Some(true);
        if is_done || self.bounds.upper.is_bottom() {
            return Ok(());
        }
        if let Some(descent) = Descent::new(&region) {
            let start = descent.start_at(&self.point);
            budget.attempt(steps, || self.descend(&descent, start, budget))?;
        }
        for moving in [neighbourhood(&region), region.vars.clone()] {
            let floor = || cell_floor(&region, &self.point, &moving, &mut self.store, budget);
            let Some(floor) = budget.attempt(steps / 2, floor)? else { break };
            self.lower_upper(floor, budget)?;
            if self.bounds.upper.is_bottom() || moving == region.vars {
                break;
            }
        }
        Ok(())
    }

    /// Tells whether the region is linear, so that nothing else can add to this.
    fn follow_lines(&mut self, region: &Region, budget: &Budget) -> Budgeted<bool> {
        let mut firsts = region.objective.vars();
        self.random.shuffle(&mut firsts);
        for first in firsts.into_iter().take(MAX_SLICES) {
            let start = self.point.clone();
            let mut slice = Slice::new(region, &start, first, &mut self.random, budget)?;
            self.follow(region, &start, slice.downhill(budget)?, budget)?;
            if region.is_linear() {
                return Ok(true);
            }
            for cost in [1, -1].into_iter().filter(|_| region.objective.total_degree() > 1) {
                self.follow(
                    region,
                    &start,
                    slice.program.downhill(&[(first, cost.into())], budget)?,
                    budget,
                )?;
            }
            self.follow(region, &self.point.clone(), Map::from_iter([(first, Rational::ONE)]), budget)?;
        }
        Ok(region.vars.is_empty())
    }

    fn follow(
        &mut self,
        region: &Region,
        start: &Point,
        direction: Map<Var, Rational>,
        budget: &Budget,
    ) -> Budgeted<()> {
        if direction.is_empty() || self.bounds.upper.is_bottom() {
            return Ok(());
        }
        let reach = SearchLine { region, start, direction }.minimise(budget)?;
        let is_short =
            |value: &Real| value.as_rational().map_or(value.degree() <= 2, |value| value.bits() <= MAX_BITS);
        let is_worthy =
            region.vars.len() == 1 || region.is_linear() || reach.point.iter().all(|entry| is_short(entry.1));
        if is_worthy && reach.infimum.precedes(&self.bounds.upper, budget)? {
            self.offer(region, reach.point, budget)?;
        }
        if !matches!(reach.infimum, Cut::Before(_)) {
            self.lower_upper(reach.infimum, budget)?;
        }
        Ok(())
    }

    /// Descends from `start`, and offers an exact point near the minimum if that looks better.
    fn descend(&mut self, descent: &Descent, start: Vec<f64>, budget: &Budget) -> Budgeted<()> {
        if let Some(minimum) = descent.run(start, budget)?
            && self.bounds.upper.value().is_none_or(|upper| descent.beats(&minimum, upper))
            && let Some(point) = descent.exact_near(&minimum, self.turn, &mut self.queries, budget)?
        {
            self.offer(descent.region, point, budget)?;
        }
        Ok(())
    }

    /// Descends from random starts for about `steps`, or until one gives a better model.
    pub(super) fn explore(&mut self, case: &Case, steps: u64, budget: &Budget) -> Budgeted<()> {
        let Some(descent) = Descent::new(&case.region) else { return Ok(()) };
        let (last_step, reached) = (budget.spent().saturating_add(steps), self.bounds.upper.clone());
        while budget.spent() < last_step && self.stands_at(&reached) {
            let start = descent.random_start(&self.point, &mut self.random);
            self.descend(&descent, start, budget)?;
        }
        Ok(())
    }

    /// Takes a point of the region for the best model, if it is better.
    pub(super) fn offer(&mut self, region: &Region, point: Point, budget: &Budget) -> Budgeted<()> {
        let value = region.value_at(&point, budget)?;
        let known = self.point.get(self.objective).unwrap_or(&Real::ZERO);
        if value.compare(known, budget)?.is_lt() {
            let mut reals = region.merge(&point, self.point.clone(), budget)?;
            reals.set(self.objective, value);
            let model = Assignment { bools: region.bools.clone(), reals };
            if self.oracle.adopt(&model, budget)? {
                self.note_model(model.reals, budget)?;
            }
        }
        Ok(())
    }
}

/// The objective's variables, and those that share an equation with one.
fn neighbourhood(region: &Region) -> Vec<Var> {
    let own = region.objective.vars();
    let equations = region.conditions.iter().filter(|condition| condition.1 == Relation::Eq);
    let near =
        equations.map(|condition| condition.0.vars()).filter(|vars| vars.iter().any(|var| own.contains(var)));
    sorted_set(near.flatten().chain(own.iter().copied()))
}
