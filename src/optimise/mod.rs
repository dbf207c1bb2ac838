//! Finds the exact infimum of one variable over the models of some clauses. `docs/optimisation.md` has the
//! methods.
//!
//! A [`Cut`] is an infimum: before a value that is attained, after one that is only approached, or the
//! bottom of the line. Each round lowers it within the conjunction of one model, and then asks for a model
//! below it.

mod cell;
mod convexity;
mod critical;
mod descent;
mod improve;
mod line;
mod region;
mod slice;

use self::critical::{Case, Challenge};
use crate::algebra::real::{Point, Real, simple_between};
use crate::algebra::{Rational, Var};
use crate::budget::{Budget, Budgeted};
use crate::cad::Store;
use crate::cad::cut::Cut;
use crate::formula::problem::{Assignment, Problem};
use crate::formula::threshold::{Clauses, below};
use crate::search::{Queries, Settings};
use crate::tuning::optimise::{FIRST_TURN, MODELS_BEFORE_LEAPS};

/// The solver whose assertions the clauses are.
pub(crate) trait Oracle {
    /// A model in which `bound` holds too, which becomes the best so far.
    fn find(&mut self, bound: &Clauses, budget: &Budget) -> Budgeted<Option<Point>>;

    /// Takes a model of the clauses for the best so far, and tells whether it is one of the assertions.
    fn adopt(&mut self, model: &Assignment, budget: &Budget) -> Budgeted<bool>;

    fn report(&mut self, bounds: &Bounds, budget: &Budget);
}

/// The infimum lies between these, and is proved once they meet.
#[derive(Clone, Debug)]
pub(crate) struct Bounds {
    pub(crate) lower: Cut,
    pub(crate) upper: Cut,
}

impl Bounds {
    pub(crate) fn are_apart(&self, budget: &Budget) -> Budgeted<bool> {
        self.lower.precedes(&self.upper, budget)
    }

    /// Whether the cut lies strictly between them.
    pub(crate) fn surround(&self, cut: &Cut, budget: &Budget) -> Budgeted<bool> {
        Ok(self.lower.precedes(cut, budget)? && cut.precedes(&self.upper, budget)?)
    }
}

pub(crate) struct Minimiser<'a> {
    problem: &'a Problem,
    objective: Var,
    oracle: &'a mut dyn Oracle,
    pub(crate) bounds: Bounds,
    /// The best model so far.
    point: Point,
    /// The conjunctions that may hold a better one, if they are few. Listed when a proof first stalls.
    cases: Option<Option<Vec<Case>>>,
    queries: Queries,
    store: Store,
    turn: u64,
    models: u32,
    leaps: u32,
    random: fastrand::Rng,
}

