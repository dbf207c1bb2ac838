//! The solutions of one conjunction: its quotients are cleared, and its independent parts are solved one by one.

use super::cells;
use crate::algebra::Var;
use crate::algebra::real::Point;
use crate::arith::{AllSolutions, Condition, Part, independent_parts};
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::sorted_set;
use crate::forms::Cleared;
use crate::solver::Solver;
use crate::tuning::solver::solutions::CLEARING_STEPS;

/// A solution is one point of each factor, put together.
#[derive(Default)]
pub(super) struct Product {
    pub(super) factors: Vec<Vec<Point>>,
    /// The places of conditions that allow the asked variables no further values even without the others.
    pub(super) needed: Vec<usize>,
}

impl Product {
    fn empty(needed: Vec<usize>) -> Product {
        Product { factors: vec![Vec::new()], needed }
    }
}

impl Solver {
    /// `None` if the solutions take infinitely many values on `asked`.
    pub(super) fn solve_conjunction(
        &mut self,
        conditions: &[Condition],
        asked: &[Var],
        budget: &Budget,
    ) -> Budgeted<Option<Product>> {
        let asked = &sorted_set(asked.iter().copied());
        let is_hidden = |var: Var| asked.binary_search(&var).is_err();
        let mut cleared = None;
        if self.options.preprocess
            && conditions.iter().flat_map(|condition| condition.0.vars()).any(is_hidden)
        {
            cleared = budget.attempt(CLEARING_STEPS, || Cleared::of(conditions, is_hidden, budget))?;
        }
        let Some(cleared) = cleared.filter(|cleared| cleared.is_news) else {
            return self.solve_parts(conditions, asked, budget);
        };
        let needed = (0..conditions.len()).collect();
        if cleared.is_absurd() {
            return Ok(Some(Product::empty(needed)));
        }
        let conditions = Vec::from_iter(cleared.conditions.iter().map(|(poly, relation)| (poly, *relation)));
        Ok(self.solve_parts(&conditions, asked, budget)?.map(|product| Product { needed, ..product }))
    }

    fn solve_parts(
        &mut self,
        conditions: &[Condition],
        asked: &[Var],
        budget: &Budget,
    ) -> Budgeted<Option<Product>> {
        let (mut product, mut is_finite) = (Product::default(), true);
        for Part { places, mut vars } in independent_parts(conditions, budget)? {
            vars.retain(|var| asked.binary_search(var).is_ok());
            let part = Vec::from_iter(places.iter().map(|&place| conditions[place]));
            // A later part may still have no solution.
            let Some(AllSolutions { mut points, needed }) = self.solve_part(&part, &vars, budget)? else {
                is_finite = false;
                continue;
            };
            let needed = needed.into_iter().map(|index| places[index]);
            if points.is_empty() {
                return Ok(Some(Product::empty(needed.collect())));
            }
            if vars.is_empty() {
                points.truncate(1);
            }
            product.factors.push(points);
            product.needed.extend(needed);
        }
        Ok(is_finite.then_some(product))
    }

    fn solve_part(
        &mut self,
        conditions: &[Condition],
        asked: &[Var],
        budget: &Budget,
    ) -> Budgeted<Option<AllSolutions>> {
        if self.options.use_ecs {
            match self.decider.search.equations(&self.options.settings()).all_solutions(conditions, budget) {
                Ok(None) | Err(Reason::Incomplete) => {}
                found => return found,
            }
        }
        let points = cells::solutions(conditions, asked, &self.options, budget)?;
        Ok(points.map(|points| AllSolutions { points, needed: (0..conditions.len()).collect() }))
    }
}
