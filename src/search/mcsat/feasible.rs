//! The values that each real variable may still take, and the literals that removed the others.

use crate::algebra::Var;
use crate::budget::{Budget, Budgeted};
use crate::cad::cut::{Span, intersect};
use crate::formula::problem::Lit;

struct Restriction {
    lit: Lit,
    solutions: Vec<Span>,
    /// What this and all earlier restrictions leave.
    remaining: Vec<Span>,
}

#[derive(Default)]
pub(super) struct Feasible {
    /// Indexed by real variable.
    restrictions: Vec<Vec<Restriction>>,
    /// The level and variable of each restriction, oldest first.
    log: Vec<(usize, Var)>,
}

impl Feasible {
    pub(super) fn make_room(&mut self, real_count: usize) {
        self.restrictions.resize_with(real_count, Vec::new);
    }

    pub(super) fn spans(&self, var: Var) -> &[Span] {
        static LINE: [Span; 1] = [Span::LINE];
        self.restrictions[var.index()].last().map_or(&LINE, |last| &last.remaining)
    }

    pub(super) fn is_forced(&self, var: Var) -> bool {
        matches!(self.spans(var), [only] if only.as_point().is_some())
    }

    /// Keeps only the `solutions` of `lit`. If nothing would be left, hands them back instead.
    pub(super) fn restrict(
        &mut self,
        var: Var,
        lit: Lit,
        solutions: Vec<Span>,
        level: usize,
        budget: &Budget,
    ) -> Budgeted<Result<(), Vec<Span>>> {
        let before = self.spans(var);
        let remaining = intersect(before, &solutions, budget)?;
        if remaining.is_empty() {
            return Ok(Err(solutions));
        }
        if remaining.len() != before.len() || !remaining.iter().zip(before).all(|(a, b)| a.is_identical_to(b))
        {
            self.restrictions[var.index()].push(Restriction { lit, solutions, remaining });
            self.log.push((level, var));
        }
        Ok(Ok(()))
    }

    /// An irredundant set of literals that leaves none of `solutions`, drawn from the cheapest.
    pub(super) fn excluders<K: Ord>(
        &self,
        var: Var,
        mut solutions: Vec<Span>,
        cost: impl Fn(Lit) -> K,
        budget: &Budget,
    ) -> Budgeted<Vec<Lit>> {
        let mut candidates: Vec<&Restriction> = self.restrictions[var.index()].iter().collect();
        candidates.sort_by_cached_key(|restriction| cost(restriction.lit));
        let mut excluders = Vec::new();
        while !solutions.is_empty() {
            let (mut left, mut count) = (solutions.clone(), 0);
            // All restrictions together leave nothing.
            while !left.is_empty() {
                left = intersect(&left, &candidates[count].solutions, budget)?;
                count += 1;
            }
            let decisive = candidates[count - 1];
            solutions = intersect(&solutions, &decisive.solutions, budget)?;
            excluders.push(decisive.lit);
        }
        Ok(excluders)
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        while let Some((_, var)) = self.log.pop_if(|entry| entry.0 > level) {
            self.restrictions[var.index()].pop();
        }
    }
}
