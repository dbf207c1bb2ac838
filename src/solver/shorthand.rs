//! Decides the premises with the long factors of products named. Multiplying out hides that a problem is linear in all
//! but a few sums, or that it follows a computation step by step, and deep terms cannot be multiplied out at all.

use super::answers::last_failure;
use super::decide::{Decider, Grounds, Request};
use super::kept::{Kept, Reading};
use crate::budget::{Budget, Budgeted};
use crate::forms::is_tiny;
use crate::formula::evaluate::Model;
use crate::formula::lower::Lowering;
use crate::formula::term::{Kind, Pool, TermId};
use crate::search::Finding;
use crate::tuning::forms::MIN_TINY_BOUNDS;
use crate::tuning::solver::shorthand::{
    HEAD_START, MIN_NAMES, NAMING_STEPS, STEPS_PER_SIZE, SWELLING, SWOLLEN_SIZE, TINY_SWELLING,
};

/// Whether a formula that is slow to multiply out has many long factors, and is short once those are named.
pub(super) fn is_deep(pool: &Pool, formula: TermId, budget: &Budget) -> bool {
    let mut lowering = Lowering::naming_factors(pool);
    let named = budget
        .slice(NAMING_STEPS, || lowering.lower(pool, formula, budget).map_err(|error| error.into_reason()));
    matches!(named, Ok(Some(_))) && lowering.name_count(pool) >= MIN_NAMES
}

/// What the shorthand is worth, after a check has added `size` to the clauses.
pub(super) fn steps_for(size: usize, pool: &Pool) -> Option<u64> {
    let compares_with_tiny = |&id: &TermId| {
        let node = pool.node(id);
        node.kind == Kind::Less && node.args.iter().any(|&arg| pool.as_number(arg).is_some_and(is_tiny))
    };
    let steps = STEPS_PER_SIZE * size as u64;
    if size >= TINY_SWELLING * pool.len() && pool.ids().filter(compares_with_tiny).count() >= MIN_TINY_BOUNDS
    {
        return Some(steps.max(HEAD_START));
    }
    (size >= SWOLLEN_SIZE.max(SWELLING * pool.len())).then_some(steps)
}

impl Decider {
    /// A model has been checked against the premises, and a refutation blames them all.
    pub(super) fn try_shorthand(
        &mut self,
        steps: u64,
        request: &Request,
    ) -> Budgeted<Option<Finding<Model, Grounds>>> {
        if !request.options.preprocess {
            return Ok(None);
        }
        let finding = request.reading.budget.attempt(steps, || self.decide_named(request))?.flatten();
        Ok(finding.inspect(|_| self.statistics.add("answered-by-shorthand", 1)))
    }

    fn decide_named(&mut self, request: &Request) -> Budgeted<Option<Finding<Model, Grounds>>> {
        let Reading { premises, pool, budget, .. } = request.reading;
        // The named form has gates and variables of its own, so nothing that rests on them may be kept.
        let reading = Reading { blames_untracked: false, ..request.reading };
        let request = Request { reading, start: None, is_check: false, encloses: false, ..*request };
        let (lowering, search) = (Lowering::naming_factors(pool), std::mem::take(&mut self.search));
        let (mut named, mut kept) = (Decider { lowering, search, ..Decider::default() }, Kept::default());
        let finding =
            kept.catch_up(&mut named.lowering, &reading).and_then(|()| named.refine(&mut kept, &request));
        self.search = named.search;
        let Finding::Sat(mut model) = finding? else {
            return Ok(Some(Finding::Unsat(Grounds::Listed((0..premises.len()).collect()))));
        };
        model.valuation.gates.clear();
        model.valuation.reals.retain(|var, _| pool.has_var(var));
        Ok(last_failure(&model, premises, pool, budget)?.is_none().then_some(Finding::Sat(model)))
    }
}
