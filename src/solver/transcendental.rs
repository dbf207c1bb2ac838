//! A check with transcendental functions. The analysis of the terms as they are takes turns with the exact engines,
//! which get variables in the place of the functions, and facts about those.

use super::answers::last_failure;
use super::decide::{Decider, Grounds, Request};
use super::kept::{Kept, Reading};
use crate::algebra::Relation;
use crate::analysis::{Analysis, Axioms, Verdict};
use crate::budget::{Budgeted, Reason};
use crate::formula::circuit::Gate;
use crate::formula::error::Error;
use crate::formula::evaluate::Model;
use crate::formula::fraction::Fraction;
use crate::formula::lower::Lowering;
use crate::formula::term::Kind;
use crate::formula::threshold::Clauses;
use crate::search::Finding;
use crate::tuning::analysis::{ANALYSIS_SHARE, FIRST_EXACT_TURN, MAX_REFINEMENTS};

/// The premises with their functions forgotten. A refutation of that is one of the premises.
struct Abstraction<'a> {
    decider: Decider,
    kept: Kept,
    axioms: Option<Axioms<'a>>,
    /// Facts that have not been added to the clauses yet.
    facts: Clauses,
    refinements: usize,
}

impl Reading<'_> {
    pub(super) fn is_transcendental(&self) -> bool {
        self.pool.has_transcendentals()
            && self.premises.iter().any(|premise| self.pool.node(premise.id).is_transcendental)
    }

    /// A model that cannot be evaluated is none.
    fn is_satisfied_by(&self, model: &Model) -> Budgeted<bool> {
        Ok(self.budget.attempt(u64::MAX, || last_failure(model, self.premises, self.pool, self.budget))?
            == Some(None))
    }
}

impl Decider {
    /// A model has been checked against the premises, and a refutation blames them all.
    pub(super) fn decide_transcendental(&mut self, request: &Request) -> Budgeted<Finding<Model, Grounds>> {
        let reading = Reading { blames_untracked: false, ..request.reading };
        let request = &Request { reading, start: None, is_check: false, encloses: false, ..*request };
        let Reading { premises, pool, budget, .. } = reading;
        let mut analysis =
            Some(Analysis::new(pool, premises.iter().map(|premise| premise.id).collect(), budget)?);
        let (mut abstraction, mut turn) = (Some(Abstraction::new()), FIRST_EXACT_TURN);
        let (model, counter) = loop {
            let end = budget.spent().saturating_add(turn.saturating_mul(ANALYSIS_SHARE));
            match analysis.as_mut().map(|analysis| analyse(analysis, end, &reading)) {
                Some(Ok(Some(model))) => {
                    // The exact engines may have a model whose values print exactly.
                    let is_inexact = model.as_ref().is_some_and(|model| {
                        model.approximable.as_ref().is_some_and(|part| part.has_values())
                    });
                    let exact = abstraction
                        .as_mut()
                        .filter(|_| is_inexact)
                        .map(|abstraction| budget.attempt(FIRST_EXACT_TURN, || abstraction.decide(request)));
                    break (exact.transpose()?.flatten().flatten().or(model), "answered-by-analysis");
                }
                Some(Err(Reason::Incomplete)) => analysis = None,
                other => _ = other.transpose()?,
            }
            let steps = if analysis.is_some() { turn } else { u64::MAX };
            match abstraction.as_mut().map(|abstraction| budget.slice(steps, || abstraction.decide(request)))
            {
                Some(Ok(Some(model))) => break (model, "answered-by-abstraction"),
                None | Some(Err(Reason::Incomplete)) if analysis.is_none() => return Err(Reason::Incomplete),
                Some(Err(Reason::Incomplete)) => abstraction = None,
                other => _ = other.transpose()?,
            }
            turn = turn.saturating_mul(2);
        };
        self.statistics.add(counter, 1);
        Ok(model.map_or_else(|| Finding::Unsat(Grounds::Listed((0..premises.len()).collect())), Finding::Sat))
    }
}

