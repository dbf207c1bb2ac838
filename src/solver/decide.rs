//! The way from premises to a verdict: clause form, simplification, and a search of each component.

use std::collections::VecDeque;

use super::learned::Learned;
use super::repair::repair;
use super::stack::Premise;
use super::{Error, Options};
use crate::Statistics;
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::Map;
use crate::formula::circuit::Gate;
use crate::formula::clauses::{Clause, clause_form};
use crate::formula::evaluate::{Model, Valuation};
use crate::formula::lower::{Lowering, Mark};
use crate::formula::origin::{Origin, Origins};
use crate::formula::problem::{Assignment, BoolVar, Lit, Outcome, Problem};
use crate::formula::simplify::{Component, FactorCache, Simplifier};
use crate::formula::term::Pool;
use crate::search::Search;

/// The first turn of a component while others wait, since one of those may be easy to refute.
const FIRST_TURN: u64 = 20_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    /// A refutation blames every premise that its component rests on.
    Answer,
    /// The search finds out which tracked premises it uses, and blames only those.
    Core,
}

pub(super) enum Verdict<M = Model> {
    Sat(M),
    /// The places of the premises to blame, ascending.
    Unsat(Vec<usize>),
}

/// What is kept from check to check, below the level of terms.
#[derive(Default)]
pub(super) struct Decider {
    pub(super) lowering: Lowering,
    pub(super) search: Search,
    pub(super) statistics: Statistics,
    factors: FactorCache,
    learned: Learned,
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
        self.learned.retract(mark);
    }

    /// A model has not yet been checked against the premises' terms.
    pub(super) fn decide(&mut self, request: &Request) -> Budgeted<Verdict> {
        let (mut roots, budget) = (self.roots(request)?, request.budget);
        loop {
            let form = clause_form(&self.lowering, &roots, budget)?;
            let valuation = match self.solve_clauses(form.clauses, request)? {
                Verdict::Sat(valuation) => valuation,
                Verdict::Unsat(used) => return Ok(Verdict::Unsat(used)),
            };
            let divisions = self.lowering.zero_divisions(&form.defined, &valuation.reals, budget)?;
            if divisions.broken.is_empty() {
                let inputs =
                    valuation.gates.iter().filter_map(|&gate| match self.lowering.circuit().gate(gate) {
                        Gate::Input(variable) => Some(*variable),
                        _ => None,
                    });
                let truths = inputs.collect();
                return Ok(Verdict::Sat(Model { valuation, truths, zero_divisions: divisions.table }));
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
        request: &Request,
    ) -> Budgeted<Verdict<Valuation>> {
        if let Some(start) = request.start
            && let Some(valuation) =
                repair(self.lowering.circuit(), &clauses, &start.valuation, request.budget)?
        {
            self.statistics.add("models-repaired", 1);
            return Ok(Verdict::Sat(valuation));
        }
        let mut simplifier =
            Simplifier::new(self.lowering.circuit(), clauses, request.premises.len(), request.budget)?;
        if request.options.preprocess {
            simplifier.run(&mut self.factors)?;
            self.statistics.merge(simplifier.statistics());
        }
        if let Some(origin) = simplifier.refutation() {
            return Ok(Verdict::Unsat(simplifier.origins().premises([origin])));
        }
        let mut waiting: VecDeque<_> =
            simplifier.components()?.into_iter().map(|part| (part, FIRST_TURN)).collect();
        let mut solved = Vec::new();
        while let Some((mut component, turn)) = waiting.pop_front() {
            let steps = if waiting.is_empty() { u64::MAX } else { turn };
            match request
                .budget
                .slice(steps, || self.solve_component(&mut component, simplifier.origins(), request))?
            {
                Some(Verdict::Sat(assignment)) => solved.push((component, assignment)),
                Some(Verdict::Unsat(used)) => return Ok(Verdict::Unsat(used)),
                None => waiting.push_back((component, turn.saturating_mul(4))),
            }
        }
        Ok(Verdict::Sat(simplifier.restore(&solved)?))
    }

    fn solve_component(
        &mut self,
        component: &mut Component,
        origins: &Origins,
        request: &Request,
    ) -> Budgeted<Verdict<Assignment>> {
        if let Some(start) = request.start {
            component.problem.hint = component.restrict(&start.valuation);
            if component.problem.is_satisfied_by(&component.problem.hint, request.budget)? {
                self.statistics.add("components-reused", 1);
                return Ok(Verdict::Sat(component.problem.hint.clone()));
            }
        }
        let Problem { atoms, clauses, .. } = &component.problem;
        log::debug!(
            "searching {} clauses, {} Booleans, {} reals",
            clauses.len(),
            atoms.len(),
            component.vars.len()
        );
        self.statistics.add("components-searched", 1);
        match request.effort {
            Effort::Answer => self.search_and_learn(component, origins, request),
            Effort::Core => self.search_for_core(component, origins, request),
        }
    }

    fn search_and_learn(
        &mut self,
        component: &Component,
        origins: &Origins,
        request: &Request,
    ) -> Budgeted<Verdict<Assignment>> {
        let (mut clauses, mut used) = self.learned.recall(component, request.premises, request.budget)?;
        self.statistics.add("learned-clauses-reused", clauses.len() as u64);
        let outcome = self.search.solve(
            &component.problem,
            &mut clauses,
            &request.options.settings(),
            request.budget,
        )?;
        used.extend(origins.premises(component.origins.iter().copied()));
        used.sort_unstable();
        used.dedup();
        let Outcome::Sat(assignment) = outcome else { return Ok(Verdict::Unsat(used)) };
        let premises = used.iter().map(|&place| request.premises[place].term).collect();
        self.learned.keep(component, clauses, premises, self.lowering.mark());
        Ok(Verdict::Sat(assignment))
    }

    fn search_for_core(
        &mut self,
        component: &Component,
        origins: &Origins,
        request: &Request,
    ) -> Budgeted<Verdict<Assignment>> {
        let (problem, blame) = with_assumptions(component);
        Ok(
            match self.search.solve(&problem, &mut Vec::new(), &request.options.settings(), request.budget)? {
                Outcome::Sat(assignment) => Verdict::Sat(assignment),
                Outcome::Unsat(used) => Verdict::Unsat(origins.premises(used.iter().map(|lit| blame[lit]))),
            },
        )
    }
}

/// The component's problem with each clause that has an origin made to hang on an assumption, and the
/// origin that each assumption stands for.
fn with_assumptions(component: &Component) -> (Problem, Map<Lit, Origin>) {
    let mut problem = component.problem.clone();
    let mut selectors: Map<Origin, Lit> = Map::default();
    let mut blame = Map::default();
    for (mut clause, &origin) in std::mem::take(&mut problem.clauses).into_iter().zip(&component.origins) {
        if origin == Origin::NONE {
            problem.clauses.push(clause);
            continue;
        }
        let mut assumption = clause[0];
        if clause.len() > 1 {
            assumption = *selectors.entry(origin).or_insert_with(|| {
                problem.atoms.push(None);
                BoolVar(problem.atoms.len() as u32 - 1).lit(true)
            });
            clause.push(!assumption);
            problem.clauses.push(clause);
        }
        if blame.insert(assumption, origin).is_none() {
            problem.assumptions.push(assumption);
        }
    }
    (problem, blame)
}
