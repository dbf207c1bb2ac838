//! Objectives and soft constraints, which turn a check into an optimisation.

mod integers;
mod optimum;
mod run;

use num_rational::BigRational;

pub use self::optimum::{Extreme, Optimum};
use super::options::Priority;
use super::{Error, Op, Solver, Sort, Term};

/// A term to minimise, which is added to those of the same objective.
struct Cost {
    term: Term,
    objective: usize,
    /// The number of scopes around it.
    depth: usize,
}

struct Objective {
    is_maximised: bool,
    /// The name under which soft constraints join it.
    group: Option<String>,
}

#[derive(Default)]
pub(super) struct Objectives {
    list: Vec<Objective>,
    costs: Vec<Cost>,
    /// Those of the last check, until the assertions change.
    pub(super) optima: Option<Vec<Optimum>>,
}

impl Objectives {
    pub(super) fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Drops what was added in more than `depth` scopes.
    pub(super) fn retract(&mut self, depth: usize) {
        self.costs.truncate(self.costs.partition_point(|cost| cost.depth <= depth));
        self.list.truncate(self.costs.iter().map(|cost| cost.objective + 1).max().unwrap_or(0));
    }
}

impl Solver {
    /// Makes checks find the least value of a real term, until the innermost scope is popped. Returns the
    /// objective's place among the [`optima`](Self::optima).
    pub fn minimize(&mut self, term: Term) -> Result<usize, Error> {
        self.add_cost(term, Objective { is_maximised: false, group: None })
    }

    /// As [`minimize`](Self::minimize), for the greatest value.
    pub fn maximize(&mut self, term: Term) -> Result<usize, Error> {
        let negation = self.apply(Op::Sub, &[term])?;
        self.add_cost(negation, Objective { is_maximised: true, group: None })
    }

    /// Adds a formula that a model may break, at the cost of `weight`. The formulas of one group make one
    /// objective, the total cost, whose place is returned.
    pub fn assert_soft(&mut self, formula: Term, weight: &BigRational, group: &str) -> Result<usize, Error> {
        let (nothing, weight) = (self.integer(0), self.number(weight)?);
        let cost = self.apply(Op::Ite, &[formula, nothing, weight])?;
        self.add_cost(cost, Objective { is_maximised: false, group: Some(group.to_owned()) })
    }

    fn add_cost(&mut self, term: Term, objective: Objective) -> Result<usize, Error> {
        self.pool.require_algebraic(self.resolve(term, Sort::Real, 0)?)?;
        // An oversized term is refused where it is given, as an assertion is.
        let zero = self.integer(0);
        let is_negative = self.apply(Op::Lt, &[term, zero])?;
        self.premise(is_negative, false, 0)?;
        self.end_check();
        let Objectives { list, costs, .. } = &mut self.objectives;
        let joined = list.iter().position(|known| known.group.is_some() && known.group == objective.group);
        let place = joined.unwrap_or(list.len());
        list.extend(joined.is_none().then_some(objective));
        costs.push(Cost { term, objective: place, depth: self.depth });
        Ok(place)
    }

    /// What the last check found out about each objective, in the order in which they were added.
    ///
    /// After [`Answer::Sat`](super::Answer::Sat) each is proved. After a limit they are bounds, and the best
    /// model so far, if there is one, can still be read.
    pub fn optima(&self) -> Result<&[Optimum], Error> {
        self.objectives.optima.as_deref().ok_or(Error::NoOptima)
    }
}
