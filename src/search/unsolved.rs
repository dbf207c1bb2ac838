//! Solving equations can raise degrees greatly, as when it clears the denominators of a sum of quotients. Sums
//! of squares then do far better on the clauses with their equations unsolved.

use super::schedule::Schedule;
use super::task::with_assumptions;
use super::{Search, Task, plan};
use crate::budget::Budgeted;
use crate::formula::problem::{Outcome, Problem};
use crate::formula::simplify::Simplifier;
use crate::tuning::search::unsolved::HIGH_DEGREE;

/// Whether simplification has doubled the highest degree.
pub(super) fn is_swollen(problem: &Problem, original_degree: u32) -> bool {
    problem.atoms().any(|(_, atom)| atom.poly.total_degree() >= HIGH_DEGREE.max(2 * original_degree))
}

impl Search {
    /// The places of the premises to blame, if sums of squares refute a component within `steps`.
    pub(super) fn refute_unsolved(&mut self, task: &Task, steps: u64) -> Budgeted<Option<Vec<usize>>> {
        let mut simplifier = Simplifier::new(task.circuit, task.clauses, task.propagation, task.budget)?;
        simplifier.run_bounds()?;
        if let Some(origin) = simplifier.refutation() {
            return Ok(Some(simplifier.origins().premises([origin])));
        }
        let components = simplifier.components()?;
        for component in &components {
            let (problem, blame) = with_assumptions(component);
            let mut schedule = Schedule::new(&problem, plan::squares_alone(&problem), Vec::new());
            let run = || schedule.run(&mut self.context, None, task.budget);
            let outcome = task.budget.attempt(steps / components.len() as u64, run)?;
            schedule.finish(&mut self.statistics);
            if let Some(Outcome::Unsat(used)) = outcome {
                return Ok(Some(simplifier.origins().premises(used.iter().map(|lit| blame[lit]))));
            }
        }
        Ok(None)
    }
}
