//! The way from premises to a finding. The stages that read only what is new come first, and a fresh
//! simplification and search last.

use super::answers::last_failure;
use super::kept::{Kept, Reading};
use super::repair::repair;
use super::{Options, shorthand};
use crate::Statistics;
use crate::algebra::real::Point;
use crate::budget::{Budgeted, Reason};
use crate::formula::circuit::Gate;
use crate::formula::clauses::ClauseForm;
use crate::formula::evaluate::{Model, Valuation};
use crate::formula::lower::{Clashes, Lowering, Mark};
use crate::formula::origin::Origin;
use crate::formula::problem::Lit;
use crate::formula::propagation::Propagation;
use crate::formula::witness::Witness;
use crate::search::{Blame, Finding, Search, Settings, Source, Task};
use crate::tuning::search::parts::ENCLOSED_STEPS;
use crate::tuning::solver::decide::{GUESSING_STEPS_PER_SIZE, STEPS_PER_PAIR};
use crate::tuning::solver::shorthand::HEAD_START;

/// What a refutation rests on.
pub(super) enum Grounds {
    /// The places of the premises to blame, ascending.
    Listed(Vec<usize>),
    /// Origins that hold at least the tracked ones. Listing those can take longer than the check did.
    Unlisted(Vec<Origin>),
}

impl Grounds {
    pub(super) fn into_places(self, kept: &Kept) -> Vec<usize> {
        match self {
            Grounds::Listed(places) => places,
            Grounds::Unlisted(origins) => kept.propagation.origins().premises(origins),
        }
    }
}

/// What is kept from check to check whatever the premises, below the level of terms.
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
    pub(super) reading: Reading<'a>,
    /// An earlier model, which is kept where it fits and is the search's starting point elsewhere.
    pub(super) start: Option<&'a Model>,
    /// Whether the premises are the solver's own, so that later checks will build on them.
    pub(super) is_check: bool,
    /// Whether a model may have values whose exact form is out of reach.
    pub(super) encloses: bool,
    pub(super) options: &'a Options,
}

impl Request<'_> {
    fn settings(&self) -> Settings {
        Settings { encloses: self.encloses, ..self.options.settings() }
    }
}

impl Decider {
    pub(super) fn undo(&mut self, mark: Mark) {
        self.lowering.undo(mark);
        self.search.retract(mark);
    }

    /// A model has not yet been checked against the premises' terms, unless those have a quantifier.
    pub(super) fn decide(&mut self, kept: &mut Kept, request: &Request) -> Budgeted<Finding<Model, Grounds>> {
        if request.reading.has_quantifier() {
            return self.decide_quantified(request);
        }
        if request.reading.is_transcendental() {
            return self.decide_transcendental(request);
        }
        let (size, Reading { premises, pool, .. }) = (kept.form.size(), request.reading);
        let is_deep = premises[kept.wires.len()..].iter().any(|premise| premise.is_deep);
        if is_deep && let Some(finding) = self.try_shorthand(HEAD_START, request)? {
            return Ok(finding);
        }
        match kept.catch_up(&mut self.lowering, &request.reading) {
            Err(Reason::Incomplete) if is_deep => {
                return self.try_shorthand(u64::MAX, request)?.ok_or(Reason::Incomplete);
            }
            outcome => outcome?,
        }
        if let Some(steps) = shorthand::steps_for(kept.form.size() - size, pool)
            && let Some(finding) = self.try_shorthand(steps, request)?
        {
            return Ok(finding);
        }
        let pairs: u64 = kept.compact_distincts().iter().map(|&var| self.lowering.pair_count(var)).sum();
        if pairs > 0 {
            let steps = STEPS_PER_PAIR.saturating_mul(pairs);
            match request.reading.budget.slice(steps, || self.refine(kept, request))? {
                Some(finding) => return Ok(finding),
                None => kept.spell_out_distincts(&mut self.lowering, &request.reading)?,
            }
        }
        self.refine(kept, request)
    }

