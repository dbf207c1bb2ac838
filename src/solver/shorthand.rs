//! Decides the premises with the long factors of products named. Multiplying out hides that a problem is linear in all
//! but a few sums, or that it follows a computation step by step, and deep terms cannot be multiplied out at all.

use super::answers::last_failure;
use super::decide::{Decider, Grounds, Request};
use super::kept::{Reading, wire};
use crate::algebra::real::Point;
use crate::budget::{Budget, Budgeted};
use crate::forms::is_tiny;
use crate::formula::circuit::Gate;
use crate::formula::evaluate::{Model, Valuation};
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
        let reading @ Reading { premises, pool, budget, .. } = &request.reading;
        let mut lowering = Lowering::naming_factors(pool);
        let wires = premises.iter().map(|premise| wire(&mut lowering, premise, reading));
        let wires = wires.collect::<Budgeted<Vec<_>>>()?;
        let found = match Decider::decide_alone(&mut self.search, &lowering, &wires, |_| u64::MAX, request)? {
            None => return Ok(None),
            Some(Finding::Unsat(_)) => {
                return Ok(Some(Finding::Unsat(Grounds::Listed((0..premises.len()).collect()))));
            }
            Some(Finding::Sat(found)) => found,
        };
        let mut reals = Point::default();
        for (var, value) in found.reals.iter().filter(|entry| pool.has_var(entry.0)) {
            reals.set(var, value.clone());
        }
        let inputs = found.gates.iter().filter_map(|&gate| match lowering.circuit().gate(gate) {
            Gate::Input(variable) => Some(*variable),
            _ => None,
        });
        let valuation = Valuation { reals, ..Valuation::default() };
        let model = Model { valuation, truths: inputs.collect(), ..Model::default() };
        Ok(last_failure(&model, premises, pool, budget)?.is_none().then_some(Finding::Sat(model)))
    }
}
