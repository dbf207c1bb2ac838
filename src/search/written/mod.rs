//! Works on the clauses as they were written, in turns between the workers of a hard check.
//!
//! Simplification solves equations in whichever way is cheapest. That hides which variable is a root or a quotient
//! of the others, so the methods of `forms/` start from before it.

mod case;

use self::case::{Case, Step};
use super::implicant::{Implicants, Next};
use super::{Engine, Finding, Settings, Task};
use crate::algebra::real::Point;
use crate::budget::{Budget, Budgeted, Reason};
use crate::forms::{add_implied_facts, is_tiny};
use crate::formula::circuit::Gate;
use crate::formula::evaluate::Valuation;
use crate::formula::problem::{Assignment, Problem};
use crate::formula::simplify::Simplifier;
use crate::tuning::forms::MIN_TINY_BOUNDS;
use crate::tuning::search::written::{
    BONUS_DELAY, FIRST_TURN, LARGEST, MAX_VARIABLES, QUERY_DELAY, QUERY_SHARE, QUERY_VARIABLES,
    ROUNDING_DELAY, ROUNDING_ROOM, SECTOR_BONUS, SHARE,
};

/// Who has put a problem.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Author {
    #[default]
    User,
    /// The search for an optimum, an elimination or the like, which asks many questions.
    Client,
    /// These methods themselves.
    Forms,
}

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
    author: Author,
    /// Whether the problem seems to be about rounding errors, once it has been looked at.
    has_errors: Option<bool>,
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

impl<'a> Written<'a> {
    pub(super) fn new(task: &Task<'a>, author: Author) -> Written<'a> {
        let Task { settings, clauses, budget, .. } = task;
        let is_wanted = author != Author::Forms
            && settings.engine == Engine::Auto
            && settings.preprocess
            && clauses.len() <= ROUNDING_ROOM * LARGEST;
        Written {
            task: *task,
            start: budget.spent(),
            step_limit: budget.step_limit(),
            spent: 0,
            turn: FIRST_TURN,
            parts: (!is_wanted).then(Vec::new),
            author,
            has_errors: None,
            answer: None,
        }
    }

    /// Takes a turn if one is due. Once there is an answer, this interrupts the workers.
    pub(super) fn catch_up(&mut self, budget: &Budget) -> Budgeted<()> {
        let (delay, share) =
            if self.author == Author::Client { (QUERY_DELAY, QUERY_SHARE) } else { (0, SHARE) };
        let others = budget.spent().saturating_sub(self.start + self.spent + delay);
        if others < ROUNDING_DELAY || self.parts.as_ref().is_some_and(Vec::is_empty) {
            return Ok(());
        }
        let has_errors = *self.has_errors.get_or_insert_with(|| has_tiny_bounds(&self.task));
        let cases = || self.parts.iter().flatten().filter_map(|part| part.case.as_ref());
        let mut earned = others / share + if has_errors { FIRST_TURN } else { 0 };
        if self.author == Author::User && cases().any(Case::has_sectors) {
            earned += others.saturating_sub(BONUS_DELAY).min(SECTOR_BONUS);
        }
        // The workers can do little about rounding errors.
        if has_errors && cases().any(Case::has_rounding_errors) {
            earned += others;
        }
        if earned < self.spent + self.turn / 2 {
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
                let mut simplifier = self.simplified(self.task.budget)?;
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
                Step::Refuted(_) => self.answer = Some(Answer::Refuted(parts[place].premises.clone())),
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

    /// With all hulls for rounding errors, since `abs` hides their bounds in two cases.
    fn simplified<'b>(&self, budget: &'b Budget) -> Budgeted<Simplifier<'b>> {
        let Task { circuit, clauses, propagation, .. } = self.task;
        let mut simplifier = Simplifier::new(circuit, clauses, propagation, budget)?;
        if self.has_errors == Some(true) {
            simplifier.add_all_hulls(propagation)?;
        }
        simplifier.run_bounds()?;
        Ok(simplifier)
    }

    fn read(&self, budget: &Budget) -> Budgeted<Vec<Part>> {
        let room = if self.has_errors == Some(true) { ROUNDING_ROOM } else { 1 };
        if self.task.clauses.len() > room * LARGEST {
            return Ok(Vec::new());
        }
        let most_variables =
            room * if self.author == Author::Client { QUERY_VARIABLES } else { MAX_VARIABLES };
        let mut simplifier = self.simplified(budget)?;
        let components =
            if simplifier.refutation().is_none() { simplifier.components()? } else { Vec::new() };
        let (is_alone, mut parts) = (components.len() == 1, Vec::new());
        for component in components {
            let mut problem = component.problem;
            let is_linear = problem.atoms().all(|(_, atom)| atom.poly.total_degree() == 1);
            if !is_linear && problem.integers.is_empty() && component.vars.len() <= most_variables {
                add_implied_facts(&mut problem, budget)?;
                let (premises, implicants) =
                    (simplifier.origins().premises(component.origins), Implicants::new(&problem));
                parts.push(Part { problem, premises, is_alone, implicants, case: None });
            }
        }
        Ok(parts)
    }
}

fn has_tiny_bounds(task: &Task) -> bool {
    let units = task.clauses.iter().filter(|clause| clause.0.len() == 1);
    let stated = units.filter_map(|clause| match task.circuit.gate(clause.0[0].var()) {
        Gate::Atom(atom) => Some(&atom.poly),
        _ => None,
    });
    let bounds = stated.chain(task.propagation.hulls().iter().map(|hull| &hull.poly));
    bounds.filter(|poly| poly.as_threshold().is_some_and(|bound| is_tiny(&bound.1))).count()
        >= MIN_TINY_BOUNDS
}

impl Part {
    /// Goes through conjunctions for about `steps`, and gives up with the first that cannot be decided.
    fn advance(&mut self, steps: u64, settings: &Settings, budget: &Budget) -> Budgeted<Step> {
        let end = budget.spent().saturating_add(steps);
        while let Some(steps) = end.checked_sub(budget.spent()) {
            let Some(case) = &mut self.case else {
                let implicant = match self.implicants.near(&self.problem, Vec::new(), budget)? {
                    Next::Implicant(implicant) => implicant,
                    Next::Refuted(core) => return Ok(Step::Refuted(core)),
                    Next::Exhausted => return Ok(Step::GaveUp),
                };
                let Some(opening) = budget.slice(steps, || Case::open(&self.problem, implicant, budget))?
                else {
                    break;
                };
                match opening {
                    Ok(case) => self.case = Some(case),
                    Err(core) => self.implicants.refute(&core),
                }
                continue;
            };
            match case.advance(&self.problem, steps, settings, budget)? {
                Step::Refuted(core) => self.implicants.refute(&core),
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