/// Goes on until the step count passes `end`. An answer is a model, or none for a refutation.
fn analyse(analysis: &mut Analysis, end: u64, reading: &Reading) -> Budgeted<Option<Option<Model>>> {
    while reading.budget.spent() < end {
        match analysis.advance(reading.budget)? {
            Verdict::Refuted => return Ok(Some(None)),
            Verdict::Proposed(model) if reading.is_satisfied_by(&model)? => return Ok(Some(Some(*model))),
            Verdict::Open | Verdict::Proposed(_) => {}
            Verdict::GaveUp => return Err(Reason::Incomplete),
        }
    }
    Ok(None)
}

impl<'a> Abstraction<'a> {
    fn new() -> Self {
        let decider = Decider { lowering: Lowering::forgetting_functions(), ..Decider::default() };
        Abstraction { decider, kept: Kept::default(), axioms: None, facts: Clauses::new(), refinements: 0 }
    }

    /// A model of the premises, or none for a refutation. After a limit, the next call keeps the facts.
    fn decide(&mut self, request: &Request<'a>) -> Budgeted<Option<Model>> {
        let reading @ Reading { pool, budget, .. } = &request.reading;
        self.kept.catch_up(&mut self.decider.lowering, reading)?;
        if self.axioms.is_none() {
            self.state_axioms(reading)?;
        }
        while let Some(axioms) = self.axioms.as_mut().filter(|_| self.refinements < MAX_REFINEMENTS) {
            let facts = self.decider.lowering.clauses(self.facts.clone(), budget)?;
            self.kept.add_lemmas(&self.decider.lowering, &[facts], reading)?;
            self.facts.clear();
            let Finding::Sat(found) = self.decider.refine(&mut self.kept, request)? else { return Ok(None) };
            let mut model = found.clone();
            model.valuation.gates.clear();
            model.valuation.reals.retain(|var, _| pool.has_var(var));
            if reading.is_satisfied_by(&model)? {
                return Ok(Some(model));
            }
            (self.facts, self.refinements) = (axioms.against(&found.valuation.reals)?, self.refinements + 1);
            if self.facts.is_empty() {
                break;
            }
        }
        Err(Reason::Incomplete)
    }

    fn state_axioms(&mut self, reading: &Reading<'a>) -> Budgeted<()> {
        let (Reading { premises, pool, budget, .. }, lowering) = (*reading, &mut self.decider.lowering);
        let roots = Vec::from_iter(premises.iter().map(|premise| premise.id));
        let terms = pool.subterms(&roots, |id| pool.node(id).is_transcendental, budget)?;
        let pi = terms
            .iter()
            .map(|&id| pool.node(id))
            .find(|node| node.kind == Kind::Pi)
            .and_then(|node| node.var);
        let mut axioms = Axioms::new(pi, pool.unused_var(), budget);
        for node in terms.into_iter().map(|id| pool.node(id)) {
            if let (&Kind::Elementary(function), Some(value)) = (&node.kind, node.var) {
                let (numerator, denominator) =
                    lowering.expansion(pool, node.args[0], budget).map_err(Error::into_reason)?;
                axioms.add_call(function, Fraction { numerator, denominator }, value)?;
            }
        }
        let units =
            self.kept.form.clauses().iter().filter(|clause| clause.0.len() == 1).map(|clause| clause.0[0]);
        let equations = units.filter_map(|lit| match lowering.circuit().gate(lit.var()) {
            Gate::Atom(atom) if atom.relation.with_polarity(lit.is_positive()) == Relation::Eq => {
                Some(atom.poly.clone())
            }
            _ => None,
        });
        self.facts = axioms.initial(&Vec::from_iter(equations.filter(|poly| poly.total_degree() == 1)))?;
        self.axioms = Some(axioms);
        Ok(())
    }
}
