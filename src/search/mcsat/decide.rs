//! Chooses the next variable, and its value or polarity.

use super::atoms::Meaning;
use super::reasoner::PartialModel;
use crate::algebra::Var;
use crate::budget::{Budget, Budgeted};
use crate::cad::cut::{choose_sample, intersect};
use crate::formula::problem::Lit;
use crate::search::cdcl::{Core, Step};

impl PartialModel {
    pub(super) fn take_decision(&mut self, core: &mut Core, budget: &Budget) -> Budgeted<Step> {
        while let Some(var) = self.forced.pop() {
            if self.values.get(var).is_none() && self.feasible.is_forced(var) {
                return self.decide_real(var, core, budget);
            }
        }
        while let Some(lit) = core.next_candidate() {
            budget.charge(5);
            match self.atoms.meaning(lit.var()) {
                Meaning::Boolean => core.decide(lit),
                Meaning::Atom(atom, group) => {
                    let in_use = self.atoms.groups[group].atoms.contains(&lit.var());
                    if !self.strategy.decide_atoms || atom.root.is_some() || !in_use {
                        continue;
                    }
                    let possible = self.is_possible(lit, budget)?;
                    core.decide(if possible { lit } else { !lit });
                }
                Meaning::Real(var) if self.values.get(var).is_some() => continue,
                Meaning::Real(var) if self.strategy.dynamic => return self.decide_real(var, core, budget),
                Meaning::Real(_) => {
                    core.offer(lit.var());
                    return self.decide_real(self.order[self.assigned.len()], core, budget);
                }
            }
            return Ok(Step::Continue);
        }
        Ok(Step::Satisfied)
    }

    fn decide_real(&mut self, var: Var, core: &mut Core, budget: &Budget) -> Budgeted<Step> {
        // The variable may have left the queue, and a search that a limit has stopped can be resumed.
        self.choose_value(var, core, budget).inspect_err(|_| core.offer(self.proxies[var.index()]))
    }

    fn choose_value(&mut self, var: Var, core: &mut Core, budget: &Budget) -> Budgeted<Step> {
        let value = choose_sample(self.feasible.spans(var), self.previous.get(var), budget)?;
        let value = value.expect("an empty feasible set is a conflict");
        if self.integers.contains(var) && !value.is_whole(budget)? {
            self.decide_integer(var, &value, core, budget)?;
        } else {
            self.assign(var, value, core, budget)?;
        }
        Ok(Step::Continue)
    }

    /// False if asserting `lit` would at once leave a variable without values.
    pub(super) fn is_possible(&mut self, lit: Lit, budget: &Budget) -> Budgeted<bool> {
        let Some((var, solutions)) = self.solutions(lit, budget)? else { return Ok(true) };
        Ok(!intersect(self.feasible.spans(var), &solutions, budget)?.is_empty())
    }
}
