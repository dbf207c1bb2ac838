//! Recent models and refutations, which answer a later check without a search.

use std::collections::VecDeque;

use super::Term;
use super::premises::{Premise, Premises};
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::sorted_set;
use crate::formula::evaluate::{Evaluator, Model};
use crate::formula::term::Pool;
use crate::tuning::solver::answers::{MAX_MODELS, MAX_REFUTATIONS, STEPS, STEPS_PER_TERM};

struct RecentModel {
    model: Model,
    /// It satisfies this many assertions, counted from the oldest.
    verified: usize,
    /// The place of an assertion that it is known to break.
    failure: Option<usize>,
    /// If the exact form of some value may be out of reach, the number of premises that called for that.
    enclosed_for: Option<usize>,
}

/// Both lists have the most recently useful entry first.
#[derive(Default)]
pub(super) struct Answers {
    models: VecDeque<RecentModel>,
    /// Sets of formulas that have no model, each with its newest term first.
    refutations: VecDeque<Vec<Term>>,
}

/// The place of the last premise that is false, exactly. The newest are the likeliest to be.
pub(super) fn last_failure(
    model: &Model,
    premises: &[Premise],
    pool: &Pool,
    budget: &Budget,
) -> Budgeted<Option<usize>> {
    let mut evaluator = Evaluator::new(pool, model, budget);
    for (place, premise) in premises.iter().enumerate().rev() {
        if !evaluator.truth(premise.id)? {
            return Ok(Some(place));
        }
    }
    Ok(None)
}

impl Answers {
    pub(super) fn latest_model(&self) -> Option<&Model> {
        self.models.front().map(|known| &known.model)
    }

    /// The latest of the models that satisfy the longest run of assertions, of those that a search can start from.
    pub(super) fn closest_model(&self) -> Option<&Model> {
        self.models
            .iter()
            .rev()
            .filter(|known| known.enclosed_for.is_none())
            .max_by_key(|known| known.verified)
            .map(|known| &known.model)
    }

    /// Records a model of the first `verified` assertions, which was found for `premises` premises.
    pub(super) fn add_model(&mut self, model: Model, verified: usize, premises: usize) {
        let enclosed_for =
            (model.valuation.reals.is_enclosed() || model.approximable.is_some()).then_some(premises);
        self.models.push_front(RecentModel { model, verified, failure: None, enclosed_for });
        self.models.truncate(MAX_MODELS);
    }

    pub(super) fn add_refutation(&mut self, formulas: impl Iterator<Item = Term>) {
        let mut formulas = sorted_set(formulas);
        formulas.reverse();
        self.refutations.push_front(formulas);
        self.refutations.truncate(MAX_REFUTATIONS);
    }

    /// Makes a known model of the premises the latest, if there is one. The first `assertions` premises
    /// are the assertions.
    pub(super) fn recall_model(
        &mut self,
        premises: &[Premise],
        assertions: usize,
        pool: &Pool,
        budget: &Budget,
    ) -> Budgeted<bool> {
        let steps = STEPS + STEPS_PER_TERM * pool.len() as u64;
        for (index, known) in self.models.iter_mut().enumerate() {
            if known.failure.is_some() {
                continue;
            }
            match budget
                .slice(steps, || last_failure(&known.model, &premises[known.verified..], pool, budget))
            {
                Ok(Some(None)) => {
                    known.verified = assertions;
                    self.models.make_contiguous()[..=index].rotate_right(1);
                    return Ok(true);
                }
                Ok(Some(Some(offset))) => {
                    known.failure = Some(known.verified + offset).filter(|&place| place < assertions)
                }
                Ok(None) | Err(Reason::Incomplete) => {}
                Err(reason) => return Err(reason),
            }
        }
        Ok(false)
    }

    /// The places of some premises that are known to have no model.
    pub(super) fn recall_refutation(&mut self, premises: &mut Premises) -> Option<Vec<usize>> {
        let (index, used) = self.refutations.iter().enumerate().find_map(|(index, formulas)| {
            Some((index, formulas.iter().map(|&term| premises.place(term)).collect::<Option<Vec<_>>>()?))
        })?;
        self.refutations.make_contiguous()[..=index].rotate_right(1);
        Some(sorted_set(used))
    }

    /// Drops the models that cannot be printed exactly, once only `premises` of their premises are left.
    pub(super) fn drop_enclosed(&mut self, premises: usize) {
        self.models.retain(|known| known.enclosed_for.is_none_or(|count| count <= premises));
    }

    /// Takes note that only `assertions` assertions are left, and only the terms in `pool`.
    pub(super) fn retract(&mut self, assertions: usize, pool: &Pool) {
        for known in &mut self.models {
            known.model.tables.retract(pool);
            // A new variable gets the number of a popped one, and a rational is a fair first guess for it.
            known
                .model
                .valuation
                .reals
                .retain(|var, value| pool.has_var(var) || value.as_rational().is_some());
            known.verified = known.verified.min(assertions);
            known.failure = known.failure.filter(|&place| place < assertions);
        }
        self.refutations
            .retain(|formulas| formulas.first().is_none_or(|&newest| pool.resolve(newest).is_ok()));
    }
}
