//! One conjunction of a problem as it was written, and the ways that are still open to decide it.

use super::Author;
use crate::algebra::real::Point;
use crate::algebra::{Monomial, Poly, Rational, Relation, Var};
use crate::arith::Condition;
use crate::budget::{Budget, Budgeted, Reason};
use crate::forms::{Cleared, Finding, RoundingErrors, Sectors, Tidied, Verdict};
use crate::formula::problem::{Lit, Problem};
use crate::ranges::conflict_among;
use crate::search::{Implicant, Queries, Settings};
use crate::tuning::search::written::CANDIDATE_STEPS;

pub(super) struct Case {
    pub(super) implicant: Implicant,
    errors: Option<Box<RoundingErrors>>,
    /// What sectors and clearing work on.
    tidied: Tidied,
    sectors: Option<Sectors>,
    clearing: Clearing,
}

enum Clearing {
    Due,
    Done(Cleared, Box<Queries>),
    Useless,
}

pub(super) enum Step {
    Open,
    /// These literals have no common solution.
    Refuted(Vec<Lit>),
    Model(Point),
    GaveUp,
}

fn conditions<'a>(problem: &'a Problem, implicant: &Implicant) -> Vec<Condition<'a>> {
    implicant.atoms.iter().map(|&lit| problem.condition(lit).expect("an implicant lists atoms")).collect()
}

fn literals_at(places: Vec<usize>, implicant: &Implicant) -> Vec<Lit> {
    places.into_iter().map(|place| implicant.atoms[place]).collect()
}

fn queries(settings: &Settings) -> Queries {
    Queries::by(Author::Forms, Settings { threads: 1, encloses: false, ..settings.clone() })
}

impl Case {
    /// Or else literals whose bounds contradict each other, as when a divisor is said to be zero and cannot be.
    pub(super) fn open(
        problem: &Problem,
        implicant: Implicant,
        budget: &Budget,
    ) -> Budgeted<Result<Case, Vec<Lit>>> {
        let conditions = conditions(problem, &implicant);
        if let Some(places) = conflict_among(conditions.iter().copied(), budget)? {
            return Ok(Err(literals_at(places, &implicant)));
        }
        let errors = budget.attempt(u64::MAX, || RoundingErrors::new(&conditions, budget))?.flatten();
        let Some(tidied) = Tidied::of(&conditions, budget)? else { return Ok(Err(implicant.atoms)) };
        let sectors = budget.attempt(u64::MAX, || Sectors::new(&tidied.conditions(), budget))?.flatten();
        Ok(Ok(Case { implicant, errors: errors.map(Box::new), tidied, sectors, clearing: Clearing::Due }))
    }

    pub(super) fn has_sectors(&self) -> bool {
        self.sectors.is_some()
    }

    pub(super) fn has_rounding_errors(&self) -> bool {
        self.errors.is_some()
    }

    /// The methods that never start again go first, and each leaves a quarter of its steps to the rest.
    pub(super) fn advance(
        &mut self,
        problem: &Problem,
        steps: u64,
        settings: &Settings,
        budget: &Budget,
    ) -> Budgeted<Step> {
        let (end, clears) =
            (budget.spent().saturating_add(steps), !matches!(self.clearing, Clearing::Useless));
        let pause = |is_last: bool| if is_last { end } else { end - end.saturating_sub(budget.spent()) / 4 };
        if let Some(step) =
            self.bound_errors(problem, pause(!clears && !self.has_sectors()), settings, budget)?
        {
            return Ok(step);
        }
        let pause = pause(!clears);
        while let Some(sectors) = self.sectors.as_mut().filter(|_| budget.spent() < pause) {
            match budget.attempt(u64::MAX, || sectors.advance(budget))? {
                Some(Verdict::Open) => {}
                Some(Verdict::Refuted) => return Ok(Step::Refuted(self.implicant.atoms.clone())),
                Some(Verdict::GaveUp) | None => self.sectors = None,
            }
        }
        match budget.slice(end.saturating_sub(budget.spent()), || self.decide_cleared(settings, budget)) {
            Ok(Some(step)) => return Ok(step),
            Ok(None) => {}
            Err(Reason::Incomplete) => self.clearing = Clearing::Useless,
            Err(reason) => return Err(reason),
        }
        let is_spent =
            self.errors.is_none() && self.sectors.is_none() && matches!(self.clearing, Clearing::Useless);
        Ok(if is_spent { Step::GaveUp } else { Step::Open })
    }

    fn bound_errors(
        &mut self,
        problem: &Problem,
        pause: u64,
        settings: &Settings,
        budget: &Budget,
    ) -> Budgeted<Option<Step>> {
        while let Some(errors) = self.errors.as_mut().filter(|_| budget.spent() < pause) {
            match errors.advance(budget)? {
                Finding::Nothing => {}
                Finding::Refuted(places) => {
                    return Ok(Some(Step::Refuted(literals_at(places, &self.implicant))));
                }
                Finding::Candidate(values) => {
                    let complete = || self.solution_with(values, problem, settings, budget);
                    if let Some(Some(point)) = budget.attempt(CANDIDATE_STEPS, complete)? {
                        return Ok(Some(Step::Model(point)));
                    }
                }
                Finding::GaveUp => self.errors = None,
            }
        }
        Ok(None)
    }

    fn solution_with(
        &self,
        values: Vec<(Var, Rational)>,
        problem: &Problem,
        settings: &Settings,
        budget: &Budget,
    ) -> Budgeted<Option<Point>> {
        let equations = values.into_iter().map(|(var, value)| {
            let multiple = Poly::term(Monomial::power(var, 1), value.denominator().clone());
            (&multiple - &Poly::constant(value.numerator().clone()), Relation::Eq)
        });
        let own =
            conditions(problem, &self.implicant).into_iter().map(|(poly, relation)| (poly.clone(), relation));
        let clauses = equations.chain(own).map(|condition| vec![condition]).collect();
        budget.nested(|| queries(settings).find(clauses, budget))
    }

    /// Hands the cleared form to a search of its own. It is incomplete if clearing changes nothing.
    fn decide_cleared(&mut self, settings: &Settings, budget: &Budget) -> Budgeted<Step> {
        if let Clearing::Due = self.clearing {
            let cleared = Cleared::of(&self.tidied.conditions(), |_| true, budget)?;
            self.clearing = if cleared.is_news || self.tidied.is_news {
                Clearing::Done(cleared, queries(settings).into())
            } else {
                Clearing::Useless
            };
        }
        let Clearing::Done(cleared, queries) = &mut self.clearing else { return Err(Reason::Incomplete) };
        let clauses = cleared.conditions.iter().map(|condition| vec![condition.clone()]).collect();
        let Some(mut point) = budget.nested(|| queries.find(clauses, budget))? else {
            return Ok(Step::Refuted(self.implicant.atoms.clone()));
        };
        cleared.extend(&mut point, budget)?;
        self.tidied.restore(&mut point, budget)?;
        Ok(Step::Model(point))
    }
}
