//! Decides clauses over a circuit: simplifies them, and searches each part that shares no variable.

use std::collections::VecDeque;

use super::consequence::Recalled;
use super::schedule::Interlude;
use super::task::{Blame, Finding, Task, with_assumptions};
use super::unsolved::is_swollen;
use super::written::Written;
use super::{Engine, Search, Settings};
use crate::budget::{Budget, Budgeted};
use crate::collections::sorted_set;
use crate::formula::evaluate::Valuation;
use crate::formula::lower::Mark;
use crate::formula::origin::Origins;
use crate::formula::problem::{Assignment, Outcome, Problem};
use crate::formula::simplify::{Component, Simplifier};
use crate::tuning::search::parts::{ENCLOSED_STEPS, FIRST_TURN, LAST_UNSOLVED_TURN};

impl Search {
    pub(crate) fn decide(&mut self, task: &Task) -> Budgeted<Finding<Valuation>> {
        self.record.close_check();
        let mut simplifier = Simplifier::new(task.circuit, task.clauses, task.propagation, task.budget)?;
        let degree = simplifier.highest_degree();
        if task.settings.preprocess {
            simplifier.run(&mut self.factors, task.settings.use_ecs)?;
            self.statistics.merge(simplifier.statistics());
        }
        if let Some(origin) = simplifier.refutation() {
            return Ok(Finding::Unsat(simplifier.origins().premises([origin])));
        }
        let mut waiting: VecDeque<_> =
            simplifier.components()?.into_iter().map(|part| (part, FIRST_TURN)).collect();
        let (mut solved, mut written) = (Vec::new(), Written::new(task, self.author));
        while let Some((mut component, turn)) = waiting.pop_front() {
            let tries_unsolved = task.settings.engine == Engine::Auto
                && turn <= LAST_UNSOLVED_TURN
                && is_swollen(&component.problem, degree);
            let steps = if waiting.is_empty() && !tries_unsolved { u64::MAX } else { turn };
            let interlude = &mut |budget: &Budget| written.catch_up(budget);
            let finding = task
                .budget
                .slice(steps, || self.decide_part(&mut component, simplifier.origins(), task, interlude));
            if let Some(finding) = written.take_finding()? {
                self.statistics.add("answered-as-written", 1);
                return Ok(finding);
            }
            match finding? {
                Some(Finding::Sat(assignment)) => solved.push((component, assignment)),
                Some(Finding::Unsat(used)) => return Ok(Finding::Unsat(used)),
                None if tries_unsolved && let Some(used) = self.refute_unsolved(task, turn)? => {
                    return Ok(Finding::Unsat(used));
                }
                None => waiting.push_back((component, turn.saturating_mul(4))),
            }
        }
        if !task.settings.encloses || !solved.iter().any(|(_, model)| model.reals.is_enclosed()) {
            return Ok(Finding::Sat(simplifier.restore(&solved)?));
        }
        match task.budget.attempt(ENCLOSED_STEPS + task.budget.spent(), || simplifier.restore(&solved))? {
            Some(valuation) => Ok(Finding::Sat(valuation)),
            None => self
                .decide(&Task { settings: &Settings { encloses: false, ..task.settings.clone() }, ..*task }),
        }
    }

    /// Forgets what rests on any gate or definition that was made after `mark`.
    pub(crate) fn retract(&mut self, mark: Mark) {
        self.learned.retract(mark);
    }

    fn decide_part(
        &mut self,
        component: &mut Component,
        origins: &Origins,
        task: &Task,
        interlude: Interlude,
    ) -> Budgeted<Finding<Assignment>> {
        if let Some(start) = task.start {
            component.problem.hint = component.restrict(start);
            if component.problem.is_satisfied_by(&component.problem.hint, task.budget)? {
                self.statistics.add("components-reused", 1);
                return Ok(Finding::Sat(component.problem.hint.clone()));
            }
        }
        if let Some(witness) = task.witness {
            component.watch(witness);
        }
        let Problem { atoms, clauses, .. } = &component.problem;
        log::debug!(
            "searching {} clauses, {} Booleans, {} reals",
            clauses.len(),
            atoms.len(),
            component.vars.len()
        );
        self.statistics.add("components-searched", 1);
        match task.blame {
            Blame::Component(mark) => self.search_and_learn(component, origins, mark, task, interlude),
            Blame::Used => self.search_for_core(component, origins, task, interlude),
        }
    }

    fn search_and_learn(
        &mut self,
        component: &Component,
        origins: &Origins,
        mark: Mark,
        task: &Task,
        interlude: Interlude,
    ) -> Budgeted<Finding<Assignment>> {
        let (recalled, behind) = self.learned.recall(component, task.premises, task.budget)?;
        let mut clauses = Recalled::admit(recalled, &component.problem);
        self.statistics.add("learned-clauses-reused", clauses.len() as u64);
        let behind = if clauses.is_empty() { Vec::new() } else { behind };
        let outcome = self.solve(&component.problem, &mut clauses, task.settings, interlude, task.budget)?;
        let used = sorted_set(origins.premises(component.origins.iter().copied()).into_iter().chain(behind));
        let Outcome::Sat(assignment) = outcome else { return Ok(Finding::Unsat(used)) };
        self.learned.keep(component, clauses, used.iter().map(|&place| task.premises[place]).collect(), mark);
        Ok(Finding::Sat(assignment))
    }

    fn search_for_core(
        &mut self,
        component: &Component,
        origins: &Origins,
        task: &Task,
        interlude: Interlude,
    ) -> Budgeted<Finding<Assignment>> {
        let (problem, blame) = with_assumptions(component);
        Ok(match self.solve(&problem, &mut Vec::new(), task.settings, interlude, task.budget)? {
            Outcome::Sat(assignment) => Finding::Sat(assignment),
            Outcome::Unsat(used) => Finding::Unsat(origins.premises(used.iter().map(|lit| blame[lit]))),
        })
    }
}