impl<'a> Minimiser<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        objective: Var,
        oracle: &'a mut dyn Oracle,
        settings: Settings,
    ) -> Self {
        Minimiser {
            problem,
            objective,
            oracle,
            bounds: Bounds { lower: Cut::Bottom, upper: Cut::Top },
            point: Point::default(),
            cases: None,
            queries: Queries::new(settings),
            store: Store::default(),
            turn: FIRST_TURN,
            models: 0,
            leaps: 0,
            random: fastrand::Rng::with_seed(0),
        }
    }

    /// Makes the bounds meet, starting from a model. They are valid whenever a limit ends this.
    pub(crate) fn run(&mut self, model: Point, budget: &Budget) -> Budgeted<()> {
        self.turn += budget.spent();
        self.note_model(model, budget)?;
        while self.bounds.are_apart(budget)? {
            self.models += 1;
            self.improve(budget)?;
            let reached = self.bounds.upper.clone();
            while self.stands_at(&reached) && self.bounds.are_apart(budget)? {
                self.challenge(budget)?;
            }
        }
        Ok(())
    }

    /// Whether the upper bound has not moved since it was `reached`.
    fn stands_at(&self, reached: &Cut) -> bool {
        self.bounds.upper.is_identical_to(reached)
    }

    /// Gives each way to a better model, or to a proof that there is none, one turn.
    fn challenge(&mut self, budget: &Budget) -> Budgeted<()> {
        if self.models >= MODELS_BEFORE_LEAPS && self.models % 2 == 1 && self.leap(budget)? {
            return Ok(());
        }
        let has_cases = self.cases.as_ref().is_none_or(Option::is_some);
        let steps = self.turn.saturating_mul(if has_cases { 1 } else { 8 });
        if self.ask_below(self.bounds.upper.clone(), steps, budget)?.is_some()
            || (has_cases && self.challenge_cases(budget)?)
            || self.leap(budget)?
        {
            return Ok(());
        }
        self.turn = self.turn.saturating_mul(3);
        Ok(())
    }

    /// Whether there is a model below `cut`, unless the steps run out first.
    fn ask_below(&mut self, cut: Cut, steps: u64, budget: &Budget) -> Budgeted<Option<bool>> {
        let bound = below(self.objective, &cut, budget)?;
        let Some(found) = budget.slice(steps, || self.oracle.find(&bound, budget))? else { return Ok(None) };
        log::debug!("a model below {cut:?}: {}", found.is_some());
        let is_found = found.is_some();
        match found {
            Some(point) => self.note_model(point, budget)?,
            None => self.raise_lower(cut, budget),
        }
        Ok(Some(is_found))
    }

    /// Asks for a model halfway to the lower bound, or ever further down, and tells whether there was one.
    fn leap(&mut self, budget: &Budget) -> Budgeted<bool> {
        let Some(upper) = self.bounds.upper.value().map(Real::to_f64) else { return Ok(false) };
        let depth = match self.bounds.lower.value() {
            Some(lower) => (upper - lower.to_f64()) / 2.0,
            None => upper.abs().max(1.0) * 4f64.powi(self.leaps.min(20) as i32),
        };
        self.leaps += 1;
        let [from, to] = [1.1, 0.9].map(|share| Rational::from_f64(upper - share * depth));
        let Some((from, to)) = from.zip(to).filter(|(from, to)| from < to) else { return Ok(false) };
        let target = Cut::Before(simple_between(Some(&from.into()), Some(&to.into()), budget)?.into());
        let is_new = self.bounds.surround(&target, budget)?;
        Ok(is_new && self.ask_below(target, self.turn / 2, budget)? == Some(true))
    }

    /// Tells whether the bounds have met, or there is a better model.
    fn challenge_cases(&mut self, budget: &Budget) -> Budgeted<bool> {
        if self.cases.is_none() {
            self.cases = Some(Case::list(self.problem, self.objective, budget)?);
        }
        let Some(mut cases) = self.cases.as_mut().and_then(Option::take) else { return Ok(false) };
        let (reached, count) = (self.bounds.upper.clone(), cases.len());
        let steps = self.turn.saturating_mul(2) / count.max(1) as u64;
        for mut case in std::mem::take(&mut cases) {
            if self.stands_at(&reached) {
                budget.attempt(steps / 2, || self.explore(&case, steps / 4, budget))?;
            }
            if self.stands_at(&reached) {
                match case.challenge(&reached, &self.point, count > 1, steps, &mut self.queries, budget)? {
                    Challenge::Refuted => continue,
                    Challenge::Better(point) => self.offer(&case.region, point, budget)?,
                    Challenge::Open => {}
                }
            }
            cases.push(case);
        }
        if cases.is_empty() {
            self.raise_lower(reached.clone(), budget);
        }
        self.cases = Some(Some(cases));
        Ok(!self.stands_at(&reached) || !self.bounds.are_apart(budget)?)
    }

    fn note_model(&mut self, point: Point, budget: &Budget) -> Budgeted<()> {
        let value = point.get(self.objective).unwrap_or(&Real::ZERO).exact(budget)?;
        self.lower_upper(Cut::Before(value), budget)?;
        self.point = point;
        Ok(())
    }

    fn lower_upper(&mut self, cut: Cut, budget: &Budget) -> Budgeted<()> {
        if cut.precedes(&self.bounds.upper, budget)? {
            log::debug!("reached {cut:?}");
            self.bounds.upper = cut;
            self.oracle.report(&self.bounds, budget);
        }
        Ok(())
    }

    fn raise_lower(&mut self, cut: Cut, budget: &Budget) {
        self.bounds.lower = cut;
        self.oracle.report(&self.bounds, budget);
    }
}
