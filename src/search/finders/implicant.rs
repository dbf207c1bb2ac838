//! Picks a conjunction of atoms that satisfies the clauses, close to given truth values.

use crate::budget::{Budget, Budgeted};
use crate::formula::problem::{Lit, Problem};
use crate::search::cdcl::{Answer, Conflict, Core, Reasoner, Step};
use crate::search::consequence::Validity;

const RESTART_UNIT: u64 = 100;

/// Decides the wished-for literals first, and gives the variables no meaning.
struct Wishes {
    literals: Vec<Lit>,
    next: usize,
}

impl Reasoner for Wishes {
    fn validity(&self) -> Validity {
        Validity::Everywhere
    }

    fn propagate(&mut self, _core: &mut Core, _budget: &Budget) -> Budgeted<Option<Conflict>> {
        Ok(None)
    }

    fn explain(&mut self, _core: &Core, _lit: Lit) -> Vec<Lit> {
        unreachable!("nothing is propagated")
    }

    fn decide(&mut self, core: &mut Core, _budget: &Budget) -> Budgeted<Step> {
        self.next += self.literals[self.next..].iter().take_while(|&&lit| core.value(lit).is_some()).count();
        let Some(lit) = self.literals.get(self.next).copied().or_else(|| core.next_candidate()) else {
            return Ok(Step::Satisfied);
        };
        core.decide(lit);
        Ok(Step::Continue)
    }

    fn backtrack(&mut self, _core: &mut Core, _unchanged: usize) {
        self.next = 0;
    }
}

pub(super) struct Implicants {
    core: Core,
}

pub(super) struct Implicant {
    pub(super) bools: Vec<bool>,
    /// With these true, the other atoms do not matter.
    pub(super) atoms: Vec<Lit>,
}

impl Implicants {
    pub(super) fn new(problem: &Problem) -> Implicants {
        Implicants { core: Core::new(problem, RESTART_UNIT) }
    }

    /// `wishes` are literals of atoms, the most wanted first. `None` if the clauses have no model.
    pub(super) fn near(
        &mut self,
        problem: &Problem,
        wishes: Vec<Lit>,
        budget: &Budget,
    ) -> Budgeted<Option<Implicant>> {
        let mut wishes = Wishes { literals: wishes, next: 0 };
        self.core.assume(problem.assumptions.clone(), &mut wishes);
        let Some(Answer::Sat) = self.core.run(&mut wishes, u64::MAX, budget)? else { return Ok(None) };
        let mut granted = vec![false; problem.atoms.len()];
        wishes
            .literals
            .iter()
            .for_each(|&lit| granted[lit.var().index()] = self.core.value(lit) == Some(true));
        let mut free: Vec<bool> = problem.atoms.iter().map(Option::is_none).collect();
        let mut atoms = Vec::new();
        let mut clauses: Vec<&[Lit]> = problem.all_clauses().collect();
        clauses.sort_by_key(|clause| clause.len());
        for clause in clauses {
            budget.charge(2 * clause.len());
            let holding = clause.iter().filter(|&&lit| self.core.value(lit) == Some(true));
            if let Some(&lit) =
                holding.max_by_key(|lit| (free[lit.var().index()], granted[lit.var().index()]))
                && !std::mem::replace(&mut free[lit.var().index()], true)
            {
                atoms.push(lit);
            }
        }
        Ok(Some(Implicant {
            bools: self.core.assignment(problem.atoms.len(), Default::default()).bools,
            atoms,
        }))
    }
}
