//! Mends a rational model that new clauses have broken, by moving a few variables one at a time.
//! When that works, the check needs neither simplification nor search.

use crate::algebra::Var;
use crate::algebra::real::{Real, distinct_values, fibre_at, sign_at, simple_between};
use crate::budget::{Budget, Budgeted};
use crate::collections::Map;
use crate::formula::circuit::{Circuit, Gate};
use crate::formula::clauses::Clause;
use crate::formula::evaluate::Valuation;
use crate::formula::origin::Origin;
use crate::formula::problem::{Atom, BoolVar, Lit};
use crate::tuning::solver::repair::{MAX_CANDIDATES, MAX_MOVES, STEPS, STEPS_PER_CLAUSE};

/// A model of `clauses` near `start`, if one is easy to find.
pub(super) fn repair(
    circuit: &Circuit,
    clauses: &[(Clause, Origin)],
    start: &Valuation,
    budget: &Budget,
) -> Budgeted<Option<Valuation>> {
    if start.reals.iter().any(|(_, value)| value.as_rational().is_none()) {
        return Ok(None);
    }
    let steps = STEPS + STEPS_PER_CLAUSE * clauses.len() as u64;
    Ok(budget.attempt(steps, || Walk::new(circuit, clauses, start, budget)?.run())?.flatten())
}

struct Walk<'a> {
    circuit: &'a Circuit,
    clauses: &'a [(Clause, Origin)],
    budget: &'a Budget,
    valuation: Valuation,
    truths: Map<BoolVar, bool>,
    /// The atoms that contain each variable that has not moved yet.
    movable: Map<Var, Vec<BoolVar>>,
}

struct Move {
    var: Var,
    value: Real,
    /// The new truth of each atom that contains the variable.
    truths: Vec<(BoolVar, bool)>,
    broken: usize,
}

impl<'a> Walk<'a> {
    fn new(
        circuit: &'a Circuit,
        clauses: &'a [(Clause, Origin)],
        start: &Valuation,
        budget: &'a Budget,
    ) -> Budgeted<Self> {
        let (truths, movable) = Default::default();
        // Some gates of `start` may have been popped, so only those that occur are copied.
        let valuation = Valuation { reals: start.reals.clone(), ..Valuation::default() };
        let mut walk = Walk { circuit, clauses, budget, valuation, truths, movable };
        for name in clauses.iter().flat_map(|clause| &clause.0).map(|lit| lit.var()) {
            budget.spend(3)?;
            if walk.truths.contains_key(&name) {
                continue;
            }
            let mut truth = start.gates.contains(&name);
            if let Some(atom) = walk.atom(name) {
                truth = atom.relation.holds(sign_at(&atom.poly, &start.reals, budget)?);
                atom.poly.vars().into_iter().for_each(|var| walk.movable.entry(var).or_default().push(name));
            } else if truth {
                walk.valuation.gates.insert(name);
            }
            walk.truths.insert(name, truth);
        }
        Ok(walk)
    }

    fn atom(&self, name: BoolVar) -> Option<&'a Atom> {
        if let Gate::Atom(atom) = self.circuit.gate(name) { Some(atom) } else { None }
    }

    fn run(mut self) -> Budgeted<Option<Valuation>> {
        for moves in 0.. {
            let holds = |lit: &Lit| self.truths[&lit.var()] == lit.is_positive();
            let mut broken =
                self.clauses.iter().map(|clause| &clause.0).filter(|clause| !clause.iter().any(holds));
            let Some(target) = broken.next() else { return Ok(Some(self.valuation)) };
            if moves + broken.count() >= MAX_MOVES {
                break;
            }
            let Some(step) = self.best_move(target)? else { break };
            self.valuation.reals.set(step.var, step.value);
            self.truths.extend(step.truths);
            self.movable.remove(&step.var);
        }
        Ok(None)
    }

    /// Of the moves that satisfy `target`, one that leaves the fewest clauses broken.
    fn best_move(&self, target: &Clause) -> Budgeted<Option<Move>> {
        let vars = target.iter().filter_map(|lit| self.atom(lit.var())).flat_map(|atom| atom.poly.vars());
        let mut vars: Vec<_> = vars.filter_map(|var| Some((self.movable.get(&var)?.len(), var))).collect();
        vars.sort_unstable();
        vars.dedup();
        let mut best: Option<Move> = None;
        for (_, var) in vars.into_iter().take(MAX_CANDIDATES) {
            best = best.into_iter().chain(self.moves(var, target)?).min_by_key(|step| step.broken);
            if best.as_ref().is_some_and(|step| step.broken == 0) {
                break;
            }
        }
        Ok(best)
    }

    /// One move for each sector and rational root along `var` at which `target` holds.
    fn moves(&self, var: Var, target: &Clause) -> Budgeted<Vec<Move>> {
        let mut fibres = Vec::new();
        for (name, atom) in self.movable[&var].iter().filter_map(|&name| Some((name, self.atom(name)?))) {
            fibres.push((
                name,
                atom.relation,
                fibre_at(&atom.poly, var, &self.valuation.reals, self.budget)?,
            ));
        }
        let roots = distinct_values(fibres.iter().flat_map(|fibre| &fibre.2.roots).collect(), self.budget)?;
        let sector = |at| simple_between(roots[..at].last().copied(), roots.get(at).copied(), self.budget);
        let sections = roots.iter().filter_map(|root| root.as_rational().cloned().map(Ok));
        let mut moves = Vec::new();
        for value in (0..=roots.len()).map(sector).chain(sections) {
            self.budget.spend(10 * fibres.len() + self.clauses.len())?;
            let (value, mut truths) = (Real::from(value?), Vec::with_capacity(fibres.len()));
            for (name, relation, fibre) in &fibres {
                truths.push((*name, relation.holds(fibre.sign_at(&value, self.budget)?)));
            }
            let holds = |lit: &Lit| {
                let changed = truths.iter().find(|truth| truth.0 == lit.var());
                changed.map_or_else(|| self.truths[&lit.var()], |truth| truth.1) == lit.is_positive()
            };
            if target.iter().any(holds) {
                let broken = self.clauses.iter().filter(|clause| !clause.0.iter().any(holds)).count();
                moves.push(Move { var, value, truths, broken });
            }
        }
        Ok(moves)
    }
}
