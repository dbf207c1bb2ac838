//! The way from premises to a verdict: clause form, simplification, and a search of each component.

use super::repair::repair;
use super::stack::Premise;
use super::{Error, Options};
use crate::Statistics;
use crate::algebra::real::Point;
use crate::budget::{Budget, Budgeted, Reason};
use crate::formula::circuit::Gate;
use crate::formula::clauses::{Clause, clause_form};
use crate::formula::evaluate::{Model, Valuation};
use crate::formula::lower::{Lowering, Mark};
use crate::formula::origin::Origin;
use crate::formula::problem::Lit;
use crate::formula::term::Pool;
use crate::formula::witness::Witness;
use crate::search::{Blame, Finding, Search, Task};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    /// A refutation blames every premise that its component rests on.
    Answer,
    /// The search finds out which tracked premises it uses, and blames only those.
    Core,
}

/// What is kept from check to check, below the level of terms.
#[derive(Default)]
pub(super) struct Decider {
    pub(super) lowering: Lowering,
    pub(super) search: Search,
    pub(super) statistics: Statistics,
    /// In tests, a value for every variable, which may or may not satisfy the premises.
    pub(super) known_model: Option<Point>,
}

/// What one call of [`Decider::decide`] is to do.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub(super) premises: &'a [Premise],
    /// An earlier model, which is kept where it fits and is the search's starting point elsewhere.
    pub(super) start: Option<&'a Model>,
    pub(super) effort: Effort,
    pub(super) pool: &'a Pool,
    pub(super) options: &'a Options,
    pub(super) budget: &'a Budget,
}

impl Decider {
    pub(super) fn undo(&mut self, mark: Mark) {
        self.lowering.undo(mark);
        self.search.retract(mark);
    }

    /// A model has not yet been checked against the premises' terms.
    pub(super) fn decide(&mut self, request: &Request) -> Budgeted<Finding<Model>> {
        let (mut roots, budget) = (self.roots(request)?, request.budget);
        let premises: Vec<Lit> = roots.iter().map(|root| root.0).collect();
        loop {
            let form = clause_form(&self.lowering, &roots, budget)?;
            let valuation = match self.solve_clauses(form.clauses, &premises, request)? {
                Finding::Sat(valuation) => valuation,
                Finding::Unsat(used) => return Ok(Finding::Unsat(used)),
            };
            let divisions = self.lowering.zero_divisions(&form.defined, &valuation.reals, budget)?;
            if divisions.broken.is_empty() {
                let inputs =
                    valuation.gates.iter().filter_map(|&gate| match self.lowering.circuit().gate(gate) {
                        Gate::Input(variable) => Some(*variable),
                        _ => None,
                    });
                let truths = inputs.collect();
                return Ok(Finding::Sat(Model { valuation, truths, zero_divisions: divisions.table }));
            }
            roots.extend(divisions.broken.into_iter().map(|lemma| (lemma, Origin::NONE)));
        }
    }

    /// The wire of each premise, with the origin that a refutation blames for it.
    fn roots(&mut self, request: &Request) -> Budgeted<Vec<(Lit, Origin)>> {
        let mut roots = Vec::with_capacity(request.premises.len());
        for (place, premise) in request.premises.iter().enumerate() {
            let root = match self.lowering.lower(request.pool, premise.id, request.budget) {
                Ok(root) => root,
                Err(Error::Stopped(reason)) => return Err(reason),
                Err(error) => {
                    log::warn!("an assertion cannot be multiplied out: {error}");
                    return Err(Reason::Incomplete);
                }
            };
            let is_blamed = premise.is_tracked || request.effort == Effort::Answer;
            roots.push((root, if is_blamed { Origin::premise(place) } else { Origin::NONE }));
        }
        Ok(roots)
    }

    fn solve_clauses(
        &mut self,
        clauses: Vec<(Clause, Origin)>,
        premises: &[Lit],
        request: &Request,
    ) -> Budgeted<Finding<Valuation>> {
        if let Some(start) = request.start
            && let Some(valuation) =
                repair(self.lowering.circuit(), &clauses, &start.valuation, request.budget)?
        {
            self.statistics.add("models-repaired", 1);
            return Ok(Finding::Sat(valuation));
        }
        let (circuit, settings) = (self.lowering.circuit(), &request.options.settings());
        let witness = self.known_model.clone().map(|reals| Witness::of_circuit(circuit, reals));
        let witness =
            witness.filter(|witness| premises.iter().all(|&wire| witness.truth(wire) == Some(true)));
        let task = Task {
            circuit,
            premises,
            start: request.start.map(|model| &model.valuation),
            blame: if request.effort == Effort::Core {
                Blame::Used
            } else {
                Blame::Component(self.lowering.mark())
            },
            witness: witness.as_ref(),
            settings,
            budget: request.budget,
        };
        self.search.decide(&clauses, &task)
    }
}
