//! Assertions, and the scopes that take them back.

use super::premises::Premise;
use super::shorthand::is_deep;
use super::{Error, Solver, Sort, Term};
use crate::budget::{Budget, Limits, Reason};
use crate::formula::lower::{Lowering, Mark};
use crate::formula::term::TermId;
use crate::tuning::solver::shorthand::{DEEP_MEMORY, EXPANDING_STEPS};

/// The state before one call of [`Solver::push`].
#[derive(Clone, Copy)]
pub(super) struct Scope {
    depth: usize,
    assertions: usize,
    terms: usize,
    pub(super) lowering: Mark,
}

#[derive(PartialEq)]
enum Expansion {
    Done,
    Left,
    Deep,
}

impl Solver {
    /// Adds a formula to the innermost scope. Every core takes it for granted.
    pub fn assert(&mut self, formula: Term) -> Result<(), Error> {
        self.add(formula, false)
    }

    /// Adds a formula that a [core](Self::core) lists if it needs it. This costs a check nothing.
    pub fn assert_tracked(&mut self, formula: Term) -> Result<(), Error> {
        self.add(formula, true)
    }

    fn add(&mut self, formula: Term, is_tracked: bool) -> Result<(), Error> {
        let premise = self.premise(formula, is_tracked, 0)?;
        self.end_check();
        self.premises.push(premise);
        self.asserted += 1;
        Ok(())
    }

    /// Forgets the last check's result and assumptions.
    pub(super) fn end_check(&mut self) {
        (self.conclusion, self.objectives.optima) = (None, None);
        self.premises.truncate(self.asserted);
        self.answers.drop_enclosed(self.asserted);
        self.kept.retract(self.scopes.len());
        self.kept.draw_lesson(&mut self.decider.lowering, &self.pool, self.scopes.len());
    }

    pub(super) fn premise(
        &mut self,
        term: Term,
        is_tracked: bool,
        position: usize,
    ) -> Result<Premise, Error> {
        let id = self.resolve(term, Sort::Bool, position)?;
        self.before_check(|solver, limits| {
            let budget = Budget::new(limits).following(solver.early_memory.take());
            let expansion = solver.expand_early(id, &budget)?;
            let depth = (expansion == Expansion::Done).then_some(solver.scopes.len());
            let ground = solver.ground(id, &budget).ok();
            solver.early_memory = budget.readings();
            Ok(Premise { term, id, ground, is_tracked, depth, is_deep: expansion == Expansion::Deep })
        })
    }

    /// Multiplies a formula out at once, so that an oversized one is refused where it is given. A deep or
    /// transcendental one, and what the limits leave undone, falls to the next check, which can answer unknown.
    fn expand_early(&mut self, formula: TermId, budget: &Budget) -> Result<Expansion, Error> {
        let (pool, lowering) = (&self.pool, &mut self.decider.lowering);
        if pool.node(formula).is_transcendental {
            return Ok(Expansion::Left);
        }
        // Deep formulas tend to share their terms, and each would fail to multiply those out again.
        if self.premises.iter().rev().take(DEEP_MEMORY).any(|premise| premise.is_deep)
            && is_deep(pool, formula, budget)
        {
            return Ok(Expansion::Deep);
        }
        let mut outcome = Ok(());
        _ = budget.slice(EXPANDING_STEPS, || {
            outcome = lowering.lower(pool, formula, budget).map(drop);
            Ok(())
        });
        if matches!(outcome, Err(Error::Stopped(Reason::Steps) | Error::ExpansionLimit)) {
            if self.options.preprocess && is_deep(pool, formula, budget) {
                return Ok(Expansion::Deep);
            }
            outcome = lowering.lower(pool, formula, budget).map(drop);
        }
        match outcome {
            Ok(()) => Ok(Expansion::Done),
            Err(Error::Stopped(_)) => Ok(Expansion::Left),
            Err(error) => Err(error),
        }
    }

    /// What the next check may still use.
    pub(super) fn limits_left(&self) -> Limits {
        let limits = &self.options.limits;
        Limits { time: limits.time.map(|time| time.saturating_sub(self.early_time)), ..limits.clone() }
    }

    /// Opens `count` scopes, in constant time.
    pub fn push(&mut self, count: usize) {
        let depth = self.depth.saturating_add(count);
        if depth > self.depth {
            self.end_check();
            let (assertions, terms) = (self.asserted, self.pool.len());
            self.scopes.push(Scope {
                depth: self.depth,
                assertions,
                terms,
                lowering: self.decider.lowering.mark(),
            });
            self.depth = depth;
        }
    }

    /// Closes `count` scopes. Their assertions are dropped, and so are the terms that were first built in
    /// them, unless [`Options::global_terms`](super::Options::global_terms) is set.
    pub fn pop(&mut self, count: usize) -> Result<(), Error> {
        let depth = self.depth.checked_sub(count).ok_or(Error::Pop { requested: count, open: self.depth })?;
        if count > 0 {
            let outer = self.scopes.partition_point(|scope| scope.depth <= depth) - 1;
            let scope = self.scopes[outer];
            self.kept.retract(outer);
            self.scopes.truncate(self.scopes.partition_point(|scope| scope.depth < depth));
            self.return_to(Scope { depth, ..scope });
        }
        Ok(())
    }

    /// How many scopes are open.
    pub fn open_scopes(&self) -> usize {
        self.depth
    }

    /// Closes every scope and drops every assertion. It drops every term too, unless
    /// [`Options::global_terms`](super::Options::global_terms) is set.
    pub fn reset_assertions(&mut self) {
        self.scopes.clear();
        (self.kept, self.objectives, self.gaps) = Default::default();
        self.return_to(Scope { depth: 0, assertions: 0, terms: 0, lowering: Lowering::default().mark() });
    }

    fn return_to(&mut self, scope: Scope) {
        self.depth = scope.depth;
        self.asserted = scope.assertions;
        self.early_memory = None;
        self.gaps.retract(scope.depth);
        self.objectives.retract(scope.depth);
        self.decider.undo(scope.lowering);
        if !self.options.global_terms {
            self.pool.truncate(scope.terms);
        }
        self.answers.retract(scope.assertions, &self.pool);
        self.end_check();
        self.premises.retract_grounds(self.pool.len());
    }
}
