//! Works on the clauses as they were written, in turns between the workers of a hard check.
//!
//! Simplification solves equations in whichever way is cheapest. That hides which variable is a root or a quotient
//! of the others, so the methods of `forms/` start from before it.

use super::implicant::{Implicant, Implicants, Next};
use super::{Engine, Finding, Queries, Settings, Task};
use crate::algebra::real::Point;
use crate::arith::Condition;
use crate::budget::{Budget, Budgeted, Reason};
use crate::forms::{Cleared, Sectors, Verdict, add_implied_facts};
use crate::formula::evaluate::Valuation;
use crate::formula::problem::{Assignment, Problem};
use crate::formula::simplify::Simplifier;
use crate::tuning::search::written::{BONUS_DELAY, FIRST_TURN, LARGEST, MAX_VARIABLES, SECTOR_BONUS, SHARE};

pub(super) struct Written<'a> {
    task: Task<'a>,
    /// The step count at which the check's search began, and the steps that have been spent here since.
    start: u64,
    spent: u64,
    /// That of the whole check, and not of a component's turn.
    step_limit: u64,
    /// The length of the next turn. Some work starts again with each, so they grow.
    turn: u64,
    /// The components that may still be refuted, once they have been read.
    parts: Option<Vec<Part>>,
    answer: Option<Answer>,
}

enum Answer {
    /// The places of the premises to blame.
    Refuted(Vec<usize>),
    /// Of the only component.
    Model(Assignment),
}

struct Part {
    problem: Problem,
    premises: Vec<usize>,
    is_alone: bool,
    implicants: Implicants,
    case: Option<Case>,
}

/// A conjunction, and the ways that are still open to decide it.
struct Case {
    implicant: Implicant,
    sectors: Option<Sectors>,
    clearing: Clearing,
}

enum Clearing {
    Due,
    Done(Cleared, Box<Queries>),
    Useless,
}

enum Step {
    Open,
    Refuted,
    Model(Point),
    GaveUp,
}

/// Settles the atoms that the bounds decide, and changes no polynomial.
pub(super) fn lightly_simplified<'a>(task: &Task, budget: &'a Budget) -> Budgeted<Simplifier<'a>> {
    let mut simplifier = Simplifier::new(task.circuit, task.clauses, task.propagation, budget)?;
    simplifier.run_bounds()?;
    Ok(simplifier)
}

impl<'a> Written<'a> {
    pub(super) fn new(task: &Task<'a>, is_allowed: bool) -> Written<'a> {
        let Task { settings, clauses, budget, .. } = task;
        let is_wanted =
            is_allowed && settings.engine == Engine::Auto && settings.preprocess && clauses.len() <= LARGEST;
        let (start, step_limit, parts) = (budget.spent(), budget.step_limit(), (!is_wanted).then(Vec::new));
        Written { task: *task, start, step_limit, spent: 0, turn: FIRST_TURN, parts, answer: None }
    }

    /// Takes a turn if one is due. Once there is an answer, this interrupts the workers.
    pub(super) fn catch_up(&mut self, budget: &Budget) -> Budgeted<()> {
        let others = budget.spent().saturating_sub(self.start + self.spent);
        let has_sectors = |part: &Part| part.case.as_ref().is_some_and(|case| case.sectors.is_some());
        let mut earned = others / SHARE;
        if self.parts.iter().flatten().any(has_sectors) {
            earned += others.saturating_sub(BONUS_DELAY).min(SECTOR_BONUS);
        }
        if earned < self.spent + self.turn / 2 || self.parts.as_ref().is_some_and(Vec::is_empty) {
            return Ok(());
        }
        let before = budget.spent();
        let outcome = budget.outside_slices(self.step_limit, || self.take_turn(budget));
        self.spent += budget.spent() - before;
        self.turn = self.turn.saturating_mul(2);
        outcome.and(if self.answer.is_some() { Err(Reason::Interrupted) } else { Ok(()) })
    }

    pub(super) fn take_finding(&mut self) -> Budgeted<Option<Finding<Valuation>>> {
        Ok(match self.answer.take() {
            None => None,
            Some(Answer::Refuted(premises)) => Some(Finding::Unsat(premises)),
            Some(Answer::Model(model)) => {
                let mut simplifier = lightly_simplified(&self.task, self.task.budget)?;
                let solved = Vec::from_iter(simplifier.components()?.into_iter().zip([model]));
                Some(Finding::Sat(simplifier.restore(&solved)?))
            }
        })
    }

    fn take_turn(&mut self, budget: &Budget) -> Budgeted<()> {
        if self.parts.is_none() {
            match budget.slice(self.turn, || self.read(budget)) {
                Err(Reason::Incomplete) => self.parts = Some(Vec::new()),
                parts => self.parts = parts?,
            }
        }
        let Some(parts) = &mut self.parts else { return Ok(()) };
        for place in (0..parts.len()).rev() {
            let steps = self.turn / parts.len() as u64;
            let step = match parts[place].advance(steps, self.task.settings, budget) {
                Err(Reason::Incomplete) => Step::GaveUp,
                step => step?,
            };
            match step {
                Step::Open => continue,
                Step::Refuted => self.answer = Some(Answer::Refuted(parts[place].premises.clone())),
                Step::Model(reals) => self.answer = parts[place].model(reals, budget)?.map(Answer::Model),
                Step::GaveUp => {}
            }
            parts.remove(place);
            if self.answer.is_some() {
                break;
            }
        }
        Ok(())
    }

    fn read(&self, budget: &Budget) -> Budgeted<Vec<Part>> {
        let mut simplifier = lightly_simplified(&self.task, budget)?;
        let components =
            if simplifier.refutation().is_none() { simplifier.components()? } else { Vec::new() };
        let (is_alone, mut parts) = (components.len() == 1, Vec::new());
        for component in components {
            let mut problem = component.problem;
            let is_linear = problem.atoms().all(|(_, atom)| atom.poly.total_degree() == 1);
            if !is_linear && problem.integers.is_empty() && component.vars.len() <= MAX_VARIABLES {
                add_implied_facts(&mut problem, budget)?;
                let (premises, implicants) =
                    (simplifier.origins().premises(component.origins), Implicants::new(&problem));
                parts.push(Part { problem, premises, is_alone, implicants, case: None });
            }
        }
        Ok(parts)
    }
}

impl Part {
    /// Goes through conjunctions for about `steps`, and gives up with the first that cannot be decided.
    fn advance(&mut self, steps: u64, settings: &Settings, budget: &Budget) -> Budgeted<Step> {
        let end = budget.spent().saturating_add(steps);
        while let Some(steps) = end.checked_sub(budget.spent()) {
            let Some(case) = &mut self.case else {
                let implicant = match self.implicants.near(&self.problem, Vec::new(), budget)? {
                    Next::Implicant(implicant) => implicant,
                    Next::Refuted(_) => return Ok(Step::Refuted),
                    Next::Exhausted => return Ok(Step::GaveUp),
                };
                let conditions = conditions(&self.problem, &implicant);
                let Some(sectors) =
                    budget.slice(steps, || budget.attempt(u64::MAX, || Sectors::new(&conditions, budget)))?
                else {
                    break;
                };
                self.case = Some(Case { implicant, sectors: sectors.flatten(), clearing: Clearing::Due });
                continue;
            };
            match case.advance(&self.problem, steps, settings, budget)? {
                Step::Refuted => self.implicants.refute(&case.implicant.atoms),
                step => return Ok(step),
            }
            self.case = None;
        }
        Ok(Step::Open)
    }

