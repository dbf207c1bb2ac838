//! Lists every real solution of the assertions, when there are finitely many.

mod cells;
mod conjunction;

use std::collections::BTreeMap;

use super::kept::{Kept, Reading};
use super::{Error, Solver, Sort, Term};
use crate::Value;
use crate::algebra::real::{Exact, Real};
use crate::algebra::{Int, Var};
use crate::arith::{Condition, combinations};
use crate::budget::{Budget, Budgeted, Limits, Reason};
use crate::forms::add_implied_facts;
use crate::formula::problem::Problem;
use crate::formula::term::TermId;
use crate::search::{Implicants, Next};
use crate::tuning::solver::solutions::FACT_STEPS;

/// How much of the solution set a list holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coverage {
    /// There is no other solution.
    Complete,
    /// There are infinitely many, and the list is empty.
    Infinite,
    /// A limit ended the search. Those listed are solutions, and there may be more.
    Incomplete(Reason),
}

/// What [`Solver::solutions`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solutions {
    /// Without repeats, in the lexicographic order of their decimals to 15 places.
    pub list: Vec<Solution>,
    /// Whether those are all.
    pub coverage: Coverage,
}

/// A value for each variable that was asked for, in that order.
#[derive(Clone, Debug)]
pub struct Solution {
    values: Vec<Real>,
    /// Each value to [`Solution::KNOWN_PLACES`] places.
    decimals: Vec<String>,
}

impl Solution {
    /// So many digits behind the point were found with the solution, and no limit keeps them back.
    pub const KNOWN_PLACES: u32 = 15;

    fn new(values: Vec<Real>, budget: &Budget) -> Budgeted<Solution> {
        let decimals = values.iter().map(|value| value.to_decimal(Solution::KNOWN_PLACES, budget));
        Ok(Solution { decimals: decimals.collect::<Budgeted<_>>()?, values })
    }

    /// Each value as a decimal, cut off after `places` digits behind the point. It needs no exact form.
    pub fn decimals(&self, places: u32) -> Result<Vec<String>, Error> {
        self.decimals_within(places, &Limits::default())
    }

    /// [`decimals`](Self::decimals), under the limits on a value.
    pub fn decimals_within(&self, places: u32, limits: &Limits) -> Result<Vec<String>, Error> {
        if let Some(surplus) = Solution::KNOWN_PLACES.checked_sub(places) {
            let cut = |text: &String| text[..text.len() - surplus as usize].trim_end_matches('.').to_owned();
            return Ok(self.decimals.iter().map(cut).collect());
        }
        let budget = Budget::for_value(limits);
        Solver::contained_reading(|| {
            self.values.iter().map(|value| Ok(value.to_decimal(places, &budget)?)).collect()
        })
    }

    /// The exact values. Finding their minimal polynomials can take longer than finding the solution did.
    pub fn values(&self, limits: &Limits) -> Result<Vec<Value>, Error> {
        let budget = Budget::for_value(limits);
        Solver::contained_reading(|| {
            self.values.iter().map(|value| Ok((&Exact::of(value, &budget)?).into())).collect()
        })
    }

    fn equals(&self, other: &Solution, budget: &Budget) -> Budgeted<bool> {
        self.values
            .iter()
            .zip(&other.values)
            .try_fold(true, |alike, (a, b)| Ok(alike && a.equals(b, budget)?))
    }
}

/// Solutions by their digits. Symmetric systems repeat values, and showing two of them equal is costly.
#[derive(Default)]
struct Listing(BTreeMap<Vec<Int>, Vec<Solution>>);

impl Listing {
    fn insert(&mut self, solution: Solution, budget: &Budget) -> Budgeted<()> {
        let digits = |text: &String| text.replace('.', "").parse().map_err(|_| Reason::Incomplete);
        let alike = self.0.entry(solution.decimals.iter().map(digits).collect::<Budgeted<_>>()?).or_default();
        for known in &*alike {
            if known.equals(&solution, budget)? {
                return Ok(());
            }
        }
        alike.push(solution);
        Ok(())
    }
}

