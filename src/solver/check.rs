//! The solver's calls that check the assertions and read the model or the core.

use super::answers::last_failure;
use super::cores::{Core, Refutation, Trials};
use super::decide::{Grounds, Request};
use super::kept::{Kept, Reading};
use super::premises::Premise;
use super::quantified::Judge;
use super::{Error, Op, Solver, Sort, Term};
use crate::Value;
use crate::algebra::real::Real;
use crate::budget::{Budget, Budgeted, Reason};
use crate::formula::evaluate::{Evaluator, Model};
use crate::formula::functions::Callee;
use crate::formula::term::{Kind, TermId};
use crate::search::Finding;

/// The result of a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The assertions have a model, which has been checked exactly.
    Sat,
    /// The assertions have no model.
    Unsat,
    /// The check ended early. The solver can still be used.
    Unknown(Reason),
}

pub(super) enum Conclusion {
    /// The model is the latest of the known ones.
    Sat,
    Unsat(Box<Refutation>),
}

impl Solver {
    /// Decides whether the assertions have a model, and finds the best one if there are objectives.
    pub fn check(&mut self) -> Answer {
        self.end_check();
        self.answer()
    }

    /// Decides whether the assertions have a model in which the assumptions, any formulas, hold too.
    pub fn check_assuming(&mut self, assumptions: &[Term]) -> Result<Answer, Error> {
        self.assume(assumptions)?;
        Ok(self.answer())
    }

    pub(super) fn assume(&mut self, assumptions: &[Term]) -> Result<(), Error> {
        let premise = |(position, &assumption)| self.premise(assumption, true, position);
        let assumptions = assumptions.iter().enumerate().map(premise).collect::<Result<Vec<_>, _>>()?;
        self.end_check();
        let depth = Some(self.scopes.len() + 1);
        assumptions.into_iter().for_each(|premise| self.premises.push(Premise { depth, ..premise }));
        Ok(())
    }

    fn answer(&mut self) -> Answer {
        let budget = Budget::new(&self.limits_left());
        self.skip_check();
        if let Some(reason) = self.gaps.obstacle() {
            return Answer::Unknown(reason);
        }
        let answer = self.contained(|solver| {
            let answer = solver.answer_within(&budget);
            if solver.objectives.is_empty() { answer } else { solver.optimise(answer, &budget) }
        });
        self.skip_check();
        self.decider.statistics.add("checks", 1);
        self.decider.statistics.add("steps", budget.spent());
        answer.unwrap_or_else(Answer::Unknown)
    }

    pub(super) fn answer_within(&mut self, budget: &Budget) -> Answer {
        self.decider.search.clear_designated();
        self.decider.known_model = self.known_model.as_ref().and_then(|known| known.point(&self.pool));
        let conclusion = match (self.conclude(budget), self.gaps.reason()) {
            // What is missing might rule the model out, but could not bring one back.
            (Ok(Conclusion::Sat), Some(reason)) => Err(reason),
            (conclusion, _) => conclusion,
        };
        if matches!(conclusion, Err(Reason::Memory)) {
            self.kept = Kept::default();
            self.decider.search.release();
        }
        let answer = match conclusion {
            Ok(Conclusion::Sat) => Answer::Sat,
            Ok(Conclusion::Unsat(_)) => Answer::Unsat,
            Err(reason) => Answer::Unknown(reason),
        };
        self.conclusion = conclusion.ok();
        answer
    }

    fn conclude(&mut self, budget: &Budget) -> Budgeted<Conclusion> {
        budget.spend(1)?;
        if let Some(used) = self.answers.recall_refutation(&mut self.premises) {
            self.decider.statistics.add("refutations-reused", 1);
            return Ok(Conclusion::Unsat(Refutation::new(Grounds::Listed(used), 0).into()));
        }
        self.ground_the_rest(budget)?;
        let (premises, pool) = (&*self.premises, &self.pool);
        if self.answers.recall_model(premises, self.asserted, pool, budget)? {
            self.decider.statistics.add("models-reused", 1);
            return Ok(Conclusion::Sat);
        }
        let request = Request {
            reading: Reading { premises, depth: self.scopes.len(), blames_untracked: true, pool, budget },
            start: self.answers.closest_model(),
            is_check: true,
            encloses: self.objectives.is_empty(),
            options: &self.options,
        };
        match self.decider.decide(&mut self.kept, &request)? {
            Finding::Sat(model)
                if request.reading.has_quantifier()
                    || last_failure(&model, premises, pool, budget)?.is_none() =>
            {
                self.decider.statistics.add("models-computed", 1);
                self.answers.add_model(model, self.asserted, premises.len());
                Ok(Conclusion::Sat)
            }
            Finding::Sat(_) => {
                log::error!("the model that the search found does not satisfy the assertions");
                self.decider.statistics.add("models-rejected", 1);
                Err(Reason::Incomplete)
            }
            Finding::Unsat(grounds) => {
                self.decider.statistics.add("refutations-computed", 1);
                if let Grounds::Listed(used) = &grounds {
                    self.answers.add_refutation(used.iter().map(|&place| premises[place].term));
                }
                let steps = budget.spent().max(self.decider.search.pace.fresh_steps);
                Ok(Conclusion::Unsat(Refutation::new(grounds, steps).into()))
            }
        }
    }