    /// Adds the lemmas that each model of the clauses breaks, until one breaks none.
    pub(super) fn refine(&mut self, kept: &mut Kept, request: &Request) -> Budgeted<Finding<Model, Grounds>> {
        for round in 1u64.. {
            let flaws = match self.decide_clauses(kept, request)? {
                Finding::Sat(valuation) if request.encloses && valuation.reals.is_enclosed() => {
                    return match self.complete_enclosed(valuation, kept, request)? {
                        Some(model) => Ok(Finding::Sat(model)),
                        None => self.refine(kept, &Request { encloses: false, ..*request }),
                    };
                }
                Finding::Sat(valuation) => match self.complete(valuation, kept, request)? {
                    Ok(model) => return Ok(Finding::Sat(model)),
                    Err(flaws) => flaws,
                },
                Finding::Unsat(grounds) => return Ok(Finding::Unsat(grounds)),
            };
            if round.is_power_of_two()
                && let Some(valuation) = self.guess(&flaws.guesses, kept, request)?
                && let Ok(model) = self.complete(valuation, kept, request)?
            {
                return Ok(Finding::Sat(model));
            }
            kept.add_lemmas(&self.lowering, &flaws.broken, &request.reading)?;
        }
        Err(Reason::Incomplete)
    }

    /// Makes a model of the clauses one of the premises, unless it breaks what the clauses leave unsaid
    /// about functions and `distinct`.
    fn complete(
        &mut self,
        valuation: Valuation,
        kept: &Kept,
        request: &Request,
    ) -> Budgeted<Result<Model, Clashes>> {
        let (defined, budget) = (kept.form.defined(), request.reading.budget);
        let functions = self.lowering.tabulate(defined, &valuation.reals, budget)?;
        let mut flaws = self.lowering.clashes(defined, &valuation, budget)?;
        flaws.broken.extend(functions.broken);
        flaws.guesses.extend(functions.guesses);
        if !flaws.broken.is_empty() {
            return Ok(Err(flaws));
        }
        let inputs = valuation.gates.iter().filter_map(|&gate| match self.lowering.circuit().gate(gate) {
            Gate::Input(variable) => Some(*variable),
            _ => None,
        });
        let truths = inputs.collect();
        Ok(Ok(Model { valuation, truths, tables: functions.tables, approximable: None }))
    }

    /// [`Decider::complete`] and the check of the result, unless either seems to need exact forms.
    fn complete_enclosed(
        &mut self,
        valuation: Valuation,
        kept: &Kept,
        request: &Request,
    ) -> Budgeted<Option<Model>> {
        let Reading { premises, pool, budget, .. } = request.reading;
        let model = budget.attempt(ENCLOSED_STEPS + budget.spent(), || {
            let Ok(model) = self.complete(valuation, kept, request)? else { return Ok(None) };
            Ok(last_failure(&model, premises, pool, budget)?.is_none().then_some(model))
        })?;
        Ok(model.flatten())
    }

    /// Looks for a model in which the guesses hold too. They follow from nothing, so neither a refutation
    /// nor a learned clause leaves this search.
    fn guess(&mut self, guesses: &[Lit], kept: &Kept, request: &Request) -> Budgeted<Option<Valuation>> {
        if guesses.is_empty() {
            return Ok(None);
        }
        let (mut form, budget) = (ClauseForm::default(), request.reading.budget);
        let roots: Vec<_> = kept.wires.iter().chain(guesses).map(|&root| (root, Origin::NONE)).collect();
        form.extend(&self.lowering, &roots, 0, budget)?;
        let task = Task {
            circuit: self.lowering.circuit(),
            clauses: form.clauses(),
            propagation: &Propagation::default(),
            premises: &[],
            start: None,
            blame: Blame::Used,
            witness: None,
            settings: &request.options.settings(),
            budget,
        };
        let steps = GUESSING_STEPS_PER_SIZE * form.size() as u64 + 2 * self.search.pace.fresh_steps;
        Ok(budget.attempt(steps, || self.search.decide(&task))?.and_then(Finding::model))
    }