    fn model(&self, reals: Point, budget: &Budget) -> Budgeted<Option<Assignment>> {
        let Some(case) = self.case.as_ref().filter(|_| self.is_alone) else { return Ok(None) };
        let model = Assignment { bools: case.implicant.bools.clone(), reals };
        Ok(budget
            .attempt(u64::MAX, || self.problem.is_satisfied_by(&model, budget))?
            .unwrap_or(false)
            .then_some(model))
    }
}

fn conditions<'a>(problem: &'a Problem, implicant: &Implicant) -> Vec<Condition<'a>> {
    implicant.atoms.iter().filter_map(|&lit| problem.condition(lit)).collect()
}

impl Case {
    fn advance(
        &mut self,
        problem: &Problem,
        steps: u64,
        settings: &Settings,
        budget: &Budget,
    ) -> Budgeted<Step> {
        let end = budget.spent().saturating_add(steps);
        // Sectors never start again, and mostly end soon either way, so they get the larger share.
        let pause = if let Clearing::Useless = self.clearing { end } else { end - steps / 4 };
        while let Some(sectors) = self.sectors.as_mut().filter(|_| budget.spent() < pause) {
            match budget.attempt(u64::MAX, || sectors.advance(budget))? {
                Some(Verdict::Open) => {}
                Some(Verdict::Refuted) => return Ok(Step::Refuted),
                Some(Verdict::GaveUp) | None => self.sectors = None,
            }
        }
        match budget
            .slice(end.saturating_sub(budget.spent()), || self.decide_cleared(problem, settings, budget))
        {
            Ok(Some(step)) => return Ok(step),
            Ok(None) => {}
            Err(Reason::Incomplete) => self.clearing = Clearing::Useless,
            Err(reason) => return Err(reason),
        }
        let is_spent = self.sectors.is_none() && matches!(self.clearing, Clearing::Useless);
        Ok(if is_spent { Step::GaveUp } else { Step::Open })
    }

    /// Hands the cleared form to a search of its own. It is incomplete if clearing changes nothing.
    fn decide_cleared(&mut self, problem: &Problem, settings: &Settings, budget: &Budget) -> Budgeted<Step> {
        if let Clearing::Due = self.clearing {
            let cleared = Cleared::of(&conditions(problem, &self.implicant), |_| true, budget)?;
            let settings = Settings { threads: 1, encloses: false, ..settings.clone() };
            self.clearing = if cleared.is_news {
                Clearing::Done(cleared, Queries::new(settings).into())
            } else {
                Clearing::Useless
            };
        }
        let Clearing::Done(cleared, queries) = &mut self.clearing else { return Err(Reason::Incomplete) };
        let clauses = cleared.conditions.iter().map(|condition| vec![condition.clone()]).collect();
        let Some(mut point) = budget.nested(|| queries.find(clauses, budget))? else {
            return Ok(Step::Refuted);
        };
        cleared.extend(&mut point, budget)?;
        Ok(Step::Model(point))
    }
}