    /// Why the last check answered unsat.
    ///
    /// The core is found by this call, at a few times the cost of the check. With
    /// [`Options::minimal_cores`](super::Options::minimal_cores) the call goes on until the core is minimal.
    /// A limit that is reached leaves the core larger, and still right.
    pub fn core(&mut self) -> Result<Core, Error> {
        self.contained(Solver::find_core)?
    }

    fn find_core(&mut self) -> Result<Core, Error> {
        let Some(Conclusion::Unsat(refutation)) = &mut self.conclusion else { return Err(Error::NoCore) };
        let trials = Trials {
            premises: &self.premises,
            decider: &mut self.decider,
            pool: &self.pool,
            options: &self.options,
            budget: &Budget::new(&self.options.limits),
        };
        Ok(refutation.core(trials, &self.kept, &mut self.answers, self.asserted))
    }

    pub(crate) fn model(&self) -> Result<&Model, Error> {
        let is_sat = matches!(self.conclusion, Some(Conclusion::Sat));
        self.answers.latest_model().filter(|_| is_sat).ok_or(Error::NoModel)
    }

    /// The exact value of any term but a formula in the model of the last check. One that is not known to be
    /// algebraic is [`Error::NoExactForm`], and has a [`decimal`](Self::decimal).
    pub fn value(&self, term: Term) -> Result<Value, Error> {
        let (value, budget) = self.element(term)?;
        Solver::contained_reading(|| Ok(Value::of(&value, &budget)?))
    }

    /// The decimal expansion of [`value`](Self::value), cut off after `places` digits behind the point. It
    /// needs no exact form, and so is quick even for the root of a large system.
    pub fn decimal(&self, term: Term, places: u16) -> Result<String, Error> {
        let (id, budget) = self.reading_of(term)?;
        self.evaluate(id, &budget, |evaluator| evaluator.decimal(id, places.into()))
    }

    /// For putting a result into words or exact forms. Steps that were enough to find it must be enough for that.
    pub(crate) fn showing_budget(&self) -> Budget {
        Budget::for_value(&self.options.limits.without_steps())
    }

    /// The value, and the budget for working on with it.
    pub(crate) fn element(&self, term: Term) -> Result<(Real, Budget), Error> {
        let (id, budget) = self.reading_of(term)?;
        let value = self.evaluate(id, &budget, |evaluator| evaluator.algebraic(id))?;
        Ok((value.ok_or(Error::NoExactForm)?, budget))
    }

    /// A term that is no formula, and the budget for finding its value.
    fn reading_of(&self, term: Term) -> Result<(TermId, Budget), Error> {
        let sort = Some(self.sort(term)?).filter(|&sort| sort != Sort::Bool).unwrap_or(Sort::Real);
        let id = self.resolve(term, sort, 0)?;
        let budget = match self.pool.node(id).kind {
            Kind::Variable(_) => self.showing_budget(),
            _ => Budget::for_value(&self.options.limits),
        };
        Ok((id, budget))
    }

    /// Whether any formula holds in the model of the last check.
    pub fn truth(&self, formula: Term) -> Result<bool, Error> {
        let (id, budget) = (self.resolve(formula, Sort::Bool, 0)?, Budget::for_value(&self.options.limits));
        self.evaluate(id, &budget, |evaluator| evaluator.truth(id))
    }

    fn evaluate<T>(
        &self,
        id: TermId,
        budget: &Budget,
        work: impl FnOnce(&mut Evaluator) -> Budgeted<T>,
    ) -> Result<T, Error> {
        Solver::contained_reading(|| {
            Ok(match self.pool.node(id).has_quantifier {
                true => Judge::new(&self.pool, &self.options, budget).evaluate(self.model()?, work)?,
                false => work(&mut Evaluator::new(&self.pool, self.model()?, budget))?,
            })
        })
    }

    /// Pairs of `n` and `n / 0` in the model of the last check, by ascending `n`. For any other `n`,
    /// `n / 0` is 0.
    pub fn divisions_by_zero(&self) -> Result<Vec<(Value, Value)>, Error> {
        let rows = self.model()?.tables.rows(Callee::ByZero(Op::Div), &self.showing_budget())?;
        Ok(rows.into_iter().map(|(args, value)| ((&args[0]).into(), value.into())).collect())
    }
}