    fn decide_clauses(
        &mut self,
        kept: &mut Kept,
        request: &Request,
    ) -> Budgeted<Finding<Valuation, Grounds>> {
        let (circuit, budget) = (self.lowering.circuit(), request.reading.budget);
        // On a lone conjunction, the search's own intervals do all that kept bounds would.
        let is_lone_conjunction =
            kept.form.segment_count() == 1 && kept.form.clauses().iter().all(|clause| clause.0.len() == 1);
        if request.options.preprocess
            && !is_lone_conjunction
            && let Some(origin) = kept.propagation.catch_up(circuit, &kept.form, budget)?
        {
            self.statistics.add("answered-by-bounds", 1);
            return Ok(Finding::Unsat(Grounds::Unlisted(vec![origin])));
        }
        let witness = self.known_model.clone().map(|reals| Witness::of_circuit(circuit, reals));
        let witness = witness.filter(|known| kept.wires.iter().all(|&wire| known.truth(wire) == Some(true)));
        witness.iter().for_each(|witness| kept.propagation.check(witness));
        if let Some(start) = request.start
            && let Some(valuation) = repair(circuit, kept.form.clauses(), &start.valuation, budget)?
            && circuit.integers.are_whole_at(&valuation.reals, budget)?
        {
            self.statistics.add("models-repaired", 1);
            return Ok(Finding::Sat(valuation));
        }
        // The resident engines know only the reals.
        let resumed = if request.is_check && circuit.integers.is_empty() {
            self.resume(kept, witness.as_ref(), request)?
        } else {
            None
        };
        let finding = resumed.map_or_else(|| self.search_afresh(kept, witness.as_ref(), request), Ok)?;
        if let Finding::Unsat(_) = finding {
            kept.note_refutation(&self.lowering);
        }
        Ok(finding)
    }

    fn resume(
        &mut self,
        kept: &mut Kept,
        witness: Option<&Witness>,
        request: &Request,
    ) -> Budgeted<Option<Finding<Valuation, Grounds>>> {
        let (premises, has_tracked) = (request.reading.premises, kept.has_tracked());
        let is_tracked = |origin: Origin| match origin.as_premise() {
            Some(place) => premises[place].is_tracked,
            None => has_tracked && origin != Origin::NONE,
        };
        let source = Source {
            circuit: self.lowering.circuit(),
            form: &kept.form,
            propagation: &kept.propagation,
            is_tracked: &is_tracked,
            start: request.start.map(|model| &model.valuation),
            witness,
        };
        let finding =
            self.search.resume(&mut kept.residents, &source, &request.settings(), request.reading.budget)?;
        Ok(finding.map(|finding| finding.map_unsat(Grounds::Unlisted)))
    }

    fn search_afresh(
        &mut self,
        kept: &Kept,
        witness: Option<&Witness>,
        request: &Request,
    ) -> Budgeted<Finding<Valuation, Grounds>> {
        let (budget, start) = (request.reading.budget, request.reading.budget.spent());
        let task = Task {
            circuit: self.lowering.circuit(),
            clauses: kept.form.clauses(),
            propagation: &kept.propagation,
            premises: &kept.wires,
            start: request.start.map(|model| &model.valuation),
            blame: if request.reading.blames_untracked {
                Blame::Component(self.lowering.mark())
            } else {
                Blame::Used
            },
            witness,
            settings: &request.settings(),
            budget,
        };
        let finding = self.search.decide(&task);
        if request.is_check {
            self.search.pace.fresh_steps = budget.spent() - start;
        }
        Ok(finding?.map_unsat(Grounds::Listed))
    }
}
