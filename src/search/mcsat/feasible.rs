//! The values that each real variable may still take, and the literals that removed the others.

use crate::algebra::Var;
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
    ) -> Result<(), Vec<Span>> {
        let remaining = intersect(self.spans(var), &solutions);
        if remaining.is_empty() {
            return Err(solutions);
        }
        if remaining != self.spans(var) {
            self.restrictions[var.index()].push(Restriction { lit, solutions, remaining });
            self.log.push((level, var));
        }
        Ok(())
    }

    /// An irredundant set of literals that leaves none of `solutions`, drawn from the cheapest.
    pub(super) fn excluders<K: Ord>(
        &self,
        var: Var,
        mut solutions: Vec<Span>,
        cost: impl Fn(Lit) -> K,
    ) -> Vec<Lit> {
        let mut candidates: Vec<&Restriction> = self.restrictions[var.index()].iter().collect();
        candidates.sort_by_cached_key(|restriction| cost(restriction.lit));
        let mut excluders = Vec::new();
        while !solutions.is_empty() {
            let mut left = solutions.clone();
            let decisive = candidates.iter().find(|candidate| {
                left = intersect(&left, &candidate.solutions);
                left.is_empty()
            });
            let decisive = decisive.expect("all restrictions together leave nothing");
            solutions = intersect(&solutions, &decisive.solutions);
            excluders.push(decisive.lit);
        }
        excluders
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        while let Some((_, var)) = self.log.pop_if(|entry| entry.0 > level) {
            self.restrictions[var.index()].pop();
        }
    }
}