impl Solver {
    /// Every way to give these declared reals values such that the assertions hold for some values of the
    /// other variables. It has the limits of a check. Assertions with integers give an incomplete list.
    pub fn solutions(&mut self, variables: &[Term]) -> Result<Solutions, Error> {
        let var = |(position, &term)| {
            self.resolve(term, Sort::Real, position)?;
            self.real_variable(term).ok_or(Error::NotAVariable(position))
        };
        let vars = variables.iter().enumerate().map(var).collect::<Result<Vec<Var>, _>>()?;
        self.premises[..self.asserted]
            .iter()
            .try_for_each(|premise| self.pool.require_algebraic(premise.id))?;
        self.end_check();
        let (budget, mut list) = (Budget::new(&self.limits_left()), Listing::default());
        self.skip_check();
        let coverage = self.contained(|solver| solver.list_solutions(&vars, &mut list, &budget));
        let coverage = coverage.flatten().unwrap_or_else(Coverage::Incomplete);
        let list = list.0.into_values().flatten().filter(|_| coverage != Coverage::Infinite).collect();
        Ok(Solutions { list, coverage })
    }

    /// Goes through conjunctions that together have all solutions.
    fn list_solutions(&mut self, vars: &[Var], list: &mut Listing, budget: &Budget) -> Budgeted<Coverage> {
        let mut problem = self.spelled_out(budget)?;
        if !problem.integers.is_empty() {
            return Err(Reason::Incomplete);
        }
        if problem.clauses.iter().any(|clause| clause.len() > 1) {
            budget.attempt(FACT_STEPS, || add_implied_facts(&mut problem, budget))?;
        }
        let mut implicants = Implicants::new(&problem);
        while let Next::Implicant(implicant) = implicants.near(&problem, Vec::new(), budget)? {
            let (atoms, conditions): (Vec<_>, Vec<Condition>) =
                implicant.atoms.iter().filter_map(|&lit| Some((lit, problem.condition(lit)?))).unzip();
            let Some(product) = self.solve_conjunction(&conditions, vars, budget)? else {
                return Ok(Coverage::Infinite);
            };
            for point in combinations(&product.factors) {
                budget.spend(10 * vars.len() + 1)?;
                // A solution that leaves a variable without a value is one for every value.
                let Some(values) = vars.iter().map(|&var| point.get(var).cloned()).collect() else {
                    return Ok(Coverage::Infinite);
                };
                list.insert(Solution::new(values, budget)?, budget)?;
            }
            implicants.skip(&Vec::from_iter(product.needed.iter().map(|&place| atoms[place])));
        }
        Ok(Coverage::Complete)
    }

    /// The assertions as clauses that leave nothing unsaid, so that each of their models is one.
    pub(super) fn spelled_out(&mut self, budget: &Budget) -> Budgeted<Problem> {
        let mut premises = self.whole_premises().map_err(Error::into_reason)?.to_vec();
        for premise in premises
            .iter_mut()
            .filter(|premise| self.pool.node(premise.id).has_quantifier)
            .collect::<Vec<_>>()
        {
            let plain = self.eliminate_within(premise.id, TermId::TRUE, budget);
            premise.id = plain.and_then(|term| self.pool.resolve(term)).map_err(Error::into_reason)?;
        }
        let (mut kept, lowering) = (Kept::default(), &mut self.decider.lowering);
        let reading =
            Reading { premises: &premises, depth: 0, blames_untracked: false, pool: &self.pool, budget };
        kept.catch_up(lowering, &reading)?;
        kept.spell_out_distincts(lowering, &reading)?;
        let congruences = lowering.congruences(kept.form.defined(), budget)?;
        kept.add_lemmas(lowering, &congruences, &reading)?;
        Ok(kept.form.to_problem(lowering.circuit()))
    }
}
