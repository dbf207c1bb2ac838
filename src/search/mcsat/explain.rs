//! Turns a variable that has no value left into a lemma, by substitution or by a single cell.
//!
//! Source: Jovanović and de Moura, "Solving Non-linear Arithmetic" (2012), as cited in the oxiz-nlsat
//! documentation.

use super::atoms::Meaning;
use super::reasoner::PartialModel;
use super::substitution::Substitution;
use crate::algebra::real::{Real, fibre_at};
use crate::algebra::{Sign, Var};
use crate::budget::{Budget, Budgeted, Reason};
use crate::cad::cut::Span;
use crate::cad::single_cell::SingleCell;
use crate::cad::{Constraint, Store};
use crate::collections::sorted_set;
use crate::formula::problem::{BoolVar, Lit};
use crate::formula::witness::Witness;
use crate::search::cdcl::{Conflict, Core, Reasoner, Support};
use crate::search::consequence::Validity;
use crate::tuning::search::mcsat_explain::EVASION_BUMP;

impl PartialModel {
    /// The lemma for `lit`, whose `solutions` for `var` are all excluded.
    pub(super) fn explain_conflict(
        &mut self,
        lit: Lit,
        var: Var,
        solutions: Vec<Span>,
        core: &mut Core,
        budget: &Budget,
    ) -> Budgeted<Conflict> {
        let constraint = |lit| self.restriction(lit).expect("only atoms restrict a variable").0;
        let cost = |lit| {
            let constraint = constraint(lit);
            let (degree, total, terms) = self.store.cost(constraint.poly, var);
            (degree, !constraint.is_equation(), total, terms)
        };
        let mut literals = self.feasible.excluders(var, solutions, cost, budget)?;
        literals.push(lit);
        let conflict: Vec<Constraint> = literals.iter().map(|&lit| constraint(lit)).collect();
        let Some(conditions) = budget.slice(self.patience, || self.generalise(&conflict, var, budget))?
        else {
            return Err(self.evade(var, core));
        };
        self.lemmas.record_constraints(conflict.iter().chain(&conditions), &self.store);
        for condition in conditions {
            let (lit, group) = self.atoms.literal(condition, &self.store, &self.values, || core.new_var());
            self.show_witness(lit.var(), &self.store, core);
            let last =
                self.atoms.groups[group].vars.iter().copied().max_by_key(|var| self.levels[var.index()]);
            self.evaluate(group, last.expect("atoms have variables"), core, budget)?;
            assert_eq!(core.value(lit), Some(true), "an explanation holds at its sample");
            literals.push(lit);
        }
        let lemma: Conflict = literals.into_iter().map(|lit| !lit).collect();
        if let Some(trace) = &mut core.trace {
            let groups = lemma.iter().filter_map(|&lit| self.atoms.constraint(lit));
            let mut order =
                sorted_set(groups.flat_map(|(_, group)| self.atoms.groups[group].vars.iter().copied()));
            order.sort_by_key(|&other| (other == var, self.levels[other.index()]));
            trace.add(lemma.iter().copied(), Support::Given(order));
        }
        Ok(lemma)
    }

    /// Tells the known model, if a test gave one, what an atom means. One on a boundary that is being
    /// skipped has nothing more to say.
    pub(super) fn show_witness(&self, var: BoolVar, store: &Store, core: &mut Core) {
        let (Some(witness), Meaning::Atom(meaning, _)) = (&mut core.witness, self.atoms.meaning(var)) else {
            return;
        };
        let poly = store.poly(meaning.poly);
        let sign = witness.sign(poly);
        let truth = meaning.root.map_or(Some(meaning.relation.holds(sign)), |root| {
            let (value, budget) = (witness.reals.get(root.var).unwrap_or(&Real::ZERO), &Witness::budget());
            meaning.holds_at(&fibre_at(poly, root.var, &witness.reals, budget).ok()?, value, budget).ok()
        });
        witness.set(var, truth);
        core.witness.take_if(|_| sign == Sign::Zero && self.validity() == Validity::OffBoundaries);
    }

    /// Abandons an explanation that costs too much, and restarts with `var` early in the order, where
    /// it need not be projected.
    fn evade(&mut self, var: Var, core: &mut Core) -> Reason {
        self.patience = self.patience.saturating_add(self.patience / 8);
        core.bump(self.proxies[var.index()], EVASION_BUMP);

        self.evasions += 1;
        Reason::Steps
    }

    fn generalise(
        &mut self,
        conflict: &[Constraint],
        var: Var,
        budget: &Budget,
    ) -> Budgeted<Vec<Constraint>> {
        if self.strategy.substitute
            && let Some(conditions) =
                Substitution::explain(&mut self.store, conflict, var, &self.values, budget)?
        {
            self.substitutions += 1;
            return Ok(conditions);
        }
        self.cells += 1;
        let (store, sample, rank) = (&mut self.store, &mut self.values, &self.levels);
        SingleCell { store, sample, rank, use_ecs: self.use_ecs, budget }.explain(conflict, var)
    }
}
